//! `meshbeam sweep`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail};
use meshbeam::formats::write_files;
use meshbeam::network::plan::Status;
use meshbeam::read_plan;
use meshbeam::report::format_number;
use meshbeam::sweep::{Settings, Sweep};

use crate::flags::{FsoLinksFlag, MethodFlags, RunFlags, ScenarioFlags};
use crate::{NoValidPlan, progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// A key and its values, such as fso.budget=0..12, routing.stretch=1..2:0.25 or
    /// weather.preset=clear,fog; repeat it for a grid
    #[arg(long, value_name = "KEY=VALUES", required = true)]
    vary: Vec<String>,
    #[command(flatten)]
    fixed: FsoLinksFlag,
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

pub(crate) fn run(args: Args) -> Result<()> {
    let control = args.run.control();
    let options = args.method.options(args.fixed.fso_links.is_some())?;
    let mut settings = Settings::default();
    settings.vary = args.vary.iter().map(|text| text.parse()).collect::<Result<_, _>>()?;
    settings.fso_links =
        args.fixed.fso_links.as_deref().map(read_plan).transpose()?.map(|plan| plan.fso_links);
    if let Some(vary) = settings.vary.iter().find(|vary| args.scenario.sets(vary.key())) {
        bail!("{} is given to both --set and --vary; leave one out", vary.key());
    }
    let file = args.scenario.read()?;
    let inputs: Vec<_> = file.inputs().iter().chain(&args.fixed.fso_links).cloned().collect();
    if let Some(folder) = &args.out {
        write_files(folder, &[], &inputs)?;
    }

    let rows = settings.vary.iter().fold(1.0, |rows, vary| rows * vary.values().len() as f64);
    let sites = file.scenario().sites.len() as f64;
    let writing_s = if args.out.is_some() { 0.03 + rows * (0.004 + sites * 2e-5) } else { 0.0 };
    let reserve = Duration::from_secs_f64((0.02 + writing_s).min(1e6));
    let control =
        control.clone().ending_early(reserve.min(control.time_left().unwrap_or_default() / 2));
    let sweep = progress::with_bar(&control, |control| {
        meshbeam::sweep(&file, &settings, &options, control)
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
    let headings = headings.chain(["scale", "new links", "bound"]).map(str::to_owned);
    let mut table = vec![headings.collect::<Vec<_>>()];
    let figure = |figure: Option<f64>| figure.map_or("-".to_owned(), format_number);
    for row in &sweep.rows {
        let values = keys().map(|key| match row.values[key].as_str() {
            Some(text) => terminal::name(text),
            None => terminal::name(&row.values[key].to_string()),
        });
        let gain = row.gain_mbps.map_or("-".to_owned(), |gain| format!("{gain:+.1}"));
        let bound = if row.status == Some(Status::Optimal) {
            "optimal".to_owned()
        } else {
            figure(row.bound_mbps)
        };
        let rest = [figure(row.scale), figure(row.new_links.map(|links| links as f64)), bound];
        table.push(
            values
                .chain([figure(row.throughput_mbps)])
                .chain(has_gain.then_some(gain))
                .chain(rest)
                .collect(),
        );
    }
    let mut lines = terminal::table(&table, sweep.vary.len());
    for (line, row) in lines[1..].iter_mut().zip(&sweep.rows) {
        line.extend(row.reason.iter().map(|reason| format!("  {reason}")));
    }
    if !sweep.findings.is_empty() {
        lines.push(String::new());
        lines.extend_from_slice(&sweep.findings);
    }
    lines.join("\n") + "\n"
}
