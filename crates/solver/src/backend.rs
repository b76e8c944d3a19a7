//! What a solver must offer to be plugged in.

use std::error::Error;
use std::fmt;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use crate::{Focus, Model, Outcome, Settings, Solution};

/// An adapter to one solver.
///
/// [`Solver`](crate::Solver) calls it on a thread of its own and keeps the deadline itself, so an
/// adapter that can only solve to the end is already correct. Each [`Capability`] makes it better.
pub trait Backend: Send + Sync + 'static {
    /// A short lower-case name, such as `scip`.
    fn name(&self) -> &str;

    /// The solver's version.
    fn version(&self) -> String;

    /// Whether the adapter makes use of this part of a [`Job`].
    fn supports(&self, _capability: Capability) -> bool {
        false
    }

    /// Solves [`Job::model`], which has at least one variable, finite coefficients and ordered
    /// bounds. Several calls may run at once.
    ///
    /// # Errors
    /// Whatever kept the solver from an answer. Running out of time is [`Outcome::Stopped`].
    fn solve(&self, job: &Job) -> Result<Outcome, Box<dyn Error + Send + Sync>>;
}

/// Something that a back end may lack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Capability {
    /// It ends by itself when [`Job::time_left`] runs out.
    TimeLimit,
    /// It ends soon after [`Job::should_stop`] turns true.
    Interrupt,
    /// It prunes with [`Job::start`].
    Start,
    /// It proves a bound before the optimum is known.
    DualBound,
    /// It calls [`Job::report_solution`] as it goes.
    Progress,
    /// It varies its choices with [`Job::seed`].
    Seed,
    /// It shifts its effort with [`Job::focus`].
    Focus,
}

/// One solve as a back end sees it. Clones are cheap and share their state.
#[derive(Clone, Debug)]
pub struct Job(Arc<Shared>);

impl Capability {
    /// Every capability.
    pub const ALL: &[Self] = &[
        Self::TimeLimit,
        Self::Interrupt,
        Self::Start,
        Self::DualBound,
        Self::Progress,
        Self::Seed,
        Self::Focus,
    ];
}

impl fmt::Display for Capability {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::TimeLimit => "time limits",
            Self::Interrupt => "interruption",
            Self::Start => "start solutions",
            Self::DualBound => "dual bounds",
            Self::Progress => "progress reports",
            Self::Seed => "random seeds",
            Self::Focus => "a choice of focus",
        })
    }
}

impl Job {
    /// The programme to solve.
    pub fn model(&self) -> &Model {
        &self.0.model
    }

    /// A feasible point to begin from, with one value for each variable.
    pub fn start(&self) -> Option<&[f64]> {
        self.0.start.as_deref()
    }

    /// The relative gap between solution and bound that counts as optimal.
    pub fn relative_gap(&self) -> f64 {
        self.0.relative_gap
    }

    /// The seed for the solver's random choices.
    pub fn seed(&self) -> u64 {
        self.0.seed
    }

    /// Where the caller would like the effort to go.
    pub fn focus(&self) -> Focus {
        self.0.focus
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.0.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Whether the deadline has passed or the caller has interrupted.
    pub fn should_stop(&self) -> bool {
        self.0.stop.load(Ordering::Relaxed) || self.time_left() == Some(Duration::ZERO)
    }

    /// Hands over a feasible point, which survives even if the solve has to be abandoned.
    pub fn report_solution(&self, values: Vec<f64>) {
        let model = self.model();
        if !model.admits(&values, RESULT_TOLERANCE) {
            return;
        }
        let new = Solution::new(model, values);
        let best = &mut self.findings().best;
        if best.as_ref().is_none_or(|old| model.sense().prefers(new.objective(), old.objective())) {
            *best = Some(new);
        }
    }

    /// Hands over a proved limit on the objective. Infinities are ignored.
    pub fn report_bound(&self, bound: f64) {
        let held = &mut self.findings().bound;
        if bound.is_finite() && held.is_none_or(|old| self.model().sense().prefers(old, bound)) {
            *held = Some(bound);
        }
    }

    pub(crate) fn new(model: Arc<Model>, settings: &Settings<'_>) -> Self {
        let start = settings.start.filter(|start| model.admits(start, START_TOLERANCE));
        let best = start.map(|start| Solution::new(&model, start.to_vec()));
        Self(Arc::new(Shared {
            model,
            start: start.map(<[f64]>::to_vec),
            relative_gap: settings.relative_gap.max(0.0),
            seed: settings.seed,
            focus: settings.focus,
            deadline: settings.deadline,
            stop: AtomicBool::new(false),
            findings: Mutex::new(Findings { best, bound: None }),
        }))
    }

    pub(crate) fn stop(&self) {
        self.0.stop.store(true, Ordering::Relaxed);
    }

    pub(crate) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.0.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Far looser than any solver's own tolerance: it catches wrong answers, not rounding.
pub(crate) const RESULT_TOLERANCE: f64 = 1e-4;
const START_TOLERANCE: f64 = 1e-6;

#[derive(Debug)]
pub(crate) struct Findings {
    pub(crate) best: Option<Solution>,
    pub(crate) bound: Option<f64>,
}

#[derive(Debug)]
struct Shared {
    model: Arc<Model>,
    start: Option<Vec<f64>>,
    relative_gap: f64,
    seed: u64,
    focus: Focus,
    deadline: Option<Instant>,
    stop: AtomicBool,
    findings: Mutex<Findings>,
}
