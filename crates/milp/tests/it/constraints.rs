//! Rules of the user's own.

use meshbeam_milp::ExtraConstraint;
use meshbeam_network::{Medium, Scenario, Site};

use super::*;

fn with_rule(formulation: Formulation, rule: &ExtraConstraint) -> Settings {
    let mut settings = settings(&Solver::best(), formulation);
    settings.constraints.push(rule.clone());
    settings
}

fn chain() -> Instance {
    let site = |index: u8| Site::planar(format!("s{index}"), 2000.0 * f64::from(index), 0.0);
    let mut scenario = Scenario::new(vec![site(0).as_gateway(), site(1), site(2)]);
    (scenario.fso.budget, scenario.rf.channels) = (2, 3);
    Instance::new(&scenario).unwrap()
}

#[test]
fn a_rule_that_caps_purchases_acts_as_a_lower_budget() {
    let one_link = ExtraConstraint::new(|plan| {
        let instance = plan.instance();
        let bought =
            (0..instance.topology().links().len()).filter(|&link| !instance.is_built(link));
        let terms: Vec<_> = bought.map(|link| (plan.optical(link), 1.0)).collect();
        plan.model().at_most("one_link", terms, 1.0);
    });
    for seed in 0..24 {
        let with_budget = |budget| {
            let mut scenario = tiny_scenario(seed);
            (scenario.fso.budget, scenario.routing.stretch) = (budget, 1.5);
            scenario.rf.channels = 1;
            Instance::new(&scenario).unwrap()
        };
        let Some(truth) = best_single_path_mbps(&with_budget(1)) else { continue };
        let (instance, settings) =
            (with_budget(3), with_rule(FORMULATIONS[seed as usize / 2 % 2], &one_link));
        let prover = Prover::new(&instance, &settings);
        let tempting = brute_force(&instance).unwrap();
        let is_better = tempting.throughput_mbps(&instance) > truth * 1.0001;
        assert!(!(prover.offer(tempting).unwrap() && is_better), "seed {seed}");
        prover.offer(brute_force(&with_budget(1)).unwrap()).unwrap();
        prover.tighten_bound(&Control::default()).unwrap();
        prover.solve(&Control::default()).unwrap();
        assert!(
            prover.is_proved() && is_close(checked(&instance, &prover).throughput_mbps, truth),
            "seed {seed}"
        );
    }
}

#[test]
fn a_rule_can_demand_a_channel_that_does_not_pay() {
    let rule = ExtraConstraint::new(|plan| {
        let tuned = plan.tuned(2, 2);
        plan.model().at_least("keep_the_radio", [(tuned, 1.0)], 1.0);
    });
    let instance = chain();
    let prover = Prover::new(&instance, &with_rule(Formulation::Compact, &rule));
    prover.solve(&Control::default()).unwrap();
    let routing = prover.outcome().unwrap().routing;
    assert!(prover.is_proved() && routing.hops().any(|hop| hop.medium == Medium::Rf(2)));
    assert!(routing.throughput_mbps(&instance) < best_single_path_mbps(&instance).unwrap() / 2.0);
}

#[test]
fn a_rule_that_no_plan_meets_is_named_as_the_cause() {
    let rule = ExtraConstraint::new(|plan| {
        let terms = [(plan.optical(0), 1.0), (plan.optical(1), 1.0)];
        plan.model().at_least("three_of_two", terms, 3.0);
    });
    for formulation in FORMULATIONS {
        assert!(matches!(solve(&chain(), &with_rule(formulation, &rule)), Err(Error::RuledOut)));
    }
}
