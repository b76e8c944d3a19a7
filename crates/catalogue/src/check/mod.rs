//! The checker. It works everything out from the design, and shares no state with any method.

mod equipment;

use meshbeam_network::wording::format_number;

use crate::built::{Built, Carried};
use crate::design::Design;
use crate::instance::{Instance, Situation};
use crate::violation::{InvalidPlan, Rule, Violations};
use crate::{METRIC_LIMIT, TOLERANCE};

/// What a valid design costs and carries, by the checker's own sums.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Verdict<'a> {
    /// The price of what is bought, and of the sites that it is bought for.
    pub cost: f64,
    /// The least of its own scale and each condition's over its `keep`.
    pub scale: f64,
    /// The scale times the served demands' rates.
    pub throughput_mbps: f64,
    /// The network, to judge in other weathers.
    pub built: Built<'a>,
    /// What it carries in each of the instance's situations.
    pub carried: Vec<Carried>,
}

/// Checks a design against every rule. Routes are looked at only once the equipment is sound.
pub fn check<'a>(instance: &'a Instance, design: &'a Design) -> Result<Verdict<'a>, InvalidPlan> {
    let built = check_equipment(instance, design)?;
    let mut found = Violations::default();
    let cost = design.cost(instance);
    if let Some(budget) =
        instance.scenario().budget.filter(|budget| cost > budget * (1.0 + TOLERANCE))
    {
        found.add(Rule::Budget, format!("the plan costs {cost}, and the budget is {budget}"));
    }
    let carried: Vec<_> = instance.situations().iter().map(|one| built.carry_in(one)).collect();
    let mut scale = f64::INFINITY;
    for (situation, carried) in
        instance.situations().iter().zip(&carried).filter(|one| one.0.keep > 0.0)
    {
        check_routes(&built, situation, carried, &mut found);
        if carried.scale > 0.0 {
            scale = scale.min(carried.scale / situation.keep);
        }
    }
    let served = instance.traffic().iter().enumerate().filter(|demand| built.serves(demand.0));
    let total_mbps: f64 = served.map(|demand| demand.1.mbps).sum();
    if total_mbps == 0.0 {
        found.add(Rule::Routes, "the plan serves no demand");
    }
    found.refuse()?;
    Ok(Verdict { cost, scale, throughput_mbps: scale * total_mbps, built, carried })
}

/// Checks only that a design can be built, whatever it costs and carries. That is enough to judge
/// it in a weather that it was not planned for.
pub fn check_equipment<'a>(
    instance: &'a Instance,
    design: &'a Design,
) -> Result<Built<'a>, InvalidPlan> {
    let mut found = Violations::default();
    equipment::check_indices(instance, design, &mut found);
    found.refuse()?;
    equipment::check_equipment(instance, design, &mut found);
    found.refuse()?;
    Ok(Built::new(instance, design))
}

impl Verdict<'_> {
    /// Each demand's max-min fair rate over its stated one, with every condition's `keep` held. The
    /// lowest of the served ones is the scale.
    pub fn fair_levels(&self) -> Vec<f64> {
        let keeps = self.built.instance().situations().iter().map(|situation| situation.keep);
        let binding: Vec<_> = keeps.zip(&self.carried).filter(|one| one.0 > 0.0).collect();
        self.built.fair_levels(&binding)
    }
}

fn check_routes(
    built: &Built<'_>,
    situation: &Situation,
    carried: &Carried,
    found: &mut Violations,
) {
    let instance = built.instance();
    let most_hops = instance.scenario().routing.max_hops.map_or(usize::MAX, |most| most as usize);
    for (index, route) in carried.routes.iter().enumerate() {
        let mut broken = |rule, how: String| {
            let demand = instance.demand(index);
            let under =
                situation.name.as_ref().map_or(String::new(), |name| format!("under {name:?}, "));
            found.add(rule, format!("{under}{} → {} {how}", demand.from, demand.to));
        };
        let Some(route) = route else {
            if built.serves(index) && situation.can_reach(index) {
                broken(Rule::Routes, "has no path, and is not listed as unserved".into());
            }
            continue;
        };
        if route.is_tied {
            broken(Rule::Metrics, format!("has two shortest paths, of metric {}", route.metric));
        }
        if route.metric >= METRIC_LIMIT {
            broken(
                Rule::Metrics,
                format!("has a metric of {}, which must be under {METRIC_LIMIT}", route.metric),
            );
        }
        if route.hops.len() > most_hops {
            broken(
                Rule::HopLimit,
                format!("takes {} hops, and the limit is {most_hops}", route.hops.len()),
            );
        }
        let peak_mbps =
            if situation.name.is_none() { instance.traffic()[index].peak_mbps } else { 0.0 };
        let mut hops =
            route.hops.iter().map(|hop| (hop, carried.capacity_mbps[hop.connection][hop.way]));
        if let Some((hop, mbps)) = hops.find(|hop| hop.1 < peak_mbps * (1.0 - TOLERANCE)) {
            let name = instance.offer_name(built.design().connections[hop.connection].offer);
            let [peak, mbps] = [peak_mbps, mbps].map(format_number);
            broken(Rule::Peak, format!("needs {peak} Mbit/s, but {name} carries {mbps}"));
        }
    }
}
