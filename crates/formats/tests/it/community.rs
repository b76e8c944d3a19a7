//! Community maps, whose nodes many people have typed in.

use meshbeam_formats::ScenarioFile;
use serde_json::{Value, json};

use crate::networks::NETJSON;
use crate::support::{assert_refused, assert_says, links_of, names_of, scenario_with, sites};

/// Four nodes in a row, 111 m apart, and a wifi link from each to the next.
fn city(change: impl FnOnce(&mut Value)) -> String {
    let nodes = ["fern", "mill", "kiln", "weir"].into_iter().zip(0..).map(|(name, at)| {
        let location = json!({ "latitude": 47.1 + f64::from(at) / 1000.0, "longitude": 9.2 });
        json!({ "node_id": format!("aa0{at}"), "hostname": name, "location": location })
    });
    let links = (0..3).map(|at| {
        json!({ "type": "wifi", "source": format!("aa0{at}"), "target": format!("aa0{}", at + 1) })
    });
    let mut map = json!({ "nodes": Vec::from_iter(nodes), "links": Vec::from_iter(links) });
    change(&mut map);
    map.to_string()
}

fn gateways(file: &ScenarioFile) -> Vec<&str> {
    file.scenario().sites.iter().filter(|site| site.gateway).map(|site| site.id.as_str()).collect()
}

#[test]
fn one_bad_node_costs_only_that_node() {
    for (key, value) in [
        ("location", json!({ "latitude": 47.103, "longitude": 9_204_000 })),
        ("location", json!({ "latitude": 147.103, "longitude": 9.2 })),
        ("location", json!({ "latitude": 9.2, "longitude": 47.103 })),
        ("location", json!({ "latitude": "north", "longitude": 9.2 })),
        ("location", json!({ "latitude": 47.103 })),
        ("location", json!([])),
        ("hostname", json!("*")),
        ("node_id", json!("aa00")),
    ] {
        let text = city(|map| {
            map["nodes"][0]["is_gateway"] = true.into();
            map["nodes"][3][key] = value;
        });
        let file = sites(&text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(names_of(&file), ["fern", "mill", "kiln"], "{text}");
        assert_eq!(links_of(&file), ["fern-mill", "mill-kiln"]);
        assert_says(&file.warnings()[0], &["left out 1 "]);
        file.instance().unwrap();
    }
    let file =
        sites(NETJSON.replace("\"hostname\"", "\"radios\": \"many\", \"hostname\"")).unwrap();
    assert_says(&file.warnings().join("\n"), &["1 faulty node: node 3 \"Cedar\"", "\"many\""]);
}

#[test]
fn a_bad_link_or_height_costs_only_itself() {
    for rate in ["\"fast\"", "-5"] {
        let file =
            sites(NETJSON.replace("\"cost\": 1.4", &format!("\"rf_mbps\": {rate}"))).unwrap();
        assert_eq!(links_of(&file), ["Alder-Beech"]);
        assert_says(&file.warnings().join("\n"), &["1 faulty link: link 3"]);
    }
    let text = city(|map| map["nodes"][1]["location"]["altitude"] = 99_999.into());
    let file =
        scenario_with("sites = 's'\n[terrain]\nsurface = 's'", &[("s", text.as_bytes())]).unwrap();
    assert_eq!(names_of(&file).len(), 4);
    assert_says(&file.warnings().join("\n"), &["heights of 1 node: node 2"]);
}

#[test]
fn a_fault_in_every_node_is_the_files() {
    assert_refused(sites(city(|_| ()).replace("9.2", "9204000")), &["node 1", "out of range"]);
    assert_refused(sites(city(|_| ()).replace("47.1", "-74.1")), &["Antarctica"]);
    let xy = r#"{"nodes": [{"id": 0, "x": 47.1, "y": 9.2}, {"id": 1, "x": 47.11, "y": 9.21}]}"#;
    assert_refused(sites(xy), &["\"x\", \"y\"", "rename them"]);
    let renamed = xy.replace("\"x\"", "\"lat\"").replace("\"y\"", "\"lon\"");
    assert_eq!(names_of(&sites(renamed).unwrap()), ["0", "1"]);
}

#[test]
fn a_node_whose_next_hop_is_a_server_is_a_gateway() {
    let routed = |hops: [&'static str; 4], server: &'static str| {
        let file = sites(city(|map| {
            for (at, hop) in hops.into_iter().enumerate() {
                map["nodes"][at]["gateway"] = server.into();
                map["nodes"][at]["gateway_nexthop"] = hop.into();
            }
        }));
        file.unwrap()
    };
    let file = routed(["ee01", "aa00", "EE:01", "hidden"], "ee01");
    assert_eq!(gateways(&file), ["fern", "kiln"]);
    assert_says(&file.warnings()[0], &["2 nodes with a direct route to a server"]);
    // A server on the map is reached by radio, which makes its neighbour no gateway.
    assert_eq!(gateways(&routed(["", "aa00", "aa01", "aa02"], "aa00")), ["fern"]);
}

#[test]
fn a_long_cable_may_be_a_radio_bridge() {
    let warnings = |target: &'static str| {
        let cable = json!([{ "type": "other", "source": "aa00", "target": target }]);
        sites(city(|map| map["links"] = cable)).unwrap().warnings().join("\n")
    };
    assert_says(&warnings("aa03"), &["may be a radio bridge", "\"fern\"–\"weir\" (334 m)"]);
    assert!(!warnings("aa01").contains("bridge"));
}
