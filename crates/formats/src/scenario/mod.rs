//! Scenario files, in TOML or JSON.

mod catalogue;
mod entries;
mod idle_flags;
mod load;
mod overrides;
mod schema;
mod shape;
mod terrain;
mod with_products;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use meshbeam_network::{Instance, InvalidScenario, Place, Problem, Scenario};
use meshbeam_sight::TerrainSight;

use crate::error::{Fault, InputError, Location, Log};
use crate::input::tree::Value;
use crate::input::{json, read_bytes, text, toml};
use crate::lists::{Lists, Origin};
use crate::{limits, version};
use entries::{Entries, Entry};
pub use overrides::Override;
use schema::LISTS;
use shape::typed;

/// Reads a scenario and the files that it names, and applies `overrides` in order.
///
/// # Errors
/// If anything cannot be read. The error then also lists what is wrong with the values that could.
pub fn read_scenario(path: &Path, overrides: &[Override]) -> Result<ScenarioFile, InputError> {
    Log::gather(|log| {
        let bytes = read_bytes(path, limits::FILE_BYTES)?;
        let text = text::decode(bytes, &Location::new(path.display()), log)?;
        ScenarioFile::parse(&text, path, overrides, log)
    })
}

/// As [`read_scenario`], for text that is not on disk. Messages name `path`, and the files that
/// the text names are sought beside it.
///
/// # Errors
/// As for [`read_scenario`].
pub fn parse_scenario(
    text: &str,
    path: &Path,
    overrides: &[Override],
) -> Result<ScenarioFile, InputError> {
    Log::gather(|log| ScenarioFile::parse(text, path, overrides, log))
}

/// A scenario that remembers where each of its values came from.
#[derive(Debug, Clone)]
pub struct ScenarioFile {
    scenario: Scenario,
    path: PathBuf,
    entries: Entries,
    lists: Arc<Lists>,
    inputs: Vec<PathBuf>,
    warnings: Vec<String>,
    /// How many of the warnings come before those that depend on the settings.
    plain_warnings: usize,
}

impl ScenarioFile {
    /// The scenario, not yet validated.
    pub fn scenario(&self) -> &Scenario {
        &self.scenario
    }

    /// What was skipped, guessed or found odd in the files.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// What the files left open and was assumed, as sentences that each end with the key that
    /// settles it.
    pub fn assumptions(&self) -> &[String] {
        &self.lists.context.assumptions
    }

    /// The scenario's own path, and those of the files that it names.
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// Validates the scenario, and judges its lines of sight on its terrain, if it has one.
    ///
    /// # Errors
    /// With every fault, each at its file and line or row, or at its flag.
    pub fn instance(&self) -> Result<Instance, InputError> {
        let mut builder = Instance::builder(&self.scenario);
        if let Some(source) = self.line_of_sight()? {
            builder = builder.line_of_sight(source);
        }
        builder.build().map_err(|invalid| self.place_all(invalid))
    }

    /// As [`instance`](Self::instance), for a scenario with products.
    ///
    /// # Errors
    /// As for that.
    pub fn catalogue_instance(&self) -> Result<meshbeam_catalogue::Instance, InputError> {
        let mut builder = meshbeam_catalogue::Instance::builder(&self.scenario);
        if let Some(source) = self.line_of_sight()? {
            builder = builder.line_of_sight(source);
        }
        builder.build().map_err(|invalid| self.place_all(invalid))
    }

    /// Opens the scenario's terrain, if it has one. Files that are open already and have not
    /// changed are not read again.
    ///
    /// # Errors
    /// If there is a terrain, and either it cannot be read or the scenario is invalid.
    pub fn line_of_sight(&self) -> Result<Option<TerrainSight>, InputError> {
        if self.scenario.terrain.is_none() {
            return Ok(None);
        }
        // A wrong key is named before any large file is read.
        self.scenario.validate().map_err(|invalid| self.place_all(invalid))?;
        meshbeam_sight::open(&self.scenario, load::folder_of(&self.path))
            .map_err(|problem| self.place(problem).into())
    }

    /// The same scenario with further overrides. No file is read again, unless an override changes
    /// a list, `catalogue`, `products`, `snap_m` or `crs`.
    ///
    /// # Errors
    /// If a value has the wrong type.
    pub fn with_overrides(&self, overrides: &[Override]) -> Result<Self, InputError> {
        let mut entries = self.entries.clone();
        entries.apply(overrides.iter().map(|new| &new.entry));
        if overrides
            .iter()
            .any(|new| affects_lists(new.key()) || ["catalogue", "products"].contains(&new.key()))
        {
            return Self::build(&self.path, entries, None, &mut Log::default());
        }
        let warnings = self.warnings[..self.plain_warnings].to_vec();
        let mut log = Log { warnings, ..Log::default() };
        Self::build(&self.path, entries, Some(Arc::clone(&self.lists)), &mut log)
    }

