//! Networks of priced equipment, their plans, and the checker that judges them.
//!
//! A scenario with products becomes an [`Instance`], which lists every [`Offer`]: a product on a
//! line. A method picks some, with their sectors, channels and metrics, as a [`Design`]. Routes
//! follow from the metrics, so a [`Built`] network can be judged in any weather with no search.
//! [`Plan::new`] has [`check`] pass the design, and describes it.
//!
//! ```
//! use meshbeam_catalogue::{Connection, Design, Instance, check};
//! use meshbeam_network::{CableRoute, Product, ProductKind, Scenario, Site};
//!
//! let sites = vec![Site::planar("a", 0.0, 0.0).as_gateway(), Site::planar("b", 900.0, 0.0)];
//! let mut fibre = Product::new("fibre", ProductKind::Cable, 500.0);
//! (fibre.price_per_m, fibre.capacity_mbps) = (Some(2.0), Some(1000.0));
//! let mut scenario = Scenario::new(sites);
//! (scenario.products, scenario.cable_routes) = (vec![fibre], vec![CableRoute::new("a", "b", 1200.0)]);
//!
//! let instance = Instance::new(&scenario)?;
//! let offer = instance.offer_between(0, 1, Some(0)).ok_or("not offered")?;
//! let design = Design::new(Vec::new(), vec![Connection::new(offer, 10)]);
//! let verdict = check(&instance, &design)?;
//! assert_eq!((verdict.cost, verdict.scale), (2900.0, 1000.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod generate;
pub mod plan;
#[doc(hidden)]
pub mod rollout;
#[cfg(feature = "testing")]
pub mod testing;

mod angle;
mod antenna;
mod built;
mod check;
mod commodities;
mod design;
mod instance;
mod product;
mod violation;

pub use angle::{covering_arc_deg, off_axis_deg};
pub use antenna::Antenna;
pub use built::{Built, Carried, Hop, Route};
pub use check::{Verdict, check, check_equipment};
#[doc(hidden)]
pub use commodities::{Commodities, Commodity};
pub use design::{Connection, Design, Sector};
pub use instance::{
    Instance, InstanceBuilder, Offer, OfferId, OwnedSector, ProductId, Situation, Traffic,
};
pub use plan::Plan;
pub use product::Signal;
pub use violation::{InvalidPlan, Rule, Violation};

/// Sums, scales and peaks may be off by this share, and angles by so many degrees.
pub const TOLERANCE: f64 = 1e-6;
/// The metrics of a route must add up to less than this, which routers take for unreachable.
pub const METRIC_LIMIT: u64 = 65_535;
