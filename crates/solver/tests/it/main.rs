//! Tests of the solver layer through its public interface.
#![cfg(test)]

mod files;
mod guarantees;

use meshbeam_solver::{Solver, Unavailable, conformance};

#[test]
fn every_built_in_solver_conforms() {
    for solver in Solver::built_in() {
        conformance::check(&solver).unwrap();
    }
}

#[test]
fn a_solver_is_found_by_name_or_the_error_says_how_to_get_it() {
    assert_eq!(Solver::named("MicroLP").unwrap().name(), "microlp");
    for (name, built_in, remedy) in [
        ("scip", cfg!(feature = "scip"), "cargo xtask build"),
        ("highs", cfg!(feature = "highs"), "--features highs"),
    ] {
        match Solver::named(name) {
            Ok(solver) => assert!(built_in && solver.name() == name),
            Err(error) => assert!(!built_in && error.to_string().contains(remedy)),
        }
    }
    assert_eq!(Solver::named("cplex").unwrap_err(), Unavailable::Unknown("cplex".into()));
}

#[test]
fn the_stated_microlp_version_is_the_one_in_the_manifest() {
    let version = Solver::named("microlp").unwrap().version();
    assert!(include_str!("../../Cargo.toml").contains(&format!("\"{version}\"")));
}
