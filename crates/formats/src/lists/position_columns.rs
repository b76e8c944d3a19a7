//! Finds the columns that hold part of a position: minutes, seconds, a hemisphere or a grid's zone.
//! To pass one over would move sites, so each is used or the table is refused.

use super::records::{Column, Columns};
use super::vocabulary::{Field, Part};
use crate::error::{Fault, Log};
use crate::table::angle::{self, Axis};
use crate::table::number::parse_small;
use crate::table::{Table, heading};
use crate::wording::quoted;

const DEGREES: [&str; 5] = ["", "degrees", "degree", "deg", "d"];
const PARTS: [(Part, &[&str]); 3] = [
    (Part::Minutes, &["minutes", "minute", "mins", "min", "m"]),
    (Part::Seconds, &["seconds", "second", "secs", "sec", "s"]),
    (
        Part::Hemisphere,
        &["hemisphere", "hemi", "hem", "h", "direction", "dir", "ref", "sign", "ns", "ew", "we"],
    ),
];
/// Headings that name their axis by its two letters, which count wherever they stand.
const COMPASS: [&str; 6] = ["ns", "ew", "we", "northsouth", "eastwest", "hemisphere"];
/// Headings for the system, or the part of one, that a row's coordinates are in.
const SYSTEMS: [&str; 4] = ["epsg", "srid", "crs", "datum"];
const GRID_SQUARES: [&str; 4] = ["square", "gridsquare", "100kmsquare", "utmband"];

/// What all of a column's values have in common.
#[derive(Clone, Default)]
struct Values {
    first: Option<String>,
    differ: bool,
    /// The axis whose compass letters they are.
    compass: Option<Axis>,
    has_south_or_west: bool,
    has_whole: bool,
    has_fraction: bool,
    has_over_60_or_text: bool,
    has_long_text: bool,
}

struct Survey<'a> {
    table: &'a Table,
    keys: Vec<String>,
    values: Vec<Values>,
    is_taken: Vec<bool>,
}

/// Adds the parts to each set of a site's columns.
pub(super) fn complete(table: &Table, sets: &mut [Columns], log: &mut Log) -> Result<(), Fault> {
    let mut survey = Survey::of(table);
    sets.iter().flatten().for_each(|(index, _)| survey.is_taken[*index] = true);
    for columns in &mut *sets {
        for axis in [Axis::Latitude, Axis::Longitude] {
            survey.claim_by_heading(columns, axis);
        }
    }
    for columns in &mut *sets {
        survey.claim_compass_letters(columns)?;
        survey.refuse_uneven_axes(columns)?;
        survey.refuse_unnamed_minutes(columns)?;
        survey.refuse_several_systems(columns)?;
    }
    let parts = sets.iter().flatten().filter(|(_, column)| matches!(column.field, Field::Part(..)));
    let parts: Vec<_> = parts.map(|(at, _)| survey.heading(*at)).collect();
    if !parts.is_empty() {
        // A plan that was made without them no longer fits its sites.
        let parts = parts.join(", ");
        log.warn(
            &table.at,
            format_args!("read {parts} as part of the positions, which earlier releases did not"),
        );
    }
    Ok(())
}

impl<'a> Survey<'a> {
    fn of(table: &'a Table) -> Self {
        let mut values = vec![Values::default(); table.headings.len()];
        let _faults_come_later: Result<(), Fault> = table.each_row(|row| {
            for (index, text) in row.iter().flat_map(|row| row.filled()) {
                if table.headings.get(index).is_some_and(|heading| heading != text) {
                    values[index].add(text);
                }
            }
            Ok(())
        });
        let keys = table.headings.iter().map(|name| heading::key(name));
        let keys = keys.map(|key| key.replace("latitude", "lat").replace("longitude", "lon"));
        let keys = keys.map(|key| key.replace("long", "lon").replace("lng", "lon")).collect();
        Self { table, keys, is_taken: vec![false; values.len()], values }
    }

