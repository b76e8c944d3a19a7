//! Valid paths to start from, made of as much of a given routing as still fits.

use meshbeam_network::{Control, NoPlan, Routing, connect};

use crate::mesh::{Mesh, Paths, Step};
use crate::retune::{force, merge_channels};
use crate::run::Found;
use crate::state::State;

pub(crate) fn starting_point(
    mesh: &Mesh<'_>,
    given: Option<&Routing>,
    control: &Control,
) -> Result<Found, NoPlan> {
    let mut paths =
        given.map_or_else(|| vec![None; mesh.flows.len()], |given| widest_paths(mesh, given));
    if let Some(found) = paths
        .iter()
        .cloned()
        .collect::<Option<Paths>>()
        .filter(|paths| !paths.is_empty())
        .and_then(|paths| repair(mesh, &paths))
    {
        return Ok(found);
    }
    let plain: Paths =
        widest_paths(mesh, &connect(mesh.instance, control)?).into_iter().flatten().collect();
    let mixed = paths
        .iter_mut()
        .zip(&plain)
        .map(|(given, plain)| given.take().unwrap_or_else(|| plain.clone()));
    Ok(repair(mesh, &mixed.collect()).unwrap_or_else(|| found(State::new(mesh, &plain, 0))))
}

/// For each flow, the path of its route that carries most, if that is still a path.
fn widest_paths(mesh: &Mesh<'_>, routing: &Routing) -> Vec<Option<Vec<Step>>> {
    let paths = mesh.flows.iter().enumerate().map(|(index, flow)| {
        let widest =
            routing.routes.get(index)?.iter().max_by(|a, b| a.share.total_cmp(&b.share))?;
        mesh.path(flow, &widest.hops)
    });
    paths.collect()
}

/// Brings the optical links within the budget, and each site's channels within its radios.
fn repair(mesh: &Mesh<'_>, paths: &Paths) -> Option<Found> {
    let mut state = State::new(mesh, paths, 0);
    let mut beams: Vec<_> =
        state.ledger.beams_in_use().filter(|beam| mesh.arc(beam.arc).is_candidate).collect();
    beams.sort_by(|&a, &b| state.ledger.cell(a).share.total_cmp(&state.ledger.cell(b).share));
    for beam in beams {
        if state.ledger.lit > mesh.budget && mesh.arc(beam.arc).rf_share.is_finite() {
            force(&mut state, beam, 0);
        }
    }
    for site in 0..mesh.exits.len() as u32 {
        while state.ledger.has_too_many_channels(site) {
            let tuned = state.ledger.tuned(site);
            merge_channels(&mut state, site, tuned.trailing_zeros(), tuned.ilog2());
        }
    }
    (state.ledger.lit <= mesh.budget).then(|| found(state))
}

fn found(state: State<'_>) -> Found {
    Found { congestion: state.ledger.congestion(), paths: state.paths }
}
