//! Reads the points and lines of GeoJSON.

use super::{Feature, LatLon};
use crate::error::{Fault, Location, Log, Spot};
use crate::input::json;
use crate::input::tree::{Node, Value};
use crate::table::cell;
use crate::wording::quoted;

pub(crate) fn read(text: &str, file: &Location, log: &mut Log) -> Result<Vec<Feature>, Fault> {
    let root = json::parse(text, file)?;
    check_projection(&root, file)?;
    let nodes = match (root.get("features").and_then(Node::list), root.get("geometry")) {
        (Some(features), _) => features,
        (None, Some(_)) => std::slice::from_ref(&root),
        (None, None) => {
            return Err(file.fault(
                "this JSON is not GeoJSON, as it has no list of \"features\"",
                "export a FeatureCollection, or use a CSV file",
            ));
        }
    };
    let mut features = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        features.extend(log.keep(feature(node, file.at(Spot::Feature(index + 1)))));
    }
    Ok(features)
}

/// GeoJSON from before RFC 7946 may name a projection.
fn check_projection(root: &Node, file: &Location) -> Result<(), Fault> {
    let name = || root.get("crs")?.get("properties")?.get("name")?.text();
    // The last two are NAD83 and ETRS89, within a metre or two of WGS 84.
    let in_degrees = |name: &str| {
        ["CRS84", "4326", "4979", "4269", "4258"].iter().any(|code| name.ends_with(code))
    };
    match name().filter(|name| !in_degrees(name)) {
        None => Ok(()),
        Some(name) => Err(file.fault(
            format!("the coordinates are in the system {}", quoted(name)),
            "export the layer again in WGS 84 (EPSG:4326)",
        )),
    }
}

fn feature(node: &Node, at: Location) -> Result<Feature, Fault> {
    let mut feature = Feature::new(at);
    for (key, value) in node.get("properties").map_or(&[][..], Node::entries) {
        feature.properties.extend(scalar(value).map(|text| (key.clone(), text)));
    }
    // Tools number features as they please, so this id is the name of last resort.
    feature.properties.extend(node.get("id").and_then(scalar).map(|id| ("feature id".into(), id)));
    if let Some(geometry) = node.get("geometry").filter(|node| node.value != Value::Null) {
        add_geometry(&mut feature, geometry)?;
    }
    Ok(feature)
}

fn scalar(node: &Node) -> Option<String> {
    match &node.value {
        Value::Text(text) => Some(cell::trim(text).to_owned()),
        Value::Bool(flag) => Some(flag.to_string()),
        Value::Integer(number) => Some(number.to_string()),
        Value::Float(number) => Some(number.to_string()),
        Value::Null | Value::List(_) | Value::Table(_) => None,
    }
}

fn add_geometry(feature: &mut Feature, geometry: &Node) -> Result<(), Fault> {
    let at = feature.at.clone();
    let broken = || {
        at.fault("the coordinates are not pairs of numbers", "write each as [longitude, latitude]")
    };
    let coordinates = || geometry.get("coordinates");
    let kind = geometry.get("type").and_then(Node::text).unwrap_or_default();
    match kind.trim().to_lowercase().as_str() {
        "point" => feature.points.push(coordinates().and_then(position).ok_or_else(broken)?),
        "multipoint" => {
            feature.points.extend(coordinates().and_then(positions).ok_or_else(broken)?)
        }
        "linestring" => feature.lines.push(coordinates().and_then(positions).ok_or_else(broken)?),
        "multilinestring" => {
            for line in coordinates().and_then(Node::list).ok_or_else(broken)? {
                feature.lines.push(positions(line).ok_or_else(broken)?);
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

fn positions(node: &Node) -> Option<Vec<LatLon>> {
    node.list()?.iter().map(position).collect()
}

fn position(node: &Node) -> Option<LatLon> {
    let degrees = |node: &Node| {
        node.number().or_else(|| node.text()?.trim().parse().ok()).filter(|value| value.is_finite())
    };
    match node.list()? {
        [lon, lat, ..] => Some(LatLon { lat: degrees(lat)?, lon: degrees(lon)? }),
        _ => None,
    }
}
