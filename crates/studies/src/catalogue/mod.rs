//! The same studies for a scenario with products.
//!
//! Its plan is a built network whose routes follow from its metrics, so a failure or another
//! weather needs only an evaluation.

pub mod climate;
pub mod sweep;

mod left_out;
mod outages;

pub use climate::climate;
pub use outages::outages;
pub use sweep::sweep;
