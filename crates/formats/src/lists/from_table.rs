//! Records from a table, in any of three layouts: the usual columns, a pair of columns for the two
//! ends of each link, or a column of geometry.

use std::collections::HashSet;
use std::rc::Rc;

use meshbeam_crs::Crs;

use super::ends::Ends;
use super::from_map::{self, Shaped};
use super::listed::Context;
use super::records::{self, Cells, Column, Columns, Record, Records};
use super::vocabulary::{Field, LINKS, Named, SITES, Subject, Vocabulary};
use super::{end_names, position_columns};
use crate::error::{Fault, Location, Log, Spot};
use crate::geo::frame::Frame;
use crate::geo::wkt;
use crate::input::too_deep;
use crate::limits;
use crate::table::number::parse_small;
use crate::table::{self, Expected, Row, Table, heading};
use crate::wording::{counted, examples, quoted};

const GEOMETRY: [&str; 7] =
    ["wkt", "geometry", "geom", "thegeom", "wktgeom", "geometrywkt", "shape"];
const TOTALS: [&str; 4] = ["total", "totals", "sum", "grandtotal"];

/// `open` finds the header that is expected. The usual columns are tried first.
pub(super) fn read(
    open: &dyn Fn(&Expected) -> Result<Table, Fault>,
    vocabulary: &Vocabulary,
    context: &mut Context,
    log: &mut Log,
) -> Result<Records, Fault> {
    let find = |count_known: &dyn Fn(&[String]) -> usize| {
        open(&Expected {
            subject: vocabulary.subject.name(),
            sheet: vocabulary.sheet,
            example: vocabulary.example,
            count_known,
        })
    };
    let count = |keys: &[String]| keys.iter().filter(|key| vocabulary.marks_header(key)).count();
    let usual = find(&count);
    if !usual.as_ref().is_ok_and(|table| suffices(table, vocabulary))
        && vocabulary.subject != Subject::Demands
    {
        let is_geometry = |key: &String| GEOMETRY.contains(&key.as_str());
        let shaped = find(&|keys| if keys.iter().any(is_geometry) { 1 + count(keys) } else { 0 });
        let shaped = shaped.ok().and_then(|table| Some((geometry_column(&table)?, table)));
        let sites = &Vocabulary { has_products: vocabulary.has_products, ..SITES };
        let paired =
            find(&|keys| Ends::find(keys, sites).map_or(0, |ends| ends.count() + count(keys)));
        let paired = paired.ok().and_then(|table| Some((Ends::find(&keys(&table), sites)?, table)));
        match (vocabulary.subject, paired, shaped) {
            (Subject::Sites, Some((ends, table)), _) if ends.has_positions() => {
                return sites_at_ends(&table, &ends, log);
            }
            (_, _, Some((column, table))) => {
                return with_geometry(&table, column, vocabulary, context, log);
            }
            (subject, Some((ends, table)), _) if subject != Subject::Sites => {
                return links_by_ends(&table, &ends, vocabulary, log);
            }
            _ => {}
        }
    }
    let table = usual?;
    let mut sets = [known_columns(&table, vocabulary)];
    if vocabulary.subject == Subject::Sites {
        position_columns::complete(&table, &mut sets, log)?;
    }
    plain(&table, &sets, vocabulary, log)
}

/// Whether the usual columns are enough.
fn suffices(table: &Table, vocabulary: &Vocabulary) -> bool {
    let columns = known_columns(table, vocabulary);
    let find =
        |field| columns.iter().find(|(_, column)| column.field == field).map(|found| found.0);
    let has = |fields: [Field; 2]| fields.into_iter().all(|field| find(field).is_some());
    match vocabulary.subject {
        Subject::Demands => true,
        Subject::Links | Subject::CableRoutes | Subject::Owned => {
            // Points and lines in one table are a map, whatever else it has.
            let has_point = |column| {
                table.find_map(|row| (wkt::kind(row.cell(column)) == Some("POINT")).then_some(()))
            };
            has([Field::From, Field::To]) && geometry_column(table).and_then(has_point).is_none()
        }
        Subject::Sites => {
            let beyond_degrees = |column| {
                let is_large = |text: &str| parse_small(text).is_none_or(|size| size.abs() > 180.0);
                let is_large = |text: &str| !text.is_empty() && is_large(text);
                table.find_map(|row| is_large(row.cell(column)).then_some(()))
            };
            let mut plain = [Field::X, Field::Y].into_iter().filter_map(find);
            has([Field::Lat, Field::Lon])
                || has([Field::East, Field::North])
                || (has([Field::X, Field::Y]) && plain.any(|at| beyond_degrees(at).is_some()))
        }
    }
}

