//! The swap of one optical link for another, a compound move.
//!
//! A link's worth shows only after the routes have adapted. So a swap buys a link, lets small moves
//! draw traffic to it, drops another link, lets them settle again, and is kept or undone whole.

use meshbeam_network::LinkId;

use super::local_search::PathSearch;
use super::reroute::{Extent, Terms};
use crate::allowance::Clock;
use crate::load_state::LoadState;
use crate::mesh::{Hop, Paths};
use crate::neighbourhood::Neighbourhood;

/// Moves with no gain after which a new link has drawn what traffic it will.
const PATIENCE: usize = 15;
/// Into how many segments a dropped link's traffic is split.
const SEGMENTS: usize = 12;
/// Moves between two looks at how fast the cost falls, besides one for every two flows moved.
const SETTLING_MOVES: usize = 40;

impl<'a> Neighbourhood<'a> for PathSearch<'a> {
    fn loads(&mut self) -> &mut LoadState<'a> {
        &mut self.solution.loads
    }

    fn try_move(&mut self, temperature: f64, clock: &mut Clock<'_>) {
        let before = self.solution.loads.work;
        if self.solution.mesh.budget == 0 || self.solution.loads.equipment.holds_placement() {
            return self.try_small_move(temperature);
        }
        let is_swap = self.swap_credit > 0.0;
        if is_swap {
            self.swap_links(temperature, clock);
        } else {
            self.try_small_move(temperature);
        }
        self.solution.loads.work += 10;
        let spent = (self.solution.loads.work - before) as f64;
        self.swap_credit += spent * (self.swap_share - f64::from(u8::from(is_swap)));
    }

    fn save(&mut self, paths: &mut Paths) {
        paths.clone_from(&self.solution.paths);
        self.solution.loads.work += 2 * paths.len() as u64;
    }
}

