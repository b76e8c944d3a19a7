//! A scenario as TOML.

use meshbeam_network::{FORMAT, Scenario};

use crate::error::Location;
use crate::input::json;
use crate::input::tree::{Node, Value};

/// Written even at their defaults, as they define a benchmark and are the first to be changed.
const ALWAYS: [&str; 6] = ["channels", "radios", "model", "airtime", "budget", "stretch"];

/// A scenario as TOML, with a line for each site, link and demand. Most settings are left out
/// where they have their defaults.
pub fn scenario_toml(scenario: &Scenario) -> String {
    let (root, defaults) = (tree(scenario), tree(&Scenario::default()));
    let mut text = format!("format = {FORMAT}\n");
    for (key, node) in root.entries() {
        match &node.value {
            Value::List(items) if items.iter().any(|item| !item.entries().is_empty()) => {
                let lines: String =
                    items.iter().map(|item| format!("  {},\n", inline(item))).collect();
                text += &format!("\n{key} = [\n{lines}]\n");
            }
            Value::Table(settings) => {
                let is_default = |name: &str, node: &Node| {
                    !ALWAYS.contains(&name)
                        && defaults.get(key).and_then(|table| table.get(name)) == Some(node)
                };
                let lines: String =
                    (settings.iter().filter(|(name, node)| !is_default(name, node)))
                        .map(|(name, node)| format!("{name} = {}\n", inline(node)))
                        .collect();
                if !lines.is_empty() {
                    text += &format!("\n[{key}]\n{lines}");
                }
            }
            _ => text += &format!("\n{key} = {}\n", inline(node)),
        }
    }
    text
}

/// By way of JSON text, which keeps the fields in the order of their declaration.
fn tree(scenario: &Scenario) -> Node {
    let text = serde_json::to_string(scenario).unwrap_or_default();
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
