//! The files of a plan with products.

mod plan;

pub use plan::{SavedPlan, plan_json, read_plan};
