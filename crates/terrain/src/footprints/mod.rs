//! Buildings with flat roofs, indexed by a uniform grid of square buckets.
//!
//! Outlines are held in metres east and north of their middle, by an equirectangular projection.
//! Whether a point is inside one follows the non-zero winding rule, so courtyards are open, and parts
//! that overlap are solid.

mod feature;
mod geojson;
mod read;
mod shapefile;

use std::path::Path;
use std::sync::OnceLock;

use foldhash::HashMap;
use read::Outlines;
pub use read::{BuildingCounts, HeightProperty, height_properties};

use crate::error::{Error, Result};
use crate::frame::{Extent, Frame, Point};
use crate::sources::Buildings;
use crate::surface::Surface;
use crate::systems::Systems;
use crate::walk::{Bounds, Map, Segment, Stretch, Visitor};
use crate::{advice, limits};

const BUCKET_M: i64 = 64;

pub(crate) struct Footprints {
    frame: Frame,
    middle: Point,
    metres_per_unit: [f64; 2],
    extent: Extent,
    outlines: Outlines,
    /// Each roof's height above sea level, or NaN if the ground under it is missing. It is worked out
    /// when first needed, so that rasters are read only where lines pass.
    roofs_m: Vec<OnceLock<f32>>,
    /// Pairs of a bucket and a building that reaches into it, in order.
    entries: Vec<([i32; 2], u32)>,
    /// Where each bucket starts in `entries`.
    buckets: HashMap<[i32; 2], u32>,
}

impl Footprints {
    pub(crate) fn open(buildings: &Buildings, frame: Frame, systems: &mut Systems) -> Result<Self> {
        let mut outlines = Outlines::read(buildings, frame, systems)?;
        let middle = Extent::of(outlines.corners.iter().copied()).centre();
        let metres_per_unit = frame.scale_at(middle);
        for corner in &mut outlines.corners {
            *corner = [0, 1].map(|axis| (corner[axis] - middle[axis]) * metres_per_unit[axis]);
        }
        let ring_extent = |ring: usize| {
            Extent::of(outlines.corners[outlines.rings[ring].clone()].iter().copied())
        };
        let extents = (0..outlines.rings.len()).map(ring_extent);
        let mut entries = Vec::with_capacity(count_entries(&buildings.path, extents)?);
        for (index, building) in outlines.buildings.iter().enumerate() {
            let buckets = building.rings.clone().flat_map(|ring| buckets_in(&ring_extent(ring)));
            entries.extend(buckets.map(|bucket| (bucket, index as u32)));
        }
        entries.sort_unstable();
        entries.dedup();
        Ok(Self {
            frame,
            middle,
            metres_per_unit,
            extent: Extent::of(outlines.corners.iter().copied()),
            roofs_m: outlines.buildings.iter().map(|_| OnceLock::new()).collect(),
            buckets: entries
                .iter()
                .enumerate()
                .rev()
                .map(|(at, entry)| (entry.0, at as u32))
                .collect(),
            entries,
            outlines,
        })
    }

    pub(crate) fn counts(&self) -> &BuildingCounts {
        &self.outlines.counts
    }

    pub(crate) fn lie_near(&self, points: &[Point], distance_m: f64) -> bool {
        Extent::of(points.iter().map(|&point| self.project(point)))
            .grown(distance_m)
            .meets(&self.extent)
    }

    /// The height above the ground of the tallest building at a point, or 0.
    pub(crate) fn tallest_at_m(&self, point: Point) -> f32 {
        let at = self.project(point);
        let here = self.buildings_in(bucket_of(at)).filter(|&building| self.covers(building, at));
        here.map(|building| self.outlines.buildings[building].height_m).fold(0.0, f32::max)
    }

