//! Which column of a weather table holds what.

use super::quantity::{self, Meaning};
use super::reading::{Cells, Layout, Measure, Reading};
use super::time::{self, Stamp};
use super::unit::UnitRule;
use crate::error::Fault;
use crate::table::{self, Table, heading};
use crate::wording::quoted;

/// A source fills in what it knows, and [`Columns::complete`] finds the rest by its usual names.
pub(super) struct Columns {
    /// Cells that give the time together: one, a date and a clock, or year to minute.
    pub(super) time: Vec<usize>,
    pub(super) station: Option<usize>,
    pub(super) layout: Layout,
    pub(super) gauge: Gauge,
    pub(super) read: fn(&Cells) -> Result<Reading, Fault>,
    pub(super) parse_time: fn(&[&str]) -> Option<Stamp>,
    /// What to do if this source's file has no visibility.
    pub(super) visibility_remedy: Option<&'static str>,
}

/// What a rain value covers.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Gauge {
    PerHour,
    /// A rate for a period, so many of which make an hour.
    PerPeriod(f64),
    /// A running total, which one report in each hour resets.
    SinceRoutineReport,
    SinceLastReport,
}

/// A table's headings, as keys.
pub(super) struct Header<'a> {
    table: &'a Table,
    keys: Vec<String>,
}

/// In order of preference.
const INSTANTS: &[&str] = &["valid", "timehour", "datetime", "timestamp", "timeutc", "validutc"];
const PARTS: &[&str] = &["date", "time", "year", "month", "day", "hour", "minute"];
const STATIONS: &[&str] = &["station", "origin", "stationid", "stationname", "icao", "airport"];
const PRESENT_WEATHER: &[&str] =
    &["weather", "presentweather", "weathercode", "weathercodewmocode", "conditions", "wx"];

pub(super) fn is_known(key: &str) -> bool {
    [INSTANTS, PARTS, STATIONS].iter().any(|names| names.contains(&key))
        || quantity::visibility(key).is_some()
        || quantity::rain(key).is_some()
        || key == "visib"
}

impl Columns {
    pub(super) fn new() -> Self {
        Self {
            time: Vec::new(),
            station: None,
            layout: Layout::default(),
            gauge: Gauge::SinceLastReport,
            read: |cells| cells.plain(),
            parse_time: time::parse_parts,
            visibility_remedy: None,
        }
    }

    pub(super) fn complete(&mut self, header: &Header) -> Result<(), Fault> {
        let lacks_time =
            || table::lacks(&header.table.at, &header.table.headings, "the time", "time");
        if self.time.is_empty() {
            self.time = header.time().ok_or_else(lacks_time)?;
        }
        self.station = self.station.or_else(|| header.first(STATIONS));
        self.layout.report_type = self.layout.report_type.or_else(|| header.first(&["reporttype"]));
        self.layout.present_weather.extend(header.first(PRESENT_WEATHER));
        if self.layout.visibility.is_none() {
            self.layout.visibility =
                header.best("visibility", quantity::visibility)?.map(|best| best.0);
        }
        if self.layout.rain.is_none()
            && let Some((measure, meaning)) = header.best("rain", quantity::rain)?
        {
            self.layout.rain = Some(measure);
            self.gauge = meaning.periods_per_hour.map_or(Gauge::SinceLastReport, Gauge::PerPeriod);
        }
        Ok(())
    }

    pub(super) fn lacks_visibility(&self, table: &Table) -> Fault {
        let names = "visibility_km or visibility_miles";
        let mut fault = table::lacks(&table.at, &table.headings, "the visibility", names);
        fault.remedy = self.visibility_remedy.map_or(fault.remedy, str::to_owned);
        fault
    }
}

impl<'a> Header<'a> {
    pub(super) fn of(table: &'a Table) -> Self {
        Self { table, keys: table.headings.iter().map(|name| heading::key(name)).collect() }
    }

    /// The column of the first of these keys that is there.
    pub(super) fn first(&self, keys: &[&str]) -> Option<usize> {
        keys.iter().find_map(|wanted| self.keys.iter().position(|key| key == wanted))
    }

    pub(super) fn all(&self, keys: &[&str]) -> Option<Vec<usize>> {
        keys.iter().map(|key| self.first(&[key])).collect()
    }

    pub(super) fn measure(&self, keys: &[&str], unit: UnitRule) -> Option<Measure> {
        self.first(keys).map(|column| self.measure_at(column, unit))
    }

    pub(super) fn headings(&self) -> &[String] {
        &self.table.headings
    }

    /// The first value in a column.
    pub(super) fn sample(&self, column: usize) -> Option<String> {
        self.table.find_map(|row| Some(row.cell(column).to_owned()).filter(|text| !text.is_empty()))
    }

    pub(super) fn any(&self, column: usize, test: impl Fn(&str) -> bool) -> bool {
        self.table.find_map(|row| test(row.cell(column)).then_some(())).is_some()
    }

    fn measure_at(&self, column: usize, unit: UnitRule) -> Measure {
        Measure { column, heading: self.table.headings[column].clone(), unit }
    }

    fn time(&self) -> Option<Vec<usize>> {
        (self.first(INSTANTS).map(|column| vec![column]))
            .or_else(|| self.all(&["date", "time"]))
            .or_else(|| self.all(&["date", "hour"]))
            .or_else(|| self.all(&["year", "month", "day", "hour", "minute"]))
            .or_else(|| self.all(&["year", "month", "day", "hour"]))
            .or_else(|| self.all(&["year", "month", "day", "time"]))
            .or_else(|| self.first(&["date", "time"]).map(|column| vec![column]))
    }

    /// The column whose heading fits best, unless two fit equally well.
    fn best(
        &self,
        what: &str,
        meaning: fn(&str) -> Option<Meaning>,
    ) -> Result<Option<(Measure, Meaning)>, Fault> {
        let keys = self.keys.iter().enumerate();
        let mut found: Vec<_> = keys.filter_map(|(at, key)| Some((at, meaning(key)?))).collect();
        found.sort_by_key(|(_, meaning)| meaning.rank);
        if let [(first, one), (second, other), ..] = found.as_slice()
            && one.rank == other.rank
        {
            let [first, second] = [first, second].map(|&at| quoted(&self.table.headings[at]));
            let cause = format!("the columns {first} and {second} could each be the {what}");
            return Err(self.table.at.fault(cause, "delete or rename one"));
        }
        Ok(found.first().map(|&(column, meaning)| (self.measure_at(column, meaning.unit), meaning)))
    }
}
