//! `meshbeam verify`.

use anyhow::Result;
use meshbeam::catalogue::plan::Bounds;
use meshbeam::catalogue::{Plan, Verdict, check};
use meshbeam::formats::ScenarioFile;
use meshbeam::formats::catalogue::{SavedPlan, read_plan};
use meshbeam::network::plan::Origin;
use meshbeam::network::wording::{counted, format_number, money};
use serde_json::json;

use super::load;
use crate::terminal;
use crate::verify::{Args, invalid};

/// A stated figure may be rounded.
const CLAIM_TOLERANCE: f64 = 1e-4;

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let (instance, _) = load::instance_keeping(file, &args.keep)?;
    let saved = read_plan(&args.plan)?;
    let refuse = |violations: &[_]| invalid(violations, &args.plan, args.json);
    let design = match saved.design.resolve(&instance) {
        Ok(design) => design,
        Err(found) => return refuse(&found.violations),
    };
    match check(&instance, &design) {
        Ok(verdict) => {
            warn_of_false_claims(&saved, &verdict);
            valid(&verdict, args.json)?;
            let Some(folder) = &args.out else { return Ok(()) };
            // Its bound cannot be checked from the plan, so the files claim none.
            let plan = Plan::new(&instance, &design, Bounds::default(), Origin::new("verify", 0))?;
            terminal::tell(super::plan::write(folder, &instance, &plan, file)?);
            Ok(())
        }
        Err(found) => refuse(&found.violations),
    }
}

fn warn_of_false_claims(saved: &SavedPlan, verdict: &Verdict<'_>) {
    for (key, stated, found) in
        [("cost", saved.cost, verdict.cost), ("scale", saved.scale, verdict.scale)]
    {
        if let Some(stated) =
            stated.filter(|stated| (stated - found).abs() > CLAIM_TOLERANCE * found)
        {
            let [stated, found] = [stated, found].map(format_number);
            terminal::warn(format_args!(
                "the plan states a {key} of {stated}, but it is {found}; if it was planned with --set or --keep, give the same here"
            ));
        }
    }
}

fn valid(verdict: &Verdict<'_>, as_json: bool) -> Result<()> {
    let (built, instance) = (&verdict.built, verdict.built.instance());
    let demands = 0..instance.traffic().len();
    let unserved = demands.clone().filter(|&demand| !built.serves(demand)).count();
    let mut text = format!(
        "The plan is valid. It costs {}, and carries {} × the demands, or {} Mbit/s.\n",
        money(verdict.cost, instance.scenario().currency.as_deref()),
        format_number(verdict.scale),
        format_number(verdict.throughput_mbps),
    );
    if unserved > 0 {
        text += &format!("It leaves {} unserved.\n", counted(unserved, "demand"));
    }
    let mut conditions = Vec::new();
    for (situation, carried) in instance.situations().iter().zip(&verdict.carried) {
        let Some(name) = &situation.name else { continue };
        let routed = demands.clone().filter(|&demand| carried.routes[demand].is_some());
        let cut_off = demands.len() - unserved - routed.clone().count();
        let mbps =
            routed.fold(0.0, |sum, demand| sum + carried.scale * instance.traffic()[demand].mbps);
        conditions.push(json!({ "name": name, "scale": carried.scale, "throughput_mbps": mbps, "cut_off": cut_off }));
        let (name, scale) = (terminal::name(name), format_number(carried.scale));
        text += &match cut_off {
            0 => format!("Under \"{name}\" it carries {scale} × the demands.\n"),
            _ => format!(
                "Under \"{name}\" it cuts off {}, and carries {scale} × the rest.\n",
                counted(cut_off, "demand")
            ),
        };
    }
    if !as_json {
        return terminal::print(text);
    }
    let Verdict { cost, scale, throughput_mbps, .. } = verdict;
    terminal::print_json(&json!({
        "valid": true, "cost": cost, "scale": scale, "throughput_mbps": throughput_mbps,
        "unserved": unserved, "conditions": conditions, "violations": [],
    }))
}
