//! How to run one solve, and what it reports meanwhile.

use std::fmt;
use std::time::Instant;

use crate::Solution;

/// How to run one solve. Begin with `Settings::default()` and set what you need.
#[derive(Clone, Copy, Default)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// When to give up and return the best so far. Loading and presolving count.
    pub deadline: Option<Instant>,
    /// Polled on the calling thread every few milliseconds; `true` ends the solve.
    pub interrupt: Option<&'a dyn Fn() -> bool>,
    /// Called on the calling thread when the best solution or the bound has improved.
    pub on_progress: Option<&'a dyn Fn(Progress<'_>)>,
    /// A value for each variable to begin from. It is used only if the model admits it, and the
    /// result is then no worse.
    pub start: Option<&'a [f64]>,
    /// The relative gap between solution and bound that counts as optimal.
    pub relative_gap: f64,
    /// The seed for the solver's random choices.
    pub seed: u64,
    /// Where the effort should go.
    pub focus: Focus,
}

/// Where a solver should spend its effort.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Focus {
    /// The solver's own mix of finding solutions and proving bounds.
    #[default]
    Balanced,
    /// Proving bounds, because a good solution is known or none is expected.
    Bound,
    /// Proving bounds by branching early, because the relaxation is slow and cuts gain little.
    Branching,
}

/// The state of a running solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best point so far.
    pub best: Option<&'a Solution>,
    /// The proved limit on the objective so far.
    pub bound: Option<f64>,
}

impl fmt::Debug for Settings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("deadline", &self.deadline)
            .field("relative_gap", &self.relative_gap)
            .field("seed", &self.seed)
            .field("focus", &self.focus)
            .finish_non_exhaustive()
    }
}
