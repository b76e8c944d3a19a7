//! What each demand and each site gets.

use meshbeam_network::End;

use crate::TOLERANCE;
use crate::check::Verdict;

/// What a design delivers in one situation.
#[derive(Clone, Debug)]
pub struct Service {
    /// For each demand.
    pub demands: Vec<Flow>,
    /// For each site: the demands that end there, and those that start there.
    pub sites: Vec<[Flow; 2]>,
    /// For each site.
    pub standings: Vec<Standing>,
}

/// One demand, or several together.
#[derive(Clone, Copy, Debug, Default)]
pub struct Flow {
    /// What they ask for.
    pub asks_mbps: f64,
    /// What they get while every demand sends all that it can.
    pub gets_mbps: f64,
    /// The capacity of the narrowest hop on their routes, if any has a route.
    pub peak_mbps: Option<f64>,
    /// The length of their longest route.
    pub hops: Option<usize>,
}

/// A site's part in a design, the most pressing first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// None of its demands has a route.
    Unserved,
    /// One of its demands gets less than it asks for.
    Short,
    /// All of its demands are met.
    Served,
    /// It is a gateway with a connection.
    Gateway,
    /// It has a connection, and no demand.
    Relay,
    /// It has neither.
    Unused,
}

impl Service {
    /// For an index into the instance's situations. Demands get their max-min fair rates. Where
    /// they cannot all be met and no budget is the cause, as many as possible are met whole, as in
    /// the plan's `short`.
    pub fn of(verdict: &Verdict<'_>, situation: usize) -> Self {
        let (built, carried) = (&verdict.built, &verdict.carried[situation]);
        let (instance, design) = (built.instance(), built.design());
        let keep = instance.situations()[situation].keep;
        let scale = if situation == 0 { verdict.scale } else { carried.scale / keep };
        let gets_mbps = if scale < 1.0 - TOLERANCE && instance.scenario().budget.is_none() {
            built.granted_mbps(carried, keep)
        } else {
            let levels = match situation {
                0 => verdict.fair_levels(),
                _ => built.fair_levels(&[(1.0, carried)]),
            };
            levels.iter().zip(instance.traffic()).map(|(level, one)| level * one.mbps).collect()
        };
        let mut standings = vec![Standing::Unused; instance.sites().len()];
        for offer in design.connections.iter().map(|one| &instance.offers()[one.offer]) {
            for site in [offer.a, offer.b] {
                let is_gateway = instance.sites()[site].gateway;
                standings[site] = if is_gateway { Standing::Gateway } else { Standing::Relay };
            }
        }
        let (mut demands, mut sites) = (Vec::new(), vec![[Flow::default(); 2]; standings.len()]);
        for ((traffic, route), gets_mbps) in
            instance.traffic().iter().zip(&carried.routes).zip(gets_mbps)
        {
            let hops = route.iter().flat_map(|route| &route.hops);
            let flow = Flow {
                asks_mbps: traffic.mbps,
                gets_mbps,
                peak_mbps: hops
                    .map(|hop| carried.capacity_mbps[hop.connection][hop.way])
                    .reduce(f64::min),
                hops: route.as_ref().map(|route| route.hops.len()),
            };
            demands.push(flow);
            for (way, end) in [traffic.to, traffic.from].into_iter().enumerate() {
                let End::Site(site) = end else { continue };
                sites[site][way].add(flow);
                let standing = if flow.is_short() { Standing::Short } else { Standing::Served };
                standings[site] = standings[site].min(standing);
            }
        }
        for (standing, flows) in standings.iter_mut().zip(&sites) {
            if *standing == Standing::Short && flows.iter().all(|flow| flow.hops.is_none()) {
                *standing = Standing::Unserved;
            }
        }
        Self { demands, sites, standings }
    }
}

impl Flow {
    /// Whether it gets less than it asks for.
    pub fn is_short(&self) -> bool {
        self.gets_mbps < self.asks_mbps * (1.0 - TOLERANCE)
    }

    fn add(&mut self, other: Self) {
        self.asks_mbps += other.asks_mbps;
        self.gets_mbps += other.gets_mbps;
        self.peak_mbps = self.peak_mbps.into_iter().chain(other.peak_mbps).reduce(f64::min);
        self.hops = self.hops.max(other.hops);
    }
}

impl Standing {
    /// A word for a table.
    pub fn name(self) -> &'static str {
        match self {
            Self::Unserved => "unserved",
            Self::Short => "short",
            Self::Served => "served",
            Self::Gateway => "gateway",
            Self::Relay => "relay",
            Self::Unused => "unused",
        }
    }
}
