//! Everything that is written.

pub(crate) mod csv;
mod equipment;
mod geojson;
mod kml;
pub(crate) mod map;
pub(crate) mod names;
mod plan_map;
mod tables;
pub(crate) mod text;
pub(crate) mod toml;
mod usage;
pub(crate) mod write;

use meshbeam_network::{Instance, Plan};

use crate::plan::plan_json;
use names::{
    EQUIPMENT_FILE, GEOJSON_FILE, KML_FILE, LINKS_FILE, PLAN_FILE, ROUTES_FILE, SITES_FILE,
};
use usage::Usage;
use write::OutputFile;

/// The files of a plan that has passed the checker on `instance`: `plan.json`, `plan-sites.csv`,
/// `plan-links.csv`, `plan-routes.csv`, `plan-equipment.csv` and, where sites have latitude and
/// longitude, `plan.geojson` and `plan.kml`.
pub fn exports(instance: &Instance, plan: &Plan) -> Vec<OutputFile> {
    let usage = Usage::of(instance, plan);
    let mut files = vec![
        OutputFile::new(PLAN_FILE, plan_json(plan)),
        OutputFile::new(SITES_FILE, tables::sites(instance, &usage)),
        OutputFile::new(LINKS_FILE, tables::links(instance, &usage)),
        OutputFile::new(ROUTES_FILE, tables::routes(plan)),
        OutputFile::new(EQUIPMENT_FILE, equipment::table(instance, &usage)),
    ];
    files.extend(plan_map::map(instance, &usage).iter().flat_map(map_files));
    files
}

pub(crate) fn map_files(map: &map::Map) -> [OutputFile; 2] {
    [OutputFile::new(GEOJSON_FILE, geojson::text(map)), OutputFile::new(KML_FILE, kml::text(map))]
}
