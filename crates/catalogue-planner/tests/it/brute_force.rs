//! Tiny networks, on which every design can be tried. `SEEDS=2000` tries more of them.

use meshbeam_catalogue::testing::{for_each_valid_design, tiny};
use meshbeam_catalogue::{Instance, TOLERANCE};
use meshbeam_catalogue_planner::{PlanError, programme};
use meshbeam_network::compare_levels;
use meshbeam_network::plan::Status;
use meshbeam_network::settings::Objective;
use meshbeam_solver::{Settings, Solver};

use crate::{options, planned};

/// Brute force takes long to show that nothing dearer than this will do.
const MOST_COST: f64 = 1300.0;

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("SEEDS").map_or(usual, |count| count.parse().unwrap())
}

fn cheapest(instance: &Instance, most_cost: f64) -> Option<f64> {
    let mut least: Option<f64> = None;
    for_each_valid_design(instance, most_cost, |verdict| {
        if verdict.scale >= 1.0 - TOLERANCE {
            least = Some(verdict.cost.min(least.unwrap_or(f64::MAX)));
        }
    });
    least
}

#[test]
fn the_search_finds_the_cheapest_and_no_bound_is_above_it() {
    let (mut compared, mut tight_quick_bounds, mut tight_programmes) = (0, 0, 0);
    for seed in seeds(60) {
        let (scenario, instance) = (tiny(seed), Instance::new(&tiny(seed)).unwrap());
        let plan = match planned(&scenario, &options(0.1)) {
            Err(PlanError::NothingServed(_)) => continue,
            other => other.unwrap(),
        };
        let within_reach = (0..instance.traffic().len())
            .filter(|&id| instance.situations()[0].can_reach(id))
            .count();
        let cost = (plan.scale >= 1.0 - TOLERANCE && plan.routes.len() == within_reach)
            .then_some(plan.cost);
        let least = cheapest(&instance, cost.unwrap_or(MOST_COST).min(MOST_COST));
        assert_eq!(cost.filter(|&cost| cost <= MOST_COST), least, "seed {seed}");
        let Some(least) = least else { continue };
        let quick = plan.cost_bound.unwrap();
        let solved = Solver::best()
            .solve(programme(&instance).unwrap(), &Settings::default())
            .unwrap()
            .bound()
            .unwrap();
        assert!(
            quick <= least && solved <= least + 1e-3,
            "seed {seed}: {quick} and {solved} against {least}"
        );
        assert_eq!(plan.status == Status::Optimal, quick == least, "seed {seed}");
        compared += 1;
        tight_quick_bounds += usize::from(quick == least);
        tight_programmes += usize::from(solved > least - 1e-3);
    }
    // A bound that was 2% too high would fail on each of these.
    assert!(
        compared >= 30 && tight_quick_bounds >= 5 && tight_programmes >= 20,
        "{compared} {tight_quick_bounds} {tight_programmes}"
    );
}

#[test]
fn a_budget_buys_the_highest_scale_or_the_best_levels() {
    let (mut compared, mut unfair) = (0, Vec::new());
    for seed in seeds(40) {
        let mut scenario = tiny(seed);
        let is_max_min = seed % 4 == 3;
        scenario.budget = Some(1000.0);
        scenario.routing.objective = if is_max_min { Objective::MaxMin } else { Objective::Scale };
        let (instance, mut all) = (Instance::new(&scenario).unwrap(), Vec::new());
        for_each_valid_design(&instance, 1000.0, |verdict| {
            all.push((verdict.scale, verdict.cost, verdict.fair_levels()))
        });
        let Some(highest) = all.iter().map(|one| one.0).reduce(f64::max) else { continue };
        let mut options = options(if is_max_min { 1.0 } else { 0.3 });
        options.solver = (seed % 4 == 0).then(Solver::best);
        let plan = planned(&scenario, &options).unwrap();
        assert!(
            plan.scale >= highest * (1.0 - 2e-4),
            "seed {seed}: {} against {highest}",
            plan.scale
        );
        assert!(
            plan.bound_mbps.unwrap()
                >= highest / plan.scale * plan.throughput_mbps * (1.0 - TOLERANCE),
            "seed {seed}"
        );
        if is_max_min {
            let design = plan.design.resolve(&instance).unwrap();
            let levels = meshbeam_catalogue::check(&instance, &design).unwrap().fair_levels();
            unfair.extend(
                all.iter().any(|one| compare_levels(&one.2, &levels).is_gt()).then_some(seed),
            );
        } else {
            let as_fast = all.iter().filter(|one| one.0 >= plan.scale * (1.0 - 1e-9));
            assert!(as_fast.clone().all(|one| one.1 >= plan.cost), "seed {seed}");
        }
        compared += 1;
    }
    assert!(compared >= 15, "{compared}");
    // The lowest level is always the best, but the search now and then misses a higher one.
    assert!(unfair.len() * 15 <= compared, "{unfair:?}");
}
