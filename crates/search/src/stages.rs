//! The stages of a search, in the order in which their goals rank:
//!
//! 1. the scale, which is one over the greatest congestion of any copy, weighted by its `keep`;
//! 2. under max-min, the plan's higher levels;
//! 3. few optical links and few hops;
//! 4. each condition's own scale or levels.
//!
//! Each stage gets a share of what the stages before it left.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use meshbeam_network::plan::OPTIMAL_GAP;
use meshbeam_network::{LinkId, Progress};

use crate::allowance::Allowance;
use crate::bound;
use crate::individual::Individual;
use crate::max_min::LevelSearch;
use crate::mesh::{Mesh, Paths};
use crate::paths::{repair, simplify};
use crate::population::{Evolved, Population, work_for_one_run};

/// The shares that are kept for the later stages.
const CONDITIONS_SHARE: f64 = 0.15;
const LEVELS_SHARE: f64 = 0.3;
const SIMPLIFYING_SHARE: f64 = 0.025;
/// The share of the first stage in which the plan has the radios to itself: if the conditions need
/// only routes, and if they must keep some traffic.
const ALONE_IF_ONLY_ROUTES: f64 = 0.75;
const ALONE_IF_KEEPING: f64 = 0.25;
/// The share of the first stage that raises the conditions around the plan that was found alone.
const PINNED_FIRST: f64 = 0.1;
/// The share of the last stage in which the plan's own routes stay as they are.
const PINNED_SHARE: f64 = 0.75;

/// What the first stage knows beforehand.
pub(crate) struct Hints<'a> {
    /// A limit on the scale.
    pub(crate) most_scale: f64,
    pub(crate) placements: &'a [Vec<LinkId>],
    /// Whether the mesh is the whole problem, and not one condition among reservations.
    pub(crate) is_whole_plan: bool,
    /// Whether the start is an earlier plan, and not plain paths.
    pub(crate) has_good_start: bool,
}

/// Returns the paths, and the first stage's gain in its last third.
pub(crate) fn optimise(
    mesh: &Mesh<'_>,
    start: Paths,
    hints: &Hints<'_>,
    allowance: &mut Allowance,
) -> (Paths, f64) {
    if mesh.copies.len() == 1 {
        return optimise_plan(mesh, start, hints, allowance);
    }
    let (mut paths, late_gain) = allowance
        .with_share(1.0 - CONDITIONS_SHARE, |part| optimise_plan(mesh, start, hints, part));
    allowance.with_share(PINNED_SHARE, |part| raise_conditions(mesh, &mut paths, |_| true, part));
    (raise_conditions_jointly(mesh, paths, allowance), late_gain)
}

fn optimise_plan(
    mesh: &Mesh<'_>,
    start: Paths,
    hints: &Hints<'_>,
    allowance: &mut Allowance,
) -> (Paths, f64) {
    let later = SIMPLIFYING_SHARE + if mesh.is_max_min() { LEVELS_SHARE } else { 0.0 };
    let good_enough = (1.0 + 0.9 * OPTIMAL_GAP) / hints.most_scale;
    let Evolved { best, late_gain } = allowance
        .with_share(1.0 - later, |part| maximise_scale(mesh, start, hints, good_enough, part));
    let most_work = 0.8 * work_for_one_run(mesh);
    if !mesh.is_max_min() || allowance.is_spent() {
        return (
            allowance.with_at_most(1.0, most_work, |part| simplify(mesh, best.paths, part)),
            late_gain,
        );
    }
    let mut levels: Vec<_> = (0..mesh.flows.len())
        .map(|flow| mesh.copies[mesh.copy_of(flow)].keep / best.congestion)
        .collect();
    let is_proved = best.congestion <= good_enough;
    let search = LevelSearch::new(mesh, best.paths, 0, levels.clone());
    let paths = allowance
        .with_share(1.0 - SIMPLIFYING_SHARE / if is_proved { 1.0 } else { later }, |part| {
            search.raise(is_proved, part)
        });
    levels[mesh.copies[0].flows.clone()].copy_from_slice(&mesh.levels(0, &paths));
    let mut at_fair_rates = mesh.clone();
    at_fair_rates.set_levels(&levels, 1.0 / best.congestion);
    (
        allowance.with_at_most(1.0, most_work, |part| simplify(&at_fair_rates, paths, part)),
        late_gain,
    )
}

fn maximise_scale(
    mesh: &Mesh<'_>,
    start: Paths,
    hints: &Hints<'_>,
    good_enough: f64,
    allowance: &mut Allowance,
) -> Evolved {
    let (control, record) = (allowance.control.clone(), AtomicU64::new(u64::MAX));
    let on_gain = |congestion: f64| {
        // Positive floats order as their bits do.
        if hints.is_whole_plan
            && congestion.to_bits() < record.fetch_min(congestion.to_bits(), Relaxed)
        {
            let mbps = mesh.copies[0].instance.total_mbps() / congestion;
            control.report(Progress::new("searching").with_throughput(mbps));
        }
    };
    let population = Population {
        placements: hints.placements,
        has_good_start: hints.has_good_start,
        on_gain: &on_gain,
        ..Population::new(mesh, good_enough)
    };
    let mut starts = vec![Individual::new(mesh, start)];
    if mesh.copies.len() > 1 && starts[0].congestion > good_enough && !allowance.is_spent() {
        on_gain(starts[0].congestion);
        let paths = plan_alone_first(&population, &starts[0].paths, allowance);
        starts.extend(paths.map(|paths| Individual::new(mesh, paths)));
    }
    population.evolve(starts, allowance)
}

