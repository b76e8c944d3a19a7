//! A record's hours as a list of distinct weathers.

use meshbeam_formats::WeatherRecord;
use meshbeam_network::settings::Weather;
use meshbeam_network::wording::format_number;

use super::results::RecordedWeather;
use crate::climate::LEAST_VISIBILITY_KM;

/// The heaviest rain first, and at each rain rate the thickest fog first.
pub(super) fn distinct_weathers(record: &WeatherRecord) -> Vec<RecordedWeather> {
    let reports = record.observations.iter().filter(|report| report.hours > 0.0);
    let weathers = reports.map(|report| RecordedWeather {
        rain_mm_per_h: report.rain_mm_per_h,
        visibility_km: report.visibility_km.max(LEAST_VISIBILITY_KM),
        hours: report.hours,
    });
    let mut weathers: Vec<_> = weathers.collect();
    weathers.sort_by(|a, b| {
        (b.rain_mm_per_h.total_cmp(&a.rain_mm_per_h))
            .then(a.visibility_km.total_cmp(&b.visibility_km))
    });
    weathers.dedup_by(|next, kept| {
        let is_same = next.is_no_worse_than(kept) && kept.is_no_worse_than(next);
        kept.hours += if is_same { next.hours } else { 0.0 };
        is_same
    });
    weathers
}

impl RecordedWeather {
    pub(super) fn is_no_worse_than(&self, other: &Self) -> bool {
        self.rain_mm_per_h <= other.rain_mm_per_h && self.visibility_km >= other.visibility_km
    }

    pub(super) fn stated(&self) -> Weather {
        let mut weather = Weather::default();
        weather.rain_mm_per_h = Some(self.rain_mm_per_h);
        weather.visibility_km = Some(self.visibility_km).filter(|km| km.is_finite());
        weather
    }

    /// As in `12 mm/h rain with 0.8 km visibility`.
    pub(super) fn name(&self) -> String {
        let [rain, visibility] = [self.rain_mm_per_h, self.visibility_km].map(format_number);
        match self.rain_mm_per_h > 0.0 {
            true => format!("{rain} mm/h rain with {visibility} km visibility"),
            false => format!("{visibility} km visibility"),
        }
    }
}
