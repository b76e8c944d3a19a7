use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::Duration;

use meshbeam_iilsa::{Ending, Error, Settings, improve};
use meshbeam_network::{Control, Instance, generate};
use meshbeam_solver::{self as solver, Backend, Job, Outcome, Solver};

use crate::{checked_scale, grid};

#[test]
fn an_interrupt_keeps_the_best_so_far() {
    let flag = Arc::new(AtomicBool::new(false));
    let control = Control::default().with_interrupt(Arc::clone(&flag)).with_observer(move |news| {
        flag.store(news.done >= Some(0.05), Ordering::Relaxed);
    });
    let settings = Settings::default().with_iterations(99);
    let stage = improve(&grid(0), None, &settings, &Solver::best(), &control).unwrap();
    assert_eq!((stage.ending, stage.trace.len()), (Ending::Stopped, 5));
    assert_eq!(checked_scale(&grid(0), &stage.routing), stage.trace[4].best_scale);
}

#[test]
fn with_no_time_there_is_still_a_plan() {
    let control = Control::default().with_time_limit(Duration::ZERO);
    let stage = improve(&grid(0), None, &Settings::default(), &Solver::best(), &control).unwrap();
    assert_eq!((stage.ending, stage.trace.len()), (Ending::Stopped, 0));
    assert!(checked_scale(&grid(0), &stage.routing) > 0.0);
}

#[test]
fn a_network_too_large_reaches_no_solver() {
    let mut scenario = generate::grid(16, 2000.0);
    (scenario.rf.channels, scenario.routing.stretch) = (128, 3.0);
    let instance = Instance::new(&scenario).unwrap();
    let stage =
        improve(&instance, None, &Settings::default(), &failing_after(0), &Control::default());
    assert_eq!(stage.as_ref().unwrap().ending, Ending::TooLarge);
    assert!(checked_scale(&instance, &stage.unwrap().routing) > 0.0);
}

#[test]
fn a_failing_solver_is_an_error_only_if_nothing_was_found() {
    let run = |solves| {
        improve(&grid(0), None, &Settings::default(), &failing_after(solves), &Control::default())
    };
    assert!(matches!(run(0), Err(Error::Solver(_))));
    // The start takes two programmes, and each iteration one.
    let stage = run(4).unwrap();
    assert_eq!((stage.ending, stage.trace.len()), (Ending::SolverFailed, 3));
}

fn failing_after(solves: usize) -> Solver {
    Solver::new(Failing { solves, calls: AtomicUsize::new(0) })
}

struct Failing {
    solves: usize,
    calls: AtomicUsize,
}

impl Backend for Failing {
    fn name(&self) -> &str {
        "failing"
    }

    fn version(&self) -> String {
        "1".into()
    }

    fn solve(&self, job: &Job) -> Result<Outcome, Box<dyn std::error::Error + Send + Sync>> {
        if self.calls.fetch_add(1, Ordering::Relaxed) >= self.solves {
            return Err("out of order".into());
        }
        Ok(Solver::best().solve(job.model().clone(), &solver::Settings::default())?)
    }
}
