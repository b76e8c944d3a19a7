//! Tables as people save them: delimited text or xlsx, with the header somewhere near the top.

pub(crate) mod angle;
pub(crate) mod cell;
mod delimited;
pub(crate) mod heading;
pub(crate) mod number;
mod workbook;

use csv::StringRecord;

use crate::error::{Fault, Location};
use crate::wording::{first_of, quoted};
use number::Decimals;
pub(crate) use workbook::has_sheet;

/// What the caller expects of a table, by which its header and its sheet are found.
pub(crate) struct Expected<'a> {
    /// "sites", say. A sheet of this name is preferred.
    pub(crate) subject: &'static str,
    /// A header that would do, for messages.
    pub(crate) example: &'static str,
    /// Whether a [`heading::key`] names a known column.
    pub(crate) knows: &'a dyn Fn(&str) -> bool,
}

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
    /// Calls `visit` on each row below the header, until it fails.
    pub(crate) fn each_row(
        &self,
        mut visit: impl FnMut(Result<Row, Fault>) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        match &self.body {
            Body::Delimited(rows) => rows.each(self, visit),
            Body::Sheet(rows) => rows.iter().try_for_each(|row| {
                visit(Ok(Row { number: row.number, cells: Cells::Sheet(row) }))
            }),
        }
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
}

impl Expected<'_> {
    /// How many known columns a row names. The header is the first row that names the most.
    fn score<'a>(&self, cells: impl Iterator<Item = &'a str>) -> usize {
        let mut keys: Vec<_> = cells.map(heading::key).filter(|key| (self.knows)(key)).collect();
        keys.sort();
        keys.dedup();
        keys.len()
    }

    fn no_header(&self, first_row: &[String], at: &Location) -> Fault {
        at.fault(
            format!(
                "no row names the columns of a table of {}: the first holds {}",
                self.subject,
                listed(first_row),
            ),
            format!("put a header such as {} above the data", self.example),
        )
    }
}

pub(crate) fn lacks(header: &Location, headings: &[String], what: &str, names: &str) -> Fault {
    header.fault(
        format!("there is no column for {what} among {}", listed(headings)),
        format!("head that column {names}"),
    )
}

fn listed(headings: &[String]) -> String {
    let named: Vec<_> = headings.iter().filter(|heading| !heading.is_empty()).collect();
    first_of(named.into_iter().map(|heading| quoted(heading)), 12)
}
