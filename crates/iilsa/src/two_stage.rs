//! The two-stage scheme: a radio plan, and then one upgrade after another.

use meshbeam_network::{Control, Instance, Medium, NoPlan, Progress, Routing, place_gradually};
use meshbeam_solver::Solver;

use crate::{Ending, Error, Settings, Stage, improve};

/// Has `first_stage` solve programme (29), then upgrades the bottleneck (line 1) and runs
/// [`improve`], again and again until the budget is spent or no link qualifies.
///
/// The result has the first stage, and then one stage for each upgrade. None is worse than the one
/// before, and a stage does not depend on how many follow it, unless the control stops it.
///
/// `first_stage` gets the instance with no optical links but the installed ones and those without
/// which a demand has no path, and a control with an even share of the time.
pub fn two_stage<E: From<Error> + From<NoPlan>>(
    instance: &Instance,
    settings: &Settings,
    solver: &Solver,
    control: &Control,
    mut first_stage: impl FnMut(&Instance, &Control) -> Result<Routing, E>,
) -> Result<Vec<Stage>, E> {
    settings.validate()?;
    let mut stages: Vec<Stage> = Vec::new();
    place_gradually(instance, control, |upgraded, before, share| {
        let share = &relayed(control, share, stages.len(), instance.budget() + 1);
        // An upgrade only adds variables.
        let is_too_large = stages.last().is_some_and(|last| last.ending == Ending::TooLarge);
        let stage = match before.map(|before| upgrade(upgraded, before)) {
            None => Stage::new(upgraded, first_stage(upgraded, share)?, Ending::Finished),
            Some(known) if is_too_large => Stage::new(upgraded, known, Ending::TooLarge),
            Some(known) => improve(upgraded, Some(&known), settings, solver, share)?,
        };
        let routing = stage.routing.clone();
        stages.push(stage);
        Ok::<_, E>(routing)
    })?;
    Ok(stages)
}

/// Line 1 as an installer sees it: the traffic of an upgraded link moves from radio to light,
/// unless the plan would then carry less.
fn upgrade(instance: &Instance, before: &Routing) -> Routing {
    let mut after = before.clone();
    for hop in after.routes.iter_mut().flatten().flat_map(|path| &mut path.hops) {
        if instance.capacity_mbps(hop.arc, Medium::Fso) > 0.0 {
            hop.medium = Medium::Fso;
        }
    }
    if after.scale(instance) >= before.scale(instance) { after } else { before.clone() }
}

/// The control of one stage, which reports its progress as a part of the whole.
fn relayed(whole: &Control, share: &Control, stage: usize, stages: usize) -> Control {
    let whole = whole.clone();
    share.clone().with_observer(move |progress| {
        let mut overall = Progress::new(if stage == 0 { "first stage" } else { "upgrading" });
        overall.done = progress.done.map(|done| (stage as f64 + done) / stages as f64);
        overall.throughput_mbps = progress.throughput_mbps;
        whole.report(overall);
    })
}
