//! Scenarios with products: how cheap the plans are, and how close the bounds.

use std::fs;
use std::path::Path;

use anyhow::{Result, anyhow};
use meshbeam_formats::scenario_toml;
use meshbeam_network::Scenario;
use serde::Deserialize;

use crate::cases::Case;
use crate::command::{Planner, Usage};
use crate::search::median;
use crate::table;

/// A budget this far above the best known cost should buy a scale of 1.
const BUDGET_MARGIN: f64 = 1.02;
const COPIES: usize = 10;

#[derive(Deserialize)]
struct Figures {
    status: String,
    cost: f64,
    cost_bound: Option<f64>,
    scale: f64,
}

/// Plans a case once for each seed. A result that contradicts the known values is pointed out.
fn each_seed(
    planner: &Planner,
    case: &Case,
    seeds: u64,
    flags: &[&str],
) -> Result<Vec<(Figures, Usage)>> {
    let runs = (0..seeds).map(|seed| {
        let (plan, usage) =
            run(planner, &case.path, &[flags, &["--seed", &seed.to_string()]].concat())?;
        let is_too_cheap =
            plan.scale >= 1.0 && case.lower_cost.is_some_and(|least| plan.cost < least);
        if is_too_cheap
            || plan.cost_bound.zip(case.best_cost).is_some_and(|(bound, best)| bound > best)
        {
            eprintln!(
                "BUG: {} gave {}, bound {:?}, against best-known.csv",
                case.title, plan.cost, plan.cost_bound
            );
        }
        Ok((plan, usage))
    });
    runs.collect()
}

fn run(planner: &Planner, scenario: &Path, flags: &[&str]) -> Result<(Figures, Usage)> {
    let (usage, stdout) = planner.run("plan", scenario, flags)?;
    let json = stdout.map_err(|complaint| anyhow!("{}: {complaint}", scenario.display()))?;
    Ok((serde_json::from_slice(&json)?, usage))
}

/// The least, the median and the most.
fn spread(runs: &[(Figures, Usage)], figure: impl Fn(&(Figures, Usage)) -> f64) -> [f64; 3] {
    let mut values: Vec<_> = runs.iter().map(figure).collect();
    values.sort_by(f64::total_cmp);
    [values[0], median(&values), values[values.len() - 1]]
}

fn over(cost: f64, other: f64) -> String {
    format!("{:+.2}%", 100.0 * (cost / other - 1.0))
}

/// With no time limit, the search does its fixed amount of work.
pub(crate) fn quality(
    planner: &Planner,
    cases: &[Case],
    seeds: u64,
    has_time_limit: bool,
) -> Result<()> {
    table::start(
        if has_time_limit { "Cost" } else { "Cost, with no time limit" },
        &format!(
            "The whole command, {seeds} seeds. Costs are against the best known, or the best seed where \
             none is known. The gap is the median cost over its bound, less 1. Time and memory are the \
             most that any seed took."
        ),
        &["case", "best known", "best seed", "median", "worst", "gap", "time s", "peak MB"],
    );
    for case in cases {
        let limit = case.limit_s.to_string();
        let runs = each_seed(
            planner,
            case,
            seeds,
            &["--time-limit", &limit][..2 * usize::from(has_time_limit)],
        )?;
        // A plan that misses the demands counts as infinitely dear.
        let [best, middle, worst] =
            spread(
                &runs,
                |run| if run.0.cost_bound.is_some() { run.0.cost } else { f64::INFINITY },
            );
        let known = case.best_cost.unwrap_or(best);
        table::row(&[
            case.title.clone(),
            case.best_cost.map_or("–".into(), |cost| cost.to_string()),
            best.to_string(),
            over(middle, known),
            over(worst, known),
            over(middle, spread(&runs, |run| run.0.cost_bound.unwrap_or(0.0))[1]),
            format!("{:.2}", spread(&runs, |run| run.1.seconds)[2]),
            format!("{:.0}", spread(&runs, |run| run.1.peak_mb)[2]),
        ]);
    }
    Ok(())
}

