//! Made-up weather records, and what the tests of `climate` share.

use std::fmt::Write;

use meshbeam_formats::{WeatherOptions, WeatherRecord, read_weather};
use meshbeam_network::{Atmosphere, Control, Instance, check};
use meshbeam_planner::Options;
use meshbeam_studies::climate::{Climate, Objective, Performance, Settings, State};

pub(crate) const OBJECTIVES: [Objective; 4] =
    [Objective::Mean, Objective::TwoNines, Objective::ThreeNines, Objective::FourNines];
/// Hours, visibility in km and rain in mm/h. Each level falls in another weather.
pub(crate) const CLIMATE: [(usize, f64, f64); 5] =
    [(1900, 20.0, 0.0), (60, 3.0, 8.0), (25, 0.9, 0.0), (13, 0.6, 0.0), (2, 0.0, 0.0)];

pub(crate) fn record(weathers: &[(usize, f64, f64)]) -> WeatherRecord {
    let mut text = "time,visibility_km,rain_mm_per_h\n".to_owned();
    let hours = weathers
        .iter()
        .flat_map(|&(hours, visibility, rain)| std::iter::repeat_n((visibility, rain), hours));
    let days = [31, 28, 31, 30, 31, 30]
        .into_iter()
        .zip(1..)
        .flat_map(|(days, month)| (1..=days).map(move |day| (month, day)));
    let times = days.flat_map(|date| (0..24).map(move |hour| (date, hour)));
    for ((visibility, rain), ((month, day), hour)) in hours.zip(times) {
        writeln!(text, "2023-{month:02}-{day:02} {hour:02}:00,{visibility},{rain}").unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("weather.csv"), text).unwrap();
    read_weather(&folder.path().join("weather.csv"), &WeatherOptions::default()).unwrap()
}

pub(crate) fn settings(objective: Objective) -> Settings {
    let mut settings = Settings::default();
    settings.objective = objective;
    settings
}

pub(crate) fn run(
    instance: &Instance,
    record: &WeatherRecord,
    settings: &Settings,
    effort: f64,
) -> Option<Climate> {
    let mut options = Options::default();
    options.effort = Some(effort);
    meshbeam_studies::climate(instance, record, settings, &options, &Control::default()).ok()
}

/// In the order of [`OBJECTIVES`].
pub(crate) fn figures(performance: &Performance) -> [f64; 4] {
    let levels = performance.exceeded_mbps;
    [performance.mean_mbps, levels.two_nines, levels.three_nines, levels.four_nines]
}

/// The same with the channels kept.
pub(crate) fn kept(performance: &Performance) -> [f64; 4] {
    let kept = &performance.kept_channels;
    let levels = kept.exceeded_mbps;
    [kept.mean_mbps, levels.two_nines, levels.three_nines, levels.four_nines]
}

/// The figures of [`CLIMATE`], from the throughput in each of its weathers.
pub(crate) fn figures_from(mbps_in: impl Fn(Atmosphere) -> f64) -> [f64; 4] {
    let mut hourly = Vec::new();
    for (hours, visibility, rain) in CLIMATE {
        let air = Atmosphere::observed(visibility.max(0.05), rain, 1550.0).with_rain(rain);
        hourly.extend(vec![mbps_in(air); hours]);
    }
    hourly.sort_by(f64::total_cmp);
    [hourly.iter().sum::<f64>() / 2000.0, hourly[20], hourly[2], hourly[0]]
}

pub(crate) fn air_of(state: &State) -> Atmosphere {
    Atmosphere::new(state.attenuation_db_per_km, state.cn2).with_rain(state.rain_mm_per_h)
}

pub(crate) fn assert_states_are_checked(
    instance: &Instance,
    performance: &Performance,
    hours: f64,
) {
    let fixed = instance.without_conditions().with_named_fso_links(&performance.fso_links).unwrap();
    for state in performance.states.iter().chain(&performance.kept_channels.states) {
        let weather = fixed.with_atmosphere(air_of(state));
        let mbps =
            state.plan.as_ref().map_or(0.0, |plan| check(&weather, plan).unwrap().throughput_mbps);
        assert!((mbps - state.throughput_mbps).abs() <= 1e-9 * mbps);
        assert_eq!(state.reason.is_some(), mbps == 0.0);
    }
    for states in [&performance.states, &performance.kept_channels.states] {
        assert!((states.iter().map(|state| state.hours).sum::<f64>() - hours).abs() < 1e-6);
    }
    // The kept figures must be those of their own states, or the comparison below proves nothing.
    let states = &performance.kept_channels.states;
    let mean_mbps = states.iter().map(|one| one.throughput_mbps * one.hours).sum::<f64>() / hours;
    let held_mbps = |share: f64| {
        let hours_at = |mbps: f64| -> f64 {
            states.iter().filter(|one| one.throughput_mbps >= mbps).map(|one| one.hours).sum()
        };
        let levels = states.iter().map(|one| one.throughput_mbps);
        levels.filter(|&mbps| hours_at(mbps) >= (share - 1e-9) * hours).fold(0.0, f64::max)
    };
    let by_states = [mean_mbps, held_mbps(0.99), held_mbps(0.999), held_mbps(0.9999)];
    for (reported, mbps) in kept(performance).into_iter().zip(by_states) {
        assert!((reported - mbps).abs() <= 1e-8 * mbps, "{reported} for {mbps}");
    }
    assert!(
        kept(performance).into_iter().zip(figures(performance)).all(|(kept, most)| kept <= most)
    );
}
