//! The routes to the gateways in the scenario's own weather. They are shortest paths, so they form
//! a forest, and any forest can be given metrics that make it so.

use meshbeam_network::SiteId;

use crate::network::Network;
use crate::path::{Need, PathFinder, Pricing, Role, take};
use crate::random::Random;
use crate::tracked::{Changes, Memo, Tracked};
use meshbeam_catalogue::Commodities;

/// A new connection in the forest gets a metric from this to [`WEIGHT_SPREAD`] times this.
const LEAST_WEIGHT: f64 = 10.0;
const WEIGHT_SPREAD: f64 = 16.0;

#[derive(Clone)]
pub(crate) struct Forest<'a> {
    commodities: &'a Commodities,
    pub(crate) nodes: Tracked<Node>,
    /// By site and then by situation: the next site and connection on the routers' way to a gateway,
    /// where that is not the site's uplink.
    pub(crate) diversions: Tracked<Option<(SiteId, usize)>>,
    roles: Memo<Role>,
    /// Scratch: a subtree's sites, each with its depth and the cost of making it the root, and a
    /// way up the forest.
    subtree: Vec<(SiteId, usize, f64)>,
    climb: Vec<SiteId>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Node {
    /// The next site towards the gateway, and the connection to it.
    pub(crate) uplink: Option<(SiteId, usize)>,
    pub(crate) children: usize,
    /// The traffic of the site and all below it, down and up.
    pub(crate) mbps: [f64; 2],
}

/// What a loose subtree may do to join the forest.
#[derive(Clone, Copy)]
pub(crate) struct Freedom {
    /// How many of its sites are tried as its new root.
    pub(crate) roots: usize,
    /// Whether it may join another loose subtree.
    pub(crate) merges: bool,
    /// Traffic that is yet to come to it.
    pub(crate) expected_mbps: [f64; 2],
    /// It stays loose if it would cost more than this.
    pub(crate) limit: f64,
}

impl<'a> Forest<'a> {
    pub(crate) fn new(commodities: &'a Commodities, sites: usize, situations: usize) -> Self {
        let mut nodes = Tracked::new(Node::default(), sites);
        commodities.by_root[0].1.iter().for_each(|one| nodes[one.site].mbps = one.mbps);
        nodes.finish(Changes::Keep);
        Self {
            commodities,
            nodes,
            diversions: Tracked::new(None, sites * situations),
            roles: Memo::new(sites),
            subtree: Vec::new(),
            climb: Vec::new(),
        }
    }

    pub(crate) fn finish(&mut self, changes: Changes) {
        self.nodes.finish(changes);
        self.diversions.finish(changes);
    }

    pub(crate) fn children(
        &self,
        network: &Network<'_>,
        site: SiteId,
    ) -> impl Iterator<Item = SiteId> {
        let ends = network.connections_at[site]
            .iter()
            .map(move |&id| (network.offer_of(id).other_end(site), id));
        let below = ends.filter(move |&(child, id)| self.nodes[child].uplink == Some((site, id)));
        below.map(|child| child.0).take(self.nodes[site].children)
    }

    /// The site whose uplink a connection is.
    pub(crate) fn child_on(&self, network: &Network<'_>, id: usize) -> Option<SiteId> {
        network
            .offer_of(id)
            .ends
            .into_iter()
            .find(|&site| self.nodes[site].uplink.is_some_and(|up| up.1 == id))
    }

    /// A site, and those above it.
    pub(crate) fn way_up(&self, site: SiteId) -> impl Iterator<Item = SiteId> {
        std::iter::successors(Some(site), |&site| Some(self.nodes[site].uplink?.0))
    }

    /// Whether a site is the root of a subtree that has traffic, but no way to a gateway.
    pub(crate) fn is_loose(&self, network: &Network<'_>, site: SiteId) -> bool {
        let node = &self.nodes[site];
        node.uplink.is_none() && node.mbps != [0.0; 2] && !network.tables.sites[site].is_gateway
    }

    /// Takes a site's uplink away, and whatever above it served nothing else.
    pub(crate) fn cut(&mut self, network: &mut Network<'_>, site: SiteId) {
        let Some((parent, id)) = self.nodes[site].uplink else { return };
        self.add_above(network, site, self.nodes[site].mbps.map(|mbps| -mbps));
        self.nodes[site].uplink = None;
        self.nodes[parent].children -= 1;
        if !network.offer_of(id).is_in_place {
            network.disconnect(id);
        }
        self.prune(network, parent);
    }

