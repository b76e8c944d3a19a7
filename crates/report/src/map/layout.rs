//! What goes where on a map.

use std::f64::consts::{FRAC_PI_4, TAU};

use meshbeam_network::plan::Bearer;
use meshbeam_network::{LinkId, Site, SiteId};

use super::bends::{OpticalPaths, bend_apart, point_on};
use super::frame::{self, Frame};
use super::lines::{Line, Lines, State};
use super::wedges::Wedge;

/// More unused links than this would hide the plan, and slow the browser.
pub(super) const MOST_UNUSED_LINKS: usize = 30_000;
const LONGEST_LABEL: usize = 22;

/// What either problem puts on a map.
pub(crate) struct Drawing<'a> {
    pub(crate) sites: &'a [Site],
    /// The ends of each link. Those with no line are drawn as unused.
    pub(crate) links: Vec<[SiteId; 2]>,
    /// The plan's, if there is one.
    pub(crate) lines: Option<Lines>,
    /// The ends of the demands that have no route.
    pub(crate) unserved: Vec<SiteId>,
    pub(crate) has_terrain: bool,
}

pub(crate) struct Map {
    pub(crate) frame: Frame,
    pub(crate) sites: Vec<MapSite>,
    pub(crate) lines: Lines,
    /// The names of the products that lines and wedges count. The paper's problem has none.
    pub(crate) products: Vec<String>,
    pub(crate) wedges: Vec<Wedge>,
    /// The size of markers and lines, as a share of their size on a small network.
    pub(crate) size: f64,
    pub(super) optical_paths: OpticalPaths,
    pub(crate) links: Vec<[SiteId; 2]>,
    pub(super) unused_links: Vec<LinkId>,
    pub(super) has_plan: bool,
    pub(super) has_terrain: bool,
    pub(super) busiest_mbps: f64,
}

#[derive(Default)]
pub(crate) struct MapSite {
    pub(crate) at: [f64; 2],
    pub(crate) gateway: bool,
    /// Whether no traffic reaches it, though it has a demand or a condition has taken it down.
    pub(crate) unserved: bool,
    /// Whether the plan has no use for it.
    pub(crate) idle: bool,
    /// Whether it gets less than it asks for.
    pub(crate) short: bool,
    /// Whether an optical link that is up ends here.
    pub(super) optical: bool,
    /// The traffic on its links, in and out.
    pub(crate) traffic_mbps: f64,
    pub(crate) name: String,
    pub(crate) label: String,
    /// The direction in which its label is furthest from its links, in radians.
    pub(crate) label_angle: f64,
}

impl Map {
    /// With `like`, the sites keep the places that they have there.
    pub(crate) fn lay_out(drawing: Drawing<'_>, like: Option<&Self>) -> Self {
        let size = (25.0 / drawing.sites.len() as f64).powf(0.35).clamp(0.15, 1.0);
        let (mut sites, has_plan) = (sites(&drawing), drawing.lines.is_some());
        let mut lines = drawing.lines.unwrap_or_default();
        let (frame, points): (Frame, Vec<_>) = match like {
            Some(other) => (other.frame, other.sites.iter().map(|site| site.at).collect()),
            None => frame::fit(drawing.sites, |site| sites[site].unserved),
        };
        sites.iter_mut().zip(&points).for_each(|(site, &point)| site.at = point);
        let optical_paths = OpticalPaths::new(&lines.all, &points);
        bend_apart(&mut lines.all, &points, &optical_paths, size);
        let mut is_unused = vec![true; drawing.links.len()];
        for line in &lines.all {
            if let Some(slot) = is_unused.get_mut(line.link) {
                *slot = false;
            }
        }
        let mut map = Self {
            products: Vec::new(),
            wedges: Vec::new(),
            links: drawing.links,
            has_terrain: drawing.has_terrain,
            frame,
            size,
            sites,
            optical_paths,
            unused_links: (0..is_unused.len()).filter(|&link| is_unused[link]).collect(),
            has_plan,
            busiest_mbps: lines.all.iter().map(Line::total_mbps).fold(0.0, f64::max),
            lines,
        };
        map.aim_labels();
        map
    }

    /// The sites, those whose names matter most first.
    pub(crate) fn label_order(&self) -> Vec<SiteId> {
        let mut order: Vec<_> = (0..self.sites.len()).collect();
        order.sort_by(|&a, &b| {
            let (a, b) = (&self.sites[a], &self.sites[b]);
            b.gateway.cmp(&a.gateway).then(b.traffic_mbps.total_cmp(&a.traffic_mbps))
        });
        order
    }

    /// A line's width at full size, in steps so that lines can share a path.
    pub(crate) fn width_px(&self, line: &Line) -> f64 {
        let share = (line.total_mbps() / self.busiest_mbps).max(0.0);
        1.5 + (13.0 * share.sqrt()).round() / 2.0
    }

    /// The point of a line at `t`, from 0 at its first end to 1 at its second.
    pub(super) fn along(&self, line: &Line, t: f64) -> [f64; 2] {
        point_on(line.ends.map(|end| self.sites[end].at), line.bend, t)
    }

    pub(super) fn ends_of(&self, link: LinkId) -> [[f64; 2]; 2] {
        self.links[link].map(|site| self.sites[site].at)
    }

    /// Turns each label towards the widest gap between its site's links.
    fn aim_labels(&mut self) {
        let drawn: Vec<[SiteId; 2]> = if self.has_plan {
            self.lines.all.iter().map(|line| line.ends).collect()
        } else {
            self.links.clone()
        };
        let mut bearings = vec![Vec::new(); self.sites.len()];
        for [from, to] in drawn.into_iter().flat_map(|[a, b]| [[a, b], [b, a]]) {
            let ([x, y], [to_x, to_y]) = (self.sites[from].at, self.sites[to].at);
            bearings[from].push((to_y - y).atan2(to_x - x));
        }
        for (site, mut bearings) in self.sites.iter_mut().zip(bearings) {
            bearings.sort_by(f64::total_cmp);
            bearings.extend(bearings.first().map(|first| first + TAU));
            let widest = bearings.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
            site.label_angle =
                frame::rounded(widest.map_or(-FRAC_PI_4, |gap| (gap[0] + gap[1]) / 2.0));
        }
    }
}

/// The sites, yet to be placed.
fn sites(drawing: &Drawing<'_>) -> Vec<MapSite> {
    let sites = drawing.sites.iter().map(|site| MapSite {
        gateway: site.gateway,
        name: site.id.clone(),
        label: shortened(&site.id),
        ..MapSite::default()
    });
    let mut sites: Vec<_> = sites.collect();
    let Some(lines) = &drawing.lines else { return sites };
    for line in &lines.all {
        for end in line.ends {
            sites[end].traffic_mbps += line.total_mbps();
            sites[end].optical |= line.is(Bearer::Optical, State::Working);
        }
    }
    sites.iter_mut().for_each(|site| site.idle = site.traffic_mbps == 0.0 && !site.gateway);
    drawing.unserved.iter().for_each(|&site| sites[site].unserved = sites[site].idle);
    sites
}

pub(crate) fn shortened(name: &str) -> String {
    if name.chars().count() <= LONGEST_LABEL {
        return name.to_owned();
    }
    name.chars().take(LONGEST_LABEL - 1).chain(['…']).collect()
}
