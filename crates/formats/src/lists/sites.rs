//! Sites from records.

use std::collections::{HashMap, HashSet};

use meshbeam_network::Site;

use super::records::{Record, Records};
use super::vocabulary::{FEATURE_ID, Field, NAMES};
use super::{Listed, plausible};
use crate::error::{Fault, Log, Spot};
use crate::table::angle::{self, Axis};
use crate::table::{cell, heading};
use crate::wording::{counted, examples, quoted};

/// `used` holds the names that links, demands and `gateways` use.
pub(super) fn read(records: Option<Records>, used: &HashSet<&str>, log: &mut Log) -> Listed<Site> {
    let Some(mut records) = records else { return Listed::unread() };
    skip_demand_markers(&mut records, log);
    let lacks_names = !records.is_map && !records.has(Field::Name);
    log.faults.extend(lacks_names.then(|| records.lacks("the sites' names", "name or id")));
    let Some(planar) = log.keep(planar_fields(&records)).filter(|_| !lacks_names) else {
        return Listed::unread();
    };
    let name_column = name_column(&records, used, log);
    let mut listed = Listed::<Site> { whole: records.whole, ..Listed::new() };
    let mut first_rows = HashMap::new();
    let mut unnamed = Vec::new();
    for (number, record) in (1..).zip(&records.rows) {
        let faults = log.faults.len();
        let mut site = Site::default();
        log.keep(locate(&mut site, record, &records, planar));
        site.radios = log.keep(record.count(Field::Radios)).flatten();
        site.gateway = (log.keep(record.flag(Field::Gateway)).flatten())
            .unwrap_or_else(|| is_kind(record, &["pop", "gateway"]));
        site.id = match name(record, name_column) {
            Some(name) => name,
            None if records.is_map => {
                unnamed.push(format!("point-{number}"));
                format!("point-{number}")
            }
            None => {
                log.faults
                    .push(record.at.fault("the site has no name", "name it, or delete the row"));
                listed.whole = false;
                continue;
            }
        };
        let first = *first_rows.entry(site.id.clone()).or_insert(listed.items.len());
        if let Some((other, origin)) = listed.items.get(first).zip(listed.origins.get(first)) {
            let how = if other.position() == site.position() { "" } else { " at another place" };
            log.faults.push(record.at.fault(
                format!(
                    "the name {} is repeated: {} has it{how}",
                    quoted(&site.id),
                    origin.at.spot()
                ),
                "rename one of the sites, or delete it",
            ));
            continue;
        }
        listed.push(Some(site), &record.at, log.faults.len() > faults);
    }
    let file = records.at.at(Spot::Whole);
    if !unnamed.is_empty() {
        let count = counted(unnamed.len(), "unnamed point");
        log.warn(&file, format_args!("numbered {count}: {}", examples(unnamed.into_iter())));
    }
    let has_letter = |text: &str| text.contains(['N', 'S', 'n', 's']);
    let lettered = records.rows.iter().any(|row| row.text(Field::Lat).is_some_and(has_letter));
    plausible::check(&mut listed, &file, lettered, log);
    listed
}

fn is_kind(record: &Record, kinds: &[&str]) -> bool {
    (record.cells.iter())
        .any(|(column, text)| column.field == Field::Kind && kinds.contains(&&*heading::key(text)))
}

fn skip_demand_markers(records: &mut Records, log: &mut Log) {
    let markers: Vec<_> = records.rows.extract_if(.., |row| is_kind(row, &["demand"])).collect();
    if !markers.is_empty() {
        log.warn(
            &records.at.at(Spot::Whole),
            format_args!(
                "skipped {} ({}); traffic is set by the scenario's demands",
                counted(markers.len(), "demand marker"),
                examples(markers.iter().map(|marker| marker.at.spot().to_string())),
            ),
        );
    }
}

/// The fields that hold metres. Beside latitude and longitude, a plain x and y are extra columns.
fn planar_fields(records: &Records) -> Result<[Field; 2], Fault> {
    let has = |fields: [Field; 2]| fields.map(|field| records.has(field));
    let (metres, plain) = ([Field::East, Field::North], [Field::X, Field::Y]);
    let degrees = has([Field::Lat, Field::Lon]);
    if records.is_map || degrees == [true; 2] || has(metres) == [true; 2] {
        return Ok(metres);
    }
    if has(plain) != [true; 2] {
        return Err(match (degrees, has(metres)) {
            ([true, _], _) => records.lacks("the longitude", "longitude"),
            ([_, true], _) => records.lacks("the latitude", "latitude"),
            (_, [true, _]) => records.lacks("metres north", "y_m"),
            (_, [_, true]) => records.lacks("metres east", "x_m"),
            _ => records.lacks("the position", "latitude or x_m, and another longitude or y_m"),
        });
    }
    let mut values =
        records.rows.iter().flat_map(|row| plain.map(|field| records.number(row, field)));
    if values.all(|value| value.ok().flatten().is_none_or(|value| value.abs() <= 180.0)) {
        return Err(records.at.fault(
            "the columns x and y could hold either degrees or metres",
            "head them longitude and latitude, or x_m and y_m",
        ));
    }
    Ok(plain)
}

fn locate(
    site: &mut Site,
    record: &Record,
    records: &Records,
    planar: [Field; 2],
) -> Result<(), Fault> {
    if let Some(point) = record.point {
        (site.lat, site.lon) = (Some(point.lat), Some(point.lon));
        return Ok(());
    }
    site.lat = record.parse(Field::Lat, |text| angle::parse(text, Axis::Latitude))?;
    site.lon = record.parse(Field::Lon, |text| angle::parse(text, Axis::Longitude))?;
    site.x_m = records.number(record, planar[0])?;
    site.y_m = records.number(record, planar[1])?;
    if (site.lat.is_some() || site.lon.is_some()) && (site.x_m.is_some() || site.y_m.is_some()) {
        return Err(record.at.fault(
            "the site has mixed coordinates, in both degrees and metres",
            "keep one pair of columns, and delete or rename the other",
        ));
    }
    let missing = || record.at.fault("a coordinate is missing", "fill it in, or delete the row");
    site.position().map(drop).ok_or_else(missing)
}

fn name(record: &Record, column_name: &str) -> Option<String> {
    let found = record.cells.iter().find(|(column, _)| column.name == column_name);
    found.map(|(_, text)| cell::name(text))
}

/// Files often have both an id and a name. The one that the rest of the scenario uses wins, and
/// failing that, the one that tells the most sites apart.
fn name_column(records: &Records, used: &HashSet<&str>, log: &mut Log) -> &'static str {
    let names = |column| records.rows.iter().map(|row| name(row, column)).collect::<Vec<_>>();
    let candidates = NAMES.iter().map(|&column| (column, names(column)));
    let candidates: Vec<_> =
        candidates.filter(|(_, names)| names.iter().any(Option::is_some)).collect();
    let merit = |(column, names): &&(&str, Vec<Option<String>>)| {
        let distinct: HashSet<_> = names.iter().flatten().map(String::as_str).collect();
        (distinct.intersection(used).count(), *column != FEATURE_ID, distinct.len())
    };
    let Some((chosen, names)) = candidates.iter().rev().max_by_key(merit) else { return "" };
    let rival = candidates.iter().find(|(column, other)| *column != FEATURE_ID && other != names);
    if let Some((rival, _)) = rival {
        log.warn(
            &records.at,
            format_args!(
                "both {chosen} and {rival} could name the sites, and {chosen} was taken; to use \
                 the other, delete or rename it"
            ),
        );
    }
    chosen
}
