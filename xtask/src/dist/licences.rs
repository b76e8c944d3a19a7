//! The licences of everything in the archive that is not ours.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use spdx::{Expression, LicenseReq, ParseMode};

use super::native::COMPONENTS;
use crate::shell::{cargo, copy, items, metadata, read, root, rustc, text, write};

const INTRODUCTION: &str = "\
# Third-party licences

`libraries/`, `crates/`, `rust/` and `pyscipopt/` have the notices of each part. `texts/` has the
licences that those refer to without quoting them.

## Libraries in `lib/`

They are copies of those in PySCIPOpt's wheel, unchanged but for libscip's install name on macOS.
They are linked dynamically, so you may replace them. The wheel is built by the scripts at
https://github.com/scipopt/scipoptsuite-deploy.

| component | copyright | licence | source | notice |
| --- | --- | --- | --- | --- |
";

/// Licences whose standard text is complete. Others, such as MIT, must name the copyright holder,
/// so only the holder's own notice will do.
const COMPLETE_TEXTS: [&str; 9] = [
    "Apache-2.0",
    "BSL-1.0",
    "CC0-1.0",
    "CECILL-C",
    "EPL-1.0",
    "EPL-2.0",
    "GPL-3.0-or-later",
    "LGPL-2.1-or-later",
    "Unlicense",
];

/// Fills `folder`, for an archive with the shared libraries of these file names.
pub(super) fn gather(libraries: &[String], target: &str, folder: &Path) -> Result<()> {
    let index = [INTRODUCTION, &native_rows(libraries, folder)?, &crate_rows(target, folder)?];
    for notices in ["licenses", "sboms"].map(|name| root().join(".scip/wheel").join(name)) {
        if notices.exists() {
            copy(&notices, &folder.join("pyscipopt"))?;
        }
    }
    // Toolchains from rustup have this. Others may not, and then Apache-2.0's text serves.
    let sysroot = read(rustc().args(["--print", "sysroot"]))?;
    let notice = Path::new(sysroot.trim()).join("share/doc/rust/COPYRIGHT-library.html");
    if notice.exists() {
        copy(&notice, &folder.join("rust/COPYRIGHT-library.html"))?;
    }
    write(&folder.join("README.md"), &index.concat())
}

fn native_rows(libraries: &[String], folder: &Path) -> Result<String> {
    for file in libraries {
        let is_known = COMPONENTS.iter().any(|component| file.starts_with(component.library));
        ensure!(is_known, "the licence of {file} is unknown; add it to xtask/src/dist/native.rs");
    }
    let mut rows = String::new();
    for one in COMPONENTS {
        if !libraries.iter().any(|file| file.starts_with(one.library)) {
            continue;
        }
        let mut link = String::new();
        if let Some(name) = one.notice {
            copy(&root().join("xtask/notices").join(name), &folder.join("libraries").join(name))?;
            link = format!("[{name}](libraries/{name})");
        }
        write_texts(one.licence, one.notice.is_some(), folder).context(one.name)?;
        let cells = [one.name, one.copyright, one.licence, one.source, &link];
        rows += &format!("| {} |\n", cells.join(" | "));
    }
    Ok(rows)
}

fn crate_rows(target: &str, folder: &Path) -> Result<String> {
    let mut rows =
        "\n## Crates in `bin/meshbeam`\n\n| crate | licence |\n| --- | --- |\n".to_owned();
    rows += "| the Rust standard library | MIT OR Apache-2.0 |\n";
    copy_notices(&root().join("crates/crs"), &folder.join("crates/meshbeam-crs"))?;
    rows += "| the tables of coordinate systems, from the EPSG Dataset | see its notice |\n";
    let flags = ["--features", "meshbeam-cli/scip", "--filter-platform", target];
    let (workspace, used) = (metadata(root(), &flags)?, used_crates()?);
    for package in items(&workspace["packages"]) {
        let [name, version, licence] =
            ["name", "version", "license"].map(|key| text(&package[key]));
        if package["source"].is_null() || !used.contains(&format!("{name} v{version}")) {
            continue;
        }
        let own = folder.join(format!("crates/{name}-{version}"));
        copy_notices(&Path::new(text(&package["manifest_path"])).with_file_name(""), &own)?;
        if licence.is_empty() && own.exists() {
            rows += &format!("| {name} {version} | see its notice |\n");
        } else {
            rows += &format!("| {name} {version} | {licence} |\n");
            write_texts(licence, own.exists(), folder)
                .with_context(|| format!("the crate {name}"))?;
        }
    }
    Ok(rows)
}

/// Each as `name v1.2.3`. What a build script uses counts too, as its data may be in the binary.
fn used_crates() -> Result<BTreeSet<String>> {
    let mut command = cargo();
    command.current_dir(root()).args(["tree", "--package", "meshbeam-cli", "--features", "scip"]);
    let tree = read(command.args(["--edges", "normal,build,no-proc-macro", "--prefix", "none"]))?;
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

/// Writes the complete texts among an SPDX expression's licences. With no notice, those must be
/// enough to satisfy it.
fn write_texts(expression: &str, has_notice: bool, folder: &Path) -> Result<()> {
    let complete =
        |term: &LicenseReq| term.license.id().filter(|id| COMPLETE_TEXTS.contains(&id.name));
    let expression = Expression::parse_mode(expression, ParseMode::LAX)?;
    ensure!(
        has_notice || expression.evaluate(|term| complete(term).is_some()),
        "{expression} asks for the holder's notice, and there is none to ship"
    );
    for term in expression.requirements().map(|term| &term.req) {
        let Some(licence) = complete(term) else { continue };
        write(&folder.join(format!("texts/{}.txt", licence.name)), licence.text())?;
        if let Some(exception) = term.addition.as_ref().and_then(|addition| addition.id()) {
            write(&folder.join(format!("texts/{}.txt", exception.name)), exception.text())?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scip::host_target;

    #[test]
    fn every_part_has_a_real_notice_or_a_complete_licence() {
        let folder = tempfile::tempdir().unwrap();
        let libraries = ["libscip.10.0.dylib", "libstdc++.6.dylib"].map(String::from);
        gather(&libraries, host_target().unwrap(), folder.path()).unwrap();
        let index = fs::read_to_string(folder.path().join("README.md")).unwrap();
        assert!(index.contains("| libstdc++ |") && !index.contains("libgfortran"));
        for file in ["texts", "libraries"].map(|name| fs::read_dir(folder.path().join(name))) {
            for path in file.unwrap().map(|entry| entry.unwrap().path()) {
                let text = fs::read_to_string(&path).unwrap();
                assert!(
                    !text.contains("<copyright holder") && !text.contains("<owner>"),
                    "{path:?}"
                );
            }
        }
    }

    #[test]
    fn an_unknown_library_or_a_missing_notice_stops_the_packing() {
        let folder = tempfile::tempdir().unwrap();
        assert!(native_rows(&["libgmp.so.10".to_owned()], folder.path()).is_err());
        assert!(write_texts("MIT", false, folder.path()).is_err());
        assert!(write_texts("MIT OR Apache-2.0", false, folder.path()).is_ok());
    }
}
