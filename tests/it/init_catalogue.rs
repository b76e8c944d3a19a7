//! `meshbeam init --catalogue`: whatever it writes must plan as it stands.

use meshbeam::formats::read_scenario;
use serde_json::{Value, json};

use crate::harness::Folder;

const FARMS: &str = "name,x_m,y_m,gateway,price
exchange,0,0,yes,
hill,2000,500,,\"$2,000\"
=mill,3000,0,,
\"farm, upper\",3500,900,,
";

fn with_farms() -> Folder {
    let folder = Folder::new();
    folder.write("farms.csv", FARMS);
    folder
}

#[track_caller]
fn plan_all(folder: &Folder, scenario: &str) -> Value {
    let plan = folder.plan(scenario, "--time-limit 0.5");
    assert!(plan["scale"].as_f64().unwrap() >= 1.0);
    assert_eq!(plan["unserved"], json!([]));
    plan
}

#[test]
fn the_examples_plan_and_give_each_figure_a_source() {
    let folder = with_farms();
    let output = folder.run("init --sites farms.csv --catalogue").ends_with(0);
    assert_eq!(output.prints("prices are examples").prints("1 such site").stderr, "");
    assert!(plan_all(&folder, "scenario.toml")["cost"].as_f64().unwrap() > 0.0);

    let file = read_scenario(&folder.path("scenario.toml"), &[]).unwrap();
    assert_eq!(file.warnings(), [""; 0]);
    let demands = file.scenario().demands.iter().flatten().map(|one| (&*one.to, one.peak_mbps));
    assert_eq!(Vec::from_iter(demands), [("=mill", Some(50.0)), ("farm, upper", Some(50.0))]);
    for line in folder.read("catalogue.toml").lines() {
        let value = line.split_once(" = ").map_or("", |(_, value)| value);
        let is_figure =
            !line.starts_with(' ') && value.starts_with(|c: char| c == '-' || c.is_ascii_digit());
        assert!(!is_figure || value.contains(" # "), "{line}");
    }
}

#[test]
fn a_planners_own_files_are_used_and_never_overwritten() {
    let folder = with_farms();
    let own = "[[products]]\nname = 'mine'\nkind = 'radio'\nprice = 7\nrf.preset = '5ghz-dish'\n";
    folder.write("catalogue.toml", own);
    folder
        .run("init --sites farms.csv --catalogue")
        .ends_with(2)
        .tells("--catalogue catalogue.toml");
    assert!(!folder.path("scenario.toml").exists() && !folder.path("demands.csv").exists());
    folder.run("init --sites farms.csv --catalogue catalogue.toml --out own").ends_with(0);
    assert_eq!(plan_all(&folder, "own/scenario.toml")["cost"], 14.0);

    folder.write("catalogue.toml", own.replace('7', "-7"));
    folder
        .run("init --sites farms.csv --catalogue catalogue.toml")
        .ends_with(2)
        .tells("catalogue.toml, line 1");
    folder.run("init --sites farms.csv --catalogue --radio paper").ends_with(2);
}

#[test]
fn links_with_products_are_owned_and_new_lines_are_derived() {
    let folder = with_farms();
    let init = "init --sites farms.csv --links built.csv --catalogue";
    folder.write("built.csv", "from,to,product\nexchange,hill,Rocket\nhill,=mill,Beam\n");
    folder.run(init).ends_with(2).tells("built.csv, row 2").tells("\"Rocket\", \"Beam\"");
    folder.write("built.csv", "from,to,product\nexchange,=mill,5 GHz dish\n");
    folder.run(init).ends_with(0).prints("1 owned connection");
    let plan = plan_all(&folder, "scenario.toml");
    let connections = plan["connections"].as_array().unwrap();
    assert_eq!(connections.iter().filter(|one| one["owned"] == true).count(), 1);
}

#[test]
fn a_gateway_is_assumed_and_a_site_out_of_reach_is_named() {
    let folder = Folder::new();
    folder.write("row.csv", "name,x_m,y_m\na,0,0\nb,900,0\nc,1800,0\nfar,9000000,0\n");
    let output = folder.run("init --sites row.csv --catalogue").ends_with(0);
    output
        .prints("The gateway is b")
        .prints("No purchase serves 1 of the 3")
        .prints("range of far");
}

#[test]
fn a_large_list_is_thinned() {
    let folder = Folder::new();
    let row = |site: usize| format!("s{site},{},{}\n", site % 11 * 300, site / 11 * 300);
    folder.write("town.csv", format!("name,x_m,y_m\n{}", (0..121).map(row).collect::<String>()));
    folder.run("init --sites town.csv --catalogue").ends_with(0).prints("6 near sites");
    let file = read_scenario(&folder.path("scenario.toml"), &[]).unwrap();
    let keeps = file.scenario().conditions.iter().map(|condition| condition.keep);
    assert_eq!((file.scenario().rf.neighbours, Vec::from_iter(keeps)), (Some(6), vec![0.5; 2]));
}
