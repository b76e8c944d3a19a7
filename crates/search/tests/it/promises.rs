use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use meshbeam_network::{Atmosphere, Control, Instance, generate};
use meshbeam_search::{Settings, search};

use crate::{checked, effort};

#[test]
fn a_seed_gives_one_plan_at_any_thread_count() {
    let mut grid = generate::grid(4, 2000.0);
    grid.fso.budget = 6;
    for scenario in [generate::city(200, 1), generate::field(60, 2), grid] {
        let instance = Instance::new(&scenario).unwrap();
        let [one, two, five] = [1, 2, 5].map(|threads| {
            checked(
                &instance,
                &effort(0.02),
                &Control::default().with_seed(7).with_threads(threads),
            )
        });
        assert_eq!(one, two);
        assert_eq!(one, five);
    }
}

#[test]
fn a_start_is_never_made_worse() {
    let instance = Instance::new(&generate::city(200, 3)).unwrap();
    let start = search(&instance, &effort(0.05), &Control::default()).unwrap().routing;
    let start_mbps = start.throughput_mbps(&instance);
    assert!(checked(&instance, &effort(0.0), &Control::default()).throughput_mbps < start_mbps);
    for amount in [0.0, 0.001] {
        let plan =
            checked(&instance, &effort(amount).with_start(start.clone()), &Control::default());
        assert!(plan.throughput_mbps >= start_mbps * (1.0 - 1e-9));
    }
}

#[test]
fn a_start_that_no_longer_fits_is_repaired() {
    let mut roomy = generate::field(60, 4);
    roomy.fso.budget = 5;
    let start = search(&Instance::new(&roomy).unwrap(), &effort(0.02), &Control::default());
    let settings = effort(0.0).with_start(start.unwrap().routing);
    let mut tight = roomy.clone();
    (tight.rf.channels, tight.rf.radios, tight.fso.budget, tight.routing.stretch) = (4, 2, 1, 1.0);
    for instance in [
        Instance::new(&tight).unwrap(),
        Instance::new(&roomy).unwrap().with_atmosphere(Atmosphere::FOG),
        Instance::new(&generate::city(50, 1)).unwrap(),
    ] {
        assert!(checked(&instance, &settings, &Control::default()).throughput_mbps > 0.0);
    }
}

#[test]
fn an_interrupt_delivers_the_best_plan_reported() {
    let instance = Instance::new(&generate::city(200, 5)).unwrap();
    let (flag, reports) = (Arc::new(AtomicBool::new(false)), Arc::new(Mutex::new(Vec::new())));
    let control = Control::default().with_time_limit(Duration::from_secs(3600));
    let control = control.with_interrupt(flag.clone()).with_observer({
        let reports = reports.clone();
        move |progress| {
            let mut reports = reports.lock().unwrap();
            reports.extend(progress.throughput_mbps);
            flag.store(reports.len() >= 3, Ordering::Relaxed);
        }
    });
    let plan = checked(&instance, &Settings::default(), &control);
    let reported_mbps = reports.lock().unwrap().iter().copied().fold(0.0, f64::max);
    assert!((plan.throughput_mbps / reported_mbps - 1.0).abs() < 1e-9);
}
