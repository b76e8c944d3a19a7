//! Tells stations apart.

use std::collections::BTreeMap;

use crate::error::{Fault, Location};
use crate::table::cell;
use crate::wording::{first_of, quoted};

/// Each station's name as it is written, by its [`key`].
pub(super) type Stations = BTreeMap<String, String>;

/// ISD's 72219013874 and GHCNh's USW00013874 are one station: both end in its WBAN number.
pub(super) fn key(name: &str) -> String {
    const NO_WBAN: &str = "99999";
    let name = cell::name(name).to_lowercase();
    let is_digits = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
    match name.split_at_checked(6) {
        Some((start, wban))
            if (start.ends_with("w000") || is_digits(start))
                && (wban.len() == 5 && wban != NO_WBAN && is_digits(wban)) =>
        {
            format!("wban:{wban}")
        }
        _ => name,
    }
}

/// The one station of a record, if it names any.
pub(super) fn choose(
    stations: &Stations,
    wanted: Option<&str>,
    record: &Location,
) -> Result<Option<String>, Fault> {
    let listed = || first_of(stations.values().map(|station| quoted(station)), 20);
    match wanted {
        None if stations.len() > 1 => Err(record.fault(
            format!("the record holds {} stations: {}", stations.len(), listed()),
            "choose one with --station",
        )),
        None => Ok(stations.values().next().cloned()),
        Some(_) if stations.is_empty() => {
            Err(record.fault("the record names no stations", "leave out --station"))
        }
        Some(wanted) => match stations.get(&key(wanted)) {
            Some(station) => Ok(Some(station.clone())),
            None => Err(record.fault(
                format!("there is no station {}", quoted(wanted)),
                format!("give --station one of {}", listed()),
            )),
        },
    }
}
