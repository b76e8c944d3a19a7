//! The instance, laid out for quick look-up.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::Range;

use meshbeam_catalogue::{Design, Instance, OfferId, Situation};
use meshbeam_network::{End, ProductKind, SiteId};

pub(crate) struct Tables<'a> {
    pub(crate) instance: &'a Instance,
    /// Those that bind. The scenario's own weather comes first.
    pub(crate) situations: Vec<&'a Situation>,
    pub(crate) sites: Vec<SiteFacts>,
    pub(crate) offers: Vec<OfferFacts>,
    /// For each site, what is worth buying there, the cheapest first.
    pub(crate) purchases: Vec<Vec<Purchase>>,
    /// For each site, the sites that it could be joined to, the cheapest and nearest first.
    pub(crate) neighbours: Vec<Vec<SiteId>>,
    /// For each band, its channels in one numbering for all bands.
    pub(crate) channels: Vec<Range<usize>>,
    pub(crate) max_hops: usize,
    /// Whether there is a design to differ little from.
    pub(crate) has_familiar: bool,
    /// More than it can cost to serve one demand.
    pub(crate) unserved_price: f64,
    share_per_mbps: Vec<[f64; 2]>,
}

#[derive(Clone, Copy)]
pub(crate) struct SiteFacts {
    pub(crate) price: f64,
    pub(crate) spare_devices: u32,
    pub(crate) is_gateway: bool,
    pub(crate) relays: bool,
    /// Its rank by the price of its own cheapest path to a gateway.
    pub(crate) remoteness: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct OfferFacts {
    pub(crate) ends: [SiteId; 2],
    pub(crate) product: usize,
    pub(crate) price: f64,
    pub(crate) band: Option<usize>,
    pub(crate) hub: Option<Hub>,
    /// From each end to the other.
    pub(crate) bearing_deg: [Option<f64>; 2],
    /// Without a sector's hub.
    pub(crate) devices: [u32; 2],
    /// The first offer of this product between these sites. A sector has one from each end.
    pub(crate) slot: OfferId,
    pub(crate) is_in_place: bool,
    /// Whether a condition that binds takes it down.
    pub(crate) is_fragile: bool,
    /// What one more of its kind would cost, which sets the penalty for overloading it.
    pub(crate) usual_price: f64,
    pub(crate) at_start: AtStart,
}

/// An offer's place in the design that the search is to change little.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum AtStart {
    Absent,
    Built { channel: Option<usize>, azimuth_deg: Option<f64> },
}

#[derive(Clone, Copy)]
pub(crate) struct Hub {
    pub(crate) price: f64,
    pub(crate) sector_deg: f64,
    pub(crate) max_clients: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Purchase {
    pub(crate) offer: OfferId,
    pub(crate) to: SiteId,
    pub(crate) price: f64,
}

impl<'a> Tables<'a> {
    pub(crate) fn new(instance: &'a Instance, start: Option<&Design>) -> Self {
        let situations: Vec<_> =
            instance.situations().iter().filter(|one| one.keep > 0.0).collect();
        let sites = instance.sites().iter().zip(instance.spare_devices()).enumerate();
        let sites = sites.map(|(id, (site, spare_devices))| SiteFacts {
            price: site.price.unwrap_or(0.0),
            spare_devices,
            is_gateway: site.gateway,
            relays: instance.relays(id),
            remoteness: usize::MAX,
        });
        let shares = (0..instance.offers().len()).flat_map(|offer| {
            let share = |keep: f64, mbps: f64| if mbps > 0.0 { keep / mbps } else { 0.0 };
            situations
                .iter()
                .map(move |one| one.capacity_mbps(offer).map(|mbps| share(one.keep, mbps)))
        });
        let mut next_channel = 0;
        let channels = instance.scenario().bands.iter().map(|band| {
            next_channel += band.channels.len();
            next_channel - band.channels.len()..next_channel
        });
        let mut tables = Self {
            instance,
            sites: sites.collect(),
            offers: offer_facts(instance, &situations),
            purchases: vec![Vec::new(); instance.sites().len()],
            neighbours: vec![Vec::new(); instance.sites().len()],
            channels: channels.collect(),
            max_hops: instance.scenario().routing.max_hops.map_or(usize::MAX, |most| most as usize),
            has_familiar: start.is_some(),
            unserved_price: 1.0,
            share_per_mbps: shares.collect(),
            situations,
        };
        tables.list_purchases();
        tables.rank_by_remoteness();
        for (design, connection) in
            start.iter().flat_map(|it| it.connections.iter().map(move |one| (it, one)))
        {
            let channel = tables.channel_numbered(connection.offer, design.channel_of(connection));
            let sector = connection.sector.and_then(|index| design.sectors.get(index));
            let azimuth_deg = sector.map(|sector| sector.azimuth_deg.rem_euclid(360.0));
            tables.offers[connection.offer].at_start = AtStart::Built { channel, azimuth_deg };
        }
        tables
    }

