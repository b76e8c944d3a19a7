//! The report on a plan.

mod answer;
mod assumptions;
mod case;
mod link_tables;
mod prose;
mod tables;
mod view;

use maud::html;
use meshbeam_network::{Instance, Plan};

use crate::explorer::{self, each_case};
use crate::page::Page;
use case::Case;

/// The report on a plan of this instance: the answer, a map to explore, tables and assumptions.
///
/// It shows the plan as given, and does not check it. Anything that you add goes at the end.
pub fn plan_page(instance: &Instance, plan: &Plan) -> Page {
    let cases = Case::all(instance, plan);
    let views: Vec<_> = cases.iter().map(|case| view::view(&cases[0].plan, case)).collect();
    Page::new(answer::title(&cases[0]))
        .headline(answer::headline(instance, plan))
        .markup(answer::lead(instance, plan))
        .markup(explorer::switch(&views, plan.conditions.len()))
        .markup(each_case(&cases, answer::limit))
        .markup(explorer::explorer(&views, instance.line_of_sight()))
        .markup(explorer::profiles(&views, |line| instance.survey().zip(instance.sightline(line.link))))
        .markup(answer::advice(instance, plan))
        .markup(each_case(&cases, |case| {
            html! {
                @if let Some(condition) = case.condition {
                    p.condition { "The tables below show the condition " strong { (condition.name) } "." }
                }
                section.optical { (link_tables::optical(case)) }
                section.wired { (link_tables::wired(case)) }
                section.radio { (link_tables::radio(case)) }
                section.sites { (tables::sites(case, plan)) }
                section.demands { (tables::demands(case)) }
            }
        }))
        .markup(assumptions::assumptions(instance, plan))
        .with_assets(explorer::STYLE, explorer::SCRIPT)
}
