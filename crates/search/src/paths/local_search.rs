//! Chooses moves on paths at random, mostly among the hops that count in overfull rows.

use super::reroute::{Extent, Reroute, Terms};
use super::solution::Solution;
use crate::choice::Traffic;
use crate::kempe_chain::KempeChain;
use crate::mesh::{Hop, Mesh, Paths};
use crate::random::Random;

/// The share of moves that swap two channels.
const KEMPE_CHAINS: f64 = 0.35;
/// The most flows that one move routes afresh, and the most noise on each hop's price then.
const MOST_REBUILT: usize = 8;
const REBUILD_NOISE: f64 = 10.0;
/// How often a routing move first frees a radio, where other copies can hold them.
const RADIO_EJECTIONS: f64 = 0.15;

/// How often each kind of move is drawn.
#[derive(Clone, Copy)]
pub(crate) struct MoveMix {
    /// Moves that start from an overfull row, and not from anywhere.
    aimed: f64,
    /// Moves that change one medium. Those that neither do that nor swap channels reroute.
    medium_changes: f64,
    /// Routing moves that go as far as the path does, in each direction.
    to_the_end: f64,
    /// Routing moves that take along the traffic that runs the other way, and each further hop.
    both_ways: f64,
    further_hops: f64,
    /// Moves that route several flows afresh, wherever they run.
    rebuilds: f64,
}

impl MoveMix {
    /// Cheap moves at the overfull rows, which get further in the same work.
    pub(crate) const FOCUSED: Self = Self {
        aimed: 0.97,
        medium_changes: 0.45,
        to_the_end: 0.04,
        both_ways: 0.08,
        further_hops: 0.2,
        rebuilds: 0.0,
    };
    /// Reaches the plans that differ in whole routes, which the best of a small network may.
    pub(crate) const BROAD: Self = Self {
        aimed: 0.7,
        medium_changes: 0.15,
        to_the_end: 0.3,
        both_ways: 0.3,
        further_hops: 0.3,
        rebuilds: 0.03,
    };
}

/// A solution, with the scratch space of its moves.
pub(crate) struct PathSearch<'a> {
    pub(crate) solution: Solution<'a>,
    pub(crate) random: Random,
    pub(crate) moves: u64,
    pub(crate) mix: MoveMix,
    /// The share of the work that goes to swaps of optical links, and the work that they are owed.
    pub(crate) swap_share: f64,
    pub(super) swap_credit: f64,
    pub(super) reroute: Reroute,
    chain: KempeChain,
}

impl<'a> PathSearch<'a> {
    pub(crate) fn new(mesh: &'a Mesh<'a>, paths: Paths, seed: u64) -> Self {
        let solution = Solution::new(mesh, paths);
        Self {
            reroute: Reroute::new(&solution),
            solution,
            random: Random::new(seed),
            moves: 0,
            mix: MoveMix::FOCUSED,
            swap_share: 0.0,
            swap_credit: 0.0,
            chain: KempeChain::default(),
        }
    }

    /// Tries one move other than a swap of optical links.
    pub(super) fn try_small_move(&mut self, temperature: f64) {
        let aimed = self
            .random
            .chance(self.mix.aimed)
            .then(|| self.solution.loads.overfull_hop(&mut self.random));
        let hop = aimed.flatten().unwrap_or_else(|| {
            let flow = self.random.below(self.solution.paths.len());
            self.hop_of(flow)
        });
        self.try_move_at(hop, temperature);
    }

    pub(super) fn try_move_at(&mut self, hop: Hop, temperature: f64) {
        self.moves += 1;
        self.solution.loads.work += 30;
        let (threshold, kind) = (self.random.threshold(temperature), self.random.unit());
        if kind < self.mix.medium_changes {
            self.change_medium(hop, threshold);
        } else if kind >= 1.0 - self.mix.rebuilds {
            self.rebuild_flows(threshold);
        } else if kind >= self.mix.medium_changes + KEMPE_CHAINS
            || hop.medium == self.solution.mesh.fso()
        {
            self.move_routes(hop, threshold, temperature);
        } else if self.chain.try_swap(&mut self.solution.loads, &mut self.random, hop, threshold) {
            for arc in self.chain.arcs() {
                self.solution.relabel(arc, |medium| self.chain.new_medium(Hop { arc, medium }));
            }
        }
    }

    pub(super) fn hop_of(&mut self, flow: usize) -> Hop {
        let path = &self.solution.paths[flow];
        path[self.random.below(path.len())]
    }

    /// Moves a hop's traffic to the cheapest other medium, if the cost rises by less than `threshold`.
    pub(super) fn change_medium(&mut self, hop: Hop, threshold: f64) {
        let loads = &mut self.solution.loads;
        let ceiling = loads.cost() + threshold;
        let (mbps, flows) = loads.clear(hop);
        let limit = ceiling - loads.cost() - loads.penalty.per_hop * mbps;
        let traffic = Traffic { mbps, tabu: Some(hop), surcharge: 0.0 };
        let Some((medium, _)) = loads.cheapest_medium(hop.arc, &traffic, limit) else {
            return loads.rollback();
        };
        loads.shift(Hop { medium, ..hop }, mbps, flows);
        loads.commit();
        self.solution.relabel(hop.arc, |old| if old == hop.medium { medium } else { old });
    }

