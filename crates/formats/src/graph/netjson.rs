//! NetJSON's NetworkGraph, alone or in a NetworkCollection. Its schema gives nodes an `id`, a
//! `label` and `local_addresses`, and leaves positions and kinds of link to free properties.

use std::collections::HashSet;

use super::model::{Edge, Graph, Router, flag, keys, position, text};
use crate::input::tree::Node;

const SITE_KEYS: [&str; 7] =
    ["radios", "fixed_channels", "mast_m", "altitude_m", "altitude", "elevation", "height"];
const LINK_KEYS: [&str; 9] = [
    "type",
    "link_type",
    "medium",
    "status",
    "rf_mbps",
    "wired_mbps",
    "fso",
    "installed",
    "surveyed",
];

/// Those that are read here, and the routing costs that every graph has.
const OWN_KEYS: [&str; 15] = [
    "id",
    "label",
    "hostname",
    "gateway",
    "is_gateway",
    "lat",
    "latitude",
    "lng",
    "lon",
    "longitude",
    "long",
    "source",
    "target",
    "cost",
    "cost_text",
];

pub(super) fn read(root: &Node) -> Option<Graph> {
    let parts = root.get("collection").and_then(Node::list).unwrap_or(std::slice::from_ref(root));
    let parts: Vec<_> = parts.iter().filter(|part| !list(part, "nodes").is_empty()).collect();
    let (mut graph, mut seen) = (Graph::default(), HashSet::new());
    for part in &parts {
        let routers = (1..).zip(list(part, "nodes")).map(|(number, node)| router(node, number));
        graph.routers.extend(routers.filter(|router| seen.insert(router.id.clone())));
        graph.edges.extend(list(part, "links").iter().map(|link| Edge {
            ends: ["source", "target"].map(|end| text(link, end).unwrap_or_default()),
            properties: properties(link, &LINK_KEYS),
            is_uplink: false,
            is_presumed_cable: false,
        }));
        for (unread, (name, read)) in
            graph.unread.iter_mut().zip([("nodes", &SITE_KEYS[..]), ("links", &LINK_KEYS)])
        {
            let entries = list(part, name).iter().flat_map(tables).flat_map(Node::entries);
            let filled =
                entries.filter(|(_, value)| value.scalar().is_some_and(|text| !text.is_empty()));
            let is_read = |key: &str| read.contains(&key) || OWN_KEYS.contains(&key);
            unread.extend(filled.filter(|(key, _)| !is_read(key)).map(|(key, _)| key.clone()));
        }
    }
    graph.first_keys = keys(list(parts.first()?, "nodes").first()?);
    Some(graph)
}

fn router(node: &Node, number: usize) -> Router {
    let texts = |key| tables(node).filter_map(move |table| text(table, key));
    let is_set = |key| tables(node).any(|table| flag(table, key) == Some(true));
    Router {
        id: text(node, "id").unwrap_or_else(|| format!("node-{number}")),
        aliases: list(node, "local_addresses").iter().filter_map(Node::scalar).collect(),
        label: ["label", "name", "hostname"].into_iter().flat_map(texts).next(),
        position: tables(node).find_map(position),
        is_gateway: is_set("gateway") || is_set("is_gateway"),
        is_gateway_by_route: false,
        is_offline: false,
        properties: properties(node, &SITE_KEYS),
    }
}

/// Publishers put their own keys under `properties`, or beside it.
fn tables(node: &Node) -> impl Iterator<Item = &Node> {
    [node].into_iter().chain(node.get("properties"))
}

fn properties(node: &Node, names: &[&str]) -> Vec<(String, String)> {
    let value = |key: &str| tables(node).find_map(|table| table.get(key)?.property(key));
    names.iter().filter_map(|&key| Some((key.to_owned(), value(key)?))).collect()
}

fn list<'a>(node: &'a Node, key: &str) -> &'a [Node] {
    node.get(key).and_then(Node::list).unwrap_or_default()
}
