//! The progress bar.

use std::io::{self, IsTerminal};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use meshbeam::Control;
use meshbeam::network::Progress;
use meshbeam::report::format_number;

const STEPS: u64 = 1000;
const TEMPLATE: &str = "{spinner} {prefix} {bar:16} {elapsed} {wide_msg}";

/// Runs `work` under a progress bar, if standard error is a terminal. The bar is gone afterwards.
pub(crate) fn with_bar<T>(control: &Control, work: impl FnOnce(&Control) -> T) -> T {
    if !io::stderr().is_terminal() {
        return work(control);
    }
    let style = ProgressStyle::with_template(TEMPLATE);
    let bar = ProgressBar::new(STEPS)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_prefix("planning");
    bar.enable_steady_tick(Duration::from_millis(100));
    let (shown, known) = (bar.clone(), Mutex::new(Progress::default()));
    let result = work(&control.clone().with_observer(move |news| {
        let mut known = known.lock().unwrap_or_else(PoisonError::into_inner);
        known.throughput_mbps = news.throughput_mbps.or(known.throughput_mbps);
        known.bound_mbps = news.bound_mbps.or(known.bound_mbps);
        known.cost = news.cost.or(known.cost);
        shown.set_prefix(news.stage);
        shown.set_message(message(&known));
        if let Some(done) = news.done {
            shown.set_position((done.clamp(0.0, 1.0) * STEPS as f64) as u64);
        }
    }));
    bar.finish_and_clear();
    result
}

fn message(known: &Progress) -> String {
    let best = known.throughput_mbps.map(|mbps| format!("best {} Mbit/s", format_number(mbps)));
    let bound = known.bound_mbps.map(|mbps| format!("bound {}", format_number(mbps)));
    let cost = known.cost.map(|cost| format!("best cost {}", format_number(cost)));
    let parts: Vec<_> = cost.into_iter().chain(best).chain(bound).collect();
    parts.join(", ") + " (Ctrl-C stops)"
}
