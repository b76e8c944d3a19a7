//! How a solve ends.

use std::ops::Index;

use crate::{Model, Variable};

/// What a solve established.
///
/// A `bound` is a proved limit on the objective: no feasible point is better.
#[derive(Clone, Debug, PartialEq)]
pub enum Outcome {
    /// The solution is the best there is, to within the relative gap asked for.
    Optimal {
        /// The best point.
        solution: Solution,
        /// The proved limit, which differs from the objective by at most that gap.
        bound: f64,
    },
    /// The deadline or an interrupt came first.
    Stopped {
        /// The best point so far, if there is one.
        best: Option<Solution>,
        /// The proved limit so far, if there is one.
        bound: Option<f64>,
    },
    /// No point meets the constraints.
    Infeasible,
    /// The objective can be improved without end.
    Unbounded,
}

/// A value for each variable of a model. Index it with a [`Variable`].
///
/// Values carry the solver's tolerances: a whole variable may read 0.9999999.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    values: Vec<f64>,
    objective: f64,
}

/// Why a solve gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The model holds something that no solver accepts.
    #[error("the programme cannot be solved as written: {0}")]
    InvalidModel(String),
    /// The solver gave up, crashed, or returned a point that breaks the constraints.
    #[error("the solver {solver} failed: {cause}; try another solver")]
    Failed {
        /// The back end's name.
        solver: String,
        /// What it reported.
        cause: String,
    },
}

impl Outcome {
    /// The best point found, whether or not it was proved optimal.
    pub fn solution(&self) -> Option<&Solution> {
        match self {
            Self::Optimal { solution, .. } => Some(solution),
            Self::Stopped { best, .. } => best.as_ref(),
            Self::Infeasible | Self::Unbounded => None,
        }
    }

    /// The proved limit on the objective, if the model is feasible or undecided and has one.
    pub fn bound(&self) -> Option<f64> {
        match self {
            Self::Optimal { bound, .. } => Some(*bound),
            Self::Stopped { bound, .. } => *bound,
            Self::Infeasible | Self::Unbounded => None,
        }
    }
}

impl Solution {
    /// Takes one value for each variable of `model`, and works out their objective.
    pub fn new(model: &Model, values: Vec<f64>) -> Self {
        Self { objective: model.objective_at(&values), values }
    }

    /// The objective at this point.
    pub fn objective(&self) -> f64 {
        self.objective
    }

    /// Every value, in the order of [`Variable::index`].
    pub fn values(&self) -> &[f64] {
        &self.values
    }
}

impl Index<Variable> for Solution {
    type Output = f64;

    fn index(&self, variable: Variable) -> &f64 {
        &self.values[variable.index()]
    }
}
