//! The problem, laid out for the inner loops.
//!
//! A mesh is one or more copies of the network side by side: the plan's own, and one for each
//! condition. Copies have their own nodes, arcs and flows, and share only each site's radios and
//! the optical links. Within a copy, arcs are numbered by their conflict slots.

mod build;
mod convert;

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::OnceLock;

use meshbeam_network::settings::Objective;
use meshbeam_network::{ArcId, Block, End, Instance, LinkId, arcs_of, link_of};

/// Memory for hop counts from roots. Further roots go without, and are only slower to route.
const DEPTH_TABLE_BYTES: usize = 1 << 27;
/// The weight of a flow that needs only a route, as a share of its demand's. It fills no row.
const WEIGHTLESS: f64 = 1e-12;

/// An arc and a medium. The optical medium, which wires use too, comes after the last channel.
///
/// A hop also names the airtime constraint around its arc on its medium, which is called its *row*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hop {
    pub(crate) arc: u32,
    pub(crate) medium: u32,
}

/// One path for each flow, from its root outwards. A flow with no route has an empty one.
pub(crate) type Paths = Vec<Vec<Hop>>;

#[derive(Clone)]
pub(crate) struct Mesh<'a> {
    pub(crate) copies: Vec<NetworkCopy<'a>>,
    pub(crate) sites: Vec<MeshSite>,
    pub(crate) arcs: Vec<MeshArc<'a>>,
    pub(crate) flows: Vec<Flow>,
    pub(crate) roots: Vec<Root>,
    /// For each node, which is a site in one copy, the usable arcs that leave it.
    pub(crate) exits: Vec<Vec<u32>>,
    /// The same, without those that lead into a pendant tree: one that holds no root.
    pub(crate) core_exits: Vec<Vec<u32>>,
    /// For each node of a pendant tree, the arc towards the core, outermost first.
    pub(crate) pendant_arcs: Vec<u32>,
    pub(crate) channels: u32,
    pub(crate) links: usize,
    pub(crate) budget: usize,
    /// Optical links that routes outside this mesh have bought.
    pub(crate) reserved_links: Vec<LinkId>,
    /// A flow's mean weight, and its share of a median arc. Penalties are stated in these units.
    pub(crate) typical_mbps: f64,
    pub(crate) typical_share: f64,
    /// Under all-links, the bit set of a copy's arcs whose rows imply all others.
    pub(crate) fixed_rows: Option<Vec<u64>>,
}

#[derive(Clone)]
pub(crate) struct NetworkCopy<'a> {
    pub(crate) instance: &'a Instance,
    /// The factor on its demands' weights.
    pub(crate) keep: f64,
    pub(crate) flows: Range<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct MeshSite {
    pub(crate) radios: u32,
    /// Bit sets: the channels that it may use, and those that routes outside this mesh do use.
    pub(crate) allowed: u128,
    pub(crate) reserved: u128,
}

#[derive(Clone)]
pub(crate) struct MeshArc<'a> {
    pub(crate) id: ArcId,
    pub(crate) copy: u32,
    /// Its ends as nodes, and as sites.
    pub(crate) from: u32,
    pub(crate) to: u32,
    pub(crate) sites: [u32; 2],
    pub(crate) reverse: u32,
    /// Whether using it optically costs a unit of the budget.
    pub(crate) is_candidate: bool,
    /// The share of the medium that 1 Mbit/s takes. Infinite where the medium is missing.
    pub(crate) rf_share: f64,
    pub(crate) fso_share: f64,
    /// Slots within its copy.
    pub(crate) conflicts: &'a [Block],
    /// Those of its conflicts whose rows can ever count.
    pub(crate) rows: Cow<'a, [Block]>,
}

/// A commodity, seen from the end that it may share with many others.
#[derive(Clone)]
pub(crate) struct Flow {
    pub(crate) root: usize,
    /// Whether the traffic runs towards the root.
    pub(crate) inward: bool,
    /// The node at its other end.
    pub(crate) tip: u32,
    pub(crate) mbps: f64,
    pub(crate) max_hops: usize,
}

#[derive(Clone)]
pub(crate) struct Root {
    pub(crate) end: End,
    /// The nodes that the end stands for, in rising order.
    pub(crate) nodes: Vec<u32>,
    /// The first node of its copy.
    first_node: u32,
    depths: OnceLock<Vec<u8>>,
}

/// Lower limits on each node's hops from a root.
#[derive(Clone, Copy)]
pub(crate) struct Depths<'m> {
    root: &'m Root,
    table: Option<&'m [u8]>,
}

impl<'a> Mesh<'a> {
    pub(crate) fn is_max_min(&self) -> bool {
        self.copies[0].instance.scenario().routing.objective == Objective::MaxMin
    }

    /// The most hops that all paths could have together.
    pub(crate) fn most_hops(&self) -> usize {
        self.flows.iter().map(|flow| flow.max_hops).sum()
    }

    /// Weighs the flows so that all of these levels fit just when the congestion is 1 / `unit`.
    pub(crate) fn set_levels(&mut self, levels: &[f64], unit: f64) {
        let commodities = self.copies.iter().flat_map(|copy| copy.instance.commodities());
        for ((flow, commodity), level) in self.flows.iter_mut().zip(commodities).zip(levels) {
            flow.mbps = commodity.mbps * (level / unit).max(WEIGHTLESS);
        }
    }

