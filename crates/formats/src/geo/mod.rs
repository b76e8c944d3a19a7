//! Maps: GeoJSON, KML and KMZ.

pub(crate) mod geojson;
pub(crate) mod kml;

use crate::error::{Location, Log};
use crate::wording::{counted, examples};

/// A GeoJSON feature or a KML placemark.
pub(crate) struct Feature {
    pub(crate) at: Location,
    pub(crate) properties: Vec<(String, String)>,
    pub(crate) points: Vec<LatLon>,
    pub(crate) lines: Vec<Vec<LatLon>>,
}

/// In degrees.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct LatLon {
    pub(crate) lat: f64,
    pub(crate) lon: f64,
}

impl Feature {
    fn new(at: Location) -> Self {
        Self { at, properties: Vec::new(), points: Vec::new(), lines: Vec::new() }
    }
}

impl LatLon {
    /// Metres from the centre of a spherical Earth: near enough to tell what lies near what, and
    /// with no seam at the date line.
    pub(crate) fn in_space(self) -> [f64; 3] {
        const RADIUS_M: f64 = 6_371_008.8;
        let (lat, lon) = (self.lat.to_radians(), self.lon.to_radians());
        [lat.cos() * lon.cos(), lat.cos() * lon.sin(), lat.sin()].map(|part| part * RADIUS_M)
    }

    pub(crate) fn is_on_earth(self) -> bool {
        self.lat.abs() <= 90.0 && self.lon.abs() <= 180.0
    }
}

pub(crate) fn warn_of_other_shapes(features: &[Feature], file: &Location, log: &mut Log) {
    let is_other = |feature: &&Feature| feature.points.is_empty() && feature.lines.is_empty();
    let others: Vec<_> = features.iter().filter(is_other).collect();
    if !others.is_empty() {
        log.warn(
            file,
            format_args!(
                "skipped {} with neither a point nor a line: {}",
                counted(others.len(), "feature"),
                examples(others.iter().map(|feature| feature.at.spot().to_string())),
            ),
        );
    }
}
