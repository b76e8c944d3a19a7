//! A graph of routers, and the sites and links that it stands for.

use std::collections::{BTreeSet, HashMap, HashSet};

use meshbeam_crs::Crs;
use meshbeam_network::wording::format_number;
use rstar::PointDistance;

use crate::error::{Fault, Location, Log, Spot};
use crate::geo::{Feature, Map, Vertex};
use crate::input::tree::Node;
use crate::limits;
use crate::table::cell;
use crate::table::number::parse_small;
use crate::wording::{counted, examples, first_of, quoted};

/// Ethernet reaches 100 m, and owners place their nodes only roughly.
const LONGEST_CABLE_M: f64 = 200.0;

#[derive(Default)]
pub(crate) struct Graph {
    pub(super) routers: Vec<Router>,
    pub(super) edges: Vec<Edge>,
    /// The keys of the first node, to show if none has a position.
    pub(super) first_keys: Vec<String>,
    /// The publisher's own properties of nodes and of links, which are not read.
    pub(super) unread: [BTreeSet<String>; 2],
    /// The ids that more than one node of a list has. The first is kept.
    pub(super) repeated: Vec<String>,
}

#[derive(Default)]
pub(super) struct Router {
    pub(super) id: String,
    /// Other addresses by which links may name it.
    pub(super) aliases: Vec<String>,
    pub(super) label: Option<String>,
    pub(super) position: Option<Vertex>,
    pub(super) is_gateway: bool,
    /// Whether only the routes of the nodes show that it is a gateway.
    pub(super) is_gateway_by_route: bool,
    pub(super) is_offline: bool,
    /// Those that a table of sites could have as columns.
    pub(super) properties: Vec<(String, String)>,
}

pub(super) struct Edge {
    /// The ids of its routers.
    pub(super) ends: [String; 2],
    pub(super) properties: Vec<(String, String)>,
    /// Whether it leads to a gateway server, and so only marks its other end as a gateway.
    pub(super) is_uplink: bool,
    /// Whether it is taken for a cable only because the routers do not know it as anything else.
    pub(super) is_presumed_cable: bool,
}

impl Graph {
    pub(crate) fn has_links(&self) -> bool {
        !self.edges.is_empty()
    }

    pub(crate) fn unread_of_nodes(&self) -> Vec<(String, bool)> {
        self.unread[0].iter().map(|key| (key.clone(), true)).collect()
    }

    pub(crate) fn unread_of_links(&self) -> Vec<(String, bool)> {
        self.unread[1].iter().map(|key| (key.clone(), true)).collect()
    }

    /// The routers that have a position, as points.
    pub(crate) fn sites(&self, file: &Location, log: &mut Log) -> Result<Map, Fault> {
        if self.routers.iter().all(|router| router.position.is_none()) {
            let keys = first_of(self.first_keys.iter().map(|key| quoted(key)), 20);
            return Err(file.fault(
                format!("no node of the graph has a position under latitude and longitude, or lat and lon: the first has the keys {keys}"),
                "if two of those hold degrees, rename them in every node; or list the sites with \
                 their positions in a table, and give this file as links",
            ));
        }
        let (mut features, mut unplaced, mut offline) = (Vec::new(), Vec::new(), Vec::new());
        let mut routed = Vec::new();
        for (number, (router, name)) in (1..).zip(self.routers.iter().zip(self.names())) {
            let Some(position) = router.position else {
                unplaced.push(quoted(&name));
                continue;
            };
            offline.extend(router.is_offline.then(|| quoted(&name)));
            routed.extend(router.is_gateway_by_route.then(|| quoted(&name)));
            let mut feature = Feature::new(file.at(Spot::Node(number)));
            feature.shapes.points.push(position);
            feature.properties.push(("name".into(), name));
            feature.properties.extend(router.is_gateway.then(|| ("gateway".into(), "yes".into())));
            feature.properties.extend(router.properties.iter().cloned());
            features.push(feature);
        }
        let repeated = self.repeated.iter().map(|id| quoted(id)).collect();
        for (names, verb, why) in [
            (unplaced, "left out", "with no position"),
            (repeated, "left out", "with an earlier one's id"),
            (offline, "kept", "marked as offline"),
            (
                routed,
                "took",
                "with a direct route to a server for gateways, which earlier releases did not",
            ),
        ] {
            if !names.is_empty() {
                let count = counted(names.len(), "node");
                log.warn(
                    file,
                    format_args!("{verb} {count} {why}: {}", examples(names.into_iter())),
                );
            }
        }
        Ok(Map { features, crs: Some(Crs::wgs84()) })
    }

