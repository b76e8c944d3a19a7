//! The goal with no budget: the cheapest design that meets the demands, or as many as it can.

use meshbeam_catalogue::{Design, Instance, TOLERANCE};
use meshbeam_catalogue_search::Run;

use crate::allowance::Allowance;

/// At this share of its rate, a demand needs a route and takes no room.
pub(crate) const CONNECTED: f64 = 1e-9;
/// What is kept back for a last, cold run. It connects the demands that cannot be met, and makes
/// the most of the channels where that costs nothing.
const LAST_RUN_SHARE: f64 = 0.02;

/// The highest scale at which a demand's widest paths carry it.
pub(crate) fn highest_level(instance: &Instance, demand: usize) -> f64 {
    let binding =
        instance.situations().iter().filter(|one| one.keep > 0.0 && one.can_reach(demand));
    let levels =
        binding.map(|one| one.widest_mbps(demand) / (one.keep * instance.traffic()[demand].mbps));
    levels.fold(f64::INFINITY, f64::min)
}

pub(crate) fn cheapest(
    instance: &Instance,
    start: Option<&Design>,
    enough_cost: Option<f64>,
    allowance: &mut Allowance<'_>,
) -> Design {
    let traffic = instance.traffic();
    let mut rates_mbps: Vec<_> = traffic.iter().map(|traffic| traffic.mbps).collect();
    let mut short: Vec<_> =
        (0..traffic.len()).filter(|&id| highest_level(instance, id) < 1.0 - TOLERANCE).collect();
    short.iter().for_each(|&demand| rates_mbps[demand] *= CONNECTED);
    let mut run = Run::new(&rates_mbps);
    (run.start, run.enough_cost) = (start, enough_cost.unwrap_or(run.enough_cost));
    let first = allowance.run(run, 1.0 - LAST_RUN_SHARE);
    for &demand in &first.design.unserved {
        rates_mbps[demand] = CONNECTED * traffic[demand].mbps;
        short.push(demand);
    }
    let mut run = Run::new(&rates_mbps);
    (run.start, run.cooled) = (Some(&first.design), 0.9);
    let last = allowance
        .run(run, if first.cost <= enough_cost.unwrap_or(-1.0) { LAST_RUN_SHARE } else { 1.0 });
    let keeps_all =
        last.design.unserved.iter().all(|demand| first.design.unserved.contains(demand));
    let mut design = if keeps_all && last.is_overloaded <= first.is_overloaded {
        last.design
    } else {
        first.design
    };
    design.served_last = short;
    design
}
