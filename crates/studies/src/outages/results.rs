//! What a study of outages takes and delivers.

use std::cmp::Ordering;
use std::fmt::Debug;
use std::sync::Arc;

use meshbeam_network::{InvalidScenario, LinkId, SiteId};
use meshbeam_planner::PlanError;
use meshbeam_report::{Marks, Svg};
use serde::Serialize;

/// What fails. Begin with `Settings::default()` and set what you need.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// Whether each site fails in turn, in place of each link that the plan's routes use.
    pub sites: bool,
}

/// The result of [`outages()`](crate::outages()).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outages {
    /// The worst first: by the weight cut off, then by how many demands, then by the least scale.
    pub rows: Vec<Outage>,
    /// The scale with nothing down and routes chosen freely, which the rows compare with.
    pub intact_scale: f64,
    /// What a reader should know before trusting the rows.
    pub warnings: Vec<String>,
    pub(crate) of_sites: bool,
    pub(crate) subject: Arc<dyn Subject>,
}

/// The network that fails, as its page needs it.
pub(crate) trait Subject: Debug + Send + Sync {
    /// What joins two of its sites.
    fn link_noun(&self) -> &'static str;
    fn weather(&self) -> String;
    /// How many have a path with nothing down.
    fn demands(&self) -> usize;
    /// A sentence or two on what a failure leaves as it is, and how traffic is then routed.
    fn what_stays(&self) -> String;
    fn map(&self, marks: &Marks) -> Svg;
}

/// One failure, and what it costs.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outage {
    /// The link's two ends, or the site alone.
    pub down: Vec<String>,
    /// With products: the connection's index in the plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub connection: Option<usize>,
    /// With products: its product, unless it is a wire.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product: Option<String>,
    /// How many demands lose their last path. A site's own demands count.
    pub cut_off: usize,
    /// The sum of their weights.
    pub cut_off_mbps: f64,
    /// The scale at which the other demands are carried, from a checked plan.
    pub scale: Option<f64>,
    /// Why there is no scale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// With products: whether it leaves some demand with two shortest paths.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub has_tie: bool,
    /// Whether it cuts off a demand that neither begins nor ends at a site that is down.
    #[serde(skip)]
    pub is_single_point_of_failure: bool,
    #[serde(skip)]
    pub(crate) part: Part,
}

/// The order of [`Outages::rows`].
pub(crate) fn worst_first(a: &Outage, b: &Outage) -> Ordering {
    let scale = |row: &Outage| row.scale.unwrap_or(f64::INFINITY);
    (b.cut_off_mbps.total_cmp(&a.cut_off_mbps))
        .then(b.cut_off.cmp(&a.cut_off))
        .then(scale(a).total_cmp(&scale(b)))
}

/// Something that can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    /// With products, this is a connection.
    Link(LinkId),
    Site(SiteId),
}

/// Why a study of outages has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum OutagesError {
    /// The plan's optical links or channels do not fit the scenario.
    #[error(transparent)]
    Keep(#[from] InvalidScenario),
    /// They serve no demand even with nothing down, or the method failed.
    #[error("cannot route on the plan's optical links and channels")]
    Plan(#[from] PlanError),
}
