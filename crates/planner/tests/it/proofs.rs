//! No method calls a plan optimal where brute force finds a better one.

use meshbeam_network::plan::Status;
use meshbeam_network::settings::Objective;
use meshbeam_network::testing::{
    brute_force_levels, brute_force_outcome, tiny_scenario_with_fallback,
};
use meshbeam_network::{Condition, Control, Instance, compare_levels};
use meshbeam_planner::{Method, Options, Placement, plan};

/// Each method, with whether its solver is left alone, and its placement.
const WAYS: [(Method, bool, Option<Placement>); 6] = [
    (Method::Search, false, None),
    (Method::Search, false, Some(Placement::Gradual)),
    (Method::Exact, false, None),
    (Method::Exact, true, None),
    (Method::Exact, true, Some(Placement::Gradual)),
    (Method::Iilsa, false, None),
];

/// Under max-min with conditions. Most have a single demand, whose level a `keep` can hide.
fn network(seed: u64) -> Instance {
    let mut scenario = tiny_scenario_with_fallback(seed);
    scenario.routing.objective = Objective::MaxMin;
    let demands = if seed.is_multiple_of(4) { 2 } else { 1 };
    scenario.demands.as_mut().unwrap().truncate(demands);
    if seed % 2 == 1 {
        scenario.conditions = vec![Condition::without_optics(1.0)];
        scenario.fso.budget = 2;
    }
    Instance::new(&scenario).unwrap()
}

#[test]
fn under_max_min_with_conditions_every_proof_is_true() {
    let (mut proved, mut beaten_at_the_bound) = (0, 0);
    for (seed, instance) in (0..40).map(|seed| (seed, network(seed))) {
        let Some(best) = brute_force_outcome(&instance) else { continue };
        let (best_mbps, best_levels) =
            (best.throughput_mbps(&instance), brute_force_levels(&instance).unwrap());
        for way in WAYS {
            let mut options = Options::default();
            (options.method, options.solver_alone, options.placement) = way;
            (options.effort, options.iilsa.iterations) = (Some(0.0), 1);
            // Gradual placement may find no plan, which claims nothing.
            let Ok(found) = plan(&instance, &options, &Control::default().with_threads(1)) else {
                continue;
            };
            let bound_mbps = found.bound_mbps.unwrap_or(f64::INFINITY);
            assert!(bound_mbps >= best_mbps * (1.0 - 1e-5), "seed {seed}, {way:?}");
            let levels = found.outcome_on(&instance).routing.fair_levels(&instance);
            let is_beaten = compare_levels(&levels, &best_levels).is_lt();
            if found.status == Status::Optimal {
                assert!(!is_beaten, "seed {seed}, {way:?}: {levels:?} for {best_levels:?}");
                proved += 1;
            }
            let meets_bound = found.throughput_mbps >= bound_mbps * (1.0 - 1e-4);
            beaten_at_the_bound += usize::from(is_beaten && meets_bound && levels.len() == 1);
        }
    }
    assert!(
        proved > 20 && beaten_at_the_bound > 20,
        "{proved} proved, {beaten_at_the_bound} beaten"
    );
}
