//! Plans wireless mesh backhaul that mixes radio with free-space optical links.
//!
//! A [`Scenario`], from [`read_scenario`] or built in code, becomes a validated [`Instance`], and
//! [`plan`] turns that into a checked [`Plan`].
//!
//! ```
//! use meshbeam::{Control, Instance, Options, Scenario, Site};
//!
//! let mut scenario = Scenario::new(vec![
//!     Site::planar("exchange", 0.0, 0.0).as_gateway(),
//!     Site::planar("school", 2000.0, 0.0),
//!     Site::planar("farm", 4000.0, 0.0),
//! ]);
//! scenario.rf.channels = 1;
//! scenario.fso.budget = 1;
//! let plan = meshbeam::plan(&Instance::new(&scenario)?, &Options::default(), &Control::default())?;
//! assert_eq!(plan.fso_links, [["exchange", "school"]]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Each layer is a crate of its own, and a module here.

/// Equipment with prices: the problem that a scenario with `products` states.
pub mod catalogue {
    pub use meshbeam_catalogue::*;
    pub use meshbeam_catalogue_planner::{Options, PlanError, plan, programme};
    pub use meshbeam_studies::catalogue::{climate, outages, sweep};
}

pub use meshbeam_formats as formats;
pub use meshbeam_iilsa as iilsa;
pub use meshbeam_milp as milp;
pub use meshbeam_network as network;
pub use meshbeam_physics as physics;
pub use meshbeam_report as report;
pub use meshbeam_search as search;
pub use meshbeam_sight as sight;
pub use meshbeam_solver as solver;
pub use meshbeam_starter as starter;

pub use formats::{read_plan, read_scenario};
pub use meshbeam_planner::{
    Method, Options, Placement, PlanError, TimeReserve, exact_can_help, plan, plan_with_stages,
};
pub use meshbeam_studies::{climate, outages, sweep};
pub use network::{Control, Demand, Instance, Link, Plan, Scenario, Site, check};
pub use solver::Solver;
