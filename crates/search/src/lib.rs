//! Fast native search for optical links, channels and routes. It needs no solver.
//!
//! With one path for each demand, the scale is one over the fullest row, and a changed hop touches
//! only the rows in conflict with it. So the search anneals over paths and channels directly.
//!
//! ```
//! use meshbeam_network::{Control, Instance, generate};
//! use meshbeam_search::{Settings, search};
//!
//! let mut scenario = generate::grid(4, 2000.0);
//! scenario.fso.budget = 6;
//! let instance = Instance::new(&scenario)?;
//! let outcome = search(&instance, &Settings::default(), &Control::default())?;
//! assert_eq!(outcome.routing.throughput_mbps(&instance).round(), 4000.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allowance;
mod annealing;
#[cfg(test)]
mod audit;
mod bound;
mod choice;
mod equipment;
mod individual;
mod kempe_chain;
mod load_state;
mod max_min;
mod mesh;
mod neighbourhood;
mod opening;
mod operator_selection;
mod paths;
mod penalty;
mod placement;
mod population;
mod random;
mod run;
mod stages;
mod trees;
mod weighting;

use std::time::{Duration, Instant};

use meshbeam_network::plan::OPTIMAL_GAP;
use meshbeam_network::settings::{Mode, Objective};
use meshbeam_network::{Control, Instance, LinkId, NoPlan, Outcome, Progress, Routing};

use crate::allowance::{Allowance, WORK_PER_SECOND};
use crate::mesh::{Mesh, Paths};
use crate::stages::Hints;

/// Where a search starts, and how hard it tries.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Settings {
    start: Option<Outcome>,
    effort: Option<f64>,
    placements: Vec<Vec<LinkId>>,
    bound_mbps: Option<f64>,
}

/// How much a search did, and whether more would have paid.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The moves that it tried.
    pub moves: u64,
    /// Its work, as a multiple of the default.
    pub effort: f64,
    /// What the default work would take, at the pace and on the threads of this search.
    pub default_time: Duration,
    /// Whether the scale rose by more than 1% in the last third of the work that went to it.
    pub was_still_gaining: bool,
}

impl Settings {
    /// Starts from these routes. The result is never worse than a valid single-path start, and
    /// what no longer fits the instance is repaired.
    pub fn with_start(self, start: Routing) -> Self {
        self.with_start_outcome(Outcome::new(start, None))
    }

    /// As [`with_start`](Self::with_start), with the conditions' routes too. Routes may be empty
    /// or missing. The outcome's bound is not used.
    pub fn with_start_outcome(self, start: Outcome) -> Self {
        Self { start: Some(start), ..self }
    }

    /// Does this multiple of the default work, unless the control stops it sooner.
    ///
    /// Without an effort, search runs until the control's deadline, or does the default work if
    /// there is none. The default grows with the network, from about a second.
    pub fn with_effort(self, effort: f64) -> Self {
        Self { effort: Some(effort), ..self }
    }

    /// Begins some runs with these sets of optical links, such as a relaxation suggests. The best
    /// set comes first, and within a set the best link. Links that are no candidates, or that
    /// exceed the budget, are left out.
    pub fn with_placements(self, placements: Vec<Vec<LinkId>>) -> Self {
        Self { placements, ..self }
    }

    /// Takes this as a proved limit on the throughput. The search stops raising the scale once it
    /// meets the limit, and returns the lower of it and its own.
    pub fn with_bound_mbps(self, bound_mbps: f64) -> Self {
        Self { bound_mbps: Some(bound_mbps), ..self }
    }

    fn allowance(&self, instance: &Instance, control: &Control) -> Allowance {
        let effort = self.effort.or(control.time_left().is_none().then_some(1.0));
        Allowance::new(control, effort.map(|effort| effort.max(0.0) * default_work(instance)))
    }

    fn valid_placements(&self, mesh: &Mesh<'_>) -> Vec<Vec<LinkId>> {
        let is_candidate = |link: LinkId| {
            link < mesh.links && mesh.optical_hops(link).any(|hop| mesh.arc(hop.arc).is_candidate)
        };
        let valid = |links: &Vec<LinkId>| -> Vec<_> {
            let mut seen = std::collections::BTreeSet::new();
            links
                .iter()
                .copied()
                .filter(|&link| is_candidate(link) && seen.insert(link))
                .take(mesh.budget)
                .collect()
        };
        self.placements.iter().map(valid).filter(|links| !links.is_empty()).collect()
    }
}

/// Finds single paths, their channels and the optical links, for the plan and for each of its
/// conditions, with the bound of [`bound_mbps`].
///
/// It stops at once when nothing is left to gain. Without a deadline or interrupt, a seed gives the
/// same result at any number of threads.
pub fn search(
    instance: &Instance,
    settings: &Settings,
    control: &Control,
) -> Result<Outcome, NoPlan> {
    search_with_statistics(instance, settings, control).map(|(outcome, _)| outcome)
}

