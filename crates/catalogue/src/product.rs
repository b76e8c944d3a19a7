//! What a product sends, receives and carries over a line.

use std::f64::consts::LOG10_E;
use std::sync::Arc;

use meshbeam_network::settings::{Fso, Rf, Weather};
use meshbeam_network::sight::DEFAULT_FREQUENCY_GHZ;
use meshbeam_network::{Atmosphere, Band, Product, ProductKind, Propagation, Span};
use meshbeam_physics::{AntennaPattern, Radio, RainLaw, Rate, from_db};

const MIN_AVAILABILITY: f64 = 0.99;
const TARGET_SIGNAL_DBM: f64 = -45.0;
const MIN_TX_POWER_DBM: f64 = -4.0;
/// Every client is given the gain at the sector's edge, so a capacity does not depend on the azimuth.
const SECTOR_EDGE_DB: f64 = 3.0;
/// No line on Earth is longer.
const FARTHEST_M: f64 = 2e7;

/// One direction of a radio or optical connection, as an installer reads it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Signal {
    /// What the transmitter sends at most, within its band's limit.
    pub full_power_dbm: f64,
    /// What it sends in dry air, once a dish has turned down to its target.
    pub power_dbm: f64,
    /// What a radio then receives. Light has no such figure.
    pub received_dbm: Option<f64>,
    /// How far the signal at full power lies above the least that works.
    pub margin_db: f64,
}

/// A product with its defaults filled in.
#[derive(Clone)]
pub(crate) struct ProductModel {
    pub(crate) band: Option<usize>,
    pub(crate) medium: Medium,
    pub(crate) propagation: Option<Arc<dyn Propagation>>,
    min_availability: f64,
}

#[derive(Clone)]
pub(crate) enum Medium {
    Radio(Box<RadioModel>),
    Light(Fso),
    Cable { capacity_mbps: f64 },
}

#[derive(Clone)]
pub(crate) struct RadioModel {
    /// The end at an offer's `a`, which on a sector is the hub, and the end at `b`.
    pub(crate) ends: [RadioEnd; 2],
    pub(crate) frequency_ghz: f64,
    /// With 0 dBm and no antenna gain, so that its SNR is the path's alone.
    path: Radio,
    reference_snr_db: f64,
    rates: Vec<Rate>,
    gas_db_per_km: f64,
    rain: Option<RainLaw>,
    target_signal_dbm: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct RadioEnd {
    pub(crate) gain_dbi: f64,
    pub(crate) pattern: AntennaPattern,
    /// Towards the connection's other end.
    own_gain_dbi: f64,
    full_power_dbm: f64,
    least_power_dbm: f64,
}

/// What a line does to a signal, in any weather.
#[derive(Clone, Copy)]
pub(crate) struct Path {
    pub(crate) distance_m: f64,
    pub(crate) diffraction_db: f64,
}

impl ProductModel {
    pub(crate) fn new(product: &Product, bands: &[Band]) -> Self {
        let band = bands.iter().position(|band| Some(&band.name) == product.band.as_ref());
        let medium = match (&product.rf, product.kind) {
            (Some(rf), _) => {
                let max_eirp_dbm = band.and_then(|band| bands[band].max_eirp_dbm);
                Medium::Radio(Box::new(RadioModel::new(product, rf, max_eirp_dbm)))
            }
            (None, ProductKind::Optical) => Medium::Light(product.fso.clone().unwrap_or_default()),
            (None, _) => Medium::Cable { capacity_mbps: product.capacity_mbps.unwrap_or(0.0) },
        };
        let in_fso = product.fso.as_ref().map(|fso| fso.min_availability).filter(|&it| it > 0.0);
        let min_availability = product.min_availability.or(in_fso).unwrap_or(MIN_AVAILABILITY);
        Self { band, medium, propagation: None, min_availability }
    }

    pub(crate) fn radio(&self) -> Option<&RadioModel> {
        match &self.medium {
            Medium::Radio(radio) => Some(radio),
            _ => None,
        }
    }

    /// How far its mean signal reaches in clear air. `None` for a cable, or if it reaches nowhere.
    pub(crate) fn range_m(&self) -> Option<f64> {
        let works = |distance_m| {
            let path = Path { distance_m, diffraction_db: 0.0 };
            let signals = self.signals(path, &Weather::default());
            signals.is_some_and(|both| both.iter().all(|signal| signal.margin_db >= 0.0))
        };
        let (mut near_m, mut far_m) = (0.0, FARTHEST_M);
        for _ in 0..50 {
            let middle_m = (near_m + far_m) / 2.0;
            *if works(middle_m) { &mut near_m } else { &mut far_m } = middle_m;
        }
        works(near_m).then_some(near_m)
    }

