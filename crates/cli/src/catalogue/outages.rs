//! `meshbeam outages`.

use anyhow::Result;
use meshbeam::TimeReserve;
use meshbeam::catalogue::outages;
use meshbeam::formats::ScenarioFile;

use super::load;
use crate::outages::Args;
use crate::progress;

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    args.method.warn_if_given("the routers' metrics choose the routes");
    let instance = load::instance(file)?;
    let design = load::buildable_design(&instance, &args.plan)?;
    let destination = args.destination(file)?;

    let reserve = TimeReserve::for_sites(instance.sites().len()).printing(1);
    let control = reserve.writing(usize::from(args.out.is_some())).deduct_from(&control);
    let settings = args.settings();
    let found =
        progress::with_bar(&control, |control| outages(&instance, &design, &settings, control))?;
    args.deliver(&found, &destination)
}
