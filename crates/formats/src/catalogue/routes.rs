//! The table of routes.

use meshbeam_catalogue::Plan;
use meshbeam_catalogue::plan::Route;

use crate::output::csv::{Cell, csv_text};
use crate::output::text::rounded_mbps;

const COLUMNS: [&str; 12] = [
    "route",
    "from",
    "to",
    "mbps",
    "hop",
    "hop_from",
    "hop_to",
    "connection",
    "product",
    "channel",
    "unserved",
    "condition",
];

/// A row for each hop and then for each unserved demand, first of the plan and then of each
/// condition.
pub(super) fn routes(plan: &Plan) -> String {
    let own = plan.design.unserved.iter().map(|one| [&one.from, &one.to, &one.reason]);
    let conditions = plan.conditions.iter().map(|condition| {
        let unserved = condition.unserved.iter().map(|one| [&one.from, &one.to, &one.reason]);
        (&condition.routes, unserved.collect(), &*condition.name)
    });
    let cases = std::iter::once((&plan.routes, own.collect::<Vec<_>>(), "")).chain(conditions);
    let rows = cases.flat_map(|(routes, unserved, name)| {
        let hops = (1..).zip(routes).flat_map(|(number, route)| hop_rows(plan, number, route));
        hops.chain(unserved.into_iter().map(unserved_row)).map(move |mut row| {
            row.push(name.into());
            row
        })
    });
    csv_text(&COLUMNS, rows)
}

fn hop_rows(plan: &Plan, number: usize, route: &Route) -> impl Iterator<Item = Vec<Cell>> {
    let [path] = &route.paths;
    (1_usize..).zip(&path.hops).map(move |(hop_number, hop)| {
        let connection = plan.design.connections.get(hop.connection);
        vec![
            number.into(),
            route.from.as_str().into(),
            route.to.as_str().into(),
            rounded_mbps(path.mbps).into(),
            hop_number.into(),
            hop.from.as_str().into(),
            hop.to.as_str().into(),
            hop.connection.into(),
            connection.and_then(|connection| connection.product.as_deref()).into(),
            hop.channel.map(f64::from).into(),
            Cell::default(),
        ]
    })
}

fn unserved_row([from, to, reason]: [&String; 3]) -> Vec<Cell> {
    let mut row = vec![Cell::default(); COLUMNS.len() - 1];
    (row[1], row[2], row[10]) = (from.as_str().into(), to.as_str().into(), reason.as_str().into());
    row
}
