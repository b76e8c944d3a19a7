//! Scenario files and overrides.

use std::path::Path;

use meshbeam_formats::{InputError, Override, ScenarioFile, parse_scenario, scenario_toml};
use meshbeam_network::settings::{ConflictModel, Preset};
use meshbeam_network::{Link, Site, generate};

use crate::support::{assert_refused, assert_says, scenario_with, utf16};

pub(crate) const TOML: &str = r#"format = 1
sites = [
  { id = "a", x_m = 0, y_m = 0, gateway = true, radios = 4 },
  { id = "é", x_m = 2_000, y_m = 0.5 },
]
links = [{ a = "a", b = "é", rf_mbps = 240, fso = false }]
demands = [{ from = "*", to = "é", mbps = 2 }]

[rf]
channels = 4
tx_power_dbm = 23

[weather]
visibility_km = 2
rain_mm_per_h = 5
"#;

pub(crate) const JSON: &str = r#"{
  "$schema": "scenario.schema.json", "format": 1,
  "sites": [
    { "id": "a", "x_m": 0, "y_m": 0, "gateway": true, "radios": 4.0 },
    { "id": "é", "x_m": 2e3, "y_m": 0.5, "lat": null }
  ],
  "links": [{ "a": "a", "b": "\u00e9", "rf_mbps": 240, "fso": false }],
  "demands": [{ "from": "*", "to": "é", "mbps": 2 }],
  "rf": { "channels": 4, "tx_power_dbm": 23 },
  "weather": { "visibility_km": 2, "rain_mm_per_h": 5 }
}"#;

fn overrides(texts: &[&str]) -> Vec<Override> {
    texts.iter().map(|text| text.parse().unwrap()).collect()
}

fn parse(text: &str, set: &[&str]) -> Result<ScenarioFile, InputError> {
    parse_scenario(text, Path::new("s"), &overrides(set))
}

#[test]
fn every_way_of_saving_a_scenario_reads_the_same() {
    let expected = parse(TOML, &[]).unwrap().scenario().clone();
    assert_eq!((expected.rf.channels, expected.rf.radio.tx_power_dbm), (4, 23.0));
    assert_eq!(expected.sites[1], Site::planar("é", 2000.0, 0.5));
    for text in [TOML, JSON] {
        let marked = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        let ansi = encoding_rs::WINDOWS_1252.encode(text).0.into_owned();
        for form in
            [utf16(&marked), utf16(text), marked.into(), text.replace('\n', "\r").into(), ansi]
        {
            assert_eq!(scenario_with(form, &[]).unwrap().scenario(), &expected);
        }
    }
}

#[test]
fn all_faults_are_reported_together() {
    let text = r#"budget = 2
sites = [
  { id = "a", x_m = 0, y_m = 0, gatway = true },
  { id = "b", x_m = "far", y_m = 0 },
  { id = "a", x_m = 1, y_m = 1 },
  { x_m = 1, y_m = 1 },
]
links = [{ a = "a", b = "c" }, { a = "b", b = "b" }]
[rf]
chanels = 4
tx_power = 20
radios = -1
noise_dbm = nan
rate_mbps = -5
[interference]
model = "SINR"
gateways = ["a"]
[rooting]
"#;
    let expected = [
        r#"s, line 10: unknown key "rf.chanels"; the nearest known key is rf.channels"#,
        r#"s, line 11: unknown key "rf.tx_power"; the nearest known key is rf.tx_power_dbm"#,
        r#"s, line 17: unknown key "interference.gateways"; gateways belongs at the top"#,
        r#"s, line 18: unknown key "rooting"; the nearest known key is routing"#,
        "s, line 12: rf.radios cannot be -1",
        "s, line 13: rf.noise_dbm cannot be NaN; write a finite number",
        r#"s, line 16: interference.model cannot be the text "SINR"; use one of "sinr", "range""#,
        r#"s, line 3: unknown key "gatway" in site 1; the nearest known key is gateway"#,
        r#"s, line 4: x_m cannot be the text "far""#,
        "s, line 6: site 4 has no id",
        r#"s, line 5: the id "a" is repeated"#,
        r#"s, line 8: unknown site "c""#,
        r#"s, line 8: link "b"–"b" joins a site to itself"#,
        "s, line 1: budget needs products, and the scenario has none; for a number of optical links, write fso.budget",
        "s, line 14: rf.rate_mbps is -5",
    ];
    let error = parse(text, &[]).unwrap_err();
    assert_says(&error.to_string(), &expected);
    assert_eq!(error.faults().len(), expected.len(), "{error}");
}

