//! Closing the gap between the best plan and the best bound.

use std::cell::{Cell, RefCell};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use meshbeam_network::plan::OPTIMAL_GAP;
use meshbeam_network::{Control, Instance, LinkId, Outcome, Routing, connect_all};
use meshbeam_solver::{self as solver, Focus, Model, Progress};

use crate::airtime::ConflictSet;
use crate::bisection::{Verdict, bisect, time_slice};
use crate::incumbent::Incumbent;
use crate::programme::{Goal, Layout, Limits, Programme, Symmetry};
use crate::relaxation::{Budget, CuttingPlanes, PooledRelaxation, SolverFreeBound};
use crate::solver_call::{Call, InfeasibilityCheck, JUST_BELOW};
use crate::{Error, Formulation, Settings, decisions};

/// Holds the best plan and the best bound of one instance, and brings them together.
///
/// [`solve`](Self::solve) is enough by itself. On hard networks, [`offer`](Self::offer) a
/// heuristic's plan first, and run [`tighten_bound`](Self::tighten_bound) beside it: any methods
/// may run at once on several threads, and each uses what the others find.
///
/// It maximises the scale, which under `max-min` is the lowest level.
#[derive(Debug)]
pub struct Prover<'a> {
    instance: &'a Instance,
    settings: Settings,
    incumbent: Incumbent,
    solver_free: Mutex<SolverFreeBound>,
    /// The conflict sets that the Lagrangian relaxation found to matter most.
    cuts: Mutex<Vec<ConflictSet>>,
    pooled_check: InfeasibilityCheck,
    whole_check: InfeasibilityCheck,
}

/// The least time that the solver goes on for once a better plan has made its programme stale.
const PATIENCE: Duration = Duration::from_millis(500);
/// The most time for checking one plan against extra constraints.
const CHECK_LIMIT: Duration = Duration::from_secs(10);
/// With fewer arcs than this over all bundles, the solver outdoes branching and gets most time.
const FEW_ARCS: usize = 1000;
/// The cuts that the pooled relaxation starts with.
const POOLED_CUTS: usize = 30;
/// The cuts of the compact programme, which has each on every channel.
const COMPACT_CUTS: usize = 15;
/// The work of finding cuts, where no Lagrangian relaxation has run.
const CUT_WORK: f64 = 3e8;

impl<'a> Prover<'a> {
    /// Starts with no plan, and a loose bound.
    pub fn new(instance: &'a Instance, settings: &Settings) -> Self {
        Self {
            instance,
            settings: settings.clone(),
            incumbent: Incumbent::new(instance),
            solver_free: Mutex::new(SolverFreeBound::new(instance)),
            cuts: Mutex::default(),
            pooled_check: InfeasibilityCheck::default(),
            whole_check: InfeasibilityCheck::default(),
        }
    }

    /// Takes routes as the plan to beat. Gives `false`, and ignores them, if they are invalid,
    /// break an extra constraint, or carry less than the best so far. A scenario with conditions
    /// needs [`offer_outcome`](Self::offer_outcome).
    pub fn offer(&self, routing: Routing) -> Result<bool, Error> {
        self.offer_outcome(Outcome::new(routing, None))
    }

    /// As [`offer`](Self::offer), with the routes of every condition. Its bound is not taken.
    pub fn offer_outcome(&self, outcome: Outcome) -> Result<bool, Error> {
        // Checking takes a while on a large network, and a search often hands back its start.
        if self.incumbent.holds(&outcome) {
            return Ok(true);
        }
        if outcome.validate(self.instance).is_err() {
            return Ok(false);
        }
        let Settings { solver, constraints, .. } = &self.settings;
        let mut check = solver::Settings::default();
        check.deadline = Some(Instant::now() + CHECK_LIMIT);
        let mbps = outcome.throughput_mbps(self.instance);
        let welcome = mbps > 0.0
            && self.incumbent.best_mbps().is_none_or(|best| mbps >= best * (1.0 - 1e-9))
            && decisions::obeys(self.instance, &outcome, constraints, solver, &check)?;
        if welcome {
            self.incumbent.record_plan(outcome, mbps);
        }
        Ok(welcome)
    }

    /// Takes a limit on every plan's throughput that was proved elsewhere.
    pub fn offer_bound(&self, bound_mbps: f64) {
        self.incumbent.record_bound(bound_mbps);
    }

