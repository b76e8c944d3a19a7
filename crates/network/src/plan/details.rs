//! The parts of a plan that follow from its routes.

use serde::{Deserialize, Serialize};

use super::route::RouteHop;

/// Channels, loads and advice, all at the plan's scale.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Details {
    /// What made the plan.
    #[serde(flatten)]
    pub origin: Origin,
    /// Each site's channels, in the scenario's order.
    pub sites: Vec<SiteChannels>,
    /// Under `beams`, the radio links that get antennas though none of the plan's routes use them:
    /// another weather of a record needs them, or a kept plan had them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub standby_links: Vec<RouteHop>,
    /// Each arc and medium that carries traffic.
    pub links: Vec<ArcLoad>,
    /// Each of `fso_links`, in the same order.
    pub optical_links: Vec<OpticalLink>,
    /// The saturated channels and links, which set the scale. Each is listed once.
    pub bottlenecks: Vec<Bottleneck>,
    /// The condition whose `keep` holds the scale below what the plan's own routes could carry.
    /// There are then no bottlenecks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub limiting_condition: Option<String>,
    /// What the plan's channels and wires leave connected once every optical link is down.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub optics_down: Option<OpticsDown>,
    /// The one site that holds back all the others, if there is one.
    pub weak_site: Option<WeakSite>,
    /// Much wider paths that the hop limit denies to demands at a bottleneck.
    pub wider_paths: Vec<WiderPath>,
    /// How many demands at a bottleneck have a relay that the hop limit denies them, as it allows
    /// only their direct link.
    #[serde(default)]
    pub held_to_direct_link: usize,
    /// The masts that would connect unserved sites, the lowest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub masts: Vec<MastAdvice>,
    /// The optical links that higher masts would open at a bottleneck, the lowest first.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub optical_masts: Vec<OpticalMastAdvice>,
    /// Each route's max-min fair rate, in the order of the routes.
    pub fair_rates: Vec<FairRate>,
}

/// What made a plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Origin {
    /// The planning method.
    pub method: String,
    /// How the optical links were placed: `joint`, `gradual` or `fixed`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub placement: Option<String>,
    /// The solver, if the method uses one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub solver: Option<String>,
    /// The seed of its random choices.
    pub seed: u64,
    /// The version of meshbeam.
    pub version: String,
    /// What a reader should know about the run, a sentence each.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Whether the search had little time, or was still gaining when it ended.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub cut_short: bool,
    /// Whether the exact method was not used, and could narrow the gap on a network of this size.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub exact_may_help: bool,
}

/// The served demands that lose their last path when every optical link is down.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OpticsDown {
    /// How many they are.
    pub cut_off: usize,
    /// The sum of their weights.
    pub cut_off_mbps: f64,
}

/// The channels that a site's radios take.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SiteChannels {
    /// The site.
    pub id: String,
    /// How many radios it has.
    pub radios: usize,
    /// One channel for each radio that is tuned, in rising order and counted from 1.
    pub channels: Vec<usize>,
    /// Those of them that the plan's own routes leave idle: a condition needs them, or they are
    /// fixed.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub standby: Vec<usize>,
}

/// The traffic on one arc and medium.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ArcLoad {
    /// The arc and medium.
    #[serde(flatten)]
    pub hop: RouteHop,
    /// What it carries.
    pub load_mbps: f64,
    /// What it could carry alone.
    pub capacity_mbps: f64,
    /// Its own share of the medium: load over capacity.
    pub airtime: f64,
    /// That share plus those of the arcs in conflict with it. At most 1.
    pub shared_airtime: f64,
}

/// An optical link of the plan.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OpticalLink {
    /// One end.
    pub a: String,
    /// The other end.
    pub b: String,
    /// Its length.
    pub distance_m: f64,
    /// How far the mean received power lies above the threshold, in the plan's weather.
    pub margin_db: f64,
    /// The capacity in the busier direction.
    pub capacity_mbps: f64,
    /// The load in the busier direction.
    pub load_mbps: f64,
    /// Whether it was there already.
    pub installed: bool,
    /// Whether nothing confirms its line of sight: no survey, and no terrain or list of links.
    pub line_of_sight_assumed: bool,
}

/// A channel that is saturated around an arc, or an optical or wired arc that is full.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Bottleneck {
    /// The arc and medium whose constraint is tight.
    #[serde(flatten)]
    pub hop: RouteHop,
    /// The ends of the arcs that fill it, the busiest first.
    pub sites: Vec<String>,
    /// The arcs that fill it, as transmitter and receiver, the busiest first.
    pub arcs: Vec<[String; 2]>,
}

/// A site whose own traffic takes most of a bottleneck.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WeakSite {
    /// The site.
    pub id: String,
    /// The hop on which its traffic takes the most of the bottleneck.
    pub hop: RouteHop,
    /// That hop's capacity.
    pub capacity_mbps: f64,
    /// The scale that the other demands would reach without it, on their present routes.
    pub scale_without: f64,
}

/// A path at least twice as wide as any within a demand's hop limit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WiderPath {
    /// The demand's source.
    pub from: String,
    /// The demand's target.
    pub to: String,
    /// The narrowest hop of the widest path within the limit.
    pub allowed_mbps: f64,
    /// The narrowest hop of the wider path.
    pub wider_mbps: f64,
    /// The wider path's length.
    pub hops: usize,
    /// The `routing.stretch` that admits it.
    pub stretch: f64,
}

/// The lowest mast that would connect sites that the terrain cuts off.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MastAdvice {
    /// Where it would stand.
    pub site: String,
    /// Its whole height, to state as that site's `mast_m`.
    pub mast_m: f64,
    /// The connected site that it would see.
    pub to: String,
    /// The sites that it would connect, its own among them.
    pub connects: Vec<String>,
}

/// A busy radio link at a bottleneck, where the terrain blocks light.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct OpticalMastAdvice {
    /// One end.
    pub a: String,
    /// The other end.
    pub b: String,
    /// By how much both masts must rise for light to pass.
    pub extra_mast_m: f64,
}

/// What a demand gets when all demands, in proportion to their weights, take up the room that is
/// left on the plan's routes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FairRate {
    /// The demand's source.
    pub from: String,
    /// The demand's target.
    pub to: String,
    /// Its rate.
    pub mbps: f64,
}

impl Origin {
    /// A plan made by this method and seed, with this version of meshbeam.
    pub fn new(method: impl Into<String>, seed: u64) -> Self {
        let version = env!("CARGO_PKG_VERSION").to_owned();
        Self {
            method: method.into(),
            placement: None,
            solver: None,
            seed,
            version,
            notes: Vec::new(),
            cut_short: false,
            exact_may_help: false,
        }
    }
}
