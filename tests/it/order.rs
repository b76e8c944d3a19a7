//! The files of `plan --out`, and `links` and `sight`, for a scenario with products.

use std::collections::HashMap;

use serde_json::{Value, json};

use crate::harness::{Folder, Output, assert_close, root};

/// Only one network serves everyone cheaply: the owned dish to the hill, a sector from there, and
/// a cable to the barn. A thousandth of a degree is 111.3 m of longitude and 110.6 m of latitude.
const VILLAGE: &str = r#"
currency = "EUR"
sites = [
  { id = "exchange", lat = 0, lon = 3, gateway = true, altitude_m = 10, mast_m = 10 },
  { id = "hill", lat = 0, lon = 3.02, price = 2000, altitude_m = 100, mast_m = 20 },
  { id = "=farm <&>", lat = 0.005, lon = 3.03, altitude_m = 15, mast_m = 5 },
  { id = "mill", lat = -0.005, lon = 3.04, altitude_m = 15, mast_m = 5 },
  { id = "barn", lat = 0.005, lon = 3 },
  { id = "knoll", lat = 0.01, lon = 3.02, price = 900 },
]
links = [
  { a = "exchange", b = "hill" }, { a = "hill", b = "=farm <&>" },
  { a = "hill", b = "mill" }, { a = "hill", b = "knoll" },
]
demands = [
  { from = "*", to = "=farm <&>", mbps = 10 }, { from = "*", to = "mill", mbps = 30 },
  { from = "*", to = "barn", mbps = 5 },
]
cable_routes = [{ a = "exchange", b = "barn", length_m = 750.5 }]
owned = [{ product = "dish", a = "exchange", b = "hill", channel = 38 }]
conditions = [{ name = "digger", links_down = [["exchange", "barn"]], keep = 0 }]
bands = [{ name = "5 GHz", channels = [38, 46], max_eirp_dbm = 46 }]

[[products]]
name = "sector"
kind = "sector"
band = "5 GHz"
price = 300
client_price = 100
sector_deg = 90
sector_gain_dbi = 19
rf = { RF }

[[products]]
name = "dish"
kind = "radio"
band = "5 GHz"
price = 600
rf = { RF }

[[products]]
name = "wired"
kind = "cable"
price = 500
price_per_m = 2.1
capacity_mbps = 1000
"#;
const RF: &str = "frequency_ghz = 5.5, tx_power_dbm = 23, antenna_gain_dbi = 29, beamwidth_deg = 6, \
    noise_dbm = -92, path_loss_exponent = 2, reference_distance_m = 1, nakagami_m = 10, \
    rates = [{ snr_db = 10, mbps = 100 }]";

type Row = HashMap<String, String>;

fn village() -> Folder {
    let folder = Folder::new();
    folder.write("village.toml", VILLAGE.replace("RF", RF));
    folder
}

fn rows(folder: &Folder, name: &str) -> Vec<Row> {
    let mut reader = csv::Reader::from_path(folder.path(name)).unwrap();
    reader.deserialize().map(Result::unwrap).collect()
}

fn find<'a>(rows: &'a [Row], wanted: &[(&str, &str)]) -> &'a Row {
    rows.iter().find(|row| wanted.iter().all(|(key, value)| row[*key] == *value)).unwrap()
}

#[track_caller]
fn assert_near(row: &Row, key: &str, expected: f64, tolerance: f64) {
    let actual: f64 = row[key].parse().unwrap();
    assert!((actual - expected).abs() <= tolerance, "{key} is {actual}, not {expected}");
}

fn free_space_db(distance_m: f64) -> f64 {
    20.0 * (distance_m * 5500.0).log10() - 27.55
}

