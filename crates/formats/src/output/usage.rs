//! What a plan's routes put on each site and link.

use std::collections::{BTreeMap, BTreeSet};

use meshbeam_network::plan::{Bearer, Route};
use meshbeam_network::{ArcId, Instance, LinkId, Plan, SiteId, arcs_of, link_of};

/// Worked out from the routes, since a plan from elsewhere may hold nothing else.
pub(super) struct Usage<'a> {
    /// For each site, its channels, and whether the plan's own routes leave each idle.
    pub(super) channels: Vec<BTreeMap<i64, bool>>,
    /// For each link, what it uses.
    pub(super) links: Vec<BTreeMap<Bearer, Use<'a>>>,
}

#[derive(Debug, Clone, Default)]
pub(super) struct Use<'a> {
    /// Of the plan's own routes, from `a` to `b` and back.
    pub(super) loads_mbps: [f64; 2],
    /// Whether the plan's own routes leave it idle.
    pub(super) is_standby: bool,
    /// The conditions whose routes use it.
    pub(super) conditions: BTreeSet<&'a str>,
}

impl<'a> Usage<'a> {
    pub(super) fn of(instance: &Instance, plan: &'a Plan) -> Self {
        let topology = instance.topology();
        let mut usage = Self {
            channels: vec![BTreeMap::new(); topology.sites().len()],
            links: vec![BTreeMap::new(); topology.links().len()],
        };
        for arc in plan.fso_links.iter().filter_map(|[a, b]| topology.arc_named(a, b)) {
            usage.add(instance, arc, Bearer::Optical, false);
        }
        for (arc, bearer, mbps) in hops(instance, &plan.routes) {
            let direction = usize::from(arc != arcs_of(link_of(arc))[0]);
            usage.add(instance, arc, bearer, false).loads_mbps[direction] += mbps;
        }
        for condition in &plan.conditions {
            for (arc, bearer, _) in hops(instance, &condition.routes) {
                usage.add(instance, arc, bearer, true).conditions.insert(&condition.name);
            }
        }
        for hop in plan.details.iter().flat_map(|details| &details.standby_links) {
            if let Some(arc) = topology.arc_named(&hop.from, &hop.to) {
                usage.add(instance, arc, Bearer::of(hop), true);
            }
        }
        // A radio may also be tuned because its channel is fixed.
        for listed in plan.details.iter().flat_map(|details| &details.sites) {
            let Some(site) = topology.site_named(&listed.id) else { continue };
            for &channel in &listed.standby {
                usage.channels[site].entry(channel as i64).or_insert(true);
            }
        }
        usage
    }

    pub(super) fn standby_channels(&self, site: SiteId) -> impl Iterator<Item = i64> {
        self.channels[site].iter().filter(|(_, idle)| **idle).map(|(channel, _)| *channel)
    }

    /// A link's radio channels, and whether each is only on standby.
    pub(super) fn link_channels(&self, link: LinkId) -> impl Iterator<Item = (i64, bool)> {
        let uses = self.links[link].iter();
        uses.filter_map(|(bearer, used)| Some((bearer.channel()? as i64, used.is_standby)))
    }

    /// The plan's own routes come first, so the first use tells whether it is on standby.
    fn add(
        &mut self,
        instance: &Instance,
        arc: ArcId,
        bearer: Bearer,
        is_standby: bool,
    ) -> &mut Use<'a> {
        if let Some(channel) = bearer.channel() {
            let ends = &instance.topology().arcs()[arc];
            for site in [ends.from, ends.to] {
                self.channels[site].entry(channel as i64).or_insert(is_standby);
            }
        }
        self.links[link_of(arc)]
            .entry(bearer)
            .or_insert_with(|| Use { is_standby, ..Use::default() })
    }
}

fn hops(instance: &Instance, routes: &[Route]) -> impl Iterator<Item = (ArcId, Bearer, f64)> {
    routes.iter().flat_map(|route| &route.paths).flat_map(move |path| {
        path.hops.iter().filter_map(move |hop| {
            Some((instance.topology().arc_named(&hop.from, &hop.to)?, Bearer::of(hop), path.mbps))
        })
    })
}
