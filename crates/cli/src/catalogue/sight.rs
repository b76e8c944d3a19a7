//! `meshbeam sight`.

use anyhow::Result;
use meshbeam::catalogue::Instance;
use meshbeam::formats::ScenarioFile;
use meshbeam::network::wording::format_number;

use crate::sight::{Args, Line, show};
use crate::terminal;

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let instance = args.load(
        file,
        || Ok(file.catalogue_instance()?),
        |sites_only, source| Ok(Instance::builder(sites_only).line_of_sight(source).build()?),
    )?;
    instance.warnings().iter().for_each(terminal::warn);
    let survey = instance.survey();
    let wireless = instance.ground().links.iter().filter(|(_, link)| link.wired_mbps.is_none());
    show(&args, file, survey, wireless.filter_map(|&(ends, _)| Some(Line::judged(survey?, ends))))?;
    if let Some(survey) = survey.filter(|_| instance.products().iter().any(|one| one.rf.is_some()))
    {
        terminal::tell(format_args!(
            "Losses are at {} GHz, the lowest of the products' frequencies. \
             meshbeam links allows for each product's own.",
            format_number(survey.frequency_ghz)
        ));
    }
    Ok(())
}
