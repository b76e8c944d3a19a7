//! The lowest masts that would connect the sites that the terrain cuts off.

use std::collections::HashMap;

use super::derive_visible::{Candidates, clusters};
use crate::plan::MastAdvice;
use crate::sight::MOST_CANDIDATES;
use crate::{Site, SiteId};

/// The highest `mast_m` that a scenario may state.
const HIGHEST_MAST_M: f64 = 1000.0;
/// The lines that are tried in all. Where very many sites are cut off, each tries fewer.
const MOST_LINES: usize = 2_000_000;
const FEWEST_CANDIDATES: usize = 20;

/// The lowest mast that would connect one cluster of sites.
pub(super) struct Mast {
    pub(super) site: SiteId,
    pub(super) mast_m: f64,
    pub(super) to: SiteId,
    pub(super) connects: Vec<SiteId>,
}

impl Mast {
    pub(super) fn advice(&self, sites: &[Site]) -> MastAdvice {
        let id = |site: SiteId| sites[site].id.clone();
        let connects = self.connects.iter().copied().map(id).collect();
        MastAdvice { site: id(self.site), mast_m: self.mast_m, to: id(self.to), connects }
    }
}

#[derive(Default)]
pub(super) struct Masts {
    lowest_first: Vec<Mast>,
    index_for: HashMap<SiteId, usize>,
}

impl Masts {
    /// A cluster is cut off if it has no gateway or, where there are none, if it is not the largest.
    pub(super) fn find(candidates: &Candidates<'_>, pairs: &[[SiteId; 2]]) -> Self {
        let sites = candidates.sites;
        let (_, mut cut_off) = clusters(sites.len(), pairs);
        if sites.iter().any(|site| site.gateway) {
            cut_off.retain(|cluster| !cluster.iter().any(|&site| sites[site].gateway));
        } else if !cut_off.is_empty() {
            cut_off.remove(0);
        }
        let mut is_connected = vec![true; sites.len()];
        cut_off.iter().flatten().for_each(|&site| is_connected[site] = false);
        let connected = candidates.tree_of(|site| is_connected[site]);
        let tries = MOST_LINES / (sites.len() - connected.size()).max(1);
        let lowest = |cluster: Vec<SiteId>| {
            let (mut best, mut best_m) = (None, HIGHEST_MAST_M);
            for &site in &cluster {
                let near = candidates.in_range(site, &connected);
                for to in near.take(tries.clamp(FEWEST_CANDIDATES, MOST_CANDIDATES)) {
                    let mast_m = candidates.source.mast_to_see_m(&sites[site], &sites[to], best_m);
                    if let Some(mast_m) = mast_m.filter(|&mast_m| mast_m < best_m) {
                        (best, best_m) = (Some((site, to)), mast_m);
                    }
                }
            }
            best.map(|(site, to)| Mast {
                site,
                mast_m: next_decimetre(best_m),
                to,
                connects: cluster,
            })
        };
        let mut lowest_first: Vec<_> = cut_off.into_iter().filter_map(lowest).collect();
        lowest_first.sort_by(|a, b| a.mast_m.total_cmp(&b.mast_m));
        let members = lowest_first.iter().enumerate();
        let index_for =
            members.flat_map(|(index, mast)| mast.connects.iter().map(move |&site| (site, index)));
        Self { index_for: index_for.collect(), lowest_first }
    }

    pub(super) fn all(&self) -> &[Mast] {
        &self.lowest_first
    }

    /// Which of [`all`](Self::all) would connect a site.
    pub(super) fn index_for(&self, site: SiteId) -> Option<usize> {
        self.index_for.get(&site).copied()
    }
}

/// Rounds a height up, so that a mast built as advised does clear.
pub(crate) fn next_decimetre(height_m: f64) -> f64 {
    (height_m * 10.0 + 1e-6).ceil() / 10.0
}
