//! Links from records.

use std::collections::BTreeMap;

use meshbeam_network::{Link, Site};

use super::Listed;
use super::records::Records;
use super::vocabulary::Field;
use crate::error::{Location, Log, Spot};
use crate::geo::LatLon;
use crate::wording::{first_of, quoted};

/// Links, some of which may have only a drawn line to say where they end.
pub(super) struct Drawn {
    pub(super) links: Listed<Link>,
    /// For each link that names no sites, its lines.
    pub(super) lines: Vec<Option<Vec<Vec<LatLon>>>>,
    /// A table's header row, with the headings of the two ends.
    header: Option<(Location, [String; 2])>,
}

impl Drawn {
    /// With sites called "a" and "b", a table's first link can pass for its header.
    pub(super) fn warn_if_header_is_a_link(&self, sites: &[Site], log: &mut Log) {
        let Some((at, ends)) = &self.header else { return };
        let joins_ends = |link: &Link| ends.contains(&link.a) && ends.contains(&link.b);
        if ends.iter().all(|end| sites.iter().any(|site| site.id == *end))
            && !self.links.items.iter().any(joins_ends)
        {
            log.warn(at, "taken as the header; if it is a link, put site1,site2 above the links");
        }
    }
}

pub(super) fn read(records: Option<Records>, log: &mut Log) -> Drawn {
    let mut drawn = Drawn { links: Listed::unread(), lines: Vec::new(), header: None };
    let Some(records) = records else { return drawn };
    for (field, what, names) in [
        (Field::From, "a link's first site", "site1 or from"),
        (Field::To, "a link's second site", "site2 or to"),
    ] {
        if !records.is_map && !records.has(field) {
            log.faults.push(records.lacks(what, names));
            return drawn;
        }
    }
    drawn.links.whole = records.whole;
    drawn.header = records.rows.first().filter(|_| !records.is_map).and_then(|row| {
        Some((records.at.clone(), [row.heading(Field::From)?, row.heading(Field::To)?]))
    });
    for record in &records.rows {
        let faults = log.faults.len();
        let a = record.name(Field::From, "the link's first site");
        let ends =
            a.and_then(|a| Ok(Link::new(a, record.name(Field::To, "the link's second site")?)));
        let (mut link, lines) = match ends {
            Ok(link) => (link, None),
            Err(_) if records.is_map => (Link::new("", ""), Some(record.lines.clone())),
            Err(fault) => {
                log.faults.push(fault);
                drawn.links.whole = false;
                continue;
            }
        };
        link.rf_mbps = log.keep(records.number(record, Field::RfMbps)).flatten();
        link.fso = log.keep(record.flag(Field::Fso)).flatten().unwrap_or(link.fso);
        link.installed =
            log.keep(record.flag(Field::Installed)).flatten().unwrap_or(link.installed);
        drawn.links.push(Some(link), &record.at, log.faults.len() > faults);
        drawn.lines.push(lines);
    }
    warn_of_statuses(&records, log);
    drawn
}

/// A dead or blocked link looks like any other to the planner, which the user may not expect.
fn warn_of_statuses(records: &Records, log: &mut Log) {
    let mut columns: BTreeMap<&str, BTreeMap<&str, usize>> = BTreeMap::new();
    let cells = records.rows.iter().flat_map(|record| &record.cells);
    for (column, status) in cells.filter(|(column, _)| column.field == Field::Status) {
        *columns.entry(column.name).or_default().entry(status).or_default() += 1;
    }
    for (name, counts) in columns {
        if counts.values().all(|&count| count < records.rows.len()) {
            let counts = counts.iter().map(|(status, count)| format!("{count} {}", quoted(status)));
            log.warn(
                &records.at.at(Spot::Whole),
                format_args!(
                    "links are used whatever their \"{name}\" ({}); delete any that cannot be",
                    first_of(counts, 6),
                ),
            );
        }
    }
}
