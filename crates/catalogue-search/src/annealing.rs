//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the steps of ruin and recreate.
//! Overload is allowed at a price, which rises while the solution is overloaded and falls while it
//! is not.

use std::time::Instant;

use meshbeam_catalogue::Design;
use meshbeam_network::{Control, Progress};

use crate::forest::Freedom;
use crate::path::Pricing;
use crate::solution::Solution;
use crate::tables::Tables;
use crate::tracked::Changes;
use crate::tune::p;
use meshbeam_catalogue::Commodities;

/// One run of the search. Begin with [`Run::new`], and set what you need.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Run<'a> {
    /// The rate at which each demand must be carried. One at 0 is left out.
    pub rates_mbps: &'a [f64],
    /// The design to begin from. It need not be valid.
    pub start: Option<&'a Design>,
    /// How much work to do, as a multiple of what suits the network's size. If absent, the run
    /// lasts until the deadline, or does that much work where there is none.
    pub effort: Option<f64>,
    /// The run ends as soon as a design that meets every rate costs no more than this.
    pub enough_cost: f64,
    /// The share of the cooling schedule to skip, so that a good start is not melted down.
    pub cooled: f64,
}

/// The best design of a run. Its metrics give its routes, but are not meant to be read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The design. It lists as unserved the demands that it could not carry at their rates.
    pub design: Design,
    /// What it costs.
    pub cost: f64,
    /// Whether it is too full for the rates of the demands that it serves.
    pub is_overloaded: bool,
    /// The effort that the run took.
    pub effort: f64,
    changes: i32,
}

impl<'a> Run<'a> {
    /// A whole run from nothing.
    pub fn new(rates_mbps: &'a [f64]) -> Self {
        Self { rates_mbps, start: None, effort: None, enough_cost: -1.0, cooled: 0.0 }
    }
}

#[derive(Clone)]
struct Chain<'a> {
    solution: Solution<'a>,
    overload_price: f64,
    best: Option<Found>,
    steps: u64,
    kept: u64,
    stats: Vec<[f64; 6]>,
}

impl Found {
    /// Whether it carries every demand at its rate.
    pub fn meets_all(&self) -> bool {
        !self.is_overloaded && self.design.unserved.is_empty()
    }

    fn rank(&self) -> (bool, usize, f64, i32) {
        (self.is_overloaded, self.design.unserved.len(), self.cost, self.changes)
    }
}

pub(crate) fn anneal(tables: &Tables<'_>, run: &Run<'_>, control: &Control) -> Found {
    let commodities = Commodities::new(tables.instance, run.rates_mbps);
    let sites = commodities.by_root.iter().map(|it| it.1.len()).sum::<usize>();
    let usual_work = p(60, 60_000.0 + 3000.0 * sites as f64);
    let work = run
        .effort
        .or(control.time_left().is_none().then_some(1.0))
        .map(|effort| (effort * usual_work) as u64);
    let count = if work.is_some() { 2 } else { control.threads() };
    let count = p(0, count as f64) as usize;
    let mut chains: Vec<_> = (0..count as u64)
        .map(|index| {
            Chain::new(
                tables,
                &commodities,
                run,
                control.seed().wrapping_mul(1000).wrapping_add(index),
            )
        })
        .collect();
    let epochs = p(1, 20.0) as usize;
    for epoch in 0..epochs {
        let control = control.clone().with_time_share(1.0 / (epochs - epoch) as f64);
        let span = [epoch, epoch + 1]
            .map(|epoch| run.cooled + (1.0 - run.cooled) * epoch as f64 / epochs as f64);
        let steps = work.map(|steps| steps.div_ceil(epochs as u64));
        std::thread::scope(|scope| {
            for chain in &mut chains {
                scope.spawn(|| chain.advance(span, steps, run.enough_cost, &control));
            }
        });
        if p(63, 0.0) > 0.0 {
            for chain in &chains {
                let t = chain.solution.network.totals;
                eprintln!(
                    "{epoch} steps {} kept {} cost {} cells {} over {:.1} price {:.2} unserved {} best {:?}",
                    chain.steps,
                    chain.kept,
                    t.cost,
                    chain.solution.network.overloaded_cells().len(),
                    t.overload,
                    chain.overload_price,
                    chain.solution.unserved().count(),
                    chain.best.as_ref().map(|b| b.cost)
                );
            }
        }
        if chains.iter().any(|chain| {
            chain.best.as_ref().is_some_and(|best| best.meets_all() && best.cost <= run.enough_cost)
        }) {
            break;
        }
        control.report(Progress::new("searching").with_done(span[1]));
    }
    if p(63, 0.0) > 0.0 {
        for (i, s) in chains[0].stats.iter().enumerate().filter(|s| s.1[0] > 0.0) {
            eprintln!(
                "op {} size {} n {} t {:.2} kept {} down {} up {} blocked {}",
                i / 8,
                1 << (i % 8),
                s[0],
                s[1],
                s[2],
                s[3],
                s[4],
                s[5]
            );
        }
    }
    let effort = chains.iter().map(|chain| chain.solution.network.work).max().unwrap_or(0) as f64
        / usual_work;
    let found =
        chains.into_iter().map(|mut chain| chain.best.take().unwrap_or_else(|| chain.found()));
    Found { effort, ..found.reduce(|a, b| if b.rank() < a.rank() { b } else { a }).unwrap() }
}

