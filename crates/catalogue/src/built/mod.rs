//! A design as a working network: its routes and loads in any weather, worked out from nothing.

mod rates;
mod routes;

use std::collections::BTreeMap;

use meshbeam_network::SiteId;
use meshbeam_network::settings::Weather;

use crate::design::Design;
use crate::instance::{Instance, Situation};

/// A design with its conflicts. It must have passed [`check_equipment`](crate::check_equipment).
#[derive(Clone, Debug)]
pub struct Built<'a> {
    instance: &'a Instance,
    design: &'a Design,
    /// For each arc, by [`Hop::index`]: the arcs whose shares count in its row, itself among them.
    rows: Vec<Vec<usize>>,
    /// For each site, the hops that leave it.
    hops_from: Vec<Vec<Hop>>,
    is_served: Vec<bool>,
}

/// One direction of a connection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hop {
    /// An index into the design's connections.
    pub connection: usize,
    /// 0 from the offer's `a` to its `b`, and 1 back.
    pub way: usize,
}

/// The path that the routers give a demand.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Route {
    /// From the source to the target.
    pub hops: Vec<Hop>,
    /// The sum of their metrics.
    pub metric: u64,
    /// Whether another path is just as short.
    pub is_tied: bool,
}

/// What a network does with all demands at their stated rates. Pairs are indexed by [`Hop::way`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Carried {
    /// Each demand's route, unless it is unserved or cut off.
    pub routes: Vec<Option<Route>>,
    /// What each connection can carry.
    pub capacity_mbps: Vec<[f64; 2]>,
    /// The traffic on it.
    pub load_mbps: Vec<[f64; 2]>,
    /// The share of its capacity that is taken or, in a band, of the airtime around it. It is 0
    /// where there is no traffic.
    pub fill: Vec<[f64; 2]>,
    /// The factor by which all routed demands can grow together. It is 0 if none is routed.
    pub scale: f64,
}

impl Hop {
    fn index(self) -> usize {
        2 * self.connection + self.way
    }
}

impl<'a> Built<'a> {
    /// Finds the design's conflicts.
    pub fn new(instance: &'a Instance, design: &'a Design) -> Self {
        let mut rows: Vec<Vec<usize>> =
            (0..2 * design.connections.len()).map(|arc| vec![arc]).collect();
        let mut hops_from = vec![Vec::new(); instance.sites().len()];
        let mut channels = BTreeMap::<_, Vec<(usize, _)>>::new();
        for (index, connection) in design.connections.iter().enumerate() {
            let offer = &instance.offers()[connection.offer];
            hops_from[offer.a].push(Hop { connection: index, way: 0 });
            hops_from[offer.b].push(Hop { connection: index, way: 1 });
            let band = offer.product.and_then(|product| instance.band_index(product));
            let Some(channel) = band.zip(design.channel_of(connection)) else { continue };
            let azimuth_deg = connection.sector.map(|sector| design.sectors[sector].azimuth_deg);
            let Some(antennas) = instance.antennas(connection.offer, azimuth_deg) else { continue };
            rows[2 * index].push(2 * index + 1);
            rows[2 * index + 1].push(2 * index);
            let earlier = channels.entry(channel).or_default();
            for &(other, ref theirs) in earlier.iter() {
                let conflicts = instance.conflicts(&antennas, theirs);
                for (way, other_way) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                    if conflicts[way][other_way] {
                        rows[2 * index + way].push(2 * other + other_way);
                        rows[2 * other + other_way].push(2 * index + way);
                    }
                }
            }
            earlier.push((index, antennas));
        }
        let own_weather = &instance.situations()[0];
        let mut is_served: Vec<_> =
            (0..instance.traffic().len()).map(|demand| own_weather.can_reach(demand)).collect();
        design.unserved.iter().for_each(|&demand| is_served[demand] = false);
        Self { instance, design, rows, hops_from, is_served }
    }

    /// The instance.
    pub fn instance(&self) -> &'a Instance {
        self.instance
    }

    /// The design.
    pub fn design(&self) -> &'a Design {
        self.design
    }

    /// Whether the design answers for a demand: it can be reached, and is not left out.
    pub fn serves(&self, demand: usize) -> bool {
        self.is_served[demand]
    }

    /// The site that a hop leaves, and the one that it reaches.
    pub fn ends(&self, hop: Hop) -> [SiteId; 2] {
        let offer = &self.instance.offers()[self.design.connections[hop.connection].offer];
        if hop.way == 0 { [offer.a, offer.b] } else { [offer.b, offer.a] }
    }

    /// The hops whose shares count in a hop's [`fill`](Carried::fill), itself among them.
    pub fn sharing_with(&self, hop: Hop) -> impl Iterator<Item = Hop> {
        self.rows[hop.index()].iter().map(|arc| Hop { connection: arc / 2, way: arc % 2 })
    }

    /// What each connection carries in any weather, to give to [`carry`](Self::carry).
    pub fn capacities_mbps(&self, weather: &Weather) -> Vec<[f64; 2]> {
        let connections = self.design.connections.iter();
        connections.map(|one| self.instance.capacity_mbps(one.offer, weather)).collect()
    }

    /// What it carries in the scenario's own weather, or in a condition.
    pub fn carry_in(&self, situation: &Situation) -> Carried {
        let connections = self.design.connections.iter();
        let capacity_mbps = connections.map(|one| situation.capacity_mbps(one.offer)).collect();
        self.carry_only(capacity_mbps, |demand| situation.can_reach(demand))
    }

    /// What it carries with these capacities, one pair for each connection. Zeros take one down.
    pub fn carry(&self, capacity_mbps: Vec<[f64; 2]>) -> Carried {
        self.carry_only(capacity_mbps, |_| true)
    }

    fn carry_only(&self, capacity_mbps: Vec<[f64; 2]>, counts: impl Fn(usize) -> bool) -> Carried {
        let routes = self.routes(&capacity_mbps, |demand| self.is_served[demand] && counts(demand));
        let mut load_mbps = vec![[0.0; 2]; capacity_mbps.len()];
        for (route, traffic) in routes.iter().zip(self.instance.traffic()) {
            for hop in route.iter().flat_map(|route| &route.hops) {
                load_mbps[hop.connection][hop.way] += traffic.mbps;
            }
        }
        let (loads, capacities) = (load_mbps.as_flattened(), capacity_mbps.as_flattened());
        let share =
            |&arc: &usize| if loads[arc] > 0.0 { loads[arc] / capacities[arc] } else { 0.0 };
        let fill_of = |arc: usize| {
            if loads[arc] > 0.0 { self.rows[arc].iter().map(share).sum() } else { 0.0 }
        };
        let fill: Vec<_> =
            (0..load_mbps.len()).map(|id| [fill_of(2 * id), fill_of(2 * id + 1)]).collect();
        let fullest = fill.as_flattened().iter().copied().fold(0.0, f64::max);
        let scale = if fullest > 0.0 { 1.0 / fullest } else { 0.0 };
        Carried { routes, capacity_mbps, load_mbps, fill, scale }
    }
}
