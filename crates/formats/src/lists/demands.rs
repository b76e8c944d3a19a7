//! Demands from records.

use meshbeam_network::{ANY_GATEWAY, Demand};

use super::listed::Listed;
use super::records::Records;
use super::vocabulary::Field;
use crate::error::Log;

pub(super) fn read(records: Option<Records>, log: &mut Log) -> Listed<Demand> {
    let Some(records) = records else { return Listed::unread() };
    // A table of just `site,mbps` lists what each site draws from the gateways.
    let per_site = match (records.has(Field::From), records.has(Field::To)) {
        (true, true) => false,
        (false, false) if records.has(Field::Name) => true,
        (has_from, _) => {
            let (what, name) = if has_from { ("the target", "to") } else { ("the source", "from") };
            log.faults.push(records.lacks(what, name));
            return Listed::unread();
        }
    };
    if !records.has(Field::Mbps) {
        log.warn(&records.at, "there is no column headed mbps, so each demand is 1 Mbit/s");
    }
    let mut listed = Listed { whole: records.whole, ..Listed::new() };
    for record in &records.rows {
        let from =
            if per_site { Ok(ANY_GATEWAY.into()) } else { record.name(Field::From, "the source") };
        let to = record.name(if per_site { Field::Name } else { Field::To }, "the target");
        let mbps = records.number(record, Field::Mbps).and_then(|mbps| match mbps {
            None if records.has(Field::Mbps) => {
                Err(record.at.fault("the rate is empty", "fill it in, or delete the row"))
            }
            mbps => Ok(mbps.unwrap_or(1.0)),
        });
        let (ends, mbps) = (log.keep(from).zip(log.keep(to)), log.keep(mbps));
        let mut demand = ends.map(|(from, to)| Demand::new(from, to, mbps.unwrap_or(1.0)));
        let peak_mbps = log.keep(records.number(record, Field::PeakMbps)).flatten();
        demand.iter_mut().for_each(|demand| demand.peak_mbps = peak_mbps);
        listed.push(demand, &record.at, false);
    }
    listed
}
