//! A valid design as buyers and installers need it: the order, each device, and what each site
//! gets. The exports and the report both read it, so that they agree. It is not part of the stable
//! API.

mod devices;
mod order;
mod service;

pub use devices::{Device, Role, ends_of, hub_of, site_devices};
pub use order::{Item, Order, Part};
pub use service::{Flow, Service, Standing};

use crate::built::Built;
use crate::instance::ProductId;

/// The products that a design uses, in the scenario's order.
pub fn products_used(built: &Built<'_>) -> Vec<ProductId> {
    let (offers, design) = (built.instance().offers(), built.design());
    let connected = design.connections.iter().filter_map(|one| offers[one.offer].product);
    let mut used: Vec<_> = connected.chain(design.sectors.iter().map(|one| one.product)).collect();
    used.sort_unstable();
    used.dedup();
    used
}
