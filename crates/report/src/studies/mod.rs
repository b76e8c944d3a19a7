//! The charts of sweeps and weather records, drawn from plain data. They are not part of the
//! stable API.

mod exceedance;
mod full_demand;
mod sweep;

pub use crate::weather::stated_weather_name;
pub use exceedance::{Exceedance, exceedance_chart};
pub use sweep::{SweepAxis, SweepLine, sweep_charts};
