//! A scenario as a flat list of keys, each with its value and where that was given.

use std::sync::Arc;

use meshbeam_network::settings::RadioPreset;
use serde_json::{Value as Json, json};

use super::shape::{Kind, ROOT, Shape, Source, suggest, twice};
use crate::error::{FAULTS_SHOWN, Fault, Location, Log};
use crate::input::tree::{Node, Value};
use crate::wording::{examples, nearest, quoted};

#[derive(Debug, Clone, Default)]
pub(super) struct Entries(Vec<Entry>);

#[derive(Debug, Clone)]
pub(super) struct Entry {
    /// A known key, such as `sites` or `rf.channels`.
    pub(super) key: String,
    pub(super) shape: &'static Shape,
    pub(super) node: Arc<Node>,
    pub(super) source: Source,
}

const SINGLE_RATE: &[&str] = &["rf.rate_mbps", "rf.snr_threshold_db"];
/// Things that can be stated in several ways. The keys of one way rule out those of the others.
const ALTERNATIVES: [&[&[&str]]; 2] = [
    &[
        &["weather.preset"],
        &["weather.attenuation_db_per_km"],
        &["weather.visibility_km", "weather.rain_mm_per_h"],
    ],
    &[&["rf.rates"], SINGLE_RATE],
];

impl Entries {
    pub(super) fn of(root: Vec<(String, Node)>, file: &Location, log: &mut Log) -> Self {
        let mut entries = Self::default();
        for (key, node) in root {
            let table = ROOT.get(&key).filter(|shape| shape.keys().is_some());
            match (table, node) {
                (Some(table), Node { value: Value::Table(inner), line }) => {
                    // An optional table counts even when it is empty, and faults point to its line.
                    if table.nullable {
                        let empty = Node { line, value: Value::Table(Vec::new()) };
                        entries.add(key.clone(), Some(table), empty, file, log);
                    }
                    for (name, node) in inner {
                        entries.add(format!("{key}.{name}"), table.get(&name), node, file, log);
                    }
                }
                (Some(table), Node { value: Value::Null, .. }) if table.nullable => {}
                (Some(table), node) => {
                    log.faults.push(table.mismatch(&key, &node, &file.line(node.line)))
                }
                (None, node) => entries.add(key.clone(), ROOT.get(&key), node, file, log),
            }
        }
        entries
    }

    /// Overrides of one batch that state a thing in two ways still clash with each other.
    pub(super) fn apply<'a>(&mut self, overrides: impl Iterator<Item = &'a Entry> + Clone) {
        for ways in ALTERNATIVES {
            let way = |key: &str| ways.iter().position(|keys| keys.contains(&key));
            for new in overrides.clone().filter_map(|new| way(&new.key)) {
                self.0.retain(|old| way(&old.key).is_none_or(|old| old == new));
            }
        }
        for new in overrides {
            self.0.retain(|old| old.key != new.key);
            self.0.push(new.clone());
        }
    }

    /// The settings that are sound, as a scenario's JSON. `is_setting` picks their keys.
    pub(super) fn settings(&self, is_setting: fn(&str) -> bool, log: &mut Log) -> Json {
        let mut settings = json!({ "sites": [] });
        let rates = self.get("rf.rates").filter(|entry| entry.node.value != Value::Null);
        for entry in self.iter().filter(|entry| is_setting(&entry.key)) {
            if rates.is_some() && SINGLE_RATE.contains(&entry.key.as_str()) {
                log.faults.push(both_forms_of_rate(&entry.key, &entry.at()));
                continue;
            }
            let faults = log.faults.len();
            let value = entry.check(log);
            if entry.key == "products" {
                entry.refuse_both_forms_of_rate(log);
            }
            // With a row missing, faults in the others would be given the wrong numbers.
            let has_rows = matches!(&entry.shape.kind, Kind::List(row) if row.keys().is_some());
            if let Some(value) = value.filter(|_| !has_rows || log.faults.len() == faults) {
                *entry.key.split('.').fold(&mut settings, |table, key| &mut table[key]) = value;
            }
        }
        settings
    }

    /// A preset from a flag looks like a change of radio, but the file's own keys outrank it.
    pub(super) fn warn_if_preset_is_overruled(&self, preset: RadioPreset, log: &mut Log) {
        let is_flag = |entry: &&Entry| matches!(entry.source, Source::Flag(_));
        let Some(flag) = self.get("rf.preset").filter(is_flag) else { return };
        let overrules = |entry: &&Entry| {
            let key =
                if SINGLE_RATE.contains(&entry.key.as_str()) { "rf.rates" } else { &entry.key };
            preset.sources().any(|(own, _)| key.strip_prefix("rf.") == Some(own))
        };
        let stated = self.iter().filter(|entry| !is_flag(entry)).filter(overrules);
        let keys: Vec<_> = stated.map(|entry| entry.key.clone()).collect();
        if !keys.is_empty() {
            log.warn(
                &flag.at(),
                format_args!(
                    "a preset fills only the keys that the file leaves out, and the file states \
                     {}; remove them, or run meshbeam init --radio {}",
                    examples(keys.into_iter()),
                    preset.name(),
                ),
            );
        }
    }

    /// Takes these in place of the entries of any earlier catalogue.
    pub(super) fn replace_catalogue(&mut self, entries: Vec<Entry>) {
        self.0.retain(|old| !matches!(old.source, Source::Catalogue(_)));
        self.0.extend(entries);
    }

    /// Whether the scenario is meant to have products, even if they cannot be read.
    pub(super) fn has_products(&self) -> bool {
        let is_empty = |entry: &Entry| entry.node.list().is_some_and(<[_]>::is_empty);
        self.get("catalogue").is_some()
            || self.get("products").is_some_and(|entry| !is_empty(entry))
    }

    pub(super) fn get(&self, key: &str) -> Option<&Entry> {
        self.iter().find(|entry| entry.key == key)
    }

    /// For a table that only flags have given, this is the first of its keys.
    pub(super) fn get_or_within(&self, key: &str) -> Option<&Entry> {
        let is_within = |entry: &&Entry| entry.key.split('.').next() == Some(key);
        self.get(key).or_else(|| self.iter().find(is_within))
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &Entry> {
        self.0.iter()
    }

    fn add(
        &mut self,
        key: String,
        shape: Option<&'static Shape>,
        node: Node,
        file: &Location,
        log: &mut Log,
    ) {
        let at = file.line(node.line);
        match shape {
            None if log.faults.len() < FAULTS_SHOWN => log.faults.push(unknown_key(&key, &at)),
            None => log.faults.push(at.fault(format!("unknown key {}", quoted(&key)), "remove it")),
            Some(_) if self.get(&key).is_some() => log.faults.push(twice(&key, &at)),
            Some(shape) => {
                self.0.push(Entry {
                    key,
                    shape,
                    node: Arc::new(node),
                    source: Source::File(file.clone()),
                });
            }
        }
    }
}

