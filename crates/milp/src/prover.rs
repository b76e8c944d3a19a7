//! Closing the gap between the best plan and the best bound.

use std::cell::{Cell, RefCell};

use std::time::{Duration, Instant};

use meshbeam_network::plan::{OPTIMAL_GAP, Origin};
use meshbeam_network::{Control, Instance, Outcome, Plan, Routing, connect};
use meshbeam_solver::{self as solver, Focus, Progress};

use crate::bisect::{Verdict, bisect};
use crate::ledger::Ledger;
use crate::programme::{Goal, Limits, Programme};
use crate::rows::Rows;
use crate::settings::Call;
use crate::{Error, Formulation, Settings, bound, decisions};

/// Holds the best plan and the best bound of one instance, and brings them together.
///
/// [`solve`](Self::solve) is enough by itself. On hard networks, [`offer`](Self::offer) a
/// heuristic's plan first, and run [`tighten_bound`](Self::tighten_bound) beside it: any methods
/// may run at once on several threads, and each uses what the others find.
#[derive(Debug)]
pub struct Prover<'a> {
    instance: &'a Instance,
    settings: Settings,
    ledger: Ledger,
}

/// The least time that the solver goes on for once a better plan has made its programme stale.
const PATIENCE: Duration = Duration::from_millis(500);
/// The most time for checking one plan against extra constraints.
const CHECK_LIMIT: Duration = Duration::from_secs(10);

impl<'a> Prover<'a> {
    /// Starts with no plan, and a loose bound.
    pub fn new(instance: &'a Instance, settings: &Settings) -> Self {
        Self { instance, settings: settings.clone(), ledger: Ledger::new(instance) }
    }

    /// Takes routes as the plan to beat. Gives `false`, and ignores them, if they are invalid,
    /// break an extra constraint, or carry less than the best so far.
    pub fn offer(&self, routing: Routing) -> Result<bool, Error> {
        // Checking takes a while on a large network, and a search often hands back its start.
        if self.ledger.holds(&routing) {
            return Ok(true);
        }
        let outcome = Outcome::new(routing, None);
        let Ok(plan) = Plan::new(self.instance, &outcome, Origin::new("", 0)) else {
            return Ok(false);
        };
        let Settings { solver, constraints, .. } = &self.settings;
        let mut check = solver::Settings::default();
        check.deadline = Some(Instant::now() + CHECK_LIMIT);
        let mbps = plan.throughput_mbps;
        let welcome = mbps > 0.0
            && self.ledger.best_mbps().is_none_or(|best| mbps >= best * (1.0 - 1e-12))
            && decisions::obeys(self.instance, &outcome.routing, constraints, solver, &check)?;
        if welcome {
            self.ledger.record_plan(outcome.routing, mbps);
        }
        Ok(welcome)
    }

    /// Takes a limit on every plan's throughput that was proved elsewhere.
    pub fn offer_bound(&self, bound_mbps: f64) {
        self.ledger.record_bound(bound_mbps);
    }

