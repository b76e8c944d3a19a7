//! What each demand gets on its route, when there is room to spare or too little.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Built, Carried};
use crate::TOLERANCE;

impl Built<'_> {
    /// What each demand gets of `keep` times its stated rate, if as many as possible get all of that:
    /// the smallest go first, and the design's `served_last` take what is left.
    pub fn granted_mbps(&self, carried: &Carried, keep: f64) -> Vec<f64> {
        let traffic = self.instance.traffic();
        let mut order: Vec<_> =
            (0..traffic.len()).filter(|&id| carried.routes[id].is_some()).collect();
        let mut granted = vec![0.0; traffic.len()];
        if carried.scale >= keep * (1.0 - TOLERANCE) {
            order.iter().for_each(|&demand| granted[demand] = keep * traffic[demand].mbps);
            return granted;
        }
        let mut is_last = vec![false; traffic.len()];
        self.design.served_last.iter().for_each(|&demand| is_last[demand] = true);
        order.sort_by_key(|&demand| (is_last[demand], traffic[demand].mbps.to_bits()));
        let (mut fill, mut binds) = (vec![0.0; self.rows.len()], vec![false; self.rows.len()]);
        // A demand that does not fit whole waits, so as not to crowd out a later one that does.
        for takes_a_part in [false, true] {
            order.retain(|&demand| {
                let arcs =
                    || carried.routes[demand].iter().flat_map(|r| &r.hops).map(|hop| hop.index());
                let uses = self.uses(carried, demand);
                let binding =
                    uses.iter().filter(|(row, _)| binds[*row] || arcs().any(|arc| arc == *row));
                let room =
                    binding.map(|&(row, share)| (1.0 - fill[row]) / share).fold(keep, f64::min);
                let part = if room >= keep * (1.0 - TOLERANCE) { keep } else { room };
                if part < TOLERANCE || (part < keep && !takes_a_part) {
                    return true;
                }
                uses.iter().for_each(|&(row, share)| fill[row] += part * share);
                arcs().for_each(|arc| binds[arc] = true);
                granted[demand] = part * traffic[demand].mbps;
                false
            });
        }
        granted
    }

    /// Each demand's max-min fair rate over its stated one, by progressive filling: all grow
    /// together, and each stops once a row that it loads is full. Each of `situations` comes with
    /// the share of those rates that it must carry. A demand with no route gets 0.
    pub fn fair_levels(&self, situations: &[(f64, &Carried)]) -> Vec<f64> {
        let (demands, arcs) = (self.instance.traffic().len(), self.rows.len());
        let uses_of = |demand: usize| {
            let each = situations.iter().enumerate().flat_map(move |(index, &(keep, carried))| {
                let loads = carried.load_mbps.as_flattened();
                let uses =
                    self.uses(carried, demand).into_iter().filter(|(row, _)| loads[*row] > 0.0);
                uses.map(move |(row, share)| (index * arcs + row, keep * share))
            });
            each.filter(|(_, share)| *share > 0.0)
        };
        let mut users = vec![Vec::new(); situations.len() * arcs];
        let mut growth = Vec::with_capacity(users.len());
        for (index, (keep, carried)) in situations.iter().enumerate() {
            growth.extend(carried.fill.as_flattened().iter().map(|fill| keep * fill));
            for (demand, route) in carried.routes.iter().enumerate() {
                let hops = route.iter().flat_map(|route| &route.hops);
                hops.for_each(|hop| users[index * arcs + hop.index()].push(demand));
            }
        }
        let (first_growth, mut room) = (growth.clone(), vec![1.0; growth.len()]);
        // Positive floats order as their bits do. A row only ever fills later than its entry says.
        let growing = (0..growth.len()).filter(|&row| growth[row] > 0.0);
        let mut queue: BinaryHeap<_> =
            growing.map(|row| Reverse(((1.0 / growth[row]).to_bits(), row))).collect();
        let (mut levels, mut level) = (vec![0.0; demands], 0.0);
        while let Some(Reverse((entry, row))) = queue.pop() {
            if growth[row] <= 1e-12 * first_growth[row] {
                continue;
            }
            let full_at = f64::max(room[row] / growth[row], 0.0);
            if full_at.to_bits() > entry {
                queue.push(Reverse((full_at.to_bits(), row)));
                continue;
            }
            level = full_at.max(level);
            for &arc in &self.rows[row % arcs] {
                for demand in std::mem::take(&mut users[row - row % arcs + arc]) {
                    if levels[demand] == 0.0 {
                        levels[demand] = level;
                        for (row, share) in uses_of(demand) {
                            growth[row] -= share;
                            room[row] -= share * level;
                        }
                    }
                }
            }
        }
        levels
    }

    /// The rows that a demand loads, each with the share of it that the stated rate takes.
    fn uses(&self, carried: &Carried, demand: usize) -> Vec<(usize, f64)> {
        let mut uses = Vec::new();
        for hop in carried.routes[demand].iter().flat_map(|route| &route.hops) {
            let share = self.instance.traffic()[demand].mbps
                / carried.capacity_mbps[hop.connection][hop.way];
            uses.extend(self.rows[hop.index()].iter().map(|&row| (row, share)));
        }
        uses.sort_unstable_by_key(|entry| entry.0);
        uses.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        uses
    }
}
