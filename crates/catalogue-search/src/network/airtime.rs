//! Loads, the conflicts between connections, and how full they make each cell.
//!
//! All arcs of a cell conflict, so an arc's row is its cell's total plus what conflicts with it
//! from outside.

use super::{Network, OVERLOADED};
use crate::tables::OfferFacts;
use crate::tracked::{Changes, remove};

/// Shares are multiples of 2⁻³⁰, so that their sums are exact and never drift. Adding this rounds
/// them so.
const ROUNDER: f64 = (1u64 << 22) as f64;
const LEAST_SHARE: f64 = 1.0 / (1u64 << 30) as f64;
const MOST_SHARE: f64 = 1000.0;
/// Within the checker's tolerance.
pub(super) const FULL: f64 = 1.0 + 2e-7;

/// Enough to make leaving a demand out cheaper than any overload.
const MOST_SITE_WEIGHT: f64 = 1e9;
/// Any overload counts as this much more, so that a slight one cannot hide behind a large saving.
const LEAST_OVERLOAD: f64 = 0.05;
/// When a path is chosen, contention weighs this many times as much as airtime.
pub(crate) const CONFLICT_WEIGHT: f64 = 8.0;

/// One connection in one situation. Pairs are by arc.
#[derive(Clone, Copy, Default)]
pub(super) struct Load {
    /// Its traffic less the forest's.
    detour_mbps: [f64; 2],
    share: [f64; 2],
    /// The shares that the conflicting arcs have been told of.
    announced: [f64; 2],
    /// The shares of other cells' arcs that conflict.
    outside: [f64; 2],
}

#[derive(Clone, Copy, Default)]
pub(super) struct CellLoad {
    total: f64,
    fill: f64,
}

/// Why a connection conflicts with another.
#[derive(Clone, Copy)]
pub(super) struct Conflict {
    other: u32,
    /// Four bits for each pair of antennas, from bit 8 × ours + 4 × theirs. Of those, bit
    /// 2 × our arc + their arc says that the two antennas make those arcs conflict.
    causes: u16,
}

impl Conflict {
    fn arcs(self) -> u16 {
        (self.causes | self.causes >> 4 | self.causes >> 8 | self.causes >> 12) & 15
    }
}

/// The same causes, as the other connection sees them.
fn mirrored(causes: u16) -> u16 {
    let arcs = causes & 0x9999 | (causes & 0x2222) << 1 | (causes & 0x4444) >> 1;
    arcs & 0xf00f | (arcs & 0x00f0) << 4 | (arcs & 0x0f00) >> 4
}

/// What our two shares add to each of their arcs.
fn felt(arcs: u16, [first, second]: [f64; 2]) -> [f64; 2] {
    let part = |bit: u16, share: f64| if arcs >> bit & 1 == 1 { share } else { 0.0 };
    [part(0, first) + part(2, second), part(1, first) + part(3, second)]
}

/// What growth adds to the overload of a row.
pub(crate) fn added_overload(fill: f64, growth: f64) -> f64 {
    (fill + growth - fill.max(FULL)).max(0.0)
}

