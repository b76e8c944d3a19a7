//! A link of an ejection chain (Glover, 1996): what a step has overloaded sheds something, which may
//! then overload another.

use meshbeam_network::SiteId;

use crate::solution::Solution;
use crate::tables::Purchase;

const MOST_CANDIDATES: f64 = 8.0;
/// How many of a site's cheapest purchases are looked at for another way.
const ALTERNATIVES: usize = 16;

impl Solution<'_> {
    pub(super) fn eject(&mut self) {
        // The cells that were overloaded last come last.
        let cells = self.network.overloaded_cells();
        let Some(&cell) = cells.iter().rev().nth(self.random.early(cells.len())) else { return };
        let Some(id) = self.random.pick(&self.network.members[cell]) else { return };
        if self.network.in_conflict_with(id).len() > 0 && self.random.chance(0.5) {
            self.adjust_radio(id);
            return self.network.go_on_air();
        }
        let tries = self.random.log_uniform(MOST_CANDIDATES) as usize;
        let candidates: Vec<_> = (0..tries).filter_map(|_| self.site_served_by(cell)).collect();
        let regrets =
            candidates.into_iter().filter_map(|site| Some((self.regret(site, cell)?, site)));
        let site = regrets.min_by(|a, b| a.0.total_cmp(&b.0)).map(|least| least.1);
        let id = site.and_then(|site| self.forest.nodes[site].uplink).map_or(id, |uplink| uplink.1);
        self.pricing.barred_offer = Some(self.network.connections[id].offer);
        self.release(id);
    }

    /// A site whose traffic passes through a cell.
    fn site_served_by(&mut self, cell: usize) -> Option<SiteId> {
        let id = self.random.pick(&self.network.members[cell])?;
        let (mut site, descent) =
            (self.forest.child_on(&self.network, id)?, 1.5 * self.random.share());
        while self.random.chance(descent) {
            let index = self.random.below(self.forest.nodes[site].children);
            let Some(child) = self.forest.children(&self.network, site).nth(index) else { break };
            site = child;
        }
        Some(site)
    }

    /// How much more a site would pay for the cheapest line that leads past a cell.
    fn regret(&self, site: SiteId, cell: usize) -> Option<f64> {
        let cell_above =
            |site: SiteId| Some(self.network.connections[self.forest.nodes[site].uplink?.1].cell);
        let (parent, id) = self.forest.nodes[site].uplink?;
        let leads_past = |one: &&Purchase| {
            one.to != parent
                && self.forest.way_up(one.to).all(|above| cell_above(above) != Some(cell))
        };
        let other = self.network.tables.purchases[site].iter().take(ALTERNATIVES).find(leads_past);
        Some(other.map_or(f64::MAX, |other| other.price - self.network.offer_of(id).price))
    }
}
