//! The solver-free bound: shares a budget among the copies of the network, and gives each the
//! strongest Lagrangian relaxation that it can afford. Any copy's bound holds for the whole plan.

use std::fmt;

use meshbeam_network::Instance;

use super::branch_and_bound::BranchAndBound;
use super::budget::Budget;
use super::bundles::MergedDemands;
use super::diving::dive;
use super::lagrangian::Lagrangian;
use super::subgradient::Ascent;
use super::subproblems::Subproblems;
use crate::airtime::ConflictSet;
use crate::copies::NetworkCopy;
use crate::incumbent::Incumbent;

/// Beyond this many arcs over all subproblems and copies, memory rules out a relaxation.
const MOST_ARCS: usize = 3_000_000;
/// With links to place, the root's least share of the budget. The rest is for diving and branching.
const ROOT_SHARE: f64 = 0.12;
const MOST_ITERATIONS: usize = 3000;
/// A relaxation is built only if the budget allows it about this many iterations.
const LEAST_BY_BUNDLE: f64 = 400.0;
const LEAST_BY_ROOT: f64 = 100.0;
/// Where an iteration by bundle takes more work than this, rooted flows first get this share.
const SLOW_ITERATION: usize = 5_000_000;
const ROOTED_SHARE: f64 = 0.4;
/// The least work of an iteration, for each arc of a subproblem.
const WORK_PER_ARC: f64 = 12.0;

/// It keeps its multipliers and its open nodes between calls.
pub(crate) struct SolverFreeBound(Vec<CopyBound>);

struct CopyBound {
    copy: NetworkCopy,
    tree: Option<BranchAndBound>,
    /// The work that was on offer when its relaxation was chosen.
    chosen_for: f64,
}

impl SolverFreeBound {
    pub(crate) fn new(instance: &Instance) -> Self {
        let copies = NetworkCopy::all(instance).into_iter().filter(NetworkCopy::carries_traffic);
        Self(copies.map(|copy| CopyBound { copy, tree: None, chosen_for: 0.0 }).collect())
    }

    /// Subgradient ascent at the root of each copy that has had none, or only with far less work.
    /// Dives then find placements. Gives whether one meets the bound, which branching then cannot lower.
    pub(crate) fn ascend(&mut self, incumbent: &Incumbent, budget: &Budget<'_>) -> bool {
        let most_arcs = MOST_ARCS / self.0.len().max(1);
        let mut copies = self.binding(incumbent);
        let (count, mut is_met) = (copies.len(), false);
        for (done, each) in copies.iter_mut().enumerate() {
            let budget = budget.part(1.0 / (count - done) as f64);
            if budget.work_left() > 4.0 * each.chosen_for && !incumbent.is_optimal() {
                each.ascend(most_arcs, incumbent, &budget);
                is_met |= each.copy.number == 0 && each.dive(incumbent, &budget);
            }
        }
        is_met
    }

    /// Branch and bound, with most of the budget for the copy whose bound is lowest.
    pub(crate) fn branch(&mut self, incumbent: &Incumbent, budget: &Budget<'_>) {
        let copies = self.binding(incumbent).into_iter();
        let mut trees: Vec<_> = copies.filter_map(|each| each.tree.as_mut()).collect();
        trees.sort_by(|a, b| a.bound_mbps().total_cmp(&b.bound_mbps()));
        let last = trees.len().saturating_sub(1);
        for (index, tree) in trees.into_iter().enumerate() {
            tree.run(incumbent, &budget.part(if index == last { 1.0 } else { 0.7 }));
        }
    }

    /// The conflict sets that matter most, to serve as cuts in a programme.
    pub(crate) fn leading_sets(&self, most: usize) -> Vec<ConflictSet> {
        let trees: Vec<_> = self.0.iter().filter_map(|each| each.tree.as_ref()).collect();
        let each = most.div_ceil(trees.len().max(1));
        let mut sets = Vec::new();
        for set in trees.iter().flat_map(|tree| tree.leading_sets(each)) {
            if !sets.contains(&set) {
                sets.push(set);
            }
        }
        sets
    }

