//! `cargo xtask bench`, `fixtures` and `suite`.

mod beams;
mod cases;
mod catalogue;
mod command;
mod file_limits;
mod fixtures;
mod limits;
mod objectives;
mod scaling;
mod search;
mod sight;
mod solvers;
mod suite;
mod table;
mod valley;
mod weather;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::{Parser, ValueEnum};

use command::Planner;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Measure plan quality, speed and memory, and print Markdown tables
    Bench(Args),
    /// Regenerate the generated fixtures
    Fixtures,
    /// Write the generated networks that the search is judged on
    Suite,
    /// Run a command, and print its time and peak memory
    #[command(hide = true)]
    Measure {
        #[arg(long)]
        memory_cap_bytes: Option<u64>,
        stdout: PathBuf,
        program: PathBuf,
        #[arg(allow_hyphen_values = true, trailing_var_arg = true)]
        arguments: Vec<OsString>,
    },
}

#[derive(clap::Args)]
struct Args {
    /// A folder of scenarios, with or without a best-known.csv [default: fixtures]
    folder: Option<PathBuf>,
    /// Run only these parts
    #[arg(long, value_delimiter = ',', value_name = "PARTS")]
    only: Vec<Part>,
    /// Run only the cases whose name and setting contain one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXTS")]
    case: Vec<String>,
    /// Run only the limits whose name contains one of these
    #[arg(long, value_delimiter = ',', value_name = "TEXTS")]
    limit: Vec<String>,
    /// Seeds for each case of the search
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u64).range(1..))]
    seeds: u64,
    /// The search's time limit [default: 0.2 to 15, by the size and kind of network]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<f64>,
    /// The time limit of the baseline and of exact
    #[arg(long, value_name = "SECONDS", default_value_t = 60.0, value_parser = seconds)]
    solver_limit: f64,
    /// The smaller generated city and field of the scaling part
    #[arg(long, value_name = "SITES", default_value_t = 825)]
    scaling_sites: usize,
    /// Measure this meshbeam in place of building one
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    #[command(flatten)]
    sight: sight::SightArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Part {
    /// The search against the best known, with its peak memory
    Quality,
    /// The shortest time limit at which the search reaches the best known
    Reach,
    /// Runs with no time limit, and their bounds
    Default,
    /// Fair rates under max-min, where some links are weak
    Fairness,
    /// What a fallback for the optical links costs
    Fallback,
    /// With products: the scale that a budget buys
    Budget,
    /// Moves per second on one thread and on all
    Threads,
    /// Networks ten times the size
    Scaling,
    /// Lines of sight: against gdal_viewshed, on a huge raster, and at ten times the sites
    Sight,
    /// The cost of finding conflicts between narrow beams, at ten times the sites
    Beams,
    /// Scenarios just inside each limit, under a cap of 4 GB
    Limits,
    /// The gap that the exact method proves
    Exact,
    /// The paper's programme with no start plan
    Baseline,
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Bench(args) => bench(&args),
        Task::Fixtures => {
            valley::write_terrain(&fixtures_folder().join("valley/terrain.tif"))?;
            fixtures::regenerate(&fixtures_folder())
        }
        Task::Suite => suite::write(&root().join("target/suite")),
        Task::Measure { memory_cap_bytes, stdout, program, arguments } => {
            memory_cap_bytes.map(command::cap_memory).transpose()?;
            command::measure(&stdout, &program, &arguments)
        }
    }
}

fn bench(args: &Args) -> Result<()> {
    let cases = cases::load(args)?;
    let planner = Planner::new(args.binary.as_deref())?;
    let cores = std::thread::available_parallelism()?;
    println!("# {} on {cores} cores", planner.version()?);
    let has_products = cases.iter().all(|case| !case.scenario.products.is_empty());
    for part in if args.only.is_empty() { Part::value_variants() } else { &args.only } {
        match part {
            Part::Quality if has_products => catalogue::quality(&planner, &cases, args.seeds, true),
            Part::Default if has_products => {
                catalogue::quality(&planner, &cases, args.seeds, false)
            }
            Part::Exact if has_products => catalogue::exact(&planner, &cases, args.solver_limit),
            Part::Scaling if has_products => catalogue::scaling(&planner, &cases),
            Part::Budget => catalogue::budget(&planner, &cases, args.seeds),
            _ if has_products => Ok(()),
            Part::Quality => search::quality(&planner, &cases, args.seeds),
            Part::Reach => search::reach(&planner, &cases, args.seeds),
            Part::Default => objectives::default_runs(&planner, &cases, args.seeds),
            Part::Fairness => objectives::fairness(&planner, &cases, args.seeds),
            Part::Fallback => objectives::fallback(&planner, &cases, args.seeds),
            Part::Threads => search::threads(&cases, cores.get()),
            Part::Scaling => scaling::scaling(&planner, &cases, args),
            Part::Sight => sight::sight(&planner, &args.sight),
            Part::Beams => beams::beams(&planner, args.sight.sight_scenario.as_deref()),
            Part::Limits => limits::limits(&planner, &args.limit),
            Part::Exact => solvers::exact(&planner, &cases, args.solver_limit),
            Part::Baseline => solvers::baseline(&planner, &cases, args.solver_limit),
        }?;
    }
    Ok(())
}

fn root() -> &'static Path {
    let own = Path::new(env!("CARGO_MANIFEST_DIR"));
    own.ancestors().nth(2).unwrap_or(own)
}

fn fixtures_folder() -> PathBuf {
    root().join("fixtures")
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|limit| (1e-3..=1e6).contains(limit)).ok_or("give 0.001 to 1e6")
}
