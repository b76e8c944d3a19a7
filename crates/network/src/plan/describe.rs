//! From a method's routes to a checked plan.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::{
    ArcLoad, Bottleneck, Details, FairRate, MediumKind, OPTIMAL_GAP, OpticalLink, Origin, Plan,
    Route, RouteHop, RoutePath, SiteChannels, Status, advice, fair,
};
use crate::loads::Loads;
use crate::{
    FORMAT, Hop, Instance, InvalidPlan, LinkId, Medium, Outcome, Routing, Rule, Topology,
    Violation, check,
};

/// Overlapping rows can all be full at once, and listing more tells a planner nothing.
const MOST_BOTTLENECKS: usize = 100;
/// How far a solver's tolerances may leave a true bound below the plan.
const BOUND_SLACK: f64 = 1e-5;

impl Plan {
    /// Works out what the routes carry, and has the checker confirm the result.
    pub fn new(
        instance: &Instance,
        outcome: &Outcome,
        origin: Origin,
    ) -> Result<Self, InvalidPlan> {
        let routing = &normalised(instance, &outcome.routing)?;
        let loads = Loads::of(instance, routing);
        let scale = loads.scale();
        let throughput_mbps = scale * instance.total_mbps();
        let bound_mbps = outcome.bound_mbps.filter(|bound| bound.is_finite());
        if let Some(bound) =
            bound_mbps.filter(|&bound| bound < throughput_mbps * (1.0 - BOUND_SLACK))
        {
            let message =
                format!("the bound of {bound} Mbit/s is below the plan's {throughput_mbps}");
            return Err(Violation::new(Rule::Totals, message).into());
        }
        let is_optimal =
            bound_mbps.is_some_and(|bound| throughput_mbps >= bound * (1.0 - OPTIMAL_GAP));
        let mut lit: BTreeSet<_> = routing.fso_links().into_iter().collect();
        lit.extend((0..instance.topology().links().len()).filter(|&link| instance.is_built(link)));
        let mut plan = Self {
            format: FORMAT,
            status: if is_optimal { Status::Optimal } else { Status::Feasible },
            scale,
            throughput_mbps,
            bound_mbps: bound_mbps.map(|bound| bound.max(throughput_mbps)),
            fso_links: lit
                .iter()
                .map(|link| instance.topology().arc_names(2 * link).map(str::to_owned))
                .collect(),
            routes: routes(instance, routing, scale),
            unserved: instance.unserved().to_vec(),
            details: None,
        };
        check(instance, &plan)?;
        let fair_rates = plan.routes.iter().zip(fair::fair_rates_mbps(&loads, routing));
        let full_rows = advice::uses_of_full_rows(&loads, routing);
        plan.details = Some(Details {
            origin,
            sites: site_channels(&loads),
            links: arc_loads(&loads, scale),
            optical_links: lit.iter().map(|&link| optical_link(&loads, link, scale)).collect(),
            bottlenecks: bottlenecks(&loads),
            weak_site: advice::weak_site(&loads, routing, &full_rows),
            wider_paths: advice::wider_paths(&loads, &full_rows, &lit),
            held_to_direct_link: advice::held_to_direct_link(&loads, &full_rows),
            fair_rates: fair_rates
                .map(|(route, mbps)| FairRate {
                    from: route.from.clone(),
                    to: route.to.clone(),
                    mbps,
                })
                .collect(),
        });
        Ok(plan)
    }
}

impl RouteHop {
    pub(super) fn new(topology: &Topology, hop: Hop) -> Self {
        let [from, to] = topology.arc_names(hop.arc).map(str::to_owned);
        let (medium, channel) = match hop.medium {
            Medium::Rf(channel) => (MediumKind::Rf, Some((channel as i64).saturating_add(1))),
            Medium::Fso => (MediumKind::Fso, None),
        };
        Self { from, to, medium, channel }
    }
}

/// Makes each route's shares add up to exactly 1, so that no solver's tolerance reaches the plan.
fn normalised(instance: &Instance, routing: &Routing) -> Result<Routing, Violation> {
    let arcs = instance.topology().arcs().len();
    if routing.routes.len() != instance.commodities().len()
        || routing.hops().any(|hop| hop.arc >= arcs)
    {
        return Err(Violation::new(Rule::Routes, "the routes belong to another instance"));
    }
    let mut routing = routing.clone();
    for paths in &mut routing.routes {
        paths.retain(|path| path.share > 0.0);
        let total: f64 = paths.iter().map(|path| path.share).sum();
        paths.iter_mut().for_each(|path| path.share /= total);
    }
    Ok(routing)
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

fn site_channels(loads: &Loads<'_>) -> Vec<SiteChannels> {
    let topology = loads.instance.topology();
    let mut channels = vec![BTreeSet::new(); topology.sites().len()];
    for hop in loads.mbps.keys() {
        if let Medium::Rf(channel) = hop.medium {
            channels[topology.arcs()[hop.arc].from].insert(channel + 1);
            channels[topology.arcs()[hop.arc].to].insert(channel + 1);
        }
    }
    let sites = channels.into_iter().enumerate().map(|(site, channels)| SiteChannels {
        id: topology.sites()[site].id.clone(),
        radios: loads.instance.radios(site),
        channels: channels.into_iter().collect(),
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
    let [forth, back] = [2 * id, 2 * id + 1].map(|arc| Hop { arc, medium: Medium::Fso });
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
        line_of_sight_assumed: instance.scenario().links.is_none(),
    }
}

fn bottlenecks(loads: &Loads<'_>) -> Vec<Bottleneck> {
    let topology = loads.instance.topology();
    // A row is best named after an arc that is in use.
    let mut rows: Vec<_> = loads.tight_rows().collect();
    rows.sort_by(|&a, &b| loads.share(b).total_cmp(&loads.share(a)));
    let mut seen = HashSet::new();
    let distinct = rows
        .into_iter()
        .map(|row| (row, loads.members(row)))
        .filter(|row| seen.insert(row.1.clone()));
    let described = distinct.take(MOST_BOTTLENECKS).map(|(row, mut members)| {
        members.sort_by(|&a, &b| loads.share(b).total_cmp(&loads.share(a)).then(a.cmp(&b)));
        let mut shares = BTreeMap::new();
        for &hop in &members {
            let arc = topology.arcs()[hop.arc];
            for site in [arc.from, arc.to] {
                *shares.entry(site).or_insert(0.0) += loads.share(hop);
            }
        }
        let mut sites: Vec<_> = shares.into_iter().collect();
        sites.sort_by(|a, b| f64::total_cmp(&b.1, &a.1));
        Bottleneck {
            hop: RouteHop::new(topology, row),
            sites: sites.iter().map(|&(site, _)| topology.sites()[site].id.clone()).collect(),
            arcs: members
                .iter()
                .map(|hop| topology.arc_names(hop.arc).map(str::to_owned))
                .collect(),
        }
    });
    // A hub has many rows that differ in one leaf, and readers see only the first few.
    let mut places = HashSet::new();
    let (mut firsts, repeats): (Vec<_>, Vec<_>) =
        described.partition(|one| places.insert((one.hop.channel, one.sites.first().cloned())));
    firsts.extend(repeats);
    firsts
}
