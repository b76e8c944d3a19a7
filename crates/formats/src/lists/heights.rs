//! Masts and altitudes. They matter only under `[terrain]`, so a value that cannot be read is left
//! out here, and its fault is kept for a scenario that has one.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use meshbeam_crs::FOOT_M;
use meshbeam_network::Site;

use super::records::{Column, Record, Records, UNSAVED_FORMULA};
use super::vocabulary::{Field, height};
use crate::error::{Fault, Log, Spot};
use crate::table::{self, heading};
use crate::wording::quoted;

const MAST_M: RangeInclusive<f64> = 0.0..=1000.0;
const ALTITUDE_M: RangeInclusive<f64> = -500.0..=10_000.0;
const UNKNOWN: [&str; 8] = ["-", "?", "n/a", "na", "nan", "none", "null", "unknown"];

/// Reads the heights of a file's sites, and gathers how it read them.
#[derive(Default)]
pub(super) struct Heights {
    /// By heading.
    notes: BTreeMap<String, String>,
}

impl Heights {
    pub(super) fn read(&mut self, site: &mut Site, record: &Record, file: &Records, log: &mut Log) {
        site.mast_m = log.keep(self.value(record, file, Field::Mast)).flatten();
        site.altitude_m = log.keep(self.value(record, file, Field::Altitude)).flatten();
        // Programs write 0 for a height that nobody gave.
        let z = record.point.and_then(|point| point.z).filter(|z| *z != 0.0);
        if let Some(z) = z.filter(|z| site.altitude_m.is_none() && ALTITUDE_M.contains(z)) {
            site.altitude_m = Some(z);
            let note =
                format!("the points' third coordinate was read as {}", meaning(Field::Altitude));
            self.notes.entry(String::new()).or_insert(note + ", in metres");
        }
    }

    /// Says how each doubtful heading was read, and names those that were not.
    pub(super) fn explain(self, records: &Records, log: &mut Log) {
        let file = records.at.at(Spot::Whole);
        self.notes.values().for_each(|note| log.warn(&file, note));
        for name in records.headings.iter().filter(|_| !records.has_paired_columns) {
            let key = heading::key(name);
            if height::is_mentioned(&key) && height::of(&key).is_none() {
                let name = quoted(name);
                log.warn(
                    &file,
                    format_args!(
                        "the column {name} is not read; should it be mast_m or altitude_m?"
                    ),
                );
            }
        }
    }

    /// From the column whose heading is the clearest.
    fn value(
        &mut self,
        record: &Record,
        records: &Records,
        field: Field,
    ) -> Result<Option<f64>, Fault> {
        let cells = record.cells.iter().filter(|(column, _)| column.field == field);
        let cells = cells.filter(|(column, _)| !is_an_angle(&column.heading));
        let mut cells: Vec<_> =
            cells.map(|(column, text)| (column, text, stated(column))).collect();
        cells.sort_by_key(|(.., stated)| (stated.is_vague, stated.unit_m.is_none()));
        let Some(&(column, text, stated)) = cells.first() else { return Ok(None) };
        let heading = quoted(&column.heading);
        for (other, ..) in cells.iter().filter(|(other, ..)| other.heading != column.heading) {
            let note =
                || format!("{} is not read where {heading} has a value", quoted(&other.heading));
            self.notes.entry(other.heading.clone()).or_insert_with(note);
        }
        if text == UNSAVED_FORMULA {
            return Err(table::unsaved_formula(&record.at, &column.heading));
        }
        if UNKNOWN.iter().any(|mark| mark.eq_ignore_ascii_case(text)) {
            return Ok(None);
        }
        let fault = |cause: &str, remedy: &str| {
            record.at.fault(format!("{} under {heading} {cause}", quoted(text)), remedy)
        };
        let (digits, cell_unit_m) = split_unit(text);
        let number = records.parse_number(digits).map_err(|why| fault(why.cause, why.remedy))?;
        let unit_m = cell_unit_m.or(stated.unit_m);
        if stated.is_vague || unit_m.is_none() {
            let unit = if stated.unit_m == Some(FOOT_M) { "feet" } else { "metres" };
            self.notes.entry(column.heading.clone()).or_insert_with(|| {
                format!(
                    "{heading} was read as {}, in {unit}; to settle it, head it mast_m, mast_ft, \
                     altitude_m or altitude_ft",
                    meaning(field),
                )
            });
        }
        let metres = number * unit_m.unwrap_or(1.0);
        let range = if field == Field::Mast { MAST_M } else { ALTITUDE_M };
        if !range.contains(&metres) {
            let (least, most) = range.into_inner();
            let remedy =
                format!("give {} from {least} to {most} m, or leave it empty", meaning(field));
            return Err(fault("is out of range", &remedy));
        }
        Ok(Some(metres))
    }
}

fn meaning(field: Field) -> &'static str {
    if field == Field::Mast {
        "the mast's height above the roof or ground"
    } else {
        "the altitude of the roof or ground above sea level"
    }
}

/// A paired heading such as "Height A (ft)" is known by the name that it has without its mark.
fn stated(column: &Column) -> height::Heading {
    height::of(&heading::key(column.name)).unwrap_or_default()
}

/// An antenna's elevation is its tilt.
fn is_an_angle(heading: &str) -> bool {
    heading.contains('°') || heading.to_lowercase().contains("deg")
}

/// "30 ft" gives "30" and the metres in a foot.
fn split_unit(text: &str) -> (&str, Option<f64>) {
    let digits = text.trim_end_matches(|c: char| c.is_alphabetic() || "'′’".contains(c));
    match text[digits.len()..].to_lowercase().as_str() {
        "'" | "′" | "’" => (digits.trim_end(), Some(FOOT_M)),
        word => height::unit_m(word).map_or((text, None), |unit| (digits.trim_end(), Some(unit))),
    }
}
