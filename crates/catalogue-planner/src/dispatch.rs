//! From an instance to a checked plan: the search for the scenario's goal, and then the bounds.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use meshbeam_catalogue::plan::Bounds;
use meshbeam_catalogue::{Design, Instance, Plan, TOLERANCE, check};
use meshbeam_catalogue_search::{Run, Search};
use meshbeam_network::plan::Origin;
use meshbeam_network::settings::Objective;
use meshbeam_network::{Control, Progress};
use meshbeam_solver::Solver;

use crate::allowance::Allowance;
use crate::bound::{Market, highest_scale, least_cost};
use crate::metrics::make_readable;
use crate::options::{Options, PlanError};
use crate::{budget, demands, exact};

/// The most of a time limit that the solver-free bound takes, and that the search takes before a solver.
const BOUND_SHARE: f64 = 0.15;
const SHARE_BEFORE_SOLVER: f64 = 0.2;
const EFFORT_BEFORE_SOLVER: f64 = 2.0;
/// What the solver leaves of the time, for the search to mend its solution in.
const MENDING_SHARE: f64 = 0.06;
const BISECTIONS: usize = 6;
/// To check and describe a plan, for each site and situation.
const FINISHING_TIME: Duration = Duration::from_micros(150);

/// Finds the cheapest plan that meets the demands or, under a budget, the one that carries most.
///
/// # Errors
/// If nothing can be served, or the budget cannot connect everyone.
pub fn plan(instance: &Instance, options: &Options, control: &Control) -> Result<Plan, PlanError> {
    let own_weather = &instance.situations()[0];
    if !(0..instance.traffic().len()).any(|demand| own_weather.can_reach(demand)) {
        return Err(PlanError::NothingServed(instance.why_unreachable(own_weather, &[0]).concat()));
    }
    let items = instance.sites().len() * instance.situations().len();
    let control = control.clone().ending_early(FINISHING_TIME * items as u32);
    let (market, search) = (Market::new(instance), Search::new(instance, options.start.as_ref()));
    let mut planning = Planning {
        instance,
        market,
        search,
        control,
        bounds: Bounds::default(),
        notes: Vec::new(),
    };
    let mut design = match instance.scenario().budget {
        None => planning.cheapest(options)?,
        Some(budget) => planning.fastest(budget, options)?,
    };
    if design.unserved.len()
        == (0..instance.traffic().len()).filter(|&id| own_weather.can_reach(id)).count()
    {
        return Err(PlanError::NothingServed(
            "the limits on devices, hops and peaks leave no route".into(),
        ));
    }
    make_readable(instance, &mut design);
    let mut origin = Origin::new(
        if options.solver.is_some() { "exact" } else { "search" },
        planning.control.seed(),
    );
    (origin.solver, origin.notes) =
        (options.solver.as_ref().map(Solver::to_string), planning.notes);
    Ok(Plan::new(instance, &design, planning.bounds, origin)?)
}

struct Planning<'a> {
    instance: &'a Instance,
    market: Market<'a>,
    search: Search<'a>,
    control: Control,
    bounds: Bounds,
    notes: Vec<String>,
}

