//! Choosing a solver and asking it to solve.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use crate::{Backend, Capability, Model, Outcome, SolveError, adapters, supervisor};

/// A back end, with the guarantees that no adapter has to give by itself: the deadline and
/// interrupts hold, a crash is an error, and every solution meets the constraints.
///
/// Clones are cheap, and any number of threads may solve at once.
#[derive(Clone)]
pub struct Solver(Arc<dyn Backend>);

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
}

/// The state of a running solve.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// The best point so far.
    pub best: Option<&'a crate::Solution>,
    /// The proved limit on the objective so far.
    pub bound: Option<f64>,
}

/// Why [`Solver::named`] has no such solver, and what to do about it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Unavailable {
    /// SCIP was left out of this build.
    #[error(
        "this build has no SCIP: run `cargo xtask build` in the source tree, which fetches it, \
         or build with `--features scip-bundled`"
    )]
    Scip,
    /// HiGHS was left out of this build.
    #[error(
        "this build has no HiGHS: install cmake and libclang, then build with `--features highs`"
    )]
    Highs,
    /// No adapter goes by this name.
    #[error("there is no solver called `{0}`: choose scip, highs or microlp")]
    Unknown(String),
}

impl Solver {
    /// Wraps a back end of your own.
    pub fn new(backend: impl Backend) -> Self {
        Self(Arc::new(backend))
    }

    /// The solvers in this build, strongest first. The list always ends with microlp.
    pub fn built_in() -> Vec<Self> {
        vec![
            #[cfg(feature = "scip")]
            Self::new(adapters::Scip),
            #[cfg(feature = "highs")]
            Self::new(adapters::Highs),
            Self::new(adapters::Microlp),
        ]
    }

    /// The strongest solver in this build.
    pub fn best() -> Self {
        Self::built_in().swap_remove(0)
    }

    /// The built-in solver called `scip`, `highs` or `microlp`, in any letter case.
    ///
    /// # Errors
    /// If this build lacks it. The message says how to get it.
    pub fn named(name: &str) -> Result<Self, Unavailable> {
        let wanted = name.to_ascii_lowercase();
        let found = Self::built_in().into_iter().find(|solver| solver.name() == wanted);
        found.ok_or_else(|| match wanted.as_str() {
            "scip" => Unavailable::Scip,
            "highs" => Unavailable::Highs,
            _ => Unavailable::Unknown(name.to_owned()),
        })
    }

    /// The back end's name.
    pub fn name(&self) -> &str {
        self.0.name()
    }

    /// The back end's version.
    pub fn version(&self) -> String {
        self.0.version()
    }

    /// What the back end cannot do.
    pub fn lacks(&self) -> Vec<Capability> {
        Capability::ALL.iter().copied().filter(|&wanted| !self.0.supports(wanted)).collect()
    }

    /// Solves a [`Model`], or an `Arc<Model>` that you want to keep.
    ///
    /// A back end that is still busy 50 ms after the deadline or an interrupt is left to wind
    /// down on its own thread, and the call returns what it had reported by then.
    ///
    /// # Errors
    /// If the model holds a number that is not finite, or the back end fails.
    pub fn solve(
        &self,
        model: impl Into<Arc<Model>>,
        settings: &Settings<'_>,
    ) -> Result<Outcome, SolveError> {
        supervisor::solve(&self.0, model.into(), settings)
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::best()
    }
}

/// The name and the version, such as `scip 10.0.2`.
impl fmt::Display for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.name(), self.version())
    }
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solver").field(&self.name()).finish()
    }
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
