use meshbeam::Solver;
use serde_json::{Value, json};

use crate::harness::{CHAIN, Folder, assert_close, mbps};

/// 100 Mbit/s times the availability at 2 km.
const HOP_MBPS: f64 = 85.214_378_9;

#[test]
fn a_plan_has_the_documented_keys_and_the_throughput_worked_out_by_hand() {
    let plan = Folder::new().plan("chain.toml --set fso.budget=1 --set rf.channels=1", "--seed 7");
    // With the first hop optical, one channel carries two demands to the mill and one beyond.
    assert_close(mbps(&plan), HOP_MBPS);
    assert_close(plan["scale"].as_f64().unwrap(), HOP_MBPS / 3.0);
    assert_eq!(plan["fso_links"], json!([["exchange", "school"]]));
    let targets: Vec<_> = plan["routes"].as_array().unwrap().iter().map(|one| &one["to"]).collect();
    assert_eq!(targets, ["school", "mill", "farm"]);
    let first_hop = json!({ "from": "exchange", "to": "school", "medium": "fso" });
    assert_eq!(plan["routes"][0]["paths"][0]["hops"], json!([first_hop]));
    assert_eq!([&plan["format"], &plan["seed"]], [1, 7]);
    assert_eq!([&plan["method"], &plan["version"]], ["search", env!("CARGO_PKG_VERSION")]);
    for key in ["sites", "links", "bottlenecks", "fair_rates", "unserved"] {
        assert!(plan[key].is_array(), "{key}");
    }
}

#[test]
fn the_grid_reaches_its_proved_optima() {
    let folder = Folder::new();
    for (budget, optimum_mbps) in [(2, 210.917), (4, 340.8575), (6, 4000.0)] {
        let plan = folder.plan(&format!("grid16.toml --set fso.budget={budget}"), "");
        assert_close(mbps(&plan), optimum_mbps);
    }
}

#[test]
fn no_plan_or_bound_contradicts_the_known_values() {
    let folder = Folder::new();
    for row in csv::Reader::from_path(folder.path("best-known.csv")).unwrap().deserialize() {
        let (case, set, best_mbps, upper_mbps): (String, String, f64, Option<f64>) = row.unwrap();
        let set = if set.is_empty() { set } else { format!("--set {set}") };
        let plan = folder.plan(&format!("{case}.toml {set}"), "--effort 0.01");
        let bound_mbps = plan["bound_mbps"].as_f64().unwrap();
        assert!(upper_mbps.is_none_or(|upper| mbps(&plan) <= upper * 1.00001), "{case} {set}");
        assert!(bound_mbps >= best_mbps / 1.00001, "{case} {set}");
        assert_eq!(plan["status"] == "optimal", mbps(&plan) >= bound_mbps * (1.0 - 1e-4));
    }
}

#[test]
fn a_seed_gives_the_same_plan_at_any_thread_count() {
    let folder = Folder::new();
    for case in ["random20.toml", "city200.toml", "random20.toml --placement gradual"] {
        let plan = |seed, threads| {
            let flags = format!("--json --effort 0.03 --seed {seed} --threads {threads}");
            folder.run(&format!("plan {case} {flags}")).ends_with(0).json()["routes"].take()
        };
        let alone = plan(3, 1);
        assert!(alone == plan(3, 2) && alone == plan(3, 5), "{case}");
        assert!(alone != plan(4, 1), "{case}");
    }
}

#[test]
fn the_shortest_time_limit_still_gives_a_valid_plan() {
    assert!(mbps(&Folder::new().plan("random60.toml", "--time-limit 0.001")) > 0.0);
}

#[test]
fn csv_lists_and_json_give_the_same_plan_as_toml() {
    let folder = Folder::new();
    let sites =
        "id,x_m,y_m,gateway\nexchange,0,0,true\nschool,2000,0,\nmill,4000,0,\nfarm,6000,0,\n";
    folder.write("sites.csv", sites);
    folder.write("links.csv", "a,b\nexchange,school\nschool,mill\nmill,farm\n");
    folder.write("lists.json", json!({ "format": 1, "sites": "sites.csv", "links": "links.csv" }));
    assert_eq!(folder.plan("lists.json", "")["routes"], folder.plan("chain.toml", "")["routes"]);
}

#[test]
fn fso_links_keeps_a_plans_optical_links() {
    let folder = Folder::new();
    let mut poor = folder.plan("chain.toml --set fso.budget=1", "");
    let free_mbps = mbps(&poor);
    poor["fso_links"] = json!([["mill", "farm"]]);
    folder.write("poor.json", &poor);
    let kept = folder.plan("chain.toml --set fso.budget=3", "--fso-links poor.json");
    assert_eq!((&kept["fso_links"], &kept["placement"]), (&poor["fso_links"], &json!("fixed")));
    assert!(mbps(&kept) < free_mbps);
    folder.run("plan chain.toml --fso-links poor.json").ends_with(2).tells("raise fso.budget to 1");
    folder.run("plan grid16.toml --fso-links poor.json").ends_with(2).tells("no link mill–farm");
}

