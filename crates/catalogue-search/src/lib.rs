//! Finds cheap networks of priced equipment, with no solver.
//!
//! ```
//! use meshbeam_catalogue::{Instance, check, generate};
//! use meshbeam_catalogue_search::{Run, Search};
//! use meshbeam_network::Control;
//!
//! let instance = Instance::new(&generate::countryside(9, 8.0, 1))?;
//! let rates_mbps: Vec<_> = instance.traffic().iter().map(|traffic| traffic.mbps).collect();
//! let mut run = Run::new(&rates_mbps);
//! run.effort = Some(0.1);
//! let found = Search::new(&instance, None).cheapest(&run, &Control::default());
//! assert!(check(&instance, &found.design)?.scale >= 1.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod annealing;
mod convert;
mod detours;
mod forest;
mod moves;
mod network;
mod path;
mod random;
mod restarts;
mod run;
mod solution;
mod spectrum;
mod tables;
mod tracked;

use meshbeam_catalogue::{Design, Instance};
use meshbeam_network::Control;

pub use run::{Found, Run};

/// An instance, made ready for any number of runs.
pub struct Search<'a>(tables::Tables<'a>);

impl<'a> Search<'a> {
    /// Among designs of one cost, every run prefers the one that differs least from `familiar`.
    pub fn new(instance: &'a Instance, familiar: Option<&Design>) -> Self {
        Self(tables::Tables::new(instance, familiar))
    }

    /// The cheapest design found that carries as many demands as it can at the run's rates. The
    /// scenario's budget plays no part.
    pub fn cheapest(&self, run: &Run<'_>, control: &Control) -> Found {
        restarts::run(&self.0, run, control)
    }
}
