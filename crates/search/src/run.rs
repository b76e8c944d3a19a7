//! One run from a parent: simulated annealing or a new placement shapes the plan, and constraint
//! weighting then lowers its fullest rows.
//!
//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983, as Stack Overflow's tag wiki
//! summarises it) accepts a rise d in cost with the probability exp(−d / T), while T falls
//! geometrically. Its cost is a smooth penalty on every row that is nearly as full as the fullest,
//! which rewards the moves that lower no maximum by themselves.

use meshbeam_network::LinkId;
use meshbeam_network::plan::OPTIMAL_GAP;

use crate::allowance::Clock;
use crate::individual::Individual;
use crate::mesh::{Mesh, Paths};
use crate::neighbourhood::Neighbourhood;
use crate::paths::{MoveMix, PathSearch, congestion_of};
use crate::penalty::Penalty;
use crate::placement::PlacementSearch;
use crate::random::Random;
use crate::trees::TreeSearch;
use crate::weighting::Weighting;

/// The shares of the work on paths that go to swaps of optical links.
const ANNEAL_SWAPS: f64 = 0.5;
pub(crate) const WEIGHTING_SWAPS: f64 = 0.4;
const BALANCING_SWAPS: f64 = 0.05;
/// An anneal's first temperature where one flow fills a row, and its last, in units of [`Penalty`].
const HOTTEST: f64 = 0.3;
const COOLEST: f64 = 0.05;
/// How often a run that need not melt its parent still anneals, with many flows and with few.
const LATER_ANNEALS: f64 = 0.85;
const FEW_FLOWS_ANNEALS: f64 = 0.3;
/// The least heat of such an anneal: where many flows share a root, and elsewhere.
const LEAST_TREE_HEAT: f64 = 0.5;
const LEAST_HEAT: f64 = 0.9;
/// How often an anneal that may use either kind of move is on trees.
const ON_TREES: f64 = 0.65;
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
/// Under all-links: how often a run ends by balancing, and the most that it first spends otherwise.
const BALANCING: f64 = 0.9;
const BEFORE_BALANCING: f64 = 0.5;

pub(crate) struct Run<'r> {
    pub(crate) mesh: &'r Mesh<'r>,
    pub(crate) clock: Clock<'r>,
    /// The run ends once its congestion is this low.
    pub(crate) good_enough: f64,
    /// Hears of each new best congestion.
    pub(crate) on_gain: &'r dyn Fn(f64),
    /// At first, the parent.
    pub(crate) best: Individual,
    /// A share of the clock, and the best congestion by then.
    pub(crate) checkpoint: (f64, f64),
    pub(crate) work: u64,
    pub(crate) moves: u64,
}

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

struct Schedule {
    /// 1 melts the plan, and 0 only descends.
    heat: f64,
    /// The penalty's first and last knee, and its cost of airtime.
    knees: [f64; 2],
    airtime: f64,
    /// What each sweep adds to the weight of the rows that are as full as the best congestion.
    weight_rise: f32,
    /// Its end on the clock.
    until: f64,
}

