//! What a run delivers.

use meshbeam_network::Plan;
use serde::Serialize;

use super::figures::{Levels, Objective};

/// The result of [`climate()`](crate::climate()).
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Climate {
    /// The figure that was maximised.
    pub objective: Objective,
    /// How the placement came about.
    pub choice: Choice,
    /// The weather station, if the record names it.
    pub station: Option<String>,
    /// The units that the record was read in.
    pub units: String,
    /// The time that the figures cover.
    pub hours: f64,
    /// Time left out because no report covers it.
    pub gap_hours: f64,
    /// Time left out because its report lacks a value.
    pub missing_hours: f64,
    /// The placement, and what it carries.
    #[serde(flatten)]
    pub chosen: Performance,
    /// Each of its optical links, in the same order.
    pub optical_links: Vec<Uptime>,
    /// Each radio link that its routes use in some weather.
    pub radio_links: Vec<Uptime>,
    /// The sum of the weights of the demands that some weather serves.
    pub demand_mbps: f64,
    /// Whether weather changes the radios' capacities too.
    pub radios_fade: bool,
    /// The placement that is best in clear air, under the same record.
    pub clear_air: Performance,
    /// The installed links and no others, if there are any.
    pub installed_only: Option<Performance>,
    /// No optical link at all.
    pub radio_only: Performance,
    /// What a reader should know before trusting the figures.
    pub warnings: Vec<String>,
    /// The optical links and the one set of channels, with routes for the scenario's own weather
    /// and conditions, if there are any. Channels that only other weathers use are on standby, and
    /// so are their links under `beams`.
    #[serde(skip)]
    pub plan: Option<Plan>,
}

/// How a placement came about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Choice {
    /// It is the best of all placements, each planned by the method.
    Enumerated,
    /// It is the best of those that a search tried.
    Searched,
    /// It was given in the [`Settings`](super::Settings).
    Given,
}

/// What one placement carries over the record.
///
/// [`kept_channels`](Self::kept_channels) is what an operator can count on. The other figures
/// assume that every radio is retuned for each weather. They are the ceiling, and never lower.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// The ends of each optical link, installed ones included.
    pub fso_links: Vec<[String; 2]>,
    /// The figures with one set of channels for every weather.
    pub kept_channels: KeptChannels,
    /// The throughput, averaged over time.
    pub mean_mbps: f64,
    /// The throughput that holds for each share of the time.
    pub exceeded_mbps: Levels,
    /// Under max-min fairness, the sum of the fair rates, averaged over time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fair_mbps: Option<f64>,
    /// The record's hours by what the network carries in them, the most first.
    pub states: Vec<State>,
}

/// What a placement carries when only its routes change with the weather.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct KeptChannels {
    /// The throughput, averaged over time.
    pub mean_mbps: f64,
    /// The throughput that holds for each share of the time.
    pub exceeded_mbps: Levels,
    /// Under max-min fairness, the sum of the fair rates, averaged over time.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fair_mbps: Option<f64>,
    /// The record's hours by what the network carries in them, the most first.
    pub states: Vec<State>,
}

/// Hours in which the same routes carry the same throughput.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct State {
    /// How many there are.
    pub hours: f64,
    /// The optical attenuation in the worst of them.
    pub attenuation_db_per_km: f64,
    /// The turbulence that went with it, in m^(-2/3).
    pub cn2: f64,
    /// The rain rate that went with it. It is 0 where radios do not fade, since it plays no part.
    pub rain_mm_per_h: f64,
    /// The plan's throughput. It is 0 if there is no plan, or if these hours cut off a demand that
    /// others serve.
    pub throughput_mbps: f64,
    /// Under max-min fairness, the sum of the plan's fair rates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fair_mbps: Option<f64>,
    /// Why there is no plan.
    pub reason: Option<String>,
    /// The plan, checked in that weather. With kept channels or radios that fade, states are
    /// many, and plans are dropped after their check once two million hops are held.
    #[serde(skip)]
    pub plan: Option<Plan>,
}

/// How a link fares over the record.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Uptime {
    /// One end.
    pub a: String,
    /// The other end.
    pub b: String,
    /// Its length.
    pub distance_m: f64,
    /// The share of time that it is up.
    pub availability: f64,
    /// The time that it is down in a year of 8,760 hours.
    pub hours_down_per_year: f64,
    /// Whether it is an optical link that was there already.
    pub installed: bool,
}
