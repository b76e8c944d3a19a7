//! Made-up scenarios with products, for tuning and benchmarks. A seed fixes each one, and the
//! density of sites is the same at any size. The prices are examples.

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use meshbeam_network::settings::Preset;
use meshbeam_network::{
    ANY_GATEWAY, CableRoute, Condition, Demand, Link, Product, ProductKind, Scenario, Site,
};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Spot = [f64; 2];

/// Farms in clusters that relay for nobody, and hilltops that may get a mast, around one exchange.
/// Each farm draws 1, 2 or 4 times `mbps`.
pub fn countryside(farms: usize, mbps: f64, seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let (hills, side_m) = (2 + farms / 9, 1450.0 * (farms as f64).sqrt());
    let mut spots = vec![[side_m / 2.0; 2]];
    spots.extend((0..hills).map(|_| spot(&mut rng, side_m)));
    spots.extend(clusters(&mut rng, farms, 8, side_m, 600.0));
    let mut scenario = with_products(&spots);
    for (index, site) in scenario.sites.iter_mut().enumerate() {
        match index {
            0 => (site.gateway, site.max_devices) = (true, Some(10)),
            _ if index <= hills => {
                (site.price, site.max_devices) =
                    (Some(one_of(&mut rng, &[1000.0, 2000.0, 3500.0])), Some(8));
            }
            _ => (site.relay, site.max_devices) = (Some(false), Some(2)),
        }
    }
    let mut links = Vec::new();
    for b in 1..spots.len() {
        let nearest = (0..b.min(hills + 1)).min_by_key(|&a| apart_m(spots[a], spots[b]).to_bits());
        for a in 0..b {
            let (is_mast, is_trunk) = (a <= hills, b <= hills);
            let horizon_m = if is_trunk {
                14_000.0
            } else if is_mast {
                6000.0
            } else {
                2500.0
            };
            if Some(a) == nearest
                || rng.random_bool((-apart_m(spots[a], spots[b]) / horizon_m).exp())
            {
                links.push(link(&scenario, [a, b], is_mast));
            }
        }
    }
    scenario.cable_routes = (1..=2)
        .map(|hill| route(&scenario, [0, hill], 1.3 * apart_m(spots[0], spots[hill])))
        .collect();
    scenario.links = Some(links);
    scenario.demands = Some(both_ways(
        &mut rng,
        &scenario.sites[hills + 1..],
        &[mbps, mbps, 2.0 * mbps, 4.0 * mbps],
        50.0,
    ));
    scenario
}

/// Roofs in a city, of which one in 20 is tall and sees far. Each draws 1, 2 or 4 times `mbps`.
/// Lines to the nearest roofs and the nearest tall ones may be used, and the others only interfere.
pub fn rooftops(roofs: usize, mbps: f64, seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let roofs = roofs.max(8);
    let (tall, gateways) = ((roofs / 20).max(3), roofs.div_ceil(270) + usize::from(mbps >= 100.0));
    let spots = clusters(&mut rng, roofs, 25, 320.0 * (roofs as f64).sqrt(), 450.0);
    let mut scenario = with_products(&spots);
    for (index, site) in scenario.sites.iter_mut().enumerate() {
        site.gateway = index < gateways;
        site.max_devices = Some(if site.gateway {
            12
        } else if index < tall {
            10
        } else {
            4
        });
    }
    let (mut seen, mut usable) = (vec![Vec::new(); roofs], BTreeSet::new());
    for b in 1..roofs {
        let nearest = (0..b.min(tall)).min_by_key(|&a| apart_m(spots[a], spots[b]).to_bits());
        for a in 0..b {
            let horizon_m = if b < tall {
                6000.0
            } else if a < tall {
                2600.0
            } else {
                650.0
            };
            let chance = (-apart_m(spots[a], spots[b]) / horizon_m).exp();
            if Some(a) == nearest || rng.random_bool(0.8 * chance) {
                seen[a].push(b);
                seen[b].push(a);
            }
        }
        usable.extend(nearest.map(|a| [a, b]));
    }
    for (a, seen) in seen.iter_mut().enumerate() {
        seen.sort_by_key(|&b| apart_m(spots[a], spots[b]).to_bits());
        let among =
            |limit: usize, count: usize| seen.iter().filter(move |&&b| b < limit).take(count);
        let kept = among(roofs, 4)
            .chain(among(tall, if a < tall { 8 } else { 2 }))
            .chain(among(gateways, usize::from(a < tall)));
        usable.extend(kept.map(|&b| [a.min(b), a.max(b)]));
    }
    let pairs = seen
        .iter()
        .enumerate()
        .flat_map(|(a, seen)| seen.iter().filter(move |&&b| a < b).map(move |&b| [a, b]));
    scenario.links =
        Some(pairs.map(|pair| link(&scenario, pair, usable.contains(&pair))).collect());
    let streets = (gateways..roofs).filter(|_| roofs <= 100).map(|a| [a, seen[a][0]]);
    let streets: BTreeSet<_> = streets.map(|[a, b]| [a.min(b), a.max(b)]).collect();
    scenario.cable_routes = streets
        .iter()
        .map(|&[a, b]| route(&scenario, [a, b], 1.4 * apart_m(spots[a], spots[b])))
        .collect();
    scenario.demands = Some(both_ways(
        &mut rng,
        &scenario.sites[gateways..],
        &[mbps, 2.0 * mbps, 4.0 * mbps],
        50.0,
    ));
    scenario
}

