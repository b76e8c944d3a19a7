//! Checks that a pair of columns with unknown headings really names the sites of a list of links.

use std::collections::HashMap;

use super::records::Records;
use super::vocabulary::Field;
use crate::error::{Fault, Log};
use crate::wording::quoted;

/// A name goes with a position. A frequency or an antenna goes with a link, and so changes from
/// one of a site's rows to the next.
pub(super) fn check(records: &Records, headings: [&str; 2], log: &mut Log) -> Result<(), Fault> {
    let (mut names, mut agree, mut clash, mut all_numbers) = (HashMap::new(), 0, 0, true);
    for record in &records.rows {
        let Some(name) = record.text(Field::Name) else { continue };
        all_numbers &= name.starts_with(|c: char| c.is_ascii_digit() || c == '-');
        let cells = record.cells.iter().filter(|(column, _)| column.field.is_position());
        let mut position: Vec<_> = cells.map(|(_, text)| text).collect();
        position.sort();
        match names.insert(position, name) {
            Some(earlier) if earlier == name => agree += 1,
            Some(_) => clash += 1,
            None => {}
        }
    }
    let [first, second] = headings.map(quoted);
    if clash > agree || (all_numbers && agree == 0) {
        return Err(records.at.fault(
            format!("no columns name the sites: {first} and {second} do not seem to"),
            "put the sites' names under site1 and site2",
        ));
    }
    log.warn(&records.at, format_args!("took {first} and {second} for the sites' names"));
    Ok(())
}
