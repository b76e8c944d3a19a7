//! From a scenario to an instance.

use std::collections::HashSet;
use std::sync::Arc;

use meshbeam_network::settings::{Rf, Weather};
use meshbeam_network::sight::LineOfSight;
use meshbeam_network::{
    Condition, GroundPlan, InvalidScenario, Link, Place, Problem, ProductKind, Propagation,
    Scenario, Site, limits,
};
use meshbeam_physics::RAIN_MATTERS_ABOVE_GHZ;

use super::offers::Market;
use super::owned::{add_owned, warning};
use super::reach::widest_paths_mbps;
use super::visibility::Visibility;
use super::{Frozen, Instance, Offer, Situation, Traffic};
use crate::product::ProductModel;

/// Builds an [`Instance`] with other models than the built-in ones.
#[must_use]
pub struct InstanceBuilder<'a> {
    scenario: &'a Scenario,
    propagation: Vec<(String, Arc<dyn Propagation>)>,
    line_of_sight: Option<Arc<dyn LineOfSight>>,
}

impl Instance {
    /// Validates a scenario, and reports all of its faults together.
    ///
    /// One with a `terrain` table needs a [`line_of_sight`](InstanceBuilder::line_of_sight), which
    /// a scenario read from a file brings with it.
    pub fn new(scenario: &Scenario) -> Result<Self, InvalidScenario> {
        Self::builder(scenario).build()
    }

    /// Starts an instance with a product's own propagation model, or a line of sight.
    pub fn builder(scenario: &Scenario) -> InstanceBuilder<'_> {
        InstanceBuilder { scenario, propagation: Vec::new(), line_of_sight: None }
    }

    /// The instance of another scenario, on this one's terrain and with its products' own models.
    pub fn with_scenario(&self, scenario: &Scenario) -> Result<Self, InvalidScenario> {
        if scenario.terrain != self.scenario().terrain {
            let cause = "the lines of sight were judged on other terrain";
            let remedy = "build a new instance for it";
            return Err(Problem::new(Place::Setting("terrain"), cause, remedy).into());
        }
        let models = self.products().iter().zip(&self.0.models);
        let own = models.filter_map(|(product, model)| {
            Some((product.name.clone(), model.propagation.clone()?))
        });
        let line_of_sight = self.0.line_of_sight.clone();
        InstanceBuilder { scenario, propagation: own.collect(), line_of_sight }.build()
    }
}

impl InstanceBuilder<'_> {
    /// Gives this model the last word on what the radio or optical product of this name carries.
    /// Conflicts still follow from the product's `rf` table.
    pub fn propagation(
        mut self,
        product: impl Into<String>,
        model: impl Propagation + 'static,
    ) -> Self {
        self.propagation.push((product.into(), Arc::new(model)));
        self
    }

    /// Asks this source which sites see each other.
    pub fn line_of_sight(mut self, source: impl LineOfSight + 'static) -> Self {
        self.line_of_sight = Some(Arc::new(source));
        self
    }

    /// Validates the scenario, and reports all of its faults together.
    pub fn build(self) -> Result<Instance, InvalidScenario> {
        let (scenario, source) = (self.scenario, self.line_of_sight.as_deref());
        let mut models = Vec::new();
        let range_m = || {
            models.extend(
                scenario.products.iter().map(|one| ProductModel::new(one, &scenario.bands)),
            );
            models.iter().filter_map(ProductModel::range_m).reduce(f64::max)
        };
        let ground = GroundPlan::new(scenario, range_m, source)?;
        let refuse =
            |cause, remedy| Err(Problem::new(Place::Setting("products"), cause, remedy).into());
        if models.is_empty() {
            return refuse(
                "there are no products".to_owned(),
                "add some, or plan the paper's problem",
            );
        }
        for (name, model) in &self.propagation {
            let Some(id) = scenario.products.iter().position(|product| product.name == *name)
            else {
                return refuse(
                    format!("no product is named {name:?}"),
                    "correct the model's product",
                );
            };
            models[id].propagation = Some(model.clone());
        }
        let (mut offers, lines) =
            Market { scenario, ground: &ground, models: &models, source }.offers()?;
        let mut warnings =
            [idle_keys(scenario), ground.warnings.clone(), ground.sight_warnings(&lines)].concat();
        let owned_sectors = add_owned(scenario, &ground, &mut offers, &mut warnings);
        let traffic = ground.demands.iter().map(|&([from, to], ref demand)| Traffic {
            from,
            to,
            mbps: demand.mbps,
            peak_mbps: demand.peak_mbps.unwrap_or(0.0),
        });
        let mut frozen = Frozen {
            scenario: scenario.clone(),
            visibility: visibility(scenario, &ground, &offers, source.is_some()),
            traffic: traffic.collect(),
            ground,
            models,
            line_of_sight: self.line_of_sight,
            offers,
            owned_sectors,
            situations: Vec::new(),
            warnings,
        };
        frozen.situations = situations(&frozen)?;
        Ok(finish(Instance(Arc::new(frozen))))
    }
}

