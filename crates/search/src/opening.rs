//! The ways in which a run shapes a plan, before constraint weighting lowers its fullest rows.

use meshbeam_network::LinkId;
use meshbeam_network::plan::OPTIMAL_GAP;

use crate::annealing::Schedule;
use crate::mesh::Paths;
use crate::neighbourhood::Neighbourhood;
use crate::paths::{MoveMix, PathSearch};
use crate::placement::PlacementSearch;
use crate::random::Random;
use crate::run::Run;
use crate::trees::TreeSearch;
use crate::weighting::Weighting;

/// The share of an anneal on paths that goes to swaps of optical links.
const ANNEAL_SWAPS: f64 = 0.5;
/// How often a run that need not melt its parent still anneals, with many flows and with few.
const LATER_ANNEALS: f64 = 0.85;
const FEW_FLOWS_ANNEALS: f64 = 0.3;
/// The least heat of such an anneal: where many flows share a root, and elsewhere.
const LEAST_TREE_HEAT: f64 = 0.5;
const LEAST_HEAT: f64 = 0.9;
/// How often an anneal that may use either kind of move is on trees. They pay most in a sparse network
/// whose routes are long, which is where the mean hop limit is above the last figure.
const ON_TREES: f64 = 0.65;
const LONG_ON_TREES: f64 = 0.9;
const LONG_ROUTE: usize = 8;
/// The share of a run's work on trees that goes to annealing.
const TREE_ANNEAL: f64 = 0.77;
/// The most by which weighting on trees aims below the best. A bold aim passes over tiny gains.
const BOLDEST_GAIN: f64 = 0.03;
/// The shares of a run at which, with a given placement, annealing ends and swaps begin. The right
/// links pay only once the routes have settled on them.
const GIVEN_ANNEAL: f64 = 0.15;
const GIVEN_HELD: f64 = 0.4;
/// The shares of a run at which the search for a placement ends, and then swaps begin.
pub(crate) const PLACING: f64 = 0.27;
const PLACED_HELD: f64 = 0.65;
/// The most by which the search for a placement aims below the best congestion.
const BOLDEST_PLACEMENT: f64 = 0.15;

/// How a run begins.
pub(crate) enum Opening<'o> {
    /// By constraint weighting alone, which suits a short run from a good plan.
    Mend,
    /// By annealing, at a heat that each run draws for itself, or else by mending.
    Vary,
    /// By annealing at full heat, from the parent or from other paths, with these optical links.
    Melt { paths: Option<&'o Paths>, placement: &'o [LinkId] },
    /// With a placement that is sought on pooled channels, to beat this congestion.
    Place { placements: &'o PlacementSearch<'o>, congestion: f64 },
}

impl<'r> Run<'r> {
    pub(crate) fn improve(&mut self, opening: Opening<'_>, random: &mut Random) {
        let mesh = self.mesh;
        let has_trees = TreeSearch::suits(mesh);
        let anneals =
            if has_trees || !mesh.has_few_flows() { LATER_ANNEALS } else { FEW_FLOWS_ANNEALS };
        let has_long_routes = mesh.most_hops() > LONG_ROUTE * mesh.flows.len();
        let on_trees = if has_long_routes && !mesh.is_dense() { LONG_ON_TREES } else { ON_TREES };
        let search = match opening {
            Opening::Place { placements, congestion } => self.place(placements, congestion, random),
            Opening::Melt { paths, placement } => {
                let paths = paths.unwrap_or(&self.best.paths).clone();
                // On a sparse network with short routes, moves on paths are cheap, and use given links
                // better.
                let may_be_on_trees = mesh.is_dense()
                    || has_long_routes
                    || (placement.is_empty() && random.chance(on_trees));
                match placement {
                    _ if has_trees && may_be_on_trees => {
                        self.shape_trees(paths, placement, 1.0, random)
                    }
                    [] => self.shape_paths(paths, 1.0, random),
                    _ => self.settle_on(placement, paths, random),
                }
            }
            Opening::Vary if random.chance(anneals) => {
                let heat = if has_trees { LEAST_TREE_HEAT } else { LEAST_HEAT } + random.unit();
                match has_trees && random.chance(on_trees) {
                    true => self.shape_trees(self.best.paths.clone(), &[], heat, random),
                    false => self.shape_paths(self.best.paths.clone(), heat, random),
                }
            }
            Opening::Vary | Opening::Mend => {
                let mut search = PathSearch::new(mesh, self.best.paths.clone(), random.seed());
                search.mix = MoveMix::FOCUSED;
                search.solution.loads.add_weights(&self.best.weights);
                search
            }
        };
        self.finish(search, OPTIMAL_GAP);
    }

