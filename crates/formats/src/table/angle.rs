//! Latitudes and longitudes: decimal, or degrees, minutes and seconds.

use super::number::{Unreadable, parse_small, plain};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Axis {
    Latitude,
    Longitude,
}

const NOT_AN_ANGLE: Unreadable = Unreadable {
    cause: "is not a number of degrees",
    remedy: "write it as -3.77, 003.770W or 3°46'12\"W",
};
const SWAPPED: Unreadable = Unreadable {
    cause: "has the other axis's compass letter, so latitude and longitude look swapped",
    remedy: "put N or S under latitude, and E or W under longitude",
};
const TWO_SIGNS: Unreadable =
    Unreadable { cause: "has both a minus sign and a compass letter", remedy: "keep one of them" };

pub(crate) fn parse(text: &str, axis: Axis) -> Result<f64, Unreadable> {
    if let Some(degrees) = parse_small(text) {
        return Ok(degrees);
    }
    let spaced = text.replace(['°', 'º', '˚', '\'', '′', '’', '‘', '´', '"', '″', '”', ':'], " ");
    let mut text = plain(&spaced).trim().to_owned();
    // In 3d46m12s the s is a unit, and in 3d46m12S the south. In capitals, it could be either.
    if text.contains('d') && text.contains('m') {
        text = text.replacen('s', " ", usize::from(has_seconds_unit(&text, 's')));
    } else if text.contains('M') && has_seconds_unit(&text, 'S') {
        return Err(NOT_AN_ANGLE);
    }
    let text = text.to_uppercase().replace("DEG", " ").replace(['D', 'M'], " ");
    let is_letter = |c: &char| "NSEW".contains(*c);
    let (letter, rest) =
        match (text.chars().next().filter(is_letter), text.trim_end().chars().last()) {
            (Some(first), _) => (Some(first), &text[1..]),
            (_, Some(last)) if is_letter(&last) => (Some(last), &text[..text.trim_end().len() - 1]),
            _ => (None, text.as_str()),
        };
    let rest = rest.trim();
    let negative = rest.starts_with('-');
    let size = sexagesimal(rest.strip_prefix(['-', '+']).unwrap_or(rest)).ok_or(NOT_AN_ANGLE)?;
    match (letter, axis) {
        (Some('N' | 'S'), Axis::Longitude) | (Some('E' | 'W'), Axis::Latitude) => Err(SWAPPED),
        (Some(_), _) if negative => Err(TWO_SIGNS),
        (Some('S' | 'W'), _) => Ok(-size),
        _ => Ok(if negative { -size } else { size }),
    }
}

/// The axis of a cell that holds only a compass point, and whether that is south or west.
pub(crate) fn compass(text: &str) -> Option<(Axis, bool)> {
    let is = |word: &str| text.eq_ignore_ascii_case(word) || text.eq_ignore_ascii_case(&word[..1]);
    let points = [("north", "south", Axis::Latitude), ("east", "west", Axis::Longitude)];
    let mut found =
        points.into_iter().filter(|(positive, negative, _)| is(positive) || is(negative));
    found.next().map(|(_, negative, axis)| (axis, is(negative)))
}

fn has_seconds_unit(text: &str, unit: char) -> bool {
    text.split_once(unit).is_some_and(|(before, _)| before.ends_with(|c: char| c.is_ascii_digit()))
}

fn sexagesimal(text: &str) -> Option<f64> {
    let parts = text.split([' ', '-']).filter(|part| !part.is_empty());
    let parts: Vec<f64> = parts.map(parse_small).collect::<Option<_>>()?;
    let (_, whole) = parts.split_last()?;
    let sound = parts.len() <= 3
        && !text.ends_with('-')
        && whole.iter().all(|part| part.fract() == 0.0)
        && parts[1..].iter().all(|&part| part < 60.0);
    sound.then(|| parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per)| part / per).sum())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_notation_gives_the_same_longitude() {
        for text in [
            "-3.77",
            "−3,77",
            "003.770W",
            "W 3.77",
            "3.77° w",
            "3°46'12\"W",
            "3º 46′ 12″ W",
            "-3 46 12",
            "3:46:12W",
            "3-46-12W",
            "3°46.2'W",
            "3d46m12sW",
            "3 deg 46' 12\" W",
        ] {
            let degrees = parse(text, Axis::Longitude).unwrap();
            assert!((degrees + 3.77).abs() < 1e-12, "{text} gave {degrees}");
        }
    }

    #[test]
    fn the_sign_holds_for_the_minutes_too() {
        assert_eq!(parse("-0°30'", Axis::Latitude), Ok(-0.5));
        assert_eq!(parse("0 30 00S", Axis::Latitude), Ok(-0.5));
        assert_eq!(parse("0d30m00s", Axis::Latitude), Ok(0.5));
        assert_eq!(parse("0d30m00S", Axis::Latitude), Ok(-0.5));
        assert_eq!(parse("0D30M00S", Axis::Latitude), Err(NOT_AN_ANGLE));
        assert_eq!(parse("0d30m00sS", Axis::Latitude), Ok(-0.5));
    }

    #[test]
    fn doubtful_angles_are_refused() {
        assert_eq!(parse("3.77W", Axis::Latitude), Err(SWAPPED));
        assert_eq!(parse("-3.77W", Axis::Longitude), Err(TWO_SIGNS));
        for text in ["", "N", "NaN", "3 61", "3.5 30", "1 2 3 4", "3.77-", "(3.77)", "ca. 3"] {
            assert_eq!(parse(text, Axis::Latitude), Err(NOT_AN_ANGLE), "{text}");
        }
    }
}
