//! Weather records, as airports publish them.

mod columns;
mod rain;
mod reports;
mod time;
mod units;
mod weigh;

use std::path::Path;
use std::str::FromStr;

use crate::error::{InputError, Location, Log};
use crate::input::archive::{self, Archive};
use crate::input::{read_bytes, text};
use crate::limits;
use crate::table::{Expected, Table};
use crate::wording::quoted;
use columns::Columns;

/// Reads Iowa ASOS, NOAA Local Climatological Data, `nycflights13`, or a plain
/// `time,visibility_km,rain_mm_per_h` table, and weighs each report by how long it held.
///
/// # Errors
/// If the file cannot be read, or leaves its station, units or date order in doubt and `options`
/// does not settle it.
pub fn read_weather(path: &Path, options: &WeatherOptions) -> Result<WeatherRecord, InputError> {
    let at = Location::new(path.display());
    let mut log = Log::default();
    let expected = Expected {
        subject: "weather",
        example: "time,visibility_km,rain_mm_per_h",
        knows: &columns::is_known,
    };
    let bytes = read_bytes(path, limits::WEATHER_BYTES)?;
    let table = if archive::is_archive(&bytes) {
        let Archive::Workbook(bytes) = archive::open(bytes, &at)? else {
            return Err(at.fault("this is a map, not a table", "name a CSV or xlsx file").into());
        };
        Table::from_workbook(&bytes, &at, &expected)?
    } else {
        Table::from_text(text::decode(bytes, &at, &mut log)?, &at, &expected)?
    };
    let columns = Columns::find(&table)?;
    let mut found = reports::read(&table, &columns, options, &mut log)?;
    let units = units::convert(&mut found, &columns, options.units, &table.at, &mut log)?;
    let mut reports = weigh::in_time_order(found.reports, &at, &mut log);
    let interval_s = weigh::usual_interval_s(&reports);
    rain::to_rates(&mut reports, &columns, interval_s, &at, &mut log);
    let mut record = weigh::by_time(&reports, interval_s, &at, &mut log)?;
    (record.station, record.units, record.warnings) = (found.station, units, log.warnings);
    Ok(record)
}

/// Settles what a weather file leaves in doubt. Messages name the fields as the flags
/// `--station`, `--units` and `--date-order`.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WeatherOptions {
    /// The station to read, where the file holds several.
    pub station: Option<String>,
    /// The units of columns whose names state none.
    pub units: Option<Units>,
    /// How to read a date such as 01/02/2024.
    pub date_order: Option<DateOrder>,
}

/// The units of a weather file. Parses from "metric" or "imperial".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Units {
    /// Kilometres and millimetres.
    Metric,
    /// Statute miles and inches.
    Imperial,
}

/// The order of a date that ends in its year. Parses from "dmy" or "mdy".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// 01/02/2024 is in February.
    DayFirst,
    /// 01/02/2024 is in January.
    MonthFirst,
}

/// One station's weather.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct WeatherRecord {
    /// In time order; there is at least one.
    pub observations: Vec<Observation>,
    /// The station, if the file names it.
    pub station: Option<String>,
    /// The units that the file was taken to use, as a phrase to show the user.
    pub units: String,
    /// Time left out because no report covers it.
    pub gap_hours: f64,
    /// Time left out because its report lacks a value.
    pub missing_hours: f64,
    /// What the user should know about the reading.
    pub warnings: Vec<String>,
}

/// The weather of one report, and how long it held.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Observation {
    /// How long it held.
    pub hours: f64,
    /// As reported, so it can be 0.
    pub visibility_km: f64,
    /// The rain rate; 0 when dry.
    pub rain_mm_per_h: f64,
}

impl WeatherRecord {
    /// The time that the observations cover.
    pub fn hours(&self) -> f64 {
        // Whole seconds add up exactly, where twelfths of an hour do not.
        self.observations.iter().map(|seen| (seen.hours * 3600.0).round()).sum::<f64>() / 3600.0
    }
}

impl FromStr for Units {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        match text.to_lowercase().as_str() {
            "metric" | "si" => Ok(Self::Metric),
            "imperial" | "us" => Ok(Self::Imperial),
            _ => Err(unknown("--units", text, "use metric (km, mm) or imperial (miles, inches)")),
        }
    }
}

impl FromStr for DateOrder {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        match text.to_lowercase().as_str() {
            "dmy" => Ok(Self::DayFirst),
            "mdy" => Ok(Self::MonthFirst),
            _ => Err(unknown("--date-order", text, "use dmy (day first) or mdy (month first)")),
        }
    }
}

fn unknown(flag: &str, text: &str, remedy: &str) -> InputError {
    Location::new(flag).fault(format!("{} is not known", quoted(text)), remedy).into()
}
