//! Checks bands, products, cable routes and owned equipment, but for the sites that they name.

use std::collections::{HashMap, HashSet};

use super::catalogue::{Band, Owned, Product, ProductKind};
use super::problem::Problems;
use super::validate::{check_fso, check_rf};
use super::{Place, Scenario};
use crate::limits;
use crate::wording::first_of;

const PRICES: std::ops::RangeInclusive<f64> = 0.0..=1e12;

pub(super) fn check_catalogue(scenario: &Scenario, problems: &mut Problems) {
    if scenario.products.is_empty() {
        return refuse_keys_that_need_products(scenario, problems);
    }
    for (key, value, range) in [
        ("budget", scenario.budget, 0.0..=1e15),
        ("interference.blocked_db", scenario.interference.blocked_db, 0.0..=500.0),
        ("routing.max_hops", scenario.routing.max_hops.map(f64::from), 1.0..=65_534.0),
    ] {
        if let Some(value) = value {
            problems.require(Place::Setting(key), key, value, range);
        }
    }
    for (index, site) in scenario.sites.iter().enumerate() {
        if let Some(price) = site.price {
            let name = format!("price of site {:?}", site.id);
            problems.require(Place::Site(index), &name, price, PRICES);
        }
    }
    for (index, demand) in scenario.demands.iter().flatten().enumerate() {
        if let Some(mbps) = demand.peak_mbps {
            let name = format!("peak_mbps of demand {:?} → {:?}", demand.from, demand.to);
            problems.require(Place::Demand(index), &name, mbps, 0.0..=1e9);
        }
    }
    let mut names = HashSet::new();
    for (index, band) in scenario.bands.iter().enumerate() {
        check_name("band", &band.name, &mut names, Place::Band(index), problems);
        check_band(band, Place::Band(index), problems);
    }
    names.clear();
    for (index, product) in scenario.products.iter().enumerate() {
        check_name("product", &product.name, &mut names, Place::Product(index), problems);
        check_product(product, &scenario.bands, Place::Product(index), problems);
    }
    check_cable_routes(scenario, problems);
    check_owned(scenario, problems);
}

fn refuse_keys_that_need_products(scenario: &Scenario, problems: &mut Problems) {
    let Scenario { sites, demands, .. } = scenario;
    let setting = |key, is_given: bool| (key, is_given.then_some(Place::Setting(key)));
    let site = |key, is_given: fn(&super::Site) -> bool| {
        (key, sites.iter().position(is_given).map(Place::Site))
    };
    let has_peak = demands.iter().flatten().position(|demand| demand.peak_mbps.is_some());
    let given = [
        setting("bands", !scenario.bands.is_empty()),
        setting("cable_routes", !scenario.cable_routes.is_empty()),
        setting("owned", !scenario.owned.is_empty()),
        setting("budget", scenario.budget.is_some()),
        setting("currency", scenario.currency.is_some()),
        setting("interference.blocked_db", scenario.interference.blocked_db.is_some()),
        setting("routing.max_hops", scenario.routing.max_hops.is_some()),
        site("price", |site| site.price.is_some()),
        site("max_devices", |site| site.max_devices.is_some()),
        site("relay", |site| site.relay.is_some()),
        ("peak_mbps", has_peak.map(Place::Demand)),
    ];
    for (key, place) in given {
        let Some(place) = place else { continue };
        let remedy = match key {
            "budget" => "for a number of optical links, write fso.budget; for money, add products",
            _ => "add products or catalogue = \"FILE\", or remove it",
        };
        problems.add(place, format!("{key} needs products, and the scenario has none"), remedy);
    }
}

fn check_name<'a>(
    noun: &str,
    name: &'a str,
    taken: &mut HashSet<&'a str>,
    place: Place,
    problems: &mut Problems,
) {
    if name.trim().is_empty() {
        problems.add(place, format!("the {noun} has no name"), "name it");
    } else if !taken.insert(name) {
        let cause = format!("two {noun}s are named {name:?}");
        problems.add(place, cause, "rename one of them, or remove it");
    }
}

