//! The search and the bounds, against brute force and on networks with known answers.
#![cfg(test)]

mod brute_force;
mod goals;

use meshbeam_catalogue::{Instance, Plan};
use meshbeam_catalogue_planner::{Options, PlanError, plan};
use meshbeam_network::{Control, Scenario};

fn options(effort: f64) -> Options {
    let mut options = Options::default();
    options.effort = Some(effort);
    options
}

fn planned(scenario: &Scenario, options: &Options) -> Result<Plan, PlanError> {
    plan(&Instance::new(scenario).unwrap(), options, &Control::default().with_threads(1))
}

fn meets_all(plan: &Plan) -> bool {
    plan.design.short.is_empty() && plan.design.unserved.is_empty()
}
