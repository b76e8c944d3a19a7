//! Powers, capacities, conflicts and shares, against figures worked out by hand.

use meshbeam_catalogue::plan::NamedDesign;
use meshbeam_catalogue::{Instance, check};
use meshbeam_network::settings::Weather;
use meshbeam_network::sight::{LineOfSight, Sightline, Visibility};
use meshbeam_network::{Problem, Scenario, Site};
use serde_json::{Value, json};

use crate::{instance, judge, plan, push, valley};

/// Free space over 1 km at 5 GHz.
const LOSS_DB: f64 = 106.427;

#[test]
fn the_band_limits_each_end_and_only_a_dish_turns_down() {
    let mut scenario = valley();
    scenario["bands"][0]["max_eirp_dbm"] = json!(40);
    scenario["products"][0]["target_signal_dbm"] = json!(-60);
    let instance = instance(&scenario);
    let [hub, client] = instance
        .signals(instance.offer_between(1, 2, Some(0)).unwrap(), &Weather::default())
        .unwrap();
    assert_eq!((hub.full_power_dbm, hub.power_dbm, client.full_power_dbm), (20.0, 20.0, 15.0));
    assert!((hub.received_dbm.unwrap() - (20.0 + 16.0 + 25.0 - LOSS_DB)).abs() < 1e-3);
    assert!((client.power_dbm - (-60.0 - 16.0 - 25.0 + LOSS_DB)).abs() < 1e-3);
}

#[test]
fn a_connection_is_down_if_either_way_is_up_too_seldom() {
    let capacity = |threshold_db: f64, least: f64| {
        let mut scenario = valley();
        scenario["bands"][0]["max_eirp_dbm"] = json!(40);
        scenario["products"][0]["rf"]["nakagami_m"] = json!(1);
        scenario["products"][0]["rf"]["snr_threshold_db"] = json!(threshold_db);
        scenario["products"][0]["min_availability"] = json!(least);
        let instance = instance(&scenario);
        instance.capacity_mbps(instance.offer_between(1, 2, Some(0)).unwrap(), &Weather::default())
    };
    // Under Rayleigh fading, a margin of 10 dB is up for exp(-0.1) of the time. The hub has 5 dB more.
    let threshold_db = 15.0 + 16.0 + 25.0 - LOSS_DB + 92.0 - 10.0;
    let [down, up] = capacity(threshold_db, 0.9);
    assert!((up - 90.484).abs() < 0.01 && (down - 96.887).abs() < 0.01, "{down} {up}");
    assert_eq!(capacity(threshold_db, 0.91), [0.0; 2]);
}

#[test]
fn antennas_on_one_site_reuse_a_channel_only_when_far_enough_apart() {
    let scale = |reuse_deg: Value| {
        let judged = judge(|scenario, plan| {
            scenario["bands"][0]["reuse_deg"] = reuse_deg;
            scenario["interference"] = json!({ "tolerance_db": 100 });
            plan["sectors"][0]["channel"] = json!(1);
        });
        judged.unwrap().1
    };
    assert_eq!([Value::Null, json!(161), json!(160)].map(scale), [1.25, 1.25, 2.5]);
}

/// Two links of 1 km in a row, 1 km apart, so the first one's transmitter aims at the second one's
/// receiver from 3 km. That lies 9.5 dB below the wanted signal.
fn scale_in_a_row(change: impl FnOnce(&mut Value)) -> f64 {
    let judged = judge(|scenario, plan| {
        let site = |id: &str, y_m: u32, gateway: bool| json!({ "id": id, "x_m": 0, "y_m": y_m, "gateway": gateway });
        scenario["sites"] = json!([
            site("a", 0, true),
            site("b", 1000, false),
            site("c", 2000, true),
            site("d", 3000, false)
        ]);
        scenario["links"] = json!([{ "a": "a", "b": "b" }, { "a": "c", "b": "d" }]);
        scenario["demands"] =
            json!([{ "from": "*", "to": "b", "mbps": 50 }, { "from": "*", "to": "d", "mbps": 50 }]);
        scenario["cable_routes"] = json!([]);
        scenario["products"][1]["rf"]["sidelobe_db"] = json!(60);
        let dish = |a, b| json!({ "product": "dish", "a": a, "b": b, "channel": 1, "metric": 1 });
        *plan = json!({ "connections": [dish("a", "b"), dish("c", "d")] });
        change(scenario);
    });
    judged.unwrap().1
}

