//! The routes that leave the forest: those between named sites, and those of a condition that takes
//! part of the forest down. They are found as the routers would find them, and a demand that has
//! none gets the cheapest purchase that gives it one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use meshbeam_catalogue::METRIC_LIMIT;
use meshbeam_network::{End, SiteId};

use crate::forest::Forest;
use crate::network::Network;
use crate::path::{Need, PathFinder, Pricing, Role, take};
use crate::random::Random;
use meshbeam_catalogue::{Commodities, Commodity};

/// A purchase or a broken tie can move other routes, so all are found again, up to so many times.
const MOST_PASSES: usize = 6;
/// The most weight of a new connection outside the forest.
pub(crate) const MOST_WEIGHT: f64 = 1000.0;

#[derive(Clone)]
pub(crate) struct Detours<'a> {
    commodities: &'a Commodities,
    /// For each connection.
    pub(crate) metrics: Vec<u64>,
    /// The last shortest-path tree, and its sites from the root outwards.
    pub(crate) tree: Vec<Option<Reached>>,
    pub(crate) order: Vec<SiteId>,
    queue: BinaryHeap<Reverse<(u64, SiteId)>>,
    /// Scratch: each site's metric in the forest, each site's traffic, and each connection's.
    depths: Vec<Option<u64>>,
    site_mbps: Vec<[f64; 2]>,
    loads_mbps: Vec<[f64; 2]>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Reached {
    metric: u64,
    pub(crate) hops: usize,
    pub(crate) uplink: Option<(SiteId, usize)>,
    /// A connection whose metric, if it rose, would break a tie on the way here.
    tie: Option<usize>,
}

type Tools<'t> = (&'t mut PathFinder, &'t Pricing, &'t mut Random);

impl<'a> Detours<'a> {
    pub(crate) fn new(commodities: &'a Commodities, sites: usize) -> Self {
        Self {
            commodities,
            metrics: Vec::new(),
            tree: vec![None; sites],
            order: Vec::new(),
            queue: BinaryHeap::new(),
            depths: vec![None; sites],
            site_mbps: vec![[0.0; 2]; sites],
            loads_mbps: Vec::new(),
        }
    }

    /// Gives each connection outside the forest its weight plus the difference between its ends'
    /// metrics in the forest. No such connection can then shorten a route of the forest.
    pub(crate) fn set_metrics(&mut self, network: &Network<'_>, forest: &Forest<'_>) {
        self.depths.fill(None);
        for site in 0..self.depths.len() {
            self.order.clear();
            self.order.extend(forest.way_up(site).take_while(|&site| self.depths[site].is_none()));
            for &site in self.order.iter().rev() {
                let below = |(parent, id): (SiteId, usize)| {
                    self.depths[parent].unwrap_or(0) + u64::from(network.connections[id].weight)
                };
                self.depths[site] = Some(forest.nodes[site].uplink.map_or(0, below));
            }
        }
        self.metrics.resize(network.totals.connections, 0);
        for id in network.live_connections() {
            let [a, b] = network.offer_of(id).ends.map(|site| self.depths[site].unwrap_or(0));
            let offset = if forest.child_on(network, id).is_some() { 0 } else { a.abs_diff(b) };
            self.metrics[id] = offset + u64::from(network.connections[id].weight);
        }
    }

