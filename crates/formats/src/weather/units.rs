//! Finds a weather file's units, and converts to kilometres and millimetres.

use super::Units;
use super::columns::{Columns, Measure, Source, Unit};
use super::reports::Found;
use crate::error::{Fault, Location, Log, Spot};
use crate::wording::quoted;

/// Beyond these, a value is in another unit or stands for "missing".
const MOST_VISIBILITY_KM: f64 = 500.0;
const MOST_RAIN_MM: f64 = 900.0;
const CHOOSE: &str = "give --units metric (km, mm) or --units imperial (miles, inches)";

/// Returns the units taken, as a phrase.
pub(super) fn convert(
    found: &mut Found,
    columns: &Columns,
    given: Option<Units>,
    header: &Location,
    log: &mut Log,
) -> Result<String, Fault> {
    let evident = if columns.is_noaa() { noaa_units(found) } else { None };
    if given.zip(evident).is_some_and(|(given, evident)| given != evident) {
        log.warn(
            &header.at(Spot::Whole),
            "--units is followed, but the values suggest the other system",
        );
    }
    let choose = |measure: &Measure, metric: Unit, imperial: Unit| {
        let heading = quoted(&measure.heading);
        let system = match measure.unit {
            Source::Stated(unit) => return Ok(unit),
            Source::Customary => given.or(Some(Units::Imperial)),
            Source::Noaa | Source::Unknown => given.or(evident),
        };
        match system {
            Some(Units::Metric) => Ok(metric),
            Some(Units::Imperial) => Ok(imperial),
            None => Err(header.fault(format!("nothing settles the units of {heading}"), CHOOSE)),
        }
    };
    let visibility = choose(&columns.visibility, Unit::Kilometres, Unit::Miles)?;
    let rain = columns.rain.as_ref().map(|(rain, _)| choose(rain, Unit::Millimetres, Unit::Inches));
    let rain = rain.transpose()?;
    if given
        .is_some_and(|given| visibility.system() != given && rain.map(Unit::system) != Some(given))
    {
        return Err(header.fault(
            "the names of the columns state other units than --units does",
            "leave out --units, or rename the columns",
        ));
    }
    for report in &mut found.reports {
        let scale = |value: &mut Option<f64>, unit: Unit, most: f64, what: &str| {
            match *value {
            Some(size) if size * unit.factor() > most => Err(header.at(Spot::Row(report.row)).fault(
                format!("{what} of {size} {} is beyond belief", unit.name()),
                "check --units, head a column in metres visibility_m, and write M if it is missing",
            )),
            _ => {
                *value = value.map(|size| size * unit.factor());
                Ok(())
            }
        }
        };
        scale(&mut report.visibility, visibility, MOST_VISIBILITY_KM, "a visibility")?;
        scale(&mut report.rain, rain.unwrap_or(Unit::Millimetres), MOST_RAIN_MM, "a rainfall")?;
    }
    let rain = rain.map(|unit| format!(", rain in {}", unit.name())).unwrap_or_default();
    Ok(format!("visibility in {}{rain}", visibility.name()))
}

/// The system that all the clues agree on, if there are any.
fn noaa_units(found: &Found) -> Option<Units> {
    let values = || found.reports.iter().filter_map(|report| report.visibility);
    let seen = |mark: f64| values().any(|value| (value - mark).abs() < 0.008);
    // American sensors stop at ten miles: 16.09 km, or 9.94 miles by way of 16 km.
    let stops_at_ten = seen(10.0) && values().all(|value| value <= 10.0);
    // Stations had eleven-digit numbers until the files went metric.
    let old_station = (found.station.as_ref())
        .is_some_and(|id| id.len() == 11 && id.bytes().all(|byte| byte.is_ascii_digit()));
    let metric = found.pressure.is_some_and(|hpa| hpa > 500.0) || seen(16.095);
    let imperial = found.pressure.is_some_and(|inches| inches < 40.0)
        || seen(9.94)
        || (stops_at_ten && old_station);
    match (metric, imperial) {
        (true, false) => Some(Units::Metric),
        (false, true) => Some(Units::Imperial),
        _ => None,
    }
}

impl Unit {
    /// Kilometres or millimetres in one of these.
    fn factor(self) -> f64 {
        match self {
            Self::Kilometres | Self::Millimetres => 1.0,
            Self::Metres => 0.001,
            Self::Miles => 1.609_344,
            Self::Inches => 25.4,
        }
    }

    fn name(self) -> &'static str {
        match self {
            Self::Kilometres => "km",
            Self::Metres => "metres",
            Self::Miles => "miles",
            Self::Millimetres => "mm",
            Self::Inches => "inches",
        }
    }

    fn system(self) -> Units {
        match self {
            Self::Miles | Self::Inches => Units::Imperial,
            _ => Units::Metric,
        }
    }
}
