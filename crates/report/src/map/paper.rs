//! The map of the paper's problem. Its lines are the optical, the wired and the radio ones, each
//! with the busiest first.

use std::collections::{BTreeMap, HashSet};

use meshbeam_network::plan::{Bearer, Carrier, Route, RouteHop};
use meshbeam_network::{Instance, LinkId, Plan, Topology, arcs_of, link_of};

use super::layout::{Drawing, Map};
use super::lines::{Line, Lines, State};
use super::symbols::colour;
use crate::fair_loads::is_max_min;

/// The airtime from which a channel or link counts as saturated.
const SATURATED: f64 = 1.0 - 1e-6;

type Found = BTreeMap<(LinkId, Bearer), Line>;

impl Line {
    fn on_link(topology: &Topology, link: LinkId, kind: Bearer, state: State) -> Self {
        let arc = topology.arcs()[arcs_of(link)[0]];
        Self::new(link, [arc.from, arc.to], kind, state, colour(kind))
    }
}

impl Map {
    pub(crate) fn new(instance: &Instance, plan: Option<&Plan>) -> Self {
        Self::lay_out(drawing(instance, plan, &[]), None)
    }

    /// The same sites in the same places, under a condition.
    pub(crate) fn redrawn(&self, instance: &Instance, plan: &Plan) -> Self {
        Self::lay_out(drawing(instance, Some(plan), &self.lines.all), Some(self))
    }
}

fn drawing<'a>(instance: &'a Instance, plan: Option<&Plan>, usual: &[Line]) -> Drawing<'a> {
    let topology = instance.topology();
    let ends = |link| arcs_of(link).map(|arc| topology.arcs()[arc].from);
    let unserved = plan.iter().flat_map(|plan| &plan.unserved).flat_map(|d| [&d.from, &d.to]);
    Drawing {
        sites: topology.sites(),
        links: (0..topology.links().len()).map(ends).collect(),
        lines: plan.map(|plan| Lines::of(instance, plan, usual)),
        unserved: unserved.filter_map(|id| topology.site_named(id)).collect(),
        has_terrain: instance.line_of_sight().is_some(),
    }
}

impl Lines {
    /// Under a condition, `usual` holds the lines of the plan itself, some of which are now down.
    fn of(instance: &Instance, plan: &Plan, usual: &[Line]) -> Self {
        let topology = instance.topology();
        let mut found = Found::new();
        let mut add = |link, kind, state| {
            found.insert((link, kind), Line::on_link(topology, link, kind, state));
        };
        let optical = plan.fso_links.iter().filter_map(|[a, b]| topology.arc_named(a, b));
        let wired = (0..topology.links().len()).filter(|&link| instance.is_wired(link));
        for link in optical.map(link_of).chain(wired) {
            let kind = if instance.is_wired(link) { Bearer::Wired } else { Bearer::Optical };
            add(link, kind, if is_down(instance, link) { State::Down } else { State::Working });
        }
        for line in usual.iter().filter(|line| line.kind.channel().is_some()) {
            let has_no_radio =
                arcs_of(line.link).iter().all(|&arc| topology.arcs()[arc].rf_mbps == 0.0);
            if line.state == State::Working && has_no_radio {
                add(line.link, line.kind, State::Down);
            }
        }
        for (link, kind) in on_standby(topology, plan) {
            add(link, kind, State::Standby);
        }
        for path in plan.routes.iter().flat_map(|route| &route.paths) {
            for hop in &path.hops {
                let Some(arc) = topology.arc_named(&hop.from, &hop.to) else { continue };
                let (link, kind) = (link_of(arc), Bearer::of(hop));
                let line = (found.entry((link, kind)))
                    .or_insert_with(|| Line::on_link(topology, link, kind, State::Working));
                line.load_mbps[usize::from(arc != arcs_of(link)[0])] += path.mbps;
            }
        }
        mark_bottlenecks(&mut found, instance, plan);

        let mut all: Vec<Line> = found.into_values().collect();
        let group = |line: &Line| (line.kind.min(Bearer::Radio(None)), line.state);
        all.sort_by(|a, b| group(a).cmp(&group(b)).then(b.total_mbps().total_cmp(&a.total_mbps())));
        Self::new(all)
    }

    /// The index of the line that carries a hop.
    pub(crate) fn carrying(&self, topology: &Topology, hop: &RouteHop) -> Option<usize> {
        self.index.get(&key(topology, &hop.from, &hop.to, hop)?).copied()
    }
}

/// Whether a link's optical or wired medium carries nothing, in either direction.
pub(crate) fn is_down(instance: &Instance, link: LinkId) -> bool {
    instance.fso_mbps_in(link, instance.atmosphere()) == [0.0; 2]
}

/// The line between two sites that has the medium of `hop`.
fn key(topology: &Topology, from: &str, to: &str, hop: &RouteHop) -> Option<(LinkId, Bearer)> {
    Some((link_of(topology.arc_named(from, to)?), Bearer::of(hop)))
}

/// The radio channels and cables that the plan holds ready, and that its own routes leave idle.
fn on_standby(topology: &Topology, plan: &Plan) -> HashSet<(LinkId, Bearer)> {
    fn hops(routes: &[Route]) -> impl Iterator<Item = &RouteHop> {
        routes.iter().flat_map(|route| &route.paths).flat_map(|path| &path.hops)
    }
    let line_of = |hop: &RouteHop| key(topology, &hop.from, &hop.to, hop);
    let of_conditions = plan.conditions.iter().flat_map(|condition| hops(&condition.routes));
    let ready = of_conditions.chain(plan.details.iter().flat_map(|details| &details.standby_links));
    let mut lines: HashSet<_> =
        ready.filter(|hop| hop.carrier() != Carrier::Optical).filter_map(line_of).collect();
    for used in hops(&plan.routes).filter_map(line_of) {
        lines.remove(&used);
    }
    lines
}

fn mark_bottlenecks(found: &mut Found, instance: &Instance, plan: &Plan) {
    let topology = instance.topology();
    let Some(details) = &plan.details else { return };
    for load in &details.links {
        let key = key(topology, &load.hop.from, &load.hop.to, &load.hop);
        if let Some(line) = key.and_then(|key| found.get_mut(&key)) {
            line.shared_airtime = Some(load.shared_airtime.max(line.shared_airtime.unwrap_or(0.0)));
            // At max-min fair rates every demand saturates something. Only the lowest level is marked.
            line.in_bottleneck |= load.shared_airtime >= SATURATED && !is_max_min(instance);
        }
    }
    for bottleneck in &details.bottlenecks {
        for (rank, [from, to]) in bottleneck.arcs.iter().enumerate() {
            let key = key(topology, from, to, &bottleneck.hop);
            if let Some(line) = key.and_then(|key| found.get_mut(&key)) {
                line.in_bottleneck = true;
                line.leads_bottleneck |= rank == 0;
            }
        }
    }
}
