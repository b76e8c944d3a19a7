//! A plan that breaks each rule, and one beside it that keeps it.

use meshbeam_catalogue::Rule;
use serde_json::{Value, json};

use crate::{judge, push};

const COST: f64 = 2000.0 + 260.0 + 300.0 + 2.0 * 100.0;

#[track_caller]
fn breaks(rule: Rule, change: impl FnOnce(&mut Value, &mut Value)) {
    assert_eq!(judge(change), Err(vec![rule]));
}

fn also(plan: &mut Value, product: &str, [a, b]: [&str; 2], metric: u32) {
    push(&mut plan["connections"], json!({ "product": product, "a": a, "b": b, "metric": metric }));
}

#[test]
fn the_cost_counts_each_purchase_and_each_site_once() {
    assert_eq!(judge(|_, _| {}), Ok((COST, 2.5)));
    assert_eq!(
        judge(|_, plan| also(plan, "fibre", ["hill", "gate"], 50)),
        Ok((COST + 500.0 + 2400.0, 2.5))
    );
}

#[test]
fn a_connection_needs_a_line_that_takes_its_product() {
    for (product, ends) in [
        ("licensed", ["gate", "north"]),
        ("licensed", ["gate", "east"]),
        ("licensed", ["gate", "west"]),
        ("light", ["hill", "west"]),
        ("fibre", ["hill", "east"]),
        ("rope", ["gate", "hill"]),
        ("light", ["gate", "moon"]),
    ] {
        breaks(Rule::Connections, |_, plan| also(plan, product, ends, 50));
    }
    breaks(Rule::Connections, |_, plan| {
        ["gate", "hill"].map(|_| also(plan, "fibre", ["gate", "hill"], 50))[0]
    });
    assert!(judge(|_, plan| also(plan, "light", ["gate", "east"], 50)).is_ok());
}

#[test]
fn clients_lie_within_their_own_sector_and_are_not_too_many() {
    assert!(judge(|_, plan| plan["sectors"][0]["azimuth_deg"] = json!(45)).is_ok());
    assert!(judge(|_, plan| plan["sectors"][0]["azimuth_deg"] = json!(360)).is_ok());
    breaks(Rule::Sectors, |_, plan| plan["sectors"][0]["azimuth_deg"] = json!(45.001));
    breaks(Rule::Sectors, |_, plan| plan["sectors"][0]["azimuth_deg"] = json!(-0.001));
    breaks(Rule::Sectors, |scenario, _| scenario["products"][0]["max_clients"] = json!(1));
    breaks(Rule::Sectors, |_, plan| plan["sectors"][0]["site"] = json!("gate"));
    breaks(Rule::Sectors, |_, plan| plan["sectors"][0]["product"] = json!("dish"));
    breaks(Rule::Sectors, |_, plan| plan["connections"][1]["sector"] = json!(1));
}

#[test]
fn radios_in_a_band_have_one_of_its_channels_and_others_none() {
    breaks(Rule::Channels, |_, plan| plan["connections"][0]["channel"] = json!(3));
    breaks(Rule::Channels, |_, plan| plan["connections"][0]["channel"] = Value::Null);
    breaks(Rule::Channels, |_, plan| plan["connections"][0]["product"] = json!("licensed"));
    breaks(Rule::Channels, |_, plan| plan["connections"][1]["channel"] = json!(1));
    breaks(Rule::Channels, |_, plan| plan["sectors"][0]["channel"] = json!(7));
}

#[test]
fn a_hub_and_a_dish_are_devices_and_a_cable_is_not() {
    let with_two = |product: &'static str| {
        move |scenario: &mut Value, plan: &mut Value| {
            scenario["sites"][1]["max_devices"] = json!(2);
            also(plan, product, ["gate", "hill"], 50);
        }
    };
    assert!(judge(with_two("fibre")).is_ok());
    breaks(Rule::Devices, with_two("light"));
}

#[test]
fn each_route_is_the_only_shortest_and_not_too_long() {
    breaks(Rule::Metrics, |_, plan| plan["connections"][0]["metric"] = json!(0));
    breaks(Rule::Metrics, |_, plan| plan["connections"][0]["metric"] = json!(1.5));
    breaks(Rule::Metrics, |_, plan| plan["connections"][0]["metric"] = json!(65_525));
    assert!(judge(|_, plan| plan["connections"][0]["metric"] = json!(65_524)).is_ok());
    breaks(Rule::Metrics, |_, plan| also(plan, "light", ["gate", "east"], 20));
    // Two gateways are equally near.
    breaks(Rule::Metrics, |scenario, plan| {
        scenario["sites"][4]["gateway"] = json!(true);
        also(plan, "licensed", ["west", "hill"], 10);
    });
}

