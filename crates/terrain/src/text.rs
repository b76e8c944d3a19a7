//! Opening files, and reading their text in whatever encoding it was saved.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::error::{Error, Result};

/// A `.prj` or a world file is a few lines long.
const SIDECAR_BYTES: u64 = 1 << 16;

/// A regular file and its length. Opening a pipe could wait for ever.
pub(crate) fn open(path: &Path) -> Result<(File, u64)> {
    let metadata = path.metadata().map_err(|error| Error::io(path, &error))?;
    if !metadata.is_file() {
        return Err(Error::new(path, "this is not a regular file", "name a file on disk"));
    }
    Ok((File::open(path).map_err(|error| Error::io(path, &error))?, metadata.len()))
}

/// The first bytes of a file, from which its format is told.
pub(crate) fn head(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    open(path)?.0.take(2048).read_to_end(&mut bytes).map_err(|error| Error::io(path, &error))?;
    Ok(bytes)
}

/// Gives UTF-8. Only numbers and keys matter here, so letters of a code page may be replaced.
pub(crate) fn decoded<R: Read>(bytes: R) -> impl Read {
    let mut builder = DecodeReaderBytesBuilder::new();
    builder.encoding(Some(encoding_rs::UTF_8)).bom_override(true).strip_bom(true).build(bytes)
}

pub(crate) fn short_text(bytes: impl Read) -> std::io::Result<String> {
    let mut text = String::new();
    decoded(bytes.take(SIDECAR_BYTES)).read_to_string(&mut text)?;
    Ok(text)
}

pub(crate) fn is_gzip(head: &[u8]) -> bool {
    head.starts_with(&[0x1f, 0x8b])
}

/// A file's bytes, unpacked if it is gzipped.
pub(crate) fn unpacked(path: &Path) -> Result<Box<dyn Read>> {
    let file = open(path)?.0;
    Ok(if is_gzip(&head(path)?) { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) })
}

/// The file of the same name with this extension, in either case. That of `a.asc.gz` may be
/// `a.asc.prj` or `a.prj`.
pub(crate) fn sibling(path: &Path, extension: &str) -> Option<PathBuf> {
    let spellings = [extension.to_owned(), extension.to_uppercase()];
    let found = spellings.into_iter().map(|end| path.with_extension(end)).find(|p| p.is_file());
    let is_packed = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
    found.or_else(|| is_packed.then(|| sibling(&path.with_extension(""), extension))?)
}

/// The file whose name is this one's and a further ending, as `a.tif.msk` is.
pub(crate) fn companion(path: &Path, ending: &str) -> Option<PathBuf> {
    sibling(&path.with_added_extension("_"), ending).or_else(|| {
        let is_packed = path.extension().is_some_and(|end| end.eq_ignore_ascii_case("gz"));
        is_packed.then(|| companion(&path.with_extension(""), ending))?
    })
}

pub(crate) fn read_short(path: &Path) -> Result<String> {
    short_text(open(path)?.0).map_err(|error| Error::io(path, &error))
}

pub(crate) fn sibling_text(path: &Path, extension: &str) -> Result<Option<String>> {
    sibling(path, extension).map(|path| read_short(&path)).transpose()
}

/// A number in a file's header. Some programs write the decimal comma of their locale.
pub(crate) fn number(path: &Path, text: &str) -> Result<f64> {
    let invalid = |_| Error::damaged(path, format!("it has {} for a number", quoted(text)));
    text.trim().replace(',', ".").parse().map_err(invalid)
}

/// Text from a file, quoted, escaped and short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("{:?}", text.chars().take(40).collect::<String>())
}

pub(crate) fn open_zip(path: &Path) -> Result<zip::ZipArchive<File>> {
    zip::ZipArchive::new(open(path)?.0).map_err(|error| Error::damaged(path, error))
}

/// The index, lower-case name and size of each entry of a zip archive, without the litter of macOS.
pub(crate) fn zip_entries(path: &Path) -> Result<Vec<(usize, String, u64)>> {
    let mut archive = open_zip(path)?;
    let mut entries = Vec::new();
    for index in 0..archive.len() {
        let entry = archive.by_index_raw(index).map_err(|error| Error::damaged(path, error))?;
        let name = String::from_utf8_lossy(entry.name_raw()).to_lowercase();
        if !name.starts_with("__macosx") {
            entries.push((index, name, entry.size()));
        }
    }
    Ok(entries)
}
