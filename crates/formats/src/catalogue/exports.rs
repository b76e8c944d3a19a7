//! The files of `plan --out`.

use meshbeam_catalogue::{Instance, Plan, check};

use super::facts::{Facts, table};
use super::map::map;
use super::order::order;
use super::plan::plan_json;
use super::routes::routes;
use crate::output::map_files;
use crate::output::names::{
    DEVICES_FILE, EQUIPMENT_FILE, LINKS_FILE, PLAN_FILE, ROUTES_FILE, SITES_FILE,
};
use crate::output::write::OutputFile;

/// The files of a plan of `instance`: `plan.json`, the order in `plan-equipment.csv`,
/// `plan-devices.csv`, `plan-sites.csv`, `plan-links.csv`, `plan-routes.csv` and, where sites have
/// latitude and longitude, `plan.geojson` and `plan.kml`.
///
/// A plan that is not valid on `instance` gets only `plan.json`.
pub fn exports(instance: &Instance, plan: &Plan) -> Vec<OutputFile> {
    let mut files = vec![OutputFile::new(PLAN_FILE, plan_json(plan))];
    let Ok(design) = plan.design.resolve(instance) else { return files };
    let Ok(verdict) = check(instance, &design) else { return files };
    let facts = Facts::new(&verdict);
    let devices = facts.devices.iter().flatten().map(|device| facts.device(device));
    let sites = (0..instance.sites().len()).map(|site| facts.site(site));
    let links = (0..design.connections.len()).map(|connection| facts.connection(connection));
    files.extend([
        OutputFile::new(EQUIPMENT_FILE, order(&verdict)),
        OutputFile::new(DEVICES_FILE, table(devices)),
        OutputFile::new(SITES_FILE, table(sites)),
        OutputFile::new(LINKS_FILE, table(links)),
        OutputFile::new(ROUTES_FILE, routes(plan)),
    ]);
    files.extend(map(&facts).iter().flat_map(map_files));
    files
}
