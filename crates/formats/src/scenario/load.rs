//! Gathers a scenario's lists, whether inline or in files.

use std::path::{Path, PathBuf};

use meshbeam_crs::Crs;
use meshbeam_network::limits;
use serde::de::DeserializeOwned;

use super::entries::Entries;
use super::schema::DEFAULT_SNAP_M;
use super::shape::{Kind, typed};
use crate::error::{Location, Log};
use crate::input::tree::Value;
use crate::lists::{self, Context, Given, Listed, Lists, Request};

pub(super) fn lists(entries: &Entries, path: &Path, log: &mut Log) -> Lists {
    let folder = folder_of(path);
    if entries.get("sites").is_none() {
        let file = Location::new(path.display());
        log.faults.push(
            file.fault("there are no sites", "add sites = [...] or sites = \"FILE\" at the top"),
        );
    }
    // Any fault in `gateways` is reported with the settings.
    let gateways = entries.get("gateways").and_then(|entry| entry.check(&mut Log::default()));
    let mut context = Context::new(snap_m(entries, log), crs(entries, log));
    context.products = entries.has_products().then(|| product_names(entries));
    let request = Request {
        sites: given(entries, "sites", limits::SITES, folder, log),
        links: given(entries, "links", limits::LINKS, folder, log),
        demands: given(entries, "demands", limits::DEMANDS, folder, log),
        cable_routes: given(entries, "cable_routes", limits::CABLE_ROUTES, folder, log),
        owned: given(entries, "owned", limits::OWNED, folder, log),
        gateways: gateways.and_then(|names| serde_json::from_value(names).ok()).unwrap_or_default(),
        context,
    };
    let lists = lists::read(request, log);
    if let Some(entry) = entries.get("snap_m").filter(|_| !lists.context.used_snap_m) {
        log.warn(&entry.at(), "snap_m has no effect here, as no line needs matching to sites");
    }
    let is_unused = lists.context.crs.is_some() && !lists.context.used_crs;
    if let Some(entry) = entries.get("crs").filter(|_| is_unused && lists.sites.whole) {
        let why = "as the coordinates are in degrees, or their file names its own system";
        log.warn(&entry.at(), format_args!("crs has no effect here, {why}"));
    }
    lists
}

/// The paths in a scenario count from its folder.
pub(super) fn folder_of(scenario: &Path) -> &Path {
    scenario.parent().unwrap_or(Path::new(""))
}

fn product_names(entries: &Entries) -> Vec<String> {
    let products = entries.get("products").and_then(|entry| entry.node.list()).unwrap_or_default();
    let names = products.iter().filter_map(|product| product.get("name")?.text());
    names.take(limits::PRODUCTS).map(str::to_owned).collect()
}

fn crs(entries: &Entries, log: &mut Log) -> Option<Crs> {
    let entry = entries.get("crs")?;
    let parsed = entry.check(log)?.as_str()?.parse::<Crs>();
    log.keep(parsed.map_err(|error| {
        let remedy = "write an EPSG code such as \"EPSG:27700\", or convert the files to WGS 84";
        entry.at().fault(error.to_string(), remedy)
    }))
}

fn snap_m(entries: &Entries, log: &mut Log) -> f64 {
    let Some(entry) = entries.get("snap_m") else { return DEFAULT_SNAP_M };
    let snap_m = entry.check(log).and_then(|value| value.as_f64()).unwrap_or(DEFAULT_SNAP_M);
    if snap_m < 0.0 {
        log.faults.push(entry.at().fault("snap_m is negative", "give a distance in metres"));
    }
    snap_m
}

fn given<T: DeserializeOwned>(
    entries: &Entries,
    key: &str,
    limit: usize,
    folder: &Path,
    log: &mut Log,
) -> Given<T> {
    let Some(entry) = entries.get(key) else { return Given::Absent };
    let fault = match (&entry.node.value, &entry.shape.kind) {
        (Value::Null, _) if key != "sites" => return Given::Absent,
        (Value::Text(name), _) if !name.trim().is_empty() => {
            return Given::File(beside(folder, name));
        }
        (Value::List(nodes), _) if nodes.len() > limit => entry.at().fault(
            format!("there are {} {key}, and the limit is {limit}", nodes.len()),
            "plan the network in parts",
        ),
        (Value::List(nodes), Kind::List(shape)) => {
            let mut listed = Listed::new();
            for (number, node) in (1..).zip(nodes) {
                let name = format!("{} {number}", key.trim_end_matches('s'));
                let sound = shape.check(&name, node, &entry.source, log);
                let lost = |(key, _): &(String, _)| {
                    shape.get(key).is_some()
                        && sound.as_ref().is_none_or(|sound| sound.get(key).is_none())
                };
                let damaged = node.entries().iter().any(lost);
                let at = entry.source.locate(node);
                let item = sound.and_then(|sound| log.keep(typed(sound, &at)));
                listed.push(item, &at, damaged);
            }
            return Given::Inline(listed);
        }
        _ => entry.at().fault(
            format!("{key} cannot be {}", entry.node.describe()),
            "write a list in [square brackets], or a file's name in quotes",
        ),
    };
    log.faults.push(fault);
    Given::Inline(Listed::unread())
}

/// A scenario from Windows may separate its folders with backslashes.
pub(super) fn beside(folder: &Path, name: &str) -> PathBuf {
    let path = folder.join(name);
    if path.exists() { path } else { folder.join(name.replace('\\', "/")) }
}
