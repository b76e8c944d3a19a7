use meshbeam::Solver;

use crate::harness::{Folder, assert_close, mbps};

const SCENARIO: &str = "chain.toml --set fso.budget=1 --set rf.channels=2";

#[test]
fn every_method_and_solver_finds_the_optimum_of_a_chain() {
    let folder = Folder::new();
    let best_mbps = mbps(&folder.plan(SCENARIO, ""));
    for solver in Solver::built_in() {
        for (method, placement) in [("exact", "joint"), ("iilsa", "gradual"), ("ils", "gradual")] {
            let plan =
                folder.plan(SCENARIO, &format!("--method {method} --solver {}", solver.name()));
            assert_close(mbps(&plan), best_mbps);
            assert_eq!([&plan["method"], &plan["placement"]], [method, placement]);
            assert_eq!(plan["solver"], solver.to_string());
            assert!(method != "exact" || plan["status"] == "optimal");
        }
    }
}

#[test]
fn the_bound_of_a_gradual_placement_holds_for_every_placement() {
    // Six links that light whole routes carry 4,000 Mbit/s, which no single upgrade hints at.
    let flags = "--placement gradual --effort 0.05";
    let plan = Folder::new().plan("grid16.toml --set fso.budget=6", flags);
    assert!(plan["placement"] == "gradual" && plan["bound_mbps"].as_f64().unwrap() >= 3999.9);
    assert!(mbps(&plan) > 132.8, "it should beat every radio-only plan");
}

#[test]
fn the_search_says_that_it_does_not_split() {
    Folder::new().run("plan chain.toml --set routing.mode=split").ends_with(0).prints("one path");
}

#[test]
fn a_flag_with_no_effect_draws_a_warning() {
    let folder = Folder::new();
    folder.plan("chain.toml", "");
    for (flags, idle) in [
        ("--solver microlp", "--solver"),
        ("--formulation paper", "--formulation"),
        ("--iterations 5", "--iterations"),
        ("--method ils --effort 2", "--effort"),
        ("--placement gradual --fso-links plan.json", "--placement"),
    ] {
        let output = folder.run(&format!("plan chain.toml {flags}"));
        output.ends_with(0).tells(&format!("{idle} has no effect"));
    }
}

#[test]
fn a_missing_solver_says_how_to_get_it() {
    for name in ["scip", "highs"].into_iter().filter(|name| Solver::named(name).is_err()) {
        let output = Folder::new().run(&format!("plan chain.toml --method exact --solver {name}"));
        output.ends_with(2).tells("--features");
    }
}
