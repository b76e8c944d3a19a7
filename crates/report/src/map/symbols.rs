//! The colours and small drawings that the map and its legend share.

use maud::{Markup, html};
use meshbeam_network::plan::Bearer;

use crate::svg::{ALERT, INK, px, text_width_px};

/// From the palettes of Okabe and Ito and of Paul Tol. No palette has ten colours that every
/// reader can tell apart, so links also carry their channel's number.
const COLOURS: [&str; 12] = [
    "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933", "#882255",
    "#7fcdbb", "#8c6d46", "#9d7be0", "#117733",
];
/// The border of an optical link that is up.
pub(super) const OPTICAL_BORDER: &str = "#ffc933";
/// The border of a bottleneck.
pub(super) const BOTTLENECK_BORDER: &str = "#f8bdb9";
/// The ring of a site that gets less than it asks for.
pub(super) const SHORT: &str = "#e69f00";
pub(super) const IDLE: &str = "#97a2b0";
pub(super) const DOWN: &str = "#6b7685";
pub(super) const DOWN_DASHES: &str = "7 6";
pub(super) const STANDBY_DASHES: &str = "2 3";

pub(crate) fn colour(kind: Bearer) -> &'static str {
    match kind {
        Bearer::Optical => INK,
        Bearer::Wired => "#3d4856",
        Bearer::Radio(channel) => COLOURS[channel.unwrap_or(1).saturating_sub(1) % COLOURS.len()],
    }
}

/// For a product, counted from 0. The blues stay far apart, since a sector's lines may be pale.
pub(crate) fn product_colour(index: usize) -> &'static str {
    const ORDER: [usize; COLOURS.len()] = [0, 1, 2, 4, 6, 7, 10, 9, 5, 11, 3, 8];
    COLOURS[ORDER[index % ORDER.len()]]
}

/// A short text in a box. With a colour, it is outlined in that; without, it is a red warning.
pub(super) fn badge([x, y]: [f64; 2], text: &str, colour: Option<&str>) -> Markup {
    let width = badge_width_px(text);
    let (fill, stroke, ink, corner) =
        colour.map_or((ALERT, "#fff", "#fff", 2), |own| ("#fff", own, INK, 8));
    html! {
        rect x=(px(x - width / 2.0)) y=(px(y - 8.0)) width=(px(width)) height="16" rx=(corner) fill=(fill) stroke=(stroke) stroke-width="1.5" {}
        text x=(px(x)) y=(px(y + 4.0)) text-anchor="middle" font-size="11" font-weight="bold" fill=(ink) { (text) }
    }
}

pub(super) fn badge_width_px(text: &str) -> f64 {
    9.0 + text_width_px(text, 11.0)
}

/// The mark of an unserved site.
pub(super) fn cross([x, y]: [f64; 2], size: f64) -> Markup {
    let arm = 2.0 + 3.0 * size;
    let [left, right, top, bottom] = [x - arm, x + arm, y - arm, y + arm].map(px);
    let path = format!("M{left} {top} {right} {bottom}M{left} {bottom} {right} {top}");
    html! { path d=(path) stroke=(ALERT) stroke-width=(px(1.0 + 1.5 * size)) {} }
}
