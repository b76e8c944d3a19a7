//! Scenarios with products: their catalogue, their tables and their keys.

use std::path::Path;

use meshbeam_catalogue::generate;
use meshbeam_formats::{InputError, ScenarioFile, parse_scenario, scenario_toml};
use meshbeam_network::{CableRoute, Owned};

use crate::support::{assert_refused, assert_says, links_of, scenario_with, xlsx};

const CATALOGUE: &str = "[[bands]]
name = '5 GHz'
channels = [38, 46]
[[products]]
name = '5 GHz dish'
kind = 'radio'
band = '5 GHz'
price = 260
rf = { preset = '5ghz-dish' }
[[products]]
name = 'fibre'
kind = 'cable'
price = 500
capacity_mbps = 1000
";
const SITES: &str = "name,x_m,y_m,gateway\nhill,0,0,yes\nmill,900.5,0,\nfarm,0,700,\n";

/// The files `s` and `c` hold the sites and the catalogue, unless `files` has others.
fn read(keys: &str, files: &[(&str, &str)]) -> Result<ScenarioFile, InputError> {
    let all = [("s", SITES), ("c", CATALOGUE)].into_iter().chain(files.iter().copied());
    let all: Vec<_> = all.map(|(name, text)| (name, text.as_bytes())).collect();
    scenario_with(format!("sites = 's'\ncatalogue = 'c'\n{keys}"), &all)
}

#[track_caller]
fn refused(keys: &str, files: &[(&str, &str)], words: &[&str]) {
    assert_refused(read(keys, files).and_then(|file| file.catalogue_instance()).map(drop), words);
}

#[test]
fn a_catalogue_is_an_input_and_its_faults_name_its_lines() {
    let file = read("", &[]).unwrap();
    assert_eq!((file.scenario().products.len(), file.scenario().bands.len()), (2, 1));
    assert!(file.inputs().iter().any(|path| path.ends_with("c")));
    // The folder is gone by now, so this also shows that nothing is read again.
    let richer = file.with_overrides(&["budget=900".parse().unwrap()]).unwrap();
    assert_eq!((richer.scenario().budget, richer.scenario().products.len()), (Some(900.0), 2));

    for (old, new, words) in [
        ("price = 260", "price = -1", ["c, line 4", "out of range"]),
        ("price = 260", "price = '$260'", ["c, line 8", "write a number"]),
        ("price = 260", "prize = 260", ["c, line 8", "nearest known key is price"]),
        ("price = 260", "price = 2 60", ["c, line 8", "not valid TOML"]),
        ("'radio'", "'dish'", ["c, line 6", "\"sector\""]),
        ("band = '5 GHz'", "band = '6 GHz'", ["c, line 4", "unknown band"]),
        ("[38, 46]", "[38, 38]", ["c, line 1", "repeats a channel"]),
        ("[38, 46]", "[38.5]", ["c, line 3", "whole number"]),
        ("[[bands]]", "budget = 1\n[[bands]]", ["c, line 1", "move it to the scenario"]),
        ("[[bands]]", "format = 99\n[[bands]]", ["c, line 1", "99"]),
        ("h' }", "h', rate_mbps = 1, rates = [] }", ["c, line 9", "both are given"]),
        (CATALOGUE, "# nothing", ["c: ", "has no products"]),
    ] {
        refused("", &[("c", &CATALOGUE.replace(old, new))], &words);
    }
    refused("products = []", &[], &["scenario.toml, line 3", "both here and in"]);
}

#[test]
fn each_key_refuses_a_bad_value() {
    for key in [
        "budget = -1",
        "budget = '60k'",
        "currency = true",
        "max_devices = 1.5",
        "interference.blocked_db = -3",
        "routing.max_hops = 0",
        "demands = [{ from = '*', to = 'mill', peak_mbps = -1 }]",
        "cable_routes = 3",
        "cable_routes = [{ a = 'hill', b = 'moon' }]",
        "cable_routes = [{ a = 'hill', b = 'mill', length_m = -1 }]",
        "owned = [{ a = 'hill', b = 'mill' }]",
        "owned = [{ a = 'hill', b = 'mill', product = '5 GHz dish', channel = 1 }]",
        "owned = [{ a = 'hill', b = 'mill', product = '5 GHz dish', mbps = 0 }]",
        "owned = [{ a = 'hill', b = 'mill', product = '5 GHz dish', azimuth_deg = 400 }]",
    ] {
        refused(key, &[], &["scenario.toml, line 3"]);
    }
    for key in [
        "max_clients = 0",
        "client_price = 1",
        "price_per_m = -1",
        "sector_deg = 0",
        "sector_gain_dbi = 900",
        "min_availability = 2",
        "target_signal_dbm = 900",
        "min_tx_power_dbm = 900",
    ] {
        let name = key.split(' ').next().unwrap();
        refused("", &[("c", &format!("{CATALOGUE}{key}"))], &["c, line 10", name]);
    }
    for key in ["max_eirp_dbm = 900", "reuse_deg = 0"] {
        refused(
            "",
            &[("c", &CATALOGUE.replace("46]", &format!("46]\n{key}")))],
            &["c, line 1", "out of range"],
        );
    }
    for (column, value) in [("price", "-5"), ("max_devices", "2.5"), ("relay", "maybe")] {
        let sites = format!("name,x_m,y_m,gateway,{column}\nhill,0,0,yes,\nmill,900,0,,{value}\n");
        refused("", &[("s", &sites)], &["s, row 3", column]);
    }
}

