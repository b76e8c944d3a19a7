//! The checker. It reads only a plan's routes, optical links and totals, and trusts none of them.

mod verdict;

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};

pub use verdict::{InvalidPlan, Rule, Verdict, Violation};

use crate::loads::Loads;
use crate::plan::{MediumKind, OPTIMAL_GAP, Route, RouteHop, RoutePath, Status};
use crate::settings::Mode;
use crate::{Commodity, End, Hop, Instance, LinkId, Medium, Plan};

/// The relative error allowed in a sum, which lets in plans that other tools have rounded.
const TOLERANCE: f64 = 1e-6;

/// Checks a plan against an instance, at the rates that the plan states.
pub fn check(instance: &Instance, plan: &Plan) -> Result<Verdict, InvalidPlan> {
    let mut checker =
        Checker { instance, plan, lit: HashSet::new(), paths: Vec::new(), violations: Vec::new() };
    checker.optical_links();
    checker.routes();
    checker.radios();
    let fullest = checker.capacities();
    checker.totals();
    if !checker.violations.is_empty() {
        return Err(InvalidPlan { violations: checker.violations });
    }
    let throughput_mbps = checker.paths.iter().map(|path| path.1).sum();
    Ok(Verdict { throughput_mbps, fullest, doubts: doubts(instance, plan) })
}

struct Checker<'a> {
    instance: &'a Instance,
    plan: &'a Plan,
    lit: HashSet<LinkId>,
    /// The hops that exist, and the rate, of every path.
    paths: Vec<(Vec<Hop>, f64)>,
    violations: Vec<Violation>,
}

