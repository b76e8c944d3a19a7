//! Drafts a scenario with products, with a catalogue and demands to edit.

mod demands;
mod examples;
mod settings;

use std::path::{Path, PathBuf};

use meshbeam_catalogue::Instance;
use meshbeam_formats::{Override, ScenarioFile, parse_scenario};
use meshbeam_network::wording::counted;
use meshbeam_network::{Scenario, SiteId};

use crate::error::Error;
use crate::request::Files;
use crate::toml::{line, quoted};
use crate::{explain, gateway, inputs};
use demands::Customers;
use settings::Settings;

const CATALOGUE_NAME: &str = "catalogue.toml";
const REASONS_SHOWN: usize = 3;

/// A scenario with products that is ready to be saved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draft {
    /// The scenario, as commented TOML.
    pub text: String,
    /// The new files that it names, each with its text.
    pub companions: Vec<(PathBuf, String)>,
    /// What it describes.
    pub instance: Instance,
    /// What the planner's files hold, such as `14 sites, 1 gateway`.
    pub found: String,
    /// What was assumed, a sentence each, with the key or the file to change.
    pub assumptions: Vec<String>,
    /// A few lines on the demands that no purchase reaches, if there are any.
    pub unserved: Option<String>,
    /// What was skipped, guessed or found odd.
    pub warnings: Vec<String>,
}

/// Drafts the scenario that is to be saved at `path`, with the planner's own `catalogue` or else
/// one of examples. Links that name their products are taken as owned, and new lines are derived.
///
/// # Errors
/// If a file has faults, or if no purchase reaches any demand.
pub fn draft(files: &Files, catalogue: Option<&Path>, path: &Path) -> Result<Draft, Error> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let (terrain, terrain_notes) = inputs::terrain_table(files, folder)?;
    let mut reader = Reader::new(files, catalogue, path)?;
    let mut bare = reader.parse("", &[])?;
    if let Some(links) = files.links.as_ref().filter(|_| !bare.scenario().owned.is_empty()) {
        let mut lists = inputs::file_keys(&Files { links: None, ..files.clone() }, folder)?;
        lists += &format!("owned = {}\n", inputs::file_name(links, folder)?);
        let as_owned = Reader { lists, ..reader.clone() };
        // What is owned may instead have come from a sheet beside the sites.
        let is_same = |file: &ScenarioFile| file.scenario().owned == bare.scenario().owned;
        if let Some(file) = as_owned.parse("", &[]).ok().filter(is_same) {
            (reader, bare) = (as_owned, file);
        }
    }
    let bare = bare.scenario();
    let mut settings = Settings::new(bare, !terrain.is_empty());
    if gateway::is_needed(bare) {
        settings.gateway = central_site(&reader, bare, &settings.text(bare, &terrain))?;
    }
    let customers =
        bare.demands.is_none().then(|| Customers::of(bare, settings.gateway.as_deref()));
    let keys = settings.text(bare, &terrain);
    let demands = customers.as_ref().map(Customers::key).unwrap_or_default();
    let (file, instance) = reader.build(&format!("{demands}{keys}"), &[])?;
    let problems = instance.warnings().iter().map(ToString::to_string);
    let warnings: Vec<_> = file.warnings().iter().cloned().chain(problems).collect();
    let unserved = unserved(&instance).map_err(|error| error.with_warnings(&warnings))?;

    let mut text =
        format!("# Plan this with: meshbeam plan scenario.toml --out plan\n{}", reader.lists);
    let (mut companions, mut assumptions) = (Vec::new(), Vec::new());
    if let Some(customers) = &customers {
        let key = format!("demands = {}", quoted(demands::FILE_NAME));
        text += &line(&key, "assumed; a site with no row there is used only as a relay");
        companions.push((folder.join(demands::FILE_NAME), customers.table()));
        assumptions.extend(customers.notes());
    }
    text += &reader.catalogue_key;
    if catalogue.is_none() {
        text += &format!("catalogue = {}\n", quoted(CATALOGUE_NAME));
        text += &line("currency = \"USD\"", "only a label");
        companions.push((folder.join(CATALOGUE_NAME), reader.examples));
        let products = counted(bare.products.len(), "product");
        assumptions
            .insert(0, format!("The {products} and their prices are examples ({CATALOGUE_NAME})."));
    }
    assumptions.extend([file.assumptions(), &terrain_notes].concat());
    assumptions.extend(settings.notes(bare, instance.ground().links.len()));
    let found = explain::found(bare);
    Ok(Draft { text: text + &keys, companions, instance, found, assumptions, unserved, warnings })
}

