//! Calls the planning method where it is needed, and puts what it finds in the pool.

use std::cell::OnceCell;

use meshbeam_network::{
    Atmosphere, Condition, Control, Instance, LinkId, NoPlan, Outcome, Routing, arcs_of, connect,
    connect_all,
};
use meshbeam_planner::steps::solve;
use meshbeam_planner::{Options, PlanError};

use super::assessment::{Assessment, Group};
use super::effort::{Effort, REPLAN_EFFORT};
use super::error::ClimateError;
use super::figures::{Objective, Rank};
use super::pool::{Pool, Situation};
use super::regimes::Weathers;
use super::settings::Settings;

/// The links that a placement buys, in rising order.
pub(super) type Links = Vec<LinkId>;

/// What stays the same in every weather.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Installation {
    pub(super) links: Links,
    /// Whether even the installed optical links are left out.
    pub(super) radio_only: bool,
    /// The channels, as an index into the pool, unless the radios are retuned for each weather.
    pub(super) tuning: Option<usize>,
}

impl Installation {
    /// These links, with retuning.
    pub(super) fn placing(links: &[LinkId]) -> Self {
        Self { links: links.to_vec(), ..Self::default() }
    }

    pub(super) fn radio_only() -> Self {
        Self { radio_only: true, ..Self::default() }
    }

    pub(super) fn retuned(&self) -> Self {
        Self { tuning: None, ..self.clone() }
    }
}

pub(super) struct Runner<'a> {
    /// The scenario as it was given, in its own weather and with its conditions.
    pub(super) given: &'a Instance,
    /// The same without conditions.
    pub(super) instance: Instance,
    pub(super) weathers: &'a Weathers,
    pub(super) objective: Objective,
    pub(super) pool: Pool,
    pub(super) effort: Effort<'a>,
    pub(super) installed: Links,
    /// The latest reason that the method gave for having no plan.
    pub(super) no_plan: Option<NoPlan>,
    /// A group is planned for only if it could rise by more than this share.
    pub(super) tolerance: f64,
    options: &'a Options,
    /// Each link's optical capacities in each weather, once asked for.
    capacities: Vec<OnceCell<Vec<[f64; 2]>>>,
}

impl<'a> Runner<'a> {
    pub(super) fn new(
        given: &'a Instance,
        weathers: &'a Weathers,
        settings: &Settings,
        options: &'a Options,
        control: &'a Control,
    ) -> Self {
        let (instance, links) = (given.without_conditions(), given.topology().links());
        Self {
            given,
            effort: Effort::new(&instance, options.effort, control),
            instance,
            weathers,
            objective: settings.objective,
            pool: Pool::default(),
            installed: (0..links.len()).filter(|&link| links[link].installed).collect(),
            no_plan: None,
            tolerance: settings.tolerance,
            options,
            capacities: vec![OnceCell::new(); links.len()],
        }
    }

    /// Lets the method place the links of `instance`, and gives those that its routes buy.
    pub(super) fn place(
        &mut self,
        instance: &Instance,
        start: Option<Routing>,
        effort: f64,
    ) -> Result<Option<Links>, ClimateError> {
        let start = start.filter(|_| self.weathers.same_demands(instance));
        let outcome = self.solve(instance, start.map(|start| Outcome::new(start, None)), effort)?;
        Ok(outcome.map(|outcome| self.bought_by(&outcome)))
    }

    /// The routes to begin from, in a weather that need not be in the record.
    pub(super) fn start(&self, installation: &Installation, air: Atmosphere) -> Option<Routing> {
        let regime = self.weathers.regime_near(air);
        let mbps = |link| self.instance.fso_mbps_in(link, air);
        self.pool.start(&self.situation(installation, regime, mbps)).cloned()
    }

    pub(super) fn assess(&self, installation: &Installation) -> Assessment {
        let mut assessment = self.price(installation);
        assessment.find_ceilings(self.weathers, &self.pool);
        assessment
    }

    /// As [`Self::assess`], but without the ceilings, which take the most time.
    pub(super) fn price(&self, installation: &Installation) -> Assessment {
        let list = &self.weathers.list;
        let in_each = |link| {
            list.iter().map(|weather| self.instance.fso_mbps_in(link, weather.air)).collect()
        };
        let situations = self.weathers.regime_of.iter().enumerate().map(|(weather, &regime)| {
            self.situation(installation, regime, |link| {
                self.capacities[link].get_or_init(|| in_each(link))[weather]
            })
        });
        Assessment::new(self.weathers, situations, &self.pool)
    }

    pub(super) fn rank(&self, installation: &Installation) -> Rank {
        self.price(installation).rank(self.objective)
    }

    /// How near two ranks must be on the objective to tie.
    pub(super) fn slack(&self) -> f64 {
        self.tolerance / 5.0
    }

    /// Plans for up to `most` of the weathers that decide the equipment's rank, and gives up early
    /// once `is_contender` refuses the best rank that it could still reach.
    pub(super) fn refine(
        &mut self,
        installation: &Installation,
        most: usize,
        is_contender: impl Fn(Rank) -> bool,
    ) -> Result<Rank, ClimateError> {
        let mut assessment = self.assess(installation);
        for _ in 0..most {
            let hopeful = is_contender(assessment.ceiling_rank(self.objective));
            let share = self.objective.share();
            let for_level =
                share.and_then(|share| assessment.next_for_level(share, self.tolerance));
            match for_level.or_else(|| assessment.next_for_mean(self.tolerance)) {
                Some(group) if hopeful && self.effort.may_go_on() => {
                    self.replan(installation, group, REPLAN_EFFORT)?;
                }
                _ => break,
            }
            assessment.update(self.weathers, &self.pool);
        }
        Ok(assessment.rank(self.objective))
    }

