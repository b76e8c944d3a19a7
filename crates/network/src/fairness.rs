//! Weighted max-min fairness on fixed routes, by progressive filling: every demand's rate is its
//! weight times a common level, which rises, and a demand stops once a row that it loads is full.

use std::cmp::{Ordering, Reverse};
use std::collections::{BTreeMap, BinaryHeap};

use crate::loads::Loads;
use crate::{Hop, Instance, Medium, Routing};

/// Levels within this share of each other count as tied.
pub const LEVEL_TOLERANCE: f64 = 0.005;

impl Routing {
    /// Each commodity's max-min fair rate over its weight. The lowest is the scale.
    pub fn fair_levels(&self, instance: &Instance) -> Vec<f64> {
        fair_levels(&Loads::of(instance, self), self)
    }
}

/// Ranks two plans' [levels](Routing::fair_levels), in any order, by the max-min objective: the
/// lowest levels that differ by more than [`LEVEL_TOLERANCE`] decide.
pub fn compare_levels(a: &[f64], b: &[f64]) -> Ordering {
    compare_levels_within(LEVEL_TOLERANCE, a, b)
}

/// [`compare_levels`] with a finer tolerance, for a search that climbs by small steps. It is not
/// part of the stable API.
#[doc(hidden)]
pub fn compare_levels_within(tolerance: f64, a: &[f64], b: &[f64]) -> Ordering {
    let [a, b] = [a, b].map(|levels| {
        let mut sorted = levels.to_vec();
        sorted.sort_by(f64::total_cmp);
        sorted
    });
    let differ = |(a, b): &(&f64, &f64)| a.min(**b) < a.max(**b) * (1.0 - tolerance);
    a.iter().zip(&b).find(differ).map_or(Ordering::Equal, |(a, b)| a.total_cmp(b))
}

pub(crate) fn fair_levels(loads: &Loads<'_>, routing: &Routing) -> Vec<f64> {
    let instance = loads.instance;
    let commodities = instance.commodities();
    let mut users: BTreeMap<Hop, Vec<usize>> = BTreeMap::new();
    for (commodity, paths) in routing.routes.iter().enumerate() {
        for &hop in paths.iter().flat_map(|path| &path.hops) {
            users.entry(hop).or_default().push(commodity);
        }
    }
    let mut rows = Rows::new(loads);
    // Positive floats order as their bits do. A row only ever fills later than its entry says.
    let mut queue: BinaryHeap<_> = (0..loads.rows.len())
        .filter_map(|row| Some(Reverse((rows.full_at(row)?.to_bits(), row))))
        .collect();
    let mut scales = vec![None; commodities.len()];
    let mut scale = 0.0;
    while let Some(Reverse((entry, row))) = queue.pop() {
        let Some(full_at) = rows.full_at(row) else { continue };
        if full_at.to_bits() > entry {
            queue.push(Reverse((full_at.to_bits(), row)));
            continue;
        }
        scale = full_at.max(scale);
        let mut stopped: BTreeMap<Hop, f64> = BTreeMap::new();
        for commodity in
            loads.members(loads.rows[row].0).iter().filter_map(|hop| users.remove(hop)).flatten()
        {
            if scales[commodity].is_none() {
                scales[commodity] = Some(scale);
                for path in &routing.routes[commodity] {
                    for &hop in &path.hops {
                        *stopped.entry(hop).or_default() +=
                            commodities[commodity].mbps * path.share;
                    }
                }
            }
        }
        for (hop, mbps) in stopped {
            rows.stop(hop, mbps / instance.physical_mbps(hop.arc, hop.medium), scale);
        }
    }
    scales.into_iter().map(|own| own.unwrap_or(scale)).collect()
}

struct Rows<'a> {
    loads: &'a Loads<'a>,
    /// For each medium in use, the row of each arc.
    index: BTreeMap<Medium, Vec<Option<u32>>>,
    /// For each row, what the growing commodities add for each unit of scale, and what is left.
    growth: Vec<f64>,
    room: Vec<f64>,
}

impl<'a> Rows<'a> {
    fn new(loads: &'a Loads<'a>) -> Self {
        let arcs = loads.instance.topology().arcs().len();
        let mut index = BTreeMap::new();
        for (row, (hop, _)) in loads.rows.iter().enumerate() {
            index.entry(hop.medium).or_insert_with(|| vec![None; arcs])[hop.arc] = Some(row as u32);
        }
        let growth = loads.rows.iter().map(|row| row.1).collect();
        Self { loads, index, growth, room: vec![1.0; loads.rows.len()] }
    }

    /// None once nothing but rounding error grows in the row.
    fn full_at(&self, row: usize) -> Option<f64> {
        (self.growth[row] > 1e-12 * self.loads.rows[row].1)
            .then(|| (self.room[row] / self.growth[row]).max(0.0))
    }

    fn stop(&mut self, hop: Hop, share: f64, scale: f64) {
        let Some(index) = self.index.get(&hop.medium) else { return };
        let mut stop_in = |arc: usize| {
            if let Some(row) = index[arc] {
                self.growth[row as usize] -= share;
                self.room[row as usize] -= share * scale;
            }
        };
        match hop.medium {
            Medium::Fso => stop_in(hop.arc),
            Medium::Rf(_) => self.loads.instance.conflicts().of(hop.arc).for_each(stop_in),
        }
    }
}
