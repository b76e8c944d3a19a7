//! Among plans that carry as much, prefers fewer optical links, and then fewer hops.

use super::local_search::PathSearch;
use super::reroute::Terms;
use super::solution::congestion_of;
use crate::allowance::{Allowance, Clock};
use crate::mesh::{Mesh, Paths};
use crate::penalty::Penalty;

/// Moves that the routes get to make up for a dropped link, besides two for each flow moved.
const MOVES_TO_ADAPT: usize = 400;

/// Lets no row rise above the present congestion.
pub(crate) fn simplify(mesh: &Mesh<'_>, paths: Paths, allowance: &mut Allowance) -> Paths {
    if allowance.is_spent() {
        return paths;
    }
    let target = congestion_of(mesh, &paths) * (1.0 + 1e-11);
    let (mut paths, mut clock, mut work) = (paths, allowance.clock(), 0);
    // Traffic that passes over a nearly dead link leaves rounding error in the fills. So each step
    // starts from fresh sums, and its result is checked against them.
    for step in [drop_idle_links, shorten_paths] {
        if allowance.control.should_stop() {
            break;
        }
        let mut search = PathSearch::new(mesh, paths.clone(), allowance.next_seed());
        search.solution.loads.work += work;
        step(&mut search, target, &mut clock);
        allowance.charge(search.solution.loads.work - work, search.moves);
        work = search.solution.loads.work;
        let simpler = std::mem::take(&mut search.solution.paths);
        // On the largest networks, memory holds only one load state.
        drop(search);
        if congestion_of(mesh, &simpler) <= target {
            paths = simpler;
        }
    }
    paths
}

fn drop_idle_links(search: &mut PathSearch<'_>, target: f64, clock: &mut Clock<'_>) {
    search.solution.loads.set_penalty(Penalty::sharp(search.solution.mesh, target));
    for _ in 0..3 {
        for link in search.solution.loads.bought_links() {
            let loads = &mut search.solution.loads;
            let is_used = loads.mesh.optical_hops(link).any(|hop| loads.is_used(hop));
            if clock.done(loads.work) >= 0.6
                || !is_used
                || loads.mesh.reserved_links.contains(&link)
            {
                continue;
            }
            loads.equipment.budget = loads.equipment.bought - 1;
            search.solution.begin_trial();
            let is_dropped = search.drop_link(link, clock);
            let moves =
                if is_dropped { MOVES_TO_ADAPT + 2 * search.solution.changed.len() } else { 0 };
            for _ in 0..moves {
                let loads = &search.solution.loads;
                if loads.overfull.is_empty() || clock.done(loads.work) >= 0.7 {
                    break;
                }
                search.try_small_move(0.05);
            }
            search.solution.end_trial(is_dropped && search.solution.loads.overfull.is_empty());
        }
    }
}

fn shorten_paths(search: &mut PathSearch<'_>, target: f64, clock: &mut Clock<'_>) {
    let mesh = search.solution.mesh;
    search.solution.loads.set_penalty(Penalty::hops_within(mesh, target));
    // The random moves between passes shift traffic sideways, which makes room for the next pass.
    for _ in 0..(2000 / mesh.flows.len()).max(3) {
        for flow in 0..mesh.flows.len() {
            let loads = &mut search.solution.loads;
            if clock.is_over(loads.work) {
                return;
            }
            loads.equipment.budget = loads.equipment.bought;
            search.reroute.take_flow(&search.solution, flow as u32);
            search.attempt(Terms { threshold: -1e-9, noise: 0.0, surcharge: 0.0 });
            search.try_small_move(0.0);
        }
    }
}
