//! What the paper's problem and the catalogue's have in common: checked sites, links and demands,
//! and their geometry. It is not part of the stable API.

use std::collections::HashMap;

use super::derive::derive_links_within;
use super::derive_hubs::lines_to_hubs;
use super::derive_visible::near_together;
use super::geometry::{Geometry, Horizon};
use super::masts::Masts;
use super::sightlines;
use super::survey::Survey;
use super::topology::{End, SiteId};
use crate::plan::MastAdvice;
use crate::scenario::{Resolved, resolve};
use crate::sight::{LineOfSight, Sightline};
use crate::{Demand, InvalidScenario, Link, Problem, Scenario, Site};

/// A scenario's sites, links and demands, checked and in indices.
pub struct GroundPlan {
    /// With `gateways` applied.
    pub sites: Vec<Site>,
    /// Listed or derived.
    pub links: Vec<([SiteId; 2], Link)>,
    /// Listed, or the default ones.
    pub demands: Vec<([End; 2], Demand)>,
    /// What the source of verdicts found odd about the sites.
    pub warnings: Vec<Problem>,
    site_ids: HashMap<String, SiteId>,
    geometry: Geometry,
    horizons: Vec<Horizon>,
    masts: Masts,
}

impl GroundPlan {
    /// Validates the scenario. If it lists no links, they are derived up to `range_m`, which is
    /// asked for only once the scenario is known to be sound.
    pub fn new(
        scenario: &Scenario,
        range_m: impl FnOnce() -> Option<f64>,
        source: Option<&dyn LineOfSight>,
    ) -> Result<Self, InvalidScenario> {
        let Resolved { sites, positions, site_ids, links, demands } = resolve(scenario)?;
        sightlines::require_source(scenario, source)?;
        let geometry = Geometry::new(positions);
        let warnings = source.map_or(Ok(Vec::new()), |source| source.check_sites(&sites))?;
        let (links, masts) = match (links, range_m()) {
            (Some(listed), _) => (listed, Masts::default()),
            (None, None) => Default::default(),
            (None, Some(range_m)) => {
                let neighbours = scenario.rf.neighbours;
                let more = match neighbours {
                    Some(count) => lines_to_hubs(&sites, &geometry, range_m, count, source)?,
                    None => Vec::new(),
                };
                let (pairs, masts) =
                    derive_links_within(&sites, &geometry, range_m, neighbours, source, more)?;
                let link = |[a, b]: [SiteId; 2]| ([a, b], Link::new(&sites[a].id, &sites[b].id));
                (pairs.into_iter().map(link).collect(), masts)
            }
        };
        let horizons = (0..sites.len()).map(|site| geometry.horizon(site)).collect();
        Ok(Self { sites, links, demands, warnings, site_ids, geometry, horizons, masts })
    }

    /// The site of this name.
    pub fn site_named(&self, id: &str) -> Option<SiteId> {
        self.site_ids.get(id).copied()
    }

    /// The distance along the ground.
    pub fn distance_m(&self, a: SiteId, b: SiteId) -> f64 {
        self.geometry.distance_m(a, b)
    }

    /// The straight distance, which is far quicker to work out.
    #[inline]
    pub fn chord_m(&self, a: SiteId, b: SiteId) -> f64 {
        self.geometry.chord_m(a, b)
    }

    /// How far east and north of `from` another site lies.
    #[inline]
    pub fn offset_m(&self, from: SiteId, to: SiteId) -> [f64; 2] {
        self.horizons[from].offset_m(self.geometry.points[to].geom())
    }

    /// A site in metres from the Earth's centre, or on the plane z = 0.
    pub fn point_m(&self, site: SiteId) -> [f64; 3] {
        *self.geometry.points[site].geom()
    }

    /// A direction at a site, given east and north, in the axes of [`point_m`](Self::point_m).
    pub fn direction(&self, site: SiteId, east_and_north: [f64; 2]) -> [f64; 3] {
        self.horizons[site].direction(east_and_north)
    }

    /// The sites in an order that keeps near ones together, for a terrain's cache.
    pub fn near_together(&self) -> impl Iterator<Item = SiteId> {
        near_together(&self.geometry)
    }

    /// The sites on a terrain.
    pub fn survey<'a>(
        &'a self,
        scenario: &'a Scenario,
        source: &'a dyn LineOfSight,
        frequency_ghz: f64,
    ) -> Survey<'a> {
        Survey { sites: &self.sites, source, frequency_ghz, scenario, geometry: &self.geometry }
    }

    /// The lowest mast that would connect a site that the terrain cuts off.
    pub fn mast_for(&self, site: SiteId) -> Option<MastAdvice> {
        let mast = &self.masts.all()[self.masts.index_for(site)?];
        Some(mast.advice(&self.sites))
    }

    /// Warns of links that look blocked or lack heights. `lines` has an entry for each link.
    pub fn sight_warnings(&self, lines: &[Option<Sightline>]) -> Vec<Problem> {
        let links: Vec<_> = self.links.iter().map(|link| link.1.clone()).collect();
        sightlines::verdict_warnings(lines, &links)
    }
}
