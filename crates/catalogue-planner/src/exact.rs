//! The exact method: a solver tightens the search's bound, and the search mends what it finds.

use std::time::Instant;

use meshbeam_catalogue::{Design, Instance};
use meshbeam_network::{Control, Progress};
use meshbeam_solver::{Focus, Model, Outcome, Settings, Solver};

use crate::bound::{Market, Programme};
use crate::options::PlanError;

/// The programme whose optimum bounds the cost of a scale of 1, to write out or to solve.
///
/// # Errors
/// If it would be too large.
pub fn programme(instance: &Instance) -> Result<Model, PlanError> {
    Ok(Programme::new(&Market::new(instance), 1.0)?.model)
}

/// What the solver made of the plans that cost at most some amount.
pub(crate) struct Solved {
    /// The least that such a plan costs. It is infinite if there is none.
    pub(crate) least_cost: f64,
    /// The programme's cheapest solution, which may break the rules.
    pub(crate) design: Option<Design>,
}

pub(crate) fn solve(
    market: &Market<'_>,
    scale: f64,
    most_cost: f64,
    solver: &Solver,
    control: &Control,
) -> Result<Solved, PlanError> {
    control.report(Progress::new("proving"));
    let mut programme = Programme::new(market, scale)?;
    if most_cost.is_finite() {
        programme.limit_cost(most_cost);
    }
    let is_interrupted = || control.is_interrupted();
    let mut settings = Settings::default();
    settings.deadline = control.time_left().map(|left| Instant::now() + left);
    settings.interrupt = Some(&is_interrupted);
    (settings.seed, settings.focus) = (control.seed(), Focus::Branching);
    let outcome = solver.solve(std::mem::take(&mut programme.model), &settings)?;
    let least_cost = match outcome {
        Outcome::Infeasible => f64::INFINITY,
        _ => market.rounded_up(outcome.bound().unwrap_or(0.0)),
    };
    Ok(Solved { least_cost, design: outcome.solution().map(|solution| programme.design(solution)) })
}
