//! Exact plans and proved bounds for hybrid radio and optical meshes.
//!
//! ```
//! use meshbeam_milp::{Prover, Settings};
//! use meshbeam_network::{Control, Instance, Scenario, Site};
//!
//! let sites = vec![Site::planar("a", 0.0, 0.0).as_gateway(), Site::planar("b", 2000.0, 0.0)];
//! let instance = Instance::new(&Scenario::new(sites))?;
//!
//! let prover = Prover::new(&instance, &Settings::default());
//! prover.solve(&Control::default())?;
//! assert!(prover.is_proved());
//! assert_eq!(prover.bound_mbps().round(), 85.0);
//! assert_eq!(prover.outcome()?.routing.routes.len(), 1);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bisect;
mod bound;
mod decisions;
mod error;
mod ledger;
mod names;
mod programme;
mod prover;
mod rows;
mod settings;

pub use decisions::{Decisions, ExtraConstraint};
pub use error::Error;
pub use programme::export;
pub use prover::Prover;
pub use settings::{Formulation, Settings};
