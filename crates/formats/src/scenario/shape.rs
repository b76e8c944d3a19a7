//! Checks values against the schema. Serde alone would stop at the first fault, and pass over
//! unknown keys.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::de::DeserializeOwned;
use serde_json::{Map, Value as Json};

use super::schema;
use crate::error::{FAULTS_SHOWN, Fault, Location, Log};
use crate::input::tree::{Node, Value};
use crate::wording::{nearest, quoted};

pub(super) static ROOT: LazyLock<Shape> = LazyLock::new(|| Shape::of(&schema::generate()));

#[derive(Debug)]
pub(super) struct Shape {
    pub(super) kind: Kind,
    pub(super) nullable: bool,
    /// For a list, whether a lone text may stand for a list of one.
    pub(super) takes_lone_text: bool,
    /// For a list, the number of entries that it must have.
    length: Option<usize>,
}

#[derive(Debug)]
pub(super) enum Kind {
    Flag,
    Count,
    Number,
    Text,
    Choice(Vec<String>),
    List(Box<Shape>),
    Table { keys: BTreeMap<String, Shape>, required: Vec<String> },
}

/// Where values stand: in a file, each on its own line, or all in one flag.
#[derive(Debug, Clone)]
pub(super) enum Source {
    File(Location),
    /// The file that the scenario names as its `catalogue`.
    Catalogue(Location),
    Flag(Location),
}

impl Source {
    pub(super) fn locate(&self, node: &Node) -> Location {
        match self {
            Self::File(file) | Self::Catalogue(file) => file.line(node.line),
            Self::Flag(flag) => flag.clone(),
        }
    }
}

impl Shape {
    pub(super) fn get(&self, key: &str) -> Option<&Shape> {
        self.keys()?.get(key)
    }

    /// The shape of a key such as `rf.channels`.
    pub(super) fn find(&self, path: &str) -> Option<&Shape> {
        path.split('.').try_fold(self, Shape::get)
    }

    pub(super) fn keys(&self) -> Option<&BTreeMap<String, Shape>> {
        match &self.kind {
            Kind::Table { keys, .. } => Some(keys),
            _ => None,
        }
    }

    /// What is sound in `node`, for serde to take. The rest is logged.
    pub(super) fn check(
        &self,
        name: &str,
        node: &Node,
        source: &Source,
        log: &mut Log,
    ) -> Option<Json> {
        let is_count = |number: &f64| f64::from(*number as u32) == *number;
        let checked = match (&self.kind, &node.value) {
            (_, Value::Null) if self.nullable => Some(Json::Null),
            (Kind::Flag, Value::Bool(flag)) => Some((*flag).into()),
            (Kind::Count, _) => node.number().filter(is_count).map(|count| (count as u32).into()),
            (Kind::Number, _) => node.number().filter(|number| number.is_finite()).map(Json::from),
            (Kind::Text, Value::Text(text)) => Some(text.as_str().into()),
            (Kind::Text, Value::Integer(number)) => Some(number.to_string().into()),
            (Kind::Choice(words), Value::Text(word)) if words.contains(word) => {
                Some(word.as_str().into())
            }
            (Kind::List(_), Value::Text(text)) if self.takes_lone_text => {
                Some([text.as_str()].into())
            }
            (Kind::List(item), Value::List(items))
                if self.length.is_none_or(|n| n == items.len()) =>
            {
                let entries = (1..).zip(items).filter_map(|(number, node)| {
                    item.check(&format!("entry {number} of {name}"), node, source, log)
                });
                let entries: Vec<_> = entries.collect();
                return self.length.is_none_or(|n| n == entries.len()).then(|| entries.into());
            }
            (Kind::Table { required, .. }, Value::Table(_)) => {
                return self.check_table(name, required, node, source, log);
            }
            _ => None,
        };
        if checked.is_none() {
            log.faults.push(self.mismatch(name, node, &source.locate(node)));
        }
        checked
    }

