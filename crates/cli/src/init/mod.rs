//! `meshbeam init`.

mod survey;
mod template;

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::value_parser;
use meshbeam::formats::{InputError, ScenarioFile, parse_scenario, scenario_toml};
use meshbeam::network::generate;
use meshbeam::network::settings::ConflictModel;
use meshbeam::{Instance, Scenario};

use crate::terminal::{self, counted};
use survey::Assumptions;

const FILE_NAME: &str = "scenario.toml";
/// The paper's grid spacing, which the default radio spans 85% of the time.
const SPACING_M: f64 = 2000.0;
/// The least that lets a gateway's neighbour be relayed. The paper's 1.5 rounds down to one hop.
const RELAY_STRETCH: f64 = 2.0;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Plan your own sites: a CSV, TSV, xlsx, GeoJSON, KML or KMZ file
    #[arg(long, value_name = "FILE", conflicts_with_all = ["grid", "random"])]
    sites: Option<PathBuf>,
    /// The lines of sight between them [default: those in the sites file, or all in radio range]
    #[arg(long, value_name = "FILE", requires = "sites")]
    links: Option<PathBuf>,
    /// A table of their traffic [default: 1 Mbit/s from a gateway to each other site]
    #[arg(long, value_name = "FILE", requires = "sites")]
    demands: Option<PathBuf>,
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
}

pub(crate) fn run(args: Args) -> Result<()> {
    let folder = args.out.clone().unwrap_or_default();
    let path = folder.join(FILE_NAME);
    if path.symlink_metadata().is_ok() {
        bail!("{} exists already; move it, or choose another folder with --out", path.display());
    }
    let lists = match &args.sites {
        Some(sites) => file_keys(sites, &args, &folder)?,
        None => generated_lists(&args),
    };
    let blame = |error| blame(&error, &path, args.sites.as_deref());
    let read = |text: &str| parse_scenario(text, &path, &[]).map_err(blame);
    let mut assumed = survey::assume(read(&lists)?.scenario());
    if args.sites.is_some() {
        assumed.stretch = RELAY_STRETCH;
    }
    let mut text = template::scenario(&lists, &assumed);
    let mut file = read(&text)?;
    let instance = match file.instance() {
        Ok(instance) => instance,
        // The default model is the one whose conflicts can outgrow memory.
        Err(_) => {
            assumed.model = ConflictModel::Hops;
            text = template::scenario(&lists, &assumed);
            file = read(&text)?;
            file.instance().map_err(blame)?
        }
    };
    file.warnings().iter().for_each(terminal::warn);
    if let Some(demand) = instance.unserved().first().filter(|_| instance.commodities().is_empty())
    {
        bail!("no demand could be served, so no scenario was written: {}", demand.reason);
    }
    write_new(&path, &text).with_context(|| format!("cannot write {}", path.display()))?;
    terminal::print(account(&file, &instance, &assumed, &path))
}

/// The sites and demands of a made-up network, without its settings.
fn generated_lists(args: &Args) -> String {
    let scenario: Scenario = match args.random.map(usize::from) {
        // Dense enough for the default radio to join nearly every layout, corners included.
        Some(sites) => generate::random(
            sites,
            (1500.0 * (sites as f64).sqrt()).round(),
            args.seed.unwrap_or(1),
        ),
        None => generate::grid(args.grid.unwrap_or(4).into(), SPACING_M),
    };
    let text = scenario_toml(&scenario);
    text.split("\n[").next().unwrap_or_default().to_owned()
}

fn file_keys(sites: &Path, args: &Args, folder: &Path) -> Result<String> {
    let mut text = format!("format = {}\n\n", meshbeam::network::FORMAT);
    for (key, path) in [
        ("sites", Some(sites)),
        ("links", args.links.as_deref()),
        ("demands", args.demands.as_deref()),
    ] {
        let Some(path) = path else { continue };
        let path = seen_from(folder, path)?;
        let name = path.to_str().with_context(|| {
            format!("the name of {} is not Unicode; rename the file", path.display())
        })?;
        text += &format!("{key} = {}\n", template::quoted(name));
    }
    Ok(text)
}

