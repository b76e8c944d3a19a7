//! Sheets of an xlsx workbook.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx, XlsxError};

use super::{Body, Expected, Table, cell, heading};
use crate::error::{Fault, Location, Spot};
use crate::input::archive::damaged;
use crate::limits;
use crate::wording::{examples, quoted};

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Only filled cells are kept: one stray cell in a far corner must not cost a whole grid.
pub(super) struct Row {
    pub(super) number: usize,
    cells: Vec<(usize, String)>,
}

impl Row {
    pub(super) fn cell(&self, column: usize) -> &str {
        let found = self.cells.binary_search_by_key(&column, |(column, _)| *column);
        found.map_or("", |index| &self.cells[index].1)
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|(_, text)| text.as_str())
    }
}

impl Table {
    /// Takes the sheet named after the subject, or else the only one with a fitting header.
    pub(crate) fn from_workbook(
        bytes: &[u8],
        at: &Location,
        expected: &Expected,
    ) -> Result<Self, Fault> {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|error| damaged(at, error))?;
        let mut names = visible_sheets(&workbook);
        if let Some(named) = names.iter().find(|name| heading::key(name) == expected.subject) {
            names = vec![named.clone()];
        }
        let mut room = limits::UNPACKED_BYTES;
        let mut first_row = Vec::new();
        let mut fitting = Vec::new();
        for name in names {
            let rows = read_sheet(&mut workbook, &name, &mut room, at)?;
            if let Some(row) = rows.first().filter(|_| first_row.is_empty()) {
                first_row = row.texts().map(str::to_owned).collect();
            }
            let scores =
                rows.iter().take(limits::HEADER_ROWS).map(|row| expected.score(row.texts()));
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
                format!("name the right one \"{}\"", expected.subject),
            ));
        }
        let (_, name, header, mut rows) =
            fitting.pop().ok_or_else(|| expected.no_header(&first_row, at))?;
        let body = rows.split_off(header + 1);
        let header = &rows[header];
        let width = header.cells.last().map_or(0, |(column, _)| column + 1);
        Ok(Self {
            at: Location::new(format_args!("{at}, sheet {}", quoted(&name)))
                .at(Spot::Row(header.number)),
            headings: (0..width).map(|column| header.cell(column).to_owned()).collect(),
            body: Body::Sheet(body),
        })
    }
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
    while let Some(found) = reader.next_cell().map_err(broken)? {
        let (row, column) = found.get_position();
        let text = text_of(found.get_value());
        *room = room.checked_sub(1 + text.len() as u64).ok_or_else(|| {
            let limit = limits::in_mib(limits::UNPACKED_BYTES);
            at.fault(format!("the cells hold more than the limit of {limit}"), "save fewer of them")
        })?;
        if column as usize >= limits::COLUMNS {
            return Err(damaged(at, "a cell lies beyond the last column"));
        }
        if !text.is_empty() {
            cells.push((row as usize + 1, column as usize, text));
        }
    }
    cells.sort_by_key(|&(row, column, _)| (row, column));
    let mut rows: Vec<Row> = Vec::new();
    for (number, column, text) in cells {
        match rows.last_mut().filter(|row| row.number == number) {
            Some(row) => row.cells.push((column, text)),
            None => rows.push(Row { number, cells: vec![(column, text)] }),
        }
    }
    Ok(rows)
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