impl Planning<'_> {
    fn allowance(&self, options: &Options, share: f64) -> Allowance<'_> {
        let (share, effort) = match options.solver {
            Some(_) => (SHARE_BEFORE_SOLVER, options.effort.or(Some(EFFORT_BEFORE_SOLVER))),
            None => (share, options.effort),
        };
        Allowance::new(&self.search, effort, self.control.clone().with_time_share(share))
    }

    fn cheapest(&mut self, options: &Options) -> Result<Design, PlanError> {
        self.control.report(Progress::new("bounding"));
        let least =
            least_cost(&self.market, 1.0, &self.control.clone().with_time_share(BOUND_SHARE));
        self.bounds.cost = least.is_finite().then_some(least);
        // With a start, the run goes on, to change as little as it can.
        let enough_cost = self.bounds.cost.filter(|_| options.start.is_none());
        let design = demands::cheapest(
            self.instance,
            options.start.as_ref(),
            enough_cost,
            &mut self.allowance(options, 1.0),
        );
        match &options.solver {
            Some(solver) if least.is_finite() => self.prove_cheapest(design, 1.0, solver),
            _ => Ok(design),
        }
    }

    fn fastest(&mut self, budget: f64, options: &Options) -> Result<Design, PlanError> {
        let (instance, start) = (self.instance, options.start.as_ref());
        let searching = &mut self.allowance(options, 1.0 - BOUND_SHARE / 3.0);
        let design = budget::fastest(instance, budget, start, searching)?;
        self.control.report(Progress::new("bounding"));
        let reached = scale_of(instance, &design).unwrap_or(0.0);
        let share = if options.solver.is_some() { BOUND_SHARE } else { 1.0 };
        let control = self.control.clone().with_time_share(share);
        let costs_too_much = |scale| {
            let least = (!control.should_stop()).then(|| least_cost(&self.market, scale, &control));
            least.map(|least| least > budget * (1.0 + TOLERANCE))
        };
        self.bounds.scale =
            Some(highest_scale(instance, reached, None, BISECTIONS, costs_too_much));
        self.bounds.cost = Some(least_cost(&self.market, reached, &control));
        match &options.solver {
            Some(solver) => self.prove_fastest(design, budget, solver),
            None => Ok(design),
        }
    }

    /// Has the solver look for higher scales within the budget, and then for a lower cost.
    fn prove_fastest(
        &mut self,
        design: Design,
        budget: f64,
        solver: &Solver,
    ) -> Result<Design, PlanError> {
        let (instance, most_cost) = (self.instance, budget * (1.0 + TOLERANCE));
        let reached = scale_of(instance, &design).unwrap_or(0.0);
        let (mut failure, mut hint) = (None, None);
        let costs_too_much = |scale| {
            let control = self.control.clone().with_time_share(0.3);
            let solved = exact::solve(&self.market, scale, most_cost, solver, &control);
            let solved = solved.map_err(|error| failure = Some(error)).ok()?;
            hint = solved.design.map(|design| (scale, design)).or(hint.take());
            Some(solved.least_cost > most_cost).filter(|_| !self.control.should_stop())
        };
        self.bounds.scale =
            Some(highest_scale(instance, reached, self.bounds.scale, BISECTIONS, costs_too_much));
        self.note_if_too_large(failure)?;
        let mending = self.control.clone().with_time_share(0.2);
        let mend = |(scale, hint)| self.improve(&hint, scale, budget, Some(1.0), &mending);
        let design = hint.and_then(mend).unwrap_or(design);
        if instance.scenario().routing.objective != Objective::Scale {
            return Ok(design);
        }
        let scale = scale_of(instance, &design).unwrap_or(reached);
        self.prove_cheapest(design, scale, solver)
    }

    /// Has the solver look for a design of this scale that is cheaper than the search's.
    fn prove_cheapest(
        &mut self,
        design: Design,
        scale: f64,
        solver: &Solver,
    ) -> Result<Design, PlanError> {
        let meets_all =
            scale_of(self.instance, &design).is_some_and(|own| own >= scale * (1.0 - TOLERANCE));
        let cost = if meets_all { design.cost(self.instance) } else { f64::INFINITY };
        if self.bounds.cost.is_some_and(|least| least >= cost) {
            return Ok(design);
        }
        let most_cost = if meets_all { self.market.just_below(cost) } else { cost };
        let control = self.control.clone().with_time_share(1.0 - MENDING_SHARE);
        // A solver uses one thread, so under a deadline the search goes on with the others.
        let has_spare_thread = control.threads() > 1 && control.time_left().is_some();
        let has_solved = Arc::new(AtomicBool::new(false));
        let search = || {
            let beside = control.clone().with_threads(control.threads() - 1);
            self.improve(
                &design,
                scale,
                most_cost,
                None,
                &beside.with_interrupt(has_solved.clone()),
            )
        };
        let (solved, cheaper) = std::thread::scope(|scope| {
            let search = has_spare_thread.then(|| scope.spawn(search));
            let solved = exact::solve(&self.market, scale, most_cost, solver, &control);
            // If there is no programme, the search has the rest of the time.
            has_solved.store(!matches!(solved, Err(PlanError::TooLarge(_))), Ordering::Relaxed);
            (solved, search.and_then(|search| search.join().ok().flatten()))
        });
        let (design, most_cost) = cheaper.map_or((design, most_cost), |cheaper| {
            let most_cost = self.market.just_below(cheaper.cost(self.instance));
            (cheaper, most_cost)
        });
        match solved {
            Ok(solved) => {
                let least = solved.least_cost.min(cost).max(self.bounds.cost.unwrap_or(0.0));
                self.bounds.cost = least.is_finite().then_some(least);
                let mend = |hint| self.improve(&hint, scale, most_cost, Some(1.0), &self.control);
                Ok(solved.design.and_then(mend).unwrap_or(design))
            }
            Err(error) => self.note_if_too_large(Some(error)).map(|()| design),
        }
    }

    /// A design that meets the demands at this scale, if the search finds one from `start` that costs
    /// at most so much. `start` may break the rules.
    fn improve(
        &self,
        start: &Design,
        scale: f64,
        most_cost: f64,
        effort: Option<f64>,
        control: &Control,
    ) -> Option<Design> {
        let rates_mbps: Vec<_> =
            self.instance.traffic().iter().map(|one| scale * one.mbps).collect();
        let mut run = Run::new(&rates_mbps);
        // A set amount of work is for mending, which must not melt the start down.
        (run.start, run.effort, run.cooled) = (Some(start), effort, effort.map_or(0.0, |_| 0.5));
        let found = self.search.cheapest(&run, control);
        (found.meets_all() && found.cost <= most_cost).then_some(found.design)
    }

    fn note_if_too_large(&mut self, failure: Option<PlanError>) -> Result<(), PlanError> {
        match failure {
            Some(PlanError::TooLarge(_)) => {
                self.notes = vec![
                    "The network is too large for the programme, so the search ran alone.".into(),
                ];
                Ok(())
            }
            other => other.map_or(Ok(()), Err),
        }
    }
}

/// The scale of a valid design that serves every demand within reach.
fn scale_of(instance: &Instance, design: &Design) -> Option<f64> {
    check(instance, design).ok().filter(|_| design.unserved.is_empty()).map(|verdict| verdict.scale)
}
