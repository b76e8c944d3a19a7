//! The range of every setting, and which settings go together.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use meshbeam_physics::GAS_TABLE_GHZ;

use super::problem::Problems;
use super::{Condition, Place, Scenario, Site};
use crate::limits;
use crate::settings::{ConflictModel, Fso, Rf, Terrain, Weather};
use crate::wording::counted;

pub(super) fn check_settings(scenario: &Scenario, problems: &mut Problems) {
    let Scenario { rf, interference, fso, weather, routing, .. } = scenario;
    check_rf(rf, problems);
    check_fso(fso, problems);
    let ranges = [
        ("interference.tolerance_db", interference.tolerance_db, 0.0..=200.0),
        ("interference.range_m", interference.range_m, 0.0..=1e9),
        ("interference.hops", interference.hops.map(f64::from), 0.0..=1000.0),
        ("routing.stretch", Some(routing.stretch), 1.0..=1e6),
    ];
    check_ranges(ranges, problems);
    if interference.model == ConflictModel::Range
        && interference.range_m.is_none()
        && scenario.products.is_empty()
    {
        problems.add(
            Place::Setting("interference.model"),
            "the \"range\" model needs interference.range_m",
            "set it to the distance at which a transmitter still disturbs a receiver",
        );
    }
    if interference.model == ConflictModel::Beams
        && rf.beamwidth_deg.is_none()
        && scenario.products.is_empty()
    {
        problems.add(
            Place::Setting("interference.model"),
            "the \"beams\" model needs rf.beamwidth_deg",
            "set it to the antenna's 3 dB beamwidth, or choose an rf.preset that has one",
        );
    }
    check_weather(weather, Place::Setting, problems);
    scenario.terrain.iter().for_each(|terrain| check_terrain(terrain, problems));
}

pub(super) fn check_rf(rf: &Rf, problems: &mut Problems) {
    let (radio, channels) = (&rf.radio, f64::from(limits::CHANNELS));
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
        ("rf.beamwidth_deg", rf.beamwidth_deg, 0.01..=360.0),
        ("rf.sidelobe_db", rf.sidelobe_db, 0.0..=200.0),
    ];
    check_ranges(ranges, problems);
    check_rates(rf, problems);
    check_gas_frequency(rf, problems);
}

pub(super) fn check_fso(fso: &Fso, problems: &mut Problems) {
    let optics = &fso.optics;
    let ranges = [
        ("fso.capacity_mbps", Some(fso.capacity_mbps), 1e-6..=1e9),
        ("fso.min_availability", Some(fso.min_availability), 0.0..=1.0),
        ("fso.tx_power_dbm", Some(optics.tx_power_dbm), -200.0..=200.0),
        ("fso.snr_threshold_db", Some(optics.snr_threshold_db), -100.0..=200.0),
        ("fso.noise_variance", Some(optics.noise_variance), 1e-40..=1.0),
        ("fso.aperture_m", Some(optics.aperture_m), 1e-4..=100.0),
        ("fso.responsivity", Some(optics.responsivity), 1e-6..=1e6),
        ("fso.wavelength_nm", Some(optics.wavelength_nm), 100.0..=1e5),
        ("fso.divergence_mrad", Some(optics.divergence_mrad), 1e-4..=1000.0),
    ];
    check_ranges(ranges, problems);
}

