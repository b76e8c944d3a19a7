//! What both bounds need to know of the offers.

use std::collections::BTreeMap;

use meshbeam_catalogue::{
    Commodities, Commodity, Instance, OfferId, ProductId, Situation, TOLERANCE,
};
use meshbeam_network::{ProductKind, SiteId};

/// A hub with more ways to point than this gets fewer and wider wedges.
const MOST_WEDGES: usize = 24;

pub(crate) struct Market<'a> {
    pub(super) instance: &'a Instance,
    /// Those that are up in some situation that binds, and that their sites have room for.
    pub(super) offers: Vec<OfferId>,
    pub(super) hubs: Vec<Hub>,
    /// For each site, whether it has a wire or something owned.
    pub(super) has_offer_in_place: Vec<bool>,
    /// Every plan's cost is a multiple of this, or it is 0.
    price_step: f64,
}

/// The sectors of one product on one site.
pub(super) struct Hub {
    pub(super) site: SiteId,
    pub(super) product: ProductId,
    pub(super) clients: Vec<OfferId>,
    /// Sets of those, by their place in that list. The clients of any one sector lie in one wedge.
    pub(super) wedges: Vec<Vec<usize>>,
    pub(super) owned: usize,
}

impl<'a> Market<'a> {
    pub(crate) fn new(instance: &'a Instance) -> Self {
        let is_up = |id: OfferId| {
            instance.situations().iter().any(|one| one.keep > 0.0 && one.capacity_mbps(id)[0] > 0.0)
        };
        let has_room = instance.offers_with_room();
        let offers: Vec<_> = (0..has_room.len()).filter(|&id| has_room[id] && is_up(id)).collect();
        let mut clients = BTreeMap::<_, (Vec<_>, usize)>::new();
        for &id in offers.iter().filter(|&&id| instance.kind_of(id) == Some(ProductKind::Sector)) {
            let offer = &instance.offers()[id];
            clients.entry((offer.a, offer.product.unwrap_or(0))).or_default().0.push(id);
        }
        for owned in instance.owned_sectors() {
            clients.entry((owned.site, owned.product)).and_modify(|hub| hub.1 += 1);
        }
        let hubs = clients.into_iter().map(|((site, product), (clients, owned))| {
            let bearings_deg: Vec<_> = clients
                .iter()
                .map(|&id| instance.bearing_deg(site, instance.offers()[id].b))
                .collect();
            let wedges =
                wedges(&bearings_deg, instance.products()[product].sector_deg.unwrap_or(360.0));
            Hub { site, product, clients, wedges, owned }
        });
        let hubs: Vec<_> = hubs.collect();
        let prices = (offers.iter().map(|&id| instance.offers()[id].price))
            .chain(hubs.iter().map(|hub| instance.products()[hub.product].price))
            .chain(instance.sites().iter().filter_map(|site| site.price));
        let price_step = prices.fold(0.0, |step, price| {
            if price.fract() == 0.0 { greatest_divisor(step, price) } else { f64::NAN }
        });
        let mut has_offer_in_place = vec![false; instance.sites().len()];
        for offer in instance.offers().iter().filter(|offer| offer.is_in_place()) {
            [has_offer_in_place[offer.a], has_offer_in_place[offer.b]] = [true; 2];
        }
        Self { instance, offers, hubs, has_offer_in_place, price_step: price_step.max(0.0) }
    }

    /// The least cost that a plan can have, if none is below `cost` but for rounding.
    pub(crate) fn rounded_up(&self, cost: f64) -> f64 {
        let cost = cost.max(0.0);
        let steps = (cost * (1.0 - TOLERANCE) / self.price_step).ceil();
        if self.price_step > 0.0 { steps * self.price_step } else { cost }
    }

    /// The most that a plan can cost which is cheaper than one at `cost`.
    pub(crate) fn just_below(&self, cost: f64) -> f64 {
        cost - (self.price_step / 2.0).max(cost * TOLERANCE / 2.0)
    }

    /// The demands at a scale, less what the checker lets a plan fall short by.
    pub(super) fn commodities(&self, scale: f64) -> Commodities {
        let rates_mbps =
            self.instance.traffic().iter().map(|one| one.mbps * scale * (1.0 - TOLERANCE));
        Commodities::new(self.instance, &rates_mbps.collect::<Vec<_>>())
    }

    /// The share of an offer that 1 Mbit/s takes away from the root and towards it, where `child`
    /// is its end further from the root. It is infinite if the offer is down.
    pub(super) fn share_per_mbps(
        &self,
        id: OfferId,
        child: SiteId,
        situation: &Situation,
    ) -> [f64; 2] {
        let [there, back] = situation.capacity_mbps(id).map(|mbps| situation.keep / mbps);
        if self.instance.offers()[id].a == child { [back, there] } else { [there, back] }
    }

    pub(super) fn is_half_duplex(&self, id: OfferId) -> bool {
        self.instance.offers()[id]
            .product
            .is_some_and(|product| self.instance.band_of(product).is_some())
    }

    /// The share of an offer that a commodity takes, or `None` if it cannot carry that alone.
    pub(super) fn share(
        &self,
        id: OfferId,
        child: SiteId,
        situation: &Situation,
        commodity: &Commodity,
    ) -> Option<f64> {
        share(
            self.share_per_mbps(id, child, situation),
            self.is_half_duplex(id),
            situation,
            commodity,
        )
    }
}

pub(super) fn share(
    per_mbps: [f64; 2],
    is_half_duplex: bool,
    situation: &Situation,
    commodity: &Commodity,
) -> Option<f64> {
    let [down, up] = [0, 1].map(|way| commodity.mbps[way] * per_mbps[way]);
    let share = if is_half_duplex { down + up } else { down.max(up) };
    let has_peak = |way: usize| commodity.peak_mbps[way] * (1.0 - TOLERANCE) * per_mbps[way] <= 1.0;
    let fits = per_mbps[0].is_finite()
        && share <= 1.0
        && (situation.name.is_some() || has_peak(0) && has_peak(1));
    fits.then_some(share)
}

fn wedges(bearings_deg: &[Option<f64>], sector_deg: f64) -> Vec<Vec<usize>> {
    let mut starts_deg: Vec<_> = bearings_deg.iter().flatten().copied().collect();
    starts_deg.sort_unstable_by(f64::total_cmp);
    let wedge = |starts_deg: &[f64]| {
        let width_deg =
            starts_deg[starts_deg.len() - 1] - starts_deg[0] + sector_deg + 4.0 * TOLERANCE;
        let is_inside = |&client: &usize| {
            bearings_deg[client]
                .is_none_or(|deg| (deg - starts_deg[0]).rem_euclid(360.0) <= width_deg)
        };
        (0..bearings_deg.len()).filter(is_inside).collect::<Vec<_>>()
    };
    let mut all: Vec<_> =
        starts_deg.chunks(starts_deg.len().div_ceil(2 * MOST_WEDGES).max(1)).map(wedge).collect();
    all.sort_by_key(|wedge| std::cmp::Reverse(wedge.len()));
    let mut widest: Vec<Vec<usize>> = Vec::new();
    for wedge in all {
        if !widest
            .iter()
            .any(|wider| wedge.iter().all(|client| wider.binary_search(client).is_ok()))
        {
            widest.push(wedge);
        }
    }
    if widest.is_empty() { vec![(0..bearings_deg.len()).collect()] } else { widest }
}

fn greatest_divisor(a: f64, b: f64) -> f64 {
    if b > 0.0 {
        greatest_divisor(b, a % b)
    } else if b == 0.0 {
        a
    } else {
        f64::NAN
    }
}
