//! The commands, for a scenario with products. Their flags are declared with the paper's.

pub(crate) mod climate;
pub(crate) mod export;
pub(crate) mod links;
mod load;
pub(crate) mod outages;
pub(crate) mod plan;
pub(crate) mod routers;
pub(crate) mod sight;
mod summary;
pub(crate) mod sweep;
pub(crate) mod verify;
