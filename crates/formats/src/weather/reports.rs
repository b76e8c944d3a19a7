//! Turns one station's rows into reports.

use std::collections::BTreeMap;

use super::columns::{Columns, Measure, Source, Unit};
use super::time::{self, Stamp};
use super::{DateOrder, WeatherOptions};
use crate::error::{FAULTS_SHOWN, Fault, InputError, Location, Log, Spot};
use crate::table::number::{self, NOT_A_NUMBER};
use crate::table::{Row, Table, cell};
use crate::wording::{first_of, quoted};

/// Values are in the file's units until `units` converts them, and `None` where missing.
#[derive(Debug, Clone, Copy)]
pub(super) struct Report {
    pub(super) row: usize,
    pub(super) time_s: i64,
    pub(super) visibility: Option<f64>,
    pub(super) rain: Option<f64>,
    /// Rain fell, but too little to measure.
    pub(super) trace: bool,
    /// Whether this is the hour's routine report, where the file says.
    pub(super) routine: Option<bool>,
}

pub(super) struct Found {
    pub(super) reports: Vec<Report>,
    pub(super) station: Option<String>,
    /// Any one air pressure: its size gives away the system of units.
    pub(super) pressure: Option<f64>,
}

/// Daily and monthly summaries, which are not reports.
const SUMMARIES: [&str; 2] = ["SOD", "SOM"];
const ROUTINE: [&str; 4] = ["FM-15", "SAO", "SY-MT", "SY-SA"];
const MISSING: [&str; 12] =
    ["", "M", "NA", "N/A", "#N/A", "NaN", "null", "None", "*", "-", "-999", "-9999"];

pub(super) fn read(
    table: &Table,
    columns: &Columns,
    options: &WeatherOptions,
    log: &mut Log,
) -> Result<Found, InputError> {
    let file = table.at.at(Spot::Whole);
    let mut found = Found { reports: Vec::new(), station: None, pressure: None };
    let wanted = options.station.as_deref().map(station_key);
    let mut stations = BTreeMap::new();
    let mut stamps = Vec::new();
    let mut time_text = String::new();
    let mut twofold_date = None;
    let outcome = table.each_row(|row| {
        if log.faults.len() >= FAULTS_SHOWN - 1 {
            return Err(file.fault("reading stopped here", "correct the rows above first"));
        }
        let Some(row) = log.keep(row) else { return Ok(()) };
        let cell = |column: Option<usize>| column.map_or("", |column| row.cell(column));
        // Downloads that were joined end to end repeat their comments and their header.
        if row.cell(0).starts_with('#') && columns.visibility.column != 0
            || row.cell(columns.visibility.column) == columns.visibility.heading
            || SUMMARIES.contains(&cell(columns.report_type))
        {
            return Ok(());
        }
        let station = cell(columns.station);
        let key = station_key(station);
        let is_wanted = wanted.as_ref().is_none_or(|wanted| *wanted == key);
        if !key.is_empty() {
            stations.entry(key).or_insert_with(|| station.to_owned());
        }
        if !is_wanted {
            return Ok(());
        }
        time_text.clear();
        columns.time.iter().for_each(|&column| time_text.extend([row.cell(column), " "]));
        let time_text = time_text.trim();
        if let Some((stamp, report)) = log.keep(parse(&row, time_text, columns, &file)) {
            if stamp.day_first != stamp.month_first && twofold_date.is_none() {
                twofold_date = Some((file.at(Spot::Row(row.number)), quoted(time_text)));
            }
            stamps.push(stamp);
            found.reports.push(report);
            found.pressure = found.pressure.or_else(|| number::parse_small(cell(columns.pressure)));
        }
        Ok(())
    });
    log.keep(outcome);
    found.station = log.keep(station(&stations, options.station.as_deref(), &file)).flatten();
    log.check()?;
    if found.reports.is_empty() {
        return Err(file
            .fault("there are no reports below the header", "download it again")
            .into());
    }
    let order = date_order(&stamps, options.date_order, twofold_date)?;
    for (report, stamp) in found.reports.iter_mut().zip(stamps) {
        let time_s = if order == DateOrder::DayFirst { stamp.day_first } else { stamp.month_first };
        report.time_s = time_s.ok_or_else(|| {
            file.at(Spot::Row(report.row)).fault(
                "this date does not exist in the order of day and month that was taken",
                "check --date-order, and write all dates the same way",
            )
        })?;
    }
    Ok(found)
}

