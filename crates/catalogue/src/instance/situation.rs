//! The scenario's own weather, or one of its conditions.

use std::sync::Arc;

/// The scenario's own weather, or a condition, with what each offer carries in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Situation {
    /// The condition's name. The scenario's own weather has none.
    pub name: Option<String>,
    /// The share of the plan's scale that must remain. At 0 it binds nothing.
    pub keep: f64,
    /// Situations with the same weather share this.
    pub(super) in_weather_mbps: Arc<[[f64; 2]]>,
    /// For each offer. Empty if the condition names nothing.
    pub(super) is_gone: Vec<bool>,
    pub(super) widest_mbps: Vec<f64>,
}

impl Situation {
    /// What an offer carries from `a` to `b` and back, or zeros if it is down or gone.
    pub fn capacity_mbps(&self, offer: usize) -> [f64; 2] {
        if self.is_gone.get(offer) == Some(&true) { [0.0; 2] } else { self.in_weather_mbps[offer] }
    }

    /// The capacity of the widest path that a demand could be given, or 0 if no purchase can reach
    /// it here within its peak and the hop limit.
    pub fn widest_mbps(&self, demand: usize) -> f64 {
        self.widest_mbps[demand]
    }

    /// Whether some purchase might reach a demand here.
    pub fn can_reach(&self, demand: usize) -> bool {
        self.widest_mbps[demand] > 0.0
    }
}
