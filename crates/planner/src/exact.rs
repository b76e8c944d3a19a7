//! The exact method: the search finds plans while the solver and the relaxations lower the bound.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;
use std::{panic, thread};

use meshbeam_milp::{self as milp, Formulation, Prover, Reach};
use meshbeam_network::settings::Objective;
use meshbeam_network::{Control, Instance, NoPlan, Outcome};

use crate::answer::Answer;
use crate::search::Search;
use crate::{Options, Placement, PlanError, TimeReserve, gradual};

/// The work of the opening search, whose plan is the first to beat.
pub(crate) const OPENING_EFFORT: f64 = 0.3;
/// With no deadline, searches in a row that may fail before a thread gives up on searching.
const FRUITLESS_SEARCHES: usize = 3;
/// A bound within this factor of the plan may yet be brought down to it.
const NEAR_PROOF: f64 = 1.005;
/// With no deadline, the time for the bound on a gradual plan, which is seldom optimal anyway.
const GRADUAL_BOUND_LIMIT: Duration = Duration::from_secs(10);

/// Whether the exact method can give a solver anything of this instance. If not, it is the search.
pub fn exact_can_help(instance: &Instance) -> bool {
    Reach::of(instance, Formulation::Compact) > Reach::Nothing
}

pub(crate) fn solve(
    instance: &Instance,
    options: &Options,
    control: &Control,
) -> Result<Answer, PlanError> {
    match options.placement() {
        Placement::Gradual if instance.budget() > 0 => gradually(instance, options, control),
        _ => jointly(instance, options, options.start(), control),
    }
}

pub(crate) fn jointly(
    instance: &Instance,
    options: &Options,
    start: Option<Outcome>,
    control: &Control,
) -> Result<Answer, PlanError> {
    let prover = Prover::new(instance, &settings(options));
    if let Some(start) = &start {
        prover.offer_outcome(start.clone())?;
    }
    let reach = Reach::of(instance, options.formulation);
    let search = Search { instance, prover: Some(&prover), effort: options.effort };
    if reach == Reach::Nothing && !options.solver_alone && options.constraints.is_empty() {
        return by_search_alone(search, &prover, start, control);
    }
    // The prover checks the last plan of each thread, and a search takes a moment to wind down.
    let control = &TimeReserve::new(instance).checking(3).deduct_from(control);
    let (finished, searches) = Default::default();
    let run = Run { options, search, prover: &prover, reach, control, finished, searches };
    if options.solver_alone {
        return run.conclude(prover.solve(control).map_err(PlanError::from), control, false);
    }
    let proving = control.clone().with_time_share(1.0 - run.finishing().0);
    run.open(start, &proving)?;
    let ending = run.close_the_gap(&proving);
    let levels_proved = run.finish()?;
    run.conclude(ending, &proving, levels_proved)
}

/// Where no solver can take part, this is the default method. Any time that it leaves goes to
/// the bound.
fn by_search_alone(
    search: Search<'_>,
    prover: &Prover<'_>,
    start: Option<Outcome>,
    control: &Control,
) -> Result<Answer, PlanError> {
    let mut answer = search.jointly(start, control)?;
    let control = &TimeReserve::new(search.instance).checking(1).deduct_from(control);
    if search.effort.is_some() || control.time_left().is_none() {
        prover.tighten_bound(control)?;
    }
    // A start that splits its demands can beat the search.
    if prover.throughput_mbps()
        > Some(answer.outcome.throughput_mbps(search.instance) * (1.0 + 1e-9))
    {
        answer.outcome = prover.outcome()?;
    }
    answer.outcome.bound_mbps = Some(prover.bound_mbps());
    let note = "This network is too large for a solver, so the plan is the search's, and the bound \
                is that of the relaxations.";
    Ok(answer.with_notes((!prover.is_proved()).then(|| note.to_owned())))
}

