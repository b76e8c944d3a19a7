//! What the marks on a map mean.

use maud::{Markup, html};

use super::layers::{ALERT, GLOW, HALO, IDLE, colour};
use super::{MOST_UNUSED_LINKS, Map, OPTICAL};
use crate::format_number;
use crate::svg::{INK, px, text_width_px};

/// One entry of the legend.
pub(crate) struct Key {
    /// A drawing 32 pixels wide and 18 high.
    pub(crate) sample: Markup,
    pub(crate) meaning: String,
    /// The channel that it stands for, if any.
    pub(crate) channel: Option<usize>,
}

impl Map<'_> {
    /// An entry for each kind of mark that is on this map.
    pub(crate) fn legend(&self) -> Vec<Key> {
        let mut keys = Vec::new();
        let mut add = |shown: bool, sample: Markup, meaning: &str, channel| {
            keys.extend(shown.then(|| Key { sample, meaning: meaning.to_owned(), channel }));
        };
        let (sites, channels) = (&self.sites, self.channels());
        let gateway = html! { rect x="10" y="3" width="12" height="12" fill=(INK) {} };
        add(sites.iter().any(|site| site.gateway), gateway, "Gateway", None);
        let site =
            html! { circle cx="16" cy="9" r="4.5" fill="#fff" stroke=(INK) stroke-width="2.2" {} };
        add(true, site, "Site", None);
        let idle = sites.iter().any(|s| s.traffic_mbps == 0.0 && !s.gateway && !s.unserved);
        add(
            self.has_plan && idle,
            html! { circle cx="16" cy="9" r="4" fill=(IDLE) {} },
            "Idle site",
            None,
        );
        add(sites.iter().any(|site| site.unserved), cross([16.0, 9.0], 1.0), "Unserved", None);
        let unused = match (self.unused_links.len(), self.has_plan) {
            (count, _) if count > MOST_UNUSED_LINKS => {
                format!("{} unused links, not drawn", format_number(count as f64))
            }
            (_, true) => "Unused link".to_owned(),
            (_, false) => "Link".to_owned(),
        };
        add(!self.unused_links.is_empty(), line(self.unused_colour(), 1.5), &unused, None);
        let optical = html! { (line(GLOW, 11.0)) (line(INK, 4.0)) };
        add(channels.contains(&OPTICAL), optical, "Optical link", Some(OPTICAL));
        let bottleneck = html! { (line(HALO, 11.0)) (badge([16.0, 9.0], "!", None)) };
        add(
            self.strands.all.iter().any(|strand| strand.bottleneck),
            bottleneck,
            "Bottleneck",
            None,
        );
        let wedge = html! { path d="M2 8.3 30 5v8L2 9.7z" fill="#566273" {} };
        let load = format!("Load, up to {} Mbit/s", format_number(self.busiest_mbps));
        add(self.has_plan, wedge, &load, None);
        for channel in channels.into_iter().filter(|&channel| channel != OPTICAL) {
            add(true, line(colour(channel), 4.0), &format!("Channel {channel}"), Some(channel));
        }
        keys
    }
}

/// A channel's number in its colour, or with no colour the mark of a bottleneck.
pub(super) fn badge([x, y]: [f64; 2], text: &str, colour: Option<&str>) -> Markup {
    let width = badge_width_px(text);
    let (fill, stroke, ink, corner) =
        colour.map_or((ALERT, "#fff", "#fff", 2), |own| ("#fff", own, INK, 8));
    html! {
        rect x=(px(x - width / 2.0)) y=(px(y - 8.0)) width=(px(width)) height="16" rx=(corner) fill=(fill) stroke=(stroke) {}
        text x=(px(x)) y=(px(y + 4.0)) text-anchor="middle" font-size="11" font-weight="bold" fill=(ink) { (text) }
    }
}

pub(super) fn badge_width_px(text: &str) -> f64 {
    9.0 + text_width_px(text, 11.0)
}

pub(super) fn cross([x, y]: [f64; 2], size: f64) -> Markup {
    let arm = 2.0 + 3.0 * size;
    let [left, right, top, bottom] = [x - arm, x + arm, y - arm, y + arm].map(px);
    let path = format!("M{left} {top} {right} {bottom}M{left} {bottom} {right} {top}");
    html! { path d=(path) stroke=(ALERT) stroke-width=(px(1.0 + 1.5 * size)) {} }
}

fn line(colour: &str, width_px: f64) -> Markup {
    html! { path d="M1 9h30" stroke=(colour) stroke-width=(width_px) {} }
}
