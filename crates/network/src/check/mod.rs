//! The checker. It reads a plan's optical links, routes, totals and fair rates, and trusts none of
//! them.

mod outcome;
mod rules;
mod verdict;

use std::collections::{HashMap, VecDeque};

use rules::{DemandName, Rules, StatedHop, no_such_channel};
pub use verdict::{InvalidPlan, Rule, Verdict, Violation};

use crate::loads::Loads;
use crate::plan::{Carrier, OPTIMAL_GAP, Route, RouteHop, Status, Unserved};
use crate::settings::Objective;
use crate::wording::counted;
use crate::{Commodity, Hop, Instance, Medium, Plan, link_of};

/// The relative error allowed in a sum, which lets in plans that other tools have rounded.
const TOLERANCE: f64 = 1e-6;

/// The hops that exist, and the rate, of a path.
type LoadedPath = (Vec<Hop>, f64);

/// What a plan claims for the network, or for one of its conditions.
struct Claims<'a> {
    condition: Option<&'a str>,
    copy: &'a Instance,
    routes: &'a [Route],
    unserved: &'a [Unserved],
    scale: f64,
    throughput_mbps: f64,
}

/// Checks a plan against an instance, at the rates that the plan states.
pub fn check(instance: &Instance, plan: &Plan) -> Result<Verdict, InvalidPlan> {
    let mut rules = Rules::new(instance);
    plan.fso_links.iter().for_each(|[a, b]| rules.optical_link([a, b]));
    rules.budget();
    let own = Claims {
        condition: None,
        copy: instance,
        routes: &plan.routes,
        unserved: &plan.unserved,
        scale: plan.scale,
        throughput_mbps: plan.throughput_mbps,
    };
    let own_paths = check_routes(&mut rules, &own);
    let conditions = check_conditions(&mut rules, instance, plan);
    rules.radios();
    let fullest = check_rates(&mut rules, &own, &own_paths);
    for (claims, paths) in &conditions {
        check_rates(&mut rules, claims, paths);
    }
    rules.conclude()?;

    let throughput_mbps = own_paths.iter().map(|path| path.1).sum();
    let mut doubts = doubts(instance, plan);
    match check_fair_rates(instance, plan) {
        Err(false_rates) if instance.scenario().routing.objective == Objective::MaxMin => {
            return Err(false_rates.into());
        }
        result => doubts.extend(result.err().map(|false_rates| false_rates.message)),
    }
    Ok(Verdict { throughput_mbps, fullest, doubts })
}

/// Whether the routes of a plan that is otherwise valid carry all of its fair rates together.
pub(crate) fn check_fair_rates(instance: &Instance, plan: &Plan) -> Result<(), Violation> {
    let Some(rates) = plan.details.as_ref().map(|details| &details.fair_rates) else {
        return Ok(());
    };
    let broken = |message: String| Err(Violation::new(Rule::FairRates, message));
    if rates.len() != plan.routes.len() {
        return broken(format!(
            "fair_rates has {} entries for {} routes",
            rates.len(),
            plan.routes.len()
        ));
    }
    let mut by_ends: HashMap<_, VecDeque<_>> = HashMap::new();
    rates
        .iter()
        .for_each(|rate| by_ends.entry((&rate.from, &rate.to)).or_default().push_back(rate.mbps));
    let mut paths = Vec::new();
    for route in &plan.routes {
        let name = DemandName(&route.from, &route.to);
        let rate = by_ends.get_mut(&(&route.from, &route.to)).and_then(VecDeque::pop_front);
        let Some(mbps) = rate.filter(|mbps| (0.0..f64::INFINITY).contains(mbps)) else {
            return broken(format!("fair_rates has no rate of 0 or more for {name}"));
        };
        for (path, share) in route.shares() {
            let hops = path.hops.iter().filter_map(|hop| look_up(instance, hop).ok());
            paths.push((hops.collect(), mbps * share));
        }
    }
    let loads = loads(instance, &paths);
    match loads.rows.iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|row| row.1 > 1.0 + TOLERANCE)
    {
        Some(&(row, fill)) => {
            broken(format!("at the fair_rates, {}", overload(instance, row, fill).1))
        }
        None => Ok(()),
    }
}

