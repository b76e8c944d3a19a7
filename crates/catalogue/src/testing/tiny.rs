//! Scenarios that are small enough for brute force, and use every key.

use meshbeam_network::settings::{Preset, Weather};
use meshbeam_network::{ANY_GATEWAY, CableRoute, Condition, Demand, Link, Owned, Scenario};
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::generate::with_products;

/// Four or five sites, with every kind of product at prices close enough to compete. Some have a
/// condition, owned equipment, a wire, a hop limit, or a demand between two named sites.
pub fn tiny(seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let count = rng.random_range(4..=5);
    let spots: Vec<_> =
        (0..count).map(|_| [(); 2].map(|()| rng.random_range(0.0..2000.0))).collect();
    let mut scenario = with_products(&spots);
    let kept = ["5 GHz sector", "5 GHz dish", "60 GHz dish", "optical", "fibre"];
    scenario.products.retain(|product| kept.contains(&product.name.as_str()));
    for (product, least) in scenario.products.iter_mut().zip([10, 22, 28, 30, 20]) {
        product.price = f64::from(10 * rng.random_range(least..least + 15));
        product.client_price = product.client_price.map(|_| 160.0);
        product.price_per_m = product.price_per_m.map(|_| 0.25);
        product.max_clients = product.max_clients.map(|_| rng.random_range(2..=3));
    }
    scenario.bands[0].channels.truncate(rng.random_range(1..=2));
    scenario.bands[1].channels.truncate(1);
    let name = |site: usize| format!("s{site}");
    for (index, site) in scenario.sites.iter_mut().enumerate() {
        site.gateway = index == 0 || (index == 4 && rng.random_bool(0.3));
        site.price = rng.random_bool(0.3).then_some(150.0);
        site.relay = (index > 1 && rng.random_bool(0.25)).then_some(false);
        site.max_devices = rng.random_bool(0.5).then(|| rng.random_range(2..=3));
    }
    let mut pairs: Vec<_> = (1..count).map(|b| [rng.random_range(0..b.min(2)), b]).collect();
    let mut others: Vec<_> = (1..count)
        .flat_map(|b| (0..b).map(move |a| [a, b]))
        .filter(|pair| !pairs.contains(pair))
        .collect();
    others.shuffle(&mut rng);
    pairs.extend(&others[..6 - count]);
    let mut links: Vec<_> = pairs.iter().map(|&[a, b]| Link::new(name(a), name(b))).collect();
    links.iter_mut().for_each(|link| link.fso = rng.random_bool(0.6));
    links[4].wired_mbps = rng.random_bool(0.15).then_some(80.0);
    scenario.cable_routes.push(CableRoute::new(name(others[2][0]), name(others[2][1]), 800.0));
    if rng.random_bool(0.35) {
        let (link, product) = (&links[rng.random_range(0..4)], kept[rng.random_range(0..4)]);
        scenario.owned.push(Owned::new(product, &link.a, &link.b));
    }
    let mut demands = Vec::new();
    for site in (1..4).filter(|&site| site == 3 || rng.random_bool(0.85)).collect::<Vec<_>>() {
        let mut demand = Demand::new(
            ANY_GATEWAY,
            name(site),
            *[20.0, 60.0, 110.0, 400.0].choose(&mut rng).unwrap_or(&1.0),
        );
        demand.peak_mbps = rng.random_bool(0.15).then_some(300.0);
        demands.push(demand);
        demands.extend(rng.random_bool(0.4).then(|| Demand::new(name(site), ANY_GATEWAY, 30.0)));
    }
    demands.extend(
        rng.random_bool(0.3).then(|| Demand::new(name(3), name(rng.random_range(1..3)), 120.0)),
    );
    let (mut condition, mut weather) = (Condition::new("bad"), Weather::default());
    condition.keep = [0.0, 0.25, 1.0][rng.random_range(0..3)];
    match rng.random_range(0..6) {
        0 => weather.preset = Some(Preset::Fog),
        1 => weather.rain_mm_per_h = Some(80.0),
        2 => condition.links_down.push([links[0].a.clone(), links[0].b.clone()]),
        3 => condition.optics_down = true,
        _ => condition.name.clear(),
    }
    condition.weather = Some(weather);
    scenario.conditions.extend((!condition.name.is_empty()).then_some(condition));
    scenario.routing.max_hops = rng.random_bool(0.15).then_some(2);
    (scenario.links, scenario.demands) = (Some(links), Some(demands));
    scenario
}
