//! `meshbeam sweep`.

use std::path::PathBuf;

use anyhow::{Result, bail};
use meshbeam::TimeReserve;
use meshbeam::formats::{ScenarioFile, write_files};
use meshbeam::network::plan::{BoundScope, Status};
use meshbeam::network::wording::format_number;
use meshbeam::sweep::{Settings, Sweep};

use crate::flags::{FsoLinksFlag, KeepFlag, MethodFlags, RunFlags, ScenarioFlags};
use crate::{NoValidPlan, progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// A key and its values, such as fso.budget=0..12, routing.stretch=1..2:0.25 or
    /// weather.preset=clear,fog; repeat it for a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    #[command(flatten)]
    fixed: FsoLinksFlag,
    #[command(flatten)]
    kept: KeepFlag,
    /// Print the rows as JSON in place of the table
    #[arg(long)]
    json: bool,
    /// Write sweep.html, sweep.csv, sweep.svg and each row's plan into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let given = args.fixed.fso_links.as_ref().or(args.kept.keep.as_ref());
    let options = args.method.options(given.is_some())?;
    let mut settings = Settings::default();
    settings.vary = args.vary.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
    settings.fso_links = args.fixed.read()?.map(|plan| plan.fso_links);
    settings.keep = args.kept.read()?;
    if let Some(vary) = settings.vary.iter().find(|vary| args.scenario.sets(vary.key())) {
        bail!("{} is given to both --set and --vary; leave one out", vary.key());
    }
    let inputs: Vec<_> = file.inputs().iter().chain(given).cloned().collect();
    if let Some(folder) = &args.out {
        write_files(folder, &[], &inputs)?;
    }

    let rows = settings.vary.iter().map(|vary| vary.values().len()).fold(1, usize::saturating_mul);
    let reserve = TimeReserve::for_sites(file.scenario().sites.len()).printing(1);
    let control = reserve.writing(if args.out.is_some() { rows } else { 0 }).deduct_from(&control);
    let sweep = progress::with_bar(&control, |control| {
        meshbeam::sweep(file, &settings, &options, control)
    })?;
    sweep.warnings.iter().for_each(terminal::warn);

    // The rows are printed even if the files cannot be written, so that a long run is not lost.
    let written = args.out.as_ref().map(|folder| {
        write_files(folder, &sweep.files(), &inputs).map(|()| folder.join("sweep.html"))
    });
    if args.json {
        terminal::print_json(&sweep.rows)?;
    } else {
        terminal::print(summary(&sweep))?;
    }
    if let Some(page) = written.transpose()? {
        terminal::tell(format_args!("Wrote the sweep's files. The chart is in {}", page.display()));
    }
    if sweep.rows.iter().all(|row| row.plan.is_none()) {
        bail!(NoValidPlan("no row of the sweep has a plan".to_owned()));
    }
    Ok(())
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
        let values = keys().map(|key| match row.values[key].as_str() {
            Some(text) => terminal::name(text),
            None => terminal::name(&row.values[key].to_string()),
        });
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
