//! Every pair of sites that sees each other.

use std::sync::atomic::{AtomicUsize, Ordering};

use meshbeam_network::sight::Sightline;
use meshbeam_network::{Instance, Problem, SiteId, Survey};
use rayon::prelude::*;

/// Two sites, and the line between them.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The sites, in the scenario's order.
    pub sites: [SiteId; 2],
    /// The distance between them.
    pub distance_m: f64,
    /// What lies between them.
    pub line: Sightline,
}

/// The pairs no farther apart than `most_m` whose radio line is not blocked, whatever the radio's
/// range, in order. It uses every core, and calls `on_site` as it finishes each site's lines.
///
/// # Errors
/// If the instance has no source of verdicts, that source fails, or more than `most_pairs` are found.
pub fn visible_pairs(
    instance: &Instance,
    most_m: f64,
    most_pairs: usize,
    on_site: impl Fn(SiteId) + Sync,
) -> Result<Vec<Pair>, Problem> {
    let survey = instance.survey().ok_or_else(|| {
        Problem::in_terrain(
            "the scenario has none",
            "add a [terrain] table that names a raster or buildings",
        )
    })?;
    visible_pairs_in(survey, most_m, most_pairs, on_site)
}

/// The same for either problem. It is not part of the stable API.
#[doc(hidden)]
pub fn visible_pairs_in(
    survey: Survey<'_>,
    most_m: f64,
    most_pairs: usize,
    on_site: impl Fn(SiteId) + Sync,
) -> Result<Vec<Pair>, Problem> {
    let (sites, found) = (survey.sites, AtomicUsize::new(0));
    let pairs_from = |a: SiteId| {
        let mut pairs = Vec::new();
        // Neighbours come together, so their lines cross the same tiles.
        for b in survey.sites_within(a, most_m).filter(|&b| a < b) {
            if !survey.source.blocks_radio(&sites[a], &sites[b])? {
                let line = survey.sightline(a, b)?;
                pairs.push(Pair { sites: [a, b], distance_m: survey.distance_m(a, b), line });
            }
        }
        if found.fetch_add(pairs.len(), Ordering::Relaxed) + pairs.len() > most_pairs {
            let cause =
                format!("more than the limit of {most_pairs} pairs of sites see each other");
            return Err(Problem::in_terrain(cause, "narrow the search to a shorter distance"));
        }
        pairs.sort_unstable_by_key(|pair| pair.sites);
        on_site(a);
        Ok(pairs)
    };
    Ok((0..sites.len()).into_par_iter().map(pairs_from).collect::<Result<Vec<_>, _>>()?.concat())
}
