//! The text of a new scenario.

use meshbeam_network::Scenario;
use meshbeam_network::settings::{ConflictModel, Objective, RadioPreset, Rate, Rf};
use serde_json::json;

use crate::assumptions::Assumptions;
use crate::toml::{self, line, quoted};

/// `lists` is the text of `bare`, and `terrain` is a table or nothing.
pub(crate) fn scenario(
    lists: &str,
    terrain: &str,
    bare: &Scenario,
    assumed: &Assumptions,
) -> String {
    let mut text = format!("# Plan this with: meshbeam plan scenario.toml --out plan\n{lists}");
    text.extend(assumed.gateway.as_deref().map(gateway_key));
    if bare.links.is_none() {
        text += match terrain {
            "" => {
                "\n# Sites in radio range are taken to see each other. To list the real lines of sight:\n"
            }
            _ => {
                "\n# The terrain decides which sites see each other. To list the real lines of sight:\n"
            }
        };
        text += &line(
            "# links = \"links.csv\"",
            "start from: meshbeam links scenario.toml --out links.csv",
        );
    }
    if bare.demands.is_none() {
        text += "\n# With no demands, each site draws 1 Mbit/s from a gateway. To list your own:\n";
        text += &line("# demands = \"demands.csv\"", "columns: from, to, mbps; * is any gateway");
    }
    if assumed.has_fallback {
        text += "\n# With the optics down, radios must reach every site that they can, on the same channels.\n";
        text += "# keep is the share of the throughput that must remain; try 0.2.\n";
        text += "conditions = [\n  { name = \"optics down\", optics_down = true, keep = 0 },\n]\n";
    }
    [text, terrain.to_owned(), rf_table(assumed), other_tables(bare, assumed)].concat()
}

pub(crate) fn gateway_key(name: &str) -> String {
    let comment = "Assumed: a central site. Name the sites that really reach the wider network.";
    format!("\n# {comment}\ngateways = [{}]\n", quoted(name))
}

/// Every figure of the preset, with its source, so that it can be edited in place.
fn rf_table(assumed: &Assumptions) -> String {
    let Assumptions { preset, rf, .. } = assumed;
    let mut text = format!("\n[rf]\n# {}\n", preset.description());
    text += "# Replace these figures with those of your radio's datasheet.\n";
    text +=
        &line(&format!("preset = {}", quoted(preset.name())), "fills in any key that you remove");
    let mut write = |key: &str, comment: &str| text += &figure(rf, key, comment);
    for (key, meaning) in [("channels", "that do not overlap"), ("radios", "at each site")] {
        if preset.sources().all(|(stated, _)| stated != key) {
            write(key, meaning);
        }
    }
    if let Some(count) = rf.neighbours {
        write("neighbours", &format!("the sites are dense: link each only to its {count} nearest"));
    }
    for (key, source) in preset.sources() {
        match &assumed.shortfall {
            Some(short) if key == "tx_power_dbm" && *preset == RadioPreset::Paper => {
                write(key, &format!("assumed, to span {:.1} km", short.needed_m / 1000.0));
            }
            _ => write(key, source),
        }
    }
    text
}

/// One key of an `rf` table.
pub(crate) fn figure(rf: &Rf, key: &str, comment: &str) -> String {
    match &rf.rates {
        Some(rates) if key == "rates" => format!("# {comment}\n{}", rate_table(rates)),
        _ => line(&format!("{key} = {}", toml::value(&json!(rf)[key])), comment),
    }
}

fn rate_table(rates: &[Rate]) -> String {
    let row = |rate: &Rate| format!("  {{ snr_db = {}, mbps = {} }},\n", rate.snr_db, rate.mbps);
    format!("rates = [\n{}]\n", rates.iter().map(row).collect::<String>())
}

fn other_tables(bare: &Scenario, assumed: &Assumptions) -> String {
    let mut text = "\n[interference]\n".to_owned();
    let meaning = match assumed.model {
        ConflictModel::Beams => "each antenna aims at the other end of its link",
        ConflictModel::Hops => "assumed: links disturb only those within one hop",
        _ => "antennas send in every direction",
    };
    text += &line(&format!("model = {}", json!(assumed.model)), meaning);

    text += "\n[fso]\n";
    text += &line(&format!("budget = {}", assumed.budget), "how many optical links may be added");
    text += &line(&format!("capacity_mbps = {}", bare.fso.capacity_mbps), "in each direction");
    if assumed.min_availability > 0.0 {
        let setting = format!("min_availability = {}", assumed.min_availability);
        text += &line(&setting, "an optical link that is up less of the time is not used");
    }

    text += "\n[weather]\n";
    text += &line("preset = \"clear\"", "or \"rain\" or \"fog\"");

    text += "\n[routing]\n";
    if assumed.objective == Objective::MaxMin {
        let meaning = "raise the worst-off site, then the next; \"scale\" raises all alike";
        text += &line("objective = \"max-min\"", meaning);
    }
    let meaning = "a route may take this many times the fewest hops, rounded down";
    text + &line(&format!("stretch = {}", assumed.stretch), meaning)
}
