//! `meshbeam plan`.

use std::path::PathBuf;

use anyhow::Result;
use meshbeam::TimeReserve;
use meshbeam::formats::{OutputFile, ScenarioFile, exports, plan_json, write_files};
use meshbeam::report::plan_page;

use crate::flags::{
    FsoLinksFlag, KeepFlag, MethodFlags, RunFlags, ScenarioFlags, StartFlag, TraceFlag,
};
use crate::summary::summary;
use crate::{STARTED, progress, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    #[command(flatten)]
    pub(crate) fixed: FsoLinksFlag,
    #[command(flatten)]
    pub(crate) keep: KeepFlag,
    #[command(flatten)]
    pub(crate) start: StartFlag,
    /// Print the plan as JSON in place of the summary
    #[arg(long)]
    pub(crate) json: bool,
    /// Write plan.json, report.html and the exports into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) method: MethodFlags,
    #[command(flatten)]
    pub(crate) trace: TraceFlag,
    #[command(flatten)]
    pub(crate) run: RunFlags,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let links_are_fixed = args.fixed.fso_links.is_some() || args.keep.keep.is_some();
    let mut options = args.method.options(links_are_fixed)?;
    let instance = ScenarioFlags::instance(file)?;
    let (instance, kept) = args.keep.apply_with_plan(args.fixed.apply(instance)?)?;
    args.start.apply(&mut options, &instance, kept)?;
    if let Some(folder) = &args.out {
        write_files(folder, &[], file.inputs())?;
    }
    args.trace.prepare(options.method, file.inputs())?;
    if !instance.commodities().is_empty() {
        ScenarioFlags::warn_of_unserved(&instance);
    }

    let reserve = TimeReserve::new(&instance).printing(1).writing(usize::from(args.out.is_some()));
    let control = reserve.deduct_from(&control);
    let (plan, stages) = progress::with_bar(&control, |control| {
        meshbeam::plan_with_stages(&instance, &options, control)
    })?;

    // The plan is printed even if its files cannot be written, so that a long run is not lost.
    let written = args.out.as_ref().map(|folder| {
        let mut files = exports(&instance, &plan);
        files.push(OutputFile::new("report.html", plan_page(&instance, &plan).to_html()));
        write_files(folder, &files, file.inputs()).map(|()| folder.join("report.html"))
    });
    if args.json {
        terminal::print_json_text(&plan_json(&plan))?;
    } else {
        terminal::print(summary(&instance, &plan))?;
    }
    args.trace.write(&instance, &stages, file.inputs())?;
    if let Some(report) = written.transpose()? {
        terminal::tell(format_args!("Wrote the plan's files. The map is in {}", report.display()));
    }
    warn_if_over_time(&args.run);
    Ok(())
}

pub(crate) fn warn_if_over_time(run: &RunFlags) {
    if run.time_limit.is_some_and(|limit| STARTED.elapsed() > limit.mul_f64(1.5)) {
        let seconds = STARTED.elapsed().as_secs_f64();
        terminal::warn(format_args!(
            "the command took {seconds:.2} s, which is over --time-limit: reading the network, \
             finding a first plan and checking it cannot be cut short"
        ));
    }
}