/// The paper's two stages. A stage's bound holds only for its placement, so the bound that is
/// reported comes from relaxations of the whole problem.
fn gradually(
    instance: &Instance,
    options: &Options,
    control: &Control,
) -> Result<Answer, PlanError> {
    let control = &TimeReserve::new(instance).checking(3).deduct_from(control);
    let (mut stages, mut unproved, mut notes) = (0, 0, Vec::new());
    let placing = control.clone().with_time_share(0.85);
    let placed = gradual::place(instance, &placing, |stage, before, control| {
        let start = before.cloned().or_else(|| options.start());
        let answer = match (jointly(stage, options, start, control), before) {
            // An upgrade that an extra constraint forbids leaves the plan as it was.
            (Err(error), Some(before)) if is_for_want_of_a_plan(&error) => {
                return Ok(before.clone());
            }
            (answer, _) => answer?,
        };
        stages += 1;
        unproved += usize::from(!answer.notes.is_empty());
        if notes.is_empty() {
            notes = answer.notes;
        }
        Ok::<_, PlanError>(answer.outcome)
    });
    if unproved > 0 {
        notes
            .push(format!("That held for {unproved} of the {stages} stages of gradual placement."));
    }
    let prover = Prover::new(instance, &settings(options));
    let has_start = options.start().map_or(Ok(false), |start| prover.offer_outcome(start))?;
    match placed {
        Ok(placed) => drop(prover.offer_outcome(placed)?),
        Err(error) if has_start && is_for_want_of_a_plan(&error) => {}
        Err(error) => return Err(error),
    }
    // The prover may yet come upon a better plan, but not by gradual placement.
    let Ok(mut outcome) = prover.outcome() else {
        let advice =
            "gradual placement found no plan that meets the extra constraints; use joint placement";
        return Err(PlanError::Options(advice.into()));
    };
    prover.offer_bound(meshbeam_search::bound_mbps(instance));
    let bounding = match control.time_left() {
        Some(_) => control.clone().without_observer(),
        None => control.clone().without_observer().with_time_limit(GRADUAL_BOUND_LIMIT),
    };
    notes.extend(prover.tighten_bound(&bounding).err().map(|error| no_proof(&error.into())));
    outcome.bound_mbps = Some(prover.bound_mbps());
    Ok(Answer::new(outcome).with_notes(notes))
}

struct Run<'a> {
    options: &'a Options,
    search: Search<'a>,
    prover: &'a Prover<'a>,
    reach: Reach,
    /// The caller's rules.
    control: &'a Control,
    /// Set once there is nothing left for the other thread to do.
    finished: Arc<AtomicBool>,
    searches: AtomicU64,
}

