//! Values in known columns that change nothing, though the user may expect them to.

use std::collections::BTreeMap;

use super::records::{Column, Record, Records};
use super::vocabulary::{Field, link_kind};
use crate::error::{Log, Spot};
use crate::table::{cell, heading};
use crate::wording::{first_of, quoted};

const IN_ORDER: [&str; 8] =
    ["active", "clear", "installed", "live", "ok", "online", "operational", "up"];
/// Those that make a gateway, and those that only say "not one", such as Terragraph's DN and CN.
const SITE_KINDS: [&str; 6] = ["pop", "gateway", "dn", "cn", "node", "site"];
/// What a plan's own map says of each link's use.
const PLANNED_MEDIA: [&str; 4] = ["fso", "fso+rf", "standby", "unused"];

/// A dead or blocked entry looks like any other to the planner.
pub(super) fn warn_of_statuses(records: &Records, entries: &str, log: &mut Log) {
    for (name, counts) in tally(records.rows.iter(), Field::Status, |_, _| true) {
        let is_in_order = |status: &&str| match name {
            "blocked" | "obstructed" => cell::flag(status) == Some(false),
            _ => cell::flag(status) == Some(true) || IN_ORDER.contains(&&*heading::key(status)),
        };
        let is_alike = counts.values().any(|&count| count >= records.rows.len());
        if name.starts_with("kml_") || !is_alike || !counts.keys().all(is_in_order) {
            let (name, counts) = (name.trim_start_matches("kml_"), listed(&counts));
            log.warn(
                &records.at.at(Spot::Whole),
                format_args!(
                    "{entries} are used whatever their \"{name}\" ({counts}); delete any that cannot be"
                ),
            );
        }
    }
}

pub(super) fn warn_of_site_kinds(records: &Records, log: &mut Log) {
    let is_unused = |_: &Column, kind: &str| !SITE_KINDS.contains(&&*heading::key(kind));
    for (name, counts) in tally(records.rows.iter(), Field::Kind, is_unused) {
        log.warn(
            &records.at.at(Spot::Whole),
            format_args!(
                "a site's \"{name}\" has no effect unless it is POP or gateway ({})",
                listed(&counts),
            ),
        );
    }
}

/// `radios` are the links that are neither wired nor tunnels.
pub(super) fn warn_of_link_kinds<'a>(
    records: &Records,
    radios: impl Iterator<Item = &'a Record>,
    log: &mut Log,
) {
    let is_unused = |column: &Column, kind: &str| {
        let is_planned =
            records.is_plan && column.name == "medium" && PLANNED_MEDIA.contains(&kind);
        !is_planned && !link_kind::is_plain_radio(kind)
    };
    for (name, counts) in tally(radios, Field::LinkKind, is_unused) {
        log.warn(
            &records.at.at(Spot::Whole),
            format_args!(
                "links are taken to have the scenario's radio and frequency, whatever their \
                 \"{name}\" ({}); give a cable its wired_mbps, another radio its rf_mbps, and \
                 optics that exist installed",
                listed(&counts),
            ),
        );
    }
}

/// For each column of a field, how often each of the chosen values occurs.
fn tally<'a>(
    rows: impl Iterator<Item = &'a Record>,
    field: Field,
    is_chosen: impl Fn(&Column, &str) -> bool,
) -> BTreeMap<&'static str, BTreeMap<&'a str, usize>> {
    let mut columns: BTreeMap<_, BTreeMap<_, _>> = BTreeMap::new();
    for (column, text) in rows.flat_map(|record| &record.cells) {
        if column.field == field && is_chosen(column, text) {
            *columns.entry(column.name).or_default().entry(text.as_str()).or_default() += 1;
        }
    }
    columns
}

fn listed(counts: &BTreeMap<&str, usize>) -> String {
    first_of(counts.iter().map(|(value, count)| format!("{count} {}", quoted(value))), 12)
}
