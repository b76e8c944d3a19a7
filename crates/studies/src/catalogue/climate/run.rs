//! Picks the plan, or takes the one that is kept, and sums up how it does.

use std::collections::BTreeSet;

use meshbeam_catalogue::plan::Bounds;
use meshbeam_catalogue::{Built, Instance, Plan, check_equipment};
use meshbeam_catalogue_planner::Options;
use meshbeam_formats::WeatherRecord;
use meshbeam_network::Control;
use meshbeam_network::wording::format_number;

use super::candidates::{Target, Trial, Trials, try_plans};
use super::judge::{Judgement, judge, sites_of};
use super::record::distinct_weathers;
use super::results::{Candidate, Climate, ClimateError, ConnectionHours, Settings, SiteHours};
use crate::catalogue::left_out::warnings_on;
use crate::climate::{LEVELS, Objective, TIE, record_summary, record_warnings};

/// Finds the cheapest plan that carries all demands together for the objective's share of the
/// record. If none that it finds does, it gives the nearest, and says so.
///
/// The scenario's own weather, conditions, peaks and budget bind as usual, so the plan is valid on
/// `instance`. Peaks do not bind in the record's hours.
pub fn climate(
    instance: &Instance,
    record: &WeatherRecord,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Climate, ClimateError> {
    let weathers = distinct_weathers(record);
    if weathers.is_empty() {
        return Err(ClimateError::EmptyRecord);
    }
    let (objective, share) = match settings.objective.share() {
        Some(share) => (settings.objective, share),
        None => (Objective::ThreeNines, LEVELS[1]),
    };
    let target =
        Target { weathers: &weathers, hours_allowed: (1.0 - share + TIE) * record.hours() };
    let study = Study { record, objective, target };
    let mut climate = match &settings.keep {
        Some(design) => {
            let built = check_equipment(instance, design)?;
            let served = (0..instance.traffic().len()).filter(|&demand| built.serves(demand));
            let demands: Vec<_> = served.collect();
            study.sum_up(&built, &demands, &judge(&built, &demands, &weathers))
        }
        None => study.choose(instance, &try_plans(instance, &study.target, options, control)?)?,
    };
    if objective != settings.objective {
        let changed = "with products the objective is a share of the hours, so 99.9 takes the \
                       place of the mean; the others are 99 and 99.99";
        climate.warnings.insert(0, changed.to_owned());
    }
    Ok(climate)
}

struct Study<'a> {
    record: &'a WeatherRecord,
    objective: Objective,
    target: Target<'a>,
}

impl Study<'_> {
    fn choose(&self, instance: &Instance, trials: &Trials) -> Result<Climate, ClimateError> {
        let best = trials.best();
        let built = Built::new(instance, &best.design);
        let mut climate = self.sum_up(&built, &trials.demands, &best.judgement);

        // Only the ordinary plan's bound holds for the scenario as it was given.
        let mut bounds = Bounds::default();
        bounds.cost = trials.ordinary.plan.cost_bound;
        let mut origin = best.plan.origin.clone();
        if !best.planned_for.is_empty() {
            origin.notes = vec![format!(
                "It was planned for {}% of a weather record's hours, so a cheaper plan may meet \
                 the scenario alone.",
                self.objective
            )];
        }
        climate.plan = Some(Plan::new(instance, &best.design, bounds, origin)?);

        let candidate = |trial: &Trial| Candidate {
            planned_for: trial.planned_for.iter().map(|&id| self.target.weathers[id]).collect(),
            cost: trial.plan.cost,
            share_met: self.share_met(&trial.judgement),
            hours_missed: trial.judgement.hours_missed,
            meets_objective: trial.meets_objective,
            over_budget: trial.is_over_budget,
            chosen: std::ptr::eq(trial, best),
        };
        climate.candidates = trials.all().map(candidate).collect();
        climate.candidates.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        if trials.was_stopped {
            let stopped =
                "the run stopped before it had tried every plan, so a better one may exist";
            climate.warnings.push(stopped.to_owned());
        }
        Ok(climate)
    }

    fn sum_up(&self, built: &Built<'_>, demands: &[usize], judgement: &Judgement) -> Climate {
        let (instance, record, weathers) = (built.instance(), self.record, self.target.weathers);
        let has_rain = weathers.iter().any(|weather| weather.rain_mm_per_h > 0.0);
        let mut warnings = record_warnings(record, self.objective, has_rain);
        warnings.extend(warnings_on(built));
        if judgement.hours_tied > 0.0 {
            warnings.push(format!(
                "for {} h some demand has two shortest paths, and the routers may take the other",
                format_number(judgement.hours_tied)
            ));
        }
        Climate {
            objective: self.objective,
            meets_objective: judgement.hours_missed <= self.target.hours_allowed,
            share_met: self.share_met(judgement),
            cost: built.design().cost(instance),
            currency: instance.scenario().currency.clone(),
            hours: record.hours(),
            hours_missed: judgement.hours_missed,
            hours_allowed: self.target.hours_allowed - TIE * record.hours(),
            station: record.station.clone(),
            sites: sites(built, demands, judgement),
            connections: connections(built, judgement),
            candidates: Vec::new(),
            warnings,
            plan: None,
            record_summary: record_summary(
                record.hours(),
                &record.station,
                &record.units,
                [record.gap_hours, record.missing_hours],
            ),
            demand_mbps: demands.iter().map(|&demand| instance.traffic()[demand].mbps).sum(),
            scales: weathers.iter().copied().zip(judgement.scales.iter().copied()).collect(),
        }
    }

    fn share_met(&self, judgement: &Judgement) -> f64 {
        (1.0 - judgement.hours_missed / self.record.hours()).max(0.0)
    }
}

fn sites(built: &Built<'_>, demands: &[usize], judgement: &Judgement) -> Vec<SiteHours> {
    let named: BTreeSet<_> = demands.iter().flat_map(|&demand| sites_of(built, demand)).collect();
    let row = |site: usize| SiteHours {
        site: built.instance().sites()[site].id.clone(),
        hours_short: judgement.hours_short[site],
        hours_cut_off: judgement.hours_cut_off[site],
    };
    let mut sites: Vec<_> = named.into_iter().map(row).collect();
    sites.sort_by(|a, b| {
        b.hours_cut_off.total_cmp(&a.hours_cut_off).then(b.hours_short.total_cmp(&a.hours_short))
    });
    sites
}

fn connections(built: &Built<'_>, judgement: &Judgement) -> Vec<ConnectionHours> {
    let instance = built.instance();
    let rows = built.design().connections.iter().zip(&judgement.hours_down);
    let rows = rows.map(|(connection, &hours_down)| {
        let offer = &instance.offers()[connection.offer];
        let [a, b] = [offer.a, offer.b].map(|site| instance.sites()[site].id.clone());
        let product = offer.product.map(|id| instance.products()[id].name.clone());
        ConnectionHours { product, a, b, hours_down }
    });
    rows.collect()
}
