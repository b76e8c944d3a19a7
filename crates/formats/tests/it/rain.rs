//! Rain is counted once, however a station reports it. All the values are invented.

use meshbeam_formats::WeatherRecord;
use proptest::prelude::*;

use crate::weather::{assert_observed, read};

pub(crate) const GHCNH: &str = "\
Station_ID|Station_name|Year|Month|Day|Hour|Minute|precipitation|precipitation_Measurement_Code|\
precipitation_Quality_Code|precipitation_Report_Type|precipitation_Source_Code|visibility|\
visibility_Quality_Code|visibility_Source_Code
USW00099901|FERN|2031|6|14|9|53|0.0|2-Trace|5|FM15_7-ASO|343|16.093|5|343
USW00099901|FERN|2031|6|14|10|53|80|9-Missing|7|FM15_7-ASO|343|0.4|1|223
USW00099901|FERN|2031|6|14|11|53|4.5||1|FM15_4-USA|223|2|5|343
USW00099901|FERN|2031|6|14|12|53|0.0||1|FM15_4-USA|223|0.1|5|223
";

pub(crate) fn rain_mm(record: &WeatherRecord) -> f64 {
    record.observations.iter().map(|seen| seen.hours * seen.rain_mm_per_h).sum()
}

fn peak_mm_per_h(record: &WeatherRecord) -> f64 {
    record.observations.iter().map(|seen| seen.rain_mm_per_h).fold(0.0, f64::max)
}

/// Minutes since midnight, the report's type, and the hour's rain so far in tenths of a mm.
type Running = (u32, &'static str, u32);

/// The same reports as ISD, GHCNh, LCD and Iowa's archive give them.
pub(crate) fn layouts(reports: &[Running]) -> [String; 4] {
    let mut texts = [
        "STATION,DATE,REPORT_TYPE,VIS,AA1\n",
        "STATION|DATE|Hour|precipitation|precipitation_Report_Type|visibility\n",
        "STATION,DATE,REPORT_TYPE,HourlyPrecipitation,HourlyVisibility\n",
        "station,valid,p01m,vsby\n",
    ]
    .map(String::from);
    for &(minutes, kind, tenths) in reports {
        let (hour, mm) = (minutes / 60, f64::from(tenths) / 10.0);
        let time = format!("2031-06-14T{hour:02}:{:02}:00", minutes % 60);
        let blank_if_dry = if tenths == 0 { String::new() } else { mm.to_string() };
        texts[0] += &format!("1,{time},FM-{kind},\"016093,5,N,5\",\"01,{tenths:04},9,5\"\n");
        texts[1] += &format!("1|{time}|{hour}|{mm}|FM{kind}|16.093\n");
        texts[2] += &format!("1,{time},FM-{kind},{blank_if_dry},16.093\n");
        texts[3] += &format!("1,{time},{mm},10\n");
    }
    texts
}

/// Routine reports at these minutes of six hours, with these totals in their order.
pub(crate) fn every_hour(minutes: &[u32], totals: &[u32]) -> Vec<Running> {
    let times = (0..6).flat_map(|hour| minutes.iter().map(move |minute| 60 * hour + minute));
    times.enumerate().map(|(at, time)| (time, "15", *totals.get(at).unwrap_or(&0))).collect()
}

#[track_caller]
fn assert_rain(reports: &[Running], total_mm: f64, peak: f64) {
    for text in layouts(reports) {
        let record = read(&text).unwrap();
        let found = [rain_mm(&record), peak_mm_per_h(&record)];
        assert!((found[0] - total_mm).abs() + (found[1] - peak).abs() < 1e-9, "{found:?}\n{text}");
    }
}

#[test]
fn of_three_routine_reports_an_hour_the_last_has_its_rain() {
    for totals in [[0, 0, 0, 102, 203, 305], [0, 0, 0, 0, 0, 305], [102, 203, 305, 0, 0, 0]] {
        assert_rain(&every_hour(&[15, 35, 55], &totals), 30.5, 30.5);
    }
    assert_rain(&every_hour(&[20, 40, 60], &[0, 0, 0, 102, 203, 305]), 30.5, 30.5);
}

#[test]
fn special_reports_add_no_rain() {
    let mut reports = every_hour(&[53], &[0, 0, 300]);
    reports.extend([(130, "16", 100), (150, "16", 200)]);
    assert_rain(&reports, 30.0, 30.0);
}

#[test]
fn an_hour_that_lacks_its_closing_report_keeps_what_was_measured() {
    let mut reports = every_hour(&[15, 35, 55], &[100, 200, 300, 100, 200, 300]);
    reports.remove(5);
    assert_rain(&reports, 50.0, 30.0);
}

#[test]
fn a_station_may_move_its_routine_report() {
    let mut reports = every_hour(&[51], &[0, 0, 0, 0, 120]);
    reports[4..].iter_mut().for_each(|report| report.0 += 5);
    assert_rain(&reports, 12.0, 12.0);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 48,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..ProptestConfig::default()
    })]

    #[test]
    fn running_totals_give_back_the_rain_that_fell(
        per_hour in prop::sample::select(vec![1_usize, 2, 3, 4, 12]),
        closing in 45_u32..=60,
        falls in prop::collection::vec(prop_oneof![Just(0_u32), 0_u32..90], 48),
    ) {
        let step = 60 / per_hour as u32;
        let minutes: Vec<_> = (1..=per_hour as u32).map(|at| closing + at * step).collect();
        let hours = || falls.chunks(per_hour).take(4);
        let so_far = |hour: &[u32]| -> Vec<u32> { (1..=hour.len()).map(|end| hour[..end].iter().sum()).collect() };
        let totals: Vec<_> = hours().flat_map(so_far).collect();
        let hourly_mm = || hours().map(|hour| f64::from(hour.iter().sum::<u32>()) / 10.0);
        assert_rain(&every_hour(&minutes, &totals), hourly_mm().sum(), hourly_mm().fold(0.0, f64::max));
    }
}

