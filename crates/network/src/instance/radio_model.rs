//! What a radio arc receives and carries, in dry air or in rain.

use meshbeam_physics::{Radio, RainLaw, Rate, from_db};

use super::topology::Arc;
use crate::settings::Rf;

/// The `rf` table, with the losses of each link that do not depend on the weather.
#[derive(Debug)]
pub(super) struct RadioModel {
    radio: Radio,
    rates: Vec<Rate>,
    reference_snr_db: f64,
    gas_db_per_km: f64,
    rain: Option<RainLaw>,
    /// For each link, or empty if there is no terrain.
    diffraction_db: Vec<f64>,
}

impl RadioModel {
    pub(super) fn new(rf: &Rf, diffraction_db: Vec<f64>) -> Self {
        let frequency_ghz = rf.radio.frequency_ghz.filter(|_| rf.atmosphere);
        Self {
            radio: rf.radio.clone(),
            rates: rf.rate_table(),
            reference_snr_db: 10.0 * rf.radio.mean_snr(0.0).log10(),
            gas_db_per_km: rf.gas_db_per_km(),
            rain: frequency_ghz.map(|ghz| RainLaw::new(ghz, rf.polarisation)),
            diffraction_db,
        }
    }

    pub(super) fn fades_in_rain(&self) -> bool {
        self.rain.is_some()
    }

    pub(super) fn rates(&self) -> &[Rate] {
        &self.rates
    }

    /// The wanted signal's mean SNR. It is summed in decibels, since heavy rain underflows a ratio.
    pub(super) fn snr_db(&self, arc: &Arc, rain_mm_per_h: f64) -> f64 {
        10.0 * self.radio.mean_snr(arc.distance_m).log10() - self.loss_db(arc, rain_mm_per_h)
    }

    /// The share of time that the slowest rate works.
    pub(super) fn availability(&self, arc: &Arc, rain_mm_per_h: f64, interferers_m: &[f64]) -> f64 {
        self.radio.availability_at(
            self.rates[0].snr_db,
            self.snr(arc, rain_mm_per_h),
            interferers_m,
        )
    }

    pub(super) fn capacity_mbps(
        &self,
        arc: &Arc,
        rain_mm_per_h: f64,
        interferers_m: &[f64],
    ) -> f64 {
        self.radio.capacity_mbps(&self.rates, self.snr(arc, rain_mm_per_h), interferers_m)
    }

    /// The most interference, as a multiple of the noise, that leaves the arc's mean SINR in dry
    /// air at the top rate's threshold or, if there is a tolerance, within that of its own SNR.
    pub(super) fn bearable_interference(&self, arc: &Arc, tolerance_db: Option<f64>) -> f64 {
        let top = from_db(self.rates[self.rates.len() - 1].snr_db);
        match tolerance_db {
            Some(tolerance_db) => (self.snr(arc, 0.0) / top).max(from_db(tolerance_db)) - 1.0,
            // The paper's rule has no tolerance, so a link that diffraction took below the
            // threshold would conflict with every other.
            None => {
                let gas_db = self.gas_db_per_km * arc.distance_m / 1000.0;
                self.radio.mean_snr(arc.distance_m) * from_db(-gas_db) / top - 1.0
            }
        }
    }

    /// What arrives from this far through dry air, on both antennas' axes, over the noise.
    pub(super) fn unobstructed_snr_db(&self, distance_m: f64) -> f64 {
        let relative = (distance_m / self.radio.reference_distance_m).max(1.0);
        self.reference_snr_db
            - 10.0 * self.radio.path_loss_exponent * relative.log10()
            - self.gas_db_per_km * distance_m / 1000.0
    }

    /// The distance within which that exceeds `snr`, a ratio.
    pub(super) fn heard_within_m(&self, snr: f64) -> f64 {
        self.radio.heard_within_m(snr, self.gas_db_per_km)
    }

    fn snr(&self, arc: &Arc, rain_mm_per_h: f64) -> f64 {
        self.radio.mean_snr(arc.distance_m) * from_db(-self.loss_db(arc, rain_mm_per_h))
    }

    fn loss_db(&self, arc: &Arc, rain_mm_per_h: f64) -> f64 {
        let rain_db_per_km = self.rain.map_or(0.0, |law| law.db_per_km(rain_mm_per_h));
        (self.gas_db_per_km + rain_db_per_km) * arc.distance_m / 1000.0
            + self.diffraction_db.get(arc.link).copied().unwrap_or(0.0)
    }
}
