//! From files to grids: each raster's coordinate system and unit, and which rasters join.

use std::path::Path;

use meshbeam_crs::{Axes, Crs, CrsError};

use super::grid::Grid;
use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::raster::{Raster, open_all};
use crate::sources::Sources;
use crate::systems::{Layer, Systems};
use crate::{advice, limits};

/// The rasters, which now read in metres, and their grids in order of precedence.
pub(super) fn assemble(
    sources: &Sources,
    systems: &mut Systems,
    warnings: &mut Vec<Error>,
) -> Result<(Vec<Raster>, Vec<Grid>)> {
    let (mut rasters, mut grids) = (Vec::new(), Vec::<Grid>::new());
    let (mut overridden_unit, mut ignored_crs, mut is_crs_used) = (None, None, false);
    for path in &sources.surface {
        for mut raster in open_all(path, limits::RASTER_FILES - rasters.len())? {
            let crs = usable_crs(&raster, sources.frame, systems)?;
            let unit_m = height_unit_m(&raster, crs.as_ref(), sources)?;
            (raster.scale, raster.offset) = (raster.scale * unit_m, raster.offset * unit_m);
            if matches!(raster.stated_unit_m, Ok(Some(stated_m)) if (stated_m - unit_m).abs() > 1e-3)
            {
                overridden_unit.get_or_insert(raster.path.clone());
            }
            is_crs_used |= crs == sources.crs;
            ignored_crs = ignored_crs.or(crs.clone().map(|crs| (raster.path.clone(), crs)));
            let index = grid_for(&raster, crs, sources.frame, &mut grids)?;
            grids[index].add(rasters.len(), &raster);
            rasters.push(raster);
        }
    }
    if let Some(path) = overridden_unit {
        let cause = "it states another unit of height than terrain.height_unit, which counts";
        warnings.push(Error::new(&path, cause, "remove that key if the file is right"));
    }
    if let (Some((path, own)), Some(_), false, None) =
        (ignored_crs, &sources.crs, is_crs_used, &sources.buildings)
    {
        let cause =
            format!("it states its own coordinate system, {own}, so terrain.crs is not used");
        let mend = advice::translate(&path, "-a_srs EPSG:CODE ");
        warnings.push(Error::new(
            &path,
            cause,
            format!("remove that key, or mend the file with {mend}"),
        ));
    }
    Ok((rasters, grids))
}

/// Joins an earlier grid only where that jumps ahead of nothing listed in between.
fn grid_for(
    raster: &Raster,
    crs: Option<Crs>,
    frame: Frame,
    grids: &mut Vec<Grid>,
) -> Result<usize> {
    let first_crs = grids.iter().find_map(|grid| grid.crs.as_ref());
    if let (Frame::Plane, Some(first), Some(own)) = (frame, first_crs, &crs)
        && first != own
    {
        let cause = format!(
            "it is in {own} and an earlier raster in {first}, so x_m and y_m can't fit both"
        );
        return Err(Error::new(&raster.path, cause, "give the sites as lat and lon"));
    }
    for (index, grid) in grids.iter().enumerate().rev() {
        if grid.lines_up_with(raster, crs.as_ref()) {
            return Ok(index);
        }
        if grid.may_overlap(raster, crs.as_ref()) {
            break;
        }
    }
    if grids.len() == limits::GRIDS {
        let cause = format!(
            "the rasters form more than the limit of {} grids whose cells do not line up",
            limits::GRIDS
        );
        return Err(Error::new(&raster.path, cause, join(&raster.path)));
    }
    grids.push(Grid::new(frame, crs, raster.lattice));
    Ok(grids.len() - 1)
}

/// What the raster's coordinates measure, if that is known.
fn axes(raster: &Raster, crs: Option<&Crs>) -> Option<Axes> {
    crs.map(Crs::axes).or_else(|| raster.crs.as_ref().err()?.axes())
}

fn join(path: &Path) -> String {
    let folder = path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let folder = advice::shell_word(&folder.to_string_lossy());
    let ending = advice::shell_word(&path.extension().unwrap_or_default().to_string_lossy());
    let output = advice::unused_name("heights", "tif");
    format!("join them with `{} {folder}/*.{ending} {output}`", advice::WARP)
}

fn reproject(raster: &Raster) -> String {
    // GDAL looks for a .prj file only beside a plain ASCII grid.
    let source = raster.prj.as_ref().map_or(String::new(), |prj| {
        format!("-s_srs {} ", advice::shell_word(&format!("ESRI::{}", prj.display())))
    });
    let command = advice::warp(&raster.path, &format!("{source}-t_srs EPSG:4326 "));
    // In degrees, nothing would show that the heights are not in metres.
    match stated_unit_m(raster, None) {
        Ok(1.0) => format!("reproject it with {command}"),
        _ => {
            format!("reproject it with {command}, and set terrain.height_unit to its heights' unit")
        }
    }
}

fn usable_crs(raster: &Raster, frame: Frame, systems: &mut Systems) -> Result<Option<Crs>> {
    let path = &raster.path;
    let crs = systems.resolve((path, Layer::Surface), &raster.crs, || reproject(raster))?;
    match (frame, axes(raster, crs.as_ref())) {
        (Frame::Plane, None | Some(Axes::METRES)) | (Frame::Earth, Some(_)) => Ok(crs),
        (Frame::Plane, Some(axes)) => {
            let unit = if axes == Axes::Degrees { "degrees" } else { "feet or another unit" };
            let cause = format!(
                "the sites have x_m and y_m, but this raster is laid out in {unit}, not metres"
            );
            Err(Error::new(path, cause, "give the sites as lat and lon"))
        }
        (Frame::Earth, None) => {
            let is_degrees =
                raster.lattice.origin[1].abs() <= 90.0 && raster.lattice.step[0] < 0.05;
            let remedy = match is_degrees {
                true => "it seems to be in degrees, so set terrain.crs = \"EPSG:4326\"",
                false => {
                    "set terrain.crs to the EPSG code that its publisher gives, such as \"EPSG:27700\""
                }
            };
            Err(Error::new(path, "it states no coordinate system (CRS)", remedy))
        }
    }
}

fn height_unit_m(raster: &Raster, crs: Option<&Crs>, sources: &Sources) -> Result<f64> {
    if raster.is_always_metres {
        return Ok(1.0);
    }
    if let Some(unit_m) = sources.height_unit_m {
        return Ok(unit_m);
    }
    stated_unit_m(raster, crs).map_err(|cause| {
        Error::new(&raster.path, cause, "set terrain.height_unit to \"m\", \"ft\" or \"us-ft\"")
    })
}

/// The unit of height that the file states or implies, or why it is in doubt.
fn stated_unit_m(raster: &Raster, crs: Option<&Crs>) -> std::result::Result<f64, String> {
    let of_unusable_m = raster.crs.as_ref().err().and_then(CrsError::height_unit_m);
    let stated_m = raster.stated_unit_m.clone()?.or(of_unusable_m);
    match (stated_m.or(crs.and_then(Crs::height_unit_m)), axes(raster, crs)) {
        (Some(unit_m), _) => Ok(unit_m),
        (None, None | Some(Axes::Degrees | Axes::METRES)) => Ok(1.0),
        (None, Some(_)) => Err("it is laid out in feet, and states no unit for its heights".into()),
    }
}
