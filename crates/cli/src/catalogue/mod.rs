//! The commands, for a scenario with products. Their flags are declared with the paper's.

mod load;
pub(crate) mod verify;
