//! The JSON Schema of a scenario file. It comes from the types, and is the only list of keys.

use meshbeam_network::{FORMAT, Scenario};
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

/// The keys that hold a list, or the name of a file that does.
pub(super) const LISTS: [&str; 5] = ["sites", "links", "demands", "cable_routes", "owned"];
/// Covers a line drawn by hand, or positions rounded to four decimals, but not the next street.
pub(super) const DEFAULT_SNAP_M: f64 = 25.0;

pub(super) fn generate() -> Value {
    let settings = SchemaSettings::draft07().with(|settings| settings.inline_subschemas = true);
    let mut schema = settings.into_generator().into_root_schema_for::<Scenario>().to_value();
    close_tables(&mut schema);
    schema["title"] = "meshbeam scenario".into();
    schema["description"] = "Sites, links, traffic and equipment.".into();
    let keys = &mut schema["properties"];
    for list in LISTS {
        let mut inline = keys[list].take();
        let description = inline.as_object_mut().and_then(|inline| inline.remove("description"));
        let file = json!({ "type": "string", "description": "A file, relative to the scenario." });
        keys[list] = json!({ "description": description, "anyOf": [inline, file] });
    }
    let surface = &mut keys["terrain"]["properties"]["surface"];
    let description = surface.as_object_mut().and_then(|list| list.remove("description"));
    *surface = json!({ "description": description, "anyOf": [surface, { "type": "string" }] });
    keys["$schema"] =
        json!({ "type": "string", "description": "Where an editor finds this schema." });
    keys["format"] = json!({
        "type": "integer",
        "description": "The version of the file format.",
        "minimum": 1,
        "maximum": FORMAT,
    });
    keys["snap_m"] = json!({
        "type": "number",
        "description": "How near to a site a map's line must end, if it names no sites.",
        "minimum": 0,
        "default": DEFAULT_SNAP_M,
    });
    keys["catalogue"] = json!({
        "type": "string",
        "description": "A file that holds the bands and products, relative to the scenario.",
    });
    keys["max_devices"] = json!({
        "type": "integer",
        "description": "With products: the most devices at each site that states no number.",
        "minimum": 0,
    });
    keys["crs"] = json!({
        "type": "string",
        "description": "The system of coordinates that are not degrees, such as \"EPSG:27700\".",
    });
    schema
}

/// Makes an editor flag unknown keys, as the reader does.
fn close_tables(schema: &mut Value) {
    match schema {
        Value::Object(keywords) => {
            keywords.values_mut().for_each(close_tables);
            if keywords.contains_key("properties") {
                keywords.insert("additionalProperties".into(), false.into());
            }
        }
        Value::Array(items) => items.iter_mut().for_each(close_tables),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::{Path, PathBuf};

    use crate::parse_scenario;
    use crate::scenario::shape::{Kind, ROOT, Shape};

    /// `None` when the crate is packaged alone, which Cargo marks with a file of its own.
    fn docs() -> Option<PathBuf> {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        (!package.join("Cargo.toml.orig").exists()).then(|| package.join("../../docs"))
    }

    #[test]
    fn the_published_schema_is_current() {
        let Some(path) = docs().map(|docs| docs.join("scenario.schema.json")) else { return };
        let mut schema = super::generate();
        schema.sort_all_objects();
        let current = format!("{schema:#}\n");
        if std::env::var_os("UPDATE_SCHEMA").is_some() {
            fs::write(&path, &current).unwrap();
        }
        let published = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        assert!(published == current, "run UPDATE_SCHEMA=1 cargo test -p meshbeam-formats --lib");
    }

    #[test]
    fn the_manual_has_every_key_and_its_examples_are_valid() {
        let Some(docs) = docs() else { return };
        let manual = fs::read_to_string(docs.join("scenarios.md")).unwrap();
        let mut shapes: Vec<&Shape> = vec![&ROOT];
        while let Some(shape) = shapes.pop() {
            if let Kind::List(item) = &shape.kind {
                shapes.push(item);
            }
            for (key, inner) in shape.keys().into_iter().flatten() {
                assert!(key == "$schema" || manual.contains(&format!("`{key}`")), "{key}");
                shapes.push(inner);
            }
        }
        let manual = manual + &fs::read_to_string(docs.join("datasheets.md")).unwrap();
        let examples: Vec<_> =
            manual.split("```").filter_map(|text| text.strip_prefix("toml")).collect();
        assert!(!examples.is_empty());
        let sites = "sites = [{ id = 'a', x_m = 0, y_m = 0, gateway = true }, { id = 'b', x_m = 900, y_m = 0 }]";
        for example in examples {
            let text = format!("{}{example}", if example.contains("sites =") { "" } else { sites });
            let file = parse_scenario(&text, Path::new("manual"), &[]).unwrap();
            if file.scenario().products.is_empty() {
                assert_eq!(file.instance().unwrap().warnings(), []);
            } else {
                assert_eq!(file.catalogue_instance().unwrap().warnings(), []);
            }
        }
    }
}
