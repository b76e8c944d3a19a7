//! One step of ruin and recreate (Schrimpf et al., 2000): take a part of the network down, and
//! build it again at the least cost.
//!
//! The chances in this folder were set by a factorial experiment on generated networks.

mod ejection;
mod ruin;
mod tweaks;

use std::cmp::Reverse;

use meshbeam_network::SiteId;

use crate::forest::Freedom;
use crate::network::CONFLICT_WEIGHT;
use crate::path::Pricing;
use crate::solution::Solution;

/// The shares of the steps that retune, close and promote. The rest loosen a neighbourhood.
const RETUNING: f64 = 0.1;
const CLOSING: f64 = 0.17;
const PROMOTING: f64 = 0.55;
/// The share that changes a detour instead, at a site that has one.
const DETOURING: f64 = 0.3;
/// The share that looks at a fault: an overloaded cell, or a stranded site.
const AT_A_FAULT: f64 = 0.25;
/// The share in which the neighbours of what has moved may follow it.
const FOLLOWING: f64 = 0.3;
const MOST_EJECTIONS: usize = 3;
const FEW_LOOSE: f64 = 3.0;
/// The chance that the focus moves up to the parent, again and again.
const CLIMBING: f64 = 0.15;
const MOST_ROOTS: f64 = 60.0;

impl Solution<'_> {
    /// Changes the solution at random, and gives whether its value is then at most `most_value`.
    pub(crate) fn step(&mut self, overload_price: f64, most_value: f64) -> bool {
        let before = self.network.totals;
        let (site, mut freedom) = (self.focus(), self.draw_prices(overload_price));
        let (mut promoted, roll) = (None, self.random.share());
        if self.has_detour_at(site) && self.random.chance(DETOURING) {
            self.change_detours(site);
        } else if roll < RETUNING && !self.network.tables.channels.is_empty() {
            self.random
                .pick(&self.network.connections_at[site])
                .into_iter()
                .for_each(|id| self.adjust_radio(id));
        } else if roll < RETUNING + CLOSING {
            self.close_uplink_of(site);
        } else if roll < RETUNING + CLOSING + PROMOTING {
            promoted = self.promote_neighbour_of(site, freedom);
        } else {
            self.loosen_around(site);
        }
        self.order_loose();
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
                self.network.go_on_air();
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
            backup: 1.0 - sometimes(0.7, 1.0),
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

    /// A site to work around.
    fn focus(&mut self) -> SiteId {
        let count = self.network.totals.connections;
        let first = self.random.below(count);
        let mut id =
            (first..count).chain(0..first).find(|&id| self.network.connections[id].is_live);
        if self.random.chance(AT_A_FAULT) {
            let (stranded, overloaded) = (self.stranded().len(), self.network.overloaded_cells());
            let fault = self.random.below(stranded + overloaded.len());
            if let Some(&site) = self.stranded().get(fault) {
                return site;
            }
            id = overloaded
                .get(fault - stranded)
                .and_then(|&cell| self.random.pick(&self.network.members[cell]))
                .or(id);
        }
        let mut site = match id {
            Some(id) => self
                .forest
                .child_on(&self.network, id)
                .unwrap_or(self.network.offer_of(id).ends[self.random.below(2)]),
            None => self.random.below(self.network.tables.sites.len()),
        };
        // Trunks are few, but much depends on them.
        while let Some((parent, _)) =
            self.forest.nodes[site].uplink.filter(|_| self.random.chance(CLIMBING))
        {
            site = if self.forest.nodes[parent].uplink.is_some() { parent } else { site };
        }
        site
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
