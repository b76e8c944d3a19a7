//! The cases of a folder: each row of its best-known.csv, and each scenario that has no row.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use meshbeam_formats::{Override, read_scenario};
use meshbeam_network::Scenario;
use serde::Deserialize;

use crate::Args;

/// The time limits of a large network with a condition, and under max-min.
pub(crate) const FALLBACK_LIMIT_S: f64 = 15.0;
pub(crate) const MAX_MIN_LIMIT_S: f64 = 10.0;

pub(crate) struct Case {
    /// The file's name and the setting.
    pub(crate) title: String,
    pub(crate) path: PathBuf,
    /// For `--set`.
    pub(crate) set: Option<String>,
    /// With that setting.
    pub(crate) scenario: Scenario,
    /// The search's time limit.
    pub(crate) limit_s: f64,
    pub(crate) best_mbps: Option<f64>,
    /// A proved limit.
    pub(crate) upper_mbps: Option<f64>,
    /// With products: the cheapest known plan, and a proved limit.
    pub(crate) best_cost: Option<f64>,
    pub(crate) lower_cost: Option<f64>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Row {
    case: String,
    set: Option<String>,
    best_mbps: Option<f64>,
    upper_mbps: Option<f64>,
    seconds: Option<f64>,
    best_cost: Option<f64>,
    lower_cost: Option<f64>,
}

pub(crate) fn load(args: &Args) -> Result<Vec<Case>> {
    let folder = args.folder.clone().unwrap_or_else(crate::fixtures_folder);
    let mut cases = Vec::new();
    for row in rows(&folder).with_context(|| format!("cannot read {}", folder.display()))? {
        let title = format!("{} {}", row.case, row.set.as_deref().unwrap_or("")).trim().to_owned();
        if !args.case.is_empty() && !args.case.iter().any(|text| title.contains(text)) {
            continue;
        }
        let path = folder.join(format!("{}.toml", row.case));
        let overrides: Option<Override> = row.set.as_deref().map(str::parse).transpose()?;
        let scenario = read_scenario(&path, overrides.as_slice())?.scenario().clone();
        let limit_s = args.time_limit.or(row.seconds).unwrap_or(case_limit_s(&scenario));
        let Row { set, best_mbps, upper_mbps, best_cost, lower_cost, .. } = row;
        cases.push(Case {
            title,
            path,
            set,
            scenario,
            limit_s,
            best_mbps,
            upper_mbps,
            best_cost,
            lower_cost,
        });
    }
    ensure!(!cases.is_empty(), "{} has no such case", folder.display());
    Ok(cases)
}

/// How long a planner will wait for a network of this size.
pub(crate) fn target_limit_s(sites: usize) -> f64 {
    match sites {
        ..=16 => 0.2,
        17..=30 => 1.0,
        31..=300 => 3.0,
        _ => 5.0,
    }
}

/// As [`target_limit_s`], and longer with a condition or where sites have many neighbours.
fn case_limit_s(scenario: &Scenario) -> f64 {
    let (sites, by_size) = (scenario.sites.len(), target_limit_s(scenario.sites.len()));
    let is_dense = scenario.links.as_ref().is_none_or(|links| links.len() > 3 * sites);
    match (sites > 300, scenario.conditions.is_empty()) {
        (true, false) => FALLBACK_LIMIT_S,
        (true, true) if is_dense => 2.0 * by_size,
        (false, false) => by_size.max(3.0),
        _ => by_size,
    }
}

fn rows(folder: &Path) -> Result<Vec<Row>> {
    let known = folder.join("best-known.csv");
    let mut rows: Vec<Row> = match known.exists() {
        true => csv::Reader::from_path(known)?.deserialize().collect::<Result<_, _>>()?,
        false => Vec::new(),
    };
    let mut names: Vec<_> = (fs::read_dir(folder)?.flatten())
        .filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".toml")?.to_owned()))
        .filter(|name| rows.iter().all(|row| row.case != *name))
        .collect();
    names.sort();
    rows.extend(names.into_iter().map(|case| Row { case, ..Row::default() }));
    Ok(rows)
}
