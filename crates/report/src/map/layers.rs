//! Draws links and sites in layers of one colour and width, which stay quick on a large network.
//!
//! A site is a line of no length, whose cap is its marker. So every width is a stroke's, and the
//! report's script can hold them all steady as the reader zooms.

use std::collections::BTreeMap;

use maud::{Markup, html};

use super::frame::{SPAN, fine};
use super::{MOST_UNUSED_LINKS, Map, MapSite, OPTICAL, Strand};
use crate::svg::{INK, px};

/// From the palettes of Okabe and Ito and of Paul Tol. No palette parts ten colours for every
/// reader, so links also carry their channel's number.
pub(crate) const CHANNEL_COLOURS: [&str; 12] = [
    "#0072b2", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#332288", "#999933", "#882255",
    "#7fcdbb", "#8c6d46", "#9d7be0", "#117733",
];
pub(super) const GLOW: &str = "#ffc933";
pub(super) const ALERT: &str = "#c4161c";
pub(super) const HALO: &str = "#f8bdb9";
pub(super) const IDLE: &str = "#97a2b0";

const SEGMENTS_PER_TILE: f64 = 25.0;
const CROWD_OF_SITES: usize = 150;

/// Where a piece of a path lies, and its commands.
type Segment = ([f64; 2], String);

pub(super) fn colour(channel: usize) -> &'static str {
    match channel {
        OPTICAL => INK,
        _ => CHANNEL_COLOURS[(channel - 1) % CHANNEL_COLOURS.len()],
    }
}

impl Map<'_> {
    /// The links and sites, in map units.
    pub(crate) fn layers(&self) -> Markup {
        let optical = |strand: &Strand| strand.channel == OPTICAL;
        let idle = |site: &MapSite| self.has_plan && site.traffic_mbps == 0.0 && !site.gateway;
        let active = |site: &MapSite| !idle(site) && !site.gateway;
        let halo = |strand: &Strand| {
            let extra_px = if optical(strand) { 24.0 } else { 11.0 };
            strand.bottleneck.then_some((HALO, extra_px))
        };
        let plain_sites = html! {
            (self.site_layer(|site| idle(site) && !site.unserved, IDLE, 9.0))
            (self.site_layer(|site| active(site) && !site.optical, "#4a5666", 12.0))
            (self.site_layer(|site| active(site) && !site.optical, "#fff", 6.5))
        };
        // A crowd of sites would bury the optical links, and among few sites none may be hidden.
        let is_crowded = self.sites.len() > CROWD_OF_SITES;
        html! {
            g.world fill="none" stroke-linecap="round" {
                (self.unused_layer())
                (self.strand_layers(halo))
                (self.strand_layers(|s| (!optical(s)).then(|| (colour(s.channel), 0.0))))
                @if is_crowded { (plain_sites) }
                (self.strand_layers(|s| optical(s).then_some((GLOW, 13.0))))
                (self.strand_layers(|s| optical(s).then_some((INK, 1.0))))
                @if !is_crowded { (plain_sites) }
                (self.site_layer(|site| site.optical && !site.gateway, INK, 19.0))
                (self.site_layer(|site| site.optical && !site.gateway, "#fff", 11.0))
                g stroke-linecap="square" {
                    (self.site_layer(|site| site.gateway, "#fff", 27.0))
                    (self.site_layer(|site| site.gateway, INK, 20.0))
                }
            }
        }
    }

    pub(super) fn unused_colour(&self) -> &'static str {
        if self.has_plan { "#dde2e8" } else { IDLE }
    }

    fn unused_layer(&self) -> Markup {
        let arcs = self.instance.topology().arcs();
        let segment = |link: &usize| {
            let [[x, y], [to_x, to_y]] =
                [arcs[2 * link].from, arcs[2 * link].to].map(|end| self.sites[end].at);
            ([x, y], format!("M{x} {y} {to_x} {to_y}"))
        };
        let shown =
            self.unused_links.iter().filter(|_| self.unused_links.len() <= MOST_UNUSED_LINKS);
        self.layer(shown.map(segment).collect(), self.unused_colour(), 1.0)
    }

    /// `look` gives the colour of each strand to draw, and what to add to its width.
    fn strand_layers(&self, look: impl Fn(&Strand) -> Option<(&'static str, f64)>) -> Markup {
        let mut layers: BTreeMap<(u64, &str), Vec<Segment>> = BTreeMap::new();
        for strand in &self.strands.all {
            let Some((colour, extra_px)) = look(strand) else { continue };
            let [[x, y], [mid_x, mid_y], [to_x, to_y]] =
                [0.0, 0.5, 1.0].map(|t| self.along(strand, t).map(fine));
            let [pull_x, pull_y] =
                [2.0 * mid_x - (x + to_x) / 2.0, 2.0 * mid_y - (y + to_y) / 2.0].map(fine);
            let bend =
                if strand.bow == 0.0 { String::new() } else { format!("Q{pull_x} {pull_y}") };
            let segment = ([mid_x, mid_y], format!("M{x} {y}{bend} {to_x} {to_y}"));
            let width_px = self.width_px(strand.total_mbps()) + extra_px;
            layers.entry((width_px.to_bits(), colour)).or_default().push(segment);
        }
        html! {
            @for ((width_px, colour), segments) in layers {
                (self.layer(segments, colour, f64::from_bits(width_px)))
            }
        }
    }

    fn site_layer(&self, wanted: impl Fn(&MapSite) -> bool, colour: &str, width_px: f64) -> Markup {
        let dot = |site: &MapSite| (site.at, format!("M{} {}h0", site.at[0], site.at[1]));
        self.layer(
            self.sites.iter().filter(|site| wanted(site)).map(dot).collect(),
            colour,
            width_px,
        )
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
