//! From a method's routes to a checked plan.

use std::collections::BTreeSet;

use super::bottlenecks::bottlenecks;
use super::optical_masts::optical_masts;
use super::optics_down::cut_off_without_optics;
use super::{
    ArcLoad, BoundScope, ConditionPlan, Details, FairRate, OpticalLink, Origin, Plan, Route,
    RouteHop, RoutePath, SiteChannels, advice, proof,
};
use crate::check::check_fair_rates;
use crate::fairness::fair_levels;
use crate::instance::ChannelSet;
use crate::loads::{Loads, TIGHT};
use crate::settings::Objective;
use crate::sight::Visibility;
use crate::{
    FORMAT, Hop, Instance, InvalidPlan, LinkId, Medium, Outcome, Routing, Rule, Violation, arcs_of,
    check, link_of,
};

/// How far a solver's tolerances may leave a true bound below the plan.
const BOUND_SLACK: f64 = 1e-5;

impl Plan {
    /// Works out what the routes carry, and has the checker confirm the result.
    pub fn new(
        instance: &Instance,
        outcome: &Outcome,
        origin: Origin,
    ) -> Result<Self, InvalidPlan> {
        let outcome = &outcome.normalised(instance)?;
        let loads = Loads::of(instance, &outcome.routing);
        let copies = instance.conditions().iter().zip(&outcome.conditions);
        let scales: Vec<_> =
            copies.clone().map(|(copy, routing)| routing.scale(&copy.instance)).collect();
        let (limit, limiting) = instance.scale_allowed_by(&scales);
        let scale = loads.scale().min(limit);
        let throughput_mbps = scale * instance.total_mbps();
        let bound_mbps = outcome.bound_mbps.filter(|bound| bound.is_finite());
        if let Some(bound) =
            bound_mbps.filter(|&bound| bound < throughput_mbps * (1.0 - BOUND_SLACK))
        {
            let message =
                format!("the bound of {bound} Mbit/s is below the plan's {throughput_mbps}");
            return Err(Violation::new(Rule::Totals, message).into());
        }
        let is_max_min = instance.scenario().routing.objective == Objective::MaxMin;
        let optical_links = built_links(instance, outcome);
        let conditions = copies.zip(scales).map(|((copy, routing), scale)| ConditionPlan {
            name: copy.name.clone(),
            unserved: copy.instance.unserved().to_vec(),
            scale,
            throughput_mbps: scale * copy.instance.total_mbps() + 0.0,
            routes: routes(&copy.instance, routing, scale),
        });
        let ends =
            |&link: &LinkId| instance.topology().arc_names(arcs_of(link)[0]).map(str::to_owned);
        let mut plan = Self {
            format: FORMAT,
            status: proof::status(instance, outcome, throughput_mbps),
            scale,
            throughput_mbps,
            bound_mbps: bound_mbps.map(|bound| bound.max(throughput_mbps)),
            bound_scope: if instance.is_narrowed() {
                BoundScope::Fixed
            } else {
                BoundScope::Scenario
            },
            fso_links: optical_links.iter().map(ends).collect(),
            routes: routes(instance, &outcome.routing, scale),
            unserved: instance.unserved().to_vec(),
            conditions: conditions.collect(),
            details: None,
        };
        check(instance, &plan)?;
        let limiting = limiting.filter(|_| scale < loads.scale() * (1.0 - TIGHT));
        let limiting = limiting.map(|copy| copy.name.clone());
        plan.details = Some(details(&loads, outcome, &optical_links, scale, limiting, origin));
        if is_max_min {
            check_fair_rates(instance, &plan)?;
        }
        // The routes' own channels have been checked, and only standby hops can add to those.
        if !instance.standby_hops().is_empty()
            && let Some(fault) = plan.channel_faults(instance).pop()
        {
            return Err(Violation::new(Rule::Radios, fault.cause).into());
        }
        Ok(plan)
    }

    /// As [`Details::links`], with each demand at its fair rate. `None` if the plan lacks its
    /// details or was not made for this instance.
    #[doc(hidden)]
    pub fn loads_at_fair_rates(&self, instance: &Instance) -> Option<Vec<ArcLoad>> {
        let (rates, routing) =
            (&self.details.as_ref()?.fair_rates, self.outcome_on(instance).routing);
        if rates.len() != routing.routes.len() || routing.routes.iter().any(Vec::is_empty) {
            return None;
        }
        let paths = routing.routes.iter().zip(rates).flat_map(|(paths, rate)| {
            paths.iter().map(|path| (path.hops.as_slice(), rate.mbps * path.share))
        });
        Some(arc_loads(&Loads::new(instance, paths), 1.0))
    }
}

/// The optical links that some route uses, and those that were there or fixed beforehand.
fn built_links(instance: &Instance, outcome: &Outcome) -> Vec<LinkId> {
    let used = outcome.optical_links(instance);
    let links = 0..instance.topology().links().len();
    links.filter(|link| instance.is_built(*link) || used.binary_search(link).is_ok()).collect()
}