#[test]
fn a_lost_catalogue_is_the_only_fault() {
    let sites = "name,x_m,y_m,gateway,price\nhill,0,0,yes,5\nmill,900,0,,\n";
    for name in ["'gone'", "''", "true"] {
        let keys = format!("sites = 's'\nbudget = 5\ncatalogue = {name}");
        let error = scenario_with(keys, &[("s", sites.as_bytes())]).unwrap_err();
        assert_eq!(error.faults().len(), 1, "{error}");
    }
}

#[test]
fn the_new_columns_are_read_only_beside_products() {
    let table = "name,x_m,y_m,gateway,Price (EUR),Max devices,Relay\nhill,0,0,yes,2000,10,\nmill,900,0,,,,no\n";
    let map = r#"{"type": "FeatureCollection", "features": [
      {"type": "Feature", "geometry": {"type": "Point", "coordinates": [9.0, 47.0]},
       "properties": {"name": "hill", "gateway": true, "price": 2000, "max_devices": 10}},
      {"type": "Feature", "geometry": {"type": "Point", "coordinates": [9.01, 47.0]},
       "properties": {"name": "mill", "relay": false}}]}"#;
    for text in [table, map] {
        let file = read("max_devices = 4", &[("s", text)]).unwrap();
        let sites =
            file.scenario().sites.iter().map(|site| (site.price, site.max_devices, site.relay));
        assert_eq!(
            Vec::from_iter(sites),
            [(Some(2000.0), Some(10), None), (None, Some(4), Some(false))]
        );
        assert_eq!(file.warnings(), [""; 0]);

        let plain = crate::support::sites(text).unwrap();
        plain.instance().unwrap();
        assert_says(
            &plain.warnings().concat().to_lowercase(),
            &["price", "devices", "relay", "not read"],
        );
    }
    let plain = scenario_with("sites = 's'\nmax_devices = 4", &[("s", SITES.as_bytes())]);
    assert_refused(plain, &["line 2", "needs products"]);
}

#[test]
fn prices_are_read_or_refused() {
    let with = |x_m: &str, prices: [&str; 2]| {
        let sites = format!(
            "name\tx_m\ty_m\tprice\nhill\t0\t0\t{}\nmill\t{x_m}\t0\t{}\n",
            prices[0], prices[1]
        );
        read("currency = 'USD'", &[("s", &sites)])
    };
    for (x_m, typed) in [
        ("9", "$1,500"),
        ("9", "1500 usd"),
        ("9", "US$ 1,500.00"),
        ("9", "1.500,00 €"),
        ("9", "CHF 1'500"),
        ("9", "1\u{a0}500 kr"),
        ("9.5", "1,500"),
        ("9,5", "€1.500"),
    ] {
        assert_eq!(
            with(x_m, [typed, ""]).unwrap().scenario().sites[0].price,
            Some(1500.0),
            "{typed}"
        );
    }
    for (x_m, typed) in [("9", "1,500"), ("9.5", "€1.500"), ("9", "1.500"), ("9,5", "$1,500")] {
        assert_refused(with(x_m, [typed, ""]), &["row 2", "ambiguous"]);
    }
    for typed in ["2k", "$2M", "$50/month", "(300)", "300-500", "$", "free", "$5€"] {
        assert_refused(with("9", [typed, ""]), &["row 2", "not a number"]);
    }
    assert_refused(with("9", ["$5", "€5"]), &["row 3", "one currency"]);
    assert_eq!(with("9", ["$5", "5 USD"]).unwrap().warnings(), [""; 0]);
    assert_says(&with("9", ["£5", ""]).unwrap().warnings().concat(), &["£ are taken as USD"]);
}

#[test]
fn a_peak_is_not_a_rate() {
    for (table, mbps) in [
        ("site,peak_mbps\nmill,50", 1.0),
        ("site,Peak (Mbit/s)\nmill,50", 1.0),
        ("site,Busy hour (Mbps),Peak (Mbps)\nmill,4,50", 4.0),
    ] {
        let file = read("demands = 'd'", &[("d", table)]).unwrap();
        let demand = &file.scenario().demands.as_ref().unwrap()[0];
        assert_eq!((demand.mbps, demand.peak_mbps), (mbps, Some(50.0)), "{table}");
    }
    refused(
        "demands = 'd'",
        &[("d", "site,mbps,peak_mbps\nmill,1,fast")],
        &["d, row 2", "not a number"],
    );
}

