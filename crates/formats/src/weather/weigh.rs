//! Weighs reports by how long they hold, since airports report more often in bad weather.

use std::ops::Range;

use super::pace;
use super::reading::Reading;
use super::record::{Observation, WeatherRecord};
use super::reports::Report;
use super::time::HOUR_S;
use meshbeam_network::wording::format_number;

use crate::error::{Fault, Location, Log, Spot};
use crate::wording::{counted, examples};

/// Leaving out more of the record than this may skew it.
const TOLERABLE_LOSS: f64 = 0.1;
const LONG_DROUGHT_HOURS: f64 = 180.0 * 24.0;

/// Sorts the reports, and keeps one for each instant: the fullest, and of those the last.
pub(super) fn in_time_order(
    mut reports: Vec<Report>,
    file: &Location,
    log: &mut Log,
) -> Vec<Report> {
    let fullness = |Report { reading, .. }: &Report| {
        (reading.visibility.is_some(), reading.routine, reading.rain.is_some())
    };
    let values = |report: &Report| (report.reading.visibility, report.reading.rain);
    reports.sort_by_key(|report| report.time_s);
    let mut overruled = Vec::new();
    reports.dedup_by(|later, kept| {
        if later.time_s != kept.time_s {
            return false;
        }
        if fullness(later) == fullness(kept) && values(later) != values(kept) {
            overruled.push((kept.at.clone(), later.at.clone()));
        }
        if fullness(later) >= fullness(kept) {
            std::mem::swap(kept, later);
        }
        kept.reading.total = kept.reading.total.or(later.reading.total);
        if kept.reading.rain.is_none() && later.reading.rain.is_some() {
            let (visibility, total) = (kept.reading.visibility, kept.reading.total);
            kept.reading = Reading { visibility, total, ..later.reading };
        }
        true
    });
    if !overruled.is_empty() {
        log.warn(
            file,
            format_args!(
                "left out {} that a later row gives again, for the same time, with other values: {}",
                counted(overruled.len(), "report"),
                examples(overruled.iter().map(|(old, new)| match new.spot() {
 Spot::Row(row) if old.at(new.spot()) == *new && new.at(Spot::Whole) == *file => format!("{} (see {row})", old.spot()),
 _ => format!("{old} (see {new})"),
})),
            ),
        );
    }
    reports
}

/// A report that has no visibility does not end the one before it. `gauged` holds the rain of
/// files that have nothing else, which overrules that of `reports`.
pub(super) fn by_time(
    reports: &[Report],
    gauged: &[Report],
    file: &Location,
    log: &mut Log,
) -> Result<WeatherRecord, Fault> {
    let interval_s = pace::usual_s(reports);
    let longest_s = interval_s.max(HOUR_S);
    let mut observations: Vec<Observation> = Vec::with_capacity(reports.len());
    let (mut gap_s, mut missing_s, mut taken_as_dry_s) = (0, 0, 0);
    let mut last_seen: Option<(&Report, f64)> = None;
    for (index, report) in reports.iter().enumerate() {
        let next = reports.get(index + 1);
        let step_s = next.map_or(report.holds_s, |next| next.time_s - report.time_s);
        let held_s = step_s.min(report.holds_s);
        gap_s += step_s - held_s;
        last_seen = report.reading.visibility.map(|km| (report, km)).or(last_seen);
        let left_s = last_seen
            .map_or(0, |(seen, _)| seen.time_s + longest_s.max(seen.holds_s) - report.time_s);
        let covered_s = left_s.clamp(0, held_s);
        missing_s += held_s - covered_s;
        let Some((seen, visibility_km)) = last_seen else { continue };
        let mut is_new = report.reading.visibility.is_some();
        for (length_s, rain) in split(report.time_s..report.time_s + covered_s, gauged) {
            let rain = rain.or(report.reading.rain).or(seen.reading.rain);
            taken_as_dry_s += if rain.is_none() { length_s } else { 0 };
            let (hours, rain_mm_per_h) = (hours(length_s), rain.unwrap_or(0.0));
            match observations.last_mut() {
                Some(last) if !is_new && last.rain_mm_per_h == rain_mm_per_h => last.hours += hours,
                _ => observations.push(Observation { hours, visibility_km, rain_mm_per_h }),
            }
            is_new = false;
        }
    }
    if observations.is_empty() {
        return Err(file.fault("no report has a visibility", "choose a station that measures it"));
    }
    let (gap_hours, missing_hours) = (hours(gap_s), hours(missing_s));
    let record =
        WeatherRecord { observations, gap_hours, missing_hours, ..WeatherRecord::default() };
    let has_rain = reports.iter().chain(gauged).any(|report| report.reading.rain.is_some());
    if !has_rain {
        log.warn(
            file,
            "there is no rain column with values, such as rain_mm_per_h, so every hour is taken \
             as dry; if the rain is in a file of its own, give that too",
        );
    }
    warn_if_untypical(&record, interval_s, file, log);
    if has_rain && taken_as_dry_s > 0 {
        let time = format_number(hours(taken_as_dry_s));
        log.warn(
            file,
            format_args!("{time} h have a visibility but no rain value, and count as dry"),
        );
    }
    Ok(record)
}

/// Cuts a span wherever the gauge's rain changes. Each piece has its seconds, and any rain.
fn split(mut span: Range<i64>, gauged: &[Report]) -> impl Iterator<Item = (i64, Option<f64>)> {
    std::iter::from_fn(move || {
        let start_s = span.clone().next()?;
        let (earlier, later) = gauged.split_at(gauged.partition_point(|one| one.time_s <= start_s));
        let holding = earlier.last().filter(|one| one.time_s + one.holds_s > start_s);
        let changes =
            [holding.map(|one| one.time_s + one.holds_s), later.first().map(|one| one.time_s)];
        span.start = changes.into_iter().flatten().fold(span.end, i64::min);
        Some((span.start - start_s, holding.and_then(|one| one.reading.rain)))
    })
}

fn hours(seconds: i64) -> f64 {
    seconds as f64 / HOUR_S as f64
}

fn warn_if_untypical(record: &WeatherRecord, interval_s: i64, file: &Location, log: &mut Log) {
    let WeatherRecord { gap_hours, missing_hours, .. } = record;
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
}
