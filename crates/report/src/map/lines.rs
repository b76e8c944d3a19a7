//! The lines of a map: one for each medium that a link uses.

use std::collections::{BTreeMap, HashMap, HashSet};

use meshbeam_network::plan::{Carrier, Route, RouteHop};
use meshbeam_network::{Instance, LinkId, Plan, SiteId, Topology, arcs_of, link_of};

use crate::fair_loads::is_max_min;

/// The airtime from which a channel or link counts as saturated.
const SATURATED: f64 = 1.0 - 1e-6;

/// The medium that a line stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Kind {
    Optical,
    Wired,
    /// With its channel, counted from 1.
    Radio(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Working,
    /// It carries traffic only under one of the scenario's conditions, or in other weather.
    Standby,
    /// It is built, and the weather or an outage leaves it no capacity.
    Down,
}

/// One medium of one link, in both directions.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub(crate) link: LinkId,
    pub(crate) ends: [SiteId; 2],
    pub(crate) kind: Kind,
    pub(crate) state: State,
    /// From the first end to the second, and back.
    pub(crate) load_mbps: [f64; 2],
    /// Its own airtime, and that of the links which conflict with it.
    pub(crate) shared_airtime: Option<f64>,
    /// Whether its traffic helps to saturate a channel or link.
    pub(crate) in_bottleneck: bool,
    /// Whether it is the busiest line of a bottleneck, and so carries the bottleneck's badge.
    pub(crate) leads_bottleneck: bool,
    /// How far its middle lies to one side, as a share of its length.
    pub(crate) bend: f64,
    /// Whether it runs along an optical link, which would hide it if it were straight.
    pub(crate) along_optical: bool,
}

/// A plan's lines: the optical, the wired and the radio ones, each with the busiest first.
#[derive(Default)]
pub(crate) struct Lines {
    pub(crate) all: Vec<Line>,
    index: HashMap<(LinkId, Kind), usize>,
}

type Found = BTreeMap<(LinkId, Kind), Line>;

impl Kind {
    pub(crate) fn of(hop: &RouteHop) -> Self {
        match hop.carrier() {
            Carrier::Optical => Self::Optical,
            Carrier::Wired => Self::Wired,
            _ => Self::Radio(hop.channel.unwrap_or(1).max(1) as usize),
        }
    }

    pub(crate) fn channel(self) -> Option<usize> {
        match self {
            Self::Radio(channel) => Some(channel),
            Self::Optical | Self::Wired => None,
        }
    }
}

impl State {
    /// The word for a line that is not working.
    pub(crate) fn name(self) -> Option<&'static str> {
        match self {
            Self::Working => None,
            Self::Standby => Some("standby"),
            Self::Down => Some("down"),
        }
    }
}

impl Line {
    fn new(topology: &Topology, link: LinkId, kind: Kind, state: State) -> Self {
        let arc = topology.arcs()[arcs_of(link)[0]];
        Self {
            link,
            ends: [arc.from, arc.to],
            kind,
            state,
            load_mbps: [0.0; 2],
            shared_airtime: None,
            in_bottleneck: false,
            leads_bottleneck: false,
            bend: 0.0,
            along_optical: false,
        }
    }

    pub(crate) fn total_mbps(&self) -> f64 {
        self.load_mbps[0] + self.load_mbps[1]
    }

    pub(crate) fn is(&self, kind: Kind, state: State) -> bool {
        self.kind == kind && self.state == state
    }
}

impl Lines {
    /// Under a condition, `usual` holds the lines of the plan itself, some of which are now down.
    pub(super) fn of(instance: &Instance, plan: &Plan, usual: &[Line]) -> Self {
        let topology = instance.topology();
        let mut found = Found::new();
        let mut add = |link, kind, state| {
            found.insert((link, kind), Line::new(topology, link, kind, state));
        };
        let optical = plan.fso_links.iter().filter_map(|[a, b]| topology.arc_named(a, b));
        let wired = (0..topology.links().len()).filter(|&link| instance.is_wired(link));
        for link in optical.map(link_of).chain(wired) {
            let kind = if instance.is_wired(link) { Kind::Wired } else { Kind::Optical };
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
                let (link, kind) = (link_of(arc), Kind::of(hop));
                let line = (found.entry((link, kind)))
                    .or_insert_with(|| Line::new(topology, link, kind, State::Working));
                line.load_mbps[usize::from(arc != arcs_of(link)[0])] += path.mbps;
            }
        }
        mark_bottlenecks(&mut found, instance, plan);

        let mut all: Vec<Line> = found.into_values().collect();
        let group = |line: &Line| (line.kind.min(Kind::Radio(0)), line.state);
        all.sort_by(|a, b| group(a).cmp(&group(b)).then(b.total_mbps().total_cmp(&a.total_mbps())));
        let index = all.iter().enumerate().map(|(at, line)| ((line.link, line.kind), at)).collect();
        Self { all, index }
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
fn key(topology: &Topology, from: &str, to: &str, hop: &RouteHop) -> Option<(LinkId, Kind)> {
    Some((link_of(topology.arc_named(from, to)?), Kind::of(hop)))
}

/// The radio channels and cables that the plan holds ready, and that its own routes leave idle.
fn on_standby(topology: &Topology, plan: &Plan) -> HashSet<(LinkId, Kind)> {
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
