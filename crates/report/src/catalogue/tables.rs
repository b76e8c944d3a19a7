//! The report's tables. The panel beside the map reads its facts from those of sites, connections
//! and demands.

use maud::{Markup, html};
use meshbeam_catalogue::rollout::{Flow, Standing};
use meshbeam_catalogue::{Plan, Verdict};
use meshbeam_network::End;
use meshbeam_network::wording::money;

use super::case::{Case, cut_off};
use super::names;
use crate::findings;
use crate::map::State;
use crate::number::counted;
use crate::table::{Cell, Table};
use crate::weather::stated_weather_name;

/// The sites that lack the most come first, and the unused ones last.
pub(super) fn sites(case: &Case<'_>) -> Markup {
    let (instance, service, built) = (case.instance(), &case.service, &case.verdict.built);
    let (devices, feeds) = (built.design().devices(instance), feeds(case));
    let mut order: Vec<_> = (0..instance.sites().len()).collect();
    order.sort_by_key(|&site| service.standings[site]);
    let rows = order.into_iter().map(|index| {
        let (site, standing) = (&instance.sites()[index], service.standings[index]);
        let [down, up] = service.sites[index];
        let mounted = match site.max_devices {
            _ if standing == Standing::Unused => "".into(),
            Some(most) => {
                Cell::sorted_as(format!("{} of {most}", devices[index]), devices[index].into())
            }
            None => Cell::number(devices[index].into(), 0),
        };
        let rest = [
            down.peak_mbps.or(up.peak_mbps).map_or("".into(), Cell::rate),
            Cell::optional(down.hops.max(up.hops).map(|hops| hops as f64), 0),
            feeds[index][0].into(),
            feeds[index][1].into(),
            mounted,
        ];
        let name = [Cell::showing(&site.id, format!("site-{index}")), standing.name().into()];
        name.into_iter().chain(gets_and_asks(down)).chain(gets_and_asks(up)).chain(rest)
    });
    let headings = [
        "Site",
        "Status",
        "Gets down (Mbit/s)",
        "Asks down (Mbit/s)",
        "Gets up (Mbit/s)",
        "Asks up (Mbit/s)",
        "Top speed (Mbit/s)",
        "Hops",
        "Fed from",
        "By",
        "Devices",
    ];
    let hint = "A site gets its rate while every site is busy, and its top speed from the narrowest \
                hop of its route.";
    section("What each site gets", case, hint, Table::new(headings).rows(rows))
}

/// For each site, the site and the product at the last hop of its first demand from a gateway.
fn feeds<'a>(case: &Case<'a>) -> Vec<[&'a str; 2]> {
    let (instance, built) = (case.instance(), &case.verdict.built);
    let mut feeds = vec![[""; 2]; instance.sites().len()];
    for (traffic, route) in instance.traffic().iter().zip(&case.carried.routes).rev() {
        let last = route.as_ref().and_then(|route| route.hops.last());
        if let Some(&hop) = last.filter(|_| traffic.from == End::AnyGateway) {
            let [from, to] = built.ends(hop);
            let product =
                instance.offers()[built.design().connections[hop.connection].offer].product;
            feeds[to] = [&instance.sites()[from].id, names::product(instance, product)];
        }
    }
    feeds
}

fn gets_and_asks(flow: Flow) -> [Cell; 2] {
    [flow.gets_mbps, flow.asks_mbps]
        .map(|mbps| if flow.asks_mbps > 0.0 { Cell::rate(mbps) } else { "".into() })
}

