//! Which column of a weather table holds what.

use crate::error::Fault;
use crate::table::{self, Table, heading};
use crate::wording::quoted;

pub(super) struct Columns {
    /// Cells that give the time when joined: one, a date and a clock, or year to minute.
    pub(super) time: Vec<usize>,
    pub(super) station: Option<usize>,
    pub(super) report_type: Option<usize>,
    pub(super) pressure: Option<usize>,
    pub(super) visibility: Measure,
    pub(super) rain: Option<(Measure, Gauge)>,
}

pub(super) struct Measure {
    pub(super) column: usize,
    pub(super) heading: String,
    pub(super) unit: Source,
}

/// How a column's unit is known.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// Its name states it.
    Stated(Unit),
    /// Its publisher always uses miles or inches.
    Customary,
    /// Local Climatological Data has come in both systems under the same names.
    Noaa,
    Unknown,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Unit {
    Kilometres,
    Metres,
    Miles,
    Millimetres,
    Inches,
}

/// What a rain value covers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Gauge {
    PerHour,
    /// A running total, which each hour's routine report resets.
    SinceRoutineReport,
    SinceLastReport,
}

/// In order of preference.
const INSTANTS: &[&str] = &["valid", "timehour", "datetime", "timestamp", "timeutc", "validutc"];
const PARTS: &[&str] = &["date", "time", "year", "month", "day", "hour", "minute"];
const STATIONS: &[&str] = &["station", "origin", "stationid", "stationname", "icao", "airport"];
const PRESSURES: &[&str] =
    &["hourlyaltimetersetting", "hourlystationpressure", "hourlysealevelpressure"];

pub(super) fn is_known(key: &str) -> bool {
    [INSTANTS, PARTS, STATIONS].iter().any(|names| names.contains(&key))
        || visibility(key).is_some()
        || rain(key).is_some()
}

impl Columns {
    pub(super) fn find(table: &Table) -> Result<Self, Fault> {
        let keys: Vec<_> = table.headings.iter().map(|name| heading::key(name)).collect();
        let lacks = |what, names| table::lacks(&table.at, &table.headings, what, names);
        let column = |name: &str| keys.iter().position(|key| key == name);
        let first = |names: &[&str]| names.iter().find_map(|name| column(name));
        let all =
            |names: &[&str]| names.iter().map(|name| column(name)).collect::<Option<Vec<_>>>();
        let time = (first(INSTANTS).map(|column| vec![column]))
            .or_else(|| all(&["date", "time"]))
            .or_else(|| all(&["date", "hour"]))
            .or_else(|| all(&["year", "month", "day", "hour", "minute"]))
            .or_else(|| all(&["year", "month", "day", "hour"]))
            .or_else(|| all(&["year", "month", "day", "time"]))
            .or_else(|| first(&["date", "time"]).map(|column| vec![column]))
            .ok_or_else(|| lacks("the time", "time"))?;
        let measure =
            |column: usize, unit| Measure { column, heading: table.headings[column].clone(), unit };
        let (visibility_column, unit) = only(table, &keys, "visibility", visibility)?
            .ok_or_else(|| lacks("the visibility", "visibility_km or visibility_miles"))?;
        // Iowa's full download gives the same rain in inches and in millimetres.
        let rain_keys: Vec<_> = (keys.iter())
            .map(|key| if key == "p01m" && column("p01i").is_some() { "" } else { key })
            .map(str::to_owned)
            .collect();
        let rain = only(table, &rain_keys, "rain", rain)?.map(|(column, (unit, gauge))| {
            // Many tools write "precip". Only beside "visib" is it the inches of nycflights13.
            let customary = keys[column] == "precip" && keys[visibility_column] == "visib";
            (measure(column, if customary { Source::Customary } else { unit }), gauge)
        });
        Ok(Self {
            time,
            station: first(STATIONS),
            report_type: column("reporttype"),
            pressure: first(PRESSURES),
            visibility: measure(visibility_column, unit),
            rain,
        })
    }

    pub(super) fn is_noaa(&self) -> bool {
        self.visibility.unit == Source::Noaa
    }
}

fn only<T>(
    table: &Table,
    keys: &[String],
    what: &str,
    meaning: fn(&str) -> Option<T>,
) -> Result<Option<(usize, T)>, Fault> {
    let mut found =
        keys.iter().enumerate().filter_map(|(column, key)| Some((column, meaning(key)?)));
    match (found.next(), found.next()) {
        (Some((first, _)), Some((second, _))) => Err(table.at.fault(
            format!(
                "the columns {} and {} could each be the {what}",
                quoted(&table.headings[first]),
                quoted(&table.headings[second]),
            ),
            "delete or rename one",
        )),
        (first, _) => Ok(first),
    }
}

fn visibility(key: &str) -> Option<Source> {
    match key {
        "vsby" | "visib" => return Some(Source::Customary),
        "hourlyvisibility" => return Some(Source::Noaa),
        _ => {}
    }
    let unit = ["visibility", "vsby", "vis"].iter().find_map(|name| key.strip_prefix(name))?;
    match unit {
        "" => Some(Source::Unknown),
        "km" => Some(Source::Stated(Unit::Kilometres)),
        "m" | "metres" | "meters" => Some(Source::Stated(Unit::Metres)),
        "mi" | "miles" | "sm" => Some(Source::Stated(Unit::Miles)),
        _ => None,
    }
}

fn rain(key: &str) -> Option<(Source, Gauge)> {
    let (millimetres, inches) = (Source::Stated(Unit::Millimetres), Source::Stated(Unit::Inches));
    match key {
        "p01i" => return Some((inches, Gauge::SinceRoutineReport)),
        "p01m" => return Some((millimetres, Gauge::SinceRoutineReport)),
        "hourlyprecipitation" | "hourlyprecip" => {
            return Some((Source::Noaa, Gauge::SinceRoutineReport));
        }
        _ => {}
    }
    let names = ["precipitation", "precip", "rainfall", "rain"];
    let rest = names.iter().find_map(|name| key.strip_prefix(name))?;
    let unit = rest.strip_prefix("rate").unwrap_or(rest);
    let per_hour = ["perhour", "perhr", "perh", "hour", "hr", "h"];
    let unit = match unit {
        "inch" => unit,
        _ => per_hour.iter().find_map(|per| unit.strip_suffix(per)).unwrap_or(unit),
    };
    let gauge = if unit == rest { Gauge::SinceLastReport } else { Gauge::PerHour };
    match unit {
        "" => Some((Source::Unknown, gauge)),
        "mm" => Some((millimetres, gauge)),
        "in" | "inch" | "inches" => Some((inches, gauge)),
        _ => None,
    }
}