#[test]
fn cable_routes_and_owned_are_tables_or_sheets() {
    let routes = "Node A,Node Z,Length (m)\nhill,mill,1600\n";
    let owned = "from,to,Product,Channel,Measured Mbps\nhill,farm,5GHZ Dish,38,120\n";
    let mut dish = Owned::new("5 GHz dish", "hill", "farm");
    (dish.channel, dish.mbps) = (Some(38), Some(120.0));
    let book = xlsx(&[("Sites", SITES), ("Cable routes", routes), ("Owned", owned)]);
    let files = [("s", &book[..]), ("c", CATALOGUE.as_bytes())];
    for file in [
        read("cable_routes = 'r'\nowned = 'o'", &[("r", routes), ("o", owned)]).unwrap(),
        scenario_with("sites = 's'\ncatalogue = 'c'", &files).unwrap(),
    ] {
        assert_eq!(file.scenario().cable_routes, [CableRoute::new("hill", "mill", 1600.0)]);
        assert_eq!(file.scenario().owned, [dish.clone()]);
        assert_eq!((file.warnings(), &file.scenario().links), (&[][..], &None));
    }
    scenario_with("sites = 's'", &files).unwrap().instance().unwrap();

    for (key, table, words) in [
        ("cable_routes", "a,b,length_m\nhill,mill,2 km", ["row 2", "not a number"]),
        ("cable_routes", "a,b\nhill,mill\nhill,moon", ["row 3", "unknown site"]),
        ("cable_routes", "a,length_m\nhill,5", ["row 1", "second site"]),
        ("owned", "a,b\nhill,mill", ["row 1", "head that column product"]),
        ("owned", "a,b,product\nhill,,fibre", ["row 2", "is empty"]),
        ("owned", "a,b,product,channel\nhill,mill,5 GHz dish,auto", ["row 2", "whole number"]),
        ("owned", "a,b,product,azimuth\nhill,mill,5 GHz dish,NE", ["row 2", "not a number"]),
        ("owned", "a,b,product\nhill,mill,X1\nhill,farm,Y2", ["row 2", "\"X1\", \"Y2\""]),
    ] {
        refused(&format!("{key} = 't'"), &[("t", table)], &words);
    }
}

#[test]
fn links_that_name_products_are_owned() {
    let links = "site1,site2,product\nhill,mill,5 GHz dish\nhill,farm,\n";
    let file = read("links = 'l'", &[("l", links)]).unwrap();
    assert_eq!(file.scenario().owned, [Owned::new("5 GHz dish", "hill", "mill")]);
    assert_eq!(links_of(&file), ["hill-mill", "hill-farm"]);
    assert_eq!(file.warnings().len(), 1);
    assert_says(&file.warnings()[0], &["1 link with no product", "row 3"]);

    let book = xlsx(&[("sites", SITES), ("links", links), ("demands", "from,to,mbps\n*,mill,1")]);
    let files = [("s", &book[..]), ("c", CATALOGUE.as_bytes())];
    let file = scenario_with("sites = 's'\ncatalogue = 'c'", &files).unwrap();
    assert_eq!((file.scenario().owned.len(), &file.scenario().links), (1, &None));
}

#[test]
fn the_papers_keys_draw_a_warning_even_at_their_defaults() {
    for (key, remedy) in [
        ("rf.channels = 10", "[[bands]]"),
        ("rf.radios = 3", "max_devices"),
        ("rf.preset = 'paper'", "product's rf"),
        ("fso.budget = 0", "write budget"),
        ("fso.capacity_mbps = 1000", "own fso"),
        ("interference.model = 'range'", "beamwidth_deg"),
        ("interference.range_m = 5", "beamwidth_deg"),
        ("interference.hops = 1", "beamwidth_deg"),
        ("interference.airtime = 'used-links'", "remove it"),
        ("routing.stretch = 1.5", "max_hops"),
        ("routing.mode = 'single-path'", "one path"),
    ] {
        let file = read(key, &[]).unwrap();
        file.catalogue_instance().unwrap();
        assert_says(&file.warnings().concat(), &["line 3", key.split(' ').next().unwrap(), remedy]);
    }
    let kept = "rf.neighbours = 4\ninterference.tolerance_db = 2\nrouting.objective = 'max-min'";
    assert_eq!(read(kept, &[]).unwrap().warnings(), [""; 0]);
}

#[test]
fn a_scenario_with_products_is_written_cleanly() {
    let keys = "budget = 900\ncurrency = '€'\nrf.neighbours = 4\nrouting.max_hops = 3
        owned = [{ product = 'fibre', a = 'hill', b = 'mill' }]";
    let own = read(keys, &[]).unwrap().scenario().clone();
    assert_says(&scenario_toml(&own), &["rf = { preset = \"5ghz-dish\" }"]);
    for scenario in [own, generate::in_fog(generate::countryside(12, 4.0, 1))] {
        let file = parse_scenario(&scenario_toml(&scenario), Path::new("s.toml"), &[]).unwrap();
        assert_eq!((file.scenario(), file.warnings()), (&scenario, &[][..]));
    }
}
