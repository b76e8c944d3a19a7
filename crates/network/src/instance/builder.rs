//! From a scenario to an instance.

use std::sync::Arc as Shared;

use super::capacities::Capacities;
use super::derive::derive_links;
use super::find_conflicts::find_conflicts;
use super::frozen::{Frozen, Layout, Models};
use super::geometry::Geometry;
use super::masts::Masts;
use super::radio_model::RadioModel;
use super::unserved::unlinked_sites;
use super::variant::Variant;
use super::{ConflictRule, Instance, Propagation, SiteId, Topology, sightlines};
use crate::scenario::{Resolved, resolve, warnings};
use crate::settings::{FadingInterferers, Interference, Rf};
use crate::sight::LineOfSight;
use crate::{Atmosphere, InvalidScenario, Link, Place, Problem, Scenario, limits};

/// Builds an [`Instance`] with other models than the built-in ones.
#[must_use]
pub struct InstanceBuilder<'a> {
    scenario: &'a Scenario,
    models: Models,
    conflict_rule: Option<Box<dyn ConflictRule + 'a>>,
    /// The layout of a scenario that has the same one.
    layout: Option<Shared<Layout>>,
}

impl Instance {
    /// Validates a scenario, and reports all of its faults together.
    ///
    /// One with a `terrain` table needs a [`line_of_sight`](InstanceBuilder::line_of_sight), which
    /// a scenario read from a file brings with it.
    pub fn new(scenario: &Scenario) -> Result<Self, InvalidScenario> {
        Self::builder(scenario).build()
    }

    /// Starts an instance with another propagation model, conflict rule or line of sight.
    pub fn builder(scenario: &Scenario) -> InstanceBuilder<'_> {
        InstanceBuilder { scenario, models: Models::default(), conflict_rule: None, layout: None }
    }

    /// The instance of another scenario, with this one's custom models. Where the links and their
    /// conflicts cannot differ they are shared, which makes it quick.
    ///
    /// # Errors
    /// Also if `terrain` differs, or if a custom [`ConflictRule`] would have to be asked again.
    pub fn with_scenario(&self, scenario: &Scenario) -> Result<Self, InvalidScenario> {
        let Frozen { layout, models, .. } = &*self.frozen;
        let is_same = has_same_layout(self.scenario(), scenario);
        let refuse = |key, cause| {
            Err(Problem::new(Place::Setting(key), cause, "build a new instance for it").into())
        };
        if scenario.terrain != self.scenario().terrain {
            return refuse("terrain", "the lines of sight were judged on other terrain");
        } else if layout.has_custom_conflicts && !is_same {
            return refuse("interference", "the custom conflict rule was applied to other links");
        }
        let (models, layout) = (models.clone(), is_same.then(|| layout.clone()));
        InstanceBuilder { scenario, models, conflict_rule: None, layout }.build()
    }
}

impl<'a> InstanceBuilder<'a> {
    /// Takes capacities from this model.
    pub fn propagation(mut self, model: impl Propagation + 'static) -> Self {
        self.models.propagation = Some(Shared::new(model));
        self
    }

    /// Takes conflicts from this rule.
    pub fn conflict_rule(self, rule: impl ConflictRule + 'a) -> Self {
        Self { conflict_rule: Some(Box::new(rule)), ..self }
    }

    /// Asks this source which sites see each other.
    pub fn line_of_sight(mut self, source: impl LineOfSight + 'static) -> Self {
        self.models.line_of_sight = Some(Shared::new(source));
        self
    }

