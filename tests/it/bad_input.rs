use crate::harness::{CHAIN, Folder};

#[test]
fn all_of_a_files_errors_come_together_with_their_lines() {
    let folder = Folder::new();
    let rest = r#"links = [{ a = "mill", b = "mill" }, { a = "school", b = "exchang" }]
demands = [{ from = "mill", to = "mill", mbps = 1 }]
[rf]
chanels = 4
rate_mbps = -1
"#;
    folder.write("bad.toml", CHAIN.replace("farm", "mill") + rest);
    for command in ["plan bad.toml", "links bad.toml", "verify bad.toml plan.json"] {
        let output = folder.run(command).ends_with(2);
        assert_eq!(output.stdout, "");
        for (line, words) in [
            (6, "\"mill\" is repeated"),
            (8, "joins a site to itself"),
            (8, "did you mean \"exchange\""),
            (9, "from a site to itself"),
            (11, "channels"),
            (12, "rf.rate_mbps is -1"),
        ] {
            let place = format!("bad.toml, line {line}:");
            let is_there = output.stderr.lines().any(|l| l.contains(&place) && l.contains(words));
            assert!(is_there, "{place} {words} is not in:\n{}", output.stderr);
        }
    }
}

#[test]
fn bad_flags_end_with_status_2_and_name_the_flag() {
    let folder = Folder::new();
    for (flags, words) in [
        ("--set fso.budgt=1", "budget"),
        ("--set fso.budget", "--set"),
        ("--set fso.budget=-1", "fso.budget"),
        ("--set routing.stretch=nan", "routing.stretch"),
        ("--time-limit 0", "--time-limit"),
        ("--time-limit -1", "--time-limit"),
        ("--time-limit inf", "--time-limit"),
        ("--threads 0", "--threads"),
        ("--seed -1", "--seed"),
        ("--effort nan", "--effort"),
        ("--method best", "search"),
        ("--solver gurobi", "microlp"),
        ("--fso-links nowhere.json", "nowhere.json"),
    ] {
        folder.run(&format!("plan chain.toml {flags}")).ends_with(2).tells(words);
    }
    folder.run("plan nowhere.toml").ends_with(2).tells("nowhere.toml");
    folder.run("").ends_with(2).tells("Usage");
}

#[test]
fn a_bad_output_folder_is_refused_before_planning() {
    let folder = Folder::new();
    let output = folder.run("plan random60.toml --out chain.toml/plan --time-limit 100000");
    assert_eq!(output.ends_with(2).tells("cannot write here").stdout, "");
}

#[test]
fn a_setting_with_no_effect_draws_a_warning() {
    let output = Folder::new().run("plan chain.toml --set interference.range_m=500");
    output.ends_with(0).tells("interference.range_m has no effect");
}
