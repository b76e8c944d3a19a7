//! Finds a weather file's units, and converts to kilometres and millimetres.

use super::columns::Columns;
use super::options::Units;
use super::reading::Measure;
use super::reports::Found;
use super::sources::lcd;
use super::unit::{Unit, UnitRule};
use crate::error::{Fault, Location, Log, Spot};
use crate::wording::quoted;

/// Beyond these, a value is in another unit or stands for "missing".
const MOST_VISIBILITY_KM: f64 = 500.0;
const MOST_RAIN_MM: f64 = 900.0;
const CHOOSE: &str = "give --units metric (km or metres, and mm) or --units imperial (miles or \
                      feet, and inches), or put the unit in the heading";

/// Returns the units taken, as phrases.
pub(super) fn to_metric(
    found: &mut Found,
    columns: &Columns,
    given: Option<Units>,
    header: &Location,
    log: &mut Log,
) -> Result<Vec<String>, Fault> {
    // The file may hold only stations that are not wanted.
    if found.reports.is_empty() {
        return Ok(Vec::new());
    }
    let (visibility, rain) = (&columns.layout.visibility, &columns.layout.rain);
    let readings = || found.reports.iter().map(|report| report.reading);
    let evident = visibility.as_ref().filter(|measure| measure.unit == UnitRule::FromValues);
    let evident = evident.and_then(|_| {
        lcd::evident_units(
            readings().filter_map(|reading| reading.visibility),
            readings().find_map(|reading| reading.pressure),
            found.stations.values().next().map(String::as_str),
        )
    });
    if given.zip(evident).is_some_and(|(given, evident)| given != evident) {
        let doubt = "--units is followed, but the values suggest the other system";
        log.warn(&header.at(Spot::Whole), doubt);
    }
    let choose = |measure: &Option<Measure>, metric: Unit, imperial: Unit| {
        let Some(Measure { heading, unit, .. }) = measure else { return Ok(None) };
        let system = match *unit {
            UnitRule::Stated(unit) => return Ok(Some(unit)),
            UnitRule::Customary => given.or(Some(Units::Imperial)),
            UnitRule::FromValues | UnitRule::Unknown => given.or(evident),
        };
        let unsettled = || format!("nothing settles the units of {}", quoted(heading));
        let system = system.ok_or_else(|| header.fault(unsettled(), CHOOSE))?;
        Ok(Some(if system == Units::Metric { metric } else { imperial }))
    };
    // Most values of a column in metres or feet are far too large for kilometres or miles.
    let values = || readings().filter_map(|reading| reading.visibility);
    let in_small_units = visibility.as_ref().is_some_and(|one| one.unit == UnitRule::Unknown)
        && values().filter(|&value| value > MOST_VISIBILITY_KM).count() * 2
            >= values().count().max(1);
    let visibility = if in_small_units {
        choose(visibility, Unit::METRES, Unit::FEET)?
    } else {
        choose(visibility, Unit::KILOMETRES, Unit::MILES)?
    };
    let rain = choose(rain, Unit::MILLIMETRES, Unit::INCHES)?;
    if given.is_some_and(|given| visibility.iter().chain(&rain).all(|unit| unit.system != given)) {
        return Err(header.fault(
            "the names of the columns state other units than --units does",
            "leave out --units, or rename the columns",
        ));
    }
    for report in &mut found.reports {
        let (at, reading) = (&report.at, &mut report.reading);
        scale(&mut reading.visibility, visibility, MOST_VISIBILITY_KM, "a visibility", at)?;
        scale(&mut reading.rain, rain, MOST_RAIN_MM, "a rainfall", at)?;
    }
    let phrases = [("visibility", visibility), ("rain", rain)]
        .map(|(what, unit)| unit.map(|unit| format!("{what} in {}", unit.name)));
    Ok(phrases.into_iter().flatten().collect())
}

fn scale(
    value: &mut Option<f64>,
    unit: Option<Unit>,
    most: f64,
    what: &str,
    at: &Location,
) -> Result<(), Fault> {
    let Some((size, unit)) = value.as_mut().zip(unit) else { return Ok(()) };
    if *size * unit.factor > most {
        return Err(at.fault(
            format!("{what} of {size} {} is not plausible", unit.name),
            "check --units, head a column in metres visibility_m, and write M if it is missing",
        ));
    }
    *size *= unit.factor;
    Ok(())
}
