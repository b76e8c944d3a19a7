//! The solution pool: every routing found so far, shared by all placements, channels and weathers.
//!
//! A routing's radio limit is worked out once for each regime. What it carries in any situation is
//! then the least of that limit and, over its optical arcs, capacity / share of the throughput.

use std::collections::{BTreeMap, BTreeSet};

use meshbeam_network::settings::Mode;
use meshbeam_network::{ArcId, Instance, LEVEL_TOLERANCE, Medium, Path, Routing, SiteId, link_of};

use super::airtime::radio_limits_mbps;
use super::regimes::Weathers;
use crate::fairness::is_max_min;

/// Each site with each of its channels, counted from 0.
pub(super) type Tuning = BTreeSet<(SiteId, usize)>;

/// All that a planning method sees of some optical links and channels in one weather.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Situation {
    /// An index into [`Weathers::regimes`].
    pub(super) regime: usize,
    /// From [`Pool::add_tuning`], unless the radios may be retuned.
    pub(super) tuning: Option<usize>,
    /// The optical arcs that are up, in rising order, with their capacities.
    pub(super) optical_mbps: Vec<(ArcId, f64)>,
}

impl Situation {
    fn mbps(&self, arc: ArcId) -> f64 {
        let found = self.optical_mbps.binary_search_by_key(&arc, |entry| entry.0);
        found.map_or(0.0, |at| self.optical_mbps[at].1)
    }
}

/// What a routing carries.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Rates {
    pub(super) mbps: f64,
    /// An estimate of the sum of the fair rates, or 0 without max-min fairness.
    pub(super) fair_mbps: f64,
}

impl Rates {
    fn each(self, other: Self, pick: fn(f64, f64) -> f64) -> Self {
        Self { mbps: pick(self.mbps, other.mbps), fair_mbps: pick(self.fair_mbps, other.fair_mbps) }
    }
}

#[derive(Default)]
pub(super) struct Pool {
    entries: Vec<Entry>,
    tunings: Vec<Tuning>,
    /// The situations that were planned for, each with the most that any routing carries there.
    planned: Vec<(Situation, Rates)>,
    /// The least share of the throughput that an optical arc in use can carry.
    least_share: f64,
}

struct Entry {
    routing: Routing,
    /// For each regime, the most that its radio and wired hops carry, or 0 if a route is too long.
    radio_mbps: Vec<f64>,
    /// The share of the throughput that crosses each optical arc.
    optical_shares: Vec<(ArcId, f64)>,
    /// What crosses each optical arc at the fair rates.
    fair_loads_mbps: Vec<(ArcId, f64)>,
    /// What it carried in the weather that it was found for, and its radio limit there.
    found: Rates,
    found_radio_mbps: f64,
    channels: Tuning,
    /// For each tuning, whether that has all of `channels`.
    fits: Vec<bool>,
}

/// The channels that a routing needs.
pub(super) fn tuning_of(instance: &Instance, routing: &Routing) -> Tuning {
    let mut tuning = Tuning::new();
    for hop in routing.hops() {
        if let Medium::Rf(channel) = hop.medium {
            let arc = &instance.topology().arcs()[hop.arc];
            tuning.extend([(arc.from, channel), (arc.to, channel)]);
        }
    }
    tuning
}

/// What crosses each medium and arc, when the commodities send at `rates`.
fn loads(routing: &Routing, rates: impl Iterator<Item = f64>) -> BTreeMap<(Medium, ArcId), f64> {
    let mut loads = BTreeMap::new();
    for (rate, paths) in rates.zip(&routing.routes) {
        for path in paths.iter().filter(|path| path.share > 0.0) {
            for hop in &path.hops {
                *loads.entry((hop.medium, hop.arc)).or_insert(0.0) += path.share * rate;
            }
        }
    }
    loads
}

