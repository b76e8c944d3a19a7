//! Generated networks of six kinds, for judging the search for the paper's problem. It is tuned on
//! one half, and the other half is run only to report.

use std::fs;
use std::path::Path;

use anyhow::Result;
use meshbeam_formats::scenario_toml;
use meshbeam_network::settings::{Airtime, ConflictModel};
use meshbeam_network::{Demand, Scenario, generate};

const HALVES: [(&str, [u64; 3]); 2] = [("tuning", [11, 12, 13]), ("held-out", [21, 22, 23])];

type Generator = fn(u64) -> Scenario;

const KINDS: [(&str, Generator); 6] = [
    ("crossing", |seed| crossing(Airtime::AllLinks, seed)),
    ("used", |seed| crossing(Airtime::UsedLinks, seed)),
    ("town", town),
    ("streets", |seed| generate::streets(250, seed)),
    ("rooftops", |seed| generate::rooftops(200, seed)),
    ("city", city),
];

/// Writes each half into a folder that `bench` can read.
pub(crate) fn write(folder: &Path) -> Result<()> {
    for (half, seeds) in HALVES {
        let folder = folder.join(half);
        fs::create_dir_all(&folder)?;
        for (kind, generate) in KINDS {
            for seed in seeds {
                let path = folder.join(format!("{kind}-{seed}.toml"));
                fs::write(path, scenario_toml(&generate(seed)))?;
            }
        }
        let known = crate::fixtures_folder().join(format!("suite/{half}.csv"));
        fs::copy(known, folder.join("best-known.csv"))?;
        println!("{}", folder.display());
    }
    Ok(())
}

/// The kind of one of the suite's networks, from its name.
pub(crate) fn kind_of(name: &str) -> Option<&str> {
    Some(name.rsplit_once('-')?.0).filter(|kind| KINDS.iter().any(|known| known.0 == *kind))
}

/// Seventy sites, whose twelve gateways on the rim exchange traffic through the middle.
fn crossing(airtime: Airtime, seed: u64) -> Scenario {
    const SIDE_M: f64 = 16_000.0;
    let mut scenario = generate::random(70, SIDE_M, seed);
    let on_the_rim = [[1.0, 0.0], [2.0, 0.0], [0.0, 1.0], [0.0, 2.0]];
    for (pair, thirds) in scenario.sites[4..].chunks_mut(2).zip(on_the_rim) {
        let near_m = thirds.map(|thirds: f64| (thirds * SIDE_M / 3.0).round());
        for (site, [x_m, y_m]) in pair.iter_mut().zip([near_m, near_m.map(|m| SIDE_M - m)]) {
            (site.x_m, site.y_m, site.gateway) = (Some(x_m), Some(y_m), true);
        }
        let both_ways = [0, 1].map(|from| Demand::new(&pair[from].id, &pair[1 - from].id, 1.0));
        scenario.demands.get_or_insert_default().extend(both_ways);
    }
    (scenario.rf.channels, scenario.rf.radios, scenario.fso.budget) = (9, 3, 10);
    (scenario.interference.airtime, scenario.routing.stretch) = (airtime, 1.5);
    scenario
}

/// Ninety sites that all draw on one gateway.
fn town(seed: u64) -> Scenario {
    let mut scenario = generate::field(90, seed);
    scenario.sites[1..].iter_mut().for_each(|site| site.gateway = false);
    (scenario.interference.model, scenario.interference.range_m) = (ConflictModel::Sinr, None);
    (scenario.rf.channels, scenario.rf.radios, scenario.fso.budget) = (8, 3, 5);
    scenario.routing.stretch = 2.0;
    scenario
}

/// With more optical links than this, the gateways' radios alone would set the scale.
fn city(seed: u64) -> Scenario {
    let mut scenario = generate::city(800, seed);
    scenario.fso.budget = 5;
    scenario
}
