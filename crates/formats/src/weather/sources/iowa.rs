//! Airport reports from the Iowa Environmental Mesonet's ASOS archive.

use super::Source;
use crate::weather::columns::{Columns, Gauge, Header};
use crate::weather::unit::{Unit, UnitRule};

pub(super) const SOURCE: Source = Source { headings: &["p01i", "p01m"], claim };

fn claim(header: &Header, columns: &mut Columns) {
    if let Some(miles) = header.measure(&["vsby"], UnitRule::Customary) {
        columns.layout.visibility = Some(miles);
        columns.gauge = Gauge::SinceRoutineReport;
    }
    // The full download gives the same rain in inches and in millimetres.
    let rain = (header.measure(&["p01i"], UnitRule::Stated(Unit::INCHES)))
        .or_else(|| header.measure(&["p01m"], UnitRule::Stated(Unit::MILLIMETRES)));
    if rain.is_some() {
        (columns.layout.rain, columns.gauge) = (rain, Gauge::SinceRoutineReport);
    }
    columns.layout.present_weather.extend(header.first(&["wxcodes", "presentwx", "metar"]));
}
