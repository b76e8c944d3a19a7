//! `meshbeam climate`.

use std::path::PathBuf;

use anyhow::Result;
use meshbeam::TimeReserve;
use meshbeam::climate::{Choice, Climate, Levels, Objective, Settings, Uptime};
use meshbeam::formats::{ScenarioFile, WeatherOptions, WeatherRecord, read_weather_files};
use meshbeam::network::wording::format_number;

use crate::flags::{FsoLinksFlag, KeepFlag, MethodFlags, RunFlags, ScenarioFlags};
use crate::study::Destination;
use crate::{progress, terminal};

/// Beyond this many, the summary lists only the links that are down the most.
const OPTICAL_LINKS_LISTED: usize = 12;
const RADIO_LINKS_LISTED: usize = 5;
pub(crate) const NEWS: [&str; 2] = ["Wrote the figures. The curve is in", "climate.html"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// What to maximise: the mean, or the throughput held for 99, 99.9 or 99.99% of the time.
    /// With products, the share of the time for which all demands must be met
    /// [default: mean, or 99.9 with products]
    #[arg(long, value_name = "GOAL")]
    pub(crate) objective: Option<Objective>,
    #[command(flatten)]
    pub(crate) fixed: FsoLinksFlag,
    #[command(flatten)]
    pub(crate) kept: KeepFlag,
    /// Print the figures as JSON in place of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Write climate.html, the curve, the figures and a plan into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) weather: WeatherFlags,
    #[command(flatten)]
    pub(crate) method: MethodFlags,
    #[command(flatten)]
    pub(crate) run: RunFlags,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Weather")]
pub(crate) struct WeatherFlags {
    /// The weather record, as a file or a folder; may be repeated. It may come from NOAA, Iowa ASOS,
    /// Canada, the DWD or Open-Meteo, or have the columns time,visibility_km,rain_mm_per_h
    #[arg(long, value_name = "FILE", required = true)]
    history: Vec<PathBuf>,
    // If the flag itself took several values, it would swallow a scenario that follows it.
    /// More files of the record, as in --history *.csv
    #[arg(value_name = "FILE")]
    more_history: Vec<PathBuf>,
    /// The station to read, where the record holds several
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
    pub(crate) tolerance: f64,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let given = args.fixed.fso_links.as_ref().or(args.kept.keep.as_ref());
    let options = args.method.options(given.is_some())?;
    let instance = ScenarioFlags::instance(file)?;
    let record = args.weather.read()?;
    let mut settings = Settings::default();
    settings.objective = args.objective.unwrap_or(Objective::Mean);
    settings.tolerance = args.weather.tolerance;
    settings.fso_links = args.fixed.read()?.map(|plan| plan.fso_links);
    settings.keep = args.kept.read()?;
    let destination = args.destination(file)?;

    let reserve = TimeReserve::new(&instance).printing(1);
    let control = reserve.writing(usize::from(args.out.is_some())).deduct_from(&control);
    let climate = progress::with_bar(&control, |control| {
        meshbeam::climate(&instance, &record, &settings, &options, control)
    })?;
    climate.warnings.iter().for_each(terminal::warn);

    let print = || {
        if args.json {
            climate.findings().iter().for_each(terminal::tell);
            terminal::tell(climate.record_summary());
            return terminal::print_json(&climate);
        }
        let sight_is_assumed =
            instance.scenario().links.is_none() && instance.line_of_sight().is_none();
        terminal::print(summary(&climate, sight_is_assumed))
    };
    destination.deliver(|| climate.files(), print, NEWS)
}

impl Args {
    pub(crate) fn destination(&self, file: &ScenarioFile) -> Result<Destination<'_>> {
        let given = self.fixed.fso_links.iter().chain(&self.kept.keep);
        let inputs = file.inputs().iter().chain(given).cloned().chain(self.weather.files());
        Destination::new(self.out.as_deref(), inputs.collect())
    }
}

impl WeatherFlags {
    fn files(&self) -> Vec<PathBuf> {
        [&self.history[..], &self.more_history].concat()
    }

