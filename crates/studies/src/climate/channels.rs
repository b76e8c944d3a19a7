//! One set of channels for a placement, by the ε-constraint method over a few key weathers.
//!
//! The key weathers become conditions of one instance, so the method gives them shared channels.
//! It maximises the throughput T₀ in one of them subject to Tₖ ≥ εₖ T₀ in the others. Several ε
//! are tried, each set of channels is priced over the whole record, and the best is kept.

use meshbeam_network::{Atmosphere, Control, Instance, Outcome, Routing, connect_all};

use super::assessment::Group;
use super::error::ClimateError;
use super::placement::most_replans;
use super::pool::{Tuning, tuning_of};
use super::runner::{Installation, Runner};

/// The effort of one trial.
const TRIAL_EFFORT: f64 = 0.15;
/// Each key weather is a copy of the network for the method to plan, so they are kept few.
const MOST_KEYS: usize = 8;

/// Channels that leave some hours with no routes must raise the objective by this share, so that
/// the search's noise never buys an outage. On a tiny network any gain counts.
const LEAST_GAIN_FOR_OUTAGE: f64 = 0.05;

/// Optical links with their channels.
#[derive(Clone)]
pub(super) struct Design {
    pub(super) installation: Installation,
    /// Routes on it for the scenario's own weather and conditions, if they have any.
    pub(super) own: Option<Outcome>,
}

impl Design {
    /// Whether it is better than `other`. One that meets the scenario's conditions always is,
    /// against one that does not.
    pub(super) fn beats(&self, other: &Self, runner: &Runner<'_>, slack: f64) -> bool {
        if !runner.given.conditions().is_empty() && self.own.is_some() != other.own.is_some() {
            return self.own.is_some();
        }
        runner.rank(&self.installation).beats(runner.rank(&other.installation), slack)
    }
}

/// A weather that the channels are chosen for.
struct Key {
    air: Atmosphere,
    /// Its index in the record, unless it is the scenario's own weather alone.
    weather: Option<usize>,
    /// The best routes there with retuning.
    retuned: Option<Routing>,
    /// What those carry.
    retuned_mbps: f64,
    /// Whether its throughput is aimed for. If not, it is enough that every demand has a route.
    counts: bool,
    /// Its routes in the best trial so far.
    routes: Option<Routing>,
}

#[derive(Clone, Copy)]
struct Trial {
    /// The key whose throughput is maximised.
    lead: usize,
    /// εₖ is this share of the ratio that the two weathers' throughputs have with retuning.
    share: f64,
    /// The key whose retuned routes all begin from, in place of the best trial's.
    start: Option<usize>,
    /// Whether the method may place other optical links.
    moves_links: bool,
    /// Keys that carry less than this even with retuning are given up.
    least_mbps: f64,
}

impl Trial {
    fn new(lead: usize, share: f64, start: Option<usize>) -> Self {
        Self { lead, share, start, moves_links: false, least_mbps: 0.0 }
    }
}

pub(super) struct ChannelSearch {
    /// The first decides the objective.
    keys: Vec<Key>,
    /// The keys of the usual weather, of the weather at 99% of the time, and of the scenario's.
    usual: usize,
    bad: usize,
    own: Option<usize>,
    pub(super) best: Design,
    has_tried: bool,
}

impl ChannelSearch {
    /// Chooses channels for some links. Trials after the first end at the effort `until`.
    pub(super) fn run(
        runner: &mut Runner<'_>,
        placement: &Installation,
        until: f64,
    ) -> Result<Self, ClimateError> {
        runner.cover(placement)?;
        let mut search = Self::with_keys(runner, placement)?;
        for trial in search.trials(runner) {
            if search.has_tried
                && (!search.could_gain(runner, 0.0) || !runner.effort.allows_until(until))
            {
                break;
            }
            search.attempt(runner, trial)?;
        }
        for trial in search.trials_giving_up(runner) {
            let gain = Self::least_gain(runner, trial);
            if search.could_gain(runner, gain) && runner.effort.allows_until(until) {
                search.attempt(runner, trial)?;
            }
        }
        if !search.has_tried {
            search.keep_first_routes(runner)?;
        }
        Ok(search)
    }