/// Adds what is easiest to work out with the instance's own methods.
fn finish(mut instance: Instance) -> Instance {
    let widths: Vec<_> =
        instance.situations().iter().map(|one| widest_paths_mbps(&instance, one)).collect();
    let devices = instance.sites().iter().zip(instance.owned_devices());
    let crowded =
        devices.filter(|(site, owned)| site.max_devices.is_some_and(|most| *owned > most));
    let crowded = warning(
        crowded.map(|(site, _)| site.id.clone()).collect(),
        "some sites own more than max_devices, and get no more",
        "raise their max_devices",
    );
    let own_weather = &instance.situations()[0];
    let is_down = |&id: &usize| {
        instance.offers()[id].owned.is_some() && own_weather.capacity_mbps(id)[0] == 0.0
    };
    let down = warning(
        (0..instance.offers().len()).filter(is_down).map(|id| instance.offer_name(id)).collect(),
        "by their products' figures, some owned connections are down in the scenario's weather",
        "if they work, give each its measured mbps",
    );
    if let Some(frozen) = Arc::get_mut(&mut instance.0) {
        frozen.warnings.extend(crowded.into_iter().chain(down));
        frozen.situations.iter_mut().zip(widths).for_each(|(one, widths)| one.widest_mbps = widths);
    }
    instance
}

fn visibility(
    scenario: &Scenario,
    ground: &GroundPlan,
    offers: &[Offer],
    has_terrain: bool,
) -> Visibility {
    let is_seen = |link: &Link| link.wired_mbps.is_none() && (link.surveyed || !has_terrain);
    let links = ground.links.iter().filter(|link| is_seen(&link.1)).map(|link| link.0);
    let is_beam = |offer: &&Offer| {
        let kind = offer.product.map(|product| scenario.products[product].kind);
        offer.owned.is_some() && kind != Some(ProductKind::Cable)
    };
    let owned = offers.iter().filter(is_beam).map(|offer| [offer.a, offer.b]);
    Visibility::new(ground.sites.len(), links.chain(owned))
}

fn situations(frozen: &Frozen) -> Result<Vec<Situation>, Problem> {
    let Frozen { scenario, offers, .. } = frozen;
    let stated = scenario.conditions.iter().filter_map(|condition| condition.weather.as_ref());
    let mut weathers: Vec<&Weather> = vec![&scenario.weather];
    for weather in stated {
        weathers.extend((!weathers.contains(&weather)).then_some(weather));
    }
    if weathers.len() * offers.len() > limits::OFFER_WEATHERS {
        let (weathers, offers, limit) = (weathers.len(), offers.len(), limits::OFFER_WEATHERS);
        let cause = format!("{offers} offers in {weathers} weathers are over the limit of {limit}");
        return Err(Problem::new(
            Place::Setting("conditions"),
            cause,
            "keep the worst few weathers",
        ));
    }
    let table =
        |weather: &&Weather| offers.iter().map(|one| frozen.capacity_mbps(one, weather)).collect();
    let tables: Vec<Arc<[_]>> = weathers.iter().map(table).collect();
    let situation = |name, keep, weather: Option<&Weather>, is_gone| {
        let index = weathers.iter().position(|known| Some(*known) == weather).unwrap_or(0);
        Situation {
            name,
            keep,
            in_weather_mbps: tables[index].clone(),
            is_gone,
            widest_mbps: Vec::new(),
        }
    };
    let mut situations = vec![situation(None, 1.0, None, Vec::new())];
    for (index, one) in scenario.conditions.iter().enumerate() {
        let is_gone = gone(frozen, one, Place::Condition(index))?;
        situations.push(situation(Some(one.name.clone()), one.keep, one.weather.as_ref(), is_gone));
    }
    Ok(situations)
}

