//! Lagrangian relaxation of the pooled problem, which refutes a target with no solver.
//!
//! It is the shortest-path relaxation of capacitated network design. With x for the routes and y
//! for the links that are lit, these constraints are dualised:
//!
//! | constraint | multiplier |
//! | --- | --- |
//! | A site's or conflict set's airtime, over its channels, is at most 1. | λ |
//! | An optical arc's load is at most its capacity. | μ |
//! | Strong linking: a demand crosses a link by light only if it is lit, x ≤ y. | π |
//! | Weak linking: an optical arc's load is at most y times the most that it could be. | ν |
//!
//! What is left is a shortest path for each demand, and the choice of links within the budget:
//!
//! ```text
//! L = (Σ shortest paths under λ, μ, π, ν − the largest sum of π and ν over `budget` links)
//!     / (Σ λ + Σ μ).
//! ```
//!
//! Any plan that reaches the target has L ≤ 1, whatever the multipliers. So L > 1 refutes it.
//!
//! Sources: Crainic, Frangioni and Gendron, Discrete Applied Mathematics 112 (2001) 73–99, for the
//! problem; MIT 15.082J, "Lagrangian Relaxation 2", for the bound.

use meshbeam_network::{ArcId, LinkId, Optical, link_of};

use super::airtime_rows::{AirtimeRows, FORMS, Forms, add};
use super::budget::Budget;
use super::multipliers::{LEAST, Multipliers};
use super::shortest_path::Labels;
use super::subproblems::Subproblems;
use crate::airtime::{ConflictSet, radio_mbps};
use crate::copies::NetworkCopy;

/// At first, what a link's strong linking multipliers would add up to if every demand had one.
const FIRST_LINKING: f32 = 0.05;
/// When the fewest links are sought, what each costs, and the least that λ may add up to. That
/// floor lets a constraint that was slack come to matter within a few dozen iterations.
const LINK_COST: f64 = 0.01;
const LEAST_TOTAL: f32 = 0.005;
/// Keeps running means clear of denormal numbers, which are slow.
const TRACE: f64 = 1e-30;
const ITERATIONS_PER_SEPARATION: usize = 25;

/// A link, and whether a branch has lit it or ruled it out.
pub(super) type Fixing = (LinkId, bool);

pub(super) struct Lagrangian {
    copy: NetworkCopy,
    subproblems: Subproblems,
    /// For each arc, whether any subproblem may use its radio.
    usable: Vec<bool>,
    /// λ.
    rows: AirtimeRows,
    /// μ and ν, for each arc.
    capacity: Multipliers,
    weak_linking: Multipliers,
    /// π, for each of [`Subproblems::linking`].
    strong_linking: Multipliers,
    /// For each arc, the greatest share of its optical capacity that the traffic could take, or
    /// infinity if its link is no candidate.
    most_share: Vec<f64>,
    /// For each link, whether it is lit, if the branch has decided that.
    fixed: Vec<Option<bool>>,
    /// Running means over the last few dozen iterations, which stand in for a fractional solution.
    mean_airtime: Vec<f64>,
    mean_lit: Vec<f64>,
    iterations: usize,
    /// Whether it minimises the number of links, at [`LINK_COST`] each, in place of keeping to the
    /// budget. It then proves nothing.
    seeks_fewest_links: bool,
    labels: Labels,
}

/// The multipliers and conflict sets of a moment, to go back to.
pub(super) struct Snapshot {
    rows: AirtimeRows,
    values: [Vec<f32>; 3],
}

/// The solution of the subproblems.
struct Solution {
    airtime: Vec<Forms>,
    optical_shares: Vec<f64>,
    /// For each strong linking constraint, 1 if its demands cross the link by light.
    crossings: Vec<f32>,
    is_lit: Vec<bool>,
    cost: f64,
}

impl Snapshot {
    pub(super) fn leading_sets(&self, most: usize) -> Vec<ConflictSet> {
        self.rows.leading_sets(most)
    }

    pub(super) fn bytes(&self) -> usize {
        4 * self.values.iter().map(Vec::len).sum::<usize>()
            + 20 * self.rows.multipliers.values.len()
    }
}