    /// Sets every load that differs from the forest's, buys what is missing and sells what is idle.
    /// `unserved` gets the demands that still lack a valid route somewhere.
    pub(crate) fn settle(
        &mut self,
        network: &mut Network<'_>,
        forest: &mut Forest<'_>,
        unserved: &mut Vec<usize>,
        tools: Tools<'_>,
    ) {
        let (finder, pricing, random) = tools;
        let situations = network.tables.situations.len();
        for pass in 1..=MOST_PASSES {
            self.set_metrics(network, forest);
            self.loads_mbps.clear();
            self.loads_mbps.resize(network.totals.connections * situations, [0.0; 2]);
            unserved.clear();
            let mut has_changed = false;
            for situation in 0..situations {
                let is_down = |id: usize| {
                    let connection = &network.connections[id];
                    connection.flow_mbps != [0.0; 2]
                        && !network.tables.is_up(connection.offer, situation)
                };
                let is_whole = situation == 0 || !network.live_connections().any(is_down);
                for id in network.live_connections().filter(|_| is_whole && !has_changed) {
                    self.loads_mbps[id * situations + situation] =
                        network.connections[id].flow_mbps;
                }
                if is_whole && situation > 0 {
                    self.tree.fill(None);
                    self.note_diversions(forest, situation);
                }
                for (root, commodities) in
                    self.commodities.by_root.iter().skip(usize::from(is_whole))
                {
                    let is_due = |one: &&Commodity| {
                        network.tables.situations[situation].can_reach(one.demands[0])
                            && (*root != End::AnyGateway || forest.nodes[one.site].uplink.is_some())
                    };
                    let due: Vec<_> = commodities.iter().filter(is_due).collect();
                    self.grow_tree(network, *root, situation);
                    network.work += 1 + self.tree.len() as u64 / 20;
                    if pass < MOST_PASSES {
                        let tools = (&mut *finder, pricing, &mut *random);
                        has_changed |=
                            self.mend(network, forest, (*root, situation), &due, pass == 1, tools);
                    }
                    if !has_changed {
                        self.add_loads(network, situation, &due, unserved);
                    }
                    if *root == End::AnyGateway {
                        self.note_diversions(forest, situation);
                    }
                }
            }
            if !has_changed {
                break;
            }
        }
        network.totals.has_detours = false;
        for id in 0..network.totals.connections {
            let loads_mbps = &self.loads_mbps[id * situations..][..situations];
            if !network.connections[id].is_live {
                continue;
            } else if loads_mbps.as_flattened().iter().any(|&mbps| mbps > 0.0)
                || network.offer_of(id).is_in_place
            {
                (0..situations)
                    .for_each(|situation| network.set_load(id, situation, loads_mbps[situation]));
            } else {
                network.disconnect(id);
            }
        }
        unserved.sort_unstable();
        unserved.dedup();
    }

    /// Tells the forest where the last tree leaves it.
    fn note_diversions(&self, forest: &mut Forest<'_>, situation: usize) {
        let situations = forest.diversions.len() / self.tree.len();
        for (site, reached) in self.tree.iter().enumerate() {
            let next = reached.and_then(|reached| reached.uplink);
            let diversion = next.filter(|_| next != forest.nodes[site].uplink);
            if forest.diversions[site * situations + situation] != diversion {
                forest.diversions[site * situations + situation] = diversion;
            }
        }
    }

    /// The routers' shortest-path tree, on the metrics as they stand.
    pub(crate) fn grow_tree(&mut self, network: &Network<'_>, root: End, situation: usize) {
        let tables = network.tables;
        self.tree.fill(None);
        self.order.clear();
        for site in (0..self.tree.len()).filter(|&site| match root {
            End::Site(root) => root == site,
            End::AnyGateway => tables.sites[site].is_gateway,
        }) {
            self.tree[site] = Some(Reached::default());
            self.queue.push(Reverse((0, site)));
        }
        while let Some(Reverse((metric, site))) = self.queue.pop() {
            let Some(here) = self.tree[site].filter(|here| here.metric == metric) else { continue };
            self.order.push(site);
            if metric > 0 && !tables.sites[site].relays {
                continue;
            }
            for &id in &network.connections_at[site] {
                if !tables.is_up(network.connections[id].offer, situation) {
                    continue;
                }
                let (next, metric) =
                    (network.offer_of(id).other_end(site), metric + self.metrics[id]);
                match &mut self.tree[next] {
                    Some(known) if known.metric == metric => known.tie = Some(id),
                    Some(known) if known.metric < metric => {}
                    slot => {
                        *slot = Some(Reached {
                            metric,
                            hops: here.hops + 1,
                            uplink: Some((site, id)),
                            tie: here.tie,
                        });
                        self.queue.push(Reverse((metric, next)));
                    }
                }
            }
        }
    }

    /// The connections from a site to the tree's root, each with its end further from the root.
    fn way_up(&self, site: SiteId) -> impl Iterator<Item = (SiteId, usize)> {
        let step = |site: SiteId| self.tree[site]?.uplink.map(|(parent, id)| (site, parent, id));
        std::iter::successors(step(site), move |last| step(last.1)).map(|(site, _, id)| (site, id))
    }

    /// Whether the tree's route from a site keeps the hop limit and the peaks.
    fn suits(&self, network: &Network<'_>, site: SiteId, need: &Need) -> bool {
        let suits = |(child, id): (SiteId, usize)| {
            need.suits(network, network.connections[id].offer, child)
        };
        self.tree[site]
            .is_some_and(|it| it.hops <= network.tables.max_hops && it.metric < METRIC_LIMIT)
            && (need.peak_mbps == [0.0; 2] || self.way_up(site).all(suits))
    }

