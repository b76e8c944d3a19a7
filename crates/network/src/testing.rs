//! Tiny networks and their true optimum, to test a planning method against.

use std::collections::BTreeSet;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::settings::{Airtime, ConflictModel};
use crate::{
    ANY_GATEWAY, Demand, Hop, Instance, Link, Medium, Optical, Routing, Scenario, Site, SiteId,
};

/// A valid scenario of four to six sites and two or three demands. Across seeds it meets every
/// conflict model and airtime rule, links with no radio, installed links and unserved demands.
pub fn tiny_scenario(seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let count = rng.random_range(4..=6);
    let sites = (0..count).map(|index| Site {
        gateway: index == 0 || (index == 1 && rng.random_bool(0.3)),
        radios: rng.random_bool(0.3).then(|| rng.random_range(1..=3)),
        ..Site::planar(
            format!("s{index}"),
            rng.random_range(0.0..4500.0),
            rng.random_range(0.0..3000.0),
        )
    });
    let mut scenario = Scenario::new(sites.collect());
    let id = |index: usize| format!("s{index}");
    if rng.random_bool(0.6) {
        let mut links = Vec::new();
        for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let fso = rng.random_bool(0.85);
            let own_mbps = if rng.random_bool(0.25) { 0.0 } else { rng.random_range(20.0..200.0) };
            let rf_mbps = rng.random_bool(0.6).then_some(own_mbps);
            let link = Link {
                rf_mbps,
                fso,
                installed: fso && rng.random_bool(0.08),
                ..Link::new(id(a), id(b))
            };
            links.extend((a + 1 == b || rng.random_bool(0.35)).then_some(link));
        }
        scenario.links = Some(links);
    }
    let demands = (0..rng.random_range(2..=3)).map(|_| {
        let site = rng.random_range(2..count);
        let other = if rng.random_bool(0.4) {
            ANY_GATEWAY.into()
        } else {
            id((site + rng.random_range(1..count)) % count)
        };
        let (from, to) = if rng.random_bool(0.7) { (other, id(site)) } else { (id(site), other) };
        Demand::new(from, to, rng.random_range(1..=3).into())
    });
    scenario.demands = Some(demands.collect());
    scenario.rf.channels = rng.random_range(1..=3);
    scenario.rf.radios = rng.random_range(1..=2);
    match seed % 3 {
        0 => scenario.interference.model = ConflictModel::Sinr,
        1 => {
            (scenario.interference.model, scenario.interference.range_m) =
                (ConflictModel::Range, Some(1500.0))
        }
        _ => {
            (scenario.interference.model, scenario.interference.hops) =
                (ConflictModel::Hops, Some(rng.random_range(0..=1)))
        }
    }
    scenario.interference.airtime =
        if seed.is_multiple_of(2) { Airtime::UsedLinks } else { Airtime::AllLinks };
    scenario.fso.budget = rng.random_range(0..=2);
    scenario.fso.capacity_mbps = if rng.random_bool(0.5) { 1000.0 } else { 150.0 };
    scenario.routing.stretch = [1.0, 1.5, 2.0, 3.0][rng.random_range(0..4)];
    scenario
}

/// The best single-path routing, by trying them all, or `None` if the instance has no plan.
pub fn brute_force(instance: &Instance) -> Option<Routing> {
    let first = instance.commodities().first()?;
    let mut trial =
        Trial { instance, paths: vec![Vec::new()], best: None, least_congestion: f64::INFINITY };
    for &site in instance.topology().sites_of(&first.from) {
        trial.extend(site);
    }
    trial.best
}

struct Trial<'a> {
    instance: &'a Instance,
    paths: Vec<Vec<Hop>>,
    best: Option<Routing>,
    least_congestion: f64,
}

impl Trial<'_> {
    /// Tries every way to go on from `site` with the last path.
    fn extend(&mut self, site: SiteId) {
        // More hops never lower the congestion or mend a broken rule.
        let Some(congestion) = self.congestion().filter(|&c| c < self.least_congestion) else {
            return;
        };
        let (instance, topology) = (self.instance, self.instance.topology());
        let index = self.paths.len() - 1;
        let commodity = &instance.commodities()[index];
        if topology.sites_of(&commodity.to).contains(&site) {
            let Some(next) = instance.commodities().get(index + 1) else {
                self.least_congestion = congestion;
                self.best = Some(Routing::single_paths(self.paths.clone()));
                return;
            };
            self.paths.push(Vec::new());
            topology.sites_of(&next.from).iter().for_each(|&source| self.extend(source));
            self.paths.pop();
        } else if self.paths[index].len() < commodity.max_hops {
            for arc in topology.arcs_from(site) {
                let next = topology.arcs()[arc].to;
                if self.paths[index].iter().any(|hop| topology.arcs()[hop.arc].from == next) {
                    continue;
                }
                let media =
                    [Medium::Fso].into_iter().chain((0..instance.channels()).map(Medium::Rf));
                for medium in media.filter(|&medium| instance.capacity_mbps(arc, medium) > 0.0) {
                    self.paths[index].push(Hop { arc, medium });
                    self.extend(next);
                    self.paths[index].pop();
                }
            }
        }
    }

    /// The fullest row, straight from the model's wording, or `None` if a rule is broken.
    fn congestion(&self) -> Option<f64> {
        let (instance, arcs) = (self.instance, self.instance.topology().arcs());
        let shares: Vec<(Hop, f64)> = (self.paths.iter().zip(instance.commodities()))
            .flat_map(|(path, commodity)| {
                path.iter()
                    .map(|&hop| (hop, commodity.mbps / instance.capacity_mbps(hop.arc, hop.medium)))
            })
            .collect();
        let (optical, radio): (Vec<Hop>, Vec<Hop>) =
            shares.iter().map(|entry| entry.0).partition(|hop| hop.medium == Medium::Fso);
        let bought: BTreeSet<_> = optical
            .iter()
            .map(|hop| hop.arc / 2)
            .filter(|&link| instance.optical(link) == Optical::Candidate)
            .collect();
        let tuned: BTreeSet<_> = radio
            .iter()
            .flat_map(|hop| [(arcs[hop.arc].from, hop.medium), (arcs[hop.arc].to, hop.medium)])
            .collect();
        let overtuned = |&(site, _): &(SiteId, Medium)| {
            tuned.iter().filter(|t| t.0 == site).count() > instance.radios(site)
        };
        if bought.len() > instance.budget() || tuned.iter().any(overtuned) {
            return None;
        }
        let mut rows = [optical, radio].concat();
        if instance.scenario().interference.airtime == Airtime::AllLinks {
            rows.extend((0..arcs.len()).flat_map(|arc| {
                (0..instance.channels()).map(move |c| Hop { arc, medium: Medium::Rf(c) })
            }));
        }
        let counts_in = |row: &Hop, hop: &Hop| match row.medium {
            Medium::Fso => row == hop,
            Medium::Rf(_) => {
                row.medium == hop.medium && instance.conflicts().between(row.arc, hop.arc)
            }
        };
        let fill = |row: &Hop| {
            shares.iter().filter(|entry| counts_in(row, &entry.0)).map(|entry| entry.1).sum()
        };
        Some(rows.iter().map(fill).fold(0.0, f64::max))
    }
}
