//! A whole solution, and the recreating half of ruin and recreate.

use meshbeam_network::SiteId;

use crate::detours::Detours;
use crate::forest::{Forest, Freedom};
use crate::network::Network;
use crate::path::{PathFinder, Pricing};
use crate::random::Random;
use crate::tables::Tables;
use crate::tracked::{Changes, Tracked, remove};
use meshbeam_catalogue::Commodities;

#[derive(Clone)]
pub(crate) struct Solution<'a> {
    pub(crate) commodities: &'a Commodities,
    pub(crate) network: Network<'a>,
    pub(crate) forest: Forest<'a>,
    pub(crate) detours: Detours<'a>,
    pub(crate) finder: PathFinder,
    pub(crate) random: Random,
    pub(crate) pricing: Pricing,
    /// What contention costs.
    pub(crate) conflict_price: f64,
    /// The roots of the subtrees that wait to join the forest.
    pub(crate) loose: Vec<SiteId>,
    /// The sites that could not join it, and the demands that lack some other route.
    lists: Tracked<Vec<usize>>,
}

const ALWAYS_SETTLED_SITES: usize = 40;
const STRANDED: usize = 0;
const UNROUTED: usize = 1;

impl<'a> Solution<'a> {
    /// Nothing is built, and every site with traffic is loose.
    pub(crate) fn new(tables: &'a Tables<'a>, commodities: &'a Commodities, seed: u64) -> Self {
        let sites = tables.sites.len();
        Self {
            commodities,
            network: Network::new(tables),
            forest: Forest::new(commodities, sites, tables.situations.len()),
            detours: Detours::new(commodities, sites),
            finder: PathFinder::new(sites),
            random: Random::new(seed),
            pricing: Pricing::default(),
            conflict_price: 0.0,
            loose: commodities.by_root[0].1.iter().map(|commodity| commodity.site).collect(),
            lists: Tracked::new(Vec::new(), 2),
        }
    }

    pub(crate) fn finish(&mut self, changes: Changes) {
        self.network.finish(changes);
        self.forest.finish(changes);
        self.lists.finish(changes);
        self.loose.clear();
    }

    pub(crate) fn stranded(&self) -> &[SiteId] {
        &self.lists[STRANDED]
    }

    /// The demands that lack a route in some condition, or between two named sites.
    pub(crate) fn unrouted(&self) -> &[usize] {
        &self.lists[UNROUTED]
    }

    pub(crate) fn unserved(&self) -> impl Iterator<Item = usize> {
        let stranded = self.stranded().iter().filter_map(|&site| self.commodities.at(site));
        stranded.flat_map(|commodity| &commodity.demands).chain(self.unrouted()).copied()
    }

    /// The cost, with penalties for contention, overload, changes and for demands that are left out.
    pub(crate) fn value(&mut self, overload_price: f64) -> f64 {
        self.network.refresh();
        let (totals, unserved) = (self.network.totals, self.unserved().count() as f64);
        totals.cost
            + self.conflict_price * totals.contention
            + self.pricing.change * f64::from(totals.changes)
            + overload_price * totals.overload
            + self.network.tables.unserved_price * unserved
    }

    /// Cuts a site's uplink, or gives a stranded site another chance.
    pub(crate) fn loosen(&mut self, site: SiteId) {
        if self.forest.nodes[site].uplink.is_some() {
            self.forest.cut(&mut self.network, site);
            self.loose.push(site);
        } else if self.stranded().contains(&site) {
            remove(&mut self.lists[STRANDED], &site);
            self.loose.push(site);
        }
    }

    pub(crate) fn attach(&mut self, root: SiteId, freedom: Freedom) -> Option<SiteId> {
        let tools = (&mut self.finder, &self.pricing, &mut self.random);
        self.forest.attach(&mut self.network, root, freedom, tools)
    }

    /// Joins the loose subtrees to the forest, the last first. It gives up, with `false`, once the
    /// cost passes `most_cost`.
    pub(crate) fn recreate(&mut self, mut freedom: Freedom, most_cost: f64) -> bool {
        let mut failed = Vec::new();
        let (mut has_progress, mut has_merged) = (false, freedom.merges);
        loop {
            let Some(root) = self.loose.pop() else {
                if failed.is_empty() {
                    return true;
                }
                // With no progress, the subtrees may first join each other, and then are taken apart.
                freedom.roots = usize::MAX;
                if !std::mem::take(&mut has_progress) {
                    freedom.merges = !std::mem::replace(&mut has_merged, true);
                    if !freedom.merges && !self.split(&mut failed) {
                        failed.sort_unstable();
                        failed.dedup();
                        self.lists[STRANDED].append(&mut failed);
                    }
                }
                self.loose.extend(failed.drain(..).rev());
                continue;
            };
            if !self.forest.is_loose(&self.network, root) {
                continue;
            }
            let root = self.forest.trim(&mut self.network, root);
            let Some(end) = self.attach(root, freedom) else {
                failed.push(root);
                continue;
            };
            has_progress = true;
            if freedom.merges {
                self.forest.way_up(end).last().into_iter().for_each(|top| self.loosen(top));
            }
            if most_cost < f64::MAX && self.network.totals.cost + self.least_to_come() > most_cost {
                return false;
            }
        }
    }

    /// What the loose sites that have no connection must still pay.
    fn least_to_come(&self) -> f64 {
        let bare = self.loose.iter().filter(|&&site| self.network.connections_at[site].is_empty());
        let bare = bare.filter(|&&site| self.commodities.at(site).is_some());
        bare.filter_map(|&site| self.network.tables.purchases[site].first())
            .map(|cheapest| cheapest.price)
            .sum()
    }

    /// Parts each root from its children. Gives whether any had one.
    fn split(&mut self, roots: &mut Vec<SiteId>) -> bool {
        roots.retain(|&root| self.forest.is_loose(&self.network, root));
        let children = roots.iter().flat_map(|&root| self.forest.children(&self.network, root));
        let children: Vec<_> = children.collect();
        children.iter().for_each(|&child| self.forest.cut(&mut self.network, child));
        roots.extend(&children);
        !children.is_empty()
    }

    /// Finds the routes that leave the forest, if there can be any.
    pub(crate) fn settle(&mut self) {
        if self.has_detours() {
            let tools = (&mut self.finder, &self.pricing, &mut self.random);
            let unrouted = &mut self.lists[UNROUTED];
            self.detours.settle(&mut self.network, &mut self.forest, unrouted, tools);
        }
        (self.network.totals.are_detours_due, self.network.totals.is_settled) = (false, true);
    }

    /// Settling looks at the whole network. On a large one, a step that touches no detour is taken
    /// to have moved none, which is nearly always so.
    pub(crate) fn settle_if_due(&mut self) {
        if self.network.totals.are_detours_due
            || !self.has_detours()
            || self.forest.nodes.len() <= ALWAYS_SETTLED_SITES
        {
            return self.settle();
        }
        self.network.totals.is_settled = false;
    }

    pub(crate) fn has_detour_at(&self, site: SiteId) -> bool {
        let is_small = self.forest.nodes.len() <= ALWAYS_SETTLED_SITES;
        self.has_detours()
            && (is_small
                || self.network.connections_at[site].iter().any(|&id| self.network.has_detour(id)))
    }

    fn has_detours(&self) -> bool {
        let totals = &self.network.totals;
        self.commodities.has_pairs() || totals.has_detours || totals.fragile_in_forest > 0
    }
}
