//! A table's rows and a map's features in one form: the known fields of each entry.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::vocabulary::{Field, Named, Vocabulary};
use crate::error::{Fault, Location, Log, Spot};
use crate::geo::{Feature, LatLon};
use crate::limits;
use crate::table::number::{self, Decimals, Unreadable};
use crate::table::{self, Table, cell, heading};
use crate::wording::quoted;

pub(super) struct Records {
    /// The header's row, or the whole map.
    pub(super) at: Location,
    pub(super) rows: Vec<Record>,
    pub(super) is_map: bool,
    /// Whether no row was lost to a fault.
    pub(super) whole: bool,
    headings: Vec<String>,
    fields: HashSet<Field>,
    decimals: Decimals,
}

pub(super) struct Record {
    pub(super) at: Location,
    /// Empty cells are left out.
    pub(super) cells: Vec<(Rc<Column>, String)>,
    pub(super) point: Option<LatLon>,
    pub(super) lines: Vec<Vec<LatLon>>,
}

pub(super) struct Column {
    pub(super) field: Field,
    /// The name as the vocabulary lists it.
    pub(super) name: &'static str,
    /// The name as the file spells it.
    pub(super) heading: String,
}

const NOT_A_FLAG: Unreadable = Unreadable { cause: "is not yes or no", remedy: "write yes or no" };
const NOT_A_COUNT: Unreadable =
    Unreadable { cause: "is not a whole number", remedy: "write a count, or leave it empty" };

impl Records {
    pub(super) fn from_table(
        table: &Table,
        vocabulary: &Vocabulary,
        log: &mut Log,
    ) -> Result<Self, Fault> {
        let columns = known_columns(&table.headings, vocabulary);
        if columns.len() > limits::KNOWN_COLUMNS {
            return Err(too_wide(&table.at));
        }
        let mut records = Self::new(&table.at, table.decimals());
        records.headings.clone_from(&table.headings);
        records.fields.extend(columns.iter().map(|(_, column)| column.field));
        let mut seen = 0;
        let mut sums_up = false;
        table.each_row(|row| {
            seen += 1;
            if seen > vocabulary.limit {
                return Err(too_many(&table.at, vocabulary));
            }
            let Some(row) = log.keep(row) else {
                records.whole = false;
                return Ok(());
            };
            let filled = columns.iter().filter(|(index, _)| !row.cell(*index).is_empty());
            let cells: Vec<_> = filled
                .map(|(index, column)| (Rc::clone(column), row.cell(*index).to_owned()))
                .collect();
            // Tables that were joined end to end repeat their header. With two columns, though,
            // that could be a link between the sites "a" and "b".
            let is_header =
                cells.len() > 2 && cells.iter().all(|(column, text)| *text == column.heading);
            // A row with nothing in the known columns is a note in the margin.
            if !is_header && !cells.is_empty() {
                sums_up =
                    ["total", "totals", "sum", "grandtotal"].contains(&&*heading::key(row.cell(0)));
                records
                    .push(Record { cells, ..Record::new(table.at.at(Spot::Row(row.number))) })?;
            }
            Ok(())
        })?;
        if let Some(last) = records.rows.pop_if(|_| sums_up) {
            log.warn(&last.at, "skipped as a row of totals; if it is not one, move it up");
        }
        if records.rows.is_empty() && records.whole {
            let cause = format!("there are no {} below the header", vocabulary.subject);
            return Err(table.at.fault(cause, "add a row for each"));
        }
        for heading in &table.headings {
            let near = vocabulary.near_miss(&heading::key(heading));
            if let Some((_, name)) = near.filter(|(field, _)| !records.has(*field)) {
                let heading = quoted(heading);
                log.warn(
                    &table.at,
                    format_args!("the column {heading} is not read; should it be {name}?"),
                );
            }
        }
        records.check_agreement()?;
        Ok(records)
    }

