//! Every formulation and back end finds the true optimum.

use meshbeam_network::{Demand, Link, Scenario, Site, connect};

use super::*;

#[test]
fn formulations_and_back_ends_agree_with_brute_force() {
    for seed in 0..40 {
        let instance = tinier(seed, Mode::SinglePath);
        let truth = best_single_path_mbps(&instance);
        for solver in Solver::built_in() {
            // microlp has no cuts, and needs seconds for the paper's programme on some seeds.
            let is_slow = solver.name() == "microlp" && seed >= 12;
            for formulation in FORMULATIONS.into_iter().take(if is_slow { 1 } else { 2 }) {
                let case = format!("seed {seed}, {solver}, {formulation}");
                match (solve(&instance, &settings(&solver, formulation)), truth) {
                    (Ok(plan), Some(truth)) => {
                        assert!(
                            is_close(plan.throughput_mbps, truth),
                            "{case}: {} for {truth}",
                            plan.throughput_mbps
                        );
                        assert!(plan.bound_mbps.unwrap() >= truth * (1.0 - 1e-9), "{case}");
                    }
                    (Err(Error::NoPlan(_)), None) => {}
                    (other, _) => panic!("{case}: {other:?} for {truth:?}"),
                }
            }
        }
    }
}

#[test]
fn a_poor_start_is_improved_to_the_optimum() {
    for seed in 0..60 {
        let instance = tiny(seed, Mode::SinglePath);
        let Some(truth) = best_single_path_mbps(&instance) else { continue };
        let prover = Prover::new(&instance, &Settings::default());
        assert!(prover.offer(connect(&instance, &Control::default()).unwrap()).unwrap());
        prover.solve(&Control::default()).unwrap();
        assert!(
            prover.is_proved() && is_close(checked(&instance, &prover).throughput_mbps, truth),
            "seed {seed}"
        );
    }
}

#[test]
fn kept_links_are_part_of_the_problem() {
    for seed in 0..30 {
        let free = tiny(seed, Mode::SinglePath);
        let Ok(instance) = free.with_fso_links(&[seed as usize % 3]) else { continue };
        let found = solve(&instance, &Settings::default()).ok().map(|plan| plan.throughput_mbps);
        let truth = best_single_path_mbps(&instance);
        assert!(is_close(found.unwrap_or(0.0), truth.unwrap_or(0.0)), "seed {seed}");
    }
}

#[test]
fn in_split_mode_the_formulations_agree_and_never_fall_below_single_paths() {
    for seed in 0..14 {
        let Some(single) = best_single_path_mbps(&tinier(seed, Mode::SinglePath)) else { continue };
        let instance = tinier(seed, Mode::Split);
        let [compact, paper] = FORMULATIONS.map(|formulation| {
            solve(&instance, &settings(&Solver::best(), formulation)).unwrap().throughput_mbps
        });
        assert!(is_close(compact, paper), "seed {seed}: {compact} and {paper}");
        assert!(compact >= single * (1.0 - 1e-4), "seed {seed}");
    }
}

#[test]
fn splitting_fills_both_sides_of_a_diamond_if_the_hop_limit_allows() {
    let sites = ["s", "left", "right", "t"]
        .into_iter()
        .zip(0..)
        .map(|(id, x)| Site::planar(id, f64::from(x), 0.0));
    let mut scenario = Scenario::new(sites.collect());
    let links =
        [("s", "left", 100.0), ("left", "t", 100.0), ("s", "right", 60.0), ("right", "t", 60.0)];
    let link = |(a, b, mbps)| {
        let mut link = Link::new(a, b);
        link.rf_mbps = Some(mbps);
        link
    };
    scenario.links = Some(links.map(link).into());
    scenario.demands = Some(vec![Demand::new("s", "t", 1.0)]);
    scenario.rf.channels = 4;
    for (mode, stretch, mbps) in
        [(Mode::SinglePath, 2.0, 100.0), (Mode::Split, 1.5, 100.0), (Mode::Split, 2.0, 160.0)]
    {
        (scenario.routing.mode, scenario.routing.stretch) = (mode, stretch);
        let instance = Instance::new(&scenario).unwrap();
        for formulation in FORMULATIONS {
            let plan = solve(&instance, &settings(&Solver::best(), formulation)).unwrap();
            assert!(
                is_close(plan.throughput_mbps, mbps),
                "{mode:?} {formulation}: {}",
                plan.throughput_mbps
            );
        }
    }
}

#[test]
fn the_unit_of_the_weights_does_not_matter() {
    let mut scenario = tiny_scenario(3);
    let truth = best_single_path_mbps(&Instance::new(&scenario).unwrap()).unwrap();
    for factor in [1e-3, 1e7] {
        scenario.demands.iter_mut().flatten().for_each(|demand| demand.mbps *= factor);
        let instance = Instance::new(&scenario).unwrap();
        for formulation in FORMULATIONS {
            assert!(is_close(
                solve(&instance, &settings(&Solver::best(), formulation)).unwrap().throughput_mbps,
                truth
            ));
        }
    }
}
