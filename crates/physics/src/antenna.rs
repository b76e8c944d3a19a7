//! The parabolic antenna pattern with a flat side lobe: the loss at θ off the axis is
//! min(12 (θ / beamwidth)², side lobe) dB.

/// How a directional antenna's gain falls off its axis.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct AntennaPattern {
    /// The full angle between the directions that are 3 dB down.
    pub beamwidth_deg: f64,
    /// How far the side lobes lie below the axis.
    pub sidelobe_db: f64,
}

impl AntennaPattern {
    /// A beam of this width over side lobes this far down.
    pub const fn new(beamwidth_deg: f64, sidelobe_db: f64) -> Self {
        Self { beamwidth_deg, sidelobe_db }
    }

    /// How far the gain at this angle lies below that on the axis.
    #[inline]
    pub fn loss_db(&self, off_axis_deg: f64) -> f64 {
        (12.0 * (off_axis_deg / self.beamwidth_deg).powi(2)).min(self.sidelobe_db)
    }

    /// The angle within which the loss is less than `loss_db`. Infinite if it is so all around.
    pub fn half_angle_deg(&self, loss_db: f64) -> f64 {
        if loss_db > self.sidelobe_db {
            f64::INFINITY
        } else {
            self.beamwidth_deg * (loss_db.max(0.0) / 12.0).sqrt()
        }
    }
}
