use crate::harness::{Folder, assert_close, mbps};

/// Three clear hours at one station, then fog that is reported every quarter of an hour.
const ASOS: &str = "\
#DEBUG: a comment
station,valid,p01i,vsby
AAA,2024-01-01 00:00,0.00,10.00
AAA,2024-01-01 01:00,0.00,10.00
AAA,2024-01-01 02:00,0.00,10.00
AAA,2024-01-01 03:00,0.00,0.00
AAA,2024-01-01 03:15,0.00,0.00
AAA,2024-01-01 03:30,0.00,0.00
AAA,2024-01-01 04:00,0.00,10.00
AAA,2024-01-01 05:00,0.00,M
BBB,2024-01-01 00:00,0.00,10.00
";
const CLIMATE: &str = "climate chain.toml --set fso.budget=3 --history asos.csv";

#[test]
fn hours_are_weighed_by_time_and_the_placement_can_be_reused() {
    let folder = Folder::new();
    folder.write("asos.csv", ASOS);
    let run = folder.run(&format!("{CLIMATE} --station AAA --json --out out"));
    let climate = run.ends_with(0).tells("miles").tells("1 h of missing values").json();
    let radio_mbps = mbps(&folder.plan("chain.toml", ""));
    assert_eq!(climate["hours"], 5.0);
    assert_close(climate["mean_mbps"].as_f64().unwrap(), (4.0 * 1000.0 + radio_mbps) / 5.0);
    assert_close(climate["exceeded_mbps"]["99.9"].as_f64().unwrap(), radio_mbps);
    assert!(folder.read("out/climate.html").contains("Share of time"));

    folder.run("verify chain.toml out/climate-plan.json --set fso.budget=3").ends_with(0);
    let given = folder.run(&format!("{CLIMATE} --station AAA --fso-links out/climate-plan.json"));
    given.ends_with(0).prints("Given placement").prints("80.000%");
}

#[test]
fn a_doubt_names_what_settles_it() {
    let folder = Folder::new();
    folder.write("asos.csv", ASOS);
    folder.run(CLIMATE).ends_with(2).tells("--station");
    folder.run(&format!("{CLIMATE} --station AAA --objective 95")).ends_with(2).tells("99.9");
    folder.run(&format!("{CLIMATE} --station AAA --objective 99")).ends_with(0).tells("too short");
}

#[test]
fn bad_weather_in_the_scenario_draws_a_warning_and_clear_air_does_not() {
    let folder = Folder::new();
    folder.write("asos.csv", ASOS);
    for (preset, is_warned) in [("fog", true), ("clear", false)] {
        let run = folder.run(&format!("{CLIMATE} --station AAA --set weather.preset={preset}"));
        assert_eq!(run.ends_with(0).stderr.contains("the record takes its place"), is_warned);
    }
}

#[test]
fn the_plan_holds_the_channels_that_carry_the_fog() {
    let folder = Folder::new();
    folder.write("asos.csv", ASOS);
    let climate =
        folder.run(&format!("{CLIMATE} --station AAA --json --out out")).ends_with(0).json();
    let promised = &climate["kept_channels"];
    let in_fog = "--set fso.budget=3 --set weather.preset=fog --keep out/climate-plan.json";
    let delivered_mbps =
        mbps(&folder.run(&format!("plan chain.toml {in_fog} --json")).ends_with(0).json());
    assert_close(promised["exceeded_mbps"]["99"].as_f64().unwrap(), delivered_mbps);
    let again = folder.run(&format!("{CLIMATE} --station AAA --json --keep out/climate-plan.json"));
    assert_eq!(
        again.ends_with(0).json()["kept_channels"]["exceeded_mbps"],
        promised["exceeded_mbps"]
    );

    // A plan for clear air alone tunes no radio, so fog cuts its demand off.
    folder.write("clear.json", folder.plan("chain.toml --set fso.budget=3", ""));
    let bare = folder.run(&format!("{CLIMATE} --station AAA --json --keep clear.json"));
    let bare = bare.ends_with(0).tells("counts as 0 for 1 h").json();
    assert_eq!(bare["kept_channels"]["exceeded_mbps"]["99"], 0.0);
}

#[test]
fn a_record_may_be_in_several_files() {
    let folder = Folder::new();
    folder.write("a.csv", "time,visibility_km\n2024-01-01 00:00,20");
    folder.write("b.csv", "time,visibility_km\n2024-01-01 01:00,0.1");
    for arguments in [
        "chain.toml --history a.csv b.csv",
        "chain.toml --history a.csv --history b.csv",
        "--history a.csv --history b.csv chain.toml",
    ] {
        let climate = folder.run(&format!("climate {arguments} --json")).ends_with(0).json();
        assert_eq!(climate["hours"], 2.0, "{arguments}");
    }
}
