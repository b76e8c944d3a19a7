//! Datums that a file names or spells out, in place of an EPSG code.

use crate::conversion::{DatumShift, is_same_projection};
use crate::definition::Definition;
use crate::epsg;
use crate::error::{CrsError, Stated, quoted};

/// A datum known only by its ellipsoid. An inverse flattening of 0 means a sphere.
pub(crate) fn ellipsoid(semi_major_m: f64, inverse_flattening: f64) -> Definition {
    let mut definition = Definition::default();
    definition.set("a", semi_major_m);
    if inverse_flattening == 0.0 {
        definition.set("b", semi_major_m);
    } else {
        definition.set("rf", inverse_flattening);
    }
    definition
}

/// The datum with the first of these names that is known, or else the bare ellipsoid. ESRI's files
/// leave the shift out, so the name is the only way to recover it.
pub(crate) fn named(names: &[&str], shape: Option<Definition>) -> Result<Definition, CrsError> {
    let fits = |known: &Definition| shape.as_ref().is_none_or(|own| own.has_ellipsoid_of(known));
    if let Some(known) = names.iter().find_map(|name| epsg::datums_named(name).find(fits)) {
        return Ok(known);
    }
    let is_shifted = |name: &&&str| epsg::datums_named(name).any(|known| !known.is_unshifted());
    match (names.iter().find(is_shifted), shape) {
        (Some(name), Some(shape)) if shape.is_unshifted() => Err(CrsError::new(format!(
            "the coordinate system names the datum {}, but gives it another ellipsoid",
            quoted(name)
        ))),
        (_, shape) => shape.ok_or_else(|| {
            CrsError::new("the coordinate system names no known datum").of(Stated::Nothing)
        }),
    }
}

/// PROJ recognises a registered projection that is spelt out, and picks shifts for its area. For a
/// few, these are not the shifts of the whole datum.
pub(crate) fn with_shifts_of_its_area(mut system: Definition) -> Definition {
    if system.number("shifts").is_none() {
        return system;
    }
    let is_same = |known: &Definition| is_same_projection(known, &system) == Some(true);
    let exception = epsg::exceptions(&system).find_map(|code| {
        let known = epsg::definition(code).filter(is_same)?;
        (!epsg::ordinary_siblings(code).any(|sibling| is_same(&sibling))).then_some(known)
    });
    if let Some(shifts) = exception.as_ref().and_then(|known| known.get("shifts")) {
        system.set("shifts", shifts);
    }
    system
}

/// Gives a system the three or seven Helmert parameters that its file states, as PROJ does. Where
/// they agree with the registered ones, those stay, so that the system still equals its code's.
pub(crate) fn with_stated_shift(system: Definition, values: &[f64]) -> Definition {
    let stated = shifted(&system, values);
    let gaps_m = gaps_m(&system, &stated);
    let agrees = !gaps_m.is_empty() && gaps_m.iter().all(|&gap_m| gap_m < 5.0);
    if agrees || system.is_unshifted() && stated.is_unshifted() { system } else { stated }
}

/// Whether stated Helmert parameters are over 10 m from every registered shift. PROJ then follows
/// the parameters and GDAL the code, so neither can be trusted.
pub(crate) fn contradicts(system: &Definition, values: &[f64]) -> bool {
    let gaps_m = gaps_m(system, &shifted(system, values));
    !gaps_m.is_empty() && gaps_m.iter().all(|&gap_m| gap_m > 10.0)
}

fn shifted(system: &Definition, values: &[f64]) -> Definition {
    if !matches!(values.len(), 3 | 7) {
        return system.clone();
    }
    let mut stated = system.clone().without_shift();
    stated.set("towgs84", values.iter().map(f64::to_string).collect::<Vec<_>>().join(","));
    stated
}

fn gaps_m(registered: &Definition, stated: &Definition) -> Vec<f64> {
    let shifts = DatumShift::new(registered).zip(DatumShift::new(stated));
    shifts.map(|(registered, stated)| registered.gaps_m(&stated)).unwrap_or_default()
}
