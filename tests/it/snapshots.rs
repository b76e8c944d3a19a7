//! Whole outputs. After a change that is meant to move them, review the result of
//! `INSTA_UPDATE=always cargo xtask test snapshots`.

use std::fmt::Write;

use serde_json::Value;

use crate::harness::Folder;

/// Every snapshot goes through here: the summary, then the routes. Figures are rounded, so that
/// they agree between platforms.
fn snapshot(name: &str, folder: &Folder, scenario: &str, flags: &str) {
    let mut text = folder.run(&format!("plan {scenario} {flags}")).ends_with(0).stdout + "\n";
    let word = |value: &Value| value.as_str().unwrap().to_owned();
    for route in folder.plan(scenario, flags)["routes"].as_array().unwrap() {
        for path in route["paths"].as_array().unwrap() {
            let (mbps, hops) = (path["mbps"].as_f64().unwrap(), path["hops"].as_array().unwrap());
            write!(text, "{mbps:.3} Mbit/s: {}", word(&hops[0]["from"])).unwrap();
            for hop in hops {
                let medium = hop["channel"].as_u64().map_or("fso".into(), |c| format!("ch{c}"));
                write!(text, " -{medium}-> {}", word(&hop["to"])).unwrap();
            }
            text.push('\n');
        }
    }
    insta::assert_snapshot!(name, text, &format!("meshbeam plan {scenario} {flags}"));
}

#[test]
fn grid() {
    snapshot("grid", &Folder::new(), "grid16.toml", "--effort 0.2");
}

#[test]
fn grid_placed_gradually() {
    snapshot("gradual", &Folder::new(), "grid16.toml", "--placement gradual --effort 0.2");
}

#[test]
fn random_sites_in_rain() {
    snapshot("rain", &Folder::new(), "random20.toml --set weather.preset=rain", "--effort 0.1");
}

#[test]
fn a_village_with_a_weak_site_and_an_island() {
    snapshot("village", &crate::saved::format_1(), "village.toml", "");
}

/// With products: the summary, then the sectors and the connections.
#[test]
fn priced_equipment() {
    for case in ["hamlet", "farms", "farms-storm", "county"] {
        let (folder, scenario) = (crate::priced::fixtures(), format!("{case}.toml"));
        let flags = "--effort 0.05 --out out";
        let mut text = folder.run(&format!("plan {scenario} {flags}")).ends_with(0).stdout + "\n";
        folder.run(&format!("verify {scenario} out/plan.json")).ends_with(0);
        let plan: Value = serde_json::from_str(&folder.read("out/plan.json")).unwrap();
        for sector in plan["sectors"].as_array().unwrap() {
            let azimuth_deg = sector["azimuth_deg"].as_f64().unwrap();
            writeln!(
                text,
                "{} at {}: {azimuth_deg:.1}°, channel {}",
                sector["product"], sector["site"], sector["channel"]
            )
            .unwrap();
        }
        for one in plan["connections"].as_array().unwrap() {
            let keys = ["product", "a", "b", "sector", "channel", "metric"];
            let stated = keys.iter().filter_map(|key| Some(format!("{key} {}", one.get(key)?)));
            writeln!(text, "{}", stated.collect::<Vec<_>>().join(", ")).unwrap();
        }
        insta::assert_snapshot!(case, text, &format!("meshbeam plan {scenario} {flags}"));
    }
}