#[test]
fn json_faults_have_lines_too() {
    let text = JSON
        .replace("\"y_m\": 0.5", "\"y_m\": []")
        .replace("\"channels\": 4", "\"radios\": 1, \"radios\": 2");
    assert_refused(
        parse(&text, &[]),
        &["line 5: y_m cannot be a list", "line 9: rf.radios is given twice"],
    );
    assert_refused(parse(&JSON.replace("2 }]", "2 },]"), &[]), &["line 8", "trailing comma"]);
    assert_refused(parse(&JSON.replace("23", "-Infinity"), &[]), &["line 9", "finite number"]);
}

#[test]
fn validation_points_to_the_line_the_row_or_the_flag() {
    let invalid = |text: &str, set| parse(text, set).unwrap().instance();
    assert_refused(invalid(&TOML.replace("= 4\n", "= 0\n"), &[]), &["s, line 10: rf.channels"]);
    assert_refused(invalid(TOML, &["rf.channels=0"]), &["--set rf.channels=0: rf.channels"]);
    let varied = overrides(&["rf.channels=0"]).remove(0).from_flag("--vary");
    let file = parse(TOML, &[]).unwrap().with_overrides(&[varied]).unwrap();
    assert_refused(file.instance(), &["--vary rf.channels: "]);

    let text = TOML.replace("[{ a = \"a\", b = \"é\", rf_mbps = 240, fso = false }]", "'l.csv'");
    let file = scenario_with(text, &[("l.csv", "Links\n\nfrom,to\n\na,é\n\na,z\n".as_bytes())]);
    assert_refused(file.unwrap().instance(), &["l.csv, row 7: unknown site \"z\""]);
}

#[test]
fn a_missing_file_is_one_fault() {
    let error =
        scenario_with("sites = 'gone.csv'\nlinks = [{ a = 'a', b = 'b' }]", &[]).unwrap_err();
    assert_says(&error.to_string(), &["gone.csv: there is no such file"]);
    assert_eq!(error.faults().len(), 1);
}

#[test]
fn a_newer_format_is_refused_before_its_keys() {
    let error = parse("format = 2\nnovelty = true", &[]).unwrap_err();
    assert_says(&error.to_string(), &["format 2 is newer", "upgrade"]);
    assert_eq!(error.faults().len(), 1);
}

