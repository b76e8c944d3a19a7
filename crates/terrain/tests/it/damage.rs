//! Files that are cut or corrupted give an error or an answer, and never a panic or a hang.

use std::path::Path;

use meshbeam_terrain::{Buildings, Error, Frame, Point, Rules, Sources, Terrain};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Folder, lon_lat, sample, shapefile_part, sources, zipped};

fn ask_everything(sources: &Sources, ends: [Point; 2]) -> Result<(), Error> {
    let (terrain, rules) = (Terrain::open(sources)?, Rules::default());
    let (a, b) = (
        terrain.antenna(ends[0], Some(1.0), 3.0, &rules)?,
        terrain.antenna(ends[1], Some(1.0), 3.0, &rules)?,
    );
    terrain.judge(&a, &b, &rules)?;
    terrain.profile(&a, &b, 9)?;
    terrain.relief(&ends, 500.0).map(drop)
}

/// Every cut must be noticed. Corruption may leave a valid file.
fn spoil(path: &Path, rounds: usize, ask: impl Fn() -> Result<(), Error>) {
    let (whole, mut rng) = (std::fs::read(path).unwrap(), ChaCha8Rng::seed_from_u64(7));
    ask().unwrap();
    for round in 0..rounds {
        let mut bytes = whole.clone();
        if round % 4 == 0 {
            // The last few bytes may be padding, or the last digits of a number.
            bytes.truncate(rng.random_range(0..whole.len() - 8));
        }
        for _ in 0..round % 4 {
            // Headers lie at the start, and do the most harm.
            let within = if rng.random() { whole.len().min(600) } else { whole.len() };
            let byte = [0, 0xff, 0x7f, b'9', rng.random()][rng.random_range(0..5)];
            bytes[rng.random_range(0..within)] = byte;
        }
        std::fs::write(path, &bytes).unwrap();
        let result = ask();
        assert!(round % 4 != 0 || result.is_err(), "{path:?} was read with {} bytes", bytes.len());
    }
    std::fs::write(path, whole).unwrap();
}

#[test]
fn rasters() {
    let folder = Folder::new();
    folder.write("grid.prj", std::fs::read(sample("grid.prj")).unwrap());
    let ends = [[500_020.0, 5_000_020.0], [500_380.0, 5_000_180.0]].map(|at| lon_lat(32632, at));
    let tiffs = "plain lzw-big-endian deflate-bigtiff zstd-points packbits cog sparse spelt-out \
                 masked alpha-float alpha-planes";
    for name in tiffs.split(' ').map(|name| format!("{name}.tif")).chain(["grid.asc".into()]) {
        let path = folder.write(&name, std::fs::read(sample(&name)).unwrap());
        spoil(&path, 400, || ask_everything(&sources(Frame::Earth, &[&path]), ends));
    }
}

#[test]
fn srtm_tiles() {
    let (folder, tile) = (Folder::new(), vec![1; 2 * 1201 * 1201]);
    for path in
        [folder.write("N10E010.hgt", &tile), folder.write("a.zip", zipped("N10E010.hgt", &tile))]
    {
        spoil(&path, 24, || {
            ask_everything(&sources(Frame::Earth, &[&path]), [[10.1, 10.1], [10.2, 10.2]])
        });
    }
}

#[test]
fn footprints() {
    let folder = Folder::new();
    let [shapes, table, system] =
        ["shp", "dbf", "prj"].map(|part| folder.write(&format!("a.{part}"), shapefile_part(part)));
    let [geojson, zip] = ["roofs.geojson", "roofs.shp.zip"]
        .map(|name| folder.write(name, std::fs::read(sample(name)).unwrap()));
    for (spoilt, named) in [
        (&geojson, &geojson),
        (&zip, &zip),
        (&shapes, &shapes),
        (&table, &shapes),
        (&system, &shapes),
    ] {
        let mut sources = Sources::new(Frame::Earth);
        sources.buildings = Some(Buildings::new(named));
        spoil(spoilt, 200, || ask_everything(&sources, [[-1.001, 52.0005], [-0.99, 52.0004]]));
    }
}
