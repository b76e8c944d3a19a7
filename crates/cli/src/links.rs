//! `meshbeam links`.

use anyhow::Result;
use meshbeam::network::LinkBudget;

use crate::flags::ScenarioFlags;
use crate::terminal;

const HEADINGS: [&str; 8] = [
    "from",
    "to",
    "length m",
    "radio up",
    "radio Mbit/s",
    "optical up",
    "margin dB",
    "optical Mbit/s",
];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    scenario: ScenarioFlags,
    /// Print a JSON list, with one row for each direction of each link
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let (_, instance) = args.scenario.load()?;
    let arcs = 0..instance.topology().arcs().len();
    let budgets: Vec<_> = arcs.map(|arc| instance.link_budget(arc)).collect();
    if budgets.is_empty() {
        terminal::warn("there are no links; list some, or raise rf.tx_power_dbm to reach farther");
    }
    if args.json {
        return terminal::print_json(&budgets);
    }
    let mut rows = vec![HEADINGS.map(String::from).to_vec()];
    for directions in budgets.chunks(2) {
        let mut both: Vec<_> = directions.iter().map(row).collect();
        // The way back earns a row only where its figures differ.
        both.dedup_by(|back, forth| back[2..] == forth[2..]);
        rows.append(&mut both);
    }
    terminal::print(terminal::table(&rows, 2).join("\n") + "\n")
}

fn row(budget: &LinkBudget) -> Vec<String> {
    vec![
        terminal::name(&budget.from),
        terminal::name(&budget.to),
        format!("{:.0}", budget.distance_m),
        format!("{:.2}%", 100.0 * budget.rf_availability),
        format!("{:.1}", budget.rf_mbps),
        format!("{:.2}%", 100.0 * budget.fso_availability),
        format!("{:.1}", budget.fso_margin_db),
        format!("{:.1}", budget.fso_mbps),
    ]
}
