//! A released commit's files and crates.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::shell::{items, root, run, text};

/// Holds a folder for each release, with its commit and its API as Rust.
pub(super) const RECORDS: &str = "tests/released";
/// Features that link a solver. They gate no public item.
const NATIVE_FEATURES: [&str; 3] = ["highs", "scip", "scip-bundled"];

/// Puts the files of `commit` in the build folder, and returns where.
pub(super) fn unpack(commit: &str, builds: &Path) -> Result<PathBuf> {
    let mut lookup = git(&["cat-file", "-e", &format!("{commit}^{{commit}}")]);
    ensure!(
        lookup.stderr(Stdio::null()).status().context("could not start git")?.success(),
        "this checkout lacks the released commit {commit}; in a shallow clone, run \
         `git fetch --unshallow` (in GitHub Actions, set `fetch-depth: 0`), and in place of a \
         source archive, use a clone"
    );
    let (source, archive) = (builds.join("released").join(commit), builds.join("released/all.tar"));
    fs::create_dir_all(&source)?;
    run(git(&["archive", commit, "--output"]).arg(&archive))?;
    run(Command::new("tar").arg("-xf").arg(&archive).arg("-C").arg(&source))?;
    fs::remove_file(archive)?;
    Ok(source)
}

pub(super) fn git(arguments: &[&str]) -> Command {
    let mut git = Command::new("git");
    git.current_dir(root()).args(arguments);
    git
}

/// The published packages of a workspace that have a library.
pub(super) fn libraries(workspace: &Value) -> impl Iterator<Item = &Value> {
    items(&workspace["packages"]).filter(|package| {
        package["publish"].is_null() && items(&package["targets"]).any(|one| kind(one) == "lib")
    })
}

pub(super) fn kind(target: &Value) -> &str {
    text(&target["kind"][0])
}

pub(super) fn features(package: &Value) -> impl Iterator<Item = &str> {
    package["features"].as_object().into_iter().flatten().map(|(name, _)| name.as_str())
}

pub(super) fn rust_features(package: &Value) -> impl Iterator<Item = &str> {
    features(package).filter(|name| !NATIVE_FEATURES.contains(name))
}