    /// Takes away a relay that has no traffic.
    pub(crate) fn prune(&mut self, network: &mut Network<'_>, mut site: SiteId) {
        while let Node { uplink: Some((parent, id)), children: 0, mbps: [0.0, 0.0] } =
            self.nodes[site]
        {
            self.nodes[site].uplink = None;
            self.nodes[parent].children -= 1;
            if !network.offer_of(id).is_in_place {
                network.disconnect(id);
            }
            site = parent;
        }
    }

    /// Takes away a loose root that only relays for one child, and so on down. Gives the root that
    /// is left.
    pub(crate) fn trim(&mut self, network: &mut Network<'_>, mut root: SiteId) -> SiteId {
        while self.nodes[root].children == 1 && self.commodities.at(root).is_none() {
            let Some(child) = self.children(network, root).next() else { break };
            self.cut(network, child);
            root = child;
        }
        root
    }

    /// Hangs a root under a parent.
    pub(crate) fn link(
        &mut self,
        network: &mut Network<'_>,
        site: SiteId,
        parent: SiteId,
        id: usize,
    ) {
        self.nodes[site].uplink = Some((parent, id));
        self.nodes[parent].children += 1;
        self.add_above(network, site, self.nodes[site].mbps);
    }

    fn add_above(&mut self, network: &mut Network<'_>, first: SiteId, mbps: [f64; 2]) {
        let mut site = first;
        while let Some((parent, id)) = self.nodes[site].uplink {
            network.add_flow(id, network.offer_of(id).by_arc(site, mbps));
            let total = &mut self.nodes[parent].mbps;
            *total = [total[0] + mbps[0], total[1] + mbps[1]];
            site = parent;
        }
        for situation in 1..network.tables.situations.len() {
            if network.totals.has_detours && !network.totals.are_detours_due {
                self.divert(network, first, situation, mbps);
            }
        }
    }

    /// Moves traffic that has been added above a site to the way that it takes in a condition.
    fn divert(&self, network: &mut Network<'_>, first: SiteId, situation: usize, mbps: [f64; 2]) {
        let count = network.tables.situations.len();
        let diversion = |site: SiteId| self.diversions[site * count + situation];
        let Some(fork) = self.way_up(first).find(|&site| diversion(site).is_some()) else { return };
        network.totals.are_detours_due = fork == first;
        for (is_diverted, mbps) in [(false, mbps.map(|mbps| -mbps)), (true, mbps)] {
            let mut site = fork;
            // Diversions may be out of date until the next settling, and so could form a loop.
            for _ in 0..self.nodes.len() {
                let next = diversion(site).filter(|_| is_diverted).or(self.nodes[site].uplink);
                let Some((parent, id)) = next.filter(|it| network.connections[it.1].is_live) else {
                    break;
                };
                network.add_detour(id, situation, network.offer_of(id).by_arc(site, mbps));
                site = parent;
            }
        }
    }

    /// Makes a site the root of its loose subtree.
    fn make_root(&mut self, network: &mut Network<'_>, site: SiteId) {
        let mut climb = std::mem::take(&mut self.climb);
        climb.clear();
        climb.extend(self.way_up(site));
        for &child in climb.iter().rev().skip(1) {
            let Node { uplink: Some((root, id)), mbps, .. } = self.nodes[child] else { continue };
            let whole_mbps = self.nodes[root].mbps;
            self.add_above(network, child, mbps.map(|mbps| -mbps));
            self.nodes[child].uplink = None;
            self.nodes[root].children -= 1;
            self.link(network, root, child, id);
            debug_assert_eq!(self.nodes[child].mbps, whole_mbps);
        }
        self.climb = climb;
    }

    /// Joins a loose subtree to the forest by the cheapest path, and gives the site that it joins.
    pub(crate) fn attach(
        &mut self,
        network: &mut Network<'_>,
        root: SiteId,
        freedom: Freedom,
        (finder, pricing, random): (&mut PathFinder, &Pricing, &mut Random),
    ) -> Option<SiteId> {
        network.work += 1;
        network.refresh();
        let (mut need, height) = self.survey(network, root);
        need.mbps =
            [0, 1].map(|way| pricing.headroom * need.mbps[way] + freedom.expected_mbps[way]);
        self.add_starts(network, (root, height), &need, freedom.roots, (finder, pricing));
        self.roles.clear();
        self.roles.set(root, Role::Barred);
        let role = |site| match self.roles.get(site) {
            Some(role) => role,
            None => self.role(network, site, &need, pricing, freedom.merges),
        };
        let end = finder.find(network, &need, pricing, freedom.limit, random, role)?;
        self.make_root(network, finder.steps.last()?.0);
        let mut parent = end;
        for &(site, step) in &finder.steps {
            let weight = (LEAST_WEIGHT * random.log_uniform(WEIGHT_SPREAD)) as u32;
            let Some(id) = take(network, step, weight, random) else {
                self.prune(network, parent);
                self.make_root(network, root);
                return None;
            };
            self.link(network, site, parent, id);
            parent = site;
        }
        Some(end)
    }

