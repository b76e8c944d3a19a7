//! The sentences that the page and the terminal share.

use meshbeam_network::plan::Origin;
use meshbeam_network::settings::Objective;
use meshbeam_network::{Atmosphere, Instance, Link, Outcome, Plan, Scenario, Site};
use meshbeam_report::findings::{self, Fairness, Sentence};
use meshbeam_report::{plan_page, weather_name};

use crate::{any_plan, fallback_network, optical, plan_of, radio, relay_network, routed};

fn text(sentences: impl IntoIterator<Item = Sentence>) -> String {
    sentences.into_iter().map(|sentence| sentence.to_string()).collect::<Vec<_>>().join("\n")
}

/// A gateway with a leaf for each of these radio capacities, each on a channel of its own.
fn star(capacities_mbps: &[f64], objective: Objective) -> (Instance, Plan) {
    let mut sites = vec![Site::planar("hub", 0.0, 0.0).as_gateway()];
    let mut links = Vec::new();
    for (index, &mbps) in capacities_mbps.iter().enumerate() {
        sites.push(Site::planar(format!("leaf{index}"), 100.0, 100.0 * index as f64));
        links.push(Link::new("hub", format!("leaf{index}")));
        links[index].rf_mbps = Some(mbps);
    }
    let mut scenario = Scenario::new(sites);
    scenario.links = Some(links);
    (scenario.rf.channels, scenario.rf.radios) = (20, 20);
    scenario.routing.objective = objective;
    let instance = Instance::new(&scenario).unwrap();
    let paths: Vec<_> =
        (0..capacities_mbps.len()).map(|leaf| vec![(0, leaf + 1, radio(leaf + 1))]).collect();
    let plan = plan_of(&instance, &Outcome::new(routed(&instance, &paths), None));
    (instance, plan)
}

fn pair(distance_m: f64) -> (Instance, Plan) {
    let mut scenario = Scenario::new(vec![
        Site::planar("a", 0.0, 0.0).as_gateway(),
        Site::planar("b", distance_m, 0.0),
    ]);
    scenario.links = Some(vec![Link::new("a", "b")]);
    scenario.fso.budget = 1;
    let instance = Instance::new(&scenario).unwrap();
    let plan =
        plan_of(&instance, &Outcome::new(routed(&instance, &[vec![(0, 1, optical())]]), None));
    (instance, plan)
}

#[test]
fn a_bound_says_which_plans_it_holds_for() {
    let (free, plan) = relay_network();
    let placed = free.with_named_fso_links(&plan.fso_links).unwrap();
    let kept = free.keeping(&plan).unwrap();
    for (instance, scope) in [
        (free, "plan"),
        (placed, "plan on these optical links"),
        (kept, "plan on these optical links and channels"),
    ] {
        for (bound_mbps, sentence, figure) in [
            (
                plan.throughput_mbps,
                format!("no {scope} carries more."),
                format!("no {scope} carries more<"),
            ),
            (
                1000.0,
                format!("the bound on any {scope} is 1,000"),
                format!("bound on any {scope}<"),
            ),
        ] {
            let plan = plan_of(
                &instance,
                &Outcome::new(plan.outcome_on(&instance).routing, Some(bound_mbps)),
            );
            assert!(text([findings::proof(&instance, &plan)]).contains(&sentence), "{sentence}");
            assert!(plan_page(&instance, &plan).to_html().contains(&figure), "{figure}");
        }
    }
}

#[test]
fn a_hurried_run_does_not_claim_that_optics_are_useless_and_exact_is_advised_only_if_it_may_help() {
    let (instance, _) = pair(1000.0);
    let outcome = Outcome::new(routed(&instance, &[vec![(0, 1, radio(1))]]), Some(1000.0));
    for flag in [false, true] {
        let mut origin = Origin::new("test", 0);
        (origin.cut_short, origin.exact_may_help) = (flag, flag);
        let plan = Plan::new(&instance, &outcome, origin).unwrap();
        assert_eq!(
            text(findings::no_optical_links(&instance, &plan)).contains("found to help"),
            !flag
        );
        assert_eq!(text([findings::proof(&instance, &plan)]).contains("--method exact"), flag);
    }
}

