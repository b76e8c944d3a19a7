//! The `meshviewer.json` of Freifunk networks, as the collector yanic writes it, and the older
//! `nodes.json`, which has no links.

use std::collections::HashSet;

use super::model::{Edge, Graph, Router, flag, keys, position, text};
use crate::input::tree::Node;

pub(super) fn read(root: &Node) -> Option<Graph> {
    // The first version of nodes.json keys its nodes by id.
    let nodes = root.get("nodes")?;
    let keyed = nodes.entries().iter().map(|(_, node)| node);
    let nodes: Vec<_> = nodes.list().unwrap_or_default().iter().chain(keyed).collect();
    nodes.iter().find_map(|node| text(info(node), "node_id"))?;
    let mut graph = Graph { first_keys: keys(nodes.first()?), ..Graph::default() };
    let (mut ids, mut next_hops, mut servers) = (HashSet::new(), Vec::new(), HashSet::new());
    for (number, node) in (1..).zip(nodes) {
        let router = router(node, number);
        if !ids.insert(router.id.clone()) {
            graph.repeated.push(router.id);
            continue;
        }
        // Many maps list no servers, but each router names the one that it uses.
        let route = |key| text(node, key).or_else(|| text(node.get("statistics")?, key));
        servers
            .extend(["gateway", "gateway6"].into_iter().filter_map(route).map(|id| address(&id)));
        servers.extend(router.is_gateway.then(|| address(&router.id)));
        next_hops.push(route("gateway_nexthop").map(|id| address(&id)));
        graph.routers.push(router);
    }
    let placed = graph.routers.iter().filter(|router| router.position.is_some());
    let placed: HashSet<_> = placed.map(|router| address(&router.id)).collect();
    let listed = graph.routers.iter().filter(|router| router.is_gateway);
    let listed: HashSet<_> = listed.map(|router| address(&router.id)).collect();
    let [mut uplinked, mut linked_to_listed] = [HashSet::new(), HashSet::new()];
    let mut neighbours = HashSet::new();
    for link in root.get("links").and_then(Node::list).unwrap_or_default() {
        let ends = ["source", "target"].map(|end| text(link, end).unwrap_or_default());
        let [a, b] = ends.each_ref().map(|end| address(end));
        let kind = text(link, "type").unwrap_or_default().to_lowercase();
        // "other" is any interface that is neither wireless nor a known tunnel: a cable between
        // two routers, or an unknown tunnel where it leads to a server.
        let is_uplink = [&a, &b].into_iter().any(|end| match kind.as_str() {
            "vpn" => servers.contains(end),
            "other" => servers.contains(end) && !placed.contains(end),
            _ => false,
        });
        if is_uplink {
            if listed.contains(&a) || listed.contains(&b) {
                linked_to_listed.extend([a.clone(), b.clone()]);
            }
            uplinked.extend([a, b]);
        } else if placed.contains(&a) && placed.contains(&b) {
            neighbours.extend([(a.clone(), b.clone()), (b, a)]);
        }
        let is_presumed_cable = kind == "other";
        let kind = if is_presumed_cable { "other (cable)".into() } else { kind };
        let properties = vec![("type".into(), kind)];
        graph.edges.push(Edge { ends, properties, is_uplink, is_presumed_cable });
    }
    for (router, next_hop) in graph.routers.iter_mut().zip(next_hops) {
        let own = address(&router.id);
        // One hop to a server, by no link on the map, is a tunnel.
        let has_tunnel = next_hop.is_some_and(|next| {
            servers.contains(&next) && !neighbours.contains(&(own.clone(), next))
        });
        let is_shown = has_tunnel || uplinked.contains(&own) || servers.contains(&own);
        router.is_gateway_by_route =
            is_shown && !router.is_gateway && !linked_to_listed.contains(&own);
        router.is_gateway |= is_shown;
    }
    Some(graph)
}

/// A node's id is its MAC address without the colons, and routes may give either.
fn address(id: &str) -> String {
    id.replace(':', "").to_lowercase()
}

fn info(node: &Node) -> &Node {
    node.get("nodeinfo").unwrap_or(node)
}

fn router(node: &Node, number: usize) -> Router {
    let info = info(node);
    let state = |new, old| flag(node, new).or_else(|| flag(node.get("flags")?, old));
    let altitude = info.get("location").and_then(|location| text(location, "altitude"));
    Router {
        id: text(info, "node_id").unwrap_or_else(|| format!("node-{number}")),
        aliases: Vec::new(),
        label: text(info, "hostname"),
        position: position(info),
        is_gateway: state("is_gateway", "gateway") == Some(true),
        is_gateway_by_route: false,
        is_offline: state("is_online", "online") == Some(false),
        properties: Vec::from_iter(altitude.map(|metres| ("altitude".into(), metres))),
    }
}