    /// What a subtree needs, and its height. Only peaks and hop limits call for a walk through it.
    fn survey(&mut self, network: &Network<'_>, root: SiteId) -> (Need, usize) {
        let mut need = Need { mbps: self.nodes[root].mbps, ..Need::default() };
        let mut subtree = std::mem::take(&mut self.subtree);
        subtree.clear();
        subtree.push((root, 0, 0.0));
        let is_limited = self.commodities.has_peaks || network.tables.max_hops < usize::MAX;
        let mut next = 0;
        while let Some(&(site, depth, _)) = subtree.get(next).filter(|_| is_limited) {
            let peak_mbps = self.commodities.at(site).map_or([0.0; 2], |one| one.peak_mbps);
            need.peak_mbps = [0, 1].map(|way| need.peak_mbps[way].max(peak_mbps[way]));
            subtree.extend(self.children(network, site).map(|child| (child, depth + 1, 0.0)));
            next += 1;
        }
        let height = subtree[subtree.len() - 1].1;
        self.subtree = subtree;
        (need, height)
    }

    fn add_starts(
        &mut self,
        network: &Network<'_>,
        (root, height): (SiteId, usize),
        need: &Need,
        most: usize,
        (finder, pricing): (&mut PathFinder, &Pricing),
    ) {
        let mut starts = std::mem::take(&mut self.subtree);
        starts.clear();
        starts.push((root, 0, 0.0));
        finder.clear();
        let mut next = 0;
        while let Some(&(site, depth, cost)) = starts.get(next) {
            finder.add_start(site, cost, depth + height);
            next += 1;
            for child in
                self.children(network, site).filter(|&child| network.tables.sites[child].relays)
            {
                let Node { uplink: Some((_, id)), mbps, .. } = self.nodes[child] else { continue };
                if starts.len() >= most {
                    break;
                }
                // Turned round, the connection carries the rest of the subtree in place of the child's part.
                let growth =
                    [0, 1].map(|way| (need.mbps[way] - mbps[way] - mbps[1 - way]).max(0.0));
                if need.suits(network, network.connections[id].offer, site) {
                    let turned =
                        pricing.of_using(network, id, site, &Need { mbps: growth, ..*need });
                    starts.push((child, depth + 1, cost + turned));
                }
            }
        }
        self.subtree = starts;
    }

    fn role(
        &mut self,
        network: &Network<'_>,
        site: SiteId,
        need: &Need,
        pricing: &Pricing,
        merges: bool,
    ) -> Role {
        let facts = &network.tables.sites[site];
        if !facts.relays && !facts.is_gateway {
            return Role::Barred;
        }
        self.climb.clear();
        let mut top = site;
        let mut role = loop {
            match (self.roles.get(top), self.nodes[top].uplink) {
                (Some(role), _) => break role,
                (None, Some((parent, _))) => self.climb.push(std::mem::replace(&mut top, parent)),
                (None, None) if network.tables.sites[top].is_gateway => {
                    break Role::End { cost: 0.0, hops: 0 };
                }
                (None, None)
                    if self.nodes[top].mbps == [0.0; 2] && self.nodes[top].children == 0 =>
                {
                    break Role::Relay;
                }
                (None, None) if merges => break Role::End { cost: 0.0, hops: 1 },
                (None, None) => break Role::Barred,
            }
        };
        self.roles.set(top, role);
        while let Some(below) = self.climb.pop() {
            role = match (role, self.nodes[below].uplink) {
                (Role::End { cost, hops }, Some((_, id)))
                    if need.suits(network, network.connections[id].offer, below) =>
                {
                    Role::End {
                        cost: cost + pricing.of_using(network, id, below, need),
                        hops: hops + 1,
                    }
                }
                _ => Role::Barred,
            };
            self.roles.set(below, role);
        }
        role
    }
}
