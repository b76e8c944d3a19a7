//! One set of optical links and channels for a whole weather record.
//!
//! This is a two-stage stochastic programme over the record's hours. The first stage chooses the
//! optical links x and each site's channels c. The second, the recourse, chooses routes for each
//! weather w, which carry T(x, c, w). The aim is the greatest mean of T, or the greatest quantile.
//! Letting c follow the weather too is a relaxation, whose figures are reported as the ceiling.
//! For the general form, see <https://rdrr.io/rforge/TSSP/man/DEP.html>.
//!
//! ```
//! use meshbeam_studies::climate::Settings;
//! use meshbeam_formats::{WeatherOptions, read_weather};
//! use meshbeam_network::{Control, Instance, Scenario, Site};
//! use meshbeam_planner::Options;
//!
//! let folder = tempfile::tempdir()?;
//! let history = folder.path().join("weather.csv");
//! let text = "time,visibility_km,rain_mm_per_h\n2024-01-01 00:00,20,0\n2024-01-01 01:00,0.1,0\n";
//! std::fs::write(&history, text)?;
//! let record = read_weather(&history, &WeatherOptions::default())?;
//!
//! let sites = vec![Site::planar("a", 0.0, 0.0).as_gateway(), Site::planar("b", 2000.0, 0.0)];
//! let mut scenario = Scenario::new(sites);
//! scenario.fso.budget = 1;
//! let (instance, settings) = (Instance::new(&scenario)?, Settings::default());
//! let climate =
//!     meshbeam_studies::climate(&instance, &record, &settings, &Options::default(), &Control::default())?;
//! // Fog takes the optical link down for one hour of the two, and its radio carries 85 Mbit/s.
//! assert_eq!(climate.chosen.kept_channels.mean_mbps.round(), 543.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod airtime;
mod antennas;
mod assessment;
mod channels;
mod checking;
mod effort;
mod error;
mod figures;
mod files;
mod findings;
mod placement;
mod pool;
mod record;
mod regimes;
mod results;
mod run;
mod runner;
mod settings;
mod stages;
mod uptime;
mod warnings;

pub use error::ClimateError;
pub use figures::{Levels, Objective};
pub use results::{Choice, Climate, KeptChannels, Performance, State, Uptime};
pub use run::climate;
pub use settings::Settings;

pub(crate) use figures::{LEVELS, TIE};
pub(crate) use files::record_summary;
pub(crate) use record::LEAST_VISIBILITY_KM;
pub(crate) use warnings::record_warnings;
