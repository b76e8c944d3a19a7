//! What can be bought, where cable may run, and what stands already.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::settings::{Fso, Rf};

/// A band whose channels the radios in it share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Band {
    /// A name that no other band has.
    pub name: String,
    /// Its channels, numbered as the radios show them. None overlap.
    pub channels: Vec<u32>,
    /// The most that transmit power and antenna gain may add up to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_eirp_dbm: Option<f64>,
    /// Antennas on one site may reuse a channel if their axes are this far apart.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub reuse_deg: Option<f64>,
}

/// Something that joins two sites, and its price.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Product {
    /// A name that no other product has.
    pub name: String,
    /// What it is.
    pub kind: ProductKind,
    /// The price of a pair, of a sector's hub, or of a cable's two ends.
    pub price: f64,
    /// The band whose channels it shares. A radio with none is full duplex, and disturbs nothing.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub band: Option<String>,
    /// The price of each client of a sector.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub client_price: Option<f64>,
    /// The price of each metre of a cable.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub price_per_m: Option<f64>,
    /// What a cable carries each way.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub capacity_mbps: Option<f64>,
    /// The full angle that a sector serves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sector_deg: Option<f64>,
    /// The gain of a sector's hub, on its axis.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sector_gain_dbi: Option<f64>,
    /// The most clients that one sector serves.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_clients: Option<u32>,
    /// A connection that is up for a smaller share of the time counts as down. 0.99 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_availability: Option<f64>,
    /// A dish turns its power down until its far end receives this. -45 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub target_signal_dbm: Option<f64>,
    /// The least power that a dish turns down to. -4 if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min_tx_power_dbm: Option<f64>,
    /// The radio of a `radio` or a `sector`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rf: Option<Rf>,
    /// The heads of an `optical` product. The paper's if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fso: Option<Fso>,
}

/// What a product is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ProductKind {
    /// Two dishes that face each other.
    Radio,
    /// A hub antenna, and a dish at each of its clients.
    Sector,
    /// Two optical heads.
    Optical,
    /// Fibre or copper along a cable route.
    Cable,
}

/// A way along which cable may be laid.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CableRoute {
    /// One end.
    pub a: String,
    /// The other end.
    pub b: String,
    /// The length of cable that it takes. The straight distance if absent.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub length_m: Option<f64>,
}

/// A connection that stands already. It is in every plan, and costs nothing.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Owned {
    /// The product's name.
    pub product: String,
    /// One end. On a sector, this is the hub.
    pub a: String,
    /// The other end.
    pub b: String,
    /// The channel that it must keep. If absent, the plan chooses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub channel: Option<u32>,
    /// Its measured capacity in dry air, in place of the computed one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mbps: Option<f64>,
    /// Rows with the same hub and the same name here share one sector.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub sector: Option<String>,
    /// Where the sector points, clockwise from north. If absent, the plan chooses.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub azimuth_deg: Option<f64>,
    /// Whether it comes from an earlier plan, and so keeps the losses that the terrain gives it.
    #[serde(skip)]
    pub is_from_plan: bool,
}

impl Band {
    /// A band with no limit on power, whose channels are not reused on one site.
    pub fn new(name: impl Into<String>, channels: impl Into<Vec<u32>>) -> Self {
        Self { name: name.into(), channels: channels.into(), ..Self::default() }
    }
}

impl Product {
    /// A product that still lacks the keys of its kind.
    pub fn new(name: impl Into<String>, kind: ProductKind, price: f64) -> Self {
        Self {
            name: name.into(),
            kind,
            price,
            band: None,
            client_price: None,
            price_per_m: None,
            capacity_mbps: None,
            sector_deg: None,
            sector_gain_dbi: None,
            max_clients: None,
            min_availability: None,
            target_signal_dbm: None,
            min_tx_power_dbm: None,
            rf: None,
            fso: None,
        }
    }
}

impl ProductKind {
    /// Its name in a scenario.
    pub fn name(self) -> &'static str {
        match self {
            Self::Radio => "radio",
            Self::Sector => "sector",
            Self::Optical => "optical",
            Self::Cable => "cable",
        }
    }
}

impl CableRoute {
    /// A route of this length.
    pub fn new(a: impl Into<String>, b: impl Into<String>, length_m: f64) -> Self {
        Self { a: a.into(), b: b.into(), length_m: Some(length_m) }
    }
}

impl Owned {
    /// A connection of this product, whose channel the plan chooses.
    pub fn new(product: impl Into<String>, a: impl Into<String>, b: impl Into<String>) -> Self {
        Self { product: product.into(), a: a.into(), b: b.into(), ..Self::default() }
    }
}