    /// Lets the method move optical links too, now that it sees the key weathers together.
    pub(super) fn move_links(&mut self, runner: &mut Runner<'_>) -> Result<(), ClimateError> {
        if self.keys.len() > 1 && self.could_gain(runner, 0.0) {
            self.attempt(runner, Trial { moves_links: true, ..Trial::new(0, 0.5, None) })?;
        }
        Ok(())
    }

    fn with_keys(runner: &Runner<'_>, placement: &Installation) -> Result<Self, ClimateError> {
        let best = Design { installation: placement.clone(), own: None };
        let mut search =
            Self { keys: Vec::new(), usual: 0, bad: 0, own: None, best, has_tried: false };
        let assessment = runner.price(placement);
        let planned = || assessment.groups.iter().filter(|group| group.routing.is_some());
        let slowest = planned().rev().min_by(|a, b| a.rates.mbps.total_cmp(&b.rates.mbps));
        if let Some(slowest) = slowest {
            let at = |share| assessment.at_share(share).unwrap_or(slowest);
            search.add_key(runner, at(runner.objective.share().unwrap_or(0.5)), true);
            search.usual = search.add_key(runner, at(0.5), true);
            // The densest weather that the same routes serve as well stands for all of them.
            let bad = at(0.99);
            let mut alike =
                planned().filter(|one| one.routing == bad.routing && one.rates == bad.rates);
            search.bad = search.add_key(runner, alike.next_back().unwrap_or(bad), true);
            for extreme in [slowest].into_iter().chain(planned().next_back()) {
                search.add_key(runner, extreme, false);
            }
        }
        if !placement.radio_only {
            search.add_own_weather(runner)?;
        }
        Ok(search)
    }

    fn add_key(&mut self, runner: &Runner<'_>, group: &Group, counts: bool) -> usize {
        self.keys.iter().position(|key| key.weather == Some(group.weather)).unwrap_or_else(|| {
            self.keys.push(Key {
                air: runner.weathers.list[group.weather].air,
                weather: Some(group.weather),
                retuned: group.routing.map(|index| runner.pool.routing(index).clone()),
                retuned_mbps: group.rates.mbps,
                counts,
                routes: None,
            });
            self.keys.len() - 1
        })
    }

    /// The plan that is handed over has routes for the scenario's weather, so that is a key too.
    /// It stands in for the usual weather where the two are alike, which saves a copy.
    fn add_own_weather(&mut self, runner: &Runner<'_>) -> Result<(), ClimateError> {
        let own = runner.given.with_fso_links(&self.best.installation.links)?;
        let Ok(first) = connect_all(&own, &Control::default()) else { return Ok(()) };
        let (own, air) = (own.without_conditions(), own.atmosphere());
        let is_alike = |key: &&mut Key| {
            runner.weathers.same_demands(&own)
                && key.retuned.as_ref().is_some_and(|routing| {
                    let change = routing.throughput_mbps(&own) / key.retuned_mbps - 1.0;
                    change.abs() <= runner.tolerance
                        && Outcome::new(routing.clone(), None).validate(&own).is_ok()
                })
        };
        if let Some(usual) = self.keys.get_mut(self.usual).filter(is_alike) {
            usual.air = air;
            self.own = Some(self.usual);
        } else {
            let retuned = Some(first.routing);
            self.keys.push(Key {
                air,
                weather: None,
                retuned,
                retuned_mbps: 0.0,
                counts: false,
                routes: None,
            });
            self.own = Some(self.keys.len() - 1);
        }
        Ok(())
    }

    fn trials(&self, runner: &Runner<'_>) -> Vec<Trial> {
        if self.keys.is_empty() {
            return Vec::new();
        }
        let mut trials = vec![
            Trial::new(0, 0.0, Some(0)),
            Trial::new(self.usual, 0.9, Some(if self.usual == 0 { self.bad } else { 0 })),
            Trial::new(0, 0.5, None),
        ];
        if runner.effort.is_tiny {
            trials.extend([1.0, 0.75, 0.25].map(|share| Trial::new(self.usual, share, None)));
            trials.push(Trial::new(self.bad, 0.0, Some(self.bad)));
        }
        trials
    }

