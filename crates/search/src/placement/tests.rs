//! Holds the distance tables against a walk over every path.

use meshbeam_network::{Demand, Instance, generate};

use super::distances::{Distances, PairGraph};
use crate::mesh::{Flow, Mesh};
use crate::random::Random;

/// Two batches, with several hop limits, flows in both directions, and a choice of gateways.
fn instance(seed: u64) -> Instance {
    let mut scenario = generate::random(12, 6000.0, seed);
    let others = [("5", "9", 2.0), ("*", "7", 3.0), ("8", "*", 0.5), ("12", "6", 1.0)];
    let demands = scenario.demands.get_or_insert_default();
    demands.extend(others.map(|(from, to, mbps)| Demand::new(from, to, mbps)));
    Instance::new(&scenario).unwrap()
}

fn cheapest(mesh: &Mesh<'_>, flow: &Flow, node: u32, hops_left: usize, prices: &[f32]) -> f64 {
    if mesh.roots[flow.root].nodes.contains(&node) {
        return 0.0;
    }
    let exits = mesh.exits[node as usize].iter().filter(|_| hops_left > 0);
    let onward = |&arc: &u32| {
        let rest = cheapest(mesh, flow, mesh.arc(arc).to, hops_left - 1, prices);
        f64::from(prices[mesh.link(arc)]) + rest
    };
    exits.map(onward).fold(f64::INFINITY, f64::min)
}

fn least_total(mesh: &Mesh<'_>, prices: &[f32]) -> f64 {
    let each = |flow: &Flow| flow.mbps * cheapest(mesh, flow, flow.tip, flow.max_hops, prices);
    mesh.flows.iter().map(each).sum()
}

fn prices(mesh: &Mesh<'_>, random: &mut Random) -> Vec<f32> {
    // A wide spread makes long detours pay, so that the hop limits bind.
    (0..mesh.links).map(|_| 0.001 + random.unit().powi(4) as f32).collect()
}

#[test]
fn each_flow_is_traced_along_its_cheapest_path_in_its_own_direction() {
    for seed in 0..10 {
        let instance = instance(seed);
        let mesh = Mesh::single(&instance);
        let (graph, prices) = (PairGraph::new(&mesh), prices(&mesh, &mut Random::new(seed)));
        let mut distances = Distances::new(&graph);
        // The tables must keep nothing from an earlier solve.
        distances.solve(&vec![0.0; mesh.links]);
        distances.solve(&prices);
        let (mut total, mut received) = (0.0, vec![0.0; mesh.sites.len()]);
        let traced = distances.trace(&mesh, &prices, |arc, mbps| {
            total += mbps * f64::from(prices[mesh.link(arc)]);
            received[mesh.arc(arc).to as usize] += mbps;
            received[mesh.arc(arc).from as usize] -= mbps;
        });
        assert!(traced.is_some());
        assert!((total - least_total(&mesh, &prices)).abs() < 1e-4, "seed {seed}");
        assert_eq!(received[4..], [-2.0, 1.0, 3.0, -0.5, 2.0, 0.0, 0.0, -1.0]);
    }
}

#[test]
fn a_links_saving_is_what_the_flows_gain_when_it_alone_gets_cheaper() {
    let mut gains = 0;
    for seed in 0..4 {
        let instance = instance(seed);
        let mesh = Mesh::single(&instance);
        let (graph, prices) = (PairGraph::new(&mesh), prices(&mesh, &mut Random::new(seed)));
        let new_prices: Vec<_> = prices.iter().map(|price| price / 10.0).collect();
        let mut distances = Distances::new(&graph);
        distances.solve(&prices);
        let before = least_total(&mesh, &prices);
        for (link, saving) in distances.savings(&new_prices).into_iter().enumerate() {
            let mut changed = prices.clone();
            changed[link] = new_prices[link];
            let gain = before - least_total(&mesh, &changed);
            assert!((f64::from(saving) - gain).abs() < 1e-4, "seed {seed}, link {link}");
            gains += usize::from(gain > 1e-2);
        }
    }
    assert!(gains > 10, "{gains}");
}
