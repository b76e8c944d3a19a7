//! Sites from records.

use std::collections::{HashMap, HashSet};

use meshbeam_network::{Position, Site};

use super::heights::Heights;
use super::listed::{Context, Listed};
use super::records::{Record, Records};
use super::vocabulary::{FEATURE_ID, Field, NAMES, Part};
use super::{degrees, plausible, unused_values};
use crate::error::{Fault, Location, Log, Spot};
use crate::geo::Vertex;
use crate::geo::frame::Frame;
use crate::table::angle::Axis;
use crate::table::number::{Unreadable, plain};
use crate::table::{cell, heading, price};
use crate::wording::{counted, examples, quoted};

const NOT_CHANNELS: Unreadable = Unreadable {
    cause: "is not a list of channels",
    remedy: "write their numbers with spaces between, as in 1 6",
};

/// `used` holds the names that links, demands and `gateways` use.
pub(super) fn read(
    records: Option<Records>,
    used: &HashSet<&str>,
    context: &mut Context,
    log: &mut Log,
) -> Listed<Site> {
    let Some(mut records) = records else { return Listed::unread() };
    skip_demand_markers(&mut records, log);
    let lacks_names = !records.is_map && !records.has(Field::Name);
    log.faults.extend(lacks_names.then(|| records.lacks("the sites' names", "name or id")));
    let Some(planar) = log.keep(planar_fields(&records, context)).filter(|_| !lacks_names) else {
        return Listed::unread();
    };
    let name_column = name_column(&records, used, log);
    let mut listed = Listed::<Site> { whole: records.whole, ..Listed::new() };
    let (mut first_rows, mut unnamed, mut heights) =
        (HashMap::new(), Vec::new(), Heights::default());
    for (number, record) in (1..).zip(&records.rows) {
        let faults = log.faults.len();
        let mut site = equipment(record, log);
        site.price = log.keep(site_price(record, &records, context)).flatten();
        let located = locate(&mut site, record, &records, planar);
        log.keep(located.and_then(|()| convert(&mut site, &record.at, context)));
        heights.read(&mut site, record, &records, &mut context.terrain_log);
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
        match listed.items.get_mut(first).zip(listed.origins.get(first)) {
            None => listed.push(Some(site), &record.at, log.faults.len() > faults),
            Some((other, origin)) if records.has_paired_columns => {
                context.used_snap_m = true;
                log.keep(merge(other, &origin.at, site, &record.at, context.snap_m));
            }
            Some((other, origin)) => {
                let how =
                    if other.position() == site.position() { "" } else { " at another place" };
                let (name, spot) = (quoted(&site.id), origin.at.spot());
                let cause = format!("the name {name} is repeated: {spot} has it{how}");
                log.faults.push(record.at.fault(cause, "rename one of the sites, or delete it"));
            }
        }
    }
    let file = records.at.at(Spot::Whole);
    if !unnamed.is_empty() {
        let count = counted(unnamed.len(), "unnamed point");
        log.warn(&file, format_args!("numbered {count}: {}", examples(unnamed.into_iter())));
    }
    heights.explain(&records, &mut context.terrain_log);
    unused_values::warn_of_statuses(&records, "sites", log);
    unused_values::warn_of_site_kinds(&records, log);
    note_ground_metres(&records, &listed, context);
    let has_letter = |text: &str| text.contains(['N', 'S', 'n', 's']);
    let lettered = records.has(Field::Part(Axis::Latitude, Part::Hemisphere))
        || records.rows.iter().any(|row| row.text(Field::Lat).is_some_and(has_letter));
    plausible::check(&mut listed, &file, lettered, log);
    listed
}

/// A scenario's own sites, with `crs` applied.
pub(super) fn convert_inline(
    mut listed: Listed<Site>,
    context: &mut Context,
    log: &mut Log,
) -> Listed<Site> {
    for (site, origin) in listed.items.iter_mut().zip(&mut listed.origins) {
        origin.damaged |= log.keep(convert(site, &origin.at, context)).is_none();
    }
    listed
}

/// The names in every column that could name the sites.
pub(super) fn possible_names(records: &Records) -> impl Iterator<Item = String> {
    let cells = records.rows.iter().flat_map(|record| &record.cells);
    cells.filter(|(column, _)| column.field == Field::Name).map(|(_, text)| cell::name(text))
}

fn equipment(record: &Record, log: &mut Log) -> Site {
    let mut site = Site::default();
    site.radios = log.keep(record.count(Field::Radios)).flatten();
    site.gateway = (log.keep(record.flag(Field::Gateway)).flatten())
        .unwrap_or_else(|| is_kind(record, &["pop", "gateway"]));
    site.fixed_channels = log.keep(record.parse(Field::FixedChannels, channels)).flatten();
    site.max_devices = log.keep(record.count(Field::MaxDevices)).flatten();
    site.relay = log.keep(record.flag(Field::Relay)).flatten();
    site
}

fn site_price(
    record: &Record,
    records: &Records,
    context: &mut Context,
) -> Result<Option<f64>, Fault> {
    let Some((amount, in_cell)) = record.text(Field::Price).map(price::split) else {
        return Ok(None);
    };
    let in_heading = record.heading(Field::Price).and_then(|heading| price::currency_in(&heading));
    for currency in in_heading.into_iter().chain(in_cell) {
        let (first, at) = context.currency.get_or_insert_with(|| (currency, record.at.clone()));
        if price::differ(first, currency) {
            let cause = format!("this price is in {currency}, but {} has {first}", at.spot());
            return Err(record.at.fault(cause, "convert all prices to one currency"));
        }
    }
    record.parse(Field::Price, |_| records.decimals.parse_price(amount, in_cell.is_some()))
}