    /// A part is headed as its degrees are, but for one word, as `tx_lat_min` is beside `tx_lat_deg`.
    /// Or it has that word alone, and follows them.
    fn claim_by_heading(&mut self, columns: &mut Columns, axis: Axis) {
        let degrees: Vec<_> = indices(columns, Field::degrees(axis)).collect();
        let stems = degrees.iter().flat_map(|&at| without(&self.keys[at], &DEGREES));
        let stems: Vec<_> = stems.collect();
        let is_headed = |key: &str, words| without(key, words).any(|rest| stems.contains(&rest));
        let is_decimal = degrees.iter().all(|&at| !self.values[at].has_whole);
        let is_a_box = is_decimal && self.keys.iter().any(|key| is_headed(key, &["max"]));
        for (part, words) in PARTS {
            let next = last_index(columns, axis).map(|last| last + 1);
            let fits = |&at: &usize| {
                let (key, values) = (self.keys[at].as_str(), &self.values[at]);
                let follows = Some(at) == next && words.contains(&key) && !is_decimal;
                match part {
                    Part::Hemisphere => is_headed(key, words),
                    _ if is_a_box || (is_decimal && values.has_over_60_or_text) => false,
                    _ => follows || is_headed(key, words),
                }
            };
            let found = self.free().find(fits);
            found.into_iter().for_each(|at| self.claim(columns, at, axis, part));
        }
        // Whole degrees beside decimal ones only repeat them.
        if degrees.iter().any(|&at| self.values[at].has_fraction)
            && indices(columns, Field::Part(axis, Part::Minutes)).next().is_some()
        {
            columns.retain(|(at, _)| !degrees.contains(at) || self.values[*at].has_fraction);
        }
    }

    /// A column of N and S, or of E and W, may instead be the way that an antenna faces.
    fn claim_compass_letters(&mut self, columns: &mut Columns) -> Result<(), Fault> {
        let found = [Axis::Latitude, Axis::Longitude].map(|axis| {
            let first = indices(columns, Field::degrees(axis)).next()?;
            let last = last_index(columns, axis)?;
            let lettered = self.free().filter(|&at| self.values[at].compass == Some(axis));
            let is_named = |at: usize| COMPASS.iter().any(|word| self.keys[at].starts_with(word));
            let is_beside = |at: usize| at == last + 1 || at + 1 == first;
            let at =
                lettered.min_by_key(|&at| (!is_named(at), !is_beside(at), at.abs_diff(last)))?;
            let has_one = indices(columns, Field::Part(axis, Part::Hemisphere)).next().is_some();
            (!has_one).then(|| (axis, at, is_named(at), is_beside(at)))
        });
        let both_beside = found.iter().all(|one| one.is_some_and(|(.., is_beside)| is_beside));
        for (axis, at, is_named, is_beside) in found.into_iter().flatten() {
            let is_unsigned =
                indices(columns, Field::degrees(axis)).any(|at| !self.values[at].has_south_or_west);
            if is_named || (both_beside && is_unsigned) {
                self.claim(columns, at, axis, Part::Hemisphere);
            } else if self.values[at].has_south_or_west
                && is_unsigned
                && (is_beside || found.iter().all(Option::is_some))
            {
                let name = if axis == Axis::Latitude { "N/S" } else { "E/W" };
                return Err(self.table.at.fault(
                    format!("the column {} may hold the sites' hemisphere", self.heading(at)),
                    format!("head it {name} if it does, and otherwise delete it"),
                ));
            }
        }
        Ok(())
    }

    /// If one axis has a part that the other lacks, and that ends in whole numbers, the other's
    /// column has a heading that is not known.
    fn refuse_uneven_axes(&self, columns: &Columns) -> Result<(), Fault> {
        use {Axis::*, Part::*};
        let find = |field| indices(columns, field).next();
        for (axis, other, name) in [(Latitude, Longitude, "lat"), (Longitude, Latitude, "lon")] {
            let steps = [
                (Field::degrees(axis), Minutes, "min"),
                (Field::Part(axis, Minutes), Seconds, "sec"),
            ];
            for (coarser, part, word) in steps {
                if let Some(known) = find(Field::Part(other, part))
                    && find(Field::Part(axis, part)).is_none()
                    && find(coarser).is_some_and(|at| !self.values[at].has_fraction)
                {
                    return Err(self.table.at.fault(
                        format!(
                            "no column does for the other axis what {} does",
                            self.heading(known)
                        ),
                        format!("head that column {name}_{word}"),
                    ));
                }
            }
        }
        Ok(())
    }

    /// Whole degrees are 111 km apart, so the rest of each position must be somewhere.
    fn refuse_unnamed_minutes(&self, columns: &Columns) -> Result<(), Fault> {
        let is_coarse = |axis: &Axis| {
            let whole = |at: usize| self.values[at].has_whole && !self.values[at].has_fraction;
            let has = |part| indices(columns, Field::Part(*axis, part)).next().is_some();
            indices(columns, Field::degrees(*axis)).any(whole) && !has(Part::Seconds)
        };
        let axes = [Axis::Latitude, Axis::Longitude];
        let suspects: Vec<_> =
            self.free().filter(|&at| !self.values[at].has_over_60_or_text).collect();
        let follower = |axis| {
            last_index(columns, axis).map(|last| last + 1).filter(|at| suspects.contains(at))
        };
        let has_minutes =
            columns.iter().any(|(_, one)| matches!(one.field, Field::Part(_, Part::Minutes)));
        let suspect = match axes.map(follower) {
            [Some(at), Some(_)] => Some(at),
            _ => suspects.first().copied().filter(|_| suspects.len() >= 2 && !has_minutes),
        };
        match suspect.filter(|_| axes.iter().all(is_coarse)) {
            None => Ok(()),
            Some(at) => Err(self.table.at.fault(
                format!(
                    "the degrees are whole, and {} may hold their minutes or seconds",
                    self.heading(at)
                ),
                "head such columns lat_min, lat_sec, lon_min and lon_sec, or give decimal degrees",
            )),
        }
    }