#[test]
fn the_order_adds_up_to_the_cost_with_what_is_owned_apart() {
    let folder = village();
    let plan = folder.plan("village.toml", "--out out");
    assert_close(plan["cost"].as_f64().unwrap(), 4576.05);
    assert_eq!(
        folder.read("out/plan-equipment.csv"),
        "item,unit,quantity,unit_price,total,currency,status\n\
         sector,hub,1,300,300,EUR,buy\n\
         sector,client,2,100,200,EUR,buy\n\
         wired,run,1,500,500,EUR,buy\n\
         wired,metre,750.5,2.1,1576.05,EUR,buy\n\
         Sites,site,1,2000,2000,EUR,buy\n\
         Total,,,,4576.05,EUR,\n\
         dish,pair,1,,,,owned\n"
    );
    let sites = rows(&folder, "out/plan-sites.csv");
    let standings: Vec<_> = sites.iter().map(|site| &*site["service"]).collect();
    assert_eq!(standings, ["gateway", "relay", "served", "served", "served", "unused"]);
    assert_near(&sites[3], "gets_down_mbps", 30.0 * plan["scale"].as_f64().unwrap(), 0.01);
    assert_eq!([&sites[1]["paid"], &sites[5]["paid"]], ["2000", ""]);
    let routes = rows(&folder, "out/plan-routes.csv");
    assert_eq!(find(&routes, &[("to", "mill"), ("hop", "2")])["product"], "sector");
    assert_ne!(find(&routes, &[("to", "barn"), ("condition", "digger")])["unserved"], "");
}

#[test]
fn devices_are_aimed_and_powered_as_geometry_and_friis_say() {
    let folder = village();
    let plan = folder.plan("village.toml", "--out out");
    let devices = rows(&folder, "out/plan-devices.csv");
    assert_eq!(devices.len(), 7);

    // It looks 100 m up over 2,226 m, less 0.008° for the Earth's curve.
    let up = find(&devices, &[("site", "exchange"), ("role", "dish")]);
    assert_eq!(
        [&up["azimuth_deg"], &up["mast_m"], &up["channel"], &up["status"]],
        ["90", "10", "38", "owned"]
    );
    assert_near(up, "tilt_deg", 2.564, 0.006);
    assert_near(find(&devices, &[("site", "hill"), ("role", "dish")]), "tilt_deg", -2.579, 0.006);
    assert_near(up, "signal_dbm", -45.0, 0.0);
    assert_near(up, "power_dbm", -45.0 - 58.0 + free_space_db(2226.4), 0.1);
    assert_near(up, "max_power_dbm", 46.0 - 29.0, 0.0);

    // The hub sends 23 dBm with 16 dBi at its edge, and the client is held to 17 dBm.
    let (client, hub) =
        (find(&devices, &[("site", "mill")]), find(&devices, &[("role", "sector hub")]));
    assert_near(client, "azimuth_deg", 283.9, 0.1);
    assert_near(client, "signal_dbm", 23.0 + 16.0 + 29.0 - free_space_db(2294.0), 0.1);
    assert_near(hub, "signal_dbm", 17.0 + 16.0 + 29.0 - free_space_db(2294.0), 0.1);
    assert_near(hub, "azimuth_deg", plan["sectors"][0]["azimuth_deg"].as_f64().unwrap(), 0.05);
    assert_near(hub, "tilt_deg", -2.504, 0.006);
    // The apostrophe keeps a spreadsheet from running the name.
    assert_eq!(find(&devices, &[("site", "'=farm <&>")])["faces"], "hill");
}

#[test]
fn the_maps_carry_the_same_and_read_back_as_sites() {
    let folder = village();
    folder.plan("village.toml", "--out out");
    let map: Value = serde_json::from_str(&folder.read("out/plan.geojson")).unwrap();
    let of_type = |name: &'static str| {
        map["features"]
            .as_array()
            .unwrap()
            .iter()
            .filter(move |one| one["geometry"]["type"] == name)
    };
    let devices = rows(&folder, "out/plan-devices.csv");
    let line = of_type("LineString").find(|line| line["properties"]["b"] == "mill").unwrap();
    for key in ["azimuth_deg", "tilt_deg", "mast_m", "power_dbm", "signal_dbm"] {
        let figure = line["properties"][format!("b_{key}")].as_f64().unwrap();
        assert_near(find(&devices, &[("site", "mill")]), key, figure, 0.0);
    }

    // A quarter of a disc of 2,294 m, which the shoelace formula finds only if it runs anticlockwise.
    let ring = &of_type("Polygon").next().unwrap()["geometry"]["coordinates"][0];
    let ring: Vec<[f64; 2]> = serde_json::from_value(ring.clone()).unwrap();
    let twice: f64 =
        ring.windows(2).map(|ends| ends[0][0] * ends[1][1] - ends[1][0] * ends[0][1]).sum();
    let share = twice / 2.0 * 111_319.0 * 110_574.0 / (std::f64::consts::PI * 2294.0 * 2294.0);
    assert!((share - 0.25).abs() < 0.001 && ring[0] == [3.02, 0.0] && ring[1][0] > 3.02, "{share}");

    let kml = folder.read("out/plan.kml");
    assert!(kml.contains("<Polygon>") && kml.contains("3,0,20 3.02,0,120") && !kml.contains("<&>"));
    let scenario = folder.read("village.toml");
    let rest = &scenario[scenario.find("links = [").unwrap()..];
    for name in ["plan.kml", "plan.geojson"] {
        folder.write("again.toml", format!("sites = 'out/{name}'\n{rest}"));
        folder.run("verify again.toml plan.json").ends_with(0).prints("The plan is valid");
    }
}

