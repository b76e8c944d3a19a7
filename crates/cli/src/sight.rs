//! `meshbeam sight`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use anyhow::{Context, Result, anyhow, bail};
use meshbeam::formats::{ScenarioFile, csv_text};
use meshbeam::network::sight::{Sightline, Visibility};
use meshbeam::network::wording::{counted, fixed};
use meshbeam::network::{Position, Progress, SiteId, Survey, arcs_of};
use meshbeam::sight::{TerrainSight, visible_pairs_in};
use meshbeam::{Control, Instance, Link, Scenario};
use serde::Serialize;

use crate::flags::ScenarioFlags;
use crate::progress::with_bar;
use crate::save::{refuse_existing, save};
use crate::terminal;

/// The most lines that `--all` lists.
const MOST_LINES: usize = 1_000_000;
const PROFILE_BINS: usize = 670;
const STAGE: &str = "judging lines";
const NO_TERRAIN: &str = "the scenario has no [terrain]; add one with surface = \"FILE\", or pass --set terrain.surface=FILE";
const HEADINGS: [&str; 8] =
    ["a", "b", "radio", "optical", "length m", "clearance m", "loss dB", "extra mast m"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// List every pair of sites whose radio line is not blocked, whatever the radio's range
    #[arg(long, conflicts_with = "between")]
    all: bool,
    /// Leave out longer lines
    #[arg(long, value_name = "METRES", value_parser = metres, conflicts_with = "between")]
    max_distance: Option<f64>,
    /// Judge the line between these two sites
    #[arg(long, num_args = 2, value_names = ["A", "B"], action = clap::ArgAction::Set)]
    between: Option<Vec<String>>,
    /// Draw that line's profile as an SVG file
    #[arg(long, value_name = "FILE", requires = "between")]
    profile: Option<PathBuf>,
    /// Print a JSON list, with one row for each line
    #[arg(long)]
    json: bool,
    /// Write the lines as a CSV file, to edit and then name as the scenario's `links`
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(crate) struct Line {
    sites: [SiteId; 2],
    distance_m: f64,
    sight: Sightline,
}

#[derive(Serialize)]
struct JsonRow<'a> {
    a: &'a str,
    b: &'a str,
    distance_m: f64,
    radio: Visibility,
    optical: Visibility,
    clearance_m: Option<f64>,
    diffraction_db: f64,
    obstacle: Option<JsonPosition>,
    extra_mast_m: Option<f64>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum JsonPosition {
    Planar { x_m: f64, y_m: f64 },
    Geographic { lat: f64, lon: f64 },
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let instance = args.load(
        file,
        || Ok(file.instance()?),
        |sites_only, source| Ok(Instance::builder(sites_only).line_of_sight(source).build()?),
    )?;
    instance.warnings().iter().for_each(terminal::warn);
    let links = (0..instance.topology().links().len()).filter_map(|link| {
        let arc = instance.topology().arcs()[arcs_of(link)[0]];
        let sight = instance.sightline(link)?;
        Some(Ok(Line { sites: [arc.from, arc.to], distance_m: arc.distance_m, sight }))
    });
    show(&args, file, instance.survey(), links)
}

impl Args {
    /// Builds either problem's instance. Links take time to derive and may be too many, so they
    /// are left out where only sites matter.
    pub(crate) fn load<T>(
        &self,
        file: &ScenarioFile,
        whole: impl FnOnce() -> Result<T>,
        sites_only: impl FnOnce(&Scenario, TerrainSight) -> Result<T>,
    ) -> Result<T> {
        self.out.as_deref().map_or(Ok(()), refuse_existing)?;
        with_bar(&Control::default(), |control| {
            control.report(Progress::new(STAGE));
            let source = file.line_of_sight()?.context(NO_TERRAIN)?;
            if !self.all && self.between.is_none() {
                return whole();
            }
            let mut scenario = file.scenario().clone();
            (scenario.links, scenario.conditions) = (Some(Vec::new()), Vec::new());
            sites_only(&scenario, source)
        })
    }
}

/// Prints and saves the lines that `args` ask for, which by default are those of `links`.
pub(crate) fn show(
    args: &Args,
    file: &ScenarioFile,
    survey: Option<Survey<'_>>,
    links: impl Iterator<Item = Result<Line>>,
) -> Result<()> {
    let survey = survey.context(NO_TERRAIN)?;
    let most_m = args.max_distance.unwrap_or(f64::INFINITY);
    let lines = match args.between.as_deref() {
        Some([a, b]) => vec![between(survey, [a, b])?],
        _ if args.all => all_visible(survey, most_m)?,
        _ => {
            let lines: Vec<_> = links.collect::<Result<_>>()?;
            lines.into_iter().filter(|line| line.distance_m <= most_m).collect()
        }
    };
    if let (Some(path), [line]) = (&args.profile, &lines[..]) {
        draw_profile(survey, line, path, file.inputs())?;
    }
    if let Some(out) = &args.out {
        save(out, links_list(file, survey, &lines), file.inputs())?;
    }
    if args.json {
        let rows: Vec<_> = lines.iter().map(|line| json_row(survey, line)).collect();
        return terminal::print_json(&rows);
    }
    let mut text = if args.out.is_some() { Vec::new() } else { table(survey, &lines) };
    text.push(match &lines[..] {
        [line] if args.between.is_some() => obstacle_sentence(survey, line),
        _ => totals(&lines),
    });
    terminal::print(text.join("\n") + "\n")
}

fn metres(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|&metres| metres > 0.0).ok_or("give a distance above 0, in metres")
}

