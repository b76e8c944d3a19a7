//! A chart of horizontal bars, each under its label, so that it stays legible on a phone.

use maud::html;

use crate::map::shortened;
use crate::svg::{Svg, px};

const WIDTH_PX: f64 = 380.0;
const ROW_PX: f64 = 40.0;

pub(crate) struct Bar<'a> {
    pub(crate) label: &'a str,
    pub(crate) value: f64,
    /// The value as it is written.
    pub(crate) figure: String,
    pub(crate) colour: &'static str,
}

/// The longest bar fills the width.
pub(crate) fn bars(description: &str, bars: &[Bar<'_>]) -> Svg {
    let most = bars.iter().map(|bar| bar.value).fold(f64::MIN_POSITIVE, f64::max);
    let content = html! {
        @for (row, bar) in bars.iter().enumerate() {
            @let top = ROW_PX * row as f64;
            text y=(top + 15.0) { (shortened(bar.label)) }
            text x=(WIDTH_PX) y=(top + 15.0) text-anchor="end" font-weight="bold" { (bar.figure) }
            rect.bar y=(top + 20.0) width=(px(WIDTH_PX * bar.value / most)) height="13" rx="2" fill=(bar.colour) {}
        }
    };
    Svg::new(WIDTH_PX, ROW_PX * bars.len() as f64, description, content)
}