    /// The highest roof with any part within a radius.
    pub(crate) fn highest_roof_m(
        &self,
        point: Point,
        radius_m: f64,
        surface: &Surface,
    ) -> Result<Option<f64>> {
        let (at, true_scale) = (self.project(point), self.frame.scale_at(point));
        // Away from the middle latitude, the projection stretches east and west.
        let stretch = self.metres_per_unit[0] / true_scale[0];
        let offset_m = |corner: Point| [(corner[0] - at[0]) / stretch, corner[1] - at[1]];
        let around = Extent::of([at]).grown(radius_m * stretch.clamp(1.0, 10.0));
        if !around.meets(&self.extent) {
            return Ok(None);
        }
        let mut highest_m = f32::NAN;
        for building in buckets_in(&around).flat_map(|bucket| self.buildings_in(bucket)) {
            let is_near = |edge: [Point; 2]| distance_from_origin(edge.map(offset_m)) <= radius_m;
            if self.covers(building, at) || self.edges(building).any(is_near) {
                highest_m = highest_m.max(self.roof_m(building, surface)?);
            }
        }
        Ok((!highest_m.is_nan()).then_some(highest_m.into()))
    }

    /// Shows the visitor the roofs under a stretch. Returns whether any has an unknown height.
    pub(crate) fn walk(
        &self,
        line: &[Segment],
        within: Stretch,
        surface: &Surface,
        visitor: &mut impl Visitor,
    ) -> Result<bool> {
        let (mut has_gaps, mut crossings) = (false, Vec::new());
        for segment in line {
            let Some(inside) = segment.clip(within, &self.extent) else { continue };
            for (bucket, stretch) in segment.squares(inside, BUCKET_M, bucket_range(&self.extent)) {
                if visitor.is_done() {
                    return Ok(has_gaps);
                }
                for building in self.buildings_in(bucket.map(|index| index as i32)) {
                    let roof_m = self.roof_m(building, surface)?;
                    if !roof_m.is_nan() && !visitor.wants(stretch, Bounds::up_to(roof_m)) {
                        continue;
                    }
                    self.find_crossings(building, segment, &mut crossings);
                    for [enters_m, leaves_m] in covered(&crossings) {
                        let over = [enters_m.max(inside[0]), leaves_m.min(inside[1])];
                        if over[0] < over[1] && roof_m.is_nan() {
                            has_gaps = true;
                        } else if over[0] < over[1] {
                            visitor.visit(over, [roof_m.into(); 2]);
                        }
                    }
                }
            }
        }
        Ok(has_gaps)
    }

    fn project(&self, point: Point) -> Point {
        [0, 1].map(|axis| (point[axis] - self.middle[axis]) * self.metres_per_unit[axis])
    }

    fn buildings_in(&self, bucket: [i32; 2]) -> impl Iterator<Item = usize> {
        let entries = self.buckets.get(&bucket).map_or(&[][..], |&at| &self.entries[at as usize..]);
        entries.iter().take_while(move |entry| entry.0 == bucket).map(|entry| entry.1 as usize)
    }

    fn roof_m(&self, building: usize, surface: &Surface) -> Result<f32> {
        if let Some(&roof_m) = self.roofs_m[building].get() {
            return Ok(roof_m);
        }
        let outline = &self.outlines.buildings[building];
        let ground_m = surface.height_m(outline.centroid)?.unwrap_or(f64::NAN);
        Ok(*self.roofs_m[building].get_or_init(|| ground_m as f32 + outline.height_m))
    }

    fn edges(&self, building: usize) -> impl Iterator<Item = [Point; 2]> {
        self.outlines.rings[self.outlines.buildings[building].rings.clone()].iter().flat_map(
            |ring| {
                let corners = &self.outlines.corners[ring.clone()];
                let closing = [corners[corners.len() - 1], corners[0]];
                corners.windows(2).map(|pair| [pair[0], pair[1]]).chain([closing])
            },
        )
    }

    fn covers(&self, building: usize, [x, y]: Point) -> bool {
        let passes_east = |[a, b]: &[Point; 2]| {
            (a[1] > y) != (b[1] > y) && x < a[0] + (y - a[1]) / (b[1] - a[1]) * (b[0] - a[0])
        };
        let turn = |[a, b]: [Point; 2]| if b[1] > a[1] { 1 } else { -1 };
        self.edges(building).filter(passes_east).map(turn).sum::<i32>() != 0
    }