#[test]
fn traffic_follows_the_metrics_even_onto_a_slow_wire() {
    let by_wire = |metric: u32| {
        judge(|_, plan| {
            push(
                &mut plan["connections"],
                json!({ "product": null, "a": "gate", "b": "west", "metric": 1 }),
            );
            also(plan, "licensed", ["west", "hill"], metric);
        })
    };
    assert_eq!((by_wire(8).unwrap().1, by_wire(10).unwrap().1), (0.75, 2.5));
}

#[test]
fn a_demand_needs_a_path_unless_it_is_listed_or_out_of_reach() {
    let without_east = |plan: &mut Value| drop(plan["connections"].as_array_mut().unwrap().pop());
    breaks(Rule::Routes, |_, plan| without_east(plan));
    // The farm in the north relays for nobody.
    breaks(Rule::Routes, |_, plan| {
        without_east(plan);
        also(plan, "licensed", ["north", "east"], 10);
    });
    let listed = judge(|_, plan| {
        without_east(plan);
        plan["unserved"] = json!([{ "from": "*", "to": "east" }]);
    });
    assert_eq!(listed, Ok((COST - 100.0, 10.0)));
    let with_island = judge(|scenario, _| {
        push(&mut scenario["sites"], json!({ "id": "island", "x_m": 9, "y_m": 9 }));
        push(&mut scenario["demands"], json!({ "from": "*", "to": "island" }));
    });
    assert_eq!(with_island, Ok((COST, 2.5)));
}

#[test]
fn hops_peaks_and_the_budget_are_limits() {
    breaks(Rule::HopLimit, |scenario, _| scenario["routing"] = json!({ "max_hops": 1 }));
    breaks(Rule::Peak, |scenario, _| scenario["demands"][1]["peak_mbps"] = json!(101));
    assert!(judge(|scenario, _| scenario["demands"][1]["peak_mbps"] = json!(100)).is_ok());
    breaks(Rule::Budget, |scenario, _| scenario["budget"] = json!(COST - 1.0));
    assert!(judge(|scenario, _| scenario["budget"] = json!(COST)).is_ok());
}

#[test]
fn a_condition_binds_by_its_keep() {
    let with = |keep: f64, has_backup: bool| {
        judge(|scenario, plan| {
            scenario["conditions"] =
                json!([{ "name": "cut", "links_down": [["hill", "gate"]], "keep": keep }]);
            if has_backup {
                push(
                    &mut plan["connections"],
                    json!({ "product": null, "a": "gate", "b": "west", "metric": 10 }),
                );
                also(plan, "licensed", ["west", "hill"], 10);
            }
        })
        .map(|(_, scale)| scale)
    };
    assert_eq!([with(0.0, false), with(0.1, false)], [Ok(2.5), Err(vec![Rule::Routes])]);
    assert_eq!([with(0.1, true), with(0.5, true), with(1.0, true)], [Ok(2.5), Ok(1.5), Ok(0.75)]);
}

#[test]
fn what_is_owned_is_free_and_stays_as_it_stands() {
    let owning = |rows: Value| move |scenario: &mut Value, _: &mut Value| scenario["owned"] = rows;
    let dish = json!({ "product": "dish", "a": "hill", "b": "gate", "mbps": 80 });
    let client = json!({ "product": "sector", "a": "hill", "b": "north" });
    assert_eq!(judge(owning(json!([dish]))), Ok((COST - 260.0, 2.0)));
    // A new client buys nothing for the hub's site.
    assert_eq!(judge(owning(json!([dish, client]))), Ok((100.0, 2.0)));
    for rows in [
        json!([{ "product": "licensed", "a": "gate", "b": "north" }]),
        json!([{ "product": "dish", "a": "gate", "b": "hill", "channel": 2 }]),
        json!([{ "product": "sector", "a": "hill", "b": "north", "azimuth_deg": 30 }]),
        json!([client, { "product": "sector", "a": "hill", "b": "east" }]),
    ] {
        breaks(Rule::Owned, owning(rows));
    }
}

#[test]
fn owned_equipment_that_breaks_a_limit_draws_a_warning_and_stays() {
    let crowd = |scenario: &mut Value| {
        let client = |b| json!({ "product": "sector", "a": "hill", "b": b, "sector": "one", "azimuth_deg": 200 });
        scenario["owned"] = json!([{ "product": "dish", "a": "gate", "b": "hill" }, client("north"), client("east")]);
        (scenario["sites"][1]["max_devices"], scenario["products"][0]["max_clients"]) =
            (json!(1), json!(1));
    };
    let judged = judge(|scenario, plan| {
        crowd(scenario);
        assert_eq!(crate::instance(scenario).warnings().len(), 3);
        plan["sectors"][0]["azimuth_deg"] = json!(200);
    });
    assert_eq!(judged, Ok((0.0, 2.5)));
}
