//! What a run takes and delivers.

use meshbeam_catalogue::{Design, InvalidPlan, Plan};
use meshbeam_catalogue_planner::PlanError;
use meshbeam_network::InvalidScenario;
use serde::Serialize;

use crate::climate::Objective;

/// What to aim for. Begin with `Settings::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The share of the hours in which all demands must be carried. The mean is no share, so 99.9%
    /// takes its place, with a warning.
    pub objective: Objective,
    /// A design to judge, in place of planning any.
    pub keep: Option<Design>,
}

/// The result of [`climate()`](super::climate()). Hours are the record's own, not those of a year.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Climate {
    /// The share of the hours that was aimed for.
    pub objective: Objective,
    /// Whether the plan reaches it.
    pub meets_objective: bool,
    /// The share of the hours in which it carries all demands together.
    pub share_met: f64,
    /// What it costs.
    pub cost: f64,
    /// The scenario's label for its prices.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<String>,
    /// The length of the record.
    pub hours: f64,
    /// The hours in which some demand is short or cut off.
    pub hours_missed: f64,
    /// How many such hours the objective allows.
    pub hours_allowed: f64,
    /// The station, if the record names it.
    pub station: Option<String>,
    /// Each site at which a served demand begins or ends, the worst off first.
    pub sites: Vec<SiteHours>,
    /// Each of the plan's connections, in its order.
    pub connections: Vec<ConnectionHours>,
    /// The plans that were tried, the cheapest first. There are none if a design was kept.
    pub candidates: Vec<Candidate>,
    /// What a reader should know before trusting the figures.
    pub warnings: Vec<String>,
    /// The chosen plan, checked on the scenario as it was given. There is none if a design was kept.
    #[serde(skip)]
    pub plan: Option<Plan>,
    #[serde(skip)]
    pub(super) record_summary: String,
    #[serde(skip)]
    pub(super) demand_mbps: f64,
    /// The scale in each of the record's weathers.
    #[serde(skip)]
    pub(super) scales: Vec<(RecordedWeather, f64)>,
}

/// One weather of the record.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct RecordedWeather {
    /// The rain rate.
    pub rain_mm_per_h: f64,
    /// The visibility.
    pub visibility_km: f64,
    /// How long the record spends in it.
    pub hours: f64,
}

/// How long a site goes without.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SiteHours {
    /// Its name.
    pub site: String,
    /// The hours in which all of its demands have a path, but one gets less than it asks for.
    pub hours_short: f64,
    /// The hours in which one of them has no path.
    pub hours_cut_off: f64,
}

/// How long a connection is down.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ConnectionHours {
    /// Its product. A wire has none.
    pub product: Option<String>,
    /// One end.
    pub a: String,
    /// The other end.
    pub b: String,
    /// The hours in which it carries nothing.
    pub hours_down: f64,
}

/// A plan that was tried.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Candidate {
    /// The weathers that it was planned for, beside the scenario's own weather and conditions.
    pub planned_for: Vec<RecordedWeather>,
    /// What it costs.
    pub cost: f64,
    /// The share of the hours in which it carries all demands together.
    pub share_met: f64,
    /// The other hours.
    pub hours_missed: f64,
    /// Whether the objective allows that many.
    pub meets_objective: bool,
    /// Whether it costs more than the scenario's budget.
    pub over_budget: bool,
    /// Whether it is the result.
    pub chosen: bool,
}

/// Why a run has no result. A plan that misses the objective is no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ClimateError {
    /// The record covers no time.
    #[error("the weather record covers no time")]
    EmptyRecord,
    /// The design to keep cannot be built on this scenario.
    #[error(transparent)]
    Invalid(#[from] InvalidPlan),
    /// The scenario passes a limit once the record's weathers are among its conditions.
    #[error("cannot add the record's weathers to the scenario's conditions")]
    Conditions(#[from] InvalidScenario),
    /// The scenario has no plan even in its own weather, or the method failed.
    #[error("cannot plan this scenario")]
    Plan(#[from] PlanError),
}
