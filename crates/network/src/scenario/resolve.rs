//! Checks a scenario's sites, links and demands, and turns their names into indices.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::problem::Problems;
use super::validate::{check_conditions, check_settings, check_site};
use super::validate_catalogue::check_catalogue;
use super::{ANY_GATEWAY, Demand, InvalidScenario, Link, Place, Position, Scenario, Site};
use crate::{End, SiteId, limits};

/// Looking for a near name reads every site, so only the first few unknown ones get a hint.
const HINTED_PROBLEMS: usize = 20;

pub(crate) struct Resolved {
    /// With `gateways` applied.
    pub(crate) sites: Vec<Site>,
    pub(crate) positions: Vec<Position>,
    pub(crate) site_ids: HashMap<String, SiteId>,
    pub(crate) links: Option<Vec<([SiteId; 2], Link)>>,
    pub(crate) demands: Vec<([End; 2], Demand)>,
}

pub(crate) fn resolve(scenario: &Scenario) -> Result<Resolved, InvalidScenario> {
    check_sizes(scenario)?;
    let mut resolver = Resolver {
        sites: scenario.sites.clone(),
        site_ids: HashMap::new(),
        problems: Problems::default(),
    };
    resolver.index_sites();
    for (index, site) in scenario.sites.iter().enumerate() {
        check_site(site, Place::Site(index), &scenario.rf, &mut resolver.problems);
    }
    let positions = resolver.positions();
    for name in &scenario.gateways {
        if let Some(site) = resolver.site(name, Place::Setting("gateways")) {
            resolver.sites[site].gateway = true;
        }
    }
    let links = scenario.links.as_deref().map(|links| resolver.links(links));
    let demands = match &scenario.demands {
        Some(demands) => resolver.demands(demands),
        None => resolver.default_demands(),
    };
    for (index, condition) in scenario.conditions.iter().enumerate() {
        for name in condition.sites_down.iter().chain(condition.links_down.iter().flatten()) {
            resolver.site(name, Place::Condition(index));
        }
    }
    let routes = scenario.cable_routes.iter().map(|route| [&route.a, &route.b]);
    let owned = scenario.owned.iter().map(|row| [&row.a, &row.b]);
    let places = (0..).map(Place::CableRoute).zip(routes).chain((0..).map(Place::Owned).zip(owned));
    for (place, ends) in places {
        for name in ends {
            resolver.site(name, place.clone());
        }
    }
    let Resolver { sites, site_ids, mut problems } = resolver;
    check_catalogue(scenario, &mut problems);
    check_conditions(&scenario.conditions, &mut problems);
    check_settings(scenario, &mut problems);
    problems.or(Resolved { sites, positions, site_ids, links, demands })
}

fn check_sizes(scenario: &Scenario) -> Result<(), InvalidScenario> {
    let mut problems = Problems::default();
    for (key, count, limit) in [
        ("sites", scenario.sites.len(), limits::SITES),
        ("links", scenario.links.as_ref().map_or(0, Vec::len), limits::LINKS),
        ("demands", scenario.demands.as_ref().map_or(0, Vec::len), limits::DEMANDS),
        ("products", scenario.products.len(), limits::PRODUCTS),
        ("bands", scenario.bands.len(), limits::BANDS),
        ("cable_routes", scenario.cable_routes.len(), limits::CABLE_ROUTES),
        ("owned", scenario.owned.len(), limits::OWNED),
    ] {
        if count > limit {
            let cause = format!("there are {count} {key}, and the limit is {limit}");
            let remedy = match key {
                "products" | "bands" => "keep those that you might buy",
                _ => "plan the network in parts",
            };
            problems.add(Place::Setting(key), cause, remedy);
        }
    }
    problems.or(())
}

struct Resolver {
    sites: Vec<Site>,
    site_ids: HashMap<String, SiteId>,
    problems: Problems,
}

