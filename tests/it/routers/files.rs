//! What is written, and what is refused.

use std::collections::HashSet;

use super::lab::rows;
use super::ring::{ODD_NAME, folder_with_ring};
use crate::harness::Folder;

#[test]
fn each_site_in_use_and_each_end_has_an_address_of_its_own() {
    let folder = folder_with_ring();
    let output = folder.run("routers ring.toml ring.json --out out --network 192.168.7.32/27");
    output.ends_with(0).tells("7 routers and 10 connections").tells("no metric above 65535");
    let [routers, ends] = ["out/routers.csv", "out/interfaces.csv"].map(|f| rows(&folder.path(f)));
    let sites: Vec<_> = routers.iter().map(|row| &row["site"]).collect();
    assert_eq!(sites, ["west", "east", "kiosk", "hill", ODD_NAME, "farm", "barn"]);
    let of_ends = ends.iter().map(|end| end["address"].strip_suffix("/31").unwrap());
    let addresses = of_ends.chain(routers.iter().map(|row| row["router_id"].as_str()));
    let last_bytes: HashSet<u8> =
        addresses.map(|one| one.strip_prefix("192.168.7.").unwrap().parse().unwrap()).collect();
    assert_eq!(last_bytes.len(), 7 + 2 * 10);
    assert!(last_bytes.iter().all(|byte| (32..64).contains(byte)));
    let optical = ends.iter().filter(|end| end["connection"] == "1");
    let optical: Vec<_> = optical.map(|end| [&end["neighbour"], &end["metric"]]).collect();
    assert_eq!(optical, [[ODD_NAME, "10"], ["hill", "10"]]);
}

#[test]
fn names_stand_only_in_comments() {
    let folder = folder_with_ring();
    folder.run("routers ring.toml ring.json --out out --protocol babel").ends_with(0);
    for row in rows(&folder.path("out/routers.csv")) {
        assert!(!row["file"].contains("hle"));
        let text = folder.read(&format!("out/{}", row["file"]));
        let mut code = text.lines().map(|line| line.split('#').next().unwrap());
        assert!(code.all(|line| !line.contains("hle") && !line.contains("include")), "{text}");
    }
}

#[test]
fn a_smaller_plan_leaves_no_router_of_the_last_one() {
    let folder = folder_with_ring();
    folder.run("routers farms-storm.toml farms-storm.json --out out").ends_with(0);
    folder.write("out/router-900.conf", "# my own");
    folder.run("routers ring.toml ring.json --out out").ends_with(0);
    assert_eq!(folder.path("out").read_dir().unwrap().count(), 2 + 7 + 1);
    assert_eq!(folder.read("out/router-900.conf"), "# my own");
}

#[test]
fn nothing_is_written_for_too_few_addresses_or_a_tie() {
    let folder = folder_with_ring();
    let output = folder.run("routers ring.toml ring.json --out out --network 10.0.0.0/28");
    output.ends_with(2).tells("give a /27");
    folder.write("tied.json", folder.read("ring.json").replace(":40", ":10"));
    folder.run("routers ring.toml tied.json --out out").ends_with(1).tells("two shortest paths");
    assert!(!folder.path("out").exists());
}

#[test]
fn a_plan_without_products_is_pointed_to_its_paths() {
    let folder = Folder::new();
    folder.plan("chain.toml", "");
    let output = folder.run("routers chain.toml plan.json --out out").ends_with(2);
    output.tells("explicit paths").tells("plan-routes.csv");
}
