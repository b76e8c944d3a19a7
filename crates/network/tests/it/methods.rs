use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use meshbeam_network::testing::{brute_force, tiny_scenario};
use meshbeam_network::{Control, Demand, Instance, NoPlan, Routing, connect, place_gradually};

use crate::{instance, listed, plan_of};

fn exactly(stage: &Instance, _: Option<&Routing>, _: &Control) -> Result<Routing, NoPlan> {
    Ok(brute_force(stage).unwrap())
}

#[test]
fn connect_finds_a_plan_exactly_when_there_is_one() {
    let (mut lit, mut refused) = (0, 0);
    for seed in 0..400 {
        let mut scenario = tiny_scenario(seed);
        // With few radios, the choice of optical links decides whether there is a plan.
        let links = scenario.links.iter_mut().flatten().enumerate();
        links.filter(|(index, _)| index % 3 != 0).for_each(|(_, link)| link.rf_mbps = Some(0.0));
        let instance = instance(&scenario);
        match (connect(&instance, &Control::default()), brute_force(&instance)) {
            (Ok(routing), Some(_)) => lit += plan_of(&instance, routing).fso_links.len().min(1),
            (Err(NoPlan::BudgetTooSmall { proved: true, .. }), None) => refused += 1,
            (Err(NoPlan::NothingServed { .. }), None) => assert_eq!(instance.commodities(), []),
            disagreement => panic!("seed {seed}: {disagreement:?}"),
        }
    }
    assert!(lit > 30 && refused > 30, "{lit} lit and {refused} refused");
}

#[test]
fn a_corridor_holds_every_arc_of_the_best_plan() {
    for instance in (0..100).map(|seed| instance(&tiny_scenario(seed))) {
        let routes = brute_force(&instance).unwrap_or_default().routes;
        for (commodity, paths) in instance.commodities().iter().zip(routes) {
            let (topology, corridor) = (instance.topology(), instance.corridor(commodity));
            // Brute force may pass through a second gateway, where the path could have begun.
            let is_source = |site| topology.sites_of(&commodity.from).contains(&site);
            let hops = paths[0].hops.iter().rev();
            let mut needed = hops.take_while(|hop| !is_source(topology.arcs()[hop.arc].to));
            assert!(needed.all(|hop| corridor.contains(&hop.arc)));
        }
    }
}

#[test]
fn gradual_placement_upgrades_the_bottleneck_and_breaks_ties_by_link_order() {
    let mut scenario =
        listed(&[("g", "a", 30.0), ("a", "b", 10.0), ("b", "c", 20.0), ("c", "d", 20.0)]);
    scenario.demands = Some(vec![Demand::new("g", "d", 1.0)]);
    scenario.rf.channels = 2;
    let order = |scenario: &_| {
        place_gradually(&instance(scenario), &Control::default(), exactly).unwrap().links
    };
    scenario.fso.budget = 3;
    assert_eq!(order(&scenario), [1, 2, 3]);
    scenario.fso.budget = 9;
    assert_eq!(order(&scenario), [1, 2, 3, 0], "it stops when no link is left");
    scenario.links.as_mut().unwrap()[1].fso = false;
    assert_eq!(order(&scenario), [2, 3, 0], "it goes on to the next-fullest row");
}

#[test]
fn gradual_placement_is_valid_and_never_beats_the_optimum() {
    for instance in (0..80).map(|seed| instance(&tiny_scenario(seed))) {
        let gradual = place_gradually(&instance, &Control::default(), exactly).ok();
        let best = brute_force(&instance);
        assert_eq!(gradual.is_some(), best.is_some());
        if let Some((gradual, best)) = gradual.zip(best) {
            let mbps = plan_of(&instance, gradual.routing).throughput_mbps;
            assert!(mbps <= best.throughput_mbps(&instance) * (1.0 + 1e-9));
        }
    }
}

#[test]
fn stopping_rules_compose() {
    let hour = Duration::from_secs(3600);
    let unlimited = Control::default().ending_early(hour).with_time_share(0.5);
    assert_eq!((unlimited.should_stop(), unlimited.time_left()), (false, None));
    let limited = unlimited.clone().with_time_limit(hour).with_time_limit(9 * hour);
    assert!(!limited.should_stop() && limited.time_left() <= Some(hour));
    assert!(limited.ending_early(2 * hour).should_stop());
    assert!(unlimited.with_interrupt(Arc::new(AtomicBool::new(true))).should_stop());
}

#[test]
fn kept_links_leave_the_rest_of_the_budget() {
    let mut scenario = meshbeam_network::generate::grid(2, 1000.0);
    scenario.fso.budget = 3;
    let free = Instance::new(&scenario).unwrap();
    let (kept, fixed) = (free.keeping_fso_links(&[0]).unwrap(), free.with_fso_links(&[0]).unwrap());
    assert_eq!((kept.budget(), kept.is_built(0), kept.placement_is_fixed()), (2, true, false));
    assert_eq!((fixed.budget(), fixed.is_built(0), fixed.placement_is_fixed()), (0, true, true));
}