#[test]
fn a_channel_that_is_saturated_in_two_places_is_named_once() {
    let sites = [0.0, 90_000.0].into_iter().flat_map(|x_m| {
        [
            Site::planar(format!("hub{x_m}"), x_m, 0.0).as_gateway(),
            Site::planar(format!("leaf{x_m}"), x_m, 500.0),
        ]
    });
    let instance = Instance::new(&Scenario::new(sites.collect())).unwrap();
    let routing = routed(&instance, &[vec![(0, 1, radio(4))], vec![(2, 3, radio(4))]]);
    let said =
        text(findings::bottlenecks(&instance, &plan_of(&instance, &Outcome::new(routing, None))));
    assert_eq!(said, "Channel 4 is saturated around sites hub0 and leaf0, and in 1 other place.");
}

#[test]
fn max_min_leads_with_the_worst_the_tenth_percentile_and_the_median() {
    let capacities_mbps: Vec<_> = (1..=20).rev().map(|step| f64::from(step * step)).collect();
    let (instance, plan) = star(&capacities_mbps, Objective::MaxMin);
    assert_eq!(
        text(Fairness::of(&instance, &plan).map(|fairness| fairness.sentence())),
        "The worst site gets 1 Mbit/s, the tenth percentile 4 Mbit/s and the median 100 Mbit/s."
    );
    assert!(!text(findings::advice(&instance, &plan)).contains("holds the others back"));
    let html = plan_page(&instance, &plan).to_html();
    assert!(html.contains("<h1>Each served site gets at least 1 Mbit/s in clear air"));
    assert!(html.contains("Load, up to 400 Mbit/s"), "the map shows the fair rates");

    let (instance, plan) = star(&capacities_mbps, Objective::Scale);
    assert_eq!(Fairness::of(&instance, &plan), None);
    assert!(text(findings::advice(&instance, &plan)).contains(r#"routing.objective = "max-min""#));
}

#[test]
fn optical_links_that_are_very_short_or_often_down_draw_a_warning() {
    let warnings = |distance_m| {
        let (instance, plan) = pair(distance_m);
        text(findings::optical_warnings(&instance, &plan))
    };
    assert!(warnings(0.0).contains("a – b is 0 m long") && warnings(0.0).contains("wired_mbps"));
    assert_eq!(warnings(1000.0), "");
    assert!(warnings(15_500.0).contains("up only 16% of the time in clear air"));
    assert!(warnings(15_500.0).contains("fso.min_availability"));
}

#[test]
fn every_plan_with_optics_says_what_happens_with_the_optics_down() {
    let (instance, plan) = relay_network();
    let said = text(findings::unplanned_optics_down(&instance, &plan));
    assert!(
        said.contains("3 of 3 demands are cut off") && said.contains("optics_down = true"),
        "{said}"
    );

    let (instance, plan) = star(&[10.0], Objective::Scale);
    assert_eq!(findings::unplanned_optics_down(&instance, &plan), None);

    // The outage carries more than the fallback does, and still comes first with its loss.
    let (instance, plan) = fallback_network();
    assert_eq!(findings::unplanned_optics_down(&instance, &plan), None);
    assert_eq!(
        text(findings::conditions(&instance, &plan)),
        "Under “mill lost”, 1 demand is cut off: any gateway → mill. The rest carry 800 Mbit/s.\n\
         With the optics down, the throughput is 60 Mbit/s, or 25% of the plan's."
    );
}

#[test]
fn the_weather_is_named_as_the_instance_has_it() {
    let mut scenario = pair(1000.0).0.scenario().clone();
    scenario.weather.visibility_km = Some(0.15);
    let (instance, _) = any_plan(&scenario);
    assert_eq!(weather_name(&instance), "a visibility of 0.15 km");
    let in_air = |air| weather_name(&instance.with_atmosphere(air));
    assert_eq!(in_air(Atmosphere::FOG), "fog");
    assert_eq!(in_air(Atmosphere::observed(f64::INFINITY, 40.0, 1550.0)), "rain of 40 mm/h");
    assert_eq!(in_air(Atmosphere::new(9.0, 1e-14)), "air that dims light by 9 dB/km");
}
