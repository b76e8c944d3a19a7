//! Headings for heights: a word for what is measured, then perhaps a datum and a unit.

use meshbeam_crs::FOOT_M;

#[derive(Debug, Clone, Copy, Default)]
pub(in crate::lists) struct Heading {
    /// Whether it is above the roof or ground, and not above sea level.
    pub(in crate::lists) is_mast: bool,
    /// Whether its words could have been meant the other way.
    pub(in crate::lists) is_vague: bool,
    pub(in crate::lists) unit_m: Option<f64>,
}

const MASTS: [&str; 5] = ["mast", "mastheight", "poleheight", "mountheight", "mountingheight"];
/// These may be counted from the street, and `height` from the sea as well.
const VAGUE_MASTS: [&str; 4] = ["height", "antennaheight", "antheight", "towerheight"];
const ALTITUDES: [&str; 9] = [
    "altitude",
    "alt",
    "elevation",
    "elev",
    "ele",
    "groundelevation",
    "groundaltitude",
    "roofelevation",
    "roofaltitude",
];
const ABOVE_GROUND: [&str; 3] = ["agl", "aboveground", "abovegroundlevel"];
const ABOVE_SEA: [&str; 5] = ["amsl", "asl", "msl", "abovesealevel", "abovemeansealevel"];

/// What a heading's key says, if it is a height.
pub(in crate::lists) fn of(key: &str) -> Option<Heading> {
    let key = key.strip_prefix("site").unwrap_or(key);
    let words = MASTS.iter().chain(&VAGUE_MASTS).chain(&ALTITUDES).chain(&[""]);
    words.filter_map(|word| Some((word, key.strip_prefix(word)?))).find_map(|(word, rest)| {
        let mut datums = [""].iter().chain(&ABOVE_GROUND).chain(&ABOVE_SEA);
        let (datum, unit_m) = datums.find_map(|datum| {
            let unit = rest.strip_prefix(datum).or_else(|| rest.strip_suffix(datum))?;
            Some((datum, if unit.is_empty() { None } else { Some(unit_m(unit)?) }))
        })?;
        let (is_mast, is_vague) = match (*word, *datum) {
            ("", "") => return None,
            (_, "") => (!ALTITUDES.contains(word), VAGUE_MASTS.contains(word)),
            _ if ABOVE_GROUND.contains(datum) => (true, !MASTS.contains(word)),
            // The antenna's own height above the sea is neither a mast nor the ground under it.
            ("" | "height", _) => (false, false),
            _ => ALTITUDES.contains(word).then_some((false, false))?,
        };
        Some(Heading { is_mast, is_vague, unit_m })
    })
}

/// Whether a heading's key is about some height, read or not.
pub(in crate::lists) fn is_mentioned(key: &str) -> bool {
    ["height", "altitude", "elevation"].iter().any(|word| key.contains(word))
}

pub(in crate::lists) fn unit_m(word: &str) -> Option<f64> {
    match word.strip_prefix("in").unwrap_or(word) {
        "m" | "metre" | "metres" | "meter" | "meters" => Some(1.0),
        "ft" | "foot" | "feet" => Some(FOOT_M),
        _ => None,
    }
}

impl Heading {
    /// A name that says the same.
    pub(super) fn name(self) -> &'static str {
        let names = match (self.is_mast, self.is_vague) {
            (true, true) => ["height", "height_m", "height_ft"],
            (true, false) => ["mast", "mast_m", "mast_ft"],
            (false, _) => ["altitude", "altitude_m", "altitude_ft"],
        };
        names[self.unit_m.map_or(0, |unit_m| if unit_m == FOOT_M { 2 } else { 1 })]
    }
}
