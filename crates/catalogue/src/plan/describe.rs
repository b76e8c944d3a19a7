//! From a design to a plan. This is the one place that calls a plan optimal.

use meshbeam_network::plan::{Carrier, MastAdvice, OPTIMAL_GAP, Origin, Status, Unserved};
use meshbeam_network::settings::Objective;
use meshbeam_network::wording::format_number;
use meshbeam_network::{End, FORMAT, ProductKind};

use super::named::{ListedDemand, NamedConnection, NamedDesign, NamedSector};
use super::{ConditionPlan, FairRate, Plan, Route, RouteHop, RoutePath};
use crate::TOLERANCE;
use crate::built::{Built, Carried, Hop};
use crate::check::{Verdict, check};
use crate::design::Design;
use crate::instance::{Instance, Situation};
use crate::violation::InvalidPlan;

/// What a method has proved about all plans that serve every demand within reach.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The least cost of a scale of 1 or, under a budget, of the design's own scale.
    pub cost: Option<f64>,
    /// The highest scale within the budget.
    pub scale: Option<f64>,
}

impl Plan {
    /// Checks a design, and describes it. Every figure is the checker's.
    pub fn new(
        instance: &Instance,
        design: &Design,
        bounds: Bounds,
        origin: Origin,
    ) -> Result<Self, InvalidPlan> {
        let verdict = check(instance, design)?;
        let Verdict { cost, scale, throughput_mbps, ref built, ref carried } = verdict;
        let (scenario, own_weather) = (instance.scenario(), &instance.situations()[0]);
        let serves_all = design.unserved.iter().all(|&demand| !own_weather.can_reach(demand));
        let has_budget = scenario.budget.is_some();
        let least_cost =
            bounds.cost.filter(|_| serves_all && (has_budget || scale >= 1.0 - TOLERANCE));
        let most_scale = bounds.scale.filter(|_| serves_all && has_budget);
        let is_cheapest = least_cost.is_some_and(|least| cost <= least * (1.0 + TOLERANCE));
        let is_fastest = most_scale.is_some_and(|most| most <= scale * (1.0 + 2.0 * OPTIMAL_GAP))
            && scenario.routing.objective == Objective::Scale;
        let situations = instance.situations().iter().zip(carried);
        let limits = |(one, carried): &(&Situation, &Carried)| {
            carried.scale > 0.0 && carried.scale <= scale * one.keep * (1.0 + TOLERANCE)
        };
        let levels =
            verdict.fair_levels().into_iter().enumerate().filter(|one| built.serves(one.0));
        let fair_rates = levels.map(|(index, level)| {
            let demand = instance.demand(index);
            FairRate { from: demand.from.clone(), to: demand.to.clone(), mbps: level * demand.mbps }
        });
        let design = named(&verdict);
        let conditions = situations.clone().skip(1);
        Ok(Self {
            format: FORMAT,
            status: if is_cheapest && (is_fastest || !has_budget) {
                Status::Optimal
            } else {
                Status::Feasible
            },
            cost,
            cost_bound: least_cost
                .filter(|_| !has_budget)
                .map(|least| if is_cheapest { least.min(cost) } else { least }),
            currency: scenario.currency.clone(),
            scale,
            throughput_mbps,
            bound_mbps: most_scale.map(|most| most * throughput_mbps / scale),
            routes: routes(built, &carried[0], scale),
            conditions: conditions
                .map(|(one, carried)| condition(built, one, carried, &design))
                .collect(),
            design,
            limiting_condition: situations.clone().find(limits).and_then(|one| one.0.name.clone()),
            fair_rates: fair_rates.collect(),
            masts: masts(built),
            changes: None,
            origin,
        })
    }
}

fn named(verdict: &Verdict<'_>) -> NamedDesign {
    let (built, carried) = (&verdict.built, &verdict.carried[0]);
    let (instance, design) = (built.instance(), built.design());
    let (site, product) = (
        |id: usize| instance.sites()[id].id.clone(),
        |id: usize| instance.products()[id].name.clone(),
    );
    let sectors =
        design.sectors.iter().zip(design.owned_sectors(instance)).map(|(one, owned)| NamedSector {
            site: site(one.site),
            product: product(one.product),
            azimuth_deg: one.azimuth_deg,
            channel: one.channel,
            owned: owned.is_some(),
        });
    let connections = design.connections.iter().enumerate().map(|(index, one)| {
        let offer = &instance.offers()[one.offer];
        NamedConnection {
            product: offer.product.map(product),
            a: site(offer.a),
            b: site(offer.b),
            sector: one.sector,
            channel: one.channel,
            metric: one.metric.into(),
            owned: offer.owned.is_some(),
            price: offer.price,
            distance_m: offer.distance_m,
            capacity_mbps: carried.capacity_mbps[index],
            load_mbps: carried.load_mbps[index],
            fill: carried.fill[index][0].max(carried.fill[index][1]),
        }
    });
    let left_out: Vec<_> =
        (0..instance.traffic().len()).filter(|&demand| !built.serves(demand)).collect();
    let ours = "no plan was found that connects it within the limits on devices, hops and peaks";
    let reasons = reasons(instance, &instance.situations()[0], &left_out, ours);
    let unserved =
        left_out.iter().zip(reasons).map(|(&demand, why)| listed(instance, demand, None, why));
    NamedDesign {
        sectors: sectors.collect(),
        connections: connections.collect(),
        unserved: unserved.collect(),
        short: short(verdict),
    }
}