    /// The channel that an offer's band gives this number.
    pub(crate) fn channel_numbered(&self, offer: OfferId, number: Option<u32>) -> Option<usize> {
        let band = self.offers[offer].band?;
        let numbers = &self.instance.scenario().bands[band].channels;
        Some(self.channels[band].start + numbers.iter().position(|&known| Some(known) == number)?)
    }

    pub(crate) fn channel_number(&self, offer: OfferId, channel: Option<usize>) -> Option<u32> {
        let band = self.offers[offer].band?;
        Some(self.instance.scenario().bands[band].channels[channel? - self.channels[band].start])
    }

    /// For each situation, the share of an offer that 1 Mbit/s takes each way, with `keep` applied.
    /// It is 0 where the offer is down.
    pub(crate) fn share_per_mbps(&self, offer: OfferId) -> &[[f64; 2]] {
        let count = self.situations.len();
        &self.share_per_mbps[offer * count..][..count]
    }

    pub(crate) fn is_up(&self, offer: OfferId, situation: usize) -> bool {
        self.share_per_mbps(offer)[situation][0] > 0.0
    }

    fn rank_by_remoteness(&mut self) {
        let gateways = (0..self.sites.len()).filter(|&site| self.sites[site].is_gateway);
        let mut queue: BinaryHeap<_> = gateways.map(|site| Reverse((0, site))).collect();
        let mut rank = 0;
        while let Some(Reverse((bits, site))) = queue.pop() {
            if self.sites[site].remoteness == usize::MAX {
                (self.sites[site].remoteness, rank) = (rank, rank + 1);
                let onward = self.purchases[site]
                    .iter()
                    .filter(|one| self.sites[one.to].remoteness == usize::MAX);
                queue
                    .extend(onward.map(|one| {
                        Reverse(((f64::from_bits(bits) + one.price).to_bits(), one.to))
                    }));
            }
        }
    }

