//! Maps to scale, for the still picture and the report alike.

mod bends;
mod frame;
mod labels;
mod layers;
mod layout;
mod legend;
mod lines;
mod marks;
mod paper;
mod picture;
mod relief;
mod symbols;
mod wedges;

pub(crate) use frame::MARGIN;
pub(crate) use layout::{Drawing, Map, shortened};
pub(crate) use lines::{Line, Lines, State};
pub use marks::Marks;
pub(crate) use paper::is_down;
pub(crate) use picture::picture;
pub use picture::{map_svg, marked_map_svg};
pub(crate) use relief::Relief;
pub(crate) use symbols::{colour, product_colour};
pub(crate) use wedges::{Wedge, wedge_path};