fn gone(frozen: &Frozen, condition: &Condition, place: Place) -> Result<Vec<bool>, Problem> {
    let Frozen { scenario, ground, offers, .. } = frozen;
    let sites: HashSet<_> =
        condition.sites_down.iter().filter_map(|id| ground.site_named(id)).collect();
    let mut lines = HashSet::new();
    for [one, other] in &condition.links_down {
        let Some((a, b)) = ground.site_named(one).zip(ground.site_named(other)) else { continue };
        let line = (a.min(b), a.max(b));
        let is_link = || ground.links.iter().any(|link| link.0 == [a, b] || link.0 == [b, a]);
        if offers.binary_search_by_key(&line, |offer| (offer.key().0, offer.key().1)).is_err()
            && !is_link()
        {
            let cause = format!(
                "condition {:?} takes down {one:?}–{other:?}, which nothing joins",
                condition.name
            );
            return Err(Problem::new(place, cause, "correct the two ends, or remove them"));
        }
        lines.insert(line);
    }
    let is_gone = |offer: &Offer| {
        let (a, b, product) = offer.key();
        let is_light = product.is_some_and(|id| scenario.products[id].kind == ProductKind::Optical);
        (condition.optics_down && is_light)
            || lines.contains(&(a, b))
            || sites.contains(&a)
            || sites.contains(&b)
    };
    let names_any = condition.optics_down || !sites.is_empty() || !lines.is_empty();
    Ok(if names_any { offers.iter().map(is_gone).collect() } else { Vec::new() })
}

/// Keys of sites, links and products that mean nothing here, each at its first use.
fn idle_keys(scenario: &Scenario) -> Vec<Problem> {
    let site = |has: fn(&Site) -> bool| scenario.sites.iter().position(has).map(Place::Site);
    let link =
        |has: fn(&Link) -> bool| scenario.links.iter().flatten().position(has).map(Place::Link);
    let rf = |has: fn(&Rf, &Rf) -> bool| {
        let differs = |rf: &Rf| has(rf, &rf.preset.map_or_else(Rf::default, |preset| preset.rf()));
        scenario
            .products
            .iter()
            .position(|one| one.rf.as_ref().is_some_and(differs))
            .map(Place::Product)
    };
    let has_budget =
        scenario.products.iter().position(|one| one.fso.iter().any(|fso| fso.budget > 0));
    let is_thinned = scenario.rf.neighbours.is_some() && scenario.links.is_some();
    let found = [
        (site(|site| site.radios.is_some()), "radios", "write max_devices"),
        (
            site(|site| site.fixed_channels.is_some()),
            "fixed_channels",
            "give the channel in a row of owned",
        ),
        (link(|link| link.installed), "installed", "list the connection in owned"),
        (
            link(|link| link.rf_mbps.is_some_and(|mbps| mbps > 0.0)),
            "an rf_mbps other than 0",
            "list the connection in owned, with its measured mbps",
        ),
        (
            rf(|rf, plain| rf.channels != plain.channels),
            "a product's rf.channels",
            "list them in its band",
        ),
        (
            rf(|rf, plain| rf.radios != plain.radios),
            "a product's rf.radios",
            "give the sites max_devices",
        ),
        (
            rf(|rf, _| rf.neighbours.is_some()),
            "a product's rf.neighbours",
            "move it to the scenario's [rf]",
        ),
        (
            rf(|rf, plain| rf.fading_interferers != plain.fading_interferers),
            "rf.fading_interferers",
            "remove it",
        ),
        (
            has_budget.map(Place::Product),
            "a product's fso.budget",
            "give the scenario a budget of money",
        ),
        (
            is_thinned.then_some(Place::Setting("rf.neighbours")),
            "rf.neighbours beside a list of links",
            "remove it",
        ),
    ];
    let idle = found.into_iter().filter_map(|(place, key, remedy)| {
        Some(Problem::new(
            place?,
            format!("{key} has no effect in a scenario with products"),
            remedy,
        ))
    });
    let dry = scenario.products.iter().enumerate().filter_map(|(index, product)| {
        let ghz = product.rf.as_ref().filter(|rf| !rf.atmosphere)?.radio.frequency_ghz?;
        let cause = format!("at {ghz} GHz, product {:?} leaves out gas and rain", product.name);
        let problem = Problem::new(Place::Product(index), cause, "set atmosphere = true in its rf");
        (ghz > RAIN_MATTERS_ABOVE_GHZ).then_some(problem)
    });
    idle.chain(dry).collect()
}
