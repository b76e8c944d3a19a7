//! Plans for each split of the hours, and judges each plan over the whole record.

use std::cmp::Ordering;
use std::time::{Duration, Instant};

use meshbeam_catalogue::{Built, Design, Instance, Plan, TOLERANCE, check};
use meshbeam_catalogue_planner::{Options, PlanError, plan};
use meshbeam_network::{Condition, Control, Progress};

use super::judge::{Judgement, is_met, judge};
use super::results::{ClimateError, RecordedWeather};
use super::split::{Split, splits};

/// A split's plan can fail in a weather between its two worst, as when rain slows a link that the
/// routers go on using. That weather is then added, and the split is planned again.
const PLANS_PER_SPLIT: usize = 3;
/// Where the objective is beyond the budget, each round lets this many times the hours go.
const LOOSENING: f64 = 3.0;
/// Shares of the time left: for the scenario's ordinary plan, for a round of splits that others may
/// follow, and for one plan of a split.
const FIRST_PLAN_TIME: f64 = 0.25;
const BUDGET_ROUND_TIME: f64 = 0.5;
const SPLIT_PLAN_TIME: f64 = 0.6;

/// A record, and how much of it may be missed.
pub(super) struct Target<'a> {
    pub(super) weathers: &'a [RecordedWeather],
    pub(super) hours_allowed: f64,
}

/// A plan, and how it does.
pub(super) struct Trial {
    /// Indices into the weathers.
    pub(super) planned_for: Vec<usize>,
    pub(super) plan: Plan,
    pub(super) design: Design,
    pub(super) judgement: Judgement,
    pub(super) meets_objective: bool,
    pub(super) is_over_budget: bool,
    /// Whether it carries its demands in the scenario's own weather and conditions.
    meets_scenario: bool,
}

/// All that was tried.
pub(super) struct Trials {
    /// The plan for the scenario alone, with no budget.
    pub(super) ordinary: Trial,
    pub(super) others: Vec<Trial>,
    /// The demands that the ordinary plan serves. Every plan answers for them.
    pub(super) demands: Vec<usize>,
    /// Whether the deadline or an interrupt left a plan untried.
    pub(super) was_stopped: bool,
}

impl Trial {
    /// Of those that meet the objective the cheapest comes first, and of the others the nearest.
    pub(super) fn better_first(&self, other: &Self) -> Ordering {
        let faults = |one: &Self| (one.is_over_budget, !one.meets_objective, !one.meets_scenario);
        let figures = |one: &Self| match one.meets_objective {
            true => [one.plan.cost, one.judgement.hours_missed, 0.0],
            false => [one.judgement.hours_missed, one.judgement.site_hours(), one.plan.cost],
        };
        let ranks = [self, other].map(|one| (faults(one), figures(one)));
        ranks[0].partial_cmp(&ranks[1]).unwrap_or(Ordering::Equal)
    }
}

impl Trials {
    pub(super) fn all(&self) -> impl Iterator<Item = &Trial> {
        [&self.ordinary].into_iter().chain(&self.others)
    }

    pub(super) fn best(&self) -> &Trial {
        self.all().min_by(|a, b| a.better_first(b)).unwrap_or(&self.ordinary)
    }
}

/// A budget is only a ceiling here, so the cheapest plans are sought without it. If none of them
/// meets the objective within it, ever more hours are let go, to come as near as the money allows.
pub(super) fn try_plans(
    instance: &Instance,
    target: &Target<'_>,
    options: &Options,
    control: &Control,
) -> Result<Trials, ClimateError> {
    let has_budget = instance.scenario().budget.is_some();
    let mut run = Run { instance, target, options, control, longest_judging: Duration::ZERO };
    let ordinary = run.plan(&[], None, &control.clone().with_time_share(FIRST_PLAN_TIME))?;
    let design = ordinary.design.resolve(instance)?;
    let built = Built::new(instance, &design);
    let demands: Vec<_> = (0..instance.traffic().len()).filter(|&id| built.serves(id)).collect();
    let ordinary = run.judged(Vec::new(), ordinary, &demands)?;
    let mut trials = Trials { ordinary, others: Vec::new(), demands, was_stopped: false };
    if trials.ordinary.is_over_budget {
        // Not even the scenario's own weather can be met, so the money buys what it can there.
        let control = control.clone().without_observer().ending_early(run.longest_judging);
        let within = plan(instance, options, &control)?;
        trials.others.push(run.judged(Vec::new(), within, &trials.demands)?);
        return Ok(trials);
    }
    let mut hours_allowed = target.hours_allowed;
    while trials.best().judgement.hours_missed > hours_allowed && !trials.was_stopped {
        let share = if has_budget { BUDGET_ROUND_TIME } else { 1.0 };
        run.try_splits(hours_allowed, &mut trials, &control.clone().with_time_share(share))?;
        if !trials.all().any(|trial| trial.is_over_budget) {
            break;
        }
        hours_allowed = (LOOSENING * hours_allowed).max(1.0);
    }
    Ok(trials)
}