fn all_visible(survey: Survey<'_>, most_m: f64) -> Result<Vec<Line>> {
    let (sites, tried) = (survey.sites.len(), AtomicUsize::new(0));
    let pairs = with_bar(&Control::default(), |control| {
        visible_pairs_in(survey, most_m, MOST_LINES, |site| {
            // A site is paired with those after it.
            let done = tried.fetch_add(sites - site, Ordering::Relaxed);
            control
                .report(Progress::new(STAGE).with_done(2.0 * done as f64 / (sites * sites) as f64));
        })
    });
    let pairs = pairs.map_err(|problem| anyhow!("{problem}"))?.into_iter();
    Ok(pairs
        .map(|pair| Line { sites: pair.sites, distance_m: pair.distance_m, sight: pair.line })
        .collect())
}

fn between(survey: Survey<'_>, names: [&str; 2]) -> Result<Line> {
    let sites = [site_named(survey, names[0])?, site_named(survey, names[1])?];
    if sites[0] == sites[1] {
        bail!("--between: both ends are {:?}; name two sites", names[0]);
    }
    Line::judged(survey, sites)
}

impl Line {
    pub(crate) fn judged(survey: Survey<'_>, sites @ [a, b]: [SiteId; 2]) -> Result<Self> {
        let sight = survey.sightline(a, b).map_err(|problem| anyhow!("{problem}"))?;
        Ok(Self { sites, distance_m: survey.distance_m(a, b), sight })
    }
}

fn site_named(survey: Survey<'_>, name: &str) -> Result<SiteId> {
    let ids = || survey.sites.iter().map(|site| &site.id);
    ids().position(|id| id == name).with_context(|| {
        match ids().find(|id| id.to_lowercase().starts_with(&name.to_lowercase())) {
            Some(near) => format!("--between: unknown site {name:?}; did you mean {near:?}?"),
            None => format!("--between: unknown site {name:?}; give an id from the scenario"),
        }
    })
}

fn draw_profile(survey: Survey<'_>, line: &Line, path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let profile = survey.profile(line.sites[0], line.sites[1], PROFILE_BINS).context(
        "--profile: the terrain has no height at an end of the line; give that site an altitude_m",
    )?;
    let svg = meshbeam::report::profile_svg(names(survey, line), &profile, &line.sight);
    save(path, svg.as_str().to_owned(), inputs)
}

fn names<'a>(survey: Survey<'a>, line: &Line) -> [&'a str; 2] {
    line.sites.map(|site| survey.sites[site].id.as_str())
}

fn json_row<'a>(survey: Survey<'a>, line: &Line) -> JsonRow<'a> {
    let ([a, b], sight) = (names(survey, line), line.sight);
    JsonRow {
        a,
        b,
        distance_m: line.distance_m,
        radio: sight.radio,
        optical: sight.optical,
        clearance_m: sight.clearance_m,
        diffraction_db: sight.diffraction_db,
        obstacle: sight.obstacle.map(|position| match position {
            Position::Planar { x_m, y_m } => JsonPosition::Planar { x_m, y_m },
            Position::Geographic { lat, lon } => JsonPosition::Geographic { lat, lon },
        }),
        extra_mast_m: sight.extra_mast_m,
    }
}

