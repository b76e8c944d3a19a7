//! Files that are easily misread. In each, a wall, a hole or a unit decides one line.

use meshbeam_terrain::Verdict::{Blocked, Clear, Unknown};
use meshbeam_terrain::{Buildings, Frame, Line, Point, Sources, Terrain};

use crate::{assert_near, assert_refused, judge, sample, sources};

const IN_THE_RUHR: [Point; 2] = [[6.9287639, 51.4326581], [6.9339392, 51.4327495]];

fn surface(file: &str, crs: Option<&str>) -> Sources {
    let mut sources = sources(Frame::Earth, &[&sample("faults").join(file)]);
    sources.crs = crs.map(|crs| crs.parse().unwrap());
    sources
}

fn line(sources: &Sources, ends: [Point; 2]) -> Line {
    judge(&Terrain::open(sources).unwrap(), ends, 3.0)
}

#[test]
fn each_wall_stands_where_proj_puts_it() {
    let london = [[-0.1217936, 51.4999995], [-0.1182003, 51.4999995]];
    for (file, crs, ends) in [
        ("romania/dsm.tif", None, [[26.0974830, 44.4300226], [26.1025062, 44.4299735]]),
        ("israel/dsm.asc", None, [[34.7789431, 32.0799934], [34.7810615, 32.0800005]]),
        ("new-code/dsm.tif", None, [[10.7482063, 59.9100282], [10.7517806, 59.9099807]]),
        ("web-mercator/dsm.tif", None, london),
        ("web-mercator/dsm.tif", Some("EPSG:3857"), london),
    ] {
        assert_eq!(line(&surface(file, crs), ends).radio, Blocked, "{file}");
    }
}

#[test]
fn holes_are_not_ground() {
    for file in ["aux-xml/dsm.tif", "alpha/alpha.tif"] {
        assert_eq!(line(&surface(file, None), IN_THE_RUHR).radio, Unknown, "{file}");
    }
}

#[test]
fn heights_take_their_scale_and_unit() {
    for (file, crs, clearance_m) in [
        ("scaled-heights/dsm.tif", None, 1.0),
        ("arcinfo-prj/dsm.asc", None, 1.2),
        ("arcinfo-prj/dsm.asc", Some("EPSG:32632"), 1.2),
    ] {
        let line = line(&surface(file, crs), IN_THE_RUHR);
        assert_eq!(line.radio, Clear, "{file}");
        assert_near(line.obstacle.unwrap().clearance_m, clearance_m, 0.05);
    }
}

#[test]
fn a_gzipped_grid_is_read() {
    assert_ne!(line(&surface("asc-gz/dsm.asc.gz", Some("32632")), IN_THE_RUHR).radio, Unknown);
}

#[test]
fn the_rasters_system_does_not_overrule_the_footprints() {
    let mut sources = surface("two-systems/ground.asc", Some("EPSG:26910"));
    sources.buildings = Some(Buildings::new(sample("faults/two-systems/roofs.shp")));
    assert_refused(Terrain::open(&sources), &["roofs.shp", "NAD_1927", "ogr2ogr"]);
    sources.frame = Frame::Plane;
    assert_refused(Terrain::open(&sources), &["roofs.shp", "another coordinate system"]);
}

#[test]
fn a_building_drawn_twice_still_stands() {
    let mut sources = Sources::new(Frame::Earth);
    sources.buildings = Some(Buildings::new(sample("faults/overlapping-parts/roofs.geojson")));
    assert_eq!(line(&sources, [[6.8985682, 51.3999699], [6.9014413, 51.4000214]]).radio, Blocked);
}