    pub(crate) fn signals(&self, path: Path, weather: &Weather) -> Option<[Signal; 2]> {
        match &self.medium {
            Medium::Radio(radio) => Some([0, 1].map(|from| {
                let (full_power_dbm, rain) = (radio.ends[from].full_power_dbm, rain_of(weather));
                let power_dbm = radio.controlled_power_dbm(from, path);
                let snr_db = radio.snr_db(path, rain);
                let received_dbm = Some(power_dbm + snr_db + radio.path.noise_dbm);
                let margin_db = full_power_dbm + snr_db - radio.rates[0].snr_db;
                Signal { full_power_dbm, power_dbm, received_dbm, margin_db }
            })),
            Medium::Light(Fso { optics, .. }) => {
                let air = weather.atmosphere(optics.wavelength_nm);
                let (power_dbm, margin_db) =
                    (optics.tx_power_dbm, optics.margin_db(path.distance_m, air));
                let full_power_dbm = power_dbm;
                Some([Signal { full_power_dbm, power_dbm, received_dbm: None, margin_db }; 2])
            }
            Medium::Cable { .. } => None,
        }
    }

    /// What it carries along `span` and back, or zeros if it is down.
    pub(crate) fn capacity_mbps(
        &self,
        span: Span<'_>,
        path: Path,
        weather: &Weather,
        measured_mbps: Option<f64>,
    ) -> [f64; 2] {
        let (air, built_in) = match &self.medium {
            Medium::Cable { capacity_mbps } => return [measured_mbps.unwrap_or(*capacity_mbps); 2],
            Medium::Light(Fso { optics, capacity_mbps, .. }) => {
                let air = weather.atmosphere(optics.wavelength_nm);
                let availability = optics.availability(path.distance_m, air);
                let up = if availability >= self.min_availability { availability } else { 0.0 };
                (air, [measured_mbps.unwrap_or(*capacity_mbps) * up; 2])
            }
            Medium::Radio(radio) => {
                let air = any_light(weather);
                let mbps = |rain, least| radio.capacity_mbps(path, rain, least);
                match measured_mbps {
                    None => (air, mbps(air.rain_mm_per_h, self.min_availability)),
                    Some(measured_mbps) => {
                        // It was seen to work in dry air, even if the model says that it cannot.
                        let works = mbps(0.0, self.min_availability)[0] > 0.0;
                        let least = if works { self.min_availability } else { 0.0 };
                        let (dry, wet) = (mbps(0.0, least), mbps(air.rain_mm_per_h, least));
                        let share = |i: usize| if dry[i] > 0.0 { wet[i] / dry[i] } else { 1.0 };
                        return both_or_none([0, 1].map(|i| measured_mbps * share(i)));
                    }
                }
            }
        };
        let Some(model) = &self.propagation else { return both_or_none(built_in) };
        let spans = [span, Span::new(span.to, span.from, span.distance_m)];
        both_or_none([0, 1].map(|from| match self.medium {
            Medium::Light(_) => model.fso_mbps(&spans[from], air, built_in[from]),
            _ => model.rf_mbps_in(&spans[from], air, built_in[from]),
        }))
    }
}

impl RadioModel {
    fn new(product: &Product, rf: &Rf, max_eirp_dbm: Option<f64>) -> Self {
        let full_dbm = |gain_dbi: f64| {
            rf.radio.tx_power_dbm.min(max_eirp_dbm.map_or(f64::INFINITY, |most| most - gain_dbi))
        };
        let gain_dbi = rf.radio.antenna_gain_dbi;
        let dish = RadioEnd {
            gain_dbi,
            pattern: rf.antenna_pattern().unwrap_or(AntennaPattern::new(360.0, 0.0)),
            own_gain_dbi: gain_dbi,
            full_power_dbm: full_dbm(gain_dbi),
            least_power_dbm: product.min_tx_power_dbm.unwrap_or(MIN_TX_POWER_DBM),
        };
        let mut hub_rf = rf.clone();
        hub_rf.beamwidth_deg = product.sector_deg;
        let hub =
            hub_rf.antenna_pattern().zip(product.sector_gain_dbi).map(|(pattern, gain_dbi)| {
                let (own_gain_dbi, full_power_dbm) =
                    (gain_dbi - SECTOR_EDGE_DB, full_dbm(gain_dbi));
                RadioEnd {
                    gain_dbi,
                    pattern,
                    own_gain_dbi,
                    full_power_dbm,
                    least_power_dbm: f64::MAX,
                }
            });
        let mut path = rf.radio.clone();
        (path.tx_power_dbm, path.antenna_gain_dbi) = (0.0, 0.0);
        let wet_ghz = rf.radio.frequency_ghz.filter(|_| rf.atmosphere);
        Self {
            ends: [hub.unwrap_or(dish), dish],
            frequency_ghz: rf.radio.frequency_ghz.unwrap_or(DEFAULT_FREQUENCY_GHZ),
            reference_snr_db: 10.0 * path.mean_snr(0.0).log10(),
            path,
            rates: rf.rate_table(),
            gas_db_per_km: rf.gas_db_per_km(),
            rain: wet_ghz.map(|ghz| RainLaw::new(ghz, rf.polarisation)),
            target_signal_dbm: product.target_signal_dbm.unwrap_or(TARGET_SIGNAL_DBM),
        }
    }

