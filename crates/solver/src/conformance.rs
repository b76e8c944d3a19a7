//! The suite that every back end must pass, ours and yours alike.
//!
//! ```
//! use meshbeam_solver::{Solver, conformance};
//!
//! conformance::check(&Solver::named("microlp")?)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

use std::cell::Cell;
use std::error::Error;
use std::thread;
use std::time::{Duration, Instant};

use crate::{Capability, Model, Outcome, Progress, Settings, Solver};

/// The cases that a back end got wrong.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{solver} does not conform: {}", failures.join("; "))]
#[non_exhaustive]
pub struct Nonconformance {
    /// The back end's name.
    pub solver: String,
    /// For each failed case, its name and what went wrong.
    pub failures: Vec<String>,
}

/// Runs every case, which takes a few seconds at most. Cases for a [`Capability`] that the back
/// end does not claim are left out.
///
/// # Errors
/// If any case fails.
pub fn check(solver: &Solver) -> Result<(), Nonconformance> {
    type Case = fn(&Solver) -> Verdict;
    let cases: [(&str, Option<Capability>, Case); 10] = [
        ("linear programme", None, linear),
        ("whole numbers", None, whole_numbers),
        ("no objective", None, no_objective),
        ("infeasible", None, infeasible),
        ("unbounded", None, unbounded),
        ("knapsacks against enumeration", None, knapsacks),
        ("several threads", None, several_threads),
        ("start solution", Some(Capability::Start), start),
        ("time limit", Some(Capability::TimeLimit), time_limit),
        ("progress and interrupt", Some(Capability::Progress), progress_and_interrupt),
    ];
    let lacks = solver.lacks();
    let failures: Vec<_> = cases
        .into_iter()
        .filter(|(_, needs, _)| needs.is_none_or(|needed| !lacks.contains(&needed)))
        .filter_map(|(name, _, case)| case(solver).err().map(|error| format!("{name}: {error}")))
        .collect();
    if failures.is_empty() {
        Ok(())
    } else {
        Err(Nonconformance { solver: solver.name().to_owned(), failures })
    }
}

type Verdict = Result<(), Box<dyn Error + Send + Sync>>;

const INFINITY: f64 = f64::INFINITY;

/// Every kind of bound and relation, a repeated variable and an empty row.
fn linear(solver: &Solver) -> Verdict {
    let mut model = Model::new();
    let free = model.continuous("free", -INFINITY, INFINITY);
    let negative = model.continuous("negative", -INFINITY, -1.0);
    let fixed = model.continuous("fixed", 2.5, 2.5);
    model.at_least("floor", [(negative, 1.0), (negative, 1.0)], -7.0);
    model.equal("tie", [(free, 1.0), (negative, -1.0), (fixed, 1.0)], 0.0);
    model.at_most("empty", [], 1.0);
    model.minimise([(free, 1.0)]);
    expect_optimum(solver, model.clone(), None, -6.0)?;
    model.maximise([(free, 2.0), (fixed, 1.0)]);
    expect_optimum(solver, model, None, -4.5)
}

fn whole_numbers(solver: &Solver) -> Verdict {
    let mut model = Model::new();
    let (x, y) = (model.integer("x", -5.0, 20.0), model.integer("y", 0.0, INFINITY));
    let z = model.continuous("z", 0.0, 0.25);
    model.at_most("sum", [(x, 2.0), (y, 2.0), (z, 1.0)], 7.0);
    model.maximise([(x, 1.0), (y, 2.0), (z, 1.0)]);
    expect_optimum(solver, model.clone(), None, 11.25)?;
    model.relax();
    expect_optimum(solver, model, None, 12.0)
}

fn no_objective(solver: &Solver) -> Verdict {
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.equal("one", [(x, 1.0), (y, 1.0)], 1.0);
    expect_optimum(solver, model, None, 0.0)
}

fn infeasible(solver: &Solver) -> Verdict {
    let mut model = Model::new();
    let (x, y) = (model.binary("x"), model.binary("y"));
    model.equal("odd", [(x, 2.0), (y, 2.0)], 1.0);
    expect(solver, model.clone(), &Outcome::Infeasible)?;
    model.relax();
    model.at_least("too much", [(x, 1.0)], 0.75);
    expect(solver, model, &Outcome::Infeasible)
}

fn unbounded(solver: &Solver) -> Verdict {
    let mut model = Model::new();
    let (x, y) = (model.continuous("x", 0.0, INFINITY), model.binary("y"));
    model.at_least("floor", [(x, 1.0), (y, -1.0)], 0.0);
    model.maximise([(x, 1.0)]);
    expect(solver, model, &Outcome::Unbounded)
}

fn knapsacks(solver: &Solver) -> Verdict {
    (0..6).map(knapsack).try_for_each(|(model, best)| expect_optimum(solver, model, None, best))
}