impl Network<'_> {
    fn situations(&self) -> usize {
        self.tables.situations.len()
    }

    /// The share of the fullest row of a cell, as of the last [`refresh`](Self::refresh).
    pub(crate) fn fill(&self, cell: usize, situation: usize) -> f64 {
        self.cell_loads[cell * self.situations() + situation].fill
    }

    pub(crate) fn fullest(&self) -> f64 {
        self.cell_loads.iter().map(|load| load.fill).fold(0.0, f64::max)
    }

    /// The airtime that a cell's own traffic takes.
    pub(crate) fn airtime(&self, cell: usize, situation: usize) -> f64 {
        self.cell_loads[cell * self.situations() + situation].total
    }

    /// The airtime that one connection takes in the scenario's own weather.
    pub(super) fn own_airtime(&self, id: usize) -> f64 {
        self.loads[id * self.situations()].share.iter().sum()
    }

    /// What more traffic on a connection's arcs would add to the use of shared airtime, and to the overload of the
    /// fullest row that it counts in.
    pub(crate) fn strain(&self, id: usize, situation: usize, mbps: [f64; 2]) -> (f64, f64) {
        let (connection, count) = (&self.connections[id], self.situations());
        let per_mbps = self.tables.share_per_mbps(connection.offer)[situation];
        let (load, growth) =
            (&self.loads[id * count + situation], [0, 1].map(|arc| mbps[arc] * per_mbps[arc]));
        if !self.cells[connection.cell].is_shared {
            let overload = [0, 1].map(|arc| added_overload(load.share[arc], growth[arc]));
            return (0.0, overload[0].max(overload[1]));
        }
        let own = self.cell_loads[connection.cell * count + situation];
        let fill = own.fill.max(own.total + load.outside[0].max(load.outside[1]));
        let mut overload = added_overload(fill, growth[0] + growth[1]);
        for conflict in &self.conflicts[id] {
            let [first, second] = felt(conflict.arcs(), growth);
            let fill = self.fill(self.connections[conflict.other as usize].cell, situation);
            overload = overload.max(added_overload(fill, first.max(second)));
        }
        // Each conflict counts in the contention of both its arcs.
        let contention = 2.0 * (growth[0] * load.outside[0] + growth[1] * load.outside[1]);
        (growth[0] + growth[1] + CONFLICT_WEIGHT * contention, overload)
    }

    /// Whether a connection carries anything else than the forest's traffic.
    pub(crate) fn has_detour(&self, id: usize) -> bool {
        let loads = self.loads.iter().skip(id * self.situations()).take(self.situations());
        self.totals.has_detours && loads.into_iter().any(|load| load.detour_mbps != [0.0; 2])
    }

    /// The connections of other cells that conflict with this one.
    pub(crate) fn in_conflict_with(&self, id: usize) -> impl ExactSizeIterator<Item = usize> {
        self.conflicts[id].iter().map(|conflict| conflict.other as usize)
    }

    pub(crate) fn add_flow(&mut self, id: usize, mbps: [f64; 2]) {
        let before = self.connections[id].flow_mbps;
        let after = [before[0] + mbps[0], before[1] + mbps[1]];
        self.connections[id].flow_mbps = after;
        let joins_or_leaves = (before == [0.0; 2]) != (after == [0.0; 2]);
        self.totals.are_detours_due |=
            joins_or_leaves && (self.offer_of(id).is_fragile || self.has_detour(id));
        if self.offer_of(id).is_fragile {
            self.totals.fragile_in_forest +=
                i32::from(before == [0.0; 2]) - i32::from(after == [0.0; 2]);
        }
        (0..self.situations()).for_each(|situation| self.update_shares(id, situation));
    }

    /// Adds to what a connection carries in one situation, beyond the forest's traffic.
    pub(crate) fn add_detour(&mut self, id: usize, situation: usize, mbps: [f64; 2]) {
        let index = id * self.situations() + situation;
        let detour_mbps = &mut self.loads[index].detour_mbps;
        *detour_mbps = [detour_mbps[0] + mbps[0], detour_mbps[1] + mbps[1]];
        self.update_shares(id, situation);
    }

    /// Sets a connection's whole traffic in one situation.
    pub(crate) fn set_load(&mut self, id: usize, situation: usize, mbps: [f64; 2]) {
        let (index, flow) = (id * self.situations() + situation, self.connections[id].flow_mbps);
        let detour_mbps = [mbps[0] - flow[0], mbps[1] - flow[1]];
        self.totals.has_detours |= detour_mbps != [0.0; 2];
        if self.loads[index].detour_mbps != detour_mbps {
            self.loads[index].detour_mbps = detour_mbps;
            self.update_shares(id, situation);
        }
    }

    pub(super) fn clear_load(&mut self, id: usize) {
        self.totals.are_detours_due |= self.has_detour(id);
        for index in id * self.situations()..(id + 1) * self.situations() {
            self.loads[index].detour_mbps = [0.0; 2];
        }
        self.add_flow(id, self.connections[id].flow_mbps.map(|mbps| -mbps));
    }

    fn update_shares(&mut self, id: usize, situation: usize) {
        let (connection, count) = (self.connections[id], self.situations());
        let per_mbps = self.tables.share_per_mbps(connection.offer)[situation];
        let load = self.loads[id * count + situation];
        let share = [0, 1].map(|arc| {
            let share = (connection.flow_mbps[arc] + load.detour_mbps[arc]) * per_mbps[arc];
            if share > 0.0 {
                (share.clamp(LEAST_SHARE, MOST_SHARE) + ROUNDER) - ROUNDER
            } else {
                0.0
            }
        });
        if share == load.share {
            return;
        }
        let growth = [share[0] - load.share[0], share[1] - load.share[1]];
        self.loads[id * count + situation].share = share;
        self.cell_loads[connection.cell * count + situation].total += growth[0] + growth[1];
        self.mark_stale(connection.cell);
        if load.share == load.announced && !self.conflicts[id].is_empty() {
            self.unannounced.push((id, situation));
        } else if self.conflicts[id].is_empty() {
            self.loads[id * count + situation].announced = share;
        }
    }

    /// Tells the conflicting arcs of each share that has changed.
    pub(super) fn announce_shares(&mut self) {
        while let Some((id, situation)) = self.unannounced.pop() {
            let index = id * self.situations() + situation;
            let Load { share, announced, .. } = self.loads[index];
            if share != announced {
                self.work += 1;
                self.loads[index].announced = share;
                let growth = [share[0] - announced[0], share[1] - announced[1]];
                for index in 0..self.conflicts[id].len() {
                    let conflict = self.conflicts[id][index];
                    self.add_outside(
                        conflict.other as usize,
                        situation,
                        felt(conflict.arcs(), growth),
                    );
                }
            }
        }
    }

    fn add_outside(&mut self, id: usize, situation: usize, shares: [f64; 2]) {
        let index = id * self.situations() + situation;
        let outside = &mut self.loads[index].outside;
        *outside = [outside[0] + shares[0], outside[1] + shares[1]];
        self.mark_stale(self.connections[id].cell);
    }

    fn mark_stale(&mut self, cell: usize) {
        if !self.cells[cell].is_stale {
            self.cells[cell].is_stale = true;
            self.stale.push(cell);
        }
    }

    /// How many times the usual an offer's cell pays for overload.
    pub(crate) fn overload_weight(&self, offer: &OfferFacts) -> f64 {
        let [hub, other] = offer.ends.map(|site| self.site_weights[site]);
        if offer.hub.is_some() { hub } else { hub.max(other) }
    }

    /// Multiplies the weights of the sites that have an overloaded cell by `rise`, and all by `decay`.
    pub(crate) fn reweigh_sites(&mut self, rise: f64, decay: f64) {
        let (cells, mut sites) = (self.overloaded_cells().to_vec(), Vec::new());
        for &cell in &cells {
            let offer = &self.tables.offers[self.cells[cell].offer];
            sites.extend(&offer.ends[..if offer.hub.is_some() { 1 } else { 2 }]);
            self.mark_stale(cell);
        }
        sites.sort_unstable();
        sites.dedup();
        sites.into_iter().for_each(|site: usize| self.site_weights[site] *= rise);
        self.site_weights
            .iter_mut()
            .for_each(|it| *it = (*it * decay).clamp(1.0, MOST_SITE_WEIGHT));
        self.finish(Changes::Keep);
    }

    /// Works out the fill of each cell that has changed, and the total overload.
    pub(crate) fn refresh(&mut self) {
        let count = self.situations();
        while let Some(cell) = self.stale.pop() {
            let (is_shared, mut worst) = (self.cells[cell].is_shared, 0.0);
            let mut met = 0.0;
            for situation in 0..count {
                let (total, mut fill) = (self.airtime(cell, situation), 0.0);
                for &id in &self.members[cell] {
                    let Load { share, outside, .. } = self.loads[id * count + situation];
                    met += (share[0] * outside[0] + share[1] * outside[1]) / count as f64;
                    for arc in 0..2 {
                        let row = if is_shared { total + outside[arc] } else { share[arc] };
                        fill = if share[arc] > 0.0 && row > fill { row } else { fill };
                    }
                }
                self.cell_loads[cell * count + situation].fill = fill;
                worst = fill.max(worst);
            }
            let offer = &self.tables.offers[self.cells[cell].offer];
            let excess = if worst > FULL { worst - 1.0 + LEAST_OVERLOAD } else { 0.0 };
            let (usual_price, overload) =
                (offer.usual_price, excess * offer.usual_price * self.overload_weight(offer));
            let contention = usual_price * met;
            self.totals.contention +=
                contention - std::mem::replace(&mut self.cells[cell].contention, contention);
            let before = std::mem::replace(&mut self.cells[cell].overload, overload);
            self.cells[cell].is_stale = false;
            self.totals.overload += overload - before;
            self.totals.excess += excess - std::mem::replace(&mut self.cells[cell].excess, excess);
            match (before > 0.0, overload > 0.0) {
                (false, true) => self.lists[OVERLOADED].push(cell),
                (true, false) => remove(&mut self.lists[OVERLOADED], &cell),
                _ => {}
            }
        }
        if self.lists[OVERLOADED].is_empty() {
            (self.totals.overload, self.totals.excess) = (0.0, 0.0);
        }
    }

    /// Notes that these antennas make these arcs conflict. Each pair is ours, then theirs.
    pub(super) fn add_conflict(&mut self, [id, other]: [usize; 2], ends: [usize; 2], arcs: u16) {
        let index = self.conflicts[id].iter().rposition(|known| known.other as usize == other);
        let index = index.unwrap_or_else(|| {
            self.conflicts[other].push(Conflict { other: id as u32, causes: 0 });
            self.conflicts[id].push(Conflict { other: other as u32, causes: 0 });
            self.conflicts[id].len() - 1
        });
        self.set_causes(
            id,
            index,
            self.conflicts[id][index].causes | arcs << (8 * ends[0] + 4 * ends[1]),
        );
    }

    /// Forgets the conflicts of a connection, but for those that its end 1 causes if it stays.
    pub(super) fn remove_conflicts(&mut self, id: usize, keeps_end_1: bool) {
        for index in (0..self.conflicts[id].len()).rev() {
            self.set_causes(
                id,
                index,
                self.conflicts[id][index].causes & if keeps_end_1 { 0xff00 } else { 0 },
            );
        }
    }

    fn set_causes(&mut self, id: usize, index: usize, causes: u16) {
        let (before, count) = (self.conflicts[id][index], self.situations());
        let (after, other) = (Conflict { causes, ..before }, before.other as usize);
        let Some(back) = self.conflicts[other].iter().rposition(|known| known.other as usize == id)
        else {
            return;
        };
        if causes == 0 {
            self.conflicts[id].swap_remove(index);
            self.conflicts[other].swap_remove(back);
        } else {
            self.conflicts[id][index] = after;
            self.conflicts[other][back].causes = mirrored(causes);
        }
        // Causes only ever come or go, never both at once.
        let (changed, sign) =
            (before.arcs() ^ after.arcs(), if causes > before.causes { 1.0 } else { -1.0 });
        for situation in 0..if changed == 0 { 0 } else { count } {
            for (from, to, arcs) in [(id, other, changed), (other, id, mirrored(changed))] {
                let shares = felt(arcs, self.loads[from * count + situation].announced);
                if shares != [0.0; 2] {
                    self.add_outside(to, situation, shares.map(|share| sign * share));
                }
            }
        }
    }
}