    fn list_purchases(&mut self) {
        let ends = |traffic: &meshbeam_catalogue::Traffic| match (traffic.from, traffic.to) {
            (End::Site(a), End::Site(b)) => Some([a.min(b), a.max(b)]),
            _ => None,
        };
        let mut pairs: Vec<_> = self.instance.traffic().iter().filter_map(ends).collect();
        pairs.sort_unstable();
        let mut lines = vec![Vec::new(); self.sites.len()];
        for (offer, has_room) in self.instance.offers_with_room().into_iter().enumerate() {
            let OfferFacts { ends: [a, b], price, is_in_place, .. } = self.offers[offer];
            let passes_on = |site: SiteId| self.sites[site].relays || self.sites[site].is_gateway;
            let has_use =
                passes_on(a) || passes_on(b) || pairs.binary_search(&[a.min(b), a.max(b)]).is_ok();
            if !has_room
                || !has_use
                || !(0..self.situations.len()).any(|one| self.is_up(offer, one))
            {
                continue;
            }
            for (site, to) in [(a, b), (b, a)] {
                let rank = (price.to_bits(), self.instance.offers()[offer].distance_m.to_bits());
                // Offers on one line come together.
                match lines[site].last_mut() {
                    Some((best, last)) if *last == to => *best = rank.min(*best),
                    _ => lines[site].push((rank, to)),
                }
                self.purchases[site].extend((!is_in_place).then_some(Purchase {
                    offer,
                    to,
                    price,
                }));
            }
        }
        for (site, mut lines) in lines.into_iter().enumerate() {
            lines.sort_unstable();
            self.neighbours[site] = lines.into_iter().map(|line| line.1).collect();
            self.purchases[site].sort_by(|a, b| a.price.total_cmp(&b.price));
            let whole = |one: &Purchase| {
                one.price + self.offers[one.offer].hub.map_or(0.0, |hub| hub.price)
            };
            let dearest = self.purchases[site].iter().map(whole).fold(0.0, f64::max);
            self.unserved_price += self.sites[site].price + dearest * self.situations.len() as f64;
        }
    }
}

fn offer_facts(instance: &Instance, situations: &[&Situation]) -> Vec<OfferFacts> {
    let (offers, products) = (instance.offers(), instance.products());
    let mut prices = vec![Vec::new(); products.len()];
    for offer in offers.iter().filter(|offer| !offer.is_in_place()) {
        offer.product.iter().for_each(|&product| prices[product].push(offer.price));
    }
    let usual = products.iter().zip(&mut prices).map(|(product, prices)| {
        prices.sort_unstable_by(f64::total_cmp);
        let is_cable = product.kind == ProductKind::Cable;
        let typical = prices.get(prices.len() / 4).copied().filter(|_| is_cable);
        typical.unwrap_or(product.price + product.client_price.unwrap_or(0.0))
    });
    let usual: Vec<_> = usual.collect();
    let least = usual.iter().copied().filter(|&price| price > 0.0).reduce(f64::min).unwrap_or(1.0);
    let facts = offers.iter().enumerate().map(|(id, offer)| {
        let product = offer.product.map(|product| &products[product]);
        let band = offer.product.and_then(|product| instance.band_index(product));
        let hub = product.and_then(|product| {
            let max_clients = product.max_clients.map_or(usize::MAX, |most| most as usize);
            Some(Hub { price: product.price, sector_deg: product.sector_deg?, max_clients })
        });
        let bearing_deg = |from, to| band.and_then(|_| instance.bearing_deg(from, to));
        OfferFacts {
            ends: [offer.a, offer.b],
            product: offer.product.unwrap_or(usize::MAX),
            price: offer.price,
            band,
            hub,
            bearing_deg: [bearing_deg(offer.a, offer.b), bearing_deg(offer.b, offer.a)],
            devices: instance.devices_of(id),
            slot: id - usize::from(id > 0 && offers[id - 1].key() == offer.key()),
            is_in_place: offer.is_in_place(),
            is_fragile: situations.iter().any(|one| one.capacity_mbps(id)[0] == 0.0),
            usual_price: offer.product.map_or(least, |product| usual[product].max(least)),
            at_start: AtStart::Absent,
        }
    });
    facts.collect()
}

impl OfferFacts {
    pub(crate) fn other_end(&self, site: SiteId) -> SiteId {
        self.ends[0] + self.ends[1] - site
    }

    /// Which end a site is. The arc that it sends on has the same number.
    pub(crate) fn end_at(&self, site: SiteId) -> usize {
        usize::from(self.ends[0] != site)
    }

    /// Turns a pair that is away from the root and towards it into one for the offer's two arcs.
    /// `child` is the end further from the root.
    pub(crate) fn by_arc(&self, child: SiteId, [down, up]: [f64; 2]) -> [f64; 2] {
        if self.ends[0] == child { [up, down] } else { [down, up] }
    }
}
