//! A planning problem as its author states it.

mod catalogue;
mod condition;
mod problem;
mod resolve;
mod validate;
mod validate_catalogue;
mod warnings;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

pub use catalogue::{Band, CableRoute, Owned, Product, ProductKind};
pub use condition::Condition;
pub(crate) use problem::Problems;
pub use problem::{InvalidScenario, Place, Problem};
pub(crate) use resolve::{Resolved, resolve};
pub(crate) use validate::check_conditions;
pub(crate) use warnings::warnings;

use crate::settings::{Fso, Interference, Rf, Routes, Terrain, Weather};

/// Stands for any gateway at either end of a [`Demand`].
pub const ANY_GATEWAY: &str = "*";

/// Sites, links, traffic and equipment. Nothing here is checked until it becomes an
/// [`Instance`](crate::Instance).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Scenario {
    /// The places that hold equipment.
    pub sites: Vec<Site>,
    /// Sites that are gateways, besides those that say so themselves.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub gateways: Vec<String>,
    /// The lines of sight. If absent, every pair of sites in radio range is one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub links: Option<Vec<Link>>,
    /// The traffic. If absent, 1 Mbit/s from any gateway to each other site.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub demands: Option<Vec<Demand>>,
    /// Weathers and failures in which the plan must still work, on the same optical links and
    /// channels.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub conditions: Vec<Condition>,
    /// What can be bought. With none, the scenario is the paper's problem.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub products: Vec<Product>,
    /// The bands that the products share.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bands: Vec<Band>,
    /// Where cable may be laid.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub cable_routes: Vec<CableRoute>,
    /// The connections that stand already.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub owned: Vec<Owned>,
    /// The most that a plan may cost. If absent, the plan is the cheapest that meets the demands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub budget: Option<f64>,
    /// A label for the prices, such as `USD`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// The ground and buildings that may block a line of sight. If absent, nothing does.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub terrain: Option<Terrain>,
    /// Radios and channels.
    #[serde(default)]
    pub rf: Rf,
    /// Which arcs cannot send at once.
    #[serde(default)]
    pub interference: Interference,
    /// Optical links.
    #[serde(default)]
    pub fso: Fso,
    /// The weather to plan for.
    #[serde(default)]
    pub weather: Weather,
    /// What a route may look like.
    #[serde(default)]
    pub routing: Routes,
}

/// A place that holds equipment. It has `x_m` and `y_m`, or `lat` and `lon`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Site {
    /// A name that no other site has.
    pub id: String,
    /// Metres east on a plane.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub x_m: Option<f64>,
    /// Metres north on a plane.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub y_m: Option<f64>,
    /// Degrees north, WGS 84.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lat: Option<f64>,
    /// Degrees east, WGS 84.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lon: Option<f64>,
    /// Whether the site reaches the wider network.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub gateway: bool,
    /// How many radios it has, if not `rf.radios`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub radios: Option<u32>,
    /// The only channels that it may use, counted from 1. If absent, the plan chooses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fixed_channels: Option<Vec<u32>>,
    /// The antenna's height above the roof or ground, if not `terrain.mast_m`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mast_m: Option<f64>,
    /// The height above sea level of the roof or ground under the mast.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub altitude_m: Option<f64>,
    /// What it costs to use the site. It is paid once, if anything is bought for it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price: Option<f64>,
    /// The most dishes, sector hubs and optical heads that it holds.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_devices: Option<u32>,
    /// Whether it may carry other sites' traffic. It may if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relay: Option<bool>,
}

/// Where a site is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    /// On a plane.
    Planar {
        /// Metres east.
        x_m: f64,
        /// Metres north.
        y_m: f64,
    },
    /// On the WGS 84 ellipsoid.
    Geographic {
        /// Degrees north.
        lat: f64,
        /// Degrees east.
        lon: f64,
    },
}

/// A line of sight between two sites, or a cable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Link {
    /// One end.
    pub a: String,
    /// The other end.
    pub b: String,
    /// The radio capacity, in place of the computed one. 0 means no radio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rf_mbps: Option<f64>,
    /// Whether an optical link may go here.
    #[serde(default = "yes", skip_serializing_if = "bool::clone")]
    pub fso: bool,
    /// Whether an optical link is here already. It is not charged to the budget.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub installed: bool,
    /// Whether someone has seen that the line is clear, whatever the terrain says.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub surveyed: bool,
    /// Makes it a cable or fibre that carries this much each way, with no radio or optical link.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub wired_mbps: Option<f64>,
}

/// Traffic from one site to another.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Demand {
    /// The source, or `*` for any gateway.
    pub from: String,
    /// The target, or `*` for any gateway.
    pub to: String,
    /// The demand's weight: what it asks for at a scale of 1.
    #[serde(default = "one_mbps")]
    pub mbps: f64,
    /// With products: the capacity that each hop of its route must have.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub peak_mbps: Option<f64>,
}

impl Scenario {
    /// These sites, with derived links, default demands and the paper's equipment.
    pub fn new(sites: Vec<Site>) -> Self {
        Self { sites, ..Self::default() }
    }

    /// The quick part of [`Instance::new`](crate::Instance::new): checks every name and value,
    /// but derives no links and finds no conflicts.
    pub fn validate(&self) -> Result<(), InvalidScenario> {
        resolve(self).map(drop)
    }
}

impl Site {
    /// A site on a plane.
    pub fn planar(id: impl Into<String>, x_m: f64, y_m: f64) -> Self {
        Self { id: id.into(), x_m: Some(x_m), y_m: Some(y_m), ..Self::default() }
    }

    /// A site on the Earth.
    pub fn geographic(id: impl Into<String>, lat: f64, lon: f64) -> Self {
        Self { id: id.into(), lat: Some(lat), lon: Some(lon), ..Self::default() }
    }

    /// The same site, marked as a gateway.
    #[must_use]
    pub fn as_gateway(self) -> Self {
        Self { gateway: true, ..self }
    }

    /// Where the site is, if it has exactly one whole pair of coordinates.
    pub fn position(&self) -> Option<Position> {
        match (self.x_m, self.y_m, self.lat, self.lon) {
            (Some(x_m), Some(y_m), None, None) => Some(Position::Planar { x_m, y_m }),
            (None, None, Some(lat), Some(lon)) => Some(Position::Geographic { lat, lon }),
            _ => None,
        }
    }
}

impl Link {
    /// A link with a computed radio capacity, which may be made optical.
    pub fn new(a: impl Into<String>, b: impl Into<String>) -> Self {
        Self {
            a: a.into(),
            b: b.into(),
            rf_mbps: None,
            fso: true,
            installed: false,
            surveyed: false,
            wired_mbps: None,
        }
    }
}

impl Demand {
    /// A demand. Either end may be [`ANY_GATEWAY`].
    pub fn new(from: impl Into<String>, to: impl Into<String>, mbps: f64) -> Self {
        Self { from: from.into(), to: to.into(), mbps, peak_mbps: None }
    }
}

fn yes() -> bool {
    true
}

fn one_mbps() -> f64 {
    1.0
}
