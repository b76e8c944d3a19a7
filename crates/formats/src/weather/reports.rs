//! Turns one station's rows into reports.

use super::columns::Columns;
use super::options::{DateOrder, WeatherOptions};
use super::reading::{Cells, Reading};
use super::station::{self, Stations};
use super::time::Stamp;
use crate::error::{FAULTS_KEPT, Fault, InputError, Location, Log, Spot};
use crate::table::{self, Table};
use crate::wording::quoted;

#[derive(Debug, Clone)]
pub(super) struct Report {
    pub(super) at: Location,
    pub(super) time_s: i64,
    /// How long it holds, once the reports are in order.
    pub(super) holds_s: i64,
    pub(super) reading: Reading,
    /// Whether its present weather is rain, whatever the gauge says.
    pub(super) says_rain: bool,
}

pub(super) struct Found {
    /// Those of the station that is wanted, or of all.
    pub(super) reports: Vec<Report>,
    pub(super) stations: Stations,
}

/// NOAA's daily and monthly summaries, which are not reports.
const SUMMARIES: [&str; 2] = ["SOD", "SOM"];

pub(super) fn read(
    table: &Table,
    columns: &Columns,
    options: &WeatherOptions,
    log: &mut Log,
) -> Result<Found, InputError> {
    let file = table.at.at(Spot::Whole);
    let mut found = Found { reports: Vec::new(), stations: Stations::new() };
    let wanted = options.station.as_deref().map(station::key);
    let mut stamps = Vec::new();
    let mut ambiguous_date = None;
    let outcome: Result<(), Option<Fault>> = table.each_row(|row| {
        if log.faults.len() >= FAULTS_KEPT {
            return Err(None);
        }
        let Some(row) = log.keep(row) else { return Ok(()) };
        let cells = Cells { row: &row, layout: &columns.layout, file: &file };
        if is_not_a_report(&cells) {
            return Ok(());
        }
        let station = columns.station.map_or("", |column| row.cell(column));
        let key = station::key(station);
        let is_wanted = columns.station.is_none() || wanted.as_ref().is_none_or(|one| *one == key);
        if !key.is_empty() {
            found.stations.entry(key).or_insert_with(|| station.to_owned());
        }
        if !is_wanted {
            return Ok(());
        }
        let parts: Vec<_> = columns.time.iter().map(|&column| row.cell(column)).collect();
        let time = || quoted(parts.join(" ").trim());
        let stamp = (columns.parse_time)(&parts).ok_or_else(|| {
            match columns.time.iter().find(|&&column| row.is_unsaved_formula(column)) {
                Some(&column) => table::unsaved_formula(&cells.at(), &table.headings[column]),
                None => cells.at().fault(
                    format!("{} is not a date and time", time()),
                    "write it as 2024-03-15 14:30",
                ),
            }
        });
        let parsed = stamp.and_then(|stamp| Ok((stamp, (columns.read)(&cells)?)));
        if let Some((stamp, reading)) = log.keep(parsed) {
            if stamp.day_first != stamp.month_first && ambiguous_date.is_none() {
                ambiguous_date = Some((cells.at(), time()));
            }
            stamps.push(stamp);
            let says_rain = cells.says_rain();
            found.reports.push(Report {
                at: cells.at(),
                time_s: 0,
                holds_s: 0,
                reading,
                says_rain,
            });
        }
        Ok(())
    });
    log.faults.extend(outcome.err().flatten());
    log.check()?;
    if found.reports.is_empty() && found.stations.is_empty() {
        return Err(file
            .fault("there are no reports below the header", "download it again")
            .into());
    }
    let order = date_order(&stamps, options.date_order, ambiguous_date)?;
    for (report, stamp) in found.reports.iter_mut().zip(stamps) {
        let time_s = if order == DateOrder::DayFirst { stamp.day_first } else { stamp.month_first };
        report.time_s = time_s.ok_or_else(|| {
            report.at.fault(
                "this date does not exist in the order of day and month that was taken",
                "check --date-order, and write all dates the same way",
            )
        })?;
    }
    Ok(found)
}

/// Downloads that were joined end to end repeat their comments and their header.
fn is_not_a_report(cells: &Cells) -> bool {
    let layout = cells.layout;
    let Some(measure) = layout.visibility.as_ref().or(layout.rain.as_ref()) else { return false };
    let is_summary = |kind: &str| SUMMARIES.iter().any(|one| one.eq_ignore_ascii_case(kind));
    (is_comment(cells.row.cell(0)) && measure.column != 0)
        || cells.row.cell(measure.column) == measure.heading
        || cells.report_type().is_some_and(is_summary)
}

/// A spreadsheet's errors, such as #REF!, start as a comment does.
fn is_comment(cell: &str) -> bool {
    let is_error = cell == "#N/A" || (cell.ends_with(['!', '?']) && !cell.contains(' '));
    cell.starts_with('#') && !is_error
}

fn date_order(
    stamps: &[Stamp],
    given: Option<DateOrder>,
    ambiguous_date: Option<(Location, String)>,
) -> Result<DateOrder, Fault> {
    let telling = stamps.iter().find_map(|stamp| match (stamp.day_first, stamp.month_first) {
        (None, _) => Some(DateOrder::MonthFirst),
        (_, None) => Some(DateOrder::DayFirst),
        _ => None,
    });
    match (given.or(telling), ambiguous_date) {
        (Some(order), _) => Ok(order),
        (None, None) => Ok(DateOrder::DayFirst),
        (None, Some((at, date))) => Err(at.fault(
            format!("{date} could have its day or its month first, and no other date tells"),
            "give --date-order dmy or --date-order mdy",
        )),
    }
}
