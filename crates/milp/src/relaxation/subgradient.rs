//! Subgradient ascent on the Lagrangian dual, towards the lowest target that it can refute.
//!
//! The step size falls geometrically from the first iteration to the last. Every few iterations the
//! target T moves towards where L(T) = 1, since L grows about in proportion to it:
//!
//! ```text
//! T ← T (1.001 / L)^0.7.
//! ```
//!
//! The subgradient step itself is in `multipliers.rs`. Source: MIT 15.082J, "Lagrangian
//! Relaxation 2", on the Lagrange multiplier problem.

use super::budget::Budget;
use super::lagrangian::Lagrangian;
use crate::incumbent::Incumbent;

/// L must pass 1 by more than its rounding error.
pub(super) const REFUTES: f64 = 1.0 + 1e-7;

/// One run of subgradient ascent.
#[derive(Clone, Copy)]
pub(super) struct Ascent {
    iterations: usize,
    iterations_per_target: usize,
    first_step: f64,
    last_step: f64,
    /// The first target, as a share of the bound.
    first_target: f64,
}

impl Ascent {
    /// From the multipliers of the parent node.
    pub(super) const CHILD: Self = Self {
        iterations: 120,
        iterations_per_target: 10,
        first_step: 0.15,
        last_step: 0.02,
        first_target: 0.98,
    };

    /// From a node's own multipliers, when there is no link to branch on.
    pub(super) const LEAF: Self = Self { iterations: 600, last_step: 0.002, ..Self::CHILD };

    pub(super) fn from_scratch(iterations: usize) -> Self {
        let (first_step, last_step) = (0.3, 0.005);
        Self { iterations, iterations_per_target: 20, first_step, last_step, first_target: 0.0 }
    }

    /// Gives the lowest target that was refuted, or else `bound_mbps`. If the budget will not last
    /// for every iteration, the steps shrink as it is used.
    pub(super) fn run(
        self,
        lagrangian: &mut Lagrangian,
        incumbent: &Incumbent,
        mut bound_mbps: f64,
        budget: &Budget<'_>,
        on_bound: impl Fn(f64),
    ) -> f64 {
        let (budget, targets) = (budget.part(1.0), self.iterations / self.iterations_per_target);
        let mut next_mbps = bound_mbps * self.first_target;
        for done in 0..targets {
            let Some(floor_mbps) = incumbent.target_mbps().filter(|&floor| floor < bound_mbps)
            else {
                break;
            };
            if incumbent.is_optimal() || budget.is_spent() {
                break;
            }
            let progress = budget.used().max(done as f64 / targets as f64);
            let step = self.first_step * (self.last_step / self.first_step).powf(progress);
            let target_mbps = next_mbps.min(bound_mbps / (1.0 + step / 20.0)).max(floor_mbps);
            lagrangian.set_target(target_mbps, &budget);
            let values = (0..self.iterations_per_target)
                .take_while(|_| !budget.is_spent())
                .map(|_| lagrangian.iterate(step, &budget));
            let value = values.fold(0.0, f64::max);
            if value > REFUTES {
                bound_mbps = target_mbps;
                on_bound(bound_mbps);
            }
            next_mbps = target_mbps * (1.001 / value).clamp(0.5, 2.0).powf(0.7);
            // Near a loose bound few arcs fit, and a few steps there can ruin the multipliers.
            next_mbps = next_mbps.min((target_mbps * bound_mbps).sqrt());
        }
        bound_mbps
    }
}
