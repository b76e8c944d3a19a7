//! Turns what rain gauges report into rates.

use super::columns::{Columns, Gauge};
use super::reports::Report;
use super::weigh::HOUR_S;
use crate::error::{Location, Log};

/// Under half of the least that an airport's gauge records, 0.01 inches.
const TRACE_MM_PER_H: f64 = 0.1;
/// A station may change the minute of its routine report, so it is found anew this often.
const SCHEDULE_S: i64 = 28 * 24 * HOUR_S;

/// Leaves each report's rain in mm/h. The reports are in time order.
pub(super) fn to_rates(
    reports: &mut [Report],
    columns: &Columns,
    interval_s: i64,
    file: &Location,
    log: &mut Log,
) {
    let measured = reports.iter().any(|report| report.rain.is_some());
    let Some(&(_, gauge)) = columns.rain.as_ref().filter(|_| measured) else {
        log.warn(
            file,
            "there is no rain column with values, such as rain_mm_per_h, so every hour is taken \
             as dry",
        );
        reports.iter_mut().for_each(|report| report.rain = Some(0.0));
        return;
    };
    let hours =
        if gauge == Gauge::SinceLastReport { interval_s as f64 / HOUR_S as f64 } else { 1.0 };
    for report in &mut *reports {
        report.rain = report.rain.map(|mm| if report.trace { TRACE_MM_PER_H } else { mm / hours });
    }
    if gauge == Gauge::SinceRoutineReport {
        reports
            .chunk_by_mut(|a, b| a.time_s.div_euclid(SCHEDULE_S) == b.time_s.div_euclid(SCHEDULE_S))
            .for_each(mark_routine);
        hold_hourly_totals(reports);
    }
}

/// Only a routine report covers a whole hour. The reports between give part of the next total, or
/// nothing, so they keep the last whole hour's rate, and no rain is counted twice.
fn hold_hourly_totals(reports: &mut [Report]) {
    let mut last_total = None;
    for report in reports {
        if report.routine == Some(true) {
            last_total = report.rain.map(|mm| (report.time_s, mm));
        } else if let Some((_, mm)) =
            last_total.filter(|(time_s, _)| report.time_s - time_s < HOUR_S)
        {
            report.rain = Some(mm);
        }
    }
}

/// Of the minutes that report nearly every hour, the routine one is where running totals peak.
fn mark_routine(reports: &mut [Report]) {
    let minute = |report: &Report| (report.time_s.rem_euclid(HOUR_S) / 60) as usize;
    let (mut counts, mut totals) = ([0_usize; 60], [0.0; 60]);
    for report in &*reports {
        if let Some(mm) = report.rain {
            counts[minute(report)] += 1;
            totals[minute(report)] += mm;
        }
    }
    let most = counts.iter().copied().max().unwrap_or(0);
    let routine = (0..60).filter(|&at| counts[at] * 5 >= most * 4).max_by(|&a, &b| {
        totals[a].total_cmp(&totals[b]).then((counts[a], a % 5 != 0).cmp(&(counts[b], b % 5 != 0)))
    });
    for report in reports {
        report.routine = report.routine.or(Some(Some(minute(report)) == routine));
    }
}
