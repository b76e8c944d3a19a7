//! The data that the map's script works from. `assets/scene.js` describes these types.

use std::ops::Not;

use maud::PreEscaped;
use meshbeam_network::plan::Bearer;
use meshbeam_network::{LinkId, SiteId};
use serde::Serialize;

use crate::map::{self, Map};
use crate::number::mbps;

/// The plan itself, or the plan under one condition.
pub(crate) struct View<'a> {
    pub(crate) map: &'a Map,
    pub(crate) condition: Option<&'a str>,
    /// What it carries, in a few words.
    pub(crate) outcome: String,
    pub(crate) demands: Vec<Demand>,
}

/// JSON that no name can break out of.
pub(super) fn scene_json(cases: &[View<'_>]) -> PreEscaped<String> {
    let json = serde_json::to_string(&Scene::new(cases)).unwrap_or_default();
    PreEscaped(json.replace('<', "\\u003c").replace('>', "\\u003e").replace('&', "\\u0026"))
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Scene<'a> {
    sites: Vec<Site<'a>>,
    cases: Vec<Case<'a>>,
    label_order: Vec<SiteId>,
    products: &'a [String],
    frame: [Point; 2],
    metres_per_unit: f64,
    size: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Case<'a> {
    lines: Vec<Line>,
    demands: &'a [Demand],
    unserved_sites: Vec<SiteId>,
}

#[derive(Serialize)]
struct Point {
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
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Line {
    link: LinkId,
    a: SiteId,
    b: SiteId,
    medium: &'static str,
    colour: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    product: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    channel: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    state: Option<&'static str>,
    bend: f64,
    width: f64,
    load: String,
    #[serde(skip_serializing_if = "Not::not")]
    in_bottleneck: bool,
    #[serde(skip_serializing_if = "Not::not")]
    leads_bottleneck: bool,
}

#[derive(Serialize)]
pub(crate) struct Demand {
    pub(crate) name: String,
    pub(crate) ends: Vec<SiteId>,
    pub(crate) paths: Vec<Path>,
}

#[derive(Serialize)]
pub(crate) struct Path {
    pub(crate) rate: String,
    pub(crate) sites: Vec<SiteId>,
    /// Indices into the map's lines.
    pub(crate) lines: Vec<usize>,
}

impl<'a> Scene<'a> {
    fn new(cases: &'a [View<'_>]) -> Self {
        let map = cases[0].map;
        let sites = map.sites.iter().map(|site| Site {
            name: &site.name,
            label: &site.label,
            x: site.at[0],
            y: site.at[1],
            angle: site.label_angle,
            gateway: site.gateway,
        });
        Self {
            sites: sites.collect(),
            cases: cases.iter().map(Case::new).collect(),
            label_order: map.label_order(),
            products: &map.products,
            frame: [Point { x: 0.0, y: 0.0 }, Point { x: map.frame.width, y: map.frame.height }],
            metres_per_unit: map.frame.metres_per_unit,
            size: map.size,
        }
    }
}

impl<'a> Case<'a> {
    fn new(case: &'a View<'_>) -> Self {
        let map = case.map;
        Self {
            lines: map.lines.all.iter().map(|line| Line::new(map, line)).collect(),
            demands: &case.demands,
            unserved_sites: (0..map.sites.len()).filter(|&site| map.sites[site].unserved).collect(),
        }
    }
}

impl Line {
    fn new(map: &Map, line: &map::Line) -> Self {
        Self {
            link: line.link,
            a: line.ends[0],
            b: line.ends[1],
            medium: match line.kind {
                Bearer::Optical => "optical",
                Bearer::Wired => "wired",
                Bearer::Radio(_) => "radio",
            },
            colour: line.colour,
            product: line.product,
            channel: line.kind.channel(),
            state: line.state.name(),
            bend: line.bend,
            width: map.width_px(line),
            load: mbps(line.total_mbps()),
            in_bottleneck: line.in_bottleneck,
            leads_bottleneck: line.leads_bottleneck,
        }
    }
}
