//! What a run of the search is asked for, and what it gives.

use meshbeam_catalogue::Design;

/// One run of the search. Begin with [`Run::new`], and set what you need.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Run<'a> {
    /// The rate at which each demand must be carried. One at 0 is left out.
    pub rates_mbps: &'a [f64],
    /// The design to begin from. It need not be valid.
    pub start: Option<&'a Design>,
    /// How much work to do, as a multiple of what suits the network's size. If absent, the run
    /// lasts until the deadline, or does that much work where there is none.
    pub effort: Option<f64>,
    /// The run ends as soon as a design that meets every rate costs no more than this.
    pub enough_cost: f64,
    /// The share of the cooling schedule to skip, so that a good start is not melted down.
    pub cooled: f64,
}

/// The best design of a run. Its metrics give its routes, but are not meant to be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The design. It lists as unserved the demands that it could not carry at their rates.
    pub design: Design,
    /// What it costs.
    pub cost: f64,
    /// Whether it is too full for the rates of the demands that it serves.
    pub is_overloaded: bool,
    /// The effort that the run took.
    pub effort: f64,
    pub(crate) changes: i32,
    /// The fill of its fullest row.
    pub(crate) fullest: f64,
}

impl<'a> Run<'a> {
    /// A whole run from nothing.
    pub fn new(rates_mbps: &'a [f64]) -> Self {
        Self { rates_mbps, start: None, effort: None, enough_cost: -1.0, cooled: 0.0 }
    }
}

impl Found {
    /// Whether it carries every demand at its rate.
    pub fn meets_all(&self) -> bool {
        !self.is_overloaded && self.design.unserved.is_empty()
    }

    pub(crate) fn is_enough(&self, enough_cost: f64) -> bool {
        self.meets_all() && self.cost <= enough_cost
    }

    /// Lower is better.
    pub(crate) fn rank(&self) -> (bool, usize, f64, i32, f64) {
        (self.is_overloaded, self.design.unserved.len(), self.cost, self.changes, self.fullest)
    }
}
