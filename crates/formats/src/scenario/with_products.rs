//! The keys whose meaning depends on whether a scenario has products.

use meshbeam_network::Scenario;

use super::entries::Entries;
use crate::error::{Log, Spot};
use crate::lists::Context;
use crate::table::price;

/// Gives the top-level `max_devices` to each site that states none.
pub(super) fn fill_max_devices(entries: &Entries, scenario: &mut Scenario, log: &mut Log) {
    let Some(entry) = entries.get("max_devices") else { return };
    if !entries.has_products() {
        let cause = "max_devices needs products, and the scenario has none";
        return log.faults.push(entry.at().fault(cause, "write rf.radios, or add products"));
    }
    // A fault in it is reported with the settings.
    let most = entry.check(&mut Log::default()).and_then(|most| u32::try_from(most.as_u64()?).ok());
    scenario.sites.iter_mut().for_each(|site| site.max_devices = site.max_devices.or(most));
}

/// Warns of the keys of the paper's problem. Those with one remedy share a warning.
pub(super) fn warn_of_idle_keys(entries: &Entries, log: &mut Log) {
    let mut groups = Vec::<(_, _, Vec<&str>)>::new();
    for entry in entries.iter() {
        let Some(remedy) = instead_of(&entry.key) else { continue };
        let kind = (remedy, entry.at().at(Spot::Whole));
        match groups.iter_mut().find(|(known, _, _)| *known == kind) {
            None => groups.push((kind, entry.at(), vec![entry.key.as_str()])),
            Some((_, _, keys)) => keys.push(&entry.key),
        }
    }
    for ((remedy, _), at, keys) in groups {
        let (has, keys) = (if keys.len() == 1 { "has" } else { "have" }, keys.join(", "));
        log.warn(&at, format_args!("{keys} {has} no effect in a scenario with products; {remedy}"));
    }
}

/// What to write in place of a key, if it has no meaning beside products.
fn instead_of(key: &str) -> Option<&'static str> {
    Some(match key.split_once('.')? {
        ("rf", "neighbours") => return None,
        ("rf", "channels") => "list each band's channels under [[bands]]",
        ("rf", "radios") => "write max_devices",
        ("rf", _) => "describe each radio in its product's rf",
        ("fso", "budget") => "write budget, a sum of money, above the first [table]",
        ("fso", _) => "describe each optical product in its own fso",
        ("interference", "model" | "range_m" | "hops") => {
            "conflicts follow the beams, so give each product's rf a beamwidth_deg, and its band a reuse_deg"
        }
        ("interference", "airtime") => "remove it, as \"used-links\" always holds",
        ("routing", "stretch") => "write routing.max_hops",
        ("routing", "mode") => "remove it, as routers send each demand along one path",
        _ => return None,
    })
}

/// `currency` is only a label, so nothing is converted.
pub(super) fn warn_of_other_currency(scenario: &Scenario, context: &Context, log: &mut Log) {
    if let Some(((found, at), stated)) = context.currency.as_ref().zip(scenario.currency.as_ref())
        && price::differ(found, stated)
    {
        let remedy = "give the sites and the products their prices in one currency";
        log.warn(
            at,
            format_args!("prices in {found} are taken as {stated}, unconverted; {remedy}"),
        );
    }
}
