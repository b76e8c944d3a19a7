//! What an instance can say about heights, and about lines that are not among its links.

use super::survey::Survey;
use super::{Instance, SiteId};
use crate::plan::MastAdvice;
use crate::sight::{Antenna, Profile, Sightline};
use crate::{End, Position};

impl Instance {
    /// The frequency at which diffraction is worked out.
    pub fn sight_frequency_ghz(&self) -> f64 {
        super::sightlines::frequency_ghz(self.scenario())
    }

    /// The verdicts on any pair of sites, if there is a source of them and it can answer.
    pub fn sight_between(&self, a: SiteId, b: SiteId) -> Option<Sightline> {
        self.survey()?.sightline(a, b).ok()
    }

    /// How high a site's antenna stands, if that is known.
    pub fn antenna(&self, site: SiteId) -> Option<Antenna> {
        self.line_of_sight()?.antenna(&self.topology().sites()[site])
    }

    /// The line between any two sites, with the surface in `bins` steps, if their heights are known.
    pub fn profile(&self, a: SiteId, b: SiteId, bins: usize) -> Option<Profile> {
        self.survey()?.profile(a, b, bins)
    }

    /// The sites on their terrain, if there is one. It is not part of the stable API.
    #[doc(hidden)]
    pub fn survey(&self) -> Option<Survey<'_>> {
        Some(Survey {
            sites: self.topology().sites(),
            source: self.line_of_sight()?,
            frequency_ghz: self.sight_frequency_ghz(),
            scenario: self.scenario(),
            geometry: &self.topology().geometry,
        })
    }

    /// The ground or roof at each point of a picture, with NaN where it is missing. The points are
    /// about `spacing_m` apart. There is no answer if reading them would take long.
    pub fn surface_m(&self, points: &[Position], spacing_m: f64) -> Option<Vec<f32>> {
        self.line_of_sight()?.surface_m(points, spacing_m)
    }

    /// The masts that would connect sites with demands, the lowest first.
    pub(crate) fn mast_advice(&self) -> Vec<MastAdvice> {
        let (masts, sites) = (&self.frozen.layout.masts, self.topology().sites());
        let mut is_wanted = vec![false; masts.all().len()];
        for end in self.frozen.demand_ends.iter().flatten() {
            if let End::Site(site) = *end
                && let Some(index) = masts.index_for(site)
            {
                is_wanted[index] = true;
            }
        }
        let wanted = masts.all().iter().zip(is_wanted).filter(|entry| entry.1);
        wanted.map(|(mast, _)| mast.advice(sites)).collect()
    }
}