impl Run<'_> {
    /// Gets a first plan, on every thread.
    fn open(&self, start: Option<Outcome>, control: &Control) -> Result<(), PlanError> {
        let effort = Some(self.options.effort.unwrap_or(OPENING_EFFORT));
        let start = start.filter(has_no_split);
        let mut control = control.clone().with_time_share(0.3);
        if !self.options.constraints.is_empty() {
            control = control.without_observer();
            // The search knows nothing of extra constraints, and buying nothing meets most.
            if let Ok(bare) = self.search.instance.with_fso_links(&[])
                && let Ok((found, _)) = (Search { instance: &bare, prover: None, effort }).once(
                    start.clone(),
                    effort,
                    &control.clone().with_time_share(0.5),
                )
            {
                self.prover.offer_outcome(found)?;
            }
        }
        match (Search { effort, ..self.search }).jointly(start, &control) {
            // The search gave up on reaching every demand, but the solver may yet do it.
            Err(PlanError::NoPlan(reason)) if !is_proof(&reason) => Ok(()),
            ending => ending.map(drop),
        }
    }

    fn close_the_gap(&self, control: &Control) -> Result<(), PlanError> {
        if self.prover.is_proved() {
            return Ok(());
        }
        let control = control.clone().with_interrupt(Arc::clone(&self.finished));
        let threads = control.threads();
        if threads == 1 {
            self.prover.tighten_bound(&control.clone().with_time_share(0.6))?;
            return self.work_on_the_programme(&control);
        }
        thread::scope(|scope| {
            let bounding = scope.spawn(|| {
                self.then_finish(self.work_on_the_bound(&control.clone().with_threads(1)))
            });
            let solving = self.then_finish(
                self.work_on_the_programme(&control.clone().with_threads(threads - 1)),
            );
            bounding.join().unwrap_or_else(|payload| panic::resume_unwind(payload)).and(solving)
        })
    }

    fn then_finish(&self, ending: Result<(), PlanError>) -> Result<(), PlanError> {
        self.finished.fetch_or(self.prover.is_proved(), Ordering::Relaxed);
        ending
    }

    /// A plan close to the bound can make a proof possible, so each such plan earns another turn.
    fn work_on_the_bound(&self, control: &Control) -> Result<(), PlanError> {
        self.prover.tighten_bound(control)?;
        while self.search_for_better(control)? {
            if self.prover.bound_mbps() < self.best_mbps() * NEAR_PROOF {
                self.prover.tighten_bound(control)?;
            }
        }
        Ok(())
    }

    fn work_on_the_programme(&self, control: &Control) -> Result<(), PlanError> {
        let is_asked_for = self.options.formulation == Formulation::Paper;
        if !is_asked_for && self.reach < Reach::SmallProgramme {
            let searching = control.clone().with_time_share(0.8);
            while self.search_for_better(&searching)? {}
        }
        let ending = self.prover.solve(control);
        while ending.is_err() && self.search_for_better(control)? {}
        Ok(ending?)
    }

    /// Searches until it has a better plan, and gives whether it does.
    fn search_for_better(&self, control: &Control) -> Result<bool, PlanError> {
        let before_mbps = self.best_mbps();
        let is_useful = self.options.constraints.is_empty();
        let attempts = if control.time_left().is_some() { usize::MAX } else { FRUITLESS_SEARCHES };
        for _ in (0..attempts)
            .take_while(|_| is_useful && !control.should_stop() && !self.prover.is_proved())
        {
            let count = self.searches.fetch_add(1, Ordering::Relaxed) + 1;
            // Each search is longer than the last, since long ones find what short ones cannot.
            let effort = (count as f64 / 2.0).min(4.0);
            let control =
                control.clone().without_observer().with_seed(control.seed().wrapping_add(count));
            match self.search.once(self.best_single_paths(), Some(effort), &control) {
                Err(PlanError::NoPlan(_)) => break,
                ending => ending?,
            };
            if self.best_mbps() > before_mbps * (1.0 + 1e-6) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The share of the time, and the effort, that [`finish`](Self::finish) gets.
    fn finishing(&self) -> (f64, Option<f64>) {
        if self.is_max_min() {
            (0.35, self.options.effort)
        } else if self.search.instance.conditions().is_empty() {
            (0.0, Some(0.01))
        } else {
            (0.1, self.options.effort.or(Some(OPENING_EFFORT)))
        }
    }

    /// The solver cares only for the scale. The search then raises the higher levels and the
    /// conditions, and drops needless links and hops. Gives whether it proved those levels.
    fn finish(&self) -> Result<bool, PlanError> {
        let control = self.control.clone().without_observer();
        let Some(best) = self.best_single_paths().filter(|_| !control.should_stop()) else {
            return Ok(false);
        };
        let (found, _) = self.search.once(Some(best), self.finishing().1, &control)?;
        Ok(found.levels_proved && self.prover.outcome()?.routing == found.routing)
    }

    fn is_max_min(&self) -> bool {
        self.search.instance.scenario().routing.objective == Objective::MaxMin
    }

    fn best_mbps(&self) -> f64 {
        self.prover.throughput_mbps().unwrap_or(0.0)
    }

    fn best_single_paths(&self) -> Option<Outcome> {
        self.prover.outcome().ok().filter(has_no_split)
    }

    /// A plan in hand is delivered whatever became of the proof, with a note that says why.
    fn conclude(
        &self,
        ending: Result<(), PlanError>,
        proving: &Control,
        levels_proved: bool,
    ) -> Result<Answer, PlanError> {
        let mut outcome = match self.prover.outcome() {
            Ok(outcome) => outcome,
            Err(no_plan) => return Err(ending.err().unwrap_or(no_plan.into())),
        };
        outcome.levels_proved = levels_proved;
        let instance = self.search.instance;
        let unproved = match instance.conditions_bind_the_scale() {
            true => "The throughput is proved the best. The fair levels are not.",
            false => "The lowest level is proved the best. The higher levels are not.",
        };
        let solver = self.options.solver.name();
        let note = match ending {
            _ if self.prover.is_proved() => (!instance.is_ranked_by_throughput_alone()
                && !levels_proved)
                .then(|| unproved.into()),
            Err(error) => Some(no_proof(&error)),
            Ok(()) if proving.is_interrupted() => None,
            Ok(()) if proving.should_stop() => Some(format!(
                "The solver {solver} ran out of time before a proof; more time may narrow the gap."
            )),
            Ok(()) => Some(format!(
                "The solver {solver} ended with an answer that the checker could not confirm; try another solver."
            )),
        };
        Ok(Answer::new(outcome).with_notes(note))
    }
}

fn settings(options: &Options) -> milp::Settings {
    let mut settings = milp::Settings::default();
    settings.solver = options.solver.clone();
    settings.formulation = options.formulation;
    settings.constraints.clone_from(&options.constraints);
    settings
}

fn is_for_want_of_a_plan(error: &PlanError) -> bool {
    matches!(error, PlanError::Exact(milp::Error::RuledOut | milp::Error::OutOfTime { .. }))
}

fn is_proof(reason: &NoPlan) -> bool {
    !matches!(
        reason,
        NoPlan::BudgetTooSmall { proved: false, .. } | NoPlan::Disconnected { proved: false, .. }
    )
}

fn no_proof(error: &PlanError) -> String {
    format!("There is no proof, because {error}.")
}

fn has_no_split(outcome: &Outcome) -> bool {
    outcome.routings().flat_map(|routing| &routing.routes).all(|paths| paths.len() <= 1)
}
