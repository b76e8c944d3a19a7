//! What `Solver` promises even of a back end that misbehaves.

use std::cell::Cell;
use std::error::Error;
use std::thread;
use std::time::{Duration, Instant};

use meshbeam_solver::{
    Backend, Job, Model, Outcome, Progress, Settings, Solution, SolveError, Solver, conformance,
};

type Answer = Result<Outcome, Box<dyn Error + Send + Sync>>;

struct Mock(fn(&Job) -> Answer);

impl Backend for Mock {
    fn name(&self) -> &str {
        "mock"
    }

    fn version(&self) -> String {
        "0".into()
    }

    fn solve(&self, job: &Job) -> Answer {
        self.0(job)
    }
}

fn up_to_seven() -> Model {
    let mut model = Model::new();
    let x = model.integer("x", 0.0, 10.0);
    model.at_most("cap", [(x, 1.0)], 7.0);
    model.maximise([(x, 1.0)]);
    model
}

fn hang(_: &Job) -> Answer {
    loop {
        thread::park();
    }
}

#[test]
fn a_hung_back_end_is_abandoned_with_the_best_it_reported() {
    let solver = Solver::new(Mock(|job| {
        [3.0, 5.0, 9.0, 4.0].into_iter().for_each(|x| job.report_solution(vec![x]));
        [9.0, f64::INFINITY, 8.0].into_iter().for_each(|bound| job.report_bound(bound));
        hang(job)
    }));
    let done = Cell::new(false);
    let (interrupt, watch) = (|| done.get(), |now: Progress<'_>| done.set(now.bound == Some(8.0)));
    let mut settings = Settings::default();
    settings.interrupt = Some(&interrupt);
    settings.on_progress = Some(&watch);
    let best = Some(Solution::new(&up_to_seven(), vec![5.0]));
    assert_eq!(
        solver.solve(up_to_seven(), &settings),
        Ok(Outcome::Stopped { best, bound: Some(8.0) })
    );
}

#[test]
fn at_the_deadline_the_start_is_returned_only_if_it_is_feasible() {
    for (start, kept) in [([2.0], true), ([8.0], false), ([2.5], false)] {
        let mut settings = Settings::default();
        settings.deadline = Some(Instant::now() + Duration::from_millis(10));
        settings.start = Some(&start);
        let outcome = Solver::new(Mock(hang)).solve(up_to_seven(), &settings).unwrap();
        let best = kept.then(|| Solution::new(&up_to_seven(), start.to_vec()));
        assert_eq!(outcome, Outcome::Stopped { best, bound: None });
    }
}

#[test]
fn failures_name_the_solver_and_the_cause() {
    let wrong = |job: &Job| {
        Ok(Outcome::Optimal { solution: Solution::new(job.model(), vec![9.0]), bound: 9.0 })
    };
    for (mock, cause) in [
        (Mock(|_| Err("no licence".into())), "no licence"),
        (Mock(|_| panic!("on purpose")), "it panicked"),
        (Mock(wrong), "its solution breaks the constraints"),
    ] {
        let error = Solver::new(mock).solve(up_to_seven(), &Settings::default()).unwrap_err();
        assert_eq!(
            error.to_string(),
            format!("the solver mock failed: {cause}; try another solver")
        );
    }
}

#[test]
fn degenerate_models_never_reach_the_back_end() {
    let solve =
        |model| Solver::new(Mock(|_| Err("reached".into()))).solve(model, &Settings::default());
    assert!(matches!(solve(Model::new()), Ok(Outcome::Optimal { .. })));

    let mut model = up_to_seven();
    model.integer("between", 0.2, 0.8);
    assert_eq!(solve(model), Ok(Outcome::Infeasible));

    let mut model = up_to_seven();
    let y = model.binary("y");
    model.at_most("odd one", [(y, f64::NAN)], 1.0);
    assert!(matches!(solve(model), Err(SolveError::InvalidModel(why)) if why.contains("odd one")));

    let mut model = up_to_seven();
    model.at_most("foreign", [(y, 1.0)], 1.0);
    assert!(matches!(solve(model), Err(SolveError::InvalidModel(_))));
}

#[test]
fn the_suite_catches_a_back_end_that_ignores_integrality() {
    let relaxing = Solver::new(Mock(|job| {
        let mut model = job.model().clone();
        model.relax();
        Ok(Solver::named("microlp")?.solve(model, &Settings::default())?)
    }));
    let failures = conformance::check(&relaxing).unwrap_err().failures;
    assert!(failures.iter().any(|failure| failure.starts_with("whole numbers")));
    assert!(!failures.iter().any(|failure| failure.starts_with("linear programme")));
}
