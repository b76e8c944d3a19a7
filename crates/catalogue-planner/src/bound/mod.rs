//! Lower bounds on the cost of a scale. Each relaxes the rules, so no valid plan costs less.

mod dual_ascent;
mod market;
mod programme;

pub(crate) use dual_ascent::least_cost;
pub(crate) use market::Market;
pub(crate) use programme::Programme;

use meshbeam_catalogue::Instance;
use meshbeam_network::plan::OPTIMAL_GAP;

use crate::demands::highest_level;

/// The lowest scale found to cost too much, by bisection from one that is `reached`. It tries just
/// above that first, since a proof there makes the plan optimal. `None` ends the tries.
pub(crate) fn highest_scale(
    instance: &Instance,
    reached: f64,
    known: Option<f64>,
    tries: usize,
    mut costs_too_much: impl FnMut(f64) -> Option<bool>,
) -> f64 {
    let widest = (0..instance.traffic().len()).map(|demand| highest_level(instance, demand));
    let (mut low, mut high) = (reached, widest.chain(known).fold(f64::INFINITY, f64::min));
    for attempt in 0..tries {
        let scale = if attempt == 0 { low * (1.0 + OPTIMAL_GAP) } else { (low * high).sqrt() };
        match (scale < high).then(|| costs_too_much(scale)).flatten() {
            Some(true) => high = scale,
            Some(false) => low = scale,
            None => break,
        }
        if high <= low * (1.0 + 2.0 * OPTIMAL_GAP) {
            break;
        }
    }
    high.max(reached)
}
