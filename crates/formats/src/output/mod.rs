//! Everything that is written.

pub(crate) mod csv;
mod geojson;
mod kml;
mod map;
mod tables;
pub(crate) mod toml;
mod usage;
pub(crate) mod write;

use meshbeam_network::{Instance, Plan};

use crate::plan_json;
use usage::Usage;
use write::OutputFile;

// Each name starts with "plan", to keep clear of a user's own sites.csv and links.csv.
const PLAN_FILE: &str = "plan.json";
const GEOJSON_FILE: &str = "plan.geojson";
const KML_FILE: &str = "plan.kml";
/// Written only for sites with latitude and longitude, so an earlier run may have left them.
const MAP_FILES: [&str; 2] = [GEOJSON_FILE, KML_FILE];
/// Stands at the top of each map, to tell it from a user's own.
const GENERATOR: &str = "exported by meshbeam";

/// The files of a plan that has passed the checker on `instance`: `plan.json`, `plan-sites.csv`,
/// `plan-links.csv`, `plan-routes.csv` and, where sites have latitude and longitude,
/// `plan.geojson` and `plan.kml`.
pub fn exports(instance: &Instance, plan: &Plan) -> Vec<OutputFile> {
    let usage = Usage::of(instance, plan);
    let mut files = vec![
        OutputFile::new(PLAN_FILE, plan_json(plan)),
        OutputFile::new("plan-sites.csv", tables::sites(instance, &usage)),
        OutputFile::new("plan-links.csv", tables::links(instance, &usage)),
        OutputFile::new("plan-routes.csv", tables::routes(plan)),
    ];
    if let Some(map) = map::Map::of(instance, &usage) {
        files.push(OutputFile::new(GEOJSON_FILE, geojson::text(&map)));
        files.push(OutputFile::new(KML_FILE, kml::text(&map)));
    }
    files
}

/// JSON that is safe to embed in a page. Our types have text keys only, so they always serialise.
pub(crate) fn json_text(json: serde_json::Result<String>) -> String {
    json.unwrap_or_default().replace('<', "\\u003c")
}

/// People read the exports, so they are rounded; `plan.json` keeps every digit.
fn rounded(value: f64, decimals: i32) -> f64 {
    let scale = 10_f64.powi(decimals);
    (value * scale).round() / scale
}

/// To the nearest kbit/s, or to three figures where the rate is less than that can show.
fn rounded_mbps(mbps: f64) -> f64 {
    rounded(mbps, if mbps > 0.0 { (2 - mbps.log10().floor() as i32).clamp(3, 15) } else { 3 })
}
