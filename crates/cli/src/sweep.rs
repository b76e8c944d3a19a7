//! `meshbeam sweep`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use meshbeam::TimeReserve;
use meshbeam::formats::ScenarioFile;
use meshbeam::network::plan::{BoundScope, Status};
use meshbeam::network::wording::format_number;
use meshbeam::sweep::{Settings, Sweep, Vary};
use serde_json::Value;

use crate::flags::{FsoLinksFlag, KeepFlag, MethodFlags, RunFlags, ScenarioFlags};
use crate::study::Destination;
use crate::{NoValidPlan, progress, terminal};

pub(crate) const NEWS: [&str; 2] = ["Wrote the sweep's files. The chart is in", "sweep.html"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// A key and its values, such as fso.budget=0..12, budget=10000..50000:5000 or
    /// weather.preset=clear,fog; repeat it for a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    #[command(flatten)]
    pub(crate) fixed: FsoLinksFlag,
    #[command(flatten)]
    pub(crate) kept: KeepFlag,
    /// Print the rows as JSON in place of the table
    #[arg(long)]
    pub(crate) json: bool,
    /// Write sweep.html, sweep.csv, sweep.svg and each row's plan into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) method: MethodFlags,
    #[command(flatten)]
    pub(crate) run: RunFlags,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let given = args.fixed.fso_links.as_ref().or(args.kept.keep.as_ref());
    let options = args.method.options(given.is_some())?;
    let mut settings = Settings::default();
    settings.vary = args.vary()?;
    settings.fso_links = args.fixed.read()?.map(|plan| plan.fso_links);
    settings.keep = args.kept.read()?;
    let destination = args.destination(file)?;

    let control = args.reserve(file, &settings.vary).deduct_from(&control);
    let sweep = progress::with_bar(&control, |control| {
        meshbeam::sweep(file, &settings, &options, control)
    })?;
    sweep.warnings.iter().for_each(terminal::warn);

    let print = || match args.json {
        true => terminal::print_json(&sweep.rows),
        false => terminal::print(summary(&sweep)),
    };
    destination.deliver(|| sweep.files(), print, NEWS)?;
    require_a_plan(sweep.rows.iter().any(|row| row.plan.is_some()))
}

impl Args {
    pub(crate) fn vary(&self) -> Result<Vec<Vary>> {
        let vary: Vec<Vary> =
            self.vary.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
        if let Some(vary) = vary.iter().find(|vary| self.scenario.sets(vary.key())) {
            bail!("{} is given to both --set and --vary; leave one out", vary.key());
        }
        Ok(vary)
    }

    pub(crate) fn destination(&self, file: &ScenarioFile) -> Result<Destination<'_>> {
        let inputs = file.inputs().iter().chain(&self.fixed.fso_links).chain(&self.kept.keep);
        Destination::new(self.out.as_deref(), inputs.cloned().collect())
    }

    pub(crate) fn reserve(&self, file: &ScenarioFile, vary: &[Vary]) -> TimeReserve {
        let rows = vary.iter().map(|vary| vary.values().len()).fold(1, usize::saturating_mul);
        let reserve = TimeReserve::for_sites(file.scenario().sites.len()).printing(1);
        reserve.writing(if self.out.is_some() { rows } else { 0 })
    }
}

pub(crate) fn require_a_plan(has_plan: bool) -> Result<()> {
    if has_plan { Ok(()) } else { bail!(NoValidPlan("no row of the sweep has a plan".to_owned())) }
}

/// A varied key's value, for a table.
pub(crate) fn value_text(value: &Value) -> String {
    value.as_str().map_or_else(|| terminal::name(&value.to_string()), terminal::name)
}

fn summary(sweep: &Sweep) -> String {
    let keys = || sweep.vary.iter().map(|vary| vary.key());
    let has_gain = keys().any(|key| key == "fso.budget");
    let headings = keys().chain(["Mbit/s"]).chain(has_gain.then_some("gain"));
    let has_fair = sweep.rows.iter().any(|row| row.fair_mbps.is_some());
    let headings = headings.chain(has_fair.then_some("fair Mbit/s"));
    let headings = headings.chain(["scale", "new links", "bound"]).map(str::to_owned);
    let mut table = vec![headings.collect::<Vec<_>>()];
    let figure = |figure: Option<f64>| figure.map_or("-".to_owned(), format_number);
    for row in &sweep.rows {
        let values = keys().map(|key| value_text(&row.values[key]));
        let gain = row.gain_mbps.map_or("-".to_owned(), |gain| format!("{gain:+.1}"));
        let bound = match (row.status, row.bound_scope) {
            (Some(Status::Optimal), BoundScope::Scenario) => "optimal".to_owned(),
            _ => figure(row.bound_mbps),
        };
        let rest = [figure(row.scale), figure(row.new_links.map(|links| links as f64)), bound];
        table.push(
            values
                .chain([figure(row.throughput_mbps)])
                .chain(has_gain.then_some(gain))
                .chain(has_fair.then(|| figure(row.fair_mbps)))
                .chain(rest)
                .collect(),
        );
    }
    let mut lines = terminal::table(&table, sweep.vary.len());
    for (line, row) in lines[1..].iter_mut().zip(&sweep.rows) {
        line.extend(row.reason.iter().map(|reason| format!("  {reason}")));
    }
    let scope = "The bounds hold only for what was kept, and not for other plans of the scenario.";
    let notes: Vec<_> = sweep
        .is_fixed()
        .then(|| scope.to_owned())
        .into_iter()
        .chain(sweep.findings.clone())
        .collect();
    if !notes.is_empty() {
        lines.push(String::new());
        lines.extend(notes);
    }
    lines.join("\n") + "\n"
}
