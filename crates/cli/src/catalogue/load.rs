//! The instance, and saved plans on it.

use std::path::Path;

use anyhow::Result;
use meshbeam::catalogue::{Design, Instance, InvalidPlan, check};
use meshbeam::formats::ScenarioFile;
use meshbeam::formats::catalogue::read_plan;

use crate::{NoValidPlan, terminal};

/// Validates the scenario, and prints its warnings.
pub(super) fn instance(file: &ScenarioFile) -> Result<Instance> {
    let instance = file.catalogue_instance()?;
    instance.warnings().iter().for_each(terminal::warn);
    Ok(instance)
}

/// Reads a plan, and refuses it unless it is valid.
pub(super) fn valid_design(instance: &Instance, path: &Path) -> Result<Design> {
    let refuse = |invalid: InvalidPlan| {
        let (path, first) = (path.display(), invalid.violations.first().map(ToString::to_string));
        let first = terminal::one_line(&first.unwrap_or_default());
        NoValidPlan(format!("{path} is not valid here: {first}; meshbeam verify lists every fault"))
    };
    let design = read_plan(path)?.design.resolve(instance).map_err(refuse)?;
    check(instance, &design).map_err(refuse)?;
    Ok(design)
}