impl Entry {
    fn new(weathers: &Weathers, instance: &Instance, routing: Routing) -> Self {
        let (commodities, total_mbps) = (instance.commodities(), instance.total_mbps());
        let mut radio_shares = BTreeMap::new();
        let mut optical_shares = Vec::new();
        let mut wired_mbps = f64::INFINITY;
        let shares = commodities.iter().map(|commodity| commodity.mbps / total_mbps);
        for ((medium, arc), share) in loads(&routing, shares) {
            match medium {
                Medium::Rf(channel) => radio_shares.extend([((channel, arc), share)]),
                Medium::Fso if instance.is_wired(link_of(arc)) => {
                    wired_mbps = wired_mbps.min(instance.capacity_mbps(arc, medium) / share);
                }
                Medium::Fso => optical_shares.push((arc, share)),
            }
        }

        let arcs_used = |paths: &Vec<Path>| {
            let arcs = paths.iter().flat_map(|path| &path.hops).map(|hop| hop.arc);
            arcs.collect::<BTreeSet<_>>().len()
        };
        let arcs_used: Vec<_> = routing.routes.iter().map(arcs_used).collect();
        let mut radio_mbps = radio_limits_mbps(instance, &weathers.regimes, &radio_shares);
        for (mbps, regime) in radio_mbps.iter_mut().zip(&weathers.regimes) {
            let mut routes = regime.commodities.iter().zip(&arcs_used);
            let is_valid = regime.cut_off.is_none() && routes.all(|(c, &used)| used <= c.max_hops);
            *mbps = if is_valid { mbps.min(wired_mbps) } else { 0.0 };
        }

        let is_fair = is_max_min(instance);
        let levels = if is_fair { routing.fair_levels(instance) } else { Vec::new() };
        let fair_rates = levels.iter().zip(commodities).map(|(level, c)| level * c.mbps);
        let fair_loads = loads(&routing, fair_rates.clone());
        let fair_load =
            |&(arc, _): &(ArcId, f64)| Some((arc, *fair_loads.get(&(Medium::Fso, arc))?));
        Self {
            found: Rates { mbps: routing.throughput_mbps(instance), fair_mbps: fair_rates.sum() },
            found_radio_mbps: radio_mbps[weathers.regime_near(instance.atmosphere())],
            fair_loads_mbps: optical_shares.iter().filter_map(fair_load).collect(),
            channels: tuning_of(instance, &routing),
            fits: Vec::new(),
            radio_mbps,
            optical_shares,
            routing,
        }
    }

    fn fits(&self, situation: &Situation) -> bool {
        situation.tuning.is_none_or(|tuning| self.fits[tuning])
    }

    fn rates(&self, situation: &Situation) -> Rates {
        let mut mbps = if self.fits(situation) { self.radio_mbps[situation.regime] } else { 0.0 };
        for &(arc, share) in &self.optical_shares {
            if mbps == 0.0 {
                break;
            }
            mbps = mbps.min(situation.mbps(arc) / share);
        }
        if mbps == 0.0 || self.found.fair_mbps == 0.0 {
            return Rates { mbps, fair_mbps: 0.0 };
        }
        let excess = |&(arc, load): &(ArcId, f64)| (load - situation.mbps(arc)).max(0.0);
        let lost_mbps: f64 = self.fair_loads_mbps.iter().map(excess).sum();
        let fair_mbps = (self.found.fair_mbps - lost_mbps) * self.radio_fading(situation);
        Rates { mbps, fair_mbps: fair_mbps.max(mbps) }
    }

    /// The share of its radio limit that is left, against the weather that it was found for.
    fn radio_fading(&self, situation: &Situation) -> f64 {
        let mbps = self.radio_mbps[situation.regime];
        if mbps < self.found_radio_mbps { mbps / self.found_radio_mbps } else { 1.0 }
    }
}

impl Pool {
    /// Adds a routing of `instance`, unless that has other demands than the figures hold fixed.
    pub(super) fn add(&mut self, weathers: &Weathers, instance: &Instance, routing: Routing) {
        if !weathers.same_demands(instance)
            || self.entries.iter().any(|entry| entry.routing == routing)
        {
            return;
        }
        let mut entry = Entry::new(weathers, instance, routing);
        entry.fits = self.tunings.iter().map(|tuning| entry.channels.is_subset(tuning)).collect();
        for (situation, most) in &mut self.planned {
            *most = most.each(entry.rates(situation), f64::max);
        }
        self.entries.push(entry);
        if instance.scenario().routing.mode == Mode::SinglePath {
            let least_mbps = instance.commodities().iter().map(|c| c.mbps).fold(f64::MAX, f64::min);
            self.least_share = least_mbps / instance.total_mbps();
        }
    }

    /// Gives the index by which situations name these channels.
    pub(super) fn add_tuning(&mut self, tuning: Tuning) -> usize {
        self.tunings.iter().position(|known| *known == tuning).unwrap_or_else(|| {
            for entry in &mut self.entries {
                entry.fits.push(entry.channels.is_subset(&tuning));
            }
            self.tunings.push(tuning);
            self.tunings.len() - 1
        })
    }

