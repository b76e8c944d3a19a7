//! A table's rows and a map's features in one form: the known fields of each entry.

use std::collections::HashSet;
use std::rc::Rc;

use super::vocabulary::{Field, Named, Vocabulary};
use crate::error::{Fault, Location, Spot};
use crate::geo::frame::Frame;
use crate::geo::{LatLon, Vertex};
use crate::limits;
use crate::table::number::{self, Decimals, Unreadable};
use crate::table::{self, cell, heading, price};
use crate::wording::quoted;

pub(super) struct Records {
    /// The header's row, or the whole map.
    pub(super) at: Location,
    pub(super) rows: Vec<Record>,
    /// Whether the records are points or lines.
    pub(super) is_map: bool,
    /// What the points' coordinates stand for.
    pub(super) frame: Frame,
    /// Whether these sites come from a file that has links too.
    pub(super) holds_links: bool,
    /// Whether the columns were found as pairs, one for each end of a link.
    pub(super) has_paired_columns: bool,
    /// Whether no row was lost to a fault.
    pub(super) whole: bool,
    /// Whether the file is the map of a plan, which has results beside the sites and links.
    pub(super) is_plan: bool,
    pub(super) headings: Vec<String>,
    /// The headings that are not read, and whether each has any value.
    pub(super) unread: Vec<(String, bool)>,
    pub(super) fields: HashSet<Field>,
    pub(super) decimals: Decimals,
}

pub(super) struct Record {
    pub(super) at: Location,
    pub(super) cells: Cells,
    pub(super) point: Option<Vertex>,
    pub(super) lines: Vec<Vec<LatLon>>,
}

/// Empty cells are left out.
pub(super) type Cells = Vec<(Rc<Column>, String)>;

/// Each known column of a table, with its place in the row.
pub(super) type Columns = Vec<(usize, Rc<Column>)>;

pub(super) struct Column {
    pub(super) field: Field,
    /// The name as the vocabulary lists it.
    pub(super) name: &'static str,
    /// The name as the file spells it.
    pub(super) heading: String,
}

/// Stands in a lenient column for a formula with no saved value.
pub(super) const UNSAVED_FORMULA: &str = "a formula with no saved value";
const NOT_A_FLAG: Unreadable = Unreadable { cause: "is not yes or no", remedy: "write yes or no" };
const NOT_A_COUNT: Unreadable =
    Unreadable { cause: "is not a whole number", remedy: "write a count, or leave it empty" };

impl Records {
    pub(super) fn new(at: &Location, decimals: Decimals) -> Self {
        Self {
            at: at.clone(),
            rows: Vec::new(),
            is_map: false,
            frame: Frame::Degrees,
            holds_links: false,
            has_paired_columns: false,
            whole: true,
            is_plan: false,
            headings: Vec::new(),
            unread: Vec::new(),
            fields: HashSet::new(),
            decimals,
        }
    }

    pub(super) fn has(&self, field: Field) -> bool {
        self.fields.contains(&field)
    }

    pub(super) fn lacks(&self, what: &str, names: &str) -> Fault {
        table::lacks(&self.at, &self.headings, what, names)
    }

    pub(super) fn number(&self, record: &Record, field: Field) -> Result<Option<f64>, Fault> {
        record.parse(field, |text| self.decimals.parse(text))
    }

    pub(super) fn parse_number(&self, text: &str) -> Result<f64, Unreadable> {
        self.decimals.parse(text)
    }

    /// Adds a record, unless there are `limit` already.
    pub(super) fn push(
        &mut self,
        mut record: Record,
        limit: usize,
        vocabulary: &Vocabulary,
    ) -> Result<(), Fault> {
        if self.rows.len() >= limit {
            return Err(too_many(&self.at, vocabulary));
        }
        cap_lenient(&mut record.cells);
        let strict = record.cells.iter().filter(|(column, _)| !column.field.is_lenient());
        if strict.count() > limits::KNOWN_COLUMNS {
            return Err(too_wide(&record.at));
        }
        for (column, text) in &record.cells {
            if text.len() > limits::CELL_BYTES {
                let (heading, limit) = (quoted(&column.heading), limits::CELL_BYTES);
                let cause =
                    format!("the value of {heading} is longer than the limit of {limit} bytes");
                return Err(record.at.fault(cause, "shorten it"));
            }
            if let Some(small) = column.field.is_small_number() {
                let is_price = column.field == Field::Price;
                self.decimals.observe(if is_price { price::split(text).0 } else { text }, small);
            }
        }
        self.rows.push(record);
        Ok(())
    }