    /// Breaks ties, and buys for the commodities that have no route. A route that only breaks a
    /// limit is given another if `replaces_routes`. Gives whether anything changed.
    fn mend(
        &mut self,
        network: &mut Network<'_>,
        forest: &Forest<'_>,
        (root, situation): (End, usize),
        due: &[&Commodity],
        replaces_routes: bool,
        (finder, pricing, random): Tools<'_>,
    ) -> bool {
        let (mut has_changed, mut beyond_reach) = (false, Vec::new());
        let first = random.below(due.len());
        for commodity in due[first..].iter().chain(&due[..first]) {
            let (site, mut need) = (commodity.site, need_of(commodity, situation));
            if let Some(id) = self.tree[site].and_then(|reached| reached.tie) {
                network.connections[id].weight += 1 + random.below(3) as u32;
            } else if self.suits(network, site, &need)
                || (self.tree[site].is_some() && !replaces_routes)
            {
                continue;
            } else {
                // All that hangs under the same break in the forest will come this way.
                let cut_off = forest
                    .way_up(site)
                    .take_while(|&site| root == End::AnyGateway && self.tree[site].is_none());
                let top = cut_off.last();
                if top.is_some_and(|top| beyond_reach.contains(&top)) {
                    continue;
                }
                need.mbps = top
                    .map_or(need.mbps, |top| forest.nodes[top].mbps)
                    .map(|mbps| pricing.headroom * mbps);
                network.work += 1 + self.tree.len() as u64 / 10;
                if !self.buy_route(network, site, &need, (finder, pricing, random)) {
                    beyond_reach.extend(top.filter(|_| network.tables.max_hops == usize::MAX));
                    continue;
                }
            }
            has_changed = true;
            self.set_metrics(network, forest);
            self.grow_tree(network, root, situation);
        }
        has_changed
    }

    fn buy_route(
        &self,
        network: &mut Network<'_>,
        start: SiteId,
        need: &Need,
        (finder, pricing, random): Tools<'_>,
    ) -> bool {
        network.refresh();
        finder.clear();
        finder.add_start(start, 0.0, 0);
        let role = |site: SiteId| match self.tree[site] {
            Some(reached) if reached.hops == 0 => Role::End { cost: 0.0, hops: 0 },
            _ if !network.tables.sites[site].relays => Role::Barred,
            Some(reached) if self.tree[start].is_none() && self.suits(network, site, need) => {
                let costs =
                    self.way_up(site).map(|(child, id)| pricing.of_using(network, id, child, need));
                Role::End { cost: costs.sum(), hops: reached.hops }
            }
            _ => Role::Relay,
        };
        if finder
            .find(network, need, pricing, network.tables.unserved_price, random, role)
            .is_none()
        {
            return false;
        }
        for &(_, step) in &finder.steps {
            // A route that must win over another starts light.
            let weight =
                random.log_uniform(if self.tree[start].is_some() { 2.0 } else { MOST_WEIGHT })
                    as u32;
            take(network, step, weight, random);
        }
        true
    }

    fn add_loads(
        &mut self,
        network: &Network<'_>,
        situation: usize,
        due: &[&Commodity],
        unserved: &mut Vec<usize>,
    ) {
        for commodity in due {
            let is_tied = self.tree[commodity.site].is_some_and(|reached| reached.tie.is_some());
            if !is_tied && self.suits(network, commodity.site, &need_of(commodity, situation)) {
                self.site_mbps[commodity.site] = commodity.mbps;
            } else {
                unserved.extend(&commodity.demands);
            }
        }
        let add = |total: &mut [f64; 2], mbps: [f64; 2]| {
            *total = [total[0] + mbps[0], total[1] + mbps[1]]
        };
        for &site in self.order.iter().rev() {
            let mbps = std::mem::take(&mut self.site_mbps[site]);
            if let Some((parent, id)) = self.tree[site].and_then(|reached| reached.uplink) {
                add(&mut self.site_mbps[parent], mbps);
                let index = id * network.tables.situations.len() + situation;
                add(&mut self.loads_mbps[index], network.offer_of(id).by_arc(site, mbps));
            }
        }
    }
}

fn need_of(commodity: &Commodity, situation: usize) -> Need {
    let peak_mbps = if situation == 0 { commodity.peak_mbps } else { [0.0; 2] };
    Need { mbps: commodity.mbps, peak_mbps, situation: Some(situation) }
}