    /// Routes for the worst hours can tie up radios that all other hours would gain from.
    fn trials_giving_up(&self, runner: &Runner<'_>) -> Vec<Trial> {
        let Some(lead) = self.keys.first().filter(|_| self.has_tried) else { return Vec::new() };
        let in_record = self.keys.iter().filter(|key| key.weather.is_some());
        let mut levels: Vec<_> = in_record.map(|key| key.retuned_mbps).collect();
        levels.retain(|&mbps| mbps <= lead.retuned_mbps);
        levels.sort_by(f64::total_cmp);
        levels.dedup();
        let (skipped, shares): (_, &[f64]) = match runner.effort.is_tiny {
            true => (1, &[0.0, 1.0]),
            false => ((levels.len() - 1).max(1), &[0.0]),
        };
        let trials = levels.into_iter().skip(skipped).flat_map(|least_mbps| {
            shares.iter().map(move |&share| Trial { least_mbps, ..Trial::new(0, share, Some(0)) })
        });
        trials.collect()
    }

    /// The share by which a trial's objective must exceed the best so far, or else tie with it.
    fn least_gain(runner: &Runner<'_>, trial: Trial) -> f64 {
        let risks_outage = trial.least_mbps > 0.0 && !runner.effort.is_tiny;
        if risks_outage { LEAST_GAIN_FOR_OUTAGE } else { 0.0 }
    }

    /// Whether retuning would do better than the best channels, by at least this share.
    fn could_gain(&self, runner: &Runner<'_>, share: f64) -> bool {
        let ceiling = runner.rank(&self.best.installation.retuned());
        ceiling.beats(runner.rank(&self.best.installation).raised_by(share), 0.0)
    }

    fn attempt(&mut self, runner: &mut Runner<'_>, trial: Trial) -> Result<(), ClimateError> {
        let is_served =
            |key: usize| self.keys[key].retuned_mbps >= trial.least_mbps || Some(key) == self.own;
        let others: Vec<_> =
            (0..self.keys.len()).filter(|&key| key != trial.lead && is_served(key)).collect();
        let instance = self.joint_instance(runner, trial, &others)?;
        let start = self.start(runner, &instance, trial, &others);
        let outcome = match start {
            // With a single weather, the routes in hand settle the channels.
            Some(start)
                if instance.conditions().is_empty() && runner.weathers.same_demands(&instance) =>
            {
                start
            }
            start => match runner.solve(&instance, start, TRIAL_EFFORT)? {
                Some(outcome) => outcome,
                None => return Ok(()),
            },
        };

        let mut installation = self.best.installation.clone();
        if trial.moves_links {
            installation.links = runner.bought_by(&outcome);
        }
        installation.tuning = tuning(runner, outcome.routings());
        let mut conditions = outcome.conditions;
        let of_others = conditions.split_off(conditions.len() - others.len());
        let mut routes = vec![None; self.keys.len()];
        others.iter().zip(of_others).for_each(|(&key, routing)| routes[key] = Some(routing));
        routes[trial.lead] = Some(outcome.routing);
        let own = self.own.and_then(|key| routes[key].clone());
        let own = own.map(|routing| Outcome::new(routing, None).with_conditions(conditions));
        let design = Design { installation, own };

        let (gain, slack) = (Self::least_gain(runner, trial), runner.slack());
        let rival = |runner: &Runner<'_>| runner.rank(&self.best.installation).raised_by(gain);
        let before = self.has_tried.then(|| rival(runner));
        runner.cover(&design.installation)?;
        let rank = runner.refine(&design.installation, most_replans(runner), |hope| {
            before.is_none_or(|rival| hope.beats(rival, slack))
        })?;
        if !self.has_tried || rank.beats(rival(runner), slack) {
            self.keys.iter_mut().zip(routes).for_each(|(key, routes)| key.routes = routes);
            self.best = design;
        }
        self.has_tried = true;
        self.add_neglected_weather(runner);
        Ok(())
    }

    /// The lead's weather, with the scenario's conditions and then one for each other key.
    fn joint_instance(
        &self,
        runner: &Runner<'_>,
        trial: Trial,
        others: &[usize],
    ) -> Result<Instance, ClimateError> {
        let lead = &self.keys[trial.lead];
        let (mut instance, own) = if trial.moves_links {
            (runner.instance.with_atmosphere(lead.air), runner.given.clone())
        } else {
            let installation = self.best.installation.retuned();
            (
                runner.equipped(&installation, lead.air)?,
                runner.given.with_fso_links(&installation.links)?,
            )
        };
        if self.own.is_some() {
            instance = instance.with_conditions_of(&own);
        }
        for &key in others {
            let Key { air, retuned_mbps, counts, .. } = self.keys[key];
            let ratio = if counts { retuned_mbps / lead.retuned_mbps } else { 0.0 };
            let name = format!("the record's weather {key}");
            instance = instance.with_weather_condition(&name, air, trial.share * ratio.min(1.0));
        }
        Ok(instance)
    }

