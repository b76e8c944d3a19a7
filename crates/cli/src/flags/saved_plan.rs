//! The flags that take something from a saved plan.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use meshbeam::formats::read_plan_with_warnings;
use meshbeam::{Instance, Options, Plan};

use crate::terminal;

#[derive(clap::Args)]
pub(crate) struct FsoLinksFlag {
    /// Keep this plan's optical links, and choose only channels and routes
    #[arg(long, value_name = "PLAN", group = "kept")]
    pub(crate) fso_links: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct KeepFlag {
    /// Keep this plan's optical links and channels, and leave only the routes free
    #[arg(long, value_name = "PLAN", group = "kept")]
    pub(crate) keep: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct StartFlag {
    /// Start from this plan, and change whatever gains
    #[arg(long, value_name = "PLAN", conflicts_with = "no_start")]
    pub(crate) start: Option<PathBuf>,
}

/// Reads a plan, and prints its warnings.
pub(crate) fn read_plan(path: &Path) -> Result<Plan> {
    let (plan, warnings) = read_plan_with_warnings(path)?;
    warnings.iter().for_each(terminal::warn);
    Ok(plan)
}

impl FsoLinksFlag {
    pub(crate) fn refuse_with_products(&self) -> Result<()> {
        let remedy = "to keep a plan's equipment, use --keep";
        ensure!(
            self.fso_links.is_none(),
            "--fso-links is for the paper's problem, and the scenario has products; {remedy}"
        );
        Ok(())
    }

    pub(crate) fn read(&self) -> Result<Option<Plan>> {
        self.fso_links.as_deref().map(read_plan).transpose()
    }

    /// The instance with the plan's optical links fixed, if the flag was given.
    pub(crate) fn apply(&self, instance: Instance) -> Result<Instance> {
        let Some((path, plan)) = self.fso_links.as_ref().zip(self.read()?) else {
            return Ok(instance);
        };
        (instance.with_named_fso_links(&plan.fso_links))
            .map_err(|invalid| anyhow!("{}, {invalid}", path.display()))
    }
}

impl KeepFlag {
    pub(crate) fn read(&self) -> Result<Option<Plan>> {
        self.keep.as_deref().map(read_plan).transpose()
    }

    /// The instance with the plan's optical links and channels fixed, if the flag was given.
    pub(crate) fn apply(&self, instance: Instance) -> Result<Instance> {
        Ok(self.apply_with_plan(instance)?.0)
    }

    /// As [`Self::apply`], with the plan too.
    pub(crate) fn apply_with_plan(&self, instance: Instance) -> Result<(Instance, Option<Plan>)> {
        let Some((path, plan)) = self.keep.as_ref().zip(self.read()?) else {
            return Ok((instance, None));
        };
        let kept =
            instance.keeping(&plan).map_err(|invalid| anyhow!("{}, {invalid}", path.display()))?;
        Ok((kept, Some(plan)))
    }
}

impl StartFlag {
    /// Starts from the flag's plan, or else from `kept`, so that keeping a plan never loses to it.
    pub(crate) fn apply(
        &self,
        options: &mut Options,
        instance: &Instance,
        kept: Option<Plan>,
    ) -> Result<()> {
        let Some(plan) = self.start.as_deref().map(read_plan).transpose()?.or(kept) else {
            return Ok(());
        };
        let outcome = plan.outcome_on(instance);
        if outcome.routing.routes.iter().any(|paths| !paths.is_empty()) {
            options.set_start(outcome);
        } else if let Some(path) = &self.start {
            terminal::warn(format_args!(
                "{}: none of its routes fits this network, so --start has no effect",
                path.display()
            ));
        }
        Ok(())
    }
}