    /// Validates the scenario, and reports all of its faults together.
    pub fn build(self) -> Result<Instance, InvalidScenario> {
        let scenario = self.scenario;
        let mut resolved = resolve(scenario)?;
        if !scenario.products.is_empty() {
            let cause = "the scenario has products, so it is not the paper's problem";
            let remedy = "use the catalogue's Instance, or remove the products";
            return Err(Problem::new(Place::Setting("products"), cause, remedy).into());
        }
        let (demand_ends, demands): (_, Vec<_>) =
            std::mem::take(&mut resolved.demands).into_iter().unzip();
        let layout = match &self.layout {
            Some(layout) => layout.clone(),
            None => Shared::new(self.lay_out(resolved)?),
        };
        let mut warnings = [warnings(scenario), layout.warnings.clone()].concat();
        if scenario.links.is_some() {
            warnings.extend(unlinked_sites(&layout.topology, &demands));
        }
        let frozen = Frozen {
            scenario: scenario.clone(),
            warnings,
            layout,
            demands,
            demand_ends,
            models: self.models,
        };
        let variant = Variant::of(scenario);
        Instance::in_variant(Shared::new(frozen), variant).with_conditions(&scenario.conditions)
    }

    fn lay_out(&self, resolved: Resolved) -> Result<Layout, Problem> {
        let (scenario, source) = (self.scenario, self.models.line_of_sight.as_deref());
        sightlines::require_source(scenario, source)?;
        let Resolved { sites, positions, site_ids, links, .. } = resolved;
        let geometry = Geometry::new(positions);
        let mut warnings = source.map_or(Ok(Vec::new()), |source| source.check_sites(&sites))?;
        let (links, masts) = match links {
            Some(listed) => (listed, Masts::default()),
            None => {
                let (pairs, masts) = derive_links(&sites, &geometry, &scenario.rf, source)?;
                let link = |[a, b]: [SiteId; 2]| ([a, b], Link::new(&sites[a].id, &sites[b].id));
                (pairs.into_iter().map(link).collect(), masts)
            }
        };
        let topology = Topology::new(sites, site_ids, geometry, links);
        check_fading_terms(&topology, &scenario.rf)?;
        let sightlines = match source {
            Some(source) => sightlines::judge_links(source, scenario, &topology)?,
            None => Vec::new(),
        };
        warnings.extend(sightlines::warnings(scenario, &sightlines, topology.links()));
        let diffraction_db = sightlines::diffraction_db(&sightlines, topology.links());
        let radio = RadioModel::new(&scenario.rf, diffraction_db);
        let capacities = Capacities {
            scenario,
            topology: &topology,
            radio: &radio,
            sightlines: &sightlines,
            propagation: self.models.propagation.as_deref(),
        };
        let topology = topology.with_arcs(capacities.arcs_in(Atmosphere::CLEAR));
        let rule = self.conflict_rule.as_deref();
        Ok(Layout {
            conflicts: find_conflicts(&topology, scenario, &radio, rule)?,
            has_custom_conflicts: rule.is_some(),
            topology: topology.into(),
            radio,
            sightlines,
            masts,
            warnings,
        })
    }
}

fn has_same_layout(a: &Scenario, b: &Scenario) -> bool {
    let rf = Rf { channels: a.rf.channels, radios: a.rf.radios, ..b.rf.clone() };
    let interference = Interference { airtime: a.interference.airtime, ..b.interference.clone() };
    (&a.sites, &a.gateways, &a.links, &a.rf, &a.interference)
        == (&b.sites, &b.gateways, &b.links, &rf, &interference)
}

fn check_fading_terms(topology: &Topology, rf: &Rf) -> Result<(), Problem> {
    let sites = topology.sites().len();
    let terms_each = (rf.radio.nakagami_m as usize).pow(2) * rf.rate_table().len();
    let terms = (topology.arcs.len() * sites).saturating_mul(terms_each);
    if rf.fading_interferers == FadingInterferers::All && terms > limits::FADING_TERMS {
        return Err(Problem::new(
            Place::Setting("rf.fading_interferers"),
            format!("counting all {sites} sites as interferers on every arc would take too long"),
            "set rf.fading_interferers = \"none\", or lower rf.nakagami_m",
        ));
    }
    Ok(())
}
