//! The tables of sites, links and routes. Columns for conditions, wires and heights come last, and
//! only where the plan has such things.

use meshbeam_network::plan::Bearer;
use meshbeam_network::plan::{Route, Unserved};
use meshbeam_network::sight::Visibility;
use meshbeam_network::{Instance, LinkId, Plan, arcs_of, link_of};

use super::csv::{Cell, csv_text};
use super::text::{bearing_deg, rounded, rounded_mbps, spaced};
use super::usage::{Usage, Use};

const LINK_COLUMNS: [&str; 16] = [
    "a",
    "b",
    "medium",
    "channel",
    "distance_m",
    "bearing_at_a_deg",
    "bearing_at_b_deg",
    "load_a_to_b_mbps",
    "load_b_to_a_mbps",
    "capacity_mbps",
    "fso_margin_db",
    "installed",
    "line_of_sight",
    "rf_signal_dbm",
    "rf_margin_db",
    "rf_usual_mbps",
];
const ROUTE_COLUMNS: [&str; 11] = [
    "route", "from", "to", "path", "mbps", "hop", "hop_from", "hop_to", "medium", "channel",
    "unserved",
];

/// A row for each site, with a column for each radio.
pub(super) fn sites(instance: &Instance, usage: &Usage) -> String {
    let sites = instance.topology().sites();
    let on_earth = sites.iter().any(|site| site.lat.is_some());
    let most = usage.channels.iter().map(|channels| channels.len()).max().unwrap_or(0);
    let radios: Vec<_> = (1..=most).map(|radio| format!("radio_{radio}_channel")).collect();
    let [first, second] = if on_earth { ["lat", "lon"] } else { ["x_m", "y_m"] };
    let mut header = vec!["id", first, second, "gateway", "radios", "optical_heads"];
    header.extend(radios.iter().map(String::as_str));
    let width = header.len();
    let rows = sites.iter().enumerate().map(|(id, site)| {
        let links = instance.topology().arcs_from(id).map(|arc| &usage.links[link_of(arc)]);
        let mut row: Vec<Cell> = vec![
            site.id.as_str().into(),
            site.lat.or(site.x_m).into(),
            site.lon.or(site.y_m).into(),
            site.gateway.into(),
            instance.radios(id).into(),
            links.filter(|uses| uses.contains_key(&Bearer::Optical)).count().into(),
        ];
        row.extend(usage.channels[id].keys().map(|&channel| Cell::from(channel as f64)));
        row.resize(width, Cell::default());
        row.extend([
            spaced(usage.standby_channels(id)).into(),
            site.mast_m.into(),
            site.altitude_m.into(),
        ]);
        row
    });
    with_optional(&header, &["standby_channels", "mast_m", "altitude_m"], rows.collect())
}

/// A row for each optical link, then for each wired link in use, and then for each channel of each
/// radio link in use or on standby.
pub(super) fn links(instance: &Instance, usage: &Usage) -> String {
    let mut used: Vec<_> = (usage.links.iter().enumerate())
        .flat_map(|(link, uses)| uses.iter().map(move |(&bearer, used)| (link, bearer, used)))
        .collect();
    used.sort_by_key(|&(_, bearer, _)| bearer.min(Bearer::Radio(None)));
    let rows = used.into_iter().map(|(link, bearer, used)| link_row(instance, link, bearer, used));
    with_optional(&LINK_COLUMNS, &["wired_mbps", "standby", "conditions"], rows.collect())
}

