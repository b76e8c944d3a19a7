//! A case as the map's script shows it.

use meshbeam_network::Plan;
use meshbeam_network::plan::RoutePath;

use super::case::Case;
use crate::explorer::{Demand, Path, View};
use crate::findings::{Fairness, cut_off};
use crate::number::{format_number, mbps};

pub(super) fn view<'a>(plan: &Plan, case: &'a Case<'_>) -> View<'a> {
    let topology = case.instance().topology();
    let demands = case.demands().map(|result| Demand {
        name: result.name(),
        ends: [&result.demand.from, &result.demand.to]
            .into_iter()
            .filter_map(|id| topology.site_named(id))
            .collect(),
        paths: (result.route.iter().flat_map(|route| &route.paths))
            .filter_map(|route_path| path(case, route_path))
            .collect(),
    });
    View {
        map: &case.map,
        condition: case.condition.map(|condition| &*condition.name),
        outcome: outcome(plan, case),
        demands: demands.collect(),
    }
}

/// What a case carries, in a few words. Lost demands come first, so that an outage never looks
/// like a gain.
fn outcome(plan: &Plan, case: &Case<'_>) -> String {
    let carried = match Fairness::of(case.instance(), &case.plan) {
        Some(Fairness { figures: [worst, _, median], .. }) => {
            format!("worst {worst}, median {median}")
        }
        None => mbps(case.plan.throughput_mbps),
    };
    match case.condition.map_or(0, |condition| cut_off(plan, condition).count()) {
        0 => carried,
        _ if case.plan.routes.is_empty() => "all cut off".to_owned(),
        lost => format!("{} cut off; {carried}", format_number(lost as f64)),
    }
}

fn path(case: &Case<'_>, path: &RoutePath) -> Option<Path> {
    let topology = case.instance().topology();
    let names = [&path.hops.first()?.from].into_iter().chain(path.hops.iter().map(|hop| &hop.to));
    Some(Path {
        rate: mbps(path.mbps),
        sites: names.map(|id| topology.site_named(id)).collect::<Option<_>>()?,
        lines: (path.hops.iter())
            .map(|hop| case.map.lines.carrying(topology, hop))
            .collect::<Option<_>>()?,
    })
}
