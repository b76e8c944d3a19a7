//! A method's answer, in indices.

use meshbeam_network::SiteId;

use crate::instance::{Instance, OfferId, ProductId};

/// What is built. Everything else about a plan follows from it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Design {
    /// The sectors' hubs.
    pub sectors: Vec<Sector>,
    /// The connections, owned ones and wires included.
    pub connections: Vec<Connection>,
    /// The demands that it leaves out, though some purchase might reach them.
    pub unserved: Vec<usize>,
    /// The demands that get only what the others leave, if not all can be met.
    pub served_last: Vec<usize>,
}

/// A hub antenna.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sector {
    /// Where it stands.
    pub site: SiteId,
    /// Its product.
    pub product: ProductId,
    /// Where it points, clockwise from north.
    pub azimuth_deg: f64,
    /// Its channel, as the band numbers it.
    pub channel: u32,
}

/// An offer that is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Connection {
    /// The product and its two sites.
    pub offer: OfferId,
    /// The sector that it is a client of.
    pub sector: Option<usize>,
    /// The channel of a pair of dishes in a band. A client has its sector's.
    pub channel: Option<u32>,
    /// What the routers charge for it, either way.
    pub metric: u32,
}

impl Design {
    /// A design that leaves no demand out.
    pub fn new(sectors: Vec<Sector>, connections: Vec<Connection>) -> Self {
        Self { sectors, connections, ..Self::default() }
    }

    /// A connection's own channel, or its sector's.
    pub fn channel_of(&self, connection: &Connection) -> Option<u32> {
        let sector = connection.sector.and_then(|sector| self.sectors.get(sector));
        sector.map(|sector| sector.channel).or(connection.channel)
    }

    /// For each sector, the entry of [`Instance::owned_sectors`] that it is.
    pub fn owned_sectors(&self, instance: &Instance) -> Vec<Option<usize>> {
        let mut owned = vec![None; self.sectors.len()];
        for connection in &self.connections {
            if let Some(slot) = connection.sector.and_then(|sector| owned.get_mut(sector)) {
                *slot = slot.or(instance.owned_sector_of(connection.offer));
            }
        }
        owned
    }

    /// For each site, whether anything is bought for it, so that its price is due.
    pub fn paid_sites(&self, instance: &Instance) -> Vec<bool> {
        let mut is_paid = vec![false; instance.sites().len()];
        for (sector, owned) in self.sectors.iter().zip(self.owned_sectors(instance)) {
            is_paid[sector.site] |= owned.is_none();
        }
        for connection in &self.connections {
            let offer = &instance.offers()[connection.offer];
            is_paid[offer.a] |= !offer.is_in_place() && connection.sector.is_none();
            is_paid[offer.b] |= !offer.is_in_place();
        }
        is_paid
    }

    /// The price of everything that is bought, and of the sites that it is bought for.
    pub fn cost(&self, instance: &Instance) -> f64 {
        let sectors = self.sectors.iter().zip(self.owned_sectors(instance));
        let hubs = sectors.filter(|sector| sector.1.is_none());
        let hubs = hubs.map(|(sector, _)| instance.products()[sector.product].price);
        let connections = self.connections.iter().map(|one| instance.offers()[one.offer].price);
        let sites = instance.sites().iter().zip(self.paid_sites(instance));
        let sites = sites.filter_map(|(site, is_paid)| site.price.filter(|_| is_paid));
        hubs.chain(connections).chain(sites).fold(0.0, |sum, price| sum + price)
    }

    /// How many dishes, hubs and optical heads each site holds.
    pub fn devices(&self, instance: &Instance) -> Vec<u32> {
        let mut devices = vec![0; instance.sites().len()];
        self.sectors.iter().for_each(|sector| devices[sector.site] += 1);
        for connection in &self.connections {
            let (offer, [at_a, at_b]) =
                (&instance.offers()[connection.offer], instance.devices_of(connection.offer));
            devices[offer.a] += at_a;
            devices[offer.b] += at_b;
        }
        devices
    }
}

impl Sector {
    /// A hub on this site.
    pub fn new(site: SiteId, product: ProductId, azimuth_deg: f64, channel: u32) -> Self {
        Self { site, product, azimuth_deg, channel }
    }
}

impl Connection {
    /// A connection with no sector and no channel yet.
    pub fn new(offer: OfferId, metric: u32) -> Self {
        Self { offer, sector: None, channel: None, metric }
    }
}
