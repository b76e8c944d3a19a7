//! SCIP, through russcip. Its calls that panic on failure are made through the C interface.
#![allow(unsafe_code)]

use std::ptr;
use std::rc::Rc;

use russcip::{
    Event, EventMask, Eventhdlr, ParamSetting, ProblemCreated, Retcode, SCIPEventhdlr, Solving,
    Status, ffi,
};

use super::{Failure, infeasible_or_unbounded, small_seed};
use crate::{Backend, Capability, Focus, Job, Outcome, Sense, Solution};

pub(crate) struct Scip;

type Problem = russcip::Model<ProblemCreated>;
type Variables = Rc<[*mut ffi::SCIP_VAR]>;

/// SCIP's own infinity.
const INFINITY: f64 = 1e20;

impl Backend for Scip {
    fn name(&self) -> &str {
        "scip"
    }

    fn version(&self) -> String {
        // SAFETY: these take no arguments and return constants.
        unsafe {
            format!(
                "{}.{}.{}",
                ffi::SCIPmajorVersion(),
                ffi::SCIPminorVersion(),
                ffi::SCIPtechVersion()
            )
        }
    }

    fn supports(&self, _capability: Capability) -> bool {
        true
    }

    fn solve(&self, job: &Job) -> Result<Outcome, Failure> {
        run(job, true)
    }
}

fn run(job: &Job, with_objective: bool) -> Result<Outcome, Failure> {
    let describe = |code: Retcode| format!("SCIP returned the error {code:?}");
    let mut problem = create(job).map_err(describe)?;
    let Some(variables) = load(&problem, job, with_objective).map_err(describe)? else {
        return Ok(Outcome::Stopped { best: None, bound: None });
    };
    if with_objective {
        let watcher = Watcher { job: job.clone(), variables: Rc::clone(&variables) };
        problem.include_eventhdlr("watcher", "reports progress and stops", Box::new(watcher));
    }
    // Read the clock after loading, which takes a while. `set_time_limit` drops fractions.
    let seconds = job.time_left().map_or(INFINITY, |left| left.as_secs_f64());
    let solved = problem
        .set_real_param("limits/time", seconds)
        .and_then(Problem::try_solve)
        .map_err(describe)?;

    // SAFETY: `solved` keeps the instance and its variables alive, and it has been solved.
    let (values, bound) =
        unsafe { (best_values(solved.scip_ptr(), &variables), dual_bound(solved.scip_ptr())) };
    let best = values.map(|values| Solution::new(job.model(), values));
    match (solved.status(), best, bound) {
        (Status::Optimal | Status::GapLimit, Some(solution), Some(bound)) => {
            Ok(Outcome::Optimal { solution, bound })
        }
        (Status::Infeasible, ..) => Ok(Outcome::Infeasible),
        (Status::Unbounded, ..) => Ok(Outcome::Unbounded),
        (Status::Inforunbd, ..) if with_objective => infeasible_or_unbounded(|| run(job, false)),
        (Status::TimeLimit | Status::UserInterrupt, best, bound) => {
            Ok(Outcome::Stopped { best, bound })
        }
        (status, ..) => Err(format!("SCIP ended with the status {status:?}").into()),
    }
}

fn create(job: &Job) -> Result<Problem, Retcode> {
    let problem =
        russcip::Model::try_new()?.hide_output().include_default_plugins().create_prob("model");
    // SAFETY: the instance is alive. Its warnings would otherwise land in the caller's output.
    unsafe { ffi::SCIPsetMessagehdlrQuiet(problem.scip_ptr(), 1) };
    let mut problem = problem
        // Ctrl-C belongs to the application.
        .set_bool_param("misc/catchctrlc", false)?
        .set_int_param("randomization/randomseedshift", small_seed(job))?
        .set_real_param("limits/gap", job.relative_gap())?;
    if job.model().columns().all(|column| !column.integer) {
        // Nothing but the simplex method helps a linear programme.
        problem = problem.set_heuristics(ParamSetting::Off).set_presolving(ParamSetting::Fast);
    } else if job.focus() == Focus::Bound {
        problem = problem.set_heuristics(ParamSetting::Off);
    } else if job.focus() == Focus::Branching {
        problem = (problem.set_heuristics(ParamSetting::Off))
            .set_int_param("separating/maxroundsroot", 8)?
            .set_int_param("separating/maxrounds", 1)?
            .set_int_param("propagating/probing/maxprerounds", 0)?
            .set_int_param("presolving/maxrestarts", 2)?;
    }
    Ok(match job.model().sense() {
        Sense::Minimise => problem.minimize(),
        Sense::Maximise => problem.maximize(),
    })
}