    pub(super) fn mismatch(&self, name: &str, node: &Node, at: &Location) -> Fault {
        let remedy = match &self.kind {
            Kind::Flag => "write true or false, without quotes".into(),
            Kind::Count if node.number().is_some_and(|number| number > f64::from(u32::MAX)) => {
                "write a far smaller number".into()
            }
            Kind::Count if node.number().is_some() => {
                "write a whole number that is not negative".into()
            }
            Kind::Count => "write a whole number, without quotes".into(),
            Kind::Number if node.number().is_some() => "write a finite number".into(),
            Kind::Number => "write a number, without quotes or a unit".into(),
            Kind::Text => "write text in quotes".into(),
            Kind::Choice(words) => {
                format!(
                    "use one of {}",
                    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(", ")
                )
            }
            Kind::List(_) if self.length.is_some() => {
                "write each link as its two ends, as in [[\"hill\", \"mill\"]]".into()
            }
            Kind::List(item) if item.keys().is_some() => {
                format!(
                    "write a list of tables, as [{{ ... }}, {{ ... }}] or each under [[{name}]]"
                )
            }
            Kind::List(_) => "write a list in [square brackets]".into(),
            Kind::Table { keys, .. } => {
                format!(
                    "write a table with keys from {}",
                    Vec::from_iter(keys.keys().cloned()).join(", ")
                )
            }
        };
        let remedy: String = remedy;
        at.fault(format!("{name} cannot be {}", node.describe()), remedy)
    }

    /// `None` if a key that it needs is missing or unsound.
    fn check_table(
        &self,
        name: &str,
        required: &[String],
        node: &Node,
        source: &Source,
        log: &mut Log,
    ) -> Option<Json> {
        let mut sound = Map::new();
        for (key, value) in node.entries() {
            match self.get(key) {
                None => {
                    // The search is too slow to make for faults that will not be shown.
                    let keys = self.keys().filter(|_| log.faults.len() < FAULTS_SHOWN);
                    let near =
                        nearest(key, keys.into_iter().flatten().map(|(key, _)| key.as_str()));
                    let remedy = near.map_or("remove it".into(), |(near, _)| suggest(near));
                    let cause = format!("unknown key {} in {name}", quoted(key));
                    log.faults.push(source.locate(value).fault(cause, remedy));
                }
                Some(_) if sound.contains_key(key) => {
                    log.faults.push(twice(key, &source.locate(value)))
                }
                Some(shape) => {
                    sound.extend(shape.check(key, value, source, log).map(|v| (key.clone(), v)))
                }
            }
        }
        for key in required.iter().filter(|key| node.get(key).is_none()) {
            log.faults.push(source.locate(node).fault(format!("{name} has no {key}"), "add it"));
        }
        required.iter().all(|key| sound.contains_key(key)).then(|| sound.into())
    }

    fn of(schema: &Json) -> Self {
        let all = |keyword: &str| schema[keyword].as_array().into_iter().flatten();
        let words = |list: &mut dyn Iterator<Item = &Json>| -> Vec<String> {
            list.filter_map(Json::as_str).map(str::to_owned).collect()
        };
        let is = |kind: &str| schema["type"] == kind || all("type").any(|listed| listed == kind);
        if let Some(first) = all("anyOf").next() {
            let first = Self::of(first);
            let nullable = first.nullable || all("anyOf").any(|other| other["type"] == "null");
            let takes_lone_text = matches!(&first.kind, Kind::List(item) if matches!(item.kind, Kind::Text))
                && all("anyOf").any(|other| other["type"] == "string");
            return Self { nullable, takes_lone_text, ..first };
        }
        let choices = words(&mut all("oneOf").map(|choice| &choice["const"]).chain(all("enum")));
        let kind = match schema["properties"].as_object() {
            Some(keys) => Kind::Table {
                keys: keys.iter().map(|(key, schema)| (key.clone(), Self::of(schema))).collect(),
                required: words(&mut all("required")),
            },
            None if !choices.is_empty() => Kind::Choice(choices),
            None if is("array") => Kind::List(Box::new(Self::of(&schema["items"]))),
            None if is("boolean") => Kind::Flag,
            None if is("integer") => Kind::Count,
            None if is("number") => Kind::Number,
            None => Kind::Text,
        };
        let length = schema["minItems"].as_u64().filter(|&least| schema["maxItems"] == least);
        let length = length.map(|length| length as usize);
        Self { kind, nullable: is("null"), takes_lone_text: false, length }
    }
}

pub(super) fn suggest(key: &str) -> String {
    format!("the nearest known key is {key}")
}

pub(super) fn twice(key: &str, at: &Location) -> Fault {
    at.fault(format!("{key} is given twice"), "keep one")
}

/// For a value that has passed the schema, so this fails only if the two have drifted apart.
pub(super) fn typed<T: DeserializeOwned>(value: Json, at: &Location) -> Result<T, Fault> {
    serde_json::from_value(value).map_err(|error| at.fault(error.to_string(), "correct the value"))
}