    /// Sets aside the channels and optical links of some hops of another mesh of the same network,
    /// besides those that it has set aside itself.
    pub(crate) fn reserve<'h>(&mut self, other: &Mesh<'_>, hops: impl Iterator<Item = &'h Hop>) {
        let mut links: BTreeSet<_> = other.reserved_links.iter().copied().collect();
        self.sites.clone_from(&other.sites);
        for hop in hops {
            let arc = other.arc(hop.arc);
            if hop.medium != self.fso() {
                arc.sites
                    .into_iter()
                    .for_each(|site| self.sites[site as usize].reserved |= 1 << hop.medium);
            } else if arc.is_candidate {
                links.insert(link_of(arc.id));
            }
        }
        self.reserved_links = links.into_iter().collect();
    }

    #[inline]
    pub(crate) fn arc(&self, arc: u32) -> &MeshArc<'a> {
        &self.arcs[arc as usize]
    }

    #[inline]
    pub(crate) fn arcs_per_copy(&self) -> usize {
        2 * self.links
    }

    /// An instance's arc in one of the copies.
    pub(crate) fn arc_in(&self, copy: usize, id: ArcId) -> u32 {
        (copy * self.arcs_per_copy() + self.copies[0].instance.conflicts().slot(id)) as u32
    }

    /// The medium that stands for the optical link.
    #[inline]
    pub(crate) fn fso(&self) -> u32 {
        self.channels
    }

    /// The same number for both arcs of a link, in every copy.
    #[inline]
    pub(crate) fn link(&self, arc: u32) -> LinkId {
        link_of(self.arc(arc).id)
    }

    #[inline]
    pub(crate) fn share_per_mbps(&self, hop: Hop) -> f64 {
        let arc = self.arc(hop.arc);
        if hop.medium == self.fso() { arc.fso_share } else { arc.rf_share }
    }

    /// The channels that both ends of an arc may use.
    #[inline]
    pub(crate) fn allowed_channels(&self, arc: u32) -> u128 {
        let [from, to] = self.arc(arc).sites;
        self.sites[from as usize].allowed & self.sites[to as usize].allowed
    }

    /// The usable arcs into and out of a site, in every copy.
    pub(crate) fn arcs_at(&self, site: u32) -> impl Iterator<Item = u32> + Clone {
        let exits = self.exits.iter().skip(site as usize).step_by(self.sites.len()).flatten();
        exits.flat_map(|&exit| [exit, self.arc(exit).reverse])
    }

    /// Both directions of a link's optical medium, in every copy.
    pub(crate) fn optical_hops(&self, link: LinkId) -> impl Iterator<Item = Hop> + Clone {
        let arcs = (0..self.copies.len())
            .flat_map(move |copy| arcs_of(link).map(|id| self.arc_in(copy, id)));
        arcs.map(|arc| Hop { arc, medium: self.fso() })
    }

    pub(crate) fn copy_of(&self, flow: usize) -> usize {
        self.flows[flow].tip as usize / self.sites.len()
    }

    /// The node that a flow's path reaches after `hops` hops from its root.
    #[inline]
    pub(crate) fn node_on(&self, flow: &Flow, path: &[Hop], hops: usize) -> u32 {
        match path.get(hops).map(|hop| self.arc(hop.arc)) {
            Some(arc) if flow.inward => arc.to,
            Some(arc) => arc.from,
            None => flow.tip,
        }
    }

    /// The first part of a path that returns to a node.
    pub(crate) fn first_loop(&self, flow: &Flow, path: &[Hop]) -> Option<Range<usize>> {
        (0..path.len()).find_map(|begin| {
            let node = self.node_on(flow, path, begin);
            let end = (begin + 2..=path.len()).rfind(|&end| self.node_on(flow, path, end) == node);
            end.map(|end| begin..end)
        })
    }

    pub(crate) fn depths(&self, index: usize) -> Depths<'_> {
        let root = &self.roots[index];
        let breadth_first = || {
            let mut depths = vec![u8::MAX; self.sites.len()];
            let at = |node: u32| (node - root.first_node) as usize;
            let mut queue = root.nodes.clone();
            queue.iter().for_each(|&node| depths[at(node)] = 0);
            let mut next = 0;
            while let Some(&node) = queue.get(next).filter(|&&node| depths[at(node)] < u8::MAX - 1)
            {
                next += 1;
                for to in self.exits[node as usize].iter().map(|&arc| self.arc(arc).to) {
                    if depths[at(to)] == u8::MAX {
                        depths[at(to)] = depths[at(node)] + 1;
                        queue.push(to);
                    }
                }
            }
            depths
        };
        let has_table = index * self.sites.len() < DEPTH_TABLE_BYTES;
        Depths { root, table: has_table.then(|| root.depths.get_or_init(breadth_first).as_slice()) }
    }
}

impl MeshArc<'_> {
    #[inline]
    pub(crate) fn is_usable(&self) -> bool {
        self.rf_share.min(self.fso_share).is_finite()
    }
}

impl Depths<'_> {
    /// It is 0 just at the root's own nodes.
    #[inline]
    pub(crate) fn of(self, node: u32) -> u32 {
        match self.table {
            Some(table) => table[(node - self.root.first_node) as usize].into(),
            None => self.root.nodes.binary_search(&node).is_err().into(),
        }
    }
}
