//! A map as GeoJSON (RFC 7946), styled with the simplestyle properties that viewers follow.

use serde_json::{Value, json};

use super::map::{Map, Mark, Style};
use super::names::GENERATOR;
use super::text::json_text;
use crate::geo::LatLon;

pub(super) fn text(map: &Map) -> String {
    let links = map.links.iter().map(|link| {
        let style = [
            ("stroke", colour(link.style)),
            ("stroke-width", link.style.width_px().into()),
            ("stroke-opacity", if link.style == Style::Unused { 0.3 } else { 1.0 }.into()),
        ];
        feature(link, line(link.shape.ends), style)
    });
    let sites = map.sites.iter().map(|site| {
        let size = if site.style == Style::Gateway { "large" } else { "small" };
        let point = json!({ "type": "Point", "coordinates": [site.shape.lon, site.shape.lat] });
        feature(site, point, [("marker-color", colour(site.style)), ("marker-size", size.into())])
    });
    let sectors = map.sectors.iter().map(|sector| {
        let ring: Vec<_> = sector.shape.iter().map(|corner| [corner.lon, corner.lat]).collect();
        let [fill, stroke] = ["fill", "stroke"].map(|key| (key, colour(sector.style)));
        let style = [fill, ("fill-opacity", 0.15.into()), stroke, ("stroke-width", 1.into())];
        feature(sector, json!({ "type": "Polygon", "coordinates": [ring] }), style)
    });
    let features = sites.chain(links).chain(sectors).collect::<Vec<_>>().join(",\n");
    format!(
        "{{\"type\":\"FeatureCollection\",\"note\":\"{GENERATOR}\",\"features\":[\n{features}\n]}}\n"
    )
}

fn feature<Shape, const N: usize>(
    mark: &Mark<Shape>,
    geometry: Value,
    style: [(&str, Value); N],
) -> String {
    let properties: Value = mark.properties.iter().cloned().chain(style).collect();
    json_text(|text| {
        serde_json::to_writer(
            text,
            &json!({ "type": "Feature", "geometry": geometry, "properties": properties }),
        )
    })
}

/// A line that crosses the date line is cut there, or it would be drawn around the world.
fn line([a, b]: [LatLon; 2]) -> Value {
    let (start, end) = ([a.lon, a.lat], [b.lon, b.lat]);
    if (a.lon - b.lon).abs() <= 180.0 {
        return json!({ "type": "LineString", "coordinates": [start, end] });
    }
    let edge = 180_f64.copysign(a.lon);
    let (before, after) = (180.0 - a.lon.abs(), 180.0 - b.lon.abs());
    let lat = a.lat + (b.lat - a.lat) * before / (before + after).max(f64::MIN_POSITIVE);
    json!({ "type": "MultiLineString", "coordinates": [[start, [edge, lat]], [[-edge, lat], end]] })
}

fn colour(style: Style) -> Value {
    let [red, green, blue] = style.rgb();
    format!("#{red:02x}{green:02x}{blue:02x}").into()
}
