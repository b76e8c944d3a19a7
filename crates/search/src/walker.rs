//! Chooses moves at random, aimed at the overfull rows.

use crate::mesh::{Mesh, Paths, Step};
use crate::reroute::{Reach, Reroute};
use crate::retune::{Chain, recolour};
use crate::state::State;

/// How often a move starts from an overfull row, and not from anywhere.
const AIMED: f64 = 0.7;
/// The shares of moves that change one medium and that swap two channels. The rest reroute.
const RECOLOURS: f64 = 0.15;
const SWAPS: f64 = 0.35;

/// A state, with the scratch space of its moves.
pub(crate) struct Walker<'a> {
    pub(crate) state: State<'a>,
    pub(crate) reroute: Reroute,
    pub(crate) moves: u64,
    /// The work that trials of optical links may still spend.
    pub(crate) relight_credit: f64,
    chain: Chain,
}

impl<'a> Walker<'a> {
    pub(crate) fn new(mesh: &'a Mesh<'a>, paths: &Paths, seed: u64) -> Self {
        let state = State::new(mesh, paths, seed);
        Self {
            reroute: Reroute::new(&state),
            state,
            moves: 0,
            relight_credit: 0.0,
            chain: Chain::default(),
        }
    }

    /// Tries one move, and accepts it as simulated annealing would.
    pub(crate) fn walk(&mut self, temperature: f64) -> bool {
        let step = if self.state.chance(AIMED) { self.overfull_step() } else { None };
        let step = step.unwrap_or_else(|| self.any_step());
        self.walk_from(step, temperature)
    }

    pub(crate) fn walk_from(&mut self, step: Step, temperature: f64) -> bool {
        self.moves += 1;
        self.state.ledger.work += 30;
        let slack = 1e-12 - temperature * (1.0 - self.state.unit()).ln();
        let kind = self.state.unit();
        if kind < RECOLOURS {
            recolour(&mut self.state, step, slack)
        } else if kind < RECOLOURS + SWAPS && step.medium != self.state.mesh.fso() {
            self.swap_channels(step, slack)
        } else {
            self.move_routes(step, slack, temperature)
        }
    }

    /// A step in use, from a random overfull row. Larger shares are likelier.
    pub(crate) fn overfull_step(&mut self) -> Option<Step> {
        let index = self.state.below(self.state.ledger.overfull.len());
        self.member(*self.state.ledger.overfull.get(index)?)
    }

    pub(crate) fn member(&mut self, row: Step) -> Option<Step> {
        if row.medium == self.state.mesh.fso() {
            return Some(row);
        }
        let mut left = self.state.unit() * self.state.ledger.cell(row).fill;
        let ledger = &self.state.ledger;
        let mut seen = 0;
        let found = ledger.rivals(row).find(|&step| {
            left -= ledger.cell(step).share;
            seen += 1;
            left <= 0.0
        });
        self.state.ledger.work += seen;
        found
    }

    pub(crate) fn any_step(&mut self) -> Step {
        let flow = self.state.below(self.state.paths.len());
        self.step_of(flow)
    }

    pub(crate) fn step_of(&mut self, flow: usize) -> Step {
        let index = self.state.below(self.state.paths[flow].len());
        self.state.paths[flow][index]
    }

    /// A random step in use on this channel that conflicts with the arc.
    fn rival(&mut self, arc: u32, medium: u32) -> Option<Step> {
        let row = Step { arc, medium };
        let count = self.state.ledger.rivals(row).count();
        self.state.ledger.work += 4 + count as u64;
        let index = self.state.below(count);
        self.state.ledger.rivals(row).nth(index)
    }

    fn other_channel(&mut self, medium: u32) -> u32 {
        let channels = self.state.mesh.channels;
        (medium + 1 + self.state.below(channels as usize - 1) as u32) % channels
    }

    fn swap_channels(&mut self, step: Step, slack: f64) -> bool {
        let other = self.other_channel(step.medium);
        if other == step.medium {
            return false;
        }
        let partner = if self.state.chance(0.7) { self.rival(step.arc, other) } else { None };
        let seeds = [step, partner.unwrap_or(step)];
        let whole_sites = if self.state.chance(0.2) { 0.5 } else { 0.0 };
        self.chain.attempt(
            &mut self.state,
            &seeds[..1 + usize::from(partner.is_some())],
            [step.medium, other],
            whole_sites,
            slack,
        )
    }

    pub(crate) fn random_reach(&mut self) -> Reach {
        let state = &mut self.state;
        let mut extent = |whole: f64| if state.chance(whole) { usize::MAX } else { state.below(3) };
        let (before, after) = (extent(0.3), extent(0.3));
        let flows = match state.unit() {
            kind if kind < 0.6 => 1,
            kind if kind < 0.8 => 2 + state.below(6),
            _ => usize::MAX,
        };
        let detour = if state.chance(0.5) { usize::MAX } else { state.below(2) };
        let detour = if before == usize::MAX { detour } else { detour.min(2) };
        Reach { flows, before, after, detour, must_leave: false }
    }

    fn move_routes(&mut self, step: Step, slack: f64, temperature: f64) -> bool {
        let mesh = self.state.mesh;
        let reach = Reach { must_leave: self.state.chance(0.7), ..self.random_reach() };
        self.reroute.take_from(&mut self.state, step, reach);
        // Lifting the traffic that runs the other way lets an optical link serve both.
        let back = mesh.arc(step.arc).reverse;
        if self.state.chance(0.3)
            && let Some(&(_, medium)) = self.state.users[back as usize].first()
        {
            self.reroute.take_from(
                &mut self.state,
                Step { arc: back, medium },
                Reach { must_leave: false, ..reach },
            );
        }
        if mesh.budget > 0 && self.state.chance(0.1) {
            self.take_a_beam();
        }
        while self.state.chance(0.3) {
            let channel = self.state.below(mesh.channels as usize) as u32;
            if let Some(rival) = self.rival(step.arc, channel) {
                let reach = self.random_reach();
                self.reroute.take_from(&mut self.state, rival, reach);
            }
        }
        let noise = temperature;
        let light_price = if self.state.chance(0.5) { 0.0 } else { self.state.unit() };
        self.reroute.attempt(&mut self.state, slack, noise, light_price)
    }

    /// Adds all traffic of a lightly shared optical link to the move, which frees its budget.
    fn take_a_beam(&mut self) {
        let mesh = self.state.mesh;
        let flow = self.state.below(self.state.paths.len());
        let first = self.state.below(self.state.paths[flow].len());
        let (early, late) = self.state.paths[flow].split_at(first);
        let Some(&beam) = late
            .iter()
            .chain(early)
            .find(|step| step.medium == mesh.fso() && mesh.arc(step.arc).is_candidate)
        else {
            return;
        };
        let both = [beam, Step { arc: mesh.arc(beam.arc).reverse, ..beam }];
        if both.iter().map(|&step| self.state.ledger.cell(step).flows).sum::<u32>() <= 8 {
            let reach = Reach { flows: usize::MAX, ..self.random_reach() };
            for step in both {
                while self.reroute.take_from(&mut self.state, step, reach) {}
            }
        }
    }
}
