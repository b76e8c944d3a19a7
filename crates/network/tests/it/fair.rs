use meshbeam_network::settings::Airtime;
use meshbeam_network::testing::{brute_force, tiny_scenario};
use meshbeam_network::{Control, Hop, Instance, Medium, Routing, connect, generate};

use crate::{assert_close, instance, plan_of};

/// For each row, the share of it that each commodity takes at a scale of 1.
fn rows(instance: &Instance, routing: &Routing) -> Vec<Vec<f64>> {
    let mut rows: Vec<_> = routing.hops().collect();
    if instance.scenario().interference.airtime == Airtime::AllLinks {
        for medium in (0..instance.channels()).map(Medium::Rf) {
            rows.extend((0..instance.topology().arcs().len()).map(|arc| Hop { arc, medium }));
        }
    }
    let share = |row: Hop, hop: &Hop| {
        let counts = match row.medium {
            Medium::Fso => row == *hop,
            medium => medium == hop.medium && instance.conflicts().between(row.arc, hop.arc),
        };
        if counts { 1.0 / instance.capacity_mbps(hop.arc, hop.medium) } else { 0.0 }
    };
    let shares = |row| {
        let routes = instance.commodities().iter().zip(&routing.routes);
        let each = routes.map(|(commodity, paths)| {
            commodity.mbps * paths[0].hops.iter().map(|hop| share(row, hop)).sum::<f64>()
        });
        each.collect()
    };
    rows.into_iter().map(shares).collect()
}

/// Raises all growing scales until a row fills, stops those in it, and repeats.
fn fill_naively(rows: &[Vec<f64>]) -> Vec<f64> {
    let (mut scales, mut growing) = (vec![0.0; rows[0].len()], vec![1.0; rows[0].len()]);
    let dot = |row: &[f64], other: &[f64]| row.iter().zip(other).map(|(a, b)| a * b).sum::<f64>();
    while growing.contains(&1.0) {
        let open = rows.iter().filter(|row| dot(row, &growing) > 0.0);
        let steps = open.map(|row| ((1.0 - dot(row, &scales)) / dot(row, &growing), row));
        let (step, full) = steps.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap();
        for ((scale, grows), &share) in scales.iter_mut().zip(&mut growing).zip(full) {
            *scale += step * *grows;
            *grows = if share > 0.0 { 0.0 } else { *grows };
        }
    }
    scales
}

#[test]
fn fair_rates_are_those_of_progressive_filling() {
    let tiny = (0..80).map(|seed| instance(&tiny_scenario(seed)));
    let tiny = tiny.filter_map(|instance| Some((brute_force(&instance)?, instance)));
    let larger = (0..6).map(|seed| {
        let mut scenario = generate::city(60, seed);
        scenario.sites.iter_mut().take(4).for_each(|hub| hub.gateway = true);
        scenario.interference.airtime = [Airtime::UsedLinks, Airtime::AllLinks][seed as usize % 2];
        let instance = instance(&scenario);
        let mut routing = connect(&instance, &Control::default()).unwrap();
        let hops = routing.routes.iter_mut().flat_map(|paths| &mut paths[0].hops);
        hops.for_each(|hop| hop.medium = Medium::Rf(hop.arc / 2 % 2));
        (routing, instance)
    });
    let mut raised = 0;
    for (routing, instance) in tiny.chain(larger) {
        let scales = fill_naively(&rows(&instance, &routing));
        let plan = plan_of(&instance, routing);
        assert_close(plan.scale, scales.iter().copied().fold(f64::INFINITY, f64::min));
        let rates = plan.details.unwrap().fair_rates;
        assert_eq!(rates.len(), scales.len());
        for ((rate, commodity), scale) in rates.iter().zip(instance.commodities()).zip(scales) {
            assert_close(rate.mbps, scale * commodity.mbps);
            raised += usize::from(scale > 1.01 * plan.scale);
        }
    }
    assert!(raised > 50, "only {raised} demands rose above the common scale");
}
