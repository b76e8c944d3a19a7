//! The moves on trees: subtree prune and regraft, and the Kempe chain.
//!
//! Regrafting cuts a subtree off, and walks at random from its node until it meets the tree again.
//! A walk of one hop back to the old parent only changes the medium. A walk through a node that the
//! tree already reaches splits that node's traffic between two ways, and a walk of no hops joins
//! two such ways.
//!
//! The optical budget is a soft constraint for most of an anneal: each link beyond it has a price, which
//! rises while too many are bought and falls otherwise, as PyVRP's penalty manager does for its
//! capacities. So a link can be bought first, and another dropped many moves later.

use super::forest::{Forest, NONE, Vertex};
use crate::allowance::Clock;
use crate::choice::Traffic;
use crate::kempe_chain::KempeChain;
use crate::load_state::LoadState;
use crate::mesh::{Hop, Mesh, Paths};
use crate::neighbourhood::Neighbourhood;
use crate::random::Random;

/// How often a move starts from an overfull row, and not from anywhere.
const TREE_AIMED: f64 = 0.8;
/// How often a move goes on from a vertex to one of its children.
const DESCENT: f64 = 0.5;
/// The shares of moves that swap two channels, and that change one medium.
const TREE_KEMPE_CHAINS: f64 = 0.15;
const TREE_MEDIUM_CHANGES: f64 = 0.12;
/// How often a walk ends at a node that the tree reaches, and at the subtree's own node.
const JOINS: f64 = 0.75;
const MERGES: f64 = 0.3;
/// The most hops of a walk.
const LONGEST_WALK: usize = 4;
/// The cost of a vertex, in temperatures. Without it, heat would give each flow a path of its own.
const PER_VERTEX: f64 = 1.0;
/// A hop chooses its medium again if its traffic grows by more than this share.
const MUCH_GROWTH: f64 = 0.15;
/// The share of an anneal for which the budget is soft, and by how much it may then be exceeded.
const SOFT_BUDGET_UNTIL: f64 = 0.7;
const OVERDRAFT: f64 = 0.3;
/// The price of a link changes by this power of e in the course of a whole anneal, at most.
const PRICE_SPEED: f64 = 40.0;
/// With fewer flows for each root, subtrees are too small for moves on them to pay.
const FLOWS_PER_TREE: usize = 16;

pub(crate) struct TreeSearch<'a> {
    pub(crate) loads: LoadState<'a>,
    pub(crate) moves: u64,
    forest: Forest,
    random: Random,
    chain: KempeChain,
    link_price: f64,
    progress: f64,
    /// The walk from the subtree's node: each hop, with the node that it leads to from the root.
    walk: Vec<(Hop, u32)>,
    /// The vertices above the new place, from the bottom up to the common ancestor.
    branch: Vec<(u32, Hop)>,
    /// For each vertex, the last move that found it above the new place.
    marks: Vec<u64>,
}

impl<'a> Neighbourhood<'a> for TreeSearch<'a> {
    fn loads(&mut self) -> &mut LoadState<'a> {
        &mut self.loads
    }

    fn try_move(&mut self, temperature: f64, _: &mut Clock<'_>) {
        self.moves += 1;
        self.loads.work += 30;
        let Some(vertex) = self.random_vertex() else { return };
        let (threshold, kind) = (self.random.threshold(temperature), self.random.unit());
        let Vertex { hop, parent, node, .. } = *self.forest.get(vertex);
        self.walk.clear();
        let anchor = match hop {
            Some(hop) if kind < TREE_KEMPE_CHAINS && hop.medium != self.loads.mesh.fso() => {
                return self.swap_channels(hop, threshold);
            }
            Some(hop) if kind < TREE_KEMPE_CHAINS + TREE_MEDIUM_CHANGES => {
                self.walk.push((hop, node));
                Some(parent)
            }
            _ => self.random_walk(vertex),
        };
        if let Some(anchor) = anchor {
            self.try_regraft(vertex, anchor, threshold, PER_VERTEX * temperature);
        }
    }

    fn begin_sweep(&mut self, progress: f64) {
        let (budget, equipment) = (self.loads.mesh.budget, &mut self.loads.equipment);
        if equipment.holds_placement() {
            return;
        }
        let step = (PRICE_SPEED * (progress - self.progress)).clamp(0.01, 1.0).exp();
        self.progress = progress;
        let (is_soft, is_over) = (progress < SOFT_BUDGET_UNTIL, equipment.bought > budget);
        self.link_price = match (is_over, is_soft) {
            (true, true) => self.link_price * step,
            (true, false) => self.link_price * step * 1.5,
            (false, _) => self.link_price / step,
        }
        .clamp(0.01, 1e9);
        let overdraft = if is_soft { (OVERDRAFT * budget as f64).ceil() as usize } else { 0 };
        equipment.budget = budget.saturating_add(overdraft);
        equipment.link_price = if is_soft || is_over { self.link_price } else { 0.0 };
    }

    fn save(&mut self, paths: &mut Paths) {
        for (flow, path) in paths.iter_mut().enumerate() {
            self.forest.write_path(flow, path);
            while let Some(part) = self.loads.mesh.first_loop(&self.loads.mesh.flows[flow], path) {
                path.drain(part);
            }
            self.loads.work += 2 + (path.len() * (4 + path.len()) / 4) as u64;
        }
    }
}

