//! The map as a still picture, with its labels, scale bar and legend.

use maud::{Markup, html};

use super::frame::SPAN;
use super::layers::colour;
use super::legend::{badge, badge_width_px, cross};
use super::{Map, OPTICAL, Strand};
use crate::number::round_step;
use crate::svg::{FONT_PX, INK, px, text_width_px};
use crate::{Svg, format_number};

const MARGIN_PX: f64 = 44.0;
const WIDTH_PX: f64 = SPAN + 2.0 * MARGIN_PX;
const ROW_PX: f64 = 21.0;
const MOST_NAMES: f64 = 100.0;
const SHORTEST_BADGED_PX: f64 = 36.0;

pub(super) fn picture(map: &Map<'_>) -> Svg {
    let height = map.frame.height + 2.0 * MARGIN_PX;
    let left = (WIDTH_PX - map.frame.width) / 2.0;
    let (legend, legend_height) = legend(map, height + 22.0);
    let content = html! {
        // An inner svg clips the links to sites outside the frame.
        svg width=(WIDTH_PX) height=(px(height)) {
            g transform={ "translate(" (px(left)) " " (MARGIN_PX) ")" } { (map.layers()) (map.labels()) }
        }
        (scale_bar(map, height + 10.0))
        (legend)
    };
    let description = format!("A map of {} sites", map.sites.len());
    Svg::new(WIDTH_PX, height + 28.0 + legend_height, &description, content)
}

impl Map<'_> {
    /// The names, channel numbers and marks that fit at one pixel to a map unit.
    pub(crate) fn labels(&self) -> Markup {
        let gateways = self.sites.iter().filter(|site| site.gateway).take(MOST_NAMES as usize);
        let mut room = Room { map: self, taken: gateways.map(|site| (site.at, 4.0)).collect() };
        let most = (MOST_NAMES * self.size * self.size).max(15.0) as usize;
        let (full, other): (Vec<_>, Vec<_>) = self.strands.all.iter().partition(|s| s.flagged);
        let mut marks: Vec<_> = full.into_iter().filter_map(|s| room.badge(s)).take(most).collect();
        marks.extend(self.label_order().into_iter().filter_map(|site| room.name(site)).take(most));
        marks.extend(other.into_iter().filter_map(|strand| room.badge(strand)).take(most));
        html! {
            g.labels {
                @for site in self.sites.iter().filter(|site| site.unserved) { (cross(site.at, self.size)) }
                @for mark in marks { (mark) }
            }
        }
    }
}

/// Hands out places for labels, so that none covers another.
struct Room<'a> {
    map: &'a Map<'a>,
    /// The middle and width of each label so far.
    taken: Vec<([f64; 2], f64)>,
}

impl Room<'_> {
    fn badge(&mut self, strand: &Strand) -> Option<Markup> {
        let [[x, y], [to_x, to_y]] = strand.ends.map(|end| self.map.sites[end].at);
        let text = match (strand.channel, strand.flagged) {
            (OPTICAL, true) => "!".to_owned(),
            (channel, true) => format!("{channel} !"),
            (OPTICAL, false) => return None,
            _ if (to_x - x).hypot(to_y - y) < SHORTEST_BADGED_PX => return None,
            (channel, false) => channel.to_string(),
        };
        let at = self
            .claim([0.5, 0.36, 0.64].map(|t| self.map.along(strand, t)), badge_width_px(&text))?;
        Some(badge(at, &text, (!strand.flagged).then(|| colour(strand.channel))))
    }

    fn name(&mut self, site: usize) -> Option<Markup> {
        let site = &self.map.sites[site];
        let width = text_width_px(&site.label, FONT_PX);
        let gap =
            if site.gateway { 11.0 + 8.0 * self.map.size } else { 4.0 + 10.0 * self.map.size };
        let spots = [0.0, 45.0, -45.0, 90.0, -90.0, 180.0].map(|turn: f64| {
            let (sin, cos) = (site.label_angle + turn.to_radians()).sin_cos();
            [site.at[0] + cos * (gap + width / 2.0), site.at[1] + sin * (gap + 7.0)]
        });
        let [x, y] = self.claim(spots, width)?;
        Some(html! {
            text x=(px(x)) y=(px(y + 4.5)) text-anchor="middle" font-weight="bold" stroke="#fff"
                stroke-width="3" stroke-linejoin="round" paint-order="stroke" { (site.label) }
        })
    }

    fn claim<const N: usize>(&mut self, spots: [[f64; 2]; N], width: f64) -> Option<[f64; 2]> {
        let frame = self.map.frame;
        let is_free = |[x, y]: &[f64; 2]| {
            (x - frame.width / 2.0).abs() <= (WIDTH_PX - width) / 2.0
                && (y - frame.height / 2.0).abs() <= frame.height / 2.0 + MARGIN_PX - 8.0
                && self.taken.iter().all(|([other_x, other_y], other_width)| {
                    (x - other_x).abs() > (width + other_width) / 2.0 || (y - other_y).abs() > 16.0
                })
        };
        let free = spots.into_iter().find(is_free)?;
        self.taken.push((free, width));
        Some(free)
    }
}

fn scale_bar(map: &Map<'_>, y: f64) -> Markup {
    let metres = round_step(60.0 * map.frame.metres_per_unit);
    let length = px(metres / map.frame.metres_per_unit);
    let mut text = if metres >= 1000.0 {
        format!("{} km", format_number(metres / 1000.0))
    } else {
        format!("{} m", format_number(metres))
    };
    if map.frame.sites_outside > 0 {
        text += &format!(" (far-off sites outside the picture: {})", map.frame.sites_outside);
    }
    html! {
        path d={ "M16 " (px(y - 5.0)) "v5h" (length) "v-5" } fill="none" stroke=(INK) stroke-width="1.5" {}
        text x=(px(24.0 + length)) y=(px(y + 1.0)) { (text) }
    }
}

/// Draws the legend from `top` down, and gives its height.
fn legend(map: &Map<'_>, top: f64) -> (Markup, f64) {
    const COLUMNS: usize = 4;
    let column_px = (WIDTH_PX - 24.0) / COLUMNS as f64;
    let mut cell = 0;
    let placed = map.legend().into_iter().map(|key| {
        let span = ((30.0 + text_width_px(&key.meaning, FONT_PX)) / column_px).ceil() as usize;
        if cell % COLUMNS + span > COLUMNS {
            cell = cell.next_multiple_of(COLUMNS);
        }
        let at =
            [14.0 + (cell % COLUMNS) as f64 * column_px, top + (cell / COLUMNS) as f64 * ROW_PX];
        cell += span;
        (key, at.map(px))
    });
    let markup = html! {
        @for (key, [x, y]) in placed {
            g transform={ "translate(" (x) " " (y) ")" } { (key.sample) text x="38" y="13.5" { (key.meaning) } }
        }
    };
    (markup, cell.div_ceil(COLUMNS) as f64 * ROW_PX)
}
