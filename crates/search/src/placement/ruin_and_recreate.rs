//! Large neighbourhood search on placements (Pisinger and Ropke, Handbook of Metaheuristics, 2010).
//!
//! Demands that cross the network share a trunk of optical links, and a better trunk differs from it
//! in several links at once. So each move drops a few links, and then greedily buys those that
//! shorten the cheapest paths most. Simulated annealing on the [`PooledLoad`] accepts or rejects it.

use meshbeam_network::LinkId;

use super::distances::{Distances, PairGraph};
use super::pooled_load::{LinkPrices, PooledLoad};
use crate::allowance::Clock;
use crate::mesh::Mesh;
use crate::random::Random;

/// The first and last temperature, in shares of the throughput.
const FIRST_TEMPERATURE: f64 = 0.05;
const LAST_TEMPERATURE: f64 = 0.005;
/// How often an anneal starts from the parent's links, and from a random trunk. The rest start from
/// none, which leads to the same corridor again and again.
const FROM_PARENT: f64 = 0.25;
const FROM_TRUNK: f64 = 0.5;
const MOST_DROPPED: usize = 6;
/// How often a further dropped link is one that touches the others.
const ADJOINING: f64 = 0.7;
/// How often a move makes the dropped links dearer, since traffic that stays on them would only buy
/// them back. It does so by this factor, and stops with this chance after each link that it buys.
const REPELLING: f64 = 0.5;
const REPULSION: f32 = 8.0;
const RELENTING: f64 = 0.55;
/// The most by which a link's saving is lowered at random.
const SAVING_NOISE: f64 = 0.85;
/// With work for fewer moves than this, the search is not worth starting.
const LEAST_MOVES: f64 = 16.0;
/// The room for one anneal's distances.
const MOST_BYTES: usize = 1 << 25;

/// It works on one copy of the network.
pub(crate) struct PlacementSearch<'a> {
    mesh: &'a Mesh<'a>,
    graph: PairGraph,
    /// For each link, whether it is optical only if bought.
    is_for_sale: Vec<bool>,
    /// How many may be bought.
    spare: usize,
}

/// One anneal.
struct Trial<'s> {
    search: &'s PlacementSearch<'s>,
    distances: Distances<'s>,
    load: PooledLoad<'s>,
    random: &'s mut Random,
}

impl<'a> PlacementSearch<'a> {
    /// There is none if nothing is left to place, or if this work would get an anneal nowhere.
    pub(crate) fn new(mesh: &'a Mesh<'a>, work: f64) -> Option<Self> {
        let spare = mesh.budget.saturating_sub(mesh.reserved_links.len());
        let solves = 2.0 * spare.min(mesh.links) as f64 + LEAST_MOVES * (MOST_DROPPED + 2) as f64;
        let fits = PairGraph::typical_bytes(mesh) <= MOST_BYTES as f64
            && solves * PairGraph::typical_work(mesh) <= work;
        if spare == 0 || mesh.copies.len() > 1 || !fits {
            return None;
        }
        let mut is_for_sale = vec![false; mesh.links];
        for arc in 0..mesh.arcs.len() as u32 {
            is_for_sale[mesh.link(arc)] = mesh.arc(arc).is_candidate;
        }
        mesh.reserved_links.iter().for_each(|&link| is_for_sale[link] = false);
        Some(Self { mesh, graph: PairGraph::new(mesh), is_for_sale, spare })
    }

