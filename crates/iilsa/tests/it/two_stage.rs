use meshbeam_iilsa::{Error, Settings, Stage, two_stage};
use meshbeam_network::testing::{brute_force, tiny_scenario};
use meshbeam_network::{Control, Instance, connect};
use meshbeam_solver::Solver;

use crate::{checked_scale, grid};

fn run(instance: &Instance, iterations: usize) -> Result<Vec<Stage>, Error> {
    let settings = Settings::default().with_iterations(iterations);
    let solver = Solver::named("microlp").unwrap();
    two_stage(instance, &settings, &solver, &Control::default(), |first, control| {
        Ok(connect(first, control)?)
    })
}

#[test]
fn each_stage_adds_a_link_and_loses_nothing() {
    let mut upgrades = 0;
    for seed in 0..150 {
        let instance = Instance::new(&tiny_scenario(seed)).unwrap();
        let Some(best) = brute_force(&instance) else {
            assert!(matches!(run(&instance, 5), Err(Error::NoPlan(_))), "seed {seed}");
            continue;
        };
        let stages = run(&instance, 5).unwrap();
        for pair in stages.windows(2) {
            let [before, after] = [&pair[0], &pair[1]].map(|stage| {
                checked_scale(&instance.with_fso_links(&stage.fso_links).unwrap(), &stage.routing)
            });
            assert!(
                before <= after && after <= best.scale(&instance) * (1.0 + 1e-9),
                "seed {seed}"
            );
            assert_eq!(pair[1].fso_links.len(), pair[0].fso_links.len() + 1);
            assert!(pair[0].fso_links.iter().all(|link| pair[1].fso_links.contains(link)));
            upgrades += 1;
        }
    }
    assert!(upgrades > 50);
}

#[test]
fn a_smaller_budget_gives_the_first_stages_of_a_larger_one() {
    let [short, long] = [2, 4].map(|budget| run(&grid(budget), 10).unwrap());
    assert_eq!((short.len(), long.len()), (3, 5));
    assert_eq!(short, long[..3]);
    assert!(
        long[4].routing.throughput_mbps(&grid(4)) > 131.0,
        "no radio plan is known to pass 131"
    );
}
