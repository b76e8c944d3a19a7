//! Tiny random scenarios and brute force, to test a planning method against.

mod brute_force;
mod tiny;

pub use brute_force::for_each_valid_design;
pub use tiny::tiny;
