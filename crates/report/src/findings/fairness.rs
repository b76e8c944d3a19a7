//! What the worst-off and the typical sites get, for a plan that aims at max-min fairness.

use std::collections::HashSet;

use meshbeam_network::{End, Instance, Plan};

use super::sentence::Sentence;
use crate::fair_loads::is_max_min;
use crate::number::{format_number, mbps};

/// Three points of the distribution of the served demands' fair rates.
#[derive(Clone, Debug, PartialEq)]
pub struct Fairness {
    /// `site` where each demand is one site's, and otherwise `demand`.
    pub(crate) noun: &'static str,
    /// The least, the tenth percentile and the median, each with its unit.
    pub(crate) figures: [String; 3],
    /// What follows a figure that is a multiple of the demand's weight.
    pub(crate) suffix: &'static str,
    /// The least level, and the sum of the rates.
    pub(super) worst_level: f64,
    pub(super) total_mbps: f64,
    some_are_unserved: bool,
}

impl Fairness {
    /// Nothing, unless the objective is max-min and the plan has its fair rates.
    pub fn of(instance: &Instance, plan: &Plan) -> Option<Self> {
        let (rates, commodities) = (&plan.details.as_ref()?.fair_rates, instance.commodities());
        if !is_max_min(instance) || rates.len() != commodities.len() {
            return None;
        }
        let levels = rates.iter().zip(commodities).map(|(rate, demand)| rate.mbps / demand.mbps);
        Self::of_levels(instance, instance, levels.collect())
    }

    /// From a level for each commodity of `served`, which is the instance or one of its
    /// conditions. The terms are always those of the instance, so that the figures compare.
    pub(super) fn of_levels(
        instance: &Instance,
        served: &Instance,
        mut levels: Vec<f64>,
    ) -> Option<Self> {
        let commodities = || instance.commodities().iter().chain(served.commodities());
        let weight_mbps = served.commodities().first()?.mbps;
        let rates = levels.iter().zip(served.commodities()).map(|(level, one)| level * one.mbps);
        let total_mbps = rates.sum();
        levels.sort_by(f64::total_cmp);
        // The nearest-rank percentile, so that each figure is what some demand gets.
        let percentile = |percent: usize| levels[(levels.len() * percent).div_ceil(100).max(1) - 1];
        let asks_alike = commodities().all(|demand| demand.mbps == weight_mbps);
        let figure = |level: f64| match asks_alike {
            true => mbps(level * weight_mbps),
            false => format!("{} ×", format_number(level)),
        };
        Some(Self {
            noun: if has_one_demand_a_site(instance) { "site" } else { "demand" },
            figures: [0, 10, 50].map(percentile).map(figure),
            suffix: if asks_alike { "" } else { " what it asks for" },
            worst_level: percentile(0),
            total_mbps,
            some_are_unserved: !served.unserved().is_empty(),
        })
    }

    /// The three figures in words.
    pub fn sentence(&self) -> Sentence {
        let Self { noun, figures: [worst, tenth, median], suffix, some_are_unserved, .. } = self;
        let served = if *some_are_unserved { "served " } else { "" };
        format!("The worst {served}{noun} gets {worst}{suffix}, the tenth percentile {tenth} and the median {median}.").into()
    }
}

/// Whether each demand joins a gateway to a site of its own.
fn has_one_demand_a_site(instance: &Instance) -> bool {
    let customer = |end: End| match end {
        End::Site(site) if !instance.topology().sites()[site].gateway => Some(site),
        _ => None,
    };
    let mut seen = HashSet::new();
    (instance.commodities().iter()).all(|demand| {
        customer(demand.from).xor(customer(demand.to)).is_some_and(|site| seen.insert(site))
    })
}