impl<'a> Chain<'a> {
    fn new(tables: &'a Tables<'a>, commodities: &'a Commodities, run: &Run<'_>, seed: u64) -> Self {
        let mut solution = Solution::new(tables, commodities, seed);
        solution.load(run.start.unwrap_or(&Design::default()));
        solution.loose.sort_by_key(|&root| std::cmp::Reverse(tables.sites[root].remoteness));
        solution.pricing = Pricing {
            overload: 100.0,
            airtime: 0.5,
            shared_cost: 0.3,
            backup: 1.0,
            noise: 0.05,
            headroom: 1.0,
            ..Pricing::default()
        };
        solution.recreate(
            Freedom { roots: 1, merges: false, expected_mbps: [0.0; 2], limit: f64::MAX },
            f64::MAX,
        );
        solution.settle();
        solution.finish(Changes::Keep);
        let mut chain = Self {
            solution,
            overload_price: p(2, 10.0),
            best: None,
            steps: 0,
            kept: 0,
            stats: vec![[0.0; 6]; 64],
        };
        chain.note_if_best();
        chain
    }

    fn found(&mut self) -> Found {
        let (design, network) = (self.solution.design(), &self.solution.network);
        let (is_overloaded, changes) =
            (!network.overloaded_cells().is_empty(), network.totals.changes);
        Found {
            cost: design.cost(network.tables.instance),
            design,
            is_overloaded,
            effort: 0.0,
            changes,
        }
    }

    fn note_if_best(&mut self) {
        let (totals, unserved) = (self.solution.network.totals, self.solution.unserved().count());
        let is_better = |best: &Found| {
            let is_same_cost = (totals.cost - best.cost).abs() <= 1e-9 * best.cost;
            (false, unserved, if is_same_cost { best.cost } else { totals.cost }, totals.changes)
                < best.rank()
        };
        if self.solution.network.overloaded_cells().is_empty()
            && self.best.as_ref().is_none_or(is_better)
        {
            self.best = Some(self.found());
        }
    }

    /// Runs through this span of the schedule.
    fn advance(
        &mut self,
        [from, to]: [f64; 2],
        steps: Option<u64>,
        enough_cost: f64,
        control: &Control,
    ) {
        let (began, time) = (Instant::now(), control.time_left());
        let batch = 16;
        let first = self.solution.network.work;
        loop {
            let done = self.solution.network.work - first;
            if done >= steps.unwrap_or(u64::MAX) {
                return;
            }
            if control.should_stop()
                || self
                    .best
                    .as_ref()
                    .is_some_and(|best| best.design.unserved.is_empty() && best.cost <= enough_cost)
            {
                return;
            }
            let by_time = time.map_or(0.0, |time| began.elapsed().div_duration_f64(time));
            let part = steps.map_or(0.0, |steps| done as f64 / steps as f64).max(by_time).min(1.0);
            let network = &self.solution.network;
            let unit = network.totals.cost / network.totals.connections.max(1) as f64;
            let temperature =
                unit * p(3, 0.3) * (p(4, 0.03) / p(3, 0.3)).powf(from + (to - from) * part);
            let at = from + (to - from) * part;
            self.solution.airtime_price = p(45, 0.3) * (1.0 - at / p(46, 1.0)).max(0.0);
            let mut value = self.solution.value(self.overload_price);
            for _ in 0..batch {
                self.steps += 1;
                self.solution.network.work += 1;
                let (t0, c0) = (Instant::now(), self.solution.network.totals.cost);
                let most_value = value - temperature * (1.0 - self.solution.random.share()).ln();
                let new_value = if self.solution.step(self.overload_price, most_value) {
                    self.solution.value(self.overload_price)
                } else {
                    f64::MAX
                };
                if at > 0.15 {
                    let s = &mut self.stats[self.solution.op];
                    s[0] += 1.0;
                    s[1] += t0.elapsed().as_secs_f64();
                    let d = self.solution.network.totals.cost - c0;
                    if new_value <= most_value {
                        s[2] += 1.0;
                        if d < 0.0 { s[3] -= d } else { s[4] += d }
                    } else if d < 0.0 && new_value < f64::MAX
                        || d < 0.0 && self.solution.loose.is_empty()
                    {
                        s[5] += 1.0
                    }
                }
                if new_value <= most_value {
                    self.kept += 1;
                    self.solution.finish(Changes::Keep);
                    value = new_value;
                    self.note_if_best();
                } else {
                    self.solution.finish(Changes::Undo);
                }
            }
            let is_overloaded = !self.solution.network.overloaded_cells().is_empty();
            let (rate, share) = (p(5, 0.02), p(6, 0.3));
            self.overload_price *= if self.best.is_none() {
                1.05
            } else if is_overloaded {
                1.0 + rate * share
            } else {
                1.0 - rate * (1.0 - share)
            };
            self.overload_price = self
                .overload_price
                .clamp(0.01, p(7, 1e12) * (p(8, 0.0) * (at - p(9, 0.5)).max(0.0)).exp());
            if p(47, 0.0) > 0.0
                && self.steps.is_multiple_of(
                    16 * (1 + self.solution.forest.nodes.len() as u64 / p(49, 32.0) as u64),
                )
            {
                self.solution
                    .network
                    .reweigh_sites(1.0 + p(47, 0.0), 1.0 - p(47, 0.0) * p(48, 0.3) * (1.0 - at));
                self.solution.finish(Changes::Keep);
            }
        }
    }
}
