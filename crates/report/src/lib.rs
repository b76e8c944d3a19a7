//! Maps, charts and HTML pages for mesh plans.
//!
//! [`plan_page`] is the report on a plan, and [`map_svg`] its map alone. [`profile_svg`] draws
//! one line of sight. [`Chart`] and [`Page`] make other pages in the same style. The pages
//! for a plan with products are in [`catalogue`].
//!
//! Everything here is a string that stands alone: it needs no network, no font
//! and no other file, and the text that you pass in stays text.
//!
//! ```
//! use meshbeam_report::{Axis, Chart, Page, Series};
//!
//! let chart = Chart::new(
//!     Axis::linear("Optical links"),
//!     Axis::linear("Throughput (Mbit/s)").including(0.0),
//! )
//! .series(Series::new("Clear air", [(0.0, 130.0), (2.0, 211.0), (4.0, 341.0)]));
//! let html = Page::new("What each link buys")
//!     .figure(chart.to_svg(), "Throughput by budget")
//!     .to_html();
//! assert!(html.contains("<svg"));
//! ```

pub mod catalogue;
#[doc(hidden)]
pub mod findings;

mod chart;
mod explorer;
mod fair_loads;
mod map;
mod number;
mod origin;
mod page;
mod plan;
mod profile;
#[doc(hidden)]
pub mod studies;
mod svg;
mod table;
mod weather;

pub use chart::{Axis, Chart, Point, Series};
pub use map::{Marks, map_svg, marked_map_svg};
pub use number::format_number;
pub use page::Page;
pub use plan::plan_page;
pub use profile::profile_svg;
pub use svg::Svg;
pub use table::{Cell, Table};
pub use weather::weather_name;