impl<'a> TreeSearch<'a> {
    pub(crate) fn suits(mesh: &Mesh<'_>) -> bool {
        mesh.flows.len() >= FLOWS_PER_TREE * mesh.roots.len()
    }

    pub(crate) fn new(mesh: &'a Mesh<'a>, paths: &Paths, seed: u64) -> Self {
        let (forest, mut loads) = (Forest::new(mesh, paths), LoadState::new(mesh));
        for vertex in &forest.vertices {
            if let Some(hop) = vertex.hop {
                loads.shift(hop, vertex.mbps, vertex.flows as i32);
                loads.commit();
                loads.work += 8 * u64::from(vertex.flows);
            }
        }
        Self {
            loads,
            moves: 0,
            forest,
            random: Random::new(seed),
            chain: KempeChain::default(),
            link_price: 1.0,
            progress: 0.0,
            walk: Vec::new(),
            branch: Vec::new(),
            marks: Vec::new(),
        }
    }

    /// A flow, or a vertex with a hop.
    fn random_vertex(&mut self) -> Option<u32> {
        let (forest, random) = (&self.forest, &mut self.random);
        let aimed = random.chance(TREE_AIMED).then(|| self.loads.overfull_hop(random)).flatten();
        let Some(hop) = aimed else {
            let vertex = random.below(forest.vertices.len()) as u32;
            return (forest.get(vertex).parent != NONE).then(|| self.whole(vertex));
        };
        let mut vertex = {
            let count = vertices_on(forest, self.loads.mesh, hop.arc)
                .filter(|&v| forest.get(v).hop == Some(hop))
                .count();
            vertices_on(forest, self.loads.mesh, hop.arc)
                .filter(|&v| forest.get(v).hop == Some(hop))
                .nth(random.below(count))?
        };
        while random.chance(DESCENT)
            && let Some(child) = random.pick(&forest.get(vertex).children)
        {
            vertex = child;
        }
        Some(self.whole(vertex))
    }

    /// A flow that is alone on its last hop moves with that hop.
    fn whole(&self, vertex: u32) -> u32 {
        let data = self.forest.get(vertex);
        if data.hop.is_none() && self.forest.get(data.parent).flows == 1 {
            data.parent
        } else {
            vertex
        }
    }

    /// Fills in the walk, and returns the vertex at which it meets the tree.
    fn random_walk(&mut self, subtree: u32) -> Option<u32> {
        let mesh = self.loads.mesh;
        let Vertex { node: start, tree, max_depth, hop, parent, .. } = *self.forest.get(subtree);
        let flow = &mesh.flows[tree as usize];
        let (depths, mut node) = (mesh.depths(flow.root), start);
        let own = if hop.is_some() { subtree } else { parent };
        if self.random.chance(MERGES)
            && let Some(other) = self.vertex_at(node, tree, own)
        {
            return Some(other);
        }
        while self.walk.len() < LONGEST_WALK {
            let exit = mesh.arc(self.random.pick(&mesh.core_exits[node as usize])?);
            let is_revisit = exit.to == start || self.walk.iter().any(|step| step.1 == exit.to);
            let depth = depths.of(exit.to);
            if is_revisit || depth + self.walk.len() as u32 >= max_depth {
                return None;
            }
            let arc = if flow.inward { mesh.arc(exit.reverse).reverse } else { exit.reverse };
            self.walk.push((Hop { arc, medium: mesh.fso() }, node));
            self.loads.work += 6;
            node = exit.to;
            if (depth == 0 || self.random.chance(JOINS))
                && let Some(anchor) = self.vertex_at(node, tree, NONE)
            {
                return Some(anchor);
            }
        }
        None
    }

    fn vertex_at(&mut self, node: u32, tree: u32, except: u32) -> Option<u32> {
        let vertices = &self.forest.at_node[node as usize];
        let (early, late) = vertices.split_at(self.random.below(vertices.len()));
        late.iter()
            .chain(early)
            .copied()
            .find(|&vertex| vertex != except && self.forest.get(vertex).tree == tree)
    }

