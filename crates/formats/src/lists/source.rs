//! Opens each file once, and tells its kind from its contents rather than its name.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::listed::Context;
use super::records::Records;
use super::unread::Unread;
use super::vocabulary::{Field, LINKS, OWNED, Subject, Vocabulary};
use super::{from_graph, from_map, from_table};
use crate::error::{Fault, Location, Log};
use crate::geo::{Map, geojson, kml, kmz};
use crate::graph::{self, Graph};
use crate::input::archive::{self, Archive};
use crate::input::{gzip, json, read_bytes, text};
use crate::limits;
use crate::table::{self, Table};

#[derive(Default)]
pub(super) struct Sources {
    /// A file that could not be opened is `None`, and has been reported.
    files: Vec<(PathBuf, Option<Source>)>,
    /// The names that sites may have, which tell the nodes of a graph that are sites.
    pub(super) site_names: HashSet<String>,
    pub(super) unread: Unread,
}

enum Source {
    Text(String),
    Workbook(Vec<u8>),
    Map(Map),
    Graph(Graph),
}

impl Sources {
    /// Whether a file that has been read is a workbook with this sheet.
    pub(super) fn has_sheet(&self, path: &Path, name: &str) -> bool {
        self.files.iter().any(|(known, source)| {
            known == path
                && matches!(source, Some(Source::Workbook(bytes)) if table::has_sheet(bytes, name))
        })
    }

    pub(super) fn records(
        &mut self,
        path: &Path,
        vocabulary: &Vocabulary,
        context: &mut Context,
        log: &mut Log,
    ) -> Option<Records> {
        let vocabulary = &Vocabulary { has_products: context.products.is_some(), ..*vocabulary };
        let records = self.read(path, vocabulary, context, log)?;
        log.keep(records).inspect(|records| self.unread.add(records, vocabulary))
    }

    /// Whether the links in a file have a column of products. Its faults are left for later.
    pub(super) fn names_products(&mut self, path: &Path, context: &Context, log: &mut Log) -> bool {
        self.open(path, log);
        let vocabulary = Vocabulary { sheet: LINKS.sheet, limit: LINKS.limit, ..OWNED };
        let records = self.read(path, &vocabulary, &mut context.clone(), &mut Log::default());
        let mut rows = records.iter().flatten().flat_map(|records| &records.rows);
        rows.any(|row| row.text(Field::Product).is_some())
    }

    fn read(
        &mut self,
        path: &Path,
        vocabulary: &Vocabulary,
        context: &mut Context,
        log: &mut Log,
    ) -> Option<Result<Records, Fault>> {
        let at = Location::new(path.display());
        let index = self.open(path, log);
        Some(match (self.files[index].1.as_ref()?, vocabulary.subject) {
            (Source::Text(text), _) => from_table::read(
                &|expected| Table::from_text(text.clone(), &at, expected),
                vocabulary,
                context,
                log,
            ),
            (Source::Workbook(bytes), _) => from_table::read(
                &|expected| Table::from_workbook(bytes, &at, expected),
                vocabulary,
                context,
                log,
            ),
            (_, Subject::Demands) => {
                Err(at.fault("a map cannot hold demands", "list them in a table"))
            }
            (Source::Map(map), _) => from_map::read(map, &at, vocabulary, context, log),
            (Source::Graph(graph), Subject::Sites) => from_graph::sites(graph, &at, context, log),
            (Source::Graph(graph), Subject::Links) => {
                from_graph::links(graph, &self.site_names, &at, context, log)
            }
            (Source::Graph(_), subject) => Err(at.fault(
                format!("a network graph cannot hold {}", subject.name()),
                "list them in a table",
            )),
        })
    }

    pub(super) fn into_paths(self) -> Vec<PathBuf> {
        self.files.into_iter().map(|(path, _)| path).collect()
    }

    fn open(&mut self, path: &Path, log: &mut Log) -> usize {
        self.files.iter().position(|(known, _)| known == path).unwrap_or_else(|| {
            let at = Location::new(path.display());
            let source = open(path, &at, log);
            if let Ok(Source::Map(map)) = &source {
                map.warn_of_other_shapes(&at, log);
            }
            self.files.push((path.to_owned(), log.keep(source)));
            self.files.len() - 1
        })
    }
}

fn open(path: &Path, at: &Location, log: &mut Log) -> Result<Source, Fault> {
    let bytes = gzip::unpack(read_bytes(path, limits::FILE_BYTES)?, limits::FILE_BYTES, at)?;
    if archive::is_archive(&bytes) {
        let archive = Archive::open(bytes, at)?;
        if archive.is_workbook() {
            return Ok(Source::Workbook(archive.into_bytes()));
        }
        return kmz::read(archive, at, log).map(Source::Map);
    }
    let text = text::decode(bytes, at, log)?;
    let named_json = path.to_string_lossy().to_lowercase().ends_with("json");
    match text.trim_start().chars().next() {
        Some('<') => kml::read(&text, at, log).map(Source::Map),
        first if named_json || first == Some('{') => {
            let root = json::parse(&text, at)?;
            match graph::read(&root) {
                Some(graph) => Ok(Source::Graph(graph)),
                None => geojson::read(&root, at, log).map(Source::Map),
            }
        }
        _ => Ok(Source::Text(text)),
    }
}