fn link_row(instance: &Instance, id: LinkId, bearer: Bearer, used: &Use) -> Vec<Cell> {
    let (link, [out, back]) = (&instance.topology().links()[id], arcs_of(id));
    let [out_mbps, back_mbps] = used.loads_mbps;
    let busier = instance.link_budget(if back_mbps > out_mbps { back } else { out });
    let (is_optical, is_radio) = (bearer == Bearer::Optical, bearer.is_radio());
    let capacity_mbps =
        link.wired_mbps.unwrap_or(if is_radio { busier.rf_mbps } else { busier.fso_mbps });
    vec![
        link.a.as_str().into(),
        link.b.as_str().into(),
        bearer.medium().into(),
        bearer.channel().map(|channel| channel as f64).into(),
        rounded(busier.distance_m, 1).into(),
        bearing_deg(instance, out).into(),
        bearing_deg(instance, back).into(),
        rounded_mbps(out_mbps).into(),
        rounded_mbps(back_mbps).into(),
        rounded_mbps(capacity_mbps).into(),
        is_optical.then(|| rounded(busier.fso_margin_db, 1)).into(),
        is_optical.then_some(link.installed).into(),
        (bearer != Bearer::Wired).then(|| line_of_sight(instance, id, is_optical)).into(),
        is_radio.then(|| rounded(busier.rf_signal_dbm, 1)).into(),
        is_radio.then(|| rounded(busier.rf_margin_db, 1)).into(),
        is_radio.then(|| rounded_mbps(busier.rf_usual_mbps)).into(),
        link.wired_mbps.into(),
        used.is_standby.then_some(true).into(),
        Vec::from_iter(used.conditions.iter().copied()).join("; ").into(),
    ]
}

fn line_of_sight(instance: &Instance, id: LinkId, is_optical: bool) -> &'static str {
    let link = &instance.topology().links()[id];
    let verdict =
        instance.sightline(id).map(|line| if is_optical { line.optical } else { line.radio });
    match verdict {
        _ if link.surveyed || (link.installed && instance.line_of_sight().is_some()) => "surveyed",
        Some(Visibility::Clear) => "clear",
        Some(Visibility::Blocked) => "blocked",
        None if instance.scenario().links.is_some() => "listed",
        _ => "assumed",
    }
}

/// A row for each hop and then for each unserved demand, first of the plan and then of each
/// condition.
pub(super) fn routes(plan: &Plan) -> String {
    let conditions = plan.conditions.iter().map(|one| (&one.routes, &one.unserved, &*one.name));
    let cases = std::iter::once((&plan.routes, &plan.unserved, "")).chain(conditions);
    // There can be millions of rows, so they are written as they are made.
    let rows = cases.flat_map(|(routes, unserved, name)| {
        let numbered = (1..).zip(routes).flat_map(|(number, route)| hop_rows(number, route));
        numbered.chain(unserved.iter().map(unserved_row)).map(move |mut row| {
            row.extend((!plan.conditions.is_empty()).then(|| name.into()));
            row
        })
    });
    let last_column = (!plan.conditions.is_empty()).then_some("condition");
    csv_text(&ROUTE_COLUMNS.into_iter().chain(last_column).collect::<Vec<_>>(), rows)
}

fn hop_rows(route_number: usize, route: &Route) -> impl Iterator<Item = Vec<Cell>> {
    (1_usize..).zip(&route.paths).flat_map(move |(path_number, path)| {
        let rate = Cell::from(rounded_mbps(path.mbps));
        (1_usize..).zip(&path.hops).map(move |(hop_number, hop)| {
            vec![
                route_number.into(),
                route.from.as_str().into(),
                route.to.as_str().into(),
                path_number.into(),
                rate.clone(),
                hop_number.into(),
                hop.from.as_str().into(),
                hop.to.as_str().into(),
                Bearer::of(hop).medium().into(),
                hop.channel.map(|channel| channel as f64).into(),
                Cell::default(),
            ]
        })
    })
}

fn unserved_row(demand: &Unserved) -> Vec<Cell> {
    let mut row = vec![Cell::default(), demand.from.as_str().into(), demand.to.as_str().into()];
    row.resize(ROUTE_COLUMNS.len() - 1, Cell::default());
    row.push(demand.reason.as_str().into());
    row
}

/// A table whose last columns are each left out if they are empty in every row.
fn with_optional(header: &[&str], optional: &[&str], mut rows: Vec<Vec<Cell>>) -> String {
    let mut all = [header, optional].concat();
    for column in (header.len()..all.len()).rev() {
        if rows.iter().all(|row| row[column] == Cell::default()) {
            all.remove(column);
            rows.iter_mut().for_each(|row| drop(row.remove(column)));
        }
    }
    csv_text(&all, rows)
}