#[test]
fn ghcnh_codes_depend_on_their_source() {
    let record = read(GHCNH).unwrap();
    assert_observed(&record, &[[1.0, 16.093, 0.1], [1.0, 0.4, 0.0], [1.0, 2.0, 4.5]]);
    assert_eq!((record.missing_hours, record.station.as_deref()), (1.0, Some("USW00099901")));
}

#[test]
fn ghcnh_spreads_the_totals_of_synoptic_stations() {
    let text = "STATION|DATE|visibility|visibility_Quality_Code|precipitation|precipitation_6_hour\n\
                A|2031-06-14T00:00:00|9|1||\nA|2031-06-14T03:00:00|8|1||\nA|2031-06-14T06:00:00|7|1||12";
    assert_observed(&read(text).unwrap(), &[[3.0, 9.0, 2.0], [3.0, 8.0, 2.0], [3.0, 7.0, 0.0]]);
}

#[test]
fn an_amount_holds_for_its_own_interval_at_the_end_and_before_a_gap() {
    let text = "time,visibility (m),precipitation (mm)\n2024-01-01T00:00,2000,0\n\
                2024-01-01T00:15,2000,0\n2024-01-01T00:30,2000,0\n2024-01-01T00:45,20000,8\n";
    for (text, hours) in [(text.to_owned(), 1.0), (format!("{text}2024-01-01T03:00,900,0"), 1.25)] {
        let record = read(text).unwrap();
        assert_eq!((record.hours(), rain_mm(&record), peak_mm_per_h(&record)), (hours, 8.0, 32.0));
    }
    let rates = read(text.replace("(mm)", "(mm/h)")).unwrap();
    assert_eq!((rates.hours(), rain_mm(&rates)), (1.0, 2.0));
}
