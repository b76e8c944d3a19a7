//! When a plan is optimal. Methods supply bounds, and only this file turns them into a status.

use super::{OPTIMAL_GAP, Status};
use crate::settings::Objective;
use crate::{ConditionCopy, Instance, Outcome};

impl Instance {
    /// Whether some condition must keep a share of the throughput. The throughput may then lie
    /// below the lowest fair level, so a bound on it says nothing of that level.
    #[doc(hidden)]
    pub fn conditions_bind_the_scale(&self) -> bool {
        self.conditions().iter().any(ConditionCopy::limits_the_scale)
    }

    /// Whether plans of the same throughput are all equally good.
    #[doc(hidden)]
    pub fn is_ranked_by_throughput_alone(&self) -> bool {
        self.scenario().routing.objective != Objective::MaxMin
            || (self.commodities().len() == 1 && !self.conditions_bind_the_scale())
    }
}

/// `throughput_mbps` is what the outcome carries, with its conditions met.
pub(super) fn status(instance: &Instance, outcome: &Outcome, throughput_mbps: f64) -> Status {
    let meets_bound =
        outcome.bound_mbps.is_some_and(|bound| throughput_mbps >= bound * (1.0 - OPTIMAL_GAP));
    if meets_bound && (instance.is_ranked_by_throughput_alone() || outcome.levels_proved) {
        Status::Optimal
    } else {
        Status::Feasible
    }
}
