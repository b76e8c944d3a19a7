//! The default method: the search, with the Lagrangian relaxation around it.

use std::time::Duration;

use meshbeam_network::plan::Status;
use meshbeam_network::testing::{brute_force_outcome, tiny_scenario_with_fallback};
use meshbeam_network::{Control, Instance, generate};
use meshbeam_planner::{Options, plan};

use super::{notes, papers_grid};

fn with_effort(effort: f64) -> Options {
    let mut options = Options::default();
    options.effort = Some(effort);
    options
}

#[test]
fn the_relaxation_proves_the_papers_grid_unless_it_is_skipped() {
    let instance = Instance::new(&papers_grid()).unwrap();
    let found = plan(&instance, &Options::default(), &Control::default()).unwrap();
    assert_eq!((found.status, notes(&found).as_str()), (Status::Optimal, ""));
    assert!(!found.details.unwrap().origin.exact_may_help);

    let mut options = with_effort(0.2);
    options.skip_relaxation = true;
    let found = plan(&instance, &options, &Control::default()).unwrap();
    assert!(found.bound_mbps.unwrap() > 2.0 * found.throughput_mbps);
    assert!(found.details.unwrap().origin.exact_may_help);
}

#[test]
fn the_plan_and_its_bound_are_the_same_on_any_number_of_threads() {
    let mut scenario = generate::random(30, 9000.0, 1);
    scenario.fso.budget = 3;
    let instance = Instance::new(&scenario).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        plan(&instance, &with_effort(0.1), &Control::default().with_threads(threads)).unwrap()
    });
    assert_eq!(one, three);
    assert!(one.bound_mbps.unwrap() < 0.99 * meshbeam_search::bound_mbps(&instance));
}

#[test]
fn a_search_with_no_time_says_so_and_how_long_to_give_it() {
    let instance = Instance::new(&generate::city(200, 1)).unwrap();
    let control = Control::default().with_time_limit(Duration::ZERO);
    let found = plan(&instance, &Options::default(), &control).unwrap();
    let notes = notes(&found);
    assert!(notes.contains("almost no time") && notes.contains(" s or more"), "{notes}");
    assert!(found.details.unwrap().origin.cut_short);
}

#[test]
fn a_start_with_conditions_is_kept_and_one_with_gaps_is_completed() {
    for seed in 0..30 {
        let instance = Instance::new(&tiny_scenario_with_fallback(seed)).unwrap();
        let Some(mut best) = brute_force_outcome(&instance) else { continue };
        let (mut options, truth) = (with_effort(0.0), best.throughput_mbps(&instance));
        options.set_start(best.clone());
        let found = plan(&instance, &options, &Control::default()).unwrap();
        assert!(found.throughput_mbps >= truth * (1.0 - 1e-9), "seed {seed}");

        best.routing.routes[0].clear();
        best.conditions.pop();
        options.set_start(best);
        assert!(plan(&instance, &options, &Control::default()).unwrap().throughput_mbps > 0.0);
    }
}

#[test]
fn under_a_time_limit_a_proof_on_one_thread_ends_the_search_on_the_other() {
    let instance = Instance::new(&papers_grid()).unwrap();
    let control = Control::default().with_threads(2).with_time_limit(Duration::from_secs(3600));
    let found = plan(&instance, &Options::default(), &control).unwrap();
    assert_eq!(found.status, Status::Optimal);
}