impl Lagrangian {
    pub(super) fn new(copy: &NetworkCopy, subproblems: Subproblems) -> Self {
        let instance = &copy.instance;
        let (arcs, links) = (instance.topology().arcs().len(), instance.topology().links().len());
        let mut usable = vec![false; arcs];
        for unit in &subproblems.uses {
            usable[unit.arc] = radio_mbps(instance, unit.arc) > 0.0;
        }
        let mut lagrangian = Self {
            rows: AirtimeRows::new(instance, &usable),
            capacity: Multipliers::new(vec![0.0; arcs]),
            weak_linking: Multipliers::new(vec![0.0; arcs]),
            strong_linking: Multipliers::new(vec![0.0; subproblems.linking.len()]),
            most_share: vec![f64::INFINITY; arcs],
            fixed: vec![None; links],
            mean_airtime: vec![0.0; arcs],
            mean_lit: vec![0.0; links],
            iterations: 0,
            seeks_fewest_links: false,
            labels: Labels::default(),
            copy: copy.clone(),
            subproblems,
            usable,
        };
        lagrangian.reset_multipliers();
        lagrangian
    }

    /// The work of one iteration.
    pub(super) fn work(&self) -> usize {
        self.subproblems.work() + self.rows.work() + 20 * self.usable.len() + 500
    }

    /// Sets the throughput that the next iterations try to refute.
    pub(super) fn set_target(&mut self, target_mbps: f64, budget: &Budget<'_>) {
        let (instance, scale) = (&self.copy.instance, self.copy.scale_at(target_mbps));
        self.subproblems.set_scale(instance, scale);
        let total_mbps = instance.total_mbps();
        for unit in &self.subproblems.uses {
            if instance.optical(link_of(unit.arc)) == Optical::Candidate {
                // Every use of an arc that fits gives the same share for all the traffic.
                let all = unit.optical.map_or(1.0, |share| share * total_mbps / unit.mbps);
                self.most_share[unit.arc] = all.clamp(1e-12, 1.0);
            }
        }
        budget.spend(150 * self.subproblems.uses.len());
    }

    /// Gives L at today's multipliers, and then takes a subgradient step of this size.
    pub(super) fn iterate(&mut self, step: f64, budget: &Budget<'_>) -> f64 {
        budget.spend(self.work());
        let solution = self.solve_subproblems();
        let total = self.rows.multipliers.sum() + self.capacity.sum();
        let value = solution.cost / total;
        if value.is_finite() {
            if self.seeks_fewest_links {
                self.take_subgradient_step(&solution, 1.0, step as f32, 1.0);
                let floor = LEAST_TOTAL / self.rows.multipliers.values.len() as f32;
                self.rows.multipliers.raise_to(floor);
                self.capacity.raise_to(floor / 10.0);
            } else {
                // λ and μ are scaled to add up to 1, so one gains only by being fuller than L.
                self.take_subgradient_step(
                    &solution,
                    value.max(0.5),
                    step as f32,
                    total.recip() as f32,
                );
            }
            self.iterations += 1;
            if self.iterations % ITERATIONS_PER_SEPARATION == 5 {
                self.rows.separate(&self.copy.instance, &self.usable, &self.mean_airtime, budget);
            }
        }
        value
    }

    /// The branching rule: the free link whose mean y is nearest to a half.
    pub(super) fn most_fractional_link(&self) -> Option<LinkId> {
        let fractionality = |link: LinkId| self.mean_lit[link].min(1.0 - self.mean_lit[link]);
        (0..self.fixed.len())
            .filter(|&link| self.fixed[link].is_none() && fractionality(link) > 0.05)
            .max_by(|&a, &b| fractionality(a).total_cmp(&fractionality(b)))
    }

    /// The free links whose mean y is above `least`, with that mean, the highest first.
    pub(super) fn free_links_above(&self, least: f64) -> Vec<(LinkId, f64)> {
        let means = self.mean_lit.iter().copied().enumerate();
        let mut free: Vec<_> =
            means.filter(|&(link, mean)| self.fixed[link].is_none() && mean > least).collect();
        free.sort_by(|a, b| b.1.total_cmp(&a.1));
        free
    }

