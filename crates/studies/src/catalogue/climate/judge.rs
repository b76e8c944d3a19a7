//! What a built network does in every weather of a record.

use meshbeam_catalogue::{Built, TOLERANCE};
use meshbeam_network::{End, ProductKind, SiteId};

use super::results::RecordedWeather;

pub(super) struct Judgement {
    /// For each weather. It is 0 where a demand is cut off.
    pub(super) scales: Vec<f64>,
    pub(super) hours_missed: f64,
    /// The hours in which some demand has two shortest paths.
    pub(super) hours_tied: f64,
    /// For each site.
    pub(super) hours_short: Vec<f64>,
    pub(super) hours_cut_off: Vec<f64>,
    /// For each connection.
    pub(super) hours_down: Vec<f64>,
}

/// The network with one set of capacities.
struct State {
    capacity_mbps: Vec<[f64; 2]>,
    scale: f64,
    has_tie: bool,
    /// For each site.
    is_short: Vec<bool>,
    is_cut_off: Vec<bool>,
}

/// Judges how `demands` fare. `weathers` is in the order of `distinct_weathers`.
pub(super) fn judge(
    built: &Built<'_>,
    demands: &[usize],
    weathers: &[RecordedWeather],
) -> Judgement {
    let (instance, connections) = (built.instance(), &built.design().connections);
    let mut found = Judgement {
        scales: Vec::new(),
        hours_missed: 0.0,
        hours_tied: 0.0,
        hours_short: vec![0.0; instance.sites().len()],
        hours_cut_off: vec![0.0; instance.sites().len()],
        hours_down: vec![0.0; connections.len()],
    };
    for same_rain in weathers.chunk_by(|a, b| a.rain_mm_per_h == b.rain_mm_per_h) {
        // Fog dims only light, so the other connections are worked out once, in the thickest.
        let mut capacity_mbps = built.capacities_mbps(&same_rain[0].stated());
        let mut state = State::new(built, demands, capacity_mbps.clone());
        for weather in same_rain {
            for (mbps, connection) in capacity_mbps.iter_mut().zip(connections) {
                if instance.kind_of(connection.offer) == Some(ProductKind::Optical) {
                    *mbps = instance.capacity_mbps(connection.offer, &weather.stated());
                }
            }
            if capacity_mbps != state.capacity_mbps {
                state = State::new(built, demands, capacity_mbps.clone());
            }
            found.add(&state, weather.hours);
        }
    }
    found
}

pub(super) fn is_met(scale: f64) -> bool {
    scale >= 1.0 - TOLERANCE
}

/// The sites that a demand names.
pub(super) fn sites_of(built: &Built<'_>, demand: usize) -> impl Iterator<Item = SiteId> + use<> {
    let traffic = built.instance().traffic()[demand];
    [traffic.from, traffic.to].into_iter().filter_map(|end| match end {
        End::Site(site) => Some(site),
        End::AnyGateway => None,
    })
}

impl Judgement {
    /// The hours that all sites together go without.
    pub(super) fn site_hours(&self) -> f64 {
        self.hours_short.iter().chain(&self.hours_cut_off).sum()
    }

    fn add(&mut self, state: &State, hours: f64) {
        let hours_if = |holds: bool| if holds { hours } else { 0.0 };
        self.scales.push(state.scale);
        self.hours_missed += hours_if(!is_met(state.scale));
        self.hours_tied += hours_if(state.has_tie);
        for (site, &is_cut_off) in state.is_cut_off.iter().enumerate() {
            self.hours_cut_off[site] += hours_if(is_cut_off);
            self.hours_short[site] += hours_if(state.is_short[site] && !is_cut_off);
        }
        for (hours_down, mbps) in self.hours_down.iter_mut().zip(&state.capacity_mbps) {
            *hours_down += hours_if(mbps[0] == 0.0);
        }
    }
}

impl State {
    fn new(built: &Built<'_>, demands: &[usize], capacity_mbps: Vec<[f64; 2]>) -> Self {
        let (instance, carried) = (built.instance(), built.carry(capacity_mbps));
        let granted_mbps = built.granted_mbps(&carried, 1.0);
        let mut is_short = vec![false; instance.sites().len()];
        let mut is_cut_off = is_short.clone();
        for &demand in demands {
            for site in sites_of(built, demand) {
                is_short[site] |= !is_met(granted_mbps[demand] / instance.traffic()[demand].mbps);
                is_cut_off[site] |= carried.routes[demand].is_none();
            }
        }
        Self {
            scale: if is_cut_off.contains(&true) { 0.0 } else { carried.scale },
            has_tie: carried.routes.iter().flatten().any(|route| route.is_tied),
            capacity_mbps: carried.capacity_mbps,
            is_short,
            is_cut_off,
        }
    }
}
