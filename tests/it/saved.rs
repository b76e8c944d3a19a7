//! Files that earlier releases read and wrote. They are never regenerated or edited: when one
//! fails, mend the code.

use serde_json::Value;

use crate::harness::{Folder, assert_close, mbps, root};

const SCENARIOS: [&str; 5] =
    ["village.toml", "every-key.toml", "split.json", "grid16.toml", "fallback.toml"];

pub(crate) fn format_1() -> Folder {
    Folder::with_files_of(&root().join("tests/saved/format-1"))
}

fn plan_of(scenario: &str) -> String {
    format!("{}.plan.json", scenario.split('.').next().unwrap())
}

#[test]
fn saved_plans_verify_and_still_fill_their_networks() {
    let folder = format_1();
    for scenario in SCENARIOS {
        let verify = format!("verify {scenario} {}", plan_of(scenario));
        assert_eq!(folder.run(&verify).ends_with(0).prints(" 100% full").stderr, "");
        let saved: Value = serde_json::from_str(&folder.read(&plan_of(scenario))).unwrap();
        assert_close(mbps(&folder.run(&format!("{verify} --json")).json()), mbps(&saved));
    }
}

/// The walk-through's scenario as `init` wrote it, and plans from `climate` and `--keep`.
pub(crate) fn second_release() -> Folder {
    Folder::with_files_of(&root().join("tests/saved/release-8fb12b8"))
}

#[test]
fn plans_from_climate_and_from_keeping_verify_and_can_be_kept() {
    let folder = second_release();
    for (scenario, plan, kept) in [
        ("valley.toml", "valley-climate.plan.json", ""),
        ("valley.toml", "valley.plan.json", "--keep valley-climate.plan.json"),
        (
            "kept-stretch.toml --set routing.stretch=1.5",
            "kept-stretch.plan.json",
            "--keep kept-stretch.plan.json",
        ),
    ] {
        let saved: Value = serde_json::from_str(&folder.read(plan)).unwrap();
        let verdict = folder.run(&format!("verify {scenario} {plan} {kept} --json")).ends_with(0);
        assert_eq!(verdict.stderr, "");
        assert_close(mbps(&verdict.json()), mbps(&saved));
        let again = folder.run(&format!("plan {scenario} --keep {plan} --effort 0 --json"));
        assert!(mbps(&again.ends_with(0).json()) >= mbps(&saved) * (1.0 - 1e-9));
    }
}

#[test]
fn saved_scenarios_plan_on_their_saved_optical_links() {
    for scenario in SCENARIOS {
        let flags = format!("--effort 0.01 --fso-links {}", plan_of(scenario));
        assert!(mbps(&format_1().plan(scenario, &flags)) > 0.0);
    }
}

#[test]
fn a_saved_plan_keeps_its_details_and_a_new_one_has_all_its_keys() {
    let folder = format_1();
    assert!(meshbeam::read_plan(&folder.path("village.plan.json")).unwrap().details.is_some());
    let saved: Value = serde_json::from_str(&folder.read("village.plan.json")).unwrap();
    let new = folder.plan("village.toml", "");
    assert!(saved.as_object().unwrap().keys().all(|key| new.get(key).is_some()));
}

#[test]
fn a_newer_format_gets_a_clear_refusal() {
    let folder = format_1();
    folder.write("new.toml", "format = 2\nplaces = []");
    folder.write("new.json", r#"{ "format": 2, "ways": [] }"#);
    for command in ["plan new.toml", "verify village.toml new.json"] {
        folder.run(command).ends_with(2).tells("newer");
    }
}
