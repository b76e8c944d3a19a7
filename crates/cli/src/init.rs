//! `meshbeam init`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgGroup, value_parser};
use meshbeam::network::settings::{HeightUnit, RadioPreset};
use meshbeam::starter::{self, Files, Network, Request};

use crate::{signals, terminal};

const FILE_NAME: &str = "scenario.toml";
/// Keys that a remedy may name, with the flags that set them, since there is no file to edit yet.
const FLAGS_FOR_KEYS: [(&str, &str); 3] = [
    ("terrain.crs", "--terrain-crs"),
    ("terrain.height_unit", "--height-unit"),
    (" crs = ", "--crs"),
];

#[derive(clap::Args)]
#[command(group = ArgGroup::new("heights").args(["terrain", "buildings"]).multiple(true))]
pub(crate) struct Args {
    /// Plan your own sites: CSV, TSV, xlsx, GeoJSON, KML, KMZ, NetJSON or meshviewer
    #[arg(long, value_name = "FILE", conflicts_with_all = ["grid", "random"])]
    sites: Option<PathBuf>,
    /// The lines of sight between them [default: those in the sites file, or all in radio range]
    ///
    /// With --catalogue, links that name their products are owned, and new lines are derived.
    #[arg(long, value_name = "FILE", requires = "sites")]
    links: Option<PathBuf>,
    /// A table of their traffic [default: the same from a gateway to each other site]
    #[arg(long, value_name = "FILE", requires = "sites")]
    demands: Option<PathBuf>,
    /// The coordinate system of the sites' x and y, such as EPSG:3857 [default: ground metres]
    #[arg(long, value_name = "EPSG:CODE", requires = "sites")]
    crs: Option<String>,
    /// Plan priced equipment: your own bands and products, or with no FILE, examples to edit
    #[arg(long, value_name = "FILE", requires = "sites")]
    #[arg(conflicts_with_all = ["radio", "grid", "random"])]
    catalogue: Option<Option<PathBuf>>,
    /// The class of radio [default: 5ghz-dish for --sites, else paper]
    #[arg(long, value_name = "NAME", value_parser = radio_preset())]
    radio: Option<RadioPreset>,
    /// A square grid with this many sites a side [default: 4]
    #[arg(long, value_name = "SIDE", num_args = 0..=1, default_missing_value = "4")]
    #[arg(value_parser = value_parser!(u16).range(2..=100), conflicts_with = "random")]
    grid: Option<u16>,
    /// A random network of this many sites [default: 20]
    #[arg(long, value_name = "SITES", num_args = 0..=1, default_missing_value = "20")]
    #[arg(value_parser = value_parser!(u16).range(4..=10_000))]
    random: Option<u16>,
    /// Which random network [default: 1]
    #[arg(long, value_name = "N", requires = "random")]
    seed: Option<u64>,
    /// Write scenario.toml into this folder [default: the current one]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Heights above sea level: GeoTIFF, SRTM .hgt, an ASCII grid, or a folder; may be repeated
    #[arg(long, value_name = "FILE", requires = "sites", help_heading = "Line of sight")]
    terrain: Vec<PathBuf>,
    /// Footprints with heights: GeoJSON or a zipped shapefile
    #[arg(long, value_name = "FILE", requires = "sites", help_heading = "Line of sight")]
    buildings: Option<PathBuf>,
    /// The coordinate system of terrain files that state none
    #[arg(long, value_name = "EPSG:CODE", requires = "heights", help_heading = "Line of sight")]
    terrain_crs: Option<String>,
    /// The unit of the rasters' heights [default: their own, else m]
    #[arg(long, value_name = "UNIT", requires = "terrain", help_heading = "Line of sight")]
    #[arg(value_parser = height_unit())]
    height_unit: Option<HeightUnit>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let path = args.out.clone().unwrap_or_default().join(FILE_NAME);
    if path.symlink_metadata().is_ok() {
        bail!("{} exists already; move it, or choose another folder with --out", path.display());
    }
    let refuse = |error: starter::Error| {
        error.warnings().iter().for_each(terminal::warn);
        anyhow!(with_flag_hints(error.to_string()))
    };
    let catalogue = args.catalogue.clone();
    let request = request(args);
    let (files, summary) = if let (Some(own), Network::Files(files)) = (catalogue, &request.network)
    {
        let draft = starter::catalogue::draft(files, own.as_deref(), &path).map_err(refuse)?;
        draft.warnings.iter().for_each(terminal::warn);
        draft.companions.iter().try_for_each(|(path, _)| require_new(path))?;
        let files = [vec![(path.clone(), draft.text)], draft.companions].concat();
        let summary = summary(&files, &draft.found, &draft.assumptions, draft.unserved);
        (files, summary + &next_step(&path))
    } else {
        let draft = starter::draft(&request, &path).map_err(refuse)?;
        draft.warnings.iter().for_each(terminal::warn);
        let files = vec![(path.clone(), draft.text)];
        let mut summary = summary(&files, &draft.found, &draft.assumptions, draft.unserved);
        summary.extend((!draft.instance.commodities().is_empty()).then(|| next_step(&path)));
        (files, summary)
    };
    signals::take_over();
    write_all_or_none(&files)?;
    terminal::print(summary)
}

