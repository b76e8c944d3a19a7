//! The model and the checker, on networks whose answers can be worked out by hand.
#![cfg(test)]

mod radios;
mod rules;

use meshbeam_catalogue::plan::NamedDesign;
use meshbeam_catalogue::{Instance, Rule, check};
use meshbeam_network::Scenario;
use serde_json::{Value, json};

/// A gateway, a hill 1 km north of it, and three farms 1 km beyond that: north, north-east and west.
/// Each radio has a single rate of 100 Mbit/s, which it always reaches.
fn valley() -> Value {
    let rf = json!({
        "frequency_ghz": 5.0, "tx_power_dbm": 20, "antenna_gain_dbi": 25, "beamwidth_deg": 10, "noise_dbm": -92,
        "path_loss_exponent": 2, "reference_distance_m": 1, "nakagami_m": 20, "rate_mbps": 100, "snr_threshold_db": 10,
    });
    json!({
        "sites": [
            { "id": "gate", "x_m": 0, "y_m": 0, "gateway": true },
            { "id": "hill", "x_m": 0, "y_m": 1000, "price": 2000, "max_devices": 3 },
            { "id": "north", "x_m": 0, "y_m": 2000, "relay": false },
            { "id": "east", "x_m": 700, "y_m": 1700 },
            { "id": "west", "x_m": -1000, "y_m": 1000 },
        ],
        "links": [
            { "a": "gate", "b": "hill" }, { "a": "hill", "b": "north" }, { "a": "hill", "b": "east" },
            { "a": "hill", "b": "west", "fso": false }, { "a": "north", "b": "east" },
            { "a": "gate", "b": "east", "rf_mbps": 0 }, { "a": "gate", "b": "west", "wired_mbps": 30 },
        ],
        "cable_routes": [{ "a": "gate", "b": "hill", "length_m": 1200 }],
        "demands": [{ "from": "*", "to": "north", "mbps": 10 }, { "from": "*", "to": "east", "mbps": 30 }],
        "bands": [{ "name": "5", "channels": [1, 2] }],
        "products": [
            { "name": "sector", "kind": "sector", "band": "5", "price": 300, "client_price": 100,
              "sector_deg": 90, "sector_gain_dbi": 19, "max_clients": 2, "rf": rf },
            { "name": "dish", "kind": "radio", "band": "5", "price": 260, "rf": rf },
            { "name": "licensed", "kind": "radio", "price": 8000, "rf": rf },
            { "name": "light", "kind": "optical", "price": 5000 },
            { "name": "fibre", "kind": "cable", "price": 500, "price_per_m": 2, "capacity_mbps": 1000 },
        ],
    })
}

/// A dish up to the hill, and a sector from there on another channel.
fn plan() -> Value {
    json!({
        "sectors": [{ "site": "hill", "product": "sector", "azimuth_deg": 20, "channel": 2 }],
        "connections": [
            { "product": "dish", "a": "gate", "b": "hill", "channel": 1, "metric": 10 },
            { "product": "sector", "a": "hill", "b": "north", "sector": 0, "metric": 10 },
            { "product": "sector", "a": "hill", "b": "east", "sector": 0, "metric": 10 },
        ],
    })
}

fn instance(scenario: &Value) -> Instance {
    Instance::new(&serde_json::from_value::<Scenario>(scenario.clone()).unwrap()).unwrap()
}

/// The cost and the scale, or the rules that are broken, after `change` to the valley and its plan.
fn judge(change: impl FnOnce(&mut Value, &mut Value)) -> Result<(f64, f64), Vec<Rule>> {
    let (mut scenario, mut plan) = (valley(), plan());
    change(&mut scenario, &mut plan);
    let (instance, named) =
        (instance(&scenario), serde_json::from_value::<NamedDesign>(plan).unwrap());
    let checked = named
        .resolve(&instance)
        .and_then(|design| check(&instance, &design).map(|it| (it.cost, it.scale)));
    checked.map(|(cost, scale)| (cost, (scale * 1e4).round() / 1e4)).map_err(|invalid| {
        let mut rules: Vec<_> = invalid.violations.iter().map(|violation| violation.rule).collect();
        rules.dedup();
        rules
    })
}

fn push(list: &mut Value, entry: Value) {
    if list.is_null() {
        *list = json!([]);
    }
    list.as_array_mut().unwrap().push(entry);
}
