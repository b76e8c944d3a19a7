//! GeoJSON, KML and KMZ.

use meshbeam_network::{Link, Site};
use serde_json::{Value, json};

use crate::support::{
    assert_refused, assert_says, links_of, names_of, scenario_with, sites, utf16, zipped,
};

pub(crate) const KML: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Survey</name><Folder>
<Placemark><name>Café &amp; Bar</name>
  <ExtendedData><Data name="Site Type"><value>POP</value></Data></ExtendedData>
  <Point><coordinates>-3.75,50.375,0</coordinates></Point></Placemark>
<Placemark><name><![CDATA[<Mill>]]></name><description/>
  <ExtendedData><SchemaData><SimpleData name="radios">2</SimpleData></SchemaData></ExtendedData>
  <MultiGeometry><Point><coordinates> -3.76, 50.38 </coordinates></Point></MultiGeometry></Placemark>
<Placemark><name>Untitled Path</name>
  <LineString><coordinates>-3.7501,50.375,0
    -3.76,50.3801,0</coordinates></LineString></Placemark>
</Folder></Document></kml>"#;

fn point(properties: Value, at: [f64; 2]) -> Value {
    json!({ "type": "Feature", "properties": properties, "geometry": { "type": "Point", "coordinates": at } })
}

fn line(properties: Value, along: &[[f64; 2]]) -> Value {
    let geometry = json!({ "type": "LineString", "coordinates": along });
    json!({ "type": "Feature", "properties": properties, "geometry": geometry })
}

fn collection(features: &[Value]) -> String {
    json!({ "type": "FeatureCollection", "features": features }).to_string()
}

pub(crate) fn geojson() -> String {
    collection(&[
        point(json!({ "name": "Café & Bar", "gateway": true, "tags": [] }), [-3.75, 50.375]),
        point(json!({ "name": "<Mill>", "radios": 2.0, "gateway": null }), [-3.76, 50.38]),
        line(Value::Null, &[[-3.7501, 50.375], [-3.76, 50.3801]]),
    ])
}

#[test]
fn every_kind_of_map_reads_the_same() {
    let mut mill = Site::geographic("<Mill>", 50.38, -3.76);
    mill.radios = Some(2);
    let expected = [Site::geographic("Café & Bar", 50.375, -3.75).as_gateway(), mill];
    for form in [
        KML.into(),
        geojson().into(),
        zipped(&[("files/icon.png", ""), ("Survey.KML", KML)]),
        utf16(&format!("\u{feff}{}", KML.replace("UTF-8", "UTF-16"))),
        KML.replace("UTF-8", "windows-1252").into(),
        encoding_rs::WINDOWS_1252.encode(&KML.replace("UTF-8", "ISO-8859-1")).0.into_owned(),
    ] {
        let file = sites(form).unwrap();
        assert_eq!(file.scenario().sites, expected);
        assert_eq!(file.scenario().links, Some(vec![Link::new("Café & Bar", "<Mill>")]));
        assert_eq!(file.warnings(), [""; 0]);
    }
}

#[test]
fn demand_markers_and_areas_are_skipped_aloud() {
    let more = r#"<Placemark><name>d</name><ExtendedData><SimpleData name="site_type">DEMAND</SimpleData>
        </ExtendedData><Point><coordinates>-3.75,50.375</coordinates></Point></Placemark>
        <Placemark><Polygon/></Placemark><NetworkLink/></Folder>"#;
    let file = sites(KML.replace("</Folder>", more)).unwrap();
    assert_eq!(file.scenario().sites.len(), 2);
    assert_says(
        &file.warnings().join("\n"),
        &["1 demand marker (line 12)", "1 feature", "NetworkLink"],
    );
}

