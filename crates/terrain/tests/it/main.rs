//! The readers against files that GDAL wrote, and lines against answers in closed form.
#![cfg(test)]

mod damage;
mod faults;
mod footprints;
mod limits;
mod lines;
mod naive;
mod rasters;
mod systems;

use std::path::{Path, PathBuf};

use meshbeam_crs::Crs;
use meshbeam_terrain::testing::GeoTiff;
use meshbeam_terrain::{Buildings, Error, Frame, Line, Point, Rules, Sources, Terrain};
use tempfile::TempDir;

fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/samples").join(name)
}

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.0.path().join(name);
        std::fs::write(&path, bytes).unwrap();
        path
    }

    fn raster(&self, name: &str, tiff: &GeoTiff, height: impl Fn(usize, usize) -> f64) -> PathBuf {
        let path = self.0.path().join(name);
        tiff.write(&path, height).unwrap();
        path
    }
}

fn sources(frame: Frame, surface: &[&Path]) -> Sources {
    let mut sources = Sources::new(frame);
    sources.surface = surface.iter().map(PathBuf::from).collect();
    sources
}

fn open(frame: Frame, surface: &[&Path]) -> Terrain {
    Terrain::open(&sources(frame, surface)).unwrap()
}

fn open_buildings(frame: Frame, surface: &[&Path], buildings: &Path) -> Result<Terrain, Error> {
    let mut sources = sources(frame, surface);
    sources.buildings = Some(Buildings::new(buildings));
    Terrain::open(&sources)
}

/// GeoJSON of rectangles: west, south, east, north and height.
fn boxes(boxes: &[[f64; 5]]) -> String {
    let features = boxes.iter().map(|&[w, s, e, n, height]| {
        let ring = [[w, s], [e, s], [e, n], [w, n], [w, s]];
        serde_json::json!({"properties": {"height": height}, "geometry": {"type": "Polygon", "coordinates": [ring]}})
    });
    serde_json::json!({"features": features.collect::<Vec<_>>()}).to_string()
}

fn zipped(name: &str, bytes: &[u8]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    zip.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
    std::io::Write::write_all(&mut zip, bytes).unwrap();
    zip.finish().unwrap().into_inner()
}

/// A part of the sample shapefile.
fn shapefile_part(extension: &str) -> Vec<u8> {
    let mut zip =
        zip::ZipArchive::new(std::fs::File::open(sample("roofs.shp.zip")).unwrap()).unwrap();
    let mut bytes = Vec::new();
    std::io::copy(&mut zip.by_name(&format!("roofs.{extension}")).unwrap(), &mut bytes).unwrap();
    bytes
}

fn lon_lat(epsg: u32, point: [f64; 2]) -> Point {
    let place = Crs::from_epsg(epsg).unwrap().to_wgs84(point).unwrap();
    [place.lon, place.lat]
}

/// Judges a line between two masts by the default rules.
fn judge(terrain: &Terrain, [a, b]: [Point; 2], mast_m: f64) -> Line {
    let rules = Rules::default();
    let [a, b] = [a, b].map(|point| terrain.antenna(point, None, mast_m, &rules).unwrap());
    let line = terrain.judge(&a, &b, &rules).unwrap();
    let is_blocked = line.radio == meshbeam_terrain::Verdict::Blocked;
    assert_eq!(terrain.blocks_radio(&b, &a, &rules), Ok(is_blocked));
    line
}

#[track_caller]
fn assert_near(actual: f64, expected: f64, tolerance: f64) {
    assert!((actual - expected).abs() <= tolerance, "{actual} is not {expected}");
}

#[track_caller]
fn assert_refused(result: Result<Terrain, Error>, words: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(words.iter().all(|word| message.contains(word)), "{message}");
}
