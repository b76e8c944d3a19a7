//! Lets the tests and examples of every dependent crate find SCIP's shared library.

use std::path::Path;
use std::{env, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    match (env::var_os("DEP_SCIP_LIBDIR"), env::var_os("OUT_DIR")) {
        (Some(libraries), Some(out)) => expose(Path::new(&libraries), Path::new(&out)),
        _ => Ok(()),
    }
}

/// An rpath would reach this package's own targets only. But `cargo run` and `cargo test` put
/// every search path that lies inside the target directory on the loader's path.
#[cfg(unix)]
fn expose(libraries: &Path, out: &Path) -> io::Result<()> {
    let link = out.join("scip");
    if link.is_symlink() {
        std::fs::remove_file(&link)?;
    }
    std::os::unix::fs::symlink(libraries, &link)?;
    println!("cargo::rustc-link-search=native={}", link.display());
    Ok(())
}

#[cfg(not(unix))]
fn expose(_libraries: &Path, _out: &Path) -> io::Result<()> {
    Ok(())
}
