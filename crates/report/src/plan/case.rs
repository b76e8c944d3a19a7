//! What the report switches between: the plan itself, and the plan under each condition.

use std::borrow::Cow;

use meshbeam_network::plan::{ConditionPlan, Origin, Route, Unserved};
use meshbeam_network::{Demand, Instance, Outcome, Plan, Routing};

use crate::explorer::most_conditions;
use crate::fair_loads::at_planned_rates;
use crate::findings;
use crate::map::Map;

/// How many of the scenario's conditions the page draws. It words the outcome of them all.
pub(super) fn drawn_conditions(instance: &Instance) -> usize {
    most_conditions(instance.topology().sites().len() + instance.demands().len())
}

pub(super) struct Case<'a> {
    /// The plan itself has none.
    pub(super) condition: Option<&'a ConditionPlan>,
    pub(super) plan: Cow<'a, Plan>,
    pub(super) map: Map,
    instance: Instance,
}

/// A demand, and what a plan does with it.
pub(super) struct DemandResult<'a> {
    pub(super) demand: &'a Demand,
    pub(super) route: Option<&'a Route>,
    pub(super) fair_mbps: Option<f64>,
    pub(super) unserved: Option<&'a Unserved>,
}

impl<'a> Case<'a> {
    /// The plan itself, and then its conditions.
    pub(super) fn all(instance: &Instance, plan: &'a Plan) -> Vec<Self> {
        let shown = at_planned_rates(instance, plan);
        let map = Map::new(instance, Some(&shown));
        let routings = if plan.conditions.is_empty() {
            Vec::new()
        } else {
            plan.outcome_on(instance).conditions
        };
        let conditions =
            instance.conditions().iter().zip(routings).take(drawn_conditions(instance)).filter_map(
                |(copy, routing)| {
                    let condition = plan.conditions.iter().find(|saved| saved.name == copy.name)?;
                    let own = condition_as_plan(&copy.instance, plan, condition, routing);
                    let own = at_planned_rates(&copy.instance, &own).into_owned();
                    let mut map = map.redrawn(&copy.instance, &own);
                    let stated =
                        instance.scenario().conditions.iter().filter(|one| one.name == copy.name);
                    let down = stated.flat_map(|one| &one.sites_down);
                    for site in down.filter_map(|id| instance.topology().site_named(id)) {
                        map.sites[site].unserved = true;
                    }
                    Some(Self {
                        condition: Some(condition),
                        plan: Cow::Owned(own),
                        map,
                        instance: copy.instance.clone(),
                    })
                },
            );
        let conditions: Vec<_> = conditions.collect();
        [Self { condition: None, plan: shown, map, instance: instance.clone() }]
            .into_iter()
            .chain(conditions)
            .collect()
    }

    pub(super) fn instance(&self) -> &Instance {
        &self.instance
    }

    /// Pairs demands with routes and reasons, all of which keep the demands' order.
    pub(super) fn demands(&self) -> impl Iterator<Item = DemandResult<'_>> {
        let plan = &*self.plan;
        let mut routes = plan.routes.iter().enumerate().peekable();
        let mut unserved = plan.unserved.iter().peekable();
        self.instance().demands().iter().map(move |demand| {
            let is_it = |from: &String, to: &String| *from == demand.from && *to == demand.to;
            let route = routes.next_if(|(_, route)| is_it(&route.from, &route.to));
            let fair = route.and_then(|(index, _)| plan.details.as_ref()?.fair_rates.get(index));
            DemandResult {
                demand,
                route: route.map(|(_, route)| route),
                fair_mbps: fair.map(|fair| fair.mbps),
                unserved: unserved.next_if(|entry| is_it(&entry.from, &entry.to)),
            }
        })
    }
}

/// A condition's routes as a plan of their own, with the loads and bottlenecks that a saved plan
/// does not hold for them. Routes that are not valid, or none at all, get no such details.
fn condition_as_plan(
    instance: &Instance,
    plan: &Plan,
    condition: &ConditionPlan,
    routing: Routing,
) -> Plan {
    let described = Plan::new(instance, &Outcome::new(routing, None), Origin::new("", 0));
    let mut own = described.unwrap_or_else(|_| {
        let mut bare = plan.clone();
        (bare.details, bare.conditions) = (None, Vec::new());
        (bare.routes, bare.unserved) = (condition.routes.clone(), condition.unserved.clone());
        (bare.scale, bare.throughput_mbps) = (condition.scale, condition.throughput_mbps);
        bare
    });
    own.fso_links.clone_from(&plan.fso_links);
    own
}

impl DemandResult<'_> {
    pub(super) fn name(&self) -> String {
        findings::demand(&self.demand.from, &self.demand.to).to_string()
    }
}
