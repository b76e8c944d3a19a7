//! Line and bar charts.

mod axis;
mod bars;
mod data;
mod draw;
mod legend;
mod style;

pub use axis::Axis;
pub(crate) use axis::linear_ticks;
pub(crate) use bars::{Bar, bars};
pub use data::{Chart, Point, Series};
