//! The default method: the native search, with the Lagrangian relaxation around it.
//!
//! A short search gives the relaxation a plan to beat. The relaxation gives a bound, and optical
//! links for the main search to start from. Last, it tries to prove that search's plan optimal.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use meshbeam_milp::Prover;
use meshbeam_network::settings::Mode;
use meshbeam_network::{Control, Instance, Outcome, Progress};
use meshbeam_search::{self as search, Settings, Statistics};

use crate::answer::Answer;
use crate::{Options, Placement, PlanError, gradual, notes};

/// The steps' shares of the work. The relaxation's two add up to a fifth.
const OPENING: f64 = 0.02;
const RELAXATION: f64 = 0.17;
const MAIN: f64 = 1.0 - OPENING - RELAXATION - PROOF;
const PROOF: f64 = 0.03;
/// The search's steps in a second of one core.
const STEPS_PER_SECOND: f64 = 1.3e8;
/// With less work than this for each arc, the relaxation would get nowhere.
const LEAST_WORK_PER_ARC: Duration = Duration::from_micros(25);

pub(crate) fn solve(
    instance: &Instance,
    options: &Options,
    control: &Control,
) -> Result<Answer, PlanError> {
    let prover = (!options.skip_relaxation).then(|| Prover::new(instance, &Default::default()));
    let search = Search { instance, prover: prover.as_ref(), effort: options.effort };
    let answer = match options.placement() {
        Placement::Gradual if instance.budget() > 0 => search.gradually(control)?,
        _ => search.jointly(options.start(), control)?,
    };
    let is_split = instance.scenario().routing.mode == Mode::Split;
    let note = "The search gives each demand one path, which is valid in split mode too; \
                the exact method can split them.";
    Ok(answer.with_notes(is_split.then(|| note.to_owned())))
}

#[derive(Clone, Copy)]
pub(crate) struct Search<'a> {
    pub(crate) instance: &'a Instance,
    /// It runs the relaxation, and is offered every plan. Without one, only the search runs.
    pub(crate) prover: Option<&'a Prover<'a>>,
    /// As [`Options::effort`].
    pub(crate) effort: Option<f64>,
}

impl<'a> Search<'a> {
    pub(crate) fn jointly(
        self,
        start: Option<Outcome>,
        control: &Control,
    ) -> Result<Answer, PlanError> {
        let (effort, had) = (self.effort(control), control.time_left());
        let (outcome, statistics) = match self.relaxation(control) {
            None => self.once(start, effort, control)?,
            Some((prover, work)) => self.with_relaxation(prover, work, start, control)?,
        };
        let near_mbps = outcome.throughput_mbps(self.instance) * notes::NEAR_BOUND;
        let has_gap = outcome.bound_mbps.is_none_or(|bound| near_mbps < bound);
        let has_done_its_work = effort.is_some_and(|effort| statistics.effort >= 0.6 * effort);
        let note = match (had, effort) {
            _ if !has_gap || control.is_interrupted() => None,
            (Some(had), _) if !has_done_its_work => notes::out_of_time(&statistics, had),
            (_, effort) => notes::out_of_work(&statistics, effort.unwrap_or(1.0)),
        };
        let cut_short = has_gap && notes::was_cut_short(&statistics);
        Ok(Answer { cut_short, ..Answer::new(outcome).with_notes(note) })
    }

    fn with_relaxation(
        self,
        prover: &Prover<'_>,
        work: Duration,
        start: Option<Outcome>,
        control: &Control,
    ) -> Result<(Outcome, Statistics), PlanError> {
        let effort = |share: f64| self.effort(control).map(|effort| share * effort);
        let opening = control.clone().without_observer().with_time_share(2.0 * OPENING);
        let (mut best, mut opened) =
            self.once(start, effort(OPENING).or(Some(OPENING)), &opening)?;
        if self.effort(control).is_none() && control.threads() > 1 {
            let (found, beside) = self.relax_while_searching(prover, work, best, control)?;
            (best, opened.effort) = (found, opened.effort + beside.effort);
        } else {
            let bounding = control.clone().with_time_share(RELAXATION);
            prover.tighten_without_solver(work.mul_f64(RELAXATION), &bounding);
        }

        let main = control.clone().with_time_share(MAIN / (MAIN + PROOF));
        let (mut outcome, mut statistics) = self.once(Some(best), effort(MAIN), &main)?;
        statistics.effort += opened.effort;
        prover.tighten_without_solver(work.mul_f64(PROOF), control);
        outcome.bound_mbps = Some(prover.bound_mbps());
        Ok((outcome, statistics))
    }

