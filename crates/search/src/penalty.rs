//! The penalty function, which turns "minimise the fullest row" into a sum that moves can lower:
//!
//! ```text
//! cost = Σ rows  weight × part × (constant + linear × excess + square × excess²)   where excess > 0
//!      + Σ hops  per_hop × Mbit/s + airtime × share of a channel
//!      + per_radio × radios in use
//! ```
//!
//! A row's *fill* is its total at a scale of 1, and its *excess* is the fill less the target. So a
//! target of z asks for a scale of 1 / z. The fill of the fullest row is the *congestion*.
//!
//! Under used-links every hop in use has a row, so many light hops that conflict with each other
//! would pay many times for one excess, and a heavy hop once. A row's *part*, which is
//! `base + per_share × its own hop's share`, evens that out.

use crate::mesh::Mesh;

/// The cost of a radio where several copies compete for them.
const SHARED_RADIO: f64 = 0.05;
/// The cost of a typical flow on any hop.
const PER_HOP: f64 = 0.1;
/// A row's part: the least, and what is added for a hop that fills the row alone.
const BASE_PART: f64 = 0.28;
const SMOOTH_PART: f64 = 2.5;
const SHARP_PART: f64 = 3.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Penalty {
    pub(crate) target: f64,
    constant: f64,
    linear: f64,
    square: f64,
    pub(crate) base: f64,
    pub(crate) per_share: f64,
    pub(crate) airtime: f64,
    pub(crate) per_hop: f64,
    pub(crate) per_radio: f64,
}

impl Penalty {
    pub(crate) const NONE: Self = Self {
        target: f64::MAX,
        constant: 0.0,
        linear: 0.0,
        square: 0.0,
        base: 1.0,
        per_share: 0.0,
        airtime: 0.0,
        per_hop: 0.0,
        per_radio: 0.0,
    };

    /// A quadratic penalty that starts a share `knee` below the congestion `level`. Costs are
    /// scaled so that a typical flow pays about 1 on a row at that level, on any network, and
    /// `airtime` on each radio hop.
    pub(crate) fn smooth(mesh: &Mesh<'_>, level: f64, knee: f64, airtime: f64) -> Self {
        let unit_share = mesh.typical_share.min(level);
        Self {
            target: level * (1.0 - knee),
            square: 0.5 / (unit_share * level * knee),
            airtime: airtime / unit_share,
            ..Self::common(mesh, SMOOTH_PART / level)
        }
    }

    /// A penalty that even the slightest excess over the target incurs.
    pub(crate) fn sharp(mesh: &Mesh<'_>, target: f64) -> Self {
        let unit_share = mesh.typical_share.min(target);
        Self {
            target,
            constant: 1.6,
            linear: 1.0 / unit_share,
            airtime: 0.3 / unit_share,
            ..Self::common(mesh, SHARP_PART / target)
        }
    }

    /// A sharp penalty for where every channel is full, so that only saved airtime makes room. It
    /// cares little how many rows are over the target, and much how long the routes are.
    pub(crate) fn balancing(mesh: &Mesh<'_>, target: f64) -> Self {
        let sharp = Self::sharp(mesh, target);
        Self { constant: 0.1, airtime: sharp.linear, ..sharp }
    }

    /// Counts hops, and makes any row over the target cost more than all of them.
    pub(crate) fn hops_within(mesh: &Mesh<'_>, target: f64) -> Self {
        let heaviest = mesh.flows.iter().map(|flow| flow.mbps).fold(mesh.typical_mbps, f64::max);
        let constant = 1e3 * mesh.flows.len() as f64 * heaviest / mesh.typical_mbps;
        Self {
            target,
            constant,
            per_hop: 1.0 / mesh.typical_mbps,
            airtime: 1e-3 / target,
            ..Self::NONE
        }
    }

    fn common(mesh: &Mesh<'_>, per_share: f64) -> Self {
        let (base, per_share) =
            if mesh.fixed_rows.is_none() { (BASE_PART, per_share) } else { (1.0, 0.0) };
        let per_radio = if mesh.copies.len() > 1 { SHARED_RADIO } else { 0.0 };
        Self { base, per_share, per_hop: PER_HOP / mesh.typical_mbps, per_radio, ..Self::NONE }
    }

    /// The part of a row whose own hop has this share.
    #[inline]
    pub(crate) fn part(&self, share: f64) -> f64 {
        self.base + self.per_share * share
    }

    /// The penalty on a row whose weight and part are 1.
    #[inline]
    pub(crate) fn of(&self, fill: f64) -> f64 {
        let excess = fill - self.target;
        if excess > 0.0 {
            self.constant + excess * (self.linear + excess * self.square)
        } else {
            0.0
        }
    }
}
