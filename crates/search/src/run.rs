//! One run from a start: anneal the shape of the plan, then squeeze its fullest rows.

use crate::clock::Clock;
use crate::mesh::Paths;
use crate::tariff::Tariff;
use crate::walker::Walker;

/// The shares of the work that go to trials of optical links.
const ANNEAL_TRIALS: f64 = 0.5;
const SQUEEZE_TRIALS: f64 = 0.25;
/// Just enough to drift along a plateau.
const SQUEEZE_TEMPERATURE: f64 = 0.02;
/// Moves between two rises of the weights, besides two for each overfull row.
const MOVES_PER_RISE: usize = 10;
/// The last temperature of an anneal, in the units of [`Tariff`].
const COOLEST: f64 = 0.05;

/// Valid paths, and the fill of their fullest row.
#[derive(Clone)]
pub(crate) struct Found {
    pub(crate) paths: Paths,
    pub(crate) congestion: f64,
}

pub(crate) struct Run<'r, 'a> {
    pub(crate) walker: &'r mut Walker<'a>,
    pub(crate) clock: Clock<'r>,
    /// The run ends once its congestion is this low.
    pub(crate) good_enough: f64,
    /// Hears of each new best congestion.
    pub(crate) on_gain: &'r dyn Fn(f64),
    pub(crate) best: Found,
}

impl Run<'_, '_> {
    /// Anneals until `until` of the clock, under a smooth penalty on every row that is nearly as
    /// full as the fullest. That rewards the steps that lower no maximum by themselves. A `heat`
    /// of 1 melts the plan, and one of 0 only descends.
    pub(crate) fn anneal(&mut self, heat: f64, until: f64) {
        let mesh = self.walker.state.mesh;
        self.walker.relight_credit = 0.0;
        let mut level = f64::INFINITY;
        let knee = 0.3 + 0.2 * self.walker.state.unit();
        while let Some(done) = self.done(until) {
            if self.best.congestion < 0.99 * level {
                level = self.best.congestion;
                self.walker.state.ledger.set_tariff(Tariff::smooth(mesh, level, knee));
            }
            // Where many flows fill a row, the moves that matter shift many at once.
            let hottest = 0.3 * (level / mesh.typical_share).max(1.0).sqrt();
            let temperature = COOLEST * (hottest / COOLEST).powf(heat * (1.0 - done / until));
            for _ in 0..20 + mesh.flows.len() / 2 {
                if self.clock.done(self.walker.state.ledger.work) >= until {
                    break;
                }
                self.walker.walk_or_relight(temperature, ANNEAL_TRIALS, &mut self.clock);
            }
            self.keep_if_best();
        }
    }

    /// Asks for every row to be `gain` below the best congestion, again and again. Rows that stay
    /// above grow dearer until the search finds a way to pass their traffic on.
    pub(crate) fn squeeze(&mut self, gain: f64, until: f64) {
        let mesh = self.walker.state.mesh;
        let (mut waited, mut rises) = (0, 0u64);
        while self.done(until).is_some() {
            let tariff = Tariff::sharp(mesh, self.best.congestion * (1.0 - gain));
            self.walker.state.ledger.set_tariff(tariff);
            while !self.walker.state.ledger.overfull.is_empty() && self.done(until).is_some() {
                self.walker.walk_or_relight(SQUEEZE_TEMPERATURE, SQUEEZE_TRIALS, &mut self.clock);
                let ledger = &mut self.walker.state.ledger;
                waited += 1;
                if waited > MOVES_PER_RISE + 2 * ledger.overfull.len() {
                    (waited, rises) = (0, rises + 1);
                    ledger.raise_weights(1.0);
                    if rises.is_multiple_of(20) {
                        ledger.fade_weights(0.6);
                    }
                }
            }
            self.keep_if_best();
        }
        self.walker.state.ledger.fade_weights(0.0);
    }

    /// How far the clock has gone, unless this part of the run is over.
    fn done(&mut self, until: f64) -> Option<f64> {
        let done = self.clock.done(self.walker.state.ledger.work);
        (done < until && self.best.congestion > self.good_enough).then_some(done)
    }

    fn keep_if_best(&mut self) {
        let state = &mut self.walker.state;
        let congestion = state.ledger.congestion();
        state.ledger.work += state.ledger.overfull.len() as u64;
        if congestion < self.best.congestion * (1.0 - 1e-10) {
            self.best.congestion = congestion;
            self.best.paths.clone_from(&state.paths);
            state.ledger.work += 2 * state.paths.len() as u64;
            (self.on_gain)(congestion);
        }
    }
}
