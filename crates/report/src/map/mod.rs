//! Maps to scale: what goes where, for the static picture and the report alike.

mod frame;
mod layers;
mod legend;
mod picture;
mod strands;

use std::collections::BTreeSet;
use std::f64::consts::{FRAC_PI_4, TAU};

use meshbeam_network::{Instance, LinkId, Plan, SiteId};

pub(crate) use layers::CHANNEL_COLOURS;
pub(crate) use strands::{OPTICAL, Strand};

use crate::Svg;
use frame::Frame;
use strands::Strands;

/// A map to scale, with its legend: of a plan, or without one of the sites and their links.
///
/// Names and channel numbers are written wherever they fit.
pub fn map_svg(instance: &Instance, plan: Option<&Plan>) -> Svg {
    picture::picture(&Map::new(instance, plan))
}

/// More unused links than this would hide the plan, and slow the browser.
const MOST_UNUSED_LINKS: usize = 30_000;
const LONGEST_LABEL: usize = 22;

pub(crate) struct Map<'a> {
    pub(crate) instance: &'a Instance,
    pub(crate) frame: Frame,
    pub(crate) sites: Vec<MapSite>,
    pub(crate) strands: Strands,
    /// The size of markers and lines, as a share of their size on a small network.
    pub(crate) size: f64,
    unused_links: Vec<LinkId>,
    has_plan: bool,
    busiest_mbps: f64,
}

#[derive(Default)]
pub(crate) struct MapSite {
    pub(crate) at: [f64; 2],
    pub(crate) gateway: bool,
    /// Whether a demand of its own is unserved, and no traffic reaches it.
    pub(crate) unserved: bool,
    /// Whether an optical link ends here.
    optical: bool,
    /// The traffic on its links, in and out.
    pub(crate) traffic_mbps: f64,
    pub(crate) label: String,
    /// The direction in which its label is furthest from its links, in radians.
    pub(crate) label_angle: f64,
}

impl<'a> Map<'a> {
    pub(crate) fn new(instance: &'a Instance, plan: Option<&Plan>) -> Self {
        let topology = instance.topology();
        let size = (25.0 / topology.sites().len() as f64).powf(0.35).clamp(0.15, 1.0);
        let strands = plan.map(|plan| Strands::of(topology, plan, size)).unwrap_or_default();
        let sites = topology.sites().iter().map(|site| MapSite {
            gateway: site.gateway,
            label: shortened(&site.id),
            ..MapSite::default()
        });
        let mut sites: Vec<_> = sites.collect();
        let mut unused = vec![true; topology.links().len()];
        for strand in &strands.all {
            unused[strand.link] = false;
            for end in strand.ends {
                sites[end].traffic_mbps += strand.total_mbps();
                sites[end].optical |= strand.channel == OPTICAL;
            }
        }
        let stranded = plan.iter().flat_map(|plan| &plan.unserved).flat_map(|d| [&d.from, &d.to]);
        for site in stranded.filter_map(|id| topology.site_named(id)) {
            sites[site].unserved = sites[site].traffic_mbps == 0.0 && !sites[site].gateway;
        }
        let points_m = frame::project(topology);
        let frame = Frame::round(&points_m, |site| sites[site].unserved);
        sites.iter_mut().zip(points_m).for_each(|(site, point_m)| site.at = frame.place(point_m));
        let mut map = Self {
            instance,
            frame,
            size,
            sites,
            unused_links: (0..unused.len()).filter(|&link| unused[link]).collect(),
            has_plan: plan.is_some(),
            busiest_mbps: strands.all.iter().map(Strand::total_mbps).fold(0.0, f64::max),
            strands,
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

    /// The width at full size of a line with this load, in steps so that lines can share a path.
    pub(crate) fn width_px(&self, load_mbps: f64) -> f64 {
        let share = (load_mbps / self.busiest_mbps).max(0.0);
        1.5 + (13.0 * share.sqrt()).round() / 2.0
    }

    fn channels(&self) -> BTreeSet<usize> {
        self.strands.all.iter().map(|strand| strand.channel).collect()
    }

    /// The point of a strand at `t`, from 0 at its first end to 1 at its second.
    fn along(&self, strand: &Strand, t: f64) -> [f64; 2] {
        let [[x, y], [to_x, to_y]] = strand.ends.map(|end| self.sites[end].at);
        let (dx, dy, out) = (to_x - x, to_y - y, 4.0 * t * (1.0 - t) * strand.bow);
        [x + t * dx - out * dy, y + t * dy + out * dx]
    }

    fn aim_labels(&mut self) {
        let arcs = self.instance.topology().arcs();
        let drawn: Vec<LinkId> = if self.has_plan {
            self.strands.all.iter().map(|strand| strand.link).collect()
        } else {
            self.unused_links.clone()
        };
        let mut bearings = vec![Vec::new(); self.sites.len()];
        for arc in drawn.into_iter().flat_map(|link| &arcs[2 * link..2 * link + 2]) {
            let ([x, y], [to_x, to_y]) = (self.sites[arc.from].at, self.sites[arc.to].at);
            bearings[arc.from].push((to_y - y).atan2(to_x - x));
        }
        for (site, mut bearings) in self.sites.iter_mut().zip(bearings) {
            bearings.sort_by(f64::total_cmp);
            bearings.extend(bearings.first().map(|first| first + TAU));
            let widest = bearings.windows(2).max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])));
            site.label_angle =
                frame::fine(widest.map_or(-FRAC_PI_4, |gap| (gap[0] + gap[1]) / 2.0));
        }
    }
}

fn shortened(name: &str) -> String {
    if name.chars().count() <= LONGEST_LABEL {
        return name.to_owned();
    }
    name.chars().take(LONGEST_LABEL - 1).chain(['…']).collect()
}
