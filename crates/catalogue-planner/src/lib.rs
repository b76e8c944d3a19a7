//! Plans networks of priced equipment, and proves how close to the cheapest they are.
//!
//! ```
//! use meshbeam_catalogue::{Instance, generate};
//! use meshbeam_catalogue_planner::{Options, plan};
//! use meshbeam_network::Control;
//!
//! let instance = Instance::new(&generate::steiner_tree(20, 5, 1))?;
//! let plan = plan(&instance, &Options::default(), &Control::default())?;
//! assert!(plan.scale >= 1.0 && plan.cost_bound <= Some(plan.cost));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowance;
mod bound;
mod budget;
mod demands;
mod dispatch;
mod exact;
mod metrics;
mod options;

pub use dispatch::plan;
pub use exact::programme;
pub use options::{Options, PlanError};