/// A start for the joint search: the best plan with no conditions, and those fitted around it.
/// Radios are often plentiful, and moves are several times faster and freer on one copy.
fn plan_alone_first(
    joint: &Population<'_>,
    start: &Paths,
    allowance: &mut Allowance,
) -> Option<Paths> {
    let (mesh, alone) = (joint.mesh, Mesh::single(joint.mesh.copies[0].instance));
    let keeps_traffic = |copy: usize| mesh.copies[copy].keep > 0.0;
    let share = if (1..mesh.copies.len()).any(keeps_traffic) {
        ALONE_IF_KEEPING
    } else {
        ALONE_IF_ONLY_ROUTES
    };
    let population = Population { mesh: &alone, on_gain: &|_| {}, ..*joint };
    let start = Individual::new(&alone, start[..alone.flows.len()].to_vec());
    let mut paths = allowance.with_share(share, |part| {
        let best = part
            .with_share(1.0 - SIMPLIFYING_SHARE, |part| population.evolve(vec![start], part).best);
        part.with_at_most(1.0, work_for_one_run(&alone), |part| simplify(&alone, best.paths, part))
    });
    paths.resize(mesh.flows.len(), Vec::new());
    let mut paths = repair(mesh, paths, &allowance.control).ok()?;
    allowance
        .with_share(PINNED_FIRST, |part| raise_conditions(mesh, &mut paths, keeps_traffic, part));
    Some(paths)
}

/// Raises the chosen conditions one by one, on what the other copies' routes leave of the radios
/// and the budget. The one that holds the plan back most goes first.
pub(crate) fn raise_conditions(
    mesh: &Mesh<'_>,
    paths: &mut Paths,
    is_chosen: impl Fn(usize) -> bool,
    allowance: &mut Allowance,
) {
    let copies = conditions_by_need(mesh, paths, is_chosen, allowance);
    for (turn, &copy) in copies.iter().enumerate() {
        if allowance.is_spent() {
            return;
        }
        let flows = mesh.copies[copy].flows.clone();
        let mut alone = Mesh::single(mesh.copies[copy].instance);
        alone.reserve(mesh, paths[..flows.start].iter().chain(&paths[flows.end..]).flatten());
        let start = paths[flows.clone()].iter().map(|path| mesh.path_in(0, path)).collect();
        let hints = Hints {
            most_scale: bound::most_scale(&alone, 0),
            placements: &[],
            is_whole_plan: false,
            has_good_start: true,
        };
        let share = 1.0 / (copies.len() - turn) as f64;
        let (raised, _) =
            allowance.with_share(share, |part| optimise_plan(&alone, start, &hints, part));
        for (flow, path) in flows.zip(raised) {
            paths[flow] = mesh.path_in(copy, &path);
        }
    }
}

/// Raises each condition further, while the other copies move but keep their levels.
fn raise_conditions_jointly(mesh: &Mesh<'_>, mut paths: Paths, allowance: &mut Allowance) -> Paths {
    let copies = conditions_by_need(mesh, &paths, |_| true, allowance);
    for (turn, &copy) in copies.iter().enumerate() {
        if allowance.is_spent() {
            break;
        }
        paths = allowance.with_share(1.0 / (copies.len() - turn) as f64, |part| {
            let levels = |paths: &Paths| -> Vec<f64> {
                (0..mesh.copies.len()).flat_map(|copy| mesh.levels(copy, paths)).collect()
            };
            let before = levels(&paths);
            part.charge(100 * paths.iter().map(Vec::len).sum::<usize>() as u64, 0);
            let search = LevelSearch::new(mesh, paths.clone(), copy, before);
            let raised = part.with_share(0.8, |part| search.raise(false, part));
            if raised == paths {
                return raised;
            }
            let (mut at_levels, levels) = (mesh.clone(), levels(&raised));
            at_levels.set_levels(&levels, levels[0]);
            part.with_at_most(1.0, work_for_one_run(mesh), |part| {
                simplify(&at_levels, raised, part)
            })
        });
    }
    paths
}

fn conditions_by_need(
    mesh: &Mesh<'_>,
    paths: &Paths,
    is_chosen: impl Fn(usize) -> bool,
    allowance: &Allowance,
) -> Vec<usize> {
    if allowance.is_spent() {
        return Vec::new();
    }
    let mut copies: Vec<_> = (1..mesh.copies.len())
        .filter(|&copy| is_chosen(copy) && !mesh.copies[copy].flows.is_empty())
        .collect();
    if copies.len() > 1 {
        copies.sort_by_cached_key(|&copy| {
            let scale = mesh.routing(copy, paths).scale(mesh.copies[copy].instance);
            ((scale / mesh.copies[copy].keep).to_bits(), scale.to_bits())
        });
    }
    copies
}
