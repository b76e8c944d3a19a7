//! What routes would cost at a target congestion, estimated without choosing channels.
//!
//! Shares are in units of the target. A row's fill is the airtime of its conflicts, spread evenly
//! over all channels. The cost is the logarithm of a p-norm of the fills, so that a difference of
//! 0.01 stands for about 1% of the throughput:
//!
//! ```text
//! cost = ln(Σ rows  weight × fill^p) / degree  +  overload_weight × Σ overloads.
//! ```
//!
//! Under all-links a row's weight is 1, and the degree is p. Under used-links the weight is the
//! row's own airtime, and the degree is p + 1. An *overload* is the excess of an optical arc, or of
//! a site whose hops do not pack into its radios.

use meshbeam_network::Block;

use crate::mesh::Mesh;
use crate::random::Random;

/// No estimate suits every network, so each draws its parameters from these ranges.
const POWERS: [usize; 2] = [2, 7];
const MOST_WASTE: f64 = 0.8;
const OVERLOAD_WEIGHTS: [f64; 2] = [0.1, 2.0];
/// What even the slightest overload of a site counts for.
const LEAST_OVERLOAD: f64 = 0.1;
/// How an overload's multiplier rises while it lasts, in mean prices of a hop, and then fades.
const MULTIPLIER_RISE: f64 = 0.4;
const MULTIPLIER_DECAY: f64 = 0.97;
/// Smaller shares pack into channels with next to no waste.
const SMALL_SHARE: f64 = 0.25;
/// A hop that cannot fit at all counts this many times, and a missing medium as this share.
const TOO_LARGE: f64 = 3.0;
const MISSING: f64 = 10.0;
/// The least price of airtime, as a share of the mean, so that no detour is free.
const LEAST_PRICE: f64 = 1e-3;
/// Keeps logarithms finite, and multipliers clear of denormal numbers, which are slow.
const TRACE: f64 = 1e-200;

pub(super) struct PooledLoad<'a> {
    mesh: &'a Mesh<'a>,
    target: f64,
    power: i32,
    /// How much of the room that a large share leaves on its channel counts as lost.
    waste: f64,
    overload_weight: f64,
    /// For each arc: its airtime with that waste, and its optical share.
    airtime: Vec<f64>,
    optical_shares: Vec<f64>,
    /// The bit set of the arcs with airtime.
    used: Vec<u64>,
    /// Each flow's radio hops, once for each end: the site, and the share.
    site_hops: Vec<(u32, f64)>,
    rows: Vec<Row>,
    /// For each arc, the slope of the cost in its airtime.
    slopes: Vec<f64>,
    site_multipliers: Vec<f64>,
    optical_multipliers: Vec<f64>,
    pub(super) work: u64,
}

struct Row {
    arc: u32,
    fill: f64,
    weight: f64,
}

/// For each link, what a typical flow pays to cross it.
pub(super) struct LinkPrices {
    pub(super) radio: Vec<f32>,
    pub(super) optical: Vec<f32>,
}

impl<'a> PooledLoad<'a> {
    pub(super) fn new(mesh: &'a Mesh<'a>, target: f64, random: &mut Random) -> Self {
        let (arcs, [lightest, heaviest]) = (mesh.arcs.len(), OVERLOAD_WEIGHTS);
        Self {
            mesh,
            target,
            power: (POWERS[0] + random.below(POWERS[1] - POWERS[0] + 1)) as i32,
            waste: MOST_WASTE * random.unit(),
            overload_weight: lightest * (heaviest / lightest).powf(random.unit()),
            airtime: vec![0.0; arcs],
            optical_shares: vec![0.0; arcs],
            used: vec![0; arcs.div_ceil(64)],
            site_hops: Vec::new(),
            rows: Vec::new(),
            slopes: vec![1.0; arcs],
            site_multipliers: vec![0.0; mesh.sites.len()],
            optical_multipliers: vec![0.0; arcs],
            work: 0,
        }
    }

    pub(super) fn clear(&mut self) {
        self.airtime.fill(0.0);
        self.optical_shares.fill(0.0);
        self.used.fill(0);
        self.site_hops.clear();
    }

    pub(super) fn add_flow(&mut self, arc: u32, mbps: f64, is_optical: bool) {
        let (data, arc) = (self.mesh.arc(arc), arc as usize);
        if is_optical {
            self.optical_shares[arc] += self.share(mbps, data.fso_share);
            return;
        }
        let share = self.share(mbps, data.rf_share);
        self.airtime[arc] += self.with_waste(share);
        self.used[arc / 64] |= 1 << (arc % 64);
        self.site_hops.extend(data.sites.map(|site| (site, share)));
    }

    /// The cost of the flows added since the last clearing. It also moves the multipliers.
    pub(super) fn evaluate(&mut self) -> f64 {
        self.fill_rows();
        self.norm().ln() / self.degree() + self.overload_weight * self.overloads()
    }