    /// Plans for one group, from the pool's best start. Fixed channels take half of the effort,
    /// since only routes are left to choose.
    pub(super) fn replan(
        &mut self,
        installation: &Installation,
        group: &Group,
        effort: f64,
    ) -> Result<(), ClimateError> {
        let instance = self.equipped(installation, self.weathers.list[group.weather].air)?;
        if self.weathers.same_demands(&instance) {
            let start = self.pool.start(&group.situation).cloned();
            let effort = if installation.tuning.is_some() { effort / 2.0 } else { effort };
            self.place(&instance, start, effort)?;
        }
        self.pool.mark_planned(group.situation.clone());
        Ok(())
    }

    /// Finds some routes, however poor, in every weather that has none and could have, so that a
    /// lack of time is never reported as an outage.
    pub(super) fn cover(&mut self, installation: &Installation) -> Result<(), ClimateError> {
        let groups = self.assess(installation).groups;
        for group in groups.iter().rev().filter(|group| group.routing.is_none()) {
            let (situation, nothing) = (&group.situation, group.rates);
            let could_have = group.ceiling.mbps > 0.0
                && self.pool.ceiling(self.weathers, situation, nothing).mbps > 0.0;
            if could_have && self.pool.best(situation).is_none() {
                let instance =
                    self.equipped(installation, self.weathers.list[group.weather].air)?;
                match connect(&instance, &Control::default()) {
                    Ok(routing) => self.pool.add(self.weathers, &instance, routing),
                    Err(reason) => self.no_plan = Some(reason),
                }
                if self.pool.best(situation).is_none() {
                    self.pool.mark_planned(situation.clone());
                }
            }
        }
        Ok(())
    }

    /// The network with some equipment, in one weather and without conditions.
    pub(super) fn equipped(
        &self,
        installation: &Installation,
        air: Atmosphere,
    ) -> Result<Instance, ClimateError> {
        let mut instance = self.instance.with_fso_links(&installation.links)?.with_atmosphere(air);
        if installation.radio_only {
            instance = instance.under(&Condition::without_optics(0.0))?;
        }
        let Some(tuning) = installation.tuning else { return Ok(instance) };
        let mut channels = vec![Vec::new(); instance.topology().sites().len()];
        self.pool.tuning(tuning).iter().for_each(|&(site, channel)| channels[site].push(channel));
        Ok(instance.tuned_to(&channels))
    }

    /// Those of `links` that count against the budget, each once and in order.
    pub(super) fn bought(&self, mut links: Links) -> Links {
        links.retain(|link| self.installed.binary_search(link).is_err());
        links.sort_unstable();
        links.dedup();
        links
    }

    /// The links that any of an outcome's routes need to be bought.
    pub(super) fn bought_by(&self, outcome: &Outcome) -> Links {
        self.bought(outcome.optical_links(&self.instance))
    }

    /// Calls the method, and pools its routes. Gives `None` if there is no plan.
    pub(super) fn solve(
        &mut self,
        instance: &Instance,
        start: Option<Outcome>,
        effort: f64,
    ) -> Result<Option<Outcome>, ClimateError> {
        let mut options = self.options.clone();
        (options.start, options.start_conditions) = (None, Vec::new());
        if let Some(start) = start {
            options.set_start(start);
        }
        // No figure needs a bound, and a short search has no time to gain from one.
        options.skip_relaxation |= effort < 1.0;
        // Each routing may make a state, and so may each weather in which some link is fading.
        let states = (self.pool.len() + self.weathers.list.len() / 20).min(200);
        self.effort.checks = 10 + 2 * states + 6 * self.weathers.regimes.len();
        let (call_effort, control) = self.effort.for_call(effort);
        options.effort = call_effort;
        let found = solve(instance, &options, &control);
        self.effort.spend(effort);
        let outcome = match found {
            Ok(solved) => solved.outcome,
            Err(PlanError::Exact(meshbeam_milp::Error::OutOfTime { .. })) => {
                let Ok(outcome) = connect_all(instance, &control) else { return Ok(None) };
                outcome
            }
            Err(PlanError::NoPlan(reason)) => {
                self.no_plan = Some(reason);
                return Ok(None);
            }
            Err(error) => return Err(error.into()),
        };
        self.pool.add(self.weathers, instance, outcome.routing.clone());
        for (copy, routing) in instance.conditions().iter().zip(&outcome.conditions) {
            self.pool.add(self.weathers, &copy.instance, routing.clone());
        }
        Ok(Some(outcome))
    }

    fn situation(
        &self,
        installation: &Installation,
        regime: usize,
        mbps: impl Fn(LinkId) -> [f64; 2],
    ) -> Situation {
        let links =
            installation.links.iter().chain(&self.installed).filter(|_| !installation.radio_only);
        let arcs = links.flat_map(|&link| arcs_of(link).into_iter().zip(mbps(link)));
        let mut optical_mbps: Vec<_> = arcs.filter(|entry| entry.1 > 0.0).collect();
        optical_mbps.sort_by_key(|entry| entry.0);
        Situation { regime, tuning: installation.tuning, optical_mbps }
    }
}
