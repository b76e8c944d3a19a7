//! The search's work or time, shared among its runs.

use meshbeam_catalogue_search::{Found, Run, Search};
use meshbeam_network::{Control, Progress};

pub(crate) struct Allowance<'a> {
    search: &'a Search<'a>,
    control: Control,
    /// What is left. With none, only the deadline counts.
    effort: Option<f64>,
    runs: u64,
    /// The share of the whole that is used, for the progress bar.
    done: f64,
}

impl<'a> Allowance<'a> {
    pub(crate) fn new(search: &'a Search<'a>, effort: Option<f64>, control: Control) -> Self {
        let effort = effort.or(control.time_left().is_none().then_some(1.0));
        Self { search, control, effort, runs: 0, done: 0.0 }
    }

    pub(crate) fn is_spent(&self) -> bool {
        self.control.should_stop() || self.effort.is_some_and(|effort| effort <= 0.0)
    }

    /// Runs the search for up to this share of what is left.
    pub(crate) fn run(&mut self, mut run: Run<'_>, share: f64) -> Found {
        run.effort = self.effort.map(|effort| share * effort.max(0.0));
        let (outer, done, span) = (self.control.clone(), self.done, share * (1.0 - self.done));
        let relay = move |news: &Progress| {
            outer.report(news.with_done(done + span * news.done.unwrap_or(0.0)))
        };
        let seed = self.control.seed().wrapping_add(self.runs << 32);
        let control =
            self.control.clone().with_time_share(share).with_seed(seed).with_observer(relay);
        let found = self.search.cheapest(&run, &control);
        self.effort = self.effort.map(|effort| effort - found.effort);
        let has_ended_early = found.meets_all() && found.cost <= run.enough_cost;
        (self.runs, self.done) = (self.runs + 1, if has_ended_early { done } else { done + span });
        found
    }
}
