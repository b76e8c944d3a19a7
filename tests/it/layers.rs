//! What each crate may know.

use serde_json::Value;

use crate::harness::cargo;

/// Each crate, and the only others of the workspace that it may name, in its tests too.
const MAY_USE: [(&str, &[&str]); 10] = [
    ("physics", &[]),
    ("network", &["physics"]),
    ("solver", &[]),
    ("milp", &["network", "solver"]),
    ("iilsa", &["network", "solver", "milp"]),
    ("search", &["network"]),
    ("formats", &["network"]),
    ("report", &["network"]),
    ("meshbeam", &["physics", "network", "solver", "milp", "iilsa", "search", "formats", "report"]),
    ("cli", &["meshbeam"]),
];

/// Third-party crates that belong to some layers alone.
const KEPT_TO: [(&[&str], &[&str]); 3] = [
    (&["anyhow", "clap", "console", "ctrlc", "indicatif"], &["cli"]),
    (&["highs-sys", "microlp", "russcip"], &["solver"]),
    (&["petgraph"], &["network", "search", "milp", "iilsa"]),
];

fn short(package: &Value) -> &str {
    let name = package["name"].as_str().unwrap();
    name.strip_prefix("meshbeam-").unwrap_or(name)
}

#[test]
fn no_crate_depends_on_one_that_it_must_not_know() {
    let output = cargo().args(["metadata", "--format-version", "1", "--no-deps"]).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let published =
        metadata["packages"].as_array().unwrap().iter().filter(|p| p["publish"].is_null());
    assert_eq!(published.clone().count(), MAY_USE.len(), "give each crate its row in MAY_USE");
    for package in published {
        let name = short(package);
        let (_, may_use) = MAY_USE.iter().find(|row| row.0 == name).unwrap();
        for dependency in package["dependencies"].as_array().unwrap() {
            let other = short(dependency);
            let is_allowed = match dependency["path"].is_string() {
                true => other == name || may_use.contains(&other),
                false => {
                    KEPT_TO.iter().all(|(kept, to)| !kept.contains(&other) || to.contains(&name))
                }
            };
            assert!(is_allowed, "{name} must not depend on {other}");
        }
    }
}
