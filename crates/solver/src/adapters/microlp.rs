//! microlp: pure Rust, so it is always there, but it has no cuts and no heuristics.

use std::time::Duration;

use microlp::{
    ComparisonOp, Error, OptimizationDirection, Problem, ResumeOptions, SolveOptions,
    TerminationReason,
};

use super::Failure;
use crate::{Backend, Capability, Job, Model, Outcome, Relation, Sense, Solution};

pub(crate) struct Microlp;

/// microlp has no callbacks, but it can resume, so it runs in slices and reports between them.
const SLICE: Duration = Duration::from_millis(100);

impl Backend for Microlp {
    fn name(&self) -> &str {
        "microlp"
    }

    fn version(&self) -> String {
        // The crate does not state its version, so this follows Cargo.toml.
        "0.7".to_owned()
    }

    fn supports(&self, capability: Capability) -> bool {
        !matches!(capability, Capability::Seed | Capability::Focus)
    }

    fn solve(&self, job: &Job) -> Result<Outcome, Failure> {
        match run(job) {
            Ok(outcome) => Ok(outcome),
            Err(Error::Infeasible) => Ok(Outcome::Infeasible),
            Err(Error::Unbounded) => Ok(Outcome::Unbounded),
            Err(error) => Err(error.to_string().into()),
        }
    }
}

fn run(job: &Job) -> Result<Outcome, Error> {
    let (problem, variables) = load(job.model());
    let at_most = |slice: Duration| Some(job.time_left().map_or(slice, |left| left.min(slice)));
    let mut options = SolveOptions::default();
    // Presolve and the start solution are not resumed, so the first slice grows with the model.
    options.time_limit = at_most(SLICE.mul_f64(1.0 + job.model().nonzeros() as f64 / 2e4));
    options.mip_gap = job.relative_gap();
    options.warm_start =
        job.start().map(|start| variables.iter().copied().zip(start.iter().copied()).collect());
    let mut state = problem.solve_with(options)?;
    loop {
        let values =
            state.solution().map(|found| variables.iter().map(|&v| found.var_value(v)).collect());
        let bound = state.stats().best_bound;
        match (state.termination_reason(), values) {
            (TerminationReason::ProvenOptimal | TerminationReason::MipGap, Some(values)) => {
                let solution = Solution::new(job.model(), values);
                return Ok(Outcome::Optimal {
                    bound: bound.unwrap_or(solution.objective()),
                    solution,
                });
            }
            (_, Some(values)) => job.report_solution(values),
            (_, None) => {}
        }
        if let Some(bound) = bound {
            job.report_bound(bound);
        }
        if job.should_stop() {
            return Ok(Outcome::Stopped { best: None, bound: None });
        }
        let mut next = ResumeOptions::default();
        next.time_limit = at_most(SLICE);
        next.mip_gap = Some(job.relative_gap());
        state = state.resume_with(next)?;
    }
}

fn load(model: &Model) -> (Problem, Vec<microlp::Variable>) {
    let mut problem = Problem::new(match model.sense() {
        Sense::Minimise => OptimizationDirection::Minimize,
        Sense::Maximise => OptimizationDirection::Maximize,
    });
    let add = |column: crate::Column<'_>| {
        if column.integer {
            // microlp's whole numbers are `i32`; the casts saturate.
            problem.add_integer_var(column.cost, (column.lower as i32, column.upper as i32))
        } else {
            problem.add_var(column.cost, (column.lower, column.upper))
        }
    };
    let variables: Vec<_> = model.columns().map(add).collect();
    for row in model.rows().filter(|row| !row.terms.is_empty()) {
        let comparison = match row.relation {
            Relation::AtMost => ComparisonOp::Le,
            Relation::AtLeast => ComparisonOp::Ge,
            Relation::Equal => ComparisonOp::Eq,
        };
        let terms =
            row.terms.iter().map(|&(variable, factor)| (variables[variable.index()], factor));
        problem.add_constraint(terms, comparison, row.limit);
    }
    (problem, variables)
}
