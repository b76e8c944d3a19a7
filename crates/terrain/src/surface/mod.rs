//! The ground: grids of rasters, of which the first with data counts at each point.

mod cache;
mod grid;
mod march;
mod mosaic;
mod relief;
mod tile;

use cache::Store;
use grid::Grid;
use march::March;
use relief::CoarseReader;
use tile::{SIDE, Tile};

use crate::error::{Error, Result};
use crate::frame::{Extent, Point};
use crate::sources::Sources;
use crate::systems::Systems;
use crate::walk::{Bounds, Map, Segment, Stretch, Visitor};
use crate::{advice, limits};

/// With no grids, the ground is flat, at height 0.
pub(crate) struct Surface {
    store: Store,
}

impl Surface {
    pub(crate) fn open(
        sources: &Sources,
        systems: &mut Systems,
        warnings: &mut Vec<Error>,
    ) -> Result<Self> {
        let (rasters, grids) = mosaic::assemble(sources, systems, warnings)?;
        let store = Store::new(rasters, grids, sources.cache_bytes);
        warnings.extend(store.slow_raster().map(|raster| {
            let cause = "it is large and stored in strips, which is slow to read";
            Error::new(
                &raster.path,
                cause,
                format!("rewrite it in tiles with {}", advice::translate(&raster.path, "")),
            )
        }));
        Ok(Self { store })
    }

    pub(crate) fn grids(&self) -> &[Grid] {
        &self.store.grids
    }

    pub(crate) fn corners(&self) -> Option<[Point; 2]> {
        self.grids().first()?.corners()
    }

    pub(crate) fn height_m(&self, point: Point) -> Result<Option<f64>> {
        for grid in 0..self.grids().len() {
            if let Some(height_m) = self.height_on_m(grid, point)? {
                return Ok(Some(height_m));
            }
        }
        Ok(self.grids().is_empty().then_some(0.0))
    }

    fn height_on_m(&self, index: usize, point: Point) -> Result<Option<f64>> {
        let grid = &self.grids()[index];
        let Some(cell) = grid.locate(point).filter(|&cell| grid.extent().holds(cell)) else {
            return Ok(None);
        };
        let square = cell.map(|at| at.floor() as i64);
        let height_m =
            self.store.tile(index, Tile::index_of(square))?.square(square).height_m(cell);
        Ok((!height_m.is_nan()).then_some(height_m))
    }

    /// The highest cell centre within a radius, on the grids up to the first with data at `point`.
    pub(crate) fn highest_centre_m(&self, point: Point, radius_m: f64) -> Result<Option<f64>> {
        let mut highest_m = f64::NAN;
        for grid in 0..self.grids().len() {
            highest_m = highest_m.max(self.highest_centre_on_m(grid, point, radius_m)?);
            if self.height_on_m(grid, point)?.is_some() {
                break;
            }
        }
        Ok((!highest_m.is_nan()).then_some(highest_m))
    }

    /// NaN if there is none.
    fn highest_centre_on_m(&self, index: usize, point: Point, radius_m: f64) -> Result<f64> {
        let grid = &self.grids()[index];
        let Some((cell, [east, north])) = grid.locate_with_axes(point) else { return Ok(f64::NAN) };
        // A centre exactly at the radius counts, whatever the rounding.
        let radius_m = radius_m + 1e-6;
        let Extent { low, high } = *grid.extent();
        let reach = [0, 1].map(|axis| radius_m * east[axis].hypot(north[axis]));
        let first = [0, 1].map(|axis| (cell[axis] - reach[axis]).ceil().max(low[axis]));
        let last = [0, 1].map(|axis| (cell[axis] + reach[axis]).floor().min(high[axis]));
        let is_on_grid = first[0] <= last[0] && first[1] <= last[1];
        let pieces = if is_on_grid { grid.pieces_in(first, last) } else { Vec::new() };
        let Some(piece) = pieces.first() else { return Ok(f64::NAN) };
        if (last[0] - first[0] + 1.0) * (last[1] - first[1] + 1.0) > limits::SITE_CELLS as f64 {
            return Err(Error::new(
                &self.store.rasters[piece.raster].path,
                format!(
                    "a site's radius spans more than the limit of {} cells",
                    limits::SITE_CELLS
                ),
                "lower terrain.site_radius_m, or check the raster's coordinate system",
            ));
        }
        let [first, last] = [first, last].map(|corner| corner.map(|at| at as i64));
        let determinant = east[0] * north[1] - east[1] * north[0];
        let mut highest_m = f64::NAN;
        for row in first[1]..=last[1] {
            let mut tile = self.store.tile(index, Tile::index_of([first[0], row]))?;
            for column in first[0]..=last[0] {
                if column % SIDE as i64 == 0 {
                    tile = self.store.tile(index, Tile::index_of([column, row]))?;
                }
                let (across, down) = (column as f64 - cell[0], row as f64 - cell[1]);
                let east_m = (across * north[1] - down * north[0]) / determinant;
                let north_m = (down * east[0] - across * east[1]) / determinant;
                if east_m * east_m + north_m * north_m <= radius_m * radius_m {
                    highest_m = highest_m.max(tile.square([column, row]).heights_m[0]);
                }
            }
        }
        Ok(highest_m)
    }

