//! Weighs reports by how long they hold, since airports report more often in bad weather.

use super::reports::Report;
use super::{Observation, WeatherRecord};
use crate::error::{Fault, Location, Log};
use crate::wording::{counted, examples};

pub(super) const HOUR_S: i64 = 3600;
/// Leaving out more of the record than this may skew it.
const TOLERABLE_LOSS: f64 = 0.1;
const LONG_DROUGHT_HOURS: f64 = 180.0 * 24.0;

/// Sorts the reports, and keeps one for each instant: the fullest, and of those the last.
pub(super) fn in_time_order(
    mut reports: Vec<Report>,
    file: &Location,
    log: &mut Log,
) -> Vec<Report> {
    let fullness =
        |report: &Report| (report.visibility.is_some(), report.routine, report.rain.is_some());
    reports.sort_by_key(|report| report.time_s);
    let mut overruled = Vec::new();
    reports.dedup_by(|later, kept| {
        if later.time_s != kept.time_s {
            return false;
        }
        if fullness(later) == fullness(kept)
            && (later.visibility, later.rain) != (kept.visibility, kept.rain)
        {
            overruled.push((kept.row, later.row));
        }
        if fullness(later) >= fullness(kept) {
            *kept = *later;
        }
        true
    });
    if !overruled.is_empty() {
        log.warn(
            file,
            format_args!(
                "left out {} that a later row gives again, for the same time, with other values: {}",
                counted(overruled.len(), "report"),
                examples(overruled.iter().map(|(old, new)| format!("row {old} (see {new})"))),
            ),
        );
    }
    reports
}

/// The median time between reports.
pub(super) fn usual_interval_s(reports: &[Report]) -> i64 {
    let mut steps: Vec<_> =
        reports.windows(2).map(|pair| pair[1].time_s - pair[0].time_s).collect();
    match steps.len() {
        0 => HOUR_S,
        count => *steps.select_nth_unstable((count - 1) / 2).1,
    }
}

pub(super) fn by_time(
    reports: &[Report],
    interval_s: i64,
    file: &Location,
    log: &mut Log,
) -> Result<WeatherRecord, Fault> {
    let hours = |seconds: i64| seconds as f64 / HOUR_S as f64;
    let longest_s = interval_s.max(HOUR_S);
    let mut observations = Vec::with_capacity(reports.len());
    let (mut gap_s, mut missing_s) = (0, 0);
    for (index, report) in reports.iter().enumerate() {
        let step_s = reports.get(index + 1).map_or(longest_s, |next| next.time_s - report.time_s);
        let held_s = step_s.min(longest_s);
        gap_s += step_s - held_s;
        match report.visibility.zip(report.rain) {
            Some((visibility_km, rain_mm_per_h)) => {
                observations.push(Observation {
                    hours: hours(held_s),
                    visibility_km,
                    rain_mm_per_h,
                });
            }
            None => missing_s += held_s,
        }
    }
    if observations.is_empty() {
        return Err(file.fault(
            "no report has both a visibility and a rain value",
            "choose a station that measures visibility",
        ));
    }
    let (gap_hours, missing_hours) = (hours(gap_s), hours(missing_s));
    let record =
        WeatherRecord { observations, gap_hours, missing_hours, ..WeatherRecord::default() };
    let loss = (gap_hours + missing_hours) / (gap_hours + missing_hours + record.hours());
    if loss > TOLERABLE_LOSS {
        log.warn(
            file,
            format_args!(
                "gaps and missing values take {:.0}% of the record, so the rest may not be typical",
                100.0 * loss,
            ),
        );
    }
    let never_rains = record.observations.iter().all(|seen| seen.rain_mm_per_h == 0.0);
    if never_rains && record.hours() > LONG_DROUGHT_HOURS {
        log.warn(
            file,
            "it never rains in this record; outside the US, many stations report 0 always",
        );
    }
    if interval_s > 6 * HOUR_S {
        log.warn(
            file,
            format_args!(
                "reports are usually {:.0} hours apart, which hides short fogs and showers",
                hours(interval_s),
            ),
        );
    }
    Ok(record)
}
