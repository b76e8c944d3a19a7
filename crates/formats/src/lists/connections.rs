//! Cable routes and owned connections from records.

use meshbeam_network::{CableRoute, Owned};

use super::listed::Listed;
use super::records::{Record, Records};
use super::unused_values;
use super::vocabulary::Field;
use crate::error::{Log, Spot};
use crate::table::cell;
use crate::table::number::{NOT_A_NUMBER, parse_small};
use crate::wording::{counted, examples};

pub(super) fn cable_routes(records: Option<Records>, log: &mut Log) -> Listed<CableRoute> {
    let Some(records) = records.filter(|records| has_ends(records, log)) else {
        return Listed::unread();
    };
    let mut listed = Listed { whole: records.whole, ..Listed::new() };
    for record in &records.rows {
        let length_m = log.keep(records.number(record, Field::LengthM));
        let route = ends(record, log).map(|(a, b)| {
            let mut route = CableRoute::new(a, b, 0.0);
            route.length_m = length_m.flatten();
            route
        });
        listed.push(route, &record.at, length_m.is_none());
    }
    listed
}

/// A row with no product is skipped, since a table of links may also list lines that are not built.
pub(super) fn owned(records: Option<Records>, products: &[String], log: &mut Log) -> Listed<Owned> {
    let Some(mut records) = records.filter(|records| has_ends(records, log)) else {
        return Listed::unread();
    };
    if !records.is_map && !records.has(Field::Product) {
        log.faults.push(records.lacks("the product", "product"));
        return Listed::unread();
    }
    let unbuilt = records.rows.extract_if(.., |record| record.text(Field::Product).is_none());
    let unbuilt: Vec<_> = unbuilt.map(|record| record.at.spot().to_string()).collect();
    if !unbuilt.is_empty() {
        let (count, spots) = (counted(unbuilt.len(), "link"), examples(unbuilt.into_iter()));
        let file = records.at.at(Spot::Whole);
        log.warn(&file, format_args!("took {count} with no product as not owned ({spots})"));
    }
    let folded: Vec<_> = products.iter().map(|name| (fold(name), name)).collect();
    let mut listed = Listed { whole: records.whole, ..Listed::new() };
    for record in &records.rows {
        let faults = log.faults.len();
        let Some((a, b)) = ends(record, log) else {
            listed.whole = false;
            continue;
        };
        let typed = record.text(Field::Product).map(cell::name).unwrap_or_default();
        let mut row = Owned::new(product_named(typed, &folded), a, b);
        row.channel = log.keep(record.count(Field::Channel)).flatten();
        // In a table of links, an rf_mbps of 0 only says that there is no radio.
        let rf_mbps = log.keep(records.number(record, Field::RfMbps)).flatten();
        let mbps = log.keep(records.number(record, Field::Mbps)).flatten();
        row.mbps = mbps.or(rf_mbps.filter(|&mbps| mbps != 0.0));
        row.sector = record.text(Field::Sector).map(cell::name);
        let degrees = |text: &str| parse_small(text.trim_end_matches('°')).ok_or(NOT_A_NUMBER);
        row.azimuth_deg = log.keep(record.parse(Field::AzimuthDeg, degrees)).flatten();
        listed.push(Some(row), &record.at, log.faults.len() > faults);
    }
    unused_values::warn_of_statuses(&records, "owned connections", log);
    listed
}

/// The one product whose name differs only in letter case and spaces, or else the name as typed.
fn product_named(typed: String, products: &[(String, &String)]) -> String {
    let folded = fold(&typed);
    let mut alike = products.iter().filter(|(name, _)| *name == folded);
    match (alike.next(), alike.next()) {
        (Some((_, name)), None) => (*name).clone(),
        _ => typed,
    }
}

fn fold(name: &str) -> String {
    cell::name(name).to_lowercase().split_whitespace().collect()
}

fn has_ends(records: &Records, log: &mut Log) -> bool {
    let fault = if records.is_map {
        let names_both = |row: &Record| row.text(Field::From).and(row.text(Field::To)).is_some();
        match records.rows.iter().find(|row| !names_both(row)) {
            Some(row) => row.at.fault(
                "this line does not name its sites",
                "give it the properties site1 and site2",
            ),
            None if records.rows.is_empty() => {
                records.at.fault("the map has no lines", "export the layer that holds them")
            }
            None => return true,
        }
    } else if !records.has(Field::From) {
        records.lacks("the first site", "site1 or from")
    } else if !records.has(Field::To) {
        records.lacks("the second site", "site2 or to")
    } else {
        return true;
    };
    log.faults.push(fault);
    false
}

fn ends(record: &Record, log: &mut Log) -> Option<(String, String)> {
    let a = log.keep(record.name(Field::From, "the first site"));
    a.zip(log.keep(record.name(Field::To, "the second site")))
}
