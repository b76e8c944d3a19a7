//! One adapter for each built-in solver.

#[cfg(feature = "highs")]
mod highs;
mod microlp;
#[cfg(feature = "scip")]
mod scip;

#[cfg(feature = "highs")]
pub(crate) use highs::Highs;
pub(crate) use microlp::Microlp;
#[cfg(feature = "scip")]
pub(crate) use scip::Scip;

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Both C solvers want a seed that fits a non-negative `int`.
#[cfg(any(feature = "scip", feature = "highs"))]
fn small_seed(job: &crate::Job) -> i32 {
    (job.seed() % (1 << 30)) as i32
}

/// Settles "infeasible or unbounded", which presolvers answer when they see an improving ray.
/// `solve_without_objective` cannot meet one.
#[cfg(any(feature = "scip", feature = "highs"))]
fn infeasible_or_unbounded(
    solve_without_objective: impl FnOnce() -> Result<crate::Outcome, Failure>,
) -> Result<crate::Outcome, Failure> {
    use crate::Outcome;
    Ok(match solve_without_objective()? {
        Outcome::Infeasible => Outcome::Infeasible,
        Outcome::Stopped { best: None, .. } => Outcome::Stopped { best: None, bound: None },
        _ => Outcome::Unbounded,
    })
}
