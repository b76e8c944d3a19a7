//! The names of the exports.

// Each name starts with "plan", to keep clear of a user's own sites.csv and links.csv.
pub(crate) const PLAN_FILE: &str = "plan.json";
pub(crate) const SITES_FILE: &str = "plan-sites.csv";
pub(crate) const LINKS_FILE: &str = "plan-links.csv";
pub(crate) const ROUTES_FILE: &str = "plan-routes.csv";
pub(crate) const EQUIPMENT_FILE: &str = "plan-equipment.csv";
pub(crate) const DEVICES_FILE: &str = "plan-devices.csv";
/// The name for the page of installers' sheets. A later plan without products removes it.
pub const SHEETS_FILE: &str = "plan-sheets.html";
pub(super) const GEOJSON_FILE: &str = "plan.geojson";
pub(super) const KML_FILE: &str = "plan.kml";
/// Written only for sites with latitude and longitude, so an earlier run may have left them.
pub(super) const MAP_FILES: [&str; 2] = [GEOJSON_FILE, KML_FILE];
/// Stands at the top of each map and router's file, to tell it from a user's own.
pub(crate) const GENERATOR: &str = "exported by meshbeam";
pub(crate) const ROUTERS_FILE: &str = "routers.csv";

/// It bears the site's place in the scenario, since a name could be any path.
pub(crate) fn router_file(site: usize) -> String {
    format!("router-{}.conf", site + 1)
}
