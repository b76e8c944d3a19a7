//! What is proved about a plan, and among which other plans.

use meshbeam_network::plan::{BoundScope, OPTIMAL_GAP, Status};
use meshbeam_network::{Instance, Plan};

use super::sentence::{Sentence, code, sentence};
use crate::fair_loads::is_max_min;
use crate::number::{mbps, percent};

/// The plans that the bound and status hold for, to follow the word "no" or "any".
fn scope(instance: &Instance, plan: &Plan) -> String {
    let hop_limit_binds = (plan.details.as_ref())
        .is_some_and(|details| !details.wider_paths.is_empty() || details.held_to_direct_link > 0);
    let limit = if hop_limit_binds { " within the hop limit" } else { "" };
    format!("{}{limit}", plans_with_the_equipment(instance, plan))
}

fn plans_with_the_equipment(instance: &Instance, plan: &Plan) -> &'static str {
    let is_free =
        |site| (0..instance.channels()).all(|channel| instance.allows_channel(site, channel));
    let mut sites = instance.topology().sites().iter().enumerate();
    if plan.bound_scope == BoundScope::Scenario {
        "plan"
    } else if sites.any(|(site, stated)| stated.fixed_channels.is_none() && !is_free(site)) {
        "plan on these optical links and channels"
    } else if instance.placement_is_fixed() {
        "plan on these optical links"
    } else {
        "plan that keeps what was fixed"
    }
}

/// Under max-min, a plan may meet its bound and still have higher levels that are not proved.
fn meets_bound(plan: &Plan, bound_mbps: f64) -> bool {
    plan.throughput_mbps >= bound_mbps * (1.0 - OPTIMAL_GAP)
}

/// By how much the bound exceeds the plan's throughput.
fn gap(plan: &Plan, bound_mbps: f64) -> String {
    let gap = bound_mbps / plan.throughput_mbps - 1.0;
    percent(gap, if gap < 0.01 { 2 } else { usize::from(gap < 1.0) })
}

fn better(instance: &Instance) -> &'static str {
    if is_max_min(instance) { "is fairer" } else { "carries more" }
}

/// Under max-min, what the bound is on: the worst-off, unless a condition's `keep` comes between.
fn bounded(instance: &Instance) -> [&'static str; 3] {
    match instance.conditions_bind_the_scale() {
        true => ["the throughput", "has a higher throughput", "A fairer plan may exist."],
        false => ["the worst-off", "gives the worst-off more", "The others might gain."],
    }
}

/// Whether the plan is optimal, and otherwise how far from that it may be.
pub fn proof(instance: &Instance, plan: &Plan) -> Sentence {
    let scope = scope(instance, plan);
    let bound_mbps = match (plan.status, plan.bound_mbps) {
        (Status::Optimal, _) => {
            return format!("Optimal: it is proved that no {scope} {}.", better(instance)).into();
        }
        (_, None) => return "Not proved optimal, and no bound is known.".into(),
        (_, Some(bound_mbps)) if is_max_min(instance) && meets_bound(plan, bound_mbps) => {
            let [_, does_better, caveat] = bounded(instance);
            return format!("It is proved that no {scope} {does_better}. {caveat}").into();
        }
        (_, Some(bound_mbps)) => bound_mbps,
    };
    let exact_may_help = plan.details.as_ref().is_some_and(|details| details.origin.exact_may_help);
    sentence![
        format!("Not proved optimal: the bound on any {scope} is {}, ", mbps(bound_mbps)),
        format!("a gap of {}.", gap(plan, bound_mbps)),
        exact_may_help.then(|| sentence![" Try ", code("--method exact"), "."]),
    ]
}

/// The same as a large figure, and what it means.
pub(crate) fn proof_figure(instance: &Instance, plan: &Plan) -> (String, String) {
    let (scope, [figure, does_better, _]) = (scope(instance, plan), bounded(instance));
    match (plan.status, plan.bound_mbps) {
        (Status::Optimal, _) => ("Optimal".to_owned(), format!("no {scope} {}", better(instance))),
        (_, None) => ("Valid".to_owned(), "a better plan may exist".to_owned()),
        (_, Some(bound_mbps)) if !is_max_min(instance) => {
            (format!("≤ {}", mbps(bound_mbps)), format!("proved bound on any {scope}"))
        }
        (_, Some(bound_mbps)) if meets_bound(plan, bound_mbps) => {
            ("Proved".to_owned(), format!("no {scope} {does_better}"))
        }
        (_, Some(bound_mbps)) => (
            format!("Gap of {}", gap(plan, bound_mbps)),
            format!("for {figure}, to the bound on any {scope}"),
        ),
    }
}
