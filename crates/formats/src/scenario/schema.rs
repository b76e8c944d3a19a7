//! The JSON Schema of a scenario file. It comes from the types, and is the only list of keys.

use meshbeam_network::{FORMAT, Scenario};
use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::{DEFAULT_SNAP_M, LISTS};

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
    use std::path::Path;

    #[test]
    fn the_published_schema_is_current() {
        let package = Path::new(env!("CARGO_MANIFEST_DIR"));
        // Cargo adds this file when it packages the crate, which leaves the docs behind.
        if package.join("Cargo.toml.orig").exists() {
            return;
        }
        let path = package.join("../../docs/scenario.schema.json");
        let mut schema = super::generate();
        schema.sort_all_objects();
        let current = format!("{schema:#}\n");
        if std::env::var_os("UPDATE_SCHEMA").is_some() {
            std::fs::write(&path, &current).unwrap();
        }
        let published = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        assert!(published == current, "run UPDATE_SCHEMA=1 cargo test -p meshbeam-formats --lib");
    }
}
