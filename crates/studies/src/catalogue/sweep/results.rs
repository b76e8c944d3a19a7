//! What a sweep takes and delivers.

use meshbeam_catalogue::Plan;
use meshbeam_catalogue::plan::NamedDesign;
use meshbeam_catalogue_planner::PlanError;
use meshbeam_formats::InputError;
use meshbeam_network::InvalidScenario;
use meshbeam_network::plan::Status;
use serde::Serialize;
use serde_json::{Map, Value};

use crate::sweep::Vary;

/// What to sweep. Begin with `Settings::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The keys and their values. Several keys make a grid, of at most 10,000 rows.
    pub vary: Vec<Vary>,
    /// A plan whose equipment every row owns.
    pub keep: Option<NamedDesign>,
}

/// The result of [`sweep()`](super::sweep()).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The keys that were varied.
    pub vary: Vec<Vary>,
    /// One row for each combination, in the order given, with the last key changing fastest.
    pub rows: Vec<Row>,
    /// The scenario's label for its prices.
    pub currency: Option<String>,
    /// For each series of budgets, a sentence on the least that met every demand.
    pub findings: Vec<String>,
    /// What a reader should know before trusting the rows.
    pub warnings: Vec<String>,
    /// Whether the plans seek the highest scale, and not the least cost.
    pub(super) has_budget: bool,
}

/// One combination of values, and its plan. A row with no plan has no figures.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Each key's value.
    pub values: Map<String, Value>,
    /// What the plan costs.
    pub cost: Option<f64>,
    /// Its scale. At 1 or more it carries the served demands in full.
    pub scale: Option<f64>,
    /// Its throughput.
    pub throughput_mbps: Option<f64>,
    /// The throughput gained over the step before.
    pub gain_mbps: Option<f64>,
    /// Under max-min fairness, the sum of its fair rates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fair_mbps: Option<f64>,
    /// How many demands it leaves unserved.
    pub unserved: Option<usize>,
    /// Whether it is proved the best.
    pub status: Option<Status>,
    /// With a budget, a proved limit on the throughput.
    pub bound_mbps: Option<f64>,
    /// With none, a proved least cost.
    pub cost_bound: Option<f64>,
    /// What it buys that the step before does not.
    pub added: Vec<Piece>,
    /// What the step before buys, and it does not.
    pub removed: Vec<Piece>,
    /// Why there is no plan.
    pub reason: Option<String>,
    /// The checked plan.
    #[serde(skip)]
    pub plan: Option<Plan>,
}

/// A connection, or a sector's hub.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Piece {
    /// Its product.
    pub product: String,
    /// On a sector, `hub` or `client`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub part: Option<&'static str>,
    /// A connection's two ends, or the hub's site.
    pub sites: Vec<String>,
}

/// Why a sweep has no result. A row that merely has no plan is no error.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SweepError {
    /// The keys or values are too many, or a key is given twice.
    #[error(transparent)]
    Values(#[from] crate::sweep::SweepError),
    /// A value makes the scenario invalid.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The plan to keep does not fit the scenario.
    #[error("the plan cannot be kept")]
    Keep(#[from] InvalidScenario),
    /// The method failed.
    #[error("cannot plan {values}")]
    #[non_exhaustive]
    Plan {
        /// The row's values.
        values: String,
        /// What went wrong.
        source: PlanError,
    },
}