    /// The sum of the mean y.
    pub(super) fn mean_links_lit(&self) -> f64 {
        self.fixed
            .iter()
            .zip(&self.mean_lit)
            .map(|(fixed, &mean)| fixed.map_or(mean, f64::from))
            .sum()
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let others = [&self.capacity, &self.weak_linking, &self.strong_linking];
        Snapshot { rows: self.rows.clone(), values: others.map(|each| each.values.clone()) }
    }

    /// Goes back to earlier multipliers, for only the placements that agree with these fixings.
    pub(super) fn resume(&mut self, snapshot: &Snapshot, fixings: &[Fixing]) {
        let lit = fixings.iter().filter(|fixing| fixing.1).count();
        self.fixed.fill((lit >= self.copy.instance.budget()).then_some(false));
        fixings.iter().for_each(|&(link, is_lit)| self.fixed[link] = Some(is_lit));
        self.rows = snapshot.rows.clone();
        self.rows.multipliers = Multipliers::new(snapshot.rows.multipliers.values.clone());
        [self.capacity, self.weak_linking, self.strong_linking] =
            snapshot.values.clone().map(Multipliers::new);
        self.drop_linking_of_fixed_links();
    }

    /// Starts afresh on another question for a while: how few links reach the target. Meanwhile,
    /// its values prove nothing.
    pub(super) fn with_fewest_links<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.seeks_fewest_links = true;
        self.fixed.fill(None);
        self.reset_multipliers();
        let result = work(self);
        self.seeks_fewest_links = false;
        result
    }

    pub(super) fn light(&mut self, link: LinkId) {
        if self.fixed[link].replace(true).is_none() {
            self.drop_linking_of_fixed_links();
        }
    }

    fn reset_multipliers(&mut self) {
        let (rows, arcs) = (self.rows.multipliers.values.len(), self.usable.len());
        self.rows.multipliers.reset(1.0 / rows as f32);
        self.capacity.reset(0.1 / arcs as f32);
        self.weak_linking.reset(0.1 / arcs as f32);
        self.strong_linking.reset(FIRST_LINKING / self.copy.instance.commodities().len() as f32);
    }

    /// The linking constraints of a fixed link say nothing more.
    fn drop_linking_of_fixed_links(&mut self) {
        let strong = self.subproblems.linking.iter().map(|linking| linking.0 as usize);
        let strong = strong.zip(&mut self.strong_linking.values);
        let weak = (0..).map(link_of).zip(&mut self.weak_linking.values);
        for (_, value) in strong.chain(weak).filter(|(link, _)| self.fixed[*link].is_some()) {
            *value = LEAST;
        }
    }

    fn is_candidate(&self, arc: ArcId) -> bool {
        self.most_share[arc].is_finite()
    }

    fn solve_subproblems(&mut self) -> Solution {
        let costs = self.costs_of_uses();
        let (Subproblems { all, uses, linking, .. }, arcs) = (&self.subproblems, self.usable.len());
        let (mut airtime, mut optical_shares) = (vec![[0.0; FORMS]; arcs], vec![0.0; arcs]);
        let (mut crossings, mut arc_costs, mut cost) = (vec![0.0; linking.len()], Vec::new(), 0.0);
        let strong = &self.strong_linking.values;
        let options = |(unit, linking): (u32, u32)| {
            let [radio, optical] = costs[unit as usize];
            [radio, optical + strong.get(linking as usize).map_or(0.0, |&value| f64::from(value))]
        };
        for subproblem in all {
            let cheaper =
                |[radio, optical]: [f64; 2]| if optical < radio { optical } else { radio };
            arc_costs.clear();
            arc_costs.extend(subproblem.arcs.iter().map(|&arc| cheaper(options(arc))));
            cost += subproblem.graph.route(&arc_costs, &mut self.labels, |index, units| {
                let (unit, linking) = subproblem.arcs[index];
                let ([radio, optical], unit) = (options((unit, linking)), &uses[unit as usize]);
                if optical < radio {
                    optical_shares[unit.arc] += units * unit.optical.unwrap_or(0.0);
                    crossings.get_mut(linking as usize).into_iter().for_each(|x| *x = 1.0);
                } else {
                    add(&mut airtime[unit.arc], &unit.radio.unwrap_or_default(), units);
                }
            });
        }
        let (is_lit, gain) = self.choose_links();
        Solution { airtime, optical_shares, crossings, is_lit, cost: cost - gain }
    }

    /// What each use costs by radio and by light, but for its strong linking multiplier.
    fn costs_of_uses(&self) -> Vec<[f64; 2]> {
        let mut prices = vec![[0.0; FORMS]; self.usable.len()];
        self.rows.price(&mut prices);
        let costs = self.subproblems.uses.iter().map(|unit| {
            let by_radio =
                |shares: Forms| (0..FORMS).map(|f| shares[f] * prices[unit.arc][f]).sum();
            let price = f64::from(self.capacity.values[unit.arc])
                + f64::from(self.weak_linking.values[unit.arc]) / self.most_share[unit.arc];
            let is_dark =
                self.is_candidate(unit.arc) && self.fixed[link_of(unit.arc)] == Some(false);
            let optical = unit.optical.filter(|_| !is_dark);
            [unit.radio.map(by_radio), optical.map(|share| share * price)]
                .map(|cost| cost.unwrap_or(f64::INFINITY))
        });
        costs.collect()
    }

    /// The subproblem in y: lights the links whose linking multipliers add up to the most.
    fn choose_links(&self) -> (Vec<bool>, f64) {
        let mut gains = vec![0.0; self.fixed.len()];
        for (&(link, count), &value) in
            self.subproblems.linking.iter().zip(&self.strong_linking.values)
        {
            gains[link as usize] += f64::from(count) * f64::from(value);
        }
        for (arc, &value) in self.weak_linking.values.iter().enumerate() {
            gains[link_of(arc)] += if self.is_candidate(arc) { f64::from(value) } else { 0.0 };
        }
        let mut is_lit: Vec<_> = self.fixed.iter().map(|&fixed| fixed == Some(true)).collect();
        let cost = if self.seeks_fewest_links { LINK_COST } else { 0.0 };
        let mut free: Vec<_> = (0..gains.len())
            .filter(|&link| gains[link] > cost && self.fixed[link].is_none())
            .collect();
        let spare =
            self.copy.instance.budget().saturating_sub(is_lit.iter().filter(|lit| **lit).count());
        let spare = if self.seeks_fewest_links { usize::MAX } else { spare };
        if spare < free.len() {
            free.select_nth_unstable_by(spare, |&a, &b| gains[b].total_cmp(&gains[a]));
        }
        free.into_iter().take(spare).for_each(|link| is_lit[link] = true);
        let gain = gains.iter().zip(&is_lit).filter(|(_, lit)| **lit).map(|(gain, _)| gain).sum();
        (is_lit, gain)
    }

    fn take_subgradient_step(&mut self, solution: &Solution, level: f64, step: f32, factor: f32) {
        let Solution { airtime, optical_shares, crossings, is_lit, .. } = solution;

        let slopes = self.rows.subgradient(airtime, level);
        self.rows.multipliers.step(&slopes, step, factor);
        let slopes: Vec<_> = optical_shares.iter().map(|share| (share - level) as f32).collect();
        self.capacity.step(&slopes, step, factor);
        let weak = optical_shares.iter().zip(&self.most_share).enumerate();
        let slope = |(arc, (share, most))| (share / most - f64::from(is_lit[link_of(arc)])) as f32;
        self.weak_linking.step(&weak.map(slope).collect::<Vec<_>>(), step, factor);
        let strong = crossings.iter().zip(&self.subproblems.linking);
        let slopes: Vec<_> =
            strong.map(|(x, &(link, _))| x - f32::from(is_lit[link as usize])).collect();
        self.strong_linking.step(&slopes, step, factor);

        for (mean, &now) in self.mean_lit.iter_mut().zip(is_lit) {
            *mean += 0.03 * (f64::from(now) + TRACE - *mean);
        }
        for (mean, now) in self.mean_airtime.iter_mut().zip(airtime) {
            *mean += 0.04 * (now[0] + TRACE - *mean);
        }
    }
}
