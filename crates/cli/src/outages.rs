//! `meshbeam outages`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use meshbeam::TimeReserve;
use meshbeam::formats::{ScenarioFile, write_files};
use meshbeam::network::wording::format_number;
use meshbeam::outages::{Outage, Outages, Settings};

use crate::flags::{MethodFlags, RunFlags, ScenarioFlags, read_plan};
use crate::{progress, terminal};

/// The summary lists this many of the failures that cut demands off, and of those that do not.
const ROWS_LISTED: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// The plan, whose optical links and channels are kept
    plan: PathBuf,
    /// Fail each site in turn, in place of each link in use
    #[arg(long)]
    sites: bool,
    /// Print every row as JSON in place of the summary
    #[arg(long)]
    json: bool,
    /// Write outages.html, the map and the table into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    run: RunFlags,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let options = args.method.options(true)?;
    let instance = ScenarioFlags::instance(file)?;
    let plan = read_plan(&args.plan)?;
    let inputs = [file.inputs(), std::slice::from_ref(&args.plan)].concat();
    if let Some(folder) = &args.out {
        write_files(folder, &[], &inputs)?;
    }
    let mut settings = Settings::default();
    settings.sites = args.sites;

    let reserve = TimeReserve::new(&instance).checking(3).printing(1);
    let control = reserve.writing(usize::from(args.out.is_some())).deduct_from(&control);
    let outages = progress::with_bar(&control, |control| {
        meshbeam::outages(&instance, &plan, &settings, &options, control)
    })
    .with_context(|| args.plan.display().to_string())?;
    outages.warnings.iter().for_each(terminal::warn);

    // The rows are printed even if the files cannot be written, so that a long run is not lost.
    let written = args.out.as_ref().map(|folder| {
        write_files(folder, &outages.files(), &inputs).map(|()| folder.join("outages.html"))
    });
    if args.json {
        terminal::print_json(&outages.rows)?;
    } else {
        terminal::print(summary(&outages))?;
    }
    if let Some(page) = written.transpose()? {
        terminal::tell(format_args!("Wrote the outages. The map is in {}", page.display()));
    }
    Ok(())
}

fn summary(outages: &Outages) -> String {
    let mut lines = vec![
        format!("{}.", outages.headline()),
        format!("With nothing down, the scale is {}.", format_number(outages.intact_scale)),
    ];
    let (cutting, survived): (Vec<_>, Vec<_>) =
        outages.rows.iter().partition(|row| row.cut_off > 0);
    let listed: Vec<&Outage> = [&cutting, &survived]
        .into_iter()
        .flat_map(|rows| rows.iter().take(ROWS_LISTED))
        .copied()
        .collect();
    let headings = ["Down", "cut off", "Mbit/s cut off", "scale of the rest"];
    let mut table = vec![headings.map(str::to_owned).to_vec()];
    table.extend(listed.iter().map(|row| {
        vec![
            row.down.iter().map(|id| terminal::name(id)).collect::<Vec<_>>().join("–"),
            format_number(row.cut_off as f64),
            format_number(row.cut_off_mbps),
            row.scale.map_or("-".to_owned(), format_number),
        ]
    }));
    lines.push(String::new());
    lines.extend(terminal::table(&table, 1));
    if listed.len() < outages.rows.len() {
        let rest = format_number((outages.rows.len() - listed.len()) as f64);
        lines.push(format!(
            "These are the worst with and without demands cut off. --json and --out list {rest} more."
        ));
    }
    lines.join("\n") + "\n"
}