#[test]
fn a_plan_without_products_removes_the_sheets_but_never_a_users_own() {
    let folder = village();
    let has =
        || ["out/plan-sheets.html", "out/plan-devices.csv"].map(|name| folder.path(name).exists());
    folder.plan("village.toml", "--out out");
    assert!(folder.read("out/report.html").contains("For 4,576.05 EUR, all 3 sites"));
    assert_eq!(has(), [true; 2]);
    folder.plan("chain.toml", "--out out");
    assert_eq!(has(), [false; 2]);
    folder.write("out/plan-sheets.html", "<p>mine");
    folder.write("out/plan-devices.csv", "site,serial\n");
    folder.plan("chain.toml", "--out out");
    assert_eq!(has(), [true; 2]);
}

#[test]
fn links_prices_each_product_on_each_line() {
    let folder = village();
    folder.run("links village.toml").ends_with(0).prints("100 + hub 300").prints("owned");
    let offers = folder.run("links village.toml --json").ends_with(0).json();
    assert_eq!(offers.as_array().unwrap().len(), 4 * 2 + 1);
    let cable = offers.as_array().unwrap().iter().find(|offer| offer["b"] == "barn").unwrap();
    assert_close(cable["price"].as_f64().unwrap(), 2076.05);
    assert_eq!(cable["capacity_mbps"], json!([1000.0, 1000.0]));
    assert_eq!(cable["conditions"], json!([{ "name": "digger", "capacity_mbps": [0.0, 0.0] }]));

    folder.run("links village.toml --out links.csv").ends_with(0);
    let links = rows(&folder, "links.csv");
    assert_eq!([&links[2]["Mbit/s with dish"], &links[2]["price of dish"]], ["100", "600"]);
    let again = folder.run("links village.toml --json --set links=links.csv").ends_with(0);
    assert_eq!((again.json(), &*again.stderr), (offers, ""));
    folder.run("links village.toml --out links.csv").ends_with(2).tells("exists already");
}

#[test]
fn sight_judges_the_same_lines_with_products_as_without() {
    let folder = Folder::with_files_of(&root().join("fixtures/valley"));
    let (sites, terrain) = ("sites = 'sites.csv'\n", "[terrain]\nsurface = 'terrain.tif'\n");
    let radio = |name, ghz| {
        format!(
            "{{ name = '{name}', kind = 'radio', price = 1, rf = {{ {} }} }}",
            RF.replace("5.5", ghz)
        )
    };
    let products = format!("products = [{}, {}]\n", radio("high", "9"), radio("low", "5.5"));
    folder.write("priced.toml", format!("{sites}{products}{terrain}"));
    folder.write(
        "paper.toml",
        format!(
            "{sites}[rf]\n{}\n{terrain}",
            RF.replace(", ", "\n").replace("10\nmbps", "10, mbps")
        ),
    );
    let lines =
        |arguments: &str| folder.run(&format!("sight {arguments} --json")).ends_with(0).json();
    let all = lines("paper.toml --all");
    assert!(all.as_array().unwrap().len() > 10);
    assert_eq!(lines("priced.toml --all"), all);
    assert_eq!(lines("priced.toml"), all);

    let [a, b] = ["a", "b"].map(|end| all[0][end].as_str().unwrap());
    let mut between = folder.command("sight priced.toml --profile line.svg --between");
    Output::from(between.args([a, b]).output().unwrap()).ends_with(0).tells("5.5 GHz");
    assert!(folder.read("line.svg").starts_with("<svg"));
    village().run("sight village.toml").ends_with(2).tells("has no [terrain]");
}
