//! Each planning method, through the dispatcher.
#![cfg(test)]

mod exact;
mod proofs;
mod search;
mod two_stage;

use meshbeam_network::settings::Airtime;
use meshbeam_network::{Plan, Scenario, generate};

fn papers_grid() -> Scenario {
    let mut scenario = generate::grid(4, 2000.0);
    scenario.interference.airtime = Airtime::AllLinks;
    scenario.fso.budget = 4;
    scenario
}

fn notes(plan: &Plan) -> String {
    plan.details.as_ref().unwrap().origin.notes.join(" ")
}
