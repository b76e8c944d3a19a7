//! Under `beams`, each link that some weather's routes use costs two antennas. So among routes that
//! carry the same, those on links that have antennas already are taken.

use std::collections::BTreeSet;

use meshbeam_network::{LinkId, Medium, Outcome, Routing, link_of};

use super::assessment::Group;
use super::runner::{Installation, Runner};

/// The equipment's routes in each weather, chosen greedily to add few links to those of `own`. No
/// weather's throughput falls.
pub(super) fn sparing_routes(
    runner: &Runner<'_>,
    installation: &Installation,
    own: Option<&Outcome>,
) -> Vec<Group> {
    let (pool, mut groups) = (&runner.pool, runner.price(installation).groups);
    if !runner.instance.has_beams() {
        return groups;
    }
    let ordered: BTreeSet<_> =
        own.into_iter().flat_map(Outcome::routings).flat_map(radio_links).collect();
    let mut lacking: Vec<_> =
        (0..pool.len()).map(|at| &radio_links(pool.routing(at)) - &ordered).collect();
    for group in groups.iter_mut().filter(|group| group.routing.is_some()) {
        let as_good = pool.as_good(&group.situation, group.rates, runner.slack());
        let Some((at, rates)) = as_good.min_by_key(|&(at, _)| lacking[at].len()) else { continue };
        (group.routing, group.rates) = (Some(at), rates);
        let added = std::mem::take(&mut lacking[at]);
        if !added.is_empty() {
            lacking.iter_mut().for_each(|links| links.retain(|link| !added.contains(link)));
        }
    }
    groups
}

fn radio_links(routing: &Routing) -> BTreeSet<(LinkId, Medium)> {
    let by_radio = routing.hops().filter(|hop| hop.medium != Medium::Fso);
    by_radio.map(|hop| (link_of(hop.arc), hop.medium)).collect()
}
