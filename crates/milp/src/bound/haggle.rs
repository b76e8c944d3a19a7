//! Drives the prices towards the lowest target that they can refute, and branches on optical links.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use meshbeam_network::{Control, LinkId};

use super::market::{Market, Snapshot};
use crate::ledger::Ledger;

/// A run of rounds, with steps that shrink from the first to the last.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    rounds: usize,
    rounds_at_a_target: usize,
    first_step: f64,
    last_step: f64,
}

/// The placements that agree with some choices, and the most that any of them can carry.
struct Branch {
    bound_mbps: f64,
    /// Links, and whether each is lit.
    choices: Vec<(LinkId, bool)>,
    prices: Snapshot,
    /// The link to decide next, if the prices leave one in doubt.
    doubtful: Option<LinkId>,
}

/// The prices that open branches may hold in all: 400 MB.
const MOST_STORED_PRICES: usize = 100_000_000;

/// Branching ends once this many times the splits have not lowered the bound by `LEAST_GAIN`. The
/// bound falls in steps, as shares cross a rounding threshold, so a long flat stretch means little.
const PATIENCE: usize = 8;
const LEAST_GAIN: f64 = 1.003;
const LEAST_SPLITS: usize = 128;

impl Schedule {
    pub(super) fn from_scratch(rounds: usize) -> Self {
        Self { rounds, rounds_at_a_target: 20, first_step: 0.3, last_step: 0.005 }
    }

    fn from_a_parent() -> Self {
        Self { rounds: 120, rounds_at_a_target: 10, first_step: 0.15, last_step: 0.02 }
    }
}

/// Prices the whole problem, and records each bound as it is proved.
pub(super) fn price(
    market: &mut Market<'_>,
    ledger: &Ledger,
    schedule: Schedule,
    control: &Control,
) {
    haggle(market, ledger, schedule, 0.0, ledger.bound_mbps(), control, |bound_mbps| {
        ledger.record_bound(bound_mbps);
        ledger.report("bounding", control);
    });
}

/// Splits the placements on one link after another, always in the branch with the highest bound.
/// The branches cover every placement, so that bound is the whole problem's.
pub(super) fn branch(market: &mut Market<'_>, ledger: &Ledger, control: &Control) {
    let root = Branch::of(market, Vec::new(), ledger.bound_mbps());
    let most_branches = MOST_STORED_PRICES / root.prices.len().max(1);
    let mut open = BinaryHeap::from([root]);
    let (mut splits, mut last_gain) = (0, (0, f64::INFINITY));
    while let Some(parent) = open.pop() {
        ledger.record_bound(parent.bound_mbps);
        ledger.report("bounding", control);
        splits += 1;
        if parent.bound_mbps * LEAST_GAIN < last_gain.1 {
            last_gain = (splits, parent.bound_mbps);
        } else if splits > LEAST_SPLITS.max(PATIENCE * last_gain.0) {
            break;
        }
        let Some(link) = parent.doubtful else { break };
        if ledger.is_closed() || control.should_stop() || open.len() >= most_branches {
            break;
        }
        for is_lit in [true, false] {
            let choices = [&parent.choices[..], &[(link, is_lit)]].concat();
            market.resume(&parent.prices, &choices);
            let (aim_mbps, schedule) = (parent.bound_mbps * 0.98, Schedule::from_a_parent());
            let bound_mbps =
                haggle(market, ledger, schedule, aim_mbps, parent.bound_mbps, control, |_| {});
            open.push(Branch::of(market, choices, bound_mbps));
        }
    }
}

/// Gives the lowest target that was refuted, or else `bound_mbps`.
fn haggle(
    market: &mut Market<'_>,
    ledger: &Ledger,
    schedule: Schedule,
    mut aim_mbps: f64,
    mut bound_mbps: f64,
    control: &Control,
    on_bound: impl Fn(f64),
) -> f64 {
    let Schedule { rounds, rounds_at_a_target, first_step, last_step } = schedule;
    let (spells, time) = (rounds / rounds_at_a_target, control.time_left());
    for spell in 0..spells {
        let Some(floor_mbps) = ledger.target_mbps().filter(|&floor| floor < bound_mbps) else {
            break;
        };
        if ledger.is_closed() || control.should_stop() {
            break;
        }
        // Where the time will not last for every round, the steps shrink with the clock.
        let used = time
            .zip(control.time_left())
            .map_or(0.0, |(all, left)| 1.0 - left.div_duration_f64(all));
        let step =
            first_step * (last_step / first_step).powf(used.max(spell as f64 / spells as f64));
        let target_mbps = aim_mbps.min(bound_mbps / (1.0 + step / 20.0)).max(floor_mbps);
        market.aim_at(target_mbps);
        let costs = (0..rounds_at_a_target)
            .take_while(|_| !control.should_stop())
            .map(|_| market.round(step));
        let cost = costs.fold(0.0, f64::max);
        if cost > 1.0 + 1e-7 {
            bound_mbps = target_mbps;
            on_bound(bound_mbps);
        }
        // Costs grow about in proportion to the target, so this moves towards a cost of 1.
        aim_mbps = target_mbps * (1.001 / cost).clamp(0.5, 2.0).powf(0.7);
    }
    bound_mbps
}

impl Branch {
    fn of(market: &Market<'_>, choices: Vec<(LinkId, bool)>, bound_mbps: f64) -> Self {
        Self { bound_mbps, choices, prices: market.snapshot(), doubtful: market.doubtful_link() }
    }
}

impl Ord for Branch {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound_mbps.total_cmp(&other.bound_mbps)
    }
}

impl PartialOrd for Branch {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Branch {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Branch {}
