//! The lines of a map: one for each medium that a link uses.

use std::collections::HashMap;

use meshbeam_network::plan::Bearer;
use meshbeam_network::{LinkId, SiteId};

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
    /// With products, each connection counts as a link of its own.
    pub(crate) link: LinkId,
    pub(crate) ends: [SiteId; 2],
    pub(crate) kind: Bearer,
    pub(crate) state: State,
    pub(crate) colour: &'static str,
    /// An index into the map's products.
    pub(crate) product: Option<usize>,
    /// Whether it joins a sector's hub to a client.
    pub(crate) in_sector: bool,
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

/// A plan's lines, in the order of the report's tables.
#[derive(Default)]
pub(crate) struct Lines {
    pub(crate) all: Vec<Line>,
    pub(super) index: HashMap<(LinkId, Bearer), usize>,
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
    pub(crate) fn new(
        link: LinkId,
        ends: [SiteId; 2],
        kind: Bearer,
        state: State,
        colour: &'static str,
    ) -> Self {
        Self {
            link,
            ends,
            kind,
            state,
            colour,
            product: None,
            in_sector: false,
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

    pub(crate) fn is(&self, kind: Bearer, state: State) -> bool {
        self.kind == kind && self.state == state
    }
}

impl Lines {
    pub(crate) fn new(all: Vec<Line>) -> Self {
        let index = all.iter().enumerate().map(|(at, line)| ((line.link, line.kind), at)).collect();
        Self { all, index }
    }
}
