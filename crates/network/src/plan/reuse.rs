//! A saved plan's choices, matched by name to a network that may have changed since.

use std::collections::{BTreeSet, HashMap, VecDeque};

use super::{Plan, Route, RouteHop};
use crate::{Hop, Instance, Medium, Outcome, Path, Routing, link_of};

impl Plan {
    /// The plan's routes in an instance's indices, to start a method from. Nothing is checked.
    ///
    /// A demand that the plan lacks, or whose path crosses a link that is gone, has an empty route.
    /// A condition that the plan lacks gets the plan's own routes.
    pub fn outcome_on(&self, instance: &Instance) -> Outcome {
        let conditions = instance.conditions().iter().map(|copy| {
            let saved = self.conditions.iter().find(|saved| saved.name == copy.name);
            routing_on(&copy.instance, saved.map_or(&self.routes, |saved| &saved.routes))
        });
        Outcome::new(routing_on(instance, &self.routes), None).with_conditions(conditions.collect())
    }

    /// Those of [`radio_hops`](Self::radio_hops) that an instance has, each once.
    pub(crate) fn radio_hops_on(&self, instance: &Instance) -> BTreeSet<Hop> {
        let hops = self.radio_hops().filter_map(|hop| hop_on(instance, hop));
        hops.filter(|hop| hop.medium != Medium::Fso).collect()
    }
}

fn routing_on(instance: &Instance, routes: &[Route]) -> Routing {
    let mut by_ends: HashMap<_, VecDeque<_>> = HashMap::new();
    for route in routes {
        by_ends.entry((route.from.as_str(), route.to.as_str())).or_default().push_back(route);
    }
    let topology = instance.topology();
    let routes = instance.commodities().iter().map(|commodity| {
        let ends = (topology.end_name(commodity.from), topology.end_name(commodity.to));
        let route = by_ends.get_mut(&ends).and_then(VecDeque::pop_front);
        route.and_then(|route| paths_on(instance, route)).unwrap_or_default()
    });
    Routing { routes: routes.collect() }
}

fn paths_on(instance: &Instance, route: &Route) -> Option<Vec<Path>> {
    let paths = route.shares().map(|(path, share)| {
        let hops: Option<_> = path.hops.iter().map(|hop| hop_on(instance, hop)).collect();
        Some(Path { share, hops: hops? })
    });
    paths.collect()
}

fn hop_on(instance: &Instance, hop: &RouteHop) -> Option<Hop> {
    let arc = instance.topology().arc_named(&hop.from, &hop.to)?;
    let medium = match hop.channel.filter(|_| !instance.is_wired(link_of(arc))) {
        Some(channel) => {
            Medium::Rf(usize::try_from(channel).ok()?.checked_sub(1)? % instance.channels())
        }
        None => Medium::Fso,
    };
    Some(Hop { arc, medium })
}