#[test]
fn each_kind_of_oddity_is_counted_in_one_warning() {
    let (a, b, c) = ([10.0, 45.0], [10.01, 45.0], [10.02, 45.0]);
    let spots = [a, b, c, c, [20.0, 45.0]];
    let mut features: Vec<_> =
        (1..).zip(spots).map(|(id, at)| point(json!({ "id": id }), at)).collect();
    features.extend([
        line(json!({ "status": "up" }), &[a, [10.005, 45.001], b, c]),
        line(json!({ "status": "dead" }), &[a, [10.021, 45.0]]),
        line(Value::Null, &[[0.0, 0.0], b]),
        line(Value::Null, &[a, a]),
        line(json!({ "Tx Site Name": "4", "Rx Site Name": 1 }), &[b, c]),
    ]);
    let map = collection(&features);
    let file = sites(&map).unwrap();
    let expected = [("1", "2"), ("2", "3"), ("4", "1")].map(|(a, b)| Link::new(a, b));
    assert_eq!(file.scenario().links, Some(expected.into()));
    let warnings = [
        "1 \"dead\", 1 \"up\"",
        "1 site on the same spot as another: \"4\" with \"3\"",
        "1 far-off site",
        "2 lines with an end more than 25 m from every site (feature 7, feature 8)",
        "1 line with both ends in one place",
        "split 1 line",
    ];
    assert_says(&file.warnings().join("\n"), &warnings);
    assert_eq!(file.warnings().len(), warnings.len());

    let wider = scenario_with("sites = 'm'\nsnap_m = 100", &[("m", map.as_bytes())]).unwrap();
    assert!(wider.scenario().links.as_ref().unwrap().contains(&Link::new("1", "3")));
}

#[test]
fn points_need_no_names_and_stray_lines_are_not_links() {
    let mut features = [[1.0, 1.0], [1.0, 1.01]].map(|at| point(Value::Null, at)).to_vec();
    features[0]["id"] = "own".into();
    features.push(line(Value::Null, &[[2.0, 2.0], [3.0, 3.0]]));
    let file = sites(collection(&features)).unwrap();
    assert_eq!(
        Vec::from_iter(file.scenario().sites.iter().map(|site| &site.id)),
        ["own", "point-2"]
    );
    assert_eq!(file.scenario().links, None);
}

#[test]
fn unusable_maps_are_refused_with_their_cause() {
    let projected = r#"{"crs":{"properties":{"name":"EPSG:1"}},"features":[]}"#;
    assert_refused(sites(projected), &["EPSG:1", "WGS 84"]);
    let mixed = r#"{"crs":{"properties":{"name":"EPSG:4326"}},"features":[
        {"geometry":{"type":"Point","crs":{"properties":{"name":"EPSG:4230"}},"coordinates":[9,47]}}]}"#;
    assert_refused(sites(mixed), &["different coordinate systems"]);
    let lone = |at| collection(&[point(Value::Null, at)]);
    assert_refused(sites(lone([250_000.0, 60_000.0])), &["feature 1", "out of range"]);
    assert_refused(sites(lone([-33.9, 151.2])), &["feature 1", "swapped"]);
    assert_refused(
        sites(lone([1.0, 2.0]).replace("2.0", "null")),
        &["feature 1", "pairs of numbers"],
    );
    assert_eq!(
        sites(geojson().replacen("50.38]", "null]", 1).replace("true", "false"))
            .unwrap_err()
            .faults()
            .len(),
        1
    );
    assert_refused(sites(collection(&[])), &["no points"]);
    assert_refused(sites("{}"), &["not GeoJSON"]);
    assert_refused(sites("<gpx></gpx>"), &["not KML"]);
    assert_refused(sites(KML.replace("&amp;", "&")), &["line 3", "not valid XML"]);
    assert_refused(sites(KML.replace("</Document></kml>", "")), &["ends too soon"]);
    assert_refused(
        sites(KML.replace("-3.75,50.375,0", "-3,75,50,375")),
        &["line 3", "not a position"],
    );
    assert_refused(sites(zipped(&[("a.txt", "")])), &["neither xlsx nor KMZ"]);
    let planar = "sites = [{ id = 'a', x_m = 0, y_m = 0 }]\nlinks = 'm'";
    assert_refused(scenario_with(planar, &[("m", KML.as_bytes())]), &["line 9", "names no sites"]);
}

