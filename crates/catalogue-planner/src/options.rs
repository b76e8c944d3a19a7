//! How to plan, and why there may be no plan.

use meshbeam_catalogue::{Design, InvalidPlan};
use meshbeam_network::wording::money;
use meshbeam_solver::{SolveError, Solver};

/// How to plan. Begin with `Options::default()` and set what you need.
///
/// When to stop, the seed and the threads are in [`Control`](meshbeam_network::Control).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// With a solver, the method is the exact one: the search is followed by a mixed-integer
    /// programme, which tightens the bound and may find a cheaper plan.
    pub solver: Option<Solver>,
    /// How much work the search does, as a multiple of what suits the network's size. If absent,
    /// it runs until the deadline, or does that much work where there is none.
    pub effort: Option<f64>,
    /// A design to begin from, and to change as little as the cost allows. It need not be valid.
    pub start: Option<Design>,
}

/// Why there is no plan.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PlanError {
    /// No demand can be served. It holds the first one's reason.
    #[error("no demand can be served: {0}")]
    NothingServed(String),
    /// No plan was found that connects everyone within the budget.
    #[error(
        "a budget of {} cannot connect every site; the least found that does is {}",
        money(*budget, currency.as_deref()),
        money(least.ceil(), currency.as_deref())
    )]
    #[non_exhaustive]
    BudgetTooSmall {
        /// The scenario's budget.
        budget: f64,
        /// The cost of the cheapest design found that connects everyone.
        least: f64,
        /// The label for both.
        currency: Option<String>,
    },
    /// The programme would be too large to be of use.
    #[error(
        "the programme would have over {0} variables; list fewer links, products or conditions"
    )]
    TooLarge(usize),
    /// The solver failed.
    #[error(transparent)]
    Solver(#[from] SolveError),
    /// The checker refused the method's answer.
    #[error(
        "the plan that was found breaks the rules, which is a bug in meshbeam; please report it, \
         and try another seed:\n{0}"
    )]
    Invalid(#[from] InvalidPlan),
}
