//! A footprint as a file gives it, and the height in its properties.

use std::path::Path;

use meshbeam_crs::{FOOT_M, metres_per};

use crate::error::{Error, Result};
use crate::{advice, limits};

/// Taller than any building, so a greater height is a mistake or a code for "unknown".
const TALLEST_M: f64 = 2000.0;
/// OpenStreetMap's key, and what it becomes in a shapefile's ten letters.
const LEVELS: [&str; 4] = ["building:levels", "building_levels", "building:l", "building_l"];

#[derive(Debug, Default)]
pub(super) struct Feature {
    pub(super) rings: Vec<Ring>,
    /// Names, and values as text.
    pub(super) properties: Vec<(String, String)>,
}

#[derive(Debug)]
pub(super) struct Ring {
    pub(super) corners: Vec<[f64; 2]>,
    pub(super) is_hole: bool,
}

/// Takes each feature as it is read, so that a file need not fit in memory.
pub(super) type Sink<'a> = &'a mut dyn FnMut(Feature) -> Result<()>;

impl Ring {
    /// Outer rings then run anticlockwise and holes clockwise, so that parts which overlap add up.
    pub(super) fn into_oriented_corners(mut self) -> Vec<[f64; 2]> {
        if (self.area_and_centroid().0 > 0.0) == self.is_hole {
            self.corners.reverse();
        }
        self.corners
    }

    /// The area, positive if the ring runs anticlockwise, and the centroid (the shoelace formula).
    pub(super) fn area_and_centroid(&self) -> (f64, [f64; 2]) {
        let Some(&[x0, y0]) = self.corners.first() else { return (0.0, [0.0; 2]) };
        let (mut doubled, mut x, mut y) = (0.0, 0.0, 0.0);
        for pair in self.corners.windows(2) {
            let [a, b] = [pair[0], pair[1]].map(|[x, y]| [x - x0, y - y0]);
            let cross = a[0] * b[1] - a[1] * b[0];
            (doubled, x, y) =
                (doubled + cross, x + (a[0] + b[0]) * cross, y + (a[1] + b[1]) * cross);
        }
        if doubled == 0.0 {
            return (0.0, [x0, y0]);
        }
        (doubled / 2.0, [x0 + x / (3.0 * doubled), y0 + y / (3.0 * doubled)])
    }
}

impl Feature {
    pub(super) fn centroid(&self) -> Option<[f64; 2]> {
        let first = *self.rings.first()?.corners.first()?;
        let (mut total, mut moment) = (0.0, [0.0; 2]);
        for ring in &self.rings {
            let (area, centroid) = ring.area_and_centroid();
            let weight = if ring.is_hole { -area.abs() } else { area.abs() };
            total += weight;
            moment = [0, 1].map(|axis| moment[axis] + weight * (centroid[axis] - first[axis]));
        }
        Some(if total > 0.0 {
            [0, 1].map(|axis| first[axis] + moment[axis] / total)
        } else {
            first
        })
    }

    /// Letter case is ignored, and a name may have been cut to a shapefile's ten letters.
    fn property(&self, name: &str) -> Option<&str> {
        let find =
            |name: &str| self.properties.iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
        find(name).or_else(|| find(name.get(..10)?)).map(|(_, value)| value.as_str())
    }

    pub(super) fn height_m(&self, property: &str, unit_m: f64) -> Option<f64> {
        length_m(self.property(property)?, unit_m)
    }

    pub(super) fn storeys(&self) -> Option<f64> {
        LEVELS.iter().find_map(|name| length_m(self.property(name)?, 1.0))
    }
}

/// Reads `12.5`, `12,5`, `12 m`, `40 ft` and `40'6"`. A unit in the text overrides `unit_m`.
pub(super) fn length_m(text: &str, unit_m: f64) -> Option<f64> {
    let text = text.trim().replace(',', ".");
    let length_m = if let Ok(number) = text.parse::<f64>() {
        number * unit_m
    } else if let Some((feet, inches)) = text.split_once('\'') {
        let inches = inches.trim().trim_end_matches('"');
        let inches = if inches.is_empty() { 0.0 } else { inches.parse::<f64>().ok()? };
        (feet.trim().parse::<f64>().ok()? + inches / 12.0) * FOOT_M
    } else {
        let (number, unit) = text.split_at(text.find(char::is_alphabetic)?);
        number.trim().parse::<f64>().ok()? * metres_per(unit)?
    };
    (length_m > 0.0 && length_m < TALLEST_M).then_some(length_m)
}

pub(super) fn too_large(path: &Path, feature: usize) -> Error {
    let cause = format!(
        "feature {feature} is larger than the limit of {} MiB",
        limits::FEATURE_BYTES >> 20
    );
    let command = advice::ogr2ogr(path, "-explodecollections -t_srs EPSG:4326");
    Error::new(path, cause, format!("give each building a feature of its own, with {command}"))
}
