//! The hourly station files of the Deutscher Wetterdienst. Visibility and rain are separate
//! products, each in a file of its own.

use super::Source;
use crate::weather::columns::{Columns, Gauge, Header};
use crate::weather::unit::{Unit, UnitRule};

pub(super) const SOURCE: Source = Source { headings: &["stationsid", "messdatum", "vvv"], claim };

/// Whether a file in a downloaded zip archive holds the data, and not notes on the station.
pub(in crate::weather) fn is_product(name: &str) -> bool {
    name.rsplit('/').next().is_some_and(|name| name.starts_with("produkt"))
}

fn claim(header: &Header, columns: &mut Columns) {
    let Some(time) = header.first(&["messdatum"]) else { return };
    columns.time = vec![time];
    columns.station = header.first(&["stationsid"]);
    columns.layout.visibility = header.measure(&["vvv"], UnitRule::Stated(Unit::METRES));
    columns.layout.rain = header.measure(&["r1"], UnitRule::Stated(Unit::MILLIMETRES));
    columns.gauge = Gauge::PerHour;
    if let Some(amount) = header.measure(&["rws10"], UnitRule::Stated(Unit::MILLIMETRES)) {
        (columns.layout.rain, columns.gauge) = (Some(amount), Gauge::PerPeriod(6.0));
    }
    columns.visibility_remedy =
        Some("give the hourly visibility product too, produkt_vv_stunde, whose column is V_VV");
}