    /// Where the segment, made endless, crosses a building's edges, in order.
    fn find_crossings(&self, building: usize, segment: &Segment, crossings: &mut Vec<Crossing>) {
        let Segment { origin, step, .. } = *segment;
        crossings.clear();
        for edge in self.edges(building) {
            let edge = edge.map(|[x, y]| [x - origin[0], y - origin[1]]);
            let [a_aside, b_aside] = edge.map(|[x, y]| step[0] * y - step[1] * x);
            if (a_aside > 0.0) != (b_aside > 0.0) {
                let [a_along, b_along] = edge.map(|[x, y]| step[0] * x + step[1] * y);
                let along = a_along + (b_along - a_along) * a_aside / (a_aside - b_aside);
                let at_m = along / (step[0] * step[0] + step[1] * step[1]);
                crossings.push(Crossing { at_m, turn: if a_aside > 0.0 { 1 } else { -1 } });
            }
        }
        crossings.sort_unstable_by(|a, b| a.at_m.total_cmp(&b.at_m));
    }
}

struct Crossing {
    at_m: f64,
    /// By how much the winding number changes.
    turn: i32,
}

/// The stretches between crossings that lie under a roof.
fn covered(crossings: &[Crossing]) -> impl Iterator<Item = Stretch> {
    let mut winding = 0;
    crossings.windows(2).filter_map(move |pair| {
        winding += pair[0].turn;
        (winding != 0).then_some([pair[0].at_m, pair[1].at_m])
    })
}

impl Map for Footprints {
    fn locate(&self, point: Point) -> Option<[f64; 2]> {
        Some(self.project(point))
    }

    fn extent(&self) -> &Extent {
        &self.extent
    }
}

/// How many buckets the rings reach into, in all.
fn count_entries(path: &Path, rings: impl Iterator<Item = Extent>) -> Result<usize> {
    let mut total = 0;
    for ring in rings {
        let [width_km, depth_km] = [0, 1].map(|axis| (ring.high[axis] - ring.low[axis]) / 1000.0);
        if width_km * depth_km > limits::FOOTPRINT_KM2 {
            let limit = limits::FOOTPRINT_KM2;
            let cause = format!(
                "a footprint spans {width_km:.0} × {depth_km:.0} km, and the limit is {limit} km²"
            );
            return Err(Error::new(path, cause, "remove it, or mend its stray corner"));
        }
        let [first, last] = bucket_range(&ring);
        total += ((last[0] - first[0] + 1) * (last[1] - first[1] + 1)) as usize;
        if total > limits::FOOTPRINT_SQUARES {
            let limit = limits::FOOTPRINT_SQUARES;
            let cause = format!(
                "the footprints cover more than the limit of {limit} squares of {BUCKET_M} m"
            );
            return Err(Error::new(path, cause, advice::crop_footprints(path)));
        }
    }
    Ok(total)
}

fn bucket_of(point: Point) -> [i32; 2] {
    point.map(|metres| (metres / BUCKET_M as f64).floor() as i32)
}

fn bucket_range(extent: &Extent) -> [[i64; 2]; 2] {
    [extent.low, extent.high].map(|corner| bucket_of(corner).map(i64::from))
}

fn buckets_in(extent: &Extent) -> impl Iterator<Item = [i32; 2]> + use<> {
    let (first, last) = (bucket_of(extent.low), bucket_of(extent.high));
    (first[0]..=last[0]).flat_map(move |x| (first[1]..=last[1]).map(move |y| [x, y]))
}

fn distance_from_origin([a, b]: [Point; 2]) -> f64 {
    let (dx, dy) = (b[0] - a[0], b[1] - a[1]);
    let nearest = -(a[0] * dx + a[1] * dy) / (dx * dx + dy * dy);
    let nearest = if nearest.is_nan() { 0.0 } else { nearest.clamp(0.0, 1.0) };
    (a[0] + nearest * dx).hypot(a[1] + nearest * dy)
}