    pub(crate) fn read(&self) -> Result<WeatherRecord> {
        let mut reading = WeatherOptions::default();
        reading.station = self.station.clone();
        reading.units = self.units.as_deref().map(str::parse).transpose()?;
        reading.date_order = self.date_order.as_deref().map(str::parse).transpose()?;
        Ok(read_weather_files(&self.files(), &reading)?)
    }
}

fn summary(climate: &Climate, sight_is_assumed: bool) -> String {
    let goal = match climate.objective {
        Objective::Mean => "the mean".to_owned(),
        level => format!("{level}% of the time"),
    };
    let choice = match climate.choice {
        Choice::Given => "The optical links were given.".to_owned(),
        Choice::Enumerated => format!("Placed for {goal}, by trying every placement."),
        _ => format!("Placed for {goal}, by search."),
    };
    let mut lines = climate.findings();
    lines.extend([climate.record_summary(), choice, String::new()]);
    lines.extend(figures(climate));
    lines.push(
        "The last row retunes every radio for each weather. The others keep one set of channels."
            .to_owned(),
    );
    if !climate.optical_links.is_empty() {
        lines.push(String::new());
        lines.extend(uptimes(
            climate,
            "Optical link",
            &climate.optical_links,
            OPTICAL_LINKS_LISTED,
        ));
        if sight_is_assumed {
            lines.push(
                "Their lines of sight are only assumed, because the scenario lists no links."
                    .to_owned(),
            );
        }
    }
    if climate.radios_fade && !climate.radio_links.is_empty() {
        lines.push(String::new());
        lines.extend(uptimes(climate, "Radio link", &climate.radio_links, RADIO_LINKS_LISTED));
    }
    lines.join("\n") + "\n"
}

fn figures(climate: &Climate) -> Vec<String> {
    let chosen = &climate.chosen;
    let headings = ["Mbit/s", "links", "mean", "99%", "99.9%", "99.99%"].into_iter();
    let headings = headings.chain(chosen.fair_mbps.map(|_| "fair mean"));
    let row = |name: &str, links: usize, mean_mbps, levels: Levels, fair_mbps: Option<f64>| {
        let figures =
            [links as f64, mean_mbps, levels.two_nines, levels.three_nines, levels.four_nines];
        let figures = figures.into_iter().chain(fair_mbps).map(format_number);
        [name.to_owned()].into_iter().chain(figures).collect()
    };
    let mut rows: Vec<Vec<String>> = vec![headings.map(str::to_owned).collect()];
    for (name, performance) in climate.compared() {
        let (links, kept) = (performance.fso_links.len(), &performance.kept_channels);
        rows.push(row(name, links, kept.mean_mbps, kept.exceeded_mbps, kept.fair_mbps));
    }
    let links = chosen.fso_links.len();
    rows.push(row(
        "Ceiling with retuning",
        links,
        chosen.mean_mbps,
        chosen.exceeded_mbps,
        chosen.fair_mbps,
    ));
    terminal::table(&rows, 1)
}

fn uptimes(climate: &Climate, kind: &str, links: &[Uptime], most: usize) -> Vec<String> {
    let mut links: Vec<_> = links.iter().collect();
    links.sort_by(|a, b| a.availability.total_cmp(&b.availability));
    let available = match &climate.station {
        Some(station) => format!("available at {}", terminal::name(station)),
        None => "available in this record".to_owned(),
    };
    let mut rows = vec![[kind, "length", &available, "down a year"].map(str::to_owned).to_vec()];
    rows.extend(links.iter().take(most).map(|link| {
        let installed = if link.installed { " (installed)" } else { "" };
        vec![
            format!("{}–{}{installed}", terminal::name(&link.a), terminal::name(&link.b)),
            format!("{} m", format_number(link.distance_m.round())),
            format!("{:.3}%", 100.0 * link.availability),
            format!("{:.1} h", link.hours_down_per_year),
        ]
    }));
    let mut lines = terminal::table(&rows, 1);
    if links.len() > most {
        lines.push(format!("and {} more, which --json and --out list", links.len() - most));
    }
    lines
}
