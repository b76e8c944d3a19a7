//! What each step of a sweep adds to the one before.

use meshbeam_catalogue::{Plan, TOLERANCE};
use meshbeam_network::plan::Status;
use meshbeam_network::wording::money;

use super::purchases::changes;
use super::results::Row;
use crate::sweep::Grid;

/// Fills in each row's gain and purchases, and gives what each series of budgets shows.
pub(super) fn compare_steps(
    grid: &Grid<'_>,
    rows: &mut [Row],
    currency: Option<&str>,
) -> Vec<String> {
    let (key, mut findings) = (grid.axis_key(), Vec::new());
    for line in grid.lines(key) {
        let mut last: Option<usize> = None;
        for &row in &line {
            let Some(plan) = &rows[row].plan else { continue };
            let before = last.and_then(|last| rows[last].plan.as_ref());
            let gain_mbps = before.map(|before| plan.throughput_mbps - before.throughput_mbps);
            [rows[row].added, rows[row].removed] = changes(before, plan);
            (rows[row].gain_mbps, last) = (gain_mbps, Some(row));
        }
        let plans: Vec<_> = line.iter().filter_map(|&row| rows[row].plan.as_ref()).collect();
        if grid.keys[key].key() == "budget" && !plans.is_empty() {
            let others = grid.label(line[0], Some(key));
            let prefix = if others.is_empty() { others } else { format!("{others}: ") };
            let found = [Some(in_full(&plans, currency)), where_spending_stops(&plans, currency)];
            findings.extend(found.into_iter().flatten().map(|one| format!("{prefix}{one}")));
        }
    }
    findings
}

fn in_full(plans: &[&Plan], currency: Option<&str>) -> String {
    let enough = plans.iter().filter(|plan| plan.scale >= 1.0 - TOLERANCE);
    match enough.map(|plan| plan.cost).reduce(f64::min) {
        None => "None of these budgets carries the demands in full.".to_owned(),
        Some(0.0) => "What stands already carries the demands in full.".to_owned(),
        Some(cost) => format!(
            "The cheapest step that carries the demands in full costs {}.",
            money(cost, currency)
        ),
    }
}

/// Why the last step buys nothing more, if that is so.
fn where_spending_stops(plans: &[&Plan], currency: Option<&str>) -> Option<String> {
    let [.., before, last] = plans else { return None };
    let connections = last.design.connections.iter();
    let fullest = connections.max_by(|a, b| a.fill.total_cmp(&b.fill))?;
    let (product, cost) =
        (fullest.product.as_deref().unwrap_or("wire"), money(last.cost, currency));
    let verdict = match last.status {
        Status::Optimal => "no plan within these budgets carries more",
        _ => "the search found nothing that carries more within these budgets",
    };
    let weather =
        last.limiting_condition.as_ref().map(|name| format!(", and \"{name}\" sets the scale"));
    (last.cost == before.cost && last.scale <= before.scale).then(|| {
        format!(
            "Spending stops at {cost}: {verdict}. The fullest connection is {product} {}–{}{}.",
            fullest.a,
            fullest.b,
            weather.unwrap_or_default()
        )
    })
}
