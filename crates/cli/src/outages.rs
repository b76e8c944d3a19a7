//! `meshbeam outages`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use meshbeam::TimeReserve;
use meshbeam::formats::ScenarioFile;
use meshbeam::network::wording::format_number;
use meshbeam::outages::{Outage, Outages, Settings};

use crate::flags::{MethodFlags, RunFlags, ScenarioFlags, read_plan};
use crate::study::Destination;
use crate::{progress, terminal};

/// The summary lists this many of the failures that cut demands off, and of those that do not.
const ROWS_LISTED: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// The plan, whose equipment and channels are kept
    pub(crate) plan: PathBuf,
    /// Fail each site in turn, in place of each link or connection in use
    #[arg(long)]
    sites: bool,
    /// Print every row as JSON in place of the summary
    #[arg(long)]
    json: bool,
    /// Write outages.html, the map and the table into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) method: MethodFlags,
    #[command(flatten)]
    pub(crate) run: RunFlags,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let options = args.method.options(true)?;
    let instance = ScenarioFlags::instance(file)?;
    let plan = read_plan(&args.plan)?;
    let destination = args.destination(file)?;
    let settings = args.settings();

    let reserve = TimeReserve::new(&instance).checking(3).printing(1);
    let control = reserve.writing(usize::from(args.out.is_some())).deduct_from(&control);
    let outages = progress::with_bar(&control, |control| {
        meshbeam::outages(&instance, &plan, &settings, &options, control)
    })
    .with_context(|| args.plan.display().to_string())?;
    args.deliver(&outages, &destination)
}

impl Args {
    pub(crate) fn destination(&self, file: &ScenarioFile) -> Result<Destination<'_>> {
        let inputs = [file.inputs(), std::slice::from_ref(&self.plan)].concat();
        Destination::new(self.out.as_deref(), inputs)
    }

    pub(crate) fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.sites = self.sites;
        settings
    }

    pub(crate) fn deliver(&self, outages: &Outages, destination: &Destination<'_>) -> Result<()> {
        outages.warnings.iter().for_each(terminal::warn);
        let print = || match self.json {
            true => terminal::print_json(&outages.rows),
            false => terminal::print(summary(outages)),
        };
        let news = ["Wrote the outages. The map is in", "outages.html"];
        destination.deliver(|| outages.files(), print, news)
    }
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
        let mut down = row.down.iter().map(|id| terminal::name(id)).collect::<Vec<_>>().join("–");
        down.extend(row.product.iter().map(|product| format!(" ({})", terminal::name(product))));
        vec![
            down,
            format_number(row.cut_off as f64),
            format_number(row.cut_off_mbps),
            row.scale.map_or("-".to_owned(), format_number),
        ]
    }));
    lines.push(String::new());
    lines.extend(terminal::table(&table, 1));
    if listed.len() < outages.rows.len() {
        let rest = format_number((outages.rows.len() - listed.len()) as f64);
        lines.push(format!("These are the worst of each kind. --json and --out list {rest} more."));
    }
    lines.join("\n") + "\n"
}
