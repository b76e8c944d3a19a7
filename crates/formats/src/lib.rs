//! Reads and writes meshbeam's scenario, site, weather and plan files.
//!
//! The readers take files as people save them, and report all of a file's faults together, each
//! with its place, cause and remedy.
//!
//! ```
//! use meshbeam_formats::read_scenario;
//!
//! let folder = tempfile::tempdir()?;
//! let sites = "Name;Latitude;Longitude;Gateway\nHill;50,371N;003,770W;x\nMill;50,38;-3,76;\n";
//! std::fs::write(folder.path().join("sites.csv"), sites)?;
//! std::fs::write(folder.path().join("scenario.toml"), "sites = 'sites.csv'")?;
//!
//! let file = read_scenario(&folder.path().join("scenario.toml"), &["fso.budget=1".parse()?])?;
//! let instance = file.instance()?;
//! assert_eq!((instance.topology().links().len(), instance.budget()), (1, 1));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod catalogue;

mod error;
mod geo;
mod graph;
mod input;
mod limits;
mod lists;
mod output;
mod plan;
mod scenario;
mod table;
mod version;
mod weather;
mod wording;

pub use error::{Fault, InputError};
pub use output::csv::{Cell, csv_text};
pub use output::exports;
pub use output::toml::scenario_toml;
pub use output::write::{OutputError, OutputFile, hold_writes, write_files};
pub use plan::{plan_json, read_plan, read_plan_with_warnings};
pub use scenario::{Override, ScenarioFile, parse_scenario, read_scenario};
pub use weather::{
    DateOrder, Observation, Units, WeatherOptions, WeatherRecord, read_weather, read_weather_files,
};
