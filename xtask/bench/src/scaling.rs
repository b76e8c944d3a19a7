//! Networks ten times the size, with ten times the budget and the time.

use std::fs;

use anyhow::{Result, anyhow};
use meshbeam_formats::scenario_toml;
use meshbeam_network::{ANY_GATEWAY, Scenario, generate};

use crate::Args;
use crate::cases::{Case, target_limit_s};
use crate::command::Planner;
use crate::table::{self, share};

const TIMES: usize = 10;

pub(crate) fn scaling(planner: &Planner, cases: &[Case], args: &Args) -> Result<()> {
    table::start(
        "Scaling",
        "Each pair is a network and one ten times its size, with ten times the budget and the \
         time. Only the tiled pair should reach the same scale. The overhead is the time of \
         `--effort 0 --out DIR`: reading, set-up, a first plan, checking and the report.",
        &[
            "network",
            "sites",
            "limit s",
            "scale",
            "of the first",
            "time s",
            "peak MB",
            "overhead s",
        ],
    );
    let sites = args.scaling_sites;
    let mut pairs = vec![
        ("generated city", generate::city(sites, 1), generate::city(TIMES * sites, 1)),
        ("generated field", generate::field(sites, 1), generate::field(TIMES * sites, 1)),
    ];
    let size = |case: &&Case| (case.scenario.sites.len(), case.scenario.fso.budget);
    if let Some(largest) = cases.iter().max_by_key(size) {
        pairs.insert(0, (&largest.title, largest.scenario.clone(), tiled(&largest.scenario)));
    }
    let (path, out) =
        (planner.scratch.path().join("case.toml"), planner.scratch.path().join("out"));
    for (title, small, large) in pairs {
        let small_limit_s = args.time_limit.unwrap_or(target_limit_s(small.sites.len()));
        let mut first_scale = None;
        for (scenario, times) in [(small, 1), (large, TIMES)] {
            fs::write(&path, scenario_toml(&scenario))?;
            let limit = (small_limit_s * times as f64).to_string();
            let run = planner.plan(&path, &["--time-limit", &limit])?;
            let scale = run.plan.map_err(|why| anyhow!("{title}: {why}"))?.scale;
            let bare = planner.plan(&path, &["--effort", "0", "--out", &out.to_string_lossy()])?;
            bare.plan.map_err(|why| anyhow!("{title}: {why}"))?;
            table::row(&[
                format!("{title} × {times}"),
                scenario.sites.len().to_string(),
                limit,
                format!("{scale:.3}"),
                share(scale, first_scale.replace(scale)),
                format!("{:.2}", run.usage.seconds),
                format!("{:.0}", run.usage.peak_mb),
                format!("{:.2}", bare.usage.seconds),
            ]);
        }
    }
    Ok(())
}

/// Copies of a network that lie far apart, and share only their budget.
fn tiled(one: &Scenario) -> Scenario {
    let mut all = one.clone();
    all.fso.budget *= TIMES as u32;
    for copy in 1..TIMES {
        let rename = |id: &mut String| {
            if id != ANY_GATEWAY {
                *id += &format!("/{copy}");
            }
        };
        let mut tile = one.clone();
        for site in &mut tile.sites {
            rename(&mut site.id);
            site.x_m = site.x_m.map(|x_m| x_m + 1e6 * copy as f64);
            // A shift in longitude keeps every distance.
            site.lon = site.lon.map(|lon| (lon + 180.0 + 10.0 * copy as f64) % 360.0 - 180.0);
        }
        let links = tile.links.iter_mut().flatten().flat_map(|link| [&mut link.a, &mut link.b]);
        let ends = tile.demands.iter_mut().flatten().flat_map(|one| [&mut one.from, &mut one.to]);
        links.chain(ends).chain(&mut tile.gateways).for_each(rename);
        all.sites.append(&mut tile.sites);
        all.gateways.append(&mut tile.gateways);
        all.links = all.links.zip(tile.links).map(|(old, new)| [old, new].concat());
        all.demands = all.demands.zip(tile.demands).map(|(old, new)| [old, new].concat());
    }
    all
}

#[cfg(test)]
mod tests {
    use meshbeam_network::Instance;

    use super::*;

    #[test]
    fn tiles_are_whole_and_apart() {
        for one in [generate::grid(4, 2000.0), generate::city(40, 0)] {
            let counts = |scenario: &Scenario| {
                let instance = Instance::new(scenario).unwrap();
                [instance.topology().links().len(), instance.commodities().len()]
            };
            assert_eq!(counts(&tiled(&one)), counts(&one).map(|count| TIMES * count));
        }
    }
}