impl<'r> Run<'r> {
    pub(crate) fn improve(&mut self, opening: Opening<'_>, random: &mut Random) {
        let mesh = self.mesh;
        let has_trees = TreeSearch::suits(mesh);
        let anneals =
            if has_trees || !mesh.has_few_flows() { LATER_ANNEALS } else { FEW_FLOWS_ANNEALS };
        let mut search = match opening {
            Opening::Place { placements, congestion } => self.place(placements, congestion, random),
            Opening::Melt { paths, placement } => {
                let paths = paths.unwrap_or(&self.best.paths).clone();
                // Where sites have few neighbours, moves on paths are cheap, and use given links better.
                let may_be_on_trees =
                    mesh.is_dense() || (placement.is_empty() && random.chance(ON_TREES));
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
                match has_trees && random.chance(ON_TREES) {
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
        self.finish(&mut search, OPTIMAL_GAP);
        self.best.weights = search.solution.loads.weights();
    }

    /// Takes the gains that are too small for other runs to look for.
    pub(crate) fn polish(&mut self, seed: u64) {
        self.finish(&mut PathSearch::new(self.mesh, self.best.paths.clone(), seed), 1e-8);
    }

    fn finish(&mut self, search: &mut PathSearch<'_>, gain: f64) {
        search.swap_share = WEIGHTING_SWAPS;
        let mut weighting = Weighting::default();
        if self.mesh.fixed_rows.is_some() && search.random.chance(BALANCING) {
            let done = self.clock.done(search.solution.loads.work);
            let until = done + (1.0 - done) * BEFORE_BALANCING * search.random.unit();
            self.weight_constraints(search, weighting, gain, until);
            search.solution.loads.decay_weights(0.0);
            (weighting, search.swap_share) = (Weighting::balancing(), BALANCING_SWAPS);
        }
        self.weight_constraints(search, weighting, gain, 1.0);
        (self.work, self.moves) = (search.solution.loads.work, search.moves);
        // Traffic that passed over a nearly dead link may have left rounding error in the fills.
        self.best.congestion = congestion_of(self.mesh, &self.best.paths);
    }

    fn shape_trees(
        &mut self,
        mut paths: Paths,
        placement: &[LinkId],
        heat: f64,
        random: &mut Random,
    ) -> PathSearch<'r> {
        let mut trees = TreeSearch::new(self.mesh, &paths, random.seed());
        trees.hold(placement);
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
        search.release_links();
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
        search.release_links();
        search
    }

    fn anneal<'a>(&mut self, search: &mut impl Neighbourhood<'a>, schedule: &Schedule) {
        let Schedule { heat, knees, airtime, weight_rise, until } = *schedule;
        let mesh = self.mesh;
        // The least congestion of this anneal, and the level and knee of the present penalty.
        let (mut level, mut penalised) = (search.loads().congestion(), (f64::INFINITY, 0.0));
        while let Some(done) = self.done(search.loads().work, until) {
            let progress = done / until;
            let knee = knees[0] + progress * (knees[1] - knees[0]);
            if level < 0.99 * penalised.0 || (knee - penalised.1).abs() > 0.01 {
                penalised = (level, knee);
                search.loads().set_penalty(Penalty::smooth(mesh, level, knee, airtime));
            }
            search.begin_sweep(progress);
            // Where many flows fill a row, the moves that matter shift many at once.
            let hottest = HOTTEST * (level / mesh.typical_share).max(1.0).sqrt();
            let temperature = COOLEST * (hottest / COOLEST).powf(heat * (1.0 - progress));
            for _ in 0..20 + mesh.flows.len() / 2 {
                if self.clock.done(search.loads().work) >= until {
                    break;
                }
                search.try_move(temperature, &mut self.clock);
            }
            level = level.min(self.keep_if_best(search));
            if weight_rise > 0.0 {
                search.loads().raise_weights(0.98 * level, weight_rise);
                search.loads().decay_weights(0.97);
            }
        }
        search.begin_sweep(1.0);
        search.loads().decay_weights(0.0);
    }

    /// Asks for every row to be `gain` below the best congestion, again and again.
    fn weight_constraints<'a>(
        &mut self,
        search: &mut impl Neighbourhood<'a>,
        mut weighting: Weighting,
        gain: f64,
        until: f64,
    ) {
        while self.done(search.loads().work, until).is_some() {
            search
                .loads()
                .set_penalty(weighting.penalty(self.mesh, self.best.congestion * (1.0 - gain)));
            while !search.loads().overfull.is_empty()
                && self.done(search.loads().work, until).is_some()
            {
                let loads = &*search.loads();
                let all_below = |share: f64| {
                    loads
                        .overfull
                        .iter()
                        .all(|&row| loads.cell(row).fill <= share * self.best.congestion)
                };
                // Counts of full rows compare only between runs that ask for the same gain.
                if gain > OPTIMAL_GAP && all_below(1.0 - OPTIMAL_GAP) {
                    self.keep_if_best(search);
                } else if gain == OPTIMAL_GAP
                    && loads.overfull.len() < self.best.full_rows
                    && all_below(1.0 + 1e-12)
                {
                    self.best.full_rows = loads.overfull.len();
                    search.save(&mut self.best.paths);
                }
                weighting.step(search, &mut self.clock);
            }
            self.keep_if_best(search);
        }
    }

    /// How far the clock has gone, unless this part of the run is over.
    fn done(&mut self, work: u64, until: f64) -> Option<f64> {
        let done = self.clock.done(work);
        (done < until && self.best.congestion > self.good_enough).then_some(done)
    }

    /// Returns the present congestion.
    fn keep_if_best<'a>(&mut self, search: &mut impl Neighbourhood<'a>) -> f64 {
        let loads = search.loads();
        let congestion = loads.congestion();
        loads.work += loads.overfull.len() as u64;
        if congestion < self.best.congestion * (1.0 - 1e-10) && loads.is_within_budget() {
            if self.clock.done(loads.work) <= self.checkpoint.0 {
                self.checkpoint.1 = congestion;
            }
            (self.best.congestion, self.best.full_rows) = (congestion, usize::MAX);
            search.save(&mut self.best.paths);
            (self.on_gain)(congestion);
        }
        congestion
    }
}

impl Schedule {
    fn on_paths(heat: f64, until: f64, random: &mut Random) -> Self {
        let knee = 0.3 + 0.2 * random.unit();
        Self { heat, knees: [knee; 2], airtime: 0.1, weight_rise: 0.0, until }
    }
}
