//! The lines of a map: one for each medium that a link uses.

use std::collections::{BTreeMap, HashMap};

use meshbeam_network::plan::{MediumKind, RouteHop};
use meshbeam_network::{LinkId, Plan, SiteId, Topology};

use super::frame::fine;

/// The channel number that stands for the optical medium.
pub(crate) const OPTICAL: usize = 0;
/// How far apart the strands of one link curve, as a share of its length.
const BOW: f64 = 0.11;
const FULL: f64 = 1.0 - 1e-6;

/// One medium of one link, in both directions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strand {
    pub(crate) link: LinkId,
    pub(crate) ends: [SiteId; 2],
    /// Counted from 1, or [`OPTICAL`].
    pub(crate) channel: usize,
    /// From the first end to the second, and back.
    pub(crate) load_mbps: [f64; 2],
    /// How full the medium is round it, its neighbours' traffic included.
    pub(crate) fullness: Option<f64>,
    /// Whether its traffic helps to fill a channel or optical link that is full.
    pub(crate) bottleneck: bool,
    /// Whether it is the busiest strand of a bottleneck, and so bears the mark for all of them.
    pub(crate) flagged: bool,
    /// How far it curves, as a share of its length.
    pub(crate) bow: f64,
}

impl Strand {
    pub(crate) fn total_mbps(&self) -> f64 {
        self.load_mbps[0] + self.load_mbps[1]
    }
}

/// A plan's strands: the optical ones, then the radio ones, each with the busiest first.
#[derive(Default)]
pub(crate) struct Strands {
    pub(crate) all: Vec<Strand>,
    index: HashMap<(LinkId, usize), usize>,
}

impl Strands {
    /// A smaller `size`, for a more crowded map, keeps the strands of a link closer together.
    pub(super) fn of(topology: &Topology, plan: &Plan, size: f64) -> Self {
        let mut found: BTreeMap<(LinkId, usize), Strand> = BTreeMap::new();
        for arc in plan.fso_links.iter().filter_map(|[a, b]| topology.arc_named(a, b)) {
            found.entry((arc / 2, OPTICAL)).or_default();
        }
        for path in plan.routes.iter().flat_map(|route| &route.paths) {
            for hop in &path.hops {
                if let Some(arc) = topology.arc_named(&hop.from, &hop.to) {
                    found.entry((arc / 2, channel(hop))).or_default().load_mbps[arc % 2] +=
                        path.mbps;
                }
            }
        }
        mark_fullness(&mut found, topology, plan);

        let mut all: Vec<Strand> = Vec::with_capacity(found.len());
        for ((link, channel), strand) in found {
            let arc = topology.arcs()[2 * link];
            all.push(Strand { link, channel, ends: [arc.from, arc.to], ..strand });
        }
        for parallel in all.chunk_by_mut(|a, b| a.link == b.link) {
            let gap = size.sqrt() * BOW.min(0.4 / parallel.len() as f64);
            // A beam of light is drawn straight, with the radio strands to either side of it.
            let has_beam = parallel[0].channel == OPTICAL;
            let middle = (parallel.len() - 1) as f64 / 2.0;
            for (position, strand) in parallel.iter_mut().enumerate() {
                let side = if position % 2 == 0 { -1.0 } else { 1.0 };
                let offset = if has_beam {
                    side * position.div_ceil(2) as f64
                } else {
                    position as f64 - middle
                };
                strand.bow = fine(gap * offset);
            }
        }
        all.sort_by(|a, b| {
            let optical_first = (a.channel != OPTICAL).cmp(&(b.channel != OPTICAL));
            optical_first.then(b.total_mbps().total_cmp(&a.total_mbps()))
        });
        let index = all.iter().enumerate().map(|(at, s)| ((s.link, s.channel), at)).collect();
        Self { all, index }
    }

    /// The index of the strand that carries a hop.
    pub(crate) fn carrying(&self, topology: &Topology, hop: &RouteHop) -> Option<usize> {
        self.index.get(&(topology.arc_named(&hop.from, &hop.to)? / 2, channel(hop))).copied()
    }
}

fn mark_fullness(found: &mut BTreeMap<(LinkId, usize), Strand>, topology: &Topology, plan: &Plan) {
    let Some(details) = &plan.details else { return };
    let key = |from, to, hop| Some((topology.arc_named(from, to)? / 2, channel(hop)));
    for load in &details.links {
        let hop = &load.hop;
        if let Some(strand) = key(&hop.from, &hop.to, hop).and_then(|key| found.get_mut(&key)) {
            strand.fullness = Some(load.shared_airtime.max(strand.fullness.unwrap_or(0.0)));
            strand.bottleneck |= load.shared_airtime >= FULL;
        }
    }
    for bottleneck in &details.bottlenecks {
        for (rank, [from, to]) in bottleneck.arcs.iter().enumerate() {
            if let Some(strand) = key(from, to, &bottleneck.hop).and_then(|key| found.get_mut(&key))
            {
                strand.bottleneck = true;
                strand.flagged |= rank == 0;
            }
        }
    }
}

fn channel(hop: &RouteHop) -> usize {
    match hop.medium {
        MediumKind::Fso => OPTICAL,
        MediumKind::Rf => hop.channel.unwrap_or(1).max(1) as usize,
    }
}
