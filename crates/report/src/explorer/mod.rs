//! The map that pans and zooms, with its panel, legend and choice of condition.

mod profiles;
mod scene;

use maud::{Markup, html};
use meshbeam_network::sight::LineOfSight;

use crate::map::{MARGIN, Map, Relief};
use crate::number::counted;
use crate::svg::px;
pub(crate) use profiles::profiles;
use scene::scene_json;
pub(crate) use scene::{Demand, Path, View};

pub(crate) const STYLE: &str = include_str!("../../assets/map.css");
pub(crate) const SCRIPT: &str = concat!(
    include_str!("../../assets/scene.js"),
    include_str!("../../assets/viewport.js"),
    include_str!("../../assets/overlay.js"),
    include_str!("../../assets/details.js"),
    include_str!("../../assets/map.js"),
);

/// The relief takes less than one byte of the page for each of these.
const RELIEF_PIXELS: f64 = 1.2e6;

const KEYS: &str = "Map of the plan. Arrow keys pan, plus and minus zoom, 0 fits the network, \
                    Enter selects the site nearest the middle, and Escape clears the selection.";

/// Each condition adds a map and tables to the page. This many rows of sites and demands, over all
/// conditions, take about 8 MB.
const MOST_CONDITION_ROWS: usize = 12_000;

/// How many conditions a page draws, if each adds so many rows to its tables.
pub(crate) fn most_conditions(rows: usize) -> usize {
    (MOST_CONDITION_ROWS / rows.max(1)).max(1)
}

/// One block for each case. The page's script shows one of them at a time.
pub(crate) fn each_case<T>(cases: &[T], content: impl Fn(&T) -> Markup) -> Markup {
    html! {
        @for (index, case) in cases.iter().enumerate() {
            div data-case=(index) hidden[index > 0] { (content(case)) }
        }
    }
}

/// The buttons that choose which case the map and the tables show.
pub(crate) fn switch(cases: &[View<'_>], conditions: usize) -> Markup {
    html! {
        @if (2..=conditions).contains(&cases.len()) {
            p.hint { "To keep the page small, only the first " (counted(cases.len() - 1, "condition")) " can be shown on the map." }
        }
        @if cases.len() > 1 {
            .cases role="group" aria-label="Condition to show" {
                @for (index, case) in cases.iter().enumerate() {
                    button type="button" aria-pressed=(index == 0) {
                        strong { (case.condition.unwrap_or("The plan")) }
                        span { (case.outcome) }
                    }
                }
            }
        }
    }
}

pub(crate) fn explorer(cases: &[View<'_>], terrain: Option<&dyn LineOfSight>) -> Markup {
    let map = cases[0].map;
    let (frame, outside) = (map.frame, map.frame.sites_outside);
    let [width, height] = [frame.width, frame.height].map(|side| px(side + 2.0 * MARGIN));
    // It reaches far enough to fill the map on a wide screen, and on an upright phone.
    let margins = [1.4 * frame.height - frame.width, 1.05 * frame.width - frame.height]
        .map(|lacking| lacking.max(0.0) / 2.0 + 1.6 * MARGIN);
    let relief = Relief::new(terrain, &frame, margins, RELIEF_PIXELS);
    html! {
        .explorer {
            #map {
                svg viewBox={ (-MARGIN) " " (-MARGIN) " " (width) " " (height) } tabindex="0" role="application" aria-label=(KEYS) {
                    g.world fill="none" stroke-linecap="round" {
                        @if let Some(relief) = &relief { (relief.layer()) }
                        (map.unused_layer(None))
                        @for (index, case) in cases.iter().enumerate() {
                            g data-case=(index) hidden[index > 0] {
                                (case.map.unused_layer(Some(map)))
                                (case.map.plan_layers())
                            }
                        }
                    }
                    (map.labels(None))
                }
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
            .legends { (each_case(cases, |case| legend(case.map, relief.as_ref()))) }
        }
        script #scene type="application/json" { (scene_json(cases)) }
    }
}

fn legend(map: &Map, relief: Option<&Relief>) -> Markup {
    html! {
        .legend {
            @for entry in map.legend().into_iter().chain(relief.map(Relief::legend_entry)) {
                @let content = html! { svg width="32" height="18" aria-hidden="true" { (entry.sample) } (entry.meaning) };
                @match entry.target {
                    Some(target) => a href={ "#" (target) } title="Show only these links" { (content) },
                    None => span { (content) },
                }
            }
        }
    }
}
