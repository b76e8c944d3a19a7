//! Turns the pool's routings into checked plans, and takes the figures from those.

use std::cell::Cell;

use meshbeam_network::{Atmosphere, Control, Instance, LinkId, Outcome, Plan, arcs_of};
use meshbeam_planner::Options;
use meshbeam_planner::steps::{Solved, describe};

use super::assessment::Group;
use super::error::ClimateError;
use super::figures::{Curve, Levels, TIE};
use super::results::{KeptChannels, Performance, State};
use super::runner::{Installation, Links, Runner};
use crate::fairness::is_max_min;

/// Throughputs this close are one state.
const ROUNDING: f64 = 1e-12;
/// The hops of all the states' plans that are held in memory, where states are many.
const MOST_HOPS_HELD: usize = 2_000_000;

pub(super) struct Checker<'a> {
    runner: &'a Runner<'a>,
    options: &'a Options,
    control: &'a Control,
    hops_held: Cell<usize>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(runner: &'a Runner<'a>, options: &'a Options, control: &'a Control) -> Self {
        Self { runner, options, control, hops_held: Cell::new(0) }
    }

    /// The figures of some equipment, on the routes of `kept` and with retuning.
    pub(super) fn performance(
        &self,
        installation: &Installation,
        kept: Vec<Group>,
    ) -> Result<Performance, ClimateError> {
        let mut retuned = self.runner.price(&installation.retuned()).groups;
        // Under max-min fairness the pool may have preferred fairer routes that carry a little less.
        for (retuned, kept) in retuned.iter_mut().zip(&kept) {
            if is_max_min(&self.runner.instance) && kept.rates.mbps > retuned.rates.mbps {
                (retuned.routing, retuned.rates) = (kept.routing, kept.rates);
            }
        }
        let (kept, states) =
            (self.states(installation, kept)?, self.states(&installation.retuned(), retuned)?);
        let (kept_curve, ceiling) = (curve(&kept), curve(&states));
        let (kept_levels, levels) = (kept_curve.levels(), ceiling.levels());
        let topology = self.runner.instance.topology();
        let names = |link: LinkId| topology.arc_names(arcs_of(link)[0]).map(str::to_owned);
        Ok(Performance {
            fso_links: self.built(installation).into_iter().map(names).collect(),
            kept_channels: KeptChannels {
                mean_mbps: snapped(kept_curve.mean_mbps(), ceiling.mean_mbps()),
                exceeded_mbps: Levels {
                    two_nines: snapped(kept_levels.two_nines, levels.two_nines),
                    three_nines: snapped(kept_levels.three_nines, levels.three_nines),
                    four_nines: snapped(kept_levels.four_nines, levels.four_nines),
                },
                fair_mbps: mean_fair_mbps(&kept),
                states: kept,
            },
            mean_mbps: ceiling.mean_mbps(),
            exceeded_mbps: levels,
            fair_mbps: mean_fair_mbps(&states),
            states,
        })
    }

    /// The optical links, installed ones included.
    pub(super) fn built(&self, installation: &Installation) -> Links {
        let mut all = [&installation.links[..], &self.runner.installed].concat();
        all.retain(|_| !installation.radio_only);
        all.sort_unstable();
        all
    }

    fn states(
        &self,
        installation: &Installation,
        mut groups: Vec<Group>,
    ) -> Result<Vec<State>, ClimateError> {
        let regimes = &self.runner.weathers.regimes;
        let cut_off = |group: &Group| regimes[group.situation.regime].cut_off.as_deref();
        groups.sort_by(|a, b| {
            (b.rates.mbps.total_cmp(&a.rates.mbps))
                .then(b.rates.fair_mbps.total_cmp(&a.rates.fair_mbps))
                .then(a.routing.cmp(&b.routing))
                .then(cut_off(a).cmp(&cut_off(b)))
        });
        let alike = |a: &Group, b: &Group| {
            // Fair rates depend on every radio, and not only on those of the bottleneck.
            let same_fair_rates = a.rates.fair_mbps == b.rates.fair_mbps
                && (a.rates.fair_mbps == 0.0 || a.situation.regime == b.situation.regime);
            a.routing == b.routing
                && b.rates.mbps >= a.rates.mbps * (1.0 - ROUNDING)
                && same_fair_rates
                && cut_off(a) == cut_off(b)
        };
        groups.chunk_by(alike).map(|same| self.state(installation, same)).collect()
    }

    /// Checks the routes of some groups in the worst of their weathers.
    fn state(&self, installation: &Installation, same: &[Group]) -> Result<State, ClimateError> {
        let runner = self.runner;
        let worst = same.iter().map(|group| group.weather).max().unwrap_or(0);
        let air = runner.weathers.list[worst].air;
        let Atmosphere { attenuation_db_per_km, cn2, rain_mm_per_h, .. } = air;
        let is_fair = is_max_min(&runner.instance);
        let mut state = State {
            hours: same.iter().map(|group| group.hours).sum(),
            attenuation_db_per_km,
            cn2,
            rain_mm_per_h,
            throughput_mbps: 0.0,
            fair_mbps: is_fair.then_some(0.0),
            reason: None,
            plan: None,
        };
        let Some(routing) = same[0].routing else {
            state.reason = Some(self.reason(installation, air)?);
            return Ok(state);
        };
        let instance =
            runner.equipped(&Installation { radio_only: false, ..installation.clone() }, air)?;
        let plan =
            self.plan(&instance, Outcome::new(runner.pool.routing(routing).clone(), None))?;
        state.throughput_mbps = plan.throughput_mbps;
        state.fair_mbps = plan.fair_mbps().filter(|_| is_fair);
        let hops_held = self.hops_held.get() + runner.pool.routing(routing).hops().count();
        let states_are_few = installation.tuning.is_none() && !runner.instance.radios_fade();
        if states_are_few || hops_held <= MOST_HOPS_HELD {
            self.hops_held.set(hops_held);
            state.plan = Some(plan);
        }
        Ok(state)
    }

    fn reason(&self, installation: &Installation, air: Atmosphere) -> Result<String, ClimateError> {
        let cut_off = self.runner.weathers.cut_off(&self.runner.equipped(installation, air)?);
        let links = match installation.tuning {
            Some(_) => "the kept channels and the optical links that are up",
            None => "the optical links that are up",
        };
        Ok(cut_off.unwrap_or_else(|| format!("{links} do not reach every demand")))
    }

    pub(super) fn plan(&self, instance: &Instance, outcome: Outcome) -> Result<Plan, ClimateError> {
        let solved = Solved { outcome, notes: Vec::new() };
        Ok(describe(instance, self.options, &solved, self.control)?)
    }
}

/// Equal figures that were summed in another order come out equal. A true excess stays in sight.
fn snapped(kept_mbps: f64, ceiling_mbps: f64) -> f64 {
    if (kept_mbps - ceiling_mbps).abs() <= TIE * ceiling_mbps { ceiling_mbps } else { kept_mbps }
}

fn curve(states: &[State]) -> Curve {
    Curve::new(states.iter().map(|state| (state.throughput_mbps, state.hours)))
}

fn mean_fair_mbps(states: &[State]) -> Option<f64> {
    let rates: Option<Vec<_>> =
        states.iter().map(|state| Some((state.fair_mbps?, state.hours))).collect();
    Some(Curve::new(rates?.into_iter()).mean_mbps())
}