    /// The relaxation takes one thread, so it gets twice its share of the time, and the other
    /// threads search until it ends.
    fn relax_while_searching(
        self,
        prover: &Prover<'_>,
        work: Duration,
        start: Outcome,
        control: &Control,
    ) -> Result<(Outcome, Statistics), PlanError> {
        let (share, has_ended) = (2.0 * RELAXATION, Arc::new(AtomicBool::new(false)));
        let bounding = reporting_the_best(control).with_time_share(share);
        let searching = (bounding.clone())
            .with_threads(control.threads() - 1)
            .with_seed(!control.seed())
            .with_interrupt(Arc::clone(&has_ended));
        let relax = || {
            prover.tighten_without_solver(work.mul_f64(share), &bounding);
            has_ended.store(true, Ordering::Relaxed);
        };
        thread::scope(|scope| {
            if thread::Builder::new().spawn_scoped(scope, relax).is_err() {
                relax();
            }
            self.once(Some(start), None, &searching)
        })
    }

    /// One call of the search, with what the prover knows.
    pub(crate) fn once(
        self,
        start: Option<Outcome>,
        effort: Option<f64>,
        control: &Control,
    ) -> Result<(Outcome, Statistics), PlanError> {
        let mut settings = settings(start, effort);
        if let Some(prover) = self.prover {
            settings =
                settings.with_placements(prover.placements()).with_bound_mbps(prover.bound_mbps());
        }
        let (outcome, statistics) =
            search::search_with_statistics(self.instance, &settings, control)?;
        if let Some(prover) = self.prover {
            outcome.bound_mbps.into_iter().for_each(|bound| prover.offer_bound(bound));
            prover.offer_outcome(outcome.clone())?;
        }
        Ok((outcome, statistics))
    }

    fn gradually(self, control: &Control) -> Result<Answer, PlanError> {
        let mut bound_mbps = search::bound_mbps(self.instance);
        let relaxation = self.relaxation(control);
        let share = if relaxation.is_some() { 1.0 - RELAXATION } else { 1.0 };
        let stages = gradual::stages(self.instance) as f64;
        let effort = self.effort(control).map(|effort| share * effort / stages);
        let searching = control.clone().with_time_share(share);
        let mut outcome = gradual::place(self.instance, &searching, |instance, start, control| {
            let stage = Search { instance, prover: None, effort };
            stage.once(start.cloned(), effort, control).map(|(outcome, _)| outcome)
        })?;
        if let Some((prover, work)) = relaxation {
            prover.offer_bound(bound_mbps);
            prover.offer_outcome(outcome.clone())?;
            prover.tighten_without_solver(work.mul_f64(RELAXATION), control);
            bound_mbps = prover.bound_mbps();
        }
        outcome.bound_mbps = Some(bound_mbps);
        Ok(Answer::new(outcome))
    }

    /// The effort in all, or `None` to use up the time.
    fn effort(self, control: &Control) -> Option<f64> {
        self.effort.or(control.time_left().is_none().then_some(1.0))
    }

    /// The prover and the whole run's work, if the relaxation's share of that is of any use.
    fn relaxation(self, control: &Control) -> Option<(&'a Prover<'a>, Duration)> {
        let prover = self.prover?;
        let by_effort = self.effort(control).map(|effort| {
            let seconds = effort * search::default_work(self.instance) / STEPS_PER_SECOND;
            Duration::from_secs_f64(seconds.min(1e9))
        });
        let work = by_effort.into_iter().chain(control.time_left()).min()?;
        let least = LEAST_WORK_PER_ARC.mul_f64(self.instance.topology().arcs().len() as f64);
        (work.mul_f64(RELAXATION) >= least).then_some((prover, work))
    }
}

/// For two methods that run at once. Each knows only its own best plan, and its own share done.
fn reporting_the_best(control: &Control) -> Control {
    let (whole, best_mbps) = (control.clone(), Mutex::new(0.0_f64));
    control.clone().with_observer(move |news| {
        let mut best_mbps = best_mbps.lock().unwrap_or_else(PoisonError::into_inner);
        let mut progress = Progress::new("searching");
        progress.bound_mbps = news.bound_mbps;
        progress.throughput_mbps = news.throughput_mbps.filter(|&mbps| mbps > *best_mbps);
        *best_mbps = progress.throughput_mbps.unwrap_or(*best_mbps);
        whole.report(progress);
    })
}

fn settings(start: Option<Outcome>, effort: Option<f64>) -> Settings {
    let mut settings = Settings::default();
    if let Some(start) = start {
        settings = settings.with_start_outcome(start);
    }
    if let Some(effort) = effort {
        settings = settings.with_effort(effort);
    }
    settings
}
