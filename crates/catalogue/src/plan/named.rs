//! The part of a plan that decides the rest, in names. It is all that a reader needs.

use std::collections::HashMap;

use meshbeam_network::{ProductKind, SiteId};
use serde::{Deserialize, Serialize, Serializer};

use crate::design::{Connection, Design, Sector};
use crate::instance::{Instance, ProductId};
use crate::violation::{InvalidPlan, Rule, Violations};

/// A [`Design`] in names. Figures that follow from it are written, but never read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedDesign {
    /// The sectors' hubs.
    #[serde(default)]
    pub sectors: Vec<NamedSector>,
    /// The connections, owned ones and wires included.
    pub connections: Vec<NamedConnection>,
    /// The demands that have no route.
    #[serde(default)]
    pub unserved: Vec<ListedDemand>,
    /// The demands that have a route, but get less than they ask for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub short: Vec<ListedDemand>,
}

/// A hub antenna.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedSector {
    /// Where it stands.
    pub site: String,
    /// Its product.
    pub product: String,
    /// Where it points, clockwise from north.
    pub azimuth_deg: f64,
    /// Its channel.
    pub channel: u32,
    /// Whether it stands already.
    #[serde(skip_deserializing, skip_serializing_if = "std::ops::Not::not")]
    pub owned: bool,
}

/// A connection. Pairs are from `a` to `b` and back, in the scenario's own weather.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct NamedConnection {
    /// Its product. A wire has none.
    pub product: Option<String>,
    /// One end. On a sector, this is the hub.
    pub a: String,
    /// The other end.
    pub b: String,
    /// An index into the plan's sectors.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sector: Option<usize>,
    /// The channel of a pair of dishes in a band.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<u32>,
    /// What the routers charge for it, either way.
    #[serde(serialize_with = "whole")]
    pub metric: f64,
    /// Whether it stands already.
    #[serde(skip_deserializing, skip_serializing_if = "std::ops::Not::not")]
    pub owned: bool,
    /// What it costs, without a sector's hub.
    #[serde(skip_deserializing)]
    pub price: f64,
    /// The length of the line, or of the cable.
    #[serde(skip_deserializing)]
    pub distance_m: f64,
    /// What it can carry.
    #[serde(skip_deserializing)]
    pub capacity_mbps: [f64; 2],
    /// Its traffic, with the demands at their stated rates.
    #[serde(skip_deserializing)]
    pub load_mbps: [f64; 2],
    /// The greater share of its capacity that this takes or, in a band, of the airtime around it.
    #[serde(skip_deserializing)]
    pub fill: f64,
}

/// A demand that is not met.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ListedDemand {
    /// Its source.
    pub from: String,
    /// Its target.
    pub to: String,
    /// What it asks for.
    pub mbps: f64,
    /// What it gets, if it has a route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gets_mbps: Option<f64>,
    /// Why.
    pub reason: String,
}

impl NamedDesign {
    /// The design that the names mean, which is yet to be [checked](crate::check).
    ///
    /// # Errors
    /// If a site or a product is unknown, or a line does not take its product.
    pub fn resolve(&self, instance: &Instance) -> Result<Design, InvalidPlan> {
        let mut names = Names { instance, found: Violations::default() };
        let sectors = self.sectors.iter().filter_map(|sector| {
            let (site, product) = (names.site(&sector.site), names.product(&sector.product));
            Some(Sector::new(site?, product?, sector.azimuth_deg, sector.channel))
        });
        let sectors = sectors.collect();
        let connections = self.connections.iter().filter_map(|one| names.connection(one)).collect();
        names.found.refuse()?;
        let [unserved, served_last] =
            [&self.unserved, &self.short].map(|list| demands(instance, list));
        Ok(Design { sectors, connections, unserved, served_last })
    }

    /// As much of the design as this instance knows, as a start for a search. It may break rules.
    pub fn resolve_known(&self, instance: &Instance) -> Design {
        let (mut names, mut design) =
            (Names { instance, found: Violations::default() }, Design::default());
        let numbers = self.sectors.iter().map(|sector| {
            let (site, product) = (names.site(&sector.site)?, names.product(&sector.product)?);
            design.sectors.push(Sector::new(site, product, sector.azimuth_deg, sector.channel));
            Some(design.sectors.len() - 1)
        });
        let numbers: Vec<_> = numbers.collect();
        let known = self.connections.iter().filter_map(|one| names.connection(one));
        let renumbered = known
            .map(|one| Connection { sector: one.sector.and_then(|id| *numbers.get(id)?), ..one });
        design.connections = renumbered.collect();
        design
    }
}

struct Names<'a> {
    instance: &'a Instance,
    found: Violations,
}

impl Names<'_> {
    fn site(&mut self, name: &str) -> Option<SiteId> {
        let site = self.instance.site_named(name);
        if site.is_none() {
            self.found.add(Rule::Connections, format!("the scenario has no site {name:?}"));
        }
        site
    }

    fn product(&mut self, name: &str) -> Option<ProductId> {
        let product = self.instance.products().iter().position(|product| product.name == name);
        if product.is_none() {
            self.found.add(Rule::Connections, format!("the scenario has no product {name:?}"));
        }
        product
    }

    fn connection(&mut self, named: &NamedConnection) -> Option<Connection> {
        let (a, b) = (self.site(&named.a), self.site(&named.b));
        let product = match &named.product {
            Some(name) => Some(self.product(name)?),
            None => None,
        };
        let name =
            format!("{} {}–{}", named.product.as_deref().unwrap_or("wire"), named.a, named.b);
        let Some(offer) = self.instance.offer_between(a?, b?, product) else {
            let needs = match product.map(|product| self.instance.products()[product].kind) {
                None => "a link with wired_mbps",
                Some(ProductKind::Cable) => "a cable route",
                Some(ProductKind::Optical) => "a link that light may use",
                Some(_) => "a link that takes a radio",
            };
            self.found.add(Rule::Connections, format!("{name} needs {needs}"));
            return None;
        };
        // The checker refuses a metric of 0.
        let is_whole = named.metric.fract() == 0.0;
        let metric = if is_whole { named.metric as u32 } else { 0 };
        Some(Connection { offer, sector: named.sector, channel: named.channel, metric })
    }
}

/// Each entry takes one demand between its ends: one of its own rate, if there are several.
fn demands(instance: &Instance, listed: &[ListedDemand]) -> Vec<usize> {
    let mut between = HashMap::<_, Vec<usize>>::new();
    for index in 0..if listed.is_empty() { 0 } else { instance.traffic().len() } {
        let demand = instance.demand(index);
        between.entry((&demand.from, &demand.to)).or_default().push(index);
    }
    let own_weather = &instance.situations()[0];
    let taken = listed.iter().filter_map(|entry| {
        let left = between.get_mut(&(&entry.from, &entry.to))?;
        let rank = |at: &usize| {
            let is_left_out = entry.gets_mbps.is_none();
            (
                instance.demand(left[*at]).mbps != entry.mbps,
                own_weather.can_reach(left[*at]) == is_left_out,
            )
        };
        let best = (0..left.len()).min_by_key(rank)?;
        Some(left.remove(best))
    });
    taken.collect()
}

/// A metric is read as any number, so that a wrong one breaks a rule and not the file.
fn whole<S: Serializer>(metric: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_u32(*metric as u32)
}
