//! The map as a still picture, with its scale bar and legend.

use maud::{Markup, html};
use meshbeam_network::sight::LineOfSight;
use meshbeam_network::{Instance, Plan};

use super::frame::{MARGIN, SPAN};
use super::layout::Map;
use super::legend::LegendEntry;
use super::marks::Marks;
use super::relief::Relief;
use crate::fair_loads::at_planned_rates;
use crate::number::{format_number, round_step};
use crate::svg::{FONT_PX, INK, Svg, px, text_width_px};

const WIDTH_PX: f64 = SPAN + 2.0 * MARGIN;
const ROW_PX: f64 = 21.0;

/// A map to scale, with its legend: of a plan, or without one of the sites and their links.
///
/// Names and channel numbers are written wherever they fit, over the relief if the instance has
/// terrain.
pub fn map_svg(instance: &Instance, plan: Option<&Plan>) -> Svg {
    let plan = plan.map(|plan| at_planned_rates(instance, plan));
    picture(instance.line_of_sight(), &Map::new(instance, plan.as_deref()), None)
}

/// As [`map_svg`], with some links and sites in red. The plan is faded, and its bottlenecks and
/// channel numbers are left out, so that the marks stand alone.
pub fn marked_map_svg(instance: &Instance, plan: Option<&Plan>, marks: &Marks) -> Svg {
    let plan = plan.map(|plan| at_planned_rates(instance, plan));
    let mut map = Map::new(instance, plan.as_deref());
    map.lines.all.iter_mut().for_each(|line| line.in_bottleneck = false);
    picture(instance.line_of_sight(), &map, Some(marks))
}

pub(crate) fn picture(terrain: Option<&dyn LineOfSight>, map: &Map, marks: Option<&Marks>) -> Svg {
    let height = map.frame.height + 2.0 * MARGIN;
    let left = (WIDTH_PX - map.frame.width) / 2.0;
    let relief = Relief::new(terrain, &map.frame, [left, MARGIN], WIDTH_PX * height);
    let shown_marks = marks.filter(|marks| !marks.links.is_empty() || !marks.sites.is_empty());
    let entries = shown_marks
        .map(LegendEntry::of_marks)
        .into_iter()
        .chain(map.legend())
        .chain(relief.as_ref().map(Relief::legend_entry));
    let (legend, legend_height) = legend(entries.collect(), height + 22.0);
    let content = html! {
        // An inner svg clips the links to sites outside the frame.
        svg width=(WIDTH_PX) height=(px(height)) {
            g transform={ "translate(" (px(left)) " " (MARGIN) ")" } {
                @if let Some(relief) = &relief { (relief.layer()) }
                g fill="none" stroke-linecap="round" {
                    (map.unused_layer(None))
                    g opacity=[shown_marks.map(|_| 0.45)] { (map.plan_layers()) }
                    @if let Some(marks) = marks { (map.marks_layer(marks)) }
                }
                (map.labels(marks))
            }
        }
        (scale_bar(map, height + 10.0))
        (legend)
    };
    let description = format!("A map of {} sites", map.sites.len());
    Svg::new(WIDTH_PX, height + 28.0 + legend_height, &description, content)
}

fn scale_bar(map: &Map, y: f64) -> Markup {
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
fn legend(entries: Vec<LegendEntry>, top: f64) -> (Markup, f64) {
    const COLUMNS: usize = 4;
    let column_px = (WIDTH_PX - 24.0) / COLUMNS as f64;
    let mut cell = 0;
    let placed = entries.into_iter().map(|entry| {
        let span = ((30.0 + text_width_px(&entry.meaning, FONT_PX)) / column_px).ceil() as usize;
        if cell % COLUMNS + span > COLUMNS {
            cell = cell.next_multiple_of(COLUMNS);
        }
        let at =
            [14.0 + (cell % COLUMNS) as f64 * column_px, top + (cell / COLUMNS) as f64 * ROW_PX];
        cell += span;
        (entry, at.map(px))
    });
    let markup = html! {
        @for (entry, [x, y]) in placed {
            g transform={ "translate(" (x) " " (y) ")" } { (entry.sample) text x="38" y="13.5" { (entry.meaning) } }
        }
    };
    (markup, cell.div_ceil(COLUMNS) as f64 * ROW_PX)
}