fn check_conditions<'a>(
    rules: &mut Rules<'a>,
    instance: &'a Instance,
    plan: &'a Plan,
) -> Vec<(Claims<'a>, Vec<LoadedPath>)> {
    let mut checked = Vec::new();
    for copy in instance.conditions() {
        rules.condition = None;
        let mut named = plan.conditions.iter().filter(|saved| saved.name == copy.name);
        let (Some(saved), None) = (named.next(), named.next()) else {
            let message =
                format!("the plan must have one set of routes for condition {:?}", copy.name);
            rules.broken(Rule::Conditions, message);
            continue;
        };
        let claims = Claims {
            condition: Some(&copy.name),
            copy: &copy.instance,
            routes: &saved.routes,
            unserved: &saved.unserved,
            scale: saved.scale,
            throughput_mbps: saved.throughput_mbps,
        };
        let paths = check_routes(rules, &claims);
        checked.push((claims, paths));
        if copy.limits_the_scale() && saved.scale < copy.keep * plan.scale * (1.0 - TOLERANCE) {
            let message = format!(
                "the scale is {}, which is less than keep = {} times the plan's {}",
                saved.scale, copy.keep, plan.scale
            );
            rules.broken(Rule::Conditions, message);
        }
    }
    checked
}

/// Gives how full the fullest row is.
fn check_rates<'a>(rules: &mut Rules<'a>, claims: &Claims<'a>, paths: &[LoadedPath]) -> f64 {
    let Claims { condition, copy, scale, throughput_mbps, .. } = *claims;
    rules.condition = condition;
    let loads = loads(copy, paths);
    for &(row, fill) in loads.rows.iter().filter(|row| row.1 > 1.0 + TOLERANCE) {
        let (rule, message) = overload(copy, row, fill);
        rules.broken(rule, message);
    }
    let due_mbps = scale * copy.total_mbps();
    if !(scale >= 0.0 && scale.is_finite()) {
        rules.broken(Rule::Totals, format!("the scale is {scale}"));
    } else if !agree(throughput_mbps, due_mbps) {
        let message =
            format!("throughput_mbps is {throughput_mbps}, but the scale gives {due_mbps}");
        rules.broken(Rule::Totals, message);
    }
    loads.congestion()
}

/// Pairs routes with demands by their ends, so that one missing route is one violation.
fn check_routes<'a>(rules: &mut Rules<'a>, claims: &Claims<'a>) -> Vec<LoadedPath> {
    let (copy, topology) = (claims.copy, claims.copy.topology());
    rules.condition = claims.condition;
    let mut waiting: HashMap<_, VecDeque<_>> = HashMap::new();
    for commodity in copy.commodities() {
        let ends = (topology.end_name(commodity.from), topology.end_name(commodity.to));
        waiting.entry(ends).or_default().push_back(commodity);
    }
    for entry in
        claims.unserved.iter().filter(|entry| waiting.contains_key(&(&entry.from, &entry.to)))
    {
        let name = DemandName(&entry.from, &entry.to);
        rules.broken(Rule::Routes, format!("{name} is called unserved, but a path reaches it"));
    }
    let mut paths = Vec::new();
    for route in claims.routes {
        match waiting.get_mut(&(&route.from, &route.to)).and_then(VecDeque::pop_front) {
            Some(commodity) => {
                paths.extend(check_route(rules, copy, commodity, route, claims.scale))
            }
            None => {
                let name = DemandName(&route.from, &route.to);
                rules.broken(
                    Rule::Routes,
                    format!("{name} is routed, but no such demand is left to serve"),
                );
            }
        }
    }
    let mut missing: Vec<_> =
        waiting.into_values().flatten().map(|commodity| commodity.demand).collect();
    missing.sort_unstable();
    for demand in missing.into_iter().map(|index| &copy.demands()[index]) {
        rules
            .broken(Rule::Routes, format!("{} has no route", DemandName(&demand.from, &demand.to)));
    }
    paths
}

