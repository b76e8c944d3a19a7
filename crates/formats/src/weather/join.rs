//! Joins files into one record: end to end, or rain beside visibility.

use super::columns::Gauge;
use super::part::Part;
use super::record::WeatherRecord;
use super::reports::Report;
use super::station::{self, Stations};
use super::{pace, rain, weigh};
use crate::error::{Fault, Location, Log};
use crate::wording::quoted;

pub(super) fn record(
    parts: Vec<Part>,
    wanted: Option<&str>,
    at: &Location,
    log: &mut Log,
) -> Result<WeatherRecord, Fault> {
    let mut units = Vec::new();
    for phrase in parts.iter().flat_map(|part| &part.units) {
        if !units.contains(phrase) {
            units.push(phrase.clone());
        }
    }
    let (main, rain_only): (Vec<_>, Vec<_>) =
        parts.into_iter().partition(|part| part.lacks_visibility.is_none());
    if main.is_empty()
        && let Some(fault) = rain_only.first().and_then(|part| part.lacks_visibility.clone())
    {
        return Err(fault);
    }
    let station = station::choose(&stations(&main), wanted, at)?;
    if wanted.is_none()
        && let Some(gauge) = station::choose(&stations(&rain_only), None, at)?
        && let Some(other) = station.as_ref().filter(|s| station::key(s) != station::key(&gauge))
    {
        let (gauge, other) = (quoted(&gauge), quoted(other));
        log.warn(at, format_args!("the rain is that of station {gauge}, the visibility {other}"));
    }
    let reports = timeline(main, at, log);
    for part in rain_only.iter().filter(|part| !shares_time(part, &reports)) {
        let cause = "it has no visibility, and no other file has any for its station and time";
        log.warn(&part.at, format_args!("the file is not used: {cause}"));
    }
    let mut gauged = timeline(rain_only, at, log);
    gauged.retain(|report| report.reading.rain.is_some());
    rain::warn_if_amounts_are_absent(&reports, &gauged, at, log);
    let record = weigh::by_time(&reports, &gauged, at, log)?;
    Ok(WeatherRecord { station, units: units.join(", "), ..record })
}

fn stations(parts: &[Part]) -> Stations {
    parts.iter().rev().flat_map(|part| part.found.stations.clone()).collect()
}

fn shares_time(part: &Part, reports: &[Report]) -> bool {
    let Some((first, last)) = reports.first().zip(reports.last()) else { return false };
    let span = first.time_s..last.time_s + last.holds_s;
    part.found.reports.iter().any(|report| span.contains(&report.time_s))
}

/// The reports in time order, with their rain as rates. Files are joined before that is worked
/// out, since an hour's running total may start in one file and end in the next.
fn timeline(parts: Vec<Part>, at: &Location, log: &mut Log) -> Vec<Report> {
    let mut runs: Vec<(_, Vec<Report>)> = Vec::new();
    for Part { gauge, found, .. } in parts {
        // An amount for 10 minutes and one for an hour do not give rates in the same way.
        let interval_s = (gauge == Gauge::SinceLastReport).then(|| pace::usual_s(&found.reports));
        match runs.iter_mut().find(|(kind, _)| *kind == (gauge, interval_s)) {
            Some((_, reports)) => reports.extend(found.reports),
            None => runs.push(((gauge, interval_s), found.reports)),
        }
    }
    let mut all = Vec::new();
    for ((gauge, _), reports) in runs {
        let mut reports = weigh::in_time_order(reports, at, log);
        let usual_s = pace::set_holds(&mut reports, gauge);
        rain::to_rates(&mut reports, gauge, usual_s, at, log);
        all.append(&mut reports);
    }
    weigh::in_time_order(all, at, log)
}
