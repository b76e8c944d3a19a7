//! Draws links and sites in layers of one colour and width, which stay quick on a large network.
//!
//! A site is a line of almost no length, whose cap is its marker. So every width is a stroke's, and the
//! report's script can hold them all steady as the reader zooms.

use std::collections::BTreeMap;

use maud::{Markup, html};
use meshbeam_network::LinkId;
use meshbeam_network::plan::Bearer;

use super::frame::{SPAN, rounded};
use super::layout::{MOST_UNUSED_LINKS, Map, MapSite};
use super::lines::{Line, State};
use super::marks::Marks;
use super::symbols::{
    BOTTLENECK_BORDER, DOWN, DOWN_DASHES, IDLE, OPTICAL_BORDER, SHORT, STANDBY_DASHES,
};
use crate::svg::{ALERT, INK, px};

const SEGMENTS_PER_TILE: f64 = 25.0;
/// With more sites than this, they and their radio links would hide the optical links, so they go
/// underneath.
const MOST_SITES_ON_TOP: usize = 150;

/// Where a piece of a path lies, and its commands.
type Segment = ([f64; 2], String);

impl Map {
    /// The links that carry nothing, less those that `drawn` shows as unused already.
    pub(crate) fn unused_layer(&self, drawn: Option<&Self>) -> Markup {
        let is_drawn = |link| drawn.is_some_and(|map| map.unused_links.binary_search(link).is_ok());
        let shown = (self.unused_links.iter())
            .filter(|link| self.unused_links.len() <= MOST_UNUSED_LINKS && !is_drawn(*link));
        self.layer(shown.map(|&link| self.straight(link)).collect(), self.unused_colour(), 1.0)
    }

    /// The plan's links and the sites, in map units.
    pub(crate) fn plan_layers(&self) -> Markup {
        let idle = |site: &MapSite| site.idle;
        let plain = |site: &MapSite| !idle(site) && !site.gateway && !site.optical;
        let plain_sites = html! {
            (self.site_layer(|site| idle(site) && !site.unserved, IDLE, 9.0))
            (self.site_layer(|site| site.short, SHORT, 21.0))
            (self.site_layer(plain, "#4a5666", 12.0))
            (self.site_layer(plain, "#fff", 6.5))
        };
        let is_crowded = self.is_crowded();
        html! {
            (self.lower_lines())
            @if is_crowded { (plain_sites) }
            (self.upper_lines())
            @if !is_crowded { (plain_sites) }
            (self.site_layer(|site| site.optical && !site.gateway, INK, 19.0))
            (self.site_layer(|site| site.optical && !site.gateway, "#fff", 11.0))
            g stroke-linecap="square" {
                (self.site_layer(|site| site.gateway, "#fff", 27.0))
                (self.site_layer(|site| site.gateway, INK, 20.0))
            }
        }
    }

    /// A caller's marks, in red. An id that the instance lacks is passed over.
    pub(super) fn marks_layer(&self, marks: &Marks) -> Markup {
        let links = self.links.len();
        let links = marks.links.iter().filter(|(link, _)| *link < links);
        let dots = || marks.sites.iter().filter_map(|(site, _)| self.sites.get(*site)).map(dot);
        html! {
            (self.layer(links.map(|(link, _)| self.straight(*link)).collect(), ALERT, 5.5))
            (self.layer(dots().collect(), "#fff", 22.0))
            (self.layer(dots().collect(), ALERT, 17.0))
        }
    }

    /// The sectors, pale enough that lines show through them.
    fn wedge_layers(&self) -> Markup {
        html! {
            @for wedge in &self.wedges {
                (wedge.markup(self.sites[wedge.site].at, self.frame.metres_per_unit, self.size))
            }
        }
    }

