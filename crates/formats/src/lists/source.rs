//! Opens each file once, and tells its kind from its contents rather than its name.

use std::path::{Path, PathBuf};

use super::records::Records;
use super::vocabulary::Vocabulary;
use crate::error::{Fault, Location, Log};
use crate::geo::{self, Feature};
use crate::input::archive::{self, Archive};
use crate::input::{read_bytes, text};
use crate::limits;
use crate::table::{self, Expected, Table};

/// A file that could not be opened is `None`, and has been reported.
#[derive(Default)]
pub(super) struct Sources(Vec<(PathBuf, Option<Source>)>);

enum Source {
    Text(String),
    Workbook(Vec<u8>),
    Map(Vec<Feature>),
}

impl Sources {
    /// Whether a file of sites has lines, or a sheet, for `subject` too.
    pub(super) fn also_holds(&mut self, path: &Path, subject: &str, log: &mut Log) -> bool {
        match self.get(path, log) {
            Some(Source::Map(features)) => {
                subject == "links" && features.iter().any(|feature| !feature.lines.is_empty())
            }
            Some(Source::Workbook(bytes)) => table::has_sheet(bytes, subject),
            _ => false,
        }
    }

    pub(super) fn records(
        &mut self,
        path: &Path,
        vocabulary: &Vocabulary,
        log: &mut Log,
    ) -> Option<Records> {
        let at = Location::new(path.display());
        let expected = Expected {
            subject: vocabulary.subject,
            example: vocabulary.example,
            knows: &|key| vocabulary.lookup(key).is_some(),
        };
        let table = match self.get(path, log)? {
            Source::Map(features) => {
                return log.keep(Records::from_map(features, &at, vocabulary));
            }
            Source::Text(text) => Table::from_text(text.clone(), &at, &expected),
            Source::Workbook(bytes) => Table::from_workbook(bytes, &at, &expected),
        };
        let records = table.and_then(|table| Records::from_table(&table, vocabulary, log));
        log.keep(records)
    }

    pub(super) fn into_paths(self) -> Vec<PathBuf> {
        self.0.into_iter().map(|(path, _)| path).collect()
    }

    fn get(&mut self, path: &Path, log: &mut Log) -> Option<&Source> {
        let index = self.0.iter().position(|(known, _)| known == path).unwrap_or_else(|| {
            let source = open(path, log);
            self.0.push((path.to_owned(), log.keep(source)));
            self.0.len() - 1
        });
        self.0[index].1.as_ref()
    }
}

fn open(path: &Path, log: &mut Log) -> Result<Source, Fault> {
    let at = Location::new(path.display());
    let mut bytes = read_bytes(path, limits::FILE_BYTES)?;
    if archive::is_archive(&bytes) {
        match archive::open(bytes, &at)? {
            Archive::Workbook(bytes) => return Ok(Source::Workbook(bytes)),
            Archive::Kml(kml) => bytes = kml,
        }
    }
    let text = text::decode(bytes, &at, log)?;
    let named_json = path.to_string_lossy().to_lowercase().ends_with("json");
    let features = match text.trim_start().chars().next() {
        Some('<') => geo::kml::read(&text, &at, log)?,
        first if named_json || first == Some('{') => geo::geojson::read(&text, &at, log)?,
        _ => return Ok(Source::Text(text)),
    };
    geo::warn_of_other_shapes(&features, &at, log);
    Ok(Source::Map(features))
}
