//! The report's tables of sites and demands. The panel beside the map reads its facts from them.

use std::collections::BTreeSet;

use maud::{Markup, html};
use meshbeam_network::Plan;
use meshbeam_network::plan::{Bearer, RoutePath};

use super::case::Case;
use crate::fair_loads::is_max_min;
use crate::map::State;
use crate::table::{Cell, Table};

/// `plan` says which channels each site keeps tuned, under a condition too.
pub(super) fn sites(case: &Case<'_>, plan: &Plan) -> Markup {
    let (map, instance) = (&case.map, case.instance());
    let mut channels = vec![BTreeSet::new(); map.sites.len()];
    let mut optical_links = vec![0.0; map.sites.len()];
    for line in &map.lines.all {
        for end in line.ends {
            channels[end].extend(line.kind.channel().filter(|_| line.state == State::Working));
            optical_links[end] += f64::from(line.kind == Bearer::Optical);
        }
    }
    let mut standby = vec![Vec::<usize>::new(); map.sites.len()];
    for tuned in plan.details.iter().flat_map(|details| &details.sites) {
        if let Some(site) = instance.topology().site_named(&tuned.id) {
            standby[site]
                .extend(tuned.channels.iter().filter(|own| !channels[site].contains(*own)));
        }
    }
    let headings = [
        "Site",
        "Role",
        "On channels",
        "On standby",
        "Radios tuned",
        "Optical links",
        "In and out (Mbit/s)",
    ];
    let rows = map.sites.iter().zip(&channels).enumerate().map(|(index, (site, own))| {
        let role = match (site.gateway, site.unserved) {
            (true, true) => "gateway, down",
            (true, _) => "gateway",
            (_, true) => "unserved",
            _ if site.traffic_mbps == 0.0 => "idle",
            _ => "",
        };
        let radios = own.len() + standby[index].len();
        [
            Cell::showing(&instance.topology().sites()[index].id, format!("site-{index}")),
            role.into(),
            channel_list(own),
            channel_list(&standby[index]),
            Cell::sorted_as(format!("{radios} of {}", instance.radios(index)), radios as f64),
            Cell::number(optical_links[index], 0),
            Cell::rate(site.traffic_mbps),
        ]
    });
    html! { h2 { "Sites" } (Table::new(headings).rows(rows).without_empty_columns().markup()) }
}

pub(super) fn demands(case: &Case<'_>) -> Markup {
    let headings =
        ["Demand", "Asked (Mbit/s)", "Carried (Mbit/s)", "Fair rate (Mbit/s)", "Hops", "Route"];
    // Under max-min, what is carried is the fair rate.
    let is_fair = is_max_min(case.instance());
    let rows = case.demands().enumerate().map(|(index, result)| {
        let paths = result.route.map_or(&[][..], |route| &route.paths);
        let hops = paths.iter().map(|path| path.hops.len()).max();
        let route = match result.unserved {
            Some(unserved) => format!("unserved: {}", unserved.reason),
            None => paths.iter().map(sites_on).collect::<Vec<_>>().join("; "),
        };
        [
            Cell::showing(result.name(), format!("demand-{index}")),
            result.demand.mbps.into(),
            Cell::rate(paths.iter().map(|path| path.mbps).sum()),
            result.fair_mbps.filter(|_| !is_fair).map_or("".into(), Cell::rate),
            hops.map_or("".into(), |hops| Cell::number(hops as f64, 0)),
            route.into(),
        ]
    });
    html! {
        h2 { "Demands" }
        @if !is_fair {
            p.hint { "The fair rate is what a demand gets once all of them take up the capacity that is left on these routes." }
        }
        (Table::new(headings).rows(rows).without_empty_columns().markup())
    }
}

fn channel_list<'a>(channels: impl IntoIterator<Item = &'a usize>) -> Cell {
    channels.into_iter().map(usize::to_string).collect::<Vec<_>>().join(", ").into()
}

fn sites_on(path: &RoutePath) -> String {
    let source = path.hops.first().map(|hop| hop.from.as_str());
    let sites = source.into_iter().chain(path.hops.iter().map(|hop| hop.to.as_str()));
    sites.collect::<Vec<_>>().join(" → ")
}
