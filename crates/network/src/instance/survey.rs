//! Lines between any two sites, for either problem. It is not part of the stable API.

use super::geometry::Geometry;
use super::topology::SiteId;
use crate::sight::{LineOfSight, Profile, Sightline};
use crate::{Problem, Scenario, Site};

/// A scenario's sites on its terrain.
#[derive(Clone, Copy)]
pub struct Survey<'a> {
    /// The sites.
    pub sites: &'a [Site],
    /// The source of verdicts and heights.
    pub source: &'a dyn LineOfSight,
    /// The frequency at which diffraction is worked out.
    pub frequency_ghz: f64,
    pub(super) scenario: &'a Scenario,
    pub(super) geometry: &'a Geometry,
}

impl Survey<'_> {
    /// The distance along the ground.
    pub fn distance_m(&self, a: SiteId, b: SiteId) -> f64 {
        self.geometry.distance_m(a, b)
    }

    /// The sites no farther than `radius_m` from `site`, itself included.
    pub fn sites_within(&self, site: SiteId, radius_m: f64) -> impl Iterator<Item = SiteId> {
        self.geometry.within(site, radius_m)
    }

    /// The verdicts on a line.
    pub fn sightline(&self, a: SiteId, b: SiteId) -> Result<Sightline, Problem> {
        self.source.sightline(&self.sites[a], &self.sites[b], self.frequency_ghz)
    }

    /// A line with the surface in `bins` steps, if the heights of its ends are known.
    pub fn profile(&self, a: SiteId, b: SiteId, bins: usize) -> Option<Profile> {
        let ends = [a, b].map(|site| &self.sites[site]);
        let antennas = [self.source.antenna(ends[0])?, self.source.antenna(ends[1])?];
        let terrain = self.scenario.terrain.clone().unwrap_or_default();
        Some(Profile {
            distance_m: self.distance_m(a, b),
            antenna_m: antennas.map(|antenna| antenna.height_m),
            mast_m: antennas.map(|antenna| antenna.mast_m),
            site_radius_m: terrain.site_radius_m,
            optical_clearance_m: terrain.optical_clearance_m,
            frequency_ghz: self.frequency_ghz,
            surface_m: self.source.surface_between_m(ends[0], ends[1], bins)?,
        })
    }
}
