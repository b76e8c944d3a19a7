//! Which demands can be served over the arcs that work, and within how many hops.

use petgraph::Direction;

use super::topology::{ArcId, End, Topology};

/// A demand that some path reaches.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Commodity {
    /// Its index in [`Instance::demands`](crate::Instance::demands).
    pub demand: usize,
    /// Its source.
    pub from: End,
    /// Its target.
    pub to: End,
    /// Its weight.
    pub mbps: f64,
    /// The hop count h that the stretch multiplies.
    pub least_hops: usize,
    /// The most arcs that its route may use.
    pub max_hops: usize,
}

impl Commodity {
    pub(super) fn new(
        demand: usize,
        [from, to]: [End; 2],
        mbps: f64,
        least_hops: usize,
        stretch: f64,
    ) -> Self {
        Self { demand, from, to, mbps, least_hops, max_hops: hop_limit(least_hops, stretch) }
    }
}

/// ⌊stretch × h⌋, equations (26) and (27).
fn hop_limit(least_hops: usize, stretch: f64) -> usize {
    (stretch * least_hops as f64 + 1e-9) as usize
}

/// Fills in the hop counts still missing, with one search for each end that demands share.
pub(crate) fn fill_hops(
    topology: &Topology,
    ends: &[[End; 2]],
    hops: &mut [Option<usize>],
    is_open: impl Fn(ArcId) -> bool,
) {
    let missing = ends.iter().enumerate().filter(|(index, _)| hops[*index].is_none());
    let mut queries: Vec<_> = missing
        .map(|(index, &[from, to])| match to {
            End::AnyGateway => ((to, Direction::Incoming), from, index),
            End::Site(_) => ((from, Direction::Outgoing), to, index),
        })
        .collect();
    queries.sort_unstable();
    for group in queries.chunk_by(|a, b| a.0 == b.0) {
        let (root, direction) = group[0].0;
        let counts = topology.hop_counts(root, direction, &is_open);
        for (_, end, index) in group {
            hops[*index] = topology.sites_of(end).iter().filter_map(|&site| counts[site]).min();
        }
    }
}