    pub(super) fn unused_colour(&self) -> &'static str {
        match (self.has_plan, self.has_terrain) {
            (false, _) => IDLE,
            (true, false) => "#dde2e8",
            // The relief calls for a darker grey, but a great many such lines would hide it.
            (true, true) if self.is_crowded() => "#ccd2d6",
            (true, true) => "#a9b1bc",
        }
    }

    fn is_crowded(&self) -> bool {
        self.sites.len() > MOST_SITES_ON_TOP
    }

    fn is_on_top(&self, line: &Line) -> bool {
        line.along_optical && !self.is_crowded()
    }

    /// On a crowded map, the sectors' clients would hide the wedges and the trunk lines.
    fn is_faint(&self, line: &Line) -> bool {
        line.in_sector && self.is_crowded()
    }

    /// Everything that an optical link may cover.
    fn lower_lines(&self) -> Markup {
        let bottleneck = |line: &Line| {
            let extra_px = if line.kind == Bearer::Optical { 24.0 } else { 11.0 };
            (line.in_bottleneck && (line.leads_bottleneck || !self.is_faint(line)))
                .then_some((BOTTLENECK_BORDER, extra_px))
        };
        let wired = |line: &Line| line.is(Bearer::Wired, State::Working);
        html! {
            (self.line_layers(bottleneck))
            @if self.is_crowded() && !self.wedges.is_empty() {
                g opacity="0.25" { (self.line_layers(|line| radio_colour(line).filter(|_| self.is_faint(line)).zip(Some(0.0)))) }
            }
            (self.wedge_layers())
            g stroke-dasharray=(STANDBY_DASHES) stroke-linecap="butt" {
                (self.line_layers(|line| (line.state == State::Standby).then_some((line.colour, 0.5))))
            }
            g stroke-dasharray=(DOWN_DASHES) stroke-linecap="butt" {
                (self.line_layers(|line| (line.state == State::Down).then_some((DOWN, 2.5))))
            }
            (self.line_layers(|line| wired(line).then_some((line.colour, 4.5))))
            (self.line_layers(|line| wired(line).then_some(("#fff", 0.0))))
            (self.line_layers(|line| radio_colour(line).filter(|_| !self.is_on_top(line) && !self.is_faint(line)).zip(Some(0.0))))
        }
    }

    /// The optical links, and on top of them the radio links that they would hide.
    fn upper_lines(&self) -> Markup {
        let optical = |line: &Line| line.is(Bearer::Optical, State::Working);
        let along = |line: &Line| radio_colour(line).filter(|_| self.is_on_top(line));
        html! {
            (self.line_layers(|line| optical(line).then_some((OPTICAL_BORDER, 13.0))))
            (self.line_layers(|line| optical(line).then_some((line.colour, 1.0))))
            (self.line_layers(|line| along(line).map(|_| ("#fff", 2.0))))
            (self.line_layers(|line| along(line).zip(Some(0.0))))
        }
    }

    fn straight(&self, link: LinkId) -> Segment {
        let [[x, y], [to_x, to_y]] = self.ends_of(link);
        ([x, y], format!("M{x} {y} {to_x} {to_y}"))
    }

    /// `style` gives the colour of each line to draw, and what to add to its width.
    fn line_layers(&self, style: impl Fn(&Line) -> Option<(&'static str, f64)>) -> Markup {
        let mut layers: BTreeMap<(u64, &str), Vec<Segment>> = BTreeMap::new();
        for line in &self.lines.all {
            let Some((colour, extra_px)) = style(line) else { continue };
            let [[x, y], [mid_x, mid_y], [to_x, to_y]] =
                [0.0, 0.5, 1.0].map(|t| self.along(line, t).map(rounded));
            let [control_x, control_y] =
                [2.0 * mid_x - (x + to_x) / 2.0, 2.0 * mid_y - (y + to_y) / 2.0].map(rounded);
            let curve =
                if line.bend == 0.0 { String::new() } else { format!("Q{control_x} {control_y}") };
            let segment = ([mid_x, mid_y], format!("M{x} {y}{curve} {to_x} {to_y}"));
            let width_px = self.width_px(line) + extra_px;
            layers.entry((width_px.to_bits(), colour)).or_default().push(segment);
        }
        html! {
            @for ((width_px, colour), segments) in layers {
                (self.layer(segments, colour, f64::from_bits(width_px)))
            }
        }
    }

    fn site_layer(&self, wanted: impl Fn(&MapSite) -> bool, colour: &str, width_px: f64) -> Markup {
        let dots = self.sites.iter().filter(|site| wanted(site)).map(dot);
        self.layer(dots.collect(), colour, width_px)
    }

    /// One path for each tile of the map, so that a browser can skip those out of view.
    fn layer(&self, segments: Vec<Segment>, colour: &str, full_width_px: f64) -> Markup {
        let tile_units = SPAN / (segments.len() as f64 / SEGMENTS_PER_TILE).sqrt().ceil();
        let mut tiles: BTreeMap<[i64; 2], String> = BTreeMap::new();
        for (at, path) in segments {
            *tiles.entry(at.map(|units| (units / tile_units) as i64)).or_default() += &path;
        }
        html! {
            @if !tiles.is_empty() {
                g stroke=(colour) stroke-width=(px(1.0 + (full_width_px - 1.0) * self.size)) {
                    @for path in tiles.values() { path d=(path) {} }
                }
            }
        }
    }
}

/// The colour of a radio line that carries traffic.
fn radio_colour(line: &Line) -> Option<&'static str> {
    (line.kind.is_radio() && line.state == State::Working).then_some(line.colour)
}

/// With no length at all, a square cap would not print.
fn dot(site: &MapSite) -> Segment {
    (site.at, format!("M{} {}h.001", site.at[0], site.at[1]))
}
