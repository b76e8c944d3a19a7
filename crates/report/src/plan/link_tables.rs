//! The report's tables of links. The panel beside the map reads its facts from them.

use maud::{Markup, html};
use meshbeam_network::plan::Bearer;
use meshbeam_network::{LinkBudget, arcs_of};

use super::case::Case;
use super::prose::linked;
use crate::findings::{self, Sight};
use crate::map::{Line, State};
use crate::number::availability;
use crate::table::{Cell, Table};
use crate::weather::weather_name;

const LOAD_HEADINGS: [&str; 2] = ["Load → (Mbit/s)", "Load ← (Mbit/s)"];

pub(super) fn optical(case: &Case<'_>) -> Markup {
    let instance = case.instance();
    let in_weather = format!("Availability in {}", weather_name(instance));
    let headings = ["Link", "Length (m)", "Margin (dB)", &in_weather, "Capacity (Mbit/s)"];
    let headings =
        headings.into_iter().chain(LOAD_HEADINGS).chain(["Utilisation", "Line of sight", "Note"]);
    let rows = lines(case, |kind| kind == Bearer::Optical).map(|(name, line, budget)| {
        let is_installed = instance.topology().links()[line.link].installed;
        let physics = [
            name,
            Cell::number(budget.distance_m, 0),
            Cell::number(budget.fso_margin_db, 1),
            Cell::sorted_as(availability(budget.fso_availability), budget.fso_availability),
        ];
        let rest = [
            Cell::share(line.shared_airtime),
            Sight::of(instance, line.link, true).name().into(),
            note(line, is_installed.then_some("installed")),
        ];
        physics.into_iter().chain(traffic(line, budget.fso_mbps)).chain(rest)
    });
    let caveat = findings::line_of_sight(instance, &case.plan).filter(|_| case.condition.is_none());
    let caveat =
        html! { @if let Some(caveat) = caveat { p.warning { (linked(instance, &caveat)) } } };
    section("Optical links", caveat, Table::new(headings).rows(rows))
}

pub(super) fn wired(case: &Case<'_>) -> Markup {
    let headings = ["Link", "Length (m)", "Capacity (Mbit/s)"].into_iter().chain(LOAD_HEADINGS);
    let rows = lines(case, |kind| kind == Bearer::Wired).map(|(name, line, budget)| {
        let capacity_mbps = case.instance().fso_mbps_in(line.link, case.instance().atmosphere())[0];
        let first = [name, Cell::number(budget.distance_m, 0)].into_iter();
        first
            .chain(traffic(line, capacity_mbps))
            .chain([Cell::share(line.shared_airtime), note(line, None)])
    });
    section("Wired links", html! {}, Table::new(headings.chain(["Utilisation", "Note"])).rows(rows))
}

pub(super) fn radio(case: &Case<'_>) -> Markup {
    let arcs = case.instance().topology().arcs();
    let headings = [
        "Link",
        "Channel",
        "Length (m)",
        "Signal (dBm)",
        "Margin (dB)",
        "Usual rate (Mbit/s)",
        "Capacity (Mbit/s)",
    ]
    .into_iter();
    let headings = headings.chain(LOAD_HEADINGS).chain([
        "Own airtime",
        "Shared airtime",
        "Line of sight",
        "Note",
    ]);
    let rows = lines(case, |kind| kind.channel().is_some()).map(|(name, line, budget)| {
        let capacities_mbps = arcs_of(line.link).map(|arc| arcs[arc].rf_mbps);
        let used = || line.load_mbps.into_iter().zip(capacities_mbps).filter(|way| way.0 > 0.0);
        let capacity_mbps = used().map(|way| way.1).reduce(f64::min).unwrap_or(budget.rf_mbps);
        let own_airtime = used().map(|(load, capacity)| load / capacity).reduce(|a, b| a + b);
        let first = [
            name,
            Cell::number(line.kind.channel().unwrap_or_default() as f64, 0),
            Cell::number(budget.distance_m, 0),
        ];
        let sight = case
            .instance()
            .line_of_sight()
            .map_or("", |_| Sight::of(case.instance(), line.link, false).name());
        let rest = [
            Cell::share(own_airtime),
            Cell::share(line.shared_airtime),
            sight.into(),
            note(line, None),
        ];
        first
            .into_iter()
            .chain(signal(case, line, &budget))
            .chain(traffic(line, capacity_mbps))
            .chain(rest)
    });
    let hint = html! {
        p.hint { "Signal and margin are those to expect in " (weather_name(case.instance())) ". The usual rate is the fastest that this signal allows, and capacity allows for fading. Shared airtime adds that of every link which can't send at the same time. At 100% the channel is saturated there." }
    };
    section("Radio links", hint, Table::new(headings).rows(rows))
}

/// The signal level, margin and usual rate. A link that states a capacity which the radio model
/// cannot explain has other equipment, so the model's signal would mislead.
fn signal(case: &Case<'_>, line: &Line, budget: &LinkBudget) -> [Cell; 3] {
    let is_stated = case.instance().topology().links()[line.link].rf_mbps.is_some();
    let level =
        |db| if is_stated && budget.rf_margin_db < 0.0 { "".into() } else { Cell::number(db, 1) };
    [level(budget.rf_signal_dbm), level(budget.rf_margin_db), Cell::rate(budget.rf_usual_mbps)]
}

/// The lines of some kinds, each with the cell that names it, and its link's physics.
fn lines<'a>(
    case: &'a Case<'_>,
    wanted: fn(Bearer) -> bool,
) -> impl Iterator<Item = (Cell, &'a Line, LinkBudget)> {
    case.map.lines.all.iter().enumerate().filter(move |(_, line)| wanted(line.kind)).map(
        |(index, line)| {
            let budget = case.instance().link_budget(arcs_of(line.link)[0]);
            let name =
                Cell::showing(format!("{} – {}", budget.from, budget.to), format!("link-{index}"));
            (name, line, budget)
        },
    )
}

fn section(heading: &str, preface: Markup, table: Table) -> Markup {
    html! { @if !table.is_empty() { h2 { (heading) } (preface) (table.without_empty_columns().markup()) } }
}

/// The capacity, and the load each way.
fn traffic(line: &Line, capacity_mbps: f64) -> [Cell; 3] {
    match line.state {
        State::Working => [capacity_mbps, line.load_mbps[0], line.load_mbps[1]].map(Cell::rate),
        State::Standby => [Cell::rate(capacity_mbps), "".into(), "".into()],
        State::Down => [Cell::sorted_as("down", 0.0), "".into(), "".into()],
    }
}

fn note(line: &Line, first: Option<&str>) -> Cell {
    let is_standby = line.state == State::Standby;
    let notes =
        [first, is_standby.then_some("standby"), line.in_bottleneck.then_some("bottleneck")];
    notes.into_iter().flatten().collect::<Vec<_>>().join(", ").into()
}
