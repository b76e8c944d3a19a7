//! Tells the binary where SCIP's shared library is, so that it runs with no environment set.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    let Ok(libraries) = env::var("DEP_SCIP_LIBDIR") else { return };
    if env::var_os("CARGO_CFG_UNIX").is_none() {
        return;
    }
    let apple = env::var("CARGO_CFG_TARGET_VENDOR").is_ok_and(|vendor| vendor == "apple");
    let own_folder = if apple { "@loader_path" } else { "$ORIGIN" };
    // An unpacked archive has the library beside `bin`; a checkout has it where it was linked.
    for folder in [format!("{own_folder}/../lib"), libraries] {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{folder}");
    }
}