impl PathSearch<'_> {
    fn swap_links(&mut self, temperature: f64, clock: &mut Clock<'_>) {
        // The swap as a whole is judged more leniently than the moves within it.
        let ceiling = self.solution.loads.cost() + self.random.threshold(3.0 * temperature);
        let (mesh, temperature) = (self.solution.mesh, 0.5 * temperature);
        let Some(arc) = self.promising_arc() else { return };
        self.solution.begin_trial();
        self.solution.loads.equipment.hold(mesh.link(arc), true);
        self.attract(arc, temperature, clock);
        self.solution.loads.equipment.hold(mesh.link(arc), false);
        let loads = &self.solution.loads;
        if loads.cost() < ceiling
            && loads.equipment.bought > mesh.budget
            && let Some(link) = self.link_to_drop(mesh.link(arc))
            && self.drop_link(link, clock)
        {
            self.settle(temperature, ceiling, clock);
        }
        let loads = &self.solution.loads;
        let fits = loads.equipment.bought <= mesh.budget && !loads.equipment.is_unbought(arc);
        self.solution.end_trial(fits && loads.cost() < ceiling);
    }

    /// An arc that could be bought, on or beside the path of a flow that crosses an overfull row.
    fn promising_arc(&mut self) -> Option<u32> {
        let mesh = self.solution.mesh;
        let mut arc = self.solution.loads.overfull_hop(&mut self.random)?.arc;
        if self.random.chance(0.6) {
            let (flow, _) = self.random.pick(&self.solution.users[arc as usize])?;
            arc = self.hop_of(flow as usize).arc;
            if self.random.chance(0.6) {
                let node = self.random.pick(&[mesh.arc(arc).from, mesh.arc(arc).to])?;
                arc = self.random.pick(&mesh.core_exits[node as usize])?;
            }
        }
        self.solution.loads.equipment.is_unbought(arc).then_some(arc)
    }

    /// Draws traffic on to a link that has just been bought.
    fn attract(&mut self, arc: u32, temperature: f64, clock: &mut Clock<'_>) {
        let mesh = self.solution.mesh;
        for optical in mesh.optical_hops(mesh.link(arc)) {
            for hop in (0..mesh.channels).map(|medium| Hop { medium, ..optical }) {
                if self.solution.loads.is_used(hop) {
                    self.change_medium(hop, 0.0);
                }
            }
        }
        let mut idle = 0;
        while idle < PATIENCE && !clock.is_over(self.solution.loads.work) {
            let before = self.solution.loads.cost();
            let near = self.random.chance(0.6).then(|| self.hop_near(arc)).flatten();
            if let Some(hop) = near.or_else(|| self.changed_hop()) {
                self.try_move_at(hop, temperature);
            }
            let has_gained = self.solution.loads.cost() < before - temperature - 1e-9;
            idle = if has_gained { 0 } else { idle + 1 };
        }
    }

    /// A hop in use at an end of the arc, or at a neighbour of one.
    fn hop_near(&mut self, arc: u32) -> Option<Hop> {
        let (mesh, random, users) = (self.solution.mesh, &mut self.random, &self.solution.users);
        let mut node = random.pick(&[mesh.arc(arc).from, mesh.arc(arc).to])?;
        if random.chance(0.5) {
            node =
                random.pick(&mesh.core_exits[node as usize]).map_or(node, |exit| mesh.arc(exit).to);
        }
        let exit = random.pick(&mesh.core_exits[node as usize])?;
        let arc = if users[exit as usize].is_empty() { mesh.arc(exit).reverse } else { exit };
        Some(Hop { arc, medium: random.pick(&users[arc as usize])?.1 })
    }

    /// A hop of a flow that this trial has moved, or one that shares an overfull row with it.
    fn changed_hop(&mut self) -> Option<Hop> {
        let mut hop = None;
        for _ in 0..4 {
            let flow = self.random.pick(&self.solution.changed)?;
            let (own, loads) = (self.hop_of(flow as usize), &mut self.solution.loads);
            if loads.cell(own).fill > loads.penalty.target {
                return loads.random_member(own, &mut self.random);
            }
            hop = Some(own);
        }
        hop
    }

    /// A tournament among the other bought links, which favours little traffic and a good radio.
    fn link_to_drop(&mut self, spared: LinkId) -> Option<LinkId> {
        let (mesh, loads) = (self.solution.mesh, &mut self.solution.loads);
        let links: Vec<_> = loads
            .bought_hops()
            .map(|hop| mesh.link(hop.arc))
            .filter(|&link| link != spared)
            .collect();
        loads.work += mesh.arcs.len() as u64 / 32;
        let draws = (2.0 * (links.len() as f64).powf(self.random.unit())) as usize;
        let worth = |link: LinkId| -> f64 {
            let used = mesh.optical_hops(link).filter(|&hop| loads.is_used(hop));
            used.map(|hop| loads.mbps(hop) * mesh.arc(hop.arc).rf_share.min(1e9).sqrt()).sum()
        };
        (0..draws)
            .filter_map(|_| self.random.pick(&links))
            .min_by(|&a, &b| worth(a).total_cmp(&worth(b)))
    }

    /// Moves all traffic off an optical link, whatever that costs, and bars the link until the end
    /// of the trial. Fails if some flow has no other path.
    pub(super) fn drop_link(&mut self, link: LinkId, clock: &mut Clock<'_>) -> bool {
        self.solution.loads.equipment.barred_link = Some(link);
        for hop in self.solution.mesh.optical_hops(link) {
            let flows = (self.solution.loads.cell(hop).flows as usize).div_ceil(SEGMENTS);
            while self.solution.loads.is_used(hop) {
                let has_moved = [self.random.below(2), 2, usize::MAX].into_iter().any(|after| {
                    self.take_from(hop, Extent { flows, after, ..Extent::WHOLE_PATH })
                        && self.attempt(Terms::AT_ANY_COST)
                });
                if !has_moved || clock.is_over(self.solution.loads.work) {
                    return false;
                }
            }
        }
        true
    }

    /// Lets the moved flows adapt, for as long as the rate of descent could reach the ceiling.
    fn settle(&mut self, temperature: f64, ceiling: f64, clock: &mut Clock<'_>) {
        while self.solution.loads.cost() >= ceiling {
            let before = self.solution.loads.cost();
            for _ in 0..SETTLING_MOVES + self.solution.changed.len() / 2 {
                if let Some(hop) =
                    self.changed_hop().filter(|_| !clock.is_over(self.solution.loads.work))
                {
                    self.try_move_at(hop, temperature);
                }
            }
            let cost = self.solution.loads.cost();
            if (before - cost) * 2.0 <= cost - ceiling {
                return;
            }
        }
    }
}