    fn refuse_several_systems(&self, columns: &Columns) -> Result<(), Fault> {
        let is_planar = indices(columns, Field::Lat).next().is_none();
        // Only x_m and y_m say that they are on one plane. A zone may also be a district's name.
        let is_on_a_grid = is_planar && columns.iter().all(|(_, column)| column.name != "x_m");
        let names_a_system = |at: &usize| {
            let (key, values) = (&self.keys[*at], &self.values[*at]);
            let first = values.first.as_deref().unwrap_or_default();
            let is_zone = key.ends_with("zone") && first.starts_with(|c: char| c.is_ascii_digit());
            let is_square =
                GRID_SQUARES.contains(&key.as_str()) && first.chars().all(char::is_alphabetic);
            let is_grid_part = is_zone || is_square || values.compass == Some(Axis::Latitude);
            // "Datum" is also the German for a date.
            let is_system = SYSTEMS.iter().any(|word| key.starts_with(word))
                && !first.contains(['.', '-', '/']);
            values.differ && (is_system || (is_on_a_grid && is_grid_part && !values.has_long_text))
        };
        match self.free().find(names_a_system) {
            None => Ok(()),
            Some(at) => Err(self.table.at.fault(
                format!(
                    "the sites differ in {}, so their coordinates seem to be in several systems",
                    self.heading(at)
                ),
                "convert them to WGS 84 degrees, or rename the column if it means something else",
            )),
        }
    }

    /// The columns that have values and no use yet.
    fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.keys.len()).filter(|&at| !self.is_taken[at] && self.values[at].first.is_some())
    }

    fn claim(&mut self, columns: &mut Columns, at: usize, axis: Axis, part: Part) {
        self.is_taken[at] = true;
        let column = Column::named(&self.table.headings[at], (Field::Part(axis, part), "part"));
        columns.push((at, column));
    }

    fn heading(&self, at: usize) -> String {
        match self.table.headings[at].as_str() {
            "" => format!("number {}", at + 1),
            heading => quoted(heading),
        }
    }
}

impl Values {
    fn add(&mut self, text: &str) {
        const LONGEST_ZONE: usize = 5;
        let compass = angle::compass(text);
        let axis = compass.map(|(axis, _)| axis);
        match &self.first {
            None => (self.first, self.compass) = (Some(text.to_owned()), axis),
            Some(first) => self.differ |= !first.eq_ignore_ascii_case(text),
        }
        self.compass.take_if(|known| Some(*known) != axis);
        let number = parse_small(text.trim_end_matches(['°', '\'', '"', '′', '″']));
        self.has_south_or_west |= compass.is_some_and(|(_, is_negative)| is_negative)
            || text.starts_with(['-', '−'])
            || (number.is_none() && text.ends_with(['S', 'W']));
        self.has_whole |= number.is_some_and(|number| number.fract() == 0.0);
        self.has_fraction |= number.is_none_or(|number| number.fract() != 0.0);
        self.has_over_60_or_text |= number.is_none_or(|number| number.abs() > 60.0);
        self.has_long_text |= text.len() > LONGEST_ZONE;
    }
}

fn indices(columns: &Columns, field: Field) -> impl Iterator<Item = usize> {
    columns.iter().filter(move |(_, column)| column.field == field).map(|(index, _)| *index)
}

/// Of the columns for this axis so far.
fn last_index(columns: &Columns, axis: Axis) -> Option<usize> {
    let parts = PARTS.iter().map(|(part, _)| Field::Part(axis, *part));
    parts.chain([Field::degrees(axis)]).flat_map(|field| indices(columns, field)).max()
}

/// Each way to take one of `words` out of `key`.
fn without<'a>(key: &'a str, words: &'a [&str]) -> impl Iterator<Item = String> {
    let found = words.iter().flat_map(|word| key.match_indices(word));
    found.map(|(start, word)| format!("{}{}", &key[..start], &key[start + word.len()..]))
}
