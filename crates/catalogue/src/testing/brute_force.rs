//! Every design of a tiny network, judged by the checker alone.

use std::collections::HashSet;

use meshbeam_network::ProductKind;

use crate::angle::covering_arc_deg;
use crate::built::Built;
use crate::check::{Verdict, check};
use crate::design::{Connection, Design, Sector};
use crate::instance::Instance;

/// Visits the valid designs that cost at most `most_cost`, serve every demand within reach, and
/// buy nothing idle.
///
/// It tries every set of offers, grouping of clients and choice of channels. Of azimuths it tries
/// the middle and both extremes, and of metrics every order of a steep series and of a flat one.
pub fn for_each_valid_design(
    instance: &Instance,
    most_cost: f64,
    mut visit: impl FnMut(&Verdict<'_>),
) {
    let (in_place, for_sale): (Vec<_>, Vec<_>) =
        (0..instance.offers().len()).partition(|&id| instance.offers()[id].is_in_place());
    let mut design =
        Design::new(Vec::new(), in_place.into_iter().map(|id| Connection::new(id, 1)).collect());
    subsets(instance, &for_sale, most_cost, &mut design, &mut |chosen| {
        for mut design in routings(instance, chosen) {
            assign(instance, &mut design, 0, &mut |design| {
                aim(instance, design, 0, &mut |design| {
                    if design.cost(instance) <= most_cost {
                        check(instance, design).iter().for_each(&mut visit);
                    }
                });
            });
        }
    });
}

fn subsets(
    instance: &Instance,
    offers: &[usize],
    money: f64,
    design: &mut Design,
    visit: &mut dyn FnMut(&Design),
) {
    visit(design);
    for (index, &id) in offers.iter().enumerate() {
        let offer = &instance.offers()[id];
        let others = || design.connections.iter().map(|one| &instance.offers()[one.offer]);
        let is_first_client = instance.kind_of(id) == Some(ProductKind::Sector)
            && !others().any(|other| (other.a, other.product) == (offer.a, offer.product));
        let price = offer.price
            + offer
                .product
                .filter(|_| is_first_client)
                .map_or(0.0, |id| instance.products()[id].price);
        if price <= money && !others().any(|other| other.key() == offer.key()) {
            design.connections.push(Connection::new(id, 1));
            subsets(instance, &offers[index + 1..], money - price, design, visit);
            design.connections.pop();
        }
    }
}

/// The design with each set of metrics that gives other routes.
fn routings(instance: &Instance, design: &Design) -> Vec<Design> {
    let binding = || instance.situations().iter().filter(|one| one.keep > 0.0);
    let (mut design, mut seen, mut found) = (design.clone(), HashSet::new(), Vec::new());
    let count = design.connections.len();
    // Without a cycle, which may pass through two gateways, the metrics change nothing.
    let mut part: Vec<_> = (0..instance.sites().len())
        .map(|site| if instance.sites()[site].gateway { usize::MAX } else { site })
        .collect();
    let closes_a_cycle = |one: &Connection| {
        let [a, b] =
            [instance.offers()[one.offer].a, instance.offers()[one.offer].b].map(|site| part[site]);
        part.iter_mut().filter(|label| **label == a).for_each(|label| *label = b);
        a == b
    };
    let orders =
        if design.connections.iter().any(closes_a_cycle) { (1..=count).product() } else { 1 };
    for (base, mut order) in
        [0, 1 << count].into_iter().flat_map(|base| (0..orders).map(move |order| (base, order)))
    {
        let mut powers: Vec<u32> = (0..count).map(|place| 1 << place).collect();
        for connection in &mut design.connections {
            let left = powers.len();
            connection.metric = base + powers.swap_remove(order % left);
            order /= left;
        }
        let built = Built::new(instance, &design);
        let mut hops = Vec::new();
        for situation in binding() {
            let routes = built.carry_in(situation).routes;
            // No metrics give a path where there is none.
            if (0..routes.len())
                .any(|id| routes[id].is_none() && built.serves(id) && situation.can_reach(id))
            {
                return found;
            }
            hops.extend(routes.into_iter().flatten().map(|route| route.hops));
        }
        let is_used = |id: usize| hops.iter().flatten().any(|hop| hop.connection == id);
        let has_use = (0..count)
            .all(|id| is_used(id) || instance.offers()[design.connections[id].offer].is_in_place());
        if has_use && seen.insert(hops) {
            found.push(design.clone());
        }
    }
    found
}

/// Gives each connection from `next` on a channel, or a sector that is new or there already.
fn assign(
    instance: &Instance,
    design: &mut Design,
    next: usize,
    visit: &mut dyn FnMut(&mut Design),
) {
    let Some(&Connection { offer: id, .. }) = design.connections.get(next) else {
        return visit(design);
    };
    let offer = &instance.offers()[id];
    let Some((product, band)) =
        offer.product.and_then(|product| Some((product, instance.band_of(product)?)))
    else {
        return assign(instance, design, next + 1, visit);
    };
    let is_client = instance.kind_of(id) == Some(ProductKind::Sector);
    for sector in 0..design.sectors.len() {
        if (design.sectors[sector].site, design.sectors[sector].product) == (offer.a, product) {
            design.connections[next].sector = Some(sector);
            assign(instance, design, next + 1, visit);
        }
    }
    for &channel in &band.channels {
        let count = design.sectors.len();
        design.sectors.extend(is_client.then(|| Sector::new(offer.a, product, 0.0, channel)));
        (design.connections[next].sector, design.connections[next].channel) =
            (is_client.then_some(count), (!is_client).then_some(channel));
        assign(instance, design, next + 1, visit);
        design.sectors.truncate(count);
    }
}

fn aim(instance: &Instance, design: &mut Design, next: usize, visit: &mut dyn FnMut(&Design)) {
    let Some(&sector) = design.sectors.get(next) else { return visit(design) };
    let clients = design.connections.iter().filter(|one| one.sector == Some(next));
    let mut bearings_deg: Vec<_> = clients
        .filter_map(|one| instance.bearing_deg(sector.site, instance.offers()[one.offer].b))
        .collect();
    let (middle_deg, width_deg) = covering_arc_deg(&mut bearings_deg);
    let slack_deg =
        (instance.products()[sector.product].sector_deg.unwrap_or(0.0) - width_deg) / 2.0;
    for turn in [0.0, -1.0, 1.0].into_iter().filter(|_| slack_deg >= 0.0) {
        design.sectors[next].azimuth_deg = (middle_deg + turn * slack_deg).rem_euclid(360.0);
        aim(instance, design, next + 1, visit);
    }
}