fn check_route(
    rules: &mut Rules<'_>,
    copy: &Instance,
    commodity: &Commodity,
    route: &Route,
    scale: f64,
) -> Vec<LoadedPath> {
    let name = DemandName(&route.from, &route.to);
    let mut stated = Vec::new();
    for path in &route.paths {
        let hops = path.hops.iter().map(|named| {
            let hop = look_up(copy, named).map_err(|(rule, fault)| {
                rules.broken(rule, format!("{name}: hop {} → {} {fault}", named.from, named.to));
            });
            StatedHop { ends: [&named.from, &named.to], hop: hop.ok() }
        });
        stated.push(hops.collect());
        if !(path.mbps >= 0.0 && path.mbps.is_finite()) {
            rules.broken(Rule::Totals, format!("{name} has a path with a rate of {}", path.mbps));
        }
    }
    let usable = rules.route(copy, commodity, &stated);
    let rates_mbps = route.paths.iter().map(|path| path.mbps);
    let (carried_mbps, due_mbps): (f64, _) = (rates_mbps.clone().sum(), scale * commodity.mbps);
    if !route.paths.is_empty() && !agree(carried_mbps, due_mbps) {
        let message =
            format!("{name} carries {carried_mbps} Mbit/s, but the scale promises it {due_mbps}");
        rules.broken(Rule::Totals, message);
    }
    usable.into_iter().zip(rates_mbps).collect()
}

/// A named hop in the instance's indices.
fn look_up(instance: &Instance, named: &RouteHop) -> Result<Hop, (Rule, String)> {
    let Some(arc) = instance.topology().arc_named(&named.from, &named.to) else {
        return Err((Rule::Routes, "is not a link of the scenario".into()));
    };
    let fault = match (named.carrier(), named.channel, instance.is_wired(link_of(arc))) {
        (Carrier::Radio, Some(channel), _)
            if (1..=instance.channels() as i64).contains(&channel) =>
        {
            return Ok(Hop { arc, medium: Medium::Rf(channel as usize - 1) });
        }
        (Carrier::Radio, Some(channel), _) => &no_such_channel(channel, instance),
        (Carrier::Radio, None, _) => "uses the radio, but names no channel",
        (Carrier::Optical, Some(_), _) => "is optical, but names a channel too",
        (Carrier::Wired, Some(_), _) => "is wired, but names a channel too",
        (Carrier::Optical, None, true) => "is called optical, but the link is wired",
        (Carrier::Wired, None, false) => "is called wired, but the link has no wired_mbps",
        (Carrier::Optical | Carrier::Wired, None, _) => {
            return Ok(Hop { arc, medium: Medium::Fso });
        }
    };
    Err((Rule::Medium, fault.to_owned()))
}

fn loads<'a>(instance: &'a Instance, paths: &[LoadedPath]) -> Loads<'a> {
    Loads::new(instance, paths.iter().map(|(hops, mbps)| (hops.as_slice(), *mbps)))
}

fn overload(instance: &Instance, row: Hop, fill: f64) -> (Rule, String) {
    let [from, to] = instance.topology().arc_names(row.arc);
    let percent = format!("{:.4}%", 100.0 * fill);
    let kind = if instance.is_wired(link_of(row.arc)) { "wired" } else { "optical" };
    match row.medium {
        Medium::Rf(channel) => (
            Rule::Airtime,
            format!("channel {} around {from} → {to} is {percent} full", channel + 1),
        ),
        Medium::Fso => (
            Rule::OpticalCapacity,
            format!("{kind} link {from} → {to} carries {percent} of its capacity"),
        ),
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
    if plan.details.as_ref().is_some_and(|details| !details.sites.is_empty()) {
        let faults = plan.channel_faults(instance);
        doubts.extend(faults.first().map(|first| {
            format!(
                "the plan's table of channels is wrong at {}, so --keep and outages will refuse it: {}",
                counted(faults.len(), "site"),
                first.cause
            )
        }));
    }
    let (listed, actual) = (plan.unserved.len(), instance.unserved().len());
    if listed != actual {
        doubts.push(format!(
            "the plan lists {listed} unserved demands, but the scenario has {actual}"
        ));
    }
    for saved in &plan.conditions {
        let (name, listed) = (&saved.name, saved.unserved.len());
        let copy = instance.conditions().iter().find(|copy| copy.name == *name);
        match copy.map(|copy| copy.instance.unserved().len()) {
            None => doubts.push(format!("the scenario has no condition {name:?}, so its routes were not checked")),
            Some(actual) if actual != listed => doubts.push(format!(
                "the plan lists {listed} unserved demands in condition {name:?}, but there are {actual}"
            )),
            Some(_) => {}
        }
    }
    doubts
}
