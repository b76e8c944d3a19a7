//! NOAA's Global Historical Climatology Network hourly, which succeeds ISD, in files by station or
//! by year. The codes are those of tables 2 to 4 in its documentation, version 1.0.1.

use super::Source;
use crate::error::Fault;
use crate::weather::columns::{Columns, Gauge, Header};
use crate::weather::reading::{Cells, Reading, Total};
use crate::weather::unit::{Unit, UnitRule};

pub(super) const SOURCE: Source = Source { headings: &[], claim };

/// Each variable's column comes with these.
const ATTRIBUTES: [&str; 4] = ["measurementcode", "qualitycode", "reporttype", "sourcecode"];
const TOTAL_HOURS: [u8; 8] = [3, 6, 9, 12, 15, 18, 21, 24];
/// From these sources, quality 5 means "removed". From the others it means "passed".
const AIR_FORCE_SOURCES: [&str; 6] = ["220", "221", "222", "223", "347", "348"];
/// The network of hourly rain gauges, whose codes are letters.
const GAUGE_SOURCE: &str = "382";
/// Special reports, and summaries of a day or a month.
const SPECIALS: [&str; 3] = ["FM16", "FM-16", "SAOSP"];
const SUMMARIES: [&str; 3] = ["SOD", "SOM", "COOPD"];
const MISSING_VISIBILITY_KM: f64 = 999.0;

/// A variable's value and [`ATTRIBUTES`].
type Variable<'a> = [&'a str; 5];

fn claim(header: &Header, columns: &mut Columns) {
    let has_attributes = |name: &&str| {
        ATTRIBUTES.iter().any(|attribute| header.first(&[&format!("{name}{attribute}")]).is_some())
    };
    if !["visibility", "precipitation", "temperature"].iter().any(has_attributes) {
        return;
    }
    // Some files have the hour and minute beside a date that holds them too.
    columns.time = Vec::from_iter(header.first(&["date"]));
    let layout = &mut columns.layout;
    layout.visibility = header.measure(&["visibility"], UnitRule::Stated(Unit::KILOMETRES));
    layout.rain = header.measure(&["precipitation"], UnitRule::Stated(Unit::MILLIMETRES));
    let totals = TOTAL_HOURS.map(|hours| format!("precipitation{hours}hour"));
    for name in ["visibility", "precipitation"].into_iter().chain(totals.iter().map(String::as_str))
    {
        let keys = [""].iter().chain(&ATTRIBUTES).map(|attribute| format!("{name}{attribute}"));
        // A column that is absent reads as empty.
        layout.extra.extend(keys.map(|key| header.first(&[&key]).unwrap_or(usize::MAX)));
    }
    let codes = ["preswxmw1", "preswxau1", "preswxaw1"];
    layout.present_weather.extend(codes.iter().filter_map(|key| header.first(&[key])));
    (columns.gauge, columns.read) = (Gauge::SinceRoutineReport, read);
}

fn read(cells: &Cells) -> Result<Reading, Fault> {
    let mut reading = cells.plain()?;
    let texts: Vec<_> = cells.extra().collect();
    let [visibility, rain, totals @ ..] = texts.as_chunks().0 else { return Ok(reading) };
    reading.visibility.take_if(|km| *km >= MISSING_VISIBILITY_KM || is_erroneous(visibility));
    let [_, measurement, _, report_type, _] = *rain;
    if matches!(code(measurement), "T" | "t" | "2") && reading.rain.is_none_or(|mm| mm == 0.0) {
        (reading.rain, reading.trace) = (Some(0.0), true);
    }
    reading.rain.take_if(|_| is_erroneous(rain) || spans_more_than_an_hour(rain));
    reading.routine = Some(reading.rain.is_some() && !is_among(report_type, &SPECIALS));
    for (hours, total) in TOTAL_HOURS.into_iter().zip(totals) {
        if reading.total.is_none() && !is_erroneous(total) {
            reading.total = cells.rain_amount(total[0])?.map(|mm| Total { hours, mm });
        }
    }
    Ok(reading)
}

/// Suspect values are used, as they are in ISD.
fn is_erroneous(&[_, _, quality, _, source]: &Variable) -> bool {
    match code(quality) {
        "3" | "7" => true,
        "5" => AIR_FORCE_SOURCES.contains(&code(source)),
        "X" | "N" | "D" | "M" => code(source) == GAUGE_SOURCE,
        _ => false,
    }
}

fn spans_more_than_an_hour(&[_, measurement, quality, report_type, source]: &Variable) -> bool {
    is_among(report_type, &SUMMARIES)
        || code(measurement) == "4"
        || measurement.ends_with("hr-accum")
        || (quality == "A" && code(source) == GAUGE_SOURCE)
}

/// A code may have its meaning after it, as in "2-Trace", or a spreadsheet's ".0".
fn code(text: &str) -> &str {
    text.split(['-', '.', ',']).next().unwrap_or_default()
}

/// A report type may have its source after it, as in "FM16_4-USA".
fn is_among(report_type: &str, kinds: &[&str]) -> bool {
    let starts_as = |kind: &str| Some(report_type.get(..kind.len())?.eq_ignore_ascii_case(kind));
    kinds.iter().any(|kind| starts_as(kind) == Some(true))
}