/// A catalogue or a table of demands that is there already is most likely meant to be used.
fn require_new(path: &Path) -> Result<()> {
    if path.symlink_metadata().is_ok() {
        let (flag, path) = (path.file_stem().unwrap_or_default().display(), path.display());
        bail!(
            "{path} exists already; use it with --{flag} {path}, or choose another folder with --out"
        );
    }
    Ok(())
}

fn request(args: Args) -> Request {
    let network = match (args.sites, args.random) {
        (Some(sites), _) => {
            let mut files = Files::new(sites);
            (files.links, files.demands, files.crs) = (args.links, args.demands, args.crs);
            (files.terrain, files.buildings) = (args.terrain, args.buildings);
            (files.terrain_crs, files.height_unit) = (args.terrain_crs, args.height_unit);
            Network::Files(files.into())
        }
        (_, Some(sites)) => Network::Random { sites: sites.into(), seed: args.seed.unwrap_or(1) },
        _ => Network::Grid { side: args.grid.unwrap_or(4).into() },
    };
    let mut request = Request::new(network);
    request.radio = args.radio;
    request
}

fn with_flag_hints(message: String) -> String {
    let named = FLAGS_FOR_KEYS.iter().filter(|(key, _)| message.contains(key));
    let hints = named
        .map(|(key, flag)| format!("\nWith init, {flag} sets {}.", key.trim_matches([' ', '='])));
    let hints: String = hints.collect();
    message + &hints
}

fn write_new(path: &Path, text: &str) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
}

fn write_all_or_none(files: &[(PathBuf, String)]) -> Result<()> {
    for (done, (path, text)) in files.iter().enumerate() {
        write_new(path, text)
            .inspect_err(|_| files[..done].iter().for_each(|(path, _)| drop(fs::remove_file(path))))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn summary(
    files: &[(PathBuf, String)],
    found: &str,
    assumptions: &[String],
    unserved: Option<String>,
) -> String {
    let paths: Vec<_> = files.iter().map(|(path, _)| path.display().to_string()).collect();
    let mut lines = vec![
        format!("Wrote {}: {found}.", paths.join(", ")),
        "Assumed, with the key to change:".into(),
    ];
    lines.extend(assumptions.iter().map(|note| format!("  - {}", terminal::one_line(note))));
    lines.extend(unserved);
    lines.join("\n") + "\n"
}

fn next_step(path: &Path) -> String {
    format!("Next: meshbeam plan {} --out plan\n", path.display())
}

fn radio_preset() -> impl TypedValueParser<Value = RadioPreset> {
    let presets = || RadioPreset::ALL.iter().copied();
    let values =
        presets().map(|preset| PossibleValue::new(preset.name()).help(preset.description()));
    PossibleValuesParser::new(values)
        .try_map(move |name| presets().find(|preset| preset.name() == name).ok_or("unknown name"))
}

fn height_unit() -> impl TypedValueParser<Value = HeightUnit> {
    PossibleValuesParser::new(["m", "ft", "us-ft"])
        .try_map(|name| serde_json::from_value(name.into()))
}
