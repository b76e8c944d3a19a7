//! How much of its allowance a run has used.

use std::time::{Duration, Instant};

/// Work between two looks at the time and the stop flags: some tens of microseconds.
const WORK_PER_LOOK: u64 = 4000;

/// What a run may spend. It ends with whichever runs out first.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub(crate) work: Option<f64>,
    pub(crate) time: Option<Duration>,
}

pub(crate) struct Clock<'a> {
    allowance: Allowance,
    should_stop: &'a dyn Fn() -> bool,
    began: Instant,
    first_work: u64,
    next_look: u64,
    done: f64,
}

impl<'a> Clock<'a> {
    pub(crate) fn new(allowance: Allowance, work: u64, should_stop: &'a dyn Fn() -> bool) -> Self {
        Self {
            allowance,
            should_stop,
            began: Instant::now(),
            first_work: work,
            next_look: work,
            done: 0.0,
        }
    }

    /// The share of the allowance used by the time the work counter reads `work`.
    #[inline]
    pub(crate) fn done(&mut self, work: u64) -> f64 {
        if work >= self.next_look {
            self.look(work);
        }
        self.done
    }

    fn look(&mut self, work: u64) {
        self.next_look = work + WORK_PER_LOOK;
        let by_work = self.allowance.work.map(|most| (work - self.first_work + 1) as f64 / most);
        let by_time = self
            .allowance
            .time
            .map(|most| self.began.elapsed().div_duration_f64(most.max(Duration::from_nanos(1))));
        self.done = if (self.should_stop)() {
            1.0
        } else {
            by_work.unwrap_or(0.0).max(by_time.unwrap_or(0.0))
        };
    }
}
