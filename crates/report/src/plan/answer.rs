//! The answer in words: what the plan carries, what limits it, and what to do about that.

use maud::{Markup, html};
use meshbeam_network::plan::{Bottleneck, Details, MediumKind, Status};
use meshbeam_network::{Instance, Plan};

use super::demand_name;
use crate::format_number;
use crate::number::counted;

const LISTED_BOTTLENECKS: usize = 5;
const LISTED_SITES: usize = 4;

pub(super) fn title(plan: &Plan) -> String {
    let means = match plan.fso_links.len() {
        0 => "by radio alone".to_owned(),
        links => format!("with {}", counted(links, "optical link")),
    };
    format!("{} Mbit/s {means}", format_number(plan.throughput_mbps))
}

pub(super) fn headline(instance: &Instance, plan: &Plan) -> [(String, String); 4] {
    let links = instance.topology().links();
    let installed = links.iter().filter(|link| link.installed).count();
    let bought = plan.fso_links.len().saturating_sub(installed);
    let mut purchase = "optical links in the budget".to_owned();
    if installed > 0 {
        purchase += &format!(", and {installed} installed");
    }
    let of = |part: usize, whole: usize| {
        format!("{} of {}", format_number(part as f64), format_number(whole as f64))
    };
    let rival = if instance.placement_is_fixed() { "plan on these links" } else { "plan" };
    let proof = match (plan.status, plan.bound_mbps) {
        (Status::Optimal, _) => ("Optimal".to_owned(), format!("no valid {rival} carries more")),
        (_, Some(bound)) => {
            (format!("≤ {} Mbit/s", format_number(bound)), format!("proved limit on any {rival}"))
        }
        (_, None) => ("Valid".to_owned(), "a better plan may exist".to_owned()),
    };
    let scale = if plan.scale >= 1.0 {
        "what each demand asks for"
    } else {
        "what each demand asks for: a shortfall"
    };
    [
        (format!("{} ×", format_number(plan.scale)), scale.to_owned()),
        (of(plan.routes.len(), instance.demands().len()), "demands served".to_owned()),
        (of(bought, instance.scenario().fso.budget as usize), purchase),
        proof,
    ]
}

/// The little that must be read before the map.
pub(super) fn limit(instance: &Instance, plan: &Plan) -> Markup {
    let details = plan.details.as_ref();
    let bottlenecks = details.map_or(&[][..], |details| &details.bottlenecks);
    html! {
        @if let Some(first) = bottlenecks.first() {
            p {
                strong { "The limit: " } (bottleneck(instance, first))
                @if bottlenecks.len() > 1 { ", among others" } "."
                @if let Some(weak) = details.and_then(|details| details.weak_site.as_ref()) {
                    " Site " (site(instance, &weak.id)) " holds the others back."
                }
            }
        }
        @if let Some(first) = plan.unserved.first() {
            p.warning {
                "Unserved, and left out of the throughput: " (counted(plan.unserved.len(), "demand"))
                (if plan.unserved.len() > 1 { ", such as " } else { ", " })
                (demand_name(&first.from, &first.to)) " (" (first.reason) ")."
            }
        }
    }
}

pub(super) fn advice(instance: &Instance, plan: &Plan) -> Markup {
    let says_more = |details: &&Details| {
        details.bottlenecks.len() > 1
            || details.weak_site.is_some()
            || !details.wider_paths.is_empty()
            || details.held_to_direct_link > 0
    };
    let Some(details) = plan.details.as_ref().filter(says_more) else { return html! {} };
    html! {
        h2 { "What limits the network" }
        ul {
            @for one in details.bottlenecks.iter().take(LISTED_BOTTLENECKS) {
                li { "Bottleneck: " (bottleneck(instance, one)) "." }
            }
            @if details.bottlenecks.len() > LISTED_BOTTLENECKS { li { "The map marks more bottlenecks." } }
            @if let Some(weak) = &details.weak_site {
                li {
                    "Site " (site(instance, &weak.id)) " holds the others back: its traffic crosses "
                    (weak.hop.from) " → " (weak.hop.to) ", which carries at most "
                    (format_number(weak.capacity_mbps)) " Mbit/s. Without it, the same routes would carry "
                    (format_number(weak.scale_without)) " × each other demand."
                }
            }
            @for wider in &details.wider_paths {
                li {
                    "The hop limit holds " (demand_name(&wider.from, &wider.to)) " to a path of "
                    (format_number(wider.allowed_mbps)) " Mbit/s. " code { "routing.stretch = " (wider.stretch) }
                    " would admit one of " (format_number(wider.wider_mbps)) " Mbit/s."
                }
            }
            @if details.held_to_direct_link > 0 {
                li {
                    "The hop limit allows no relay for " (counted(details.held_to_direct_link, "demand"))
                    " at a bottleneck. Try " code { "routing.stretch = 2" } "."
                }
            }
        }
    }
}

fn bottleneck(instance: &Instance, bottleneck: &Bottleneck) -> Markup {
    let (hop, sites) = (&bottleneck.hop, &bottleneck.sites);
    let named = if sites.len() > LISTED_SITES { LISTED_SITES - 1 } else { sites.len() };
    html! {
        @if hop.medium == MediumKind::Fso {
            "the optical link " (site(instance, &hop.from)) " → " (site(instance, &hop.to)) " is full"
        } @else {
            @let channel = hop.channel.unwrap_or(1);
            a href={ "#channel-" (channel) } { "channel " (channel) } " is full round sites "
            @for (index, id) in sites.iter().take(named).enumerate() {
                @if index + 1 == sites.len() { " and " } @else if index > 0 { ", " }
                (site(instance, id))
            }
            @if named < sites.len() { " and " (sites.len() - named) " more" }
        }
    }
}

fn site(instance: &Instance, id: &str) -> Markup {
    html! { a href=[instance.topology().site_named(id).map(|site| format!("#site-{site}"))] { (id) } }
}
