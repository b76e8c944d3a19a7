//! The `.prj` files of ArcInfo, which ArcGIS still writes beside ASCII grids: a key and a value to a
//! line, and then the projection's parameters, one to a line.

use crate::datum;
use crate::definition::Definition;
use crate::error::{CrsError, quoted};
use crate::projection::{Parameters, projection};
use crate::units::{Axes, FOOT_M, US_FOOT_M, metres_per, plain};

pub(crate) fn is_arcinfo(text: &str) -> bool {
    !text.contains('[') && value(text, "projection").is_some()
}

/// A system's name for messages and its definition, and the metres in its unit of height.
pub(crate) fn read(text: &str) -> (Result<(String, Definition), CrsError>, Option<f64>) {
    // Heights are in international feet, unlike coordinates.
    let height_unit_m = value(text, "zunits").and_then(|unit| unit_m(unit, FOOT_M));
    let units = value(text, "units").unwrap_or("meters");
    let axes = match (value(text, "projection").map(plain).as_deref(), plain(units).as_str()) {
        (Some("geographic"), "dd" | "meters") => Some(Axes::Degrees),
        (Some("geographic"), _) => None,
        _ => unit_m(units, US_FOOT_M).map(|unit_m| Axes::Length { unit_m }),
    };
    let system = match axes {
        Some(axes) => system(text, axes).map_err(|error| error.with_axes(axes)),
        None => {
            Err(CrsError::new(format!("coordinates are in an unknown unit, {}", quoted(units))))
        }
    };
    (system.map(|system| ("the file's own coordinate system".to_owned(), system)), height_unit_m)
}

fn value<'a>(text: &'a str, key: &str) -> Option<&'a str> {
    text.split(['\r', '\n']).map(str::split_whitespace).find_map(|mut words| {
        words.next().filter(|word| word.eq_ignore_ascii_case(key)).and(words.next())
    })
}

/// A number is the units in a metre.
fn unit_m(unit: &str, foot_m: f64) -> Option<f64> {
    match unit.parse::<f64>() {
        Ok(per_metre) => per_metre.is_normal().then_some(1.0 / per_metre),
        Err(_) if plain(unit) == "feet" => Some(foot_m),
        Err(_) => metres_per(unit),
    }
}

/// Angles are written as degrees, minutes and seconds.
fn parameters(text: &str) -> Option<Vec<f64>> {
    let lines =
        text.split(['\r', '\n']).skip_while(|line| !plain(line).starts_with("parameters")).skip(1);
    let lines = lines.filter_map(|line| line.split("/*").next()).map(str::trim);
    let number = |line: &str| {
        let parts = line.split_whitespace().map(str::parse).collect::<Result<Vec<f64>, _>>();
        match parts.ok()?[..] {
            [number] => Some(number),
            [degrees, minutes, seconds] => {
                Some((degrees.abs() + minutes / 60.0 + seconds / 3600.0).copysign(degrees))
            }
            _ => None,
        }
    };
    lines.filter(|line| !line.is_empty()).map(number).collect()
}

fn system(text: &str, axes: Axes) -> Result<Definition, CrsError> {
    let name = value(text, "datum").or(value(text, "spheroid").filter(|name| *name == "WGS84"));
    let datum = datum::named(name.as_slice(), None)?;
    let Axes::Length { unit_m } = axes else { return Ok(datum.geographic()) };
    let method = value(text, "projection").unwrap_or_default();
    let unread = || {
        let method = quoted(method);
        CrsError::new(format!("the projection {method} is not read from an ArcInfo .prj file"))
    };
    let number = |key| value(text, key).map_or(Ok(0.0), str::parse::<f64>).map_err(|_| unread());
    let (zone, shift) = (number("zone")?, [number("xshift")?, number("yshift")?]);
    let listed = parameters(text).ok_or_else(unread)?;
    let mut given = Parameters::default();
    let (method, [longitude, latitude, east_m, north_m]) = match (&*plain(method), &listed[..]) {
        ("utm", []) if (1.0..=60.0).contains(&zone.abs()) => {
            // The south is marked by a negative zone, or by a shift of 10,000 km of either sign.
            let is_south = zone < 0.0 || shift[1].abs() == 1e7;
            given.scale = Some(0.9996);
            let north_m = if is_south { 1e7 } else { 0.0 };
            ("Transverse_Mercator", [6.0 * zone.abs() - 183.0, 0.0, 5e5, north_m])
        }
        ("transverse", &[scale, longitude, latitude, east_m, north_m]) => {
            given.scale = Some(scale);
            ("Transverse_Mercator", [longitude, latitude, east_m, north_m])
        }
        (name @ ("albers" | "lambert"), &[first, second, longitude, latitude, east_m, north_m]) => {
            given.parallels = [Some(first), Some(second)];
            let method = if name == "albers" { "Albers" } else { "Lambert_Conformal_Conic" };
            (method, [longitude, latitude, east_m, north_m])
        }
        _ => return Err(unread()),
    };
    if shift[0] != 0.0 || shift[1] != 0.0 && (zone == 0.0 || shift[1].abs() != 1e7) {
        return Err(CrsError::new("the coordinate system has an Xshift or a Yshift"));
    }
    (given.longitude, given.latitude) = (Some(longitude), Some(latitude));
    (given.false_easting_m, given.false_northing_m) = (east_m, north_m);
    let mut definition = projection(method, &given)?.on_datum_of(&datum);
    definition.set_unit(unit_m);
    Ok(definition)
}