    /// Two columns for one field are harmless for as long as they say the same.
    pub(super) fn check_agreement(&self) -> Result<(), Fault> {
        let free = |field: Field| match field {
            Field::Name | Field::Kind => true,
            _ if field.is_position() => self.is_map,
            _ => field.is_lenient(),
        };
        for record in &self.rows {
            for (column, text) in record.cells.iter().filter(|(column, _)| !free(column.field)) {
                let Some((first, first_text)) = record.cell(column.field) else { continue };
                if text != first_text {
                    let [a, b, x, y] = [&first.heading, &column.heading, first_text, text]
                        .map(|text| quoted(text));
                    return Err(record.at.fault(
                        format!("the columns {a} and {b} mean the same, but hold {x} and {y}"),
                        "delete or rename one of the two columns",
                    ));
                }
            }
        }
        Ok(())
    }
}

impl Record {
    pub(super) fn text(&self, field: Field) -> Option<&str> {
        self.cell(field).map(|(_, text)| text.as_str())
    }

    pub(super) fn heading(&self, field: Field) -> Option<String> {
        self.cell(field).map(|(column, _)| column.heading.clone())
    }

    /// The name of a site, which must be there.
    pub(super) fn name(&self, field: Field, what: &str) -> Result<String, Fault> {
        let missing = || self.at.fault(format!("{what} is empty"), "fill it in, or delete the row");
        self.text(field).map(cell::name).ok_or_else(missing)
    }

    pub(super) fn flag(&self, field: Field) -> Result<Option<bool>, Fault> {
        self.parse(field, |text| cell::flag(text).ok_or(NOT_A_FLAG))
    }

    pub(super) fn count(&self, field: Field) -> Result<Option<u32>, Fault> {
        let is_count = |number: &f64| f64::from(*number as u32) == *number;
        self.parse(field, |text| {
            Ok(number::parse_small(text).filter(is_count).ok_or(NOT_A_COUNT)? as u32)
        })
    }

    pub(super) fn parse<T>(
        &self,
        field: Field,
        parse: impl Fn(&str) -> Result<T, Unreadable>,
    ) -> Result<Option<T>, Fault> {
        let Some((column, text)) = self.cell(field) else { return Ok(None) };
        parse(text).map(Some).map_err(|Unreadable { cause, remedy }| {
            self.at.fault(
                format!("{} under {} {cause}", quoted(text), quoted(&column.heading)),
                remedy,
            )
        })
    }

    pub(super) fn new(at: Location, cells: Cells) -> Self {
        Self { at, cells, point: None, lines: Vec::new() }
    }

    fn cell(&self, field: Field) -> Option<&(Rc<Column>, String)> {
        self.cells.iter().find(|(column, _)| column.field == field)
    }
}

impl Column {
    pub(super) fn new(heading: &str, lookup: impl Fn(&str) -> Option<Named>) -> Option<Rc<Self>> {
        Some(Self::named(heading, lookup(&heading::key(heading))?))
    }

    pub(super) fn named(heading: &str, (field, name): Named) -> Rc<Self> {
        Rc::new(Self { field, name, heading: heading.to_owned() })
    }
}

/// Lenient columns break no limit, so what is kept of them is bounded here.
pub(super) fn cap_lenient(cells: &mut Cells) {
    const LONGEST_VALUE: usize = 100;
    let mut count = 0;
    cells.retain_mut(|(column, text)| {
        if !column.field.is_lenient() {
            return true;
        }
        text.truncate(text.floor_char_boundary(LONGEST_VALUE));
        text.shrink_to_fit();
        count += 1;
        count <= limits::KNOWN_COLUMNS
    });
    cells.shrink_to_fit();
}

pub(super) fn too_many(at: &Location, vocabulary: &Vocabulary) -> Fault {
    at.at(Spot::Whole).fault(
        format!(
            "there are more than the limit of {} {}",
            vocabulary.limit,
            vocabulary.subject.name()
        ),
        "plan the network in parts",
    )
}

pub(super) fn too_wide(at: &Location) -> Fault {
    let cause =
        format!("more than the limit of {} columns have known names", limits::KNOWN_COLUMNS);
    at.fault(cause, "delete the repeated ones")
}
