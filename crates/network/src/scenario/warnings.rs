//! Settings that are valid, but must not pass in silence.

use meshbeam_physics::{
    Atmosphere, GAS_TABLE_GHZ, RAIN_MATTERS_ABOVE_GHZ, Radio, RainLaw, gas_db_per_km,
};

use super::{Link, Place, Problem, Scenario};
use crate::settings::{ConflictModel, FadingInterferers};
use crate::wording::format_number;

pub(crate) fn warnings(scenario: &Scenario) -> Vec<Problem> {
    let others = [atmosphere_left_out(scenario), radios_on_wires(scenario)];
    idle_settings(scenario).into_iter().chain(others.into_iter().flatten()).collect()
}

fn atmosphere_left_out(Scenario { rf, links, .. }: &Scenario) -> Option<Problem> {
    let ghz =
        rf.radio.frequency_ghz.filter(|&ghz| ghz > RAIN_MATTERS_ABOVE_GHZ && !rf.atmosphere)?;
    let is_computed = |link: &Link| link.rf_mbps.is_none() && link.wired_mbps.is_none();
    let rain_db_per_km =
        RainLaw::new(ghz, rf.polarisation).db_per_km(Atmosphere::RAIN.rain_mm_per_h);
    let rain = format!("rain, which costs {rain_db_per_km:.1} dB/km at 12.5 mm/h");
    // A stated capacity already allows for the gas.
    let left_out = if links.as_ref().is_none_or(|all| all.iter().any(is_computed)) {
        let gas_db_per_km = format_number(gas_db_per_km(ghz));
        format!("oxygen and water vapour, which absorb {gas_db_per_km} dB/km, and {rain}")
    } else {
        rain
    };
    let (cause, remedy) = if GAS_TABLE_GHZ.contains(&ghz) {
        (format!("at {ghz} GHz the radio model leaves out {left_out}"), "set rf.atmosphere = true")
    } else {
        let cause = format!("at {ghz} GHz the radio model leaves out gas and rain");
        (cause, "list the links, each with an rf_mbps that allows for them")
    };
    Some(Problem::new(Place::Setting("rf.frequency_ghz"), cause, remedy))
}

fn radios_on_wires(scenario: &Scenario) -> Option<Problem> {
    let states_more = |link: &Link| link.installed || link.rf_mbps.is_some_and(|mbps| mbps > 0.0);
    let mut links = scenario.links.iter().flatten().enumerate();
    let (index, link) = links.find(|(_, link)| link.wired_mbps.is_some() && states_more(link))?;
    Some(Problem::new(
        Place::Link(index),
        format!("link {:?}–{:?} is wired, so rf_mbps and installed have no effect", link.a, link.b),
        "remove them from wired links",
    ))
}

fn idle_settings(scenario: &Scenario) -> Vec<Problem> {
    let Scenario { rf, interference, links, .. } = scenario;
    let default = Radio::default();
    let no_fading = rf.fading_interferers == FadingInterferers::None;
    let fading = "rf.fading_interferers = \"all\"";
    let model = interference.model;
    let has_tolerance =
        model == ConflictModel::Beams || (model == ConflictModel::Sinr && rf.rates.is_some());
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
        (
            "interference.tolerance_db",
            interference.tolerance_db.is_some() && !has_tolerance,
            "interference.model = \"beams\"",
        ),
        (
            "rf.beamwidth_deg",
            rf.beamwidth_deg.is_some() && model == ConflictModel::Sinr,
            "interference.model = \"beams\"",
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
