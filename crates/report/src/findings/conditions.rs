//! What is left of a plan under its conditions, and with the optics down.

use std::collections::{HashMap, HashSet};

use meshbeam_network::plan::{Carrier, ConditionPlan};
use meshbeam_network::{ConditionCopy, Instance, Plan, link_of};

use super::fairness::Fairness;
use super::sentence::{Part, Sentence, code, demand, sentence};
use crate::map::is_down;
use crate::number::{counted, fixed, mbps, percent};

const OPTICS_DOWN: &str = r#"{ name = "optics down", optics_down = true }"#;

/// A sentence for each condition. Those that cut demands off come first, and say that first.
pub fn conditions(instance: &Instance, plan: &Plan) -> Vec<Sentence> {
    let telling = plan.conditions.iter().filter(|one| !changes_nothing(instance, plan, one));
    let mut all: Vec<_> = telling.map(|one| (cut_off(plan, one).count(), one)).collect();
    all.sort_by_key(|&(lost, one)| {
        (std::cmp::Reverse(lost), !has_optics_down(instance, plan, one))
    });
    let usual = Fairness::of(instance, plan).filter(|_| !all.is_empty());
    let mut fair = if usual.is_some() { fair_rates(instance, plan) } else { HashMap::new() };
    let sentences = all.into_iter().map(|(_, one)| {
        condition(instance, plan, one, usual.as_ref().zip(fair.remove(one.name.as_str())))
    });
    sentences.collect()
}

/// The demands that the plan serves, and the condition does not.
pub(crate) fn cut_off<'a>(
    plan: &'a Plan,
    condition: &'a ConditionPlan,
) -> impl Iterator<Item = [&'a str; 2]> {
    let never: HashSet<_> = plan.unserved.iter().map(|one| [&*one.from, &*one.to]).collect();
    condition
        .unserved
        .iter()
        .map(|one| [&*one.from, &*one.to])
        .filter(move |ends| !never.contains(ends))
}

/// `fair` has the plan's fair rates and then the condition's, if those are the headline.
fn condition(
    instance: &Instance,
    plan: &Plan,
    condition: &ConditionPlan,
    fair: Option<(&Fairness, Fairness)>,
) -> Sentence {
    let name = Part::Condition(condition.name.clone());
    let lead = match has_optics_down(instance, plan, condition) {
        true if condition.name == "optics down" => "With the optics down, ".into(),
        true => sentence!["Under ", name, ", with the optics down, "],
        false => sentence!["Under ", name, ", "],
    };
    let throughput = mbps(condition.throughput_mbps);
    let (whole, rest) = match &fair {
        None => {
            let share = percent(condition.throughput_mbps / plan.throughput_mbps, 0);
            (
                format!("the throughput is {throughput}, or {share} of the plan's."),
                format!(" The rest carry {throughput}."),
            )
        }
        Some((usual, now)) => {
            let Fairness { noun, figures: [worst, ..], suffix, .. } = now;
            let total = mbps(now.total_mbps);
            let worst_share = percent(now.worst_level / usual.worst_level, 0);
            let total_share = percent(now.total_mbps / usual.total_mbps, 0);
            (
                format!(
                    "the worst {noun} gets {worst}{suffix}, or {worst_share} of the plan's. \
                     Together they get {total}, or {total_share}."
                ),
                format!(
                    " The worst of the rest gets {worst}{suffix}, and together they get {total}."
                ),
            )
        }
    };
    let lost: Vec<_> = cut_off(plan, condition).collect();
    let outcome = match lost[..] {
        _ if condition.routes.is_empty() => "every demand is cut off.".into(),
        [] => whole.into(),
        [[from, to]] => sentence!["1 demand is cut off: ", demand(from, to), ".", rest],
        [[from, to], ..] => {
            let count = counted(lost.len(), "demand");
            sentence![count, " are cut off, such as ", demand(from, to), ".", rest]
        }
    };
    let has_keep = copy_of(instance, condition).is_some_and(ConditionCopy::limits_the_scale);
    let caveat = (fair.is_some() && has_keep).then(|| {
        sentence![" Its ", code("keep"), " binds only the throughput, not the fair rates."]
    });
    sentence![lead, outcome, caveat]
}

fn copy_of<'a>(instance: &'a Instance, condition: &ConditionPlan) -> Option<&'a ConditionCopy> {
    instance.conditions().iter().find(|copy| copy.name == condition.name)
}

/// Each condition's fair rates, by its name. One whose routes do not fit the instance has none.
fn fair_rates<'a>(instance: &'a Instance, plan: &Plan) -> HashMap<&'a str, Fairness> {
    let routings = instance.conditions().iter().zip(plan.outcome_on(instance).conditions);
    let whole = routings.filter(|(_, routing)| !routing.routes.iter().any(Vec::is_empty));
    let each = whole.filter_map(|(copy, routing)| {
        let levels = routing.fair_levels(&copy.instance);
        Some((copy.name.as_str(), Fairness::of_levels(instance, &copy.instance, levels)?))
    });
    each.collect()
}

/// Whether a condition takes away nothing but optical links, in a plan that has none.
fn changes_nothing(instance: &Instance, plan: &Plan, condition: &ConditionPlan) -> bool {
    let stated = instance.scenario().conditions.iter().find(|one| one.name == condition.name);
    plan.fso_links.is_empty()
        && stated.is_some_and(|one| {
            one.optics_down
                && one.weather.is_none()
                && one.links_down.is_empty()
                && one.sites_down.is_empty()
        })
}

/// Whether a condition takes the optics away, by saying so or through its weather.
fn has_optics_down(instance: &Instance, plan: &Plan, condition: &ConditionPlan) -> bool {
    let Some(copy) = copy_of(instance, condition) else { return false };
    let arcs = plan.fso_links.iter().filter_map(|[a, b]| instance.topology().arc_named(a, b));
    !plan.fso_links.is_empty() && arcs.map(link_of).all(|link| is_down(&copy.instance, link))
}

/// What happens with the optics down, unless [`conditions`] says so already or there are none.
pub fn unplanned_optics_down(instance: &Instance, plan: &Plan) -> Option<Sentence> {
    if plan.fso_links.is_empty()
        || plan.conditions.iter().any(|one| has_optics_down(instance, plan, one))
    {
        return None;
    }
    let mut hops = plan.routes.iter().flat_map(|route| &route.paths).flat_map(|path| &path.hops);
    if !hops.any(|hop| hop.carrier() == Carrier::Optical) {
        return Some("With the optics down, nothing changes: no route uses them.".into());
    }
    let served = counted(plan.routes.len(), "demand");
    let outcome = match plan.details.as_ref()?.optics_down?.cut_off {
        0 => "no demand is cut off, but the throughput is unplanned".to_owned(),
        1 => format!("1 of {served} is cut off"),
        lost => format!("{} of {served} are cut off", fixed(lost as f64, 0)),
    };
    let remedy = match instance.scenario().conditions.is_empty() {
        true => {
            sentence!["start the scenario with ", code(format!("conditions = [{OPTICS_DOWN}]"))]
        }
        false => sentence!["add to its conditions ", code(OPTICS_DOWN)],
    };
    Some(sentence!["With the optics down, ", outcome, ". To plan for it, ", remedy])
}
