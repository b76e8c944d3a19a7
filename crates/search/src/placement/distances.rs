//! Hop-constrained distances between the ends of every flow, and what a cheaper link would save.
//!
//! This is the Bellman–Ford recurrence, with one layer for each number of hops:
//!
//! ```text
//! d[h][v] = min(d[h − 1][v], min over links (u, v) of d[h − 1][u] + price(u, v)).
//! ```
//!
//! It has no branches, so several pairs of ends go through it at once, in the lanes of a vector. With
//! distances from both ends, the cheapest path through any one link is a sum of three terms.

use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};
use std::iter::successors;

use meshbeam_network::LinkId;

use crate::mesh::Mesh;
use crate::random::Random;

/// The pairs in a batch. Each has two lanes: one from its first end, and one from its second.
const PAIRS: usize = 4;
type Lanes = [f32; 2 * PAIRS];
/// Stands for no path. Unlike infinity, it can be subtracted from itself.
const FAR: f32 = 1e30;
/// So many links or nodes of one layer take a step of work.
const ITEMS_PER_STEP: usize = 6;

/// The network with one price for both directions of a link, so that opposite flows share a path.
pub(super) struct PairGraph {
    pairs: Vec<Pair>,
    neighbours: Vec<Vec<Neighbour>>,
    link_ends: Vec<[u32; 2]>,
}

/// The flows between two ends that have the same hop limit.
struct Pair {
    ends: [Vec<u32>; 2],
    max_hops: usize,
    /// Each one's weight, and whether it runs from the first end to the second.
    flows: Vec<(f64, bool)>,
}

struct Neighbour {
    node: u32,
    link: u32,
    arc: u32,
}

pub(super) struct Distances<'g> {
    graph: &'g PairGraph,
    /// For each batch of pairs, its layers one after another.
    tables: Vec<Vec<Lanes>>,
    pub(super) work: u64,
}

impl PairGraph {
    pub(super) fn new(mesh: &Mesh<'_>) -> Self {
        let mut by_ends = BTreeMap::<_, Vec<_>>::new();
        for flow in &mesh.flows {
            let mut ends = [mesh.roots[flow.root].nodes.clone(), vec![flow.tip]];
            let is_root_first = ends[0] < ends[1];
            ends.sort();
            let flows = by_ends.entry((flow.max_hops, ends)).or_default();
            flows.push((flow.mbps, is_root_first != flow.inward));
        }
        let pair = |((max_hops, ends), flows)| Pair { ends, max_hops, flows };
        let neighbour =
            |&arc: &u32| Neighbour { node: mesh.arc(arc).to, link: mesh.link(arc) as u32, arc };
        let mut link_ends = vec![[0; 2]; mesh.links];
        (0..mesh.arcs.len() as u32).for_each(|arc| link_ends[mesh.link(arc)] = mesh.arc(arc).sites);
        Self {
            pairs: by_ends.into_iter().map(pair).collect(),
            neighbours: mesh
                .exits
                .iter()
                .map(|arcs| arcs.iter().map(neighbour).collect())
                .collect(),
            link_ends,
        }
    }

    /// About the work of one pass over the tables, known before the graph is built.
    pub(super) fn typical_work(mesh: &Mesh<'_>) -> f64 {
        let layers = mesh.most_hops() as f64 / PAIRS as f64;
        layers * (mesh.links + mesh.sites.len()) as f64 / ITEMS_PER_STEP as f64
    }

    pub(super) fn typical_bytes(mesh: &Mesh<'_>) -> f64 {
        (mesh.most_hops() / PAIRS) as f64 * (mesh.sites.len() * size_of::<Lanes>()) as f64
    }

    /// Whether two links share a site.
    pub(super) fn meet(&self, link: LinkId, other: LinkId) -> bool {
        self.link_ends[link].iter().any(|end| self.link_ends[other].contains(end))
    }

    /// Up to `length` links around a random site, on its shortest ways to the ends of a random pair.
    pub(super) fn random_trunk(&self, length: usize, random: &mut Random) -> Vec<LinkId> {
        let middle = random.below(self.neighbours.len());
        let (mut way_back, mut queue) = (vec![None; self.neighbours.len()], vec![middle]);
        let mut next = 0;
        while let Some(&node) = queue.get(next) {
            next += 1;
            for way in &self.neighbours[node] {
                let there = way.node as usize;
                if there != middle && way_back[there].is_none() {
                    way_back[there] = Some((node, way.link as LinkId));
                    queue.push(there);
                }
            }
        }
        let mut links = BTreeSet::new();
        for end in self.pairs.get(random.below(self.pairs.len())).iter().flat_map(|pair| &pair.ends)
        {
            let first = random.pick(end).and_then(|node| way_back[node as usize]);
            let inward: Vec<_> = successors(first, |&(node, _)| way_back[node]).collect();
            links.extend(inward.iter().rev().take(length / 2).map(|step| step.1));
        }
        links.into_iter().collect()
    }

    fn relax(&self, before: &[Lanes], now: &mut [Lanes], prices: &[f32]) {
        for ((now, own), neighbours) in now.iter_mut().zip(before).zip(&self.neighbours) {
            let mut best = *own;
            for Neighbour { node, link, .. } in neighbours {
                let (there, price) = (&before[*node as usize], prices[*link as usize]);
                best = from_fn(|lane| least(best[lane], there[lane] + price));
            }
            *now = best;
        }
    }
}