fn channels(text: &str) -> Result<Vec<u32>, Unreadable> {
    let text = plain(text);
    let words = text.split(|c: char| c.is_whitespace() || ",;|/+[]".contains(c));
    let number = |word: &str| word.strip_suffix(".0").unwrap_or(word).parse().or(Err(NOT_CHANNELS));
    words.filter(|word| !word.is_empty()).map(number).collect()
}

/// A list of links states a site again for each of its links, perhaps at another antenna.
fn merge(
    first: &mut Site,
    first_at: &Location,
    again: Site,
    at: &Location,
    snap_m: f64,
) -> Result<(), Fault> {
    if plausible::distance_m(first, &again).is_some_and(|distance_m| distance_m > snap_m) {
        return Err(at.fault(
            format!(
                "{} is over {snap_m} m from its place in {}",
                quoted(&again.id),
                first_at.spot()
            ),
            "correct the position, rename one of the sites, or raise snap_m",
        ));
    }
    if first.price.zip(again.price).is_some_and(|(one, other)| one != other) {
        let cause = format!("{} has another price in {}", quoted(&again.id), first_at.spot());
        return Err(at.fault(cause, "give a site the same price in each row, or in only one"));
    }
    first.price = first.price.or(again.price);
    first.max_devices = first.max_devices.into_iter().chain(again.max_devices).min();
    first.relay = first.relay.into_iter().chain(again.relay).min();
    first.gateway |= again.gateway;
    first.radios = first.radios.or(again.radios);
    first.fixed_channels = first.fixed_channels.take().or(again.fixed_channels);
    first.mast_m = first.mast_m.into_iter().chain(again.mast_m).reduce(f64::max);
    first.altitude_m = first.altitude_m.or(again.altitude_m);
    Ok(())
}

/// Turns planar coordinates into degrees, if the scenario names their system.
fn convert(site: &mut Site, at: &Location, context: &mut Context) -> Result<(), Fault> {
    let (Some(crs), Some(Position::Planar { x_m, y_m })) = (&context.crs, site.position()) else {
        return Ok(());
    };
    context.used_crs = true;
    (site.x_m, site.y_m) = (None, None);
    place(site, Vertex { x: x_m, y: y_m, z: None }, &Frame::of(crs), at)
}

fn place(site: &mut Site, point: Vertex, frame: &Frame, at: &Location) -> Result<(), Fault> {
    match frame.locate(point, at)? {
        Some(spot) => (site.lat, site.lon) = (Some(spot.lat), Some(spot.lon)),
        None => (site.x_m, site.y_m) = (Some(point.x), Some(point.y)),
    }
    Ok(())
}

/// Only the headings `x_m` and `y_m` say that coordinates are metres on the ground.
fn note_ground_metres(records: &Records, sites: &Listed<Site>, context: &mut Context) {
    let mut cells = records.rows.iter().flat_map(|record| &record.cells);
    if sites.items.iter().any(|site| site.x_m.is_some()) && !cells.any(|(c, _)| c.name == "x_m") {
        context.assumptions.push(
            "The coordinates are metres on the ground, as in UTM. If they are Web Mercator \
             (\"EPSG:3857\") or in feet, distances are wrong until you name their system (crs)."
                .into(),
        );
    }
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
fn planar_fields(records: &Records, context: &Context) -> Result<[Field; 2], Fault> {
    let has = |fields: [Field; 2]| fields.map(|field| records.has(field));
    let (metres, bare) = ([Field::East, Field::North], [Field::X, Field::Y]);
    let degrees = has([Field::Lat, Field::Lon]);
    if records.is_map || degrees == [true; 2] || has(metres) == [true; 2] {
        return Ok(metres);
    }
    if has(bare) != [true; 2] {
        return Err(match (degrees, has(metres)) {
            ([true, _], _) => records.lacks("the longitude", "longitude"),
            ([_, true], _) => records.lacks("the latitude", "latitude"),
            (_, [true, _]) => records.lacks("metres north", "y_m"),
            (_, [_, true]) => records.lacks("metres east", "x_m"),
            _ => records.lacks("the position", "latitude or x_m, and another longitude or y_m"),
        });
    }
    let mut values =
        records.rows.iter().flat_map(|row| bare.map(|field| records.number(row, field)));
    let is_small =
        |value: Result<Option<f64>, _>| value.ok().flatten().is_none_or(|v| v.abs() <= 180.0);
    if context.crs.is_none() && values.all(is_small) {
        return Err(records.at.fault(
            "the columns x and y could hold either degrees or metres",
            "head them longitude and latitude, or x_m and y_m",
        ));
    }
    Ok(bare)
}

fn locate(
    site: &mut Site,
    record: &Record,
    records: &Records,
    planar: [Field; 2],
) -> Result<(), Fault> {
    if let Some(point) = record.point {
        return place(site, point, &records.frame, &record.at);
    }
    site.lat = degrees::read(records, record, Axis::Latitude)?;
    site.lon = degrees::read(records, record, Axis::Longitude)?;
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
