//! The channel moves: all the traffic on some arcs changes medium, and no path changes its arcs.

use crate::mesh::Step;
use crate::state::{Offer, State};

/// A longer chain is too dear to try, and too unlikely to pay.
const LONGEST_CHAIN: usize = 24;

/// Moves a step's traffic to the cheapest other medium, if the cost rises by less than `slack`.
pub(crate) fn recolour(state: &mut State<'_>, step: Step, slack: f64) -> bool {
    let ceiling = state.ledger.cost + slack;
    let (mbps, flows) = lift(state, step);
    let light_price = if state.ledger.lit < state.budget { 0.0 } else { f64::INFINITY };
    let offer = Offer { mbps, shunned: Some(step), light_price };
    let limit = ceiling - state.ledger.cost - state.ledger.tariff.hop * mbps;
    let Some((medium, _)) = state.cheapest_medium(step.arc, &offer, limit) else {
        state.ledger.rollback();
        return false;
    };
    put_down(state, step, medium, mbps, flows);
    true
}

/// Scratch space for [`Chain::attempt`].
#[derive(Default)]
pub(crate) struct Chain {
    steps: Vec<Step>,
    loads: Vec<(f64, i32)>,
}

impl Chain {
    /// Swaps two channels on the given steps, and on as many more as the radios force: a site that
    /// would need a further radio takes all of its arcs on the two channels along. Any other
    /// site does so with the probability `whole_sites`.
    pub(crate) fn attempt(
        &mut self,
        state: &mut State<'_>,
        seeds: &[Step],
        channels: [u32; 2],
        whole_sites: f64,
        slack: f64,
    ) -> bool {
        let mesh = state.mesh;
        let ceiling = state.ledger.cost + slack;
        let other = |medium| channels[0] + channels[1] - medium;
        self.steps.clear();
        self.steps.extend(seeds);
        let mut next = 0;
        while let Some(&step) = self.steps.get(next) {
            next += 1;
            for site in [mesh.arc(step.arc).from, mesh.arc(step.arc).to] {
                if state.ledger.open_channels(site) >> other(step.medium) & 1 == 1
                    && !state.chance(whole_sites)
                {
                    continue;
                }
                state.ledger.work += 4 * mesh.exits[site as usize].len() as u64;
                let arcs = mesh.exits[site as usize]
                    .iter()
                    .flat_map(|&exit| [exit, mesh.arc(exit).reverse]);
                for step in arcs.flat_map(|arc| channels.map(|medium| Step { arc, medium })) {
                    if state.ledger.cell(step).flows > 0 && !self.steps.contains(&step) {
                        self.steps.push(step);
                    }
                }
                if self.steps.len() > LONGEST_CHAIN {
                    return false;
                }
            }
        }
        self.loads.clear();
        self.loads.extend(self.steps.iter().map(|&step| lift(state, step)));
        for (&step, &(mbps, flows)) in self.steps.iter().zip(&self.loads) {
            state.ledger.shift(Step { medium: other(step.medium), ..step }, mbps, flows);
            let arc = mesh.arc(step.arc);
            if state.ledger.cost >= ceiling
                || [arc.from, arc.to].iter().any(|&site| state.ledger.has_too_many_channels(site))
            {
                state.ledger.rollback();
                return false;
            }
        }
        state.ledger.commit();
        for (index, step) in self.steps.iter().enumerate() {
            let steps = &self.steps;
            if !steps[..index].iter().any(|earlier| earlier.arc == step.arc) {
                state.relabel(step.arc, |medium| {
                    if steps.contains(&Step { medium, ..*step }) { other(medium) } else { medium }
                });
            }
        }
        true
    }
}

/// Moves a channel's traffic at a site to another channel, with every arc joined to it on the
/// first. No site ends up with more channels than it had.
pub(crate) fn merge_channels(state: &mut State<'_>, site: u32, from: u32, into: u32) {
    let mesh = state.mesh;
    let mut sites = vec![site];
    while let Some(site) = sites.pop() {
        for &exit in &mesh.exits[site as usize] {
            for arc in [exit, mesh.arc(exit).reverse] {
                if state.ledger.cell(Step { arc, medium: from }).flows > 0 {
                    force(state, Step { arc, medium: from }, into);
                    sites.push(mesh.arc(exit).to);
                }
            }
        }
    }
}

/// Moves a step's traffic to another medium, whatever the cost and the radios.
pub(crate) fn force(state: &mut State<'_>, step: Step, medium: u32) {
    let (mbps, flows) = lift(state, step);
    put_down(state, step, medium, mbps, flows);
}

fn put_down(state: &mut State<'_>, lifted: Step, medium: u32, mbps: f64, flows: i32) {
    state.ledger.shift(Step { medium, ..lifted }, mbps, flows);
    state.ledger.commit();
    state.relabel(lifted.arc, |old| if old == lifted.medium { medium } else { old });
}

/// Takes all traffic off a step, and returns it with the number of its flows.
fn lift(state: &mut State<'_>, step: Step) -> (f64, i32) {
    let cell = state.ledger.cell(step);
    let (mbps, flows) = (cell.share / state.mesh.share_per_mbps(step), cell.flows as i32);
    state.ledger.shift(step, -mbps, -flows);
    (mbps, flows)
}
