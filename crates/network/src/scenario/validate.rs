//! The range of every setting, and which settings go together.

use super::problem::Problems;
use super::{Place, Problem, Scenario};
use crate::settings::{ConflictModel, FadingInterferers};
use crate::{Radio, limits};

pub(super) fn check_settings(scenario: &Scenario, problems: &mut Problems) {
    let Scenario { rf, interference, fso, weather, routing, .. } = scenario;
    let (radio, optics) = (&rf.radio, &fso.optics);
    let channels = f64::from(limits::CHANNELS);
    let ranges = [
        ("rf.channels", Some(rf.channels.into()), 1.0..=channels),
        ("rf.radios", Some(rf.radios.into()), 1.0..=channels),
        ("rf.rate_mbps", Some(rf.rate_mbps), 1e-6..=1e9),
        ("rf.neighbours", rf.neighbours.map(f64::from), 1.0..=1000.0),
        ("rf.tx_power_dbm", Some(radio.tx_power_dbm), -200.0..=200.0),
        ("rf.noise_dbm", Some(radio.noise_dbm), -300.0..=100.0),
        ("rf.snr_threshold_db", Some(radio.snr_threshold_db), -100.0..=200.0),
        ("rf.reference_distance_m", Some(radio.reference_distance_m), 1e-3..=1e6),
        ("rf.path_loss_exponent", Some(radio.path_loss_exponent), 1.0..=10.0),
        ("rf.nakagami_m", Some(radio.nakagami_m.into()), 1.0..=1000.0),
        ("rf.activity", Some(radio.activity), 0.0..=1.0),
        ("rf.chip_factor", Some(radio.chip_factor), 1e-6..=1e6),
        ("rf.spreading_factor", Some(radio.spreading_factor), 1e-6..=1e9),
        ("rf.shadowing_db", Some(radio.shadowing_db), -200.0..=200.0),
        ("rf.frequency_ghz", radio.frequency_ghz, 1e-3..=1000.0),
        ("rf.antenna_gain_dbi", Some(radio.antenna_gain_dbi), -50.0..=100.0),
        ("interference.range_m", interference.range_m, 0.0..=1e9),
        ("interference.hops", interference.hops.map(f64::from), 0.0..=1000.0),
        ("fso.capacity_mbps", Some(fso.capacity_mbps), 1e-6..=1e9),
        ("fso.tx_power_dbm", Some(optics.tx_power_dbm), -200.0..=200.0),
        ("fso.snr_threshold_db", Some(optics.snr_threshold_db), -100.0..=200.0),
        ("fso.noise_variance", Some(optics.noise_variance), 1e-40..=1.0),
        ("fso.aperture_m", Some(optics.aperture_m), 1e-4..=100.0),
        ("fso.responsivity", Some(optics.responsivity), 1e-6..=1e6),
        ("fso.wavelength_nm", Some(optics.wavelength_nm), 100.0..=1e5),
        ("fso.divergence_mrad", Some(optics.divergence_mrad), 1e-4..=1000.0),
        ("weather.visibility_km", weather.visibility_km, 1e-3..=1e4),
        ("weather.rain_mm_per_h", weather.rain_mm_per_h, 0.0..=3000.0),
        ("weather.attenuation_db_per_km", weather.attenuation_db_per_km, 0.0..=1e5),
        ("weather.cn2", weather.cn2, 0.0..=1e-9),
        ("routing.stretch", Some(routing.stretch), 1.0..=1e6),
    ];
    for (key, value, range) in ranges {
        if let Some(value) = value {
            problems.require(Place::Setting(key), key, value, range);
        }
    }
    if interference.model == ConflictModel::Range && interference.range_m.is_none() {
        problems.add(
            Place::Setting("interference.model"),
            "the \"range\" model needs interference.range_m",
            "set it to the distance at which a transmitter still disturbs a receiver",
        );
    }
    let observed = weather
        .visibility_km
        .map(|_| "weather.visibility_km")
        .or(weather.rain_mm_per_h.map(|_| "weather.rain_mm_per_h"));
    let stated = [
        weather.preset.map(|_| "weather.preset"),
        weather.attenuation_db_per_km.map(|_| "weather.attenuation_db_per_km"),
        observed,
    ];
    if let [first, second, ..] = stated.into_iter().flatten().collect::<Vec<_>>()[..] {
        problems.add(
            Place::Setting(second),
            format!("{first} and {second} both state the weather"),
            "remove one of them",
        );
    }
}

/// Settings that are valid, but must not pass in silence.
pub(crate) fn warnings(scenario: &Scenario) -> Vec<Problem> {
    idle_settings(scenario).into_iter().chain(oxygen_band(scenario)).collect()
}

fn oxygen_band(Scenario { rf, links, .. }: &Scenario) -> Option<Problem> {
    let is_absorbed = rf.radio.frequency_ghz.is_some_and(|ghz| (55.0..=66.0).contains(&ghz));
    let computes = links.as_ref().is_none_or(|all| all.iter().any(|link| link.rf_mbps.is_none()));
    (is_absorbed && computes).then(|| {
        Problem::new(
            Place::Setting("rf.frequency_ghz"),
            "near 60 GHz oxygen absorbs up to 15 dB/km, which the model leaves out",
            "list the links, each with its own rf_mbps",
        )
    })
}

fn idle_settings(scenario: &Scenario) -> Vec<Problem> {
    let Scenario { rf, interference, links, .. } = scenario;
    let default = Radio::default();
    let no_fading = rf.fading_interferers == FadingInterferers::None;
    let fading = "rf.fading_interferers = \"all\"";
    let model = interference.model;
    [
        (
            "interference.range_m",
            interference.range_m.is_some() && model != ConflictModel::Range,
            "interference.model = \"range\"",
        ),
        (
            "interference.hops",
            interference.hops.is_some() && model != ConflictModel::Hops,
            "interference.model = \"hops\"",
        ),
        ("rf.activity", no_fading && rf.radio.activity != default.activity, fading),
        ("rf.chip_factor", no_fading && rf.radio.chip_factor != default.chip_factor, fading),
        (
            "rf.spreading_factor",
            no_fading && rf.radio.spreading_factor != default.spreading_factor,
            fading,
        ),
        ("rf.neighbours", rf.neighbours.is_some() && links.is_some(), "no list of links"),
    ]
    .into_iter()
    .filter(|&(_, idle, _)| idle)
    .map(|(key, _, needs)| {
        let cause = format!("{key} has no effect here");
        Problem::new(Place::Setting(key), cause, format!("remove it, or use it with {needs}"))
    })
    .collect()
}
