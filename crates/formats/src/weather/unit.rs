//! The units of visibility and rain.

use super::options::Units;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Unit {
    pub(super) name: &'static str,
    /// Kilometres of visibility, or millimetres of rain, in one of these.
    pub(super) factor: f64,
    pub(super) system: Units,
}

/// How a column's unit is known.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum UnitRule {
    /// Its heading or its publisher states it.
    Stated(Unit),
    /// Its publisher uses miles or inches, but a user may have converted them.
    Customary,
    /// Its publisher has used both systems under the same heading.
    FromValues,
    Unknown,
}

impl Unit {
    pub(super) const KILOMETRES: Self = Self::metric("km", 1.0);
    pub(super) const METRES: Self = Self::metric("metres", 0.001);
    pub(super) const MILES: Self = Self::imperial("miles", 1.609_344);
    pub(super) const FEET: Self = Self::imperial("feet", 0.000_304_8);
    pub(super) const MILLIMETRES: Self = Self::metric("mm", 1.0);
    pub(super) const INCHES: Self = Self::imperial("inches", 25.4);

    /// A unit of visibility, from the end of a heading's key.
    pub(super) fn of_distance(word: &str) -> Option<Self> {
        Some(match word {
            "km" | "kilometres" | "kilometers" | "kilometer" => Self::KILOMETRES,
            "hm" | "hectometres" | "hectometers" => Self::metric("hectometres", 0.1),
            "dam" | "decametres" | "decameters" => Self::metric("decametres", 0.01),
            "m" | "metres" | "meters" | "metre" | "meter" => Self::METRES,
            "mi" | "mile" | "miles" | "sm" | "statutemiles" => Self::MILES,
            "nm" | "nmi" | "nauticalmiles" => Self::imperial("nautical miles", 1.852),
            "yd" | "yards" => Self::imperial("yards", 0.000_914_4),
            "ft" | "feet" | "foot" => Self::FEET,
            _ => return None,
        })
    }

    /// A unit of rain. A kilogram or a litre on a square metre is a millimetre deep.
    pub(super) fn of_depth(word: &str) -> Option<Self> {
        Some(match word {
            "mm" | "millimetres" | "millimeters" | "kgm2" | "lm2" => Self::MILLIMETRES,
            "01mm" => Self::metric("tenths of a mm", 0.1),
            "cm" | "centimetres" | "centimeters" => Self::metric("cm", 10.0),
            "in" | "inch" | "inches" => Self::INCHES,
            _ => return None,
        })
    }

    const fn metric(name: &'static str, factor: f64) -> Self {
        Self { name, factor, system: Units::Metric }
    }

    const fn imperial(name: &'static str, factor: f64) -> Self {
        Self { name, factor, system: Units::Imperial }
    }
}