    /// Points are sites, and lines are links.
    pub(super) fn from_map(
        features: &[Feature],
        file: &Location,
        vocabulary: &Vocabulary,
    ) -> Result<Self, Fault> {
        let mut records = Self { is_map: true, ..Self::new(file, Decimals::default()) };
        let mut columns = HashMap::new();
        for feature in features {
            let shapes: Vec<_> = match vocabulary.subject {
                "sites" => feature.points.iter().map(|&point| (Some(point), Vec::new())).collect(),
                "links" if feature.lines.is_empty() => continue,
                "links" => vec![(None, feature.lines.clone())],
                _ => return Err(file.fault("a map cannot hold demands", "list them in a table")),
            };
            let mut cells = Vec::new();
            for (key, text) in feature.properties.iter().filter(|(_, text)| !text.is_empty()) {
                let column = columns
                    .entry(key)
                    .or_insert_with(|| Column::new(key, |key| vocabulary.lookup(key)));
                cells.extend(column.clone().map(|column| (column, text.clone())));
            }
            if cells.len() > limits::KNOWN_COLUMNS {
                return Err(too_wide(&feature.at));
            }
            if records.rows.len() + shapes.len() > vocabulary.limit {
                return Err(too_many(file, vocabulary));
            }
            // Several points in one feature cannot share its name.
            cells.retain(|(column, _)| shapes.len() == 1 || column.field != Field::Name);
            for (point, lines) in shapes {
                records.push(Record {
                    at: feature.at.clone(),
                    cells: cells.clone(),
                    point,
                    lines,
                })?;
            }
        }
        if records.rows.is_empty() {
            let shape = if vocabulary.subject == "sites" { "points" } else { "lines" };
            let cause = format!("the map has no {shape}, and so no {}", vocabulary.subject);
            return Err(file.fault(cause, format!("export the layer that holds the {shape}")));
        }
        records.check_agreement()?;
        Ok(records)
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

    fn new(at: &Location, decimals: Decimals) -> Self {
        let (rows, headings, fields) = Default::default();
        Self { at: at.clone(), rows, is_map: false, whole: true, headings, fields, decimals }
    }

    fn push(&mut self, record: Record) -> Result<(), Fault> {
        for (column, text) in &record.cells {
            if text.len() > limits::CELL_BYTES {
                let (heading, limit) = (quoted(&column.heading), limits::CELL_BYTES);
                let cause =
                    format!("the value of {heading} is longer than the limit of {limit} bytes");
                return Err(record.at.fault(cause, "shorten it"));
            }
            if let Some(small) = column.field.is_small_number() {
                self.decimals.observe(text, small);
            }
        }
        self.rows.push(record);
        Ok(())
    }

    /// Two columns for one field are harmless for as long as they say the same.
    fn check_agreement(&self) -> Result<(), Fault> {
        let free = |field| match field {
            Field::Name | Field::Kind | Field::Status => true,
            Field::Lat | Field::Lon | Field::East | Field::North | Field::X | Field::Y => {
                self.is_map
            }
            _ => false,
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

    fn new(at: Location) -> Self {
        Self { at, cells: Vec::new(), point: None, lines: Vec::new() }
    }

    fn cell(&self, field: Field) -> Option<&(Rc<Column>, String)> {
        self.cells.iter().find(|(column, _)| column.field == field)
    }
}

impl Column {
    fn new(heading: &str, lookup: impl Fn(&str) -> Option<Named>) -> Option<Rc<Self>> {
        let (field, name) = lookup(&heading::key(heading))?;
        Some(Rc::new(Self { field, name, heading: heading.to_owned() }))
    }
}

/// Each with its place in the row.
fn known_columns(headings: &[String], vocabulary: &Vocabulary) -> Vec<(usize, Rc<Column>)> {
    let find = |lookup: &dyn Fn(&str) -> Option<Named>| -> Vec<_> {
        let headings = headings.iter().enumerate();
        headings.filter_map(|(index, one)| Some((index, Column::new(one, lookup)?))).collect()
    };
    let mut columns = find(&|key| vocabulary.lookup(key));
    let rates = find(&|key| vocabulary.rate_by_unit(key));
    if rates.len() == 1 && columns.iter().all(|(_, column)| column.field != Field::Mbps) {
        columns.extend(rates);
    }
    columns
}

fn too_many(at: &Location, vocabulary: &Vocabulary) -> Fault {
    at.at(Spot::Whole).fault(
        format!("there are more than the limit of {} {}", vocabulary.limit, vocabulary.subject),
        "plan the network in parts",
    )
}

fn too_wide(at: &Location) -> Fault {
    let cause =
        format!("more than the limit of {} columns have known names", limits::KNOWN_COLUMNS);
    at.fault(cause, "delete the repeated ones")
}
