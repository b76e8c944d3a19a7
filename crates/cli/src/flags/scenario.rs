//! What to plan.

use std::path::PathBuf;

use anyhow::{Result, anyhow};
use meshbeam::formats::{InputError, Override, ScenarioFile};
use meshbeam::{Instance, read_plan, read_scenario};

use crate::terminal;

/// Beyond this many, unserved demands are counted and not named.
const UNSERVED_NAMED: usize = 3;

#[derive(clap::Args)]
pub(crate) struct ScenarioFlags {
    /// The scenario, in TOML or JSON
    scenario: PathBuf,
    /// Change a setting, such as fso.budget=6; may be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    set: Vec<String>,
}

#[derive(clap::Args)]
pub(crate) struct FsoLinksFlag {
    /// Keep this plan's optical links, and choose only channels and routes
    #[arg(long, value_name = "PLAN")]
    pub(crate) fso_links: Option<PathBuf>,
}

impl ScenarioFlags {
    /// Reads the files, and prints their warnings.
    pub(crate) fn read(&self) -> Result<ScenarioFile> {
        let overrides: Result<Vec<Override>, InputError> =
            self.set.iter().map(|text| text.parse()).collect();
        let file = read_scenario(&self.scenario, &overrides?)?;
        file.warnings().iter().for_each(terminal::warn);
        Ok(file)
    }

    /// Reads and validates the scenario, and prints all of its warnings.
    pub(crate) fn load(&self) -> Result<(ScenarioFile, Instance)> {
        let file = self.read()?;
        let instance = file.instance()?;
        instance.warnings().iter().for_each(terminal::warn);
        Ok((file, instance))
    }

    /// Whether `--set` gives this key.
    pub(crate) fn sets(&self, key: &str) -> bool {
        self.set.iter().any(|text| text.split_once('=').is_some_and(|pair| pair.0.trim() == key))
    }

    /// Warns of the demands that a plan will leave out.
    pub(crate) fn warn_of_unserved(instance: &Instance) {
        let unserved = instance.unserved();
        for demand in unserved.iter().take(UNSERVED_NAMED) {
            let (from, to, reason) = (&demand.from, &demand.to, &demand.reason);
            terminal::warn(format_args!("demand {from} → {to} is unserved: {reason}"));
        }
        if unserved.len() > UNSERVED_NAMED {
            let rest = terminal::counted(unserved.len() - UNSERVED_NAMED, "more unserved demand");
            terminal::warn(format_args!("{rest}; the plan lists them all"));
        }
    }
}

impl FsoLinksFlag {
    /// The instance with the plan's optical links fixed, if the flag was given.
    pub(crate) fn apply(&self, instance: Instance) -> Result<Instance> {
        let Some(path) = &self.fso_links else { return Ok(instance) };
        (instance.with_named_fso_links(&read_plan(path)?.fso_links))
            .map_err(|invalid| anyhow!("{}, {invalid}", path.display()))
    }
}
