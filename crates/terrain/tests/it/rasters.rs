//! Each format and encoding, and each way in which a raster can't be used.

use std::io::Write;

use meshbeam_crs::{Crs, FOOT_M, US_FOOT_M};
use meshbeam_terrain::testing::GeoTiff;
use meshbeam_terrain::{Frame, Point, Terrain};

use crate::{Folder, assert_near, assert_refused, lon_lat, open, sample, sources, zipped};

/// The heights that `samples/make.sh` writes.
fn expected(column: usize, row: usize) -> f64 {
    (100 + 3 * column + column * row % 7 - 2 * row) as f64
}

fn centre(column: f64, row: f64) -> Point {
    [500_005.0 + 10.0 * column, 5_000_195.0 - 10.0 * row]
}

#[track_caller]
fn assert_holds_the_sample(terrain: &Terrain, locate: impl Fn(Point) -> Point, unit_m: f64) {
    for (column, row) in (0..39).flat_map(|column| (0..19).map(move |row| (column, row))) {
        let height_m =
            terrain.height_m(locate(centre(column as f64 + 0.25, row as f64 + 0.5))).unwrap();
        let side = |column| (expected(column, row) + expected(column, row + 1)) / 2.0;
        match (column, row) {
            (4 | 5, 3 | 4) => assert_eq!(height_m, None),
            _ => assert_near(
                height_m.unwrap(),
                (0.75 * side(column) + 0.25 * side(column + 1)) * unit_m,
                1e-3,
            ),
        }
    }
    for outside in [centre(-0.1, 9.0), centre(39.1, 9.0), centre(60.0, 9.0), centre(9.0, 19.1)] {
        assert_eq!(terrain.height_m(locate(outside)), Ok(None));
    }
}

#[test]
fn every_encoding_gives_the_same_heights() {
    let tiffs = "plain lzw-big-endian deflate-bigtiff zstd-points packbits cog sparse spelt-out";
    for name in tiffs.split(' ').map(|name| format!("{name}.tif")).chain(["grid.asc".into()]) {
        println!("{name}");
        assert_holds_the_sample(
            &open(Frame::Earth, &[&sample(&name)]),
            |point| lon_lat(32632, point),
            1.0,
        );
    }
}

#[test]
fn masks_and_alpha_bands_mark_holes() {
    for name in ["masked", "masked-plain", "mask-beside", "alpha", "alpha-float", "alpha-planes"] {
        println!("{name}");
        let terrain = open(Frame::Plane, &[&sample(&format!("{name}.tif"))]);
        assert_holds_the_sample(&terrain, |point| point, 1.0);
    }
}

#[test]
fn a_side_file_gives_what_the_raster_does_not() {
    // This TIFF's position, system, scale and mark for missing data are all beside it.
    let locate = |point| lon_lat(32632, point);
    assert_holds_the_sample(&open(Frame::Earth, &[&sample("baseline.tif")]), locate, 0.5);

    let (folder, text) = (Folder::new(), std::fs::read_to_string(sample("grid.asc")).unwrap());
    let grid = folder.write("a.asc", text.replace("NODATA_value 9999\n", ""));
    let with_notes = |raster: &std::path::Path, notes: &str| {
        let xml =
            format!("<PAMDataset><PAMRasterBand band='1'>{notes}</PAMRasterBand></PAMDataset>");
        std::fs::write(raster.with_added_extension("aux.xml"), xml).unwrap();
        Terrain::open(&sources(Frame::Plane, &[raster]))
    };
    let feet = with_notes(&grid, "<NoDataValue>9.999E+03</NoDataValue><UnitType>ft</UnitType>");
    assert_holds_the_sample(&feet.unwrap(), |point| point, FOOT_M);
    assert_refused(with_notes(&grid, "<NoDataValue>none</NoDataValue>"), &["aux.xml", "number"]);
    assert_refused(with_notes(&grid, "<Scale>2"), &["aux.xml", "damaged"]);
    assert_refused(with_notes(&grid, "<Scale>0</Scale>"), &["scale"]);
    let scaled = folder.raster("b.tif", &GeoTiff::new([2, 2], [0.0; 2], 1.0), |_, _| 1.0);
    assert_refused(with_notes(&scaled, "<Scale>2</Scale>"), &["different scales"]);

    let old = folder.write("c.asc", &text);
    folder.write("c.aux", "EHFA_HEADER_TAG\0Eimg_NonInitializedValue\0");
    assert_refused(Terrain::open(&sources(Frame::Plane, &[&old])), &[".aux", "gdal_translate"]);
}

#[test]
fn a_gzipped_grid_finds_its_prj() {
    let folder = Folder::new();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&std::fs::read(sample("grid.asc")).unwrap()).unwrap();
    folder.write("grid.asc.gz", gzip.finish().unwrap());
    folder.write("grid.prj", std::fs::read(sample("grid.prj")).unwrap());
    let terrain = open(Frame::Earth, &[folder.0.path()]);
    assert_holds_the_sample(&terrain, |point| lon_lat(32632, point), 1.0);
}

#[test]
fn heights_in_feet() {
    let locate = |[x, y]: Point| lon_lat(2263, [x, y]);
    assert_holds_the_sample(&open(Frame::Earth, &[&sample("feet.tif")]), locate, US_FOOT_M);
    let mut unstated = sources(Frame::Earth, &[&sample("feet-unstated.tif")]);
    assert_refused(Terrain::open(&unstated), &["feet", "terrain.height_unit"]);
    unstated.height_unit_m = Some(FOOT_M);
    assert_holds_the_sample(&Terrain::open(&unstated).unwrap(), locate, FOOT_M);
}

