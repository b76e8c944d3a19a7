//! Finding raster files, and telling their formats apart.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::header::Raster;
use super::notes::Notes;
use super::{ascii, hgt, mask, tiff};
use crate::advice::convert;
use crate::error::{Error, Result};
use crate::{limits, text};

const ENDINGS: [&str; 7] = [".tif", ".tiff", ".hgt", ".hgt.gz", ".zip", ".asc", ".asc.gz"];

/// The rasters of a file, or of a folder in order of name. `room` is how many may still be opened.
pub(crate) fn open_all(path: &Path, room: usize) -> Result<Vec<Raster>> {
    let files = if path.is_dir() { list(path)? } else { vec![path.to_owned()] };
    let check = |count: usize| match count <= room {
        true => Ok(()),
        false => Err(Error::new(
            path,
            format!("there are more than the limit of {} rasters", limits::RASTER_FILES),
            "keep only the tiles around the network",
        )),
    };
    check(files.len())?;
    let mut rasters = Vec::new();
    for file in files {
        rasters.extend(open_with_side_files(&file)?);
        check(rasters.len())?;
    }
    Ok(rasters)
}

fn list(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in folder.read_dir().map_err(|error| Error::io(folder, &error))? {
        let entry = entry.map_err(|error| Error::io(folder, &error))?;
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_raster = !name.starts_with('.') && ENDINGS.iter().any(|end| name.ends_with(end));
        // Downloads are often unpacked beside their archives, which then hold nothing new.
        let is_other_archive =
            || name.ends_with(".zip") && hgt::is_zip_without_tiles(&entry.path());
        if is_raster && !entry.path().is_dir() && !is_other_archive() {
            files.push(entry.path());
        }
    }
    if files.is_empty() {
        return Err(Error::new(
            folder,
            "the folder holds no .tif, .hgt, .hgt.zip or .asc file",
            "unpack other archives, and name the folder that holds the tiles themselves",
        ));
    }
    files.sort();
    Ok(files)
}

fn open_with_side_files(path: &Path) -> Result<Vec<Raster>> {
    let notes = Notes::beside(path)?;
    let mut rasters = open(path, &notes)?;
    // An archive of several tiles has no side files.
    if let [raster] = &mut rasters[..] {
        notes.apply(raster)?;
        raster.read_prj()?;
        if let Some(file) = text::companion(path, "msk") {
            mask::apply(raster, tiff::open_mask(&file)?, &file)?;
        }
    }
    Ok(rasters)
}

fn is_packed_grid(path: &Path) -> Result<bool> {
    let mut head = Vec::new();
    text::unpacked(path)?.take(2048).read_to_end(&mut head).map_err(|e| Error::io(path, &e))?;
    Ok(ascii::is_grid(&head))
}

fn open(path: &Path, notes: &Notes) -> Result<Vec<Raster>> {
    let head = text::head(path)?;
    let starts = |marks: &[&[u8]]| marks.iter().any(|mark| head.starts_with(mark));
    let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    if name.ends_with(".hgt") || name.ends_with(".hgt.gz") {
        Ok(vec![hgt::open(path, &name)?])
    } else if starts(&[b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"]) {
        Ok(vec![tiff::open(path, notes)?])
    } else if starts(&[b"PK"]) {
        hgt::open_zip(path)
    } else if ascii::is_grid(&head) || text::is_gzip(&head) && is_packed_grid(path)? {
        Ok(vec![ascii::open(path)?])
    } else if text::is_gzip(&head) {
        let cause = "it is gzipped, and holds no ASCII grid or .hgt file";
        Err(Error::new(path, cause, "unpack it, and name the raster or its folder"))
    } else if starts(&[b"{", &9994u32.to_be_bytes()]) {
        let cause = "this is not a GeoTIFF or another raster, but JSON or a shapefile";
        Err(Error::new(path, cause, "if it holds footprints, name it in terrain.buildings"))
    } else if starts(&[b"\x89PNG", b"\xff\xd8\xff", b"GIF8", b"RIFF"]) {
        Err(tiff::colour_image(path))
    } else if starts(&[b"LASF"]) {
        let remedy = "download its surface model (DSM), or make one with PDAL";
        Err(Error::new(path, "this is a point cloud, and not a raster", remedy))
    } else if head.len() < 8 {
        Err(Error::damaged(path, "it is empty"))
    } else {
        let cause = "this is not a GeoTIFF, an SRTM .hgt file or an ESRI ASCII grid";
        Err(Error::new(
            path,
            cause,
            format!("if it is another kind of raster, {}", convert(path, "")),
        ))
    }
}
