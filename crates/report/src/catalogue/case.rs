//! What the report switches between: the plan itself, and the plan under each condition.

use meshbeam_catalogue::rollout::Service;
use meshbeam_catalogue::{Carried, Instance, Situation, Verdict};
use meshbeam_network::sight::Sightline;
use meshbeam_network::{End, SiteId, Survey};

use super::growth::{Limit, bottlenecks};
use super::map::map;
use super::names;
use crate::explorer::{Demand, Path, View, most_conditions};
use crate::map::{Line, Map};
use crate::number::{format_number, mbps};

pub(super) struct Case<'a> {
    pub(super) verdict: &'a Verdict<'a>,
    pub(super) situation: &'a Situation,
    pub(super) carried: &'a Carried,
    pub(super) service: Service,
    /// Its lines are in the order of the design's connections.
    pub(super) map: Map,
}

impl<'a> Case<'a> {
    /// The plan itself, and then as many of its conditions as the page has room for.
    pub(super) fn all(verdict: &'a Verdict<'a>, limits: &[Limit]) -> Vec<Self> {
        let (instance, design) = (verdict.built.instance(), verdict.built.design());
        let rows = instance.sites().len() + instance.traffic().len() + design.connections.len();
        let mut cases = Vec::<Self>::new();
        for index in 0..instance.situations().len().min(1 + most_conditions(rows)) {
            let service = Service::of(verdict, index);
            let (situation, carried) = (&instance.situations()[index], &verdict.carried[index]);
            let (full, like) = (bottlenecks(limits, index), cases.first().map(|case| &case.map));
            let map = map(&verdict.built, carried, &service.standings, full, like);
            cases.push(Self { verdict, situation, carried, service, map });
        }
        cases
    }

    pub(super) fn instance(&self) -> &'a Instance {
        self.verdict.built.instance()
    }

    /// The sites that a demand passes, from its source on.
    pub(super) fn sites_on_route(&self, demand: usize) -> Vec<SiteId> {
        let hops = self.carried.routes[demand].iter().flat_map(|route| &route.hops);
        let ends = hops.map(|&hop| self.verdict.built.ends(hop));
        ends.clone().take(1).map(|[from, _]| from).chain(ends.map(|[_, to]| to)).collect()
    }

    pub(super) fn view(&self) -> View<'_> {
        let demands = self.instance().traffic().iter().enumerate().map(|(index, traffic)| {
            let ends = [traffic.from, traffic.to].into_iter().filter_map(|end| match end {
                End::Site(site) => Some(site),
                End::AnyGateway => None,
            });
            let paths = self.carried.routes[index].iter().map(|route| Path {
                rate: mbps(traffic.mbps),
                sites: self.sites_on_route(index),
                lines: route.hops.iter().map(|hop| hop.connection).collect(),
            });
            let name = names::demand(self.instance(), index);
            Demand { name, ends: ends.collect(), paths: paths.collect() }
        });
        let carried = format!("{} the demands", names::times(self.carried.scale));
        let outcome = match cut_off(self.verdict, self.carried).count() {
            0 => carried,
            _ if self.carried.scale == 0.0 => "all cut off".to_owned(),
            lost => format!("{} cut off; {carried}", format_number(lost as f64)),
        };
        let condition = self.situation.name.as_deref();
        View { map: &self.map, condition, outcome, demands: demands.collect() }
    }

    /// A line over the terrain, at its product's frequency.
    pub(super) fn sight_of(&self, line: &Line) -> Option<(Survey<'a>, Sightline)> {
        let (instance, mut survey) = (self.instance(), self.instance().survey()?);
        let offer = &instance.offers()[self.verdict.built.design().connections[line.link].offer];
        let rf = instance.products()[offer.product?].rf.as_ref();
        survey.frequency_ghz =
            rf.and_then(|rf| rf.radio.frequency_ghz).unwrap_or(survey.frequency_ghz);
        Some((survey, survey.sightline(offer.a, offer.b).ok()?))
    }
}

/// The demands that the plan serves, and that have no path in a situation.
pub(super) fn cut_off(verdict: &Verdict<'_>, carried: &Carried) -> impl Iterator<Item = usize> {
    let demands = 0..carried.routes.len();
    demands.filter(|&demand| verdict.built.serves(demand) && carried.routes[demand].is_none())
}
