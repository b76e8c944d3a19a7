//! One step of ruin and recreate (Schrimpf et al., 2000): take a part of the network down, and
//! build it again at the least cost.
//!
//! The chances in this folder were set by a factorial experiment on generated networks.

mod ejection;
mod focus;
mod ruin;
mod tweaks;

use std::cmp::Reverse;

use crate::forest::Freedom;
use crate::network::CONFLICT_WEIGHT;
use crate::path::Pricing;
use crate::solution::Solution;

/// The shares of the steps that displace where they can, and of the others that retune. Of the
/// rest, these shares close and promote, and what is left loosens a neighbourhood.
const DISPLACING: f64 = 0.3;
const RETUNING: f64 = 0.15;
const CLOSING: f64 = 0.19;
const PROMOTING: f64 = 0.62;
/// The share that changes a detour instead, at a site that has one.
const DETOURING: f64 = 0.3;
/// The share in which the neighbours of what has moved may follow it.
const FOLLOWING: f64 = 0.3;
/// The share that shuns what a condition takes down, since a backup may find no room.
const WARY: f64 = 0.3;
const MOST_EJECTIONS: usize = 3;
const FEW_LOOSE: f64 = 3.0;
const MOST_ROOTS: f64 = 60.0;

impl Solution<'_> {
    /// Changes the solution at random, and gives whether its value is then at most `most_value`.
    pub(crate) fn step(&mut self, overload_price: f64, most_value: f64) -> bool {
        let before = self.network.totals;
        let (site, mut freedom) = (self.focus(), self.draw_prices(overload_price));
        let (mut promoted, mut is_ordered, roll) = (None, false, self.random.share());
        if self.has_detour_at(site) && self.random.chance(DETOURING) {
            self.change_detours(site);
        } else if self.random.chance(DISPLACING) && self.displace_for(site) {
            is_ordered = true;
        } else if self.random.chance(RETUNING) && !self.network.tables.channels.is_empty() {
            self.random
                .pick(&self.network.connections_at[site])
                .into_iter()
                .for_each(|id| self.adjust_radio(id));
        } else if roll < CLOSING {
            self.close_uplink_of(site);
        } else if roll < CLOSING + PROMOTING {
            promoted = self.promote_neighbour_of(site, freedom);
        } else {
            self.loosen_around(site);
        }
        if !is_ordered {
            self.order_loose();
        }
        // One bad choice spoils a large step, so its prices are kept nearer the truth.
        let calm = (FEW_LOOSE / self.loose.len() as f64).min(1.0);
        (self.pricing.noise, self.pricing.airtime) =
            (calm * self.pricing.noise, calm * self.pricing.airtime);
        // Until the conflicts are up to date, a step is given credit for those that it may have ended.
        let contention = self.conflict_price * before.contention;
        let credit = 2.0 * contention / before.connections.max(1) as f64;
        let most_cost = most_value - contention + credit;
        let moved =
            if self.random.chance(calm * FOLLOWING) { self.loose.clone() } else { Vec::new() };
        let mut is_whole =
            self.recreate(freedom, if moved.is_empty() { most_cost } else { f64::MAX });
        promoted.iter().for_each(|&site| self.forest.prune(&mut self.network, site));
        (freedom.merges, self.pricing.promoted) = (false, None);
        if !moved.is_empty() {
            moved.into_iter().for_each(|site| self.loosen_those_nearer_to(site));
            is_whole = self.recreate(Freedom { roots: MOST_ROOTS as usize, ..freedom }, most_cost);
        }
        for ejections in 0..=MOST_EJECTIONS {
            if !is_whole {
                break;
            }
            self.settle_if_due();
            let value = self.value(overload_price);
            if value - overload_price * before.overload.min(self.network.totals.overload) - credit
                <= most_value
            {
                // Conflicts only add to the value, and an ejection can take back only overload.
                while self.network.put_one_on_air() {
                    let overload = before.overload.min(self.network.totals.overload);
                    if self.value(0.0) + overload_price * overload > most_value {
                        return false;
                    }
                }
                if self.value(overload_price) <= most_value {
                    return true;
                }
            }
            let totals = self.network.totals;
            if ejections == MOST_EJECTIONS
                || totals.overload <= before.overload
                || totals.cost > most_cost
            {
                break;
            }
            self.eject();
            is_whole = self.recreate(freedom, most_cost);
        }
        false
    }

    /// Each step sees prices a little differently, so that it may build something new.
    fn draw_prices(&mut self, overload_price: f64) -> Freedom {
        let random = &mut self.random;
        let mut sometimes = |chance: f64, most: f64| {
            if random.chance(chance) { most * random.share() } else { 0.0 }
        };
        self.pricing = Pricing {
            overload: overload_price * (1.0 - sometimes(0.3, 1.0)).powi(2),
            airtime: self.conflict_price / CONFLICT_WEIGHT + sometimes(0.7, 3.0),
            shared_cost: 1.0 - sometimes(0.4, 1.0),
            hub_share: sometimes(0.7, 0.5),
            backup: (1.0 - sometimes(0.7, 1.0)) * (1.0 + sometimes(WARY, 30.0)),
            noise: 0.02 + sometimes(0.4, 0.3),
            headroom: 1.0 + sometimes(0.1, 2.0),
            change: self.pricing.change,
            ..Pricing::default()
        };
        Freedom {
            roots: random.log_uniform(MOST_ROOTS) as usize,
            merges: random.chance(0.15),
            expected_mbps: [0.0; 2],
            limit: self.network.tables.unserved_price,
        }
    }

    /// The last goes first: the heaviest, the nearest to a gateway, the least connected, or any.
    fn order_loose(&mut self) {
        for index in 1..self.loose.len() {
            self.loose.swap(index, self.random.below(index + 1));
        }
        let (nodes, tables) = (&self.forest.nodes, self.network.tables);
        match self.random.below(6) {
            0 | 1 => self
                .loose
                .sort_by_key(|&root| (nodes[root].mbps[0] + nodes[root].mbps[1]).to_bits()),
            2 => self.loose.sort_by_key(|&root| Reverse(tables.sites[root].remoteness)),
            3 => self.loose.sort_by_key(|&root| Reverse(tables.neighbours[root].len())),
            _ => {}
        }
    }
}
