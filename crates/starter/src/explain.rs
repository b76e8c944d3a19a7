//! What was found and what was assumed, in words.

use meshbeam_network::settings::{ConflictModel, Objective, RadioPreset};
use meshbeam_network::wording::{counted, format_number};
use meshbeam_network::{Instance, Scenario};

use crate::assumptions::Assumptions;

/// Such as `14 sites, 1 gateway`. Only what the user gave is counted.
pub(crate) fn found(scenario: &Scenario) -> String {
    let gateways = scenario.sites.iter().filter(|site| site.gateway).count();
    let mut found = vec![counted(scenario.sites.len(), "site")];
    found.extend((gateways > 0).then(|| counted(gateways, "gateway")));
    found.extend(scenario.links.as_ref().map(|links| {
        match links.iter().filter(|link| link.wired_mbps.is_some()).count() {
            0 => counted(links.len(), "link"),
            wired => format!("{} ({wired} wired)", counted(links.len(), "link")),
        }
    }));
    found.extend(scenario.demands.as_ref().map(|demands| counted(demands.len(), "demand")));
    for (count, noun) in
        [(scenario.cable_routes.len(), "cable route"), (scenario.owned.len(), "owned connection")]
    {
        found.extend((count > 0).then(|| counted(count, noun)));
    }
    found.join(", ")
}

/// A sentence for each, which ends in the key to change.
pub(crate) fn assumptions(instance: &Instance, assumed: &Assumptions) -> Vec<String> {
    let scenario = instance.scenario();
    let mut notes = Vec::new();
    notes.extend(assumed.gateway.as_deref().map(gateway));
    if scenario.links.is_none() {
        let links = counted(instance.topology().links().len(), "link");
        notes.push(match (assumed.rf.neighbours, scenario.terrain.is_some()) {
            (Some(count), true) => {
                format!(
                    "Each site links to the {count} nearest that it sees: {links} (rf.neighbours)."
                )
            }
            (None, true) => format!("Sites in range and in sight are linked: {links} (links)."),
            (Some(count), false) => {
                format!(
                    "Each site sees its {count} nearest: {links} (rf.neighbours, links, [terrain])."
                )
            }
            (None, false) => {
                format!("Sites in radio range see each other: {links} (links, [terrain]).")
            }
        });
    }
    if scenario.demands.is_none() {
        notes.push("Each site draws 1 Mbit/s from a gateway (demands).".into());
    }
    notes.extend(radio(assumed));
    if assumed.model == ConflictModel::Hops {
        let note =
            "Links disturb only their neighbours, as the network is large (interference.model).";
        notes.push(note.into());
    }
    notes.push(format!(
        "Up to {} may be added (fso.budget).",
        counted(assumed.budget, "optical link")
    ));
    if assumed.min_availability > 0.0 {
        let percent = format_number(100.0 * assumed.min_availability);
        notes.push(format!(
            "An optical link must be up {percent}% of the time (fso.min_availability)."
        ));
    }
    if assumed.has_fallback {
        notes.push("With the optics down, radios keep the sites connected (conditions).".into());
    }
    if assumed.objective == Objective::MaxMin {
        notes.push("The worst-off site is raised first, then the next (routing.objective).".into());
    }
    let stretch = assumed.stretch;
    notes.push(format!("A route may take {stretch} times the fewest hops (routing.stretch)."));
    notes
}

pub(crate) fn gateway(name: &str) -> String {
    format!("The gateway is {name}, a central site, as none is marked (gateways).")
}

fn radio(Assumptions { preset, rf, shortfall, .. }: &Assumptions) -> Vec<String> {
    let top_mbps = format_number(rf.rate_table().last().map_or(0.0, |rate| rate.mbps));
    let mut notes = vec![format!(
        "The radios are of the class {}, with up to {top_mbps} Mbit/s on each of {} ([rf]).",
        preset.name(),
        counted(rf.channels as usize, "channel")
    )];
    if let Some(shortfall) = shortfall {
        let [range, needed] = [shortfall.range_m, shortfall.needed_m].map(|m| m / 1000.0);
        let reach =
            format!("That radio reaches {range:.1} km, and these sites need {needed:.1} km");
        notes.push(match preset {
            RadioPreset::Paper => {
                format!("{reach}, so rf.tx_power_dbm is raised to {}.", rf.radio.tx_power_dbm)
            }
            _ => format!("{reach} (rf.antenna_gain_dbi, rf.tx_power_dbm)."),
        });
    }
    notes
}

/// How many demands have no path, and what would give them one.
pub(crate) fn unserved(instance: &Instance, assumed: &Assumptions) -> Option<String> {
    let scenario = instance.scenario();
    let remedy = match assumed.shortfall {
        Some(_) if assumed.preset != RadioPreset::Paper => "choose a radio that reaches further",
        _ if scenario.links.is_some() => "add links or gateways",
        _ if scenario.terrain.is_some() => "raise masts, or add relays or gateways",
        _ => "add relays or gateways, or raise rf.tx_power_dbm",
    };
    let (cut_off, all) = (instance.unserved().len(), counted(instance.demands().len(), "demand"));
    (cut_off > 0)
        .then(|| format!("No path serves {cut_off} of the {all}; to serve more, {remedy}."))
}