    /// Bases the prices on the flows that were last evaluated.
    pub(super) fn linearise(&mut self) {
        let (mesh, channels) = (self.mesh, f64::from(self.mesh.channels));
        let mut slopes = vec![0.0; mesh.arcs.len()];
        let mut fills = slopes.clone();
        for &Row { arc, fill, weight } in &self.rows {
            let slope = weight * f64::from(self.power) * fill.powi(self.power - 1) / channels;
            for other in mesh.arc(arc).conflicts.iter().flat_map(|block| block.slots()) {
                slopes[other] += slope;
                fills[other] += weight;
            }
            self.work += 8 * mesh.arc(arc).conflicts.len() as u64;
        }
        // Under used-links, an arc's airtime also adds to the weight of its own row.
        let own_row = if mesh.fixed_rows.is_none() { channels.recip() } else { 0.0 };
        let scale = (self.norm() * self.degree()).recip();
        let slope = |(slope, fill): (f64, f64)| scale * (slope + own_row * fill.powi(self.power));
        self.slopes = slopes.into_iter().zip(fills).map(slope).collect();
    }

    /// A link's price is the mean of its two directions'.
    pub(super) fn prices(&mut self) -> LinkPrices {
        let mesh = self.mesh;
        let least =
            LEAST_PRICE * (self.slopes.iter().sum::<f64>() / self.slopes.len() as f64 + 1e-6);
        let (mut radio, mut optical) = (vec![0.0; mesh.links], vec![0.0; mesh.links]);
        for (arc, data) in mesh.arcs.iter().enumerate() {
            let at_sites = data.sites.map(|site| self.site_multipliers[site as usize]);
            let by_radio = (least + self.slopes[arc] + at_sites[0] + at_sites[1])
                * self.with_waste(self.share(mesh.typical_mbps, data.rf_share));
            let by_light = (least + self.optical_multipliers[arc])
                * (mesh.typical_mbps * data.fso_share / self.target);
            radio[mesh.link(arc as u32)] += 0.5 * by_radio as f32;
            optical[mesh.link(arc as u32)] += 0.5 * by_light as f32;
        }
        self.work += 2 * mesh.arcs.len() as u64;
        LinkPrices { radio, optical }
    }

    fn share(&self, mbps: f64, share_per_mbps: f64) -> f64 {
        (mbps * share_per_mbps / self.target).min(MISSING)
    }

    fn with_waste(&self, share: f64) -> f64 {
        match share {
            ..SMALL_SHARE => share,
            ..=1.0 => share + self.waste * (share.recip().floor().recip() - share),
            _ => TOO_LARGE * share,
        }
    }

    fn fill_rows(&mut self) {
        let (mesh, channels) = (self.mesh, f64::from(self.mesh.channels));
        self.rows.clear();
        let counted = (0..).zip(mesh.fixed_rows.as_ref().unwrap_or(&self.used));
        for arc in counted.flat_map(|(word, &bits)| Block { word, bits }.slots()) {
            let (mut airtime, mut steps) = (0.0, 0);
            for block in mesh.arcs[arc].conflicts {
                let bits = block.bits & self.used[block.word as usize];
                airtime +=
                    Block { bits, ..*block }.slots().map(|arc| self.airtime[arc]).sum::<f64>();
                steps += 4 + u64::from(bits.count_ones());
            }
            let weight = if mesh.fixed_rows.is_some() { 1.0 } else { self.airtime[arc] / channels };
            self.rows.push(Row { arc: arc as u32, fill: airtime / channels, weight });
            self.work += steps / 8;
        }
        self.work += mesh.arcs.len() as u64 / 4;
    }

    fn norm(&self) -> f64 {
        TRACE + self.rows.iter().map(|row| row.weight * row.fill.powi(self.power)).sum::<f64>()
    }

    fn degree(&self) -> f64 {
        f64::from(self.power + i32::from(self.mesh.fixed_rows.is_none()))
    }

    /// Adds them up, and raises the multiplier of each.
    fn overloads(&mut self) -> f64 {
        let rise =
            MULTIPLIER_RISE * self.overload_weight / (1.0 + self.airtime.iter().sum::<f64>());
        for multiplier in self.site_multipliers.iter_mut().chain(&mut self.optical_multipliers) {
            *multiplier = MULTIPLIER_DECAY * *multiplier + TRACE;
        }
        self.site_hops.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.total_cmp(&a.1)));
        self.work += 3 * self.site_hops.len() as u64;
        let (mut sum, mut radios) = (0.0, Vec::new());
        for hops in self.site_hops.chunk_by(|a, b| a.0 == b.0) {
            let site = hops[0].0 as usize;
            radios.clear();
            radios.resize(self.mesh.sites[site].radios.max(1) as usize, 0.0);
            let fullest = pack(hops.iter().map(|hop| hop.1), &mut radios);
            if fullest > 1.0 {
                sum += fullest - 1.0 + LEAST_OVERLOAD;
                self.site_multipliers[site] += rise;
            }
        }
        for (&share, multiplier) in self.optical_shares.iter().zip(&mut self.optical_multipliers) {
            if share > 1.0 {
                sum += share - 1.0;
                *multiplier += rise;
            }
        }
        sum
    }
}

/// The longest-processing-time rule: each share, the largest first, goes to the emptiest radio.
/// Returns the fill of the fullest.
fn pack(falling_shares: impl Iterator<Item = f64>, radios: &mut [f64]) -> f64 {
    for share in falling_shares {
        if let Some(emptiest) = radios.iter_mut().min_by(|a, b| a.total_cmp(b)) {
            *emptiest += share;
        }
    }
    radios.iter().copied().fold(0.0, f64::max)
}
