//! Radio and free-space optical link budgets, and weather attenuation.
//!
//! Numbers in brackets are the equations of Zhao et al., IEEE Access 8 (2020),
//! DOI 10.1109/ACCESS.2020.2965081. The defaults are its Table 2.
//!
//! ```
//! use meshbeam_physics::{Atmosphere, Optics, Radio};
//!
//! let radio = Radio::default();
//! assert!((radio.availability(2000.0, &[]) - 0.852).abs() < 1e-3);
//!
//! let optics = Optics::default();
//! assert!(optics.margin_db(500.0, Atmosphere::FOG) > 17.0);
//! assert_eq!(optics.availability(2000.0, Atmosphere::FOG), 0.0);
//! ```

mod antenna;
mod atmosphere;
mod gas;
mod optics;
mod radio;
mod rain;

pub use antenna::AntennaPattern;
pub use atmosphere::{Atmosphere, rain_db_per_km, visibility_db_per_km};
pub use gas::{GAS_TABLE_GHZ, gas_db_per_km};
pub use optics::Optics;
pub use radio::{Radio, Rate};
pub use rain::{Polarisation, RainLaw};

/// An availability below this counts as zero.
const LEAST_AVAILABILITY: f64 = 1e-6;

/// The angle to a site this near counts as 0. It is not part of the stable API.
#[doc(hidden)]
pub const SAME_SPOT_M: f64 = 1.0;
/// Above this, a radio that leaves out gas and rain is far too good. It is not part of the stable API.
#[doc(hidden)]
pub const RAIN_MATTERS_ABOVE_GHZ: f64 = 10.0;

/// The ratio that so many decibels stand for. It is not part of the stable API.
#[doc(hidden)]
pub fn from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

/// Also maps NaN to zero, so that a degenerate link is a dead one.
fn floor_availability(availability: f64) -> f64 {
    if availability >= LEAST_AVAILABILITY { availability.min(1.0) } else { 0.0 }
}
