//! The parts of a scenario that follow from the request alone: its sites and its terrain.

use std::path::{Path, PathBuf};

use meshbeam_formats::scenario_toml;
use meshbeam_network::settings::{Rf, Terrain};
use meshbeam_network::{FORMAT, Scenario, generate};
use meshbeam_sight::guess_building_height;
use serde_json::json;

use crate::error::Error;
use crate::request::{Files, Network, Request};
use crate::toml::{self, line, quoted};

/// The paper's grid spacing, which its radio spans 85% of the time.
pub(crate) const PAPER_SPACING_M: f64 = 2000.0;
/// The side of the area that each random site has, in grid spacings. It is dense enough for the
/// radio to join nearly every layout, corners included.
const RANDOM_SPACING: f64 = 0.75;

/// The keys `format` and `sites`, and perhaps `links`, `demands` and `crs`.
pub(crate) fn list_keys(request: &Request, folder: &Path) -> Result<String, Error> {
    let spacing_m = spacing_m(&request.preset().rf());
    let generated = match request.network {
        Network::Grid { side } => generate::grid(side, spacing_m),
        Network::Random { sites, seed } => {
            let side_m = (RANDOM_SPACING * spacing_m * (sites as f64).sqrt()).round();
            generate::random(sites, side_m, seed)
        }
        Network::Files(ref files) => return file_keys(files, folder),
    };
    Ok(without_settings(&generated))
}

/// The paper's spacing, or less in proportion for a radio that reaches less far than the paper's.
fn spacing_m(rf: &Rf) -> f64 {
    let ranges_m = rf.range_m().zip(Rf::default().range_m());
    (PAPER_SPACING_M * ranges_m.map_or(1.0, |(own, paper)| (own / paper).min(1.0))).round()
}

fn without_settings(scenario: &Scenario) -> String {
    scenario_toml(scenario).split("\n[").next().unwrap_or_default().to_owned()
}

pub(crate) fn file_keys(files: &Files, folder: &Path) -> Result<String, Error> {
    let mut text = format!("format = {FORMAT}\n\nsites = {}\n", file_name(&files.sites, folder)?);
    for (key, path) in [("links", &files.links), ("demands", &files.demands)] {
        if let Some(path) = path {
            text += &format!("{key} = {}\n", file_name(path, folder)?);
        }
    }
    text.extend(files.crs.iter().map(|crs| format!("crs = {}\n", quoted(crs))));
    Ok(text)
}

/// The `terrain` table, or nothing, and what it assumes.
pub(crate) fn terrain_table(files: &Files, folder: &Path) -> Result<(String, Vec<String>), Error> {
    if files.terrain.is_empty() && files.buildings.is_none() {
        return Ok(Default::default());
    }
    let Terrain { mast_m, site_radius_m, .. } = Terrain::default();
    let (mut text, mut assumed) = ("\n[terrain]\n".to_owned(), Vec::new());
    let surfaces = files.terrain.iter().map(|path| file_name(path, folder));
    match &surfaces.collect::<Result<Vec<_>, _>>()?[..] {
        [] => assumed.push("The ground under the buildings is flat (terrain.surface).".to_owned()),
        [only] => text += &format!("surface = {only}\n"),
        several => text += &format!("surface = [{}]\n", several.join(", ")),
    }
    text.extend(files.terrain_crs.iter().map(|crs| format!("crs = {}\n", quoted(crs))));
    let units = files.height_unit.iter().map(|unit| toml::value(&json!(unit)));
    text.extend(units.map(|unit| format!("height_unit = {unit}\n")));
    if let Some(path) = &files.buildings {
        text += &format!("buildings = {}\n", file_name(path, folder)?);
        // A file that cannot be read is reported when the scenario is built.
        if let Ok(Some(guess)) = guess_building_height(path) {
            let (property, unit) = (quoted(&guess.property), toml::value(&json!(guess.unit)));
            text += &format!("building_height = {property}\n");
            text += &line(&format!("building_unit = {unit}"), "assumed");
            assumed.push(format!(
                "A building's height is its {property}, in {unit}, as {} (terrain.building_unit).",
                guess.reason
            ));
        }
    }
    text +=
        &line(&format!("mast_m = {mast_m}"), "above the roof or ground, where a site states none");
    text += &line(&format!("site_radius_m = {site_radius_m}"), "how far off a position may be");
    assumed.push(format!("A site that states no mast has one of {mast_m} m (terrain.mast_m)."));
    Ok((text, assumed))
}

/// A path as a TOML string, as seen from the scenario's folder.
pub(crate) fn file_name(path: &Path, folder: &Path) -> Result<String, Error> {
    let failed = |cause: &str| Error::new(format_args!("{}: {cause}", path.display()));
    let seen = seen_from(folder, path).map_err(|error| failed(&error.to_string()))?;
    seen.to_str().map(quoted).ok_or_else(|| failed("its name is not Unicode; rename the file"))
}

/// A file inside the scenario's folder gets a relative path, so that it can move with it.
fn seen_from(folder: &Path, path: &Path) -> std::io::Result<PathBuf> {
    if folder.as_os_str().is_empty() && path.is_relative() {
        return Ok(path.to_owned());
    }
    let (path, folder) = (std::path::absolute(path)?, std::path::absolute(folder.join("."))?);
    Ok(match path.strip_prefix(folder) {
        Ok(inside) if inside.as_os_str().is_empty() => ".".into(),
        Ok(inside) => inside.to_owned(),
        Err(_) => path,
    })
}
