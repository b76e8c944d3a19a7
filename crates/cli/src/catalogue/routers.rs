//! `meshbeam routers`.

use anyhow::{Context, Result};
use meshbeam::catalogue::{Built, METRIC_LIMIT};
use meshbeam::formats::catalogue::router_files;
use meshbeam::formats::{ScenarioFile, write_files};
use meshbeam::network::wording::counted;

use super::load;
use crate::routers::Args;
use crate::{signals, terminal};

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let (instance, _) = load::instance_keeping(file, &args.kept)?;
    let design = load::valid_design(&instance, &args.plan)?;
    let files = router_files(&Built::new(&instance, &design), args.protocol, args.network)
        .context("--network")?;
    let too_high = design.connections.iter().filter(|one| u64::from(one.metric) > METRIC_LIMIT);
    if let count @ 1.. = too_high.count() {
        terminal::warn(format_args!(
            "routers take no metric above {METRIC_LIMIT}, so that is written for {}",
            counted(count, "connection")
        ));
    }
    signals::take_over();
    let inputs = file.inputs().iter().chain([&args.plan]).chain(&args.kept.keep);
    write_files(&args.out, &files, &inputs.cloned().collect::<Vec<_>>())?;
    let routers = files.iter().filter(|file| file.name.ends_with(".conf")).count();
    terminal::tell(format_args!(
        "Wrote the files of {} and {}. {} says which is whose.",
        counted(routers, "router"),
        counted(design.connections.len(), "connection"),
        args.out.join("routers.csv").display()
    ));
    Ok(())
}
