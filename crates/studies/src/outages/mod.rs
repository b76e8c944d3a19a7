//! What a plan carries when one link or one site fails: N−1 contingency analysis.
//!
//! The optical links and channels stay as they are, and only routes are chosen again.
//!
//! ```
//! use meshbeam_network::{Control, Instance, Link, Scenario, Site};
//! use meshbeam_planner::{Options, plan};
//! use meshbeam_studies::outages::{Settings, outages};
//!
//! let mut scenario = Scenario::new(vec![
//!     Site::planar("exchange", 0.0, 0.0).as_gateway(),
//!     Site::planar("school", 1000.0, 0.0),
//!     Site::planar("farm", 2000.0, 0.0),
//! ]);
//! scenario.links = Some(vec![Link::new("exchange", "school"), Link::new("school", "farm")]);
//! let (instance, options, control) = (Instance::new(&scenario)?, Options::default(), Control::default());
//! let plan = plan(&instance, &options, &control)?;
//! let found = outages(&instance, &plan, &Settings::default(), &options, &control)?;
//! assert_eq!(found.rows[0].down, ["exchange", "school"]);
//! assert_eq!(found.rows[0].cut_off, 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cuts;
mod files;
mod results;
mod run;

pub use results::{Outage, Outages, OutagesError, Settings};
pub(crate) use results::{Part, Subject, worst_first};
pub use run::outages;
