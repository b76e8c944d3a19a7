//! A bundle's cheapest way within its hop limit, as one pass over a list.

use std::collections::{BTreeMap, VecDeque};

use meshbeam_network::{End, Instance};

use super::bundles::Bundle;

/// The bundle's arcs, unrolled by how many hops precede them. A state is a site and a hop count.
pub(super) struct Walks {
    /// Each move comes after all the moves into its `from`.
    moves: Vec<Move>,
    states: usize,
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

impl Walks {
    /// Gives `None` if there would be more than `most_moves`.
    pub(super) fn of(instance: &Instance, bundle: &Bundle, most_moves: usize) -> Option<Self> {
        let mut places = BTreeMap::from([(bundle.from, SOURCE), (bundle.to, TARGET)]);
        let mut number = |place: End| {
            let next = places.len();
            *places.entry(place).or_insert(next)
        };
        let ends: Vec<_> = (bundle.arcs.iter().map(|&arc| &instance.topology().arcs()[arc]))
            .map(|arc| [arc.from, arc.to].map(|site| number(bundle.place(instance, site))))
            .collect();
        let (mut leaving, mut entering) =
            (vec![Vec::new(); places.len()], vec![Vec::new(); places.len()]);
        for (arc, &[from, to]) in ends.iter().enumerate() {
            leaving[from].push((arc, to));
            entering[to].push(from);
        }
        let to_go = hops_to_target(&entering);

        // A path visits each place at most once, however large the stretch.
        let max_hops = bundle.max_hops.min(places.len() - 1);
        let mut walks = Self { moves: Vec::new(), states: 2 };
        let mut layer = BTreeMap::from([(SOURCE, SOURCE)]);
        for hops_left in (0..max_hops).rev() {
            let mut next = BTreeMap::from([(TARGET, TARGET)]);
            for (place, from) in layer {
                for &(arc, onward) in leaving[place].iter().filter(|way| to_go[way.1] <= hops_left)
                {
                    let to = *next.entry(onward).or_insert_with(|| {
                        walks.states += 1;
                        walks.states - 1
                    });
                    walks.moves.push(Move { from: from as u32, to: to as u32, arc: arc as u32 });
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
        for (index, step) in self.moves.iter().enumerate() {
            let cost = labels[step.from as usize].0 + costs[step.arc as usize];
            let label = &mut labels[step.to as usize];
            if cost < label.0 {
                *label = (cost, index as u32);
            }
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
}

fn hops_to_target(entering: &[Vec<usize>]) -> Vec<usize> {
    let mut hops = vec![usize::MAX; entering.len()];
    hops[TARGET] = 0;
    let mut queue = VecDeque::from([TARGET]);
    while let Some(place) = queue.pop_front() {
        for &before in &entering[place] {
            if hops[before] == usize::MAX {
                hops[before] = hops[place] + 1;
                queue.push_back(before);
            }
        }
    }
    hops
}
