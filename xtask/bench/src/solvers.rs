//! The exact method, and the paper's programme as the baseline.

use anyhow::Result;

use crate::cases::Case;
use crate::command::Planner;
use crate::table::{self, mbps, share};

const HEADINGS: [&str; 7] = ["case", "plan", "of best known", "bound", "gap", "time s", "peak MB"];

pub(crate) fn exact(planner: &Planner, cases: &[Case], limit_s: f64) -> Result<()> {
    solve("Exact", &["--method", "exact"], planner, cases, limit_s)
}

pub(crate) fn baseline(planner: &Planner, cases: &[Case], limit_s: f64) -> Result<()> {
    let flags = ["--method", "exact", "--formulation", "paper", "--no-start"];
    solve("Baseline", &flags, planner, cases, limit_s)
}

fn solve(
    title: &str,
    flags: &[&str],
    planner: &Planner,
    cases: &[Case],
    limit_s: f64,
) -> Result<()> {
    let method = format!(
        "`{} --time-limit {limit_s}`, in Mbit/s. The gap is how far the bound lies above the plan.",
        flags.join(" ")
    );
    table::start(title, &method, &HEADINGS);
    for case in cases {
        let run = planner.plan_case(case, limit_s, flags)?;
        let figures = match run.plan {
            Ok(plan) => [
                mbps(Some(plan.throughput_mbps)),
                share(plan.throughput_mbps, case.best_mbps),
                mbps(plan.bound_mbps),
                match plan.bound_mbps {
                    _ if plan.status == "optimal" => "optimal".into(),
                    Some(bound) => share(bound - plan.throughput_mbps, Some(plan.throughput_mbps)),
                    None => "–".into(),
                },
            ],
            Err(why) => {
                eprintln!("{}: {why}", case.title);
                ["none", "–", "–", "–"].map(String::from)
            }
        };
        let usage = [format!("{:.1}", run.usage.seconds), format!("{:.0}", run.usage.peak_mb)];
        table::row(&[std::slice::from_ref(&case.title), &figures, &usage].concat());
    }
    Ok(())
}