fn check_band(band: &Band, place: Place, problems: &mut Problems) {
    let Band { name, channels, .. } = band;
    if !(1..=limits::CHANNELS as usize).contains(&channels.len()) {
        let cause = format!("band {name:?} has {} channels", channels.len());
        problems.add(place.clone(), cause, format!("list from 1 to {}", limits::CHANNELS));
    } else if channels.iter().collect::<HashSet<_>>().len() < channels.len() {
        problems.add(place.clone(), format!("band {name:?} repeats a channel"), "list each once");
    }
    for (key, value, range) in [
        ("max_eirp_dbm", band.max_eirp_dbm, -100.0..=200.0),
        ("reuse_deg", band.reuse_deg, 0.001..=360.0),
    ] {
        if let Some(value) = value {
            problems.require(place.clone(), &format!("{key} of band {name:?}"), value, range);
        }
    }
}

fn check_product(product: &Product, bands: &[Band], place: Place, problems: &mut Problems) {
    use ProductKind::{Cable, Optical, Radio, Sector};
    let Product { name, kind, .. } = product;
    let clients = product.max_clients.map(f64::from);
    let numbers: [(_, _, _, &[_], &[_]); 10] = [
        ("price", Some(product.price), PRICES, &[Radio, Sector, Optical, Cable], &[]),
        ("client_price", product.client_price, PRICES, &[Sector], &[Sector]),
        ("price_per_m", product.price_per_m, 0.0..=1e6, &[Cable], &[]),
        ("capacity_mbps", product.capacity_mbps, 1e-6..=1e9, &[Cable], &[Cable]),
        ("sector_deg", product.sector_deg, 0.01..=360.0, &[Sector], &[Sector]),
        ("sector_gain_dbi", product.sector_gain_dbi, -50.0..=100.0, &[Sector], &[Sector]),
        ("max_clients", clients, 1.0..=1e6, &[Sector], &[]),
        ("min_availability", product.min_availability, 0.0..=1.0, &[Radio, Sector, Optical], &[]),
        ("target_signal_dbm", product.target_signal_dbm, -200.0..=100.0, &[Radio, Sector], &[]),
        ("min_tx_power_dbm", product.min_tx_power_dbm, -200.0..=200.0, &[Radio, Sector], &[]),
    ];
    // Each key, whether it is given, the kinds that take it, and the kinds that need it.
    let mut keys: Vec<(_, _, &[_], &[_])> = vec![
        ("band", product.band.is_some(), &[Radio, Sector], &[Sector]),
        ("rf", product.rf.is_some(), &[Radio, Sector], &[Radio, Sector]),
        ("fso", product.fso.is_some(), &[Optical], &[]),
    ];
    for (key, value, range, takers, needers) in numbers {
        keys.push((key, value.is_some(), takers, needers));
        if let Some(value) = value {
            problems.require(place.clone(), &format!("{key} of product {name:?}"), value, range);
        }
    }
    for (key, is_given, takers, needers) in keys {
        let what = format!("product {name:?} is of kind {:?}", kind.name());
        if is_given && !takers.contains(kind) {
            let remedy = match (key, kind) {
                ("capacity_mbps", Optical) => "write fso = { capacity_mbps = ... }",
                ("capacity_mbps", _) => "write rf = { rate_mbps = ... }, or give rf.rates",
                _ => "remove it, or change the kind",
            };
            problems.add(place.clone(), format!("{what}, which has no {key}"), remedy);
        } else if !is_given && needers.contains(kind) {
            problems.add(place.clone(), format!("{what}, which needs {key}"), "add it");
        }
    }
    if let Some(band) = &product.band
        && !bands.iter().any(|known| known.name == *band)
    {
        let cause = format!("product {name:?} is in the unknown band {band:?}");
        problems.add(place.clone(), cause, add_or_use("bands", bands.iter().map(|b| &b.name)));
    }
    let mut inner = Problems::default();
    product.rf.iter().for_each(|rf| check_rf(rf, &mut inner));
    product.fso.iter().for_each(|fso| check_fso(fso, &mut inner));
    for fault in inner.0 {
        problems.add(place.clone(), format!("in product {name:?}, {}", fault.cause), fault.remedy);
    }
}

