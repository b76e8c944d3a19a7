//! One run from a start: anneal the shape of the plan, then squeeze its fullest rows.

use crate::clock::Clock;
use crate::mesh::Paths;
use crate::tariff::Tariff;
use crate::walker::Walker;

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
    /// full as the fullest. That rewards the steps that lower no maximum by themselves.
    pub(crate) fn anneal(&mut self, first_temperature: f64, until: f64) {
        let mesh = self.walker.state.mesh;
        let first_work = self.walker.state.ledger.work;
        let mut relight_work = 0;
        let mut level = f64::INFINITY;
        let knee = 0.2_f64 + 0.0_f64 * self.walker.state.unit();
        while let Some(done) = self.done(until) {
            if self.best.congestion < 0.99 * level {
                level = self.best.congestion;
                self.walker.state.ledger.set_tariff(Tariff::smooth(mesh, level, knee));
            }
            let temperature = first_temperature * (0.03_f64 / first_temperature).powf(done / until);
            for _ in 0..20 + mesh.flows.len() / 2 {
                let before = self.walker.state.ledger.work;
                if self.clock.done(before) >= until {
                    break;
                } else if mesh.budget > 0
                    && (relight_work as f64) < 0.4_f64 * (before - first_work) as f64
                {
                    self.walker.relight(temperature, &mut self.clock);
                    relight_work += self.walker.state.ledger.work - before + 20;
                } else {
                    self.walker.walk(temperature);
                }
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
                self.walker.walk(0.03_f64);
                let ledger = &mut self.walker.state.ledger;
                waited += 1;
                if waited > 20 + 2 * ledger.overfull.len() {
                    (waited, rises) = (0, rises + 1);
                    ledger.raise_weights(0.3);
                    if rises.is_multiple_of(20) {
                        ledger.fade_weights(0.8);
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
