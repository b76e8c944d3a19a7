//! The files that make up a record: those that are named, and those in folders and archives.

use std::io;
use std::path::{Path, PathBuf};

use super::sources;
use crate::error::{Fault, InputError, Location};
use crate::input::archive::{self, Archive};
use crate::input::{gzip, read_bytes};
use crate::limits;

/// An unpacked file: text, or a workbook.
pub(super) struct Download {
    pub(super) at: Location,
    pub(super) bytes: Vec<u8>,
    /// Whether it only lies in a folder, and so need not hold weather.
    pub(super) is_from_folder: bool,
    /// Whether it is the whole record.
    pub(super) is_alone: bool,
}

/// Visits one file at a time, so that they need not all be in memory.
pub(super) fn each(
    paths: &[&Path],
    mut visit: impl FnMut(Download) -> Result<(), InputError>,
) -> Result<(), InputError> {
    let mut room = limits::WEATHER_BYTES;
    for &path in paths {
        let is_from_folder = path.is_dir();
        for file in if is_from_folder { files_in(path)? } else { vec![path.to_owned()] } {
            let contents = unpack(&file)?;
            let is_alone = !is_from_folder && paths.len() == 1 && contents.len() == 1;
            for (at, bytes) in contents {
                room = room.checked_sub(bytes.len() as u64).ok_or_else(|| too_large(&at))?;
                visit(Download { at, bytes, is_from_folder, is_alone })?;
            }
        }
    }
    Ok(())
}

/// In the order of their names, without hidden files and the lock files of spreadsheet programs.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>, Fault> {
    let at = Location::new(folder.display());
    let entries = folder.read_dir().and_then(Iterator::collect::<io::Result<Vec<_>>>);
    let entries = entries.map_err(|error| {
        at.fault(format!("cannot read the folder: {error}"), "check that you may open it")
    })?;
    let shown = entries.iter().filter(|e| !e.file_name().to_string_lossy().starts_with(['.', '~']));
    let mut files: Vec<_> = shown.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    if files.is_empty() {
        return Err(at.fault("the folder holds no files", "name the folder that they are in"));
    }
    files.sort();
    Ok(files)
}

fn unpack(path: &Path) -> Result<Vec<(Location, Vec<u8>)>, Fault> {
    let at = Location::new(path.display());
    let bytes = gzip::unpack(read_bytes(path, limits::WEATHER_BYTES)?, limits::WEATHER_BYTES, &at)?;
    if !archive::is_archive(&bytes) {
        return Ok(vec![(at, bytes)]);
    }
    let mut archive = Archive::open(bytes, &at)?;
    if archive.is_workbook() {
        return Ok(vec![(at, archive.into_bytes())]);
    }
    let is_table =
        |name: &str| sources::is_product(name) || name.ends_with(".csv") || name.ends_with(".psv");
    let tables = archive.files().filter(|(_, name)| is_table(name));
    let tables: Vec<_> = tables.map(|(index, name)| (index, format!("{at}, {name}"))).collect();
    if tables.is_empty() {
        return Err(at.fault("this archive holds no table of weather", "name a CSV or xlsx file"));
    }
    let place = |name| if tables.len() == 1 { at.clone() } else { Location::new(name) };
    tables.iter().map(|(index, name)| Ok((place(name), archive.read(*index, &at)?))).collect()
}

fn too_large(at: &Location) -> Fault {
    let limit = limits::in_mib(limits::WEATHER_BYTES);
    at.fault(
        format!("with this file, the record is larger than the limit of {limit}"),
        "give fewer years, or remove the columns that are not needed",
    )
}
