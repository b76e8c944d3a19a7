//! Where a step works.

use meshbeam_network::SiteId;

use crate::solution::Solution;

/// The share of the steps that look at a fault: an overloaded cell, or a demand with no route.
const AT_A_FAULT: f64 = 0.25;
/// The share that look at the dearest of several connections, and the most of them that are drawn.
const AT_THE_DEAREST: f64 = 0.5;
const MOST_DRAWN: f64 = 0.125;
/// The chance that the focus moves up to the parent, again and again.
const CLIMBING: f64 = 0.15;

impl Solution<'_> {
    /// A site to work around.
    pub(super) fn focus(&mut self) -> SiteId {
        let (network, count) = (&self.network, self.network.totals.connections);
        let most = if self.random.chance(AT_THE_DEAREST) { MOST_DRAWN * count as f64 } else { 0.0 };
        let draws = self.random.log_uniform(1.0 + most);
        let drawn = (0..draws as usize).filter_map(|_| {
            let first = self.random.below(count);
            (first..count).chain(0..first).find(|&id| network.connections[id].is_live)
        });
        let mut id = drawn.max_by_key(|&id| network.offer_of(id).price.to_bits());
        if self.random.chance(AT_A_FAULT) {
            let (stranded, overloaded) = (self.stranded().len(), self.network.overloaded_cells());
            if !self.unrouted().is_empty() && self.random.chance(0.5) {
                return self.unrouted_site();
            }
            let fault = self.random.below(stranded + overloaded.len());
            if let Some(&site) = self.stranded().get(fault) {
                return site;
            }
            id = overloaded
                .get(fault - stranded)
                .and_then(|&cell| self.random.pick(&self.network.members[cell]))
                .or(id);
        }
        let mut site = match id {
            Some(id) => self
                .forest
                .child_on(&self.network, id)
                .unwrap_or(self.network.offer_of(id).ends[self.random.below(2)]),
            None => self.random.below(self.network.tables.sites.len()),
        };
        // Trunks are few, but much depends on them.
        while let Some((parent, _)) =
            self.forest.nodes[site].uplink.filter(|_| self.random.chance(CLIMBING))
        {
            site = if self.forest.nodes[parent].uplink.is_some() { parent } else { site };
        }
        site
    }

    /// The site of a demand that lacks a route or, if there is one, the site above it that a
    /// condition cuts off.
    fn unrouted_site(&mut self) -> SiteId {
        let index = self.random.below(self.unrouted().len());
        let site = self.network.tables.instance.traffic()[self.unrouted()[index]].rooted().1;
        let is_cut_off = |&site: &SiteId| {
            self.forest.nodes[site].uplink.is_some_and(|up| self.network.offer_of(up.1).is_fragile)
        };
        self.forest.way_up(site).find(is_cut_off).unwrap_or(site)
    }
}
