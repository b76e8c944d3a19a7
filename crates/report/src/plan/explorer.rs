//! The map that pans and zooms, and the data that its script works from.

use std::ops::Not;

use maud::{Markup, PreEscaped, html};
use meshbeam_network::SiteId;
use meshbeam_network::plan::RoutePath;
use serde::Serialize;

use super::Served;
use crate::format_number;
use crate::map::{CHANNEL_COLOURS, Map};
use crate::number::counted;
use crate::svg::px;

pub(super) const STYLE: &str = include_str!("../../assets/map.css");
pub(super) const SCRIPT: &str = concat!(
    include_str!("../../assets/view.js"),
    include_str!("../../assets/overlay.js"),
    include_str!("../../assets/details.js"),
    include_str!("../../assets/map.js"),
);

const KEYS: &str = "Map of the plan. Arrow keys pan, plus and minus zoom, 0 fits the network, \
                    Enter selects the site nearest the middle, and Escape clears the selection.";

pub(super) fn explorer(map: &Map<'_>, demands: &[Served<'_>]) -> Markup {
    let (frame, outside) = (map.frame, map.frame.sites_outside);
    let view = format!("-44 -44 {} {}", px(frame.width + 88.0), px(frame.height + 88.0));
    html! {
        .explorer {
            #map {
                svg viewBox=(view) tabindex="0" role="application" aria-label=(KEYS) { (map.layers()) (map.labels()) }
                .zoom {
                    @if outside > 0 { button #zoom-all type="button" { "Show " (counted(outside, "far-off site")) } }
                    button #zoom-fit type="button" title="Fit the network (0)" { "Fit" }
                    button #zoom-out type="button" title="Zoom out (−)" aria-label="Zoom out" { "−" }
                    button #zoom-in type="button" title="Zoom in (+)" aria-label="Zoom in" { "+" }
                }
            }
            .panel {
                input #find type="search" placeholder="Find a site" aria-label="Find a site";
                #details aria-live="polite" {}
            }
            .legend {
                @for key in map.legend() {
                    @let entry = html! { svg width="32" height="18" aria-hidden="true" { (key.sample) } (key.meaning) };
                    @match key.channel {
                        Some(channel) => a href={ "#channel-" (channel) } title="Show only these links" { (entry) },
                        None => span { (entry) },
                    }
                }
            }
        }
        script #scene type="application/json" { (inert_json(&Scene::new(map, demands))) }
    }
}

/// JSON that no name can break out of.
fn inert_json(scene: &Scene<'_>) -> PreEscaped<String> {
    let json = serde_json::to_string(scene).unwrap_or_default();
    PreEscaped(json.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026"))
}

/// `assets/overlay.js` describes these types for the script.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Scene<'a> {
    sites: Vec<Site<'a>>,
    strands: Vec<Strand>,
    demands: Vec<Demand>,
    label_order: Vec<SiteId>,
    colours: &'static [&'static str],
    frame: [Spot; 2],
    metres_per_unit: f64,
    size: f64,
}

#[derive(Serialize)]
struct Spot {
    x: f64,
    y: f64,
}

#[derive(Serialize)]
struct Site<'a> {
    name: &'a str,
    label: &'a str,
    x: f64,
    y: f64,
    angle: f64,
    #[serde(skip_serializing_if = "Not::not")]
    gateway: bool,
    #[serde(skip_serializing_if = "Not::not")]
    unserved: bool,
}

#[derive(Serialize)]
struct Strand {
    a: SiteId,
    b: SiteId,
    channel: usize,
    bow: f64,
    width: f64,
    load: String,
    #[serde(skip_serializing_if = "Not::not")]
    bottleneck: bool,
    #[serde(skip_serializing_if = "Not::not")]
    flagged: bool,
}

#[derive(Serialize)]
struct Demand {
    name: String,
    ends: Vec<SiteId>,
    paths: Vec<Path>,
}

#[derive(Serialize)]
struct Path {
    rate: String,
    sites: Vec<SiteId>,
    strands: Vec<usize>,
}

impl<'a> Scene<'a> {
    fn new(map: &'a Map<'_>, demands: &[Served<'_>]) -> Self {
        let topology = map.instance.topology();
        let sites = map.sites.iter().zip(topology.sites()).map(|(site, given)| Site {
            name: &given.id,
            label: &site.label,
            x: site.at[0],
            y: site.at[1],
            angle: site.label_angle,
            gateway: site.gateway,
            unserved: site.unserved,
        });
        let strands = map.strands.all.iter().map(|strand| Strand {
            a: strand.ends[0],
            b: strand.ends[1],
            channel: strand.channel,
            bow: strand.bow,
            width: map.width_px(strand.total_mbps()),
            load: rate(strand.total_mbps()),
            bottleneck: strand.bottleneck,
            flagged: strand.flagged,
        });
        let demands = demands.iter().map(|served| Demand {
            name: served.name(),
            ends: [&served.demand.from, &served.demand.to]
                .into_iter()
                .filter_map(|id| topology.site_named(id))
                .collect(),
            paths: served
                .route
                .iter()
                .flat_map(|route| &route.paths)
                .filter_map(|path| Path::new(map, path))
                .collect(),
        });
        Self {
            sites: sites.collect(),
            strands: strands.collect(),
            demands: demands.collect(),
            label_order: map.label_order(),
            colours: &CHANNEL_COLOURS,
            frame: [Spot { x: 0.0, y: 0.0 }, Spot { x: map.frame.width, y: map.frame.height }],
            metres_per_unit: map.frame.metres_per_unit,
            size: map.size,
        }
    }
}

impl Path {
    fn new(map: &Map<'_>, path: &RoutePath) -> Option<Self> {
        let topology = map.instance.topology();
        let names =
            [&path.hops.first()?.from].into_iter().chain(path.hops.iter().map(|hop| &hop.to));
        Some(Self {
            rate: rate(path.mbps),
            sites: names.map(|id| topology.site_named(id)).collect::<Option<_>>()?,
            strands: path
                .hops
                .iter()
                .map(|hop| map.strands.carrying(topology, hop))
                .collect::<Option<_>>()?,
        })
    }
}

fn rate(mbps: f64) -> String {
    format!("{} Mbit/s", format_number(mbps))
}
