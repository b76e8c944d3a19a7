//! Distances between sites, and which sites lie near each other.

use geographiclib_rs::{Geodesic, InverseGeodesic};
use rstar::RTree;
use rstar::primitives::GeomWithData;

use crate::Position;

/// As [`crate::SiteId`].
type SiteId = usize;

/// A site in metres from the Earth's centre, or on the plane z = 0.
pub(crate) type Point = GeomWithData<[f64; 3], SiteId>;

/// The least radius of curvature of the WGS 84 ellipsoid.
const EARTH_RADIUS_M: f64 = 6.33e6;

#[derive(Debug)]
pub(crate) struct Geometry {
    pub(crate) positions: Vec<Position>,
    pub(crate) points: Vec<Point>,
    pub(crate) tree: RTree<Point>,
    earth: Geodesic,
}

/// The horizontal plane at a site.
#[derive(Clone, Copy)]
pub(crate) struct Horizon {
    origin: [f64; 3],
    east: [f64; 3],
    north: [f64; 3],
}

impl Horizon {
    /// How far east and north of the site a point lies.
    #[inline]
    pub(crate) fn offset_m(&self, point: &[f64; 3]) -> [f64; 2] {
        let [x, y, z] = [0, 1, 2].map(|axis| point[axis] - self.origin[axis]);
        [self.east, self.north].map(|unit| x * unit[0] + y * unit[1] + z * unit[2])
    }

    /// The direction in space that lies so far east and north.
    pub(crate) fn direction(&self, [east, north]: [f64; 2]) -> [f64; 3] {
        [0, 1, 2].map(|axis| east * self.east[axis] + north * self.north[axis])
    }
}

impl Geometry {
    pub(crate) fn new(positions: Vec<Position>) -> Self {
        let earth = Geodesic::wgs84();
        let points: Vec<_> = (positions.iter().enumerate())
            .map(|(site, &position)| Point::new(in_space(position, &earth), site))
            .collect();
        Self { positions, tree: RTree::bulk_load(points.clone()), points, earth }
    }

    pub(crate) fn distance_m(&self, a: SiteId, b: SiteId) -> f64 {
        match (self.positions[a.min(b)], self.positions[a.max(b)]) {
            (Position::Geographic { lat, lon }, Position::Geographic { lat: lat2, lon: lon2 }) => {
                self.earth.inverse(lat, lon, lat2, lon2)
            }
            _ => self.chord_m(a, b),
        }
    }

    pub(crate) fn horizon(&self, site: SiteId) -> Horizon {
        let origin = *self.points[site].geom();
        match self.positions[site] {
            Position::Planar { .. } => {
                Horizon { origin, east: [1.0, 0.0, 0.0], north: [0.0, 1.0, 0.0] }
            }
            Position::Geographic { lat, lon } => {
                let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
                let (sin_lon, cos_lon) = lon.to_radians().sin_cos();
                let north = [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat];
                Horizon { origin, east: [-sin_lon, cos_lon, 0.0], north }
            }
        }
    }

    #[inline]
    pub(crate) fn chord_m(&self, a: SiteId, b: SiteId) -> f64 {
        let (a, b) = (self.points[a].geom(), self.points[b].geom());
        a.iter().zip(b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt()
    }

    /// The sites no farther than `radius_m` from `site`, itself included.
    pub(crate) fn within(&self, site: SiteId, radius_m: f64) -> impl Iterator<Item = SiteId> {
        let near =
            self.tree.locate_within_distance(*self.points[site].geom(), (radius_m + 1e-3).powi(2));
        near.map(|point| point.data).filter(move |&other| self.is_within(site, other, radius_m))
    }

    pub(crate) fn is_within(&self, a: SiteId, b: SiteId, radius_m: f64) -> bool {
        // Geodesics are slow, and the chord settles all but the pairs at the very edge.
        let chord_m = self.chord_m(a, b);
        chord_m * (1.0 + (chord_m / EARTH_RADIUS_M).powi(2)) + 1e-3 < radius_m
            || self.distance_m(a, b) <= radius_m
    }
}

fn in_space(position: Position, earth: &Geodesic) -> [f64; 3] {
    match position {
        Position::Planar { x_m, y_m } => [x_m, y_m, 0.0],
        Position::Geographic { lat, lon } => {
            let (sin_lat, cos_lat) = lat.to_radians().sin_cos();
            let (sin_lon, cos_lon) = lon.to_radians().sin_cos();
            let eccentricity2 = earth.flattening() * (2.0 - earth.flattening());
            let normal_m =
                earth.equatorial_radius() / (1.0 - eccentricity2 * sin_lat.powi(2)).sqrt();
            let from_axis_m = normal_m * cos_lat;
            [
                from_axis_m * cos_lon,
                from_axis_m * sin_lon,
                normal_m * (1.0 - eccentricity2) * sin_lat,
            ]
        }
    }
}
