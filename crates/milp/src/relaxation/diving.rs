//! A diving heuristic, which rounds the Lagrangian's fractional links to placements.
//!
//! Where the budget is not what limits the bound, the relaxation spreads it over many links, and
//! says little about which are needed. So a dive solves for the fewest links that reach a target
//! just below the bound, and lowers that target while the budget is too small for it:
//!
//! ```text
//! minimise Σ y,  subject to every constraint at the target.
//! ```
//!
//! It lights the link with the highest y, lets the multipliers adjust, and repeats. Later dives are
//! a limited discrepancy search: each rules out one of the first dive's uncertain choices, and
//! begins with the link that the dive before it could not afford.
//!
//! Source: Sadykov, Vanderbeck, Pessoa, Tahiri and Uchoa, "Primal heuristics for branch-and-price:
//! the assets of diving methods" (2016).

use meshbeam_network::LinkId;

use super::budget::Budget;
use super::lagrangian::{Lagrangian, Snapshot};

const MOST_DIVES: usize = 8;
/// A placement that meets the bound may still have no channels that fit, so this many are sought.
const ENOUGH: usize = 3;
/// The share of the budget after which no dive begins, unless dives come near the bound.
const SHARE: f64 = 0.35;
/// Dives aim at this share of the bound, since the bound itself is refuted.
const BELOW_THE_BOUND: f64 = 0.997;
/// A link with a mean y above the first counts as lit, and one below the second as not needed.
const NEARLY_LIT: f64 = 0.75;
const NEARLY_DARK: f64 = 0.01;
/// The choice of a link whose y was below this is one that later dives question.
const UNCERTAIN: f64 = 0.7;
/// The iterations after each choice, and between changes of the target.
const ITERATIONS: usize = 60;
const ITERATIONS_PER_TARGET: usize = 10;

pub(super) struct Placements {
    /// The most promising first.
    pub(super) links: Vec<Vec<LinkId>>,
    /// Whether the relaxation has no objection to the first, even just below the bound.
    pub(super) meet_the_bound: bool,
}

struct Diver<'a> {
    lagrangian: &'a mut Lagrangian,
    budget: &'a Budget<'a>,
    most_links: usize,
    highest_mbps: f64,
    target_mbps: f64,
}

struct Dive {
    /// The links that it lit, each with its y at that time.
    lit: Vec<(LinkId, f64)>,
    /// The link that it would have lit next, if `most_links` were not enough.
    wanted: Option<LinkId>,
    target_mbps: f64,
}

/// Finds placements of at most `most_links`.
pub(super) fn dive(
    lagrangian: &mut Lagrangian,
    most_links: usize,
    bound_mbps: f64,
    budget: &Budget<'_>,
) -> Placements {
    let highest_mbps = bound_mbps * BELOW_THE_BOUND;
    lagrangian.with_fewest_links(|lagrangian| {
        Diver { lagrangian, budget, most_links, highest_mbps, target_mbps: highest_mbps }.run()
    })
}

impl Diver<'_> {
    fn run(mut self) -> Placements {
        self.settle(200, 0.3, false);
        self.settle(100, 0.15, true);
        let root = (self.lagrangian.snapshot(), self.target_mbps);
        let mut dives = vec![self.dive(&root, None, None)];
        let uncertain: Vec<_> =
            dives[0].lit.iter().filter(|link| link.1 < UNCERTAIN).map(|link| link.0).collect();
        let mut discrepancies = uncertain.into_iter().take(MOST_DIVES - 1);
        while let Some(last) = dives.last().filter(|_| !self.budget.is_spent()) {
            if dives.iter().filter(|dive| dive.reaches(self.highest_mbps)).count() >= ENOUGH {
                break;
            }
            // Where dives come near the bound, branching has no use for the rest of the budget.
            let are_near = dives.iter().any(|dive| dive.target_mbps > 0.99 * self.highest_mbps);
            let has_work = are_near || self.budget.used() < SHARE;
            let Some(ruled_out) = discrepancies.next().filter(|_| has_work) else { break };
            let first = last.wanted.filter(|&link| link != ruled_out);
            let dive = self.dive(&root, first, Some(ruled_out));
            dives.extend((!self.budget.is_spent()).then_some(dive));
        }
        dives.sort_by(|a, b| {
            b.target_mbps
                .total_cmp(&a.target_mbps)
                .then(a.wanted.is_some().cmp(&b.wanted.is_some()))
        });
        let meet_the_bound = dives[0].reaches(self.highest_mbps);
        Placements { links: dives.iter().map(Dive::links).collect(), meet_the_bound }
    }

    fn dive(
        &mut self,
        root: &(Snapshot, f64),
        first: Option<LinkId>,
        ruled_out: Option<LinkId>,
    ) -> Dive {
        self.lagrangian.resume(&root.0, ruled_out.map(|link| (link, false)).as_slice());
        self.target_mbps = root.1;
        let mut lit: Vec<_> = first.map(|link| (link, 1.0)).into_iter().collect();
        loop {
            lit.iter().for_each(|&(link, _)| self.lagrangian.light(link));
            let spare = self.most_links - lit.len();
            self.settle(ITERATIONS, 0.15, spare > 0);
            let mut open = self.lagrangian.free_links_above(NEARLY_DARK);
            if spare == 0 || open.is_empty() {
                // A link that is needed only a little takes longer to show, and longer to fade.
                self.settle(2 * ITERATIONS, 0.15, false);
                open = self.lagrangian.free_links_above(NEARLY_DARK);
            }
            if spare == 0 || open.is_empty() {
                let wanted = open.first().map(|link| link.0);
                return Dive { lit, wanted, target_mbps: self.target_mbps };
            }
            let certain = open.iter().take_while(|link| link.1 > NEARLY_LIT).count();
            // With many links to place, or no work left, one at a time would take too long.
            let least = if self.budget.is_spent() { spare } else { spare.div_ceil(8) };
            lit.extend(open.into_iter().take(certain.clamp(least, spare)));
        }
    }

    /// Subgradient ascent, with steps that fall from this one.
    fn settle(&mut self, iterations: usize, first_step: f64, may_move_target: bool) {
        const LAST_STEP: f64 = 0.05;
        for done in (0..iterations).take_while(|_| !self.budget.is_spent()) {
            if done % ITERATIONS_PER_TARGET == 0 {
                if may_move_target {
                    let excess = self.lagrangian.mean_links_lit() / self.most_links as f64 - 1.0;
                    let factor = 1.0 - 0.1 * excess.clamp(-0.3, 0.3);
                    self.target_mbps = self.highest_mbps.min(self.target_mbps * factor);
                }
                self.lagrangian.set_target(self.target_mbps, self.budget);
            }
            let step = first_step * (LAST_STEP / first_step).powf(done as f64 / iterations as f64);
            self.lagrangian.iterate(step, self.budget);
        }
    }
}

impl Dive {
    fn reaches(&self, mbps: f64) -> bool {
        self.wanted.is_none() && self.target_mbps >= mbps
    }

    fn links(&self) -> Vec<LinkId> {
        self.lit.iter().map(|link| link.0).collect()
    }
}
