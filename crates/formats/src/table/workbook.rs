//! Sheets of an xlsx workbook.

use std::io::Cursor;

use calamine::{DataRef, Dimensions, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::header::{Expected, Headed};
use super::{cell, heading};
use crate::error::{Fault, Location, Spot};
use crate::input::archive::damaged;
use crate::limits;
use crate::wording::{examples, quoted};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Only filled cells are kept: one stray cell in a far corner must not cost a whole grid.
pub(super) struct Row {
    pub(super) number: usize,
    /// In the order of their columns.
    cells: Vec<Cell>,
}

#[derive(Clone)]
struct Cell {
    column: usize,
    text: String,
    /// It continues a merged cell from a row above.
    is_merged: bool,
    /// Programs that write workbooks leave the values of formulas for a spreadsheet to work out.
    is_unsaved_formula: bool,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        self.get(column).map_or("", |cell| &cell.text)
    }

    pub(super) fn columns(&self) -> impl Iterator<Item = usize> {
        self.cells.iter().map(|cell| cell.column)
    }

    pub(super) fn is_merged(&self, column: usize) -> bool {
        self.get(column).is_some_and(|cell| cell.is_merged)
    }

    pub(super) fn is_unsaved_formula(&self, column: usize) -> bool {
        self.get(column).is_some_and(|cell| cell.is_unsaved_formula)
    }

    fn get(&self, column: usize) -> Option<&Cell> {
        self.cells.get(self.cells.binary_search_by_key(&column, |cell| cell.column).ok()?)
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| cell.text.as_str())
    }
}

/// Takes the sheet named after the subject, or else the only one with a fitting header.
pub(super) fn read(
    bytes: &[u8],
    at: &Location,
    expected: &Expected,
) -> Result<Headed<Vec<Row>>, Fault> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(at, error))?;
    let mut names = visible_sheets(&workbook);
    if let Some(named) =
        names.iter().find(|name| heading::key(name) == heading::key(expected.sheet))
    {
        names = vec![named.clone()];
    }
    let mut room = limits::UNPACKED_BYTES;
    let mut first_row = Vec::new();
    let mut fitting = Vec::new();
    let mut is_long = false;
    for name in names {
        let rows = read_sheet(&mut workbook, &name, &mut room, at)?;
        if let Some(row) = rows.first().filter(|_| first_row.is_empty()) {
            first_row = row.texts().map(str::to_owned).collect();
        }
        is_long |= rows.len() > limits::HEADER_ROWS;
        let scores = rows.iter().take(limits::HEADER_ROWS).map(|row| expected.score(row.texts()));
        let best = scores.enumerate().rev().max_by_key(|&(_, score)| score);
        if let Some((header, score)) = best.filter(|&(_, score)| score > 0) {
            fitting.push((score, name, header, rows));
        }
    }
    // A sheet of notes may well have a "name" or a "date" in it.
    let enough = fitting.iter().map(|sheet| sheet.0).max().unwrap_or(0).min(3);
    fitting.retain(|sheet| sheet.0 >= enough);
    if fitting.len() > 1 {
        let names = examples(fitting.iter().map(|sheet| quoted(&sheet.1)));
        return Err(at.fault(
            format!("the sheets {names} could each hold the {}", expected.subject),
            format!("name the right one \"{}\"", expected.sheet),
        ));
    }
    let (_, name, header, mut rows) =
        fitting.pop().ok_or_else(|| expected.no_header(&first_row, is_long, at))?;
    let mut body = rows.split_off(header + 1);
    let merged = workbook.merge_cells_by_sheet_name(&name).map_err(|e| damaged(at, e))?;
    fill_merged(&mut body, &merged, &mut room, at)?;
    let header = &rows[header];
    let width = header.cells.last().map_or(0, |cell| cell.column + 1);
    Ok(Headed {
        at: Location::new(format_args!("{at}, sheet {}", quoted(&name)))
            .at(Spot::Row(header.number)),
        headings: (0..width).map(|column| header.cell(column).to_owned()).collect(),
        rows: body,
    })
}

