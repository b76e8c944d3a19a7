//! What every format of raster has in common.

use std::path::{Path, PathBuf};

use meshbeam_crs::Crs;

use crate::advice::{self, convert};
use crate::error::{Error, Result};
use crate::systems::StatedCrs;
use crate::{limits, text};

/// Values outside this range mark missing data, such as −9999 or −32768, whether or not the file
/// says so.
const PLAUSIBLE_M: std::ops::Range<f64> = -1000.0..30_000.0;

/// Where cells lie, in the raster's own coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Lattice {
    /// The centre of the first cell.
    pub(crate) origin: [f64; 2],
    /// From one column to the next, and from one row to the next.
    pub(crate) step: [f64; 2],
}

impl Lattice {
    /// From the six terms of GDAL's geotransform, which start at the first cell's outer corner.
    pub(super) fn from_transform(path: &Path, transform: [f64; 6]) -> Result<Self> {
        let [x, dx, skew_x, y, skew_y, dy] = transform;
        if skew_x.abs() + skew_y.abs() > 1e-9 * dx.abs() {
            let remedy = format!("rewrite it with {}", advice::warp(path, ""));
            return Err(Error::new(path, "its grid is rotated", remedy));
        }
        Ok(Self { origin: [x + dx / 2.0, y + dy / 2.0], step: [dx, dy] })
    }

    /// The column and row of a point, which are whole at the centres of cells.
    pub(crate) fn cell_of(&self, point: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| (point[axis] - self.origin[axis]) / self.step[axis])
    }

    pub(crate) fn point_of(&self, cell: [f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + cell[axis] * self.step[axis])
    }
}

/// Reads the values of one chunk as the file holds them, row by row, with NaN where they are missing.
/// Rows past the raster's last may be left off.
pub(crate) trait Decoder: Send + Sync {
    fn decode(&self, path: &Path, chunk: [usize; 2]) -> Result<Vec<f32>>;
}

/// The raster at one resolution.
pub(crate) struct Level {
    /// Columns and rows.
    pub(crate) size: [usize; 2],
    pub(crate) chunk_size: [usize; 2],
    pub(crate) decoder: Box<dyn Decoder>,
}

pub(crate) struct Raster {
    pub(crate) path: PathBuf,
    pub(crate) lattice: Lattice,
    /// The full resolution, and then any overviews.
    pub(crate) levels: Vec<Level>,
    pub(crate) crs: StatedCrs,
    /// The file that the system came from, if it is not the raster.
    pub(crate) prj: Option<PathBuf>,
    /// The metres in a unit of height if the file states one, or why that is not understood.
    pub(crate) stated_unit_m: std::result::Result<Option<f64>, String>,
    /// Whether the format allows no other unit.
    pub(crate) is_always_metres: bool,
    /// A height is the stored value × `scale` + `offset`.
    pub(crate) scale: f64,
    pub(crate) offset: f64,
    /// Stored values that mark missing data.
    pub(super) nodata: Vec<f32>,
}

impl Raster {
    pub(super) fn new(path: &Path, lattice: Lattice, levels: Vec<Level>) -> Result<Self> {
        let Lattice { origin, step } = lattice;
        let is_sound = origin.iter().all(|value| value.abs() < 1e10)
            && step.iter().all(|value| (1e-9..1e7).contains(&value.abs()));
        if !is_sound {
            return Err(Error::damaged(path, "its position or cell size is impossible"));
        }
        Ok(Self {
            path: path.to_owned(),
            lattice,
            levels,
            crs: Ok(None),
            prj: None,
            stated_unit_m: Ok(None),
            is_always_metres: false,
            scale: 1.0,
            offset: 0.0,
            nodata: Vec::new(),
        })
    }

    /// Takes the system in the `.prj` file beside the raster, if it has none of its own.
    pub(super) fn read_prj(&mut self) -> Result<()> {
        let Some(prj) = text::sibling(&self.path, "prj").filter(|_| self.crs == Ok(None)) else {
            return Ok(());
        };
        self.crs = Crs::from_wkt(&text::read_short(&prj)?).map(Some);
        self.prj = Some(prj);
        Ok(())
    }

    pub(crate) fn size(&self) -> [usize; 2] {
        self.levels[0].size
    }

    /// The heights of one chunk, with NaN where they are missing.
    pub(crate) fn read(&self, level: usize, chunk: [usize; 2]) -> Result<Vec<f32>> {
        let mut heights = self.levels[level].decoder.decode(&self.path, chunk)?;
        for &nodata in &self.nodata {
            // Headers round their numbers, and GDAL allows for about as much.
            let slack = (4.0 * f32::EPSILON * nodata.abs()).min(0.5);
            for value in &mut heights {
                *value = if (*value - nodata).abs() <= slack { f32::NAN } else { *value };
            }
        }
        for value in &mut heights {
            let height = f64::from(*value) * self.scale + self.offset;
            *value = if PLAUSIBLE_M.contains(&height) { height as f32 } else { f32::NAN };
        }
        Ok(heights)
    }
}

/// Checks a header's sizes, before anything is allocated for them.
pub(super) fn check_sizes(path: &Path, size: [u64; 2], chunk_size: [u64; 2]) -> Result<()> {
    let [columns, rows] = size;
    if size.contains(&0) || chunk_size.contains(&0) {
        return Err(Error::damaged(path, "its header gives it no cells"));
    }
    if columns.max(rows) > limits::RASTER_SIDE as u64 {
        let limit = limits::RASTER_SIDE;
        let cause = format!("it claims {columns} × {rows} cells, and the limit is {limit} a side");
        return Err(Error::new(path, cause, "crop it, or download it again if it is damaged"));
    }
    if chunk_size[0].saturating_mul(chunk_size[1]) > limits::CHUNK_CELLS as u64 {
        let ([columns, rows], limit) = (chunk_size, limits::CHUNK_CELLS);
        let cause =
            format!("it holds {columns} × {rows} cells in one piece, and the limit is {limit}");
        return Err(Error::new(path, cause, convert(path, "")));
    }
    Ok(())
}
