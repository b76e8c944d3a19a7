//! Following a line across a grid of squares.
//!
//! The geodesic is cut into segments that are straight in the grid's coordinates. Each is followed
//! by the digital differential analyser of ray tracing: step into whichever square's border comes
//! next.

use crate::frame::{Cartesian, Extent, Frame, Point};

/// A part of a line: from and to, in metres from its first end.
pub(crate) type Stretch = [f64; 2];

/// How far a segment may stray from the geodesic, in the grid's units.
const TOLERANCE: f64 = 0.1;
/// A longer geodesic may be S-shaped on a map, and so look straight at its middle.
const LONGEST_SEGMENT_M: f64 = 50_000.0;
const MOST_HALVINGS: u32 = 14;

/// The range of the surface over some area.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Bounds {
    /// Minus infinity if any of it is missing.
    pub(crate) lowest_m: f32,
    /// Minus infinity if all of it is missing.
    pub(crate) highest_m: f32,
}

impl Bounds {
    pub(crate) const MISSING: Self = Self::up_to(f32::NEG_INFINITY);

    pub(crate) const fn up_to(highest_m: f32) -> Self {
        Self { lowest_m: f32::NEG_INFINITY, highest_m }
    }
}

/// Something worked out from the surface under a line.
pub(crate) trait Visitor {
    /// Whether a surface within these bounds could change the result. If not, it may be skipped.
    fn wants(&mut self, stretch: Stretch, bounds: Bounds) -> bool;

    /// Takes the surface at both ends of a stretch within one cell or roof.
    fn visit(&mut self, stretch: Stretch, heights_m: [f64; 2]);

    /// Whether the rest of the line no longer matters.
    fn is_done(&self) -> bool {
        false
    }
}

/// Adds a stretch without data to a list in order of distance.
pub(crate) fn add_gap(gaps: &mut Vec<Stretch>, [from_m, to_m]: Stretch) {
    // Anything shorter is rounding, where a line passes exactly through a corner.
    const SLIVER_M: f64 = 1e-6;
    match gaps.last_mut() {
        Some(last) if (from_m - last[1]).abs() < SLIVER_M => last[1] = to_m,
        _ if to_m - from_m > SLIVER_M => gaps.push([from_m, to_m]),
        _ => {}
    }
}

/// A part of a line that is straight in a grid's coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Segment {
    pub(crate) stretch: Stretch,
    /// Where it would be at distance 0, and how far it moves in a metre.
    pub(crate) origin: [f64; 2],
    pub(crate) step: [f64; 2],
}

impl Segment {
    fn new(stretch: Stretch, [from, to]: [[f64; 2]; 2]) -> Self {
        let step = [0, 1].map(|axis| (to[axis] - from[axis]) / (stretch[1] - stretch[0]));
        Self { stretch, origin: [0, 1].map(|axis| from[axis] - step[axis] * stretch[0]), step }
    }

    pub(crate) fn at(&self, distance_m: f64) -> [f64; 2] {
        [0, 1].map(|axis| self.origin[axis] + self.step[axis] * distance_m)
    }

    /// The part of `within` that this segment covers inside `extent`.
    pub(crate) fn clip(&self, within: Stretch, extent: &Extent) -> Option<Stretch> {
        let (mut from_m, mut to_m) =
            (within[0].max(self.stretch[0]), within[1].min(self.stretch[1]));
        for axis in 0..2 {
            let (origin, step) = (self.origin[axis], self.step[axis]);
            let sides = [extent.low[axis], extent.high[axis]];
            if !(origin + step).is_finite()
                || step == 0.0 && !(sides[0]..=sides[1]).contains(&origin)
            {
                return None;
            }
            if step != 0.0 {
                let [one, other] = sides.map(|side| (side - origin) / step);
                (from_m, to_m) = (from_m.max(one.min(other)), to_m.min(one.max(other)));
            }
        }
        (from_m < to_m).then_some([from_m, to_m])
    }

