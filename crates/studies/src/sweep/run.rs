//! A parametric study with warm starts: each row begins from the best plan one step tighter, and
//! rows that need nothing from each other are planned side by side.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use meshbeam_formats::ScenarioFile;
use meshbeam_network::plan::BoundScope;
use meshbeam_network::{
    Control, Instance, InvalidScenario, Outcome, Plan, Progress, Scenario, compare_levels,
};
use meshbeam_planner::steps::{Solved, describe, placement, solve};
use meshbeam_planner::{Method, Options, Placement, PlanError, TimeReserve};

use super::budget;
use super::error::SweepError;
use super::grid::Grid;
use super::results::{Row, Sweep};
use super::settings::Settings;
use super::survey::{SurveyedRow, survey};
use super::vary::Vary;
use crate::fairness::is_max_min;
use crate::workers::for_each_index;

type Builder<'a> = dyn Fn(&Scenario) -> Result<Instance, InvalidScenario> + Sync + 'a;

/// Plans the scenario at every combination of values.
///
/// A step that only loosens the problem never lowers the throughput, whatever the order of the
/// values. Under max-min fairness it may fall by 0.5% where a higher level gains. The rows share
/// the time up to the control's deadline. Without one, the result is the same on any number of
/// threads.
pub fn sweep(
    file: &ScenarioFile,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Sweep, SweepError> {
    run(file, None, settings, options, control)
}

/// As [`sweep()`], but `build` turns each row's scenario into its instance. That is the place to
/// give [`Instance::builder`] a custom propagation model, conflict rule or line of sight.
pub fn sweep_with(
    file: &ScenarioFile,
    build: impl Fn(&Scenario) -> Result<Instance, InvalidScenario> + Sync,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Sweep, SweepError> {
    run(file, Some(&build), settings, options, control)
}

fn run(
    file: &ScenarioFile,
    build: Option<&Builder<'_>>,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Sweep, SweepError> {
    let grid = Grid::new(&settings.vary)?;
    let answers = (0..grid.rows).map(|_| OnceLock::new()).collect();
    let mut run =
        Run { file, build, settings, options, control, grid, answers, first: OnceLock::new() };
    let survey = survey(&run.grid, |row| run.instance_and_warnings(row), control)?;
    for (answer, row) in run.answers.iter_mut().zip(&survey.rows) {
        *answer = row.cut_off.clone().map(Err).map(OnceLock::from).unwrap_or_default();
    }
    let mut order: Vec<usize> = (0..survey.rows.len()).collect();
    order.retain(|&row| run.answers[row].get().is_none());
    order.sort_by_cached_key(|&row| run.grid.depth(row));
    run.plan_rows(&order)?;
    for &row in &order {
        run.inherit(row)?;
    }

    let Run { grid, answers, .. } = run;
    let is_fixed = settings.keep.is_some() || settings.fso_links.is_some();
    let rows = answers.into_iter().enumerate().map(|(row, answer)| {
        to_row(blank_row(&grid, row, is_fixed), survey.rows.get(row), answer.into_inner())
    });
    let mut rows: Vec<_> = rows.collect();
    let mut warnings = survey.warnings;
    let left_out = rows.iter().filter(|row| row.throughput_mbps.is_none()).count();
    if left_out > 0 {
        let cause = if control.is_interrupted() { "was interrupted" } else { "ran out of time" };
        warnings
            .push(format!("the sweep {cause}, with {left_out} of {} rows not planned", rows.len()));
    }
    let findings = budget::compare(&grid, &mut rows);
    Ok(Sweep { vary: settings.vary.clone(), rows, findings, warnings, weather: survey.weather })
}

struct Run<'a> {
    file: &'a ScenarioFile,
    build: Option<&'a Builder<'a>>,
    settings: &'a Settings,
    options: &'a Options,
    control: &'a Control,
    grid: Grid<'a>,
    answers: Vec<OnceLock<Answer>>,
    first: OnceLock<Instance>,
}

/// A row's plan, or why it has none.
type Answer = Result<Planned, String>;

struct Planned {
    outcome: Outcome,
    plan: Plan,
    new_links: usize,
    /// Under max-min fairness, each demand's level, and the sum of the fair rates.
    levels: Vec<f64>,
    fair_mbps: Option<f64>,
}

impl Planned {
    fn beats(&self, other: &Self) -> bool {
        let by_throughput = self.plan.throughput_mbps.total_cmp(&other.plan.throughput_mbps);
        compare_levels(&self.levels, &other.levels).then(by_throughput).is_gt()
    }
}

impl Run<'_> {
    fn instance(&self, row: usize) -> Result<Instance, SweepError> {
        Ok(self.instance_and_warnings(row)?.0)
    }

    /// The warnings are those that the row's values add to the file's own.
    fn instance_and_warnings(&self, row: usize) -> Result<(Instance, Vec<String>), SweepError> {
        let file = self.file.with_overrides(&self.grid.overrides(row))?;
        let instance = match self.build {
            Some(build) => build(file.scenario()).map_err(|source| SweepError::Build {
                values: self.grid.label(row, None),
                source,
            })?,
            None => self.built_in_instance(&file)?,
        };
        let kept = match (&self.settings.keep, &self.settings.fso_links) {
            (Some(plan), _) => instance.keeping(plan),
            (None, Some(links)) => instance.with_named_fso_links(links),
            (None, None) => Ok(instance),
        };
        let added = file.warnings().iter().filter(|one| !self.file.warnings().contains(one));
        Ok((kept.map_err(SweepError::FsoLinks)?, added.cloned().collect()))
    }

    /// Rows share their links, lines of sight and conflicts where no varied key can change those.
    fn built_in_instance(&self, file: &ScenarioFile) -> Result<Instance, SweepError> {
        let first = self.first.get().filter(|_| self.grid.keys.iter().all(Vary::keeps_links));
        if let Some(instance) = first.and_then(|first| first.with_scenario(file.scenario()).ok()) {
            return Ok(instance);
        }
        let instance = file.instance()?;
        self.first.get_or_init(|| instance.clone());
        Ok(instance)
    }

    fn plan_rows(&self, order: &[usize]) -> Result<(), SweepError> {
        // The joint search builds on the plan before, and uses every thread by itself. The other
        // methods do neither, so they run all at once and inherit afterwards.
        let waits =
            self.options.method == Method::Search && placement(self.options) == Placement::Joint;
        let waves: Vec<_> =
            order.chunk_by(|&a, &b| !waits || self.grid.depth(a) == self.grid.depth(b)).collect();
        let threads = self.control.threads();
        let mut rounds_left: usize = waves.iter().map(|wave| wave.len().div_ceil(threads)).sum();
        let done = AtomicUsize::new(0);
        self.control.report(Progress::new("sweeping").with_done(0.0));
        for wave in waves {
            let workers = threads.min(wave.len());
            for_each_index(wave.len(), workers, |turn| {
                // The first row always runs, so that there is something to show.
                if self.control.should_stop() && wave[turn] != order[0] {
                    return Ok(());
                }
                let share = 1.0 / (rounds_left - turn / workers) as f64;
                let control =
                    self.control.clone().without_observer().with_threads(threads / workers);
                self.plan_row(wave[turn], waits, &control.with_time_share(share))?;
                let done = (done.fetch_add(1, Relaxed) + 1) as f64 / order.len() as f64;
                self.control.report(Progress::new("sweeping").with_done(done));
                Ok::<_, SweepError>(())
            })?;
            rounds_left -= wave.len().div_ceil(threads);
        }
        Ok(())
    }

    fn plan_row(&self, row: usize, warm_starts: bool, control: &Control) -> Result<(), SweepError> {
        let instance = self.instance(row)?;
        let mut options = self.options.clone();
        if let Some(before) = warm_starts.then(|| self.best_tighter(row)).flatten() {
            options.set_start(before.outcome.clone());
        } else if let Some(plan) = &self.settings.keep {
            options.set_start(plan.outcome_on(&instance));
        }
        let control = TimeReserve::new(&instance).checking(1).deduct_from(control);
        let answer = match solve(&instance, &options, &control) {
            Ok(solved) => Ok(self.checked(row, &instance, solved)?),
            Err(PlanError::NoPlan(reason)) => Err(reason.to_string()),
            Err(PlanError::Exact(reason @ meshbeam_milp::Error::RuledOut)) => {
                Err(reason.to_string())
            }
            Err(PlanError::Exact(meshbeam_milp::Error::OutOfTime { .. })) => return Ok(()),
            Err(source) => return Err(self.failure(row, source)),
        };
        self.answers[row].get_or_init(|| answer);
        Ok(())
    }

    /// Gives a row the routes of a tighter one that did better.
    fn inherit(&mut self, row: usize) -> Result<(), SweepError> {
        let (Some(own), Some(before)) = (self.answers[row].get(), self.best_tighter(row)) else {
            return Ok(());
        };
        let own = own.as_ref().ok();
        if own.is_some_and(|own| !before.beats(own)) {
            return Ok(());
        }
        let bound_mbps = own.and_then(|own| own.plan.bound_mbps);
        let outcome = Outcome::new(before.outcome.routing.clone(), bound_mbps)
            .with_conditions(before.outcome.conditions.clone());
        let notes = vec!["These routes were found for a tighter setting of the sweep.".to_owned()];
        let planned = self.checked(row, &self.instance(row)?, Solved { outcome, notes })?;
        self.answers[row] = OnceLock::from(Ok(planned));
        Ok(())
    }

    fn best_tighter(&self, row: usize) -> Option<&Planned> {
        let planned =
            self.grid.tighter(row).filter_map(|before| self.answers[before].get()?.as_ref().ok());
        planned.reduce(|best, next| if best.beats(next) { best } else { next })
    }

    fn checked(
        &self,
        row: usize,
        instance: &Instance,
        solved: Solved,
    ) -> Result<Planned, SweepError> {
        let plan = describe(instance, self.options, &solved, self.control)
            .map_err(|error| self.failure(row, error))?;
        let installed = instance.topology().links().iter().filter(|link| link.installed).count();
        Ok(Planned {
            new_links: plan.fso_links.len().saturating_sub(installed),
            fair_mbps: plan.fair_mbps().filter(|_| is_max_min(instance)),
            levels: match is_max_min(instance) {
                true => solved.outcome.routing.fair_levels(instance),
                false => Vec::new(),
            },
            outcome: solved.outcome,
            plan,
        })
    }

    fn failure(&self, row: usize, source: PlanError) -> SweepError {
        SweepError::Plan { values: self.grid.label(row, None), source }
    }
}

fn blank_row(grid: &Grid<'_>, row: usize, is_fixed: bool) -> Row {
    let bound_scope = if is_fixed { BoundScope::Fixed } else { BoundScope::Scenario };
    Row { values: grid.values(row), bound_scope, ..Row::default() }
}

fn to_row(blank: Row, surveyed: Option<&SurveyedRow>, answer: Option<Answer>) -> Row {
    match answer {
        None => Row { reason: Some("the sweep stopped before it had a plan".to_owned()), ..blank },
        Some(Err(reason)) => Row {
            throughput_mbps: Some(0.0),
            scale: Some(0.0),
            fair_mbps: surveyed.is_some_and(|row| row.is_max_min).then_some(0.0),
            reason: Some(reason),
            ..blank
        },
        Some(Ok(Planned { plan, new_links, fair_mbps, .. })) => Row {
            throughput_mbps: Some(plan.throughput_mbps),
            scale: Some(plan.scale),
            status: Some(plan.status),
            bound_mbps: plan.bound_mbps,
            bound_scope: plan.bound_scope,
            fair_mbps,
            fso_links: plan.fso_links.clone(),
            new_links: Some(new_links),
            plan: Some(plan),
            ..blank
        },
    }
}
