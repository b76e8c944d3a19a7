//! Small networks on which a true figure is easily put in misleading words.

use std::collections::BTreeSet;

use serde_json::{Value, json};

use crate::harness::{Folder, assert_close, mbps, root};
use crate::saved::second_release;

fn cases() -> Folder {
    let folder = Folder::with_files_of(&root().join("tests/claims"));
    let weather = "time,visibility_km,rain_mm_per_h\n2024-01-01 00:00,20,0\n2024-01-01 01:00,0,0\n";
    folder.write("fog.csv", weather);
    folder
}

/// What a run prints, with its wrapped lines joined again.
#[track_caller]
fn said(folder: &Folder, command: &str) -> String {
    folder.run(command).ends_with(0).stdout.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[track_caller]
fn assert_says(text: &str, words: &str) {
    assert!(text.contains(words), "{words:?} is not in:\n{text}");
}

/// The pairs of sites that an equipment list gives antennas, in both directions.
fn antennas(list: &str) -> BTreeSet<[String; 2]> {
    let rows = list.lines().map(|line| line.split(',').collect::<Vec<_>>());
    let antennas = rows.filter(|row| row[1] == "antenna" && row[0] != "Total");
    antennas.map(|row| [row[0], row[5]].map(str::to_owned)).collect()
}

#[test]
fn a_bound_that_a_condition_sets_proves_nothing_of_the_worst_site() {
    let text = said(&cases(), "plan one-demand.toml --method exact --no-start --solver microlp");
    let claims_proof = ["Optimal", "worst-off more", "lowest level is proved"];
    let is_best = text.contains("The worst site gets 1,000");
    assert!(is_best || !claims_proof.iter().any(|claim| text.contains(claim)), "{text}");
    assert_says(&said(&cases(), "plan one-demand.toml"), "The worst site gets 1,000");
}

#[test]
fn a_condition_is_given_in_the_headline_s_own_terms() {
    let folder = cases();
    let text = said(&folder, "plan keep-all.toml --out out");
    assert_says(&text, "the worst site gets 100 Mbit/s, or 10% of the plan's");
    assert_says(&text, "keep binds only the throughput");
    assert_says(&folder.read("out/report.html"), "or 10% of the plan");
}

#[test]
fn a_plan_without_optics_says_nothing_of_losing_them() {
    for scenario in ["slow-wire.toml", "keep-all.toml --set fso.budget=0"] {
        assert!(!said(&cases(), &format!("plan {scenario}")).contains("optics down"));
    }
}

#[test]
fn more_stretch_never_tightens_a_kept_plan_s_hop_limit() {
    let flags = "--keep kept-stretch.plan.json --vary routing.stretch=1.5..3:0.25 --json";
    let rows = cases().run(&format!("sweep kept-stretch.toml {flags}")).ends_with(0).json();
    assert_eq!(rows.as_array().unwrap().len(), 7);
    rows.as_array().unwrap().iter().for_each(|row| assert_close(mbps(row), 1000.1));
}

#[test]
fn a_proof_names_the_hop_limit_where_that_binds() {
    let folder = cases();
    assert_says(&said(&folder, "plan slow-wire.toml"), "no plan within the hop limit carries more");
    let loose = said(&folder, "plan slow-wire.toml --set routing.stretch=3");
    assert_says(&loose, "no plan carries more");
}

#[test]
fn outages_use_only_the_dishes_that_were_ordered() {
    let folder = cases();
    let text = said(&folder, "plan dishes.toml --out out");
    assert_says(&text, "several dishes on one radio at hub. It needs a radio for each dish");
    assert_says(&text, "1 more radio.");
    let outages = "outages dishes.toml out/plan.json";
    assert_says(&said(&folder, outages), "2 single points of failure");
    let omnidirectional = format!("{outages} --set interference.model=sinr");
    assert_says(&said(&folder, &omnidirectional), "No single point of failure");
    let apart = said(&folder, "plan dishes.toml --set rf.channels=2 --set rf.radios=2");
    assert!(!apart.contains("dishes"), "{apart}");
}

#[test]
fn the_saved_walk_through_plan_has_three_single_points_of_failure() {
    let text = said(&second_release(), "outages valley.toml valley.plan.json --effort 0");
    assert_says(&text, "3 single points of failure");
}

#[test]
fn climate_counts_on_no_dish_that_the_equipment_list_lacks() {
    let folder = cases();
    // In clear air light serves both sites, and in fog only radio can.
    let scenario = "dishes.toml --set fso.budget=2";
    let climate = format!("climate {scenario} --history fog.csv --json");
    let chosen = folder.run(&format!("{climate} --out chosen")).ends_with(0).tells("standby link");
    let in_fog =
        |climate: &Value| climate["kept_channels"]["exceeded_mbps"]["99"].as_f64().unwrap();
    assert_close(in_fog(&chosen.json()), 260.0);
    folder.run(&format!("plan {scenario} --keep chosen/climate-plan.json --out out")).ends_with(0);
    assert_eq!(folder.run(&format!("verify {scenario} out/plan.json")).ends_with(0).stderr, "");
    let ordered = antennas(&folder.read("out/plan-equipment.csv"));
    let used = chosen.json()["radio_links"].as_array().unwrap().clone();
    assert_eq!((used.len(), ordered.len()), (2, 4));
    for link in used {
        assert!(ordered.contains(&["a", "b"].map(|end| link[end].as_str().unwrap().to_owned())));
    }
    let kept = |plan: &str| folder.run(&format!("{climate} --keep {plan}")).ends_with(0).json();
    assert_close(in_fog(&kept("out/plan.json")), 260.0);

    // The same radios, with no dishes on them.
    let mut bare: Value = serde_json::from_str(&folder.read("out/plan.json")).unwrap();
    bare["standby_links"] = json!([]);
    folder.write("bare.json", bare);
    assert_eq!(in_fog(&kept("bare.json")), 0.0);
}

#[test]
fn a_false_table_of_channels_draws_a_warning_and_is_never_built_on() {
    let folder = cases();
    folder.run("verify dishes.toml false-channels.plan.json").ends_with(0).tells("at 3 sites");
    let mut plan: Value = serde_json::from_str(&folder.read("false-channels.plan.json")).unwrap();
    let table = |hub: Value| json!([hub, { "id": "mill", "radios": 2, "channels": [1] }, { "id": "barn", "radios": 2, "channels": [1] }]);
    let hub = |channels: &[u32], standby: &[u32]| {
        table(json!({ "id": "hub", "radios": 9, "channels": channels, "standby": standby }))
    };
    let scenario = "dishes.toml --set rf.channels=3 --set rf.radios=2";
    for (sites, fault) in [
        (hub(&[1, 2], &[2]), None),
        (json!([]), None),
        (hub(&[1, 4], &[]), Some("channel 4")),
        (hub(&[0, 1], &[]), Some("channel 0")),
        (hub(&[1], &[99]), Some("channel 99")),
        (hub(&[1, 2, 3], &[]), Some("has 2 radios")),
        (hub(&[2], &[]), Some("does not list")),
        (table(json!({ "id": "other", "radios": 1, "channels": [] })), Some("does not list")),
    ] {
        plan["sites"] = sites;
        folder.write("plan.json", &plan);
        let verdict = folder.run(&format!("verify {scenario} plan.json")).ends_with(0);
        assert_eq!(verdict.stderr.is_empty(), fault.is_none(), "{}", plan["sites"]);
        verdict.tells(fault.unwrap_or(""));
        for command in ["plan SCENARIO --keep plan.json", "outages SCENARIO plan.json"] {
            let run = folder.run(&command.replace("SCENARIO", scenario));
            run.ends_with(if fault.is_some() { 2 } else { 0 }).tells(fault.unwrap_or(""));
        }
    }
}

#[test]
fn climate_leads_with_links_that_add_nothing_and_demands_that_are_not_met() {
    let folder = cases();
    let demands = "demands = [{ from = \"hub\", to = \"mill\", mbps = 400 }]\n";
    folder.write("busy.toml", demands.to_owned() + &folder.read("dishes.toml"));
    let climate = "climate busy.toml --set fso.budget=1 --history fog.csv";
    let text = said(&folder, &format!("{climate} --objective 99.9 --out out"));
    assert!(text.starts_with("The 1 new optical link adds nothing at 99.9%"), "{text}");
    assert_says(&text, "The demands are not met: they ask for 400 Mbit/s, and get 260");
    let page = folder.read("out/climate.html");
    assert!(page.contains("are not met") && !page.contains("with 1 optical link"));
    let on_average = said(&folder, climate);
    assert!(!on_average.contains("nothing") && !on_average.contains("not met"), "{on_average}");
}

#[test]
fn the_long_range_preset_fits_a_measured_link_and_the_old_one_points_to_it() {
    let signal_dbm = |flags: &str| {
        let run = cases().run(&format!("links long-dish.toml --json {flags}")).ends_with(0);
        (run.json()[0]["rf_signal_dbm"].as_f64().unwrap(), run.stderr)
    };
    let (old_dbm, advice) = signal_dbm("");
    assert!((old_dbm + 70.0).abs() < 0.1 && advice.contains("60ghz-long-range"));
    // NYC Mesh measures -43 dBm on such a link.
    let (new_dbm, advice) = signal_dbm("--set rf.preset=60ghz-long-range");
    assert!((new_dbm + 43.0).abs() < 3.0 && advice.is_empty(), "{new_dbm} {advice}");
}

#[test]
fn a_flag_that_every_site_overrides_draws_a_warning() {
    let folder = cases();
    let own = folder.read("dishes.toml").replace("{ id", "{ radios = 1, id");
    folder.write("own.toml", &own);
    folder.write("one.toml", own.replacen("radios = 1, ", "", 1));
    for flag in ["plan FILE --set rf.radios=2", "sweep FILE --vary rf.radios=1..3"] {
        let warnings = |file| folder.run(&flag.replace("FILE", file)).ends_with(0).stderr;
        assert_eq!(warnings("own.toml").matches("rf.radios has no effect").count(), 1);
        assert_eq!(warnings("one.toml"), "");
    }
    assert_eq!(folder.run("plan own.toml").ends_with(0).stderr, "");
    folder.run("plan keep-all.toml --set rf.rate_mbps=9").tells("rf.rate_mbps has no effect");
}

#[test]
fn a_site_with_no_listed_link_is_named() {
    let folder = cases();
    for gateway in [true, false] {
        let site = format!("sites = [{{ id = \"lone\", x_m = 9, y_m = 9, gateway = {gateway} }},");
        folder.write("lone.toml", folder.read("keep-all.toml").replace("sites = [", &site));
        for command in ["plan lone.toml", "links lone.toml"] {
            folder.run(command).ends_with(0).tells("lone");
        }
    }
}

#[test]
fn the_report_and_the_table_agree_on_what_is_on_standby() {
    let folder = cases();
    // With one channel, the way round needs no channel that is not in use already.
    let lost = "conditions = [{ name = \"lost\", links_down = [[\"hub\", \"barn\"]] }]\n";
    let wire = "links = [{ a = \"hub\", b = \"mill\" }, { a = \"hub\", b = \"barn\" }, \
                { a = \"mill\", b = \"barn\", wired_mbps = 10 }]\n";
    for links in ["", wire] {
        let scenario = [lost, links, &folder.read("dishes.toml")].concat();
        folder.write("lost.toml", scenario);
        folder.run("plan lost.toml --out out").ends_with(0);
        let table = folder.read("out/plan-links.csv");
        let on_standby: Vec<_> = table.lines().filter(|row| row.ends_with("yes,lost")).collect();
        assert!(matches!(on_standby[..], [row] if row.starts_with("mill,barn")), "{table}");
        assert_eq!(folder.read("out/report.html").matches(">standby</td>").count(), 1);
    }
}
