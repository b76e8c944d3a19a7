//! Links from records.

use meshbeam_network::{Link, Site};

use super::listed::{Context, Listed};
use super::records::{Record, Records};
use super::unused_values;
use super::vocabulary::Field;
use super::vocabulary::link_kind::{self, LinkKind};
use crate::error::{Location, Log, Spot};
use crate::geo::LatLon;
use crate::geo::frame::Frame;
use crate::wording::{counted, examples};

/// For a cable or fibre that states no rate: Gigabit Ethernet.
const DEFAULT_WIRED_MBPS: f64 = 1000.0;

/// Links, some of which may have only a drawn line to say where they end.
pub(super) struct Drawn {
    pub(super) links: Listed<Link>,
    /// For each link that names no sites, its lines.
    pub(super) lines: Vec<Option<Vec<Vec<LatLon>>>>,
    /// A table's header row, with the headings of the two ends.
    header: Option<(Location, [String; 2])>,
    /// Whether those headings were taken only because they make a pair.
    header_is_guessed: bool,
}

impl Drawn {
    /// With sites called "a" and "b", a table's first link can pass for its header.
    pub(super) fn check_header_is_no_link(&self, sites: &[Site], log: &mut Log) {
        let Some((at, ends)) = &self.header else { return };
        let joins_ends = |link: &Link| ends.contains(&link.a) && ends.contains(&link.b);
        if !ends.iter().all(|end| sites.iter().any(|site| site.id == *end))
            || self.links.items.iter().any(joins_ends)
        {
            return;
        }
        if self.header_is_guessed {
            let cause = "no row names the columns of a table of links, as this one names two sites";
            log.faults.push(at.fault(cause, "put a header such as site1,site2 above the data"));
        } else {
            log.warn(at, "taken as the header; if it is a link, put site1,site2 above the links");
        }
    }
}

/// Links that are `implied` are in the file of sites, which need not have any.
pub(super) fn read(
    records: Option<Records>,
    implied: bool,
    context: &mut Context,
    log: &mut Log,
) -> Drawn {
    let mut drawn = Drawn {
        links: Listed::unread(),
        lines: Vec::new(),
        header: None,
        header_is_guessed: false,
    };
    let Some(mut records) = records else { return drawn };
    if records.rows.is_empty() && records.whole && !implied {
        let cause = "the map has no lines between sites, and so no links";
        log.faults.push(records.at.fault(cause, "export the layer that holds the lines"));
        return drawn;
    }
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
    drawn.header_is_guessed = records.has_paired_columns;
    let file = records.at.at(Spot::Whole);
    let tunnels = records.rows.extract_if(.., |record| kind(record) == Some(LinkKind::Tunnel));
    let tunnels: Vec<_> = tunnels.map(|record| record.at.spot().to_string()).collect();
    let mut unrated = Vec::new();
    for record in &records.rows {
        let faults = log.faults.len();
        let a = record.name(Field::From, "the link's first site");
        let ends =
            a.and_then(|a| Ok(Link::new(a, record.name(Field::To, "the link's second site")?)));
        let (mut link, lines) = match ends {
            Ok(link) => (link, None),
            Err(_) if records.is_map && !matches!(records.frame, Frame::Plane) => {
                (Link::new("", ""), Some(record.lines.clone()))
            }
            Err(mut fault) => {
                if records.is_map {
                    let cause = "this line names no sites, and its coordinates are not degrees";
                    fault = record.at.fault(cause, "name their system with crs");
                }
                log.faults.push(fault);
                drawn.links.whole = false;
                continue;
            }
        };
        link.rf_mbps = log.keep(records.number(record, Field::RfMbps)).flatten();
        link.wired_mbps = log.keep(records.number(record, Field::WiredMbps)).flatten();
        // A spreadsheet's 0 is the same as an empty cell.
        link.wired_mbps.take_if(|mbps| *mbps == 0.0);
        link.fso = log.keep(record.flag(Field::Fso)).flatten().unwrap_or(link.fso);
        link.installed =
            log.keep(record.flag(Field::Installed)).flatten().unwrap_or(link.installed);
        link.surveyed =
            context.terrain_log.keep(record.flag(Field::Surveyed)).flatten() == Some(true);
        if kind(record) == Some(LinkKind::Wired) {
            if link.wired_mbps.is_none() {
                unrated.push(record.at.spot().to_string());
            }
            make_wired(&mut link);
        }
        drawn.links.push(Some(link), &record.at, log.faults.len() > faults);
        drawn.lines.push(lines);
    }
    if !tunnels.is_empty() {
        let (count, spots) = (counted(tunnels.len(), "tunnel"), examples(tunnels.into_iter()));
        let advice = "if one leads to the wider network, make its site a gateway";
        log.warn(&file, format_args!("left out {count} ({spots}); {advice}"));
    }
    if !unrated.is_empty() {
        let (count, spots) =
            (counted(unrated.len(), "fibre or cable link"), examples(unrated.into_iter()));
        let rate = if records.has(Field::RfMbps) { "their rf_mbps, or else " } else { "" };
        log.warn(
            &file,
            format_args!(
                "took {count} ({spots}) as wired, at {rate}{DEFAULT_WIRED_MBPS} Mbit/s; to state \
                 the rates, give wired_mbps"
            ),
        );
    }
    unused_values::warn_of_statuses(&records, "links", log);
    let radios = records.rows.iter().filter(|record| kind(record).is_none());
    unused_values::warn_of_link_kinds(&records, radios, log);
    drawn
}

fn kind(record: &Record) -> Option<LinkKind> {
    let mut kinds = record.cells.iter().filter(|(column, _)| column.field == Field::LinkKind);
    kinds.find_map(|(_, text)| link_kind::of(text))
}

/// What the row says of radio and optics cannot hold for a cable, but for its rate.
fn make_wired(link: &mut Link) {
    let stated = link.wired_mbps.or(link.rf_mbps.filter(|&mbps| mbps != 0.0));
    *link = Link::new(std::mem::take(&mut link.a), std::mem::take(&mut link.b));
    link.wired_mbps = Some(stated.unwrap_or(DEFAULT_WIRED_MBPS));
}