    /// A copy cannot lower the bound if the incumbent's routes already reach it there.
    fn binding(&mut self, incumbent: &Incumbent) -> Vec<&mut CopyBound> {
        let best = (self.0.len() > 1).then(|| incumbent.best()).flatten();
        let may_bind = |each: &&mut CopyBound| {
            best.as_ref().is_none_or(|(best, _)| {
                let scale = each.copy.routing_in(best).scale(&each.copy.instance);
                scale < each.copy.scale_at(incumbent.bound_mbps())
            })
        };
        self.0.iter_mut().filter(may_bind).collect()
    }
}

impl CopyBound {
    fn ascend(&mut self, most_arcs: usize, incumbent: &Incumbent, budget: &Budget<'_>) {
        self.chosen_for = budget.work_left();
        let Some(subproblems) = affordable_subproblems(&self.copy, most_arcs, budget) else {
            return;
        };
        self.tree = None;
        // So large a relaxation may not converge in time, and the small one then gives the better bound.
        if subproblems.work() > SLOW_ITERATION && !subproblems.is_by_root {
            let (first, copy) = (budget.part(ROOTED_SHARE), &self.copy);
            let merged = MergedDemands::new(&copy.instance, &first);
            if let Some(rooted) = Subproblems::by_root(copy, &merged, most_arcs / 10, &first) {
                ascend_at_root(&mut Lagrangian::new(copy, rooted), incumbent, &first);
            }
        }
        let mut lagrangian = Lagrangian::new(&self.copy, subproblems);
        let share = (LEAST_BY_BUNDLE * lagrangian.work() as f64 / budget.work_left())
            .clamp(ROOT_SHARE, 1.0);
        let root = budget.part(if self.copy.instance.budget() > 0 { share } else { 1.0 });
        let bound_mbps = ascend_at_root(&mut lagrangian, incumbent, &root);
        self.tree = Some(BranchAndBound::new(lagrangian, bound_mbps));
    }

    fn dive(&mut self, incumbent: &Incumbent, budget: &Budget<'_>) -> bool {
        let most_links = self.copy.instance.budget();
        let Some(tree) = &mut self.tree else { return false };
        if most_links == 0 || incumbent.is_optimal() {
            return false;
        }
        let found =
            dive(&mut tree.lagrangian, most_links, incumbent.bound_mbps(), &budget.part(1.0));
        found.links.into_iter().rev().for_each(|links| incumbent.record_placement(links));
        found.meet_the_bound
    }
}

/// Gives the bound, and tells the incumbent of each step towards it.
fn ascend_at_root(lagrangian: &mut Lagrangian, incumbent: &Incumbent, budget: &Budget<'_>) -> f64 {
    // Tiny networks settle sooner.
    let ascent = Ascent::from_scratch((200 + lagrangian.work() / 8).min(MOST_ITERATIONS));
    ascent.run(lagrangian, incumbent, incumbent.bound_mbps(), budget, |bound_mbps| {
        incumbent.record_bound(bound_mbps);
        incumbent.report("bounding", &budget.control);
    })
}

fn affordable_subproblems(
    copy: &NetworkCopy,
    most_arcs: usize,
    budget: &Budget<'_>,
) -> Option<Subproblems> {
    let work = budget.work_left();
    let arcs_for = |iterations: f64| most_arcs.min((work / iterations / WORK_PER_ARC) as usize);
    if copy.instance.topology().arcs().len() > arcs_for(LEAST_BY_ROOT) / 4 {
        return None;
    }
    let merged = MergedDemands::new(&copy.instance, budget);
    let bundles = merged.bundles(arcs_for(LEAST_BY_BUNDLE), budget);
    let by_bundle = bundles.and_then(|bundles| Subproblems::by_bundle(copy, &bundles, budget));
    by_bundle
        .filter(|subproblems| subproblems.work() as f64 * LEAST_BY_BUNDLE <= work)
        .or_else(|| Subproblems::by_root(copy, &merged, arcs_for(LEAST_BY_ROOT), budget))
}

impl fmt::Debug for SolverFreeBound {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SolverFreeBound").finish_non_exhaustive()
    }
}
