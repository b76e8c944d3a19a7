//! The licences of everything in the archive that is not ours.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use serde_json::Value;
use spdx::{Expression, ParseMode};

use super::{copy, write};
use crate::shell::{cargo, read, root};

const INTRODUCTION: &str = "\
# Third-party licences

`texts/` has the text of each licence named below. `crates/` and `pyscipopt/` have the notices that
those packages ship.

## Libraries in `lib/`

They are unchanged copies of those in PySCIPOpt's wheel. They are linked dynamically, so you may
replace them. The wheel is built by the scripts at https://github.com/scipopt/scipoptsuite-deploy.

| component | copyright | licence | source |
| --- | --- | --- | --- |
";

/// What the pinned wheel's libraries hold: name, copyright, licence and source. When the pin
/// moves, compare this with `SCIPprintExternalCodes`, the symbols and the wheel's `sboms/`.
#[rustfmt::skip]
const NATIVE: [[&str; 4]; 15] = [
    ["SCIP", "Zuse Institute Berlin", "Apache-2.0", "https://github.com/scipopt/scip"],
    ["SoPlex", "Zuse Institute Berlin", "Apache-2.0", "https://github.com/scipopt/soplex"],
    ["CppAD", "Bradley M. Bell", "EPL-1.0", "in SCIP"],
    ["TinyCThread", "Marcus Geelnard, Evan Nemerson", "Zlib", "in SCIP"],
    ["AMPL/MP", "Lucent Technologies, David M. Gay, AMPL Optimization", "SMLNJ", "in SCIP"],
    ["fmt", "Victor Zverovich", "BSD-2-Clause", "in SCIP and SoPlex"],
    ["zstr", "Matei David", "MIT", "in SoPlex"],
    ["nauty", "Brendan McKay, Adolfo Piperno", "Apache-2.0", "in SCIP"],
    ["sassy", "Markus Anders", "MIT", "in SCIP"],
    ["Ipopt", "IBM and others", "EPL-2.0", "https://github.com/coin-or/Ipopt"],
    ["MUMPS", "CERFACS, CNRS, ENS Lyon, Inria and others", "CECILL-C", "https://mumps-solver.org"],
    ["METIS, GKlib", "University of Minnesota", "Apache-2.0", "https://github.com/KarypisLab/METIS"],
    ["BLAS, LAPACK", "University of Tennessee and others", "BSD-3-Clause", "https://netlib.org/lapack"],
    ["libgfortran", "Free Software Foundation", "GPL-3.0-or-later WITH GCC-exception-3.1", "https://gcc.gnu.org"],
    ["libquadmath", "Free Software Foundation", "LGPL-2.1-or-later", "https://gcc.gnu.org"],
];

pub(super) fn gather(metadata: &Value, folder: &Path) -> Result<()> {
    let mut index = INTRODUCTION.to_owned();
    for row in NATIVE {
        index += &format!("| {} |\n", row.join(" | "));
        write_texts(row[2], folder)?;
    }
    for notices in ["licenses", "sboms"].map(|name| root().join(".scip/wheel").join(name)) {
        if notices.exists() {
            copy(&notices, &folder.join("pyscipopt"))?;
        }
    }

    index += "\n## Crates in `bin/meshbeam`\n\n| crate | licence |\n| --- | --- |\n";
    index += "| the Rust standard library | MIT OR Apache-2.0 |\n";
    let linked = linked_crates()?;
    for package in metadata["packages"].as_array().into_iter().flatten() {
        let text = |key: &str| package[key].as_str().unwrap_or_default();
        let (name, version, licence) = (text("name"), text("version"), text("license"));
        if package["source"].is_null() || !linked.contains(&format!("{name} v{version}")) {
            continue;
        }
        let own = folder.join(format!("crates/{name}-{version}"));
        copy_notices(&Path::new(text("manifest_path")).with_file_name(""), &own)?;
        if licence.is_empty() && own.exists() {
            index += &format!("| {name} {version} | see its notice |\n");
        } else {
            index += &format!("| {name} {version} | {licence} |\n");
            write_texts(licence, folder).with_context(|| format!("the licence of {name}"))?;
        }
    }
    write(&folder.join("README.md"), &index)
}

/// Each as `name v1.2.3`.
fn linked_crates() -> Result<BTreeSet<String>> {
    let tree =
        read((cargo().current_dir(root()).args(["tree", "--package", "meshbeam-cli"])).args([
            "--features",
            "scip",
            "--edges",
            "normal,no-proc-macro",
            "--prefix",
            "none",
        ]))?;
    Ok(tree.lines().map(|line| line.trim_end_matches(" (*)").to_owned()).collect())
}

fn copy_notices(package: &Path, to: &Path) -> Result<()> {
    for entry in fs::read_dir(package)? {
        let name = entry?.file_name();
        let upper = name.to_string_lossy().to_uppercase();
        if ["LICEN", "UNLICEN", "COPY", "NOTICE"].iter().any(|start| upper.starts_with(start)) {
            copy(&package.join(&name), &to.join(&name))?;
        }
    }
    Ok(())
}

/// Writes the standard text of each licence and exception in an SPDX expression.
fn write_texts(expression: &str, folder: &Path) -> Result<()> {
    for term in Expression::parse_mode(expression, ParseMode::LAX)?.requirements() {
        let licence = term.req.license.id().context("it has no standard text")?;
        write(&folder.join(format!("texts/{}.txt", licence.name)), licence.text())?;
        if let Some(exception) = term.req.addition.as_ref().and_then(|addition| addition.id()) {
            write(&folder.join(format!("texts/{}.txt", exception.name)), exception.text())?;
        }
    }
    Ok(())
}
