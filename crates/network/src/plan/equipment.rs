//! The radios and antennas that a plan orders, and whether its table of channels holds together.

use std::collections::{BTreeSet, HashMap};

use super::{Plan, RouteHop};
use crate::wording::counted;
use crate::{Instance, Place, Problem, SiteId};

/// Channels as a plan states them, counted from 1, by the site's name.
type Channels<'a> = HashMap<&'a str, BTreeSet<i64>>;

impl Plan {
    /// The radio hops that get antennas: those of the plan's own routes, of its conditions' routes
    /// and of its standby links. A hop comes once for each use.
    #[doc(hidden)]
    pub fn radio_hops(&self) -> impl Iterator<Item = &RouteHop> {
        self.routed_hops().chain(self.standby_hops()).filter(|hop| hop.channel.is_some())
    }

    /// The channels of each site that the plan names, in its table or in a hop.
    pub(crate) fn channels_by_site(&self) -> Channels<'_> {
        let mut channels = self.listed_channels();
        for hop in self.routed_hops().chain(self.standby_hops()) {
            for site in [&hop.from, &hop.to] {
                channels.entry(site).or_default().extend(hop.channel);
            }
        }
        channels
    }

    /// At most one fault for each site: a channel that it may not use, more channels than radios,
    /// or a channel in use that the table leaves out. A plan may have no table at all.
    pub(crate) fn channel_faults(&self, instance: &Instance) -> Vec<Problem> {
        let (listed, all) = (self.listed_channels(), self.channels_by_site());
        let sites = instance.topology().sites().iter().enumerate();
        let faults = sites.filter_map(|(site, stated)| {
            let (id, none) = (stated.id.as_str(), BTreeSet::new());
            let channels = all.get(id)?;
            let unlisted = channels.difference(listed.get(id).unwrap_or(&none)).next();
            match unlisted.filter(|_| !listed.is_empty()) {
                Some(channel) => Some((
                    format!("the plan uses channel {channel} at site {id}, but does not list it"),
                    "correct the plan's sites, or set them to []",
                )),
                None => misfit(instance, site, channels),
            }
        });
        faults.map(|(cause, remedy)| Problem::new(Place::Setting("sites"), cause, remedy)).collect()
    }

    fn routed_hops(&self) -> impl Iterator<Item = &RouteHop> {
        let routes =
            self.routes.iter().chain(self.conditions.iter().flat_map(|saved| &saved.routes));
        routes.flat_map(|route| &route.paths).flat_map(|path| &path.hops)
    }

    fn standby_hops(&self) -> impl Iterator<Item = &RouteHop> {
        self.details.iter().flat_map(|details| &details.standby_links)
    }

    fn listed_channels(&self) -> Channels<'_> {
        let mut channels = Channels::new();
        for site in self.details.iter().flat_map(|details| &details.sites) {
            let numbers = site.channels.iter().chain(&site.standby);
            let numbers = numbers.map(|&number| i64::try_from(number).unwrap_or(i64::MAX));
            channels.entry(&site.id).or_default().extend(numbers);
        }
        channels
    }
}

/// Why a site cannot be tuned to these channels, and the remedy.
fn misfit(
    instance: &Instance,
    site: SiteId,
    channels: &BTreeSet<i64>,
) -> Option<(String, &'static str)> {
    let (id, radios) = (&instance.topology().sites()[site].id, instance.radios(site));
    let is_allowed = |&number: &i64| {
        usize::try_from(number).is_ok_and(|one| one > 0 && instance.allows_channel(site, one - 1))
    };
    if let Some(channel) = channels.iter().find(|channel| !is_allowed(channel)) {
        let cause = format!("the plan has site {id} on channel {channel}, which it may not use");
        return Some((cause, "raise rf.channels, or change its fixed_channels"));
    }
    (channels.len() > radios).then(|| {
        let (channels, radios) = (counted(channels.len(), "channel"), counted(radios, "radio"));
        let cause = format!("the plan has site {id} on {channels}, but it has {radios}");
        (cause, "give it a radio for each channel")
    })
}