pub(crate) fn has_sheet(bytes: &[u8], subject: &str) -> bool {
    Xlsx::new(Cursor::new(bytes))
        .is_ok_and(|book| visible_sheets(&book).iter().any(|name| heading::key(name) == subject))
}

fn visible_sheets(workbook: &Workbook) -> Vec<String> {
    (workbook.sheets_metadata().iter())
        .filter(|sheet| sheet.typ == SheetType::WorkSheet && sheet.visible == SheetVisible::Visible)
        .map(|sheet| sheet.name.clone())
        .collect()
}

/// `room` bounds the text, as many cells may share one long string.
fn read_sheet(
    workbook: &mut Workbook,
    name: &str,
    room: &mut u64,
    at: &Location,
) -> Result<Vec<Row>, Fault> {
    let broken = |error: XlsxError| damaged(at, error);
    let mut reader = workbook.worksheet_cells_reader(name).map_err(broken)?;
    let mut cells = Vec::new();
    while let Some(found) = reader.next_cell_with_formula_metadata().map_err(broken)? {
        let (row, column) = (found.pos.0 as usize + 1, found.pos.1 as usize);
        let text = text_of(&found.value);
        spend(room, 1 + text.len(), at)?;
        if column >= limits::COLUMNS {
            return Err(damaged(at, "a cell lies beyond the last column"));
        }
        let is_unsaved_formula = found.formula.is_some() && found.value == DataRef::Empty;
        if !text.is_empty() || is_unsaved_formula {
            cells.push((row, Cell { column, text, is_merged: false, is_unsaved_formula }));
        }
    }
    cells.sort_by_key(|(row, cell)| (*row, cell.column));
    let mut rows: Vec<Row> = Vec::new();
    for (number, cell) in cells {
        match rows.last_mut().filter(|row| row.number == number) {
            Some(row) => row.cells.push(cell),
            None => rows.push(Row { number, cells: vec![cell] }),
        }
    }
    Ok(rows)
}

/// A merged cell stores its value only in its first row, but means it for all. Rows that hold
/// nothing else stay blank.
fn fill_merged(
    rows: &mut [Row],
    merged: &[Dimensions],
    room: &mut u64,
    at: &Location,
) -> Result<(), Fault> {
    let mut copies = Vec::new();
    for range in merged {
        let [top, bottom] = [range.start.0, range.end.0].map(|row| row as usize + 1);
        let Ok(first) = rows.binary_search_by_key(&top, |row| row.number) else { continue };
        let Some(cell) = rows[first].get(range.start.1 as usize) else { continue };
        for below in (first + 1..rows.len()).take_while(|&below| rows[below].number <= bottom) {
            spend(room, size_of::<Cell>() + cell.text.len(), at)?;
            copies.push((below, Cell { is_merged: true, ..cell.clone() }));
        }
    }
    for (row, cell) in copies {
        rows[row].cells.push(cell);
    }
    for row in rows {
        // Some programs keep a hidden value under the merged one. The one that is shown counts.
        row.cells.sort_by_key(|cell| (cell.column, !cell.is_merged));
        row.cells.dedup_by_key(|cell| cell.column);
    }
    Ok(())
}

fn spend(room: &mut u64, bytes: usize, at: &Location) -> Result<(), Fault> {
    *room = room.checked_sub(bytes as u64).ok_or_else(|| {
        let limit = limits::in_mib(limits::UNPACKED_BYTES);
        at.fault(format!("the cells hold more than the limit of {limit}"), "save fewer of them")
    })?;
    Ok(())
}

fn text_of(value: &DataRef) -> String {
    /// The serial number of the last day of the year 9999.
    const LAST_DAY: f64 = 2_958_465.0;
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(flag) => flag.to_string(),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => cell::trim(text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            cell::trim(text).to_owned()
        }
        DataRef::DateTime(time) if !(0.0..LAST_DAY).contains(&time.as_f64()) => "#NUM!".into(),
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            let clock = format!("{hour:02}:{minute:02}:{second:02}.{milli:03}");
            if time.as_f64() < 1.0 { clock } else { format!("{year}-{month:02}-{day:02} {clock}") }
        }
    }
}