fn parse(
    row: &Row,
    time: &str,
    columns: &Columns,
    file: &Location,
) -> Result<(Stamp, Report), Fault> {
    let at = || file.at(Spot::Row(row.number));
    let stamp = time::parse(time).ok_or_else(|| {
        at().fault(
            format!("{} is not a date and time", quoted(time)),
            "write it as 2024-03-15 14:30",
        )
    })?;
    let routine = columns.report_type.filter(|_| columns.is_noaa());
    let routine = routine.map(|column| ROUTINE.contains(&row.cell(column)));
    let (mut rain, mut trace) = (None, false);
    if let Some((measure, _)) = &columns.rain {
        let text = row.cell(measure.column);
        trace = matches!(text, "T" | "t" | "Ts");
        // NOAA leaves a dry hour blank, and marks a missing one.
        let dry = text.is_empty() && columns.is_noaa() && routine != Some(false);
        rain = if trace || dry { Some(0.0) } else { value(text, measure, at)? };
    }
    let visibility = value(row.cell(columns.visibility.column), &columns.visibility, at)?;
    Ok((stamp, Report { row: row.number, time_s: 0, visibility, rain, trace, routine }))
}

fn value(text: &str, measure: &Measure, at: impl Fn() -> Location) -> Result<Option<f64>, Fault> {
    let fault = |cause: &str, remedy: &str| {
        at().fault(format!("{} under {} {cause}", quoted(text), quoted(&measure.heading)), remedy)
    };
    if MISSING.iter().any(|mark| mark.eq_ignore_ascii_case(text)) {
        return Ok(None);
    }
    // NOAA appends V for variable and s for suspect.
    let digits = text.trim_end_matches(['V', 's']);
    let parsed = if measure.unit == Source::Stated(Unit::Metres) {
        number::Decimals::default().parse(digits)
    } else {
        number::parse_small(digits).ok_or(NOT_A_NUMBER)
    };
    match parsed {
        Ok(value) if value >= 0.0 => Ok(Some(value)),
        Ok(_) => Err(fault("is negative", "write M for a missing value")),
        Err(_) if measure.unit == Source::Noaa && text.ends_with('s') => Ok(None),
        Err(why) => Err(fault(why.cause, &format!("{}, or M if it is missing", why.remedy))),
    }
}

fn station_key(name: &str) -> String {
    cell::name(name).to_lowercase()
}

fn station(
    stations: &BTreeMap<String, String>,
    wanted: Option<&str>,
    file: &Location,
) -> Result<Option<String>, Fault> {
    let listed = || first_of(stations.values().map(|station| quoted(station)), 20);
    match wanted {
        None if stations.len() > 1 => Err(file.fault(
            format!("the file holds {} stations: {}", stations.len(), listed()),
            "choose one with --station",
        )),
        None => Ok(stations.values().next().cloned()),
        Some(_) if stations.is_empty() => {
            Err(file.fault("the file names no stations", "leave out --station"))
        }
        Some(wanted) => match stations.get(&station_key(wanted)) {
            Some(station) => Ok(Some(station.clone())),
            None => Err(file.fault(
                format!("there is no station {}", quoted(wanted)),
                format!("give --station one of {}", listed()),
            )),
        },
    }
}

fn date_order(
    stamps: &[Stamp],
    given: Option<DateOrder>,
    twofold_date: Option<(Location, String)>,
) -> Result<DateOrder, Fault> {
    let telling = stamps.iter().find_map(|stamp| match (stamp.day_first, stamp.month_first) {
        (None, _) => Some(DateOrder::MonthFirst),
        (_, None) => Some(DateOrder::DayFirst),
        _ => None,
    });
    match (given.or(telling), twofold_date) {
        (Some(order), _) => Ok(order),
        (None, None) => Ok(DateOrder::DayFirst),
        (None, Some((at, date))) => Err(at.fault(
            format!("{date} could have its day or its month first, and no other date tells"),
            "give --date-order dmy or --date-order mdy",
        )),
    }
}
