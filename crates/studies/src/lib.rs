//! Studies that plan one network many times: over a range of settings, over a weather record, or
//! with each link or site down in turn.

pub mod catalogue;
pub mod climate;
pub mod outages;
pub mod sweep;

mod fairness;
mod workers;

pub use climate::climate;
pub use outages::outages;
pub use sweep::sweep;
