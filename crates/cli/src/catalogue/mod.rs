//! The commands, for a scenario with products. Their flags are declared with the paper's.

pub(crate) mod export;
mod load;
pub(crate) mod plan;
mod summary;
pub(crate) mod verify;
