//! The routing move: lift parts of some paths, and put each back the cheapest way.

use std::ops::Range;

use crate::mesh::Step;
use crate::router::{Request, Router};
use crate::state::{Offer, State};

/// Parts of paths that run between the same two sites, and move as one.
struct Bundle {
    /// Where its parts are in `Reroute::parts`, and its new way in `Reroute::laid`.
    parts: Range<usize>,
    laid: Range<usize>,
    start: u32,
    goal: Option<u32>,
    max_hops: usize,
    mbps: f64,
    shunned: Option<Step>,
}

/// How much of the traffic on a step to take, and for how far.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// At most this many flows.
    pub(crate) flows: usize,
    /// This many further steps towards the root, and towards the tip.
    pub(crate) before: usize,
    pub(crate) after: usize,
    /// The new way may be this many hops longer, if the hop limit allows.
    pub(crate) detour: usize,
    /// Whether the traffic must leave the step.
    pub(crate) must_leave: bool,
}

/// A move being put together. It is kept between moves, so that they allocate nothing.
pub(crate) struct Reroute {
    router: Router,
    bundles: Vec<Bundle>,
    parts: Vec<(u32, Range<usize>)>,
    is_taken: Vec<bool>,
    lifted: Vec<(Step, f64, i32)>,
    way: Vec<(u32, bool)>,
    laid: Vec<Step>,
}

impl Reach {
    pub(crate) const WHOLE_PATH: Self = Self {
        flows: 1,
        before: usize::MAX,
        after: usize::MAX,
        detour: usize::MAX,
        must_leave: false,
    };
}

impl Reroute {
    pub(crate) fn new(state: &State<'_>) -> Self {
        Self {
            router: Router::new(state.mesh.exits.len()),
            bundles: Vec::new(),
            parts: Vec::new(),
            is_taken: vec![false; state.paths.len()],
            lifted: Vec::new(),
            way: Vec::new(),
            laid: Vec::new(),
        }
    }

    /// Adds a bundle led by a random flow on the step, unless the move already has them all.
    pub(crate) fn take_from(&mut self, state: &mut State<'_>, step: Step, reach: Reach) -> bool {
        let first = state.below(state.users[step.arc as usize].len());
        let (early, late) = state.users[step.arc as usize].split_at(first);
        let lead = late
            .iter()
            .chain(early)
            .find(|user| user.1 == step.medium && !self.is_taken[user.0 as usize]);
        lead.copied().map(|(lead, _)| self.take(state, lead, step, reach)).is_some()
    }

    /// Adds a bundle led by this flow, which uses the step and is not in the move yet.
    pub(crate) fn take(&mut self, state: &mut State<'_>, lead: u32, step: Step, reach: Reach) {
        let mesh = state.mesh;
        let (flow, path) = (&mesh.flows[lead as usize], &state.paths[lead as usize]);
        let at = path.iter().position(|&other| other == step).unwrap_or(0);
        let part =
            at.saturating_sub(reach.before)..(at + 1).saturating_add(reach.after).min(path.len());
        let start = mesh.site_on(flow, path, part.end);
        let goal = (part.start > 0).then(|| mesh.site_on(flow, path, part.start));
        let max_hops = part.len() + reach.detour.min(flow.max_hops - path.len());
        let first = self.parts.len();
        let mut mbps = flow.mbps;
        self.is_taken[lead as usize] = true;
        self.parts.push((lead, part));
        for &(other, medium) in &state.users[step.arc as usize] {
            if self.parts.len() - first >= reach.flows {
                break;
            }
            let (fellow, path) = (&mesh.flows[other as usize], &state.paths[other as usize]);
            state.ledger.work += 3;
            let same_way =
                fellow.inward == flow.inward && (goal.is_some() || fellow.root == flow.root);
            if medium != step.medium || !same_way || self.is_taken[other as usize] {
                continue;
            }
            let place =
                |site| (0..=path.len()).find(|&steps| mesh.site_on(fellow, path, steps) == site);
            let Some((end, begin)) = place(start).zip(goal.map_or(Some(0), place)) else {
                continue;
            };
            if begin < end && path.len() - (end - begin) + max_hops <= fellow.max_hops {
                self.is_taken[other as usize] = true;
                self.parts.push((other, begin..end));
                mbps += fellow.mbps;
            }
        }
        let shunned = reach.must_leave.then_some(step);
        self.bundles.push(Bundle {
            parts: first..self.parts.len(),
            laid: 0..0,
            start,
            goal,
            max_hops,
            mbps,
            shunned,
        });
    }