    /// The best placement for a target congestion that it finds before the clock reads `until`, and
    /// the work that it did.
    pub(crate) fn anneal(
        &self,
        parent: Vec<LinkId>,
        target: f64,
        (clock, until): (&mut Clock<'_>, f64),
        random: &mut Random,
    ) -> (Vec<LinkId>, u64) {
        let mut links = match random.unit() {
            start if start < FROM_PARENT => parent,
            start if start < FROM_PARENT + FROM_TRUNK => {
                self.graph.random_trunk(self.spare, random)
            }
            _ => Vec::new(),
        };
        let load = PooledLoad::new(self.mesh, target, random);
        let mut trial =
            Trial { search: self, distances: Distances::new(&self.graph), load, random };
        links.retain(|&link| self.is_for_sale[link]);
        let mut present = (f64::INFINITY, links);
        let mut best = present.clone();
        while let progress @ ..1.0 = clock.done(trial.work()) / until {
            let mut links = present.1.clone();
            let dropped = if present.0.is_finite() { trial.ruin(&mut links) } else { Vec::new() };
            let Some(cost) = trial.recreate(&mut links, &dropped, clock) else { continue };
            let temperature =
                FIRST_TEMPERATURE * (LAST_TEMPERATURE / FIRST_TEMPERATURE).powf(progress);
            if cost >= present.0 + trial.random.threshold(temperature) {
                continue;
            }
            links.sort_unstable();
            if links != present.1 {
                trial.load.linearise();
            }
            present = (cost, links);
            if cost < best.0 {
                best = present.clone();
            }
        }
        (best.1, trial.work())
    }
}

impl Trial<'_> {
    fn work(&self) -> u64 {
        self.distances.work + self.load.work
    }

    /// Returns the links that it took out.
    fn ruin(&mut self, links: &mut Vec<LinkId>) -> Vec<LinkId> {
        let (graph, random) = (&self.search.graph, &mut *self.random);
        let mut dropped = Vec::new();
        for _ in 0..links.len().min(1 + random.below(MOST_DROPPED)) {
            let turn = random.below(links.len());
            links.rotate_left(turn);
            let adjoins = |&link: &LinkId| dropped.iter().any(|&other| graph.meet(link, other));
            let next = links.iter().position(adjoins).filter(|_| random.chance(ADJOINING));
            dropped.push(links.swap_remove(next.unwrap_or(0)));
        }
        dropped
    }

    /// Buys links while the budget lasts and any saves something. Returns the placement's cost,
    /// unless it leaves some demand no path.
    fn recreate(
        &mut self,
        links: &mut Vec<LinkId>,
        dropped: &[LinkId],
        clock: &mut Clock<'_>,
    ) -> Option<f64> {
        let PlacementSearch { mesh, is_for_sale, spare, .. } = self.search;
        let LinkPrices { radio, optical } = self.load.prices();
        let if_lit = |link: LinkId| radio[link].min(optical[link]);
        let if_unbought = |link: LinkId| if is_for_sale[link] { radio[link] } else { if_lit(link) };
        let mut prices: Vec<_> = (0..mesh.links).map(if_unbought).collect();
        links.iter().for_each(|&link| prices[link] = if_lit(link));

        let mut is_repelling = self.random.chance(REPELLING);
        if is_repelling {
            dropped.iter().for_each(|&link| prices[link] *= REPULSION);
        }
        let (noise, kept) = (SAVING_NOISE * self.random.unit(), links.len());
        while links.len() < *spare && !clock.is_over(self.work()) {
            let barred = if is_repelling || links.len() == kept { dropped } else { &[] };
            let is_open =
                |link| is_for_sale[link] && !links.contains(&link) && !barred.contains(&link);
            self.distances.solve(&prices);
            let Some(link) = self.best_buy(&optical, noise, is_open) else { break };
            links.push(link);
            prices[link] = if_lit(link);
            if is_repelling && (links.len() == *spare || self.random.chance(RELENTING)) {
                is_repelling = false;
                dropped.iter().for_each(|&link| prices[link] = radio[link]);
            }
        }

        self.distances.solve(&prices);
        self.load.clear();
        self.distances.trace(mesh, &prices, |arc, mbps| {
            self.load.add_flow(arc, mbps, prices[mesh.link(arc)] == optical[mesh.link(arc)]);
        })?;
        Some(self.load.evaluate())
    }

    fn best_buy(
        &mut self,
        optical_prices: &[f32],
        noise: f64,
        is_open: impl Fn(LinkId) -> bool,
    ) -> Option<LinkId> {
        let mut best = (0.0, None);
        for (link, saving) in self.distances.savings(optical_prices).into_iter().enumerate() {
            if saving > best.0 && is_open(link) {
                let saving = saving * (1.0 - noise * self.random.unit()) as f32;
                best = if saving > best.0 { (saving, Some(link)) } else { best };
            }
        }
        best.1
    }
}
