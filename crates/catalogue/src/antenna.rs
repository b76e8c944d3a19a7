//! Where antennas point, and when two connections on one channel conflict.

use meshbeam_network::SiteId;
use meshbeam_physics::AntennaPattern;

use crate::TOLERANCE;
use crate::angle::off_axis_deg;
use crate::instance::{Instance, OfferId, ProductId};

/// One end of a radio connection, in dry air.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Antenna {
    /// Where it stands.
    pub site: SiteId,
    /// Its product.
    pub product: ProductId,
    /// Its axis, clockwise from north. A dish aimed at a site within 1 m has none.
    pub azimuth_deg: Option<f64>,
    /// Its gain on that axis.
    pub gain_dbi: f64,
    /// How the gain falls off it.
    pub pattern: AntennaPattern,
    /// What it sends, under power control.
    pub power_dbm: f64,
    /// The most interference over the noise that does not disturb what it receives.
    pub bearable_db: f64,
}

impl Instance {
    /// The antennas at an offer's `a` and `b`, if it is a radio. A sector's hub points at
    /// `azimuth_deg`.
    pub fn antennas(&self, id: OfferId, azimuth_deg: Option<f64>) -> Option<[Antenna; 2]> {
        let offer = &self.offers()[id];
        let (product, sites) = (offer.product?, [offer.a, offer.b]);
        let radio = self.model(product).radio()?;
        let tolerance_db = self.scenario().interference.tolerance_db();
        Some([0, 1].map(|end| {
            Antenna {
                site: sites[end],
                product,
                azimuth_deg: (azimuth_deg.filter(|_| end == 0))
                    .or_else(|| self.bearing_deg(sites[end], sites[1 - end])),
                gain_dbi: radio.ends[end].gain_dbi,
                pattern: radio.ends[end].pattern,
                power_dbm: radio.controlled_power_dbm(end, offer.path()),
                bearable_db: radio.bearable_db(1 - end, offer.path(), tolerance_db),
            }
        }))
    }

    /// Which arcs of two connections conflict, if they share a channel. Entry `[i][j]` is for the
    /// arc that the first sends from its end `i`, and the arc that the second sends from its end `j`.
    pub fn conflicts(&self, first: &[Antenna; 2], second: &[Antenna; 2]) -> [[bool; 2]; 2] {
        let mut conflicts = [[false; 2]; 2];
        for (i, j) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
            let (one, other) = (&first[i], &second[j]);
            if one.site != other.site {
                let [into_other_db, into_one_db] = self.interference_db(one, other);
                conflicts[i][1 - j] |= into_other_db > other.bearable_db;
                conflicts[1 - i][j] |= into_one_db > one.bearable_db;
            } else if self.are_too_close(one, other) {
                return [[true; 2]; 2];
            }
        }
        conflicts
    }

    /// Whether two antennas of one band on one site may not reuse a channel.
    pub fn are_too_close(&self, one: &Antenna, other: &Antenna) -> bool {
        let reuse_deg = self.band_of(one.product).and_then(|band| band.reuse_deg);
        let apart_deg = off_axis_deg(one.azimuth_deg, other.azimuth_deg);
        reuse_deg.is_none_or(|reuse_deg| apart_deg < reuse_deg - TOLERANCE)
    }

    /// What the first antenna puts into the second, on another site, and the second into the first,
    /// over the noise. A figure that the victim can bear may be too high, to save work.
    pub fn interference_db(&self, one: &Antenna, other: &Antenna) -> [f64; 2] {
        let distance_m = self.chord_m(one.site, other.site);
        let mut levels_db = [(one, other), (other, one)].map(|(source, victim)| {
            source.power_dbm + source.gain_dbi + victim.gain_dbi + self.path_snr_db(victim.product, distance_m)
        });
        let matters = |db: [f64; 2]| db[0] > other.bearable_db || db[1] > one.bearable_db;
        for (antenna, towards) in [(one, other.site), (other, one.site)] {
            if matters(levels_db) {
                let off_deg = off_axis_deg(antenna.azimuth_deg, self.bearing_deg(antenna.site, towards));
                levels_db = levels_db.map(|db| db - antenna.pattern.loss_db(off_deg));
            }
        }
        match self.scenario().interference.blocked_db {
            Some(blocked_db) if matters(levels_db) && !self.sees(one.site, other.site) => {
                levels_db.map(|db| db - blocked_db)
            }
            _ => levels_db,
        }
    }

    /// What 0 dBm from this far gives over a radio product's noise, with no antenna gain.
    pub fn path_snr_db(&self, product: ProductId, distance_m: f64) -> f64 {
        self.model(product).radio().map_or(f64::NEG_INFINITY, |radio| radio.path_snr_db(distance_m))
    }
}
