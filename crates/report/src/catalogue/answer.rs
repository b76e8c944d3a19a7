//! The answer in words: what the plan costs, and what the sites get for it.

use maud::{Markup, html};
use meshbeam_catalogue::rollout::{Flow, Standing};
use meshbeam_catalogue::{Plan, TOLERANCE, Verdict};
use meshbeam_network::plan::Status;

use super::case::{Case, cut_off};
use super::names;
use crate::findings;
use crate::number::{counted, format_number, mbps, percent};

/// The table of conditions has the rest.
const WARNED_CONDITIONS: usize = 3;

/// How many sites get all that they ask for, and how many ask.
fn tally(case: &Case<'_>) -> (usize, usize) {
    let standings = case.service.standings.iter();
    let served = standings.clone().filter(|&&standing| standing == Standing::Served).count();
    (served, standings.filter(|&&standing| standing <= Standing::Served).count())
}

pub(super) fn title(case: &Case<'_>) -> String {
    let (instance, &Verdict { cost, scale, .. }) = (case.instance(), case.verdict);
    let outlay = match cost {
        0.0 => "At no cost".to_owned(),
        _ if instance.scenario().currency.is_none() => {
            format!("At a cost of {}", names::price(instance, cost))
        }
        _ => format!("For {}", names::price(instance, cost)),
    };
    let result = match tally(case) {
        _ if scale < 1.0 - TOLERANCE && instance.scenario().budget.is_some() => {
            // Rounded down, so that "at least" holds.
            let share = percent((1000.0 * scale).floor() / 1000.0, 1);
            format!("each connected site gets at least {share} of what it asks for")
        }
        (1, 1) => "the site gets what it asks for".to_owned(),
        (2, 2) => "both sites get what they ask for".to_owned(),
        (served, asking) if served == asking => {
            format!("all {} get what they ask for", counted(asking, "site"))
        }
        (1, asking) => format!("1 of {} gets what it asks for", counted(asking, "site")),
        (served, asking) => format!(
            "{} of {} get what they ask for",
            format_number(served as f64),
            counted(asking, "site")
        ),
    };
    format!("{outlay}, {result}")
}

/// The large figures under the title, each with what it measures.
pub(super) fn headline(case: &Case<'_>, plan: &Plan) -> Vec<(String, String)> {
    let (instance, &Verdict { cost, scale, .. }) = (case.instance(), case.verdict);
    let purse = match instance.scenario().budget {
        Some(budget) => format!("to buy, from a budget of {}", names::price(instance, budget)),
        None => "to buy".to_owned(),
    };
    let mut figures = vec![(names::price(instance, cost), purse)];
    let routed = |flows: &[Flow; 2]| flows.iter().copied().find(|flow| flow.hops.is_some());
    let mut rates: Vec<_> =
        case.service.sites.iter().filter_map(routed).map(|flow| flow.gets_mbps).collect();
    rates.sort_by(f64::total_cmp);
    if let Some(&least) = rates.first() {
        figures
            .push((mbps(least), "for the slowest connected site, with all sites busy".to_owned()));
        figures.push((mbps(rates[(rates.len() - 1) / 2]), "for the median site".to_owned()));
    }
    let growth = match &plan.limiting_condition {
        Some(name) => format!("the demands can be carried together, limited by “{name}”"),
        None => "the demands can be carried together".to_owned(),
    };
    figures.extend([(names::times(scale), growth), proof(case, plan)]);
    figures
}

fn proof(case: &Case<'_>, plan: &Plan) -> (String, String) {
    let (figure, meaning) = match (plan.status, plan.cost_bound, plan.bound_mbps) {
        (Status::Optimal, ..) if case.instance().scenario().budget.is_some() => {
            ("Optimal".to_owned(), "no plan within the budget carries more")
        }
        (Status::Optimal, ..) => ("Optimal".to_owned(), "no cheaper plan meets the demands"),
        (_, Some(least), _) if least > 0.0 => (
            format!("≥ {}", names::price(case.instance(), least.floor())),
            "proved: no plan costs less",
        ),
        (_, _, Some(most_mbps)) => (
            format!("≤ {}", names::times(plan.scale * most_mbps / plan.throughput_mbps)),
            "proved: no plan within the budget carries more",
        ),
        _ => ("Valid".to_owned(), "a better plan may exist"),
    };
    (figure, meaning.to_owned())
}

/// The little that must be read before the map.
pub(super) fn lead(verdict: &Verdict<'_>, plan: &Plan) -> Markup {
    let instance = verdict.built.instance();
    let short = if instance.scenario().budget.is_none() { &plan.design.short[..] } else { &[] };
    let conditions = instance.situations().iter().zip(&verdict.carried);
    let losses = conditions.filter_map(|(situation, carried)| {
        let first = cut_off(verdict, carried).next()?;
        Some((situation.name.as_ref()?, cut_off(verdict, carried).count(), first))
    });
    let such_as = |count: usize| if count > 1 { ", such as " } else { ", " };
    html! {
        @for (label, list) in [("Unserved: ", &plan.design.unserved[..]), ("Not met in full: ", short)] {
            @if let Some(first) = list.first() {
                p.warning {
                    (label) (counted(list.len(), "demand")) (such_as(list.len()))
                    (findings::demand(&first.from, &first.to)) ": " (first.reason) "."
                }
            }
        }
        @for (name, count, first) in losses.take(WARNED_CONDITIONS) {
            p.warning {
                "“" (name) "” cuts off " (counted(count, "demand")) (such_as(count))
                a href={ "#demand-" (first) } { (names::demand(instance, first)) } "."
            }
        }
        @for note in &plan.origin.notes { p { (note) } }
    }
}