    /// The links between routers that are among `sites`, by name or else by id.
    pub(crate) fn links(&self, sites: &HashSet<String>, file: &Location, log: &mut Log) -> Map {
        let mut site_of = HashMap::new();
        for (router, name) in self.routers.iter().zip(self.names()) {
            let site = [name, cell::name(&router.id)].into_iter().find(|name| sites.contains(name));
            for address in &router.aliases {
                site_of.entry(address).or_insert_with(|| site.clone());
            }
            site_of.insert(&router.id, site);
        }
        let (mut features, mut loose, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
        let positions: HashMap<_, _> =
            self.routers.iter().map(|one| (&one.id, one.position)).collect();
        let mut long_cables = Vec::new();
        for (number, edge) in (1..).zip(&self.edges).filter(|(_, edge)| !edge.is_uplink) {
            let at = file.at(Spot::Link(number));
            let [Some(a), Some(b)] = edge.ends.each_ref().map(|end| site_of.get(end)?.as_ref())
            else {
                loose.push(at.spot().to_string());
                continue;
            };
            // Routers list a link from both ends, and once for each pair of interfaces.
            if a != b && seen.insert((a.min(b), a.max(b), &edge.properties)) {
                let ends = edge.ends.each_ref().map(|end| positions.get(end).copied().flatten());
                if let ([Some(from), Some(to)], true) = (ends, edge.is_presumed_cable) {
                    let [from, to] = [from, to].map(|end| end.as_degrees().in_space());
                    let length_m = from.distance_2(&to).sqrt();
                    let shown = || {
                        format!(
                            "{}–{} ({} m)",
                            quoted(a),
                            quoted(b),
                            format_number(length_m.round())
                        )
                    };
                    long_cables.extend((length_m > LONGEST_CABLE_M).then(shown));
                }
                let mut feature = Feature::new(at);
                feature.properties = vec![("from".into(), a.clone()), ("to".into(), b.clone())];
                feature.properties.extend(edge.properties.iter().cloned());
                // The line names its ends, so it needs no vertices.
                feature.shapes.lines.push(Vec::new());
                features.push(feature);
            }
        }
        if !long_cables.is_empty() {
            let count = counted(long_cables.len(), "long link");
            log.warn(
                file,
                format_args!(
                    "took {count} of type \"other\" for cable, but each may be a radio bridge, which \
                     routers see as one: {}; change the type of any that is to \"wifi\"",
                    examples(long_cables.into_iter()),
                ),
            );
        }
        if !loose.is_empty() {
            let (count, spots) = (counted(loose.len(), "link"), examples(loose.into_iter()));
            log.warn(file, format_args!("left out {count} to a node that is not a site: {spots}"));
        }
        Map { features, crs: Some(Crs::wgs84()) }
    }

    /// Each router's label, with its id if another has the same label. Of routers that share a
    /// label, a lone one with a position keeps it plain.
    fn names(&self) -> Vec<String> {
        let label = |router: &Router| cell::name(router.label.as_ref().unwrap_or(&router.id));
        let mut counts: HashMap<String, [usize; 2]> = HashMap::new();
        for router in &self.routers {
            let [all, placed] = counts.entry(label(router)).or_default();
            *all += 1;
            *placed += usize::from(router.position.is_some());
        }
        let name = |router: &Router| match (counts[&label(router)], router.position) {
            ([1, _], _) | ([_, 1], Some(_)) => label(router),
            _ => cell::name(&format!("{} ({})", label(router), router.id)),
        };
        self.routers.iter().map(name).collect()
    }
}

/// A value that is not empty, cut so that a label and an id together are within the limit.
pub(super) fn text(node: &Node, key: &str) -> Option<String> {
    let mut text = node.get(key)?.scalar().filter(|text| !text.is_empty())?;
    text.truncate(text.floor_char_boundary(limits::CELL_BYTES / 2 - 2));
    Some(text)
}

/// A node's keys, and those of the tables in it.
pub(super) fn keys(node: &Node) -> Vec<String> {
    let inner = node.entries().iter().flat_map(|(_, value)| value.entries());
    node.entries().iter().chain(inner).map(|(key, _)| key.clone()).collect()
}

pub(super) fn flag(node: &Node, key: &str) -> Option<bool> {
    cell::flag(&text(node, key)?)
}

/// Neither format fixes how a position is written, and routers with no fix report 0, 0.
pub(super) fn position(node: &Node) -> Option<Vertex> {
    let number = |node: &Node| parse_small(&node.scalar()?);
    let in_table = |table: &Node| {
        let get = |keys: &[&str]| keys.iter().find_map(|key| number(table.get(key)?));
        if let Some(numbers) = table.get("coordinates").and_then(Node::list) {
            return Vertex::of(&numbers.iter().map(number).collect::<Option<Vec<_>>>()?);
        }
        let (x, y) = (get(&["lng", "lon", "longitude", "long"])?, get(&["lat", "latitude"])?);
        Some(Vertex { x, y, z: None })
    };
    let tables = ["location", "position", "geometry"].into_iter().filter_map(|key| node.get(key));
    tables.chain([node]).find_map(in_table).filter(|spot| spot.x != 0.0 || spot.y != 0.0)
}
