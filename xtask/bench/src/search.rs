//! The search's quality, time to the best known, and use of threads.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use anyhow::{Result, anyhow};
use meshbeam_network::{Control, Instance};
use meshbeam_search::{Settings, search_counting_moves};

use crate::cases::Case;
use crate::command::{Planner, Usage};
use crate::table::{self, mbps, share};

/// The share of the best known that counts as reaching it.
const REACHED: f64 = 0.995;
/// Below this, starting the process takes much of the time.
const SHORTEST_LIMIT_S: f64 = 0.02;

pub(crate) fn quality(planner: &Planner, cases: &[Case], seeds: u64) -> Result<()> {
    table::start(
        "Search",
        &format!(
            "The whole command, {seeds} seeds, in Mbit/s. Shares are of the best known, or of the \
             best seed where none is known. Time and memory are the most that any seed took."
        ),
        &["case", "limit s", "best known", "best seed", "median", "worst", "time s", "peak MB"],
    );
    let mut kinds = BTreeMap::<&str, Vec<f64>>::new();
    for case in cases {
        let (found_mbps, usages) = each_seed(planner, case, case.limit_s, seeds)?;
        if let Some((kind, known_mbps)) = crate::suite::kind_of(&case.title).zip(case.best_mbps) {
            kinds.entry(kind).or_default().extend(found_mbps.iter().map(|mbps| mbps / known_mbps));
        }
        let best_mbps = found_mbps.last().copied();
        let most = |figure: fn(&Usage) -> f64| usages.iter().map(figure).fold(0.0, f64::max);
        table::row(&[
            case.title.clone(),
            case.limit_s.to_string(),
            mbps(case.best_mbps),
            mbps(best_mbps),
            share(median(&found_mbps), case.best_mbps.or(best_mbps)),
            share(found_mbps[0], case.best_mbps.or(best_mbps)),
            format!("{:.3}", most(|usage| usage.seconds)),
            format!("{:.0}", most(|usage| usage.peak_mb)),
        ]);
    }
    if !kinds.is_empty() {
        table::start("By kind", "All runs of the suite's networks.", &["kind", "median", "worst"]);
    }
    for (kind, mut shares) in kinds {
        shares.sort_by(f64::total_cmp);
        table::row(&[kind.into(), share(median(&shares), Some(1.0)), share(shares[0], Some(1.0))]);
    }
    Ok(())
}

pub(crate) fn reach(planner: &Planner, cases: &[Case], seeds: u64) -> Result<()> {
    table::start(
        "Time to reach the best known",
        &format!(
            "The time limit doubles from about {SHORTEST_LIMIT_S} s up to the case's own, until the \
             median of {seeds} seeds has {}% of the best known.",
            100.0 * REACHED
        ),
        &["case", "limit s"],
    );
    for (case, best_mbps) in cases.iter().filter_map(|case| Some((case, case.best_mbps?))) {
        let halvings = (case.limit_s / SHORTEST_LIMIT_S).log2().max(0.0) as i32;
        let mut verdict = format!("over {}", case.limit_s);
        for limit_s in (0..=halvings).rev().map(|times| case.limit_s / 2f64.powi(times)) {
            let (found_mbps, usages) = each_seed(planner, case, limit_s, seeds)?;
            let in_time = usages.iter().filter(|usage| usage.seconds <= limit_s).count();
            if median(&found_mbps) >= REACHED * best_mbps && 2 * in_time > usages.len() {
                verdict = format!("{limit_s:.3}");
                break;
            }
        }
        table::row(&[case.title.clone(), verdict]);
    }
    Ok(())
}

pub(crate) fn threads(cases: &[Case], cores: usize) -> Result<()> {
    table::start(
        "Threads",
        "Moves per second of the search alone, within the case's time limit. A case that is \
         proved optimal at once says little here.",
        &["case", "1 thread", &format!("{cores} threads"), "ratio"],
    );
    for case in cases {
        let instance = Instance::new(&case.scenario)?;
        let moves_per_s = |threads| -> Result<f64> {
            let (started, limit) = (Instant::now(), Duration::from_secs_f64(case.limit_s));
            let control = Control::default().with_threads(threads).with_time_limit(limit);
            let (_, moves) = search_counting_moves(&instance, &Settings::default(), &control)?;
            Ok(moves as f64 / started.elapsed().as_secs_f64())
        };
        let (one, all) = (moves_per_s(1)?, moves_per_s(cores)?);
        let ratio = if one > 0.0 { format!("{:.2}", all / one) } else { "–".into() };
        table::row(&[case.title.clone(), format!("{one:.0}"), format!("{all:.0}"), ratio]);
    }
    Ok(())
}

/// The throughputs in rising order, and what each run took.
fn each_seed(
    planner: &Planner,
    case: &Case,
    limit_s: f64,
    seeds: u64,
) -> Result<(Vec<f64>, Vec<Usage>)> {
    let (mut found_mbps, mut usages) = (Vec::new(), Vec::new());
    for seed in 0..seeds {
        let run = planner.plan_case(case, limit_s, &["--seed", &seed.to_string()])?;
        found_mbps.push(run.plan.map_err(|why| anyhow!("{}: {why}", case.title))?.throughput_mbps);
        usages.push(run.usage);
    }
    found_mbps.sort_by(f64::total_cmp);
    Ok((found_mbps, usages))
}

pub(crate) fn median(sorted: &[f64]) -> f64 {
    (sorted[(sorted.len() - 1) / 2] + sorted[sorted.len() / 2]) / 2.0
}
