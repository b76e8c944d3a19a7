//! The ways to take a part of the forest down.

use meshbeam_catalogue::off_axis_deg;
use meshbeam_network::SiteId;

use crate::forest::Freedom;
use crate::solution::Solution;
use crate::tables::{OfferFacts, Purchase};

const MOST_NEIGHBOURS: f64 = 12.0;
/// The most connections that one step closes, or draws to a new hub.
const MOST_MOVED: usize = 60;
/// Closing more connections than this seldom pays, so it is tried less often.
const USUAL_CLOSED: f64 = 4.0;
const FOLLOWERS: usize = 5;

impl Solution<'_> {
    /// Loosens a site, and a few that are near it on the ground or in the forest.
    pub(super) fn loosen_around(&mut self, first: SiteId) {
        let (tables, mut sites) = (self.network.tables, vec![first]);
        let in_forest = self.random.share();
        for _ in 1..self.random.log_uniform(MOST_NEIGHBOURS + 1.0) as usize {
            let from = sites[self.random.below(sites.len())];
            let next = if self.random.chance(in_forest) {
                // From the parent's connections, this is a sibling.
                let parent = self.forest.nodes[from].uplink.filter(|_| self.random.chance(0.5));
                let centre = parent.map_or(from, |uplink| uplink.0);
                let id = self.random.pick(&self.network.connections_at[centre]);
                id.map(|id| self.network.offer_of(id).other_end(centre))
            } else {
                self.random.pick_early(&tables.neighbours[from])
            };
            sites.extend(next.filter(|next| !sites.contains(next)));
        }
        for site in sites {
            if self.has_detour_at(site) && self.random.chance(0.5) {
                let mut spare = self.network.connections_at[site].clone();
                spare.retain(|&id| self.forest.child_on(&self.network, id).is_none());
                spare.into_iter().for_each(|id| self.release(id));
            }
            // A relay that many hang under is seldom worth moving for a neighbour's sake.
            if site == first
                || self.random.chance(1.5 / (1 + self.forest.nodes[site].children) as f64)
            {
                self.loosen(site);
            }
        }
    }

    /// Loosens the neighbours of a site that has moved, if it would serve them for less than they pay.
    pub(super) fn loosen_those_nearer_to(&mut self, site: SiteId) {
        let tables = self.network.tables;
        let count = if tables.sites[site].relays { FOLLOWERS } else { 0 };
        for &Purchase { to, price, offer } in tables.purchases[site].iter().take(count) {
            let is_dearer = |(parent, id): (SiteId, usize)| {
                parent != site && self.network.offer_of(id).price > price
            };
            if tables.offers[offer].hub.is_none()
                && self.forest.nodes[to].uplink.is_some_and(is_dearer)
            {
                self.loosen(to);
            }
        }
    }

    /// Closes the sector that serves a site, or all that its parent serves.
    pub(super) fn close_uplink_of(&mut self, site: SiteId) {
        let Some((parent, id)) = self.forest.nodes[site].uplink else {
            return self.loosen_around(site);
        };
        let (connection, offer) = (self.network.connections[id], self.network.offer_of(id));
        let is_one_sector = offer.hub.is_some() && self.random.chance(0.85);
        let closing = if is_one_sector {
            &self.network.members[connection.cell]
        } else {
            &self.network.connections_at[parent]
        };
        if !self.random.chance((USUAL_CLOSED / closing.len() as f64).powf(1.5)) {
            return self.loosen(site);
        }
        let closing = self.random.sample(closing.clone(), MOST_MOVED);
        if self.random.chance(0.7) {
            let is_needed = self.commodities.at(parent).is_some()
                || self.network.tables.sites[parent].is_gateway;
            self.pricing.closed_hub = is_one_sector.then_some((offer.ends[0], offer.product));
            self.pricing.closed_site = (!is_one_sector && !is_needed).then_some(parent);
            self.pricing.barred_offer = Some(connection.offer);
        }
        if self.random.chance(0.5) {
            self.loosen_around(site);
        }
        closing.into_iter().for_each(|id| self.release(id));
    }

    /// Loosens a relay, and closes a little-used cell on a full site that it could be joined to.
    /// The relay goes first. Gives `false` if there is no such cell.
    pub(super) fn displace_for(&mut self, site: SiteId) -> bool {
        let (network, nodes) = (&self.network, &self.forest.nodes);
        let is_full = |&other: &SiteId| !network.has_room(other, 1);
        if nodes[site].children == 0 {
            return false;
        }
        let full: Vec<_> =
            network.tables.neighbours[site].iter().copied().filter(is_full).collect();
        let Some(full) = self.random.pick(&full) else { return false };
        let traffic_mbps = |cell: usize| -> f64 {
            network.members[cell].iter().flat_map(|&id| network.connections[id].flow_mbps).sum()
        };
        let cells = (0..3).filter_map(|_| self.random.pick(&network.devices_at[full]));
        let cell = cells
            .map(|device| network.cell_of(device))
            .min_by_key(|&cell| traffic_mbps(cell).to_bits());
        let Some(cell) = cell.filter(|&cell| traffic_mbps(cell) < nodes[site].mbps.iter().sum())
        else {
            return false;
        };
        network.members[cell].clone().into_iter().for_each(|id| self.release(id));
        self.loosen(site);
        true
    }

    /// Makes a hub of a site that this one could be joined to, and loosens others that it could
    /// serve. Gives the hub, which is in the forest even if nothing comes to it.
    pub(super) fn promote_neighbour_of(
        &mut self,
        site: SiteId,
        mut freedom: Freedom,
    ) -> Option<SiteId> {
        let tables = self.network.tables;
        let hub = self
            .random
            .pick_early(&tables.neighbours[site])
            .filter(|&hub| tables.sites[hub].relays)?;
        let to_hub = tables.purchases[site].iter().filter(|one| one.to == hub);
        let (mut sectors, others): (Vec<&OfferFacts>, Vec<_>) =
            to_hub.map(|one| &tables.offers[one.offer]).partition(|offer| offer.hub.is_some());
        sectors.retain(|offer| offer.ends[0] == hub);
        let model = self.random.pick_early(if sectors.is_empty() { &others } else { &sectors })?;
        let (clients, most) =
            (self.likely_clients(hub, model), self.random.log_uniform(MOST_MOVED as f64) as usize);
        self.random
            .sample(clients, most)
            .into_iter()
            .chain([site])
            .for_each(|client| self.loosen(client));
        self.pricing.promoted = Some((hub, model.product));
        if self.forest.nodes[hub].uplink.is_none() || self.random.chance(0.3) {
            self.loosen(hub);
        }
        if self.forest.nodes[hub].uplink.is_none() && !tables.sites[hub].is_gateway {
            let part = self.random.share().sqrt();
            for node in
                self.loose.iter().filter(|&&root| root != hub).map(|&root| &self.forest.nodes[root])
            {
                freedom.expected_mbps =
                    [0, 1].map(|way| freedom.expected_mbps[way] + part * node.mbps[way]);
            }
            self.attach(hub, Freedom { merges: false, roots: 1, ..freedom });
        }
        Some(hub)
    }

    /// The sites that a hub could serve with offers like this one, and that might gain by it. A
    /// client's present price includes its share of its sector.
    fn likely_clients(&mut self, hub: SiteId, model: &OfferFacts) -> Vec<SiteId> {
        let (network, half_deg) =
            (&self.network, model.hub.map_or(360.0, |hub| hub.sector_deg / 2.0));
        let azimuth_deg =
            model.bearing_deg[0].map(|deg| deg + half_deg * (2.0 * self.random.share() - 1.0));
        let markup = 1.0 + self.random.share() * if model.hub.is_some() { 1.3 } else { -0.3 };
        let above: Vec<_> = self.forest.way_up(hub).collect();
        let gains = |&&Purchase { offer, to, price }: &&Purchase| {
            let offer = &network.tables.offers[offer];
            let is_dearer = |(_, id): (SiteId, usize)| {
                let (now, clients) =
                    (network.offer_of(id), network.members[network.connections[id].cell].len());
                markup * price <= now.price + now.hub.map_or(0.0, |hub| hub.price / clients as f64)
            };
            offer.product == model.product
                && (offer.hub.is_none() || offer.ends[0] == hub)
                && off_axis_deg(azimuth_deg, offer.bearing_deg[0]) <= half_deg
                && self.forest.nodes[to].uplink.is_some_and(is_dearer)
                && !above.contains(&to)
        };
        network.tables.purchases[hub].iter().filter(gains).map(|one| one.to).collect()
    }
}
