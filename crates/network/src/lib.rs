//! Mesh networks, their plans, and the checker that judges them.
//!
//! A [`Scenario`] is plain data. [`Instance::new`] validates and freezes it. A planning method
//! turns the instance into a [`Routing`], and [`Plan::new`] works out what that carries and has
//! [`check`] confirm it.
//!
//! ```
//! use meshbeam_network::plan::Origin;
//! use meshbeam_network::{Hop, Instance, Medium, Outcome, Plan, Routing, Scenario, Site};
//!
//! let sites = vec![Site::planar("a", 0.0, 0.0).as_gateway(), Site::planar("b", 2000.0, 0.0)];
//! let instance = Instance::new(&Scenario::new(sites))?;
//! let arc = instance.topology().arc_between(0, 1).ok_or("out of range")?;
//! let routing = Routing::single_paths([vec![Hop { arc, medium: Medium::Rf(0) }]]);
//! let plan = Plan::new(&instance, &Outcome::new(routing, None), Origin::new("by hand", 0))?;
//! assert_eq!(plan.throughput_mbps.round(), 85.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod generate;
#[doc(hidden)]
pub mod graph;
pub mod limits;
pub mod plan;
pub mod settings;
pub mod sight;
#[cfg(feature = "testing")]
pub mod testing;
#[doc(hidden)]
pub mod wording;

mod check;
mod fairness;
mod instance;
mod loads;
mod method;
mod routing;
mod scenario;

pub use check::{InvalidPlan, Rule, Verdict, Violation, check};
#[doc(hidden)]
pub use fairness::compare_levels_within;
pub use fairness::{LEVEL_TOLERANCE, compare_levels};
pub use instance::{
    Arc, ArcId, Block, Commodity, ConditionCopy, ConflictRule, Conflicts, End, Instance,
    InstanceBuilder, LinkBudget, LinkId, Optical, Propagation, SiteId, Span, Topology, arcs_of,
    link_of, reverse_of,
};
#[doc(hidden)]
pub use instance::{GroundPlan, Survey};
pub use meshbeam_physics::{Atmosphere, Optics, Radio};
pub use method::{
    Control, NoPlan, Outcome, Progress, Upgrades, connect, connect_all, place_gradually,
};
pub use plan::Plan;
pub use routing::{Hop, Medium, Path, Routing};
pub use scenario::{
    ANY_GATEWAY, Band, CableRoute, Condition, Demand, InvalidScenario, Link, Owned, Place,
    Position, Problem, Product, ProductKind, Scenario, Site,
};

/// The version of the scenario and plan formats that this release reads and writes.
pub const FORMAT: u32 = 1;
