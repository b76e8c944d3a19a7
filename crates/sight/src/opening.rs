//! From a scenario's `terrain` table to open files.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::SystemTime;

use meshbeam_crs::{CrsError, FOOT_M, US_FOOT_M};
use meshbeam_network::settings::{HeightUnit, Terrain as Settings};
use meshbeam_network::{Position, Problem, Scenario, Site};
use meshbeam_terrain::{Buildings, Frame, Sources, Terrain};

use crate::error::problem;
use crate::source::TerrainSight;

/// A file, with its length and the time of its last change.
type Stamp = (PathBuf, Option<(u64, SystemTime)>);

struct Opened {
    sources: Sources,
    stamps: Vec<Stamp>,
    terrain: Arc<Terrain>,
}

/// A sweep builds many instances on one terrain, and should decode it once.
static LAST_OPENED: Mutex<Option<Opened>> = Mutex::new(None);

/// The source of verdicts for a scenario's `terrain` table, if it has one. Paths start from `folder`.
///
/// The last terrain that was opened stays in memory, with its caches, and serves again as long as
/// its files have not changed.
pub fn open(scenario: &Scenario, folder: &Path) -> Result<Option<TerrainSight>, Problem> {
    let Some(settings) = &scenario.terrain else { return Ok(None) };
    let frame = match scenario.sites.iter().find_map(Site::position) {
        Some(Position::Planar { .. }) => Frame::Plane,
        _ => Frame::Earth,
    };
    let sources = sources(settings, frame, folder)?;
    let stamps = stamps(&sources);
    let mut last = LAST_OPENED.lock().unwrap_or_else(PoisonError::into_inner);
    let terrain = match last.take().filter(|last| last.sources == sources && last.stamps == stamps)
    {
        Some(same) => same.terrain,
        None => Arc::new(Terrain::open(&sources).map_err(problem)?),
    };
    *last = Some(Opened { sources, stamps, terrain: terrain.clone() });
    Ok(Some(TerrainSight::new(terrain, frame, settings, folder)))
}

fn sources(settings: &Settings, frame: Frame, folder: &Path) -> Result<Sources, Problem> {
    if settings.surface.is_empty() && settings.buildings.is_none() {
        let remedy = "set terrain.surface or terrain.buildings, or remove the table";
        return Err(Problem::in_terrain("it names no heights", remedy));
    }
    let mut sources = Sources::new(frame);
    sources.surface = settings.surface.iter().map(|path| folder.join(path)).collect();
    sources.crs = settings.crs.as_deref().map(str::parse).transpose().map_err(|error: CrsError| {
        let remedy = match error.is_beyond_proj() {
            true => "check the code, or ask the files' publisher for them in WGS 84",
            false => {
                "check the code, or reproject each raster with `gdalwarp -ot Float32 -dstnodata nan \
                 -s_srs EPSG:CODE -t_srs EPSG:4326 FILE heights.tif`"
            }
        };
        Problem::in_terrain(format!("crs can't be used: {error}"), remedy)
    })?;
    sources.height_unit_m = settings.height_unit.map(metres_per);
    sources.buildings = settings.buildings.as_ref().map(|path| {
        let mut buildings = Buildings::new(folder.join(path));
        buildings.height_property.clone_from(&settings.building_height);
        buildings.unit_m = metres_per(settings.building_unit);
        buildings.storey_m = settings.storey_m;
        buildings.unknown_m = settings.unknown_building_m;
        buildings
    });
    Ok(sources)
}

fn metres_per(unit: HeightUnit) -> f64 {
    match unit {
        HeightUnit::Foot => FOOT_M,
        HeightUnit::UsFoot => US_FOOT_M,
        _ => 1.0,
    }
}

/// Covers the files of each folder, and the parts that lie beside a file.
fn stamps(sources: &Sources) -> Vec<Stamp> {
    let named = sources.surface.iter().chain(sources.buildings.as_ref().map(|file| &file.path));
    let files = named.flat_map(|path| match path.read_dir() {
        Ok(entries) => entries.flatten().map(|entry| entry.path()).collect(),
        Err(_) => {
            let beside = ["prj", "tfw", "wld", "dbf", "aux"].map(|end| path.with_extension(end));
            let after = ["aux.xml", "msk"].map(|end| path.with_added_extension(end));
            [&[path.clone()][..], &beside, &after].concat()
        }
    });
    let stamp = |path: PathBuf| {
        let state = path.metadata().and_then(|file| Ok((file.len(), file.modified()?)));
        (path, state.ok())
    };
    files.map(stamp).collect()
}
