//! The relaxations never cut off a plan, and are not idle either.

use meshbeam_network::{Demand, Link, Site, connect};

use super::*;

/// From a poor plan, so that targets on both sides of the optimum are tried.
fn relaxed_bound_mbps(instance: &Instance) -> f64 {
    // With this formulation, the bound is the relaxations' alone.
    let prover =
        Prover::new(instance, &settings(&Solver::named("microlp").unwrap(), Formulation::Paper));
    prover.offer(connect(instance, &Control::default()).unwrap()).unwrap();
    prover.tighten_bound(&Control::default()).unwrap();
    prover.outcome().unwrap().bound_mbps.unwrap()
}

#[test]
fn no_bound_is_below_brute_force_and_most_are_close() {
    let (mut tried, mut close) = (0, 0);
    for seed in 0..60 {
        let instance = tiny(seed, Mode::SinglePath);
        let Some(truth) = best_single_path_mbps(&instance) else { continue };
        let bound = relaxed_bound_mbps(&instance);
        assert!(bound >= truth * (1.0 - 1e-9), "seed {seed}: {bound} is below {truth}");
        tried += 1;
        close += usize::from(bound <= truth * 1.01);
    }
    assert!(tried > 40 && 4 * close >= 3 * tried, "{close} of {tried}");
}

#[test]
fn no_bound_is_below_the_split_optimum() {
    for seed in 100..116 {
        let instance = tinier(seed, Mode::Split);
        if let Ok(plan) = solve(&instance, &Settings::default()) {
            assert!(
                relaxed_bound_mbps(&instance) >= plan.throughput_mbps * (1.0 - 1e-9),
                "seed {seed}"
            );
        }
    }
}

/// Trees that hang off the mesh, whose demands the relaxations cut short and merge.
#[test]
fn no_bound_is_below_brute_force_with_hanging_trees() {
    for seed in 0..30 {
        let mut scenario = tiny_scenario(seed);
        let Some(links) = &mut scenario.links else { continue };
        links.extend([Link::new("s3", "hub"), Link::new("hub", "x"), Link::new("y", "hub")]);
        let site = |(id, x_m)| Site::planar(id, x_m, 1500.0);
        scenario.sites.extend([("hub", 2000.0), ("x", 2500.0), ("y", 1000.0)].map(site));
        let other = [("x", "y"), ("y", "*"), ("s2", "hub")][seed as usize / 2 % 3];
        scenario.demands = Some(
            [("*", "x"), ("*", "y"), other].map(|(from, to)| Demand::new(from, to, 1.0)).into(),
        );
        (scenario.rf.channels, scenario.routing.stretch) = (2, 1.5);
        let instance = Instance::new(&scenario).unwrap();
        let Some(truth) = best_single_path_mbps(&instance) else { continue };
        assert!(relaxed_bound_mbps(&instance) >= truth * (1.0 - 1e-9), "seed {seed}");
    }
}
