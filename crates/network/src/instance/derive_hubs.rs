//! The lines that thinning by `rf.neighbours` must keep where equipment costs money: a cheap
//! network hangs many sites on a few hubs, which are seldom their nearest neighbours.

use std::cmp::Reverse;

use super::derive_visible::{Candidates, near_together};
use super::geometry::Geometry;
use crate::sight::{LineOfSight, MOST_CANDIDATES, Sightline, Visibility};
use crate::{Problem, Site, SiteId};

/// One in so many of the sites that may relay counts as a hub.
const SITES_PER_HUB: usize = 8;
/// How many lines are tried to rate a site's view.
const SAMPLED_LINES: usize = 100;
const GATEWAYS_KEPT: usize = 3;

struct OpenGround;

impl LineOfSight for OpenGround {
    fn sightline(&self, _: &Site, _: &Site, _: f64) -> Result<Sightline, Problem> {
        Ok(Sightline::new(Visibility::Clear, Visibility::Clear))
    }
}

/// Each site's lines to its nearest visible gateways, and to its `count` nearest visible hubs and
/// relays. The hubs are the sites with the widest views.
pub(super) fn lines_to_hubs(
    sites: &[Site],
    geometry: &Geometry,
    range_m: f64,
    count: u32,
    source: Option<&dyn LineOfSight>,
) -> Result<Vec<[SiteId; 2]>, Problem> {
    let candidates = Candidates { source: source.unwrap_or(&OpenGround), sites, geometry, range_m };
    let relays = |site: SiteId| sites[site].relay != Some(false);
    let mut ranked = Vec::new();
    for (place, a) in near_together(geometry).filter(|&site| relays(site)).enumerate() {
        let mut seen = 0;
        if source.is_some() {
            let near: Vec<_> =
                candidates.in_range(a, &geometry.tree).take(MOST_CANDIDATES).collect();
            for &b in near.iter().step_by(near.len().div_ceil(SAMPLED_LINES).max(1)) {
                seen += usize::from(candidates.sees(a, b)?);
            }
        }
        // Among equals, the hubs are spread evenly over the ground.
        ranked.push((Reverse((seen, sites[a].max_devices)), place % SITES_PER_HUB, a));
    }
    ranked.sort_unstable();
    let mut is_hub = vec![false; sites.len()];
    let best = ranked.iter().take(ranked.len().div_ceil(SITES_PER_HUB));
    best.for_each(|entry| is_hub[entry.2] = true);
    let mut targets = vec![
        (candidates.tree_of(|site| sites[site].gateway), GATEWAYS_KEPT),
        (candidates.tree_of(|site| is_hub[site]), count as usize),
    ];
    if ranked.len() < sites.len() {
        targets.push((candidates.tree_of(relays), count as usize));
    }
    let mut pairs = Vec::new();
    for a in near_together(geometry) {
        for (tree, count) in &targets {
            let seen = candidates.nearest_visible(a, tree, *count)?;
            pairs.extend(seen.into_iter().map(|b| [a.min(b), a.max(b)]));
        }
        if pairs.len() > 4 * crate::limits::LINKS {
            break;
        }
    }
    Ok(pairs)
}
