//! A member of the population: a valid plan, and how good it is.

use std::collections::BTreeSet;

use meshbeam_network::LinkId;

use crate::load_state::Weights;
use crate::mesh::{Mesh, Paths};
use crate::paths::congestion_of;
use crate::random::Random;

#[derive(Clone)]
pub(crate) struct Individual {
    pub(crate) paths: Paths,
    /// The fill of the fullest row.
    pub(crate) congestion: f64,
    /// How many rows stand in the way of the next gain, or `usize::MAX` if they were not counted.
    /// It shows progress along a plateau, where the congestion stays the same.
    pub(crate) full_rows: usize,
    /// The constraint weights that its last run ended with.
    pub(crate) weights: Weights,
}

impl Individual {
    pub(crate) fn new(mesh: &Mesh<'_>, paths: Paths) -> Self {
        let congestion = congestion_of(mesh, &paths);
        Self { paths, congestion, full_rows: usize::MAX, weights: Vec::new() }
    }

    /// Path relinking on the optical links: a placement part of the way from this individual's to
    /// another's. It is empty if they have the same links.
    pub(crate) fn relink(&self, other: &Self, mesh: &Mesh<'_>, random: &mut Random) -> Vec<LinkId> {
        let (own, theirs) = (self.bought_links(mesh), other.bought_links(mesh));
        let mut entering: Vec<_> = theirs.difference(&own).copied().collect();
        let mut leaving: Vec<_> = own.difference(&theirs).copied().collect();
        if entering.is_empty() {
            return entering;
        }
        let mut placement: Vec<_> = own.intersection(&theirs).copied().collect();
        for _ in 0..=random.below(entering.len()) {
            placement.push(entering.swap_remove(random.below(entering.len())));
        }
        while placement.len() < mesh.budget && !leaving.is_empty() {
            placement.push(leaving.swap_remove(random.below(leaving.len())));
        }
        placement
    }

    pub(crate) fn bought_links(&self, mesh: &Mesh<'_>) -> BTreeSet<LinkId> {
        let optical = self.paths.iter().flatten().filter(|hop| hop.medium == mesh.fso());
        optical.filter(|hop| mesh.arc(hop.arc).is_candidate).map(|hop| mesh.link(hop.arc)).collect()
    }

    /// Lower is better.
    pub(crate) fn rank(&self) -> (u64, usize) {
        // Positive floats order as their bits do, and the last bits are rounding error.
        (self.congestion.to_bits() >> 16, self.full_rows)
    }
}
