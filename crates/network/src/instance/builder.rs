//! From a scenario to an instance.

use std::sync::Arc as Shared;

use super::derive::derive_links;
use super::extend::{BuiltIn, usable};
use super::find_conflicts::find_conflicts;
use super::geometry::Geometry;
use super::{ConflictRule, Frozen, Instance, Propagation, Span, Topology};
use crate::scenario::{Resolved, resolve, warnings};
use crate::settings::{FadingInterferers, Rf};
use crate::{InvalidScenario, Link, Place, Problem, Scenario, limits};

/// Builds an [`Instance`] with other models than the built-in ones.
#[must_use]
pub struct InstanceBuilder<'a> {
    scenario: &'a Scenario,
    propagation: Box<dyn Propagation>,
    conflict_rule: Option<Box<dyn ConflictRule + 'a>>,
}

impl<'a> InstanceBuilder<'a> {
    /// Takes capacities from this model.
    pub fn propagation(self, model: impl Propagation + 'static) -> Self {
        Self { propagation: Box::new(model), ..self }
    }

    /// Takes conflicts from this rule.
    pub fn conflict_rule(self, rule: impl ConflictRule + 'a) -> Self {
        Self { conflict_rule: Some(Box::new(rule)), ..self }
    }

    /// Validates the scenario, and reports all of its faults together.
    pub fn build(self) -> Result<Instance, InvalidScenario> {
        let Self { scenario, propagation, conflict_rule } = self;
        let Resolved { sites, positions, site_ids, links, demands } = resolve(scenario)?;
        let geometry = Geometry::new(positions);
        let links = match links {
            Some(listed) => listed,
            None => (derive_links(&geometry, &scenario.rf)?.into_iter())
                .map(|[a, b]| ([a, b], Link::new(&sites[a].id, &sites[b].id)))
                .collect(),
        };
        let mut topology = Topology::new(sites, site_ids, geometry, links);
        set_radio_capacities(&mut topology, &scenario.rf, &*propagation)?;
        let conflicts = find_conflicts(&topology, scenario, conflict_rule.as_deref())?;
        let (demand_ends, demands) = demands.into_iter().unzip();
        let frozen = Frozen {
            scenario: scenario.clone(),
            warnings: warnings(scenario),
            topology,
            conflicts,
            demands,
            demand_ends,
            propagation,
        };
        let air = scenario.weather.atmosphere(scenario.fso.optics.wavelength_nm);
        Ok(Instance::in_weather(Shared::new(frozen), air, None))
    }

    pub(super) fn new(scenario: &'a Scenario) -> Self {
        Self { scenario, propagation: Box::new(BuiltIn), conflict_rule: None }
    }
}

fn set_radio_capacities(
    topology: &mut Topology,
    rf: &Rf,
    model: &dyn Propagation,
) -> Result<(), Problem> {
    let sites = topology.sites().len();
    let fading = rf.fading_interferers == FadingInterferers::All;
    let terms = (topology.arcs.len() * sites).saturating_mul((rf.radio.nakagami_m as usize).pow(2));
    if fading && terms > limits::FADING_TERMS {
        return Err(Problem::new(
            Place::Setting("rf.fading_interferers"),
            format!("counting all {sites} sites as interferers on every arc would take too long"),
            "set rf.fading_interferers = \"none\", or lower rf.nakagami_m",
        ));
    }
    for receiver in 0..sites {
        let others = (0..if fading { sites } else { 0 }).filter(|&site| site != receiver);
        let others_m: Vec<_> =
            others.map(|site| (site, topology.distance_m(site, receiver))).collect();
        for id in topology.arcs_into(receiver).collect::<Vec<_>>() {
            let mut arc = topology.arcs[id];
            let interferers_m: Vec<_> =
                others_m.iter().filter(|other| other.0 != arc.from).map(|other| other.1).collect();
            arc.rf_availability = rf.radio.availability(arc.distance_m, &interferers_m);
            arc.rf_mbps = usable(topology.links()[arc.link].rf_mbps.unwrap_or_else(|| {
                model.rf_mbps(&Span::of(topology, &arc), rf.rate_mbps * arc.rf_availability)
            }));
            topology.arcs[id] = arc;
        }
    }
    Ok(())
}
