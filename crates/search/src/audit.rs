//! Holds the incremental bookkeeping against sums made from nothing, after every move.

use meshbeam_network::plan::Origin;
use meshbeam_network::settings::Airtime;
use meshbeam_network::{Control, Instance, Outcome, Plan, generate};

use crate::clock::{Allowance, Clock};
use crate::mesh::{Mesh, Paths};
use crate::start::starting_point;
use crate::state::State;
use crate::tariff::Tariff;
use crate::walker::Walker;

fn cost_from_nothing(mesh: &Mesh<'_>, paths: &Paths, tariff: Tariff) -> f64 {
    let ledger = State::new(mesh, paths, 0).ledger;
    let steps = mesh.flows.iter().zip(paths).flat_map(|(flow, path)| {
        path.iter().map(|&step| {
            let airtime = if step.medium == mesh.fso() { 0.0 } else { mesh.share_per_mbps(step) };
            flow.mbps * (tariff.hop + tariff.airtime * airtime)
        })
    });
    steps.chain(ledger.rows().map(|row| tariff.penalty(ledger.cell(row).fill))).sum()
}

#[test]
fn every_move_leaves_a_valid_plan_at_the_cost_that_it_claims() {
    let scenarios = [generate::grid(4, 2000.0), generate::city(40, 1), generate::field(30, 2)];
    for mut scenario in scenarios {
        for airtime in [Airtime::UsedLinks, Airtime::AllLinks] {
            (scenario.interference.airtime, scenario.fso.budget) = (airtime, 2);
            audit(&Instance::new(&scenario).unwrap());
        }
    }
}

fn audit(instance: &Instance) {
    let mesh = Mesh::new(instance);
    let start = starting_point(&mesh, None, &Control::default()).unwrap();
    let tariff = Tariff::smooth(&mesh, 0.3 * start.congestion, 0.5);
    let first_cost = cost_from_nothing(&mesh, &start.paths, tariff);
    let mut walker = Walker::new(&mesh, &start.paths, 1);
    walker.state.ledger.set_tariff(tariff);
    let mut clock = Clock::new(Allowance { work: None, time: None }, 0, &|| false);
    for _ in 0..400 {
        walker.walk_or_relight(2.0, 0.7, &mut clock);
        let State { ledger, paths, .. } = &walker.state;
        let outcome = Outcome::new(mesh.routing(paths), None);
        let plan = Plan::new(instance, &outcome, Origin::new("audit", 0)).unwrap();
        assert!((plan.scale * ledger.congestion() - 1.0).abs() < 1e-9);
        let change = cost_from_nothing(&mesh, paths, tariff) - first_cost;
        assert!((ledger.cost - change).abs() < 1e-9 * first_cost, "{} {change}", ledger.cost);
        assert_eq!(ledger.lit, plan.fso_links.len());
    }
    assert_ne!(walker.state.paths, start.paths);
}
