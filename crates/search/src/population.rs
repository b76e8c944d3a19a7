//! The population: an evolution strategy that keeps the best of parents and children together.
//!
//! Each child is one [`Run`] from a parent. Nothing passes between the runs of a generation, so
//! under an allowance of work the number of threads cannot change the result.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use meshbeam_network::LinkId;

use crate::allowance::{Allowance, Clock};
use crate::individual::Individual;
use crate::load_state::Cell;
use crate::mesh::{Hop, Mesh};
use crate::opening::{Openings, PLACING};
use crate::operator_selection::{Drawn, Record};
use crate::placement::PlacementSearch;
use crate::random::Random;
use crate::run::Run;

/// Runs in a generation, unless there are more threads.
const MOST_RUNS: f64 = 64.0;
/// The share of a generation's children that count as successes, if they beat their parents.
const SUCCESSES: f64 = 0.3;
/// The work, in runs, below which a good start is only mended.
const LEAST_TO_MELT: f64 = 0.2;
/// The number of parents at first, as a share of the runs.
const NARROWING: f64 = 0.5;
/// The share of the allowance that is kept for the last small gains.
const POLISH: f64 = 0.006;
/// Memory for the individuals, and for the runs that are under way at once.
const POPULATION_BYTES: usize = 1 << 28;
const RUNS_BYTES: usize = 1 << 30;
/// Gains after this share of the allowance count as late.
const LATE: f64 = 2.0 / 3.0;

pub(crate) struct Population<'a> {
    pub(crate) mesh: &'a Mesh<'a>,
    /// The search ends once the congestion is this low.
    pub(crate) good_enough: f64,
    /// Sets of optical links for some of the runs to begin with, best first.
    pub(crate) placements: &'a [Vec<LinkId>],
    /// Whether the starts come from earlier plans, which a short search should mend and not melt.
    pub(crate) has_good_start: bool,
    /// Hears of each run's gains, from any thread.
    pub(crate) on_gain: &'a (dyn Fn(f64) + Sync),
}

/// The best individual, and the share by which the scale rose in the last third of the work.
pub(crate) struct Evolved {
    pub(crate) best: Individual,
    pub(crate) late_gain: f64,
}

struct Generation<'g> {
    number: usize,
    runs: usize,
    /// How many of the best individuals the runs start from.
    parents: usize,
    seed: u64,
    /// The share of each run after which its gains are late.
    checkpoint: f64,
    openings: Openings<'g>,
}

/// What a run gives back.
struct Child {
    best: Individual,
    early_congestion: f64,
    drawn: Drawn,
    /// Whether it is better than its parent.
    has_gained: bool,
    work: u64,
    moves: u64,
}

impl<'a> Population<'a> {
    pub(crate) fn new(mesh: &'a Mesh<'a>, good_enough: f64) -> Self {
        Self { mesh, good_enough, placements: &[], has_good_start: false, on_gain: &|_| {} }
    }

    /// There is at least one start.
    pub(crate) fn evolve(
        &self,
        mut individuals: Vec<Individual>,
        allowance: &mut Allowance,
    ) -> Evolved {
        individuals.sort_by_key(Individual::rank);
        (self.on_gain)(individuals[0].congestion);
        let mut early_congestion = individuals[0].congestion;
        let (generations, runs) = self.shape(allowance);

        let work = allowance.work_left(self.threads(allowance));
        let can_melt = !self.has_good_start || work > LEAST_TO_MELT * work_for_one_run(self.mesh);
        let placing = PlacementSearch::new(self.mesh, PLACING * work / (generations * runs) as f64);
        let mut record = Record::default();
        for number in 0..generations {
            if individuals[0].congestion <= self.good_enough || allowance.is_spent() {
                break;
            }
            let checkpoint = LATE * generations as f64 - number as f64;

            // Ever fewer parents are used, until all runs work on the best.
            let parents = (NARROWING * (runs as f64).powf(1.0 - number as f64 / generations as f64))
                .ceil() as usize;
            let openings = Openings {
                progress: number as f64 / (generations - 1).max(1) as f64,
                can_melt,
                placing: placing.as_ref(),
                best_congestion: individuals[0].congestion,
                record: &record,
            };
            let seed = allowance.next_seed();
            let generation = Generation { number, runs, parents, seed, checkpoint, openings };
            let share = 1.0 / ((generations - number) as f64 + POLISH * generations as f64);
            let mut children =
                allowance.with_share(share, |part| self.breed(&generation, &individuals, part));
            children.sort_by_key(|child| child.best.rank());
            record.learn(children.iter().enumerate().map(|(place, child)| {
                (child.drawn, child.has_gained && (place as f64) < SUCCESSES * runs as f64)
            }));
            early_congestion = children
                .iter()
                .map(|child| child.early_congestion)
                .fold(early_congestion, f64::min);
            // Children go first, so that the search drifts along a plateau.
            individuals.splice(0..0, children.into_iter().map(|child| child.best));
            individuals.sort_by_key(Individual::rank);
            individuals.dedup_by(|a, b| a.paths == b.paths);
            individuals.truncate(runs.div_ceil(2) + 1);
        }
        let best = individuals.swap_remove(0);
        let late_gain = if best.congestion <= self.good_enough {
            0.0
        } else {
            early_congestion / best.congestion - 1.0
        };
        let most_work = 0.2 * work_for_one_run(self.mesh);
        let best = allowance.with_at_most(
            0.9,
            most_work.min(POLISH * allowance.spent_work as f64 + 1e4),
            |part| self.polish(best, part),
        );
        Evolved { best, late_gain }
    }

