//! The project's chores, run as `cargo xtask TASK`. It depends on no product crate, so that it
//! compiles in seconds; heavier tasks are packages of their own, to which it forwards.

mod dist;
mod scip;
mod semver;
mod shell;

use std::env;
use std::ffi::OsString;
use std::process::ExitCode;

use anyhow::Result;

const USAGE: &str = "\
Usage: cargo xtask TASK [ARGUMENTS]

  setup       Fetch SCIP, or use the one in SCIPOPTDIR; the other tasks do this as needed
  test        Run every test with SCIP; arguments go to `cargo test`
  build       Build target/release/meshbeam with SCIP; arguments go to `cargo build`
  reproduce   Run the paper's experiments
  bench       Measure plan quality, speed and memory
  fixtures    Regenerate the fixtures
  suite       Write the generated networks that the search is judged on
  semver      Compile code written against every release; `--record COMMIT` adds one
  dist        Pack meshbeam with SCIP, licences, completions and manual pages";

fn main() -> ExitCode {
    let mut arguments = env::args_os().skip(1);
    let task = arguments.next().unwrap_or_default();
    let rest: Vec<_> = arguments.collect();
    let result = match task.to_str() {
        Some("setup") if rest.is_empty() => scip::set_up(),
        Some("test") => scip::run_cargo(&["test", "--workspace", "--features", "scip"], &rest),
        Some("build") => scip::build(&rest),
        Some("reproduce") => forward("xtask/reproduce", &[], &rest),
        Some("bench") => forward("xtask/bench", &["bench"], &rest),
        Some("fixtures") => forward("xtask/bench", &["fixtures"], &rest),
        Some("suite") => forward("xtask/bench", &["suite"], &rest),
        Some("semver") if rest.is_empty() => semver::check(),
        Some("semver") if rest.len() == 2 && rest[0] == "--record" => {
            semver::record(&rest[1].to_string_lossy())
        }
        Some("dist") if rest.is_empty() => dist::dist(),
        Some("help" | "--help" | "-h") => {
            println!("{USAGE}");
            Ok(())
        }
        _ => {
            eprintln!("{USAGE}");
            return ExitCode::from(2);
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

/// Runs the package in `folder` in release mode, with its `scip` feature.
fn forward(folder: &str, leading: &[&str], arguments: &[OsString]) -> Result<()> {
    let manifest = shell::root().join(folder).join("Cargo.toml");
    let manifest = manifest.to_string_lossy();
    let command = ["run", "--release", "--manifest-path", &manifest, "--features", "scip", "--"];
    scip::run_cargo(&[&command, leading].concat(), arguments)
}