fn several_threads(solver: &Solver) -> Verdict {
    thread::scope(|scope| {
        let runs = [(); 3].map(|()| scope.spawn(|| knapsacks(solver)));
        runs.into_iter().try_for_each(|run| run.join().map_err(|_| "a thread panicked")?)
    })
}

/// A poor start must not be taken for the optimum, nor an infeasible one for a solution.
fn start(solver: &Solver) -> Verdict {
    let (model, best) = knapsack(7);
    [0.0, 1.0].into_iter().try_for_each(|value| {
        expect_optimum(solver, model.clone(), Some(&vec![value; model.columns().len()]), best)
    })
}

fn time_limit(solver: &Solver) -> Verdict {
    let deadline = Some(Instant::now() + Duration::from_millis(200));
    expect_sound_stop(solver.solve(market_split(), &Settings { deadline, ..Settings::default() })?)
}

fn progress_and_interrupt(solver: &Solver) -> Verdict {
    let needs_bound = !solver.lacks().contains(&Capability::DualBound);
    let seen = Cell::new(false);
    let settings = Settings {
        // Only so that a back end that never reports cannot hang the suite.
        deadline: Some(Instant::now() + Duration::from_secs(60)),
        interrupt: Some(&|| seen.get()),
        on_progress: Some(&|now: Progress<'_>| {
            seen.set(now.best.is_some() && (now.bound.is_some() || !needs_bound));
        }),
        ..Settings::default()
    };
    let outcome = solver.solve(market_split(), &settings)?;
    if !seen.get() || outcome.solution().is_none() {
        return Err("no solution and bound were reported while solving".into());
    }
    expect_sound_stop(outcome)
}

fn expect(solver: &Solver, model: Model, wanted: &Outcome) -> Verdict {
    let outcome = solver.solve(model, &Settings::default())?;
    if outcome == *wanted {
        Ok(())
    } else {
        Err(format!("expected {wanted:?}, got {outcome:?}").into())
    }
}

fn expect_optimum(solver: &Solver, model: Model, start: Option<&[f64]>, wanted: f64) -> Verdict {
    let close = |value: f64| (value - wanted).abs() <= 1e-5 * wanted.abs().max(1.0);
    match solver.solve(model, &Settings { start, ..Settings::default() })? {
        Outcome::Optimal { solution, bound } if close(solution.objective()) && close(bound) => {
            Ok(())
        }
        other => Err(format!("expected the optimum {wanted}, got {other:?}").into()),
    }
}

/// The optimum of [`market_split`] is 0, so any higher bound is false.
fn expect_sound_stop(outcome: Outcome) -> Verdict {
    match outcome {
        Outcome::Stopped { bound, .. } if bound.is_none_or(|bound| bound <= 1e-5) => Ok(()),
        Outcome::Optimal { ref solution, .. } if solution.objective() <= 1e-5 => Ok(()),
        other => Err(format!("expected a stop with a bound of at most 0, got {other:?}").into()),
    }
}

/// A small two-dimensional knapsack, and its optimum by enumeration.
fn knapsack(seed: u64) -> (Model, f64) {
    const ITEMS: usize = 10;
    let mut draw = numbers(seed);
    let mut model = Model::new();
    let items: Vec<_> = (0..ITEMS).map(|item| model.binary(item)).collect();
    for size in ["weight", "volume"] {
        model.at_most(size, items.iter().map(|&item| (item, draw())), 170.0);
    }
    model.maximise(items.iter().map(|&item| (item, draw())));
    let choices = (0..1u32 << ITEMS)
        .map(|set| (0..ITEMS).map(|item| f64::from(set >> item & 1)).collect::<Vec<_>>());
    let best = choices
        .filter(|choice| model.admits(choice, 0.0))
        .map(|choice| model.objective_at(&choice))
        .fold(0.0, f64::max);
    (model, best)
}

/// Easy to find solutions for, and hopeless to finish. Taking every other item is a perfect split.
fn market_split() -> Model {
    let mut draw = numbers(1);
    let mut model = Model::new();
    let items: Vec<_> = (0..60).map(|item| model.binary(item)).collect();
    let mut misses = Vec::new();
    for market in 0..7 {
        let mut terms: Vec<_> = items.iter().map(|&item| (item, draw())).collect();
        let share = terms.iter().step_by(2).map(|term| term.1).sum();
        for sign in [1.0, -1.0] {
            let miss = model.continuous("miss", 0.0, INFINITY);
            terms.push((miss, sign));
            misses.push((miss, 1.0));
        }
        model.equal(market, terms, share);
    }
    model.minimise(misses);
    model
}

/// Repeatable whole numbers from 1 to 99.
fn numbers(seed: u64) -> impl FnMut() -> f64 {
    let mut state = seed;
    move || {
        state =
            state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        ((state >> 33) % 99 + 1) as f64
    }
}
