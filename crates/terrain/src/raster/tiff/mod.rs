//! GeoTIFF, including BigTIFF and cloud-optimised files, with GDAL's tags for missing data, scale
//! and unit.
//!
//! The `tiff` crate fails on sparse files and on some valid LZW tiles, and lacks a ZSTD decoder in
//! pure Rust, so the container is read here.

mod directory;
mod image;
mod samples;

use std::path::Path;

use directory::{Directory, Tiff};
use image::Part;
pub(super) use image::colour_image;
use meshbeam_crs::GeoKeys;

use super::header::{Lattice, Level, Raster};
use super::mask;
use super::notes::Notes;
use crate::error::{Error, Result};
use crate::text::{self, number};

const SUBFILE_TYPE: u16 = 254;
const PIXEL_SCALE: u16 = 33550;
const TIE_POINTS: u16 = 33922;
const TRANSFORMATION: u16 = 34264;
const KEY_DIRECTORY: u16 = 34735;
const KEY_DOUBLES: u16 = 34736;
const KEY_TEXT: u16 = 34737;
const GDAL_METADATA: u16 = 42112;
const GDAL_NODATA: u16 = 42113;

/// Values of the subfile type.
const OVERVIEW: u64 = 1;
const MASK: u64 = 4;

/// `beside` are the notes in the side file, of which only the position and the alpha band are used.
pub(super) fn open(path: &Path, beside: &Notes) -> Result<Raster> {
    let mut tiff = Tiff::open(path)?;
    let directories = tiff.directories()?;
    let first = &directories[0];
    let notes = Notes::parse(path, &tiff.text(first, GDAL_METADATA)?)?;
    let alpha_band = beside.alpha_band.or(notes.alpha_band).or(image::alpha_band(&tiff, first)?);
    let heights = Part::Heights { alpha_band };
    let (mut levels, mut masks) = (vec![image::level(&tiff, first, heights)?], Vec::new());
    if alpha_band == Some(1) {
        masks.push(image::level(&tiff, first, Part::Alpha)?);
    }
    for directory in &directories[1..] {
        match tiff.first(directory, SUBFILE_TYPE)? {
            // Overviews serve only for pictures, so one that can't be read is no fault.
            Some(OVERVIEW) => {
                levels.extend(image::level(&tiff, directory, heights).ok().filter(|level| {
                    levels.last().is_some_and(|finer| 3 * level.size[0] <= 2 * finer.size[0])
                }))
            }
            Some(MASK) => masks.push(image::level(&tiff, directory, Part::Mask)?),
            _ => {}
        }
    }
    let key_directory: Vec<_> =
        tiff.integers(first, KEY_DIRECTORY)?.iter().map(|&key| key as u16).collect();
    let keys = GeoKeys::new(
        &key_directory,
        &tiff.doubles(first, KEY_DOUBLES)?,
        &tiff.text(first, KEY_TEXT)?,
    );
    let transform = beside.transform.map_or_else(|| transform(&tiff, first, &keys), Ok)?;
    let mut raster = Raster::new(path, Lattice::from_transform(path, transform)?, levels)?;
    masks.into_iter().try_for_each(|level| mask::apply(&mut raster, level, path))?;
    raster.crs = keys.crs();
    raster.stated_unit_m = keys.height_unit_m().map_err(|error| error.to_string());
    match tiff.text(first, GDAL_NODATA)?.trim() {
        "" => {}
        text => raster.nodata.push(number(path, text)? as f32),
    }
    notes.apply(&mut raster)?;
    let (scale, ties) = (tiff.doubles(first, PIXEL_SCALE)?, tiff.doubles(first, TIE_POINTS)?);
    if let (&[_, _, scale, ..], &[_, _, stored, _, _, height, ..]) = (&scale[..], &ties[..])
        && keys.scales_heights()
        && (raster.scale, raster.offset) == (1.0, 0.0)
        && [scale, stored, height] != [0.0; 3]
    {
        (raster.scale, raster.offset) = (scale, height - stored * scale);
    }
    Ok(raster)
}

/// The mask in a `.msk` file, which is a TIFF.
pub(super) fn open_mask(path: &Path) -> Result<Level> {
    let mut tiff = Tiff::open(path)?;
    let directories = tiff.directories()?;
    image::level(&tiff, &directories[0], Part::Mask)
}

/// The terms of GDAL's geotransform.
fn transform(tiff: &Tiff, directory: &Directory, keys: &GeoKeys) -> Result<[f64; 6]> {
    let (scale, ties) =
        (tiff.doubles(directory, PIXEL_SCALE)?, tiff.doubles(directory, TIE_POINTS)?);
    let matrix = tiff.doubles(directory, TRANSFORMATION)?;
    let mut to_corner = if keys.cells_are_points() { 0.5 } else { 0.0 };
    // The step of a column, of a row, the two terms of rotation, and the first cell's position.
    let [dx, dy, skew_x, skew_y, x, y] = match (&scale[..], &ties[..], &matrix[..]) {
        // GDAL takes rows to run south whatever the sign of the scale, and writers rely on it.
        (&[dx, dy, ..], &[column, row, _, x, y, ..], _) => {
            [dx, -dy.abs(), 0.0, 0.0, x - column * dx, y + row * dy.abs()]
        }
        (_, _, &[dx, skew_x, _, x, skew_y, dy, _, y, ..]) => [dx, dy, skew_x, skew_y, x, y],
        _ => {
            to_corner = 0.5;
            world_file(tiff.path)?
        }
    };
    Ok([x - to_corner * dx, dx, skew_x, y - to_corner * dy, skew_y, dy])
}

fn world_file(path: &Path) -> Result<[f64; 6]> {
    let file = ["tfw", "tifw", "tiffw", "wld"].iter().find_map(|end| text::sibling(path, end));
    let text = file.map(|file| text::read_short(&file)).transpose()?.unwrap_or_default();
    let numbers =
        text.split_whitespace().map(|word| number(path, word)).collect::<Result<Vec<_>>>()?;
    match numbers[..] {
        [dx, skew_y, skew_x, dy, x, y] => Ok([dx, dy, skew_x, skew_y, x, y]),
        _ => Err(Error::new(
            path,
            "this TIFF does not say where it lies, and has no coordinate system (CRS)",
            "export it as a GeoTIFF, or put its .tfw file beside it",
        )),
    }
}