#[test]
fn syntax_errors_name_their_cause() {
    assert_refused(parse("\nsites = “a.csv”", &[]), &["line 2", "curly quotes"]);
    assert_refused(parse("sites\u{a0}= 'a.csv'", &[]), &["no-break space"]);
    assert_refused(parse(r#"sites = "C:\Users\a.csv""#, &[]), &["single quotes"]);
    assert_refused(parse("[rf]\n[rf]", &[]), &["line 2", "once"]);
    assert_refused(scenario_with(format!("```toml\n{TOML}```"), &[]), &["code fence"]);
    assert_refused(scenario_with(" \n", &[]), &["empty"]);
}

#[test]
fn overrides_take_toml_or_bare_words() {
    let set = [
        "interference.model=hops",
        "fso.budget=1",
        "fso.budget = 3",
        "rf.activity=.25",
        "gateways=[é,7]",
    ];
    let file = parse(TOML, &set).unwrap();
    let scenario = file.scenario();
    assert_eq!(scenario.interference.model, ConflictModel::Hops);
    assert_eq!((scenario.fso.budget, scenario.rf.radio.activity), (3, 0.25));
    assert_eq!(scenario.gateways, ["é", "7"]);
    assert_refused("fso.budgt=1".parse::<Override>(), &["nearest known key is fso.budget"]);
    assert_refused("fso.sensitivity_dbm=-40".parse::<Override>(), &["fso.snr_threshold_db"]);
    assert_refused("fso.budget".parse::<Override>(), &["table.key=value"]);
    assert_refused("fso=1".parse::<Override>(), &["is a table"]);
    assert_refused(parse(TOML, &["fso.budget=1.5"]), &["--set fso.budget=1.5", "whole number"]);
}

#[test]
fn an_override_replaces_competing_weather() {
    let foggy = parse(TOML, &["weather.preset=fog"]).unwrap();
    let weather = foggy.instance().unwrap().scenario().weather.clone();
    assert_eq!((weather.preset, weather.rain_mm_per_h), (Some(Preset::Fog), None));
    let hazy = foggy.with_overrides(&overrides(&["weather.visibility_km=3"])).unwrap();
    assert_eq!(hazy.scenario().weather.preset, None);
    let wet = parse(TOML, &["weather.visibility_km=3"]).unwrap();
    assert_eq!(wet.scenario().weather.rain_mm_per_h, Some(5.0));
    let both = parse(TOML, &["weather.preset=fog", "weather.visibility_km=3"]).unwrap();
    assert_refused(both.instance(), &["both state the weather"]);
}

#[test]
fn later_overrides_read_no_file() {
    // The folder is gone by the time that `scenario_with` returns.
    let file = scenario_with("sites = 's.csv'", &[("s.csv", b"id,x_m,y_m\na,0,0\nb,9,0")]).unwrap();
    let changed = file.with_overrides(&overrides(&["gateways=a", "rf.radios=1"])).unwrap();
    assert_eq!(changed.instance().unwrap().radios(1), 1);
    assert_eq!(changed.inputs().len(), 2);
    assert_refused(
        file.with_overrides(&overrides(&["links=l.csv"])),
        &["l.csv: there is no such file"],
    );
}

#[test]
fn a_written_scenario_reads_back_the_same() {
    let mut odd = generate::city(30, 1);
    odd.sites.push(Site::geographic("\"\\\n\u{7f}😀", 0.1 + 0.2, -1e-9));
    odd.gateways.push("3".into());
    odd.links.as_mut().unwrap().push(Link::new("1", "1"));
    odd.weather.cn2 = Some(1.5e-14);
    odd.fso.capacity_mbps = 1e300;
    for scenario in [odd, generate::grid(3, 500.0), generate::field(60, 2)] {
        assert_eq!(parse(&scenario_toml(&scenario), &[]).unwrap().scenario(), &scenario);
    }
}

#[test]
fn a_written_scenario_has_a_line_for_each_entry() {
    let expected = r#"format = 1

sites = [
  { id = "a", x_m = 0, y_m = 0, gateway = true, radios = 4 },
  { id = "é", x_m = 2000, y_m = 0.5 },
]

links = [
  { a = "a", b = "é", rf_mbps = 240, fso = false },
]

demands = [
  { from = "*", to = "é", mbps = 2 },
]

[rf]
channels = 4
radios = 3
tx_power_dbm = 23

[interference]
model = "sinr"
airtime = "used-links"

[fso]
budget = 0

[weather]
visibility_km = 2
rain_mm_per_h = 5

[routing]
stretch = 1.5
"#;
    assert_eq!(scenario_toml(parse(TOML, &[]).unwrap().scenario()), expected);
}

#[test]
fn a_scenario_file_and_its_error_may_cross_threads_and_panics() {
    fn is_portable<T: Send + Sync + std::panic::UnwindSafe + std::panic::RefUnwindSafe>(_: &T) {}
    let result = parse(TOML, &[]);
    is_portable(&result);
    assert!(std::thread::spawn(move || result.unwrap().instance().is_ok()).join().unwrap());
}
