//! A design as its routers see it.

use std::net::Ipv4Addr;

use meshbeam_catalogue::{Built, METRIC_LIMIT};

use super::addresses::{AddressBlock, AddressError, Addresses, CONNECTION_PREFIX};
use crate::output::names::router_file;

pub(super) struct Router<'a> {
    pub(super) site: &'a str,
    pub(super) file: String,
    pub(super) loopback: Ipv4Addr,
    pub(super) is_gateway: bool,
    pub(super) relays: bool,
    pub(super) interfaces: Vec<Interface<'a>>,
}

pub(super) struct Interface<'a> {
    pub(super) connection: usize,
    pub(super) name: String,
    /// With its prefix length.
    pub(super) address: String,
    pub(super) neighbour: &'a str,
    pub(super) product: &'a str,
    pub(super) metric: u64,
}

/// One for each site that has a connection.
pub(super) fn routers<'a>(
    built: &Built<'a>,
    block: AddressBlock,
) -> Result<Vec<Router<'a>>, AddressError> {
    let (instance, connections) = (built.instance(), &built.design().connections);
    let addresses = Addresses::new(block, instance.sites().len(), connections.len())?;
    let routers = instance.sites().iter().enumerate().map(|(index, site)| Router {
        site: &site.id,
        file: router_file(index),
        loopback: addresses.loopback(index),
        is_gateway: site.gateway,
        relays: instance.relays(index),
        interfaces: Vec::new(),
    });
    let mut routers: Vec<_> = routers.collect();
    for (connection, one) in connections.iter().enumerate() {
        let offer = &instance.offers()[one.offer];
        let ends = [('a', offer.a, offer.b), ('b', offer.b, offer.a)];
        for (end, (letter, here, there)) in ends.into_iter().enumerate() {
            routers[here].interfaces.push(Interface {
                connection,
                name: format!("mb{connection}{letter}"),
                address: format!("{}/{CONNECTION_PREFIX}", addresses.interface(connection, end)),
                neighbour: &instance.sites()[there].id,
                product: offer.product.map_or("wire", |id| &instance.products()[id].name),
                // Routers take no more. Every route that binds a plan is shorter.
                metric: METRIC_LIMIT.min(one.metric.into()),
            });
        }
    }
    routers.retain(|router| !router.interfaces.is_empty());
    Ok(routers)
}
