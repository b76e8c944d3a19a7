//! The routers' paths, by Dijkstra's algorithm on the metrics.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use meshbeam_network::End;

use super::{Built, Hop, Route};

/// How a shortest-path tree reaches a site.
#[derive(Clone, Copy)]
struct Label {
    metric: u64,
    last: Option<Hop>,
    is_tied: bool,
}

impl Built<'_> {
    pub(super) fn routes(
        &self,
        capacity_mbps: &[[f64; 2]],
        is_routed: impl Fn(usize) -> bool,
    ) -> Vec<Option<Route>> {
        let traffic = self.instance.traffic();
        let mut demands: Vec<_> = (0..traffic.len()).filter(|&demand| is_routed(demand)).collect();
        let root = |demand: usize| traffic[demand].rooted().0;
        demands.sort_by_key(|&demand| root(demand));
        let mut routes = vec![None; traffic.len()];
        for group in demands.chunk_by(|&a, &b| root(a) == root(b)) {
            let tree = self.tree(root(group[0]), capacity_mbps);
            for &demand in group {
                let (_, site, is_outward) = traffic[demand].rooted();
                let Some(Label { metric, last, is_tied }) = tree[site] else { continue };
                let before = |hop: &Hop| tree[self.ends(*hop)[0]]?.last;
                let mut hops: Vec<_> = std::iter::successors(last, before).collect();
                if is_outward {
                    hops.reverse();
                } else {
                    hops.iter_mut().for_each(|hop| hop.way = 1 - hop.way);
                }
                routes[demand] = Some(Route { hops, metric, is_tied });
            }
        }
        routes
    }

    fn tree(&self, root: End, capacity_mbps: &[[f64; 2]]) -> Vec<Option<Label>> {
        let sites = self.instance.sites();
        let is_root =
            |site: usize| root == End::Site(site) || root == End::AnyGateway && sites[site].gateway;
        let start = Label { metric: 0, last: None, is_tied: false };
        let mut tree: Vec<_> =
            (0..sites.len()).map(|site| is_root(site).then_some(start)).collect();
        let mut queue: BinaryHeap<_> =
            (0..sites.len()).filter(|&site| is_root(site)).map(|site| Reverse((0, site))).collect();
        while let Some(Reverse((metric, site))) = queue.pop() {
            let Some(here) = tree[site].filter(|label| label.metric == metric) else { continue };
            if !is_root(site) && !self.instance.relays(site) {
                continue;
            }
            for &hop in
                self.hops_from[site].iter().filter(|hop| capacity_mbps[hop.connection][0] > 0.0)
            {
                let next = self.ends(hop)[1];
                let metric = metric + u64::from(self.design.connections[hop.connection].metric);
                match &mut tree[next] {
                    Some(known) if known.metric <= metric => {
                        known.is_tied |= known.metric == metric
                    }
                    slot => {
                        *slot = Some(Label { metric, last: Some(hop), is_tied: here.is_tied });
                        queue.push(Reverse((metric, next)));
                    }
                }
            }
        }
        tree
    }
}
