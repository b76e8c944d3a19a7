//! Why there is no answer.

use std::io;

use meshbeam_network::NoPlan;
use meshbeam_solver::SolveError;

use crate::Formulation;

/// Why there is no plan, no proof or no file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The scenario has no plan.
    #[error(transparent)]
    NoPlan(#[from] NoPlan),
    /// The scenario has plans, but each breaks an extra constraint.
    #[error("no plan meets the extra constraints; relax them")]
    RuledOut,
    /// Time ran out, or an interrupt came, before any plan was found.
    #[error(
        "the solver {solver} was stopped before it found a plan; allow more time, or give it a plan to start from"
    )]
    #[non_exhaustive]
    OutOfTime {
        /// The back end's name.
        solver: String,
    },
    /// The programme would not fit in memory.
    #[error(
        "the {formulation} programme of this network would have more than {limit} {what}; lower routing.stretch or rf.channels, or take a part of the network"
    )]
    #[non_exhaustive]
    TooLarge {
        /// The programme that was asked for.
        formulation: Formulation,
        /// What there are too many of.
        what: &'static str,
        /// How many are allowed.
        limit: usize,
    },
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] SolveError),
    /// An exported programme could not be written.
    #[error("the programme could not be written: {0}")]
    Write(#[from] io::Error),
}