/// As [`rooftops`], with the traffic of mobile masts.
pub fn cell_sites(roofs: usize, seed: u64) -> Scenario {
    let (mut scenario, mut rng) = (rooftops(roofs, 200.0, seed), ChaCha8Rng::seed_from_u64(!seed));
    let masts: Vec<_> = scenario.sites.iter().filter(|site| !site.gateway).cloned().collect();
    scenario.demands =
        Some(both_ways(&mut rng, &masts, &[200.0, 200.0, 500.0, 1000.0, 2000.0], 0.0));
    scenario
}

/// The scenario, with all of its traffic to be kept in a storm of 30 mm/h.
pub fn in_storm(mut scenario: Scenario) -> Scenario {
    let mut storm = Condition::new("storm");
    (storm.keep, storm.weather.insert(Default::default()).rain_mm_per_h) = (1.0, Some(30.0));
    scenario.conditions.push(storm);
    scenario
}

/// The scenario, with a quarter of its traffic to be kept in fog.
pub fn in_fog(mut scenario: Scenario) -> Scenario {
    let mut fog = Condition::new("fog");
    (fog.keep, fog.weather.insert(Default::default()).preset) = (0.25, Some(Preset::Fog));
    scenario.conditions.push(fog);
    scenario
}

/// The capacitated minimum spanning tree: no cable carries more than `capacity` sites. The gateway
/// is in the middle if the seed is even, and otherwise in a corner.
pub fn capacitated_tree(sites: usize, capacity: usize, seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut spots = vec![[if seed.is_multiple_of(2) { 50.0 } else { 0.0 }; 2]];
    spots.extend((0..sites).map(|_| spot(&mut rng, 100.0)));
    let mut scenario = with_cable(&spots, capacity as f64);
    let pairs = (0..spots.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
    scenario.cable_routes =
        pairs.map(|[a, b]| route(&scenario, [a, b], apart_m(spots[a], spots[b]))).collect();
    scenario
}

/// The Steiner tree in a sparse random graph, with twice as many routes as sites.
pub fn steiner_tree(sites: usize, terminals: usize, seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let sites = sites.max(6);
    let spots: Vec<_> = (0..sites).map(|_| spot(&mut rng, 1000.0)).collect();
    let mut scenario = with_cable(&spots, sites as f64);
    let mut pairs: BTreeSet<_> = (1..sites).map(|b| [rng.random_range(0..b), b]).collect();
    while pairs.len() < 2 * sites {
        let b = rng.random_range(1..sites);
        pairs.insert([rng.random_range(0..b), b]);
    }
    scenario.cable_routes = pairs
        .into_iter()
        .map(|pair| route(&scenario, pair, rng.random_range(1..=10).into()))
        .collect();
    let ends = scenario.sites[1..].choose_multiple(&mut rng, terminals.max(1));
    scenario.demands = Some(ends.map(|site| Demand::new(ANY_GATEWAY, &site.id, 1.0)).collect());
    scenario
}

/// Single-source capacitated facility location. Each hub has a wire to the gateway, and together
/// they carry `spare` times the demands.
pub fn facility_location(hubs: usize, customers: usize, spare: f64, seed: u64) -> Scenario {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let spots: Vec<_> = (0..=hubs + customers).map(|_| spot(&mut rng, 300.0)).collect();
    let mut scenario = with_cable(&spots, 1e6);
    let (mut links, mut demands) = (Vec::new(), Vec::new());
    for customer in hubs + 1..spots.len() {
        scenario.sites[customer].relay = Some(false);
        demands.push(Demand::new(
            ANY_GATEWAY,
            &scenario.sites[customer].id,
            rng.random_range(10..=50).into(),
        ));
        let routes: Vec<_> = (1..=hubs)
            .map(|hub| {
                route(&scenario, [hub, customer], 2.0 * apart_m(spots[hub], spots[customer]))
            })
            .collect();
        scenario.cable_routes.extend(routes);
    }
    let mean_mbps = spare * demands.iter().map(|demand| demand.mbps).sum::<f64>() / hubs as f64;
    for hub in 1..=hubs {
        scenario.sites[hub].price = Some(rng.random_range(300..=700).into());
        let mut wire = link(&scenario, [0, hub], true);
        wire.wired_mbps = Some((mean_mbps * rng.random_range(0.5..1.5)).ceil());
        links.push(wire);
    }
    (scenario.links, scenario.demands) = (Some(links), Some(demands));
    scenario
}

/// These sites, with sectors and dishes at 5 and 60 GHz, two licensed radios, light and fibre.
pub(crate) fn with_products(spots: &[Spot]) -> Scenario {
    let mut scenario: Scenario =
        serde_json::from_str(include_str!("generate.json")).unwrap_or_default();
    let site = |(index, [x_m, y_m]): (usize, &Spot)| {
        Site::planar(format!("s{index}"), x_m.round(), y_m.round())
    };
    scenario.sites = spots.iter().enumerate().map(site).collect();
    scenario
}

/// These sites, of which the first is the gateway, and one cable at 1 a metre.
fn with_cable(spots: &[Spot], capacity_mbps: f64) -> Scenario {
    let mut scenario = Scenario::new(with_products(spots).sites);
    let mut cable = Product::new("cable", ProductKind::Cable, 0.0);
    (cable.price_per_m, cable.capacity_mbps) = (Some(1.0), Some(capacity_mbps));
    (scenario.products, scenario.sites[0].gateway) = (vec![cable], true);
    scenario
}

fn link(scenario: &Scenario, [a, b]: [usize; 2], is_usable: bool) -> Link {
    let mut link = Link::new(&scenario.sites[a].id, &scenario.sites[b].id);
    (link.rf_mbps, link.fso) = ((!is_usable).then_some(0.0), is_usable);
    link
}

fn route(scenario: &Scenario, [a, b]: [usize; 2], length_m: f64) -> CableRoute {
    CableRoute::new(&scenario.sites[a].id, &scenario.sites[b].id, length_m.round().max(1.0))
}

/// A download for each site, and an upload of a fifth of it.
fn both_ways(
    rng: &mut ChaCha8Rng,
    sites: &[Site],
    rates_mbps: &[f64],
    peak_mbps: f64,
) -> Vec<Demand> {
    let pairs = sites.iter().flat_map(|site| {
        let mut down = Demand::new(ANY_GATEWAY, &site.id, one_of(rng, rates_mbps));
        down.peak_mbps = (peak_mbps > 0.0).then_some(peak_mbps);
        let up = Demand::new(&site.id, ANY_GATEWAY, down.mbps / 5.0);
        [down, up]
    });
    pairs.collect()
}

fn clusters(
    rng: &mut ChaCha8Rng,
    count: usize,
    each: usize,
    side_m: f64,
    spread_m: f64,
) -> Vec<Spot> {
    let centres: Vec<_> = (0..count.div_ceil(each).max(3)).map(|_| spot(rng, side_m)).collect();
    let around = |index: usize| {
        let ([x_m, y_m], angle) = (centres[index % centres.len()], rng.random_range(0.0..TAU));
        let radius_m = spread_m * (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt();
        [x_m + radius_m * angle.cos(), y_m + radius_m * angle.sin()]
    };
    (0..count).map(around).collect()
}

fn one_of(rng: &mut ChaCha8Rng, values: &[f64]) -> f64 {
    values[rng.random_range(0..values.len())]
}

fn spot(rng: &mut ChaCha8Rng, side_m: f64) -> Spot {
    [(); 2].map(|()| side_m * rng.random::<f64>())
}

fn apart_m(a: Spot, b: Spot) -> f64 {
    ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()
}