impl Checker<'_> {
    fn broken(&mut self, rule: Rule, message: String) {
        self.violations.push(Violation::new(rule, message));
    }

    fn optical_links(&mut self) {
        let topology = self.instance.topology();
        let mut bought = Vec::new();
        for [a, b] in &self.plan.fso_links {
            let fault = match topology.arc_named(a, b).map(|arc| arc / 2) {
                None => "is not a link of the scenario",
                Some(link) if !self.lit.insert(link) => "is listed twice",
                Some(link) if !topology.links()[link].fso => "is ruled out by fso = false",
                Some(link) if topology.links()[link].installed => continue,
                Some(link)
                    if self.instance.placement_is_fixed() && !self.instance.is_built(link) =>
                {
                    "is not one of the fixed optical links"
                }
                Some(_) => {
                    bought.push(format!("{a}–{b}"));
                    continue;
                }
            };
            self.broken(Rule::OpticalLinks, format!("{a}–{b} {fault}"));
        }
        let budget = self.instance.scenario().fso.budget;
        if bought.len() > budget as usize {
            let message = format!(
                "the budget is {budget}, but the plan buys {}: {}",
                bought.len(),
                bought.join(", ")
            );
            self.broken(Rule::OpticalLinks, message);
        }
    }

    /// Pairs routes with demands by their ends, so that one missing route is one violation.
    fn routes(&mut self) {
        let topology = self.instance.topology();
        let mut waiting: HashMap<_, VecDeque<_>> = HashMap::new();
        for commodity in self.instance.commodities() {
            let ends = (topology.end_name(commodity.from), topology.end_name(commodity.to));
            waiting.entry(ends).or_default().push_back(commodity);
        }
        for entry in &self.plan.unserved {
            if waiting.contains_key(&(&entry.from, &entry.to)) {
                let message = format!(
                    "demand {} → {} is called unserved, but a path reaches it",
                    entry.from, entry.to
                );
                self.broken(Rule::Routes, message);
            }
        }
        for route in &self.plan.routes {
            let name = format!("demand {} → {}", route.from, route.to);
            match waiting.get_mut(&(&route.from, &route.to)).and_then(VecDeque::pop_front) {
                Some(commodity) => self.route(&name, route, commodity),
                None => self.broken(
                    Rule::Routes,
                    format!("{name} is routed, but no such demand is left to serve"),
                ),
            }
        }
        let mut missing: Vec<_> =
            waiting.into_values().flatten().map(|commodity| commodity.demand).collect();
        missing.sort_unstable();
        for demand in missing.into_iter().map(|index| &self.instance.demands()[index]) {
            self.broken(
                Rule::Routes,
                format!("demand {} → {} has no route", demand.from, demand.to),
            );
        }
    }

    fn route(&mut self, name: &str, route: &Route, commodity: &Commodity) {
        let is_split = self.instance.scenario().routing.mode == Mode::Split;
        if route.paths.is_empty() {
            self.broken(Rule::Routes, format!("{name} has no path"));
        } else if route.paths.len() > 1 && !is_split {
            let message = format!(
                "{name} has {} paths, but routing.mode is \"single-path\"",
                route.paths.len()
            );
            self.broken(Rule::Routes, message);
        }
        let mut media = BTreeMap::new();
        for path in &route.paths {
            self.path_is_whole(name, path, commodity);
            let mut hops = Vec::new();
            for stated in &path.hops {
                let Some(hop) = self.hop(name, stated) else { continue };
                if *media.entry(hop.arc).or_insert(hop.medium) != hop.medium {
                    self.broken(
                        Rule::Medium,
                        format!("{name} uses two media on {} → {}", stated.from, stated.to),
                    );
                }
                hops.push(hop);
            }
            if !(path.mbps >= 0.0 && path.mbps.is_finite()) {
                self.broken(
                    Rule::Totals,
                    format!("{name} has a path with a rate of {}", path.mbps),
                );
            }
            self.paths.push((hops, path.mbps));
        }
        let arcs = route.paths.iter().map(|path| path.hops.len()).fold(media.len(), usize::max);
        if arcs > commodity.max_hops {
            let message = format!(
                "{name} uses {arcs} arcs, and routing.stretch allows {}",
                commodity.max_hops
            );
            self.broken(Rule::HopLimit, message);
        }
        let carried_mbps: f64 = route.paths.iter().map(|path| path.mbps).sum();
        let due_mbps = self.plan.scale * commodity.mbps;
        if !route.paths.is_empty() && !agree(carried_mbps, due_mbps) {
            let message = format!(
                "{name} carries {carried_mbps} Mbit/s, but the scale promises it {due_mbps}"
            );
            self.broken(Rule::Totals, message);
        }
    }

    fn path_is_whole(&mut self, name: &str, path: &RoutePath, commodity: &Commodity) {
        let topology = self.instance.topology();
        let (Some(first), Some(last)) = (path.hops.first(), path.hops.last()) else {
            return self.broken(Rule::Routes, format!("{name} has a path with no hops"));
        };
        for (verb, id, end) in
            [("starts", &first.from, commodity.from), ("ends", &last.to, commodity.to)]
        {
            if topology
                .site_named(id)
                .is_none_or(|site| topology.sites_of(&end).binary_search(&site).is_err())
            {
                let wanted =
                    if end == End::AnyGateway { "a gateway" } else { topology.end_name(end) };
                self.broken(Rule::Routes, format!("{name} {verb} at {id}, not at {wanted}"));
            }
        }
        for pair in path.hops.windows(2).filter(|pair| pair[0].to != pair[1].from) {
            self.broken(
                Rule::Routes,
                format!("{name} arrives at {} but goes on from {}", pair[0].to, pair[1].from),
            );
        }
    }

    fn hop(&mut self, name: &str, stated: &RouteHop) -> Option<Hop> {
        let (rule, fault) = match self.instance.topology().arc_named(&stated.from, &stated.to) {
            None => (Rule::Routes, "is not a link of the scenario".to_owned()),
            Some(arc) => match self.medium(arc, stated) {
                Ok(medium) => return Some(Hop { arc, medium }),
                Err(fault) => (Rule::Medium, fault),
            },
        };
        self.broken(rule, format!("{name}: hop {} → {} {fault}", stated.from, stated.to));
        None
    }

    fn medium(&self, arc: usize, stated: &RouteHop) -> Result<Medium, String> {
        let channels = self.instance.channels();
        let is_lit =
            self.lit.contains(&(arc / 2)) || self.instance.topology().links()[arc / 2].installed;
        let medium = match (stated.medium, stated.channel) {
            (MediumKind::Rf, Some(channel)) if (1..=channels as i64).contains(&channel) => {
                Medium::Rf(channel as usize - 1)
            }
            (MediumKind::Rf, Some(channel)) => {
                return Err(format!(
                    "uses channel {channel}, but channels run from 1 to {channels}"
                ));
            }
            (MediumKind::Rf, None) => return Err("uses the radio, but names no channel".into()),
            (MediumKind::Fso, Some(_)) => return Err("is optical, but names a channel too".into()),
            (MediumKind::Fso, None) if !is_lit => {
                return Err("is optical, but is not in fso_links".into());
            }
            (MediumKind::Fso, None) => Medium::Fso,
        };
        match medium {
            _ if self.instance.physical_mbps(arc, medium) > 0.0 => Ok(medium),
            Medium::Rf(_) => Err("has no radio capacity".into()),
            Medium::Fso => Err("has no optical capacity in this weather".into()),
        }
    }

    fn radios(&mut self) {
        let topology = self.instance.topology();
        let mut channels = vec![BTreeSet::new(); topology.sites().len()];
        for hop in self.paths.iter().flat_map(|path| &path.0) {
            if let Medium::Rf(channel) = hop.medium {
                channels[topology.arcs()[hop.arc].from].insert(channel + 1);
                channels[topology.arcs()[hop.arc].to].insert(channel + 1);
            }
        }
        for (site, channels) in channels.iter().enumerate() {
            let (id, radios) = (&topology.sites()[site].id, self.instance.radios(site));
            if channels.len() > radios {
                self.broken(
                    Rule::Radios,
                    format!("site {id} uses channels {channels:?}, but has radios for {radios}"),
                );
            }
        }
    }

    /// Returns how full the fullest row is.
    fn capacities(&mut self) -> f64 {
        let loads = Loads::new(
            self.instance,
            self.paths.iter().map(|(hops, mbps)| (hops.as_slice(), *mbps)),
        );
        for &(row, fill) in loads.rows.iter().filter(|row| row.1 > 1.0 + TOLERANCE) {
            let [from, to] = self.instance.topology().arc_names(row.arc);
            let percent = format!("{:.4}%", 100.0 * fill);
            match row.medium {
                Medium::Rf(channel) => {
                    let message =
                        format!("channel {} round {from} → {to} is {percent} full", channel + 1);
                    self.broken(Rule::Airtime, message);
                }
                Medium::Fso => {
                    let message =
                        format!("optical link {from} → {to} carries {percent} of its capacity");
                    self.broken(Rule::OpticalCapacity, message);
                }
            }
        }
        loads.rows.iter().map(|row| row.1).fold(0.0, f64::max)
    }

    fn totals(&mut self) {
        let Plan { scale, throughput_mbps, .. } = *self.plan;
        let due_mbps = scale * self.instance.total_mbps();
        if !(scale >= 0.0 && scale.is_finite()) {
            self.broken(Rule::Totals, format!("the scale is {scale}"));
        } else if !agree(throughput_mbps, due_mbps) {
            let message =
                format!("throughput_mbps is {throughput_mbps}, but the scale gives {due_mbps}");
            self.broken(Rule::Totals, message);
        }
    }
}

fn agree(a: f64, b: f64) -> bool {
    (a - b).is_finite() && (a - b).abs() <= TOLERANCE * a.abs().max(b.abs())
}

fn doubts(instance: &Instance, plan: &Plan) -> Vec<String> {
    let mut doubts = Vec::new();
    let gap = plan.bound_mbps.map(|bound| 1.0 - plan.throughput_mbps / bound);
    if gap.is_some_and(|gap| gap < -TOLERANCE) {
        doubts.push("bound_mbps is below the plan's own throughput, so it is no bound".into());
    }
    if plan.status == Status::Optimal && gap.is_none_or(|gap| gap > OPTIMAL_GAP + TOLERANCE) {
        doubts.push("status is \"optimal\", but the plan is not within 0.01% of a bound".into());
    }
    let (listed, actual) = (plan.unserved.len(), instance.unserved().len());
    if listed != actual {
        doubts.push(format!(
            "the plan lists {listed} unserved demands, but the scenario has {actual}"
        ));
    }
    doubts
}
