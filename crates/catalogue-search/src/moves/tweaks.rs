//! Changes to one thing: a channel, an azimuth, a metric, or a connection outside the forest.

use meshbeam_network::SiteId;

use crate::detours::MOST_WEIGHT;
use crate::path::{Step, take};
use crate::solution::Solution;
use crate::tables::{AtStart, Purchase};

/// The share of a sector's adjustments that turn it.
const TURNING: f64 = 0.55;
/// How often a cell takes its quietest channel and not a random one, and how often a cell that is
/// then in its way moves on.
const QUIETEST: f64 = 0.8;
const EVICTING: f64 = 0.8;

impl Solution<'_> {
    /// Takes a connection out of use, or gives it another metric if it is in place and spare.
    pub(super) fn release(&mut self, id: usize) {
        match self.forest.child_on(&self.network, id) {
            _ if !self.network.connections[id].is_live => {}
            Some(child) => self.loosen(child),
            None if self.network.offer_of(id).is_in_place => self.reweigh(id),
            None => self.network.disconnect(id),
        }
    }

    fn reweigh(&mut self, id: usize) {
        self.network.connections[id].weight = self.random.log_uniform(MOST_WEIGHT) as u32;
        self.network.totals.are_detours_due = true;
    }

    /// Turns or retunes a connection's cell, or one that it conflicts with. Half of the time, that
    /// is back to how it stands in the start.
    pub(super) fn adjust_radio(&mut self, id: usize) {
        let (network, random) = (&mut self.network, &mut self.random);
        network.go_on_air();
        let other = random.below(2 * network.in_conflict_with(id).len());
        let id = network.in_conflict_with(id).nth(other).unwrap_or(id);
        let (cell, offer) = (network.connections[id].cell, network.offer_of(id));
        let Some((band, from)) = offer.band.zip(network.cells[cell].channel) else { return };
        let (old_channel, old_deg) = match offer.at_start {
            AtStart::Built { channel, azimuth_deg } if random.chance(0.5) => (channel, azimuth_deg),
            _ => (None, None),
        };
        if let Some([least_deg, most_deg]) =
            network.azimuths_deg(cell, None).filter(|_| random.chance(TURNING))
        {
            // Half of the turns go as far as they can.
            let part = (2.0 * random.share() - 0.5).clamp(1e-6, 1.0 - 1e-6);
            let covers_all =
                |deg: &f64| (deg - least_deg).rem_euclid(360.0) <= most_deg - least_deg;
            let azimuth_deg = old_deg.filter(covers_all);
            network.aim(cell, azimuth_deg.unwrap_or(least_deg + part * (most_deg - least_deg)));
        } else if !network.cells[cell].is_channel_fixed {
            let channels = &network.tables.channels[band];
            let to = if let Some(old) = old_channel.filter(|&old| old != from) {
                old
            } else if random.chance(QUIETEST) {
                network.quietest_channel(cell)
            } else {
                channels.start + random.below(channels.len())
            };
            // A cell on the same site may have that channel, and then the two trade.
            let mut beside = network.devices_at[offer.ends[random.below(2)]]
                .iter()
                .map(|&device| network.cell_of(device));
            let other = beside.find(|&other| {
                network.cells[other].channel == Some(to) && !network.cells[other].is_channel_fixed
            });
            if to != from {
                network.retune(cell, to);
                other.into_iter().for_each(|other| network.retune(other, from));
                if other.is_none() && random.chance(EVICTING) {
                    self.evict_for(cell);
                }
            }
        }
    }

    /// Moves a cell that conflicts with this one to its quietest channel.
    fn evict_for(&mut self, cell: usize) {
        let (network, random) = (&mut self.network, &mut self.random);
        network.go_on_air();
        let Some(id) = random.pick(&network.members[cell]) else { return };
        let index = random.below(network.in_conflict_with(id).len());
        let other = network.in_conflict_with(id).nth(index).map(|id| network.connections[id].cell);
        if let Some(other) = other.filter(|&other| !network.cells[other].is_channel_fixed) {
            let channel = network.quietest_channel(other);
            if Some(channel) != network.cells[other].channel {
                network.retune(other, channel);
            }
        }
    }

    /// Drops, reweighs or adds a connection that the routes outside the forest may use.
    pub(super) fn change_detours(&mut self, site: SiteId) {
        self.network.totals.are_detours_due = true;
        match (self.random.below(4), self.random.pick(&self.network.connections_at[site])) {
            (0, Some(id)) => {
                self.pricing.barred_offer =
                    self.random.chance(0.5).then_some(self.network.connections[id].offer);
                self.release(id);
            }
            (1, Some(id)) => self.reweigh(id),
            _ => {
                let mut next = self.buy_on_trial(site);
                while let Some(site) = next.filter(|_| self.random.chance(0.3)) {
                    next = self.buy_on_trial(site);
                }
            }
        }
    }

    /// Buys something at a site, and gives its far end. It is sold again unless a route takes it.
    fn buy_on_trial(&mut self, site: SiteId) -> Option<SiteId> {
        let tables = self.network.tables;
        let Purchase { offer, to, .. } = self.random.pick_early(&tables.purchases[site])?;
        let sector = self.network.sectors_for(&tables.offers[offer]).next();
        if !self.network.can_take(&tables.offers[offer], sector.is_some()) {
            return None;
        }
        let weight = self.random.log_uniform(MOST_WEIGHT.sqrt()) as u32;
        take(&mut self.network, Step::Buy { offer, sector }, weight, &mut self.random);
        if self.random.chance(0.3) {
            self.random
                .pick(&self.network.connections_at[site])
                .into_iter()
                .for_each(|old| self.release(old));
        }
        Some(to)
    }
}