    /// Solves the whole programme, until the best plan is proved optimal or `control` says stop.
    ///
    /// # Errors
    /// If no plan exists, the programme is too large to build, or the solver fails.
    pub fn solve(&self, control: &Control) -> Result<(), Error> {
        if self.instance.commodities().is_empty() {
            connect_all(self.instance, control)?;
        }
        while !self.is_proved() && !control.should_stop() {
            let target_mbps = self.incumbent.target_mbps();
            self.beat(target_mbps, Limits::SOLVE, control)?;
            if !self.incumbent.has_passed(target_mbps) {
                break;
            }
        }
        Ok(())
    }

    /// Lowers the bound with relaxations, which reach far larger networks than the whole
    /// programme. It ends when they have no more to give, or `control` says stop. It does nothing
    /// until there is a plan.
    ///
    /// # Errors
    /// If the solver fails.
    pub fn tighten_bound(&self, control: &Control) -> Result<(), Error> {
        if self.incumbent.best_mbps().is_none() || self.is_proved() {
            return Ok(());
        }
        let (instance, incumbent) = (self.instance, &self.incumbent);
        let unlimited = |share| Budget::new(f64::INFINITY, time_slice(control, share));
        let pooled = PooledRelaxation::new(instance, &self.settings.constraints, &unlimited(1.0));
        let is_small = pooled.as_ref().is_some_and(|pooled| pooled.size() < FEW_ARCS);
        self.ascend(&unlimited(1.0));
        lock(&self.solver_free).branch(incumbent, &unlimited(if is_small { 0.3 } else { 1.0 }));
        if let Some(relaxation) = pooled {
            let (solver, check) = (&self.settings.solver, &self.pooled_check);
            let cuts = lock(&self.cuts).clone();
            CuttingPlanes { instance, relaxation, solver, incumbent, check }.run(cuts, control)?;
        }
        if self.settings.formulation != Formulation::Compact {
            return Ok(());
        }
        // The whole programme refutes a high target far sooner than one just above the best plan.
        match bisect(incumbent, control, |target_mbps, control| {
            self.beat(Some(target_mbps), Limits::SMALL, control)
        }) {
            Err(Error::TooLarge { .. }) => Ok(()),
            ending => ending,
        }
    }

    /// Lowers the bound by Lagrangian relaxation and branching alone, and dives for
    /// [`placements`](Self::placements). A later call goes on from where this one ended. It does
    /// nothing until there is a plan.
    ///
    /// It does at most the work that one core of an ordinary machine does in `work`. That is counted
    /// and not timed, so the result repeats exactly unless `control` stops it.
    ///
    /// Gives `true` if it has just found a placement, now the first, with which the relaxation
    /// nearly reaches the bound.
    pub fn tighten_without_solver(&self, work: Duration, control: &Control) -> bool {
        if self.incumbent.best_mbps().is_none() || self.is_proved() {
            return false;
        }
        let budget = Budget::new(work.as_nanos() as f64, control.clone());
        let is_met = self.ascend(&budget);
        if !is_met {
            lock(&self.solver_free).branch(&self.incumbent, &budget);
        }
        is_met
    }

    /// A few sets of optical links that the relaxations chose, the most promising first. They are
    /// good starts for a heuristic.
    pub fn placements(&self) -> Vec<Vec<LinkId>> {
        self.incumbent.placements()
    }

    /// What the best plan so far carries.
    pub fn throughput_mbps(&self) -> Option<f64> {
        self.incumbent.best_mbps()
    }

    /// The best bound so far.
    pub fn bound_mbps(&self) -> f64 {
        self.incumbent.bound_mbps()
    }

    /// Whether the best plan is within 0.01% of the bound.
    pub fn is_proved(&self) -> bool {
        self.incumbent.is_optimal()
    }

    /// The best plan so far, with a bound that is never `None`.
    ///
    /// # Errors
    /// If there is no plan yet.
    pub fn outcome(&self) -> Result<Outcome, Error> {
        let solver = self.settings.solver.name().to_owned();
        let (mut best, _) = self.incumbent.best().ok_or(Error::OutOfTime { solver })?;
        best.bound_mbps = Some(self.bound_mbps());
        Ok(best)
    }

    /// Gives whether a placement was found that meets the bound.
    fn ascend(&self, budget: &Budget<'_>) -> bool {
        let mut solver_free = lock(&self.solver_free);
        let is_met = solver_free.ascend(&self.incumbent, budget);
        *lock(&self.cuts) = solver_free.leading_sets(POOLED_CUTS);
        is_met
    }

