//! HiGHS, through its C interface: the safe wrapper has no callbacks, so it cannot be stopped.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_int, c_void};
use std::{ptr, slice};

use highs_sys as ffi;
use highs_sys::HighsInt;

use super::{Failure, infeasible_or_unbounded, small_seed};
use crate::{Backend, Capability, Focus, Job, Model, Outcome, Sense, Solution};

pub(crate) struct Highs;

impl Backend for Highs {
    fn name(&self) -> &str {
        "highs"
    }

    fn version(&self) -> String {
        // SAFETY: these take no arguments and return constants.
        unsafe {
            format!(
                "{}.{}.{}",
                ffi::Highs_versionMajor(),
                ffi::Highs_versionMinor(),
                ffi::Highs_versionPatch()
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
    let model = job.model();
    let highs = Instance::new()?;
    highs.load(model, with_objective)?;
    highs.configure(job)?;
    // SAFETY: a start has a value for each variable, and `job` outlives the run.
    unsafe {
        if let Some(start) = job.start() {
            let none = ptr::null();
            check(
                ffi::Highs_setSolution(highs.0, start.as_ptr(), none, none, none),
                "take the start",
            )?;
        }
        if with_objective {
            let job = ptr::from_ref(job).cast_mut().cast();
            check(ffi::Highs_setCallback(highs.0, Some(watch), job), "set a callback")?;
            for event in [
                ffi::kHighsCallbackSimplexInterrupt,
                ffi::kHighsCallbackIpmInterrupt,
                ffi::kHighsCallbackMipInterrupt,
                ffi::kHighsCallbackMipImprovingSolution,
            ] {
                check(ffi::Highs_startCallback(highs.0, event), "start a callback")?;
            }
        }
        check(ffi::Highs_run(highs.0), "solve the programme")?;
    }

    let best = highs.solution(model);
    let mixed = model.columns().any(|column| column.integer);
    let bound = highs.dual_bound().filter(|_| mixed);
    // SAFETY: the instance is alive.
    match (unsafe { ffi::Highs_getModelStatus(highs.0) }, best) {
        (ffi::MODEL_STATUS_OPTIMAL, Some(solution)) => {
            Ok(Outcome::Optimal { bound: bound.unwrap_or(solution.objective()), solution })
        }
        (ffi::MODEL_STATUS_INFEASIBLE, _) => Ok(Outcome::Infeasible),
        (ffi::MODEL_STATUS_UNBOUNDED, _) => Ok(Outcome::Unbounded),
        (ffi::MODEL_STATUS_UNBOUNDED_OR_INFEASIBLE, _) if with_objective => {
            infeasible_or_unbounded(|| run(job, false))
        }
        (ffi::MODEL_STATUS_REACHED_TIME_LIMIT | ffi::MODEL_STATUS_REACHED_INTERRUPT, best) => {
            Ok(Outcome::Stopped { best, bound })
        }
        (status, _) => Err(format!("HiGHS ended with model status {status}").into()),
    }
}

/// Owns a live HiGHS instance, which is all that the `unsafe` calls below need besides arrays of
/// the stated lengths.
struct Instance(*mut c_void);

impl Instance {
    fn new() -> Result<Self, Failure> {
        // SAFETY: see the type.
        unsafe {
            let highs = Self(ffi::Highs_create());
            check(ffi::Highs_setBoolOptionValue(highs.0, c"output_flag".as_ptr(), 0), "be quiet")?;
            Ok(highs)
        }
    }

    fn configure(&self, job: &Job) -> Result<(), Failure> {
        // SAFETY: see the type.
        let real = |name: &CStr, value| unsafe {
            ffi::Highs_setDoubleOptionValue(self.0, name.as_ptr(), value)
        };
        // SAFETY: see the type.
        let whole = |name: &CStr, value| unsafe {
            ffi::Highs_setIntOptionValue(self.0, name.as_ptr(), value)
        };
        let seconds = job.time_left().map_or(f64::INFINITY, |left| left.as_secs_f64());
        let statuses = [
            // Callers decide how many cores to use by how many solves they run.
            whole(c"threads", 1),
            whole(c"random_seed", small_seed(job)),
            real(c"time_limit", seconds),
            real(c"mip_rel_gap", job.relative_gap()),
            real(c"mip_abs_gap", 0.0),
            match job.focus() {
                Focus::Balanced => ffi::STATUS_OK,
                Focus::Bound | Focus::Branching => real(c"mip_heuristic_effort", 0.0),
            },
        ];
        statuses.into_iter().try_for_each(|status| check(status, "set an option"))
    }

    fn load(&self, model: &Model, with_objective: bool) -> Result<(), Failure> {
        let count = HighsInt::try_from;
        let (columns, rows) = (count(model.columns().len())?, count(model.rows().len())?);
        let nonzeros = count(model.nonzeros())?;
        let costs: Vec<_> =
            model.columns().map(|c| if with_objective { c.cost } else { 0.0 }).collect();
        let (lower, upper): (Vec<_>, Vec<_>) = model.columns().map(|c| (c.lower, c.upper)).unzip();
        let kinds: Vec<_> = model.columns().map(|column| HighsInt::from(column.integer)).collect();
        let (row_lower, row_upper): (Vec<_>, Vec<_>) = model.rows().map(|row| row.range()).unzip();
        let (mut starts, mut indices, mut factors) = (Vec::new(), Vec::new(), Vec::new());
        for row in model.rows() {
            starts.push(indices.len() as HighsInt);
            indices.extend(row.terms.iter().map(|term| term.0.index() as HighsInt));
            factors.extend(row.terms.iter().map(|term| term.1));
        }
        let sense = match model.sense() {
            Sense::Minimise => ffi::OBJECTIVE_SENSE_MINIMIZE,
            Sense::Maximise => ffi::OBJECTIVE_SENSE_MAXIMIZE,
        };
        // SAFETY: see the type.
        let status = unsafe {
            ffi::Highs_passMip(
                self.0,
                columns,
                rows,
                nonzeros,
                ffi::MATRIX_FORMAT_ROW_WISE,
                sense,
                0.0,
                costs.as_ptr(),
                lower.as_ptr(),
                upper.as_ptr(),
                row_lower.as_ptr(),
                row_upper.as_ptr(),
                starts.as_ptr(),
                indices.as_ptr(),
                factors.as_ptr(),
                kinds.as_ptr(),
            )
        };
        check(status, "load the programme")
    }

    /// HiGHS hands out values even when it has no solution, so ask first.
    fn solution(&self, model: &Model) -> Option<Solution> {
        let mut status = ffi::SOLUTION_STATUS_NONE;
        let mut values = vec![0.0; model.columns().len()];
        let none = ptr::null_mut();
        // SAFETY: see the type.
        let found = unsafe {
            ffi::Highs_getIntInfoValue(self.0, c"primal_solution_status".as_ptr(), &mut status);
            status == ffi::SOLUTION_STATUS_FEASIBLE
                && ffi::Highs_getSolution(self.0, values.as_mut_ptr(), none, none, none)
                    == ffi::STATUS_OK
        };
        found.then(|| Solution::new(model, values))
    }

    fn dual_bound(&self) -> Option<f64> {
        let mut bound = f64::NAN;
        // SAFETY: see the type.
        let status = unsafe {
            ffi::Highs_getDoubleInfoValue(self.0, c"mip_dual_bound".as_ptr(), &mut bound)
        };
        (status == ffi::STATUS_OK && bound.is_finite()).then_some(bound)
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: nothing uses the instance after this.
        unsafe { ffi::Highs_destroy(self.0) }
    }
}

/// # Safety
/// `job` points to a live [`Job`], and the other pointers are HiGHS's own.
unsafe extern "C" fn watch(
    event: c_int,
    _message: *const c_char,
    state: *const ffi::HighsCallbackDataOut,
    reply: *mut ffi::HighsCallbackDataIn,
    job: *mut c_void,
) {
    // SAFETY: the caller's promise.
    let (job, state, reply) = unsafe { (&*job.cast::<Job>(), state.as_ref(), reply.as_mut()) };
    let Some(state) = state else { return };
    if event == ffi::kHighsCallbackMipImprovingSolution {
        if let (false, Ok(count)) =
            (state.mip_solution.is_null(), usize::try_from(state.mip_solution_size))
        {
            // SAFETY: HiGHS states the length of its array.
            job.report_solution(
                unsafe { slice::from_raw_parts(state.mip_solution, count) }.to_vec(),
            );
        }
        return;
    }
    if event == ffi::kHighsCallbackMipInterrupt {
        job.report_bound(state.mip_dual_bound);
    }
    if let Some(reply) = reply {
        reply.user_interrupt = c_int::from(job.should_stop());
    }
}

fn check(status: HighsInt, action: &str) -> Result<(), Failure> {
    if status == ffi::STATUS_ERROR {
        Err(format!("HiGHS could not {action}").into())
    } else {
        Ok(())
    }
}
