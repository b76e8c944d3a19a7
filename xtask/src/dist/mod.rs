//! An archive with SCIP that runs wherever it is unpacked.

mod licences;

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::scip::host_target;
use crate::shell::{cargo, read, root, run};

const COMPLETIONS: [(&str, &str); 3] = [
    ("bash", "share/bash-completion/completions/meshbeam"),
    ("fish", "share/fish/vendor_completions.d/meshbeam.fish"),
    ("zsh", "share/zsh/site-functions/_meshbeam"),
];

pub(crate) fn dist() -> Result<()> {
    ensure!(
        env::var_os("SCIPOPTDIR").is_none_or(|folder| folder.is_empty()),
        "the archive bundles the pinned SCIP, whose licences are known: unset SCIPOPTDIR"
    );
    crate::build(&["--locked".into()])?;
    let target = host_target()?;
    let metadata: Value = serde_json::from_str(&read(
        (cargo().current_dir(root()).args(["metadata", "--format-version", "1"])).args([
            "--features",
            "meshbeam-cli/scip",
            "--filter-platform",
            target,
        ]),
    )?)?;
    let builds = PathBuf::from(metadata["target_directory"].as_str().context("no target folder")?);
    let name = format!("meshbeam-{}-{target}", env!("CARGO_PKG_VERSION"));
    let (dist, archive) = (builds.join("dist"), format!("{name}.tar.gz"));
    let top = dist.join(&name);
    if top.exists() {
        fs::remove_dir_all(&top)?;
    }

    copy(&builds.join("release/meshbeam"), &top.join("bin/meshbeam"))?;
    copy(&root().join(".scip/lib"), &top.join("lib"))?;
    // Only the linker uses this second name of the library.
    fs::remove_file(top.join(format!("lib/libscip{}", env::consts::DLL_SUFFIX)))?;
    for item in ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs", "fixtures"] {
        copy(&root().join(item), &top.join(item))?;
    }
    licences::gather(&metadata, &top.join("licences"))?;
    for (shell, path) in COMPLETIONS {
        write(&top.join(path), &read(meshbeam(&top).args(["completions", shell]))?)?;
    }
    run(meshbeam(&top).args(["man", "--out", "share/man/man1"]))?;

    let solve = ["plan", "fixtures/grid16.toml", "--method", "exact", "--solver", "scip"];
    read(meshbeam(&top).args(solve).args(["--time-limit", "5"]))
        .context("the staged binary cannot solve with SCIP")?;
    run(Command::new("tar").current_dir(&dist).args(["-czf", &archive, &name]))?;
    println!("{}", dist.join(archive).display());
    Ok(())
}

/// The staged binary, without the library paths that cargo sets.
fn meshbeam(top: &Path) -> Command {
    let mut command = Command::new(top.join("bin/meshbeam"));
    command.current_dir(top).env_remove("LD_LIBRARY_PATH").env_remove("DYLD_FALLBACK_LIBRARY_PATH");
    command
}

/// Copies a file, or a folder with all that it holds.
fn copy(from: &Path, to: &Path) -> Result<()> {
    if from.is_dir() {
        return fs::read_dir(from)?.try_for_each(|entry| {
            let name = entry?.file_name();
            copy(&from.join(&name), &to.join(&name))
        });
    }
    fs::create_dir_all(to.parent().unwrap_or(to))?;
    fs::copy(from, to).map(drop).with_context(|| format!("could not copy {}", from.display()))
}

fn write(path: &Path, text: &str) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    fs::write(path, text).with_context(|| format!("could not write {}", path.display()))
}