    /// Notes that the method has done its best for a situation, whether or not it found a plan.
    pub(super) fn mark_planned(&mut self, situation: Situation) {
        let rates = self.best(&situation).map(|best| best.1).unwrap_or_default();
        self.planned.push((situation, rates));
    }

    /// The routing that carries the most in a situation, and how much.
    pub(super) fn best(&self, situation: &Situation) -> Option<(usize, Rates)> {
        let rates = self.entries.iter().map(|entry| entry.rates(situation));
        let valid: Vec<_> = rates.enumerate().filter(|(_, rates)| rates.mbps > 0.0).collect();
        let most_mbps = valid.iter().map(|(_, rates)| rates.mbps).fold(0.0, f64::max);
        let tied = valid
            .into_iter()
            .filter(|(_, rates)| rates.mbps >= most_mbps * (1.0 - LEVEL_TOLERANCE));
        // The earliest of equals, so that states share their routes.
        tied.rev().max_by(|(_, a), (_, b)| {
            a.fair_mbps.total_cmp(&b.fair_mbps).then(a.mbps.total_cmp(&b.mbps))
        })
    }

    /// The routings that carry as much as `wanted` in a situation. Their fair rates may be lower by
    /// the share `slack`.
    pub(super) fn as_good(
        &self,
        situation: &Situation,
        wanted: Rates,
        slack: f64,
    ) -> impl Iterator<Item = (usize, Rates)> {
        let rates = self.entries.iter().map(|entry| entry.rates(situation));
        rates.enumerate().filter(move |(_, rates)| {
            rates.mbps >= wanted.mbps * (1.0 - 1e-12)
                && rates.fair_mbps >= wanted.fair_mbps * (1.0 - slack)
        })
    }

    /// The most that planning afresh could give in a situation where `known` is in hand.
    ///
    /// Where no capacity, radio or optical, is more than r times that in a situation already
    /// planned for, the throughput is at most r times as high. This takes each earlier plan to be
    /// the best for its situation.
    pub(super) fn ceiling(
        &self,
        weathers: &Weathers,
        situation: &Situation,
        known: Rates,
    ) -> Rates {
        let least_mbps = known.mbps * self.least_share;
        let useful = || situation.optical_mbps.iter().filter(|entry| entry.1 > least_mbps);
        let no_tighter =
            |other: &Situation| other.tuning.is_none() || other.tuning == situation.tuning;
        let comparable = self.planned.iter().filter(|(other, _)| no_tighter(other));
        let ceilings = comparable.filter_map(|(other, rates)| {
            let optical = useful().try_fold(1.0, |ratio: f64, &(arc, own_mbps)| {
                Some(ratio.max(own_mbps / other.mbps(arc))).filter(|ratio| ratio.is_finite())
            })?;
            let ratio = optical.max(weathers.gain_factor(other.regime, situation.regime));
            let Rates { mbps, fair_mbps } = *rates;
            ratio.is_finite().then_some(Rates { mbps: mbps * ratio, fair_mbps: fair_mbps * ratio })
        });
        let unknown = Rates {
            mbps: f64::INFINITY,
            fair_mbps: if known.fair_mbps > 0.0 { f64::INFINITY } else { 0.0 },
        };
        ceilings.fold(unknown, |least, one| least.each(one, f64::min)).each(known, f64::max)
    }

    /// The most promising start for a situation: a good routing with little traffic to move.
    pub(super) fn start(&self, situation: &Situation) -> Option<&Routing> {
        let promise = |entry: &Entry| {
            let shortfall = |&(arc, share): &(ArcId, f64)| {
                (share - situation.mbps(arc) / entry.found.mbps).max(0.0)
            };
            let displaced: f64 = entry.optical_shares.iter().map(shortfall).sum();
            let mbps = entry.found.mbps * (1.0 - displaced) * entry.radio_fading(situation);
            let rates = entry.rates(situation);
            // Under max-min fairness many routings tie on the throughput.
            mbps.max(rates.mbps) + LEVEL_TOLERANCE * rates.fair_mbps
        };
        let fitting = self.entries.iter().filter(|entry| entry.fits(situation));
        let best = fitting.map(|entry| (promise(entry), entry)).max_by(|a, b| a.0.total_cmp(&b.0));
        best.map(|(_, entry)| &entry.routing)
    }

    pub(super) fn routing(&self, index: usize) -> &Routing {
        &self.entries[index].routing
    }

    pub(super) fn tuning(&self, index: usize) -> &Tuning {
        &self.tunings[index]
    }

    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }
}