#[test]
fn one_unreachable_site_does_not_stop_the_rest() {
    let folder = Folder::new();
    folder.write("island.toml", CHAIN.replace("6000", "60000"));
    let plan = folder.plan("island.toml", "");
    assert_eq!(plan["routes"].as_array().unwrap().len(), 2);
    assert_eq!(plan["unserved"][0]["to"], "farm");
    let output = folder.run("plan island.toml").ends_with(0);
    output.tells("* → farm is unserved").prints("* → farm: no site lies within the radio's range");
}

#[test]
fn a_network_with_no_plan_ends_with_status_1_and_a_remedy() {
    let folder = Folder::new();
    let deaf = folder.run("plan chain.toml --set rf.tx_power_dbm=0 --json").ends_with(1);
    assert_eq!(deaf.tells("raise rf.tx_power_dbm").stdout, "");
    let links = r#"links = [{ a = "exchange", b = "school", rf_mbps = 0 }]"#;
    folder.write("dark.toml", format!("{CHAIN}{links}"));
    folder.run("plan dark.toml --out plan").ends_with(1).tells("raise fso.budget");
    assert!(!folder.path("plan").exists());
}

#[test]
fn out_writes_the_plan_the_report_and_the_tables() {
    let folder = Folder::new();
    let printed = folder.run("plan chain.toml --json --out deep/plan").ends_with(0).stdout;
    assert_eq!(folder.read("deep/plan/plan.json"), printed);
    assert!(folder.read("deep/plan/report.html").contains("<svg"));
    for table in ["sites", "links", "routes"] {
        assert!(folder.read(&format!("deep/plan/plan-{table}.csv")).contains("school"));
    }
}

#[test]
fn the_list_of_links_reads_back_as_the_same_links() {
    let own = r#"links = [
      { a = "exchange", b = "school", rf_mbps = 1.234, installed = true },
      { a = "school", b = "mill", fso = false, surveyed = true },
      { a = "mill", b = "farm", wired_mbps = 250.5 },
    ]"#;
    for links in ["", own] {
        let folder = Folder::new();
        folder.write("first.toml", format!("{CHAIN}{links}"));
        folder.write("second.toml", format!("{CHAIN}links = 'links.csv'"));
        folder.run("links first.toml --out links.csv").ends_with(0);
        for command in ["links", "plan"] {
            let [first, second] = ["first", "second"]
                .map(|name| folder.run(&format!("{command} {name}.toml --json")).ends_with(0));
            assert_eq!((first.stdout, first.stderr), (second.stdout, second.stderr));
        }
        folder.run("links first.toml --out links.csv").ends_with(2).tells("exists already");
    }
}

#[test]
fn links_gives_a_row_for_each_arc() {
    let folder = Folder::new();
    let Value::Array(rows) = folder.run("links grid16.toml --json").ends_with(0).json() else {
        panic!("not a list")
    };
    assert_eq!(rows.len(), 84);
    assert_eq!([&rows[1]["from"], &rows[1]["to"]], [&rows[0]["to"], &rows[0]["from"]]);
    let figure = |key: &str| rows[0][key].as_f64().unwrap();
    assert_close(figure("rf_mbps"), HOP_MBPS);
    assert_close(figure("rf_availability"), HOP_MBPS / 100.0);
    assert_close(figure("fso_mbps"), 1000.0 * figure("fso_availability"));
    assert!(figure("distance_m") == 2000.0 && figure("fso_margin_db") > 0.0);
    // 20 dBm, less 40 dB for each tenfold of 10 m, against -100 dBm of noise and a 20 dB threshold.
    let signal_dbm = 20.0 - 40.0 * 200_f64.log10();
    assert_close(figure("rf_signal_dbm"), signal_dbm);
    assert_close(figure("rf_snr_db"), signal_dbm + 100.0);
    assert_close(figure("rf_margin_db"), signal_dbm + 80.0);
    let table = folder.run("links chain.toml").ends_with(0).stdout;
    let cells: Vec<_> = table.lines().nth(2).unwrap().split_whitespace().collect();
    assert_eq!(
        cells[..8],
        ["exchange", "school", "2000", "-72.0", "8.0", "100.0", "85.21%", "85.2"]
    );
    let fog = folder.run("links grid16.toml --json --set weather.preset=fog").json();
    assert_eq!(fog[0]["fso_mbps"], 0.0);
}

#[test]
fn the_version_names_the_solvers_and_the_manual_covers_each_command() {
    let folder = Folder::new();
    for solver in Solver::built_in() {
        folder.run("--version").ends_with(0).prints(&solver.to_string());
    }
    folder.run("completions bash").ends_with(0).prints("--time-limit");
    folder.run("man --out man").ends_with(0);
    assert!(folder.read("man/meshbeam-verify.1").contains("SCENARIO"));
}

#[test]
fn demands_that_cross_a_network_get_the_best_known_trunk_under_either_airtime_rule() {
    let folder = Folder::new();
    for (airtime, effort, best_mbps) in [("all-links", 0.5, 166.1), ("used-links", 0.6, 426.9)] {
        let scenario = format!("random60.toml --set interference.airtime={airtime}");
        let found_mbps = mbps(&folder.plan(&scenario, &format!("--effort {effort}")));
        assert!(found_mbps > 0.995 * best_mbps, "{airtime}: {found_mbps}");
    }
}
