//! Links for a scenario that lists none, where terrain or buildings may be in the way.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rstar::RTree;

use super::geometry::{Geometry, Point};
use crate::sight::{LineOfSight, MOST_CANDIDATES, MOST_PAIRS};
use crate::{Place, Problem, Site, SiteId, limits};

/// A larger cluster gets a tree of the other sites, so as not to wade through its own.
const LARGE_CLUSTER: usize = 500;

/// The sites, and what decides whether two of them can be linked.
pub(super) struct Candidates<'a> {
    pub(super) source: &'a dyn LineOfSight,
    pub(super) sites: &'a [Site],
    pub(super) geometry: &'a Geometry,
    pub(super) range_m: f64,
}

impl Candidates<'_> {
    /// Every pair in range that is not blocked. It stops once there are too many links.
    pub(super) fn all_pairs(&self) -> Result<Vec<[SiteId; 2]>, Problem> {
        let pairs = || {
            near_together(self.geometry).flat_map(|a| {
                self.geometry.within(a, self.range_m).filter(move |&b| a < b).map(move |b| [a, b])
            })
        };
        if self.sites.len().pow(2) / 2 > MOST_PAIRS && pairs().nth(MOST_PAIRS).is_some() {
            return Err(Problem::new(
                Place::Setting("rf.neighbours"),
                format!(
                    "the radio reaches {:.0} m, which makes more than the limit of {MOST_PAIRS} lines to judge",
                    self.range_m
                ),
                "set rf.neighbours = 8 to link only near sites, or list the links",
            ));
        }
        let visible = pairs()
            .filter_map(|[a, b]| self.sees(a, b).map(|sees| sees.then_some([a, b])).transpose());
        visible.take(limits::LINKS + 1).collect()
    }

    /// Each site's `count` nearest visible sites and its nearest visible gateway, and then the
    /// shortest visible lines that join the clusters. Pairs may repeat.
    pub(super) fn nearest_pairs(&self, count: usize) -> Result<Vec<[SiteId; 2]>, Problem> {
        let gateways = self.tree_of(|site| self.sites[site].gateway);
        let (mut pairs, mut sees_no_more) = (Vec::new(), vec![false; self.sites.len()]);
        for a in near_together(self.geometry) {
            let mut seen = self.nearest_visible(a, &self.geometry.tree, count)?;
            sees_no_more[a] = seen.len() < count;
            if !self.sites[a].gateway && !seen.iter().any(|&b| self.sites[b].gateway) {
                seen.extend(self.nearest_visible(a, &gateways, 1)?);
            }
            pairs.extend(seen.into_iter().map(|b| [a.min(b), a.max(b)]));
            if pairs.len() > 2 * limits::LINKS {
                return Ok(pairs);
            }
        }
        self.join_clusters(&mut pairs, &mut sees_no_more)?;
        Ok(pairs)
    }

    pub(super) fn tree_of(&self, keep: impl Fn(SiteId) -> bool) -> RTree<Point> {
        RTree::bulk_load(
            self.geometry.points.iter().filter(|point| keep(point.data)).copied().collect(),
        )
    }

    /// The other sites of a tree that are in range of `a`, the nearest first.
    pub(super) fn in_range<'t>(
        &'t self,
        a: SiteId,
        tree: &'t RTree<Point>,
    ) -> impl Iterator<Item = SiteId> + 't {
        let nearest =
            tree.nearest_neighbor_iter(self.geometry.points[a].geom()).map(|point| point.data);
        nearest
            .filter(move |&b| b != a)
            .take_while(move |&b| self.geometry.is_within(a, b, self.range_m))
    }

    pub(super) fn sees(&self, a: SiteId, b: SiteId) -> Result<bool, Problem> {
        Ok(!self.source.blocks_radio(&self.sites[a], &self.sites[b])?)
    }

    pub(super) fn nearest_visible(
        &self,
        a: SiteId,
        tree: &RTree<Point>,
        count: usize,
    ) -> Result<Vec<SiteId>, Problem> {
        let candidates = self.in_range(a, tree).take(MOST_CANDIDATES.max(count));
        let visible =
            candidates.filter_map(|b| self.sees(a, b).map(|sees| sees.then_some(b)).transpose());
        visible.take(count).collect()
    }

    /// Borůvka's method: in each round, every cluster takes its shortest way out. The largest need
    /// not look, since the others find it.
    fn join_clusters(
        &self,
        pairs: &mut Vec<[SiteId; 2]>,
        sees_no_more: &mut [bool],
    ) -> Result<(), Problem> {
        loop {
            let (mut joined, clusters) = clusters(self.sites.len(), pairs);
            let before = pairs.len();
            for cluster in clusters.iter().skip(1) {
                if let Some([a, b]) = self.shortest_way_out(cluster, sees_no_more)?
                    && joined.union(a, b)
                {
                    pairs.push([a.min(b), a.max(b)]);
                }
            }
            if pairs.len() == before {
                return Ok(());
            }
        }
    }

    fn shortest_way_out(
        &self,
        cluster: &[SiteId],
        sees_no_more: &mut [bool],
    ) -> Result<Option<[SiteId; 2]>, Problem> {
        let is_outside = |site: SiteId| cluster.binary_search(&site).is_err();
        let outside = (cluster.len() > LARGE_CLUSTER).then(|| self.tree_of(is_outside));
        let tree = outside.as_ref().unwrap_or(&self.geometry.tree);
        let (mut best, mut best_m) = (None, f64::INFINITY);
        'sites: for &a in cluster {
            if sees_no_more[a] {
                continue;
            }
            for b in self.in_range(a, tree).filter(|&b| is_outside(b)).take(MOST_CANDIDATES) {
                let length_m = self.geometry.chord_m(a, b);
                if length_m >= best_m {
                    continue 'sites;
                }
                if self.sees(a, b)? {
                    (best, best_m) = (Some([a, b]), length_m);
                    continue 'sites;
                }
            }
            sees_no_more[a] = true;
        }
        Ok(best)
    }
}

/// The sites in an order that keeps near ones together, so that a source of verdicts finds their
/// heights in its cache.
pub(super) fn near_together(geometry: &Geometry) -> impl Iterator<Item = SiteId> {
    geometry.tree.iter().map(|point| point.data)
}

/// The connected components, the largest first, each in rising order.
pub(super) fn clusters(
    sites: usize,
    pairs: &[[SiteId; 2]],
) -> (UnionFind<SiteId>, Vec<Vec<SiteId>>) {
    let mut joined = UnionFind::new(sites);
    for &[a, b] in pairs {
        joined.union(a, b);
    }
    let mut members = BTreeMap::<_, Vec<_>>::new();
    for site in 0..sites {
        members.entry(joined.find_mut(site)).or_default().push(site);
    }
    let mut clusters: Vec<_> = members.into_values().collect();
    clusters.sort_by_key(|cluster| std::cmp::Reverse(cluster.len()));
    (joined, clusters)
}