#[test]
fn a_far_transmitter_conflicts_unless_it_is_blocked_or_the_victim_has_room() {
    let blocked = |scenario: &mut Value| scenario["interference"] = json!({ "blocked_db": 1 });
    assert_eq!(scale_in_a_row(|_| {}), 1.0);
    assert_eq!(
        scale_in_a_row(|scenario| scenario["products"][1]["rf"]["snr_threshold_db"] = json!(9)),
        2.0
    );
    assert_eq!(scale_in_a_row(blocked), 2.0);
    let in_sight = |scenario: &mut Value| {
        blocked(scenario);
        push(&mut scenario["links"], json!({ "a": "a", "b": "d", "rf_mbps": 0, "fso": false }));
    };
    assert_eq!(scale_in_a_row(in_sight), 1.0);
}

#[test]
fn a_shortfall_falls_on_few_and_spare_room_is_shared_by_weight() {
    let mut scenario = valley();
    scenario["demands"][1]["mbps"] = json!(190);
    let instance = instance(&scenario);
    let design = serde_json::from_value::<NamedDesign>(plan()).unwrap().resolve(&instance).unwrap();
    let verdict = check(&instance, &design).unwrap();
    let rounded = |values: Vec<f64>| {
        values.into_iter().map(|value| (value * 1e4).round() / 1e4).collect::<Vec<_>>()
    };
    assert_eq!(rounded(verdict.built.granted_mbps(&verdict.carried[0], 1.0)), [10.0, 90.0]);
    assert_eq!(rounded(verdict.fair_levels()), [0.5, 0.5]);
}

/// Every line grazes something, which costs 1 dB for each GHz and stops light.
struct Grazing;

impl LineOfSight for Grazing {
    fn sightline(&self, _: &Site, _: &Site, frequency_ghz: f64) -> Result<Sightline, Problem> {
        let mut line = Sightline::new(Visibility::Clear, Visibility::Blocked);
        line.diffraction_db = frequency_ghz;
        Ok(line)
    }
}

#[test]
fn diffraction_is_at_each_products_own_frequency() {
    let mut scenario = valley();
    scenario["products"][2]["rf"]["frequency_ghz"] = json!(10);
    let scenario: Scenario = serde_json::from_value(scenario).unwrap();
    let (open, grazed) = (
        Instance::new(&scenario).unwrap(),
        Instance::builder(&scenario).line_of_sight(Grazing).build().unwrap(),
    );
    for (product, loss_db) in [(1, 5.0), (2, 10.0)] {
        let [open_db, grazed_db] = [&open, &grazed].map(|it| {
            it.signals(it.offer_between(0, 1, Some(product)).unwrap(), &Weather::default()).unwrap()
                [0]
            .margin_db
        });
        assert!((open_db - grazed_db - loss_db).abs() < 1e-9);
    }
    assert_eq!(
        (open.offer_between(0, 1, Some(3)).is_some(), grazed.offer_between(0, 1, Some(3))),
        (true, None)
    );
}

#[test]
fn a_kept_plan_carries_no_more_than_it_did_but_an_owned_link_is_taken_to_be_clear() {
    let mut scenario: Scenario = serde_json::from_value(valley()).unwrap();
    let margin_db = |scenario: &Scenario| {
        let instance = Instance::builder(scenario).line_of_sight(Grazing).build().unwrap();
        instance
            .signals(instance.offer_between(0, 1, Some(1)).unwrap(), &Weather::default())
            .unwrap()[0]
            .margin_db
    };
    let planned_db = margin_db(&scenario);
    assert_eq!(
        margin_db(&serde_json::from_value::<NamedDesign>(plan()).unwrap().kept_in(&scenario)),
        planned_db
    );
    scenario.owned.push(meshbeam_network::Owned::new("dish", "gate", "hill"));
    assert!((margin_db(&scenario) - planned_db - 5.0).abs() < 1e-9);
}

#[test]
fn thinned_links_keep_each_sites_line_to_a_gateway() {
    let mut scenario = meshbeam_catalogue::generate::rooftops(120, 2.0, 1);
    (scenario.links, scenario.rf.neighbours) = (None, Some(2));
    let instance = Instance::new(&scenario).unwrap();
    assert!((1..120).all(|site| instance.offer_between(0, site, Some(1)).is_some()));
    assert!(instance.ground().links.len() < 120 * 5);
}
