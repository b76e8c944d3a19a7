//! When a method stops, and whom it tells how it is doing.

use std::fmt;
use std::num::NonZeroUsize;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

type Observer = dyn Fn(&Progress) + Send + Sync;

/// The stopping rules, seed, threads and progress observer of a run.
///
/// Stopping rules compose: a method stops at the first that fires, and delivers its best so far.
#[derive(Clone, Default)]
#[must_use]
pub struct Control {
    deadline: Option<Instant>,
    interrupts: Vec<Arc<AtomicBool>>,
    seed: u64,
    threads: Option<NonZeroUsize>,
    observer: Option<Arc<Observer>>,
}

/// How a run is doing. A field that is `None` has not changed, or is not known.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// What is running, in a word or two.
    pub stage: &'static str,
    /// The share of the work that is done, from 0 to 1.
    pub done: Option<f64>,
    /// The best throughput so far.
    pub throughput_mbps: Option<f64>,
    /// The best bound so far.
    pub bound_mbps: Option<f64>,
    /// With products: the cost of the best plan so far.
    pub cost: Option<f64>,
}

impl Control {
    /// Stops by this instant, or by an earlier deadline that is already set.
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |earlier| earlier.min(deadline)));
        self
    }

    /// Stops within this time from now.
    pub fn with_time_limit(self, limit: Duration) -> Self {
        match Instant::now().checked_add(limit) {
            Some(deadline) => self.with_deadline(deadline),
            None => self,
        }
    }

    /// Stops after this share of the time that is left, if there is a deadline.
    pub fn with_time_share(self, share: f64) -> Self {
        match self
            .time_left()
            .and_then(|left| Duration::try_from_secs_f64(left.as_secs_f64() * share).ok())
        {
            Some(limit) => self.with_time_limit(limit),
            None => self,
        }
    }

    /// Stops this long before the deadline, if there is one, to leave time for what follows.
    pub fn ending_early(self, reserve: Duration) -> Self {
        match self.time_left() {
            Some(left) => self.with_time_limit(left.saturating_sub(reserve)),
            None => self,
        }
    }

    /// Also stops once this flag is set.
    pub fn with_interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.interrupts.push(flag);
        self
    }

    /// Seeds every random choice. The default is 0.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Uses at most this many threads. 0, the default, means one for each core.
    pub fn with_threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Sends progress to this observer, from any thread, in place of the one before.
    pub fn with_observer(self, observer: impl Fn(&Progress) + Send + Sync + 'static) -> Self {
        Self { observer: Some(Arc::new(observer)), ..self }
    }

    /// Sends no progress.
    pub fn without_observer(self) -> Self {
        Self { observer: None, ..self }
    }

    /// Whether the deadline has passed or an interrupt has come.
    pub fn should_stop(&self) -> bool {
        self.is_interrupted() || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// Whether an interrupt has come.
    pub fn is_interrupted(&self) -> bool {
        self.interrupts.iter().any(|flag| flag.load(Ordering::Relaxed))
    }

    /// The time until the deadline, if there is one.
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// The seed.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// How many threads to use, at least 1.
    pub fn threads(&self) -> usize {
        self.threads
            .or_else(|| std::thread::available_parallelism().ok())
            .map_or(1, NonZeroUsize::get)
    }

    /// Tells the observer, if there is one.
    pub fn report(&self, progress: Progress) {
        if let Some(observer) = &self.observer {
            observer(&progress);
        }
    }
}

impl Progress {
    /// A report from this stage that says nothing else yet.
    pub fn new(stage: &'static str) -> Self {
        Self { stage, ..Self::default() }
    }

    /// Adds the share of the work that is done.
    #[must_use]
    pub fn with_done(self, done: f64) -> Self {
        Self { done: Some(done), ..self }
    }

    /// Adds the best throughput so far.
    #[must_use]
    pub fn with_throughput(self, mbps: f64) -> Self {
        Self { throughput_mbps: Some(mbps), ..self }
    }

    /// Adds the cost of the best plan so far.
    #[must_use]
    pub fn with_cost(self, cost: f64) -> Self {
        Self { cost: Some(cost), ..self }
    }

    /// Adds the best bound so far.
    #[must_use]
    pub fn with_bound(self, mbps: f64) -> Self {
        Self { bound_mbps: Some(mbps), ..self }
    }
}

impl fmt::Debug for Control {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (f.debug_struct("Control").field("deadline", &self.deadline).field("seed", &self.seed))
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
