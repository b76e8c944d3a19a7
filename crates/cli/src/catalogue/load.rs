//! The instance, and saved plans on it.

use std::path::Path;

use anyhow::{Result, anyhow};
use meshbeam::catalogue::plan::NamedDesign;
use meshbeam::catalogue::{Design, Instance, InvalidPlan, check, check_equipment};
use meshbeam::formats::ScenarioFile;
use meshbeam::formats::catalogue::read_plan;
use meshbeam::network::wording::first_of;

use crate::flags::KeepFlag;
use crate::{NoValidPlan, terminal};

/// Validates the scenario, and prints its warnings.
pub(super) fn instance(file: &ScenarioFile) -> Result<Instance> {
    let instance = file.catalogue_instance()?;
    instance.warnings().iter().for_each(terminal::warn);
    Ok(instance)
}

/// As [`instance`], with the equipment of `--keep`'s plan owned. It gives that plan too.
pub(super) fn instance_keeping(
    file: &ScenarioFile,
    flag: &KeepFlag,
) -> Result<(Instance, Option<NamedDesign>)> {
    let Some(path) = &flag.keep else { return Ok((instance(file)?, None)) };
    let (plain, kept) = (file.catalogue_instance()?, named_design(path)?);
    let instance = plain.with_scenario(&kept.kept_in(file.scenario())).map_err(|invalid| {
        let causes =
            invalid.problems.iter().map(|problem| format!("{}; {}", problem.cause, problem.remedy));
        anyhow!("{} cannot be kept: {}", path.display(), first_of(causes, 3))
    })?;
    instance.warnings().iter().for_each(terminal::warn);
    Ok((instance, Some(kept)))
}

pub(super) fn named_design(path: &Path) -> Result<NamedDesign> {
    Ok(read_plan(path)?.design)
}

/// Reads a plan, and refuses it unless it is valid.
pub(super) fn valid_design(instance: &Instance, path: &Path) -> Result<Design> {
    design(instance, path, |design| check(instance, design).map(drop))
}

/// Reads a plan to judge. It need only be possible to build.
pub(super) fn buildable_design(instance: &Instance, path: &Path) -> Result<Design> {
    design(instance, path, |design| check_equipment(instance, design).map(drop))
}

fn design(
    instance: &Instance,
    path: &Path,
    passes: impl Fn(&Design) -> Result<(), InvalidPlan>,
) -> Result<Design> {
    let refuse = |invalid: InvalidPlan| {
        let (path, first) = (path.display(), invalid.violations.first().map(ToString::to_string));
        let first = terminal::one_line(&first.unwrap_or_default());
        NoValidPlan(format!("{path} is not valid here: {first}; meshbeam verify lists every fault"))
    };
    let design = read_plan(path)?.design.resolve(instance).map_err(refuse)?;
    passes(&design).map_err(refuse)?;
    Ok(design)
}
