//! The progress bar and Ctrl-C.

use std::io::{self, IsTerminal};
use std::process;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use meshbeam::Control;
use meshbeam::network::Progress;
use meshbeam::report::format_number;

use crate::terminal;

const STEPS: u64 = 1000;
const TEMPLATE: &str = "{spinner} {prefix} {bar:16} {elapsed} {wide_msg}";
/// Tools such as `timeout` signal a process and then its group. That is one request, not two.
const SAME_PRESS: Duration = Duration::from_millis(50);
/// What shells report for a process that SIGINT ended.
const QUIT_STATUS: i32 = 130;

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
        shown.set_prefix(news.stage);
        shown.set_message(message(&known));
        if let Some(done) = news.done {
            shown.set_position((done.clamp(0.0, 1.0) * STEPS as f64) as u64);
        }
    }));
    bar.finish_and_clear();
    result
}

/// A flag that the first Ctrl-C sets. The second ends the process.
pub(crate) fn interrupt_on_ctrl_c() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    let (raised, mut first) = (Arc::clone(&flag), None);
    let installed = ctrlc::set_handler(move || {
        raised.store(true, Ordering::Relaxed);
        if first.get_or_insert_with(Instant::now).elapsed() > SAME_PRESS {
            process::exit(QUIT_STATUS);
        }
    });
    if let Err(error) = installed {
        terminal::warn(format_args!("Ctrl-C will quit without a result: {error}"));
    }
    flag
}

fn message(known: &Progress) -> String {
    let best = known.throughput_mbps.map(|mbps| format!("best {} Mbit/s", format_number(mbps)));
    let bound = known.bound_mbps.map(|mbps| format!("bound {}", format_number(mbps)));
    let parts: Vec<_> = best.into_iter().chain(bound).collect();
    parts.join(", ") + " (Ctrl-C stops)"
}
