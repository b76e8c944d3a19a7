//! The load state: each hop's load, each row's fill, and their cost, evaluated incrementally.
//!
//! A move shifts traffic, reads the cost, and then commits or rolls back. Only the rows that count
//! are kept: those of hops in use or, under all-links, those that lie within no other.

use meshbeam_network::Block;

use crate::equipment::Equipment;
use crate::mesh::{Hop, Mesh};
use crate::penalty::Penalty;

const ABSENT: u32 = u32::MAX;

/// One arc on one medium: its own load, and its row.
#[derive(Clone, Copy)]
pub(crate) struct Cell {
    /// Its share of the medium at a scale of 1.
    pub(crate) share: f64,
    /// The row's total. Meaningful only while the row counts.
    pub(crate) fill: f64,
    /// Multiplies the row's penalty.
    weight: f32,
    pub(crate) flows: u32,
    /// Its place in `overfull`.
    listed_at: u32,
}

pub(crate) struct LoadState<'a> {
    pub(crate) mesh: &'a Mesh<'a>,
    pub(crate) equipment: Equipment<'a>,
    pub(crate) penalty: Penalty,
    /// Counts steps of the inner loops. It stands in for time where a run must be repeatable.
    pub(crate) work: u64,
    /// The rows above the target, as of the last commit.
    pub(crate) overfull: Vec<Hop>,
    /// The part of the cost that comes from rows and hops.
    load_cost: f64,
    media: usize,
    words_per_copy: usize,
    cells: Vec<Cell>,
    /// Bit sets over arcs, interleaved by medium: the hops in use, and those whose rows count.
    used: Vec<u64>,
    counted: Vec<u64>,
    weighted: Vec<Hop>,
    old_fills: Vec<(u32, f64)>,
    old_loads: Vec<(Hop, f64, u32)>,
    old_cost: f64,
}

impl<'a> LoadState<'a> {
    pub(crate) fn new(mesh: &'a Mesh<'a>) -> Self {
        let (media, words_per_copy) =
            (mesh.channels as usize + 1, mesh.arcs_per_copy().div_ceil(64));
        let used = vec![0; mesh.copies.len() * words_per_copy * media];
        let mut counted = used.clone();
        if let Some(fixed) = &mesh.fixed_rows {
            for (words, &rows) in counted.chunks_mut(media).zip(fixed.iter().cycle()) {
                words[..media - 1].fill(rows);
            }
        }
        let empty = Cell { share: 0.0, fill: 0.0, weight: 1.0, flows: 0, listed_at: ABSENT };
        Self {
            mesh,
            equipment: Equipment::new(mesh),
            penalty: Penalty::NONE,
            work: (mesh.arcs.len() * media) as u64,
            overfull: Vec::new(),
            load_cost: 0.0,
            media,
            words_per_copy,
            cells: vec![empty; mesh.arcs.len() * media],
            used,
            counted,
            weighted: Vec::new(),
            old_fills: Vec::new(),
            old_loads: Vec::new(),
            old_cost: 0.0,
        }
    }

    /// Only differences in cost under one penalty and one set of weights mean anything.
    #[inline]
    pub(crate) fn cost(&self) -> f64 {
        self.load_cost
            + self.penalty.per_radio * self.equipment.radios_in_use as f64
            + self.equipment.link_cost()
    }

    #[inline]
    pub(crate) fn cell(&self, hop: Hop) -> &Cell {
        &self.cells[self.index(hop)]
    }

    #[inline]
    pub(crate) fn mbps(&self, hop: Hop) -> f64 {
        self.cell(hop).share / self.mesh.share_per_mbps(hop)
    }

    /// Reads the bit set, which unlike the cells of unused hops is likely to be in the cache.
    #[inline]
    pub(crate) fn is_used(&self, hop: Hop) -> bool {
        let (word, bit) = self.bit(hop);
        self.used[word] & bit != 0
    }

    #[inline]
    fn bit(&self, hop: Hop) -> (usize, u64) {
        let slot =
            hop.arc as usize - self.mesh.arc(hop.arc).copy as usize * self.mesh.arcs_per_copy();
        (self.origins(hop).0 + slot / 64 * self.media, 1 << (slot % 64))
    }

    #[inline]
    fn index(&self, hop: Hop) -> usize {
        hop.arc as usize * self.media + hop.medium as usize
    }

    /// Where a hop's copy and medium begin, in the bit sets and in the cells.
    #[inline]
    fn origins(&self, hop: Hop) -> (usize, usize) {
        let (copy, medium) = (self.mesh.arc(hop.arc).copy as usize, hop.medium as usize);
        (
            copy * self.words_per_copy * self.media + medium,
            copy * self.mesh.arcs_per_copy() * self.media + medium,
        )
    }