/// Copies the model and the start into SCIP, or gives `None` if told to stop meanwhile.
fn load(problem: &Problem, job: &Job, with_objective: bool) -> Result<Option<Variables>, Retcode> {
    let scip = problem.scip_ptr();
    // SCIP leaves an empty name out of its hash tables.
    let name = c"".as_ptr();
    let finite = |bound: f64| bound.clamp(-INFINITY, INFINITY);
    let mut variables = Vec::with_capacity(job.model().columns().len());
    for column in job.model().columns() {
        let kind = match column.integer {
            true if column.lower >= 0.0 && column.upper <= 1.0 => {
                ffi::SCIP_Vartype_SCIP_VARTYPE_BINARY
            }
            true => ffi::SCIP_Vartype_SCIP_VARTYPE_INTEGER,
            false => ffi::SCIP_Vartype_SCIP_VARTYPE_CONTINUOUS,
        };
        let (lower, upper) = (finite(column.lower), finite(column.upper));
        let cost = if with_objective { column.cost } else { 0.0 };
        let mut variable = ptr::null_mut();
        // SAFETY: the instance is in its problem stage. russcip releases our reference on drop.
        unsafe {
            check(ffi::SCIPcreateVarBasic(
                scip,
                &mut variable,
                ptr::null(),
                lower,
                upper,
                cost,
                kind,
            ))?;
            check(ffi::SCIPaddVar(scip, variable))?;
        }
        variables.push(variable);
    }
    for row in job.model().rows() {
        if job.should_stop() {
            return Ok(None);
        }
        let (mut members, mut factors): (Vec<_>, Vec<_>) = row
            .terms
            .iter()
            .map(|&(variable, factor)| (variables[variable.index()], factor))
            .unzip();
        let count = i32::try_from(members.len()).map_err(|_| Retcode::NoMemory)?;
        let (lower, upper) = row.range();
        let mut constraint = ptr::null_mut();
        // SAFETY: both arrays hold `count` items, which SCIP copies. Released as above.
        unsafe {
            check(ffi::SCIPcreateConsBasicLinear(
                scip,
                &mut constraint,
                name,
                count,
                members.as_mut_ptr(),
                factors.as_mut_ptr(),
                finite(lower),
                finite(upper),
            ))?;
            check(ffi::SCIPaddCons(scip, constraint))?;
        }
    }
    if let Some(start) = job.start() {
        let (mut solution, mut stored) = (ptr::null_mut(), 0);
        // SAFETY: the variables are this instance's, and the last call frees the solution.
        unsafe {
            check(ffi::SCIPcreateOrigSol(scip, &mut solution, ptr::null_mut()))?;
            for (&variable, &value) in variables.iter().zip(start) {
                check(ffi::SCIPsetSolVal(scip, solution, variable, value))?;
            }
            check(ffi::SCIPaddSolFree(scip, &mut solution, &mut stored))?;
        }
    }
    Ok(Some(variables.into()))
}

/// The events at which the search tree is whole. SCIP's own event for an improved bound also
/// fires while a tree is being torn down, with a "bound" equal to the best solution.
const BOUND_IS_SOUND: [EventMask; 3] =
    [EventMask::NODE_FOCUSED, EventMask::LP_SOLVED, EventMask::ROW_ADDED_LP];

/// Runs inside SCIP, where a panic would abort the process.
struct Watcher {
    job: Job,
    variables: Variables,
}

impl Eventhdlr for Watcher {
    fn get_type(&self) -> EventMask {
        EventMask::BEST_SOL_FOUND
            | EventMask::PRESOLVE_ROUND
            | EventMask::LP_EVENT
            | EventMask::ROW_ADDED_LP
            | EventMask::NODE_EVENT
    }

    fn execute(&mut self, model: russcip::Model<Solving>, _: SCIPEventhdlr, event: Event) {
        let scip = model.scip_ptr();
        // SAFETY: SCIP calls this with a live instance, and each query is allowed in the stage
        // that is tested before it.
        unsafe {
            let stage = ffi::SCIPgetStage(scip);
            let solving = stage == ffi::SCIP_Stage_SCIP_STAGE_SOLVING;
            if !solving && stage != ffi::SCIP_Stage_SCIP_STAGE_PRESOLVING {
                return;
            }
            if event.event_type() == EventMask::BEST_SOL_FOUND {
                best_values(scip, &self.variables)
                    .into_iter()
                    .for_each(|v| self.job.report_solution(v));
            } else if solving && BOUND_IS_SOUND.contains(&event.event_type()) {
                dual_bound(scip).into_iter().for_each(|bound| self.job.report_bound(bound));
            }
            if self.job.should_stop() {
                ffi::SCIPinterruptSolve(scip);
            }
        }
    }
}

/// # Safety
/// `scip` is alive and has begun to solve, and `variables` are its own.
unsafe fn best_values(scip: *mut ffi::SCIP, variables: &[*mut ffi::SCIP_VAR]) -> Option<Vec<f64>> {
    // SAFETY: the caller's promise.
    unsafe {
        let best = ffi::SCIPgetBestSol(scip);
        (!best.is_null())
            .then(|| variables.iter().map(|&v| ffi::SCIPgetSolVal(scip, best, v)).collect())
    }
}

/// # Safety
/// `scip` is alive and has begun to solve.
unsafe fn dual_bound(scip: *mut ffi::SCIP) -> Option<f64> {
    // SAFETY: the caller's promise.
    Some(unsafe { ffi::SCIPgetDualbound(scip) }).filter(|bound| bound.abs() < INFINITY)
}

fn check(code: ffi::SCIP_Retcode) -> Result<(), Retcode> {
    match Retcode::from(code) {
        Retcode::Okay => Ok(()),
        error => Err(error),
    }
}
