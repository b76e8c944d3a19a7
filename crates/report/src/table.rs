//! Tables that sort and filter in the browser.

use maud::{Markup, html};

use crate::number::{fixed, format_number, percent};

/// A table for a [`Page`](crate::Page). Readers can sort it, and filter a long one.
#[derive(Clone, Debug)]
#[must_use]
pub struct Table {
    headings: Vec<String>,
    rows: Vec<Vec<Cell>>,
}

impl Table {
    /// A table with these column headings and no rows.
    pub fn new(headings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { headings: headings.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// Adds a row.
    pub fn row(mut self, cells: impl IntoIterator<Item = impl Into<Cell>>) -> Self {
        self.rows.push(cells.into_iter().map(Into::into).collect());
        self
    }

    pub(crate) fn rows(self, rows: impl Iterator<Item = impl IntoIterator<Item = Cell>>) -> Self {
        rows.fold(self, Self::row)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    /// Leaves out each column that has no text in any row.
    pub(crate) fn without_empty_columns(mut self) -> Self {
        for column in (0..self.headings.len()).rev() {
            if self.rows.iter().all(|row| row.get(column).is_some_and(|cell| cell.text.is_empty()))
            {
                self.headings.remove(column);
                self.rows.iter_mut().for_each(|row| _ = row.remove(column));
            }
        }
        self
    }

    pub(crate) fn markup(&self) -> Markup {
        let is_number =
            |row: &Vec<Cell>, column| row.get(column).is_some_and(|c: &Cell| c.value.is_some());
        let numeric: Vec<bool> = (0..self.headings.len())
            .map(|column| self.rows.iter().any(|row| is_number(row, column)))
            .collect();
        html! {
            .table.folded[self.rows.len() > LONGEST_UNFOLDED] {
                .scroll {
                    table {
                        thead { tr {
                            @for (heading, numeric) in self.headings.iter().zip(&numeric) {
                                th scope="col" class=[numeric.then_some("n")] { (heading) }
                            }
                        } }
                        tbody {
                            @for row in &self.rows {
                                tr {
                                    @for (column, cell) in row.iter().enumerate() {
                                        (cell.markup(numeric.get(column) == Some(&true)))
                                    }
                                }
                            }
                        }
                    }
                }
            }
        }
    }
}

/// A longer table shows its first rows until the reader asks for more.
const LONGEST_UNFOLDED: usize = 30;
/// Text up to this long, such as a product's name, stays on one line.
const LONGEST_UNBROKEN: usize = 16;

/// One cell of a [`Table`]. Text converts into one, and so does an `f64`, as
/// [`format_number`] writes it.
#[derive(Clone, Debug)]
pub struct Cell {
    text: String,
    value: Option<f64>,
    /// What a click shows on the report's map.
    target: Option<String>,
}

impl Cell {
    /// A number with a fixed count of decimals.
    pub fn number(value: f64, decimals: usize) -> Self {
        Self::sorted_as(fixed(value, decimals.min(17)), value)
    }

    /// Text that sorts and aligns as the number `value`, such as `+12%`.
    pub fn sorted_as(text: impl Into<String>, value: f64) -> Self {
        Self { text: text.into(), value: Some(value).filter(|v| v.is_finite()), target: None }
    }

    /// A rate in Mbit/s, with one decimal unless that would round it away.
    pub(crate) fn rate(mbps: f64) -> Self {
        if mbps > 0.0 && mbps < 1.0 { mbps.into() } else { Self::number(mbps, 1) }
    }

    /// A share as a whole percentage, or nothing.
    pub(crate) fn share(share: Option<f64>) -> Self {
        share.map_or("".into(), |share| Self::sorted_as(percent(share, 0), share))
    }

    /// A number that may be missing.
    pub(crate) fn optional(value: Option<f64>, decimals: usize) -> Self {
        value.map_or("".into(), |value| Self::number(value, decimals))
    }

    pub(crate) fn showing(text: impl Into<String>, target: String) -> Self {
        Self { text: text.into(), value: None, target: Some(target) }
    }

    fn markup(&self, numeric: bool) -> Markup {
        // Single precision is enough to sort by, and half as long.
        let key = self.value.map(|value| value as f32);
        let is_phrase = self.text.len() <= LONGEST_UNBROKEN && self.text.contains(' ');
        html! {
            td class=[numeric.then_some("n").or(is_phrase.then_some("phrase"))] data-v=[key] {
                @match &self.target {
                    Some(target) => a href={ "#" (target) } { (self.text) },
                    None => (self.text),
                }
            }
        }
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self { text, value: None, target: None }
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<f64> for Cell {
    fn from(value: f64) -> Self {
        Self::sorted_as(format_number(value), value)
    }
}
