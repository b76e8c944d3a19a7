//! Tables as people save them: delimited text or xlsx, with the header somewhere near the top.

pub(crate) mod angle;
pub(crate) mod cell;
mod delimited;
mod header;
pub(crate) mod heading;
pub(crate) mod number;
pub(crate) mod price;
mod workbook;

use csv::StringRecord;

use crate::error::{Fault, Location};
use header::Headed;
pub(crate) use header::{Expected, lacks, unsaved_formula};
use number::Decimals;
pub(crate) use workbook::has_sheet;

pub(crate) struct Table {
    /// The header's row.
    pub(crate) at: Location,
    pub(crate) headings: Vec<String>,
    body: Body,
}

enum Body {
    Delimited(delimited::Rows),
    Sheet(Vec<workbook::Row>),
}

/// A row that is not blank.
pub(crate) struct Row<'a> {
    /// As a spreadsheet or an editor counts.
    pub(crate) number: usize,
    cells: Cells<'a>,
}

enum Cells<'a> {
    Delimited(&'a StringRecord),
    Sheet(&'a workbook::Row),
}

impl Table {
    pub(crate) fn from_text(
        text: String,
        at: &Location,
        expected: &Expected,
    ) -> Result<Self, Fault> {
        let Headed { at, headings, rows } = delimited::read(text, at, expected)?;
        Ok(Self { at, headings, body: Body::Delimited(rows) })
    }

    pub(crate) fn from_workbook(
        bytes: &[u8],
        at: &Location,
        expected: &Expected,
    ) -> Result<Self, Fault> {
        let Headed { at, headings, rows } = workbook::read(bytes, at, expected)?;
        Ok(Self { at, headings, body: Body::Sheet(rows) })
    }

    /// Calls `visit` on each row below the header, until it fails.
    pub(crate) fn each_row<E: From<Fault>>(
        &self,
        mut visit: impl FnMut(Result<Row, Fault>) -> Result<(), E>,
    ) -> Result<(), E> {
        match &self.body {
            Body::Delimited(rows) => rows.each(&self.at, self.headings.len(), |row| {
                visit(row.map(|(number, record)| Row { number, cells: Cells::Delimited(record) }))
            }),
            Body::Sheet(rows) => rows.iter().try_for_each(|row| {
                visit(Ok(Row { number: row.number, cells: Cells::Sheet(row) }))
            }),
        }
    }

    /// The first thing that `find` finds in a row. Faults are left for the full reading.
    pub(crate) fn find_map<T>(&self, find: impl Fn(&Row) -> Option<T>) -> Option<T> {
        let mut found = None;
        let _stopped: Result<(), Option<Fault>> = self.each_row(|row| {
            found = row.ok().as_ref().and_then(&find);
            if found.is_some() { Err(None) } else { Ok(()) }
        });
        found
    }

    /// What the kind of file says about its numbers, before any has been seen.
    pub(crate) fn decimals(&self) -> Decimals {
        match &self.body {
            Body::Delimited(rows) => Decimals::in_text(rows.delimiter),
            Body::Sheet(_) => Decimals::default(),
        }
    }
}

impl Row<'_> {
    /// The trimmed text of a cell; empty where there is none.
    pub(crate) fn cell(&self, column: usize) -> &str {
        match self.cells {
            Cells::Delimited(record) => delimited::tidy(record.get(column).unwrap_or_default()),
            Cells::Sheet(row) => row.cell(column),
        }
    }

    /// The cells that are not empty, with their columns.
    pub(crate) fn filled(&self) -> impl Iterator<Item = (usize, &str)> {
        let columns: Box<dyn Iterator<Item = usize>> = match self.cells {
            Cells::Delimited(record) => Box::new(0..record.len()),
            Cells::Sheet(row) => Box::new(row.columns()),
        };
        columns.map(|column| (column, self.cell(column))).filter(|(_, text)| !text.is_empty())
    }

    /// Whether the cell only continues a merged cell from a row above.
    pub(crate) fn is_merged(&self, column: usize) -> bool {
        matches!(self.cells, Cells::Sheet(row) if row.is_merged(column))
    }

    /// Whether the cell has a formula whose value was never worked out. Its text is empty.
    pub(crate) fn is_unsaved_formula(&self, column: usize) -> bool {
        matches!(self.cells, Cells::Sheet(row) if row.is_unsaved_formula(column))
    }
}
