//! Among plans that carry as much, prefers fewer optical links, and then fewer hops.

use crate::clock::Clock;
use crate::mesh::{Paths, Step};
use crate::reroute::Reach;
use crate::tariff::Tariff;
use crate::walker::Walker;

/// Moves that the routes get to make up for a darkened link, besides two for each flow moved.
const MOVES_TO_ADAPT: usize = 400;

/// Lets no row rise above the walker's present congestion.
pub(crate) fn tidy(mut walker: Walker<'_>, clock: &mut Clock<'_>) -> Paths {
    let target = walker.state.ledger.congestion() * (1.0 + 1e-11);
    darken_idle_links(&mut walker, target, clock);
    shorten_paths(&mut walker, target, clock);
    walker.state.paths
}

fn darken_idle_links(walker: &mut Walker<'_>, target: f64, clock: &mut Clock<'_>) {
    let mesh = walker.state.mesh;
    walker.state.ledger.set_tariff(Tariff::sharp(mesh, target));
    for _ in 0..3 {
        let ledger = &walker.state.ledger;
        let mut beams: Vec<Step> =
            ledger.beams_in_use().filter(|beam| mesh.arc(beam.arc).is_candidate).collect();
        beams.sort_by(|&a, &b| ledger.cell(a).share.total_cmp(&ledger.cell(b).share));
        for beam in beams {
            if clock.done(walker.state.ledger.work) >= 0.6 || walker.state.ledger.is_dark(beam.arc)
            {
                continue;
            }
            walker.state.budget = walker.state.ledger.lit - 1;
            walker.state.begin_trial();
            let is_dark = walker.darken(beam, clock);
            for _ in 0..if is_dark { MOVES_TO_ADAPT + 2 * walker.state.changed.len() } else { 0 } {
                if walker.state.ledger.overfull.is_empty()
                    || clock.done(walker.state.ledger.work) >= 0.7
                {
                    break;
                }
                walker.walk(0.05);
            }
            let keep = is_dark && walker.state.ledger.overfull.is_empty();
            walker.state.end_trial(keep);
        }
    }
}

fn shorten_paths(walker: &mut Walker<'_>, target: f64, clock: &mut Clock<'_>) {
    let mesh = walker.state.mesh;
    walker.state.ledger.set_tariff(Tariff::hops_within(mesh, target));
    // The random moves between passes shift traffic sideways, which makes room for the next pass.
    for _ in 0..(2000 / mesh.flows.len()).max(3) {
        for flow in 0..mesh.flows.len() {
            if clock.done(walker.state.ledger.work) >= 1.0 {
                return;
            }
            walker.state.budget = walker.state.ledger.lit;
            let step = walker.state.paths[flow][0];
            walker.reroute.take(&mut walker.state, flow as u32, step, Reach::WHOLE_PATH);
            walker.reroute.attempt(&mut walker.state, -1e-9, 0.0, 0.0);
            walker.walk(0.0);
        }
    }
}