#[test]
fn hidden_lines_and_inactive_folders_draw_the_warning_of_a_status() {
    let back = "<LineString><coordinates>-3.76,50.38 -3.75,50.375</coordinates></LineString>";
    let hidden = "<visibility>0</visibility>";
    for (folder, placemark, status) in [
        (format!("<name>Inactive</name>{hidden}"), hidden, "1 \"Inactive, hidden\""),
        (format!("{hidden}<name>North</name>"), "", "1 \"North, hidden\""),
        ("<name>Planned links</name>".into(), "", "1 \"Planned links\""),
        (String::new(), hidden, "1 \"hidden\", 1 \"shown\""),
        ("<name>60 GHz</name>".into(), "", ""),
    ] {
        let more =
            format!("<Folder>{folder}<Placemark>{placemark}{back}</Placemark></Folder></Document>");
        let file = sites(KML.replace("</Document>", &more)).unwrap();
        assert_eq!(links_of(&file).len(), 2);
        assert_eq!(file.warnings().len(), usize::from(!status.is_empty()));
        file.warnings().iter().for_each(|text| assert_says(text, &["used whatever their", status]));
    }
}

pub(crate) fn network_links(targets: &[&str]) -> String {
    let link = |href| format!("<NetworkLink><Link><href>{href}</href></Link></NetworkLink>");
    format!("<kml><Document>{}</Document></kml>", targets.iter().map(link).collect::<String>())
}

#[test]
fn links_within_a_kmz_are_followed_once_and_no_others() {
    let kmz = zipped(&[
        ("doc.kml", network_links(&["files/index.kml", "doc.kml"]).as_str()),
        (
            "files/index.kml",
            &network_links(&["My%20Roofs.kml", "../files/my roofs.kml", "index.kml"]),
        ),
        ("files/My Roofs.kml", KML),
        ("files/unlinked.kml", &KML.replace("Mill", "Barn")),
    ]);
    let file = sites(kmz).unwrap();
    assert_eq!((names_of(&file).len(), file.warnings().len()), (2, 0));

    let kmz = zipped(&[("doc.kml", network_links(&["roofs.kml", "../roofs.kml"]))]);
    let files = [("s", kmz.as_slice()), ("roofs.kml", KML.as_bytes())];
    let error = scenario_with("sites = 's'", &files).unwrap_err();
    assert_says(&error.to_string(), &["no points"]);
    assert_says(&error.warnings()[0], &["NetworkLink is not followed"]);
}

#[test]
fn the_label_of_a_line_is_not_a_site_but_a_point_at_its_end_is() {
    let with_point = |text: &str, at: &str| {
        let start =
            format!("<MultiGeometry><Point><coordinates>{at}</coordinates></Point><LineString>");
        let text = text.replace("<LineString>", &start);
        sites(text.replace("</LineString>", "</LineString></MultiGeometry>")).unwrap()
    };
    for at in ["-3.755,50.3775", "-3.76,50.38"] {
        let file = with_point(KML, at);
        assert_eq!((names_of(&file).len(), links_of(&file).len()), (2, 1));
        assert_says(&file.warnings()[0], &["1 point as the label"]);
    }
    let file = with_point(&KML.replace(" -3.76, 50.38 ", "-3.77,50.38"), "-3.76,50.3801");
    assert_eq!(links_of(&file), ["Café & Bar-Untitled Path"]);
}

#[test]
fn a_line_cut_at_the_antimeridian_is_one_link() {
    let (west, east) = ([179.995, -16.8], [-179.995, -16.8]);
    let (first, second) = ([west, [180.0, -16.8]], [[-180.0, -16.8], east]);
    for parts in [[first, second], [second, first], [first, [second[1], second[0]]]] {
        let geometry = json!({ "type": "MultiLineString", "coordinates": parts });
        let features =
            [point(Value::Null, west), point(Value::Null, east), json!({ "geometry": geometry })];
        assert_eq!(links_of(&sites(collection(&features)).unwrap()).len(), 1);
    }
}