    /// Shows the visitor each grid where those before it have no data. `line_on` gives the line on the
    /// grid with that index. Returns whether any part has no data at all.
    pub(crate) fn walk(
        &self,
        line_on: impl Fn(usize) -> Option<Vec<Segment>>,
        stretches: &[Stretch],
        visitor: &mut impl Visitor,
    ) -> Result<bool> {
        if self.grids().is_empty() {
            stretches.iter().for_each(|&stretch| walk_flat(stretch, 0, visitor));
            return Ok(false);
        }
        let mut gaps = stretches.to_vec();
        for grid in 0..self.grids().len() {
            if gaps.is_empty() || visitor.is_done() {
                break;
            }
            let Some(line) = line_on(grid) else { continue };
            let mut march = March { store: &self.store, grid, visitor, gaps: Vec::new() };
            gaps.iter().try_for_each(|&gap| march.follow(&line, gap))?;
            gaps = march.gaps;
        }
        Ok(!gaps.is_empty())
    }

    pub(crate) fn relief(&self, points: &[Point], spacing_m: f64) -> Result<Option<Vec<f32>>> {
        let Some(&middle) = points.get(points.len() / 2) else { return Ok(Some(Vec::new())) };
        let spacing_in_cells = |grid: &Grid| {
            let axes = grid.locate_with_axes(middle).map(|(_, axes)| axes);
            axes.map_or(f64::INFINITY, |[east, north]| spacing_m * east[0].hypot(north[0]))
        };
        let spacings: Vec<_> = self.grids().iter().map(spacing_in_cells).collect();
        let mut coarse = CoarseReader::new(&self.store);
        let mut heights_m = Vec::with_capacity(points.len());
        for &point in points {
            let mut height_m = self.grids().is_empty().then_some(0.0);
            for (index, grid) in self.grids().iter().enumerate() {
                height_m = match (height_m, spacings[index]) {
                    (Some(_), _) => break,
                    (None, ..4.0) => self.height_on_m(index, point)?,
                    (None, spacing) => {
                        match grid.locate(point).filter(|&cell| grid.extent().holds(cell)) {
                            Some(cell) => coarse.height_m(index, cell, spacing)?,
                            None => None,
                        }
                    }
                };
            }
            if coarse.is_exhausted() {
                return Ok(None);
            }
            heights_m.push(height_m.map_or(f32::NAN, |height_m| height_m as f32));
        }
        Ok(Some(heights_m))
    }
}

/// Flat ground has no cells to test at, but the Earth's bulge still makes its middle matter.
fn walk_flat(stretch @ [from_m, to_m]: Stretch, depth: u32, visitor: &mut impl Visitor) {
    const HALVINGS: u32 = 8;
    if !visitor.wants(stretch, Bounds { lowest_m: 0.0, highest_m: 0.0 }) {
        return;
    }
    visitor.visit(stretch, [0.0; 2]);
    if depth < HALVINGS {
        walk_flat([from_m, from_m.midpoint(to_m)], depth + 1, visitor);
        walk_flat([from_m.midpoint(to_m), to_m], depth + 1, visitor);
    }
}
