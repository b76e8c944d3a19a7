use meshbeam_network::plan::Status;
use meshbeam_network::settings::{Airtime, Objective};
use meshbeam_network::testing::{
    brute_force_levels, brute_force_outcome, tiny_beams_scenario, tiny_scenario,
    tiny_scenario_with_fallback,
};
use meshbeam_network::{Control, Demand, Instance, Link, Scenario, Site, generate};
use meshbeam_search::{Settings, bound_mbps, search};

use crate::{checked, effort};

/// Returns how many seeds had a plan, and how many of those the quick bound proved.
fn against_brute_force(seeds: u64, scenario: impl Fn(u64) -> Scenario) -> (usize, usize) {
    let (mut planned, mut proved) = (0, 0);
    for seed in 0..seeds {
        let instance = Instance::new(&scenario(seed)).unwrap();
        let Some(best) = brute_force_outcome(&instance) else {
            assert!(search(&instance, &effort(0.1), &Control::default()).is_err(), "seed {seed}");
            continue;
        };
        let best_mbps = best.throughput_mbps(&instance);
        let plan = checked(&instance, &effort(0.2), &Control::default());
        let found_mbps = plan.throughput_mbps;
        assert!(
            (found_mbps / best_mbps - 1.0).abs() < 1e-7,
            "seed {seed}: {found_mbps}, not {best_mbps}"
        );
        assert!(bound_mbps(&instance) >= best_mbps * (1.0 - 1e-9), "seed {seed}");
        planned += 1;
        proved += usize::from(plan.status == Status::Optimal);
    }
    (planned, proved)
}

#[test]
fn equals_brute_force_on_tiny_networks() {
    let (planned, proved) = against_brute_force(300, tiny_scenario);
    assert!(planned > 200 && proved > 50, "{planned} planned, {proved} proved");
}

#[test]
fn equals_brute_force_with_conditions_wires_and_fixed_channels() {
    let (planned, proved) = against_brute_force(300, tiny_scenario_with_fallback);
    assert!(planned > 150 && proved > 30, "{planned} planned, {proved} proved");
}

#[test]
fn equals_brute_force_under_beams_and_rain() {
    let (planned, proved) = against_brute_force(150, tiny_beams_scenario);
    assert!(planned > 75 && proved > 15, "{planned} planned, {proved} proved");
}

#[test]
fn max_min_equals_brute_force() {
    let (mut uneven, mut proved) = (0, 0);
    // Levels that differ by a billionth, a nearly dead radio link, and two demands that trade levels.
    let rare = [(1, 267), (2, 419), (0, 1146)];
    let cases = (0..300).map(|seed| (seed as usize / 100, seed)).chain(rare);
    for (kind, seed) in cases {
        let kinds = [tiny_scenario, tiny_scenario_with_fallback, tiny_beams_scenario];
        let mut scenario = kinds[kind](seed);
        scenario.routing.objective = Objective::MaxMin;
        let instance = Instance::new(&scenario).unwrap();
        let Some(best) = brute_force_levels(&instance) else { continue };
        let outcome = search(&instance, &effort(0.3), &Control::default()).unwrap();
        outcome.validate(&instance).unwrap();
        let mut levels = outcome.routing.fair_levels(&instance);
        levels.sort_by(f64::total_cmp);
        let are_equal =
            levels.iter().zip(&best).all(|(found, best)| (found / best - 1.0).abs() < 1e-6);
        assert!(are_equal, "seed {seed}: {levels:?}, not {best:?}");
        uneven += usize::from(best[best.len() - 1] > 1.01 * best[0]);
        proved += usize::from(outcome.levels_proved);
    }
    assert!(uneven > 80 && proved > 10, "{uneven} uneven, {proved} proved");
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