/// A listed link keeps its own values, and cables stay in the list. Blocked light is written as
/// `fso = no`, so that the list is safe to use without the terrain.
fn links_list(file: &ScenarioFile, survey: Survey<'_>, lines: &[Line]) -> String {
    let listed = file.scenario().links.as_deref().unwrap_or_default();
    let by_ends: HashMap<_, _> = listed
        .iter()
        .flat_map(|link| [([&*link.a, &*link.b], link), ([&*link.b, &*link.a], link)])
        .collect();
    let row = |link: &Link, line: Option<&Line>| {
        let is_seen = link.surveyed || link.installed;
        let is_dark = line.is_some_and(|line| line.sight.optical == Visibility::Blocked);
        vec![
            link.a.as_str().into(),
            link.b.as_str().into(),
            line.map(|line| line.distance_m.round()).into(),
            link.rf_mbps.into(),
            (link.fso && (is_seen || !is_dark)).into(),
            link.installed.into(),
            link.surveyed.into(),
            link.wired_mbps.into(),
            line.map(|line| line.sight.radio.to_string()).into(),
            line.map(|line| line.sight.optical.to_string()).into(),
            line.and_then(|line| line.sight.clearance_m).map(|m| (10.0 * m).floor() / 10.0).into(),
        ]
    };
    let wireless = lines.iter().filter_map(|line| {
        let [a, b] = names(survey, line);
        let link = by_ends.get(&[a, b]).map_or_else(|| Link::new(a, b), |&link| link.clone());
        link.wired_mbps.is_none().then(|| row(&link, Some(line)))
    });
    let wired = listed.iter().filter(|link| link.wired_mbps.is_some()).map(|link| row(link, None));
    let headings = "site1 site2 distance_m rf_mbps fso installed surveyed wired_mbps radio_sight optical_sight clearance_m";
    csv_text(&headings.split(' ').collect::<Vec<_>>(), wireless.chain(wired))
}

fn table(survey: Survey<'_>, lines: &[Line]) -> Vec<String> {
    let tenths = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:.1}"));
    let rows = lines.iter().map(|line| {
        let ([a, b], sight) = (names(survey, line), line.sight);
        vec![
            terminal::name(a),
            terminal::name(b),
            sight.radio.to_string(),
            sight.optical.to_string(),
            format!("{:.0}", line.distance_m),
            tenths(sight.clearance_m),
            tenths(Some(sight.diffraction_db)),
            // Rounded up, so that it is enough.
            tenths(sight.extra_mast_m.filter(|&m| m > 0.0).map(|m| (10.0 * m).ceil() / 10.0)),
        ]
    });
    let rows: Vec<_> = [HEADINGS.map(String::from).to_vec()].into_iter().chain(rows).collect();
    [terminal::table(&rows, 4), vec![String::new()]].concat()
}

fn totals(lines: &[Line]) -> String {
    let tally = |verdict_of: fn(&Sightline) -> Visibility| {
        let counts = [Visibility::Clear, Visibility::Blocked, Visibility::Unknown].map(|verdict| {
            (lines.iter().filter(|line| verdict_of(&line.sight) == verdict).count(), verdict)
        });
        let shown =
            counts.iter().filter(|(count, verdict)| *count > 0 || *verdict == Visibility::Clear);
        shown
            .map(|(count, verdict)| format!("{} {verdict}", fixed(*count as f64, 0)))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (radio, light) = (tally(|sight| sight.radio), tally(|sight| sight.optical));
    format!("{}. Radio: {radio}. Light: {light}.", counted(lines.len(), "line"))
}

fn obstacle_sentence(survey: Survey<'_>, line: &Line) -> String {
    let place = match line.sight.obstacle {
        Some(Position::Planar { x_m, y_m }) => format!("x {x_m:.0} m, y {y_m:.0} m"),
        Some(Position::Geographic { lat, lon }) => format!("lat {lat:.5}, lon {lon:.5}"),
        None if line.sight.radio == Visibility::Clear => {
            return "The sites are so close that nothing between them counts.".to_owned();
        }
        None => return "The terrain has no heights for this line.".to_owned(),
    };
    let (from, at_m) =
        (terminal::name(names(survey, line)[0]), line.sight.obstacle_at_m.unwrap_or(0.0));
    format!("The clearance is least {} m from {from}, at {place}.", fixed(at_m, 0))
}
