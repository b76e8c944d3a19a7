//! Fixed work and fixed seeds, so these fail when the search gets worse, and never by chance.

use meshbeam_network::settings::Objective;
use meshbeam_network::{Control, Instance, Scenario, generate};
use meshbeam_search::{Settings, search, search_with_statistics};

use crate::{checked, effort};

fn mean_mbps(scenario: &Scenario, amount: f64, seeds: u64) -> f64 {
    let instance = Instance::new(scenario).unwrap();
    let mbps = |seed| {
        checked(&instance, &effort(amount), &Control::default().with_seed(seed)).throughput_mbps
    };
    (0..seeds).map(mbps).sum::<f64>() / seeds as f64
}

fn city200() -> Scenario {
    let mut city = generate::city(200, 1);
    city.fso.budget = 5;
    city
}

#[test]
fn a_third_of_the_seeds_reach_the_best_known_plan_of_city200() {
    // Its plateaus are at 8,529 and at 9,950, the best known.
    let mbps = mean_mbps(&city200(), 0.2, 16);
    assert!(mbps > 9000.0, "{mbps}");
}

#[test]
fn a_dense_network_gets_its_optical_trunk() {
    // The best known is 1,031.
    let mbps = mean_mbps(&generate::rooftops(300, 1), 0.1, 3);
    assert!(mbps > 880.0, "{mbps}");
}

#[test]
fn max_min_fills_weak_links_and_holds_no_other_site_back() {
    let mut city = city200();
    let links = city.links.as_mut().unwrap();
    let ends: Vec<_> = links.iter().flat_map(|link| [link.a.clone(), link.b.clone()]).collect();
    let to_leaves =
        links.iter_mut().filter(|link| ends.iter().filter(|&end| *end == link.b).count() == 1);
    for (link, mbps) in to_leaves.step_by(15).zip([1.0, 2.0, 3.0]) {
        (link.rf_mbps, link.fso) = (Some(mbps), false);
    }
    city.routing.objective = Objective::MaxMin;
    let instance = Instance::new(&city).unwrap();
    let found = search(&instance, &effort(0.2), &Control::default()).unwrap();
    let mut levels = found.routing.fair_levels(&instance);
    levels.sort_by(f64::total_cmp);
    assert!(levels.iter().zip([1.0, 2.0, 3.0]).all(|(level, full)| (level - full).abs() < 1e-6));
    assert!(levels[3] > 33.0, "{}", levels[3]);
}

#[test]
fn a_good_placement_is_taken_up() {
    let instance = Instance::new(&city200()).unwrap();
    let reached = |settings: Settings| {
        let mbps = |seed| {
            checked(&instance, &settings, &Control::default().with_seed(seed)).throughput_mbps
        };
        (0..8).filter(|&seed| mbps(seed) > 9900.0).count()
    };
    // The links of the best known plan, after one that does not exist.
    let placements = vec![vec![usize::MAX, 0, 3, 10, 27, 170]];
    let (without, with) =
        (reached(effort(0.02)), reached(effort(0.02).with_placements(placements)));
    assert!(with >= without + 3, "{with} seeds with it, and {without} without");
}

#[test]
fn statistics_tell_a_search_cut_short_from_one_that_is_done() {
    let statistics = |scenario: &Scenario, amount| {
        let instance = Instance::new(scenario).unwrap();
        search_with_statistics(&instance, &effort(amount), &Control::default()).unwrap().1
    };
    let short = statistics(&generate::rooftops(300, 1), 0.004);
    assert!(short.was_still_gaining && (short.effort / 0.004 - 1.0).abs() < 0.3, "{short:?}");
    let done = statistics(&generate::grid(4, 2000.0), 0.2);
    assert!(!done.was_still_gaining && done.moves > short.moves, "{done:?}");
}
