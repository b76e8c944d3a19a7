//! What a plan's routes put on each site and link.

use std::collections::{BTreeMap, BTreeSet};

use meshbeam_network::plan::MediumKind;
use meshbeam_network::{Instance, Plan};

/// Worked out from the routes, since a plan from elsewhere may hold nothing else.
pub(super) struct Usage {
    /// For each site.
    pub(super) channels: Vec<BTreeSet<i64>>,
    /// For each link and what it uses, the load from `a` to `b` and back.
    pub(super) loads_mbps: Vec<BTreeMap<Carrier, [f64; 2]>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Carrier {
    Optical,
    /// Counted from 1.
    Channel(i64),
}

impl Usage {
    pub(super) fn of(instance: &Instance, plan: &Plan) -> Self {
        let topology = instance.topology();
        let mut channels = vec![BTreeSet::new(); topology.sites().len()];
        let mut loads_mbps = vec![BTreeMap::new(); topology.links().len()];
        for arc in plan.fso_links.iter().filter_map(|[a, b]| topology.arc_named(a, b)) {
            loads_mbps[arc / 2].insert(Carrier::Optical, [0.0; 2]);
        }
        for path in plan.routes.iter().flat_map(|route| &route.paths) {
            for hop in &path.hops {
                let Some(arc) = topology.arc_named(&hop.from, &hop.to) else { continue };
                let channel = hop.channel.filter(|_| hop.medium == MediumKind::Rf);
                let carrier = channel.map_or(Carrier::Optical, Carrier::Channel);
                loads_mbps[arc / 2].entry(carrier).or_default()[arc % 2] += path.mbps;
                channels[topology.arcs()[arc].from].extend(channel);
                channels[topology.arcs()[arc].to].extend(channel);
            }
        }
        Self { channels, loads_mbps }
    }
}

impl Carrier {
    pub(super) fn channel(self) -> Option<i64> {
        match self {
            Self::Optical => None,
            Self::Channel(channel) => Some(channel),
        }
    }

    pub(super) fn medium(self) -> &'static str {
        if self == Self::Optical { "fso" } else { "rf" }
    }
}
