//! Puts what is owned among the offers, and warns where it breaks a limit already.

use std::collections::{HashMap, HashSet};

use meshbeam_network::wording::first_of;
use meshbeam_network::{GroundPlan, Place, Problem, ProductKind, Scenario};

use super::{Offer, OwnedSector, bearing_deg};
use crate::TOLERANCE;
use crate::angle::{covering_arc_deg, off_axis_deg};

/// Replaces the offers that are owned, sorts them all, and gives the owned sectors.
pub(super) fn add_owned(
    scenario: &Scenario,
    ground: &GroundPlan,
    offers: &mut Vec<Offer>,
    warnings: &mut Vec<Problem>,
) -> Vec<OwnedSector> {
    let (mut owned, mut keys, mut repeats) = (Vec::new(), HashSet::new(), Vec::new());
    let (mut sectors, mut named) = (Vec::<OwnedSector>::new(), HashMap::new());
    for (index, row) in scenario.owned.iter().enumerate() {
        let product = scenario.products.iter().position(|product| product.name == row.product);
        let (Some(product), Some(a), Some(b)) =
            (product, ground.site_named(&row.a), ground.site_named(&row.b))
        else {
            continue;
        };
        let mut offer = Offer::free([a, b], Some(product), ground.distance_m(a, b));
        (offer.owned, offer.stated_mbps) = (Some(index), row.mbps);
        if !keys.insert(offer.key()) {
            repeats.push(format!("{} {}–{}", row.product, row.a, row.b));
            continue;
        }
        if scenario.products[product].kind == ProductKind::Sector {
            let new = sectors.len();
            let id = row.sector.as_ref().map_or(new, |name| *named.entry((a, name)).or_insert(new));
            if id == new {
                let (channel, azimuth_deg, offers) = Default::default();
                let is_too_wide = false;
                sectors.push(OwnedSector {
                    site: a,
                    product,
                    channel,
                    azimuth_deg,
                    offers,
                    is_too_wide,
                });
            }
            let sector = &mut sectors[id];
            sector.channel = sector.channel.or(row.channel);
            sector.azimuth_deg =
                sector.azimuth_deg.or(row.azimuth_deg.map(|deg| deg.rem_euclid(360.0)));
            offer.owned_sector = Some(id);
        }
        owned.push(offer);
    }
    let replaced: HashMap<_, _> = offers
        .extract_if(.., |offer| keys.contains(&offer.key()))
        .map(|offer| (offer.key(), offer))
        .collect();
    for offer in &mut owned {
        let Some(for_sale) = replaced.get(&offer.key()) else { continue };
        offer.distance_m = for_sale.distance_m;
        if offer.owned.is_some_and(|row| scenario.owned[row].is_from_plan) {
            offer.diffraction_db = for_sale.diffraction_db;
        }
    }
    offers.extend(owned);
    offers.sort_unstable_by_key(|offer| (offer.key(), offer.a));
    // A cable route may be listed twice.
    offers.dedup_by_key(|offer| (offer.key(), offer.a));
    for (id, offer) in offers.iter().enumerate() {
        offer.owned_sector.iter().for_each(|&sector| sectors[sector].offers.push(id));
    }
    let (mut too_wide, mut too_full) = (Vec::new(), Vec::new());
    for sector in &mut sectors {
        let product = &scenario.products[sector.product];
        let bearing = |&id: &usize| bearing_deg(ground, sector.site, offers[id].b);
        let mut bearings_deg: Vec<_> = sector.offers.iter().filter_map(bearing).collect();
        let axis_deg = sector.azimuth_deg.unwrap_or(covering_arc_deg(&mut bearings_deg).0);
        let most_deg = product.sector_deg.unwrap_or(0.0) / 2.0 + TOLERANCE;
        sector.is_too_wide =
            bearings_deg.iter().any(|&deg| off_axis_deg(Some(axis_deg), Some(deg)) > most_deg);
        let name = || format!("{} at {}", product.name, ground.sites[sector.site].id);
        too_wide.extend(sector.is_too_wide.then(name));
        let is_too_full =
            product.max_clients.is_some_and(|most| sector.offers.len() > most as usize);
        too_full.extend(is_too_full.then(name));
    }
    for (found, cause, remedy) in [
        (repeats, "some owned connections are listed twice, and count once", "remove the repeats"),
        (
            too_wide,
            "some owned sectors have clients outside their angle, which stay",
            "check their rows",
        ),
        (
            too_full,
            "some owned sectors have more than max_clients, and get no more",
            "check their rows",
        ),
    ] {
        warnings.extend(warning(found, cause, remedy));
    }
    sectors
}

pub(super) fn warning(found: Vec<String>, cause: &str, remedy: &str) -> Option<Problem> {
    let names = first_of(found.into_iter(), 3);
    let cause = (!names.is_empty()).then(|| format!("{cause}: {names}"))?;
    Some(Problem::new(Place::Setting("owned"), cause, remedy))
}
