//! What the marks on a map mean.

use std::collections::BTreeSet;

use maud::{Markup, html};
use meshbeam_network::plan::Bearer;

use super::layout::{MOST_UNUSED_LINKS, Map};
use super::lines::State;
use super::marks::Marks;
use super::symbols::{
    BOTTLENECK_BORDER, DOWN, DOWN_DASHES, IDLE, OPTICAL_BORDER, SHORT, STANDBY_DASHES, badge,
    colour, cross, product_colour,
};
use crate::number::{counted, mbps};
use crate::svg::{ALERT, INK, MUTED};

pub(crate) struct LegendEntry {
    /// A drawing 32 pixels wide and 18 high.
    pub(crate) sample: Markup,
    pub(crate) meaning: String,
    /// What a click selects on the report's map.
    pub(crate) target: Option<String>,
}

impl LegendEntry {
    pub(super) fn new(sample: Markup, meaning: impl Into<String>) -> Self {
        Self { sample, meaning: meaning.into(), target: None }
    }

    fn selecting(self, target: impl Into<String>) -> Self {
        Self { target: Some(target.into()), ..self }
    }

    pub(super) fn of_marks(marks: &Marks) -> Self {
        let sample = html! {
            @if !marks.links.is_empty() { (stroke(ALERT, 5.0)) }
            @if !marks.sites.is_empty() { circle cx="16" cy="9" r="7" fill=(ALERT) {} }
        };
        Self::new(sample, &marks.meaning)
    }
}

impl Map {
    /// An entry for each kind of mark that is on this map.
    pub(crate) fn legend(&self) -> Vec<LegendEntry> {
        let plain = self.lines.all.iter().filter(|line| line.product.is_none());
        let channels: BTreeSet<_> = plain.filter_map(|line| line.kind.channel()).collect();
        let channels = channels.into_iter().map(|channel| {
            let sample = line_sample(Bearer::Radio(None), colour(Bearer::Radio(Some(channel))));
            LegendEntry::new(sample, format!("Channel {channel}"))
                .selecting(format!("channel-{channel}"))
        });
        let entries = self.site_entries().into_iter().chain(self.link_entries());
        let entries = entries.filter_map(|(is_shown, entry)| is_shown.then_some(entry));
        self.product_entries().chain(entries).chain(channels).collect()
    }

    fn product_entries(&self) -> impl Iterator<Item = LegendEntry> {
        self.products.iter().enumerate().map(|(product, name)| {
            let line = self.lines.all.iter().find(|line| line.product == Some(product));
            let sample = html! {
                @if self.wedges.iter().any(|wedge| wedge.product == product) {
                    path d="M1 9 27 1a27 27 0 0 1 0 16z" fill=(product_colour(product)) fill-opacity="0.25" {}
                }
                @if let Some(line) = line { (line_sample(line.kind, line.colour)) }
            };
            LegendEntry::new(sample, name).selecting(format!("product-{product}"))
        })
    }

    /// Each with whether the map has such a mark.
    fn site_entries(&self) -> [(bool, LegendEntry); 5] {
        let sites = || self.sites.iter();
        let gateway = html! { rect x="10" y="3" width="12" height="12" fill=(INK) {} };
        let site =
            html! { circle cx="16" cy="9" r="4.5" fill="#fff" stroke=(INK) stroke-width="2.2" {} };
        let idle = html! { circle cx="16" cy="9" r="4" fill=(IDLE) {} };
        let idle_meaning = if self.products.is_empty() { "Idle site" } else { "Unused site" };
        let short = html! { circle cx="16" cy="9" r="8.5" fill=(SHORT) {} (site) };
        [
            (sites().any(|site| site.gateway), LegendEntry::new(gateway, "Gateway")),
            (true, LegendEntry::new(site, "Site")),
            (sites().any(|site| site.idle && !site.unserved), LegendEntry::new(idle, idle_meaning)),
            (sites().any(|site| site.short), LegendEntry::new(short, "Gets less than it asks for")),
            (
                sites().any(|site| site.unserved),
                LegendEntry::new(cross([16.0, 9.0], 1.0), "Unserved"),
            ),
        ]
    }

    /// Each with whether the map has such a mark.
    fn link_entries(&self) -> [(bool, LegendEntry); 7] {
        let lines = || self.lines.all.iter();
        let has =
            |kind| lines().any(|line| line.is(kind, State::Working) && line.product.is_none());
        let has_any = |state| lines().any(|line| line.state == state);
        let unused = match (self.unused_links.len(), self.has_plan) {
            (count, _) if count > MOST_UNUSED_LINKS => {
                format!("{}, not drawn", counted(count, "unused link"))
            }
            (_, true) => "Unused link".to_owned(),
            (_, false) => "Link".to_owned(),
        };
        let unused = LegendEntry::new(stroke(self.unused_colour(), 1.5), unused);
        let [optical, wired] =
            [Bearer::Optical, Bearer::Wired].map(|kind| line_sample(kind, colour(kind)));
        let down = html! { g stroke-dasharray=(DOWN_DASHES) { (stroke(DOWN, 4.0)) } };
        let is_optics_only = !lines().any(|l| l.state == State::Down && l.kind != Bearer::Optical);
        let down_meaning = if is_optics_only { "Optical link, down" } else { "Link that is down" };
        let standby = html! { g stroke-dasharray=(STANDBY_DASHES) { (stroke(MUTED, 2.0)) } };
        let bottleneck =
            html! { (stroke(BOTTLENECK_BORDER, 11.0)) (badge([16.0, 9.0], "!", None)) };
        let wedge = html! { path d="M2 8.3 30 5v8L2 9.7z" fill=(MUTED) {} };
        let load = format!("Load, up to {}", mbps(self.busiest_mbps));
        [
            (!self.unused_links.is_empty(), unused),
            (
                has(Bearer::Optical),
                LegendEntry::new(optical, "Optical link").selecting("all-optical"),
            ),
            (has_any(State::Down), LegendEntry::new(down, down_meaning).selecting("all-down")),
            (has(Bearer::Wired), LegendEntry::new(wired, "Wired link").selecting("all-wired")),
            (
                has_any(State::Standby),
                LegendEntry::new(standby, "Standby link").selecting("all-standby"),
            ),
            (lines().any(|line| line.in_bottleneck), LegendEntry::new(bottleneck, "Bottleneck")),
            (self.busiest_mbps > 0.0, LegendEntry::new(wedge, load)),
        ]
    }
}

fn line_sample(kind: Bearer, colour: &str) -> Markup {
    match kind {
        Bearer::Optical => html! { (stroke(OPTICAL_BORDER, 11.0)) (stroke(colour, 4.0)) },
        Bearer::Wired => html! { (stroke(colour, 7.0)) (stroke("#fff", 2.5)) },
        Bearer::Radio(_) => stroke(colour, 4.0),
    }
}

fn stroke(colour: &str, width_px: f64) -> Markup {
    html! { path d="M1 9h30" stroke=(colour) stroke-width=(width_px) {} }
}