impl<'g> Distances<'g> {
    pub(super) fn new(graph: &'g PairGraph) -> Self {
        let table = |batch| vec![[FAR; 2 * PAIRS]; (most_hops(batch) + 1) * graph.neighbours.len()];
        Self { graph, tables: graph.pairs.chunks(PAIRS).map(table).collect(), work: 0 }
    }

    /// Fills in the tables, at a price for each link.
    pub(super) fn solve(&mut self, prices: &[f32]) {
        let (graph, nodes) = (self.graph, self.graph.neighbours.len());
        for (batch, table) in graph.pairs.chunks(PAIRS).zip(&mut self.tables) {
            let hops = most_hops(batch);
            for layer in 0..=hops {
                let (before, now) = table.split_at_mut(layer * nodes);
                if layer > 0 {
                    graph.relax(&before[(layer - 1) * nodes..], &mut now[..nodes], prices);
                }
                // A pair with a lower hop limit than its batch sets out later from its first end.
                for (lane, pair) in batch.iter().enumerate() {
                    let starts = [(hops - pair.max_hops, lane), (0, PAIRS + lane)];
                    for (end, (_, lane)) in pair.ends.iter().zip(starts).filter(|x| x.1.0 == layer)
                    {
                        end.iter().for_each(|&node| now[node as usize][lane] = 0.0);
                    }
                }
            }
        }
        self.charge_a_pass();
    }

    /// For each link, what the flows would save, by weight, if it alone had its new price.
    pub(super) fn savings(&mut self, new_prices: &[f32]) -> Vec<f32> {
        let (graph, nodes) = (self.graph, self.graph.neighbours.len());
        let mut savings = vec![0.0; new_prices.len()];
        for (batch, table) in graph.pairs.chunks(PAIRS).zip(&self.tables) {
            let (layers, last) = table.split_at(most_hops(batch) * nodes);
            let (mut mbps, mut now) = ([0.0; PAIRS], [0.0; PAIRS]);
            for (lane, pair) in batch.iter().enumerate() {
                mbps[lane] = pair.flows.iter().map(|flow| flow.0 as f32).sum();
                now[lane] = pair.arrival(lane, last).1;
            }
            let layers = layers.chunks_exact(nodes);
            for ((ends, saving), price) in graph.link_ends.iter().zip(&mut savings).zip(new_prices)
            {
                let ([a, b], mut through) = (ends.map(|node| node as usize), [FAR; PAIRS]);
                for (before, after) in layers.clone().zip(layers.clone().rev()) {
                    let (to_a, to_b, from_a, from_b) = (before[a], before[b], after[a], after[b]);
                    through = from_fn(|lane| {
                        let forward = to_a[lane] + from_b[PAIRS + lane];
                        least(through[lane], least(forward, to_b[lane] + from_a[PAIRS + lane]))
                    });
                }
                let rises: [f32; PAIRS] = from_fn(|lane| through[lane] + price - now[lane]);
                *saving -= (0..PAIRS).map(|lane| mbps[lane] * least(rises[lane], 0.0)).sum::<f32>();
            }
        }
        self.charge_a_pass();
        savings
    }

    /// Visits each arc of each flow's cheapest path, with the flow's weight. The prices are those of
    /// the last solve. Fails if some flow has no path.
    pub(super) fn trace(
        &self,
        mesh: &Mesh<'_>,
        prices: &[f32],
        mut visit: impl FnMut(u32, f64),
    ) -> Option<()> {
        let (graph, nodes) = (self.graph, self.graph.neighbours.len());
        for (batch, table) in graph.pairs.chunks(PAIRS).zip(&self.tables) {
            let (layers, last) = table.split_at(most_hops(batch) * nodes);
            for (lane, pair) in batch.iter().enumerate() {
                let (mut node, mut distance) = pair.arrival(lane, last);
                (distance < FAR).then_some(())?;
                for layer in layers.chunks_exact(nodes).rev() {
                    let at = |node: u32| layer[node as usize][lane];
                    if at(node) == distance || pair.ends[0].contains(&node) {
                        continue;
                    }
                    let leads_here =
                        |way: &&Neighbour| at(way.node) + prices[way.link as usize] == distance;
                    let back = graph.neighbours[node as usize].iter().find(leads_here)?;
                    for &(mbps, is_forward) in &pair.flows {
                        visit(if is_forward { mesh.arc(back.arc).reverse } else { back.arc }, mbps);
                    }
                    (node, distance) = (back.node, at(back.node));
                }
            }
        }
        Some(())
    }

    fn charge_a_pass(&mut self) {
        let PairGraph { pairs, neighbours, link_ends } = self.graph;
        let layers: usize = pairs.chunks(PAIRS).map(most_hops).sum();
        self.work += (20 + layers * (link_ends.len() + neighbours.len()) / ITEMS_PER_STEP) as u64;
    }
}

impl Pair {
    /// The node of the second end that is nearest to the first, and its distance.
    fn arrival(&self, lane: usize, last_layer: &[Lanes]) -> (u32, f32) {
        let distances = self.ends[1].iter().map(|&node| (node, last_layer[node as usize][lane]));
        distances.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((0, FAR))
    }
}

fn most_hops(batch: &[Pair]) -> usize {
    batch.iter().map(|pair| pair.max_hops).max().unwrap_or(0)
}

/// Unlike `f32::min`, this is one vector instruction.
#[inline]
fn least(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}
