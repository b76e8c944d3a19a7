//! Finding a table's header, and saying what it lacks.

use super::heading;
use crate::error::{Fault, Location};
use crate::limits;
use crate::wording::{first_of, quoted};

/// A table's header, and the rows below it.
pub(super) struct Headed<Rows> {
    /// The header's row.
    pub(super) at: Location,
    pub(super) headings: Vec<String>,
    pub(super) rows: Rows,
}

/// What the caller expects of a table, by which its header and its sheet are found.
pub(crate) struct Expected<'a> {
    /// "sites", say.
    pub(crate) subject: &'static str,
    /// A sheet of this name is preferred.
    pub(crate) sheet: &'static str,
    /// A header that would do, for messages.
    pub(crate) example: &'static str,
    /// How many known columns a row names, given its cells as distinct [`heading::key`]s. The
    /// header is the first row that names the most.
    pub(crate) count_known: &'a dyn Fn(&[String]) -> usize,
}

impl Expected<'_> {
    pub(super) fn score<'a>(&self, cells: impl Iterator<Item = &'a str>) -> usize {
        let mut keys: Vec<_> = cells.map(heading::key).collect();
        keys.sort();
        keys.dedup();
        (self.count_known)(&keys)
    }

    /// `is_long` if there are rows that were not searched.
    pub(super) fn no_header(&self, first_row: &[String], is_long: bool, at: &Location) -> Fault {
        let (subject, first, most) = (self.subject, listed(first_row), limits::HEADER_ROWS - 1);
        let mut remedy = format!("put a header such as {} above the data", self.example);
        if is_long {
            remedy += &format!(
                ", within the limit of {most} rows above a header (only the first {} are searched)",
                limits::HEADER_ROWS,
            );
        }
        let cause =
            format!("no row names the columns of a table of {subject}: the first holds {first}");
        at.fault(cause, remedy)
    }
}

pub(crate) fn unsaved_formula(row: &Location, heading: &str) -> Fault {
    row.fault(
        format!("the formula under {} has no saved value", quoted(heading)),
        "open the workbook in a spreadsheet program and save it",
    )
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
