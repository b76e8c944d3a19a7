//! An extra constraint on the exact method: no roof may hold more than one optical head.
//!
//! Run it with `cargo run -p meshbeam --example extra_constraint`.

use meshbeam::milp::{Decisions, ExtraConstraint};
use meshbeam::{Control, Instance, Method, Options, Scenario, Site};

fn one_head_on_a_roof(plan: &mut Decisions<'_>) {
    let topology = plan.instance().topology();
    for (index, site) in topology.sites().iter().enumerate() {
        let links = topology.arcs_from(index).map(|arc| topology.arcs()[arc].link);
        let heads: Vec<_> = links.map(|link| (plan.optical(link), 1.0)).collect();
        plan.model().at_most(format!("one_head({})", site.id), heads, 1.0);
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut scenario = Scenario::new(vec![
        Site::planar("exchange", 0.0, 0.0).as_gateway(),
        Site::planar("school", 2000.0, 0.0),
        Site::planar("farm", 4000.0, 0.0),
        Site::planar("mill", 6000.0, 0.0),
    ]);
    scenario.fso.budget = 3;
    scenario.rf.channels = 3;
    let instance = Instance::new(&scenario)?;

    let mut options = Options::default();
    options.method = Method::Exact;
    let free = meshbeam::plan(&instance, &options, &Control::default())?;
    options.constraints.push(ExtraConstraint::new(one_head_on_a_roof));
    let limited = meshbeam::plan(&instance, &options, &Control::default())?;

    for (rule, plan) in [("any number of heads", free), ("one head on a roof", limited)] {
        let (mbps, status, links) = (plan.throughput_mbps, plan.status, plan.fso_links);
        println!("{rule}: {mbps:.1} Mbit/s ({status:?}), with optical links {links:?}");
    }
    Ok(())
}
