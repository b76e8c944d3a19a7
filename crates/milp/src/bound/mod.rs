//! Bounds by refuting a target.
//!
//! A plan that carries some throughput also carries any lower one. So if a relaxation has no
//! solution at a target, no plan reaches it. At a fixed target every rate is known: slow arcs drop
//! out, all rows are linear, and shares can be rounded.

mod bundles;
mod crowds;
mod haggle;
mod market;
mod pooled;
mod price;
mod walks;

use std::cell::Cell;

use meshbeam_network::{Control, Instance};
use meshbeam_solver::{Focus, Outcome, Progress};

use crate::bisect::{Verdict, bisect, spell};
use crate::ledger::Ledger;
use crate::rows::Rows;
use crate::settings::Call;
use crate::{Error, Settings};
use bundles::Bundle;
use haggle::Schedule;
use market::Market;

const MOST_ROUNDS: usize = 3000;
/// With fewer arcs than this over all bundles, the solver outdoes branching and gets most time.
const FEW_ARCS: usize = 1000;
/// The most crowded sets that the pooled relaxation starts with, and grows to.
const FIRST_SETS: usize = 30;
const MOST_SETS: usize = 150;
/// The most crowded sets that the compact programme gets, for it has each on every channel.
const MOST_CUTS: usize = 15;

/// Prices first, which are quick and need no solver, and then the solver on the pooled relaxation.
pub(crate) fn tighten(
    instance: &Instance,
    settings: &Settings,
    ledger: &Ledger,
    control: &Control,
) -> Result<(), Error> {
    let Some(bundles) = bundles::bundles(instance, control) else { return Ok(()) };
    let Some(mut market) = Market::new(instance, &bundles, control) else { return Ok(()) };
    // Tiny networks settle sooner.
    let rounds = (200 + market.size()).min(MOST_ROUNDS);
    haggle::price(&mut market, ledger, Schedule::from_scratch(rounds), control);
    let mut crowded = market.crowded_rows(FIRST_SETS);
    let arcs: usize = bundles.iter().map(|bundle| bundle.arcs.len()).sum();
    haggle::branch(&mut market, ledger, &spell(control, if arcs < FEW_ARCS { 0.3 } else { 1.0 }));
    drop(market);
    if arcs > pooled::MOST_ARCS {
        return Ok(());
    }
    bisect(ledger, control, |target_mbps, control| {
        probe(instance, settings, ledger, &bundles, &mut crowded, target_mbps, control)
    })
}

/// The crowded sets that matter most, found by a short spell of pricing.
pub(crate) fn cuts(instance: &Instance, ledger: &Ledger, control: &Control) -> Rows {
    let bundles = bundles::bundles(instance, control);
    let market = bundles.as_ref().and_then(|bundles| Market::new(instance, bundles, control));
    let Some(mut market) = market else { return Rows::default() };
    haggle::price(&mut market, ledger, Schedule::from_scratch(500), control);
    market.crowded_rows(MOST_CUTS)
}

/// Solves the pooled relaxation at one target, and adds the rows that its solution breaks.
fn probe(
    instance: &Instance,
    settings: &Settings,
    ledger: &Ledger,
    bundles: &[Bundle],
    crowded: &mut Rows,
    target_mbps: f64,
    control: &Control,
) -> Result<Verdict, Error> {
    let (model, airtimes) =
        pooled::build(instance, bundles, crowded, &settings.constraints, target_mbps);
    let record = |congestion: Option<f64>| {
        congestion
            .into_iter()
            .for_each(|congestion| ledger.record_congestion(target_mbps, congestion));
        ledger.report("bounding", control);
    };
    // Any solution settles that the target stands.
    let is_feasible = Cell::new(false);
    let call = Call {
        control,
        relative_gap: 0.0,
        focus: Focus::Bound,
        enough: &|| is_feasible.get() || ledger.is_closed(),
        on_progress: &|now: Progress<'_>| {
            is_feasible.set(now.best.is_some());
            record(now.bound);
        },
    };
    let outcome = call.run(&settings.solver, model)?;
    if outcome == Outcome::Infeasible {
        ledger.record_bound(target_mbps);
        return Ok(Verdict::Moved);
    }
    record(outcome.bound());
    let Some(solution) = outcome.solution() else { return Ok(Verdict::Unknown) };
    let full = instance.channels() as f64 * (1.0 + 1e-4);
    let mut overfilled =
        crowds::crowded_sets(instance, &airtimes.usable(), &airtimes.at(solution), full, 8);
    overfilled.retain(|arcs| !crowded.sets.contains(arcs));
    if overfilled.is_empty() || crowded.sets.len() >= MOST_SETS {
        return Ok(Verdict::Stands);
    }
    crowded.sets.extend(overfilled);
    Ok(Verdict::Moved)
}
