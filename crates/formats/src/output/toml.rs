//! A scenario as TOML.

use meshbeam_network::settings::{Fso, Rf, Terrain};
use meshbeam_network::{FORMAT, Product, Scenario};
use serde::Serialize;

use crate::error::Location;
use crate::input::json;
use crate::input::tree::{Node, Value};

/// Written even at their defaults, as they define a benchmark and are the first to be changed.
/// They are the paper's, and so mean nothing beside products.
const ALWAYS: [&str; 7] = ["preset", "channels", "radios", "model", "airtime", "budget", "stretch"];

/// A scenario as TOML, with a line for each entry of a list. Most settings are left out
/// where they have their defaults, or their preset's values.
pub fn scenario_toml(scenario: &Scenario) -> String {
    let mut defaults = Scenario::default();
    defaults.terrain = Some(Terrain::default());
    defaults.rf = unchanged(&scenario.rf);
    let (root, defaults) = (tree(scenario), tree(&defaults));
    // A key that followed a table would belong to it.
    let (mut keys, mut tables) = (format!("format = {FORMAT}\n"), String::new());
    for (key, node) in root.entries() {
        if key == "products" {
            let products = Value::List(scenario.products.iter().map(product_tree).collect());
            keys += &format!("\n{}", assignment(key, &Node { line: 1, value: products }));
            continue;
        }
        let Value::Table(settings) = &node.value else {
            keys += &format!("\n{}", assignment(key, node));
            continue;
        };
        let is_written = |(name, node): &&(String, Node)| {
            name == "preset"
                || (scenario.products.is_empty() && ALWAYS.contains(&name.as_str()))
                || defaults.get(key).and_then(|table| table.get(name)) != Some(node)
        };
        let mut written: Vec<_> = settings.iter().filter(is_written).collect();
        if key == "rf" {
            // Its keys arrive in alphabetical order.
            written
                .sort_by_key(|(name, _)| ALWAYS.iter().take_while(|first| *first != name).count());
        }
        let lines: String = written.iter().map(|(name, node)| assignment(name, node)).collect();
        if !lines.is_empty() || key == "terrain" {
            tables += &format!("\n[{key}]\n{lines}");
        }
    }
    keys + &tables
}

/// The table that a file gives if it names the same preset, and nothing else.
fn unchanged(rf: &Rf) -> Rf {
    rf.preset.map_or_else(Rf::default, |preset| preset.rf())
}

/// Without the keys of `rf` and `fso` that have their defaults, or their preset's values.
fn product_tree(product: &Product) -> Node {
    let mut root = tree(product);
    let Value::Table(entries) = &mut root.value else { return root };
    for (key, node) in entries {
        let Value::Table(settings) = &mut node.value else { continue };
        let defaults = match &product.rf {
            Some(rf) if key == "rf" => tree(&unchanged(rf)),
            _ => tree(&Fso::default()),
        };
        settings.retain(|(name, node)| name == "preset" || defaults.get(name) != Some(node));
        settings.sort_by_key(|(name, _)| name != "preset");
    }
    root
}

fn assignment(key: &str, node: &Node) -> String {
    match node.list().filter(|items| items.iter().any(|item| !item.entries().is_empty())) {
        Some(items) => {
            let lines: String = items.iter().map(|item| format!("  {},\n", inline(item))).collect();
            format!("{key} = [\n{lines}]\n")
        }
        None => format!("{key} = {}\n", inline(node)),
    }
}

/// By way of JSON text, which keeps the fields in the order of their declaration.
fn tree(value: &impl Serialize) -> Node {
    let text = serde_json::to_string(value).unwrap_or_default();
    json::parse(&text, &Location::new("")).unwrap_or(Node { line: 1, value: Value::Null })
}

fn inline(node: &Node) -> String {
    match &node.value {
        // This is what JSON makes of a number that is not finite.
        Value::Null => "nan".into(),
        Value::Bool(flag) => flag.to_string(),
        Value::Integer(number) => number.to_string(),
        Value::Float(number) if *number == 0.0 || (1e-4..1e15).contains(&number.abs()) => {
            number.to_string()
        }
        Value::Float(number) => format!("{number:e}"),
        // TOML's escapes are JSON's, and one more.
        Value::Text(text) => {
            serde_json::Value::from(text.as_str()).to_string().replace('\u{7f}', "\\u007f")
        }
        Value::List(items) => {
            format!("[{}]", items.iter().map(inline).collect::<Vec<_>>().join(", "))
        }
        Value::Table(entries) => {
            let pairs = entries.iter().map(|(key, node)| format!("{key} = {}", inline(node)));
            format!("{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
        }
    }
}
