//! The goal with a budget: the highest scale, or the best levels, that the money buys. The search
//! only ever minimises cost, so this raises the rates until the money runs out.

use std::cmp::Ordering;

use meshbeam_catalogue::{Design, Instance, TOLERANCE, check};
use meshbeam_catalogue_search::{Found, Run};
use meshbeam_network::settings::Objective;
use meshbeam_network::{LEVEL_TOLERANCE, compare_levels};

use crate::allowance::Allowance;
use crate::demands::{CONNECTED, highest_level};
use crate::options::PlanError;

/// How often a climb may overreach. Each time, its stride halves.
const MISSES: usize = 6;
/// Under max-min: how many times the demands that can gain no more are set aside.
const STAGES: usize = 6;
/// A climb's first stride, and the share of the cooling schedule that its runs skip. A network that
/// is to grow a little keeps most of its shape.
const PACE: (f64, f64) = (1.5, 0.2);
/// With more demands than this, a short run cannot melt the network and shape it again, so it only
/// mends what a short stride has overloaded.
const MANY_DEMANDS: usize = 500;
const MENDING_PACE: (f64, f64) = (1.1, 0.85);

pub(crate) struct Spending<'a> {
    instance: &'a Instance,
    budget: f64,
    is_max_min: bool,
    /// The demands that no money was found to connect.
    unserved: Vec<usize>,
    best: Option<Best>,
}

struct Best {
    design: Design,
    cost: f64,
    /// Each demand's rate over its stated one, or infinity if it is not served.
    levels: Vec<f64>,
}

pub(crate) fn fastest(
    instance: &Instance,
    budget: f64,
    start: Option<&Design>,
    allowance: &mut Allowance<'_>,
) -> Result<Design, PlanError> {
    let is_max_min = instance.scenario().routing.objective == Objective::MaxMin;
    let mut spending = Spending { instance, budget, is_max_min, unserved: Vec::new(), best: None };
    let demands = instance.traffic().len();
    let ceiling =
        (0..demands).map(|demand| highest_level(instance, demand)).fold(f64::INFINITY, f64::min);
    // The stated demands are the likeliest answer, and the one that a planner most wants to reach.
    let mut found = spending.attempt(&vec![ceiling.min(1.0); demands], start, 0.0, 0.6, allowance);
    for share in [0.7, 1.0] {
        if spending.best.is_none() {
            found = spending.attempt(
                &vec![CONNECTED; demands],
                Some(&found.design),
                0.0,
                share,
                allowance,
            );
            spending.unserved.extend(&found.design.unserved);
            spending.consider(&found);
        }
    }
    let mut is_settled = vec![false; demands];
    for stage in 0..if is_max_min { STAGES } else { 1 } {
        let share = if is_max_min { 0.6 / (1 + stage.min(1)) as f64 } else { 0.9 };
        if !spending.climb(&mut is_settled, share, allowance) {
            break;
        }
    }
    if let Some(Best { design, levels, .. }) = &spending.best {
        let rates_mbps = spending.rates_mbps(levels);
        let mut run = Run::new(&rates_mbps);
        (run.start, run.cooled) = (Some(design), spending.pace().1);
        spending.consider(&allowance.run(run, 1.0));
    }
    let currency = instance.scenario().currency.clone();
    let too_small = PlanError::BudgetTooSmall { budget, least: found.cost, currency };
    spending.best.map(|best| best.design).ok_or(too_small)
}

