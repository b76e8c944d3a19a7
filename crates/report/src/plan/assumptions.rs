//! What the plan takes for granted, and every setting behind it.

use maud::{Markup, html};
use meshbeam_network::settings::ConflictModel;
use meshbeam_network::{Instance, Plan};
use serde_json::{Value, json};

use crate::fair_loads::is_max_min;
use crate::number::{counted, format_number, mbps};
use crate::origin::origin;
use crate::weather::weather_name;

pub(super) fn assumptions(instance: &Instance, plan: &Plan) -> Markup {
    html! {
        h2 { "Assumptions" }
        ul {
            li { (network(instance)) }
            @if instance.scenario().demands.is_none() {
                li { "No demands were given, so each site asks for 1 Mbit/s from any gateway." }
            }
            li {
                "Throughput is the sum of all served demands, scaled up together until a channel or a link is saturated."
                @if is_max_min(instance) {
                    " Under max-min, the demands that can take more then rise further, and the map and tables show those fair rates."
                }
            }
            li { (radios(instance)) }
            li { (interference(instance)) " Radios share a channel's airtime perfectly, and protocol overhead counts only as far as the rates allow for it." }
            li { (weather(instance)) " " code { "meshbeam climate" } " plans for a whole weather record." }
            @if !plan.conditions.is_empty() {
                li { "Under each condition the routes change, and the optical links and each site's channels stay the same." }
            }
            @if let Some(details) = &plan.details { li { (origin(&details.origin)) } }
        }
        (settings(instance))
    }
}

fn network(instance: &Instance) -> String {
    let topology = instance.topology();
    let sight = match (instance.scenario().links.is_some(), instance.line_of_sight().is_some()) {
        (true, false) => "Each listed link is taken to have a clear line of sight.",
        (false, false) => {
            "The links were derived from distance alone: terrain and buildings are unknown."
        }
        (true, true) => {
            "Each listed link keeps its radio, but gets no optical link where the terrain data \
             blocks light, unless it is surveyed. Trees or buildings that the data lacks are unknown."
        }
        (false, true) => {
            "Links were derived only where the terrain data does not block them. Trees or \
             buildings that the data lacks are unknown."
        }
    };
    let (sites, links) = (topology.sites().len(), topology.links().len());
    format!("The network has {} and {}. {sight}", counted(sites, "site"), counted(links, "link"))
}

fn radios(instance: &Instance) -> String {
    let rf = &instance.scenario().rf;
    let rates = rf.rate_table();
    let mut text = match rf.preset {
        Some(preset) => format!("Radios start from the preset {}. They", preset.name()),
        None => "Radios".to_owned(),
    };
    text += &format!(
        " send {} dBm through antennas of {} dBi",
        format_number(rf.radio.tx_power_dbm),
        format_number(rf.radio.antenna_gain_dbi)
    );
    text.extend(rf.radio.frequency_ghz.map(|ghz| format!(" at {} GHz", format_number(ghz))));
    text += &match &rates[..] {
        [slowest, .., fastest] => format!(
            ", and choose among {} from {} to {} as the signal fades.",
            counted(rates.len(), "rate"),
            format_number(slowest.mbps),
            mbps(fastest.mbps)
        ),
        _ => format!(", and carry {} while the signal is strong enough.", mbps(rates[0].mbps)),
    };
    if instance.topology().links().iter().any(|link| link.rf_mbps.is_some()) {
        text += " A link's stated capacity replaces the one that follows from this.";
    }
    if instance.has_custom_propagation() {
        text += " A custom propagation model sets the capacities; signal levels and margins are the built-in model's.";
    }
    text
}

fn interference(instance: &Instance) -> String {
    let (interference, rf) = (&instance.scenario().interference, &instance.scenario().rf);
    let rule = match interference.model {
        ConflictModel::Beams => format!(
            "either disturbs the other through beams {}° wide",
            format_number(rf.beamwidth_deg.unwrap_or_default())
        ),
        ConflictModel::Range => format!(
            "either sends within {} m of the other's receiver",
            format_number(interference.range_m.unwrap_or_default())
        ),
        ConflictModel::Hops => {
            format!(
                "they lie within {} of each other",
                counted(interference.hops.unwrap_or(1) as usize, "hop")
            )
        }
        _ => "either, sending in every direction, disturbs the other".to_owned(),
    };
    format!("By the scenario's model, two links conflict if they share a site, or if {rule}.")
}

fn weather(instance: &Instance) -> String {
    let (air, rf) = (instance.atmosphere(), &instance.scenario().rf);
    let radio = match (rf.atmosphere, air.rain_mm_per_h > 0.0) {
        (true, true) => format!(
            "Radio is weakened by gas, and by rain of {} mm/h.",
            format_number(air.rain_mm_per_h)
        ),
        (true, false) => "Radio is weakened by gas, and there is no rain.".to_owned(),
        (false, _) => "The loss of radio to gas and rain is left out.".to_owned(),
    };
    let loss = format_number(air.attenuation_db_per_km);
    format!(
        "The plan is for {}, in which optical links lose {loss} dB/km. {radio}",
        weather_name(instance)
    )
}

fn settings(instance: &Instance) -> Markup {
    let (scenario, air) = (instance.scenario(), instance.atmosphere());
    let weather = json!({
        "attenuation_db_per_km": air.attenuation_db_per_km,
        "cn2": air.cn2,
        "rain_mm_per_h": air.rain_mm_per_h,
    });
    let tables = [
        ("rf", json!(scenario.rf)),
        ("rf.rates", json!(scenario.rf.rates)),
        ("fso", json!(scenario.fso)),
        ("interference", json!(scenario.interference)),
        ("routing", json!(scenario.routing)),
        ("weather", weather),
        ("terrain", json!(scenario.terrain)),
    ];
    html! {
        .settings {
            @for (name, table) in tables.iter().filter(|entry| !entry.1.is_null()) {
                div {
                    h3 { (name) }
                    dl {
                        @for (key, value) in table.as_object().into_iter().flatten() {
                            @if !value.is_null() && key != "rates" { dt { (key) } dd { (written(value)) } }
                        }
                        @for rate in table.as_array().into_iter().flatten() {
                            dt { "from " (written(&rate["snr_db"])) " dB" } dd { (written(&rate["mbps"])) " Mbit/s" }
                        }
                    }
                }
            }
        }
    }
}

/// A list has a line for each entry.
fn written(value: &Value) -> String {
    match value {
        // Of a path, a page that is passed on needs only the file's name.
        Value::String(text) => {
            text.rsplit(['/', '\\']).find(|part| !part.is_empty()).unwrap_or(text).to_owned()
        }
        Value::Array(entries) => entries.iter().map(written).collect::<Vec<_>>().join("\n"),
        other => other.to_string().trim_end_matches(".0").to_owned(),
    }
}