impl Resolver {
    fn index_sites(&mut self) {
        if self.sites.len() < 2 {
            let cause = "a network needs at least two sites";
            self.problems.add(Place::Setting("sites"), cause, "add sites");
        }
        for (index, site) in self.sites.iter().enumerate() {
            let (place, id) = (Place::Site(index), &site.id);
            if id.trim().is_empty() || id == ANY_GATEWAY {
                self.problems.add(place, format!("{id:?} cannot be a site's id"), "name the site");
            } else if *self.site_ids.entry(id.clone()).or_insert(index) != index {
                let cause = format!("the id {id:?} is repeated");
                self.problems.add(place, cause, "rename one of the sites, or remove it");
            }
        }
    }

    fn positions(&mut self) -> Vec<Position> {
        let mut positions: Vec<Position> = Vec::new();
        for (index, site) in self.sites.iter().enumerate() {
            let (place, id) = (Place::Site(index), &site.id);
            let Some(position) = site.position() else {
                let cause = format!("site {id:?} has missing or mixed coordinates");
                self.problems.add(place, cause, "give it x_m and y_m, or lat and lon");
                continue;
            };
            let coordinates = match position {
                Position::Planar { x_m, y_m } => [("x_m", x_m, 1e9), ("y_m", y_m, 1e9)],
                Position::Geographic { lat, lon } => [("lat", lat, 90.0), ("lon", lon, 180.0)],
            };
            for (key, value, most) in coordinates {
                self.problems.require(
                    place.clone(),
                    &format!("{key} of site {id:?}"),
                    value,
                    -most..=most,
                );
            }
            let kind = std::mem::discriminant;
            if positions.first().is_some_and(|first| kind(first) != kind(&position)) {
                let cause =
                    format!("site {id:?} has another kind of coordinates than the first site");
                self.problems.add(
                    place,
                    cause,
                    "use x_m and y_m for all sites, or lat and lon for all",
                );
            }
            positions.push(position);
        }
        positions
    }

    fn site(&mut self, name: &str, place: Place) -> Option<SiteId> {
        let found = self.site_ids.get(name).copied();
        if found.is_none() {
            let near = (self.problems.0.len() < HINTED_PROBLEMS).then(|| self.nearest_id(name));
            let remedy = match near.flatten() {
                Some(near) => format!("did you mean {near:?}? If not, add it to the sites"),
                None => "add it to the sites, or correct the name".to_owned(),
            };
            self.problems.add(place, format!("unknown site {name:?}"), remedy);
        }
        found
    }

    fn nearest_id(&self, name: &str) -> Option<&str> {
        let folded = |text: &str| text.chars().take(40).collect::<String>().to_lowercase();
        let name = folded(name);
        let scored =
            self.sites.iter().map(|s| (strsim::jaro_winkler(&name, &folded(&s.id)), s.id.as_str()));
        scored
            .filter(|(score, _)| *score > 0.85)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }

