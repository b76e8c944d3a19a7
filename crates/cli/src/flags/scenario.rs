//! What to plan.

use std::path::PathBuf;

use anyhow::Result;
use meshbeam::formats::{InputError, Override, ScenarioFile};
use meshbeam::network::wording::counted;
use meshbeam::{Instance, read_scenario};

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

impl ScenarioFlags {
    /// Reads the files, and prints their warnings.
    pub(crate) fn read(&self) -> Result<ScenarioFile> {
        let overrides: Result<Vec<Override>, InputError> =
            self.set.iter().map(|text| text.parse()).collect();
        let file = read_scenario(&self.scenario, &overrides?)?;
        file.warnings().iter().for_each(terminal::warn);
        Ok(file)
    }

    /// Validates a scenario of the paper's problem, and prints its warnings.
    pub(crate) fn instance(file: &ScenarioFile) -> Result<Instance> {
        let instance = file.instance()?;
        instance.warnings().iter().for_each(terminal::warn);
        Ok(instance)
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
            let rest = counted(unserved.len() - UNSERVED_NAMED, "more unserved demand");
            terminal::warn(format_args!("{rest}; the plan lists them all"));
        }
    }
}
