//! One image of a TIFF, as strips or tiles.

use std::path::Path;

use super::directory::{Directory, Tiff};
use super::samples::{Compression, Number, Predictor, Samples};
use crate::advice::convert;
use crate::error::{Error, Result};
use crate::limits;
use crate::raster::header::{Decoder, Level, check_sizes};

const IMAGE_WIDTH: u16 = 256;
const IMAGE_LENGTH: u16 = 257;
const BITS_PER_SAMPLE: u16 = 258;
const COMPRESSION: u16 = 259;
const PHOTOMETRIC: u16 = 262;
const STRIP_OFFSETS: u16 = 273;
const SAMPLES_PER_PIXEL: u16 = 277;
const ROWS_PER_STRIP: u16 = 278;
const STRIP_BYTE_COUNTS: u16 = 279;
const PLANAR_CONFIGURATION: u16 = 284;
const PREDICTOR: u16 = 317;
const TILE_WIDTH: u16 = 322;
const TILE_LENGTH: u16 = 323;
const TILE_OFFSETS: u16 = 324;
const TILE_BYTE_COUNTS: u16 = 325;
const EXTRA_SAMPLES: u16 = 338;
const SAMPLE_FORMAT: u16 = 339;

/// Strips that are not compressed are read in runs of this many cells, however large they are.
const RUN_CELLS: usize = 2048;

/// What is read from an image.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    /// The only band, or the first beside this alpha band.
    Heights {
        alpha_band: Option<u64>,
    },
    /// The second of two bands.
    Alpha,
    Mask,
}

/// How a chunk's bytes hold the wanted values.
#[derive(Clone, Copy, PartialEq)]
enum Packing {
    Alone,
    /// As this one of two bands that alternate.
    Interleaved(usize),
    /// One bit each, with each row filled up to a whole byte.
    Bits,
}

struct Image {
    size: [usize; 2],
    /// The size of a strip or tile.
    stored_size: [usize; 2],
    is_read_in_runs: bool,
    /// The offset and length of each strip or tile.
    ranges: Vec<(u64, u64)>,
    compression: Compression,
    packing: Packing,
    samples: Samples,
}

pub(crate) fn colour_image(path: &Path) -> Error {
    let remedy = "download the elevation model itself, as a GeoTIFF with one band";
    Error::new(path, "this is a colour image, and holds no heights", remedy)
}

/// The band that says which cells are transparent, counted from 0.
pub(super) fn alpha_band(tiff: &Tiff, directory: &Directory) -> Result<Option<u64>> {
    let bands = tiff.first(directory, SAMPLES_PER_PIXEL)?.unwrap_or(1);
    let extras = tiff.integers(directory, EXTRA_SAMPLES)?;
    let from_last = extras.iter().rev().position(|kind| matches!(kind, 1 | 2));
    Ok(from_last.and_then(|from_last| bands.checked_sub(1 + from_last as u64)))
}

pub(super) fn level(tiff: &Tiff, directory: &Directory, part: Part) -> Result<Level> {
    let path = tiff.path;
    let tag = |tag, default| Ok::<_, Error>(tiff.first(directory, tag)?.unwrap_or(default));
    let (bands, bits) = (tag(SAMPLES_PER_PIXEL, 1)?, tag(BITS_PER_SAMPLE, 1)?);
    if part != Part::Mask && (tag(PHOTOMETRIC, 1)? > 1 || bands >= 3 && bits == 8) {
        return Err(colour_image(path));
    }
    let band = match (part, bands) {
        (Part::Heights { .. } | Part::Mask, 1) | (Part::Heights { alpha_band: Some(1) }, 2) => 0,
        (Part::Alpha, 2) => 1,
        (Part::Heights { alpha_band }, _) => {
            let cause = format!("it has {bands} bands, and does not say which holds the heights");
            let mask =
                alpha_band.map_or("mask,1".into(), |band| band.saturating_add(1).to_string());
            let remedy = convert(path, &format!("-b 1 -mask {mask} "));
            return Err(Error::new(path, cause, format!("if the first does, {remedy}")));
        }
        _ => return Err(Error::damaged(path, format!("its mask has {bands} bands"))),
    };
    let planes = if tag(PLANAR_CONFIGURATION, 1)? == 2 { bands } else { 1 };
    let packing = match bits {
        1 if part == Part::Mask => Packing::Bits,
        _ if planes < bands => Packing::Interleaved(band),
        _ => Packing::Alone,
    };
    let compression = Compression::from_code(tag(COMPRESSION, 1)?).map_err(|name| {
        let cause = format!("its compression is {name}, which meshbeam does not read");
        Error::new(path, cause, convert(path, ""))
    })?;
    let unsupported = || {
        let cause = "its values are of a type that meshbeam does not read";
        Error::new(path, cause, convert(path, "-ot Float32 "))
    };
    let number = match (tag(SAMPLE_FORMAT, 1)?, bits) {
        _ if packing == Packing::Bits => Number::Unsigned,
        (1, 8 | 16 | 32 | 64) => Number::Unsigned,
        (2, 8 | 16 | 32 | 64) => Number::Signed,
        (3, 32 | 64) => Number::Float,
        _ => return Err(unsupported()),
    };
    let predictor = match (compression, tag(PREDICTOR, 1)?) {
        (Compression::None | Compression::PackBits, _) | (_, 1) => Predictor::None,
        (_, 2) => Predictor::Horizontal,
        (_, 3) => Predictor::FloatingPoint,
        _ => return Err(unsupported()),
    };
    let (width, is_big_endian) = (bits.div_ceil(8) as usize, tiff.is_big_endian);
    let samples = Samples { number, width, is_big_endian, predictor };

    let size = [tag(IMAGE_WIDTH, 0)?, tag(IMAGE_LENGTH, 0)?];
    let is_tiled = directory.contains_key(&TILE_WIDTH);
    let stored_size = match is_tiled {
        true => [tag(TILE_WIDTH, 0)?, tag(TILE_LENGTH, 0)?],
        false => [size[0], tag(ROWS_PER_STRIP, size[1])?.min(size[1])],
    };
    let is_read_in_runs = !is_tiled && compression == Compression::None && packing != Packing::Bits;
    let chunk_size = match is_read_in_runs {
        true => [size[0].min(RUN_CELLS as u64), stored_size[1].min(1)],
        false => stored_size,
    };
    check_sizes(path, size, chunk_size)?;
    let count = size[0].div_ceil(stored_size[0]) * size[1].div_ceil(stored_size[1]);
    let ranges = ranges(tiff, directory, is_tiled, count * planes)?;
    let skipped = if planes == 1 { 0 } else { band * count as usize };
    let ranges = ranges.into_iter().skip(skipped).take(count as usize).collect();
    let [size, stored_size, chunk_size] =
        [size, stored_size, chunk_size].map(|s| s.map(|n| n as usize));
    let image = Image { size, stored_size, is_read_in_runs, ranges, compression, packing, samples };
    Ok(Level { size, chunk_size, decoder: Box::new(image) })
}