    fn links(&mut self, links: &[Link]) -> Vec<([SiteId; 2], Link)> {
        let mut seen = HashMap::new();
        let mut resolved: Vec<([SiteId; 2], Link)> = Vec::new();
        for (index, link) in links.iter().enumerate() {
            let place = Place::Link(index);
            let name = format!("link {:?}–{:?}", link.a, link.b);
            if let Some(mbps) = link.rf_mbps.filter(|&mbps| mbps != 0.0) {
                self.problems.require(
                    place.clone(),
                    &format!("rf_mbps of {name}"),
                    mbps,
                    1e-6..=1e9,
                );
            }
            if let Some(mbps) = link.wired_mbps {
                let key = format!("wired_mbps of {name}");
                self.problems.require(place.clone(), &key, mbps, 1e-6..=1e9);
            } else if link.installed && !link.fso {
                let cause = format!("{name} is installed, but fso = false rules it out");
                self.problems.add(place.clone(), cause, "remove one of the two");
            }
            let ends = (self.site(&link.a, place.clone()), self.site(&link.b, place.clone()));
            let (Some(a), Some(b)) = ends else { continue };
            if a == b {
                let cause = format!("{name} joins a site to itself");
                self.problems.add(place, cause, "correct one end, or remove the link");
                continue;
            }
            let link = match link.wired_mbps {
                Some(_) => Link { rf_mbps: None, fso: false, installed: false, ..link.clone() },
                None => link.clone(),
            };
            let values = (link.rf_mbps, link.fso, link.installed, link.wired_mbps);
            match seen.entry((a.min(b), a.max(b))) {
                Entry::Vacant(entry) => {
                    entry.insert((values, resolved.len()));
                    resolved.push(([a, b], link));
                }
                Entry::Occupied(entry) if entry.get().0 != values => {
                    let cause = format!("{name} is listed twice with different values");
                    self.problems.add(place, cause, "keep one entry, which serves both directions");
                }
                Entry::Occupied(entry) => resolved[entry.get().1].1.surveyed |= link.surveyed,
            }
        }
        resolved
    }

    fn demands(&mut self, demands: &[Demand]) -> Vec<([End; 2], Demand)> {
        if demands.is_empty() {
            let remedy = "add a demand, or remove the key to serve every site from the gateways";
            self.problems.add(Place::Setting("demands"), "there are no demands", remedy);
        }
        let has_gateway = self.sites.iter().any(|site| site.gateway);
        let mut resolved = Vec::new();
        for (index, demand) in demands.iter().enumerate() {
            let place = Place::Demand(index);
            let name = format!("demand {:?} → {:?}", demand.from, demand.to);
            self.problems.require(
                place.clone(),
                &format!("mbps of {name}"),
                demand.mbps,
                1e-9..=1e9,
            );
            let ends = [&demand.from, &demand.to].map(|end| match end.as_str() {
                ANY_GATEWAY => Some(End::AnyGateway),
                site => self.site(site, place.clone()).map(End::Site),
            });
            let [Some(from), Some(to)] = ends else { continue };
            let remove = "correct one end, or remove the demand";
            match (from, to) {
                _ if from == to => {
                    self.problems.add(place, format!("{name} runs from a site to itself"), remove);
                }
                (End::AnyGateway, _) | (_, End::AnyGateway) if !has_gateway => {
                    let cause = format!("{name} uses \"*\", but there is no gateway");
                    self.problems.add(place, cause, MARK_A_GATEWAY);
                }
                (End::AnyGateway, End::Site(site)) | (End::Site(site), End::AnyGateway)
                    if self.sites[site].gateway =>
                {
                    let id = &self.sites[site].id;
                    let cause =
                        format!("{name} runs from a site to itself, since {id:?} is a gateway");
                    self.problems.add(place, cause, remove);
                }
                _ => resolved.push(([from, to], demand.clone())),
            }
        }
        resolved
    }

    fn default_demands(&mut self) -> Vec<([End; 2], Demand)> {
        let others = self.sites.iter().enumerate().filter(|(_, site)| !site.gateway);
        let demands: Vec<_> = others
            .map(|(index, site)| {
                ([End::AnyGateway, End::Site(index)], Demand::new(ANY_GATEWAY, &site.id, 1.0))
            })
            .collect();
        let place = Place::Setting("sites");
        if self.sites.len() >= 2 && demands.len() == self.sites.len() {
            let cause = "no demands are listed, and there is no gateway to serve the sites from";
            self.problems.add(place, cause, MARK_A_GATEWAY);
        } else if self.sites.len() >= 2 && demands.is_empty() {
            let cause = "no demands are listed, and every site is a gateway";
            self.problems.add(place, cause, "list the demands, or mark fewer gateways");
        }
        demands
    }
}

const MARK_A_GATEWAY: &str = "set gateway = true on a site, or name one in gateways = [...]";
