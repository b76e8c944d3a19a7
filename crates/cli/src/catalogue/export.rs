//! `meshbeam export`.

use anyhow::{Result, bail};
use meshbeam::catalogue;
use meshbeam::formats::ScenarioFile;
use meshbeam::milp::Formulation;

use super::load;
use crate::export::{Args, deliver, format};
use crate::terminal;

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let format = format(args.format.as_deref(), args.out.as_deref())?;
    args.fso_links.refuse_with_products()?;
    if args.formulation != Formulation::Compact {
        bail!("the paper's formulation has no products or prices; leave --formulation out");
    }
    let (instance, _) = load::instance_keeping(file, &args.keep)?;
    if instance.scenario().budget.is_some() {
        terminal::warn(
            "the programme minimises the cost of a scale of 1, and leaves the budget out",
        );
    }
    let mut bytes = Vec::new();
    catalogue::programme(&instance)?.write(format, &mut bytes)?;
    deliver(bytes, args.out, file)
}
