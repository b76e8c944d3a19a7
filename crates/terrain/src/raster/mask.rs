//! Missing data that a second image marks with zeros: an alpha band, or a mask.

use std::path::{Path, PathBuf};

use super::header::{Decoder, Level, Raster};
use crate::advice::convert;
use crate::error::{Error, Result};

/// A chunk of a mask is decoded again for each chunk of heights that it covers, up to this many.
const MOST_REPEATS: usize = 512;

struct Masked {
    heights: Level,
    mask: Level,
    mask_path: PathBuf,
}

/// The raster loses its overviews, which would show ground in the holes.
pub(super) fn apply(raster: &mut Raster, mask: Level, mask_path: &Path) -> Result<()> {
    raster.levels.truncate(1);
    let Some(heights) = raster.levels.pop() else { return Ok(()) };
    let (size, chunk_size) = (heights.size, heights.chunk_size);
    if mask.size != size {
        let remedy = "remove the mask if it is another raster's, or export the raster again";
        return Err(Error::new(mask_path, "the mask is not of its raster's size", remedy));
    }
    let repeats =
        [0, 1].map(|axis| mask.chunk_size[axis].min(size[axis]).div_ceil(chunk_size[axis]));
    if repeats[0] * repeats[1] > MOST_REPEATS {
        let cause = "its mask is stored in pieces too large to read";
        return Err(Error::new(&raster.path, cause, convert(&raster.path, "")));
    }
    let decoder = Box::new(Masked { heights, mask, mask_path: mask_path.to_owned() });
    raster.levels.push(Level { size, chunk_size, decoder });
    Ok(())
}

impl Decoder for Masked {
    fn decode(&self, path: &Path, chunk: [usize; 2]) -> Result<Vec<f32>> {
        let mut heights = self.heights.decoder.decode(path, chunk)?;
        let Level { size, chunk_size, .. } = self.heights;
        let first = [0, 1].map(|axis| chunk[axis] * chunk_size[axis]);
        let end = [0, 1].map(|axis| (first[axis] + chunk_size[axis]).min(size[axis]));
        let [columns, rows] = self.mask.chunk_size;
        for down in first[1] / rows..end[1].div_ceil(rows) {
            for across in first[0] / columns..end[0].div_ceil(columns) {
                let mask = self.mask.decoder.decode(&self.mask_path, [across, down])?;
                let (left, top) = (across * columns, down * rows);
                for row in first[1].max(top)..end[1].min(top + rows) {
                    for column in first[0].max(left)..end[0].min(left + columns) {
                        let mark = mask.get((row - top) * columns + column - left);
                        let at = (row - first[1]) * chunk_size[0] + column - first[0];
                        if let Some(height) = heights.get_mut(at)
                            && !mark.is_some_and(|&mark| mark > 0.0)
                        {
                            *height = f32::NAN;
                        }
                    }
                }
            }
        }
        Ok(heights)
    }
}
