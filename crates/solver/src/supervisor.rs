//! Runs a back end on its own thread, so that limits hold whatever it does.

use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::backend::RESULT_TOLERANCE;
use crate::{Backend, Job, Model, Outcome, Progress, Settings, Solution, SolveError};

const POLL: Duration = Duration::from_millis(5);
/// How long a back end gets to return by itself once told to stop.
const GRACE: Duration = Duration::from_millis(50);
/// The C solvers recurse, and expect a main thread's stack or more.
const STACK_BYTES: usize = 32 << 20;

pub(crate) fn solve(
    backend: &Arc<dyn Backend>,
    model: Arc<Model>,
    settings: &Settings<'_>,
) -> Result<Outcome, SolveError> {
    if let Some(defect) = model.defect() {
        return Err(SolveError::InvalidModel(defect));
    }
    if let Some(outcome) = settle_at_sight(&model) {
        return Ok(outcome);
    }
    let job = Job::new(model, settings);
    run(backend, &job, settings)
        .and_then(|outcome| vet(&job, outcome))
        .map_err(|cause| SolveError::Failed { solver: backend.name().to_owned(), cause })
}

/// The degenerate models on which solvers disagree.
fn settle_at_sight(model: &Model) -> Option<Outcome> {
    let broken_empty_row = model.rows().any(|row| {
        let (lower, upper) = row.range();
        row.terms.is_empty() && (lower > 0.0 || upper < 0.0)
    });
    if broken_empty_row || model.columns().any(|column| column.lower > column.upper) {
        return Some(Outcome::Infeasible);
    }
    (model.columns().len() == 0)
        .then(|| Outcome::Optimal { solution: Solution::new(model, Vec::new()), bound: 0.0 })
}

fn run(backend: &Arc<dyn Backend>, job: &Job, settings: &Settings<'_>) -> Result<Outcome, String> {
    let nothing = Outcome::Stopped { best: None, bound: None };
    let must_stop = || job.should_stop() || settings.interrupt.is_some_and(|asked| asked());
    if must_stop() {
        return Ok(nothing);
    }
    let (sender, receiver) = mpsc::channel();
    let (worker, its_job) = (Arc::clone(backend), job.clone());
    thread::Builder::new()
        .name("solver".to_owned())
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(worker.solve(&its_job))))
        .map_err(|error| format!("its thread could not start ({error})"))?;

    let mut shown = (None, None);
    let mut told_to_stop: Option<Instant> = None;
    loop {
        let answer = receiver.recv_timeout(POLL);
        if let Some(observer) = settings.on_progress {
            show_progress(job, &mut shown, observer);
        }
        match answer {
            Ok(result) => return result.map_err(|error| error.to_string()),
            Err(RecvTimeoutError::Disconnected) => return Err("it panicked".to_owned()),
            Err(RecvTimeoutError::Timeout) => {}
        }
        match told_to_stop {
            Some(when) if when.elapsed() >= GRACE => return Ok(nothing),
            None if must_stop() => {
                job.stop();
                told_to_stop = Some(Instant::now());
            }
            _ => {}
        }
    }
}

fn show_progress(
    job: &Job,
    shown: &mut (Option<f64>, Option<f64>),
    observer: &dyn Fn(Progress<'_>),
) {
    let findings = job.findings();
    let now = (findings.best.as_ref().map(Solution::objective), findings.bound);
    if now != *shown {
        *shown = now;
        let best = findings.best.clone();
        // The observer may be slow, and the solver needs the lock to report.
        drop(findings);
        observer(Progress { best: best.as_ref(), bound: now.1 });
    }
}

/// Checks the back end's answer, and merges it with what it reported on the way.
fn vet(job: &Job, outcome: Outcome) -> Result<Outcome, String> {
    match outcome {
        Outcome::Optimal { ref solution, .. }
            if !job.model().admits(solution.values(), RESULT_TOLERANCE) =>
        {
            Err("its solution breaks the constraints".to_owned())
        }
        Outcome::Infeasible if job.start().is_some() => {
            Err("it called the programme infeasible, though the start solution fits".to_owned())
        }
        Outcome::Stopped { best, bound } => {
            best.into_iter().for_each(|best| job.report_solution(best.values().to_vec()));
            bound.into_iter().for_each(|bound| job.report_bound(bound));
            let findings = job.findings();
            Ok(Outcome::Stopped { best: findings.best.clone(), bound: findings.bound })
        }
        settled => Ok(settled),
    }
}
