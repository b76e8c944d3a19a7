//! Records from a map, whose points are sites and whose lines are links.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::listed::Context;
use super::records::{Cells, Column, Record, Records, cap_lenient};
use super::vocabulary::{Field, SITES, Subject, Vocabulary};
use crate::error::{Fault, Location, Log, Spot};
use crate::geo::frame::{Frame, join_at_antimeridian};
use crate::geo::{Map, Shapes, Vertex};
use crate::table::heading;
use crate::table::number::Decimals;
use crate::wording::{counted, examples};

/// By these, a map is known to be one that was written for a plan.
const PLAN_PROPERTIES: [&str; 3] = ["medium", "distance_m", "load_mbps"];

/// A feature of a map, or a row of a table with a column of geometry.
pub(super) struct Shaped<'a> {
    pub(super) at: Location,
    pub(super) shapes: &'a Shapes,
    pub(super) cells: Cells,
}

pub(super) fn read(
    map: &Map,
    file: &Location,
    vocabulary: &Vocabulary,
    context: &mut Context,
    log: &mut Log,
) -> Result<Records, Fault> {
    let mut columns = HashMap::new();
    let (mut items, mut unread) = (Vec::new(), BTreeSet::new());
    for feature in &map.features {
        let mut cells = Vec::new();
        for (key, text) in feature.properties.iter().filter(|(_, text)| !text.is_empty()) {
            let column = columns
                .entry(key)
                .or_insert_with(|| Column::new(key, |key| vocabulary.lookup(key)));
            cells.extend(column.clone().map(|column| (column, text.clone())));
            // A feature with a point and a line has the properties of both.
            let sites = Vocabulary { has_products: vocabulary.has_products, ..SITES };
            let is_of_its_point =
                || !feature.shapes.points.is_empty() && sites.lookup(&heading::key(key)).is_some();
            if column.is_none()
                && is_entry(&feature.shapes, vocabulary.subject)
                && !unread.contains(key)
                && !is_of_its_point()
            {
                unread.insert(key);
            }
        }
        items.push(Shaped { at: feature.at.clone(), shapes: &feature.shapes, cells });
    }
    let frame = match &map.crs {
        Some(crs) => Frame::of(crs),
        // GeoJSON is in degrees by definition, so metres are an error unless `crs` explains them.
        None => match unstated_frame(&items, context) {
            Frame::Plane => Frame::Degrees,
            frame => frame,
        },
    };
    let mut records = Records::new(file, Decimals::default());
    records.unread = unread.into_iter().map(|key| (key.clone(), true)).collect();
    records.is_plan = PLAN_PROPERTIES.iter().all(|name| columns.keys().any(|key| key == name));
    add_shapes(&mut records, items, frame, vocabulary, log)?;
    Ok(records)
}

/// Whether a feature with these shapes is a site, or a link.
pub(super) fn is_entry(shapes: &Shapes, subject: Subject) -> bool {
    !shapes.is_empty() && shapes.lines.is_empty() == (subject == Subject::Sites)
}

/// Degrees if the coordinates could be, or else the scenario's `crs`.
pub(super) fn unstated_frame(items: &[Shaped], context: &mut Context) -> Frame {
    let mut vertices = items.iter().flat_map(|item| item.shapes.vertices());
    if vertices.all(|vertex| vertex.x.abs() <= 360.0 && vertex.y.abs() <= 360.0) {
        return Frame::Degrees;
    }
    context.used_crs = true;
    context.crs.as_ref().map_or(Frame::Plane, Frame::of)
}

/// Adds a record for each point or for each line, as the vocabulary asks.
pub(super) fn add_shapes(
    records: &mut Records,
    items: Vec<Shaped>,
    frame: Frame,
    vocabulary: &Vocabulary,
    log: &mut Log,
) -> Result<(), Fault> {
    (records.is_map, records.frame) = (true, frame);
    records.holds_links = items.iter().any(|item| !item.shapes.lines.is_empty());
    if vocabulary.subject == Subject::Sites {
        add_points(records, items, vocabulary, log)?;
    } else {
        add_lines(records, items, vocabulary, log)?;
    }
    records.check_agreement()
}

fn add_points(
    records: &mut Records,
    items: Vec<Shaped>,
    vocabulary: &Vocabulary,
    log: &mut Log,
) -> Result<(), Fault> {
    let spot = |point: &Vertex| [point.x, point.y].map(f64::to_bits);
    let plain = items.iter().filter(|item| item.shapes.lines.is_empty());
    let taken: HashSet<_> = plain.flat_map(|item| &item.shapes.points).map(spot).collect();
    let mut labels = Vec::new();
    for Shaped { at, shapes, mut cells } in items {
        // Several points in one feature cannot share its name.
        cells.retain(|(column, _)| shapes.points.len() == 1 || column.field != Field::Name);
        cap_lenient(&mut cells);
        for &point in &shapes.points {
            let is_on_a_site = !shapes.lines.is_empty() && taken.contains(&spot(&point));
            if is_on_a_site || shapes.is_label(point) {
                labels.push(at.spot().to_string());
            } else {
                let record =
                    Record { point: Some(point), ..Record::new(at.clone(), cells.clone()) };
                records.push(record, vocabulary.limit, vocabulary)?;
            }
        }
    }
    let file = records.at.at(Spot::Whole);
    if !labels.is_empty() {
        let (count, spots) = (counted(labels.len(), "point"), examples(labels.into_iter()));
        log.warn(&file, format_args!("took {count} as the label of a line, not a site: {spots}"));
    }
    if records.rows.is_empty() && records.whole {
        let remedy = "export the layer that holds the points";
        return Err(file.fault("the map has no points, and so no sites", remedy));
    }
    Ok(())
}

fn add_lines(
    records: &mut Records,
    items: Vec<Shaped>,
    vocabulary: &Vocabulary,
    log: &mut Log,
) -> Result<(), Fault> {
    for Shaped { at, shapes, cells } in items {
        if shapes.lines.is_empty() {
            continue;
        }
        let locate = |line: &Vec<Vertex>| -> Result<Vec<_>, Fault> {
            line.iter()
                .filter_map(|&vertex| records.frame.locate(vertex, &at).transpose())
                .collect()
        };
        match log.keep(shapes.lines.iter().map(locate).collect()) {
            Some(parts) => {
                let lines = join_at_antimeridian(parts);
                records.push(
                    Record { lines, ..Record::new(at, cells) },
                    vocabulary.limit,
                    vocabulary,
                )?;
            }
            None => records.whole = false,
        }
    }
    Ok(())
}