#[test]
fn a_plane_needs_metres_but_no_usable_system() {
    assert_holds_the_sample(&open(Frame::Plane, &[&sample("nad27.tif")]), |point| point, 1.0);
    assert_refused(Terrain::open(&sources(Frame::Plane, &[&sample("feet.tif")])), &["not metres"]);
}

#[test]
fn ascii_grids_as_people_save_them() {
    let (folder, text) = (Folder::new(), std::fs::read_to_string(sample("grid.asc")).unwrap());
    let centred =
        text.replace("xllcorner 500000", "xllcenter 500005").replace("cellsize 10", "dx 10\ndy 10");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let variants = [
        format!("\u{feff}\n{}", text.to_uppercase().replace('\n', "\r\n")).into_bytes(),
        text.replace(' ', "\t").replace('\n', ",0\n").into_bytes(),
        text.replace("9999", "nan").into_bytes(),
        text.replace("NODATA_value 9999\n", "").replace("9999", "-32768").into_bytes(),
        centred.into_bytes(),
        utf16,
    ];
    for bytes in variants {
        assert_holds_the_sample(
            &open(Frame::Plane, &[&folder.write("grid.txt", bytes)]),
            |point| point,
            1.0,
        );
    }
    let mut bare = sources(Frame::Earth, &[&folder.write("bare.asc", &text)]);
    assert_refused(Terrain::open(&bare), &["no coordinate system", "terrain.crs"]);
    bare.crs = Some(Crs::from_epsg(32632).unwrap());
    assert_holds_the_sample(&Terrain::open(&bare).unwrap(), |point| lon_lat(32632, point), 1.0);
}

#[test]
fn srtm_tiles_plain_and_packed() {
    let cell = |index: usize| (index % 1201 + 2 * (index / 1201)) as i16;
    let bytes: Vec<_> = (0..1201 * 1201).flat_map(|index| cell(index).to_be_bytes()).collect();
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzip.write_all(&bytes).unwrap();
    let folder = Folder::new();
    for path in [
        folder.write("S29W072.hgt", &bytes),
        folder.write("s29w072.hgt.gz", gzip.finish().unwrap()),
        folder.write("download.zip", zipped("H19/S29W072.HGT", &bytes)),
    ] {
        let terrain = open(Frame::Earth, &[&path]);
        assert_near(terrain.height_m([-71.75, -28.5]).unwrap().unwrap(), 300.0 + 2.0 * 600.0, 1e-6);
        assert_near(terrain.height_m([-71.0, -29.0]).unwrap().unwrap(), 3600.0, 1e-6);
    }
    let refusal =
        |name, bytes| Terrain::open(&sources(Frame::Earth, &[&folder.write(name, bytes)]));
    assert_refused(refusal("tile.hgt", &bytes[..]), &["N49E011.hgt"]);
    assert_refused(refusal("N01E001.hgt", &bytes[2..]), &["cut off"]);
}

#[test]
fn what_cannot_be_used_is_refused_with_a_remedy() {
    let folder = Folder::new();
    let whole = std::fs::read(sample("cog.tif")).unwrap();
    for (path, words) in [
        (sample("lerc.tif"), ["LERC", "gdal_translate"]),
        (sample("colour.tif"), ["colour image", "elevation model"]),
        (sample("fathoms.tif"), ["\"fathom\"", "terrain.height_unit"]),
        (sample("nad27.tif"), ["datum", "gdalwarp"]),
        (sample("two-bands.tif"), ["2 bands", "-b 1 -mask mask,1"]),
        (sample("roofs.shp.zip"), ["no .hgt", "unpack"]),
        (sample("roofs.geojson"), ["not a GeoTIFF", "terrain.buildings"]),
        (folder.write("a.img", "EHFA_HEADER_TAG"), ["not a GeoTIFF", "gdal_translate"]),
        (sample("absent.tif"), ["no such file", "check the path"]),
        (folder.write("cut.bin", &whole[..whole.len() - 50]), ["cut off", "again"]),
        (folder.0.path().to_owned(), ["holds no", "folder"]),
    ] {
        assert_refused(Terrain::open(&sources(Frame::Earth, &[&path])), &words);
    }
}

#[test]
fn the_first_raster_with_data_counts() {
    let folder = Folder::new();
    let fine = |name, west, height_m: f64| {
        let holed = move |column, _| if column == 2 { f64::NAN } else { height_m };
        folder.raster(name, &GeoTiff::new([10, 10], [west, 90.0], 10.0), holed)
    };
    let coarse =
        folder.raster("coarse.tif", &GeoTiff::new([5, 3], [-7.0, 150.0], 75.0), |_, _| 2.0);
    // The third lines up with the first, but must not jump ahead of the second.
    let terrain =
        open(Frame::Plane, &[&fine("a.tif", 0.0, 1.0), &coarse, &fine("b.tif", 260.0, 3.0)]);
    let heights_m =
        [5.0, 15.0, 150.0, 265.0, 330.0, 400.0].map(|x| terrain.height_m([x, 50.0]).unwrap());
    assert_eq!(heights_m, [Some(1.0), Some(2.0), Some(2.0), Some(2.0), Some(3.0), None]);
}

#[test]
fn a_coarse_picture_reads_the_overview() {
    let terrain = open(Frame::Plane, &[&sample("cog.tif")]);
    let points = [centre(20.0, 10.0), centre(21.0, 11.0), centre(90.0, 0.0)];
    let fine = terrain.relief(&points, 10.0).unwrap().unwrap();
    assert_eq!(fine[..2], [expected(20, 10) as f32, expected(21, 11) as f32]);
    let coarse = terrain.relief(&points, 100.0).unwrap().unwrap();
    assert!(
        coarse[0] == coarse[1] && fine.contains(&coarse[0]) && coarse[2].is_nan(),
        "{coarse:?}"
    );
}
