//! Bends radio lines apart, so that none hides under another line.

use meshbeam_network::plan::Bearer;
use rstar::primitives::Line as Segment;
use rstar::{PointDistance, RTree};

use super::frame::rounded;
use super::lines::Line;

/// How far apart the lines of one link bend, as a share of its length.
const GAP: f64 = 0.11;
/// How far the middle of a radio line keeps from an optical one, in map units at full size. That
/// leaves room for its badge.
const CLEARANCE: f64 = 22.0;
/// A line that bends further than this share of its length no longer looks like a line of sight.
const MOST_BEND: f64 = 0.25;

/// Where the optical links run, in map units.
pub(super) struct OpticalPaths(RTree<Segment<[f64; 2]>>);

impl OpticalPaths {
    pub(super) fn new(lines: &[Line], points: &[[f64; 2]]) -> Self {
        let optical = lines.iter().filter(|line| line.kind == Bearer::Optical);
        let ends = optical.map(|line| line.ends.map(|end| points[end])).filter(|[a, b]| a != b);
        Self(RTree::bulk_load(ends.map(|[a, b]| Segment::new(a, b)).collect()))
    }

    /// The distance from a point to the nearest of them.
    pub(super) fn distance(&self, point: [f64; 2]) -> f64 {
        self.0.nearest_neighbor(&point).map_or(f64::INFINITY, |path| path.distance_2(&point).sqrt())
    }

    /// Whether one of them stays within `reach` of the middle half of the line from `a` to `b`,
    /// and heads the same way to within about 20 degrees.
    fn covers(&self, [a, b]: [[f64; 2]; 2], reach: f64) -> bool {
        let heading = |a: [f64; 2], b: [f64; 2]| (b[1] - a[1]).atan2(b[0] - a[0]);
        self.0.locate_within_distance(point_on([a, b], 0.0, 0.5), reach * reach).any(|path| {
            let is_beside = |t| {
                let point = point_on([a, b], 0.0, t);
                let nearest = path.nearest_point(&point);
                nearest != path.from
                    && nearest != path.to
                    && path.distance_2(&point) < reach * reach
            };
            (heading(a, b) - heading(path.from, path.to)).sin().abs() < 0.35
                && (is_beside(0.35) || is_beside(0.65))
        })
    }
}

/// The point at `t`, from 0 to 1, of a parabola between two ends.
pub(super) fn point_on([[x, y], [to_x, to_y]]: [[f64; 2]; 2], bend: f64, t: f64) -> [f64; 2] {
    let (dx, dy, out) = (to_x - x, to_y - y, 4.0 * t * (1.0 - t) * bend);
    [x + t * dx - out * dy, y + t * dy + out * dx]
}

/// Sets the bend of each radio and bought cable. A smaller `size`, for a more crowded map, bends them less.
pub(super) fn bend_apart(
    lines: &mut [Line],
    points: &[[f64; 2]],
    optical: &OpticalPaths,
    size: f64,
) {
    let may_bend = |line: &&mut Line| {
        line.kind.is_radio() || (line.kind == Bearer::Wired && line.product.is_some())
    };
    let pair = |line: &Line| [line.ends[0].min(line.ends[1]), line.ends[0].max(line.ends[1])];
    let mut bent: Vec<_> = lines.iter_mut().filter(may_bend).collect();
    bent.sort_by_key(|line| (pair(line), line.kind));
    for parallel in bent.chunk_by_mut(|a, b| pair(a) == pair(b)) {
        let sites = parallel[0].ends;
        let ends @ [a, b] = sites.map(|end| points[end]);
        let (count, length) = (parallel.len() as f64, (b[0] - a[0]).hypot(b[1] - a[1]));
        let gap = size.sqrt() * GAP.min(0.4 / count);
        let along_optical = length > 0.0 && optical.covers(ends, 0.6 * CLEARANCE * size);
        let first = (CLEARANCE * size / length).min(MOST_BEND);
        let room = |side: f64| optical.distance(point_on(ends, side * first, 0.5));
        let freer_side = if along_optical && room(-1.0) > room(1.0) + 0.5 { -1.0 } else { 1.0 };
        for (position, line) in parallel.iter_mut().enumerate() {
            let side = if position % 2 == 0 { freer_side } else { -freer_side };
            line.along_optical = along_optical;
            let heading = if line.ends == sites { 1.0 } else { -1.0 };
            line.bend = rounded(
                heading
                    * match along_optical {
                        true => side * (first + gap * (position / 2) as f64),
                        false => gap * (position as f64 - (count - 1.0) / 2.0),
                    },
            );
        }
    }
}