impl Spending<'_> {
    fn pace(&self) -> (f64, f64) {
        if self.instance.traffic().len() > MANY_DEMANDS { MENDING_PACE } else { PACE }
    }

    fn rates_mbps(&self, levels: &[f64]) -> Vec<f64> {
        let each = self.instance.traffic().iter().zip(levels);
        let mut rates_mbps: Vec<_> = each
            .map(|(one, level)| if level.is_finite() { level * one.mbps } else { 0.0 })
            .collect();
        self.unserved.iter().for_each(|&demand| rates_mbps[demand] = 0.0);
        rates_mbps
    }

    /// Looks for a design within the budget that gives these levels.
    fn attempt(
        &mut self,
        levels: &[f64],
        start: Option<&Design>,
        cooled: f64,
        share: f64,
        allowance: &mut Allowance<'_>,
    ) -> Found {
        let rates_mbps = self.rates_mbps(levels);
        let mut run = Run::new(&rates_mbps);
        (run.start, run.cooled, run.enough_cost) = (start, cooled, self.budget);
        let found = allowance.run(run, share);
        self.consider(&found);
        found
    }

    fn consider(&mut self, found: &Found) {
        if found.design.unserved.iter().any(|demand| !self.unserved.contains(demand)) {
            return;
        }
        let mut design = found.design.clone();
        design.unserved.clone_from(&self.unserved);
        let Ok(verdict) = check(self.instance, &design) else { return };
        let levels = if self.is_max_min {
            verdict.fair_levels()
        } else {
            vec![verdict.scale; self.instance.traffic().len()]
        };
        let served = levels.into_iter().enumerate();
        let levels: Vec<_> = served
            .map(|(id, level)| if verdict.built.serves(id) { level } else { f64::INFINITY })
            .collect();
        let cost = verdict.cost;
        let is_better = |best: &Best| {
            let ratio = lowest(levels.iter().copied()) / lowest(best.levels.iter().copied());
            let by_levels = match self.is_max_min {
                // Ties must not wear the lowest level down, step by step.
                true if ratio < 1.0 - TOLERANCE => Ordering::Less,
                true => compare_levels(&levels, &best.levels),
                false => Ordering::Equal,
            };
            let by_scale = if (ratio - 1.0).abs() <= TOLERANCE {
                Ordering::Equal
            } else {
                ratio.total_cmp(&1.0)
            };
            by_levels.then(by_scale).then(best.cost.total_cmp(&cost)).is_gt()
        };
        if self.best.as_ref().is_none_or(is_better) {
            self.best = Some(Best { design, cost, levels });
        }
    }

    /// Raises the lowest level of the demands that are not settled, and then settles those that
    /// hold it down. Gives whether any are left.
    fn climb(
        &mut self,
        is_settled: &mut [bool],
        share: f64,
        allowance: &mut Allowance<'_>,
    ) -> bool {
        let open = |levels: &[f64]| {
            lowest(levels.iter().zip(&*is_settled).filter(|it| !it.1).map(|it| *it.0))
        };
        let open_demands = (0..is_settled.len()).filter(|&demand| !is_settled[demand]);
        let ceiling = lowest(open_demands.map(|demand| highest_level(self.instance, demand)));
        let (first_stride, cooled) = self.pace();
        let (mut stride, mut misses, mut dropped) = (first_stride, 0, Vec::new());
        while let Some(Best { design, levels, .. }) =
            self.best.as_ref().filter(|_| misses < MISSES && !allowance.is_spent())
        {
            let (level, start) = (open(levels), design.clone());
            if level >= ceiling * (1.0 - TOLERANCE) {
                dropped = (0..levels.len())
                    .filter(|&id| highest_level(self.instance, id) <= ceiling)
                    .collect();
                break;
            }
            let target = ceiling
                .min(level * if misses + 1 == MISSES { 1.0 + 100.0 * TOLERANCE } else { stride });
            let targets: Vec<_> = levels
                .iter()
                .zip(&*is_settled)
                .map(|(&own, &is_settled)| if is_settled { own } else { target })
                .collect();
            // Each miss takes the same part of the climb's share.
            let part = share / (MISSES as f64 - share * misses as f64);
            let found = self.attempt(&targets, Some(&start), cooled, part, allowance);
            if self
                .best
                .as_ref()
                .is_some_and(|best| open(&best.levels) >= target * (1.0 - TOLERANCE))
            {
                stride = if misses == 0 { (stride * first_stride).min(4.0) } else { stride };
            } else {
                (stride, misses, dropped) = (stride.sqrt(), misses + 1, found.design.unserved);
            }
        }
        let Some(Best { levels, .. }) = &self.best else { return false };
        let level = open(levels) * (1.0 + LEVEL_TOLERANCE);
        let mut held: Vec<_> =
            (0..levels.len()).filter(|&id| !is_settled[id] && levels[id] <= level).collect();
        // The demands that the search dropped may be all that holds the others down. If settling some
        // at this level has not helped, they all share the limit.
        let has_tried = levels
            .iter()
            .zip(&*is_settled)
            .any(|(own, &is_settled)| is_settled && own * (1.0 + LEVEL_TOLERANCE).powi(2) >= level);
        if !has_tried && held.iter().any(|demand| dropped.contains(demand)) {
            held.retain(|demand| dropped.contains(demand));
        }
        held.into_iter().for_each(|demand| is_settled[demand] = true);
        levels.iter().zip(is_settled).any(|(level, is_settled)| level.is_finite() && !*is_settled)
    }
}

fn lowest(levels: impl Iterator<Item = f64>) -> f64 {
    levels.fold(f64::INFINITY, f64::min)
}