impl Entry {
    pub(super) fn at(&self) -> Location {
        self.source.locate(&self.node)
    }

    /// Where an entry of this list stands.
    pub(super) fn item_at(&self, index: usize) -> Option<Location> {
        Some(self.source.locate(self.node.list()?.get(index)?))
    }

    fn refuse_both_forms_of_rate(&self, log: &mut Log) {
        let radios = self.node.list().into_iter().flatten().filter_map(|product| product.get("rf"));
        for rf in
            radios.filter(|rf| rf.get("rates").is_some_and(|rates| rates.value != Value::Null))
        {
            for key in SINGLE_RATE {
                let single = rf.get(key.trim_start_matches("rf."));
                log.faults
                    .extend(single.map(|node| both_forms_of_rate(key, &self.source.locate(node))));
            }
        }
    }

    pub(super) fn check(&self, log: &mut Log) -> Option<Json> {
        self.shape.check(&self.key, &self.node, &self.source, log)
    }
}

fn both_forms_of_rate(key: &str, at: &Location) -> Fault {
    at.fault(
        format!("rf.rates replaces {key}, but both are given"),
        "keep either rates, or rate_mbps and snr_threshold_db",
    )
}

/// Names the nearest known key, or the table that a misplaced key belongs in.
pub(super) fn unknown_key(path: &str, at: &Location) -> Fault {
    let keys = |shape: &'static Shape| shape.keys().into_iter().flatten();
    let top = || keys(&ROOT).map(|(key, _)| key.clone());
    let nested: Vec<_> = keys(&ROOT)
        .flat_map(|(table, shape)| keys(shape).map(move |(key, _)| format!("{table}.{key}")))
        .collect();
    let (table, name) = path.split_once('.').unwrap_or(("", path));
    let elsewhere: Vec<_> =
        nested.iter().filter(|key| key.ends_with(&format!(".{name}"))).cloned().collect();
    let remedy = if !table.is_empty() && ROOT.get(name).is_some_and(|shape| shape.keys().is_none())
    {
        format!("{name} belongs at the top, above the first [table]")
    } else if ["rf", "fso"].contains(&table) && name.contains("sensitivity") {
        format!("turn it into {table}.snr_threshold_db, as docs/datasheets.md shows")
    } else if let Some(siblings) =
        ROOT.get(table).and_then(Shape::keys).filter(|_| elsewhere.is_empty())
    {
        let near = nearest(name, siblings.keys().map(String::as_str)).unwrap_or_default();
        suggest(&format!("{table}.{}", near.0))
    } else {
        let known: Vec<_> =
            if elsewhere.is_empty() { top().chain(nested).collect() } else { elsewhere };
        suggest(nearest(path, known.iter().map(String::as_str)).unwrap_or_default().0)
    };
    at.fault(format!("unknown key {}", quoted(path)), remedy)
}
