//! `meshbeam verify`.

use std::collections::HashSet;
use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use meshbeam::formats::ScenarioFile;
use meshbeam::network::wording::{counted, format_number};
use meshbeam::network::{ConditionCopy, Verdict};
use meshbeam::{Instance, Plan, check};
use serde::Serialize;
use serde_json::json;

use crate::flags::{KeepFlag, ScenarioFlags, read_plan};
use crate::{NoValidPlan, terminal};

#[derive(clap::Args)]
pub(crate) struct Args {
    #[command(flatten)]
    pub(crate) scenario: ScenarioFlags,
    /// The plan, in JSON
    pub(crate) plan: PathBuf,
    #[command(flatten)]
    pub(crate) keep: KeepFlag,
    /// Print the verdict as JSON
    #[arg(long)]
    pub(crate) json: bool,
    /// With products: write the order, the report and the sheets of a valid plan into this folder
    #[arg(long, value_name = "DIR")]
    pub(crate) out: Option<PathBuf>,
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    ensure!(
        args.out.is_none(),
        "--out needs a scenario with products; for a saved plan's files, use meshbeam plan --keep PLAN --out DIR"
    );
    let instance = ScenarioFlags::instance(file)?;
    let instance = args.keep.apply(instance)?;
    let plan = read_plan(&args.plan)?;
    match check(&instance, &plan) {
        Ok(verdict) => valid(&verdict, &condition_rows(&instance, &plan), args.json),
        Err(found) => invalid(&found.violations, &args.plan, args.json),
    }
}

/// What a valid plan carries under one condition.
#[derive(Serialize)]
struct ConditionRow<'a> {
    name: &'a str,
    scale: f64,
    throughput_mbps: f64,
    /// How many demands lose their last path.
    cut_off: usize,
}

/// One for each of the scenario's conditions. Any others that the plan has were not checked.
fn condition_rows<'a>(instance: &Instance, plan: &'a Plan) -> Vec<ConditionRow<'a>> {
    let never_served: HashSet<_> =
        instance.unserved().iter().map(|one| (&one.from, &one.to)).collect();
    let row = |copy: &ConditionCopy| {
        let saved = plan.conditions.iter().find(|saved| saved.name == copy.name)?;
        let unserved = copy.instance.unserved().iter();
        let cut_off = unserved.filter(|one| !never_served.contains(&(&one.from, &one.to))).count();
        let (name, scale, throughput_mbps) = (&saved.name, saved.scale, saved.throughput_mbps);
        Some(ConditionRow { name, scale, throughput_mbps, cut_off })
    };
    instance.conditions().iter().filter_map(row).collect()
}

fn valid(verdict: &Verdict, conditions: &[ConditionRow<'_>], as_json: bool) -> Result<()> {
    verdict.doubts.iter().for_each(terminal::warn);
    let mbps = verdict.throughput_mbps;
    if as_json {
        let mut verdict = json!({ "valid": true, "throughput_mbps": mbps, "violations": [] });
        if !conditions.is_empty() {
            verdict["conditions"] = json!(conditions);
        }
        return terminal::print_json(&verdict);
    }
    let mut text = format!(
        "The plan is valid. It carries {} Mbit/s, and its fullest channel or optical link is {}% \
         full.\n",
        format_number(mbps),
        format_number(100.0 * verdict.fullest),
    );
    for condition in conditions {
        let (name, mbps) =
            (terminal::name(condition.name), format_number(condition.throughput_mbps));
        text += &match condition.cut_off {
            0 => format!("Under \"{name}\" it carries {mbps} Mbit/s.\n"),
            cut_off => format!(
                "Under \"{name}\" it cuts off {}, and carries {mbps} Mbit/s for the rest.\n",
                counted(cut_off, "demand")
            ),
        };
    }
    terminal::print(text)
}

pub(crate) fn invalid(
    violations: &[impl Display + Serialize],
    plan: &Path,
    as_json: bool,
) -> Result<()> {
    if as_json {
        let verdict = json!({ "valid": false, "throughput_mbps": null, "violations": violations });
        terminal::print_json(&verdict)?;
    } else {
        let lines = violations.iter().map(|one| terminal::one_line(&one.to_string()) + "\n");
        terminal::print(lines.collect::<String>())?;
    }
    Err(NoValidPlan(format!(
        "{} is invalid, with {}; if it was planned with --set or --keep, give the same here",
        plan.display(),
        counted(violations.len(), "violation")
    ))
    .into())
}
