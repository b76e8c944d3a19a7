//! A member of the population: a valid plan, and how good it is.

use std::collections::BTreeSet;

use meshbeam_network::LinkId;

use crate::mesh::{Mesh, Paths};
use crate::paths::congestion_of;

#[derive(Clone)]
pub(crate) struct Individual {
    pub(crate) paths: Paths,
    /// The fill of the fullest row.
    pub(crate) congestion: f64,
    /// How many rows stand in the way of the next gain, or `usize::MAX` if they were not counted.
    /// It shows progress along a plateau, where the congestion stays the same.
    pub(crate) full_rows: usize,
}

impl Individual {
    pub(crate) fn new(mesh: &Mesh<'_>, paths: Paths) -> Self {
        let congestion = congestion_of(mesh, &paths);
        Self { paths, congestion, full_rows: usize::MAX }
    }

    pub(crate) fn bought_links(&self, mesh: &Mesh<'_>) -> Vec<LinkId> {
        let optical = self.paths.iter().flatten().filter(|hop| hop.medium == mesh.fso());
        let bought = optical.filter(|hop| mesh.arc(hop.arc).is_candidate);
        Vec::from_iter(bought.map(|hop| mesh.link(hop.arc)).collect::<BTreeSet<_>>())
    }

    /// Lower is better.
    pub(crate) fn rank(&self) -> (u64, usize) {
        // Positive floats order as their bits do, and the last bits are rounding error.
        (self.congestion.to_bits() >> 16, self.full_rows)
    }
}
