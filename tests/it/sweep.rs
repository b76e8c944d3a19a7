use serde_json::json;

use crate::harness::{Folder, assert_close, mbps};

#[test]
fn each_row_has_its_values_and_a_plan_that_verifies() {
    let folder = Folder::new();
    let command = "sweep chain.toml --vary fso.budget=3..2 --vary weather.preset=clear,fog";
    let rows = folder.run(&format!("{command} --json --out out")).ends_with(0).json();
    assert_eq!(rows[1]["values"], json!({ "fso.budget": 3, "weather.preset": "fog" }));
    assert_close(mbps(&rows[0]), 1000.0);
    assert_close(mbps(&rows[1]), mbps(&folder.plan("chain.toml", "")));
    folder.run("verify chain.toml out/sweep-plan-1.json --set fso.budget=3").ends_with(0);
    assert!(folder.read("out/sweep.csv").starts_with("fso.budget,weather.preset,throughput_mbps"));
    folder.run(command).ends_with(0).prints("gain").prints("Fewest new optical links");
}

#[test]
fn the_status_tells_bad_input_from_no_plan() {
    let folder = Folder::new();
    folder.run("sweep chain.toml --vary fso.budgte=0..2").ends_with(2).tells("fso.budget");
    folder
        .run("sweep chain.toml --vary fso.budget=0..2 --set fso.budget=1")
        .ends_with(2)
        .tells("both");
    folder
        .run("sweep chain.toml --vary rf.tx_power_dbm=-9,0")
        .ends_with(1)
        .prints("no demand can be served");
}