pub(crate) fn budget(planner: &Planner, cases: &[Case], seeds: u64) -> Result<()> {
    if cases.iter().all(|case| case.best_cost.is_none()) {
        return Ok(());
    }
    let method = format!(
        "The scale that {BUDGET_MARGIN} times the best known cost buys, over {seeds} seeds."
    );
    table::start("Budget", &method, &["case", "budget", "median", "worst"]);
    for (case, best_cost) in cases.iter().filter_map(|case| Some((case, case.best_cost?))) {
        let (budget, limit) = ((BUDGET_MARGIN * best_cost).round(), case.limit_s.to_string());
        let runs = each_seed(
            planner,
            case,
            seeds,
            &["--time-limit", &limit, "--set", &format!("budget={budget}")],
        )?;
        let [worst, middle, _] = spread(&runs, |run| run.0.scale);
        table::row(&[
            case.title.clone(),
            budget.to_string(),
            format!("{middle:.4}"),
            format!("{worst:.4}"),
        ]);
    }
    Ok(())
}

pub(crate) fn exact(planner: &Planner, cases: &[Case], limit_s: f64) -> Result<()> {
    let method = format!("One run of --method exact --time-limit {limit_s}.");
    table::start(
        "Cost, with a solver",
        &method,
        &["case", "cost", "bound", "gap", "time s", "peak MB"],
    );
    for case in cases {
        for (plan, usage) in each_seed(
            planner,
            case,
            1,
            &["--method", "exact", "--time-limit", &limit_s.to_string()],
        )? {
            let bound = plan.cost_bound.unwrap_or(0.0);
            let gap = if plan.status == "optimal" { plan.status } else { over(plan.cost, bound) };
            let (seconds, peak_mb) =
                (format!("{:.1}", usage.seconds), format!("{:.0}", usage.peak_mb));
            table::row(&[
                case.title.clone(),
                plan.cost.to_string(),
                bound.to_string(),
                gap,
                seconds,
                peak_mb,
            ]);
        }
    }
    Ok(())
}

pub(crate) fn scaling(planner: &Planner, cases: &[Case]) -> Result<()> {
    let Some(case) = cases.iter().max_by_key(|case| case.scenario.sites.len()) else {
        return Ok(());
    };
    let method = format!(
        "{COPIES} copies of {} side by side, in {COPIES} times the time. One run each.",
        case.title
    );
    table::start(
        "Cost, at ten times the size",
        &method,
        &["sites", "cost of a copy", "time s", "peak MB"],
    );
    for copies in [1, COPIES] {
        let (scenario, path) =
            (side_by_side(&case.scenario, copies), planner.scratch.path().join("copies.toml"));
        fs::write(&path, scenario_toml(&scenario))?;
        let (plan, usage) =
            run(planner, &path, &["--time-limit", &(copies as f64 * case.limit_s).to_string()])?;
        let cost = if plan.cost_bound.is_some() {
            format!("{:.0}", plan.cost / copies as f64)
        } else {
            "not met".into()
        };
        table::row(&[
            scenario.sites.len().to_string(),
            cost,
            format!("{:.1}", usage.seconds),
            format!("{:.0}", usage.peak_mb),
        ]);
    }
    Ok(())
}

/// Copies of a scenario on a plane, in rows of four with no gap, so that they still interfere.
fn side_by_side(one: &Scenario, copies: usize) -> Scenario {
    let extent_m = |of: fn(&meshbeam_network::Site) -> Option<f64>| {
        let values = || one.sites.iter().filter_map(of);
        values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)
    };
    let (width_m, height_m) = (extent_m(|site| site.x_m), extent_m(|site| site.y_m));
    let mut all = one.clone();
    for index in 1..copies {
        let mut copy = one.clone();
        for site in &mut copy.sites {
            site.x_m = site.x_m.map(|x_m| x_m + width_m * (index % 4) as f64);
            site.y_m = site.y_m.map(|y_m| y_m + height_m * (index / 4) as f64);
        }
        let names = (copy.sites.iter_mut().map(|site| &mut site.id))
            .chain(copy.links.iter_mut().flatten().flat_map(|link| [&mut link.a, &mut link.b]))
            .chain(copy.cable_routes.iter_mut().flat_map(|route| [&mut route.a, &mut route.b]))
            .chain(
                copy.demands
                    .iter_mut()
                    .flatten()
                    .flat_map(|demand| [&mut demand.from, &mut demand.to]),
            );
        names.filter(|name| *name != "*").for_each(|name| *name += &format!("-{index}"));
        all.sites.append(&mut copy.sites);
        all.cable_routes.append(&mut copy.cable_routes);
        all.links.iter_mut().for_each(|links| links.extend(copy.links.take().unwrap_or_default()));
        all.demands
            .iter_mut()
            .for_each(|demands| demands.extend(copy.demands.take().unwrap_or_default()));
    }
    all
}
