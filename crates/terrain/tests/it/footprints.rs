//! Buildings: their files, their heights and their roofs.

use meshbeam_terrain::Verdict::{Blocked, Clear, Unknown};
use meshbeam_terrain::testing::GeoTiff;
use meshbeam_terrain::{Frame, Rules, height_properties};

use crate::{
    Folder, assert_near, assert_refused, boxes, judge, lon_lat, open_buildings, sample,
    shapefile_part, zipped,
};

#[test]
fn every_form_of_the_file_gives_the_same_roofs() {
    let (folder, text) = (Folder::new(), std::fs::read_to_string(sample("roofs.geojson")).unwrap());
    let features = serde_json::from_str::<serde_json::Value>(&text).unwrap()["features"].take();
    let lines: String = features.as_array().unwrap().iter().map(|one| format!("{one}\n")).collect();
    let utf16: Vec<_> =
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
    let [shapes, ..] = ["shp", "DBF", "prj"]
        .map(|part| folder.write(&format!("a.{part}"), shapefile_part(&part.to_lowercase())));
    for path in [
        sample("roofs.geojson"),
        sample("roofs.shp.zip"),
        shapes,
        folder.write("lines.geojsonl", lines),
        folder.write("utf16.json", utf16),
        folder.write(
            "latin1.json",
            text.replace("height", "HEIGHT").chars().map(|c| c as u8).collect::<Vec<_>>(),
        ),
    ] {
        let terrain = open_buildings(Frame::Earth, &[], &path).unwrap();
        // A wall, the courtyard, both parts of one building and the gap between, storeys, and nothing.
        let expected = [
            (-0.99998, 20.0),
            (-0.9995, 0.0),
            (-0.9971, 12.192),
            (-0.9965, 0.0),
            (-0.9951, 12.192),
            (-0.9931, 15.0),
            (-0.9911, 9.0),
        ];
        for (lon, height_m) in expected {
            assert_near(terrain.height_m([lon, 52.0005]).unwrap().unwrap(), height_m, 1e-4);
        }
        let counts = terrain.building_counts().unwrap();
        assert_eq!(
            [counts.with_height, counts.with_storeys, counts.unknown, counts.without_outline],
            [2, 1, 1, 1]
        );
        assert!(
            height_properties(&path)
                .unwrap()
                .iter()
                .any(|one| one.name.eq_ignore_ascii_case("height"))
        );
    }
}

#[test]
fn a_roof_is_flat_and_stands_on_the_ground_at_its_centroid() {
    let folder = Folder::new();
    let slope = |column, row| if (column, row) == (30, 2) { f64::NAN } else { column as f64 };
    let ground = folder.raster("slope.tif", &GeoTiff::new([50, 21], [0.0, 100.0], 10.0), slope);
    let roofs = [
        [100.0, -20.0, 200.0, 20.0, 4.0],
        [120.0, -5.0, 140.0, 5.0, 9.0],
        [280.0, 40.0, 320.0, 120.0, 1.0],
    ];
    let roofs = folder.write("roofs.json", boxes(&roofs));
    let terrain = open_buildings(Frame::Plane, &[&ground], &roofs).unwrap();
    let heights_m =
        [99.0, 101.0, 130.0, 185.0, 195.0].map(|x| terrain.height_m([x, 0.0]).unwrap().unwrap());
    for (height_m, expected_m) in heights_m.into_iter().zip([9.9, 19.0, 22.0, 19.0, 19.5]) {
        assert_near(height_m, expected_m, 1e-6);
    }
    let near_m = |point| terrain.antenna(point, None, 0.0, &Rules::default()).unwrap().height_m();
    assert_eq!((near_m([93.0, 27.0]), near_m([92.0, 27.0])), (Some(19.0), Some(10.0)));
    // The line clips a corner by 10 cm.
    assert_eq!(judge(&terrain, [[50.0, -30.1], [150.0, 69.9]], 3.0).radio, Blocked);
    assert_eq!(judge(&terrain, [[50.0, -29.9], [150.0, 70.1]], 3.0).radio, Clear);
    // The third roof's centroid is on a void, far from this line.
    assert_eq!(judge(&terrain, [[220.0, 45.0], [400.0, 45.0]], 50.0).radio, Unknown);
}

#[test]
fn parts_that_overlap_are_solid_whichever_way_they_run() {
    let ring = |west: f64, east: f64, half: f64| {
        vec![[west, -half], [east, -half], [east, half], [west, half], [west, -half]]
    };
    let backwards = |ring: Vec<_>| ring.into_iter().rev().collect::<Vec<_>>();
    // A block with a courtyard, and a wing that reaches into the courtyard.
    let parts = [
        vec![ring(0.0, 50.0, 20.0), ring(10.0, 40.0, 9.0)],
        vec![backwards(ring(30.0, 70.0, 5.0))],
    ];
    let json = serde_json::json!({"geometry": {"type": "MultiPolygon", "coordinates": parts}});
    let folder = Folder::new();
    let terrain =
        open_buildings(Frame::Plane, &[], &folder.write("a.json", json.to_string())).unwrap();
    let heights_m = [5.0, 20.0, 35.0, 45.0, 60.0].map(|x| terrain.height_m([x, 0.0]).unwrap());
    assert_eq!(heights_m, [9.0, 0.0, 9.0, 9.0, 9.0].map(Some));
    let mut rules = Rules::default();
    rules.site_radius_m = 0.0;
    for (x, verdict) in [(20.0, Clear), (35.0, Blocked)] {
        let [a, b] = [-7.0, 7.0].map(|y| terrain.antenna([x, y], None, 3.0, &rules).unwrap());
        assert_eq!(terrain.judge(&a, &b, &rules).unwrap().radio, verdict);
    }
}

#[test]
fn footprints_in_degrees_are_moved_onto_a_raster_in_metres() {
    let folder = Folder::new();
    let [[west, south], [east, north]] =
        [[500_200.0, 5_000_050.0], [500_250.0, 5_000_100.0]].map(|at| lon_lat(32632, at));
    let roofs = folder.write("roofs.json", boxes(&[[west, south, east, north, 500.0]]));
    let terrain = open_buildings(Frame::Plane, &[&sample("plain.tif")], &roofs).unwrap();
    let is_roof = |x| terrain.height_m([x, 5_000_075.0]).unwrap().unwrap() > 500.0;
    assert_eq!([500_199.0, 500_201.0].map(is_roof), [false, true]);
    assert_refused(open_buildings(Frame::Plane, &[], &roofs), &["not in metres"]);
}

#[test]
fn what_cannot_be_used_is_refused() {
    let folder = Folder::new();
    let square = boxes(&[[4e5, 2e5, 4e5 + 9.0, 2e5 + 9.0, 5.0]]);
    let nad27 = square.replacen('{', r#"{"crs": {"properties": {"name": "EPSG:26718"}},"#, 1);
    for (bytes, words) in [
        (square.clone().into_bytes(), "terrain.crs"),
        (nad27.into_bytes(), "datum"),
        (square.as_bytes()[..60].to_vec(), "cut off"),
        (b"[".repeat(100_000), "not valid GeoJSON"),
        (br#"{"geometry": {"type": "Point", "coordinates": [1, 2]}}"#.to_vec(), "no polygons"),
        (b"SQLite format 3".to_vec(), "ogr2ogr"),
        (zipped("a.shp", &shapefile_part("shp")), ".dbf"),
    ] {
        assert_refused(open_buildings(Frame::Earth, &[], &folder.write("roofs", bytes)), &[words]);
    }
}