    fn try_regraft(&mut self, subtree: u32, anchor: u32, threshold: f64, per_vertex: f64) {
        let Some(common) = self.find_branch(subtree, anchor) else { return };
        let Vertex { hop, parent, mbps, flows, .. } = *self.forest.get(subtree);
        let mut ceiling = self.loads.cost() + threshold - per_vertex * self.walk.len() as f64;
        let old_branch = self.forest.ancestors(subtree).take_while(|&vertex| vertex != common);
        for vertex in old_branch.map(|vertex| self.forest.get(vertex)) {
            if let Some(hop) = vertex.hop {
                self.loads.shift(hop, -mbps, -(flows as i32));
                ceiling += if vertex.flows == flows { per_vertex } else { 0.0 };
            }
        }
        let traffic = Traffic { mbps, tabu: hop.filter(|_| anchor == parent), surcharge: 0.0 };
        if self.load_new_hops(&traffic, flows as i32, ceiling).is_none() {
            return self.loads.rollback();
        }
        self.loads.commit();
        self.loads.work += 60;
        for &(vertex, hop) in &self.branch {
            self.forest.get_mut(vertex).hop = Some(hop);
        }
        self.forest.regraft(subtree, anchor, self.walk.iter().rev().copied(), common);
    }

    /// Fills in the branch, and returns the lowest common ancestor, which is `NONE` between two
    /// gateways. Fails if the new place is too deep, or within the subtree itself.
    fn find_branch(&mut self, subtree: u32, anchor: u32) -> Option<u32> {
        let forest = &self.forest;
        self.marks.resize(forest.vertices.len(), 0);
        self.branch.clear();
        for vertex in forest.ancestors(anchor) {
            self.marks[vertex as usize] = self.moves;
            self.branch.extend(forest.get(vertex).hop.map(|hop| (vertex, hop)));
        }
        self.loads.work += 3 * self.branch.len() as u64;
        if self.branch.len() + self.walk.len() > forest.get(subtree).max_depth as usize {
            return None;
        }
        let common =
            forest.ancestors(subtree).find(|&vertex| self.marks[vertex as usize] == self.moves);
        if let Some(below) = self.branch.iter().position(|entry| Some(entry.0) == common) {
            self.branch.truncate(below);
        }
        (common != Some(subtree)).then_some(common.unwrap_or(NONE))
    }

    /// Puts the traffic on the branch and the walk, and fails as soon as the cost meets the ceiling.
    fn load_new_hops(&mut self, traffic: &Traffic, flows: i32, ceiling: f64) -> Option<()> {
        let loads = &mut self.loads;
        let place = |loads: &mut LoadState<'_>, hop: &mut Hop, traffic: &Traffic, flows: i32| {
            hop.medium = loads.cheapest_medium(hop.arc, traffic, ceiling - loads.cost())?.0;
            loads.shift(*hop, traffic.mbps, flows);
            Some(())
        };
        for (vertex, hop) in self.branch.iter_mut().rev() {
            let own = self.forest.get(*vertex);
            if traffic.mbps > MUCH_GROWTH * own.mbps {
                loads.shift(*hop, -own.mbps, -(own.flows as i32));
                let both = Traffic { mbps: traffic.mbps + own.mbps, ..*traffic };
                place(loads, hop, &both, flows + own.flows as i32)?;
            } else {
                loads.shift(*hop, traffic.mbps, flows);
            }
            (loads.cost() < ceiling).then_some(())?;
        }
        for (hop, _) in self.walk.iter_mut().rev() {
            place(loads, hop, traffic, flows)?;
        }
        (loads.cost() < ceiling).then_some(())
    }

    fn swap_channels(&mut self, hop: Hop, threshold: f64) {
        if !self.chain.try_swap(&mut self.loads, &mut self.random, hop, threshold) {
            return;
        }
        self.branch.clear();
        for arc in self.chain.arcs() {
            for vertex in vertices_on(&self.forest, self.loads.mesh, arc) {
                self.branch.extend(self.forest.get(vertex).hop.map(|hop| (vertex, hop)));
            }
        }
        for &(vertex, hop) in &self.branch {
            self.forest.get_mut(vertex).hop =
                Some(Hop { medium: self.chain.new_medium(hop), ..hop });
        }
    }
}

/// The vertices whose hop is on an arc.
fn vertices_on(forest: &Forest, mesh: &Mesh<'_>, arc: u32) -> impl Iterator<Item = u32> {
    let ends = [mesh.arc(arc).to, mesh.arc(arc).from];
    let vertices = ends.into_iter().flat_map(|node| &forest.at_node[node as usize]).copied();
    vertices.filter(move |&vertex| forest.get(vertex).hop.is_some_and(|hop| hop.arc == arc))
}
