//! Between a design and the search's own solution.

use std::collections::HashMap;

use meshbeam_catalogue::{self as catalogue, Design, OfferId, covering_arc_deg};
use meshbeam_network::End;

use crate::detours::MOST_WEIGHT;
use crate::network::Sector;
use crate::path::Need;
use crate::solution::Solution;

impl Solution<'_> {
    pub(crate) fn design(&mut self) -> Design {
        self.detours.set_metrics(&self.network, &self.forest);
        let (network, tables) = (&self.network, self.network.tables);
        let (mut design, mut numbers) = (Design::default(), HashMap::new());
        let mut ids: Vec<_> = network.live_connections().collect();
        ids.sort_unstable_by_key(|&id| network.connections[id].offer);
        for id in ids {
            let (offer, cell) = (network.connections[id].offer, network.connections[id].cell);
            let mut connection = catalogue::Connection::new(offer, self.detours.metrics[id] as u32);
            let channel = tables.channel_number(offer, network.cells[cell].channel);
            if let Some((sector, channel)) = network.cells[cell].sector.zip(channel) {
                connection.sector = Some(*numbers.entry(cell).or_insert_with(|| {
                    let facts = &tables.offers[offer];
                    design.sectors.push(catalogue::Sector::new(
                        facts.ends[0],
                        facts.product,
                        sector.azimuth_deg,
                        channel,
                    ));
                    design.sectors.len() - 1
                }));
            } else {
                connection.channel = channel;
            }
            design.connections.push(connection);
        }
        design.unserved = self.unserved().collect();
        design.unserved.sort_unstable();
        design
    }

    /// Builds what is in place, and as much of `start` as the rules allow, with the routes that its
    /// metrics give. The sites that it does not reach stay loose.
    pub(crate) fn load(&mut self, start: &Design) {
        let tables = self.network.tables;
        let listed: HashMap<_, _> = start.connections.iter().map(|one| (one.offer, one)).collect();
        let channel_of =
            |offer: OfferId| tables.channel_numbered(offer, start.channel_of(listed.get(&offer)?));
        let mut sector_cells = vec![None; start.sectors.len()];
        for owned in tables.instance.owned_sectors() {
            let (first, offers) = (owned.offers[0], owned.offers.iter());
            let index = listed.get(&first).and_then(|one| one.sector);
            let mut bearings_deg: Vec<_> =
                offers.clone().filter_map(|&id| tables.offers[id].bearing_deg[0]).collect();
            let covers_all = |deg: &f64| {
                let half_deg = tables.offers[first]
                    .hub
                    .map_or(0.0, |hub| hub.sector_deg / 2.0 + catalogue::TOLERANCE);
                bearings_deg
                    .iter()
                    .all(|&to| catalogue::off_axis_deg(Some(*deg), Some(to)) <= half_deg)
            };
            let known_deg = owned
                .azimuth_deg
                .or(index.map(|index| start.sectors[index].azimuth_deg).filter(covers_all));
            let mut sector =
                Sector::new(known_deg.unwrap_or_else(|| covering_arc_deg(&mut bearings_deg).0));
            (sector.is_owned, sector.is_azimuth_fixed) =
                (true, owned.azimuth_deg.is_some() || owned.is_too_wide);
            let cell = self.open(
                first,
                tables.channel_numbered(first, owned.channel),
                channel_of(first),
                Some(sector),
            );
            index.iter().for_each(|&index| sector_cells[index] = Some(cell));
            for &offer in offers {
                self.network.connect(offer, cell, 1);
            }
        }
        for (id, offer) in tables.instance.offers().iter().enumerate() {
            if offer.is_in_place() && tables.offers[id].hub.is_none() {
                let fixed =
                    offer.owned.and_then(|row| tables.instance.scenario().owned[row].channel);
                let cell = self.open(id, tables.channel_numbered(id, fixed), channel_of(id), None);
                self.network.connect(id, cell, 1);
            }
        }
        for connection in &start.connections {
            let (id, offer) = (connection.offer, &tables.offers[connection.offer]);
            let sector = connection.sector.filter(|_| offer.hub.is_some());
            let joined = sector.and_then(|index| sector_cells[index]);
            let joined =
                joined.filter(|&cell| self.network.sectors_for(offer).any(|it| it == cell));
            if !self.network.can_take(offer, joined.is_some()) {
                continue;
            }
            let azimuth_deg =
                sector.map_or(0.0, |index| start.sectors[index].azimuth_deg.rem_euclid(360.0));
            let cell = joined.unwrap_or_else(|| {
                self.open(id, None, channel_of(id), offer.hub.map(|_| Sector::new(azimuth_deg)))
            });
            if offer.hub.is_some() && !self.network.covers(cell, offer) {
                let range_deg = self
                    .network
                    .azimuths_deg(cell, offer.bearing_deg[0])
                    .map(|[least, most]| (least + most) / 2.0);
                self.network.aim(cell, range_deg.or(offer.bearing_deg[0]).unwrap_or(0.0));
            }
            sector.iter().for_each(|&index| sector_cells[index] = Some(cell));
            self.network.connect(id, cell, 1);
        }
        let metric_of = |offer| listed.get(&offer).map(|one| one.metric.max(1));
        self.adopt_routes(metric_of, !start.connections.is_empty());
    }

    fn open(
        &mut self,
        offer: OfferId,
        fixed: Option<usize>,
        liked: Option<usize>,
        sector: Option<Sector>,
    ) -> usize {
        let cell = self.network.open_cell(offer, fixed.or(liked), sector);
        self.network.cells[cell].is_channel_fixed = fixed.is_some();
        cell
    }

    fn adopt_routes(&mut self, metric_of: impl Fn(OfferId) -> Option<u32>, has_start: bool) {
        let count = self.network.totals.connections;
        let metrics: Vec<_> =
            (0..count).map(|id| metric_of(self.network.connections[id].offer)).collect();
        let metrics: Vec<_> = metrics
            .into_iter()
            .map(|known| known.unwrap_or_else(|| self.random.log_uniform(MOST_WEIGHT) as u32))
            .collect();
        self.detours.metrics = metrics.iter().map(|&metric| metric.into()).collect();
        self.detours.grow_tree(&self.network, End::AnyGateway, 0);
        // From the leaves up, so that only what carries traffic is linked.
        let mut needs = vec![Need::default(); self.forest.nodes.len()];
        for &site in self.detours.order.iter().rev().filter(|_| has_start) {
            let Some(reached) = self.detours.tree[site] else { continue };
            let Some((parent, id)) =
                reached.uplink.filter(|_| self.forest.nodes[site].mbps != [0.0; 2])
            else {
                continue;
            };
            let own_mbps = self.commodities.at(site).map_or([0.0; 2], |one| one.peak_mbps);
            let peak_mbps = [0, 1].map(|way| needs[site].peak_mbps[way].max(own_mbps[way]));
            let need = Need { peak_mbps, ..Need::default() };
            if reached.hops <= self.network.tables.max_hops
                && need.suits(&self.network, self.network.connections[id].offer, site)
            {
                self.forest.link(&mut self.network, site, parent, id);
                needs[parent].peak_mbps =
                    [0, 1].map(|way| needs[parent].peak_mbps[way].max(peak_mbps[way]));
            } else {
                self.loose.push(site);
            }
        }
        (0..count).for_each(|id| self.network.connections[id].weight = metrics[id]);
        self.detours.set_metrics(&self.network, &self.forest);
        for (id, metric) in metrics.into_iter().enumerate() {
            let offset = (self.detours.metrics[id] - u64::from(metric)) as u32;
            self.network.connections[id].weight =
                metric.saturating_sub(offset).clamp(1, u32::from(u16::MAX));
        }
        // Settling sells what the start has no use for.
        (self.network.totals.has_detours, self.network.totals.are_detours_due) = (true, true);
    }
}