    /// The squares of this side that a stretch crosses, with its part in each. Rounding never takes
    /// it outside the squares from `first` to `last`.
    pub(crate) fn squares(
        &self,
        stretch: Stretch,
        side: i64,
        [first, last]: [[i64; 2]; 2],
    ) -> Squares {
        let start = self.at(stretch[0]);
        let axes = [0, 1].map(|axis| {
            let (origin, step) = (self.origin[axis], self.step[axis]);
            // Truncation is the floor here, and much quicker on older processors.
            let ahead = (start[axis] / side as f64 - first[axis] as f64) as i64;
            let square = first[axis] + ahead.clamp(0, last[axis] - first[axis]);
            let (direction, end) = if step > 0.0 { (1, last[axis]) } else { (-1, first[axis]) };
            let border = (square + i64::from(step > 0.0)) * side;
            let next_m = if step == 0.0 { f64::INFINITY } else { (border as f64 - origin) / step };
            Axis { square, end, direction, next_m, period_m: (side as f64 / step).abs() }
        });
        Squares { axes, rest: stretch }
    }
}

struct Axis {
    square: i64,
    end: i64,
    direction: i64,
    next_m: f64,
    period_m: f64,
}

pub(crate) struct Squares {
    axes: [Axis; 2],
    rest: Stretch,
}

impl Iterator for Squares {
    type Item = ([i64; 2], Stretch);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        while self.rest[0] < self.rest[1] {
            let square = [self.axes[0].square, self.axes[1].square];
            let [x_m, y_m] = self.axes.each_ref().map(|axis| match axis.square == axis.end {
                true => f64::INFINITY,
                false => axis.next_m,
            });
            let (axis, border_m) = if x_m < y_m { (0, x_m) } else { (1, y_m) };
            let axis = &mut self.axes[axis];
            axis.square += axis.direction;
            axis.next_m += axis.period_m;
            let from_m = self.rest[0];
            let to_m = if border_m < self.rest[1] { border_m } else { self.rest[1] };
            if to_m > from_m {
                self.rest[0] = to_m;
                return Some((square, [from_m, to_m]));
            }
        }
        None
    }
}

/// One end of a line, in space and in a grid's coordinates.
pub(crate) type End = (Cartesian, [f64; 2]);

/// A grid's coordinates, as far as following a line needs them.
pub(crate) trait Map {
    fn locate(&self, point: Point) -> Option<[f64; 2]>;
    fn extent(&self) -> &Extent;
}

/// The segments of a line, in order. Parts that can't meet the map may be left out.
pub(crate) fn segments(
    frame: Frame,
    map: &impl Map,
    ends: [End; 2],
    length_m: f64,
) -> Vec<Segment> {
    let mut found = Vec::new();
    match frame {
        Frame::Plane => found.push(Segment::new([0.0, length_m], ends.map(|end| end.1))),
        Frame::Earth => halve(map, ends, [0.0, length_m], 0, &mut found),
    }
    found
}

fn halve(map: &impl Map, [a, b]: [End; 2], stretch: Stretch, depth: u32, found: &mut Vec<Segment>) {
    let middle = Frame::Earth.between(a.0, b.0, 0.5);
    let Some(on_map) = map.locate(middle) else { return };
    let stray: f64 = (0..2).map(|axis| (on_map[axis] - a.1[axis].midpoint(b.1[axis])).abs()).sum();
    let is_short = stretch[1] - stretch[0] <= LONGEST_SEGMENT_M;
    if is_short && stray <= TOLERANCE {
        return found.push(Segment::new(stretch, [a.1, b.1]));
    }
    let may_meet = || Extent::of([a.1, b.1]).grown(2.0 * stray).meets(map.extent());
    // What never straightens is a jump in the map. A small one, where a datum's shift changes, is
    // bridged. A large one, as at longitude 180, counts as missing.
    if depth == MOST_HALVINGS && is_small_jump(map, middle, on_map, stray) {
        found.push(Segment::new(stretch, [a.1, b.1]));
    } else if depth < MOST_HALVINGS && (!is_short || may_meet()) {
        let middle = (Frame::Earth.cartesian(middle), on_map);
        let middle_m = stretch[0].midpoint(stretch[1]);
        halve(map, [a, middle], [stretch[0], middle_m], depth + 1, found);
        halve(map, [middle, b], [middle_m, stretch[1]], depth + 1, found);
    }
}

/// Whether it is less than about 200 m on the ground.
fn is_small_jump(map: &impl Map, [lon, lat]: Point, on_map: [f64; 2], stray: f64) -> bool {
    let near = map.locate([lon, lat - 0.002f64.copysign(lat)]);
    near.is_some_and(|[x, y]| stray < (x - on_map[0]).hypot(y - on_map[1]))
}
