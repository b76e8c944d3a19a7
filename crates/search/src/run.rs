//! One run from a parent: its clock, its best plan, and the constraint weighting that it ends with.

use meshbeam_network::plan::OPTIMAL_GAP;

use crate::allowance::Clock;
use crate::individual::Individual;
use crate::mesh::Mesh;
use crate::neighbourhood::Neighbourhood;
use crate::paths::{PathSearch, congestion_of};
use crate::weighting::Weighting;

/// The shares of weighting on paths that go to swaps of optical links.
pub(crate) const WEIGHTING_SWAPS: f64 = 0.4;
const BALANCING_SWAPS: f64 = 0.05;
/// Under all-links: how often a run ends by balancing.
const BALANCING: f64 = 0.9;
/// The share of its weighting for which a run holds its placement, or the most if it then balances.
const HELD: f64 = 0.5;

pub(crate) struct Run<'r> {
    pub(crate) mesh: &'r Mesh<'r>,
    pub(crate) clock: Clock<'r>,
    /// The run ends once its congestion is this low.
    pub(crate) good_enough: f64,
    /// Hears of each new best congestion.
    pub(crate) on_gain: &'r dyn Fn(f64),
    /// At first, the parent.
    pub(crate) best: Individual,
    /// A share of the clock, and the best congestion by then.
    pub(crate) checkpoint: (f64, f64),
    pub(crate) work: u64,
    pub(crate) moves: u64,
}

impl Run<'_> {
    /// Takes the gains that are too small for other runs to look for.
    pub(crate) fn polish(&mut self, seed: u64) {
        self.finish(PathSearch::new(self.mesh, self.best.paths.clone(), seed), 1e-8);
    }

    /// Spends the rest of the run on constraint weighting.
    pub(crate) fn finish(&mut self, mut search: PathSearch<'_>, gain: f64) {
        search.swap_share = WEIGHTING_SWAPS;
        let mut weighting = Weighting::default();
        let is_balancing = self.mesh.fixed_rows.is_some() && search.random.chance(BALANCING);
        let done = self.clock.done(search.solution.loads.work);
        let share = HELD * if is_balancing { search.random.unit() } else { 1.0 };
        self.weight_constraints(&mut search, &mut weighting, gain, done + (1.0 - done) * share);
        search.solution.loads.equipment.release_placement();
        if is_balancing {
            search.solution.loads.decay_weights(0.0);
            (weighting, search.swap_share) = (Weighting::balancing(), BALANCING_SWAPS);
        }
        self.weight_constraints(&mut search, &mut weighting, gain, 1.0);
        (self.work, self.moves) = (search.solution.loads.work, search.moves);
        drop(search);
        // Traffic that passed over a nearly dead link may have left rounding error in the fills.
        self.best.congestion = congestion_of(self.mesh, &self.best.paths);
    }

    /// Asks for every row to be `gain` below the best congestion, again and again.
    pub(crate) fn weight_constraints<'a>(
        &mut self,
        search: &mut impl Neighbourhood<'a>,
        weighting: &mut Weighting,
        gain: f64,
        until: f64,
    ) {
        while self.done(search.loads().work, until).is_some() {
            search
                .loads()
                .set_penalty(weighting.penalty(self.mesh, self.best.congestion * (1.0 - gain)));
            while !search.loads().overfull.is_empty()
                && self.done(search.loads().work, until).is_some()
            {
                let loads = &*search.loads();
                let is_as_good =
                    |&row| loads.cell(row).fill <= (1.0 + 1e-12) * self.best.congestion;
                // Counts of full rows compare only between runs that ask for the same gain.
                if gain == OPTIMAL_GAP
                    && loads.overfull.len() < self.best.full_rows
                    && loads.overfull.iter().all(is_as_good)
                {
                    self.best.full_rows = loads.overfull.len();
                    search.save(&mut self.best.paths);
                }
                weighting.step(search, &mut self.clock);
            }
            self.keep_if_best(search);
        }
    }

    /// How far the clock has gone, unless this part of the run is over.
    pub(crate) fn done(&mut self, work: u64, until: f64) -> Option<f64> {
        let done = self.clock.done(work);
        (done < until && self.best.congestion > self.good_enough).then_some(done)
    }

    /// Returns the present congestion.
    pub(crate) fn keep_if_best<'a>(&mut self, search: &mut impl Neighbourhood<'a>) -> f64 {
        let loads = search.loads();
        let congestion = loads.congestion();
        loads.work += loads.overfull.len() as u64;
        if congestion < self.best.congestion * (1.0 - 1e-10) && loads.is_within_budget() {
            if self.clock.done(loads.work) <= self.checkpoint.0 {
                self.checkpoint.1 = congestion;
            }
            (self.best.congestion, self.best.full_rows) = (congestion, usize::MAX);
            search.save(&mut self.best.paths);
            (self.on_gain)(congestion);
        }
        congestion
    }
}
