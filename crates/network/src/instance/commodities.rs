//! Which demands can be served in a given weather, and within how many hops.

use petgraph::Direction;

use super::{ArcId, Frozen, SiteId};
use crate::plan::Unserved;

/// One end of a demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum End {
    /// Whichever gateway suits.
    AnyGateway,
    /// This site.
    Site(SiteId),
}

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

pub(super) fn sort_demands(frozen: &Frozen, fso_mbps: &[f64]) -> (Vec<Commodity>, Vec<Unserved>) {
    let has_radio = |arc: ArcId| frozen.topology.arcs[arc].rf_mbps > 0.0;
    let mut hops = vec![None; frozen.demands.len()];
    fill_hops(frozen, &mut hops, has_radio);
    fill_hops(frozen, &mut hops, |arc| has_radio(arc) || fso_mbps[arc] > 0.0);
    let mut over_any_link = hops.clone();
    fill_hops(frozen, &mut over_any_link, |_| true);

    let (mut served, mut unserved) = (Vec::new(), Vec::new());
    for (index, (demand, &[from, to])) in frozen.demands.iter().zip(&frozen.demand_ends).enumerate()
    {
        match hops[index] {
            Some(least_hops) => {
                let max_hops =
                    (frozen.scenario.routing.stretch * least_hops as f64 + 1e-9) as usize;
                served.push(Commodity {
                    demand: index,
                    from,
                    to,
                    mbps: demand.mbps,
                    least_hops,
                    max_hops,
                });
            }
            None => unserved.push(Unserved {
                from: demand.from.clone(),
                to: demand.to.clone(),
                mbps: demand.mbps,
                reason: reason(frozen, [from, to], over_any_link[index].is_some()),
            }),
        }
    }
    (served, unserved)
}

/// Fills in the hop counts still missing, with one search for each end that demands share.
fn fill_hops(frozen: &Frozen, hops: &mut [Option<usize>], is_open: impl Fn(ArcId) -> bool) {
    let missing = frozen.demand_ends.iter().enumerate().filter(|(index, _)| hops[*index].is_none());
    let mut queries: Vec<_> = missing
        .map(|(index, &[from, to])| match to {
            End::AnyGateway => ((to, Direction::Incoming), from, index),
            End::Site(_) => ((from, Direction::Outgoing), to, index),
        })
        .collect();
    queries.sort_unstable();
    for group in queries.chunk_by(|a, b| a.0 == b.0) {
        let (root, direction) = group[0].0;
        let counts = frozen.topology.hop_counts(root, direction, &is_open);
        for (_, end, index) in group {
            hops[*index] =
                frozen.topology.sites_of(end).iter().filter_map(|&site| counts[site]).min();
        }
    }
}

fn reason(frozen: &Frozen, ends: [End; 2], linked: bool) -> String {
    let topology = &frozen.topology;
    if linked {
        return "every path crosses a link with no radio and no optical link that works in this weather".into();
    }
    let isolated = ends.into_iter().find_map(|end| match end {
        End::Site(site) if topology.arcs_from(site).next().is_none() => {
            Some(&topology.sites()[site].id)
        }
        _ => None,
    });
    let derived = frozen.scenario.links.is_none();
    let range_m = frozen.scenario.rf.radio.range_m().unwrap_or(0.0);
    match (isolated, derived) {
        (Some(id), true) => {
            format!("no site lies within the radio's range of {id} ({range_m:.0} m)")
        }
        (Some(id), false) => format!("site {id} has no links"),
        (None, true) => {
            format!("a gap wider than the radio's range ({range_m:.0} m) parts its ends")
        }
        (None, false) => "no chain of links joins its ends".into(),
    }
}
