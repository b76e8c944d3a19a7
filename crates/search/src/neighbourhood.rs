//! What annealing and constraint weighting need from a kind of local search.

use crate::allowance::Clock;
use crate::load_state::LoadState;
use crate::mesh::Paths;

pub(crate) trait Neighbourhood<'a> {
    fn loads(&mut self) -> &mut LoadState<'a>;

    /// Tries one random move, and accepts it by the Metropolis rule.
    fn try_move(&mut self, temperature: f64, clock: &mut Clock<'_>);

    /// Comes before each sweep of an anneal, with the share of the anneal that is done.
    fn begin_sweep(&mut self, _progress: f64) {}

    fn save(&mut self, paths: &mut Paths);
}
