//! Shares a run's work among rounds of annealing. A small network gets many rounds: early ones
//! start afresh, and later ones reheat the best design. A large one gets a single round, in which
//! the chains keep up with the better of them.

use meshbeam_catalogue::{Commodities, Design};
use meshbeam_network::{Control, Progress};

use crate::annealing::Annealing;
use crate::random::Random;
use crate::run::{Found, Run};
use crate::tables::Tables;

/// With a fixed amount of work, there are this many chains whatever the threads, so that a seed
/// always gives the same plan.
const CHAINS: usize = 2;
/// The fewest and the most times that the chains meet in a round. On a large network, they do so
/// after this work for each commodity.
const STAGES: [f64; 2] = [20.0, 300.0];
const STAGE_WORK: f64 = 10.0;
/// About what one core does. It only sizes the stages against the clock.
const WORK_PER_SECOND: f64 = 130_000.0;
/// With more commodities than this, a network is large.
const LARGE: f64 = 150.0;
/// A chain's work at an effort of 1: a fixed part, and a part for each commodity. Beyond 250 they
/// count a quarter, so that a city is planned within a minute.
const USUAL_WORK: [f64; 2] = [400_000.0, 4000.0];
/// A round's work for each commodity, likewise.
const ROUND_WORK: [f64; 2] = [700.0, 14.0];

pub(crate) fn run<'a>(tables: &'a Tables<'a>, run: &Run<'_>, control: &Control) -> Found {
    let commodities = Commodities::new(tables.instance, run.rates_mbps);
    let size = commodities.by_root.iter().map(|root| root.1.len()).sum::<usize>() as f64;
    let usual_work = USUAL_WORK[0] + USUAL_WORK[1] * size.min(250.0 + (size - 250.0) / 4.0);
    let round_work = size * (ROUND_WORK[0] + ROUND_WORK[1] * size);
    let time = control.time_left();
    let work = run
        .effort
        .or(time.is_none().then_some(1.0))
        .map_or(f64::INFINITY, |effort| effort * usual_work);
    let count = if work.is_finite() { CHAINS } else { control.threads() };
    let (mut random, nothing) = (Random::new(control.seed()), Design::default());
    let (mut best, mut work_done): (Option<Found>, f64) = (None, 0.0);
    let done = |work_done: f64| {
        let by_time = time
            .zip(control.time_left())
            .map_or(0.0, |(time, left)| 1.0 - left.div_duration_f64(time));
        (work_done / work).max(by_time)
    };
    loop {
        let reheated = best.as_ref().filter(|_| random.chance(done(work_done) * 1.5));
        let start = reheated.map(|best| &best.design).or(run.start).unwrap_or(&nothing);
        let cooled =
            if reheated.is_some() { run.cooled.max(0.5 * random.share()) } else { run.cooled };
        let mut chains: Vec<_> = (0..count).map(|_| (None, random.next())).collect();
        in_parallel(&mut chains, control, |(chain, seed)| {
            *chain = Some(Annealing::new(tables, &commodities, start, *seed))
        });
        let mut chains: Vec<_> = chains.into_iter().filter_map(|chain| chain.0).collect();
        // What would be left is too little for a round of its own.
        let this_work =
            if work - work_done < 1.5 * round_work { work - work_done } else { round_work }
                .max(1.0);
        let by_time =
            control.time_left().map_or(f64::MAX, |left| left.as_secs_f64() * WORK_PER_SECOND);
        let stages = if size > LARGE { this_work.min(by_time) / (STAGE_WORK * size) } else { 0.0 };
        let stages = stages.clamp(STAGES[0], STAGES[1]) as usize;
        for stage in 0..stages {
            let span = [stage, stage + 1]
                .map(|stage| cooled + (1.0 - cooled) * stage as f64 / stages as f64);
            let limited = control.clone().with_time_share(1.0 / (stages - stage) as f64);
            in_parallel(&mut chains, control, |chain| {
                chain.advance(span, this_work / stages as f64, run.enough_cost, &limited)
            });
            for found in chains.iter().filter_map(Annealing::best) {
                if best.as_ref().is_none_or(|best| found.rank() < best.rank()) {
                    best = Some(found.clone());
                }
            }
            if control.should_stop()
                || best.as_ref().is_some_and(|best| best.is_enough(run.enough_cost))
            {
                break;
            }
            if size > LARGE {
                follow_the_best(&mut chains, &mut random);
            }
            work_done += this_work / stages as f64;
            let progress = Progress::new("searching").with_done(done(work_done));
            control.report(best.as_ref().map_or(progress, |best| progress.with_cost(best.cost)));
        }
        let found = chains.iter_mut().map(Annealing::result).chain(best.take());
        best = found.reduce(|best, found| if found.rank() <= best.rank() { found } else { best });
        let is_over = |best: &mut Found| {
            control.should_stop() || done(work_done) >= 0.99 || best.is_enough(run.enough_cost)
        };
        if let Some(best) = best.take_if(is_over) {
            return Found { effort: work_done / usual_work, ..best };
        }
    }
}

fn follow_the_best(chains: &mut [Annealing<'_>], random: &mut Random) {
    let standings: Vec<_> = chains.iter_mut().map(Annealing::standing).collect();
    let Some(leader) = (0..chains.len()).min_by(|&a, &b| standings[a].total_cmp(&standings[b]))
    else {
        return;
    };
    for index in (0..chains.len()).filter(|&index| index != leader) {
        chains[index] = chains[leader].clone();
        chains[index].solution.random = Random::new(random.next());
    }
}

fn in_parallel<T: Send>(items: &mut [T], control: &Control, work: impl Fn(&mut T) + Sync) {
    let mut parts = items.chunks_mut(items.len().div_ceil(control.threads()).max(1));
    let own = parts.next();
    std::thread::scope(|scope| {
        for part in parts {
            scope.spawn(|| part.iter_mut().for_each(&work));
        }
        own.into_iter().flatten().for_each(&work);
    });
}
