//! The Lagrangian subproblems: one shortest path for each bundle, or one shortest-path tree for
//! each rooted flow.

use std::collections::HashMap;

use meshbeam_network::{ArcId, Instance, Medium, Optical, link_of};

use super::airtime_rows::{FORMS, Forms};
use super::budget::Budget;
use super::bundles::{Bundle, MergedDemands, share_of};
use super::shortest_path::PathGraph;
use crate::airtime::radio_mbps;
use crate::copies::NetworkCopy;
use crate::rounding::Rounding;

/// The room for layered graphs: about 150 MB.
const MOST_EDGES: usize = 16_000_000;
/// Stands for the linking constraint of an arc that has none. Its multiplier counts as 0.
pub(super) const UNLINKED: u32 = u32::MAX;

pub(super) struct Subproblems {
    pub(super) all: Vec<Subproblem>,
    pub(super) uses: Vec<ArcUse>,
    /// For each linking constraint, its link and the number of demands that it holds for.
    pub(super) linking: Vec<(u32, f32)>,
    pub(super) is_by_root: bool,
}

pub(super) struct Subproblem {
    pub(super) graph: PathGraph,
    /// For each of its arcs, an index into `uses` and one into `linking`.
    pub(super) arcs: Vec<(u32, u32)>,
}

/// One unit of some weight on one arc. All subproblems with that weight share it.
pub(super) struct ArcUse {
    pub(super) arc: ArcId,
    pub(super) mbps: f64,
    is_whole: bool,
    /// The share that it takes at the target, if it fits.
    pub(super) radio: Option<Forms>,
    pub(super) optical: Option<f64>,
}

struct Builder<'a> {
    instance: &'a Instance,
    built: Subproblems,
    use_indices: HashMap<(ArcId, u64, bool), u32>,
    room: usize,
}

impl Subproblems {
    /// One for each bundle. Gives `None` if the budget ends meanwhile.
    pub(super) fn by_bundle(
        copy: &NetworkCopy,
        bundles: &[Bundle],
        budget: &Budget<'_>,
    ) -> Option<Self> {
        Builder::with_bundles(copy, bundles, budget).map(|builder| builder.built)
    }

    /// One for each rooted flow and pendant arc, unless they would hold more than `most_arcs`.
    pub(super) fn by_root(
        copy: &NetworkCopy,
        merged: &MergedDemands<'_>,
        most_arcs: usize,
        budget: &Budget<'_>,
    ) -> Option<Self> {
        let (flows, arcs) = (merged.rooted_flows(), &merged.core_arcs);
        if flows.len().saturating_mul(arcs.len()) + merged.pendant.len() > most_arcs {
            return None;
        }
        let mut builder = Builder::with_bundles(copy, &merged.pendant, budget)?;
        for flow in flows {
            let is_whole = flow.has_whole_units && !copy.is_split();
            let uses =
                arcs.iter().map(|&arc| (builder.index_of(arc, flow.unit_mbps, is_whole), UNLINKED));
            let (arcs, graph) = (uses.collect(), PathGraph::of_flow(&copy.instance, &flow, arcs));
            budget.spend(200 * graph.edge_count());
            builder.built.all.push(Subproblem { graph, arcs });
        }
        Some(Subproblems { is_by_root: true, ..builder.built })
    }

    /// The work of solving them all once.
    pub(super) fn work(&self) -> usize {
        let each = self.all.iter().map(|each| each.graph.work() + 2 * each.arcs.len() + 15);
        each.sum::<usize>() + 8 * self.uses.len() + 5 * self.linking.len()
    }

    /// Works out every share at this scale.
    pub(super) fn set_scale(&mut self, instance: &Instance, scale: f64) {
        let share = |unit: &ArcUse, mbps| share_of(scale * unit.mbps, mbps, unit.is_whole);
        let radio_share = |unit: &ArcUse| share(unit, radio_mbps(instance, unit.arc));
        let whole: Vec<_> =
            self.uses.iter().filter(|unit| unit.is_whole).filter_map(radio_share).collect();
        let roundings = (!whole.is_empty()).then(|| Rounding::suited_to(whole));
        let are_alike =
            self.uses.iter().all(|unit| unit.is_whole && unit.mbps == self.uses[0].mbps);
        for unit in &mut self.uses {
            unit.radio = radio_share(unit).map(|share| {
                let mut forms = [share; FORMS];
                for (form, rounding) in forms[1..].iter_mut().zip(roundings.iter().flatten()) {
                    // Divisible traffic fits into the airtime that whole hops leave.
                    *form = if unit.is_whole {
                        rounding.parts_of(share) / rounding.parts()
                    } else {
                        0.0
                    };
                }
                forms
            });
            unit.optical = share(unit, instance.capacity_mbps(unit.arc, Medium::Fso));
            if are_alike {
                // An optical arc holds a whole number of equal demands.
                unit.optical = unit.optical.map(|share| (share.recip() + 1e-9).floor().recip());
            }
        }
    }
}

impl<'a> Builder<'a> {
    fn with_bundles(
        copy: &'a NetworkCopy,
        bundles: &[Bundle],
        budget: &Budget<'_>,
    ) -> Option<Self> {
        let built = Subproblems {
            all: Vec::new(),
            uses: Vec::new(),
            linking: Vec::new(),
            is_by_root: false,
        };
        let mut builder =
            Self { instance: &copy.instance, built, use_indices: HashMap::new(), room: MOST_EDGES };
        for bundle in bundles {
            budget.spend(builder.add(bundle, !copy.is_split()));
            if budget.is_spent() {
                return None;
            }
        }
        Some(builder)
    }

    /// Gives the work that it took.
    fn add(&mut self, bundle: &Bundle, is_whole: bool) -> usize {
        let graph = PathGraph::of_bundle(self.instance, bundle, self.room);
        self.room = self.room.saturating_sub(graph.edge_count());
        let work = 500 + 200 * bundle.arcs.len() + 30 * graph.edge_count();
        let first = self.built.linking.len();
        let mut arcs = Vec::with_capacity(bundle.arcs.len());
        for &arc in &bundle.arcs {
            let (link, linking) = (link_of(arc), &mut self.built.linking);
            let mut index = UNLINKED;
            if self.instance.optical(link) == Optical::Candidate {
                // No route needs to cross a link both ways, so its two arcs share a constraint.
                if linking[first..].last().is_none_or(|last| last.0 != link as u32) {
                    linking.push((link as u32, bundle.count() as f32));
                }
                index = linking.len() as u32 - 1;
            }
            arcs.push((self.index_of(arc, bundle.mbps, is_whole), index));
        }
        self.built.all.push(Subproblem { graph, arcs });
        work
    }

    fn index_of(&mut self, arc: ArcId, mbps: f64, is_whole: bool) -> u32 {
        let uses = &mut self.built.uses;
        *self.use_indices.entry((arc, mbps.to_bits(), is_whole)).or_insert_with(|| {
            uses.push(ArcUse { arc, mbps, is_whole, radio: None, optical: None });
            uses.len() as u32 - 1
        })
    }
}
