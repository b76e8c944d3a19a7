//! The file that `catalogue` names, whose keys join the scenario's own.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::entries::{Entries, Entry};
use super::load::beside;
use super::shape::{ROOT, Source, twice};
use crate::error::{Fault, Location, Log};
use crate::input::tree::Node;
use crate::input::{json, read_bytes, text, toml};
use crate::wording::quoted;
use crate::{limits, version};

const KEYS: [&str; 3] = ["bands", "products", "currency"];

pub(super) fn path(entries: &Entries, folder: &Path) -> Option<PathBuf> {
    // A value of the wrong type is reported with the settings.
    let name = entries.get("catalogue")?.check(&mut Log::default())?;
    Some(beside(folder, name.as_str()?))
}

/// Adds the catalogue's keys. A flag outranks them, and so does the scenario's `currency`.
pub(super) fn include(entries: &mut Entries, folder: &Path, log: &mut Log) {
    entries.replace_catalogue(Vec::new());
    let Some((entry, path)) = entries.get("catalogue").zip(path(entries, folder)) else { return };
    if entry.node.scalar().is_some_and(|name| name.is_empty()) {
        let remedy = "name the file that holds the bands and products";
        return log.faults.push(entry.at().fault("catalogue is empty", remedy));
    }
    let file = Location::new(path.display());
    let root = read(&path, &file, log);
    let Some(root) = log.keep(root) else { return };
    let mut included = Vec::<Entry>::new();
    for (key, node) in root.entries().iter().filter(|(key, _)| key != "format") {
        let at = file.line(node.line);
        let Some(shape) = ROOT.get(key).filter(|_| KEYS.contains(&key.as_str())) else {
            let remedy = match ROOT.get(key) {
                Some(_) => "move it to the scenario",
                None => "it holds only bands, products and currency",
            };
            log.faults.push(at.fault(format!("{} is no key of a catalogue", quoted(key)), remedy));
            continue;
        };
        match entries.get(key) {
            Some(own) if key == "currency" || matches!(own.source, Source::Flag(_)) => {}
            Some(own) => {
                let cause = format!("{key} are given both here and in {file}");
                log.faults.push(own.at().fault(cause, "move these into that file"));
            }
            None if included.iter().any(|entry| entry.key == *key) => {
                log.faults.push(twice(key, &at))
            }
            None => {
                let (node, source) = (Arc::new(node.clone()), Source::Catalogue(file.clone()));
                included.push(Entry { key: key.clone(), shape, node, source });
            }
        }
    }
    entries.replace_catalogue(included);
    if entries.get("products").is_none_or(|entry| entry.node.list().is_some_and(<[_]>::is_empty)) {
        log.faults.push(file.fault("the catalogue has no products", "add each under [[products]]"));
    }
}

fn read(path: &Path, file: &Location, log: &mut Log) -> Result<Node, Fault> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if ["csv", "tsv", "xlsx"].contains(&extension.as_str()) {
        let remedy = "write it as TOML; meshbeam init --sites FILE --catalogue writes one to edit";
        return Err(file.fault("a catalogue cannot be a table", remedy));
    }
    let text = text::decode(read_bytes(path, limits::FILE_BYTES)?, file, log)?;
    let is_json = extension == "json" || text.trim_start().starts_with('{');
    let root = if is_json { json::parse(&text, file)? } else { toml::parse(&text, file)? };
    if let Some((format, line)) =
        root.get("format").and_then(|node| Some((node.number()?, node.line)))
    {
        version::check(format, &file.line(line))?;
    }
    Ok(root)
}
