//! Reads the points and lines of GeoJSON.
//!
//! Sites need each feature's faults, with their places, and numbers that were saved as text. The
//! `geojson` crate gives neither. Footprints have a reader of their own, which holds one feature at
//! a time, since their files may be larger than memory.

use meshbeam_crs::Crs;

use super::feature::{Feature, Map, Vertex};
use crate::error::{Fault, Location, Log, Spot};
use crate::input::tree::{Node, Value};
use crate::wording::quoted;

pub(crate) fn read(root: &Node, file: &Location, log: &mut Log) -> Result<Map, Fault> {
    let nodes = match (root.get("features").and_then(Node::list), root.get("geometry")) {
        (Some(features), _) => features,
        (None, Some(_)) => std::slice::from_ref(root),
        (None, None) => {
            return Err(file.fault(
                "this JSON is not GeoJSON, NetJSON or meshviewer, as it has no \"features\" or \"nodes\"",
                "export a FeatureCollection, or use a CSV file",
            ));
        }
    };
    let crs = stated_crs(root, nodes, file)?;
    let mut features = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        features.extend(log.keep(feature(node, file.at(Spot::Feature(index + 1)))));
    }
    Ok(Map { features, crs })
}

/// GeoJSON from before RFC 7946 may name a coordinate system. PostGIS names it in each geometry.
fn stated_crs(root: &Node, features: &[Node], file: &Location) -> Result<Option<Crs>, Fault> {
    let remedy = "export the layer again in WGS 84 (EPSG:4326)";
    let geometries = features.iter().filter_map(|feature| feature.get("geometry"));
    let name = |node: &Node| {
        let crs = node.get("crs")?;
        let Some(properties) = crs.get("properties") else { return crs.scalar() };
        ["name", "code", "href"].iter().find_map(|key| properties.get(key))?.scalar()
    };
    let mut names: Vec<_> =
        [root].into_iter().chain(features).chain(geometries).filter_map(name).collect();
    names.retain(|name| !name.is_empty());
    names.dedup();
    let mut stated = None;
    for name in names {
        let crs: Crs = name.parse().map_err(|error| {
            let cause = format!("the coordinates are in the system {}, but {error}", quoted(&name));
            file.fault(cause, remedy)
        })?;
        if *stated.get_or_insert(crs.clone()) != crs {
            return Err(file.fault("the features are in different coordinate systems", remedy));
        }
    }
    Ok(stated)
}

fn feature(node: &Node, at: Location) -> Result<Feature, Fault> {
    let mut feature = Feature::new(at);
    for (key, value) in node.get("properties").map_or(&[][..], Node::entries) {
        feature.properties.extend(value.property(key).map(|text| (key.clone(), text)));
    }
    // Tools number features as they please, so this id is the name of last resort.
    feature
        .properties
        .extend(node.get("id").and_then(Node::scalar).map(|id| ("feature id".into(), id)));
    if let Some(geometry) = node.get("geometry").filter(|node| node.value != Value::Null) {
        add_geometry(&mut feature, geometry)?;
    }
    Ok(feature)
}

fn add_geometry(feature: &mut Feature, geometry: &Node) -> Result<(), Fault> {
    let at = feature.at.clone();
    let broken = || {
        at.fault("the coordinates are not pairs of numbers", "write each as [longitude, latitude]")
    };
    let coordinates = || geometry.get("coordinates");
    let kind = geometry.get("type").and_then(Node::text).unwrap_or_default();
    match kind.trim().to_lowercase().as_str() {
        "point" => feature.shapes.points.push(coordinates().and_then(position).ok_or_else(broken)?),
        "multipoint" => {
            feature.shapes.points.extend(coordinates().and_then(positions).ok_or_else(broken)?)
        }
        "linestring" => {
            feature.shapes.lines.push(coordinates().and_then(positions).ok_or_else(broken)?)
        }
        "multilinestring" => {
            for line in coordinates().and_then(Node::list).ok_or_else(broken)? {
                feature.shapes.lines.push(positions(line).ok_or_else(broken)?);
            }
        }
        "geometrycollection" => {
            for part in geometry.get("geometries").and_then(Node::list).unwrap_or_default() {
                add_geometry(feature, part)?;
            }
        }
        "polygon" | "multipolygon" => {}
        _ => {
            let cause = format!("{} is not a type of geometry", quoted(kind));
            return Err(at.fault(cause, "use Point for a site and LineString for a link"));
        }
    }
    Ok(())
}

fn positions(node: &Node) -> Option<Vec<Vertex>> {
    node.list()?.iter().map(position).collect()
}

fn position(node: &Node) -> Option<Vertex> {
    let number = |node: &Node| {
        node.number().or_else(|| node.text()?.trim().parse().ok()).filter(|value| value.is_finite())
    };
    match node.list()? {
        [x, y, rest @ ..] => {
            Some(Vertex { x: number(x)?, y: number(y)?, z: rest.first().and_then(number) })
        }
        _ => None,
    }
}
