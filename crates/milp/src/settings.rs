//! What to solve, and with what.

use std::fmt;
use std::time::Instant;

use meshbeam_network::Control;
use meshbeam_solver::{Focus, Model, Outcome, Progress, SolveError, Solver};

use crate::ExtraConstraint;

/// What to solve, and with what. Begin with `Settings::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The back end. The default is the strongest that is built in.
    pub solver: Solver,
    /// How the problem is written down.
    pub formulation: Formulation,
    /// Rules of your own. Plans obey them, and bounds limit only the plans that do.
    pub constraints: Vec<ExtraConstraint>,
}

/// A way to write the problem as a mixed-integer programme. All have the same optimum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Formulation {
    /// Minimises congestion over route variables alone. It is far the faster.
    #[default]
    Compact,
    /// The paper's programmes (29) and (30), as the reference and the baseline.
    Paper,
}

/// The name that the command line uses.
impl fmt::Display for Formulation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Compact => "compact",
            Self::Paper => "paper",
        })
    }
}

/// One call of the solver, under a [`Control`].
pub(crate) struct Call<'a> {
    pub(crate) control: &'a Control,
    pub(crate) relative_gap: f64,
    pub(crate) focus: Focus,
    /// A further reason to stop.
    pub(crate) enough: &'a dyn Fn() -> bool,
    pub(crate) on_progress: &'a dyn Fn(Progress<'_>),
}

impl Call<'_> {
    pub(crate) fn run(&self, solver: &Solver, model: Model) -> Result<Outcome, SolveError> {
        let interrupt = || self.control.should_stop() || (self.enough)();
        let mut settings = meshbeam_solver::Settings::default();
        settings.deadline =
            self.control.time_left().and_then(|left| Instant::now().checked_add(left));
        settings.interrupt = Some(&interrupt);
        settings.on_progress = Some(self.on_progress);
        settings.relative_gap = self.relative_gap;
        settings.seed = self.control.seed();
        settings.focus = self.focus;
        solver.solve(model, &settings)
    }
}
