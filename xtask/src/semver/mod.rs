//! Checks that programs written against any release still compile, whatever the version number
//! says.
//!
//! cargo-semver-checks cannot follow an item that moves to another crate and is re-exported, so
//! the compiler is the judge here. It is given each release's own command, examples and tests, and
//! its `api` folder in `tests/released`, which uses every public item once.

mod checks;
mod record;
mod release;
mod rustdoc;
mod syntax;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::shell::{cargo, items, metadata, quoted, root, run, text, write};
pub(crate) use record::record;
use release::{RECORDS, features, kind, libraries, rust_features, unpack};

/// Compiles every release's programs against today's crates.
pub(crate) fn check() -> Result<()> {
    let mut records = BTreeSet::new();
    for entry in fs::read_dir(root().join(RECORDS))? {
        records.insert(entry?.path());
    }
    records.retain(|path| path.is_dir());
    ensure!(!records.is_empty(), "{RECORDS} holds no release");
    records.iter().try_for_each(|record| check_release(record))
}

fn check_release(record: &Path) -> Result<()> {
    let commit = fs::read_to_string(record.join("commit"))?.trim().to_owned();
    let today = metadata(root(), &["--no-deps"])?;
    let builds = Path::new(text(&today["target_directory"]));
    let released = metadata(&unpack(&commit, builds)?, &["--no-deps"])?;

    let package = builds.join(format!("released/check-{commit:.7}"));
    let dependencies = [own_crates(&released, &today)?, third_party_crates(&released)].concat();
    write(&package.join("Cargo.toml"), &manifest(record, &dependencies, &released))?;
    // With today's versions and build folder, little has to be compiled again.
    fs::copy(root().join("Cargo.lock"), package.join("Cargo.lock"))?;
    let mut command = cargo();
    command.current_dir(&package).args(["check", "--keep-going", "--all-targets", "--target-dir"]);
    // A release's tests name their binary, which is only compiled here and never run.
    command.env("CARGO_BIN_EXE_meshbeam", "meshbeam");
    run(command.arg(builds)).with_context(|| {
        format!(
            "code written against release {commit:.7} no longer compiles; \
             restore what the errors above name, and add the new form beside it"
        )
    })?;
    println!("Code written against release {commit:.7} still compiles.");
    Ok(())
}

/// A dependency on today's form of each released library.
fn own_crates(released: &Value, today: &Value) -> Result<Vec<String>> {
    let successor = |old: &Value| {
        let new = items(&today["packages"]).find(|new| new["name"] == old["name"]);
        new.with_context(|| format!("the released crate {} is gone", old["name"]))
    };
    for old in items(&released["packages"]).filter(|package| package["publish"].is_null()) {
        let kept: BTreeSet<_> = features(successor(old)?).collect();
        for feature in features(old) {
            ensure!(kept.contains(feature), "{} has lost its feature {feature}", old["name"]);
        }
    }
    let line = |old: &Value| {
        let folder = Path::new(text(&successor(old)?["manifest_path"])).with_file_name("");
        let features: Vec<_> = rust_features(old).collect();
        Ok(format!("{} = {{ path = {}, features = {features:?} }}", old["name"], quoted(&folder)))
    };
    libraries(released).map(line).collect()
}

/// Whatever else the release's programs use, in the versions that they asked for. A new major
/// version of a crate whose types are in the API is then a break too.
fn third_party_crates(released: &Value) -> Vec<String> {
    let mut all = BTreeMap::<_, (&Value, bool, BTreeSet<_>)>::new();
    let wanted = programs(released).flat_map(|package| items(&package["dependencies"]));
    for one in wanted.filter(|one| one["path"].is_null() && one["optional"] == false) {
        let (_, defaults, features) =
            all.entry(text(&one["name"])).or_insert((&one["req"], false, BTreeSet::new()));
        *defaults |= one["uses_default_features"] == true;
        features.extend(items(&one["features"]).map(text));
    }
    let line = |(name, (version, defaults, features))| {
        let features = Vec::from_iter(features);
        format!(
            "{name} = {{ version = {version}, default-features = {defaults}, features = {features:?} }}"
        )
    };
    all.into_iter().map(line).collect()
}

/// The packages whose programs may use the API, which are all but this one.
fn programs(released: &Value) -> impl Iterator<Item = &Value> {
    items(&released["packages"]).filter(|package| package["name"] != env!("CARGO_PKG_NAME"))
}

/// One package, with a target for each of the release's programs.
fn manifest(record: &Path, dependencies: &[String], released: &Value) -> String {
    let api = quoted(&record.join("api/lib.rs"));
    let mut manifest = format!(
        "[package]\nname = \"released\"\nedition = \"2024\"\n\n[workspace]\n\n\
         [lib]\npath = {api}\ntest = false\nbench = false\n\n\
         [lints.rust]\nwarnings = \"allow\"\n\n[profile.dev]\ndebug = false\n\n\
         [dependencies]\n{}\n",
        dependencies.join("\n")
    );
    for package in programs(released) {
        for target in items(&package["targets"]) {
            let kind = kind(target);
            if ["bin", "example", "test"].contains(&kind) {
                let (name, path) = (text(&target["name"]), &target["src_path"]);
                manifest += &format!(
                    "\n[[{kind}]]\nname = \"{}-{name}\"\npath = {path}\ntest = {}\nbench = false\n",
                    text(&package["name"]),
                    kind == "test",
                );
            }
        }
    }
    manifest
}