/// A record for each row and each set of columns.
fn plain(
    table: &Table,
    sets: &[Columns],
    vocabulary: &Vocabulary,
    log: &mut Log,
) -> Result<Records, Fault> {
    let mut records = headed(table, sets)?;
    let limit = if sets.len() > 1 { sets.len() * LINKS.limit } else { vocabulary.limit };
    let (mut seen, mut sums_up) = (0, false);
    let mut is_filled = vec![false; table.headings.len()];
    table.each_row(|row| {
        seen += sets.len();
        if seen > limit {
            return Err(records::too_many(
                &table.at,
                if sets.len() > 1 { &LINKS } else { vocabulary },
            ));
        }
        let Some(row) = log.keep(row) else {
            records.whole = false;
            return Ok(());
        };
        let at = table.at.at(Spot::Row(row.number));
        for columns in sets {
            let Some(cells) = log.keep(cells(&row, columns, &at)) else {
                records.whole = false;
                continue;
            };
            if is_entry(&row, columns) {
                note_filled(&row, &mut is_filled);
                sums_up = TOTALS.contains(&&*heading::key(row.cell(0)));
                records.push(Record::new(at.clone(), cells), limit, vocabulary)?;
            }
        }
        Ok(())
    })?;
    if let Some(last) = records.rows.pop_if(|_| sums_up) {
        records.rows.retain(|record| record.at != last.at);
        log.warn(&last.at, "skipped as a row of totals; if it is not one, move it up");
    }
    if records.rows.is_empty() && records.whole {
        let cause = format!("there are no {} below the header", vocabulary.subject.name());
        return Err(table.at.fault(cause, "add a row for each"));
    }
    records.unread = unread(table, sets, is_filled);
    records.check_agreement()?;
    Ok(records)
}

/// The sites of a list of links, each once for every link that it is on.
fn sites_at_ends(table: &Table, ends: &Ends, log: &mut Log) -> Result<Records, Fault> {
    let mut sets = [0, 1].map(|end| {
        let name = (ends.names, (Field::Name, "name"));
        let pairs = [name].into_iter().chain(ends.site_columns.iter().copied());
        pairs
            .map(|(pair, named)| (pair[end], Column::named(&table.headings[pair[end]], named)))
            .collect()
    });
    position_columns::complete(table, &mut sets, log)?;
    let records = plain(table, &sets, &SITES, log)?;
    if ends.names_are_guessed {
        end_names::check(&records, ends.names.map(|index| table.headings[index].as_str()), log)?;
    }
    Ok(Records { holds_links: true, has_paired_columns: true, ..records })
}

fn links_by_ends(
    table: &Table,
    ends: &Ends,
    vocabulary: &Vocabulary,
    log: &mut Log,
) -> Result<Records, Fault> {
    let mut columns = known_columns(table, vocabulary);
    columns.retain(|(_, column)| ![Field::From, Field::To].contains(&column.field));
    for (index, named) in ends.names.into_iter().zip([(Field::From, "from"), (Field::To, "to")]) {
        columns.push((index, Column::named(&table.headings[index], named)));
    }
    Ok(Records { has_paired_columns: true, ..plain(table, &[columns], vocabulary, log)? })
}

fn with_geometry(
    table: &Table,
    geometry: usize,
    vocabulary: &Vocabulary,
    context: &mut Context,
    log: &mut Log,
) -> Result<Records, Fault> {
    let columns = [known_columns(table, vocabulary)];
    let mut records = headed(table, &columns)?;
    let (mut rows, mut srid) = (Vec::new(), None);
    let mut is_filled = vec![false; table.headings.len()];
    // A table of points and lines is read once for each, and its faults are logged once.
    let mut own_log = Log::default();
    table.each_row(|row| {
        if rows.len() + own_log.faults.len() > SITES.limit + LINKS.limit {
            return Err(records::too_many(&table.at, vocabulary));
        }
        let Some(row) = own_log.keep(row) else { return Ok(()) };
        let (at, text) = (table.at.at(Spot::Row(row.number)), row.cell(geometry));
        if text == table.headings[geometry] || (text.is_empty() && !is_entry(&row, &columns[0])) {
            return Ok(());
        }
        let code = wkt::split_srid(text).0;
        if !text.is_empty() && srid.get_or_insert(code.map(str::to_owned)).as_deref() != code {
            return Err(at.fault("the SRID differs from the first row's", "use one for all rows"));
        }
        let shapes = wkt::parse(text).ok_or_else(|| {
            if wkt::is_too_deep(text) {
                return too_deep(&at);
            }
            let cause = match text {
                "" => "the geometry is empty".to_owned(),
                _ => format!("{} is not well-known text", quoted(text)),
            };
            at.fault(cause, "write POINT (longitude latitude), with decimal points")
        });
        if shapes.as_ref().is_ok_and(|shapes| from_map::is_entry(shapes, vocabulary.subject)) {
            note_filled(&row, &mut is_filled);
        }
        let read = shapes.and_then(|shapes| Ok((cells(&row, &columns[0], &at)?, shapes, at)));
        rows.extend(own_log.keep(read));
        Ok(())
    })?;
    let others: Vec<_> = rows.iter().filter(|(_, shapes, _)| shapes.is_empty()).collect();
    if !others.is_empty() {
        let count = counted(others.len(), "row");
        let spots = examples(others.iter().map(|(.., at)| at.spot().to_string()));
        let skipped = format!("skipped {count} with neither a point nor a line: {spots}");
        own_log.warn(&table.at.at(Spot::Whole), skipped);
    }
    records.whole = own_log.faults.is_empty();
    log.add_new(own_log);
    let items: Vec<_> = (rows.iter())
        .map(|(cells, shapes, at)| Shaped { at: at.clone(), shapes, cells: cells.clone() })
        .collect();
    let frame = match srid.flatten().filter(|code| code != "0") {
        Some(code) => Frame::of(&code.parse::<Crs>().map_err(|error| {
            table.at.fault(error.to_string(), "export the layer again in WGS 84 (EPSG:4326)")
        })?),
        None => from_map::unstated_frame(&items, context),
    };
    from_map::add_shapes(&mut records, items, frame, vocabulary, log)?;
    is_filled[geometry] = false;
    records.unread = unread(table, &columns, is_filled);
    Ok(records)
}

