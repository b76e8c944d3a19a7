//! What the plan takes for granted, and every setting behind it.

use maud::{Markup, html};
use meshbeam_network::{Instance, Plan};
use serde_json::{Value, json};

use crate::format_number;
use crate::number::counted;

pub(super) fn assumptions(instance: &Instance, plan: &Plan) -> Markup {
    let (scenario, topology) = (instance.scenario(), instance.topology());
    let links = counted(topology.links().len(), "link");
    let air = instance.atmosphere();
    let tables = [
        ("rf", json!(scenario.rf)),
        ("fso", json!(scenario.fso)),
        ("interference", json!(scenario.interference)),
        ("routing", json!(scenario.routing)),
        ("weather", json!({ "attenuation_db_per_km": air.attenuation_db_per_km, "cn2": air.cn2 })),
    ];
    html! {
        h2 { "Assumptions" }
        ul {
            li {
                "The network has " (counted(topology.sites().len(), "site")) " and " (links) ". "
                @if scenario.links.is_some() {
                    "Each listed link is taken to have a clear line of sight."
                } @else {
                    "The links were derived from distance alone: terrain and buildings are unknown."
                }
            }
            @if scenario.demands.is_none() {
                li { "No demands were given, so each site asks for 1 Mbit/s from any gateway." }
            }
            li { "Throughput is the sum of all served demands, scaled up together until a channel or an optical link is full." }
            li { "Radios share a channel's airtime perfectly. Protocol overhead counts only as far as " code { "rf.rate_mbps" } " allows for it." }
            li {
                "The plan is for one weather, which takes " (format_number(air.attenuation_db_per_km))
                " dB/km from optical links and nothing from radio. " code { "meshbeam climate" }
                " plans for a whole weather record."
            }
            @if let Some(origin) = plan.details.as_ref().map(|details| &details.origin) {
                li {
                    "Made by meshbeam " (origin.version) ": method " (origin.method)
                    @if let Some(placement) = &origin.placement { ", " (placement) " placement" }
                    @if let Some(solver) = &origin.solver { ", solver " (solver) }
                    ", seed " (origin.seed) "."
                    @for note in &origin.notes { " " (note) }
                }
            }
        }
        .settings {
            @for (name, table) in &tables {
                div {
                    h3 { (name) }
                    dl {
                        @for (key, value) in table.as_object().into_iter().flatten().filter(|entry| !entry.1.is_null()) {
                            dt { (key) } dd { (written(value)) }
                        }
                    }
                }
            }
        }
    }
}

fn written(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}
