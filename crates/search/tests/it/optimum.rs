use meshbeam_network::plan::Status;
use meshbeam_network::settings::Airtime;
use meshbeam_network::testing::{brute_force, tiny_scenario};
use meshbeam_network::{Control, Demand, Instance, Link, Scenario, Site, generate};
use meshbeam_search::{Settings, bound_mbps, search};

use crate::{checked, effort};

#[test]
fn equals_brute_force_on_tiny_networks() {
    let (mut planned, mut proved) = (0, 0);
    for seed in 0..300 {
        let instance = Instance::new(&tiny_scenario(seed)).unwrap();
        let Some(best) = brute_force(&instance) else {
            assert!(search(&instance, &effort(0.1), &Control::default()).is_err(), "seed {seed}");
            continue;
        };
        let best_mbps = best.throughput_mbps(&instance);
        let plan = checked(&instance, &effort(0.2), &Control::default());
        assert!((plan.throughput_mbps / best_mbps - 1.0).abs() < 1e-7, "seed {seed}: {plan:?}");
        assert!(bound_mbps(&instance) >= best_mbps * (1.0 - 1e-9), "seed {seed}");
        planned += 1;
        proved += usize::from(plan.status == Status::Optimal);
    }
    assert!(planned > 200 && proved > 50, "{planned} planned, {proved} proved");
}

#[test]
fn reaches_the_proved_optima_of_the_grid() {
    // At a budget of 6 no single link pays, and only whole lit routes do.
    for (budget, optimum_mbps) in [(2, 210.917), (4, 340.8575), (6, 4000.0)] {
        let mut scenario = generate::grid(4, 2000.0);
        scenario.interference.airtime = Airtime::AllLinks;
        scenario.fso.budget = budget;
        let plan = checked(&Instance::new(&scenario).unwrap(), &effort(0.1), &Control::default());
        assert!((plan.throughput_mbps - optimum_mbps).abs() < 1e-3, "{budget}: {plan:?}");
    }
}

/// A gateway with one fast and one slow leaf, and a needless detour to the fast one.
fn star(budget: u32) -> Instance {
    let ids = ["gateway", "fast", "slow", "detour"];
    let sites = ids.iter().zip(0..).map(|(id, at)| Site::planar(*id, 100.0 * f64::from(at), 0.0));
    let mut scenario = Scenario::new(sites.collect());
    let link = |a: &str, b: &str, mbps, fso| {
        let mut link = Link::new(a, b);
        (link.rf_mbps, link.fso) = (Some(mbps), fso);
        link
    };
    scenario.links = Some(vec![
        link("gateway", "fast", 50.0, true),
        link("gateway", "slow", 10.0, false),
        link("gateway", "detour", 900.0, true),
        link("detour", "fast", 900.0, true),
    ]);
    scenario.demands = Some(["fast", "slow"].map(|to| Demand::new("gateway", to, 1.0)).into());
    scenario.fso.budget = budget;
    scenario.routing.stretch = 2.0;
    Instance::new(&scenario).unwrap()
}

#[test]
fn buys_no_link_and_takes_no_hop_that_gains_nothing() {
    for seed in 0..10 {
        let plan = checked(&star(3), &Settings::default(), &Control::default().with_seed(seed));
        assert_eq!(plan.status, Status::Optimal);
        assert!((plan.throughput_mbps - 20.0).abs() < 1e-9);
        assert_eq!(plan.fso_links.len(), 0);
        assert_eq!(plan.routes[0].paths[0].hops.len(), 1);
    }
}
