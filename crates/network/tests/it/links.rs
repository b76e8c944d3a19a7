use std::collections::BTreeSet;

use meshbeam_network::{
    Atmosphere, Demand, Instance, Medium, Optical, Propagation, Scenario, Site, Span, generate,
};

use crate::{assert_close, instance, listed, scattered};

fn pairs(instance: &Instance) -> BTreeSet<(usize, usize)> {
    instance.topology().arcs().iter().map(|arc| (arc.from, arc.to)).collect()
}

/// For each site, the lowest site that it is joined to.
fn components(instance: &Instance) -> Vec<usize> {
    let mut lowest: Vec<_> = (0..instance.topology().sites().len()).collect();
    for _ in 0..lowest.len() {
        for arc in instance.topology().arcs() {
            lowest[arc.to] = lowest[arc.to].min(lowest[arc.from]);
        }
    }
    lowest
}

#[test]
fn the_papers_grid_has_its_diagonals() {
    let grid = instance(&generate::grid(4, 2000.0));
    assert_eq!(grid.topology().links().len(), 42);
    let side = grid.link_budget(grid.topology().arc_named("1", "5").unwrap());
    assert_close(side.rf_mbps, 100.0 * (-0.16f64).exp());
}

#[test]
fn every_pair_in_range_is_a_link() {
    for seed in 0..6 {
        let instance = instance(&scattered(50, 15_000.0, seed % 2 == 1, seed));
        let all = (0..50).flat_map(|a| (0..50).map(move |b| (a, b)));
        let in_range = |&(a, b): &_| a != b && instance.topology().distance_m(a, b) <= 3162.277;
        assert_eq!(pairs(&instance), all.filter(in_range).collect());
    }
}

#[test]
fn distances_are_geodesic() {
    let sites = vec![Site::geographic("a", 0.0, 0.0).as_gateway(), Site::geographic("b", 0.0, 1.0)];
    let equatorial_degree_m = 6_378_137f64.to_radians();
    assert_close(instance(&Scenario::new(sites)).topology().distance_m(0, 1), equatorial_degree_m);
}

#[test]
fn neighbours_thins_the_links_and_cuts_nothing_off() {
    for seed in 0..12 {
        let mut scenario = scattered(70, 20_000.0, seed % 2 == 1, seed);
        let full = instance(&scenario);
        scenario.rf.neighbours = Some(1 + seed as u32 % 3);
        let thin = instance(&scenario);
        assert!(pairs(&thin).is_subset(&pairs(&full)) && pairs(&thin) != pairs(&full));
        assert_eq!(components(&thin), components(&full), "seed {seed}");
    }
}

#[test]
fn the_hop_limit_counts_radio_hops_where_the_radio_reaches() {
    let mut scenario = listed(&[
        ("a", "b", 50.0),
        ("b", "c", 50.0),
        ("c", "d", 50.0),
        ("a", "d", 0.0),
        ("d", "e", 0.0),
    ]);
    scenario.demands = Some(vec![Demand::new("a", "d", 1.0), Demand::new("a", "e", 1.0)]);
    let instance = instance(&scenario);
    let limits = instance.commodities().iter().map(|one| (one.least_hops, one.max_hops));
    assert_eq!(limits.collect::<Vec<_>>(), [(3, 4), (2, 3)]);
}

#[test]
fn fog_leaves_a_site_behind_a_long_optical_link_unserved() {
    let mut scenario = listed(&[("a", "b", 50.0), ("b", "far", 0.0)]);
    scenario.sites[2].x_m = Some(2500.0);
    scenario.fso.budget = 1;
    let clear = instance(&scenario);
    let fog = clear.with_atmosphere(Atmosphere::FOG);
    assert_eq!((clear.unserved().len(), clear.optical(1)), (0, Optical::Candidate));
    assert_eq!((fog.total_mbps(), fog.optical(1)), (1.0, Optical::Unusable));
    assert!(fog.unserved()[0].to == "far" && fog.unserved()[0].reason.contains("weather"));
}

#[test]
fn a_fixed_placement_lights_its_links_and_no_others() {
    let mut scenario = listed(&[("a", "b", 50.0), ("b", "c", 50.0), ("c", "d", 50.0)]);
    scenario.links.as_mut().unwrap()[2].installed = true;
    scenario.fso.budget = 1;
    let free = instance(&scenario);
    let fixed = free.with_named_fso_links(&[["c".into(), "b".into()]]).unwrap();
    assert_eq!(
        [0, 1, 2].map(|link| fixed.optical(link)),
        [Optical::Unusable, Optical::Lit, Optical::Lit]
    );
    assert!(free.with_fso_links(&[0, 2]).is_ok(), "an installed link is free");
    assert!(
        free.with_fso_links(&[0, 1]).unwrap_err().to_string().contains("raise fso.budget to 2")
    );
    assert!(free.with_named_fso_links(&[["a".into(), "d".into()]]).is_err());
}

#[test]
fn a_propagation_model_sets_capacities_and_nonsense_counts_as_none() {
    struct OneWay;
    impl Propagation for OneWay {
        fn rf_mbps(&self, span: &Span<'_>, _: f64) -> f64 {
            if span.from.gateway { 7.0 } else { f64::NAN }
        }
    }
    let sites = vec![Site::planar("a", 0.0, 0.0).as_gateway(), Site::planar("b", 100.0, 0.0)];
    let built = Instance::builder(&Scenario::new(sites)).propagation(OneWay).build().unwrap();
    assert_eq!([0, 1].map(|arc| built.capacity_mbps(arc, Medium::Rf(0))), [7.0, 0.0]);
}

#[test]
fn generated_networks_repeat_and_are_served() {
    let all = |seed| {
        [generate::random(20, 8000.0, seed), generate::city(200, seed), generate::field(100, seed)]
    };
    for ((first, again), other) in all(1).into_iter().zip(all(1)).zip(all(2)) {
        assert!(first == again && first != other);
        let instance = instance(&first);
        assert!(20 * instance.unserved().len() < instance.demands().len());
    }
}
