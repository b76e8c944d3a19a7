//! `meshbeam export`.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use meshbeam::PlanError;
use meshbeam::formats::ScenarioFile;
use meshbeam::milp::{self, Formulation};
use meshbeam::solver::FileFormat;

use crate::flags::{FORMULATIONS, FsoLinksFlag, KeepFlag, ScenarioFlags, one_of};
use crate::save::save;
use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    #[command(flatten)]
    pub(crate) fso_links: FsoLinksFlag,
    #[command(flatten)]
    pub(crate) keep: KeepFlag,
    /// compact minimises 1 / scale; paper maximises the throughput, or in MPS minimises its negative
    #[arg(long, default_value = "compact", value_parser = one_of(&FORMULATIONS))]
    pub(crate) formulation: Formulation,
    /// The file format [default: as the name after --out ends, else lp]
    #[arg(long, value_parser = ["lp", "mps"])]
    pub(crate) format: Option<String>,
    /// Write to this file, not to standard output
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Option<PathBuf>,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let format = format(args.format.as_deref(), args.out.as_deref())?;
    let instance = ScenarioFlags::instance(file)?;
    let instance = args.keep.apply(args.fso_links.apply(instance)?)?;
    ScenarioFlags::warn_of_unserved(&instance);
    let mut settings = milp::Settings::default();
    settings.formulation = args.formulation;
    let mut bytes = Vec::new();
    milp::export(&instance, &settings, format, &mut bytes).map_err(PlanError::from)?;

    deliver(bytes, args.out, file)
}

pub(crate) fn deliver(bytes: Vec<u8>, out: Option<PathBuf>, file: &ScenarioFile) -> Result<()> {
    let Some(out) = out else { return terminal::print_exactly(bytes) };
    save(&out, String::from_utf8(bytes)?, file.inputs())
}

/// Solvers go by a file's name, so the name and the format must not disagree.
pub(crate) fn format(flag: Option<&str>, out: Option<&Path>) -> Result<FileFormat> {
    let ending =
        out.and_then(Path::extension).map(|ending| ending.to_string_lossy().to_lowercase());
    let name = match (flag, ending.as_deref().filter(|ending| ["lp", "mps"].contains(ending))) {
        (Some(flag), Some(ending)) if flag != ending => {
            bail!(
                "--format is {flag}, but the name after --out ends in .{ending}; change one of them"
            )
        }
        (None, None) if out.is_some() => {
            bail!("end the name after --out in .lp or .mps, or give --format")
        }
        (flag, ending) => flag.or(ending),
    };
    Ok(if name == Some("mps") { FileFormat::Mps } else { FileFormat::Lp })
}