struct Run<'a> {
    instance: &'a Instance,
    target: &'a Target<'a>,
    options: &'a Options,
    control: &'a Control,
    longest_judging: Duration,
}

impl Run<'_> {
    fn try_splits(
        &mut self,
        hours_allowed: f64,
        trials: &mut Trials,
        control: &Control,
    ) -> Result<(), ClimateError> {
        let mut splits = splits(self.target.weathers, hours_allowed);
        splits.retain(|split| trials.all().all(|trial| trial.planned_for != split.worst));
        for (turn, split) in splits.iter().enumerate() {
            let done = (1 + turn) as f64 / (1 + splits.len()) as f64;
            self.control.report(Progress::new("planning for rain and fog").with_done(done));
            let own = control.clone().with_time_share(1.0 / (splits.len() - turn) as f64);
            self.try_split(split, trials, &own)?;
        }
        Ok(())
    }

    fn try_split(
        &mut self,
        split: &Split,
        trials: &mut Trials,
        control: &Control,
    ) -> Result<(), ClimateError> {
        let (mut planned_for, mut start) = (split.worst.clone(), trials.ordinary.design.clone());
        for _ in 0..PLANS_PER_SPLIT {
            if self.control.clone().ending_early(self.longest_judging).should_stop() {
                trials.was_stopped = true;
                break;
            }
            let own = control.clone().with_time_share(SPLIT_PLAN_TIME);
            let plan = self.plan(&planned_for, Some(start), &own);
            if let Err(ClimateError::Plan(PlanError::NothingServed(_))) = plan {
                break;
            }
            let trial = self.judged(planned_for.clone(), plan?, &trials.demands)?;
            let next = next_weather(split, &trial).filter(|_| !trial.meets_objective);
            // More conditions only cost more.
            let best = trials.best();
            let is_too_dear = best.meets_objective && trial.plan.cost >= best.plan.cost;
            start = trial.design.clone();
            trials.others.push(trial);
            let Some(next) = next.filter(|_| !is_too_dear) else { break };
            planned_for.push(next);
        }
        Ok(())
    }

    /// Plans with these weathers as further conditions, and with no budget.
    fn plan(
        &self,
        planned_for: &[usize],
        start: Option<Design>,
        control: &Control,
    ) -> Result<Plan, ClimateError> {
        let mut scenario = self.instance.scenario().clone();
        scenario.budget = None;
        for weather in planned_for.iter().map(|&index| self.target.weathers[index]) {
            let mut condition = Condition::new(weather.name());
            while scenario.conditions.iter().any(|other| other.name == condition.name) {
                condition.name.push('′');
            }
            (condition.weather, condition.keep) = (Some(weather.stated()), 1.0);
            scenario.conditions.push(condition);
        }
        let instance = match scenario == *self.instance.scenario() {
            true => self.instance.clone(),
            false => self.instance.with_scenario(&scenario)?,
        };
        let mut options = self.options.clone();
        options.start = start.or(options.start);
        let control = control.clone().without_observer().ending_early(self.longest_judging);
        Ok(plan(&instance, &options, &control)?)
    }

    fn judged(
        &mut self,
        planned_for: Vec<usize>,
        plan: Plan,
        demands: &[usize],
    ) -> Result<Trial, ClimateError> {
        let started = Instant::now();
        // Conditions and the budget change no offer, so the design fits the scenario as given too.
        let mut design = plan.design.resolve(self.instance)?;
        let verdict = check(self.instance, &design);
        let meets_scenario = verdict.is_ok_and(|verdict| is_met(verdict.scale));
        if meets_scenario {
            // Its saved plan will list no demand as short, and must be judged alike when read back.
            design.served_last.clear();
        }
        let judgement = judge(&Built::new(self.instance, &design), demands, self.target.weathers);
        self.longest_judging = self.longest_judging.max(started.elapsed());
        let budget = self.instance.scenario().budget;
        Ok(Trial {
            meets_objective: judgement.hours_missed <= self.target.hours_allowed,
            is_over_budget: budget.is_some_and(|budget| plan.cost > budget * (1.0 + TOLERANCE)),
            meets_scenario,
            planned_for,
            plan,
            design,
            judgement,
        })
    }
}

/// The required weather in which a plan does worst. There is none if it fails even where it was
/// planned to hold, since more conditions would not mend that.
fn next_weather(split: &Split, trial: &Trial) -> Option<usize> {
    let scales = &trial.judgement.scales;
    let failed = (0..scales.len()).filter(|&id| split.is_required[id] && !is_met(scales[id]));
    let holds_as_planned = trial.planned_for.iter().all(|&id| is_met(scales[id]));
    failed.min_by(|&a, &b| scales[a].total_cmp(&scales[b])).filter(|_| holds_as_planned)
}
