//! A system as PROJ parameters, which is the form that every source is brought to.

use std::collections::BTreeMap;
use std::fmt;

use crate::units::Axes;

/// The parameters that describe the datum and the prime meridian, and not the projection.
const DATUM_KEYS: [&str; 7] = ["a", "b", "rf", "pm", "towgs84", "shifts", "needs_grid"];

/// Three keys are not PROJ's. `shifts` is the code of a list of regional shifts, or else `none` or
/// `disputed`. `needs_grid` marks a datum that only a grid shifts well. `angles` marks a geographic
/// system that is not in degrees.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Definition(BTreeMap<String, String>);

impl Definition {
    pub(crate) fn parse(text: &str) -> Self {
        let words = text.split_whitespace().map(|word| word.trim_start_matches('+'));
        let pairs = words.map(|word| word.split_once('=').unwrap_or((word, "")));
        Self(pairs.map(|(key, value)| (key.to_owned(), value.to_owned())).collect())
    }

    pub(crate) fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub(crate) fn number(&self, key: &str) -> Option<f64> {
        self.get(key)?.parse().ok()
    }

    pub(crate) fn set(&mut self, key: &str, value: impl ToString) {
        self.0.insert(key.to_owned(), value.to_string());
    }

    pub(crate) fn remove(&mut self, key: &str) -> Option<String> {
        self.0.remove(key)
    }

    /// Takes the datum of another system, and keeps this one's projection.
    pub(crate) fn on_datum_of(mut self, other: &Self) -> Self {
        self.0.retain(|key, _| !DATUM_KEYS.contains(&key.as_str()));
        let datum = other.0.iter().filter(|(key, _)| DATUM_KEYS.contains(&key.as_str()));
        self.0.extend(datum.map(|(key, value)| (key.clone(), value.clone())));
        self
    }

    /// Longitude and latitude on this system's datum, from Greenwich.
    pub(crate) fn geographic(&self) -> Self {
        let mut geographic = Self::parse("+proj=longlat").on_datum_of(self);
        geographic.remove("pm");
        geographic
    }

    /// The same ellipsoid and projection, with no way to another datum.
    pub(crate) fn without_shift(mut self) -> Self {
        self.0.retain(|key, _| !["towgs84", "shifts", "needs_grid"].contains(&key.as_str()));
        self
    }

    pub(crate) fn set_unit(&mut self, unit_m: f64) {
        match unit_m == 1.0 {
            true => drop(self.remove("to_meter")),
            false => self.set("to_meter", unit_m),
        }
    }

    pub(crate) fn axes(&self) -> Axes {
        match self.get("proj") {
            Some("longlat") => Axes::Degrees,
            _ => Axes::Length { unit_m: self.number("to_meter").unwrap_or(1.0) },
        }
    }

    /// Whether the ellipsoids are the same, but for rounding.
    pub(crate) fn has_ellipsoid_of(&self, other: &Self) -> bool {
        let is_near = |key, tolerance: f64| {
            (self.number(key).unwrap_or(0.0) - other.number(key).unwrap_or(0.0)).abs() < tolerance
        };
        is_near("a", 1.0) && is_near("rf", 0.005)
    }

    /// Whether the datum coincides with WGS 84. As in PROJ, one on the same ellipsoid does unless a
    /// shift is known. Older ones are up to 1 km off.
    pub(crate) fn is_unshifted(&self) -> bool {
        let is_modern = self.number("a").is_some_and(|a| (a - 6_378_137.0).abs() < 2.0);
        let is_zero = |shift: &str| shift.split(',').all(|value| value.parse() == Ok(0.0));
        is_modern && self.get("shifts").is_none() && self.get("towgs84").is_none_or(is_zero)
    }

    /// Whether the way to WGS 84 is known.
    pub(crate) fn has_datum_shift(&self) -> bool {
        self.is_unshifted() || self.get("towgs84").is_some() || self.number("shifts").is_some()
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|(key, value)| match value.as_str() {
            "" => write!(f, "+{key} "),
            value => write!(f, "+{key}={value} "),
        })
    }
}
