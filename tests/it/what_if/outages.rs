//! Failures of a plan with products.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_close};

/// A ring with one spur. The farm would be a way round for the barn, if it relayed.
const RING: &str = r#"format = 1
sites = [
  { id = "exchange", x_m = 0, y_m = 0, gateway = true },
  { id = "hill", x_m = 1000, y_m = 0 },
  { id = "farm", x_m = 500, y_m = 500, relay = false },
  { id = "barn", x_m = 1000, y_m = 500 },
  { id = "spare", x_m = 0, y_m = 500 },
]
links = [
  { a = "exchange", b = "hill" },
  { a = "hill", b = "barn", wired_mbps = 100 },
  { a = "exchange", b = "farm", wired_mbps = 500 },
  { a = "farm", b = "barn", wired_mbps = 500 },
]
cable_routes = [{ a = "exchange", b = "hill" }]
products = [
  { name = "optical", kind = "optical", price = 5000, fso = { capacity_mbps = 1000 } },
  { name = "copper", kind = "cable", price = 500, capacity_mbps = 60 },
]
demands = [
  { from = "*", to = "hill", mbps = 20 },
  { from = "*", to = "barn", mbps = 10, peak_mbps = 80 },
  { from = "*", to = "farm", mbps = 5 },
]
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("ring.toml", RING);
    let connections = json!([
        { "product": "optical", "a": "exchange", "b": "hill", "metric": 10 },
        { "product": "copper", "a": "exchange", "b": "hill", "metric": 50 },
        { "product": null, "a": "hill", "b": "barn", "metric": 10 },
        { "product": null, "a": "exchange", "b": "farm", "metric": 1 },
        { "product": null, "a": "farm", "b": "barn", "metric": 1 },
    ]);
    folder.write("ring.json", json!({ "connections": connections }));
    folder
}

#[test]
fn each_connection_fails_alone_and_the_metrics_reroute() {
    let folder = folder();
    let rows = folder.run("outages ring.toml ring.json --json --out out").ends_with(0).json();
    let rows = rows.as_array().unwrap();
    // The barn is lost; copper carries 30 Mbit/s; the farm shares the barn's wire; nothing changes.
    let expected = [(2, 1, 50.0), (0, 0, 2.0), (3, 0, 100.0 / 15.0), (1, 0, 10.0), (4, 0, 10.0)];
    assert_eq!(rows.len(), expected.len());
    for (row, (connection, cut_off, scale)) in rows.iter().zip(expected) {
        assert_eq!([&row["connection"], &row["cut_off"]], [connection, cut_off], "{row}");
        assert_close(row["scale"].as_f64().unwrap(), scale);
    }
    assert!(folder.read("out/outages.csv").contains("\nexchange,hill,0,optical,0,0,2,\n"));
    assert!(
        folder.read("out/outages.html").contains("1 single point of failure among 5 connections")
    );
}

#[test]
fn a_site_is_a_single_point_of_failure_only_for_others() {
    let output = folder().run("outages ring.toml ring.json --sites").ends_with(0);
    output.prints("2 single points of failure among 4 sites").prints("the scale is 10.");
}

#[test]
fn a_plan_is_judged_in_a_weather_that_it_was_not_made_for() {
    let folder = folder();
    folder.write("ring.toml", RING.replace("peak_mbps = 80", "peak_mbps = 50"));
    let output = folder.run("outages ring.toml ring.json --json --set weather.visibility_km=0.05");
    let first = &output.ends_with(0).json()[0];
    assert_eq!((&first["product"], &first["cut_off_mbps"]), (&json!("copper"), &json!(30.0)));
    let output = folder.run("outages ring.toml ring.json --set budget=1 --effort 2").ends_with(0);
    output.tells("judged all the same").tells("no effect");
}

#[test]
fn a_sites_row_is_what_the_checker_finds_with_that_site_down() {
    let folder = Folder::with_priced_plans();
    let rows = folder.run("outages hamlet.toml hamlet.json --sites --json").ends_with(0).json();
    let rows = rows.as_array().unwrap();
    let conditions = rows.iter().map(|row| &row["down"][0]);
    let conditions =
        conditions.map(|site| format!("[[conditions]]\nname = {site}\nsites_down = [{site}]\n"));
    folder.write("down.toml", folder.read("hamlet.toml") + &conditions.collect::<String>());
    let verdict = folder.run("verify down.toml hamlet.json --json").ends_with(0).json();
    assert!(rows.len() > 9);
    let scale = |row: &Value| row["scale"].as_f64().unwrap_or(0.0);
    for (row, checked) in rows.iter().zip(verdict["conditions"].as_array().unwrap()) {
        assert_eq!((&row["cut_off"], scale(row)), (&checked["cut_off"], scale(checked)), "{row}");
    }
}