/// A scenario's paths count from its own folder. A file inside that folder can move with it.
fn seen_from(folder: &Path, path: &Path) -> Result<PathBuf> {
    if folder.as_os_str().is_empty() && path.is_relative() {
        return Ok(path.to_owned());
    }
    let (path, folder) = (std::path::absolute(path)?, std::path::absolute(folder.join("."))?);
    Ok(path.strip_prefix(folder).map_or_else(|_| path.clone(), Path::to_owned))
}

/// The scenario does not exist yet, so a fault in it either follows from one in the user's files,
/// or is about the sites as a whole.
fn blame(error: &InputError, scenario: &Path, sites: Option<&Path>) -> anyhow::Error {
    let scenario = scenario.display().to_string();
    let (ours, theirs): (Vec<_>, Vec<_>) =
        error.faults().iter().cloned().partition(|fault| fault.place.starts_with(&scenario));
    match (sites, ours.into_iter().next()) {
        (Some(sites), Some(mut fault)) if theirs.is_empty() => {
            fault.place = sites.display().to_string();
            InputError::from(fault).into()
        }
        _ => InputError::from_faults(theirs).map_or_else(|| anyhow!(error.clone()), Into::into),
    }
}

fn write_new(path: &Path, text: &str) -> std::io::Result<()> {
    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    File::create_new(path)?.write_all(text.as_bytes()).inspect_err(|_| drop(fs::remove_file(path)))
}

/// What was found and what was assumed.
fn account(file: &ScenarioFile, instance: &Instance, assumed: &Assumptions, path: &Path) -> String {
    let (scenario, topology) = (file.scenario(), instance.topology());
    let links = counted(topology.links().len(), "link");
    let mut found = vec![counted(scenario.sites.len(), "site")];
    let gateways = scenario.sites.iter().filter(|site| site.gateway).count();
    found.extend((gateways > 0).then(|| counted(gateways, "gateway")));
    found.extend(scenario.links.is_some().then(|| links.clone()));
    found.extend(scenario.demands.as_ref().map(|demands| counted(demands.len(), "demand")));

    let mut notes = Vec::new();
    if let Some(gateway) = &assumed.gateway {
        let name = terminal::name(gateway);
        notes.push(format!("The gateway is {name}, a central site, as none is marked (gateways)."));
    }
    notes.extend(scenario.links.is_none().then(|| match assumed.neighbours {
        Some(count) => {
            format!("Each site sees its {count} nearest: {links} (rf.neighbours, links).")
        }
        None => format!("Sites in radio range see each other: {links} (links)."),
    }));
    if scenario.demands.is_none() {
        notes.push("Each site draws 1 Mbit/s from a gateway (demands).".into());
    }
    notes.push(match &assumed.boost {
        Some(boost) => format!(
            "rf.tx_power_dbm is raised to {}, as the default radio reaches {:.1} km and these sites \
             need {:.1} km.\n    Set it, rf.antenna_gain_dbi and rf.frequency_ghz from your radio's datasheet.",
            boost.tx_power_dbm,
            boost.default_range_m / 1000.0,
            boost.needed_m / 1000.0,
        ),
        None => "The radios are generic: 100 Mbit/s on 10 channels ([rf]).".into(),
    });
    if assumed.model == ConflictModel::Hops {
        notes
            .push("Antennas are directional, as the network is large (interference.model).".into());
    }
    notes.push(format!(
        "A route may take {} times the fewest hops (routing.stretch).",
        assumed.stretch
    ));
    notes.push(format!(
        "Up to {} may be added (fso.budget).",
        counted(assumed.budget, "optical link")
    ));

    let mut text = format!(
        "Wrote {}: {}.\nAssumed, with the key to change:\n",
        path.display(),
        found.join(", ")
    );
    text.extend(notes.iter().map(|note| format!("  - {note}\n")));
    if !instance.unserved().is_empty() {
        let remedy = if scenario.links.is_some() {
            "add links or gateways"
        } else {
            "raise rf.tx_power_dbm"
        };
        let (cut_off, all) =
            (instance.unserved().len(), counted(instance.demands().len(), "demand"));
        text += &format!("No path serves {cut_off} of the {all}; to serve more, {remedy}.\n");
    }
    text + &format!("Next: meshbeam plan {} --out plan\n", path.display())
}
