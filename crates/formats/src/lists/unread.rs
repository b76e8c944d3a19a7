//! Columns that no reader uses. Nobody can list all the headings that matter, so each one is named
//! in a warning unless it is known to be harmless. A column that joins a vocabulary drops out.

use std::collections::HashSet;

use super::records::Records;
use super::vocabulary::{Subject, Vocabulary, height};
use crate::error::{Location, Log};
use crate::table::heading;
use crate::wording::{first_of, quoted};

/// Headings that end so are free text.
const NOTES: [&str; 8] =
    ["note", "notes", "comment", "comments", "remark", "remarks", "description", "address"];
/// These only label a row.
const LABELS: &str = "name id label title link linkid linkname placemarkname fid gid objectid \
                      featureid index kmlfolder";
/// Map programs keep a feature's looks in properties that start so.
const STYLES: &str =
    "stroke fill marker style icon tessellate extrude visibility altitudemode draworder";
/// What a plan's own map adds to its sites and links.
const RESULTS: [&str; 4] = ["channels", "standbychannels", "loadmbps", "conditions"];
/// The lists of links that meshbeam writes have these, which it works out anew on reading them.
const MEASURES: [&str; 4] = ["distancem", "radiosight", "opticalsight", "clearancem"];
/// With products, such a list also has columns that start so, for each product.
const OFFERS: [&str; 2] = ["mbitswith", "priceof"];
const NAMED: usize = 60;

/// Gathered over all lists, since one table may serve for several.
#[derive(Default)]
pub(super) struct Unread(Vec<Layer>);

/// A table, or a map's points or lines.
struct Layer {
    at: Location,
    shapes: Option<Subject>,
    /// Each heading, and the name that it may have been meant for.
    columns: Vec<(String, Option<&'static str>)>,
}

impl Unread {
    pub(super) fn add(&mut self, records: &Records, vocabulary: &Vocabulary) {
        let mut columns = Vec::new();
        for (name, is_filled) in &records.unread {
            let key = heading::key(name);
            let near = vocabulary.near_miss(&key).filter(|(field, _)| !records.has(*field));
            // What stands under no heading is a note in the margin.
            let matters = !name.is_empty() && !is_harmless(&key, records, vocabulary.subject);
            if matters && (*is_filled || near.is_some()) {
                columns.push((name.clone(), near.map(|(_, name)| name)));
            }
        }
        let lines_or_points = match vocabulary.subject {
            Subject::Sites => Subject::Sites,
            _ => Subject::Links,
        };
        let shapes = records.is_map.then_some(lines_or_points);
        match self.0.iter_mut().find(|layer| layer.at == records.at && layer.shapes == shapes) {
            Some(layer) => {
                let names: HashSet<_> = columns.iter().map(|(name, _)| name).collect();
                layer.columns.retain(|(name, _)| names.contains(name));
            }
            None => self.0.push(Layer { at: records.at.clone(), shapes, columns }),
        }
    }

    pub(super) fn warn(&self, log: &mut Log) {
        for Layer { at, shapes, columns } in &self.0 {
            let (one, several) = match shapes {
                None => ("column", "columns"),
                Some(Subject::Sites) => ("points' property", "points' properties"),
                Some(_) => ("lines' property", "lines' properties"),
            };
            let mut others = Vec::new();
            for (name, near) in columns {
                match (quoted(name), near) {
                    (name, Some(near)) => {
                        log.warn(
                            at,
                            format_args!("the {one} {name} is not read; should it be {near}?"),
                        );
                    }
                    (name, None) => others.push(name),
                }
            }
            let (what, is, has) = match others.len() {
                0 => continue,
                1 => (one, "is", "it has"),
                _ => (several, "are", "they have"),
            };
            let names = first_of(others.into_iter(), NAMED);
            log.warn(at, format_args!("the {what} {names} {is} not read, so {has} no effect"));
        }
    }
}

fn is_harmless(key: &str, records: &Records, subject: Subject) -> bool {
    // The reader of heights names these itself, where they matter.
    let is_left_to_heights = subject == Subject::Sites
        && !records.has_paired_columns
        && !records.headings.is_empty()
        && height::is_mentioned(key);
    is_left_to_heights
        || LABELS.split(' ').any(|label| label == key)
        || NOTES.iter().any(|note| key.ends_with(note))
        || (records.is_map && STYLES.split(' ').any(|style| key.starts_with(style)))
        || (subject == Subject::Links && OFFERS.iter().any(|start| key.starts_with(start)))
        || ([Subject::Links, Subject::Owned].contains(&subject) && MEASURES.contains(&key))
        || (records.is_plan && RESULTS.contains(&key))
}