fn add_or_use<'a>(list: &str, names: impl ExactSizeIterator<Item = &'a String>) -> String {
    match first_of(names.map(|name| format!("{name:?}")), 12) {
        known if known.is_empty() => format!("add it to the {list}"),
        known => format!("add it to the {list}, or use one of {known}"),
    }
}

fn check_cable_routes(scenario: &Scenario, problems: &mut Problems) {
    let mut lengths = HashMap::new();
    for (index, route) in scenario.cable_routes.iter().enumerate() {
        let (place, a, b) = (Place::CableRoute(index), &route.a, &route.b);
        let name = format!("cable route {a:?}–{b:?}");
        if let Some(length_m) = route.length_m {
            problems.require(place.clone(), &format!("length_m of {name}"), length_m, 0.0..=1e8);
        }
        if a == b {
            problems.add(place, format!("{name} joins a site to itself"), "correct one end");
        } else if *lengths.entry((a.min(b), a.max(b))).or_insert(route.length_m) != route.length_m {
            let cause = format!("{name} is listed twice with different lengths");
            problems.add(place, cause, "keep the shorter one");
        }
    }
}

fn check_owned(scenario: &Scenario, problems: &mut Problems) {
    let mut unknown: Vec<(usize, &String)> = Vec::new();
    // For each named sector: its product, and the channel and azimuth that some row gave it.
    let mut sectors = HashMap::new();
    for (index, row) in scenario.owned.iter().enumerate() {
        let Owned { a, b, .. } = row;
        let (place, name) =
            (Place::Owned(index), format!("the owned {:?} {a:?}–{b:?}", row.product));
        let Some(product) = scenario.products.iter().find(|known| known.name == row.product) else {
            unknown.push((index, &row.product));
            continue;
        };
        if a == b {
            problems.add(
                place.clone(),
                format!("{name} joins a site to itself"),
                "correct one end",
            );
        }
        for (key, value, range) in
            [("mbps", row.mbps, 1e-6..=1e9), ("azimuth_deg", row.azimuth_deg, -360.0..=360.0)]
        {
            if let Some(value) = value {
                problems.require(place.clone(), &format!("{key} of {name}"), value, range);
            }
        }
        let band = scenario.bands.iter().find(|band| Some(&band.name) == product.band.as_ref());
        match (row.channel, band) {
            (Some(channel), Some(band)) if !band.channels.contains(&channel) => problems.add(
                place.clone(),
                format!("{name} is on channel {channel}, which band {:?} lacks", band.name),
                "add the channel to the band, or leave it out for the plan to choose",
            ),
            (Some(_), None) if product.band.is_none() => problems.add(
                place.clone(),
                format!("{name} has a channel, but its product has no band"),
                "leave the channel out",
            ),
            _ => {}
        }
        let Some(sector) = row.sector.as_ref().filter(|_| product.kind == ProductKind::Sector)
        else {
            continue;
        };
        let first = sectors.entry((a, sector)).or_insert((&row.product, None, None));
        let differs = *first.0 != row.product
            || row.channel.is_some_and(|channel| *first.1.get_or_insert(channel) != channel)
            || row.azimuth_deg.is_some_and(|deg| *first.2.get_or_insert(deg) != deg);
        if differs {
            problems.add(
                place,
                format!("sector {sector:?} at {a:?} has two products, channels or azimuths"),
                "make its rows agree, or give the other sector a name of its own",
            );
        }
    }
    if let Some(&(first, _)) = unknown.first() {
        let mut seen = HashSet::new();
        unknown.retain(|entry| seen.insert(entry.1));
        let names = first_of(unknown.iter().map(|entry| format!("{:?}", entry.1)), 30);
        let known = scenario.products.iter().map(|product| &product.name);
        let cause = format!("the owned equipment names unknown products: {names}");
        problems.add(Place::Owned(first), cause, add_or_use("products", known));
    }
}
