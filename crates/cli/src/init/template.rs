//! The text of a new scenario.

use meshbeam::Scenario;
use meshbeam::network::settings::ConflictModel;

use super::survey::Assumptions;

/// `lists` holds the keys `format` and `sites`, and perhaps `links` and `demands`.
pub(super) fn scenario(lists: &str, assumed: &Assumptions) -> String {
    let Scenario { rf, fso, .. } = Scenario::default();
    let mut text = format!("# Plan this with: meshbeam plan scenario.toml --out plan\n{lists}");
    if let Some(gateway) = &assumed.gateway {
        text +=
            "\n# Assumed: a central site. Name the sites that really reach the wider network.\n";
        text += &format!("gateways = [{}]\n", quoted(gateway));
    }
    if assumed.derives_links {
        text += "\n# Sites in radio range are taken to see each other. To list the real lines of sight:\n";
        text += "# links = \"links.csv\"          # start from: meshbeam links scenario.toml --out links.csv\n";
    }
    if !lists.contains("\ndemands = ") {
        text += "\n# With no demands, each site draws 1 Mbit/s from a gateway. To list your own:\n";
        text += "# demands = \"demands.csv\"      # columns: from, to, mbps; * is any gateway\n";
    }

    let line = |setting: String, comment: &str| format!("{setting:<30} # {comment}\n");
    text += "\n[rf]\n";
    text += &line(format!("channels = {}", rf.channels), "that do not overlap");
    text += &line(format!("radios = {}", rf.radios), "at each site");
    text +=
        &line(format!("rate_mbps = {}", rf.rate_mbps), "of a link that has its channel to itself");
    text += &match &assumed.boost {
        Some(boost) => line(
            format!("tx_power_dbm = {}", boost.tx_power_dbm),
            &format!("assumed, to span {:.1} km; use your radio's own", boost.needed_m / 1000.0),
        ),
        None => {
            line(format!("tx_power_dbm = {}", rf.radio.tx_power_dbm), "raise it to reach further")
        }
    };
    if let Some(count) = assumed.neighbours {
        let why = format!("the sites are dense: link each only to its {count} nearest");
        text += &line(format!("neighbours = {count}"), &why);
    }
    text += "# For a real radio, set these too, and the power, from its datasheet:\n";
    text += "# frequency_ghz = 5.8\n# antenna_gain_dbi = 22\n# noise_dbm = -92\n";
    text += &line("# path_loss_exponent = 2".into(), "a clear line of sight");

    text += "\n[interference]\n";
    text += &match assumed.model {
        ConflictModel::Hops => line("model = \"hops\"".into(), "assumed: directional antennas"),
        _ => line("model = \"sinr\"".into(), "omnidirectional antennas; \"hops\" for dishes"),
    };
    text += "\n[fso]\n";
    text += &line(format!("budget = {}", assumed.budget), "how many optical links may be added");
    text += &line(format!("capacity_mbps = {}", fso.capacity_mbps), "in each direction");
    text += "\n[weather]\n";
    text += &line("preset = \"clear\"".into(), "or \"rain\" or \"fog\"");
    text += "\n[routing]\n";
    text + &line(
        format!("stretch = {}", assumed.stretch),
        "a route may take this many times the fewest hops, rounded down",
    )
}

/// A TOML string. Its escapes are JSON's, and one more.
pub(super) fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}
