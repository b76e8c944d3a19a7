//! Demands, merged wherever a relaxation cannot tell them apart.

use std::collections::BTreeMap;

use meshbeam_network::{ArcId, Commodity, Control, End, Instance, Medium, SiteId};

/// Demands, or like parts of their routes, with the same ends, weight and hop limit.
#[derive(Debug)]
pub(super) struct Bundle {
    pub(super) from: End,
    pub(super) to: End,
    pub(super) max_hops: usize,
    /// The weight of each.
    pub(super) mbps: f64,
    pub(super) count: f64,
    /// The arcs that they may use, in rising order.
    pub(super) arcs: Vec<ArcId>,
}

/// Beyond this many arcs over all bundles, no relaxation is tried.
const MOST_ARCS: usize = 3_000_000;

/// Cuts each route where it enters a tree that hangs off the mesh, since it has no choice there.
/// All the leaves of one hub then share one bundle. Gives `None` if there is too much, or if
/// told to stop.
pub(super) fn bundles(instance: &Instance, control: &Control) -> Option<Vec<Bundle>> {
    let topology = instance.topology();
    let trees = Trees::of(instance);
    let mut twigs = BTreeMap::<(ArcId, u64), f64>::new();
    let mut trunks = BTreeMap::<_, (Commodity, f64)>::new();
    for &(mut rest) in instance.commodities() {
        let weight = rest.mbps.to_bits();
        let has_arrived = |rest: &Commodity| {
            let within = |end: End, other: End| matches!(end, End::Site(site) if topology.sites_of(&other).binary_search(&site).is_ok());
            within(rest.from, rest.to) || within(rest.to, rest.from)
        };
        while !has_arrived(&rest) {
            // The end that was peeled first cannot lie on the other's way to the mesh.
            let (end, arc, inward) = match (trees.way_in(rest.from), trees.way_in(rest.to)) {
                (Some(from), to) if to.is_none_or(|to| from.0 < to.0) => {
                    (&mut rest.from, from.1, from.1)
                }
                (_, Some(to)) => (&mut rest.to, to.1 ^ 1, to.1),
                _ => break,
            };
            *end = End::Site(topology.arcs()[inward].to);
            *twigs.entry((arc, weight)).or_default() += 1.0;
            rest.max_hops = rest.max_hops.saturating_sub(1);
        }
        if !has_arrived(&rest) {
            trunks.entry((rest.from, rest.to, rest.max_hops, weight)).or_insert((rest, 0.0)).1 +=
                1.0;
        }
    }

    let twig = |((id, weight), count): ((ArcId, u64), f64)| {
        let (from, to) = (End::Site(topology.arcs()[id].from), End::Site(topology.arcs()[id].to));
        Bundle { from, to, max_hops: 1, mbps: f64::from_bits(weight), count, arcs: vec![id] }
    };
    let mut bundles: Vec<_> = twigs.into_iter().map(twig).collect();
    let mut size = 0;
    for (trunk, count) in trunks.into_values() {
        let mut arcs = instance.corridor(&trunk);
        arcs.retain(|&id| {
            trees.is_in_mesh(topology.arcs()[id].from) && trees.is_in_mesh(topology.arcs()[id].to)
        });
        size += arcs.len();
        if size > MOST_ARCS || control.should_stop() {
            return None;
        }
        let Commodity { from, to, max_hops, mbps, .. } = trunk;
        bundles.push(Bundle { from, to, max_hops, mbps, count, arcs });
    }
    Some(bundles)
}

impl Bundle {
    /// The share of a channel, or of an optical arc, that one member takes at this scale. `None`
    /// if the arc lacks the medium, or a member that cannot split would not fit.
    pub(super) fn share(&self, capacity_mbps: f64, scale: f64, split: bool) -> Option<f64> {
        let share = scale * self.mbps / capacity_mbps;
        (capacity_mbps > 0.0 && (split || share <= 1.0)).then_some(share)
    }

    /// The end that a site belongs to, or else the site.
    pub(super) fn place(&self, instance: &Instance, site: SiteId) -> End {
        let holds = |end: &End| instance.topology().sites_of(end).binary_search(&site).is_ok();
        [self.from, self.to].into_iter().find(holds).unwrap_or(End::Site(site))
    }
}

/// For each site in a hanging tree: when it was peeled off, and its arc towards the mesh.
struct Trees(Vec<Option<(usize, ArcId)>>);

impl Trees {
    fn of(instance: &Instance) -> Self {
        let topology = instance.topology();
        let carries = |arc| {
            [Medium::Rf(0), Medium::Fso]
                .iter()
                .any(|&medium| instance.capacity_mbps(arc, medium) > 0.0)
        };
        let open = |site| topology.arcs_from(site).filter(|&arc| carries(arc) || carries(arc ^ 1));
        let mut degrees: Vec<_> =
            (0..topology.sites().len()).map(|site| open(site).count()).collect();
        let mut peeled = vec![None; degrees.len()];
        let mut waiting: Vec<_> = (0..degrees.len()).collect();
        let mut order = 0;
        while let Some(site) = waiting.pop() {
            if degrees[site] != 1 || topology.sites()[site].gateway {
                continue;
            }
            let Some(arc) = open(site).find(|&arc| peeled[topology.arcs()[arc].to].is_none())
            else {
                continue;
            };
            let parent = topology.arcs()[arc].to;
            peeled[site] = Some((order, arc));
            order += 1;
            degrees[site] = 0;
            degrees[parent] -= 1;
            waiting.push(parent);
        }
        Self(peeled)
    }

    fn way_in(&self, end: End) -> Option<(usize, ArcId)> {
        match end {
            End::Site(site) => self.0[site],
            End::AnyGateway => None,
        }
    }

    fn is_in_mesh(&self, site: SiteId) -> bool {
        self.0[site].is_none()
    }
}
