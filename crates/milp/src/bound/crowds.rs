//! Finds the sets of arcs that a pooled solution overfills.

use meshbeam_network::{ArcId, Instance};

use crate::rows::every_arc_has_a_row;

/// How many of the busiest arcs a clique is grown from.
const SEEDS: usize = 8;
/// An arc is busy if it has this part of the busiest one's airtime.
const BUSY: f64 = 0.02;

/// Sets of `usable` arcs that may share no more than one channel's airtime, but hold more than
/// `least` of `airtime`. The fullest come first, and the arcs of each are in rising order.
pub(super) fn crowded_sets(
    instance: &Instance,
    usable: &[bool],
    airtime: &[f64],
    least: f64,
    most_sets: usize,
) -> Vec<Vec<ArcId>> {
    let conflicts = instance.conflicts();
    let top = airtime.iter().copied().fold(0.0, f64::max);
    let mut around = vec![0.0; airtime.len()];
    let busy: Vec<_> = (0..airtime.len()).filter(|&arc| airtime[arc] > BUSY * top).collect();
    for &arc in &busy {
        conflicts.of(arc).for_each(|other| around[other] += airtime[arc]);
    }
    let whole_rows = every_arc_has_a_row(instance);
    let mut seeds: Vec<_> = if whole_rows { (0..airtime.len()).collect() } else { busy };
    seeds.retain(|&arc| around[arc] > least);
    let promise = |arc: ArcId| if whole_rows { around[arc] } else { around[arc] * airtime[arc] };
    seeds.sort_by(|&a, &b| promise(b).total_cmp(&promise(a)));

    let mut sets = Vec::new();
    for seed in seeds.into_iter().take(if whole_rows { most_sets } else { SEEDS }) {
        let row = conflicts.of(seed).filter(|&arc| usable[arc]).collect();
        let mut set: Vec<_> =
            if whole_rows { row } else { clique_within(instance, row, airtime, top) };
        set.sort_unstable();
        sets.push((set.iter().map(|&arc| airtime[arc]).sum::<f64>(), set));
    }
    sets.sort_by(|a, b| b.0.total_cmp(&a.0));
    sets.dedup();
    sets.into_iter().filter(|set| set.0 > least).take(most_sets).map(|set| set.1).collect()
}

/// A heavy clique: throws out the arc that costs the most airtime for its own until the busy arcs
/// all conflict, then takes in every other arc that still fits.
fn clique_within(
    instance: &Instance,
    mut arcs: Vec<ArcId>,
    airtime: &[f64],
    top: f64,
) -> Vec<ArcId> {
    /// Keeps the quadratic part small.
    const MOST_BUSY: usize = 200;
    let apart = |a, b| !instance.conflicts().between(a, b);
    arcs.sort_by(|&a, &b| airtime[b].total_cmp(&airtime[a]));
    let busy = arcs.iter().copied().take(MOST_BUSY).take_while(|&arc| airtime[arc] > BUSY * top);
    let shut_out = |arc| {
        busy.clone().filter(|&other| apart(arc, other)).map(|other| airtime[other]).sum::<f64>()
    };
    let mut kept: Vec<_> = busy.clone().map(|arc| (arc, shut_out(arc))).collect();
    while let Some(worst) =
        (0..kept.len()).filter(|&index| kept[index].1 > 1e-6 * top).max_by(|&a, &b| {
            (kept[a].1 / airtime[kept[a].0]).total_cmp(&(kept[b].1 / airtime[kept[b].0]))
        })
    {
        let (gone, _) = kept.swap_remove(worst);
        kept.iter_mut()
            .filter(|entry| apart(entry.0, gone))
            .for_each(|entry| entry.1 -= airtime[gone]);
    }
    // Validity rests on this loop alone, which tests every pair.
    let mut clique = Vec::new();
    for arc in kept.into_iter().map(|entry| entry.0).chain(arcs.iter().copied()) {
        if clique.iter().all(|&member| member != arc && !apart(arc, member)) {
            clique.push(arc);
        }
    }
    clique
}