    fn parse(
        text: &str,
        path: &Path,
        overrides: &[Override],
        log: &mut Log,
    ) -> Result<Self, InputError> {
        let file = Location::new(path.display());
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let not_a_scenario = || {
            file.fault(
                "this is not a scenario",
                "for a file of sites, run meshbeam init --sites FILE first",
            )
        };
        let root = match extension.as_str() {
            "csv" | "tsv" | "kml" | "geojson" => return Err(not_a_scenario().into()),
            _ if extension == "json" || text.trim_start().starts_with('{') => {
                json::parse(text, &file)?
            }
            _ => toml::parse(text, &file)?,
        };
        if root.get("routes").is_some() && root.get("scale").is_some() {
            return Err(file
                .fault("this is a plan, not a scenario", "name the scenario first")
                .into());
        }
        let Value::Table(root) = root.value else { return Err(not_a_scenario().into()) };
        let mut entries = Entries::of(root, &file, log);
        entries.apply(overrides.iter().map(|new| &new.entry));
        Self::build(path, entries, None, log)
    }

    fn build(
        path: &Path,
        mut entries: Entries,
        lists: Option<Arc<Lists>>,
        log: &mut Log,
    ) -> Result<Self, InputError> {
        // A newer format has keys that are unknown here, and listing those would hide the cause.
        if let Some((format, at)) =
            entries.get("format").and_then(|e| Some((e.node.number()?, e.at())))
        {
            version::check(format, &at)?;
        }
        let folder = load::folder_of(path);
        if lists.is_none() {
            catalogue::include(&mut entries, folder, log);
        }
        let settings = entries.settings(|key| !affects_lists(key), log);
        let lists = lists.unwrap_or_else(|| Arc::new(load::lists(&entries, path, log)));
        let mut scenario: Scenario = typed(settings, &Location::new(path.display()))?;
        scenario.sites.clone_from(&lists.sites.items);
        scenario.links = lists.links.as_ref().map(|links| links.items.clone());
        scenario.demands = lists.demands.as_ref().map(|demands| demands.items.clone());
        scenario.cable_routes.clone_from(&lists.cable_routes.items);
        scenario.owned.clone_from(&lists.owned.items);
        with_products::fill_max_devices(&entries, &mut scenario, log);
        let mut inputs = [&[path.to_owned()], lists.files.as_slice()].concat();
        inputs.extend(catalogue::path(&entries, folder));
        let plain_warnings = log.warnings.len();
        if entries.has_products() {
            with_products::warn_of_idle_keys(&entries, log);
            with_products::warn_of_other_currency(&scenario, &lists.context, log);
        } else if let Some(preset) = scenario.rf.preset {
            entries.warn_if_preset_is_overruled(preset, log);
        }
        idle_flags::warn_of_overridden_defaults(&entries, &scenario, log);
        if let Some(settings) = &mut scenario.terrain {
            terrain::mend_paths(settings, folder);
            inputs.extend(terrain::files(settings, folder));
            log.add_new(lists.context.terrain_log.clone());
        }
        let (mut faults, warnings) = (std::mem::take(&mut log.faults), log.warnings.clone());
        let path = path.to_owned();
        let file = Self { scenario, path, entries, lists, inputs, warnings, plain_warnings };
        if faults.is_empty() {
            return Ok(file);
        }
        if let Err(InvalidScenario { problems, .. }) = file.scenario.validate() {
            let fresh = problems.into_iter().filter(|problem| !file.is_side_effect(problem));
            faults.extend(fresh.map(|problem| file.place(problem)));
        }
        Err(InputError::new(faults))
    }

    fn place_all(&self, invalid: InvalidScenario) -> InputError {
        InputError::new(invalid.problems.into_iter().map(|problem| self.place(problem)).collect())
    }

    fn place(&self, problem: Problem) -> Fault {
        let item = |key, index| self.entries.get(key).and_then(|entry| entry.item_at(index));
        let at = match problem.place {
            Place::Setting(key) => self.entries.get_or_within(key).map(Entry::at),
            Place::Condition(index) => item("conditions", index),
            Place::Band(index) => item("bands", index),
            Place::Product(index) => item("products", index),
            ref place => self.origin(place).map(|origin| origin.at.clone()),
        };
        at.unwrap_or_else(|| Location::new(self.path.display()))
            .fault(problem.cause, problem.remedy)
    }

    fn origin(&self, place: &Place) -> Option<&Origin> {
        match *place {
            Place::Site(index) => self.lists.sites.origins.get(index),
            Place::Link(index) => self.lists.links.as_ref()?.origins.get(index),
            Place::Demand(index) => self.lists.demands.as_ref()?.origins.get(index),
            Place::CableRoute(index) => self.lists.cable_routes.origins.get(index),
            Place::Owned(index) => self.lists.owned.origins.get(index),
            _ => None,
        }
    }

    /// Whether a problem may only follow from something that could not be read.
    fn is_side_effect(&self, problem: &Problem) -> bool {
        let Lists { sites, demands, .. } = &*self.lists;
        let no_sites = sites.items.is_empty() && !sites.whole;
        let Scenario { products, bands, .. } = &self.scenario;
        let lost_products = self.entries.has_products() && products.is_empty();
        let lost_bands = self.entries.get("bands").is_some() && bands.is_empty();
        match &problem.place {
            _ if lost_products && problem.cause.contains("needs products") => true,
            Place::Product(_) if lost_bands && problem.cause.contains("unknown band") => true,
            Place::Setting("sites") => !sites.whole,
            Place::Setting("demands") => demands.as_ref().is_some_and(|demands| !demands.whole),
            Place::Setting("gateways") => no_sites,
            Place::Setting(_) => false,
            place => no_sites || self.origin(place).is_some_and(|origin| origin.damaged),
        }
    }
}

fn affects_lists(key: &str) -> bool {
    LISTS.contains(&key) || ["snap_m", "crs"].contains(&key)
}
