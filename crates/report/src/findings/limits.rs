//! What holds a plan back, and what to do about it.

use std::collections::HashSet;

use meshbeam_network::plan::{Bearer, Bottleneck, Details, Unserved, WeakSite, WiderPath};
use meshbeam_network::{Instance, Plan};

use super::masts::optical_mast;
use super::sentence::{Part, Sentence, code, demand, listed, sentence, site};
use crate::fair_loads::is_max_min;
use crate::number::{counted, format_number, mbps};

const SITES_NAMED: usize = 4;

/// The saturated channels and links, or the condition that sets the scale in their place. Each
/// channel is named once, however many places it is saturated in.
pub fn bottlenecks(instance: &Instance, plan: &Plan) -> Vec<Sentence> {
    let limiting = plan.details.as_ref().and_then(|details| details.limiting_condition.as_ref());
    if let Some(copy) = instance.conditions().iter().find(|copy| Some(&copy.name) == limiting) {
        let (name, keep) = (Part::Condition(copy.name.clone()), format_number(100.0 * copy.keep));
        if is_max_min(instance) {
            let held = mbps(plan.throughput_mbps);
            let rule = format!(" must keep {keep}% of the throughput, and so holds it to {held}.");
            return vec![sentence!["The condition ", name, rule]];
        }
        let rule = format!(" must keep {keep}% of the throughput. A lower ");
        return vec![sentence![
            "The condition ",
            name,
            rule,
            code("keep"),
            " would let the plan carry more."
        ]];
    }
    let all = plan.details.as_ref().map_or(&[][..], |details| &details.bottlenecks);
    let mut channels = HashSet::new();
    let firsts = all.iter().filter(|one| one.hop.channel.is_none_or(|own| channels.insert(own)));
    firsts.map(|first| bottleneck(first, all)).collect()
}

/// What the [`bottlenecks`] limit under max-min. A condition's `keep` leaves the fair rates alone.
pub fn what_is_limited(instance: &Instance, plan: &Plan) -> Option<&'static str> {
    let by_keep = plan.details.as_ref().is_some_and(|details| details.limiting_condition.is_some());
    is_max_min(instance).then_some(if by_keep { "throughput" } else { "worst-off" })
}

fn bottleneck(Bottleneck { hop, sites, .. }: &Bottleneck, all: &[Bottleneck]) -> Sentence {
    let link =
        |medium| sentence!["The ", medium, " link ", demand(&hop.from, &hop.to), " is saturated."];
    let channel = match Bearer::of(hop) {
        Bearer::Optical => return link("optical"),
        Bearer::Wired => return link("wired"),
        Bearer::Radio(channel) => channel.unwrap_or(1),
    };
    // Constraints that share a site with an earlier one belong to the same place.
    let mut seen = HashSet::new();
    let places = all.iter().filter(|other| other.hop.channel == hop.channel).filter(|other| {
        let is_new = other.sites.iter().all(|site| !seen.contains(site));
        seen.extend(&other.sites);
        is_new
    });
    let elsewhere = places.count().saturating_sub(1);
    sentence![
        Part::Channel(channel),
        " is saturated around sites ",
        listed(sites.iter().map(|id| site(id).into()), SITES_NAMED),
        (elsewhere > 0).then(|| format!(", and in {}", counted(elsewhere, "other place"))),
        ".",
    ]
}

/// What a planner could change to carry more, the most telling first.
pub fn advice(instance: &Instance, plan: &Plan) -> Vec<Sentence> {
    let Some(details) = &plan.details else { return Vec::new() };
    let weak = details.weak_site.as_ref().map(|weak| weak_site(instance, weak));
    let hop_limit = details.wider_paths.first().map(wider_path).or_else(|| no_relay(details));
    [weak, optical_mast(details), hop_limit].into_iter().flatten().collect()
}

fn weak_site(instance: &Instance, weak: &WeakSite) -> Sentence {
    let hop = demand(&weak.hop.from, &weak.hop.to);
    let cause =
        sentence![": its traffic crosses ", hop, ", which carries ", mbps(weak.capacity_mbps), "."];
    if is_max_min(instance) {
        return sentence!["Site ", site(&weak.id), " is among the worst-off", cause];
    }
    let others = format_number(weak.scale_without);
    sentence![
        sentence!["Site ", site(&weak.id), " holds the others back", cause],
        format!(
            " Without it they would get {others} × what they ask for. To plan for them too, set "
        ),
        code(r#"routing.objective = "max-min""#),
        ".",
    ]
}

fn wider_path(wider: &WiderPath) -> Sentence {
    sentence![
        "The hop limit holds ",
        demand(&wider.from, &wider.to),
        format!(" to a path of {}; ", mbps(wider.allowed_mbps)),
        code(format!("--set routing.stretch={}", wider.stretch)),
        format!(" would admit one of {}.", mbps(wider.wider_mbps)),
    ]
}

fn no_relay(details: &Details) -> Option<Sentence> {
    let demands = counted(details.held_to_direct_link, "demand");
    (details.held_to_direct_link > 0).then(|| {
        let cause = format!("The hop limit allows no relay for {demands} at a bottleneck. Try ");
        sentence![cause, code("--set routing.stretch=2"), "."]
    })
}

/// What the demands get together when each takes what it can, if that is more than the throughput.
pub fn spare_capacity(instance: &Instance, plan: &Plan) -> Option<Sentence> {
    let fair_mbps = plan.fair_mbps().filter(|_| !is_max_min(instance))?;
    (fair_mbps > 1.01 * plan.throughput_mbps).then(|| {
        let lead = "Capacity is left over on these routes: the demands' fair rates add up to";
        format!("{lead} {}.", mbps(fair_mbps)).into()
    })
}

/// An unserved demand with its reason, as an entry of a list.
pub fn unserved(one: &Unserved) -> Sentence {
    sentence![demand(&one.from, &one.to), ": ", one.reason.as_str()]
}
