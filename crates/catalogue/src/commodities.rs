//! The demands, merged where they must share a route. Metrics are the same both ways, so a demand
//! and its reverse do. Methods share this, and it is not part of the stable API.

use std::collections::BTreeMap;

use meshbeam_network::{End, SiteId};

use crate::instance::Instance;

#[doc(hidden)]
pub struct Commodities {
    /// Each root, with the commodities that its shortest-path tree carries. The gateways come first.
    pub by_root: Vec<(End, Vec<Commodity>)>,
    pub has_peaks: bool,
    /// For each site, where its traffic with the gateways stands among theirs.
    index_at: Vec<Option<usize>>,
}

/// Pairs are away from the root and towards it.
#[derive(Clone, Default)]
#[doc(hidden)]
pub struct Commodity {
    pub site: SiteId,
    pub mbps: [f64; 2],
    pub peak_mbps: [f64; 2],
    pub demands: Vec<usize>,
}

impl Commodities {
    /// A demand whose rate is 0, or that nothing can reach, is left out.
    pub fn new(instance: &Instance, rates_mbps: &[f64]) -> Self {
        // On this grid every sum of rates is exact, so loads never drift.
        let grid_mbps = (rates_mbps.iter().sum::<f64>().log2().ceil() - 48.0).exp2();
        let mut merged = BTreeMap::from([(End::AnyGateway, BTreeMap::<_, Commodity>::new())]);
        for (demand, (traffic, &mbps)) in instance.traffic().iter().zip(rates_mbps).enumerate() {
            if mbps > 0.0 && instance.situations()[0].can_reach(demand) {
                let (root, site, is_outward) = traffic.rooted();
                let (commodity, way) = (
                    merged.entry(root).or_default().entry(site).or_default(),
                    usize::from(!is_outward),
                );
                commodity.site = site;
                commodity.mbps[way] += (mbps / grid_mbps).floor().max(1.0) * grid_mbps;
                commodity.peak_mbps[way] = commodity.peak_mbps[way].max(traffic.peak_mbps);
                commodity.demands.push(demand);
            }
        }
        let by_root: Vec<(_, Vec<_>)> =
            merged.into_iter().map(|(root, sites)| (root, sites.into_values().collect())).collect();
        let mut index_at = vec![None; instance.sites().len()];
        by_root[0].1.iter().enumerate().for_each(|(index, one)| index_at[one.site] = Some(index));
        let has_peaks = by_root[0].1.iter().any(|one| one.peak_mbps != [0.0; 2]);
        Self { by_root, has_peaks, index_at }
    }

    /// A site's traffic with the gateways.
    pub fn at(&self, site: SiteId) -> Option<&Commodity> {
        self.index_at[site].map(|index| &self.by_root[0].1[index])
    }

    /// Whether any demand joins two named sites.
    pub fn has_pairs(&self) -> bool {
        self.by_root.len() > 1
    }
}
