//! One file's share of a record.

use super::columns::{self, Columns, Gauge, Header};
use super::downloads::Download;
use super::options::WeatherOptions;
use super::reports::{self, Found};
use super::{convert, sources};
use crate::error::{Fault, InputError, Location, Log};
use crate::input::{archive, text};
use crate::table::{Expected, Table};

/// A file's reports, in kilometres and millimetres.
pub(super) struct Part {
    pub(super) at: Location,
    pub(super) found: Found,
    pub(super) gauge: Gauge,
    /// Such as "rain in inches".
    pub(super) units: Vec<String>,
    /// For a file that has only rain, the fault to report if no other has the visibility.
    pub(super) lacks_visibility: Option<Fault>,
}

/// A table that is known to hold weather.
pub(super) struct Opened {
    at: Location,
    table: Table,
    columns: Columns,
}

impl Opened {
    pub(super) fn new(download: Download, log: &mut Log) -> Result<Self, Fault> {
        let Download { at, bytes, is_alone, .. } = download;
        let is_known = |key: &&String| columns::is_known(key) || sources::knows(key);
        let expected = Expected {
            subject: "weather",
            sheet: "weather",
            example: "time,visibility_km,rain_mm_per_h",
            count_known: &|keys| keys.iter().filter(is_known).count(),
        };
        let table = if archive::is_archive(&bytes) {
            Table::from_workbook(&bytes, &at, &expected)?
        } else {
            let text = sources::as_table(text::decode(bytes, &at, log)?, &at)?;
            Table::from_text(text, &at, &expected)?
        };
        let (header, mut columns) = (Header::of(&table), Columns::new());
        sources::claim(&header, &mut columns);
        columns.complete(&header)?;
        if columns.layout.visibility.is_none() && (is_alone || columns.layout.rain.is_none()) {
            return Err(columns.lacks_visibility(&table));
        }
        Ok(Self { at, table, columns })
    }

    pub(super) fn read(self, options: &WeatherOptions, log: &mut Log) -> Result<Part, InputError> {
        let Self { at, table, columns } = self;
        let lacks_visibility =
            columns.layout.visibility.is_none().then(|| columns.lacks_visibility(&table));
        let mut found = reports::read(&table, &columns, options, log)?;
        let units = convert::to_metric(&mut found, &columns, options.units, &table.at, log)?;
        Ok(Part { at, found, gauge: columns.gauge, units, lacks_visibility })
    }
}
