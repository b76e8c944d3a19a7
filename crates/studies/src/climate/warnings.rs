//! What a reader should know before trusting the figures.

use meshbeam_formats::WeatherRecord;
use meshbeam_network::wording::format_number;
use meshbeam_network::{Atmosphere, Control};

use super::figures::Objective;
use super::results::Performance;
use super::runner::Runner;
use super::uptime::HOURS_PER_YEAR;

/// A level that fewer bad hours than this decide says more about the record than the climate.
const LEAST_BAD_HOURS: f64 = 5.0;

/// What the record itself leaves in doubt.
pub(crate) fn record_warnings(
    record: &WeatherRecord,
    objective: Objective,
    rain_counts: bool,
) -> Vec<String> {
    let hours = record.hours();
    let mut warnings = record.warnings.clone();
    let covered = format_number(hours.round());
    match objective.share().map(|share| (LEAST_BAD_HOURS / (1.0 - share)).round()) {
        Some(needed) if hours < needed => warnings.push(format!(
            "the record is too short for the {objective}% level: it has {covered} hours, and at least {} are \
             needed for {LEAST_BAD_HOURS} bad ones to decide it; use a longer record or a lower level",
            format_number(needed),
        )),
        _ if hours < 0.9 * HOURS_PER_YEAR => {
            warnings.push(format!("the record has {covered} hours, under a year, so it may miss the worst season"));
        }
        _ => {}
    }
    if rain_counts {
        let flattery = "hourly rain flatters the figures for 99.9% and above: an hour's worst \
                        minute fades a radio far more than the hour's mean rain does";
        warnings.push(flattery.to_owned());
    }
    warnings
}

pub(super) fn warnings(
    runner: &Runner<'_>,
    record: &WeatherRecord,
    chosen: &Performance,
    has_plan: bool,
    control: &Control,
) -> Vec<String> {
    let instance = runner.given;
    let rain_counts = runner.weathers.list.iter().any(|weather| weather.air.rain_mm_per_h > 0.0);
    let mut warnings = record_warnings(record, runner.objective, rain_counts);
    if instance.atmosphere() != Atmosphere::CLEAR {
        warnings.push(
            "the scenario's weather has no effect on the figures: the record takes its place"
                .to_owned(),
        );
    }
    let served = &runner.weathers.served;
    if let Some(first) =
        (0..instance.demands().len()).find(|demand| served.binary_search(demand).is_err())
    {
        let (count, first) = (instance.demands().len() - served.len(), &instance.demands()[first]);
        warnings.push(format!(
            "demands that no weather serves are left out of the throughput: {count}, such as {} → {}",
            first.from, first.to
        ));
    }
    let outages = || chosen.kept_channels.states.iter().filter(|state| state.reason.is_some());
    if let Some(reason) = outages().find_map(|state| state.reason.as_ref()) {
        let hours = format_number(outages().map(|state| state.hours).sum());
        warnings.push(format!("the throughput counts as 0 for {hours} h, in which {reason}"));
    }
    if !has_plan {
        let unmet =
            if instance.conditions().is_empty() { "weather" } else { "weather and conditions" };
        warnings.push(format!(
            "these optical links have no plan in the scenario's own {unmet}, so there is no climate-plan.json"
        ));
    }
    if control.is_interrupted() {
        warnings.push("the run was interrupted, so this is the best placement so far, and its figures may be low".to_owned());
    }
    warnings
}
