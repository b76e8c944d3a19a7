//! `meshbeam plan`.

use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use meshbeam::catalogue::{self, Instance, Plan};
use meshbeam::formats::catalogue::{SHEETS_FILE, exports, plan_json};
use meshbeam::formats::{OutputFile, ScenarioFile, write_files};
use meshbeam::report::catalogue::{plan_page, site_sheets};

use super::load;
use super::summary::summary;
use crate::plan::{Args, warn_if_over_time};
use crate::{progress, terminal};

/// To print a plan, for each site and situation, and to write its files.
const PRINTING_TIME: Duration = Duration::from_micros(40);
const WRITING_TIME: Duration = Duration::from_micros(400);
const FOLDER_TIME: Duration = Duration::from_millis(40);
const TERRAIN_TIME: Duration = Duration::from_millis(600);

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    let mut options = args.method.catalogue_options()?;
    args.fixed.refuse_with_products()?;
    args.trace.prepare(meshbeam::Method::Search, file.inputs())?;
    let (instance, kept) = load::instance_keeping(file, &args.keep)?;
    let earlier = args.start.start.as_deref().map(load::named_design).transpose()?.or(kept);
    options.start = earlier.as_ref().map(|earlier| earlier.resolve_known(&instance));
    if let Some(path) = args
        .start
        .start
        .as_ref()
        .filter(|_| options.start.iter().all(|it| it.connections.is_empty()))
    {
        terminal::warn(format_args!(
            "{}: none of it fits this scenario, so --start has no effect",
            path.display()
        ));
    }
    let items = (instance.sites().len() * instance.situations().len()) as u32;
    let mut reserve = PRINTING_TIME * items;
    if let Some(folder) = &args.out {
        write_files(folder, &[], file.inputs())?;
        reserve += FOLDER_TIME
            + WRITING_TIME * items
            + TERRAIN_TIME * u32::from(instance.line_of_sight().is_some());
    }

    let control = control.ending_early(reserve);
    let mut plan =
        progress::with_bar(&control, |control| catalogue::plan(&instance, &options, control))?;
    plan.changes = earlier.map(|earlier| plan.design.changes_since(&earlier));

    // The plan is printed even if its files cannot be written, so that a long run is not lost.
    let written = args.out.as_ref().map(|folder| write(folder, &instance, &plan, file));
    if args.json {
        terminal::print_json_text(&plan_json(&plan))?;
    } else {
        terminal::print(summary(&instance, &plan))?;
    }
    written.transpose()?.iter().for_each(terminal::tell);
    warn_if_over_time(&args.run);
    Ok(())
}

/// Writes the plan's files, and gives the news of it.
pub(super) fn write(
    folder: &Path,
    instance: &Instance,
    plan: &Plan,
    file: &ScenarioFile,
) -> Result<String> {
    let mut files = exports(instance, plan);
    files.push(OutputFile::new("report.html", plan_page(instance, plan).to_html()));
    files.push(OutputFile::new(SHEETS_FILE, site_sheets(instance, plan).to_html()));
    write_files(folder, &files, file.inputs())?;
    Ok(format!("Wrote the plan's files. The map is in {}", folder.join("report.html").display()))
}
