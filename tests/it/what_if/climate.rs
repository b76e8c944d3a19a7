//! Plans with products for a weather record.

use serde_json::{Value, json};

use crate::harness::Folder;

/// Fog stops the light, heavy rain stops the millimetre waves, and nothing stops the fibre.
const PAIR: &str = r#"format = 1
sites = [{ id = "exchange", x_m = 0, y_m = 0, gateway = true }, { id = "mill", x_m = 1000, y_m = 0 }]
links = [{ a = "exchange", b = "mill" }]
cable_routes = [{ a = "exchange", b = "mill" }]
demands = [{ from = "*", to = "mill", mbps = 100 }]
products = [
  { name = "optical", kind = "optical", price = 1000, fso = { capacity_mbps = 1000 } },
  { name = "60 GHz", kind = "radio", price = 3000, rf = { preset = "60ghz-long-range" } },
  { name = "fibre", kind = "cable", price = 20000, capacity_mbps = 1000 },
]
"#;

/// 1,000 hours, with these of thick fog and of cloudburst.
fn folder(fog_hours: usize, rain_hours: usize) -> Folder {
    let folder = Folder::with_priced_plans();
    folder.write("pair.toml", PAIR);
    let weathers = [("0.05,0", fog_hours), ("3,150", rain_hours), ("20,0", 1000)];
    let weathers = weathers.into_iter().flat_map(|(text, hours)| std::iter::repeat_n(text, hours));
    let rows = weathers.take(1000).enumerate().map(|(hour, weather)| {
        let day = hour / 24;
        format!("2023-{:02}-{:02} {:02}:00,{weather}\n", 1 + day / 31, 1 + day % 31, hour % 24)
    });
    let heading = "time,visibility_km,rain_mm_per_h\n".to_owned();
    folder.write("weather.csv", heading + &rows.collect::<String>());
    folder
}

fn climate(folder: &Folder, scenario: &str, flags: &str) -> Value {
    let command = format!("climate {scenario} --history weather.csv --json --out out {flags}");
    let found = folder.run(&command).ends_with(0).json();
    let verify = format!("verify {scenario} out/climate-plan.json --json");
    assert_eq!(folder.run(&verify).ends_with(0).json()["cost"], found["cost"]);
    found
}

#[test]
fn the_cheapest_product_that_misses_no_more_than_is_allowed_is_bought() {
    // 99% allows ten hours.
    for (fog_hours, rain_hours, cost, missed) in
        [(6, 4, 1000.0, 10.0), (7, 4, 3000.0, 4.0), (30, 10, 3000.0, 10.0), (0, 11, 20_000.0, 0.0)]
    {
        let found = climate(&folder(fog_hours, rain_hours), "pair.toml", "--objective 99");
        assert_eq!([&found["cost"], &found["hours_missed"]], [cost, missed], "{found:#}");
        assert_eq!(found["meets_objective"], true);
        let mill = json!([{ "site": "mill", "hours_short": 0.0, "hours_cut_off": missed }]);
        assert_eq!(found["sites"], mill);
    }
}

#[test]
fn a_budget_is_a_ceiling_and_a_miss_is_named() {
    let folder = folder(30, 11);
    let ample = climate(&folder, "pair.toml --set budget=90000", "--objective 99");
    assert_eq!(ample["cost"], 20_000.0);
    let tight = climate(&folder, "pair.toml --set budget=3500", "--objective 99");
    assert_eq!([&tight["cost"], &tight["hours_missed"]], [3000.0, 11.0]);
    assert_eq!(tight["meets_objective"], false);
    let output =
        folder.run("climate pair.toml --history weather.csv --set budget=3500 --objective mean");
    let output = output.ends_with(0).tells("99.9 takes the place of the mean");
    output.prints("No plan was found that meets 99.9% within the budget. One for 20,000 does.");
}

#[test]
fn a_kept_plan_is_only_judged_and_its_slow_hours_are_short_ones() {
    let folder = folder(30, 2);
    folder.write(
        "pair.toml",
        PAIR.replace("20000, capacity_mbps = 1000", "20000, capacity_mbps = 60"),
    );
    let connection = |product, metric| json!({ "product": product, "a": "exchange", "b": "mill", "metric": metric });
    folder.write(
        "kept.json",
        json!({ "connections": [connection("optical", 1), connection("fibre", 2)] }),
    );
    let command = "climate pair.toml --history weather.csv --keep kept.json --json --out out";
    let found = folder.run(command).ends_with(0).tells("The plan misses the objective").json();
    assert_eq!(
        found["sites"],
        json!([{ "site": "mill", "hours_short": 32.0, "hours_cut_off": 0.0 }])
    );
    assert_eq!(found["connections"][0]["hours_down"], 32.0);
    assert!(
        folder.path("out/climate.html").exists() && !folder.path("out/climate-plan.json").exists()
    );
}

#[test]
fn the_saved_plan_is_judged_alike_when_it_is_kept() {
    let folder = folder(20, 5);
    let planned = climate(&folder, "hamlet.toml", "--objective 99 --effort 0.1");
    let command = "climate hamlet.toml --history weather.csv --keep out/climate-plan.json --json";
    let kept = folder.run(command).ends_with(0).json();
    assert_eq!(planned["meets_objective"], true);
    assert_eq!([&kept["sites"], &kept["share_met"]], [&planned["sites"], &planned["share_met"]]);
}
