//! Holds the incremental bookkeeping against sums made from nothing, after every move.

use meshbeam_network::settings::Airtime;
use meshbeam_network::{Condition, Control, Instance, generate};

use crate::allowance::Allowance;
use crate::mesh::{Mesh, Paths};
use crate::neighbourhood::Neighbourhood;
use crate::paths::{MoveMix, PathSearch, Solution, repair};
use crate::penalty::Penalty;
use crate::trees::TreeSearch;

fn cost_from_nothing(mesh: &Mesh<'_>, paths: &Paths, penalty: Penalty) -> f64 {
    let loads = Solution::new(mesh, paths.clone()).loads;
    let hops = mesh.flows.iter().zip(paths).flat_map(|(flow, path)| {
        path.iter().map(|&hop| {
            let airtime = if hop.medium == mesh.fso() { 0.0 } else { mesh.share_per_mbps(hop) };
            flow.mbps * (penalty.per_hop + penalty.airtime * airtime)
        })
    });
    let rows = loads
        .rows()
        .map(|row| penalty.part(loads.cell(row).share) * penalty.of(loads.cell(row).fill));
    hops.chain(rows).sum::<f64>() + penalty.per_radio * loads.equipment.radios_in_use as f64
}

fn instances() -> Vec<Instance> {
    let mut instances = Vec::new();
    for mut scenario in [generate::grid(4, 2000.0), generate::city(40, 1), generate::field(30, 2)] {
        for (airtime, conditions) in
            [(Airtime::UsedLinks, 0), (Airtime::AllLinks, 1), (Airtime::UsedLinks, 1)]
        {
            (scenario.interference.airtime, scenario.fso.budget) = (airtime, 2);
            scenario.conditions = vec![Condition::without_optics(0.5); conditions];
            instances.push(Instance::new(&scenario).unwrap());
        }
    }
    instances
}

#[test]
fn every_move_on_paths_leaves_a_valid_plan_at_the_cost_that_it_claims() {
    for instance in instances() {
        let mesh = Mesh::with_conditions(&instance);
        let mut search = PathSearch::new(&mesh, first_paths(&mesh), 1);
        (search.swap_share, search.mix) = (0.7, MoveMix::BROAD);
        assert_eq!(audit(&mesh, &mut search, 250), 0);
    }
}

#[test]
fn every_move_on_trees_leaves_a_valid_plan_at_the_cost_that_it_claims() {
    let inexact = instances().into_iter().map(|instance| {
        let mesh = Mesh::with_conditions(&instance);
        audit(&mesh, &mut TreeSearch::new(&mesh, &first_paths(&mesh), 1), 500)
    });
    // A loop can last for hundreds of moves, but most states must have been compared exactly.
    let inexact: Vec<_> = inexact.collect();
    assert!(inexact.iter().sum::<usize>() < 250 * inexact.len(), "{inexact:?}");
}

fn first_paths(mesh: &Mesh<'_>) -> Paths {
    repair(mesh, vec![Vec::new(); mesh.flows.len()], &Control::default()).unwrap()
}

/// Returns how often the saved paths cost less than was claimed, as they do once a loop is cut.
fn audit<'a>(mesh: &Mesh<'_>, search: &mut impl Neighbourhood<'a>, moves: usize) -> usize {
    let (instance, start) = (mesh.copies[0].instance, first_paths(mesh));
    let penalty = Penalty::smooth(mesh, 0.3 * search.loads().congestion(), 0.5, 0.1);
    search.loads().set_penalty(penalty);
    let first_cost = cost_from_nothing(mesh, &start, penalty);
    let offset = first_cost - search.loads().cost();
    let (mut paths, mut inexact) = (start.clone(), 0);
    let mut clock = Allowance::new(&Control::default(), None).clock();
    for _ in 0..moves {
        search.try_move(1.0, &mut clock);
        search.save(&mut paths);
        let (outcome, loads) = (mesh.outcome(&paths), search.loads());
        outcome.validate(instance).unwrap();
        let error = (loads.cost() + offset - cost_from_nothing(mesh, &paths, penalty)) / first_cost;
        assert!(error > -1e-9, "{error}");
        if error > 1e-9 {
            inexact += 1;
            continue;
        }
        assert!((outcome.scale(instance) * loads.congestion() - 1.0).abs() < 1e-9);
        assert_eq!(loads.equipment.bought, outcome.optical_links(instance).len());
    }
    assert_ne!(paths, start);
    inexact
}
