//! Tests of the crate's public API.
#![cfg(test)]

#[cfg(unix)]
mod browser;
mod chart;
#[cfg(unix)]
mod chromium;
mod plan;

use meshbeam_network::plan::Origin;
use meshbeam_network::{
    Control, Hop, Instance, Link, Medium, Outcome, Plan, Routing, Scenario, Site, connect,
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
    let hop =
        |from, to, medium| Hop { arc: instance.topology().arc_between(from, to).unwrap(), medium };
    let trunk = hop(0, 1, Medium::Fso);
    let paths =
        [vec![trunk], vec![trunk, hop(1, 2, Medium::Rf(1))], vec![trunk, hop(1, 3, Medium::Rf(2))]];
    let plan = checked(&instance, Routing::single_paths(paths));
    (instance, plan)
}

fn any_plan(scenario: &Scenario) -> (Instance, Plan) {
    let instance = Instance::new(scenario).unwrap();
    let plan = checked(&instance, connect(&instance, &Control::default()).unwrap());
    (instance, plan)
}

fn checked(instance: &Instance, routing: Routing) -> Plan {
    Plan::new(instance, &Outcome::new(routing, None), Origin::new("test", 0)).unwrap()
}