    /// Moves the bundles, in the order taken, and keeps the result if the cost rises by less than
    /// `slack`. The move is empty afterwards.
    pub(crate) fn attempt(
        &mut self,
        state: &mut State<'_>,
        slack: f64,
        noise: f64,
        light_price: f64,
    ) -> bool {
        let ceiling = state.ledger.cost + slack;
        self.lift(state);
        let is_laid = (0..self.bundles.len())
            .all(|index| self.lay(state, index, ceiling, noise, light_price));
        if is_laid {
            state.ledger.commit();
            for bundle in &self.bundles {
                for (flow, part) in &self.parts[bundle.parts.clone()] {
                    state.splice(*flow, part.clone(), &self.laid[bundle.laid.clone()]);
                    cut_loops(state, *flow);
                }
            }
        } else {
            state.ledger.rollback();
        }
        self.parts.drain(..).for_each(|(flow, _)| self.is_taken[flow as usize] = false);
        self.bundles.clear();
        self.laid.clear();
        is_laid
    }

    fn lift(&mut self, state: &mut State<'_>) {
        for bundle in &self.bundles {
            // Parts of a bundle mostly share their steps, and each shift updates many rows.
            for (flow, part) in &self.parts[bundle.parts.clone()] {
                let mbps = state.mesh.flows[*flow as usize].mbps;
                for &step in &state.paths[*flow as usize][part.clone()] {
                    match self.lifted.iter_mut().find(|entry| entry.0 == step) {
                        Some(entry) => *entry = (step, entry.1 + mbps, entry.2 + 1),
                        None => self.lifted.push((step, mbps, 1)),
                    }
                }
            }
            self.lifted
                .drain(..)
                .for_each(|(step, mbps, flows)| state.ledger.shift(step, -mbps, -flows));
        }
    }

    /// Adding traffic never lowers the cost, so the move fails as soon as it meets the ceiling.
    fn lay(
        &mut self,
        state: &mut State<'_>,
        index: usize,
        ceiling: f64,
        noise: f64,
        light_price: f64,
    ) -> bool {
        let mesh = state.mesh;
        let Bundle { start, goal, max_hops, mbps, shunned, ref parts, .. } = self.bundles[index];
        let flow = &mesh.flows[self.parts[parts.start].0 as usize];
        let offer = Offer { mbps, shunned, light_price };
        let request = Request { flow, start, goal, max_hops, offer, noise };
        // Noise and the price of light only steer the router, and are no part of the cost.
        let may_light = state.ledger.lit < state.budget && light_price.is_finite();
        let steering = (noise + if may_light { light_price } else { 0.0 }) * max_hops as f64;
        self.way.clear();
        if !self.router.route(
            state,
            &request,
            ceiling - state.ledger.cost + steering,
            &mut self.way,
        ) {
            return false;
        }
        let first = self.laid.len();
        self.laid.extend(self.way.iter().map(|&(arc, _)| Step { arc, medium: mesh.fso() }));
        // Channels are chosen hop by hop, so that each sees the ones before it.
        let turn = state.below(self.way.len());
        for hop in (turn..self.way.len()).chain((0..turn).rev()) {
            let (arc, is_optical) = self.way[hop];
            if !is_optical {
                let offer = Offer { light_price: f64::INFINITY, ..offer };
                let Some((medium, _)) =
                    state.cheapest_medium(arc, &offer, ceiling - state.ledger.cost)
                else {
                    return false;
                };
                self.laid[first + hop].medium = medium;
            }
            state.ledger.shift(self.laid[first + hop], mbps, parts.len() as i32);
            if state.ledger.cost >= ceiling {
                return false;
            }
        }
        self.bundles[index].laid = first..self.laid.len();
        true
    }
}

/// A new part may cross the rest of its path, and leaving out the loop can only help.
fn cut_loops(state: &mut State<'_>, id: u32) {
    let mesh = state.mesh;
    let flow = &mesh.flows[id as usize];
    let mut begin = 0;
    while begin < state.paths[id as usize].len() {
        let path = &state.paths[id as usize];
        let site = mesh.site_on(flow, path, begin);
        if let Some(end) =
            (begin + 2..=path.len()).rfind(|&end| mesh.site_on(flow, path, end) == site)
        {
            path[begin..end].iter().for_each(|&step| state.ledger.shift(step, -flow.mbps, -1));
            state.ledger.commit();
            state.splice(id, begin..end, &[]);
        }
        begin += 1;
    }
}
