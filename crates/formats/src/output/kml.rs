//! A map as KML, with a folder for each kind of thing.

use std::collections::{BTreeMap, BTreeSet};

use quick_xml::escape::escape;

use super::map::{Line, Map, Mark, Style};
use super::names::GENERATOR;
use crate::geo::LatLon;

pub(super) fn text(map: &Map) -> String {
    let mut kml = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {GENERATOR} -->\n\
         <kml xmlns=\"http://www.opengis.net/kml/2.2\">\n<Document>\n<name>meshbeam plan</name>\n"
    );
    let styles =
        map.sites.iter().map(|site| site.style).chain(map.links.iter().map(|link| link.style));
    let styles = styles.chain(map.sectors.iter().map(|sector| sector.style));
    kml.extend(styles.collect::<BTreeSet<_>>().into_iter().map(style));
    kml += "<Folder><name>Sites</name>\n";
    for site in &map.sites {
        kml += &placemark(
            site,
            &format!("<Point><coordinates>{}</coordinates></Point>", position(site.shape)),
        );
    }
    kml += "</Folder>\n";
    let mut folders = BTreeMap::<_, Vec<_>>::new();
    map.links
        .iter()
        .for_each(|link| folders.entry(folder(map, link.style)).or_default().push(link));
    for ((style, name), links) in folders {
        kml += &format!("<Folder><name>{}</name>{}\n", xml_text(name), visibility(style));
        for link in links {
            kml += &placemark(link, &line_string(&link.shape));
        }
        kml += "</Folder>\n";
    }
    if !map.sectors.is_empty() {
        kml += "<Folder><name>Sectors</name>\n";
        kml.extend(map.sectors.iter().map(|sector| placemark(sector, &polygon(&sector.shape))));
        kml += "</Folder>\n";
    }
    kml + "</Document>\n</kml>\n"
}

/// Straight through the air where the heights are known, and otherwise along the ground.
fn line_string(line: &Line) -> String {
    let [a, b] = line.ends.map(position);
    let (mode, ends) = match line.heights_m {
        Some([a_m, b_m]) => {
            ("<altitudeMode>absolute</altitudeMode>", format!("{a},{a_m} {b},{b_m}"))
        }
        None => ("<tessellate>1</tessellate>", format!("{a} {b}")),
    };
    format!("<LineString>{mode}<coordinates>{ends}</coordinates></LineString>")
}

fn polygon(ring: &[LatLon]) -> String {
    let corners = ring.iter().copied().map(position).collect::<Vec<_>>().join(" ");
    format!(
        "<Polygon><tessellate>1</tessellate><outerBoundaryIs><LinearRing>\
         <coordinates>{corners}</coordinates></LinearRing></outerBoundaryIs></Polygon>"
    )
}

/// The style that ranks a link's folder, and the folder's name.
fn folder(map: &Map, style: Style) -> (Style, &str) {
    match style {
        Style::Optical => (style, "Optical links"),
        Style::Wired => (style, "Wired links"),
        Style::Product(rank) => (style, &map.products[rank]),
        Style::Standby => (style, "Standby links"),
        Style::Unused => (style, "Unused links"),
        _ => (Style::Radio(0), "Radio links"),
    }
}

fn placemark<Shape>(mark: &Mark<Shape>, geometry: &str) -> String {
    let data = mark.properties.iter().map(|(key, value)| {
        let value = value.as_str().map_or_else(|| value.to_string(), xml_text);
        format!("<Data name=\"{key}\"><value>{value}</value></Data>")
    });
    format!(
        "<Placemark><name>{}</name>{}<styleUrl>#{}</styleUrl><ExtendedData>{}</ExtendedData>{geometry}</Placemark>\n",
        xml_text(&mark.name),
        visibility(mark.style),
        style_id(mark.style),
        data.collect::<String>(),
    )
}

fn style(style: Style) -> String {
    let [red, green, blue] = style.rgb();
    let colour = format!("<color>ff{blue:02x}{green:02x}{red:02x}</color>");
    let body = match style {
        Style::Gateway => format!("<IconStyle>{colour}<scale>1.3</scale></IconStyle>"),
        Style::Sector(_) => format!(
            "<LineStyle>{colour}</LineStyle><PolyStyle><color>26{blue:02x}{green:02x}{red:02x}</color></PolyStyle>"
        ),
        Style::Site | Style::UnusedSite | Style::UnservedSite => format!(
            "<IconStyle>{colour}<scale>0.7</scale></IconStyle><LabelStyle><scale>0.7</scale></LabelStyle>"
        ),
        _ => format!("<LineStyle>{colour}<width>{}</width></LineStyle>", style.width_px()),
    };
    format!("<Style id=\"{}\">{body}</Style>\n", style_id(style))
}

fn style_id(style: Style) -> String {
    match style {
        Style::Gateway => "gateway".into(),
        Style::Site => "site".into(),
        Style::UnusedSite => "unused-site".into(),
        Style::UnservedSite => "unserved-site".into(),
        Style::Product(rank) => format!("product-{rank}"),
        Style::Sector(rank) => format!("sector-{rank}"),
        Style::Optical => "optical".into(),
        Style::Radio(channel) => format!("channel-{channel}"),
        Style::Wired => "wired".into(),
        Style::Standby => "standby".into(),
        Style::Unused => "unused".into(),
    }
}

fn visibility(style: Style) -> &'static str {
    if style == Style::Unused { "<visibility>0</visibility>" } else { "" }
}

fn position(spot: LatLon) -> String {
    format!("{},{}", spot.lon, spot.lat)
}

/// XML has no way at all to write most control characters.
fn xml_text(text: &str) -> String {
    let forbidden = |c| matches!(c, '\0'..='\u{8}' | '\u{b}'..='\u{1f}' | '\u{fffe}' | '\u{ffff}');
    escape(text.replace(forbidden, "\u{fffd}")).into_owned()
}
