//! What a planner is promised, on networks too large for brute force.

use meshbeam_catalogue::{Built, Instance, generate};
use meshbeam_catalogue_planner::{PlanError, plan};
use meshbeam_network::plan::Status;
use meshbeam_network::settings::Objective;
use meshbeam_network::{Condition, Control, Demand, Link, Owned, Scenario, Site};
use meshbeam_solver::Solver;

use crate::{meets_all, options, planned};

#[test]
fn every_kind_of_network_gets_a_plan_that_meets_its_demands() {
    let mut between_sites = generate::rooftops(30, 5.0, 3);
    let pairs =
        (1..15).map(|site| Demand::new(format!("s{site}"), format!("s{}", 30 - site), 40.0));
    between_sites.demands.as_mut().unwrap().extend(pairs);
    let mut with_no_gateway = between_sites.clone();
    with_no_gateway.sites[0].gateway = false;
    with_no_gateway
        .demands
        .as_mut()
        .unwrap()
        .retain(|demand| demand.from != "*" && demand.to != "*");
    let mut with_failures = generate::rooftops(30, 5.0, 4);
    with_failures.routing.max_hops = Some(4);
    for site in ["s1", "s2"] {
        let mut condition = Condition::new(site);
        (condition.sites_down, condition.keep) = (vec![site.into()], 0.5);
        with_failures.conditions.push(condition);
    }
    let scenarios = [
        generate::in_storm(generate::countryside(30, 20.0, 5)),
        generate::in_fog(generate::cell_sites(16, 5)),
        generate::rooftops(150, 2.0, 5),
        generate::capacitated_tree(20, 4, 5),
        generate::steiner_tree(60, 15, 5),
        generate::facility_location(6, 25, 1.5, 5),
        between_sites,
        with_no_gateway,
        with_failures,
    ];
    for (index, scenario) in scenarios.iter().enumerate() {
        let plan = planned(scenario, &options(0.1)).unwrap();
        assert!(
            meets_all(&plan) && plan.cost_bound.unwrap() <= plan.cost,
            "scenario {index}: {:?}",
            plan.design.short
        );
    }
}

#[test]
fn the_same_seed_and_effort_give_the_same_plan_on_any_threads() {
    let instance = Instance::new(&generate::countryside(20, 8.0, 2)).unwrap();
    let [one, two] = [1, 2].map(|threads| {
        plan(&instance, &options(0.05), &Control::default().with_threads(threads)).unwrap()
    });
    assert_eq!(one, two);
}

#[test]
fn a_deadline_that_has_passed_still_gives_a_valid_plan() {
    let instance = Instance::new(&generate::rooftops(60, 2.0, 2)).unwrap();
    let control = Control::default().with_time_limit(std::time::Duration::ZERO);
    assert_eq!(
        plan(&instance, &Default::default(), &control).unwrap().routes.len(),
        instance.traffic().len()
    );
}

/// A gateway whose one wire of 100 Mbit/s feeds a hub, with cable routes from there to three sites.
fn behind_a_wire(rates_mbps: [f64; 3]) -> Scenario {
    let mut scenario = generate::capacitated_tree(4, 1000, 0);
    scenario.cable_routes.retain(|route| route.a == "s1");
    let mut wire = Link::new("s0", "s1");
    wire.wired_mbps = Some(100.0);
    scenario.links = Some(vec![wire]);
    scenario.demands = Some(
        (2..)
            .zip(rates_mbps)
            .map(|(site, mbps)| Demand::new("*", format!("s{site}"), mbps))
            .collect(),
    );
    scenario
}

#[test]
fn where_not_all_can_be_met_as_many_as_possible_are_and_the_rest_are_named() {
    for (rates_mbps, cause) in
        [([40.0, 80.0, 50.0], "is full"), ([40.0, 500.0, 50.0], "no path carries more than 100")]
    {
        let plan = planned(&behind_a_wire(rates_mbps), &options(0.2)).unwrap();
        let [short] = &plan.design.short[..] else { panic!("{:?}", plan.design.short) };
        assert_eq!((short.to.as_str(), short.gets_mbps.unwrap().round()), ("s3", 10.0));
        assert!(
            short.reason.contains(cause) && plan.design.unserved.is_empty(),
            "{}",
            short.reason
        );
        assert_eq!((plan.status, plan.cost_bound), (Status::Feasible, None));
    }
}

#[test]
fn a_demand_out_of_reach_is_unserved_with_its_reason() {
    let mut scenario = behind_a_wire([1.0; 3]);
    scenario.sites.push(Site::planar("island", 0.0, 0.0));
    let demands = scenario.demands.as_mut().unwrap();
    demands[0].peak_mbps = Some(200.0);
    demands.push(Demand::new("*", "island", 1.0));
    let plan = planned(&scenario, &options(0.05)).unwrap();
    let reasons: Vec<_> = plan.design.unserved.iter().map(|one| one.reason.as_str()).collect();
    assert_eq!(
        reasons,
        ["its peak is 200 Mbit/s, and no path carries more than 100", "site island has no links"]
    );
}

