//! When `terrain.crs` counts, and lines across the edge of a datum's shift.

use meshbeam_crs::{Crs, FOOT_M, LatLon};
use meshbeam_terrain::testing::GeoTiff;
use meshbeam_terrain::{Buildings, Frame, Terrain, Verdict};

use crate::{Folder, assert_near, assert_refused, boxes, judge, lon_lat, open, sample, sources};

#[test]
fn the_given_system_stands_in_only_where_the_file_allows_it() {
    let folder = Folder::new();
    let grid = folder.write("grid.asc", std::fs::read(sample("grid.asc")).unwrap());
    let open = |prj: &str, code| {
        folder.write("grid.prj", prj);
        let mut sources = sources(Frame::Earth, &[&grid]);
        sources.crs = Some(Crs::from_epsg(code).unwrap());
        Terrain::open(&sources)
    };
    let no_datum = r#"PROJCS["x",GEOGCS["x",DATUM["D_unknown",SPHEROID["intl",6378388,297]]],
        PROJECTION["Transverse_Mercator"],PARAMETER["Central_Meridian",9],
        PARAMETER["Scale_Factor",0.9996],PARAMETER["False_Easting",500000],UNIT["Meter",1]]"#;
    assert_eq!(open(no_datum, 23032).unwrap().warnings(), []);
    for other in [23031, 32632] {
        assert_refused(open(no_datum, other), &["terrain.crs is another system"]);
    }
    let unread = open("Projection STATEPLANE\nDatum NAD83\nZunits FEET", 32632).unwrap();
    assert!(unread.warnings()[0].cause().contains("terrain.crs stands in"));
    let height_m = unread.height_m(lon_lat(32632, [500_035.0, 5_000_185.0])).unwrap();
    assert_near(height_m.unwrap(), 110.0 * FOOT_M, 1e-3);
}

#[test]
fn footprints_keep_the_system_that_they_name_anywhere() {
    let folder = Folder::new();
    let grid = folder.write("grid.asc", std::fs::read(sample("grid.asc")).unwrap());
    let square = boxes(&[[5e5, 5e6, 5e5 + 9.0, 5e6 + 9.0, 5.0]]);
    for (after, crs) in [
        ("{", r#"{"type": "EPSG", "properties": {"code": 26710}}"#),
        (r#""geometry":{"#, r#"{"type": "name", "properties": {"name": "EPSG:26710"}}"#),
        ("{", r#"{"type": "name", "properties": {"name": "EPSG:99999"}}"#),
        ("{", r#"{"type": "link", "properties": {"href": "roofs.crs"}}"#),
    ] {
        let mut sources = sources(Frame::Earth, &[&grid]);
        sources.crs = Some(Crs::from_epsg(32632).unwrap());
        let text = square.replacen(after, &format!(r#"{after}"crs": {crs},"#), 1);
        sources.buildings = Some(Buildings::new(folder.write("roofs.json", text)));
        assert_refused(Terrain::open(&sources), &["roofs.json", "can't be used"]);
    }
}

#[test]
fn a_line_crosses_from_one_shift_to_the_next() {
    // ED50's shift for Spain ends at 3.39° east.
    let (crs, ends) = (Crs::from_epsg(23031).unwrap(), [[3.388, 42.0], [3.392, 42.0]]);
    let at = |lon| crs.from_wgs84(LatLon { lat: 42.0, lon }).unwrap();
    let ([x, y], beyond) = (at(3.39 - 1e-8), at(3.39 + 1e-8));
    assert!((beyond[0] - x).hypot(beyond[1] - y) > 1.0);
    let mut tiff = GeoTiff::new([500, 50], [x - 250.0, y + 25.0], 1.0);
    tiff.epsg = Some(23031);
    let folder = Folder::new();
    let terrain = open(Frame::Earth, &[&folder.raster("flat.tif", &tiff, |_, _| 0.0)]);
    assert_eq!(judge(&terrain, ends, 3.0).radio, Verdict::Clear);
}
