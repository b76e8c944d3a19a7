//! Chooses a gateway for a network that marks none: its median, in the sense of facility location.

use std::cmp::Reverse;
use std::collections::HashSet;

use meshbeam_network::{ANY_GATEWAY, Demand, Scenario, SiteId, Topology};
use petgraph::algo::{dijkstra, kosaraju_scc};
use petgraph::graph::{NodeIndex, UnGraph};

/// How many of the most central sites, and of the best linked, have their hops counted.
const CANDIDATES: usize = 20;
/// How many sites stand in for all when distances are summed.
const SAMPLE: usize = 64;

pub(crate) fn is_needed(scenario: &Scenario) -> bool {
    let uses_one = |demands: &Vec<Demand>| demands.iter().any(|one| served_site(one).is_some());
    !scenario.sites.iter().any(|site| site.gateway)
        && scenario.demands.as_ref().is_none_or(uses_one)
}

/// In the largest connected component, the site with the least distance to the rest. Where the
/// links are known lines of sight, the fewest hops come first.
pub(crate) fn central_site(topology: &Topology, scenario: &Scenario) -> Option<SiteId> {
    let usable = topology.arcs().iter().filter(|arc| {
        arc.from < arc.to && (arc.rf_mbps > 0.0 || topology.links()[arc.link].wired_mbps.is_some())
    });
    median(scenario, usable.map(|arc| [arc.from, arc.to]), |a, b| topology.distance_m(a, b))
}

/// As [`central_site`], where these lines join the sites.
pub(crate) fn median(
    scenario: &Scenario,
    lines: impl Iterator<Item = [SiteId; 2]>,
    distance_m: impl Fn(SiteId, SiteId) -> f64,
) -> Option<SiteId> {
    let mut graph = UnGraph::<(), ()>::default();
    let nodes: Vec<_> = scenario.sites.iter().map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(lines.map(|[a, b]| (nodes[a], nodes[b])));
    let components = kosaraju_scc(&graph);
    let mut sites: Vec<_> = components
        .iter()
        .max_by_key(|sites| sites.len())?
        .iter()
        .map(|node| node.index())
        .collect();
    sites.sort_unstable();
    let sample: Vec<_> = sites.iter().copied().step_by(sites.len().div_ceil(SAMPLE)).collect();

    // A site cannot ask itself for traffic.
    let served: HashSet<_> = scenario.demands.iter().flatten().filter_map(served_site).collect();
    sites.retain(|&site| !served.contains(scenario.sites[site].id.as_str()));
    // A site that carries nobody else's traffic is the last choice.
    if sites.iter().any(|&site| scenario.sites[site].relay != Some(false)) {
        sites.retain(|&site| scenario.sites[site].relay != Some(false));
    }
    let total_m = |site| sample.iter().map(|&other| distance_m(site, other)).sum::<f64>();
    sites.sort_by_cached_key(|&site| total_m(site) as u64);
    if scenario.links.is_none() && scenario.terrain.is_none() {
        return sites.first().copied();
    }

    let mut candidates: Vec<_> = sites.iter().copied().take(CANDIDATES).collect();
    sites.sort_by_cached_key(|&site| Reverse(graph.neighbors(NodeIndex::new(site)).count()));
    candidates.extend(sites.into_iter().take(CANDIDATES));
    let total_hops =
        |site| dijkstra(&graph, NodeIndex::new(site), None, |_| 1).values().sum::<usize>();
    candidates.into_iter().min_by_key(|&site| total_hops(site))
}

/// The site at the far end of a demand to or from any gateway.
fn served_site(demand: &Demand) -> Option<&str> {
    match [demand.from.as_str(), demand.to.as_str()] {
        [ANY_GATEWAY, site] | [site, ANY_GATEWAY] => Some(site),
        _ => None,
    }
}
