//! `plan`, `verify` and `export` on scenarios with products.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_close, root};

pub(crate) fn fixtures() -> Folder {
    Folder::with_files_of(&root().join("fixtures/catalogue"))
}

fn reference(case: &str) -> Value {
    let path = root().join(format!("fixtures/catalogue/plans/{case}.json"));
    serde_json::from_str(&std::fs::read_to_string(path).unwrap()).unwrap()
}

#[test]
fn verify_agrees_with_a_separate_checker() {
    for case in ["hamlet", "farms-storm"] {
        let (folder, plan) = (fixtures(), reference(case));
        folder.write("plan.json", &plan);
        let output = folder.run(&format!("verify {case}.toml plan.json --json")).ends_with(0);
        assert_eq!(output.stderr, "");
        for key in ["cost", "scale"] {
            assert_close(output.json()[key].as_f64().unwrap(), plan[key].as_f64().unwrap());
        }
    }
}

#[test]
fn verify_trusts_no_figure_and_names_what_is_broken() {
    let (folder, mut plan) = (fixtures(), reference("hamlet"));
    plan["cost"] = json!(1);
    folder.write("plan.json", &plan);
    folder
        .run("verify hamlet.toml plan.json")
        .ends_with(0)
        .prints("It costs 7,520")
        .tells("states a cost of 1,");
    folder
        .run("verify hamlet.toml plan.json --set budget=7000")
        .ends_with(1)
        .prints("the budget is 7000");
    plan["sectors"][0]["azimuth_deg"] = json!(0);
    folder.write("plan.json", &plan);
    folder
        .run("verify hamlet.toml plan.json")
        .ends_with(1)
        .prints("sector: 5 GHz sector hill3–exchange lies");
    folder.write("plan.json", r#"{ "format": 1, "routes": [] }"#);
    folder.run("verify hamlet.toml plan.json").ends_with(2).tells("lists no connections");
}

#[test]
fn verify_writes_the_order_of_any_valid_plan() {
    let folder = fixtures();
    folder.write("plan.json", reference("farms-storm"));
    folder.run("verify farms-storm.toml plan.json --out build").ends_with(0);
    assert!(folder.read("build/plan-equipment.csv").contains("Total,,,,29780,"));
}

#[test]
fn the_summary_leads_with_the_cost_and_whether_the_demands_are_met() {
    let folder = fixtures();
    let summary =
        folder.run("plan hamlet.toml --effort 0.2 --set currency=USD").ends_with(0).stdout;
    assert!(
        summary.starts_with("The network costs 7,520 USD. All 18 demands are met."),
        "{summary}"
    );
    let plan = folder.plan("hamlet.toml", "--effort 0.2");
    assert!(plan["cost_bound"].as_f64().unwrap() <= 7520.0 && plan["bound_mbps"].is_null());
    let hop = &plan["routes"][0]["paths"][0]["hops"][0];
    let connection = &plan["connections"][hop["connection"].as_u64().unwrap() as usize];
    assert!(
        hop["from"] == "exchange" && [&connection["a"], &connection["b"]].contains(&&hop["to"])
    );
}

#[test]
fn a_budget_is_kept_and_one_that_is_too_small_names_a_better() {
    let folder = fixtures();
    let plan = folder.plan("hamlet.toml --set budget=9000", "--effort 0.3");
    assert!(plan["cost"].as_f64().unwrap() <= 9000.0 && plan["scale"].as_f64().unwrap() > 1.3);
    assert!(
        plan["bound_mbps"].as_f64() >= plan["throughput_mbps"].as_f64()
            && plan["cost_bound"].is_null()
    );
    folder
        .run("plan hamlet.toml --set budget=3000 --effort 0.3")
        .ends_with(1)
        .tells("the least found that does is 7,");
}

#[test]
fn keep_and_start_list_what_changes() {
    let folder = fixtures();
    folder.write("built.json", reference("hamlet"));
    let unchanged = "Added: nothing. Removed: nothing. Retuned: nothing.";
    folder.run("plan hamlet.toml --start built.json --effort 0.1").ends_with(0).prints(unchanged);
    folder
        .run("plan hamlet.toml --keep built.json --effort 0.1")
        .ends_with(0)
        .prints("costs 0.")
        .prints(unchanged);
    let upgrade = folder.plan("hamlet.toml --keep built.json --set budget=2500", "--effort 0.3");
    assert!(upgrade["scale"].as_f64().unwrap() > 1.3 && upgrade["changes"]["removed"] == json!([]));
    let bought =
        upgrade["connections"].as_array().unwrap().iter().filter(|one| one["owned"].is_null());
    assert_eq!(bought.count(), upgrade["changes"]["added"].as_array().unwrap().len());
}

#[test]
fn the_papers_methods_refuse_products_and_say_why() {
    for method in ["iilsa", "ils"] {
        fixtures()
            .run(&format!("plan hamlet.toml --method {method}"))
            .ends_with(2)
            .tells("no prices");
    }
}

#[cfg(feature = "scip")]
#[test]
fn the_exact_method_proves_the_hamlet() {
    let plan = fixtures().plan("hamlet.toml", "--method exact --effort 0.2");
    assert_eq!(
        [&plan["status"], &plan["cost"], &plan["cost_bound"]],
        [&json!("optimal"), &json!(7520.0), &json!(7520.0)]
    );
}

#[test]
fn the_programme_is_exported() {
    fixtures()
        .run("export hamlet.toml --format lp")
        .ends_with(0)
        .prints("Minimize")
        .prints("paid_1");
}
