//! Where antennas point, and when two connections on one channel conflict.

use meshbeam_network::SiteId;
use meshbeam_physics::{AntennaPattern, SAME_SPOT_M};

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
    /// The same, east and north.
    axis: Option<[f64; 2]>,
    /// Its gain on that axis.
    pub gain_dbi: f64,
    /// How the gain falls off it.
    pub pattern: AntennaPattern,
    /// What it sends, under power control.
    pub power_dbm: f64,
    /// The most interference over the noise that does not disturb what it receives.
    pub bearable_db: f64,
}

impl Antenna {
    /// The same antenna, turned to this azimuth.
    #[must_use]
    pub fn aimed(self, azimuth_deg: Option<f64>) -> Self {
        let axis = azimuth_deg.map(|deg| deg.to_radians().sin_cos().into());
        Self { azimuth_deg, axis, ..self }
    }

    /// Its axis as a unit vector, east and north.
    pub fn axis(&self) -> Option<[f64; 2]> {
        self.axis
    }

    /// What it loses towards a point that lies so far east and north.
    fn loss_db(&self, [east_m, north_m]: [f64; 2]) -> f64 {
        let squared_m2 = east_m * east_m + north_m * north_m;
        let Some([east, north]) = self.axis.filter(|_| squared_m2 > SAME_SPOT_M * SAME_SPOT_M)
        else {
            return 0.0;
        };
        let (along_m, across_m) =
            (east * east_m + north * north_m, (east * north_m - north * east_m).abs());
        // An angle is more than its sine, which settles most cases with no trigonometry.
        let least_deg =
            if along_m > 0.0 { (across_m / squared_m2.sqrt()).to_degrees() } else { 90.0 };
        if self.pattern.loss_db(least_deg) == self.pattern.sidelobe_db {
            return self.pattern.sidelobe_db;
        }
        let turn_deg = (across_m / along_m.abs()).atan().to_degrees();
        self.pattern.loss_db(if along_m > 0.0 { turn_deg } else { 180.0 - turn_deg })
    }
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
            let unaimed = Antenna {
                site: sites[end],
                product,
                azimuth_deg: None,
                axis: None,
                gain_dbi: radio.ends[end].gain_dbi,
                pattern: radio.ends[end].pattern,
                power_dbm: radio.controlled_power_dbm(end, offer.path()),
                bearable_db: radio.bearable_db(1 - end, offer.path(), tolerance_db),
            };
            let hub_deg = azimuth_deg.filter(|_| end == 0);
            unaimed.aimed(hub_deg.or_else(|| self.bearing_deg(sites[end], sites[1 - end])))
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
        let gains_db = one.gain_dbi + other.gain_dbi
            - one.loss_db(self.ground().offset_m(one.site, other.site))
            - other.loss_db(self.ground().offset_m(other.site, one.site));
        let into_other_db = self.path_snr_db(other.product, distance_m);
        let into_one_db = if one.product == other.product {
            into_other_db
        } else {
            self.path_snr_db(one.product, distance_m)
        };
        let levels_db =
            [one.power_dbm + gains_db + into_other_db, other.power_dbm + gains_db + into_one_db];
        let matters = |db: [f64; 2]| db[0] > other.bearable_db || db[1] > one.bearable_db;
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
