//! The `meshbeam` command.

mod catalogue;
mod climate;
mod export;
mod flags;
mod init;
mod links;
mod manual;
mod outages;
mod plan;
mod progress;
mod routers;
mod save;
mod sight;
mod signals;
mod study;
mod summary;
mod sweep;
mod terminal;
mod verify;

use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::Instant;

use anyhow::Result;
use clap::{Parser, Subcommand};
use meshbeam::catalogue::PlanError as PricedError;
use meshbeam::formats::{InputError, ScenarioFile};
use meshbeam::network::NoPlan;
use meshbeam::{PlanError, Solver};

/// When the command began. `--time-limit` counts from here.
static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);

static VERSION: LazyLock<String> = LazyLock::new(|| {
    let solvers: Vec<_> = Solver::built_in().iter().map(Solver::to_string).collect();
    format!("{} (solvers: {})", env!("CARGO_PKG_VERSION"), solvers.join(", "))
});

/// Plans wireless mesh backhaul that mixes radio with free-space optical links.
#[derive(Parser)]
#[command(name = "meshbeam", version = VERSION.as_str(), after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const AFTER_HELP: &str = "\
To begin: meshbeam init, then meshbeam plan scenario.toml --out plan

Exit status: 0 done, 1 a plan is invalid or none was found, 2 bad input or usage.";

#[derive(Subcommand)]
enum Command {
    /// Write a commented scenario.toml: a grid, a random network, or your own sites
    Init(init::Args),
    /// Choose the equipment, channels and routes
    Plan(plan::Args),
    /// Check any plan against a scenario, and list every broken rule
    Verify(verify::Args),
    /// Show what each link would carry, and each product's price on it, or what each product would carry on it
    Links(links::Args),
    /// Judge lines of sight over the terrain and buildings
    Sight(sight::Args),
    /// Plan for each value of a setting, such as the number of optical links
    Sweep(sweep::Args),
    /// Plan for a whole weather record
    Climate(climate::Args),
    /// Fail each link or site of a plan in turn, and find the single points of failure
    Outages(outages::Args),
    /// Write the configurations that make routers follow a plan with products
    Routers(routers::Args),
    /// Write the mixed-integer programme as an LP or MPS file, for another solver
    Export(export::Args),
    /// Print a shell's completion script
    Completions(manual::CompletionsArgs),
    /// Write the manual pages
    Man(manual::ManArgs),
}

fn main() -> ExitCode {
    LazyLock::force(&STARTED);
    match run(Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // What was skipped or guessed on the way often explains the error.
            let inputs = error.chain().filter_map(|cause| cause.downcast_ref::<InputError>());
            inputs.flat_map(InputError::warnings).for_each(terminal::warn);
            terminal::error(format_args!("{error:#}"));
            ExitCode::from(exit_status(&error))
        }
    }
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Init(args) => init::run(args),
        Command::Plan(args) => {
            by_problem(args.scenario.read()?, args, plan::run, catalogue::plan::run)
        }
        Command::Verify(args) => {
            by_problem(args.scenario.read()?, args, verify::run, catalogue::verify::run)
        }
        Command::Links(args) => {
            by_problem(args.scenario.read()?, args, links::run, catalogue::links::run)
        }
        Command::Sight(args) => {
            by_problem(args.scenario.read()?, args, sight::run, catalogue::sight::run)
        }
        Command::Sweep(args) => {
            by_problem(args.scenario.read()?, args, sweep::run, catalogue::sweep::run)
        }
        Command::Climate(args) => {
            by_problem(args.scenario.read()?, args, climate::run, catalogue::climate::run)
        }
        Command::Outages(args) => {
            by_problem(args.scenario.read()?, args, outages::run, catalogue::outages::run)
        }
        Command::Export(args) => {
            by_problem(args.scenario.read()?, args, export::run, catalogue::export::run)
        }
        Command::Routers(args) => {
            by_problem(args.scenario.read()?, args, routers::run, catalogue::routers::run)
        }
        Command::Completions(args) => manual::completions(args),
        Command::Man(args) => manual::man(args),
    }
}

type Run<Args> = fn(Args, &ScenarioFile) -> Result<()>;

/// The one place where a scenario picks its problem: the paper's, or equipment with prices.
fn by_problem<Args>(
    file: ScenarioFile,
    args: Args,
    paper: Run<Args>,
    priced: Run<Args>,
) -> Result<()> {
    if file.scenario().products.is_empty() { paper(args, &file) } else { priced(args, &file) }
}

/// The input was good, but a plan is invalid or none was found. It says why.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct NoValidPlan(String);

fn exit_status(error: &anyhow::Error) -> u8 {
    let lacks_plan = error.chain().any(|cause| match cause.downcast_ref() {
        Some(PlanError::Options(_) | PlanError::NoPlan(NoPlan::TooLarge { .. })) => false,
        Some(_) => true,
        None => {
            cause.is::<NoValidPlan>()
                || cause.downcast_ref().is_some_and(|it| !matches!(it, &PricedError::TooLarge(_)))
        }
    });
    if lacks_plan { 1 } else { 2 }
}
