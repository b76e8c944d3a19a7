//! The pages for a plan with products: a report for those who decide, and sheets for those who
//! install.

mod answer;
mod assumptions;
mod case;
mod changes;
mod costs;
mod growth;
mod map;
mod names;
mod sheets;
mod tables;

use maud::html;
use meshbeam_catalogue::{Instance, Plan, Verdict, check};

use crate::explorer::{self, each_case};
use crate::page::Page;
use case::Case;
pub use map::marked_map_svg;

const MOST_SITES_FIRST: usize = 100;

/// The report on a plan of this instance: its cost, what each site gets, a map to explore, the
/// order, and what limits growth.
///
/// A plan that is not valid on `instance` gets a page that says why.
pub fn plan_page(instance: &Instance, plan: &Plan) -> Page {
    checked(instance, plan, |verdict| report(verdict, plan))
}

/// A sheet for each site in use, with what to mount there, where to aim it, and what it should
/// read. Each prints on a page of its own.
///
/// A plan that is not valid on `instance` gets a page that says why.
pub fn site_sheets(instance: &Instance, plan: &Plan) -> Page {
    checked(instance, plan, |verdict| sheets::sheets(&verdict.built))
}

fn checked(instance: &Instance, plan: &Plan, page: impl Fn(&Verdict<'_>) -> Page) -> Page {
    let design = plan.design.resolve(instance);
    design.and_then(|design| Ok(page(&check(instance, &design)?))).unwrap_or_else(|invalid| {
        Page::new("The plan is not valid on this scenario")
            .list(invalid.violations.iter().map(ToString::to_string))
    })
}

fn report(verdict: &Verdict<'_>, plan: &Plan) -> Page {
    let instance = verdict.built.instance();
    let limits = growth::limits(verdict);
    let cases = Case::all(verdict, &limits);
    let views: Vec<_> = cases.iter().map(Case::view).collect();
    let sites = each_case(&cases, |case| html! { section.sites { (tables::sites(case)) } });
    let mut sections = [
        html! { (sites) (tables::unmet(verdict, plan)) },
        costs::costs(verdict),
        plan.changes.as_ref().map(changes::changes).unwrap_or_default(),
        growth::table(verdict, &limits),
        tables::conditions(verdict),
    ];
    // On paper, a long list of sites would bury the rest.
    sections.rotate_left(usize::from(instance.sites().len() > MOST_SITES_FIRST));
    Page::new(answer::title(&cases[0]))
        .headline(answer::headline(&cases[0], plan))
        .markup(answer::lead(verdict, plan))
        .markup(explorer::switch(&views, plan.conditions.len()))
        .markup(explorer::explorer(&views, instance.line_of_sight()))
        .markup(explorer::profiles(&views, |line| cases[0].sight_of(line)))
        .markup(html! { @for section in sections { (section) } })
        .markup(each_case(&cases, |case| {
            html! {
                section.connections { (tables::connections(case)) }
                section.demands.screen-only { (tables::demands(case)) }
            }
        }))
        .markup(assumptions::assumptions(instance, plan))
        .with_assets(explorer::STYLE, explorer::SCRIPT)
}