    pub(super) fn take_from(&mut self, hop: Hop, extent: Extent) -> bool {
        self.reroute.take_from(&mut self.solution, &mut self.random, hop, extent)
    }

    pub(super) fn attempt(&mut self, terms: Terms) -> bool {
        self.reroute.attempt(&mut self.solution, &mut self.random, terms)
    }

    fn random_extent(&mut self) -> Extent {
        let random = &mut self.random;
        let mut hops =
            || if random.chance(self.mix.to_the_end) { usize::MAX } else { random.below(3) };
        let (before, after) = (hops(), hops());
        let flows = match random.unit() {
            kind if kind < 0.65 => 1,
            kind if kind < 0.8 => 2 + random.below(6),
            _ => usize::MAX,
        };
        let detour = if random.chance(0.5) { usize::MAX } else { random.below(2) };
        let detour = if before == usize::MAX { detour } else { detour.min(2) };
        Extent { flows, before, after, detour, must_leave: false }
    }

    fn move_routes(&mut self, hop: Hop, threshold: f64, temperature: f64) {
        let mesh = self.solution.mesh;
        let extent = Extent { must_leave: self.random.chance(0.7), ..self.random_extent() };
        self.take_from(hop, extent);
        // Removing the traffic that runs the other way lets an optical link serve both.
        let back = mesh.arc(hop.arc).reverse;
        if self.random.chance(self.mix.both_ways)
            && let Some(&(_, medium)) = self.solution.users[back as usize].first()
        {
            self.take_from(Hop { arc: back, medium }, Extent { must_leave: false, ..extent });
        }
        if mesh.budget > 0
            && !self.solution.loads.equipment.holds_placement()
            && self.random.chance(0.1)
        {
            self.take_optical_link();
        }
        if mesh.copies.len() > 1 && self.random.chance(RADIO_EJECTIONS) {
            self.take_radio(hop);
        }
        while self.random.chance(self.mix.further_hops) {
            let row = Hop { medium: self.random.below(mesh.channels as usize) as u32, ..hop };
            if let Some(member) = self.solution.loads.any_member(row, &mut self.random) {
                let extent = self.random_extent();
                self.take_from(member, extent);
            }
        }
        let surcharge = if self.random.chance(0.5) { 0.0 } else { self.random.unit() };
        self.attempt(Terms { threshold, noise: temperature, surcharge });
    }

    /// Where radios are scarce, no flow can change its route until the others have let go of theirs.
    fn rebuild_flows(&mut self, threshold: f64) {
        let mut flows: Vec<_> = (0..self.solution.paths.len() as u32).collect();
        for _ in 0..flows.len().min(2 + self.random.below(MOST_REBUILT - 1)) {
            let flow = flows.swap_remove(self.random.below(flows.len()));
            self.reroute.take_flow(&self.solution, flow);
        }
        // Without noise, the first flow would take what suits it alone, every time.
        let noise = REBUILD_NOISE * self.random.unit();
        let surcharge = noise * self.random.unit();
        self.attempt(Terms { threshold, noise, surcharge });
    }

    /// Adds all traffic of a little-used optical link to the move, which frees its budget.
    fn take_optical_link(&mut self) {
        let mesh = self.solution.mesh;
        let path = &self.solution.paths[self.random.below(self.solution.paths.len())];
        let (early, late) = path.split_at(self.random.below(path.len()));
        let is_bought = |hop: &&Hop| hop.medium == mesh.fso() && mesh.arc(hop.arc).is_candidate;
        if let Some(hop) = late.iter().chain(early).find(is_bought) {
            self.take_if_few(mesh.optical_hops(mesh.link(hop.arc)));
        }
    }

    /// Adds all traffic on one channel of a site near the hop, in every copy, which frees a radio.
    fn take_radio(&mut self, hop: Hop) {
        let mesh = self.solution.mesh;
        let site = mesh.arc(hop.arc).sites[self.random.below(2)];
        let channels = self.solution.loads.equipment.channels(site);
        let index = self.random.below(channels.count_ones() as usize);
        if let Some(medium) = crate::equipment::channels_in(channels).nth(index) {
            self.take_if_few(mesh.arcs_at(site).map(|arc| Hop { arc, medium }));
        }
    }

    fn take_if_few(&mut self, hops: impl Iterator<Item = Hop> + Clone) {
        let loads = &self.solution.loads;
        if hops.clone().map(|hop| loads.cell(hop).flows).sum::<u32>() <= 8 {
            let extent = Extent { flows: usize::MAX, ..self.random_extent() };
            hops.for_each(|hop| while self.take_from(hop, extent) {});
        }
    }
}