/// Reads drafts back. What is not on disk yet stands in the scenario's own text.
#[derive(Clone)]
struct Reader<'a> {
    path: &'a Path,
    sites: &'a Path,
    lists: String,
    /// One of these two is empty.
    catalogue_key: String,
    examples: String,
}

impl<'a> Reader<'a> {
    fn new(files: &'a Files, catalogue: Option<&Path>, path: &'a Path) -> Result<Self, Error> {
        let folder = path.parent().unwrap_or(Path::new(""));
        let (catalogue_key, examples) = match catalogue {
            Some(own) => {
                (format!("catalogue = {}\n", inputs::file_name(own, folder)?), String::new())
            }
            None => (String::new(), examples::text()),
        };
        let lists = inputs::file_keys(files, folder)?;
        Ok(Self { path, sites: &files.sites, lists, catalogue_key, examples })
    }

    fn parse(&self, keys: &str, overrides: &[Override]) -> Result<ScenarioFile, Error> {
        let Self { lists, catalogue_key, examples, .. } = self;
        let currency = if examples.is_empty() { "" } else { "currency = 'USD'\n" };
        let text = [lists.as_str(), catalogue_key, currency, keys, examples].concat();
        parse_scenario(&text, self.path, overrides)
            .map_err(|error| Error::in_users_files(&error, self.path, Some(self.sites)))
    }

    fn build(&self, keys: &str, overrides: &[Override]) -> Result<(ScenarioFile, Instance), Error> {
        let file = self.parse(keys, overrides)?;
        let instance = file.catalogue_instance().map_err(|error| {
            let is_terrain =
                file.scenario().terrain.is_some() && file.scenario().validate().is_ok();
            let culprit = if is_terrain { Path::new("terrain") } else { self.sites };
            Error::in_users_files(&error, self.path, Some(culprit)).with_warnings(file.warnings())
        })?;
        Ok((file, instance))
    }
}

/// The best site for a gateway. If there is none, validation says what is missing.
fn central_site(reader: &Reader, bare: &Scenario, keys: &str) -> Result<Option<String>, Error> {
    let [first, second, ..] = bare.sites.as_slice() else { return Ok(None) };
    // With this demand alone, the scenario is valid without a gateway.
    let demand =
        format!("demands=[{{ from = {}, to = {} }}]", quoted(&first.id), quoted(&second.id));
    let (_, instance) = reader.build(keys, &[demand.parse().map_err(Error::new)?])?;
    let own_weather = &instance.situations()[0];
    let works = instance
        .offers()
        .iter()
        .enumerate()
        .filter(|(id, _)| own_weather.capacity_mbps(*id)[0] > 0.0);
    let mut lines: Vec<[SiteId; 2]> =
        works.map(|(_, offer)| [offer.key().0, offer.key().1]).collect();
    lines.dedup();
    let mut scenario = instance.scenario().clone();
    scenario.demands.clone_from(&bare.demands);
    let site =
        gateway::median(&scenario, lines.into_iter(), |a, b| instance.ground().distance_m(a, b));
    Ok(site.map(|site| scenario.sites[site].id.clone()))
}

/// The demands that no purchase reaches, with the first few reasons. It is an error if that is all.
fn unserved(instance: &Instance) -> Result<Option<String>, Error> {
    let (own_weather, all) = (&instance.situations()[0], instance.traffic().len());
    let cut_off: Vec<_> = (0..all).filter(|&demand| !own_weather.can_reach(demand)).collect();
    let shown = &cut_off[..cut_off.len().min(REASONS_SHOWN)];
    let reasons = instance.why_unreachable(own_weather, shown);
    let Some(first) = reasons.first() else { return Ok(None) };
    if cut_off.len() == all {
        return Err(Error::new(format_args!("no demand could be served: {first}")));
    }
    let remedy = match instance.scenario() {
        Scenario { links: Some(_), .. } => "add links, cable routes or gateways",
        Scenario { terrain: Some(_), .. } => "raise masts, or add relays, cable routes or gateways",
        _ => "add relays, cable routes or gateways",
    };
    let mut text = format!(
        "No purchase serves {} of the {}; to serve more, {remedy}.",
        cut_off.len(),
        counted(all, "demand")
    );
    for (&demand, reason) in shown.iter().zip(&reasons) {
        let demand = instance.demand(demand);
        let words = format!("{} → {}: {reason}", demand.from, demand.to);
        text += &format!("\n  - {}", words.replace(char::is_control, " "));
    }
    Ok(Some(text))
}
