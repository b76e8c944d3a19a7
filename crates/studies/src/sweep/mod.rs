//! One plan for each value of a setting, or for each combination of several.
//!
//! ```
//! use meshbeam_studies::sweep::Settings;
//! use meshbeam_network::Control;
//! use meshbeam_planner::Options;
//!
//! let text = "sites = [{ id = 'a', x_m = 0, y_m = 0, gateway = true }, { id = 'b', x_m = 900, y_m = 0 }]";
//! let file = meshbeam_formats::parse_scenario(text, "pair.toml".as_ref(), &[])?;
//! let mut settings = Settings::default();
//! settings.vary.push("fso.budget=0..1".parse()?);
//! let sweep = meshbeam_studies::sweep(&file, &settings, &Options::default(), &Control::default())?;
//! assert!(sweep.rows[1].gain_mbps > Some(900.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod budget;
mod error;
mod files;
mod grid;
pub(crate) mod layout;
mod results;
mod run;
mod settings;
mod survey;
mod vary;

pub use error::SweepError;
pub(crate) use grid::Grid;
pub use results::{Row, Sweep};
pub use run::{sweep, sweep_with};
pub use settings::Settings;
pub use vary::Vary;