    /// Looks for a plan that reaches the target, or a proof that there is none.
    fn beat(
        &self,
        target_mbps: Option<f64>,
        limits: Limits,
        control: &Control,
    ) -> Result<Verdict, Error> {
        let (began, incumbent) = (Instant::now(), &self.incumbent);
        let is_compact = self.settings.formulation == Formulation::Compact;
        // The paper's programme gains nothing from a higher floor, so it can hold the incumbent.
        let known = incumbent.best().filter(|_| !is_compact);
        let floor_mbps = known.as_ref().map(|known| known.1 * JUST_BELOW).or(target_mbps);
        let goal = floor_mbps.map_or(Goal::Any { near_mbps: incumbent.bound_mbps() }, Goal::Reach);
        let Some((model, programme)) = self.build(goal, limits, Symmetry::Broken, control)? else {
            return Ok(Verdict::Unknown);
        };
        let start = known.map(|known| programme.start(&model, &known.0));

        // A higher target gives a much stronger compact programme, but a restart loses the tree.
        let stale_since = Cell::new(None);
        let enough = || {
            if is_compact && stale_since.get().is_none() && incumbent.has_passed(target_mbps) {
                stale_since.set(Some(began.elapsed()));
            }
            incumbent.is_optimal()
                || stale_since.get().is_some_and(|when| began.elapsed() > when + PATIENCE)
        };
        let failure = RefCell::new(None);
        let last_objective = Cell::new(None);
        let take = |best: Option<&solver::Solution>, bound: Option<f64>| {
            let fresh = best.filter(|best| {
                last_objective.replace(Some(best.objective())) != Some(best.objective())
            });
            if let Some(Err(error)) = fresh.map(|best| self.offer_outcome(programme.outcome(best)))
            {
                failure.replace(Some(error));
            }
            bound.into_iter().for_each(|bound| programme.record_bound(bound, incumbent));
            incumbent.report("solving", control);
        };
        let call = Call {
            control,
            relative_gap: OPTIMAL_GAP / 4.0,
            focus: Focus::Balanced,
            start: start.as_deref(),
            enough: &enough,
            on_progress: &|now: Progress<'_>| take(now.best, now.bound),
        };
        let outcome = call.run(&self.settings.solver, model)?;
        last_objective.set(None);
        take(outcome.solution(), outcome.bound());
        failure.into_inner().map_or(Ok(()), Err)?;
        match (&outcome, target_mbps) {
            (solver::Outcome::Infeasible, Some(target_mbps)) => {
                let build = || self.with_incumbent_as_start(control);
                self.whole_check.run(&self.settings.solver, began.elapsed(), control, build)?;
                incumbent.record_bound(target_mbps);
                Ok(Verdict::Moved)
            }
            _ if incumbent.has_passed(target_mbps) => Ok(Verdict::Moved),
            (solver::Outcome::Stopped { .. }, _) => Ok(Verdict::Unknown),
            (_, None) => Err(self.why_no_plan(control)),
            (_, Some(_)) => Ok(Verdict::Stands),
        }
    }

    /// Gives `None` if told to stop meanwhile.
    fn build(
        &self,
        goal: Goal,
        limits: Limits,
        symmetry: Symmetry,
        control: &Control,
    ) -> Result<Option<(Model, Programme)>, Error> {
        let formulation = self.settings.formulation;
        let Some(layouts) = Layout::all(self.instance, formulation, goal, limits, control)? else {
            return Ok(None);
        };
        let mut cuts = Vec::new();
        if formulation == Formulation::Compact && matches!(goal, Goal::Reach(_)) {
            cuts.extend(lock(&self.cuts).iter().take(COMPACT_CUTS).cloned());
            if cuts.is_empty() {
                // Another thread may be holding the shared relaxation for a long time.
                let mut own = SolverFreeBound::new(self.instance);
                own.ascend(&self.incumbent, &Budget::new(CUT_WORK, control.clone()));
                cuts = own.leading_sets(COMPACT_CUTS);
            }
        }
        Ok(Some(Programme::build(layouts, &self.settings, goal, &cuts, symmetry)))
    }

    /// The programme just below the incumbent, with the incumbent's values in it.
    pub(crate) fn with_incumbent_as_start(&self, control: &Control) -> Option<(Model, Vec<f64>)> {
        let (best, mbps) = self.incumbent.best()?;
        let built =
            self.build(Goal::Reach(mbps * JUST_BELOW), Limits::SOLVE, Symmetry::Kept, control);
        let (model, programme) = built.ok()??;
        let start = programme.start(&model, &best);
        Some((model, start))
    }

    fn why_no_plan(&self, control: &Control) -> Error {
        match connect_all(self.instance, control) {
            Err(reason) => reason.into(),
            Ok(_) if self.settings.constraints.is_empty() => {
                let solver = self.settings.solver.name().to_owned();
                let cause = "it found no plan, though one exists".to_owned();
                solver::SolveError::Failed { solver, cause }.into()
            }
            Ok(_) => Error::RuledOut,
        }
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
