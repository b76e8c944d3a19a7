//! `meshbeam links`.

use std::path::PathBuf;

use anyhow::Result;
use meshbeam::formats::{Cell, ScenarioFile, csv_text};
use meshbeam::network::{LinkBudget, arcs_of};
use meshbeam::report::findings;
use meshbeam::{Instance, Link};

use crate::flags::ScenarioFlags;
use crate::save::{refuse_existing, save};
use crate::terminal;

/// Each takes two lines, so that the table fits 100 columns.
const HEADINGS: [[&str; 2]; 12] = [
    ["", "from"],
    ["", "to"],
    ["length", "m"],
    ["signal", "dBm"],
    ["margin", "dB"],
    ["usual", "Mbit/s"],
    ["radio", "up"],
    ["radio", "Mbit/s"],
    ["optical", "up"],
    ["optical", "margin dB"],
    ["optical", "Mbit/s"],
    ["wired", "Mbit/s"],
];

pub(crate) const LIST_HEADINGS: [&str; 8] =
    ["site1", "site2", "distance_m", "rf_mbps", "fso", "installed", "surveyed", "wired_mbps"];

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// Print a JSON list, with one row for each direction of each link, or for each product on it
    #[arg(long)]
    pub(crate) json: bool,
    /// Write the links as a CSV file, to edit and then name as the scenario's `links`
    #[arg(long, value_name = "FILE", conflicts_with = "json")]
    pub(crate) out: Option<PathBuf>,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let instance = ScenarioFlags::instance(file)?;
    let arcs = 0..instance.topology().arcs().len();
    if arcs.is_empty() {
        terminal::warn("there are no links; list some, or raise rf.tx_power_dbm to reach farther");
    }
    findings::weak_preset(&instance).iter().for_each(terminal::warn);
    if instance.scenario().links.is_some() {
        ScenarioFlags::warn_of_unserved(&instance);
    }
    if let Some(out) = &args.out {
        refuse_existing(out)?;
        return save(out, list(&instance), file.inputs());
    }
    let budgets: Vec<_> = arcs.map(|arc| instance.link_budget(arc)).collect();
    if args.json {
        return terminal::print_json(&budgets);
    }
    terminal::print(table(&budgets))
}

fn table(budgets: &[LinkBudget]) -> String {
    let heading = |line: usize| HEADINGS.map(|lines| lines[line].to_owned()).to_vec();
    let mut rows = vec![heading(0), heading(1)];
    for directions in budgets.chunks(2) {
        let mut both: Vec<_> = directions.iter().map(row).collect();
        // The way back gets a row only where its figures differ.
        both.dedup_by(|back, forth| back[2..] == forth[2..]);
        rows.append(&mut both);
    }
    if budgets.iter().all(|budget| budget.wired_mbps.is_none()) {
        rows.iter_mut().for_each(|row| row.truncate(HEADINGS.len() - 1));
    }
    terminal::table(&rows, 2).join("\n") + "\n"
}

fn row(budget: &LinkBudget) -> Vec<String> {
    let mut figures = [
        format!("{:.1}", budget.rf_signal_dbm),
        format!("{:.1}", budget.rf_margin_db),
        format!("{:.1}", budget.rf_usual_mbps),
        format!("{:.2}%", 100.0 * budget.rf_availability),
        format!("{:.1}", budget.rf_mbps),
        format!("{:.2}%", 100.0 * budget.fso_availability),
        format!("{:.1}", budget.fso_margin_db),
        format!("{:.1}", budget.fso_mbps),
    ];
    if budget.wired_mbps.is_some() {
        figures.fill("-".to_owned());
    }
    let [from, to] = [&budget.from, &budget.to].map(|name| terminal::name(name));
    let wired = budget.wired_mbps.map_or("-".to_owned(), |mbps| format!("{mbps:.1}"));
    [from, to, format!("{:.0}", budget.distance_m)]
        .into_iter()
        .chain(figures)
        .chain([wired])
        .collect()
}

/// Computed capacities stay out of it, so that they still follow the scenario's settings.
fn list(instance: &Instance) -> String {
    let topology = instance.topology();
    let rows = topology
        .links()
        .iter()
        .enumerate()
        .map(|(id, link)| link_cells(link, topology.arcs()[arcs_of(id)[0]].distance_m));
    csv_text(&LIST_HEADINGS, rows)
}

/// A link as the scenario's `links` reads it.
pub(crate) fn link_cells(link: &Link, distance_m: f64) -> Vec<Cell> {
    vec![
        link.a.as_str().into(),
        link.b.as_str().into(),
        distance_m.round().into(),
        link.rf_mbps.into(),
        link.fso.into(),
        link.installed.into(),
        link.surveyed.into(),
        link.wired_mbps.into(),
    ]
}
