//! Tests of the crate's public API.
#![cfg(test)]

#[cfg(unix)]
mod browser;
mod catalogue;
mod chart;
#[cfg(unix)]
mod chromium;
mod findings;
mod plan;
mod terrain;

use meshbeam_network::plan::Origin;
use meshbeam_network::{
    Condition, Control, Hop, Instance, Link, Medium, Outcome, Plan, Routing, Scenario, Site,
    connect_all,
};

const HOSTILE: &str = "</script><!--<img src=\"missing.png\" onerror=\"alert(1)\"> A & B";

/// A gateway feeds a relay optically, the relay feeds two leaves on channels 2 and 3, and one site
/// has no link.
fn relay_network() -> (Instance, Plan) {
    let mut scenario = Scenario::new(vec![
        Site::planar("hub", 0.0, 0.0).as_gateway(),
        Site::planar("relay", 2000.0, 0.0),
        Site::planar(HOSTILE, 2000.0, 1500.0),
        Site::planar("=1+1", 4000.0, 0.0),
        Site::planar("island", 0.0, 1500.0),
    ]);
    scenario.links = Some(["hub", HOSTILE, "=1+1"].map(|other| Link::new("relay", other)).into());
    scenario.fso.budget = 1;
    let instance = Instance::new(&scenario).unwrap();
    let trunk = (0, 1, optical());
    let paths = [vec![trunk], vec![trunk, (1, 2, radio(2))], vec![trunk, (1, 3, radio(3))]];
    let plan = plan_of(&instance, &Outcome::new(routed(&instance, &paths), None));
    (instance, plan)
}

/// A gateway feeds a relay optically, with channel 1 on standby beside it. The relay feeds a barn
/// by cable, and a mill on channel 2. The conditions are "optics down" and "mill lost".
fn fallback_network() -> (Instance, Plan) {
    let mut scenario = Scenario::new(vec![
        Site::planar("hub", 0.0, 0.0).as_gateway(),
        Site::planar("relay", 2000.0, 0.0),
        Site::planar("barn", 2000.0, 900.0),
        Site::planar("mill", 3500.0, 0.0),
    ]);
    let mut links = ["hub", "barn", "mill"].map(|other| Link::new("relay", other));
    (links[0].rf_mbps, links[1].wired_mbps, links[2].rf_mbps) =
        (Some(60.0), Some(400.0), Some(80.0));
    scenario.links = Some(links.into());
    scenario.fso.budget = 1;
    scenario.conditions = vec![Condition::without_optics(0.0), Condition::new("mill lost")];
    scenario.conditions[1].sites_down = vec!["mill".to_owned()];
    let instance = Instance::new(&scenario).unwrap();
    let over = |medium, demands: usize| {
        let trunk = (0, 1, medium);
        let paths = [vec![trunk], vec![trunk, (1, 2, Medium::Fso)], vec![trunk, (1, 3, radio(2))]];
        routed(&instance, &paths[..demands])
    };
    let conditions = vec![over(radio(1), 3), over(optical(), 2)];
    let plan =
        plan_of(&instance, &Outcome::new(over(optical(), 3), None).with_conditions(conditions));
    (instance, plan)
}

fn optical() -> Medium {
    Medium::Fso
}

/// A channel as the report numbers it.
fn radio(channel: usize) -> Medium {
    Medium::Rf(channel - 1)
}

/// One path for each demand, as hops from one site to another.
fn routed(instance: &Instance, paths: &[Vec<(usize, usize, Medium)>]) -> Routing {
    let hop = |&(from, to, medium)| Hop {
        arc: instance.topology().arc_between(from, to).unwrap(),
        medium,
    };
    Routing::single_paths(paths.iter().map(|path| path.iter().map(hop).collect::<Vec<_>>()))
}

fn any_plan(scenario: &Scenario) -> (Instance, Plan) {
    let instance = Instance::new(scenario).unwrap();
    let plan = plan_of(&instance, &connect_all(&instance, &Control::default()).unwrap());
    (instance, plan)
}

fn plan_of(instance: &Instance, outcome: &Outcome) -> Plan {
    Plan::new(instance, outcome, Origin::new("test", 0)).unwrap()
}