/// Why each demand has no route: `otherwise`, if some purchase could reach it.
fn reasons(
    instance: &Instance,
    situation: &Situation,
    demands: &[usize],
    otherwise: &str,
) -> Vec<String> {
    let beyond: Vec<_> =
        demands.iter().copied().filter(|&demand| !situation.can_reach(demand)).collect();
    let why =
        if beyond.is_empty() { Vec::new() } else { instance.why_unreachable(situation, &beyond) };
    let mut why = why.into_iter();
    let reason = |&demand: &usize| (!situation.can_reach(demand)).then(|| why.next()).flatten();
    demands
        .iter()
        .map(reason)
        .map(|reason| reason.unwrap_or_else(|| otherwise.to_owned()))
        .collect()
}

fn listed(
    instance: &Instance,
    demand: usize,
    gets_mbps: Option<f64>,
    reason: String,
) -> ListedDemand {
    let demand = instance.demand(demand);
    ListedDemand {
        from: demand.from.clone(),
        to: demand.to.clone(),
        mbps: demand.mbps,
        gets_mbps,
        reason,
    }
}

/// Each demand that falls short, in the situation where it falls furthest.
fn short(verdict: &Verdict<'_>) -> Vec<ListedDemand> {
    let (built, instance) = (&verdict.built, verdict.built.instance());
    let mut worst = vec![None; instance.traffic().len()];
    for (situation, carried) in instance.situations().iter().zip(&verdict.carried) {
        if situation.keep == 0.0 {
            continue;
        }
        for (demand, granted_mbps) in
            built.granted_mbps(carried, situation.keep).into_iter().enumerate()
        {
            let part = granted_mbps / (situation.keep * instance.traffic()[demand].mbps);
            let least = worst[demand].map_or(1.0 - TOLERANCE, |(least, _, _, _)| least);
            if carried.routes[demand].is_some() && part < least {
                worst[demand] = Some((part, granted_mbps, situation, carried));
            }
        }
    }
    let entries = worst.into_iter().enumerate().filter_map(|(demand, worst)| {
        let (_, gets_mbps, situation, carried) = worst?;
        let fill = |hop: &&Hop| carried.fill[hop.connection][hop.way].to_bits();
        let fullest = carried.routes[demand].as_ref()?.hops.iter().max_by_key(fill)?;
        let widest_mbps = situation.widest_mbps(demand);
        let cause = if widest_mbps < situation.keep * instance.traffic()[demand].mbps {
            format!("no path carries more than {} Mbit/s", format_number(widest_mbps))
        } else {
            format!(
                "{} is full",
                instance.offer_name(built.design().connections[fullest.connection].offer)
            )
        };
        let under =
            situation.name.as_ref().map_or(String::new(), |name| format!("under {name:?}, "));
        Some(listed(instance, demand, Some(gets_mbps), under + &cause))
    });
    entries.collect()
}

fn routes(built: &Built<'_>, carried: &Carried, scale: f64) -> Vec<Route> {
    let (instance, design) = (built.instance(), built.design());
    let hop = |&hop: &Hop| {
        let [from, to] = built.ends(hop).map(|site| instance.sites()[site].id.clone());
        let connection = &design.connections[hop.connection];
        let medium = match instance.kind_of(connection.offer) {
            Some(ProductKind::Radio | ProductKind::Sector) => Carrier::Radio,
            Some(ProductKind::Optical) => Carrier::Optical,
            _ => Carrier::Wired,
        };
        RouteHop {
            from,
            to,
            connection: hop.connection,
            medium,
            channel: design.channel_of(connection),
        }
    };
    let routes = carried.routes.iter().enumerate().filter_map(|(index, route)| {
        let (demand, hops) =
            (instance.demand(index), route.as_ref()?.hops.iter().map(hop).collect());
        let paths = [RoutePath { mbps: scale * demand.mbps, hops }];
        Some(Route { from: demand.from.clone(), to: demand.to.clone(), paths })
    });
    routes.collect()
}

fn condition(
    built: &Built<'_>,
    situation: &Situation,
    carried: &Carried,
    design: &NamedDesign,
) -> ConditionPlan {
    let instance = built.instance();
    let lost: Vec<_> =
        (0..carried.routes.len()).filter(|&demand| carried.routes[demand].is_none()).collect();
    let why =
        reasons(instance, situation, &lost, "the plan's connections that are up give it no path");
    let mut never_served = design.unserved.iter();
    let unserved = lost.iter().zip(why).map(|(&demand, why)| {
        let always = (!built.serves(demand)).then(|| never_served.next()).flatten();
        Unserved::new(instance.demand(demand), always.map_or(why, |listed| listed.reason.clone()))
    });
    let routes = routes(built, carried, carried.scale);
    ConditionPlan {
        name: situation.name.clone().unwrap_or_default(),
        unserved: unserved.collect(),
        scale: carried.scale,
        throughput_mbps: routes.iter().fold(0.0, |sum, route| sum + route.paths[0].mbps),
        routes,
    }
}

fn masts(built: &Built<'_>) -> Vec<MastAdvice> {
    let instance = built.instance();
    let lost = instance.traffic().iter().enumerate().filter(|demand| !built.serves(demand.0));
    let ends = lost.flat_map(|(_, traffic)| [traffic.from, traffic.to]);
    let advice = ends.filter_map(|end| match end {
        End::Site(site) => instance.mast_for(site),
        End::AnyGateway => None,
    });
    let mut masts: Vec<_> = advice.collect();
    masts.sort_by(|a, b| a.mast_m.total_cmp(&b.mast_m).then_with(|| a.site.cmp(&b.site)));
    masts.dedup();
    masts
}
