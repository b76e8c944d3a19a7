//! From a request to the text of a scenario that has been read back and validated.

use std::path::Path;

use meshbeam_formats::{ScenarioFile, parse_scenario};
use meshbeam_network::settings::ConflictModel;
use meshbeam_network::{Control, Instance, connect_all};

use crate::assumptions::Assumptions;
use crate::error::Error;
use crate::request::Request;
use crate::{explain, gateway, inputs, template};

/// A scenario that is ready to be saved.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Draft {
    /// The scenario, as commented TOML.
    pub text: String,
    /// What it describes.
    pub instance: Instance,
    /// What the files hold, such as `14 sites, 1 gateway`.
    pub found: String,
    /// What was assumed, a sentence each, with the key to change.
    pub assumptions: Vec<String>,
    /// A sentence on the demands that no path serves, if there are any.
    pub unserved: Option<String>,
    /// What was skipped, guessed or found odd.
    pub warnings: Vec<String>,
}

/// Drafts the scenario that is to be saved at `path`, from which its file names count.
///
/// # Errors
/// If a file has faults, or if no demand can be served. But where that is because the radio that
/// was asked for reaches no site, the draft is returned, to be edited.
pub fn draft(request: &Request, path: &Path) -> Result<Draft, Error> {
    let folder = path.parent().unwrap_or(Path::new(""));
    let sites = request.files().map(|files| files.sites.as_path());
    let lists = inputs::list_keys(request, folder)?;
    let terrain = request.files().map(|files| inputs::terrain_table(files, folder));
    let (terrain, terrain_notes) = terrain.transpose()?.unwrap_or_default();

    let blame = |error| Error::in_users_files(&error, path, sites);
    let bare = parse_scenario(&lists, path, &[]).map_err(blame)?;
    let build = |assumed: &Assumptions| {
        let text = template::scenario(&lists, &terrain, bare.scenario(), assumed);
        let file = parse_scenario(&text, path, &[]).map_err(blame)?;
        let instance = file.instance().map_err(|error| {
            let is_terrain = assumed.sites_are_valid && !terrain.is_empty();
            let culprit = if is_terrain { Some(Path::new("terrain")) } else { sites };
            Error::in_users_files(&error, path, culprit).with_warnings(file.warnings())
        })?;
        Ok(Built { text, file, instance })
    };
    let mut assumed = Assumptions::new(bare.scenario(), request);
    let Built { text, file, instance } = settle(&mut assumed, build)?;

    let problems = instance.warnings().iter().map(ToString::to_string);
    let warnings: Vec<_> = file.warnings().iter().cloned().chain(problems).collect();
    let is_out_of_range = request.radio.is_some() && assumed.shortfall.is_some();
    if let ([], [demand, ..], false) =
        (instance.commodities(), instance.unserved(), is_out_of_range)
    {
        let message = format!("no demand could be served: {}", demand.reason);
        return Err(Error::new(message).with_warnings(&warnings));
    }
    let own_notes = explain::assumptions(&instance, &assumed);
    Ok(Draft {
        text,
        found: explain::found(instance.scenario()),
        assumptions: [file.assumptions(), &terrain_notes, &own_notes].concat(),
        unserved: explain::unserved(&instance, &assumed),
        warnings,
        instance,
    })
}

struct Built {
    text: String,
    file: ScenarioFile,
    instance: Instance,
}

/// Builds the scenario, and revises each assumption that it proves wrong.
fn settle(
    assumed: &mut Assumptions,
    build: impl Fn(&Assumptions) -> Result<Built, Error>,
) -> Result<Built, Error> {
    let mut built = build(assumed).or_else(|_| {
        // The other models' conflicts can outgrow memory.
        assumed.model = ConflictModel::Hops;
        build(assumed)
    })?;

    // Only now is it known which sites see each other.
    let (scenario, topology) = (built.instance.scenario(), built.instance.topology());
    if assumed.gateway.is_some() && scenario.terrain.is_some() {
        let best = gateway::central_site(topology, scenario);
        let best = best.map(|site| topology.sites()[site].id.clone());
        if best.is_some() && best != assumed.gateway {
            assumed.gateway = best;
            built = build(assumed)?;
        }
    }

    // Fixed channels and few radios may leave no plan that also holds with the optics down.
    let has_plan = |instance: &Instance| connect_all(instance, &Control::default()).is_ok();
    if assumed.has_fallback
        && !has_plan(&built.instance)
        && has_plan(&built.instance.without_conditions())
    {
        assumed.has_fallback = false;
        built = build(assumed)?;
    }
    Ok(built)
}