    /// The number of generations, and of runs in each.
    fn shape(&self, allowance: &Allowance) -> (usize, usize) {
        let threads = self.threads(allowance);
        let affordable = allowance.work_left(threads) / work_for_one_run(self.mesh);
        // Fixed work must be divided without regard to the threads, yet keep several busy.
        let lanes = match allowance.work {
            None => threads,
            Some(_) if affordable >= 16.0 => 8,
            Some(_) => 2,
        };
        let generations = affordable.sqrt().clamp(1.0, 200.0) as usize;
        let most_runs = MOST_RUNS.min((POPULATION_BYTES / paths_bytes(self.mesh)) as f64);
        let runs = (affordable / generations as f64).min(most_runs) as usize;
        (
            generations,
            runs.max(1).next_multiple_of(if most_runs < 8.0 { lanes.min(2) } else { lanes }),
        )
    }

    fn threads(&self, allowance: &Allowance) -> usize {
        let cells = self.mesh.arcs.len() * (self.mesh.channels as usize + 1);
        // A run holds its paths, their users, its best paths, and those that a trial may restore.
        let run_bytes = cells * size_of::<Cell>() + 5 * paths_bytes(self.mesh);
        allowance.control.threads().min(RUNS_BYTES / run_bytes).max(1)
    }

    /// Returns the children in the order of their runs.
    fn breed(
        &self,
        generation: &Generation<'_>,
        individuals: &[Individual],
        allowance: &mut Allowance,
    ) -> Vec<Child> {
        let (runs, shared) = (generation.runs, &*allowance);
        let threads = self.threads(shared).min(runs);
        let (next, finished) = (AtomicUsize::new(0), AtomicUsize::new(0));
        // The first run in order that is good enough wins, however the threads happen to race.
        let winner = AtomicUsize::new(usize::MAX);
        let children = Mutex::new(Vec::new());
        let work = || loop {
            let index = next.fetch_add(1, Relaxed);
            let is_cancelled = || winner.load(Relaxed) < index;
            if index >= runs || is_cancelled() || shared.control.should_stop() {
                return;
            }
            let turns_left = (runs - index).div_ceil(threads) as u32;
            let time = shared.control.time_left().map(|left| left / turns_left);
            let clock = Clock::new(
                shared.work.map(|work| work / runs as f64),
                time,
                &shared.control,
                &is_cancelled,
            );
            let child = self.run(generation, index, individuals, clock);
            if child.best.congestion <= self.good_enough {
                winner.fetch_min(index, Relaxed);
            }
            if let Ok(mut children) = children.lock() {
                children.push((index, child));
            }
            shared.report((finished.fetch_add(1, Relaxed) + 1) as f64 / runs as f64);
        };
        std::thread::scope(|scope| {
            // A thread that cannot be had only leaves more runs to the others.
            (1..threads).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
            work();
        });
        let (mut children, winner) =
            (children.into_inner().unwrap_or_default(), winner.into_inner());
        children.retain(|child| child.0 <= winner);
        children.sort_by_key(|child| child.0);
        children.iter().for_each(|(_, child)| allowance.charge(child.work, child.moves));
        allowance.advance(1.0);
        children.into_iter().map(|child| child.1).collect()
    }

    fn run(
        &self,
        generation: &Generation<'_>,
        index: usize,
        individuals: &[Individual],
        clock: Clock<'_>,
    ) -> Child {
        let random = &mut Random::new(generation.seed.wrapping_add(index as u64));
        let parent = &individuals[index % generation.parents.min(individuals.len())];
        // Every other run tries a given placement, until each has had two turns.
        let turn = generation.number * generation.runs + index;
        let is_given = turn.is_multiple_of(2) && turn < 4 * self.placements.len();
        let given = is_given.then(|| self.placements[turn / 2 % self.placements.len()].clone());
        let (opening, drawn) = generation.openings.draw(self.mesh, parent, given, random);
        let mut run = self.begin(parent.clone(), clock, generation.checkpoint);
        run.improve(opening, random);
        Child {
            has_gained: run.best.rank() < parent.rank(),
            best: run.best,
            early_congestion: run.checkpoint.1,
            drawn,
            work: run.work,
            moves: run.moves,
        }
    }

    fn polish(&self, best: Individual, allowance: &mut Allowance) -> Individual {
        if allowance.is_spent() {
            return best;
        }
        let seed = allowance.next_seed();
        let mut run = Run { good_enough: 0.0, ..self.begin(best.clone(), allowance.clock(), 0.0) };
        run.polish(seed);
        allowance.charge(run.work, run.moves);
        if run.best.congestion < best.congestion { run.best } else { best }
    }

    fn begin<'r>(&'r self, best: Individual, clock: Clock<'r>, checkpoint: f64) -> Run<'r> {
        let Self { mesh, good_enough, on_gain, .. } = *self;
        Run {
            mesh,
            clock,
            good_enough,
            on_gain,
            best,
            checkpoint: (checkpoint, f64::INFINITY),
            work: 0,
            moves: 0,
        }
    }
}

/// What a run needs to get from a poor start to a fair plan. Hops interact pairwise on a small
/// network, and only with their neighbours on a large one.
pub(crate) fn work_for_one_run(mesh: &Mesh<'_>) -> f64 {
    let (hops, arcs) = (mesh.most_hops() as f64, mesh.arcs.len() as f64);
    (700.0 * hops * arcs).min(1e4 * (hops + arcs))
}

fn paths_bytes(mesh: &Mesh<'_>) -> usize {
    mesh.most_hops() * size_of::<Hop>() + mesh.flows.len() * 2 * size_of::<Vec<Hop>>()
}
