//! Real routers take the plan's routes. These tests need root or sudo, and Debian's `bird2`.

use std::thread::sleep;
use std::time::{Duration, Instant};

use meshbeam::catalogue::{Built, Carried, check};
use meshbeam::formats::catalogue::read_plan;
use meshbeam::network::End;

use super::lab::{Lab, Tables};
use super::ring::folder_with_ring;
use crate::harness::Folder;

/// Only a failure waits this long.
const PATIENCE: Duration = Duration::from_secs(120);
/// The routes must be right this many times running, so that a passing state does not count.
const LOOKS: usize = 4;
const BETWEEN_LOOKS: Duration = Duration::from_millis(500);

#[test]
#[ignore = "needs root and BIRD"]
fn ospf_takes_the_routes_of_the_plan_and_of_each_condition() {
    follows_every_plan("ospf");
}

#[test]
#[ignore = "needs root and BIRD"]
fn babel_takes_the_routes_of_the_plan_and_of_each_condition() {
    follows_every_plan("babel");
}

fn follows_every_plan(protocol: &str) {
    let folder = folder_with_ring();
    follows(&folder, "ring.toml", "ring.json", protocol);
    follows(&folder, "farms-storm.toml", "farms-storm.json", protocol);
}

fn follows(folder: &Folder, scenario: &str, plan: &str, protocol: &str) {
    folder.run(&format!("routers {scenario} {plan} --protocol {protocol} --out out")).ends_with(0);
    let file = meshbeam::read_scenario(&folder.path(scenario), &[]).unwrap();
    let instance = file.catalogue_instance().unwrap();
    let design = read_plan(&folder.path(plan)).unwrap().design.resolve(&instance).unwrap();
    let verdict = check(&instance, &design).unwrap();

    let lab = Lab::start(&folder.path("out"));
    let mut is_faded = vec![false; design.connections.len()];
    // The plan's own routes must also come back once the last condition has passed.
    for index in (0..verdict.carried.len()).chain([0]) {
        let (carried, name) = (&verdict.carried[index], &instance.situations()[index].name);
        for (connection, is_faded) in is_faded.iter_mut().enumerate() {
            if *is_faded != (carried.capacity_mbps[connection][0] == 0.0) {
                *is_faded = !*is_faded;
                lab.fade(connection, *is_faded);
            }
        }
        let (started, mut right_after) = (Instant::now(), Vec::new());
        while right_after.len() < LOOKS {
            sleep(BETWEEN_LOOKS);
            let wrong = wrong_routes(&verdict.built, carried, &lab.tables());
            if wrong.is_empty() {
                right_after.push(started.elapsed());
            } else {
                assert!(started.elapsed() < PATIENCE, "{scenario}, {name:?}: {wrong:#?}");
                right_after.clear();
            }
        }
        println!("{protocol}, {scenario}, {name:?}: right after {:.1?}", right_after[0]);
    }
}

fn wrong_routes(built: &Built<'_>, carried: &Carried, tables: &Tables<'_>) -> Vec<String> {
    let instance = built.instance();
    let name = |site: usize| instance.sites()[site].id.as_str();
    let site_of = |end| if let End::Site(site) = end { Some(name(site)) } else { None };
    let is_gateway = |site: &str| instance.sites()[instance.site_named(site).unwrap()].gateway;
    let wrong = instance.traffic().iter().zip(&carried.routes).filter_map(|(traffic, route)| {
        let to = site_of(traffic.to);
        // From outside, traffic comes in by the gateway that the site's own default route leads to.
        let from = site_of(traffic.from).unwrap_or_else(|| tables.follow(to.unwrap(), None).1);
        let (connections, last) = tables.follow(from, to);
        let is_end = |end, site| site_of(end).map_or(is_gateway(site), |own| own == site);
        let arrives = is_end(traffic.from, from) && is_end(traffic.to, last);
        let taken = arrives.then_some(connections);
        let planned: Option<Vec<_>> =
            route.as_ref().map(|route| route.hops.iter().map(|hop| hop.connection).collect());
        (taken != planned).then(|| format!("{from} → {to:?} takes {taken:?}, not {planned:?}"))
    });
    wrong.collect()
}