fn ranges(
    tiff: &Tiff,
    directory: &Directory,
    is_tiled: bool,
    count: u64,
) -> Result<Vec<(u64, u64)>> {
    if count > limits::TIFF_CHUNKS as u64 {
        let cause =
            format!("it has {count} strips or tiles, and the limit is {}", limits::TIFF_CHUNKS);
        return Err(Error::new(tiff.path, cause, convert(tiff.path, "")));
    }
    let offsets = tiff.integers(directory, if is_tiled { TILE_OFFSETS } else { STRIP_OFFSETS })?;
    let lengths =
        tiff.integers(directory, if is_tiled { TILE_BYTE_COUNTS } else { STRIP_BYTE_COUNTS })?;
    if offsets.len() as u64 != count || lengths.len() as u64 != count {
        return Err(Error::damaged(tiff.path, "its strips or tiles do not add up to its size"));
    }
    let ranges = offsets.into_iter().zip(lengths);
    ranges
        .map(|(offset, length)| tiff.check_range(offset, length).map(|()| (offset, length)))
        .collect()
}

impl Decoder for Image {
    fn decode(&self, path: &Path, [across, down]: [usize; 2]) -> Result<Vec<f32>> {
        let [stored_columns, stored_rows] = self.stored_size;
        let (index, skipped, columns, rows) = if self.is_read_in_runs {
            let skipped = down % stored_rows * stored_columns + across * RUN_CELLS;
            (down / stored_rows, skipped, RUN_CELLS.min(stored_columns - across * RUN_CELLS), 1)
        } else {
            let index = down * self.size[0].div_ceil(stored_columns) + across;
            (index, 0, stored_columns, stored_rows.min(self.size[1] - down * stored_rows))
        };
        let (offset, length) = self.ranges[index];
        if length == 0 {
            // A sparse file leaves out the tiles that have no data.
            return Ok(Vec::new());
        }
        let damaged = || Error::damaged(path, format!("strip or tile {index} can't be decoded"));
        let bytes_of = |cells: usize| match self.packing {
            Packing::Alone => cells * self.samples.width,
            Packing::Interleaved(_) => 2 * cells * self.samples.width,
            Packing::Bits => cells.div_ceil(8),
        };
        let (skipped, size) = (bytes_of(skipped) as u64, bytes_of(columns) * rows);
        // No compression doubles its data, so a longer range is never read whole.
        let most = if self.compression == Compression::None { size } else { 2 * size + 4096 };
        let length = length.checked_sub(skipped).ok_or_else(damaged)?.min(most as u64);
        let packed = Tiff::open(path)?.bytes(offset + skipped, length)?;
        let bytes = self.compression.unpack(packed, size).ok_or_else(damaged)?;
        let mut bytes = match self.packing {
            Packing::Alone => bytes,
            Packing::Interleaved(band) => self.samples.band_of_two(&bytes, band),
            Packing::Bits => (bytes.chunks_exact(bytes_of(columns)))
                .flat_map(|row| (0..columns).map(|at| row[at / 8] >> (7 - at % 8) & 1))
                .collect(),
        };
        Ok(self.samples.values(&mut bytes, columns))
    }
}
