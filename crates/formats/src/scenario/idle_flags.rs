//! Flags that change a default which nothing falls back on.

use meshbeam_network::{Link, Scenario, Site};

use super::entries::Entries;
use super::shape::Source;
use crate::error::Log;

pub(super) fn warn_of_overridden_defaults(entries: &Entries, scenario: &Scenario, log: &mut Log) {
    let every_site =
        |states: fn(&Site) -> bool| !scenario.sites.is_empty() && scenario.sites.iter().all(states);
    let has_own_rate = |link: &Link| link.rf_mbps.or(link.wired_mbps).is_some();
    let defaults = [
        ("rf.radios", every_site(|site| site.radios.is_some()), "site states its own radios"),
        (
            "rf.channels",
            every_site(|site| site.fixed_channels.is_some()),
            "site states its own fixed_channels",
        ),
        ("terrain.mast_m", every_site(|site| site.mast_m.is_some()), "site states its own mast_m"),
        (
            "rf.rate_mbps",
            scenario.links.as_ref().is_some_and(|links| links.iter().all(has_own_rate)),
            "link states its own rf_mbps or wired_mbps",
        ),
    ];
    // Beside products, the keys of `rf` have a warning of their own.
    let applies = |key: &str| scenario.products.is_empty() || !key.starts_with("rf.");
    for (key, _, why) in
        defaults.into_iter().filter(|&(key, is_overridden, _)| is_overridden && applies(key))
    {
        if let Some(flag) = entries.get(key).filter(|one| matches!(one.source, Source::Flag(_))) {
            let remedy = "change or remove those instead";
            log.warn(&flag.at(), format_args!("{key} has no effect, as every {why}; {remedy}"));
        }
    }
}
