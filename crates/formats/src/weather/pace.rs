//! How often a record reports, and so how long each report holds.

use super::columns::Gauge;
use super::reports::Report;
use super::time::HOUR_S;

/// The median time between reports, which may be in any order.
pub(super) fn usual_s(reports: &[Report]) -> i64 {
    let mut times: Vec<_> = reports.iter().map(|report| report.time_s).collect();
    times.sort_unstable();
    times.dedup();
    let mut steps: Vec<_> = times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    match steps.len() {
        0 => HOUR_S,
        count => *steps.select_nth_unstable((count - 1) / 2).1,
    }
}

/// A report holds until the next, for at most an hour or the usual interval, which is returned.
/// A steady series, such as a logger's, ends one interval after its last row, and its amounts of
/// rain never stand for more than an interval. Airports are not such, however often they report.
pub(super) fn set_holds(reports: &mut [Report], gauge: Gauge) -> i64 {
    let usual_s = usual_s(reports);
    let is_usual = |step_s: i64| (step_s - usual_s).abs() * 10 <= usual_s;
    let steps: Vec<_> = reports.windows(2).map(|pair| pair[1].time_s - pair[0].time_s).collect();
    let usual_steps = steps.iter().filter(|&&step_s| is_usual(step_s)).count();
    let is_steady = gauge != Gauge::SinceRoutineReport && usual_steps * 2 > steps.len();
    let longest_s = usual_s.max(HOUR_S);
    for (index, report) in reports.iter_mut().enumerate() {
        let is_amount = gauge == Gauge::SinceLastReport && report.reading.rain.is_some();
        report.holds_s = match steps.get(index) {
            None if is_steady => usual_s,
            None => longest_s,
            Some(&step_s) if is_steady && is_amount && !is_usual(step_s) => step_s.min(usual_s),
            Some(&step_s) => step_s.min(longest_s),
        };
    }
    usual_s
}