pub(super) fn connections(case: &Case<'_>) -> Markup {
    let (instance, built, carried) = (case.instance(), &case.verdict.built, case.carried);
    let rows =
        built.design().connections.iter().zip(&case.map.lines.all).map(|(connection, line)| {
            let (index, offer) = (line.link, &instance.offers()[connection.offer]);
            let ([there, back], fill) = (carried.capacity_mbps[index], carried.fill[index]);
            let is_working = line.state == State::Working;
            let [load_there, load_back] =
                line.load_mbps.map(|mbps| if is_working { Cell::rate(mbps) } else { "".into() });
            [
                Cell::showing(names::connection(built, index), format!("link-{index}")),
                names::product(instance, offer.product).into(),
                Cell::optional(line.kind.channel().map(|channel| channel as f64), 0),
                Cell::number(offer.distance_m, 0),
                Cell::sorted_as(
                    if offer.is_in_place() { "owned".to_owned() } else { money(offer.price, None) },
                    offer.price,
                ),
                Cell::rate(there.min(back)),
                load_there,
                load_back,
                Cell::share(is_working.then_some(fill[0].max(fill[1]))),
                Cell::number(connection.metric.into(), 0),
                line.state.name().unwrap_or_default().into(),
            ]
        });
    let headings = [
        "Connection",
        "Product",
        "Channel",
        "Length (m)",
        "Price",
        "Capacity (Mbit/s)",
        "Load → (Mbit/s)",
        "Load ← (Mbit/s)",
        "Full",
        "Metric",
        "Note",
    ];
    let hint = "Loads are at the stated demands, and capacity is for the weaker direction. On a \
                channel, “full” counts the airtime of every connection that cannot send at the same \
                time. A sector client's price leaves out the hub.";
    section("Connections", case, hint, Table::new(headings).rows(rows))
}

pub(super) fn demands(case: &Case<'_>) -> Markup {
    let instance = case.instance();
    let rows = case.service.demands.iter().enumerate().map(|(index, &flow)| {
        let route: Vec<_> = case
            .sites_on_route(index)
            .into_iter()
            .map(|site| &*instance.sites()[site].id)
            .collect();
        let [gets, asks] = gets_and_asks(flow);
        let route = if flow.hops.is_some() { route.join(" → ").into() } else { "none".into() };
        [
            Cell::showing(names::demand(instance, index), format!("demand-{index}")),
            asks,
            gets,
            route,
        ]
    });
    let table = Table::new(["Demand", "Asks (Mbit/s)", "Gets (Mbit/s)", "Route"]).rows(rows);
    section("Demands", case, "Each takes the path of least metric, as the routers will.", table)
}

fn section(heading: &str, case: &Case<'_>, hint: &str, table: Table) -> Markup {
    html! {
        h2 { (heading) @if let Some(name) = &case.situation.name { ", under “" (name) "”" } }
        p.hint { (hint) }
        (table.without_empty_columns().markup())
    }
}

/// Under a budget, every demand gives up the same share, so only the unserved are listed.
pub(super) fn unmet(verdict: &Verdict<'_>, plan: &Plan) -> Markup {
    let short =
        plan.design.short.iter().filter(|_| verdict.built.instance().scenario().budget.is_none());
    let rows = plan.design.unserved.iter().chain(short).map(|demand| {
        [
            findings::demand(&demand.from, &demand.to).to_string().into(),
            Cell::rate(demand.mbps),
            Cell::rate(demand.gets_mbps.unwrap_or(0.0)),
            demand.reason.as_str().into(),
        ]
    });
    let table = Table::new(["Demand", "Asks (Mbit/s)", "Gets (Mbit/s)", "Why"]).rows(rows);
    html! { @if !table.is_empty() { section.unmet { h2 { "Demands that are not met" } (table.markup()) } } }
}

pub(super) fn conditions(verdict: &Verdict<'_>) -> Markup {
    let stated = verdict.built.instance().scenario().conditions.iter();
    let rows = stated.zip(&verdict.carried[1..]).map(|(condition, carried)| {
        let counts = [(condition.sites_down.len(), "site"), (condition.links_down.len(), "link")];
        let failures = counts
            .into_iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, noun)| counted(count, noun) + " down");
        let changes = (condition.weather.iter().map(stated_weather_name))
            .chain(condition.optics_down.then(|| "optical links down".to_owned()))
            .chain(failures);
        let down = carried.capacity_mbps.iter().filter(|both| both[0] == 0.0).count();
        [
            condition.name.as_str().into(),
            changes.collect::<Vec<_>>().join(", ").into(),
            Cell::share(Some(condition.keep)),
            Cell::sorted_as(names::times(carried.scale), carried.scale),
            Cell::number(down as f64, 0),
            Cell::number(cut_off(verdict, carried).count() as f64, 0),
        ]
    });
    let headings =
        ["Condition", "Means", "Must keep", "Carries", "Connections down", "Demands cut off"];
    let table = Table::new(headings).rows(rows);
    html! { @if !table.is_empty() { section.conditions { h2 { "In bad weather, and after failures" } (table.markup()) } } }
}
