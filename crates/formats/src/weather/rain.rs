//! Turns what rain gauges report into rates.

use super::columns::Gauge;
use super::reports::Report;
use super::running_total;
use super::time::HOUR_S;
use crate::error::{Location, Log};
use crate::wording::counted;

/// Under half of the least that an airport's gauge records, 0.01 inches.
const TRACE_MM_PER_H: f64 = 0.1;

/// Leaves each report's rain in mm/h, or `None` if it is not known. The reports are in time order.
pub(super) fn to_rates(
    reports: &mut [Report],
    gauge: Gauge,
    interval_s: i64,
    file: &Location,
    log: &mut Log,
) {
    for Report { reading, holds_s, .. } in &mut *reports {
        let hours = match gauge {
            Gauge::SinceLastReport => interval_s.max(*holds_s) as f64 / HOUR_S as f64,
            Gauge::PerPeriod(periods_per_hour) => 1.0 / periods_per_hour,
            Gauge::PerHour | Gauge::SinceRoutineReport => 1.0,
        };
        reading.rain =
            reading.rain.map(|mm| if reading.trace { TRACE_MM_PER_H } else { mm / hours });
    }
    if gauge == Gauge::SinceRoutineReport {
        running_total::to_rates(reports);
    }
    let spread = spread_longer_totals(reports);
    if spread > 0 {
        let totals = counted(spread, "total");
        let effect = "evenly over several hours, which hides the peaks of showers";
        log.warn(file, format_args!("spread the rain of {totals} {effect}"));
    }
}

/// Many stations outside the US report an amount of 0 whatever falls.
pub(super) fn warn_if_amounts_are_absent(
    reports: &[Report],
    gauged: &[Report],
    file: &Location,
    log: &mut Log,
) {
    let all = || reports.iter().chain(gauged);
    let is_wet = |report: &&Report| report.reading.rain.is_some_and(|mm| mm > 0.0);
    let rainy = reports.iter().filter(|report| report.says_rain).count();
    let wet = all().filter(is_wet).count();
    if wet * 10 < rainy && all().any(|report| report.reading.rain.is_some()) {
        log.warn(
            file,
            format_args!(
                "the record seems to lack rain amounts: the weather is rain in {}, but {} an \
                 amount above 0, so fading in rain is understated; use a station that measures it",
                counted(rainy, "report"),
                if wet == 0 { "none has".into() } else { format!("only {wet} have") },
            ),
        );
    }
}

/// Synoptic stations give the rain of the last 3 to 24 hours. Where no hourly value covers that
/// time, it gets the part of the total that shorter totals have not accounted for. Returns how
/// many totals had rain to spread.
fn spread_longer_totals(reports: &mut [Report]) -> usize {
    let is_hourly: Vec<_> = reports.iter().map(|report| report.reading.rain.is_some()).collect();
    let totals = reports.iter().enumerate();
    let mut totals: Vec<_> =
        totals.filter_map(|(end, report)| Some((report.reading.total?, end))).collect();
    totals.sort_by_key(|(total, _)| total.hours);
    totals.dedup_by_key(|(total, end)| (total.hours, reports[*end].time_s.div_euclid(HOUR_S)));
    let mut spread = 0;
    for (total, end) in totals {
        let since_s = reports[end].time_s - i64::from(total.hours) * HOUR_S;
        let start = reports.partition_point(|report| report.time_s < since_s);
        if is_hourly[start..end].contains(&true) {
            continue;
        }
        let (mut mm, mut hours) = (total.mm, f64::from(total.hours));
        for pair in reports[start..=end].windows(2) {
            if let Some(mm_per_h) = pair[0].reading.rain {
                let held = (pair[1].time_s - pair[0].time_s) as f64 / HOUR_S as f64;
                (mm, hours) = (mm - mm_per_h * held, hours - held);
            }
        }
        let mm_per_h = mm.max(0.0) / hours.max(1.0);
        let mut unknown = reports[start..end].iter().map(|report| report.reading.rain.is_none());
        spread += usize::from(mm_per_h > 0.0 && unknown.any(|unknown| unknown));
        for report in &mut reports[start..end] {
            report.reading.rain.get_or_insert(mm_per_h);
        }
    }
    spread
}
