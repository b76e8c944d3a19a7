//! Does each run that some figure needs, once, on all cores.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::iter::{ParallelBridge, ParallelIterator};

use crate::runs::{self, Entrant, Entry, Gradual, Score};
use crate::scope::Scope;
use crate::setup::{Network, Setup};

#[derive(Default)]
pub(crate) struct Needs {
    /// The greatest budget for each setup and seed.
    gradual: BTreeMap<(Setup, u64), usize>,
    joint: BTreeSet<(Setup, usize)>,
    entries: BTreeSet<Entry>,
}

pub(crate) struct Results {
    gradual: BTreeMap<(Setup, u64), Gradual>,
    pub(crate) joint: BTreeMap<(Setup, usize), Score>,
    entries: BTreeMap<Entry, Score>,
}

impl Needs {
    pub(crate) fn gradual(&mut self, setup: Setup, budget: usize, seeds: u64) {
        for seed in 0..seeds {
            let most = self.gradual.entry((setup, seed)).or_default();
            *most = budget.max(*most);
        }
    }

    pub(crate) fn joint(&mut self, setup: Setup, budget: usize) {
        self.joint.insert((setup, budget));
    }

    pub(crate) fn entries(
        &mut self,
        network: Network,
        budget: usize,
        entrant: Entrant,
        seeds: u64,
    ) {
        self.gradual(network.setup(), budget, 1);
        self.entries.extend((0..seeds).map(|seed| Entry { network, budget, entrant, seed }));
    }
}

impl Results {
    pub(crate) fn of(needs: &Needs, scope: &Scope) -> Result<Self> {
        let radio: BTreeSet<_> =
            needs.gradual.keys().map(|&(setup, seed)| (setup.radio_only(), seed)).collect();
        let total = radio.len() + needs.gradual.len() + needs.joint.len() + needs.entries.len();
        let style = ProgressStyle::with_template("{bar:30} {pos}/{len} runs, {elapsed}: {msg}")?;
        let bar = ProgressBar::new(total as u64).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(250));

        let first = each(&bar, "first stages", radio.iter(), |(setup, seed)| {
            runs::first_stage(setup, seed, scope)
        })?;
        let gradual = each(&bar, "gradual upgrades", needs.gradual.keys(), |(setup, seed)| {
            let first = &first[&(setup.radio_only(), seed)];
            runs::gradual(setup, needs.gradual[&(setup, seed)], seed, first, scope)
        })?;
        let entries = each(&bar, "methods on the same links", needs.entries.iter(), |entry| {
            runs::entry(entry, &gradual[&(entry.network.setup(), 0)], scope)
        })?;
        let joint = each(&bar, "joint searches", needs.joint.iter(), |(setup, budget)| {
            runs::joint(setup, budget, scope)
        })?;
        bar.finish_and_clear();
        Ok(Self { gradual, joint, entries })
    }

    pub(crate) fn gradual(&self, setup: Setup, seed: u64) -> &Gradual {
        &self.gradual[&(setup, seed)]
    }

    /// The two-stage scheme's throughput for each seed that was run.
    pub(crate) fn gradual_mbps(&self, setup: Setup, budget: usize) -> impl Iterator<Item = f64> {
        let runs = self.gradual.range((setup, 0)..=(setup, u64::MAX));
        runs.map(move |(_, run)| run.plan(budget).throughput_mbps)
    }

    /// One score for each seed, in order.
    pub(crate) fn scores(&self, network: Network, budget: usize, entrant: Entrant) -> Vec<&Score> {
        let entry = |seed| Entry { network, budget, entrant, seed };
        self.entries.range(entry(0)..=entry(u64::MAX)).map(|(_, score)| score).collect()
    }
}

/// Takes the keys from the last, so that the largest network's long runs do not come at the end.
fn each<'a, K: Copy + Debug + Ord + Send + Sync + 'a, V: Send>(
    bar: &ProgressBar,
    what: &'static str,
    keys: impl DoubleEndedIterator<Item = &'a K> + ExactSizeIterator + Send,
    run: impl Fn(K) -> Result<V> + Sync,
) -> Result<BTreeMap<K, V>> {
    bar.set_message(what);
    if bar.is_hidden() && keys.len() > 0 {
        eprintln!("{:>4} s: {} {what}", bar.elapsed().as_secs(), keys.len());
    }
    let results = keys.rev().par_bridge().map(|&key| {
        let value = run(key).with_context(|| format!("{what}: {key:?}"))?;
        bar.inc(1);
        Ok((key, value))
    });
    results.collect()
}