    /// What 0 dBm gives over the noise from this far through dry air, with no antenna gain.
    pub(crate) fn path_snr_db(&self, distance_m: f64) -> f64 {
        let relative = (distance_m / self.path.reference_distance_m).max(1.0);
        self.reference_snr_db
            - 10.0 * LOG10_E * self.path.path_loss_exponent * relative.ln()
            - self.gas_db_per_km * distance_m / 1000.0
    }

    /// What an end sends in dry air.
    pub(crate) fn controlled_power_dbm(&self, from: usize, path: Path) -> f64 {
        let needed_dbm = self.target_signal_dbm - self.path.noise_dbm - self.snr_db(path, 0.0);
        needed_dbm.max(self.ends[from].least_power_dbm).min(self.ends[from].full_power_dbm)
    }

    /// The most interference over the noise that leaves the arc from this end its top rate, or
    /// costs it no more than the tolerance.
    pub(crate) fn bearable_db(&self, from: usize, path: Path, tolerance_db: f64) -> f64 {
        let snr_db = self.controlled_power_dbm(from, path) + self.snr_db(path, 0.0);
        let spare_db = (snr_db - self.rates[self.rates.len() - 1].snr_db).max(tolerance_db);
        10.0 * (from_db(spare_db) - 1.0).log10()
    }

    /// The mean SNR of the wanted signal, either way, if it were sent at 0 dBm.
    fn snr_db(&self, path: Path, rain_mm_per_h: f64) -> f64 {
        let rain = self.rain.filter(|_| rain_mm_per_h > 0.0);
        let rain_db_per_km = rain.map_or(0.0, |law| law.db_per_km(rain_mm_per_h));
        self.path_snr_db(path.distance_m) + self.ends[0].own_gain_dbi + self.ends[1].own_gain_dbi
            - rain_db_per_km * path.distance_m / 1000.0
            - path.diffraction_db
    }

    fn capacity_mbps(&self, path: Path, rain_mm_per_h: f64, min_availability: f64) -> [f64; 2] {
        let snr_db = self.snr_db(path, rain_mm_per_h);
        let [there, back] = self.ends.map(|end| from_db(end.full_power_dbm + snr_db));
        if self.path.availability_at(self.rates[0].snr_db, there.min(back), &[]) < min_availability
        {
            return [0.0; 2];
        }
        let mbps = |snr| self.path.capacity_mbps(&self.rates, snr, &[]);
        if there == back { [mbps(there); 2] } else { [mbps(there), mbps(back)] }
    }
}

/// The frequency at which diffraction costs these products the most.
pub(crate) fn lowest_ghz(models: &[ProductModel]) -> f64 {
    let frequencies = models.iter().filter_map(|model| Some(model.radio()?.frequency_ghz));
    frequencies.reduce(f64::min).unwrap_or(DEFAULT_FREQUENCY_GHZ)
}

/// The air for a radio, which no wavelength of light bears on.
fn any_light(weather: &Weather) -> Atmosphere {
    weather.atmosphere(1550.0)
}

fn rain_of(weather: &Weather) -> f64 {
    any_light(weather).rain_mm_per_h
}

/// Routers drop a connection that works only one way.
fn both_or_none(mbps: [f64; 2]) -> [f64; 2] {
    if mbps.iter().all(|mbps| mbps.is_normal() && *mbps > 0.0) { mbps } else { [0.0; 2] }
}
