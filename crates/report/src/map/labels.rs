//! The names and badges of a still map. In the report, `assets/overlay.js` places them anew at
//! each zoom.

use maud::{Markup, html};
use meshbeam_network::plan::Bearer;

use super::bends::point_on;
use super::frame::{MARGIN, SPAN};
use super::layout::Map;
use super::lines::{Line, State};
use super::marks::Marks;
use super::symbols::{DOWN, badge, badge_width_px, cross};
use crate::svg::{FONT_PX, px, text_width_px};

const MOST_NAMES: f64 = 100.0;
const SHORTEST_BADGED_PX: f64 = 36.0;
/// Where along a link its badge may go, the best first.
const BADGE_PLACES: [f64; 3] = [0.5, 0.36, 0.64];

impl Map {
    /// The names and badges that fit at one pixel to a map unit. With `marks`, their badges take
    /// the place of the plan's.
    pub(crate) fn labels(&self, marks: Option<&Marks>) -> Markup {
        let gateways = self.sites.iter().filter(|site| site.gateway).take(MOST_NAMES as usize);
        let mut placer = Placer { map: self, taken: gateways.map(|site| (site.at, 4.0)).collect() };
        let most = (MOST_NAMES * self.size * self.size).max(15.0) as usize;
        let (urgent, other): (Vec<_>, Vec<_>) = (self.lines.all.iter().filter(|_| marks.is_none()))
            .partition(|line| line.leads_bottleneck || line.state == State::Down);
        let mut labels = marks.map(|marks| placer.mark_badges(marks, most)).unwrap_or_default();
        labels.extend(urgent.into_iter().filter_map(|line| placer.line_badge(line)).take(most));
        let marked_sites = marks.iter().flat_map(|marks| &marks.sites).map(|(site, _)| *site);
        let mut is_named = vec![false; self.sites.len()];
        let sites = (marked_sites.chain(self.label_order()))
            .filter(|&site| is_named.get_mut(site).is_some_and(|is| !std::mem::replace(is, true)));
        labels.extend(sites.filter_map(|site| placer.name(site)).take(most));
        labels.extend(other.into_iter().filter_map(|line| placer.line_badge(line)).take(most));
        html! {
            g.labels {
                @for site in self.sites.iter().filter(|site| site.unserved) { (cross(site.at, self.size)) }
                @for label in labels { (label) }
            }
        }
    }
}

/// Places labels greedily, so that none covers another.
struct Placer<'a> {
    map: &'a Map,
    /// The middle and width of each label so far.
    taken: Vec<([f64; 2], f64)>,
}

impl Placer<'_> {
    fn line_badge(&mut self, line: &Line) -> Option<Markup> {
        let map = self.map;
        let [[x, y], [to_x, to_y]] = line.ends.map(|end| map.sites[end].at);
        let is_short = (to_x - x).hypot(to_y - y) < SHORTEST_BADGED_PX;
        let (text, outline) = match (line.kind, line.state, line.leads_bottleneck) {
            (_, State::Down, _) => ("down".to_owned(), Some(DOWN)),
            (Bearer::Radio(Some(channel)), _, true) => (format!("{channel} !"), None),
            (_, _, true) => ("!".to_owned(), None),
            (Bearer::Radio(Some(channel)), State::Working, _) if !is_short => {
                (channel.to_string(), Some(line.colour))
            }
            _ => return None,
        };
        // A channel's number on top of an optical link would seem to belong to it.
        let is_clear = |at: &[f64; 2]| {
            line.kind.channel().is_none() || map.optical_paths.distance(*at) > 8.0 + 8.0 * map.size
        };
        let (clear, covered): (Vec<_>, Vec<_>) =
            BADGE_PLACES.map(|t| map.along(line, t)).into_iter().partition(is_clear);
        let places = clear.into_iter().chain(covered.into_iter().filter(|_| line.leads_bottleneck));
        Some(badge(self.take_first_free(places, badge_width_px(&text))?, &text, outline))
    }

    fn mark_badges(&mut self, marks: &Marks, most: usize) -> Vec<Markup> {
        let map = self.map;
        let links = marks.links.iter().filter(|(link, _)| *link < map.links.len());
        let on_links = links
            .map(|(link, text)| (BADGE_PLACES.map(|t| point_on(map.ends_of(*link), 0.0, t)), text));
        let on_sites = marks.sites.iter().filter_map(|(site, text)| {
            let [x, y] = map.sites.get(*site)?.at;
            Some(([[x, y], [x, y - 17.0], [x, y + 17.0]], text))
        });
        let wanted = on_sites.chain(on_links).filter(|(_, text)| !text.is_empty());
        let placed = wanted.filter_map(|(places, text)| {
            Some(badge(self.take_first_free(places, badge_width_px(text))?, text, None))
        });
        placed.take(most).collect()
    }

    fn name(&mut self, site: usize) -> Option<Markup> {
        let site = &self.map.sites[site];
        let width = text_width_px(&site.label, FONT_PX);
        let gap =
            if site.gateway { 11.0 + 8.0 * self.map.size } else { 4.0 + 10.0 * self.map.size };
        let places = [0.0, 45.0, -45.0, 90.0, -90.0, 180.0].map(|turn: f64| {
            let (sin, cos) = (site.label_angle + turn.to_radians()).sin_cos();
            [site.at[0] + cos * (gap + width / 2.0), site.at[1] + sin * (gap + 7.0)]
        });
        let [x, y] = self.take_first_free(places, width)?;
        Some(html! {
            text x=(px(x)) y=(px(y + 4.5)) text-anchor="middle" font-weight="bold" stroke="#fff"
                stroke-width="3" stroke-linejoin="round" paint-order="stroke" { (site.label) }
        })
    }

    fn take_first_free(
        &mut self,
        places: impl IntoIterator<Item = [f64; 2]>,
        width: f64,
    ) -> Option<[f64; 2]> {
        let frame = self.map.frame;
        let is_free = |[x, y]: &[f64; 2]| {
            (x - frame.width / 2.0).abs() <= (SPAN - width) / 2.0 + MARGIN
                && (y - frame.height / 2.0).abs() <= frame.height / 2.0 + MARGIN - 8.0
                && self.taken.iter().all(|([other_x, other_y], other_width)| {
                    (x - other_x).abs() > (width + other_width) / 2.0 || (y - other_y).abs() > 16.0
                })
        };
        let free = places.into_iter().find(is_free)?;
        self.taken.push((free, width));
        Some(free)
    }
}
