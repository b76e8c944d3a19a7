//! The weather in words.

use meshbeam_network::settings::Weather;
use meshbeam_network::{Atmosphere, Instance, Optics};

use crate::number::format_number;

/// The instance's weather, to follow the word "in": `clear air`, `fog` or `rain of 20 mm/h`.
pub fn weather_name(instance: &Instance) -> String {
    let (scenario, air) = (instance.scenario(), instance.atmosphere());
    // A condition's copy, like `Instance::with_atmosphere`, leaves the scenario as it was.
    let of_conditions =
        scenario.conditions.iter().filter_map(|condition| condition.weather.as_ref());
    let visibility_km = ([&scenario.weather].into_iter().chain(of_conditions))
        .find(|stated| are_alike(stated.atmosphere(scenario.fso.optics.wavelength_nm), air))
        .and_then(|stated| stated.visibility_km);
    air_name(air, visibility_km)
}

/// The same for a weather as it was stated.
pub fn stated_weather_name(weather: &Weather) -> String {
    air_name(weather.atmosphere(Optics::default().wavelength_nm), weather.visibility_km)
}

fn are_alike(one: Atmosphere, other: Atmosphere) -> bool {
    one.attenuation_db_per_km == other.attenuation_db_per_km
        && one.rain_mm_per_h == other.rain_mm_per_h
}

fn air_name(air: Atmosphere, visibility_km: Option<f64>) -> String {
    let presets =
        [(Atmosphere::CLEAR, "clear air"), (Atmosphere::RAIN, "rain"), (Atmosphere::FOG, "fog")];
    if let Some((_, name)) = presets.into_iter().find(|(preset, _)| are_alike(*preset, air)) {
        return name.to_owned();
    }
    let rain = format!("rain of {} mm/h", format_number(air.rain_mm_per_h));
    match (visibility_km.map(format_number), air.rain_mm_per_h > 0.0) {
        (Some(km), true) => format!("{rain} and a visibility of {km} km"),
        (Some(km), false) => format!("a visibility of {km} km"),
        (None, true) => rain,
        (None, false) => {
            format!("air that dims light by {} dB/km", format_number(air.attenuation_db_per_km))
        }
    }
}
