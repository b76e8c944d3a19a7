//! `meshbeam climate`.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use meshbeam::climate::{Choice, Climate, Objective, Settings};
use meshbeam::formats::{WeatherOptions, read_weather, write_files};
use meshbeam::read_plan;
use meshbeam::report::format_number;

use crate::flags::{FsoLinksFlag, MethodFlags, RunFlags, ScenarioFlags};
use crate::{progress, terminal};

/// Beyond this many, the summary lists only the optical links that are down the most.
const LINKS_LISTED: usize = 12;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// What to maximise: the mean, or the throughput held for 99, 99.9 or 99.99% of the time
    #[arg(long, value_name = "GOAL", default_value = "mean")]
    objective: Objective,
    #[command(flatten)]
    fixed: FsoLinksFlag,
    /// Print the figures as JSON in place of the summary
    #[arg(long)]
    json: bool,
    /// Write climate.html, the curve, the figures and a plan into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    weather: WeatherFlags,
    #[command(flatten)]
    method: MethodFlags,
    #[command(flatten)]
    run: RunFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Weather")]
struct WeatherFlags {
    /// The weather record: Iowa ASOS, NOAA LCD, nycflights13, or time,visibility_km,rain_mm_per_h
    #[arg(long, value_name = "FILE")]
    history: PathBuf,
    /// The station to read, where the file holds several
    #[arg(long, value_name = "NAME")]
    station: Option<String>,
    /// metric or imperial, where the columns' names do not say
    #[arg(long)]
    units: Option<String>,
    /// dmy or mdy, where a date such as 01/02/2024 could be either
    #[arg(long, value_name = "ORDER")]
    date_order: Option<String>,
    /// How alike two weathers must be to count as one; 0 keeps all apart
    #[arg(long, value_name = "SHARE", default_value_t = Settings::default().tolerance)]
    #[arg(allow_negative_numbers = true)]
    tolerance: f64,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let control = args.run.control();
    let options = args.method.options(args.fixed.fso_links.is_some())?;
    let (file, instance) = args.scenario.load()?;
    let mut reading = WeatherOptions::default();
    reading.station = args.weather.station;
    reading.units = args.weather.units.map(|text| text.parse()).transpose()?;
    reading.date_order = args.weather.date_order.map(|text| text.parse()).transpose()?;
    let record = read_weather(&args.weather.history, &reading)?;
    let mut settings = Settings::default();
    settings.objective = args.objective;
    settings.tolerance = args.weather.tolerance;
    settings.fso_links =
        args.fixed.fso_links.as_deref().map(read_plan).transpose()?.map(|plan| plan.fso_links);
    let inputs = [file.inputs(), &[args.weather.history], args.fixed.fso_links.as_slice()].concat();
    if let Some(folder) = &args.out {
        write_files(folder, &[], &inputs)?;
    }

    let writing = Duration::from_micros(40_000 + 20 * instance.demands().len() as u64);
    let control = control.ending_early(writing * u32::from(args.out.is_some()));
    let climate = progress::with_bar(&control, |control| {
        meshbeam::climate(&instance, &record, &settings, &options, control)
    })?;
    climate.warnings.iter().for_each(terminal::warn);

    // The figures are printed even if the files cannot be written, so that a long run is not lost.
    let written = args.out.as_ref().map(|folder| {
        write_files(folder, &climate.files(), &inputs).map(|()| folder.join("climate.html"))
    });
    if args.json {
        terminal::tell(climate.record_summary());
        terminal::print_json(&climate)?;
    } else {
        terminal::print(summary(&climate, instance.scenario().links.is_none()))?;
    }
    if let Some(page) = written.transpose()? {
        terminal::tell(format_args!("Wrote the figures. The curve is in {}", page.display()));
    }
    Ok(())
}

fn summary(climate: &Climate, links_are_derived: bool) -> String {
    let goal = match climate.objective {
        Objective::Mean => "the mean".to_owned(),
        level => format!("{level}% of the time"),
    };
    let choice = match climate.choice {
        Choice::Given => "The optical links were given.".to_owned(),
        Choice::Enumerated => format!("Placed for {goal}, by trying every placement."),
        _ => format!("Placed for {goal}, by search."),
    };
    let mut figures =
        vec![["Mbit/s", "links", "mean", "99%", "99.9%", "99.99%"].map(str::to_owned).to_vec()];
    for (name, performance) in climate.compared() {
        let (links, levels) = (performance.fso_links.len() as f64, performance.exceeded_mbps);
        let row =
            [links, performance.mean_mbps, levels.two_nines, levels.three_nines, levels.four_nines];
        figures.push([name.to_owned()].into_iter().chain(row.map(format_number)).collect());
    }
    let mut lines = vec![climate.record_summary(), choice, String::new()];
    lines.extend(terminal::table(&figures, 1));
    if !climate.optical_links.is_empty() {
        lines.push(String::new());
        lines.extend(uptimes(climate));
        if links_are_derived {
            lines.push(
                "Their lines of sight are only assumed, because the scenario lists no links."
                    .to_owned(),
            );
        }
    }
    lines.join("\n") + "\n"
}

fn uptimes(climate: &Climate) -> Vec<String> {
    let mut links: Vec<_> = climate.optical_links.iter().collect();
    links.sort_by(|a, b| a.availability.total_cmp(&b.availability));
    let mut rows =
        vec![["Optical link", "length", "available", "down a year"].map(str::to_owned).to_vec()];
    rows.extend(links.iter().take(LINKS_LISTED).map(|link| {
        let installed = if link.installed { " (installed)" } else { "" };
        vec![
            format!("{}–{}{installed}", terminal::name(&link.a), terminal::name(&link.b)),
            format!("{} m", format_number(link.distance_m.round())),
            format!("{:.3}%", 100.0 * link.availability),
            format!("{:.1} h", link.hours_down_per_year),
        ]
    }));
    let mut lines = terminal::table(&rows, 1);
    if links.len() > LINKS_LISTED {
        lines.push(format!("and {} more, which --json and --out list", links.len() - LINKS_LISTED));
    }
    lines
}
