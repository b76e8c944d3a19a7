//! SRTM's `.hgt` tiles: one degree square, named for the south-west corner, in big-endian 16-bit
//! metres. The outer rows and columns lie on the degree lines, so neighbours share them.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use flate2::read::GzDecoder;
use meshbeam_crs::Crs;

use super::header::{Decoder, Lattice, Level, Raster};
use crate::error::{Error, Result};
use crate::text;

/// Columns and rows, for 3″, 1″, 1″ at high latitudes, and half a second.
const SIZES: [[usize; 2]; 4] = [[1201, 1201], [3601, 3601], [1801, 3601], [7201, 7201]];
const VOID: f32 = -32768.0;

enum Packing {
    Plain,
    Gzip,
    ZipEntry(usize),
}

struct Tile {
    packing: Packing,
    bytes: u64,
}

pub(super) fn open(path: &Path, name: &str) -> Result<Raster> {
    let (mut file, bytes) = text::open(path)?;
    if name.ends_with(".hgt") {
        return raster(path, name, Tile { packing: Packing::Plain, bytes });
    }
    // A gzip file ends with its unpacked size.
    let mut size = [0; 4];
    let read = file
        .seek(SeekFrom::Start(bytes.saturating_sub(4)))
        .and_then(|_| file.read_exact(&mut size));
    read.map_err(|error| Error::io(path, &error))?;
    raster(path, name, Tile { packing: Packing::Gzip, bytes: u32::from_le_bytes(size).into() })
}

pub(super) fn open_zip(path: &Path) -> Result<Vec<Raster>> {
    let entries = text::zip_entries(path)?.into_iter().filter(|entry| entry.1.ends_with(".hgt"));
    let rasters = entries
        .map(|(index, name, bytes)| {
            raster(path, &name, Tile { packing: Packing::ZipEntry(index), bytes })
        })
        .collect::<Result<Vec<_>>>()?;
    if rasters.is_empty() {
        let remedy = "unpack it, and name the raster or its folder";
        return Err(Error::new(path, "the zip archive holds no .hgt file", remedy));
    }
    Ok(rasters)
}

pub(super) fn is_zip_without_tiles(path: &Path) -> bool {
    text::zip_entries(path)
        .is_ok_and(|entries| !entries.iter().any(|entry| entry.1.ends_with(".hgt")))
}

fn raster(path: &Path, name: &str, tile: Tile) -> Result<Raster> {
    let [west, south] = corner(name).ok_or_else(|| {
        let cause = "an .hgt file's position is its name, and this name gives none";
        Error::new(path, cause, "give it back its name, such as N49E011.hgt")
    })?;
    let size = SIZES.into_iter().find(|[columns, rows]| (2 * columns * rows) as u64 == tile.bytes);
    let size = size.ok_or_else(|| Error::damaged(path, "its size is not that of an SRTM tile"))?;
    let step = [1.0 / (size[0] - 1) as f64, -1.0 / (size[1] - 1) as f64];
    let level = Level { size, chunk_size: size, decoder: Box::new(tile) };
    let raster = Raster::new(path, Lattice { origin: [west, south + 1.0], step }, vec![level])?;
    Ok(Raster { crs: Ok(Some(Crs::wgs84())), is_always_metres: true, nodata: vec![VOID], ..raster })
}

/// The longitude and latitude in a lower-case name such as `n49e011.hgt`.
fn corner(name: &str) -> Option<[f64; 2]> {
    let degrees = |part: &[u8], [plus, minus]: [u8; 2], most: f64| {
        let value = f64::from(str::from_utf8(&part[1..]).ok()?.parse::<u8>().ok()?);
        let signed = if part[0] == minus { -value } else { value };
        ([plus, minus].contains(&part[0]) && value <= most).then_some(signed)
    };
    let mut parts = name.as_bytes().windows(7).rev();
    parts.find_map(|part| {
        Some([degrees(&part[3..], *b"ew", 180.0)?, degrees(&part[..3], *b"ns", 90.0)?])
    })
}

impl Decoder for Tile {
    fn decode(&self, path: &Path, _: [usize; 2]) -> Result<Vec<f32>> {
        let mut bytes = Vec::new();
        // Asking for one byte more reaches the end, where the checksum is compared.
        let mut read = |from: &mut dyn Read| from.take(self.bytes + 1).read_to_end(&mut bytes);
        let count = match self.packing {
            Packing::Plain => read(&mut text::open(path)?.0),
            Packing::Gzip => read(&mut GzDecoder::new(text::open(path)?.0)),
            Packing::ZipEntry(index) => {
                let mut archive = text::open_zip(path)?;
                read(&mut archive.by_index(index).map_err(|error| Error::damaged(path, error))?)
            }
        };
        if count.map_err(|error| Error::io(path, &error))? as u64 != self.bytes {
            return Err(Error::damaged(path, "its size is not that of an SRTM tile"));
        }
        Ok(bytes.as_chunks().0.iter().map(|&pair| f32::from(i16::from_be_bytes(pair))).collect())
    }
}
