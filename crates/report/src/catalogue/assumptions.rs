//! What the plan takes for granted.

use maud::{Markup, html};
use meshbeam_catalogue::{Instance, Plan};

use crate::origin::origin;
use crate::weather::stated_weather_name;

pub(super) fn assumptions(instance: &Instance, plan: &Plan) -> Markup {
    let scenario = instance.scenario();
    let sight = match (instance.line_of_sight(), &scenario.links) {
        (Some(_), _) => {
            "Lines of sight are those of the terrain data, which may lack trees and buildings."
        }
        (None, Some(_)) => "Each listed link is taken to have a clear line of sight.",
        (None, None) => {
            "The links were derived from distance alone: terrain and buildings are unknown."
        }
    };
    html! {
        h2 { "Assumptions" }
        ul {
            li { "The cost is that of the scenario's products and sites. Routers, labour, power, licences and tax count only as far as those prices include them." }
            li { (sight) " Survey each line before you buy for it." }
            @if scenario.demands.is_none() {
                li { "No demands were given, so each site asks for 1 Mbit/s from any gateway." }
            }
            li { "The plan is for " (stated_weather_name(&scenario.weather)) @if !scenario.conditions.is_empty() { ", and for the conditions above" } "." }
            li { "Capacities are long-run means, and radios share a channel's airtime perfectly. Adjacent channels, sums of interferers, the beacons of idle radios and other people's networks are left out." }
            li { (origin(&plan.origin)) }
        }
    }
}
