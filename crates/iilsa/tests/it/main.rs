//! IILSA and ILS against brute force, the checker and their own rules.
#![cfg(test)]

mod algorithm;
mod limits;
mod two_stage;

use meshbeam_network::plan::Origin;
use meshbeam_network::settings::Airtime;
use meshbeam_network::{Instance, Outcome, Plan, Routing, generate};

/// The paper's grid, with this budget.
fn grid(budget: u32) -> Instance {
    let mut scenario = generate::grid(4, 2000.0);
    scenario.fso.budget = budget;
    scenario.interference.airtime = Airtime::AllLinks;
    Instance::new(&scenario).unwrap()
}

/// The F of routes that the checker accepts.
fn checked_scale(instance: &Instance, routing: &Routing) -> f64 {
    let outcome = Outcome::new(routing.clone(), None);
    Plan::new(instance, &outcome, Origin::new("test", 0)).unwrap().scale
}