/// [`search`], and how it went.
pub fn search_with_statistics(
    instance: &Instance,
    settings: &Settings,
    control: &Control,
) -> Result<(Outcome, Statistics), NoPlan> {
    let mesh = Mesh::with_conditions(instance);
    let start = first_paths(&mesh, settings.start.as_ref(), control)?;
    let given_mbps = settings.bound_mbps.filter(|&mbps| mbps > 0.0).unwrap_or(f64::INFINITY);
    let bound_mbps = given_mbps.min(bound::most_joint_scale(&mesh) * instance.total_mbps());
    control.report(Progress::new("searching").with_bound(bound_mbps));

    let (began, mut allowance) = (Instant::now(), settings.allowance(instance, control));
    let placements = settings.valid_placements(&mesh);
    let hints = Hints {
        most_scale: bound_mbps / instance.total_mbps(),
        placements: &placements,
        is_whole_plan: true,
        has_good_start: settings.start.is_some(),
    };
    let (paths, late_gain) = stages::optimise(&mesh, start, &hints, &mut allowance);
    let statistics = Statistics::new(instance, &allowance, began.elapsed(), late_gain);

    let mut outcome = mesh.outcome(&paths);
    outcome.bound_mbps = Some(bound_mbps);
    outcome.levels_proved = mesh.is_max_min() && levels_are_proved(&mesh, &paths);
    Ok((outcome, statistics))
}

/// Routes every condition on a given plan's optical links and channels, and on the radios and
/// budget that it leaves spare. Each is then raised as far as the effort allows.
///
/// The plan's own routes and its bound stay as they are, unless they leave some condition no route.
/// Then channels are changed until one fits. Routes in `plan.conditions` serve as a start.
pub fn route_conditions(
    instance: &Instance,
    plan: &Outcome,
    settings: &Settings,
    control: &Control,
) -> Result<Outcome, NoPlan> {
    if instance.conditions().is_empty() {
        return Ok(plan.clone());
    }
    let (mut mesh, mut outcome) = (Mesh::with_conditions(instance), plan.clone());
    // A route may have several paths, and the mesh holds only the widest of them.
    let split = plan.routing.routes.iter().filter(|route| route.len() > 1).flatten();
    let hops: Vec<_> =
        split.flat_map(|path| &path.hops).filter_map(|hop| mesh.hop(0, hop)).collect();
    mesh.reserve(&mesh.clone(), hops.iter());
    let (given, own) = (mesh.paths(plan), mesh.copies[0].flows.clone());
    let mut paths = paths::repair(&mesh, given.clone(), control)
        .ok()
        .filter(|paths| paths[own.clone()] == given[own.clone()] && paths::fits(&mesh, paths));
    if paths.is_none() {
        mesh = Mesh::with_conditions(instance);
        let repaired = paths.insert(paths::repair(&mesh, given, control)?);
        (outcome.routing, outcome.levels_proved) = (mesh.routing(0, repaired), false);
    }
    let mut paths = paths.unwrap_or_default();
    stages::raise_conditions(
        &mesh,
        &mut paths,
        |_| true,
        &mut settings.allowance(instance, control),
    );
    outcome.conditions = mesh.outcome(&paths).conditions;
    Ok(outcome)
}

/// A limit on the throughput of every valid plan, found in about the time of reading the network.
pub fn bound_mbps(instance: &Instance) -> f64 {
    bound::most_joint_scale(&Mesh::with_conditions(instance)) * instance.total_mbps()
}

/// The work of an effort of 1, in steps of the inner loops. One core does about 130 million a second.
///
/// It is slight on a tiny network and a second on the paper's grid, and then grows ever less steeply.
pub fn default_work(instance: &Instance) -> f64 {
    let size = (instance.topology().arcs().len() + instance.commodities().len()) as f64;
    let for_conditions = 1.0 + 0.5 * (instance.conditions().len() as f64).sqrt();
    let for_levels =
        if instance.scenario().routing.objective == Objective::MaxMin { 1.3 } else { 1.0 };
    (2e4 * size * size).min(2e7 * size.sqrt()) * for_conditions * for_levels
}

/// [`search`], with the number of moves that it tried. For the benchmark only.
#[doc(hidden)]
pub fn search_counting_moves(
    instance: &Instance,
    settings: &Settings,
    control: &Control,
) -> Result<(Outcome, u64), NoPlan> {
    search_with_statistics(instance, settings, control)
        .map(|(outcome, statistics)| (outcome, statistics.moves))
}

impl Statistics {
    fn new(instance: &Instance, allowance: &Allowance, time: Duration, late_gain: f64) -> Self {
        let effort = allowance.spent_work as f64 / default_work(instance);
        // A short search spends most of its time on setting up, which says little of its pace.
        let default_s = match effort > 0.02 {
            true => time.as_secs_f64() / effort,
            false => {
                default_work(instance) / WORK_PER_SECOND / allowance.control.threads().min(2) as f64
            }
        };
        let default_time = Duration::try_from_secs_f64(default_s).unwrap_or(Duration::MAX);
        Self { moves: allowance.moves, effort, default_time, was_still_gaining: late_gain > 0.01 }
    }
}

fn first_paths(
    mesh: &Mesh<'_>,
    start: Option<&Outcome>,
    control: &Control,
) -> Result<Paths, NoPlan> {
    let given = start.map_or_else(|| vec![Vec::new(); mesh.flows.len()], |start| mesh.paths(start));
    paths::repair(mesh, given, control)
}

/// Whether every demand has all that its widest path could give it.
fn levels_are_proved(mesh: &Mesh<'_>, paths: &Paths) -> bool {
    let limits = bound::most_levels(mesh, 0);
    let meets = |(level, limit): (f64, f64)| level * (1.0 + OPTIMAL_GAP) >= limit;
    mesh.copies[0].instance.scenario().routing.mode == Mode::SinglePath
        && mesh.levels(0, paths).into_iter().zip(limits).all(meets)
}