    /// The hops in use that count in a radio row.
    #[inline]
    pub(crate) fn members(&self, row: Hop) -> impl Iterator<Item = Hop> {
        let (arc, first_word) = (self.mesh.arc(row.arc), self.origins(row).0);
        let first_arc = arc.copy as usize * self.mesh.arcs_per_copy();
        let slots = arc.conflicts.iter().flat_map(move |block| {
            let used = self.used[first_word + block.word as usize * self.media];
            Block { bits: block.bits & used, ..*block }.slots()
        });
        slots.map(move |slot| Hop { arc: (first_arc + slot) as u32, ..row })
    }

    /// What adding traffic would cost in rows and airtime, or any figure of at least `limit`.
    #[inline]
    pub(crate) fn price(&mut self, hop: Hop, mbps: f64, limit: f64) -> f64 {
        let (penalty, share) = (&self.penalty, mbps * self.mesh.share_per_mbps(hop));
        let rise = |cell: &Cell| {
            f64::from(cell.weight)
                * penalty.part(cell.share)
                * (penalty.of(cell.fill + share) - penalty.of(cell.fill))
        };
        let own = self.cell(hop);
        if hop.medium == self.mesh.fso() {
            return rise(own)
                + f64::from(own.weight) * penalty.per_share * share * penalty.of(own.fill + share);
        }
        let (first_word, first_cell) = self.origins(hop);
        let (mut price, mut own_fill, mut work) = (penalty.airtime * share, share, 2);
        for block in &*self.mesh.arc(hop.arc).rows {
            work += 1;
            let bits = block.bits & self.counted[first_word + block.word as usize * self.media];
            if bits == 0 {
                continue;
            }
            for slot in (Block { bits, ..*block }).slots() {
                let cell = &self.cells[first_cell + slot * self.media];
                own_fill += cell.share;
                work += 1;
                if cell.fill + share > penalty.target {
                    price += rise(cell);
                }
            }
            if price >= limit {
                break;
            }
        }
        if self.mesh.fixed_rows.is_none() {
            let base = if own.flows == 0 { penalty.base } else { 0.0 };
            price +=
                f64::from(own.weight) * (base + penalty.per_share * share) * penalty.of(own_fill);
        }
        self.work += work;
        price
    }

    /// Adds traffic to a hop, or takes it off. It may exceed a site's radios or the budget.
    pub(crate) fn shift(&mut self, hop: Hop, mbps: f64, flows: i32) {
        let (mesh, own) = (self.mesh, self.index(hop));
        let before = self.cells[own];
        let flows = before.flows.wrapping_add_signed(flows);
        // An emptied cell goes to exactly zero, so that rounding errors cannot pile up.
        let share = if flows == 0 { -before.share } else { mbps * mesh.share_per_mbps(hop) };
        self.old_loads.push((hop, before.share, before.flows));
        self.load_cost += self.penalty.per_hop * mbps;
        self.work += 10;
        if hop.medium == mesh.fso() {
            self.set_fill(own, before.share + share);
        } else {
            self.load_cost += self.penalty.airtime * share;
            let (first_word, first_cell) = self.origins(hop);
            let (rows, mut own_fill) = (&*mesh.arc(hop.arc).rows, share);
            self.work += rows.len() as u64;
            for block in rows {
                let bits = block.bits & self.counted[first_word + block.word as usize * self.media];
                for slot in (Block { bits, ..*block }).slots() {
                    let row = first_cell + slot * self.media;
                    own_fill += self.cells[row].share;
                    self.set_fill(row, self.cells[row].fill + share);
                }
            }
            if mesh.fixed_rows.is_none() && (before.flows == 0) != (flows == 0) {
                self.set_fill(own, if flows == 0 { 0.0 } else { own_fill });
            }
        }
        self.load_cost += f64::from(before.weight)
            * self.penalty.per_share
            * share
            * self.penalty.of(self.cells[own].fill);
        self.set_load(hop, before.share + share, flows);
    }

    /// Takes all traffic off a hop, and returns it with the number of its flows.
    pub(crate) fn clear(&mut self, hop: Hop) -> (f64, i32) {
        let (mbps, flows) = (self.mbps(hop), self.cell(hop).flows as i32);
        self.shift(hop, -mbps, -flows);
        (mbps, flows)
    }

    #[inline]
    fn set_fill(&mut self, row: usize, fill: f64) {
        let (penalty, cell) = (&self.penalty, &mut self.cells[row]);
        let old = std::mem::replace(&mut cell.fill, fill);
        if old > penalty.target || fill > penalty.target {
            self.load_cost += f64::from(cell.weight)
                * penalty.part(cell.share)
                * (penalty.of(fill) - penalty.of(old));
        }
        self.old_fills.push((row as u32, old));
        self.work += 2;
    }

