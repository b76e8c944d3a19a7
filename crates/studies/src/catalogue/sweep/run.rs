//! Plans the rows in turn, each from the best plan one step tighter.

use std::cmp::Ordering;
use std::collections::BTreeSet;

use meshbeam_catalogue::plan::Bounds;
use meshbeam_catalogue::{Instance, Plan};
use meshbeam_catalogue_planner::{Options, PlanError, plan};
use meshbeam_formats::{InputError, ScenarioFile};
use meshbeam_network::plan::Status;
use meshbeam_network::settings::Objective;
use meshbeam_network::{Control, Progress, compare_levels};

use super::results::{Row, Settings, Sweep, SweepError};
use super::steps::compare_steps;
use crate::sweep::Grid;

/// Plans the scenario at every combination of values.
///
/// A larger `budget` or `routing.max_hops` never gives a worse plan, whatever the order of the
/// values. The rows share the time up to the control's deadline.
pub fn sweep(
    file: &ScenarioFile,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Sweep, SweepError> {
    let grid = Grid::new(&settings.vary)?;
    // A wrong value in the last row is named before the first is planned.
    let checking = control.clone().with_time_share(0.5);
    for row in (0..grid.rows).take_while(|_| !checking.should_stop()) {
        let file = file_of(file, &grid, row)?;
        if file.scenario().validate().is_err() {
            file.catalogue_instance()?;
        }
    }
    let blank = |row| Row {
        values: grid.values(row),
        reason: Some("the sweep stopped before it had a plan".to_owned()),
        ..Row::default()
    };
    let mut rows: Vec<_> = (0..grid.rows).map(blank).collect();
    let mut order: Vec<_> = (0..grid.rows).collect();
    order.sort_by_cached_key(|&row| grid.depth(row));
    let (mut warnings, mut has_budget, mut planned) = (BTreeSet::new(), false, 0);
    // The first row always runs, so that there is something to show.
    while planned < order.len() && (planned == 0 || !control.should_stop()) {
        control.report(Progress::new("sweeping").with_done(planned as f64 / order.len() as f64));
        let (row, share) = (order[planned], 1.0 / (order.len() - planned) as f64);
        let control = control.clone().without_observer().with_time_share(share);
        let own_file = file_of(file, &grid, row)?;
        let mut instance = own_file.catalogue_instance()?;
        if let Some(kept) = &settings.keep {
            instance = instance.with_scenario(&kept.kept_in(instance.scenario()))?;
        }
        let added = own_file.warnings().iter().filter(|one| !file.warnings().contains(one));
        warnings.extend(added.cloned().chain(instance.warnings().iter().map(ToString::to_string)));
        has_budget |= instance.scenario().budget.is_some();
        let tighter = grid.tighter(row).filter_map(|before| rows[before].plan.as_ref());
        let before =
            tighter.reduce(|best, next| if beats(&instance, next, best) { next } else { best });
        let before = before.or_else(|| rows[row.checked_sub(1)?].plan.as_ref());
        let values = grid.values(row);
        rows[row] = match plan_from(before, settings, &instance, options, &control) {
            Ok(plan) => Row { values, ..figures(&instance, plan) },
            Err(error) if is_no_plan(&error) => {
                Row { values, reason: Some(error.to_string()), ..Row::default() }
            }
            Err(source) => return Err(SweepError::Plan { values: grid.label(row, None), source }),
        };
        planned += 1;
    }

    let mut warnings: Vec<_> = warnings.into_iter().collect();
    let unserved: BTreeSet<_> = rows.iter().filter_map(|row| row.unserved).collect();
    if unserved.len() > 1 {
        let unlike = "some rows leave more demands unserved than others, which flatters their cost \
                      and scale";
        warnings.push(unlike.to_owned());
    }
    if planned < rows.len() {
        let cause = if control.is_interrupted() { "was interrupted" } else { "ran out of time" };
        let (left_out, all) = (rows.len() - planned, rows.len());
        warnings.push(format!("the sweep {cause}, with {left_out} of {all} rows not planned"));
    }
    let currency = file.scenario().currency.clone();
    let findings = compare_steps(&grid, &mut rows, currency.as_deref());
    Ok(Sweep { vary: settings.vary.clone(), rows, currency, findings, warnings, has_budget })
}

fn file_of(file: &ScenarioFile, grid: &Grid<'_>, row: usize) -> Result<ScenarioFile, InputError> {
    file.with_overrides(&grid.overrides(row))
}

fn is_no_plan(error: &PlanError) -> bool {
    matches!(error, PlanError::NothingServed(_) | PlanError::BudgetTooSmall { .. })
}

/// The better of a new plan and the one before, if that is valid here too. Of equals the one before
/// stays, so that no step lists purchases that gain nothing.
fn plan_from(
    before: Option<&Plan>,
    settings: &Settings,
    instance: &Instance,
    options: &Options,
    control: &Control,
) -> Result<Plan, PlanError> {
    let start = before.map(|before| &before.design).or(settings.keep.as_ref());
    let mut options = options.clone();
    options.start = start.map(|start| start.resolve_known(instance)).or(options.start);
    let own = plan(instance, &options, control);
    let Some(inherited) = before.and_then(|before| inherit(instance, before, own.as_ref().ok()))
    else {
        return own;
    };
    match own {
        Ok(own) if beats(instance, &own, &inherited) => Ok(own),
        Ok(own)
            if own.status == Status::Optimal
                && inherited.status != own.status
                && !beats(instance, &inherited, &own) =>
        {
            Ok(own)
        }
        Err(error) if !is_no_plan(&error) => Err(error),
        _ => Ok(inherited),
    }
}

/// The plan before as a plan of this row, with the bounds of the row's own.
fn inherit(instance: &Instance, before: &Plan, own: Option<&Plan>) -> Option<Plan> {
    let mut bounds = Bounds::default();
    bounds.cost = own.and_then(|own| own.cost_bound);
    bounds.scale = own.and_then(|own| Some(own.bound_mbps? * own.scale / own.throughput_mbps));
    let (design, origin) = (before.design.resolve(instance).ok()?, &own.unwrap_or(before).origin);
    Plan::new(instance, &design, bounds, origin.clone()).ok()
}

/// Whether a plan is better by the scenario's goal.
fn beats(instance: &Instance, one: &Plan, other: &Plan) -> bool {
    let by = |merit: fn(&Plan) -> f64| match [one, other].map(merit) {
        [a, b] if (a - b).abs() > 1e-12 * a.abs() => a.total_cmp(&b),
        _ => Ordering::Equal,
    };
    let scenario = instance.scenario();
    let by_goal = match (scenario.budget, scenario.routing.objective) {
        (None, _) => by(|plan| -(plan.design.short.len() as f64)),
        (_, Objective::MaxMin) => {
            compare_levels(&levels(one), &levels(other)).then(by(|plan| plan.scale))
        }
        _ => by(|plan| plan.scale),
    };
    let by_unserved = other.design.unserved.len().cmp(&one.design.unserved.len());
    by_unserved.then(by_goal).then(by(|plan| -plan.cost)).is_gt()
}

fn levels(plan: &Plan) -> Vec<f64> {
    let both = plan.fair_rates.iter().zip(&plan.routes);
    both.map(|(fair, route)| plan.scale * fair.mbps / route.paths[0].mbps).collect()
}

fn fair_mbps(instance: &Instance, plan: &Plan) -> Option<f64> {
    let is_max_min = instance.scenario().routing.objective == Objective::MaxMin;
    is_max_min.then(|| plan.fair_rates.iter().map(|rate| rate.mbps).sum())
}

fn figures(instance: &Instance, plan: Plan) -> Row {
    Row {
        cost: Some(plan.cost),
        scale: Some(plan.scale),
        throughput_mbps: Some(plan.throughput_mbps),
        fair_mbps: fair_mbps(instance, &plan),
        unserved: Some(plan.design.unserved.len()),
        status: Some(plan.status),
        bound_mbps: plan.bound_mbps,
        cost_bound: plan.cost_bound,
        plan: Some(plan),
        ..Row::default()
    }
}