fn details(
    loads: &Loads<'_>,
    outcome: &Outcome,
    optical_links: &[LinkId],
    scale: f64,
    limiting_condition: Option<String>,
    origin: Origin,
) -> Details {
    let (instance, topology, routing) =
        (loads.instance, loads.instance.topology(), &outcome.routing);
    let is_saturated = limiting_condition.is_none();
    let full_rows =
        if is_saturated { advice::uses_of_full_rows(loads, routing) } else { Vec::new() };
    let fair_rates = instance.commodities().iter().zip(fair_levels(loads, routing));
    let fair_rates = fair_rates.map(|(commodity, level)| FairRate {
        from: topology.end_name(commodity.from).to_owned(),
        to: topology.end_name(commodity.to).to_owned(),
        mbps: commodity.mbps * level,
    });
    let routed = radio_links(outcome.routings().flat_map(Routing::hops));
    let standby = &radio_links(instance.standby_hops().iter().copied()) - &routed;
    let ordered = || routed.iter().chain(&standby).copied();
    let aimed = instance.has_beams().then(|| ordered().map(|hop| link_of(hop.arc)).collect());
    let standby_links = standby.iter().filter(|_| instance.has_beams());
    let mut tuned = channels_of(instance, ordered());
    for (site, channels) in tuned.iter_mut().enumerate() {
        *channels |= instance.fixed_channels(site).unwrap_or(0);
    }
    Details {
        origin,
        sites: site_channels(instance, &tuned, &channels_of(instance, routing.hops())),
        standby_links: standby_links.map(|&hop| RouteHop::new(topology, hop)).collect(),
        links: arc_loads(loads, scale),
        optical_links: optical_links.iter().map(|&link| optical_link(loads, link, scale)).collect(),
        bottlenecks: if is_saturated { bottlenecks(loads) } else { Vec::new() },
        limiting_condition,
        optics_down: Some(cut_off_without_optics(instance, &tuned, aimed.as_ref())),
        weak_site: advice::weak_site(loads, routing, &full_rows),
        wider_paths: advice::wider_paths(loads, &full_rows, optical_links),
        held_to_direct_link: advice::held_to_direct_link(loads, &full_rows),
        masts: instance.mast_advice(),
        optical_masts: if is_saturated { optical_masts(loads) } else { Vec::new() },
        fair_rates: fair_rates.collect(),
    }
}

fn routes(instance: &Instance, routing: &Routing, scale: f64) -> Vec<Route> {
    let topology = instance.topology();
    let routes =
        instance.commodities().iter().zip(&routing.routes).map(|(commodity, paths)| Route {
            from: topology.end_name(commodity.from).to_owned(),
            to: topology.end_name(commodity.to).to_owned(),
            paths: (paths.iter())
                .map(|path| RoutePath {
                    mbps: scale * commodity.mbps * path.share,
                    hops: path.hops.iter().map(|&hop| RouteHop::new(topology, hop)).collect(),
                })
                .collect(),
        });
    routes.collect()
}

/// Each link and channel of these hops once, as a hop on the link's first arc.
fn radio_links(hops: impl Iterator<Item = Hop>) -> BTreeSet<Hop> {
    let mut links = BTreeSet::new();
    let by_radio = hops.filter(|hop| hop.medium != Medium::Fso);
    links.extend(by_radio.map(|hop| Hop { arc: arcs_of(link_of(hop.arc))[0], ..hop }));
    links
}

/// For each site, the channels on which these hops send or receive there.
fn channels_of(instance: &Instance, hops: impl Iterator<Item = Hop>) -> Vec<ChannelSet> {
    let topology = instance.topology();
    let mut channels = vec![0; topology.sites().len()];
    for hop in hops {
        if let Medium::Rf(channel) = hop.medium {
            let arc = topology.arcs()[hop.arc];
            channels[arc.from] |= 1 << channel;
            channels[arc.to] |= 1 << channel;
        }
    }
    channels
}

fn site_channels(
    instance: &Instance,
    tuned: &[ChannelSet],
    busy: &[ChannelSet],
) -> Vec<SiteChannels> {
    let numbers =
        |set: ChannelSet| (1..=instance.channels()).filter(|c| set >> (c - 1) & 1 == 1).collect();
    let sites = instance.topology().sites().iter().enumerate().map(|(site, stated)| SiteChannels {
        id: stated.id.clone(),
        radios: instance.radios(site),
        channels: numbers(tuned[site]),
        standby: numbers(tuned[site] & !busy[site]),
    });
    sites.collect()
}

fn arc_loads(loads: &Loads<'_>, scale: f64) -> Vec<ArcLoad> {
    let arcs = loads.mbps.iter().map(|(&hop, mbps)| ArcLoad {
        hop: RouteHop::new(loads.instance.topology(), hop),
        load_mbps: mbps * scale,
        capacity_mbps: loads.instance.physical_mbps(hop.arc, hop.medium),
        airtime: loads.share(hop) * scale,
        shared_airtime: loads.row_index(hop).map_or(0.0, |row| loads.rows[row].1 * scale),
    });
    arcs.collect()
}

fn optical_link(loads: &Loads<'_>, id: LinkId, scale: f64) -> OpticalLink {
    let instance = loads.instance;
    let [forth, back] = arcs_of(id).map(|arc| Hop { arc, medium: Medium::Fso });
    let busier = if loads.share(back) > loads.share(forth) { back } else { forth };
    let (link, budget) = (&instance.topology().links()[id], instance.link_budget(busier.arc));
    OpticalLink {
        a: link.a.clone(),
        b: link.b.clone(),
        distance_m: budget.distance_m,
        margin_db: budget.fso_margin_db,
        capacity_mbps: budget.fso_mbps,
        load_mbps: loads.mbps.get(&busier).map_or(0.0, |mbps| mbps * scale),
        installed: link.installed,
        line_of_sight_assumed: match instance.sightline(id) {
            Some(line) => line.optical != Visibility::Clear && !link.surveyed && !link.installed,
            None => instance.scenario().links.is_none(),
        },
    }
}