    #[inline]
    fn set_load(&mut self, hop: Hop, share: f64, flows: u32) {
        let index = self.index(hop);
        let cell = &mut self.cells[index];
        cell.share = share;
        if (std::mem::replace(&mut cell.flows, flows) > 0) == (flows > 0) {
            return;
        }
        let (word, bit) = self.bit(hop);
        self.used[word] ^= bit;
        if self.mesh.fixed_rows.is_none() || hop.medium == self.mesh.fso() {
            self.counted[word] = self.used[word];
        }
        self.equipment.set_used(hop, flows > 0);
    }

    /// Keeps the shifts since the last commit.
    pub(crate) fn commit(&mut self) {
        while let Some((row, _)) = self.old_fills.pop() {
            self.list_if_overfull(row as usize);
        }
        self.old_loads.clear();
        self.old_cost = self.load_cost;
    }

    /// Undoes the shifts since the last commit.
    pub(crate) fn rollback(&mut self) {
        for (row, fill) in self.old_fills.drain(..).rev() {
            self.cells[row as usize].fill = fill;
        }
        while let Some((hop, share, flows)) = self.old_loads.pop() {
            self.set_load(hop, share, flows);
        }
        self.load_cost = self.old_cost;
    }

    #[inline]
    fn list_if_overfull(&mut self, row: usize) {
        let Cell { fill, listed_at, .. } = self.cells[row];
        if (fill > self.penalty.target) == (listed_at != ABSENT) {
            return;
        }
        if listed_at == ABSENT {
            self.cells[row].listed_at = self.overfull.len() as u32;
            self.overfull
                .push(Hop { arc: (row / self.media) as u32, medium: (row % self.media) as u32 });
        } else {
            self.overfull.swap_remove(listed_at as usize);
            self.cells[row].listed_at = ABSENT;
            if let Some(moved) = self.overfull.get(listed_at as usize).map(|&hop| self.index(hop)) {
                self.cells[moved].listed_at = listed_at;
            }
        }
    }

    /// The rows that count.
    pub(crate) fn rows(&self) -> impl Iterator<Item = Hop> {
        (0..self.media as u32).flat_map(|medium| self.rows_on(medium))
    }

    /// The optical hops in use on links that cost a unit of the budget.
    pub(crate) fn bought_hops(&self) -> impl Iterator<Item = Hop> {
        self.rows_on(self.mesh.fso()).filter(|hop| self.mesh.arc(hop.arc).is_candidate)
    }

    fn rows_on(&self, medium: u32) -> impl Iterator<Item = Hop> {
        let words = self.counted.iter().skip(medium as usize).step_by(self.media).enumerate();
        words.filter(|word| *word.1 != 0).flat_map(move |(index, &bits)| {
            let first_arc = index / self.words_per_copy * self.mesh.arcs_per_copy();
            let slots = Block { word: (index % self.words_per_copy) as u32, bits }.slots();
            slots.map(move |slot| Hop { arc: (first_arc + slot) as u32, medium })
        })
    }

    pub(crate) fn is_within_budget(&self) -> bool {
        self.equipment.bought <= self.mesh.budget
    }

    /// The fill of the fullest row, which is one over the scale.
    pub(crate) fn congestion(&self) -> f64 {
        let fill = |row: Hop| self.cell(row).fill;
        let overfull = self.overfull.iter().copied().map(fill).reduce(f64::max);
        overfull.unwrap_or_else(|| self.rows().map(fill).fold(0.0, f64::max))
    }

    pub(crate) fn set_penalty(&mut self, penalty: Penalty) {
        self.penalty = penalty;
        self.load_cost = 0.0;
        let rows: Vec<_> = self.rows().map(|row| self.index(row)).collect();
        self.work += 2 * rows.len() as u64 + self.counted.len() as u64;
        rows.into_iter().for_each(|row| self.list_if_overfull(row));
        self.commit();
    }

    /// Adds to the weight of every overfull row whose fill is above `least_fill`.
    pub(crate) fn raise_weights(&mut self, least_fill: f64, rise: f32) {
        self.work += self.overfull.len() as u64;
        for index in 0..self.overfull.len() {
            if self.cell(self.overfull[index]).fill > least_fill {
                self.add_weight(self.overfull[index], rise);
            }
        }
    }

    /// `rise` is positive.
    fn add_weight(&mut self, row: Hop, rise: f32) {
        let index = self.index(row);
        if self.cells[index].weight == 1.0 {
            self.weighted.push(row);
        }
        self.cells[index].weight += rise;
    }

    /// Keeps this share of each weight's excess over 1.
    pub(crate) fn decay_weights(&mut self, kept: f32) {
        let mut weighted = std::mem::take(&mut self.weighted);
        self.work += weighted.len() as u64;
        weighted.retain(|&row| {
            let index = self.index(row);
            let weight = &mut self.cells[index].weight;
            *weight = Some(1.0 + (*weight - 1.0) * kept).filter(|&left| left > 1.01).unwrap_or(1.0);
            *weight > 1.0
        });
        self.weighted = weighted;
    }
}
