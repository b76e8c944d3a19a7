//! A bundle's cheapest way, found thousands of times over with changing costs.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap, VecDeque};

use meshbeam_network::{End, Instance};

use super::bundles::Bundle;

/// The ways of one bundle, as moves between states.
pub(super) struct Walks {
    moves: Vec<Move>,
    states: usize,
    /// If true, a state is a site and a hop count, so every way keeps to the hop limit, and each
    /// move comes after all the moves into its `from`. If false, a state is a site, the limit is
    /// ignored, which can only make a way cheaper, and the moves are in the order of `from`.
    is_unrolled: bool,
}

#[derive(Clone, Copy)]
struct Move {
    from: u32,
    to: u32,
    /// An index into the bundle's arcs.
    arc: u32,
}

/// For each state, the least cost to reach it and the move that did.
#[derive(Default)]
pub(super) struct Labels(Vec<(f64, u32)>);

const SOURCE: usize = 0;
const TARGET: usize = 1;
/// Unrolling may multiply a bundle's arcs by this much.
const MOST_GROWTH: usize = 12;

impl Walks {
    /// Unrolls the hop limit if that takes at most `most_moves`.
    pub(super) fn of(instance: &Instance, bundle: &Bundle, most_moves: usize) -> Self {
        let mut places = BTreeMap::from([(bundle.from, SOURCE), (bundle.to, TARGET)]);
        let mut number = |place: End| {
            let next = places.len();
            *places.entry(place).or_insert(next) as u32
        };
        let step = |(&id, arc): (&usize, u32)| {
            let ends = &instance.topology().arcs()[id];
            let [from, to] = [ends.from, ends.to].map(|site| number(bundle.place(instance, site)));
            Move { from, to, arc }
        };
        let mut moves: Vec<_> = bundle.arcs.iter().zip(0..).map(step).collect();
        moves.sort_by_key(|step| step.from);
        let most_moves = most_moves.min(MOST_GROWTH * moves.len());
        let plain = Self { moves, states: places.len(), is_unrolled: false };
        plain.unrolled(bundle.max_hops, most_moves).unwrap_or(plain)
    }

    pub(super) fn len(&self) -> usize {
        self.moves.len()
    }

    /// The least cost, or infinity if there is no way. `visit` gets each arc of that way.
    pub(super) fn cheapest(
        &self,
        costs: &[f64],
        labels: &mut Labels,
        mut visit: impl FnMut(usize),
    ) -> f64 {
        let labels = &mut labels.0;
        labels.clear();
        labels.resize(self.states, (f64::INFINITY, 0));
        labels[SOURCE].0 = 0.0;
        if self.is_unrolled {
            for index in 0..self.moves.len() {
                self.relax(index, costs, labels);
            }
        } else {
            self.dijkstra(costs, labels);
        }
        let cost = labels[TARGET].0;
        let mut state = if cost.is_finite() { TARGET } else { SOURCE };
        while state != SOURCE {
            let step = self.moves[labels[state].1 as usize];
            visit(step.arc as usize);
            state = step.from as usize;
        }
        cost
    }

    #[inline]
    fn relax(&self, index: usize, costs: &[f64], labels: &mut [(f64, u32)]) -> bool {
        let step = self.moves[index];
        let cost = labels[step.from as usize].0 + costs[step.arc as usize];
        let improves = cost < labels[step.to as usize].0;
        if improves {
            labels[step.to as usize] = (cost, index as u32);
        }
        improves
    }

    fn dijkstra(&self, costs: &[f64], labels: &mut [(f64, u32)]) {
        // Floats that are not negative order as their bits do.
        let mut queue = BinaryHeap::from([Reverse((0, SOURCE))]);
        while let Some(Reverse((bits, state))) = queue.pop().filter(|next| next.0.1 != TARGET) {
            if bits > labels[state].0.to_bits() {
                continue;
            }
            for index in self.leaving(state) {
                if self.relax(index, costs, labels) {
                    let to = self.moves[index].to as usize;
                    queue.push(Reverse((labels[to].0.to_bits(), to)));
                }
            }
        }
    }

    fn leaving(&self, state: usize) -> impl Iterator<Item = usize> {
        let first = self.moves.partition_point(|step| (step.from as usize) < state);
        (first..self.moves.len()).take_while(move |&index| self.moves[index].from as usize == state)
    }

    fn unrolled(&self, max_hops: usize, most_moves: usize) -> Option<Self> {
        let to_go = self.hops_to_target();
        let mut walks = Self { moves: Vec::new(), states: 2, is_unrolled: true };
        let mut layer = BTreeMap::from([(SOURCE, SOURCE)]);
        // A path visits each site at most once, however large the stretch.
        for hops_left in (0..max_hops.min(self.states - 1)).rev() {
            let mut next = BTreeMap::from([(TARGET, TARGET)]);
            for (site, from) in layer {
                let steps = self.leaving(site).map(|index| self.moves[index]);
                for step in steps.filter(|step| to_go[step.to as usize] <= hops_left) {
                    let to = *next.entry(step.to as usize).or_insert_with(|| {
                        walks.states += 1;
                        walks.states - 1
                    });
                    walks.moves.push(Move { from: from as u32, to: to as u32, ..step });
                }
            }
            if walks.len() > most_moves {
                return None;
            }
            next.remove(&TARGET);
            layer = next;
        }
        Some(walks)
    }

    fn hops_to_target(&self) -> Vec<usize> {
        let mut entering = vec![Vec::new(); self.states];
        self.moves.iter().for_each(|step| entering[step.to as usize].push(step.from as usize));
        let mut hops = vec![usize::MAX; self.states];
        hops[TARGET] = 0;
        let mut queue = VecDeque::from([TARGET]);
        while let Some(site) = queue.pop_front() {
            for &before in &entering[site] {
                if hops[before] == usize::MAX {
                    hops[before] = hops[site] + 1;
                    queue.push_back(before);
                }
            }
        }
        hops
    }
}

#[cfg(test)]
mod tests {
    use meshbeam_network::{Control, generate};

    use super::super::bundles::bundles;
    use super::*;

    #[test]
    fn ignoring_the_hop_limit_changes_the_cost_only_where_the_limit_binds() {
        let instance = Instance::new(&generate::grid(5, 2000.0)).unwrap();
        let bundle = &bundles(&instance, &Control::default()).unwrap()[0];
        let mut dearer = 0;
        for seed in 1..100 {
            let costs: Vec<_> = (1..=bundle.arcs.len())
                .map(|arc| ((arc * arc * seed % 101) as f64).powi(4))
                .collect();
            let [(free, hops), (limited, limited_hops)] = [0, usize::MAX].map(|most_moves| {
                let mut way = Vec::new();
                let walks = Walks::of(&instance, bundle, most_moves);
                let cost =
                    walks.cheapest(&costs, &mut Labels::default(), |arc| way.push(costs[arc]));
                assert_eq!(cost, way.iter().sum::<f64>());
                (cost, way.len())
            });
            assert!(limited_hops <= bundle.max_hops && limited >= free);
            assert!(hops > bundle.max_hops || limited == free);
            dearer += usize::from(limited > free);
        }
        assert!(dearer > 0);
    }
}
