//! A plan as it is saved: in names and Mbit/s, with what a planner needs to act on it.

mod advice;
mod bottlenecks;
mod describe;
mod details;
mod equipment;
mod optical_masts;
mod optics_down;
mod proof;
mod reuse;
mod route;

use serde::{Deserialize, Serialize};

pub use details::{
    ArcLoad, Bottleneck, Details, FairRate, MastAdvice, OpticalLink, OpticalMastAdvice, OpticsDown,
    Origin, SiteChannels, WeakSite, WiderPath,
};
#[doc(hidden)]
pub use route::Bearer;
pub use route::{Carrier, MediumKind, Route, RouteHop, RoutePath};

/// The gap between throughput and bound within which a plan is [`Status::Optimal`].
pub const OPTIMAL_GAP: f64 = 1e-4;

/// Where the optical links go, which channels are used, and how each demand is routed.
///
/// One from [`Plan::new`] has passed the checker. One read from a file has not, until it is given
/// to [`check`](crate::check).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the file format.
    pub format: u32,
    /// Whether the plan is proved to be the best.
    #[serde(default)]
    pub status: Status,
    /// The factor by which all served demands are carried.
    pub scale: f64,
    /// The scale times the served demands' weights.
    pub throughput_mbps: f64,
    /// A proved limit on the throughput of every valid plan within `bound_scope`.
    #[serde(default)]
    pub bound_mbps: Option<f64>,
    /// Among which plans the bound and the status hold.
    #[serde(default)]
    pub bound_scope: BoundScope,
    /// The ends of each optical link, installed ones included, over all conditions.
    #[serde(default)]
    pub fso_links: Vec<[String; 2]>,
    /// One route for each served demand, in the demands' order.
    pub routes: Vec<Route>,
    /// The demands that no path reaches.
    #[serde(default)]
    pub unserved: Vec<Unserved>,
    /// The routes under each of the scenario's conditions, in its order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<ConditionPlan>,
    /// What follows from the above. A plan from elsewhere may lack it, and the checker looks only
    /// at its fair rates and its channels.
    #[serde(flatten)]
    pub details: Option<Details>,
}

/// Whether a plan is proved to be the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It is within [`OPTIMAL_GAP`] of its bound and, under max-min, every higher level is proved.
    Optimal,
    /// It is valid, and a better one may exist.
    #[default]
    Feasible,
}

/// Among which plans a bound holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum BoundScope {
    /// Every valid plan of the scenario.
    #[default]
    Scenario,
    /// Only those with the optical links, and any channels, that were fixed beforehand.
    Fixed,
}

/// What a plan's optical links and channels carry under one condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ConditionPlan {
    /// The condition's name.
    pub name: String,
    /// The demands that no path reaches. They count in neither figure below.
    #[serde(default)]
    pub unserved: Vec<Unserved>,
    /// The factor by which all the other demands are carried, or 0 if there are none.
    pub scale: f64,
    /// The scale times those demands' weights.
    pub throughput_mbps: f64,
    /// One route for each of them, in the demands' order.
    pub routes: Vec<Route>,
}

/// A demand that no path reaches.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Unserved {
    /// Its source.
    pub from: String,
    /// Its target.
    pub to: String,
    /// Its weight.
    pub mbps: f64,
    /// Why it has no path.
    pub reason: String,
}

impl Unserved {
    /// This demand, left out for this reason.
    pub fn new(demand: &crate::Demand, reason: impl Into<String>) -> Self {
        let (from, to) = (demand.from.clone(), demand.to.clone());
        Self { from, to, mbps: demand.mbps, reason: reason.into() }
    }
}

impl Plan {
    /// The sum of the fair rates, if the plan has its details.
    pub fn fair_mbps(&self) -> Option<f64> {
        self.details.as_ref().map(|details| details.fair_rates.iter().map(|rate| rate.mbps).sum())
    }
}
