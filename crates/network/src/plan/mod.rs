//! A plan as it is saved: in names and Mbit/s, with what a planner needs to act on it.

mod advice;
mod describe;
mod details;
mod fair;

use serde::{Deserialize, Serialize};

pub use details::{
    ArcLoad, Bottleneck, Details, FairRate, OpticalLink, Origin, SiteChannels, WeakSite, WiderPath,
};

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
    /// A proved limit on the throughput of every valid plan.
    #[serde(default)]
    pub bound_mbps: Option<f64>,
    /// The ends of each optical link, installed ones included.
    #[serde(default)]
    pub fso_links: Vec<[String; 2]>,
    /// One route for each served demand, in the demands' order.
    pub routes: Vec<Route>,
    /// The demands that no path reaches.
    #[serde(default)]
    pub unserved: Vec<Unserved>,
    /// What follows from the above. A plan from elsewhere may lack it, and the checker ignores it.
    #[serde(flatten)]
    pub details: Option<Details>,
}

/// Whether a plan is proved to be the best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// It is within [`OPTIMAL_GAP`] of its bound.
    Optimal,
    /// It is valid, and a better one may exist.
    #[default]
    Feasible,
}

/// How one demand is carried.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Route {
    /// The demand's source.
    pub from: String,
    /// The demand's target.
    pub to: String,
    /// Paths whose rates add up to the scale times the demand's weight.
    pub paths: Vec<RoutePath>,
}

/// One path of a route.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RoutePath {
    /// What it carries.
    pub mbps: f64,
    /// Its hops, from the source on.
    pub hops: Vec<RouteHop>,
}

/// An arc and the medium used on it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct RouteHop {
    /// The transmitter.
    pub from: String,
    /// The receiver.
    pub to: String,
    /// Radio or optical.
    pub medium: MediumKind,
    /// The radio channel, counted from 1. It is signed so that the checker can name a bad one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub channel: Option<i64>,
}

/// Radio or optical.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum MediumKind {
    /// Radio.
    Rf,
    /// Free-space optical.
    Fso,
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
