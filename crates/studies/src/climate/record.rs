//! A record's hours as a short list of weathers: scenario reduction by conservative grouping.
//!
//! An hour only ever joins a slightly worse weather, so no figure is flattered. A group holds at
//! most `tolerance` of the time that is worse still. The rare bad hours therefore stay apart, and
//! the number of groups grows only with the logarithm of the record's length.

use std::collections::HashMap;

use meshbeam_formats::WeatherRecord;
use meshbeam_network::{Atmosphere, Instance};

/// Airports report thick fog as 0, where Kim's law has no limit.
pub(crate) const LEAST_VISIBILITY_KM: f64 = 0.05;

/// One weather, and how long the record spends in it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Weather {
    pub(super) air: Atmosphere,
    pub(super) hours: f64,
}

/// Every distinct weather of the record, by rising optical attenuation.
pub(super) fn distinct_weathers(record: &WeatherRecord, instance: &Instance) -> Vec<Weather> {
    let wavelength_nm = instance.scenario().fso.optics.wavelength_nm;
    let reports = record.observations.iter().filter(|report| report.hours > 0.0);
    let weathers = reports.map(|report| {
        let visibility_km = report.visibility_km.max(LEAST_VISIBILITY_KM);
        let air = Atmosphere::observed(visibility_km, report.rain_mm_per_h, wavelength_nm);
        // Rain's optical loss is in the attenuation, so only radios that fade need its rate.
        let rain_mm_per_h = if instance.radios_fade() { report.rain_mm_per_h } else { 0.0 };
        Weather { air: air.with_rain(rain_mm_per_h), hours: report.hours }
    });
    sorted_and_merged(weathers.collect())
}

/// Groups the rain rates first, and then the attenuations at each rain rate and turbulence.
pub(super) fn grouped(weathers: &[Weather], tolerance: f64) -> Vec<Weather> {
    let mut weathers = weathers.to_vec();
    weathers.sort_by(|a, b| b.air.rain_mm_per_h.total_cmp(&a.air.rain_mm_per_h));
    let mut rains = Grouping::new(tolerance);
    for same in weathers.chunk_by_mut(|a, b| a.air.rain_mm_per_h == b.air.rain_mm_per_h) {
        let hours = same.iter().map(|weather| weather.hours).sum();
        let rain_mm_per_h = rains.round_up(same[0].air.rain_mm_per_h, hours, [0; 2]);
        same.iter_mut().for_each(|weather| weather.air = weather.air.with_rain(rain_mm_per_h));
    }

    let mut weathers = sorted_and_merged(weathers);
    let mut attenuations = Grouping::new(tolerance);
    for Weather { air, hours } in weathers.iter_mut().rev() {
        let class = [air.cn2, air.rain_mm_per_h].map(f64::to_bits);
        air.attenuation_db_per_km = attenuations.round_up(air.attenuation_db_per_km, *hours, class);
    }
    sorted_and_merged(weathers)
}

fn sorted_and_merged(mut weathers: Vec<Weather>) -> Vec<Weather> {
    weathers.sort_by(|Weather { air: a, .. }, Weather { air: b, .. }| {
        (a.attenuation_db_per_km.total_cmp(&b.attenuation_db_per_km))
            .then(a.rain_mm_per_h.total_cmp(&b.rain_mm_per_h))
            .then(a.cn2.total_cmp(&b.cn2))
    });
    let merged =
        |same: &[Weather]| Weather { hours: same.iter().map(|one| one.hours).sum(), ..same[0] };
    weathers.chunk_by(|a, b| a.air == b.air).map(merged).collect()
}

/// Groups the values of one quantity, which arrive from the worst down.
struct Grouping {
    tolerance: f64,
    worse_hours: f64,
    /// For each class, the value and hours of its latest group. Classes never share a group.
    latest: HashMap<[u64; 2], (f64, f64)>,
}

impl Grouping {
    fn new(tolerance: f64) -> Self {
        Self { tolerance, worse_hours: 0.0, latest: HashMap::new() }
    }

    /// The value of the group that these hours join or begin.
    fn round_up(&mut self, value: f64, hours: f64, class: [u64; 2]) -> f64 {
        let (group_value, group_hours) = self.latest.entry(class).or_insert((value, 0.0));
        let joins = *group_hours + hours <= self.tolerance * self.worse_hours
            && value >= *group_value * (1.0 - 2.0 * self.tolerance);
        if !joins {
            (*group_value, *group_hours) = (value, 0.0);
        }
        *group_hours += hours;
        self.worse_hours += hours;
        *group_value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_record_makes_few_groups_and_keeps_its_worst_hours_apart() {
        let fog = |level: f64| Atmosphere::new(level, 1e-14);
        let rain = |level: f64| Atmosphere::new(level, 1e-14).with_rain(level / 2.0);
        for air in [fog, rain] {
            let weather = |hour| Weather { air: air(0.2 * 1.000_08_f64.powi(hour)), hours: 1.0 };
            let weathers: Vec<_> = (0..87_600).map(weather).collect();
            let groups = grouped(&weathers, 0.005);
            assert!(groups.len() < 3000, "{}", groups.len());
            assert_eq!(groups.iter().map(|group| group.hours).sum::<f64>(), 87_600.0);
            assert_eq!(groups[groups.len() - 200..], weathers[weathers.len() - 200..]);
            assert_eq!(grouped(&weathers, 0.0), weathers);
        }
    }
}
