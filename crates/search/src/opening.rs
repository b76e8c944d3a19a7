//! The ways in which a run shapes a plan, before constraint weighting lowers its fullest rows.

use meshbeam_network::LinkId;
use meshbeam_network::plan::OPTIMAL_GAP;

use crate::annealing::Schedule;
use crate::individual::Individual;
use crate::mesh::Mesh;
use crate::neighbourhood::Neighbourhood;
use crate::operator_selection::{Choice, Drawn, Record};
use crate::paths::{MoveMix, PathSearch};
use crate::placement::PlacementSearch;
use crate::random::Random;
use crate::run::Run;
use crate::trees::TreeSearch;
use crate::weighting::Weighting;

/// The share of an anneal on paths that goes to swaps of optical links.
const ANNEAL_SWAPS: f64 = 0.5;
/// The share of a run at which the search for a placement ends.
pub(crate) const PLACING: f64 = 0.27;
/// The most by which that search aims below the best congestion.
const BOLDEST_PLACEMENT: f64 = 0.15;
/// How often a run of the first generation draws among all options. The others take those that do
/// best in a short search: the placement search, trees and short moves.
const EXPLORING: f64 = 0.25;
/// Of the runs that seek no placement, ever more hold their parent's. All do from this share of the
/// generations.
const ALL_HELD: f64 = 0.7;

/// What the runs of one generation choose their openings from.
pub(crate) struct Openings<'o> {
    /// From 0 in the first generation, to 1 in the last.
    pub(crate) progress: f64,
    /// Whether a run has the work to melt its parent and shape it again.
    pub(crate) can_melt: bool,
    pub(crate) placing: Option<&'o PlacementSearch<'o>>,
    pub(crate) best_congestion: f64,
    pub(crate) record: &'o Record,
}

/// How a run begins.
pub(crate) struct Opening<'o> {
    links: Links<'o>,
    anneal: Option<Anneal>,
    /// As [`Schedule::heat`].
    heat: f64,
}

/// Where a run's optical links come from.
enum Links<'o> {
    /// Its moves buy and drop them.
    Free,
    /// It holds these until the routes and channels have settled on them.
    Held(Vec<LinkId>),
    /// Likewise, with those that it finds on pooled channels to beat this congestion.
    Sought { search: &'o PlacementSearch<'o>, congestion: f64 },
}

#[derive(Clone, Copy)]
enum Anneal {
    OnPaths(MoveMix),
    OnTrees,
}

const ANNEALS: [Option<Anneal>; 4] = [
    None,
    Some(Anneal::OnPaths(MoveMix::FOCUSED)),
    Some(Anneal::OnPaths(MoveMix::BROAD)),
    Some(Anneal::OnTrees),
];

impl<'o> Openings<'o> {
    /// `given` is a placement to try.
    pub(crate) fn draw(
        &self,
        mesh: &Mesh<'_>,
        parent: &Individual,
        given: Option<Vec<LinkId>>,
        random: &mut Random,
    ) -> (Opening<'o>, Drawn) {
        let (is_first, mut drawn) = (self.progress == 0.0, Drawn::default());
        let must_melt = is_first || given.is_some();
        let explores = !is_first || random.chance(EXPLORING);
        let holds = random.chance(self.progress / ALL_HELD);
        let mut draw =
            |choice, is_open: &[bool]| self.record.draw(choice, is_open, &mut drawn, random);
        let links = match (given, self.placing) {
            _ if !self.can_melt => Links::Free,
            (Some(links), _) => Links::Held(links),
            (_, Some(search)) if draw(Choice::Links, &[explores, true]) == 1 => {
                Links::Sought { search, congestion: self.best_congestion }
            }
            _ if holds => Links::Held(parent.bought_links(mesh)),
            _ => Links::Free,
        };
        let may_anneal = self.can_melt && !matches!(links, Links::Sought { .. });
        let has_trees = TreeSearch::suits(mesh);
        let is_open = [!must_melt, explores || !has_trees, explores, has_trees];
        let anneal = may_anneal.then(|| ANNEALS[draw(Choice::Anneal, &is_open)]).flatten();
        let heat = if must_melt { 1.0 } else { 0.5 + random.unit() };
        (Opening { links, anneal, heat }, drawn)
    }
}

impl<'r> Run<'r> {
    pub(crate) fn improve(&mut self, opening: Opening<'_>, random: &mut Random) {
        let mut search = PathSearch::new(self.mesh, self.best.paths.clone(), random.seed());
        match opening.links {
            Links::Free => {}
            Links::Held(links) => search.adopt(&links, self.best.congestion, &mut self.clock),
            Links::Sought { search: placements, congestion } => {
                self.place(&mut search, placements, congestion, random)
            }
        }
        match opening.anneal {
            None => {}
            Some(Anneal::OnPaths(mix)) => {
                (search.swap_share, search.mix) = (ANNEAL_SWAPS, mix);
                self.anneal(&mut search, &Schedule::on_paths(opening.heat, random));
            }
            Some(Anneal::OnTrees) => search = self.shape_trees(search, opening.heat, random),
        }
        self.finish(search, OPTIMAL_GAP);
    }

    fn shape_trees(
        &mut self,
        mut search: PathSearch<'r>,
        heat: f64,
        random: &mut Random,
    ) -> PathSearch<'r> {
        let mut paths = std::mem::take(&mut search.solution.paths);
        let placement = search.solution.loads.equipment.placement().to_vec();
        let work = search.solution.loads.work;
        // On the largest networks, memory holds only one load state.
        drop(search);
        let mut trees = TreeSearch::new(self.mesh, &paths, random.seed());
        trees.loads.work += work;
        trees.loads.equipment.hold_placement(&placement);
        let schedule = Schedule::on_trees(heat, random);
        self.anneal(&mut trees, &schedule);
        if trees.loads.is_within_budget() {
            let until = 1.3 * schedule.until;
            self.weight_constraints(&mut trees, &mut Weighting::default(), OPTIMAL_GAP, until);
            trees.save(&mut paths);
        }
        let (work, moves) = (trees.loads.work, trees.moves);
        drop(trees);
        let mut search = PathSearch::new(self.mesh, paths, random.seed());
        search.solution.loads.work += work;
        search.solution.loads.equipment.hold_placement(&placement);
        search.moves = moves;
        search
    }

    fn place(
        &mut self,
        search: &mut PathSearch<'r>,
        placements: &PlacementSearch<'_>,
        congestion: f64,
        random: &mut Random,
    ) {
        let target = congestion / (1.0 + BOLDEST_PLACEMENT * random.unit().powi(2));
        let start = self.best.bought_links(self.mesh);
        let (links, work) = placements.anneal(start, target, (&mut self.clock, PLACING), random);
        search.solution.loads.work += work;
        search.adopt(&links, self.best.congestion, &mut self.clock);
        search.reroute_all(target, &mut self.clock);
        // The child is to live on beside its parent even if it is worse, since it has had less work.
        self.best.congestion = f64::INFINITY;
        self.keep_if_best(search);
    }
}
