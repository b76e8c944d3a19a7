//! From a record to optical links and channels, with checked plans behind every figure.

use std::collections::BTreeSet;

use meshbeam_formats::WeatherRecord;
use meshbeam_network::{Control, Hop, Instance, Medium, Outcome, link_of};
use meshbeam_planner::{Options, PlanError};

use super::antennas::sparing_routes;
use super::channels::Design;
use super::checking::Checker;
use super::effort::REPLAN_EFFORT;
use super::error::ClimateError;
use super::record::{Weather, distinct_weathers, grouped};
use super::regimes::Weathers;
use super::results::Climate;
use super::runner::{Links, Runner};
use super::settings::Settings;
use super::stages::{Designs, design};
use super::uptime;
use super::warnings::warnings;

/// Chooses optical links and one set of channels for a whole weather record. The instance's own
/// weather and conditions count for no figure, but the result has routes for them too.
///
/// With channels kept, a chosen placement is never worse on its objective than the one for clear
/// air. At the control's deadline or an interrupt, the call delivers the best so far, with figures
/// from the plans that it has. [`Options::effort`] scales the work of the whole run.
pub fn climate(
    instance: &Instance,
    record: &WeatherRecord,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Climate, ClimateError> {
    let ungrouped = distinct_weathers(record, instance);
    validate(instance, &ungrouped, settings, options)?;
    let scenario_instance = instance;
    let (instance, given) = apply_given(instance, settings)?;
    let weathers =
        Weathers::new(&instance.without_conditions(), grouped(&ungrouped, settings.tolerance));
    let mut runner = Runner::new(&instance, &weathers, settings, options, control);
    let Designs { chosen, clear_air, installed_only, radio_only, choice } =
        design(&mut runner, given)?;
    let own = own_routes(&mut runner, &chosen)?;

    runner.effort.begin("checking");
    let checker = Checker::new(&runner, options, control);
    let groups = sparing_routes(&runner, &chosen.installation, own.as_ref());
    let in_use: BTreeSet<_> = groups.iter().filter_map(|group| group.routing).collect();
    let performance = checker.performance(&chosen.installation, groups)?;
    if performance.mean_mbps == 0.0
        && let Some(reason) = runner.no_plan.clone()
    {
        return Err(PlanError::from(reason).into());
    }
    let hops = in_use.into_iter().flat_map(|at| runner.pool.routing(at).hops());
    let radio_hops: BTreeSet<Hop> = hops.filter(|hop| hop.medium != Medium::Fso).collect();
    let radio_links: BTreeSet<_> = radio_hops.iter().map(|hop| link_of(hop.arc)).collect();
    let (own_weather, own) = handover(scenario_instance, settings, &chosen, own)?;
    let equipped = own_weather.with_standby_hops(radio_hops);
    let plan = own.map(|own| checker.plan(&equipped, own)).transpose()?;
    let rival = |design: &Design| match design.installation == chosen.installation {
        true => Ok(performance.clone()),
        false => {
            checker.performance(&design.installation, runner.price(&design.installation).groups)
        }
    };
    Ok(Climate {
        objective: settings.objective,
        choice,
        station: record.station.clone(),
        units: record.units.clone(),
        hours: record.hours(),
        gap_hours: record.gap_hours,
        missing_hours: record.missing_hours,
        optical_links: (checker.built(&chosen.installation).into_iter())
            .map(|link| uptime::of_optical_link(&runner.instance, &ungrouped, link))
            .collect(),
        radio_links: (radio_links.into_iter())
            .map(|link| uptime::of_radio_link(&runner.instance, &weathers.list, link))
            .collect(),
        demand_mbps: weathers.served.iter().map(|&demand| instance.demands()[demand].mbps).sum(),
        radios_fade: instance.radios_fade(),
        clear_air: rival(&clear_air)?,
        installed_only: installed_only.as_ref().map(rival).transpose()?,
        radio_only: rival(&radio_only)?,
        warnings: warnings(&runner, record, &performance, plan.is_some(), control),
        plan,
        chosen: performance,
    })
}

fn validate(
    instance: &Instance,
    weathers: &[Weather],
    settings: &Settings,
    options: &Options,
) -> Result<(), ClimateError> {
    let fault = if !options.constraints.is_empty() {
        "climate mixes the optical links of several plans, so it cannot keep to extra \
         constraints; leave them out"
            .to_owned()
    } else if weathers.is_empty() {
        "the weather record has no hours".to_owned()
    } else if !(0.0..=0.1).contains(&settings.tolerance) {
        format!("the tolerance is {}; use 0 to 0.1", settings.tolerance)
    } else if instance.budget() != instance.scenario().fso.budget as usize {
        "the instance has its optical links already; give them in Settings::fso_links".to_owned()
    } else {
        return Ok(());
    };
    Err(ClimateError::Settings(fault))
}

/// The instance on the channels to keep, and the links to judge, if the settings give any.
fn apply_given(
    instance: &Instance,
    settings: &Settings,
) -> Result<(Instance, Option<Links>), ClimateError> {
    let fixed = match (&settings.keep, &settings.fso_links) {
        (Some(plan), _) => instance.as_built(plan)?,
        (None, Some(links)) => instance.with_named_fso_links(links)?,
        (None, None) => return Ok((instance.clone(), None)),
    };
    let links = (0..fixed.topology().links().len()).filter(|&link| fixed.is_built(link)).collect();
    // The clear-air placement, which they are compared with, needs the budget back.
    Ok((fixed.keeping_fso_links(&[])?, Some(links)))
}

/// The instance and the routes of the plan to hand over.
fn handover(
    instance: &Instance,
    settings: &Settings,
    design: &Design,
    own: Option<Outcome>,
) -> Result<(Instance, Option<Outcome>), ClimateError> {
    let Some(plan) = &settings.keep else {
        return Ok((instance.with_fso_links(&design.installation.links)?, own));
    };
    // Links without antennas count in the hop limits that `verify --keep` applies. Routes that
    // were found without those links can be too long there, and the plan's own then stand.
    let kept = instance.keeping(plan)?;
    let mut candidates = own.into_iter().chain([plan.outcome_on(&kept)]);
    let valid = candidates.find(|outcome| outcome.validate(&kept).is_ok());
    Ok((kept, valid))
}

/// The design's routes for the scenario's own weather and conditions, improved by what the pool
/// has learnt since.
fn own_routes(runner: &mut Runner<'_>, design: &Design) -> Result<Option<Outcome>, ClimateError> {
    let Some(first) = &design.own else { return Ok(None) };
    let air = runner.given.atmosphere();
    let instance = runner.equipped(&design.installation, air)?;
    let pooled = runner.start(&design.installation, air).filter(|routing| {
        runner.weathers.same_demands(&instance)
            && routing.scale(&instance) >= first.routing.scale(&instance)
            && Outcome::new(routing.clone(), None).validate(&instance).is_ok()
    });
    let start = Outcome::new(pooled.unwrap_or_else(|| first.routing.clone()), None);
    let improved = runner.solve(&instance, Some(start.clone()), REPLAN_EFFORT / 4.0)?;
    let routing = improved.unwrap_or(start).routing;
    Ok(Some(Outcome::new(routing, None).with_conditions(first.conditions.clone())))
}
