//! The answer in words: what the plan carries, what limits it, and what to do about that.

use maud::{Markup, html};
use meshbeam_network::plan::Bearer;
use meshbeam_network::{Instance, Plan};

use super::case::Case;
use super::prose::linked;
use crate::findings::{self, Fairness};
use crate::map::State;
use crate::number::{counted, format_number, mbps};
use crate::weather::weather_name;

const LISTED_BOTTLENECKS: usize = 3;
/// The sentences on further conditions are folded away.
const LISTED_CONDITIONS: usize = 3;

pub(super) fn title(case: &Case<'_>) -> String {
    let count = |kind, state| case.map.lines.all.iter().filter(|line| line.is(kind, state)).count();
    let (up, down) = (count(Bearer::Optical, State::Working), count(Bearer::Optical, State::Down));
    let without = if count(Bearer::Wired, State::Working) > 0 {
        "by radio and cable"
    } else {
        "by radio alone"
    };
    let means = match (up, down) {
        (0, 0) => without.to_owned(),
        (0, 1) => format!("{without}: the optical link is down"),
        (0, 2) => format!("{without}: both optical links are down"),
        (0, _) => format!("{without}: all {} are down", counted(down, "optical link")),
        (_, 0) => format!("with {}", counted(up, "optical link")),
        _ => format!(
            "with {} up and {} down",
            counted(up, "optical link"),
            format_number(down as f64)
        ),
    };
    let carried = match Fairness::of(case.instance(), &case.plan) {
        Some(Fairness { noun, figures: [worst, ..], suffix, .. }) => {
            let comma = if suffix.is_empty() { "" } else { "," };
            format!("Each served {noun} gets at least {worst}{suffix}{comma}")
        }
        None => mbps(case.plan.throughput_mbps),
    };
    format!("{carried} in {}, {means}", weather_name(case.instance()))
}

/// The large figures under the title, each with what it measures.
pub(super) fn headline(instance: &Instance, plan: &Plan) -> Vec<(String, String)> {
    let of = |part: usize, whole: usize| {
        format!("{} of {}", format_number(part as f64), format_number(whole as f64))
    };
    let shortfall = if plan.scale < 1.0 - 1e-9 { ": a shortfall" } else { "" };
    let mut figures = match Fairness::of(instance, plan) {
        Some(Fairness { noun, figures, suffix, .. }) => {
            let ranks = ["worst", "tenth-percentile", "median"];
            let meaning = |rank| match suffix {
                "" => format!("for the {rank} {noun}"),
                _ => format!("what the {rank} {noun} asks for"),
            };
            let sum = plan.fair_mbps().map(|sum| (mbps(sum), "for all together".to_owned()));
            figures.into_iter().zip(ranks.map(meaning)).chain(sum).collect()
        }
        None => vec![(
            format!("{} ×", format_number(plan.scale)),
            format!("what each demand asks for{shortfall}"),
        )],
    };
    figures.push((of(plan.routes.len(), instance.demands().len()), "demands served".to_owned()));

    let installed = instance.topology().links().iter().filter(|link| link.installed).count();
    let bought = plan.fso_links.len().saturating_sub(installed);
    let mut purchase = "optical links in the budget".to_owned();
    if installed > 0 {
        purchase += &format!(", and {installed} installed");
    }
    figures.push((of(bought, instance.scenario().fso.budget as usize), purchase));

    figures.push(findings::proof_figure(instance, plan));
    figures
}

/// The little that must be read before the map.
pub(super) fn lead(instance: &Instance, plan: &Plan) -> Markup {
    let conditions = findings::conditions(instance, plan);
    // The sentences about lost demands come first.
    let losing =
        plan.conditions.iter().filter(|one| findings::cut_off(plan, one).next().is_some()).count();
    let is_exposed = plan
        .details
        .as_ref()
        .and_then(|details| details.optics_down)
        .is_some_and(|down| down.cut_off > 0);
    html! {
        @if let Some(first) = plan.unserved.first() {
            p.warning {
                "Unserved, and left out of the throughput: " (counted(plan.unserved.len(), "demand"))
                (if plan.unserved.len() > 1 { ", such as " } else { ", " })
                (linked(instance, &findings::unserved(first))) "."
            }
        }
        @for warning in findings::optical_warnings(instance, plan) {
            p.warning { (linked(instance, &warning)) }
        }
        @for note in plan.details.iter().flat_map(|details| &details.origin.notes) { p { (note) } }
        @for (index, sentence) in conditions.iter().enumerate().take(LISTED_CONDITIONS) {
            p.warning[index < losing] { (linked(instance, sentence)) }
        }
        @if conditions.len() > LISTED_CONDITIONS {
            details {
                summary { (counted(conditions.len() - LISTED_CONDITIONS, "more condition")) }
                ul { @for sentence in &conditions[LISTED_CONDITIONS..] { li { (linked(instance, sentence)) } } }
            }
        }
        @if let Some(sentence) = findings::unplanned_optics_down(instance, plan) {
            p.warning[is_exposed] { (linked(instance, &sentence)) }
        }
    }
}

/// The first bottleneck of a case.
pub(super) fn limit(case: &Case<'_>) -> Markup {
    let bottlenecks = findings::bottlenecks(case.instance(), &case.plan);
    let lead = findings::what_is_limited(case.instance(), &case.plan)
        .map_or("The limit: ".to_owned(), |what| format!("What limits the {what}: "));
    html! {
        @if let Some(first) = bottlenecks.first() {
            p {
                strong { (lead) } (linked(case.instance(), first))
                @if bottlenecks.len() > 1 { " The map marks other bottlenecks too." }
            }
        }
    }
}

pub(super) fn advice(instance: &Instance, plan: &Plan) -> Markup {
    // The first bottleneck stands above the map.
    let others = findings::bottlenecks(instance, plan).into_iter().skip(1).take(LISTED_BOTTLENECKS);
    let sentences = (findings::connecting_masts(plan).into_iter())
        .chain(findings::advice(instance, plan))
        .chain(findings::no_optical_links(instance, plan))
        .chain(findings::shared_radios(instance, plan))
        .chain(findings::weak_preset(instance))
        .chain(others)
        .chain(findings::spare_capacity(instance, plan))
        .chain([findings::proof(instance, plan)]);
    html! {
        h2 { "Findings on the plan" }
        ul { @for sentence in sentences { li { (linked(instance, &sentence)) } } }
    }
}