fn geometry_column(table: &Table) -> Option<usize> {
    let keys = keys(table);
    let mut columns = GEOMETRY.iter().filter_map(|name| keys.iter().position(|key| key == name));
    columns.find(|&column| table.find_map(|row| wkt::kind(row.cell(column))).is_some())
}

fn keys(table: &Table) -> Vec<String> {
    table.headings.iter().map(|name| heading::key(name)).collect()
}

fn headed(table: &Table, sets: &[Columns]) -> Result<Records, Fault> {
    let mut records = Records::new(&table.at, table.decimals());
    records.headings.clone_from(&table.headings);
    for columns in sets {
        let fields = columns.iter().map(|(_, column)| column.field);
        if fields.clone().filter(|field| !field.is_lenient()).count() > limits::KNOWN_COLUMNS {
            return Err(records::too_wide(&table.at));
        }
        records.fields.extend(fields);
    }
    Ok(records)
}

fn known_columns(table: &Table, vocabulary: &Vocabulary) -> Columns {
    let find = |lookup: &dyn Fn(&str) -> Option<Named>| -> Vec<_> {
        let headings = table.headings.iter().enumerate();
        headings.filter_map(|(index, one)| Some((index, Column::new(one, lookup)?))).collect()
    };
    let mut columns = find(&|key| vocabulary.lookup(key));
    // Every row is searched for every column, so their number is kept small.
    columns.truncate(4 * limits::KNOWN_COLUMNS);
    let rates = find(&|key| vocabulary.rate_by_unit(key));
    let lacks_rate = columns.iter().all(|(_, column)| column.field != Field::Mbps);
    if vocabulary.subject == Subject::Demands && lacks_rate && rates.len() == 1 {
        columns.extend(rates);
    }
    columns
}

/// The cells that are filled.
fn cells(row: &Row, columns: &Columns, at: &Location) -> Result<Cells, Fault> {
    let is_name = |(index, column): &(usize, Rc<Column>)| {
        column.field == Field::Name && !row.cell(*index).is_empty()
    };
    let mut cells = Vec::new();
    for (index, column) in columns {
        let text = match column.field {
            _ if !row.is_unsaved_formula(*index) => row.cell(*index),
            Field::Status => "",
            Field::Name if columns.iter().any(is_name) => "",
            Field::Mast | Field::Altitude | Field::Surveyed => records::UNSAVED_FORMULA,
            _ => return Err(table::unsaved_formula(at, &column.heading)),
        };
        cells.extend((!text.is_empty()).then(|| (Rc::clone(column), text.to_owned())));
    }
    Ok(cells)
}

/// A row with nothing of its own in the known columns is a note in the margin.
fn is_entry(row: &Row, columns: &Columns) -> bool {
    let own: Vec<_> = (columns.iter())
        .filter(|(index, column)| !column.field.is_lenient() && !row.is_merged(*index))
        .map(|(index, column)| (row.cell(*index), &column.heading))
        .filter(|(text, _)| !text.is_empty())
        .collect();
    // Tables that were joined end to end repeat their header. With two columns, though, that
    // could be a link between the sites "a" and "b".
    let is_header = own.len() > 2 && own.iter().all(|(text, heading)| text == *heading);
    !is_header && !own.is_empty()
}

/// Marks the columns that have a value in this row.
fn note_filled(row: &Row, is_filled: &mut [bool]) {
    for (index, _) in row.filled() {
        is_filled.get_mut(index).into_iter().for_each(|is_filled| *is_filled = true);
    }
}

fn unread(table: &Table, sets: &[Columns], is_filled: Vec<bool>) -> Vec<(String, bool)> {
    let read: HashSet<_> = sets.iter().flatten().map(|(index, _)| *index).collect();
    let columns = table.headings.iter().cloned().zip(is_filled).enumerate();
    columns.filter(|(index, _)| !read.contains(index)).map(|(_, column)| column).collect()
}
