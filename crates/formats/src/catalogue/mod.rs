//! The files of a plan with products.

mod exports;
mod facts;
mod map;
mod order;
mod plan;
mod routers;
mod routes;

pub use crate::output::names::SHEETS_FILE;
pub use exports::exports;
pub use plan::{SavedPlan, plan_json, read_plan};
pub use routers::{AddressBlock, AddressError, Protocol, router_files};
