//! What each crate may know.

use std::process::Command;

use serde_json::Value;

use crate::harness::root;

/// Each crate, and the only others of the workspace that it may name.
#[rustfmt::skip]
const MAY_USE: &[(&str, &[&str])] = &[
    ("physics", &[]),
    ("crs", &[]),
    ("solver", &[]),
    ("terrain", &["crs"]),
    ("network", &["physics"]),
    ("catalogue", &["physics", "network"]),
    ("catalogue-search", &["network", "catalogue"]),
    ("catalogue-planner", &["network", "solver", "catalogue", "catalogue-search"]),
    ("sight", &["crs", "terrain", "physics", "network"]),
    ("search", &["network"]),
    ("milp", &["network", "solver"]),
    ("iilsa", &["network", "solver"]),
    ("formats", &["crs", "network", "catalogue", "sight"]),
    ("report", &["network", "catalogue"]),
    ("starter", &["network", "catalogue", "sight", "formats"]),
    ("planner", &["network", "solver", "search", "milp", "iilsa"]),
    ("studies", &["network", "milp", "planner", "catalogue", "catalogue-planner", "formats", "report"]),
    ("meshbeam", &[
        "physics", "crs", "solver", "terrain", "network", "sight", "search", "milp", "iilsa",
        "formats", "report", "starter", "planner", "studies", "catalogue", "catalogue-planner",
    ]),
    ("cli", &["meshbeam"]),
];

/// Crates whose tests alone may use another: for brute force, and for plans to check bounds against.
const TESTS_MAY_USE: &[[&str; 2]] = &[["cli", "network"], ["milp", "search"]];

/// Third-party crates that belong to some layers alone.
const KEPT_TO: &[(&[&str], &[&str])] = &[
    (&["anyhow", "clap", "console", "ctrlc", "indicatif", "signal-hook"], &["cli"]),
    (&["highs-sys", "microlp"], &["solver"]),
    (&["russcip"], &["solver", "cli"]),
    (&["tiff"], &["terrain"]),
];

fn short(package: &Value) -> &str {
    let name = package["name"].as_str().unwrap();
    name.strip_prefix("meshbeam-").unwrap_or(name)
}

#[test]
fn no_crate_depends_on_one_that_it_must_not_know() {
    let arguments = ["metadata", "--format-version", "1", "--no-deps"];
    let output = Command::new(env!("CARGO")).current_dir(root()).args(arguments).output().unwrap();
    let metadata: Value = serde_json::from_slice(&output.stdout).unwrap();
    let published =
        metadata["packages"].as_array().unwrap().iter().filter(|p| p["publish"].is_null());
    for package in published {
        let name = short(package);
        let (_, may_use) =
            MAY_USE.iter().find(|row| row.0 == name).expect("each crate needs a row in MAY_USE");
        for dependency in package["dependencies"].as_array().unwrap() {
            let other = short(dependency);
            let is_allowed = match dependency["path"].is_string() {
                true if dependency["kind"] == "dev" && TESTS_MAY_USE.contains(&[name, other]) => {
                    true
                }
                true => other == name || may_use.contains(&other),
                false => {
                    KEPT_TO.iter().all(|(kept, to)| !kept.contains(&other) || to.contains(&name))
                }
            };
            assert!(is_allowed, "{name} must not depend on {other}");
        }
    }
}
