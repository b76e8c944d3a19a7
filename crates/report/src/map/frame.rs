//! Fits sites into the map's own units.

use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};
use meshbeam_network::{Position, Site};

/// The longer side of the frame, in map units. One unit is one pixel of a static map.
pub(super) const SPAN: f64 = 480.0;
/// The room around the frame of a still map, for labels.
pub(crate) const MARGIN: f64 = 44.0;

/// A site this many times further out than nine in ten of the others is left outside the frame,
/// so that one mistyped position doesn't shrink the network to a dot.
const OUTLIER_RATIO: f64 = 8.0;
/// On a map of more than [`MANY_SITES`] sites, unserved ones are left outside from this ratio on.
const UNSERVED_RATIO: f64 = 2.0;
const MANY_SITES: usize = 50;
/// Geodesics are slow, so a grid works one out every so many points, and interpolates the rest.
const POINTS_PER_GEODESIC: usize = 32;

/// The rectangle that the map opens on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    /// The latitude and longitude from which metres are counted, unless the sites are on a plane.
    origin: Option<[f64; 2]>,
    west_m: f64,
    north_m: f64,
    pub(crate) metres_per_unit: f64,
    pub(crate) width: f64,
    pub(crate) height: f64,
    pub(crate) sites_outside: usize,
}

impl Frame {
    /// Frames `points`, which are metres east and north.
    fn around(points: &[[f64; 2]], is_unserved: impl Fn(usize) -> bool) -> Self {
        let is_crowded = points.len() > MANY_SITES;
        let is_minor = |site: &usize| is_crowded && is_unserved(*site);
        let major = || (0..points.len()).filter(|site| !is_minor(site)).map(|site| points[site]);
        let middle = [0, 1].map(|axis| quantile(major().map(|point| point[axis]), 0.5));
        let reach_m = |point: [f64; 2]| (point[0] - middle[0]).hypot(point[1] - middle[1]);
        let usual_m = quantile(major().map(reach_m), 0.9);
        let is_inside = |site: &usize| {
            let ratio = if is_minor(site) { UNSERVED_RATIO } else { OUTLIER_RATIO };
            usual_m < 10.0 || reach_m(points[*site]) <= ratio * usual_m
        };
        let inside = || (0..points.len()).filter(is_inside).map(|site| points[site]);
        let least = |axis: usize| inside().map(|p| p[axis]).reduce(f64::min).unwrap_or(0.0);
        let most = |axis: usize| inside().map(|p| p[axis]).reduce(f64::max).unwrap_or(0.0);
        let (width_m, height_m) = (most(0) - least(0), most(1) - least(1));
        let metres_per_unit = width_m.max(height_m).max(10.0) / SPAN;
        Self {
            origin: None,
            west_m: least(0),
            north_m: most(1),
            metres_per_unit,
            width: width_m / metres_per_unit,
            height: height_m / metres_per_unit,
            sites_outside: points.len() - inside().count(),
        }
    }

    /// Where the points of a grid lie on the ground, row by row. `first` and `spacing` are in map
    /// units.
    pub(super) fn grid(
        &self,
        first: [f64; 2],
        spacing: f64,
        [columns, rows]: [usize; 2],
    ) -> Vec<Position> {
        let earth = Geodesic::wgs84();
        let coordinates = |column: usize, row: usize| {
            let east_m = self.west_m + (first[0] + spacing * column as f64) * self.metres_per_unit;
            let north_m = self.north_m - (first[1] + spacing * row as f64) * self.metres_per_unit;
            let Some([lat, lon]) = self.origin else { return (east_m, north_m) };
            earth.direct(lat, lon, east_m.atan2(north_m).to_degrees(), east_m.hypot(north_m))
        };
        let wrapped = |degrees: f64| degrees - 360.0 * (degrees / 360.0).round();
        let mut points = Vec::with_capacity(columns * rows);
        for row in 0..rows {
            let mut to = coordinates(0, row);
            for start in (0..columns).step_by(POINTS_PER_GEODESIC) {
                let from =
                    std::mem::replace(&mut to, coordinates(start + POINTS_PER_GEODESIC, row));
                points.extend((0..POINTS_PER_GEODESIC.min(columns - start)).map(|step| {
                    let share = step as f64 / POINTS_PER_GEODESIC as f64;
                    let first = from.0 + share * (to.0 - from.0);
                    match self.origin {
                        None => Position::Planar { x_m: first, y_m: from.1 },
                        Some(_) => Position::Geographic {
                            lat: first,
                            lon: wrapped(from.1 + share * wrapped(to.1 - from.1)),
                        },
                    }
                }));
            }
        }
        points
    }

    /// Map units right and down.
    fn place(&self, [east_m, north_m]: [f64; 2]) -> [f64; 2] {
        [east_m - self.west_m, self.north_m - north_m].map(|m| rounded(m / self.metres_per_unit))
    }
}

/// Frames the sites, and gives each one's place in map units.
pub(super) fn fit(sites: &[Site], is_unserved: impl Fn(usize) -> bool) -> (Frame, Vec<[f64; 2]>) {
    let origin = [
        quantile(sites.iter().filter_map(|site| site.lat), 0.5),
        quantile(sites.iter().filter_map(|site| site.lon), 0.5),
    ];
    let points_m = project(sites, origin);
    let origin = sites.iter().any(|site| site.lat.is_some()).then_some(origin);
    let frame = Frame { origin, ..Frame::around(&points_m, is_unserved) };
    (frame, points_m.into_iter().map(|point_m| frame.place(point_m)).collect())
}

/// Each site in metres east and north. Latitudes and longitudes keep their true distance and
/// bearing from the middle of the network, in an azimuthal equidistant projection.
fn project(sites: &[Site], [middle_lat, middle_lon]: [f64; 2]) -> Vec<[f64; 2]> {
    let earth = Geodesic::wgs84();
    let planar = |position| match position {
        Position::Planar { x_m, y_m } => [x_m, y_m],
        Position::Geographic { lat, lon } => {
            let (distance_m, bearing, _, _): (f64, f64, f64, f64) =
                earth.inverse(middle_lat, middle_lon, lat, lon);
            let (east, north) = bearing.to_radians().sin_cos();
            [distance_m * east, distance_m * north]
        }
    };
    sites.iter().map(|site| site.position().map_or([0.0; 2], planar)).collect()
}

/// Rounds a map coordinate to what the deepest zoom can show.
pub(super) fn rounded(units: f64) -> f64 {
    (units * 1000.0).round() / 1000.0 + 0.0
}

pub(super) fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.get((values.len() as f64 * share) as usize).copied().unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_far_outlier_does_not_shrink_the_map() {
        let mut points: Vec<_> =
            (0..30).map(|i| [f64::from(i) * 100.0, f64::from(i % 2) * 290.0]).collect();
        points.push([4e6, 0.0]);
        let frame = Frame::around(&points, |_| false);
        assert_eq!(frame.sites_outside, 1);
        assert_eq!(frame.place([2900.0, 0.0]), [SPAN, SPAN / 10.0]);
    }
}
