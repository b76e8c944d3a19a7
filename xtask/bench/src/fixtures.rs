//! The fixtures that come from a generator. random20, random60 and the cases named -keep are
//! fixed, and stay.

use std::fs;
use std::path::Path;

use anyhow::Result;
use meshbeam_catalogue::generate as priced;
use meshbeam_formats::scenario_toml;
use meshbeam_network::settings::{Airtime, Objective};
use meshbeam_network::{Scenario, generate};

pub(crate) fn regenerate(folder: &Path) -> Result<()> {
    for (name, scenario) in generated() {
        fs::write(folder.join(name), scenario_toml(&scenario))?;
        println!("{name}: {} sites", scenario.sites.len());
    }
    fs::write(folder.join("valley/weather.csv"), crate::weather::made_up_year())?;
    Ok(())
}

fn generated() -> [(&'static str, Scenario); 12] {
    let mut grid = generate::grid(4, 2000.0);
    (grid.interference.airtime, grid.fso.budget) = (Airtime::AllLinks, 4);
    let mut random = generate::random(40, 12_000.0, 1);
    random.fso.budget = 6;
    let mut city = generate::city(200, 1);
    city.fso.budget = 5;
    [
        ("grid16.toml", grid),
        ("random40.toml", random),
        ("city200-weak.toml", with_weak_links(city.clone())),
        ("city200.toml", city),
        ("field100.toml", generate::field(100, 1)),
        ("rooftops800.toml", generate::rooftops(800, 1)),
        ("streets250.toml", generate::streets(250, 1)),
        ("catalogue/masts24-fog.toml", priced::in_fog(priced::cell_sites(24, 101))),
        ("catalogue/rooftops80.toml", priced::rooftops(80, 11.0, 101)),
        ("catalogue/tree40.toml", priced::capacitated_tree(40, 10, 101)),
        ("catalogue/steiner100.toml", priced::steiner_tree(100, 25, 101)),
        ("catalogue/hubs50.toml", priced::facility_location(10, 50, 1.5, 101)),
    ]
}

/// Under max-min, with links of 1 to 6 Mbit/s to six leaves that have no other.
fn with_weak_links(mut scenario: Scenario) -> Scenario {
    let links = scenario.links.get_or_insert_default();
    let ends: Vec<_> = links.iter().flat_map(|link| [link.a.clone(), link.b.clone()]).collect();
    let is_leaf = |site: &String| ends.iter().filter(|&end| end == site).count() == 1;
    for (link, mbps) in links.iter_mut().filter(|link| is_leaf(&link.b)).step_by(15).zip(1..=6) {
        (link.rf_mbps, link.fso) = (Some(mbps.into()), false);
    }
    scenario.routing.objective = Objective::MaxMin;
    scenario
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_committed_fixtures_are_what_the_generators_give() {
        for (name, scenario) in generated() {
            let path = crate::fixtures_folder().join(name);
            let committed = meshbeam_formats::read_scenario(&path, &[]).unwrap();
            assert!(committed.scenario() == &scenario, "{name} differs: run cargo xtask fixtures");
        }
    }
}