fn check_ranges<const N: usize>(
    ranges: [(&'static str, Option<f64>, RangeInclusive<f64>); N],
    problems: &mut Problems,
) {
    for (key, value, range) in ranges {
        if let Some(value) = value {
            problems.require(Place::Setting(key), key, value, range);
        }
    }
}

pub(super) fn check_site(site: &Site, place: Place, rf: &Rf, problems: &mut Problems) {
    let id = &site.id;
    for (key, value, range) in [
        ("radios", site.radios.map(f64::from), 1.0..=limits::CHANNELS.into()),
        ("mast_m", site.mast_m, 0.0..=1000.0),
        ("altitude_m", site.altitude_m, -500.0..=10_000.0),
    ] {
        if let Some(value) = value {
            problems.require(place.clone(), &format!("{key} of site {id:?}"), value, range);
        }
    }
    let channels: HashSet<_> = site.fixed_channels.iter().flatten().copied().collect();
    let radios = site.radios.unwrap_or(rf.radios) as usize;
    if let Some(channel) = channels.iter().filter(|&&c| c == 0 || c > rf.channels).max() {
        problems.add(
            place,
            format!("site {id:?} is fixed to channel {channel}, which does not exist"),
            format!("number the channels from 1 to {}, or raise rf.channels", rf.channels),
        );
    } else if channels.len() > radios {
        let (channels, radios) =
            (counted(channels.len(), "fixed channel"), counted(radios, "radio"));
        let cause = format!("site {id:?} has {channels}, but {radios}");
        problems.add(place, cause, "give it a radio for each channel, or fix fewer channels");
    }
}

/// Everything about the conditions but the sites and links that they name.
pub(crate) fn check_conditions(conditions: &[Condition], problems: &mut Problems) {
    if conditions.len() > limits::CONDITIONS {
        let (count, limit) = (conditions.len(), limits::CONDITIONS);
        let cause = format!("there are {count} conditions, and the limit is {limit}");
        let remedy = "keep the likeliest, and try the others with meshbeam outages";
        return problems.add(Place::Setting("conditions"), cause, remedy);
    }
    let mut names = HashSet::new();
    for (index, Condition { name, keep, weather, .. }) in conditions.iter().enumerate() {
        let place = Place::Condition(index);
        if name.trim().is_empty() {
            problems.add(place.clone(), "the condition has no name", "name it");
        } else if !names.insert(name) {
            let cause = format!("two conditions are named {name:?}");
            problems.add(place.clone(), cause, "rename one of them, or remove it");
        }
        problems.require(place.clone(), &format!("keep of condition {name:?}"), *keep, 0.0..=1.0);
        weather.iter().for_each(|weather| check_weather(weather, |_| place.clone(), problems));
    }
}

fn check_rates(rf: &Rf, problems: &mut Problems) {
    let Some(rates) = &rf.rates else { return };
    let place = Place::Setting("rf.rates");
    if !(1..=limits::RATES).contains(&rates.len()) {
        let cause = format!("rf.rates has {}", counted(rates.len(), "row"));
        return problems.add(place, cause, format!("give it from 1 to {}", limits::RATES));
    }
    for (row, rate) in (1..).zip(rates) {
        let name = |key: &str| format!("{key} in row {row} of rf.rates");
        problems.require(place.clone(), &name("snr_db"), rate.snr_db, -100.0..=200.0);
        problems.require(place.clone(), &name("mbps"), rate.mbps, 1e-6..=1e9);
    }
    for (row, pair) in (2..).zip(rates.windows(2)) {
        let columns =
            [("snr_db", pair[0].snr_db, pair[1].snr_db), ("mbps", pair[0].mbps, pair[1].mbps)];
        if let Some((key, before, value)) = columns.into_iter().find(|column| column.2 <= column.1)
        {
            problems.add(
                place.clone(),
                format!("rf.rates must rise, but {key} in row {row} is {value} after {before}"),
                "sort the rows from the slowest up, and leave out any that another beats",
            );
        }
    }
}

fn check_gas_frequency(rf: &Rf, problems: &mut Problems) {
    let (least, most) = (GAS_TABLE_GHZ.start(), GAS_TABLE_GHZ.end());
    let (key, cause) = match rf.radio.frequency_ghz {
        _ if !rf.atmosphere => return,
        Some(ghz) if GAS_TABLE_GHZ.contains(&ghz) => return,
        Some(ghz) => ("rf.frequency_ghz", format!("rf.atmosphere has no figures for {ghz} GHz")),
        None => ("rf.atmosphere", "rf.atmosphere needs rf.frequency_ghz".to_owned()),
    };
    let remedy =
        format!("set rf.frequency_ghz to a value from {least} to {most}, or rf.atmosphere = false");
    problems.add(Place::Setting(key), cause, remedy);
}

fn check_weather(
    weather: &Weather,
    place: impl Fn(&'static str) -> Place,
    problems: &mut Problems,
) {
    let ranges = [
        ("weather.visibility_km", weather.visibility_km, 1e-3..=1e4),
        ("weather.rain_mm_per_h", weather.rain_mm_per_h, 0.0..=3000.0),
        ("weather.attenuation_db_per_km", weather.attenuation_db_per_km, 0.0..=1e5),
        ("weather.cn2", weather.cn2, 0.0..=1e-9),
    ];
    for (key, value, range) in ranges {
        if let Some(value) = value {
            problems.require(place(key), key, value, range);
        }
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
            place(second),
            format!("{first} and {second} both state the weather"),
            "remove one of them",
        );
    }
}

fn check_terrain(terrain: &Terrain, problems: &mut Problems) {
    for (key, value) in [
        ("terrain.storey_m", terrain.storey_m),
        ("terrain.unknown_building_m", terrain.unknown_building_m),
        ("terrain.mast_m", terrain.mast_m),
        ("terrain.site_radius_m", terrain.site_radius_m),
        ("terrain.optical_clearance_m", terrain.optical_clearance_m),
    ] {
        problems.require(Place::Setting(key), key, value, 0.0..=1000.0);
    }
}
