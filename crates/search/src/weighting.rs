//! Constraint weighting, or the breakout method (Morris, 1993; see Bouhmala, "A variable depth
//! search algorithm for binary constraint satisfaction problems", DOI 10.1155/2015/637809).
//!
//! Moves only descend, but each row that stays over the target gains weight, until passing its
//! traffic to other rows lowers the cost. Weights decay, so that old ones do not freeze the search.

use crate::allowance::Clock;
use crate::mesh::Mesh;
use crate::neighbourhood::Neighbourhood;
use crate::penalty::Penalty;

/// Just enough to drift along a plateau.
const WEIGHTING_TEMPERATURE: f64 = 0.01;
/// Moves between two rises of the weights: so many, and so many more for each overfull row.
const MOVES_PER_RISE: f64 = 2.0;
const MOVES_PER_ROW: f64 = 0.7;
/// What a rise adds to a weight. Many small rises work better than a few large ones.
const RISE: f32 = 0.07;
const BALANCING_RISE: f32 = 0.012;
const RISES_PER_DECAY: usize = 20;
/// The share of a weight that a decay keeps.
const DECAY: f32 = 0.93;

#[derive(Default)]
pub(crate) struct Weighting {
    is_balancing: bool,
    moves: usize,
    rises: usize,
}

impl Weighting {
    /// For where every channel is full. Heavy weights would only drive the excess from one to the
    /// next, over ever longer routes, so they stay light.
    pub(crate) fn balancing() -> Self {
        Self { is_balancing: true, ..Self::default() }
    }

    pub(crate) fn penalty(&self, mesh: &Mesh<'_>, target: f64) -> Penalty {
        match self.is_balancing {
            true => Penalty::balancing(mesh, target),
            false => Penalty::sharp(mesh, target),
        }
    }

    /// Makes one move towards a state with no overfull row.
    pub(crate) fn step<'a>(&mut self, search: &mut impl Neighbourhood<'a>, clock: &mut Clock<'_>) {
        search.try_move(WEIGHTING_TEMPERATURE, clock);
        let loads = search.loads();
        self.moves += 1;
        if self.moves as f64 > MOVES_PER_RISE + MOVES_PER_ROW * loads.overfull.len() as f64 {
            (self.moves, self.rises) = (0, self.rises + 1);
            loads.raise_weights(0.0, if self.is_balancing { BALANCING_RISE } else { RISE });
            if self.rises.is_multiple_of(RISES_PER_DECAY) {
                loads.decay_weights(DECAY);
            }
        }
    }
}
