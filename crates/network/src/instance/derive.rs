//! Links for a scenario that lists none.

use petgraph::unionfind::UnionFind;
use rstar::RTree;

use super::derive_visible::Candidates;
use super::geometry::{Geometry, Point};
use super::masts::Masts;
use crate::settings::Rf;
use crate::sight::LineOfSight;
use crate::{Place, Problem, Site, SiteId, limits};

/// The pairs that meet (1) and are not blocked, in site order, and the masts that would connect more.
pub(super) fn derive_links(
    sites: &[Site],
    geometry: &Geometry,
    rf: &Rf,
    source: Option<&dyn LineOfSight>,
) -> Result<(Vec<[SiteId; 2]>, Masts), Problem> {
    let Some(range_m) = rf.range_m() else { return Ok(Default::default()) };
    derive_links_within(sites, geometry, range_m, rf.neighbours, source, Vec::new())
}

/// As [`derive_links`], for any range, and with `more` pairs that are known to be in sight.
pub(super) fn derive_links_within(
    sites: &[Site],
    geometry: &Geometry,
    range_m: f64,
    neighbours: Option<u32>,
    source: Option<&dyn LineOfSight>,
    more: Vec<[SiteId; 2]>,
) -> Result<(Vec<[SiteId; 2]>, Masts), Problem> {
    let candidates = source.map(|source| Candidates { source, sites, geometry, range_m });
    let mut pairs = match (&candidates, neighbours) {
        (None, _) => pairs_in_range(geometry, neighbours, range_m)?,
        (Some(candidates), None) => candidates.all_pairs()?,
        (Some(candidates), Some(count)) => candidates.nearest_pairs(count as usize)?,
    };
    pairs.extend(more);
    sort_and_check(&mut pairs, range_m)?;
    let masts = candidates.map(|candidates| Masts::find(&candidates, &pairs));
    Ok((pairs, masts.unwrap_or_default()))
}

fn pairs_in_range(
    geometry: &Geometry,
    neighbours: Option<u32>,
    range_m: f64,
) -> Result<Vec<[SiteId; 2]>, Problem> {
    let sites = 0..geometry.points.len();
    let mut pairs: Vec<_> = match neighbours {
        None => sites
            .flat_map(|a| geometry.within(a, range_m).filter(move |&b| a < b).map(move |b| [a, b]))
            .take(limits::LINKS + 1)
            .collect(),
        Some(count) => sites
            .flat_map(|a| {
                let nearest = geometry.tree.nearest_neighbor_iter(geometry.points[a].geom());
                (nearest.map(|point| point.data).filter(move |&b| b != a).take(count as usize))
                    .filter(move |&b| geometry.is_within(a, b, range_m))
                    .map(move |b| [a.min(b), a.max(b)])
            })
            .take(2 * limits::LINKS + 1)
            .collect(),
    };
    sort_and_check(&mut pairs, range_m)?;
    if neighbours.is_some() {
        join_clusters(geometry, range_m, &mut pairs);
    }
    Ok(pairs)
}

fn sort_and_check(pairs: &mut Vec<[SiteId; 2]>, range_m: f64) -> Result<(), Problem> {
    pairs.sort_unstable();
    pairs.dedup();
    if pairs.len() > limits::LINKS {
        return Err(Problem::new(
            Place::Setting("rf.neighbours"),
            format!(
                "the radio reaches {range_m:.0} m, which makes more than {} links",
                limits::LINKS
            ),
            "set rf.neighbours = 8 to link only near sites, lower rf.tx_power_dbm, or list the links",
        ));
    }
    Ok(())
}

/// Adds the shortest links that join what `rf.neighbours` cut apart (Borůvka's method).
fn join_clusters(geometry: &Geometry, range_m: f64, pairs: &mut Vec<[SiteId; 2]>) {
    let mut clusters = UnionFind::new(geometry.points.len());
    for &[a, b] in pairs.iter() {
        clusters.union(a, b);
    }
    loop {
        let before = pairs.len();
        for [a, b] in shortest_ways_out(geometry, &clusters.clone().into_labeling()) {
            if geometry.is_within(a, b, range_m) && clusters.union(a, b) {
                pairs.push([a.min(b), a.max(b)]);
            }
        }
        if pairs.len() == before {
            return;
        }
    }
}

/// For each cluster, its closest pair with a site of another.
fn shortest_ways_out(geometry: &Geometry, labels: &[usize]) -> Vec<[SiteId; 2]> {
    let mut names = labels.to_vec();
    names.sort_unstable();
    names.dedup();
    let cluster_of: Vec<_> =
        labels.iter().map(|label| names.partition_point(|name| name < label)).collect();
    let mut shortest: Vec<Option<[SiteId; 2]>> = vec![None; names.len()];
    // Two clusters differ in some bit of their number, so one split for each bit meets every pair.
    for bit in 0..names.len().next_power_of_two().trailing_zeros() {
        let (ones, zeros): (Vec<Point>, Vec<Point>) =
            geometry.points.iter().partition(|point| cluster_of[point.data] >> bit & 1 == 1);
        for (inside, outside) in [(&ones, &zeros), (&zeros, &ones)] {
            let outside = RTree::bulk_load(outside.clone());
            for point in inside {
                let Some(other) = outside.nearest_neighbor(point.geom()) else { continue };
                let best = &mut shortest[cluster_of[point.data]];
                let length_m = geometry.chord_m(point.data, other.data);
                if best.is_none_or(|[a, b]| length_m < geometry.chord_m(a, b)) {
                    *best = Some([point.data, other.data]);
                }
            }
        }
    }
    shortest.into_iter().flatten().collect()
}
