//! The report on a plan.

mod answer;
mod assumptions;
mod explorer;
mod tables;

use maud::html;
use meshbeam_network::plan::{Route, Unserved};
use meshbeam_network::{ANY_GATEWAY, Demand, Instance, Plan};

use crate::Page;
use crate::map::Map;

/// The report on a plan of this instance: the answer, a map to explore, tables and assumptions.
///
/// It shows the plan as given, and does not check it. Anything that you add goes at the end.
pub fn plan_page(instance: &Instance, plan: &Plan) -> Page {
    let map = Map::new(instance, Some(plan));
    let demands = demands(instance, plan);
    Page::new(answer::title(plan))
        .headline(answer::headline(instance, plan))
        .markup(answer::limit(instance, plan))
        .markup(explorer::explorer(&map, &demands))
        .markup(answer::advice(instance, plan))
        .markup(html! {
            section #optical { (tables::optical_links(&map)) }
            section #radio { (tables::radio_links(&map)) }
            section #sites { (tables::sites(&map)) }
            section #demands { (tables::demands(&demands)) }
            (assumptions::assumptions(instance, plan))
        })
        .with_assets(explorer::STYLE, explorer::SCRIPT)
}

/// A demand, and what the plan does with it.
struct Served<'a> {
    demand: &'a Demand,
    route: Option<&'a Route>,
    fair_mbps: Option<f64>,
    unserved: Option<&'a Unserved>,
}

impl Served<'_> {
    fn name(&self) -> String {
        demand_name(&self.demand.from, &self.demand.to)
    }
}

/// Pairs demands with routes and reasons, all of which keep the demands' order.
fn demands<'a>(instance: &'a Instance, plan: &'a Plan) -> Vec<Served<'a>> {
    let mut routes = plan.routes.iter().enumerate().peekable();
    let mut unserved = plan.unserved.iter().peekable();
    let paired = instance.demands().iter().map(|demand| {
        let is_it = |from: &String, to: &String| *from == demand.from && *to == demand.to;
        let route = routes.next_if(|(_, route)| is_it(&route.from, &route.to));
        let fair = route.and_then(|(index, _)| plan.details.as_ref()?.fair_rates.get(index));
        Served {
            demand,
            route: route.map(|(_, route)| route),
            fair_mbps: fair.map(|fair| fair.mbps),
            unserved: unserved.next_if(|entry| is_it(&entry.from, &entry.to)),
        }
    });
    paired.collect()
}

fn demand_name(from: &str, to: &str) -> String {
    let [from, to] = [from, to].map(|end| if end == ANY_GATEWAY { "any gateway" } else { end });
    format!("{from} → {to}")
}
