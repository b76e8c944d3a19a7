//! What all planning methods have in common.

mod connect;
mod control;
mod gradual;

pub use connect::connect;
pub use control::{Control, Progress};
pub use gradual::{Upgrades, place_gradually};

use crate::Routing;

/// What a method found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The best routes.
    pub routing: Routing,
    /// A proved limit on the throughput of every valid plan of the instance.
    pub bound_mbps: Option<f64>,
}

/// Why a valid scenario has no plan.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum NoPlan {
    /// No demand has a path.
    #[error("no demand can be served: {reason}; {remedy}")]
    #[non_exhaustive]
    NothingServed {
        /// Why the first demand has none.
        reason: String,
        /// Which settings to change.
        remedy: String,
    },
    /// Some demands depend on links with no radio, and the budget cannot light enough of them.
    #[error(
        "{} that reaches every demand: {demand} depends on links with no radio, and {} cannot \
         light them all; {}",
        if *proved { "there is no plan" } else { "no plan was found" },
        if *placement_is_fixed { "the fixed optical links" } else { "the optical budget" },
        if *placement_is_fixed { "let the planner place the links" } else { "raise fso.budget" },
    )]
    #[non_exhaustive]
    BudgetTooSmall {
        /// A demand that could not be reached.
        demand: String,
        /// Whether every placement was ruled out.
        proved: bool,
        /// Whether the optical links were given.
        placement_is_fixed: bool,
    },
}

impl Outcome {
    /// Routes, with a bound if one was proved.
    pub fn new(routing: Routing, bound_mbps: Option<f64>) -> Self {
        Self { routing, bound_mbps }
    }
}