    fn shape_trees(
        &mut self,
        mut paths: Paths,
        placement: &[LinkId],
        heat: f64,
        random: &mut Random,
    ) -> PathSearch<'r> {
        let mut trees = TreeSearch::new(self.mesh, &paths, random.seed());
        trees.loads.equipment.hold_placement(placement);
        let on_trees = 0.55 + 0.4 * random.unit();
        let schedule = Schedule {
            heat,
            knees: [0.5, 0.25],
            airtime: 0.4,
            weight_rise: 0.3,
            until: TREE_ANNEAL * on_trees,
        };
        self.anneal(&mut trees, &schedule);
        if trees.loads.is_within_budget() {
            self.weight_constraints(
                &mut trees,
                Weighting::default(),
                OPTIMAL_GAP + BOLDEST_GAIN * random.unit(),
                on_trees,
            );
            trees.save(&mut paths);
        } else {
            paths.clone_from(&self.best.paths);
        }
        let (work, moves) = (trees.loads.work, trees.moves);
        drop(trees);
        let mut search = PathSearch::new(self.mesh, paths, random.seed());
        search.solution.loads.work += work;
        search.moves = moves;
        search
    }

    fn shape_paths(&mut self, paths: Paths, heat: f64, random: &mut Random) -> PathSearch<'r> {
        let mut search = PathSearch::new(self.mesh, paths, random.seed());
        search.swap_share = ANNEAL_SWAPS;
        let until = 0.3 + 0.5 * random.unit();
        self.anneal(&mut search, &Schedule::on_paths(heat, until, random));
        search
    }

    fn settle_on(
        &mut self,
        placement: &[LinkId],
        paths: Paths,
        random: &mut Random,
    ) -> PathSearch<'r> {
        let mut search = PathSearch::new(self.mesh, paths, random.seed());
        search.adopt(placement, self.best.congestion, &mut self.clock);
        self.anneal(&mut search, &Schedule::on_paths(1.0, GIVEN_ANNEAL, random));
        self.weight_constraints(&mut search, Weighting::default(), OPTIMAL_GAP, GIVEN_HELD);
        search.solution.loads.equipment.release_placement();
        search
    }

    fn place(
        &mut self,
        placements: &PlacementSearch<'_>,
        congestion: f64,
        random: &mut Random,
    ) -> PathSearch<'r> {
        let target = congestion / (1.0 + BOLDEST_PLACEMENT * random.unit().powi(2));
        let start = self.best.bought_links(self.mesh).into_iter().collect();
        let (links, work) = placements.anneal(start, target, (&mut self.clock, PLACING), random);
        let mut search = PathSearch::new(self.mesh, self.best.paths.clone(), random.seed());
        search.solution.loads.work += work;
        search.mix = MoveMix::FOCUSED;
        search.adopt(&links, self.best.congestion, &mut self.clock);
        search.reroute_all(target, &mut self.clock);
        // The child is to live on beside its parent even if it is worse, since it has had less work.
        self.best.congestion = f64::INFINITY;
        self.keep_if_best(&mut search);
        // Under all-links, the pooled estimate is close, and the work is better spent on balancing.
        if self.mesh.fixed_rows.is_none() {
            self.weight_constraints(&mut search, Weighting::default(), OPTIMAL_GAP, PLACED_HELD);
        }
        search.solution.loads.equipment.release_placement();
        search
    }
}
