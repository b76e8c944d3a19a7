//! Zip archives, which is what xlsx and KMZ files are.

use std::fmt::Display;
use std::io::{self, Cursor, Read};

use zip::ZipArchive;

use crate::error::{Fault, Location};
use crate::limits;

pub(crate) enum Archive {
    /// An xlsx file that is safe to unpack.
    Workbook(Vec<u8>),
    /// The main document of a KMZ file.
    Kml(Vec<u8>),
}

pub(crate) fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub(crate) fn open(bytes: Vec<u8>, at: &Location) -> Result<Archive, Fault> {
    let mut zip = ZipArchive::new(Cursor::new(&bytes)).map_err(|error| damaged(at, error))?;
    let names = check_size(&mut zip, at)?;
    let find = |wanted: fn(&str) -> bool| names.iter().position(|name| wanted(name));
    if find(|name| name.ends_with("workbook.xml")).is_some() {
        return Ok(Archive::Workbook(bytes));
    }
    let index = find(|name| name == "doc.kml")
        .or_else(|| find(|name| name.ends_with(".kml") && !name.starts_with("__macosx")))
        .ok_or_else(|| {
            at.fault(
                "the file is a zip archive, but neither xlsx nor KMZ",
                "unpack it, or save it as .xlsx, CSV, KML or GeoJSON",
            )
        })?;
    let mut kml = Vec::new();
    let mut entry = zip.by_index(index).map_err(|error| damaged(at, error))?;
    entry.read_to_end(&mut kml).map_err(|error| damaged(at, error))?;
    Ok(Archive::Kml(kml))
}

pub(crate) fn damaged(at: &Location, error: impl Display) -> Fault {
    at.fault(format!("the file is damaged ({error})"), "save or download it again")
}

/// Returns the entries' names in lower case. Stated sizes may lie, so each entry is measured too.
fn check_size(zip: &mut ZipArchive<Cursor<&Vec<u8>>>, at: &Location) -> Result<Vec<String>, Fault> {
    let too_large = || {
        at.fault(
            format!(
                "the file unpacks to more than the limit of {} or {} parts",
                limits::in_mib(limits::UNPACKED_BYTES),
                limits::ARCHIVE_ENTRIES,
            ),
            "save only the data that is needed, as CSV or KML",
        )
    };
    if zip.len() > limits::ARCHIVE_ENTRIES
        || zip.decompressed_size().is_some_and(|size| size > limits::UNPACKED_BYTES.into())
    {
        return Err(too_large());
    }
    let mut room = limits::UNPACKED_BYTES;
    let mut names = Vec::new();
    for index in 0..zip.len() {
        let entry = zip.by_index(index).map_err(|error| damaged(at, error))?;
        names.push(String::from_utf8_lossy(entry.name_raw()).to_lowercase());
        let size = io::copy(&mut entry.take(room + 1), &mut io::sink())
            .map_err(|error| damaged(at, error))?;
        room = room.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(names)
}
