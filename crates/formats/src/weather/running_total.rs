//! Hourly rain from an airport's gauge, whose every report gives the hour's total so far. NOAA's
//! GHCNh documentation describes this in section IX: only an hour's closing report has it all.

use super::reports::Report;
use super::time::HOUR_S;

/// A station may change the minute that closes its hours, so that is found anew this often.
const SCHEDULE_S: i64 = 28 * 24 * HOUR_S;
/// How late an hour's closing report may come.
const LATE_S: i64 = 600;

struct Schedule {
    /// The minute of the report that closes each hour.
    closing: usize,
    /// For so long after it, a report is that one, delayed, and not the next hour's first.
    late_minutes: usize,
}

/// Makes each hour's total the rate for the hour after it, so that no rain is counted twice.
pub(super) fn to_rates(reports: &mut [Report]) {
    let closes_hour = closing_reports(reports);
    let mut last_total: Option<(i64, f64)> = None;
    for (report, closes_hour) in reports.iter_mut().zip(closes_hour) {
        let rain = &mut report.reading.rain;
        let held = last_total.map(|(since_s, mm)| (since_s + HOUR_S - report.time_s, mm));
        let held = held.filter(|(left_s, _)| *left_s > 0);
        if closes_hour {
            // An hour that closes early cuts the last one short, and takes over the rest of its rain.
            let cut = held.filter(|(left_s, _)| *left_s > LATE_S);
            let rest_mm = cut.map_or(0.0, |(left_s, mm)| mm * left_s as f64 / HOUR_S as f64);
            *rain = rain.map(|mm| mm + rest_mm);
            last_total = rain.map(|mm| (report.time_s, mm));
        } else {
            // With no total to hold, a part of the next one is left for that to count.
            *rain = held.map(|(_, mm)| mm).or(rain.map(|_| 0.0));
        }
    }
}

/// For each hour, the routine report at the closing minute, or else the greatest total.
fn closing_reports(reports: &[Report]) -> Vec<bool> {
    let mut gauged = Vec::new();
    let mut start = 0;
    let period_of = |report: &Report| report.time_s.div_euclid(SCHEDULE_S);
    for period in reports.chunk_by(|a, b| period_of(a) == period_of(b)) {
        let Schedule { closing, late_minutes } = Schedule::of(period);
        for (index, report) in (start..).zip(period) {
            let hour =
                (report.time_s - (closing + late_minutes + 1) as i64 * 60).div_euclid(HOUR_S);
            let is_on_time = may_close(report) && minute(report) == closing;
            let merit = report.reading.rain.map(|mm| (is_on_time, may_close(report), mm));
            gauged.extend(merit.map(|merit| (index, hour, merit)));
        }
        start += period.len();
    }
    let mut closes_hour = vec![false; reports.len()];
    for hour in gauged.chunk_by(|a, b| a.1 == b.1) {
        if let Some(best) =
            hour.iter().reduce(|best, next| if next.2 >= best.2 { next } else { best })
        {
            closes_hour[best.0] = true;
        }
    }
    closes_hour
}

impl Schedule {
    /// Of the minutes that report nearly every hour, the closing one is that after which the total
    /// most often drops. Failing that, it is late in the hour, where totals peak.
    fn of(reports: &[Report]) -> Self {
        let (mut counts, mut drops, mut totals) = ([0_usize; 60], [0_usize; 60], [0.0_f64; 60]);
        let mut gauged = reports.iter().filter_map(|one| Some((one, one.reading.rain?))).peekable();
        while let Some((report, mm)) = gauged.next() {
            if may_close(report) {
                let at = minute(report);
                counts[at] += 1;
                totals[at] += mm;
                drops[at] += usize::from(gauged.peek().is_some_and(|(_, next)| *next < mm));
            }
        }
        let most = counts.iter().copied().max().unwrap_or(0);
        let is_regular = |at: &usize| counts[at % 60] * 3 >= most * 2;
        let merit =
            |at: usize| (drops[at], at >= 45, totals[at], counts[at], !at.is_multiple_of(5));
        let better = |best, at| if merit(at) >= merit(best) { at } else { best };
        let closing = (0..60).filter(is_regular).reduce(better).unwrap_or(0);
        let late = (closing + 1..).take(LATE_S as usize / 60).take_while(|at| !is_regular(at));
        Self { closing, late_minutes: late.count() }
    }
}

fn may_close(report: &Report) -> bool {
    report.reading.routine != Some(false)
}

fn minute(report: &Report) -> usize {
    (report.time_s.rem_euclid(HOUR_S) / 60) as usize
}
