//! What more money buys.

use serde_json::{Value, json};

use crate::harness::{Folder, assert_close};

const PAIR: &str = r#"format = 1
sites = [{ id = "exchange", x_m = 0, y_m = 0, gateway = true }, { id = "mill", x_m = 1000, y_m = 0 }]
cable_routes = [{ a = "exchange", b = "mill" }]
demands = [{ from = "*", to = "mill", mbps = 100 }]
products = [
  { name = "copper", kind = "cable", price = 1000, capacity_mbps = 50 },
  { name = "fibre", kind = "cable", price = 5000, capacity_mbps = 1000 },
]
"#;

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn each_step_lists_its_purchases_whatever_the_order_of_the_budgets() {
    let folder = Folder::new();
    folder.write("pair.toml", PAIR);
    let rows =
        folder.run("sweep pair.toml --vary budget=9000,500,1000,5000 --json").ends_with(0).json();
    assert_eq!(column(&rows, "cost"), json!([5000.0, null, 1000.0, 5000.0]));
    assert_eq!(column(&rows, "gain_mbps"), json!([0.0, null, null, 950.0]));
    let [copper, fibre] = ["copper", "fibre"]
        .map(|product| json!([{ "product": product, "sites": ["exchange", "mill"] }]));
    assert_eq!(column(&rows, "added"), json!([[], [], copper, fibre]));
    assert_eq!(column(&rows, "removed"), json!([[], [], [], copper]));
    assert!(rows[1]["reason"].as_str().unwrap().contains("1,000"), "{}", rows[1]);
    let output = folder.run("sweep pair.toml --vary budget=1000,5000").ends_with(0);
    output.prints("+1 × fibre, −1 × copper").prints("in full costs 5,000.");
    folder.run("sweep pair.toml --vary budget=1,2").ends_with(1);
    folder.run("sweep pair.toml --vary budget=1000,-5").ends_with(2).tells("--vary budget");
}

#[test]
fn what_is_kept_is_not_bought_again() {
    let folder = Folder::new();
    folder.write("pair.toml", PAIR);
    folder.plan("pair.toml --set budget=1000", "");
    let output = folder.run("sweep pair.toml --vary budget=0,5000 --keep plan.json --json");
    let rows = output.ends_with(0).json();
    assert_eq!(column(&rows, "cost"), json!([0.0, 5000.0]));
    assert_eq!(column(&rows, "removed"), json!([[], []]));
}

#[test]
fn more_money_never_gives_less_even_from_a_hasty_search() {
    let folder = Folder::with_priced_plans();
    let command =
        "sweep hamlet.toml --vary budget=10000..17000:1000 --effort 0.01 --json --out out";
    let rows = folder.run(command).ends_with(0).json();
    let mut last = 0.0;
    for (index, row) in rows.as_array().unwrap().iter().enumerate() {
        let (budget, plan) =
            (&row["values"]["budget"], format!("out/sweep-plan-{}.json", index + 1));
        let verdict =
            folder.run(&format!("verify hamlet.toml {plan} --set budget={budget} --json"));
        let scale = verdict.ends_with(0).json()["scale"].as_f64().unwrap();
        assert_close(row["scale"].as_f64().unwrap(), scale);
        assert!(scale >= last, "{row}");
        last = scale;
    }
    assert!(last > rows[0]["scale"].as_f64().unwrap());
}