    /// Copies with no routes of their own begin from the lead's, whose channels are sure to fit.
    fn start(
        &self,
        runner: &Runner<'_>,
        instance: &Instance,
        trial: Trial,
        others: &[usize],
    ) -> Option<Outcome> {
        let earlier = |key: usize| self.keys[key].routes.as_ref().filter(|_| trial.start.is_none());
        let from = trial.start.unwrap_or(trial.lead);
        let lead = earlier(trial.lead).or(self.keys[from].retuned.as_ref())?;
        let own = self.best.own.as_ref().filter(|_| trial.start.is_none());
        let own_conditions = 0..instance.conditions().len() - others.len();
        let mut earlier = (own_conditions.map(|at| own.map(|own| &own.conditions[at])))
            .chain(others.iter().map(|&key| earlier(key)));
        let fitted = |instance: &Instance| {
            if runner.weathers.same_demands(instance) {
                lead.clone()
            } else {
                Routing { routes: vec![Vec::new(); instance.commodities().len()] }
            }
        };
        let mut start = Outcome::new(fitted(instance), None);
        start.conditions = (instance.conditions().iter())
            .map(|copy| earlier.next().flatten().cloned().unwrap_or_else(|| fitted(&copy.instance)))
            .collect();
        Some(start)
    }

    /// Constraint generation: the weather that the best channels serve worst joins the keys. On a
    /// large network only one with no routes at all is worth the further copy.
    fn add_neglected_weather(&mut self, runner: &Runner<'_>) {
        let installation = &self.best.installation;
        let (kept, retuned) = (runner.price(installation), runner.price(&installation.retuned()));
        let losses = kept.groups.iter().zip(&retuned.groups).filter_map(|(kept, retuned)| {
            let loss = retuned.hours * (retuned.rates.mbps - kept.rates.mbps);
            let is_new = self.keys.iter().all(|key| key.weather != Some(retuned.weather));
            let counts = kept.routing.is_none() || runner.effort.is_tiny;
            (loss > 0.0 && is_new && counts).then_some((loss, retuned))
        });
        if let Some((_, group)) = losses.max_by(|a, b| a.0.total_cmp(&b.0))
            && self.keys.len() < MOST_KEYS
        {
            self.add_key(runner, group, true);
        }
    }

    /// Fixed channels can leave the key weathers with no plan together. The channels are then
    /// those of the scenario's own plan, or failing that, of the weather that counts the most.
    fn keep_first_routes(&mut self, runner: &mut Runner<'_>) -> Result<(), ClimateError> {
        if self.own.is_some() {
            let own = runner.given.with_fso_links(&self.best.installation.links)?;
            self.best.own = runner.solve(&own, None, TRIAL_EFFORT)?;
        }
        self.best.installation.tuning = match &self.best.own {
            Some(own) => tuning(runner, own.routings()),
            None => tuning(runner, self.keys.iter().take(1).flat_map(|key| &key.retuned)),
        };
        runner.cover(&self.best.installation)
    }
}

/// Pools the channels that these routes need. A site with a radio for each channel that it may use
/// gets them all, and if every site has, there is nothing to retune and no tuning.
fn tuning<'r>(runner: &mut Runner<'_>, routes: impl Iterator<Item = &'r Routing>) -> Option<usize> {
    let instance = &runner.instance;
    let mut tuning: Tuning = routes.flat_map(|routing| tuning_of(instance, routing)).collect();
    let mut has_choice = false;
    for site in 0..instance.topology().sites().len() {
        let allowed = (0..instance.channels()).filter(|&one| instance.allows_channel(site, one));
        if allowed.clone().count() <= instance.radios(site) {
            tuning.extend(allowed.map(|channel| (site, channel)));
        } else {
            has_choice |= instance.radios(site) > 0;
        }
    }
    has_choice.then(|| runner.pool.add_tuning(tuning))
}
