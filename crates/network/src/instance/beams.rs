//! Interference between directional antennas, each aimed at the other end of its arc.
//!
//! An arc disturbs another when the path's gain, less both patterns' losses, exceeds what the other
//! can bear. A cone query on the R-tree of sites skips every box in which no transmitter could do
//! that, so the work grows with the conflicts found and not with all pairs.

use meshbeam_physics::{AntennaPattern, SAME_SPOT_M};
use rstar::{AABB, Envelope, SelectionFunction};

use super::geometry::{Horizon, Point};
use super::radio_model::RadioModel;
use super::topology::{ArcId, Topology, reverse_of};

/// A horizontal unit vector, east and north. `None` if its two sites are at one spot.
type Heading = Option<[f64; 2]>;

pub(super) struct Beams<'a> {
    topology: &'a Topology,
    radio: &'a RadioModel,
    pattern: AntennaPattern,
    horizons: Vec<Horizon>,
    /// For each site, the arcs with a radio that it sends on, and where each one aims.
    sent: Vec<Vec<(ArcId, Heading)>>,
}

/// A receiving antenna, and the boxes of the R-tree from which it might be disturbed.
#[derive(Clone, Copy)]
struct Receiver<'a> {
    beams: &'a Beams<'a>,
    point: [f64; 3],
    horizon: Horizon,
    axis: Heading,
    bearable_db: f64,
}

impl<'a> Beams<'a> {
    pub(super) fn new(
        topology: &'a Topology,
        radio: &'a RadioModel,
        pattern: AntennaPattern,
    ) -> Self {
        let sites = 0..topology.sites().len();
        let horizons = sites.clone().map(|site| topology.geometry.horizon(site)).collect();
        let mut beams = Self { topology, radio, pattern, horizons, sent: Vec::new() };
        let sent_by = |site| {
            let radios = topology.arcs_from(site).filter(|&arc| topology.arcs[arc].rf_mbps > 0.0);
            radios.map(|arc| (arc, beams.aim(arc))).collect()
        };
        beams.sent = sites.map(sent_by).collect();
        beams
    }

    /// The arcs that reach `victim`'s receiver at more than `bearable` times the noise.
    pub(super) fn disturbing(&self, victim: ArcId, bearable: f64) -> Vec<ArcId> {
        let (geometry, site) = (&self.topology.geometry, self.topology.arcs[victim].to);
        let receiver = Receiver {
            beams: self,
            point: *geometry.points[site].geom(),
            horizon: self.horizons[site],
            axis: self.aim(reverse_of(victim)),
            bearable_db: 10.0 * bearable.log10(),
        };
        let mut sources = Vec::new();
        for sender in geometry.tree.locate_with_selection_function(receiver) {
            let off_axis_deg = angle_deg(receiver.axis, heading(&receiver.horizon, sender.geom()));
            let excess_db = receiver.excess_db(geometry.chord_m(site, sender.data), off_axis_deg);
            if excess_db <= 0.0 {
                continue;
            }
            let half_angle_deg = self.pattern.half_angle_deg(excess_db);
            let least_cosine =
                if half_angle_deg > 180.0 { -2.0 } else { half_angle_deg.to_radians().cos() };
            let back = heading(&self.horizons[sender.data], &receiver.point);
            let aims_near = |aim: Heading| {
                aim.zip(back).is_none_or(|(a, b)| a[0] * b[0] + a[1] * b[1] > least_cosine)
            };
            let sent = self.sent[sender.data].iter();
            sources.extend(sent.filter(|sent| aims_near(sent.1)).map(|sent| sent.0));
        }
        sources
    }

    fn aim(&self, arc: ArcId) -> Heading {
        let arc = self.topology.arcs[arc];
        heading(&self.horizons[arc.from], self.topology.geometry.points[arc.to].geom())
    }
}

impl Receiver<'_> {
    /// By how much a transmitter that aims straight at it exceeds what it can bear.
    fn excess_db(&self, distance_m: f64, off_axis_deg: f64) -> f64 {
        let Beams { radio, pattern, .. } = self.beams;
        radio.unobstructed_snr_db(distance_m) - self.bearable_db - pattern.loss_db(off_axis_deg)
    }
}

impl SelectionFunction<Point> for Receiver<'_> {
    fn should_unpack_parent(&self, envelope: &AABB<[f64; 3]>) -> bool {
        let (centre, corner) = (envelope.center(), envelope.upper());
        let radius_m = (0..3).map(|axis| (corner[axis] - centre[axis]).powi(2)).sum::<f64>().sqrt();
        let [east_m, north_m] = self.horizon.offset_m(&centre);
        let centre_m = east_m.hypot(north_m);
        let least_off_axis_deg = if centre_m > radius_m + SAME_SPOT_M {
            let to_centre_deg = angle_deg(self.axis, heading(&self.horizon, &centre));
            (to_centre_deg - (radius_m / centre_m).asin().to_degrees()).max(0.0)
        } else {
            0.0
        };
        self.excess_db(envelope.distance_2(&self.point).sqrt(), least_off_axis_deg) > -1e-9
    }
}

fn heading(horizon: &Horizon, point: &[f64; 3]) -> Heading {
    let [east_m, north_m] = horizon.offset_m(point);
    let length_m = (east_m * east_m + north_m * north_m).sqrt();
    (length_m > SAME_SPOT_M).then(|| [east_m / length_m, north_m / length_m])
}

fn angle_deg(a: Heading, b: Heading) -> f64 {
    a.zip(b).map_or(0.0, |(a, b)| {
        (a[0] * b[1] - a[1] * b[0]).atan2(a[0] * b[0] + a[1] * b[1]).abs().to_degrees()
    })
}