    /// Solves the whole programme, until the best plan is proved optimal or `control` says stop.
    ///
    /// # Errors
    /// If no plan exists, the programme is too large to build, or the solver fails.
    pub fn solve(&self, control: &Control) -> Result<(), Error> {
        if self.instance.commodities().is_empty() {
            connect(self.instance, control)?;
        }
        while !self.is_proved() && !control.should_stop() {
            let target_mbps = self.ledger.target_mbps();
            self.beat(target_mbps, Limits::SOLVE, control)?;
            if !self.ledger.has_passed(target_mbps) {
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
        if self.ledger.best_mbps().is_none() || self.is_proved() {
            return Ok(());
        }
        bound::tighten(self.instance, &self.settings, &self.ledger, control)?;
        if self.settings.formulation != Formulation::Compact {
            return Ok(());
        }
        // The whole programme refutes a high target far sooner than one just above the best plan.
        match bisect(&self.ledger, control, |target_mbps, control| {
            self.beat(Some(target_mbps), Limits::SMALL, control)
        }) {
            Err(Error::TooLarge { .. }) => Ok(()),
            ending => ending,
        }
    }

    /// What the best plan so far carries.
    pub fn throughput_mbps(&self) -> Option<f64> {
        self.ledger.best_mbps()
    }

    /// The best bound so far.
    pub fn bound_mbps(&self) -> f64 {
        self.ledger.bound_mbps()
    }

    /// Whether the best plan is within 0.01% of the bound.
    pub fn is_proved(&self) -> bool {
        self.ledger.is_closed()
    }

    /// The best plan so far, with a bound that is never `None`.
    ///
    /// # Errors
    /// If there is no plan yet.
    pub fn outcome(&self) -> Result<Outcome, Error> {
        let solver = self.settings.solver.name().to_owned();
        let routing = self.ledger.best().ok_or(Error::OutOfTime { solver })?;
        Ok(Outcome::new(routing, Some(self.ledger.bound_mbps())))
    }

    /// Looks for a plan that reaches the target, or a proof that there is none.
    fn beat(
        &self,
        target_mbps: Option<f64>,
        limits: Limits,
        control: &Control,
    ) -> Result<Verdict, Error> {
        let began = Instant::now();
        let ledger = &self.ledger;
        let goal = target_mbps.map_or(Goal::Any { near_mbps: ledger.bound_mbps() }, Goal::Reach);
        let compact = self.settings.formulation == Formulation::Compact;
        let cuts = || match target_mbps {
            Some(_) => bound::cuts(self.instance, ledger, control),
            _ => Rows::default(),
        };
        let built = Programme::build(self.instance, &self.settings, goal, cuts, limits, control)?;
        let Some((model, programme)) = built else { return Ok(Verdict::Unknown) };

        // A higher target gives a much stronger compact programme, but a restart loses the tree.
        let stale_since = Cell::new(None);
        let enough = || {
            if compact && stale_since.get().is_none() && ledger.has_passed(target_mbps) {
                stale_since.set(Some(began.elapsed()));
            }
            ledger.is_closed()
                || stale_since.get().is_some_and(|when| began.elapsed() > when + PATIENCE)
        };
        let failure = RefCell::new(None);
        let last_objective = Cell::new(None);
        let take = |best: Option<&solver::Solution>, bound: Option<f64>| {
            let fresh = best.filter(|best| {
                last_objective.replace(Some(best.objective())) != Some(best.objective())
            });
            if let Some(Err(error)) = fresh.map(|solution| self.offer(programme.routing(solution)))
            {
                failure.replace(Some(error));
            }
            bound.into_iter().for_each(|bound| programme.record_bound(bound, ledger));
            ledger.report("solving", control);
        };
        let call = Call {
            control,
            relative_gap: OPTIMAL_GAP / 4.0,
            focus: Focus::Balanced,
            enough: &enough,
            on_progress: &|now: Progress<'_>| take(now.best, now.bound),
        };
        let outcome = call.run(&self.settings.solver, model)?;
        last_objective.set(None);
        take(outcome.solution(), outcome.bound());
        failure.into_inner().map_or(Ok(()), Err)?;
        match (&outcome, target_mbps) {
            (solver::Outcome::Infeasible, Some(target_mbps)) => {
                ledger.record_bound(target_mbps);
                Ok(Verdict::Moved)
            }
            _ if ledger.has_passed(target_mbps) => Ok(Verdict::Moved),
            (solver::Outcome::Stopped { .. }, _) => Ok(Verdict::Unknown),
            (_, None) => Err(self.why_no_plan(control)),
            (_, Some(_)) => Ok(Verdict::Stands),
        }
    }

    fn why_no_plan(&self, control: &Control) -> Error {
        match connect(self.instance, control) {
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
