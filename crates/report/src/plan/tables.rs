//! The report's tables. Their rows keep the order of the map's strands, sites and demands, since
//! the panel beside the map reads its facts from them.

use std::collections::BTreeSet;

use maud::{Markup, html};
use meshbeam_network::plan::RoutePath;

use super::Served;
use crate::map::{Map, OPTICAL, Strand};
use crate::number::fixed;
use crate::{Cell, Table};

pub(super) fn optical_links(map: &Map<'_>) -> Markup {
    let (instance, topology) = (map.instance, map.instance.topology());
    let headings = ["Link", "Length (m)", "Margin (dB)", "Availability", "Capacity (Mbit/s)"];
    let mut table = Table::new(headings.into_iter().chain(LOAD_HEADINGS).chain(["Full", "Note"]));
    let optical = || map.strands.all.iter().enumerate().filter(|(_, s)| s.channel == OPTICAL);
    let is_assumed = |strand: &Strand| {
        instance.scenario().links.is_none() && !topology.links()[strand.link].installed
    };
    for (index, strand) in optical() {
        let budget = instance.link_budget(2 * strand.link);
        let notes = [
            topology.links()[strand.link].installed.then_some("installed"),
            (budget.fso_mbps == 0.0).then_some("down in this weather"),
            strand.bottleneck.then_some("bottleneck"),
        ];
        table = table.row([
            link_cell(map, index),
            Cell::number(budget.distance_m, 0),
            Cell::number(budget.fso_margin_db, 1),
            percent(Some(budget.fso_availability), 2),
            rate(budget.fso_mbps),
            rate(strand.load_mbps[0]),
            rate(strand.load_mbps[1]),
            percent(strand.fullness, 0),
            notes.into_iter().flatten().collect::<Vec<_>>().join(", ").into(),
        ]);
    }
    html! {
        @if optical().next().is_some() {
            h2 { "Optical links" }
            @if optical().any(|(_, strand)| is_assumed(strand)) {
                p.warning { "Their lines of sight are only assumed, because the scenario lists no links. Survey each one before you buy." }
            }
            (table.markup())
        }
    }
}

pub(super) fn radio_links(map: &Map<'_>) -> Markup {
    let arcs = map.instance.topology().arcs();
    let headings =
        ["Link", "Channel", "Length (m)", "Capacity (Mbit/s)"].into_iter().chain(LOAD_HEADINGS);
    let mut table = Table::new(headings.chain(["Own airtime", "Shared airtime", "Note"]));
    let radio = || map.strands.all.iter().enumerate().filter(|(_, s)| s.channel != OPTICAL);
    for (index, strand) in radio() {
        let ways = [0, 1].map(|way| (strand.load_mbps[way], arcs[2 * strand.link + way].rf_mbps));
        let used = || ways.into_iter().filter(|(load, _)| *load > 0.0);
        table = table.row([
            link_cell(map, index),
            Cell::number(strand.channel as f64, 0),
            Cell::number(arcs[2 * strand.link].distance_m, 0),
            rate(used().map(|(_, capacity)| capacity).fold(f64::INFINITY, f64::min)),
            rate(strand.load_mbps[0]),
            rate(strand.load_mbps[1]),
            percent(Some(used().map(|(load, capacity)| load / capacity).sum()), 0),
            percent(strand.fullness, 0),
            if strand.bottleneck { "bottleneck" } else { "" }.into(),
        ]);
    }
    html! {
        @if radio().next().is_some() {
            h2 { "Radio links" }
            p.hint { "Shared airtime adds that of every link which can't send at the same time. At 100% the channel is full there." }
            (table.markup())
        }
    }
}

pub(super) fn sites(map: &Map<'_>) -> Markup {
    let mut channels = vec![BTreeSet::new(); map.sites.len()];
    let mut optical_links = vec![0.0; map.sites.len()];
    for strand in &map.strands.all {
        for end in strand.ends {
            match strand.channel {
                OPTICAL => optical_links[end] += 1.0,
                channel => _ = channels[end].insert(channel),
            }
        }
    }
    let mut table = Table::new([
        "Site",
        "Role",
        "On channels",
        "Radios in use",
        "Optical links",
        "In and out (Mbit/s)",
    ]);
    for (index, (site, own)) in map.sites.iter().zip(&channels).enumerate() {
        let role = match (site.gateway, site.unserved) {
            (true, _) => "gateway",
            (_, true) => "unserved",
            _ if site.traffic_mbps == 0.0 => "idle",
            _ => "",
        };
        table = table.row([
            Cell::showing(&map.instance.topology().sites()[index].id, format!("site-{index}")),
            role.into(),
            own.iter().map(usize::to_string).collect::<Vec<_>>().join(", ").into(),
            Cell::sorted_as(
                format!("{} of {}", own.len(), map.instance.radios(index)),
                own.len() as f64,
            ),
            Cell::number(optical_links[index], 0),
            rate(site.traffic_mbps),
        ]);
    }
    html! { h2 { "Sites" } (table.markup()) }
}

pub(super) fn demands(demands: &[Served<'_>]) -> Markup {
    let mut table = Table::new([
        "Demand",
        "Asked (Mbit/s)",
        "Carried (Mbit/s)",
        "Fair rate (Mbit/s)",
        "Hops",
        "Route",
    ]);
    for (index, served) in demands.iter().enumerate() {
        let paths = served.route.map_or(&[][..], |route| &route.paths);
        let hops = paths.iter().map(|path| path.hops.len()).max();
        let route = match served.unserved {
            Some(unserved) => format!("unserved: {}", unserved.reason),
            None => paths.iter().map(sites_on).collect::<Vec<_>>().join("; "),
        };
        table = table.row([
            Cell::showing(served.name(), format!("demand-{index}")),
            served.demand.mbps.into(),
            rate(paths.iter().map(|path| path.mbps).sum()),
            served.fair_mbps.map_or("".into(), rate),
            hops.map_or("".into(), |hops| Cell::number(hops as f64, 0)),
            route.into(),
        ]);
    }
    html! {
        h2 { "Demands" }
        p.hint { "The fair rate is what a demand gets once all of them take up the room that is left on these routes." }
        (table.markup())
    }
}

const LOAD_HEADINGS: [&str; 2] = ["Load → (Mbit/s)", "Load ← (Mbit/s)"];

fn link_cell(map: &Map<'_>, strand: usize) -> Cell {
    let [a, b] = map.instance.topology().arc_names(2 * map.strands.all[strand].link);
    Cell::showing(format!("{a} – {b}"), format!("link-{strand}"))
}

fn sites_on(path: &RoutePath) -> String {
    let source = path.hops.first().map(|hop| hop.from.as_str());
    source
        .into_iter()
        .chain(path.hops.iter().map(|hop| hop.to.as_str()))
        .collect::<Vec<_>>()
        .join(" → ")
}

fn rate(mbps: f64) -> Cell {
    if mbps > 0.0 && mbps < 1.0 { mbps.into() } else { Cell::number(mbps, 1) }
}

fn percent(share: Option<f64>, decimals: usize) -> Cell {
    share.map_or("".into(), |share| Cell::sorted_as(fixed(100.0 * share, decimals) + "%", share))
}