#[test]
fn a_budget_that_is_too_small_names_one_that_will_do() {
    let mut scenario = generate::countryside(12, 8.0, 3);
    scenario.budget = Some(500.0);
    let Err(PlanError::BudgetTooSmall { least, .. }) = planned(&scenario, &options(0.2)) else {
        panic!()
    };
    scenario.budget = Some(least);
    assert!(planned(&scenario, &options(0.2)).unwrap().cost <= least);
}

#[test]
fn under_max_min_one_weak_site_does_not_end_the_spending() {
    let mut scenario = generate::countryside(12, 8.0, 3);
    scenario.sites.push(Site::planar("weak", 0.0, 0.0));
    let mut wire = Link::new("s0", "weak");
    wire.wired_mbps = Some(1.0);
    scenario.links.as_mut().unwrap().push(wire);
    scenario.demands.as_mut().unwrap().push(Demand::new("*", "weak", 10.0));
    scenario.budget = Some(20_000.0);
    let second_lowest = |objective| {
        let mut scenario = scenario.clone();
        scenario.routing.objective = objective;
        let plan = planned(&scenario, &options(0.5)).unwrap();
        assert!((plan.scale - 0.1).abs() < 1e-6);
        let levels =
            plan.fair_rates.iter().zip(scenario.demands.unwrap()).filter(|one| one.1.to != "weak");
        levels.map(|(rate, demand)| rate.mbps / demand.mbps).fold(f64::MAX, f64::min)
    };
    assert!(second_lowest(Objective::MaxMin) > 3.0 * second_lowest(Objective::Scale));
}

#[test]
fn a_start_that_cannot_be_beaten_comes_back_unchanged_and_a_kept_plan_is_free() {
    let scenario = generate::countryside(14, 8.0, 4);
    let (instance, first) =
        (Instance::new(&scenario).unwrap(), planned(&scenario, &options(0.5)).unwrap());
    let mut again = options(0.1);
    again.start = Some(first.design.resolve(&instance).unwrap());
    let second = plan(&instance, &again, &Control::default().with_seed(9)).unwrap();
    assert_eq!(second.design.changes_since(&first.design), Default::default());
    let mut kept = first.design.kept_in(&scenario);
    assert_eq!(planned(&kept, &options(0.1)).unwrap().cost, 0.0);
    kept.demands.as_mut().unwrap().iter_mut().for_each(|demand| demand.mbps *= 2.0);
    let upgraded = planned(&kept, &options(0.2)).unwrap();
    let changes = upgraded.design.changes_since(&first.design);
    assert!(meets_all(&upgraded) && !changes.added.is_empty() && changes.removed.is_empty());
}

#[test]
fn metrics_are_round_and_leave_no_tie_after_any_one_failure() {
    let mut scenario = generate::rooftops(25, 2.0, 6);
    let usable = scenario.links.iter().flatten().filter(|link| link.fso).step_by(2);
    scenario.owned = usable.map(|link| Owned::new("optical", &link.a, &link.b)).collect();
    let (instance, plan) =
        (Instance::new(&scenario).unwrap(), planned(&scenario, &options(0.05)).unwrap());
    let in_use = plan.design.connections.iter().filter(|one| one.fill > 0.0);
    assert!(
        in_use.clone().count() == 24
            && in_use.into_iter().all(|one| (10.0..15.0).contains(&one.metric))
    );
    let design = plan.design.resolve(&instance).unwrap();
    let built = Built::new(&instance, &design);
    for failed in 0..design.connections.len() {
        let mut capacities_mbps = built.capacities_mbps(&scenario.weather);
        capacities_mbps[failed] = [0.0; 2];
        assert!(
            built.carry(capacities_mbps).routes.iter().flatten().all(|route| !route.is_tied),
            "{failed}"
        );
    }
}

#[test]
fn the_exact_method_finds_and_proves_what_an_idle_search_misses() {
    let mut rescued = 0;
    for seed in 0..6 {
        let scenario = generate::capacitated_tree(7, 3, seed);
        let (mut exact, searched) = (options(0.0), planned(&scenario, &options(0.1)).unwrap());
        rescued += usize::from(planned(&scenario, &exact).unwrap().cost > searched.cost);
        exact.solver = Some(Solver::best());
        let proved = planned(&scenario, &exact).unwrap();
        assert_eq!(
            (proved.status, proved.cost, proved.cost_bound),
            (Status::Optimal, searched.cost, Some(searched.cost))
        );
    }
    assert!(rescued > 0);
}
