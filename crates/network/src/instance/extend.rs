//! Where other models of propagation and conflict plug in.

use super::topology::{Arc, Topology};
use crate::{Atmosphere, Site};

/// A propagation model, which has the last word on each arc's capacities.
///
/// Each method gets what the built-in physics gives, to refine or replace. A result that is not a
/// positive finite number counts as no capacity.
pub trait Propagation: Send + Sync {
    /// The radio capacity. It is not asked for a link that states its own `rf_mbps`.
    fn rf_mbps(&self, _span: &Span<'_>, built_in_mbps: f64) -> f64 {
        built_in_mbps
    }

    /// The radio capacity in this weather. Unless it is overridden, it asks
    /// [`rf_mbps`](Self::rf_mbps). An arc with no radio in clear air has none in any weather.
    fn rf_mbps_in(&self, span: &Span<'_>, _air: Atmosphere, built_in_mbps: f64) -> f64 {
        self.rf_mbps(span, built_in_mbps)
    }

    /// The optical capacity in this weather. It is not asked for a link with `fso = false`, or
    /// one whose line of sight is blocked.
    fn fso_mbps(&self, _span: &Span<'_>, _air: Atmosphere, built_in_mbps: f64) -> f64 {
        built_in_mbps
    }
}

/// The arc that a model is asked about.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Span<'a> {
    /// The transmitter.
    pub from: &'a Site,
    /// The receiver.
    pub to: &'a Site,
    /// The distance between them.
    pub distance_m: f64,
}

/// A rule that replaces the scenario's `interference.model`.
///
/// Two arcs conflict when either disturbs the other, and always when they share a site.
pub trait ConflictRule {
    /// Whether sending on `source` spoils reception on `victim`.
    fn disturbs(&self, topology: &Topology, source: &Arc, victim: &Arc) -> bool;

    /// No transmitter disturbs a receiver farther away than this. Stating it spares a large
    /// network the comparison of every pair of arcs.
    fn reach_m(&self) -> f64 {
        f64::INFINITY
    }
}

impl<'a> Span<'a> {
    /// The arc between two sites that lie this far apart.
    pub fn new(from: &'a Site, to: &'a Site, distance_m: f64) -> Self {
        Self { from, to, distance_m }
    }

    pub(crate) fn of(topology: &'a Topology, arc: &Arc) -> Self {
        let sites = topology.sites();
        Self { from: &sites[arc.from], to: &sites[arc.to], distance_m: arc.distance_m }
    }
}

pub(super) fn usable(mbps: f64) -> f64 {
    if mbps.is_normal() && mbps > 0.0 { mbps } else { 0.0 }
}
