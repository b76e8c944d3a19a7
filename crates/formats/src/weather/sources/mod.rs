//! What each publisher does in its own way. A table whose headings state their units needs none
//! of this.

mod canada;
mod dwd;
mod ghcnh;
mod iowa;
mod isd;
pub(super) mod lcd;
mod nycflights;
mod open_meteo;

use super::columns::{Columns, Header};
use crate::error::{Fault, Location};

/// One publisher's layout.
struct Source {
    /// Its own headings, as keys, which help to find the header.
    headings: &'static [&'static str],
    /// Fills in the columns that it knows, if the header is its own.
    claim: fn(&Header, &mut Columns),
}

const SOURCES: [Source; 8] = [
    canada::SOURCE,
    dwd::SOURCE,
    ghcnh::SOURCE,
    iowa::SOURCE,
    isd::SOURCE,
    lcd::SOURCE,
    nycflights::SOURCE,
    open_meteo::SOURCE,
];

pub(super) use dwd::is_product;

pub(super) fn knows(key: &str) -> bool {
    SOURCES.iter().any(|source| source.headings.contains(&key))
}

pub(super) fn claim(header: &Header, columns: &mut Columns) {
    SOURCES.iter().for_each(|source| (source.claim)(header, columns));
}

/// Rewrites a download that is not one table as one.
pub(super) fn as_table(text: String, file: &Location) -> Result<String, Fault> {
    // A download for several places is a list.
    if text.trim_start().trim_start_matches('[').trim_start().starts_with('{') {
        return open_meteo::json_as_table(&text, file);
    }
    Ok(isd::fixed_width_as_table(&text).or_else(|| open_meteo::main_block(&text)).unwrap_or(text))
}
