//! Moving a plan on to a given placement.

use meshbeam_network::LinkId;

use super::local_search::PathSearch;
use super::reroute::Terms;
use crate::allowance::Clock;
use crate::penalty::Penalty;

/// A cost of airtime that outweighs the penalties, so that each flow takes a short path.
const DEAR_AIRTIME: f64 = 5.0;

impl PathSearch<'_> {
    /// Holds a placement, which stops swaps, and drops other links to make room. If that fails, nothing
    /// changes. `level` is the congestion that the penalty is scaled to.
    pub(crate) fn adopt(&mut self, placement: &[LinkId], level: f64, clock: &mut Clock<'_>) {
        let mesh = self.solution.mesh;
        self.solution.loads.set_penalty(Penalty::smooth(mesh, level, 0.5, 0.1));
        self.solution.begin_trial();
        self.solution.loads.equipment.hold_placement(placement);
        let mut others =
            self.solution.loads.bought_links().into_iter().filter(|link| !placement.contains(link));
        while !self.solution.loads.is_within_budget()
            && let Some(link) = others.next()
        {
            self.drop_link(link, clock);
        }
        let fits = self.solution.loads.is_within_budget();
        self.solution.end_trial(fits);
        if !fits {
            self.solution.loads.equipment.release_placement();
        }
    }

    /// Gives each flow a short path on the present links, whatever that does to the congestion.
    pub(crate) fn reroute_all(&mut self, level: f64, clock: &mut Clock<'_>) {
        let mesh = self.solution.mesh;
        self.solution.loads.set_penalty(Penalty::smooth(mesh, level, 0.5, DEAR_AIRTIME));
        // In the first pass, the old paths of later flows still hold radios.
        for flow in (0..2).flat_map(|_| 0..mesh.flows.len() as u32) {
            if clock.is_over(self.solution.loads.work) {
                return;
            }
            self.reroute.take_flow(&self.solution, flow);
            self.attempt(Terms::AT_ANY_COST);
        }
    }
}
