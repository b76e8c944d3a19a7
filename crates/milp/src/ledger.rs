//! The best plan and the best bound so far, shared between threads.

use std::sync::{Mutex, MutexGuard, PoisonError};

use meshbeam_network::plan::OPTIMAL_GAP;
use meshbeam_network::{Control, End, Instance, Medium, Progress, Routing};

/// How much better than the best plan a target is. It is inside [`OPTIMAL_GAP`], so refuting the
/// target is a proof, and well outside the solvers' tolerances, so the best plan cannot meet it.
const MARGIN: f64 = OPTIMAL_GAP / 2.0;

#[derive(Debug)]
pub(crate) struct Ledger(Mutex<Entries>);

#[derive(Debug)]
struct Entries {
    best: Option<(Routing, f64)>,
    bound_mbps: f64,
}

impl Ledger {
    pub(crate) fn new(instance: &Instance) -> Self {
        Self(Mutex::new(Entries { best: None, bound_mbps: ceiling_mbps(instance) }))
    }

    pub(crate) fn best(&self) -> Option<Routing> {
        self.entries().best.as_ref().map(|best| best.0.clone())
    }

    pub(crate) fn holds(&self, routing: &Routing) -> bool {
        self.entries().best.as_ref().is_some_and(|best| best.0 == *routing)
    }

    pub(crate) fn best_mbps(&self) -> Option<f64> {
        self.entries().best.as_ref().map(|best| best.1)
    }

    /// The least throughput that would be worth finding.
    pub(crate) fn target_mbps(&self) -> Option<f64> {
        self.best_mbps().map(|best| best * (1.0 + MARGIN))
    }

    /// Whether the best plan has improved since this was the target.
    pub(crate) fn has_passed(&self, target_mbps: Option<f64>) -> bool {
        self.target_mbps() > target_mbps.map(|mbps| mbps * (1.0 + 1e-9))
    }

    pub(crate) fn bound_mbps(&self) -> f64 {
        self.entries().bound_mbps
    }

    pub(crate) fn is_closed(&self) -> bool {
        self.best_mbps().is_some_and(|best| best >= self.bound_mbps() * (1.0 - 0.9 * OPTIMAL_GAP))
    }

    /// Keeps a valid routing, unless a better one is held.
    pub(crate) fn record_plan(&self, routing: Routing, mbps: f64) {
        let best = &mut self.entries().best;
        if best.as_ref().is_none_or(|held| mbps >= held.1 * (1.0 - 1e-12)) {
            *best = Some((routing, mbps));
        }
    }

    pub(crate) fn record_bound(&self, mbps: f64) {
        let bound = &mut self.entries().bound_mbps;
        *bound = bound.min(mbps);
    }

    /// Records what follows when every plan that reaches `target_mbps` has at least this
    /// congestion there: none does more than the target over the congestion.
    pub(crate) fn record_congestion(&self, target_mbps: f64, congestion: f64) {
        // The solvers' tolerances are absolute, so a tiny congestion proves nothing.
        let congestion = congestion - 2e-6;
        if congestion > 0.0 {
            self.record_bound(target_mbps / congestion.min(1.0));
        }
    }

    pub(crate) fn report(&self, stage: &'static str, control: &Control) {
        let progress = Progress::new(stage).with_bound(self.bound_mbps());
        control.report(self.best_mbps().map_or(progress, |best| progress.with_throughput(best)));
    }

    fn entries(&self) -> MutexGuard<'_, Entries> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A bound that needs no work: a demand gets no more than the arcs at one of its ends can carry.
fn ceiling_mbps(instance: &Instance) -> f64 {
    let topology = instance.topology();
    let capacity = |arc| {
        instance.capacity_mbps(arc, Medium::Rf(0)).max(instance.capacity_mbps(arc, Medium::Fso))
    };
    let at_site: Vec<f64> = (0..topology.sites().len())
        .map(|site| topology.arcs_from(site).map(|arc| capacity(arc).max(capacity(arc ^ 1))).sum())
        .collect();
    let scales = instance.commodities().iter().flat_map(|commodity| {
        [commodity.from, commodity.to].into_iter().filter_map(|end| match end {
            End::Site(site) => Some(at_site[site] / commodity.mbps),
            End::AnyGateway => None,
        })
    });
    scales.fold(f64::INFINITY, f64::min) * instance.total_mbps()
}
