//! The weather in one row.

use super::present;
use super::unit::UnitRule;
use crate::error::{Fault, Location, Spot};
use crate::table::number::{self, Decimals, NOT_A_NUMBER};
use crate::table::{self, Row};
use crate::wording::quoted;

/// Values are in the file's units until they are converted, and `None` where missing.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Reading {
    pub(super) visibility: Option<f64>,
    pub(super) rain: Option<f64>,
    /// Rain fell, but too little to measure.
    pub(super) trace: bool,
    /// Whether this is a routine report, where the file says. An hour may have several.
    pub(super) routine: Option<bool>,
    /// The rain of several hours up to this report.
    pub(super) total: Option<Total>,
    /// The air pressure, whose size gives away the system of units.
    pub(super) pressure: Option<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Total {
    pub(super) hours: u8,
    pub(super) mm: f64,
}

/// The columns that hold a report's weather.
#[derive(Default)]
pub(super) struct Layout {
    pub(super) report_type: Option<usize>,
    pub(super) visibility: Option<Measure>,
    pub(super) rain: Option<Measure>,
    /// Codes or words for the weather at the time, which tell whether it was raining.
    pub(super) present_weather: Vec<usize>,
    pub(super) ceiling: Option<usize>,
    /// Further columns that a source's own reader needs.
    pub(super) extra: Vec<usize>,
}

pub(super) struct Measure {
    pub(super) column: usize,
    pub(super) heading: String,
    pub(super) unit: UnitRule,
}

/// A row, seen through its file's layout.
pub(super) struct Cells<'a> {
    pub(super) row: &'a Row<'a>,
    pub(super) layout: &'a Layout,
    pub(super) file: &'a Location,
}

const MISSING: [&str; 10] = ["", "M", "NA", "N/A", "#N/A", "NaN", "null", "None", "*", "-"];
const MISSING_NUMBERS: [f64; 2] = [-999.0, -9999.0];

impl Cells<'_> {
    /// The reading of a row whose visibility and rain are plain numbers.
    pub(super) fn plain(&self) -> Result<Reading, Fault> {
        self.plain_with(|text| text)
    }

    /// As [`Self::plain`], with each value passed through `tidy` first.
    pub(super) fn plain_with(&self, tidy: fn(&str) -> &str) -> Result<Reading, Fault> {
        let mut reading = Reading::default();
        for measure in self.layout.visibility.iter().chain(&self.layout.rain) {
            if self.row.is_unsaved_formula(measure.column) {
                return Err(table::unsaved_formula(&self.at(), &measure.heading));
            }
        }
        if let Some(text) = self.rain_text() {
            reading.trace = matches!(text, "T" | "t" | "Ts");
            reading.rain = if reading.trace { Some(0.0) } else { self.rain_amount(tidy(text))? };
        }
        reading.visibility = self.number(tidy(self.visibility_text()), &self.layout.visibility)?;
        Ok(reading)
    }

    pub(super) fn visibility_text(&self) -> &str {
        self.layout.visibility.as_ref().map_or("", |measure| self.row.cell(measure.column))
    }

    pub(super) fn rain_text(&self) -> Option<&str> {
        self.layout.rain.as_ref().map(|measure| self.row.cell(measure.column))
    }

    pub(super) fn rain_amount(&self, text: &str) -> Result<Option<f64>, Fault> {
        self.number(text, &self.layout.rain)
    }

    pub(super) fn report_type(&self) -> Option<&str> {
        self.layout.report_type.map(|column| self.row.cell(column))
    }

    pub(super) fn ceiling(&self) -> Option<&str> {
        self.layout.ceiling.map(|column| self.row.cell(column))
    }

    pub(super) fn extra(&self) -> impl Iterator<Item = &str> {
        self.layout.extra.iter().map(|&column| self.row.cell(column))
    }

    pub(super) fn says_rain(&self) -> bool {
        self.layout.present_weather.iter().any(|&column| present::says_rain(self.row.cell(column)))
    }

    /// For a coded value, which nobody types.
    pub(super) fn fault(&self, text: &str, cause: &str) -> Fault {
        self.at().fault(format!("{} {cause}", quoted(text)), "download the file again")
    }

    pub(super) fn at(&self) -> Location {
        self.file.at(Spot::Row(self.row.number))
    }

    fn number(&self, text: &str, measure: &Option<Measure>) -> Result<Option<f64>, Fault> {
        let Some(measure) = measure else { return Ok(None) };
        if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text)) {
            return Ok(None);
        }
        let fault = |cause: &str, remedy: &str| {
            let (text, heading) = (quoted(text), quoted(&measure.heading));
            self.at().fault(format!("{text} under {heading} {cause}"), remedy)
        };
        // NOAA appends V for variable and s for suspect, and tables made from its files keep them.
        let digits = text.trim_end_matches(['V', 's']);
        let parsed = match measure.unit {
            UnitRule::Stated(unit) if unit.factor < 0.1 => Decimals::default().parse(digits),
            _ => number::parse_small(digits).ok_or(NOT_A_NUMBER),
        };
        match parsed {
            Ok(value) if value >= 0.0 => Ok(Some(value)),
            Ok(value) if MISSING_NUMBERS.contains(&value) => Ok(None),
            Ok(_) => Err(fault("is negative", "write M for a missing value")),
            Err(why) => Err(fault(why.cause, &format!("{}, or M if it is missing", why.remedy))),
        }
    }
}
