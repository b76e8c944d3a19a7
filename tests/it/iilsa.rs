//! `--method iilsa` and `ils`, and their own flags.

use crate::harness::{Folder, assert_close, mbps};

const BRIEF: &str = "--method iilsa --first-stage-limit 0.2 --solver microlp";

#[test]
fn the_trace_has_each_iteration_of_each_upgrade() {
    let folder = Folder::new();
    let flags = format!("{BRIEF} --iterations 3 --trace runs/trace.csv");
    let plan = folder.plan("grid16.toml --set fso.budget=2", &flags);
    let trace = folder.read("runs/trace.csv");
    let rows: Vec<Vec<_>> = trace.lines().map(|line| line.split(',').collect()).collect();
    let steps: Vec<_> = rows.iter().map(|row| format!("{} {}", row[0], row[1])).collect();
    assert_eq!(
        steps,
        ["fso_links iteration", "1 0", "1 1", "1 2", "1 3", "2 0", "2 1", "2 2", "2 3"]
    );
    assert!(rows[8][7].parse::<f64>().unwrap() <= mbps(&plan) * (1.0 + 1e-9));
}

#[test]
fn with_fixed_links_the_plan_is_the_best_of_the_trace() {
    let folder = Folder::new();
    let placed = folder.plan("grid16.toml", "--effort 0.02");
    folder.write("placed.json", &placed);
    for method in ["iilsa", "ils"] {
        let flags =
            format!("--method {method} --fso-links placed.json --iterations 5 --trace t.csv");
        let plan = folder.plan("grid16.toml", &flags);
        assert_eq!(plan["fso_links"], placed["fso_links"]);
        let best = folder.read("t.csv").trim_end().rsplit(',').next().unwrap().parse().unwrap();
        assert_close(mbps(&plan), best);
    }
}

#[test]
fn it_says_when_it_did_not_run() {
    Folder::new().run(&format!("plan chain.toml {BRIEF}")).ends_with(0).prints("did not run");
}

#[test]
fn flags_that_cannot_apply_are_named() {
    let folder = Folder::new();
    let run = |flags: &str| folder.run(&format!("plan chain.toml {flags}"));
    run("--method iilsa --placement joint").ends_with(2).tells("one at a time");
    run("--method iilsa --decay 1.5").ends_with(2).tells("from 0 to 1");
    run("--method iilsa --trace .").ends_with(2).tells("not a file's name");
    run("--method ils --temperature 1").ends_with(0).tells("--temperature has no effect");
    run("--trace t.csv").ends_with(0).tells("--trace has no effect");
    assert!(!folder.path("t.csv").exists());
}
