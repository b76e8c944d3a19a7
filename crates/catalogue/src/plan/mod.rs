//! A plan as it is saved: in names, Mbit/s and money.

mod changes;
mod describe;
mod named;

use meshbeam_network::plan::{Carrier, MastAdvice, Origin, Status, Unserved};
use serde::Serialize;

pub use changes::{Change, Changes};
pub use describe::Bounds;
pub use named::{ListedDemand, NamedConnection, NamedDesign, NamedSector};

/// A checked plan. To read one back, read its [`NamedDesign`], and give that to [`Plan::new`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// The version of the format.
    pub format: u32,
    /// Whether it is proved the best.
    pub status: Status,
    /// What it costs.
    pub cost: f64,
    /// With no budget: a proved least cost of any plan with a scale of 1.
    pub cost_bound: Option<f64>,
    /// The scenario's label for its prices.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// The factor by which all served demands are carried, in every condition that binds.
    pub scale: f64,
    /// The scale times the served demands' rates.
    pub throughput_mbps: f64,
    /// With a budget: a proved limit on the throughput of any plan within it.
    pub bound_mbps: Option<f64>,
    /// What is built, and the demands that are left out or short.
    #[serde(flatten)]
    pub design: NamedDesign,
    /// One for each served demand, in order.
    pub routes: Vec<Route>,
    /// What it does in each of the scenario's conditions.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<ConditionPlan>,
    /// The condition whose `keep` holds the scale down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limiting_condition: Option<String>,
    /// Each route's max-min fair rate, once the demands take up the room that is left.
    pub fair_rates: Vec<FairRate>,
    /// The higher masts that would connect unserved sites.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub masts: Vec<MastAdvice>,
    /// What differs from the plan that was kept or started from.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Changes>,
    /// What made it.
    #[serde(flatten)]
    pub origin: Origin,
}

/// A plan in one condition.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ConditionPlan {
    /// The condition's name.
    pub name: String,
    /// The demands with no path here, those that the plan never serves included.
    pub unserved: Vec<Unserved>,
    /// The factor by which the others are carried.
    pub scale: f64,
    /// That times their rates.
    pub throughput_mbps: f64,
    /// Their routes.
    pub routes: Vec<Route>,
}

/// How a demand is carried.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Route {
    /// The demand's source.
    pub from: String,
    /// Its target.
    pub to: String,
    /// Its one path. It is a list, as in a plan of the paper's problem.
    pub paths: [RoutePath; 1],
}

/// A path and its rate.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RoutePath {
    /// The scale times the demand's rate.
    pub mbps: f64,
    /// From the source to the target.
    pub hops: Vec<RouteHop>,
}

/// One step of a path.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RouteHop {
    /// The site that it leaves.
    pub from: String,
    /// The site that it reaches.
    pub to: String,
    /// An index into the plan's connections.
    pub connection: usize,
    /// Radio, light, or a cable or wire.
    pub medium: Carrier,
    /// The channel of a radio in a band.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub channel: Option<u32>,
}

/// A served demand's max-min fair rate.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct FairRate {
    /// The demand's source.
    pub from: String,
    /// Its target.
    pub to: String,
    /// Its rate.
    pub mbps: f64,
}
