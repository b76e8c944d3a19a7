//! The cheapest way to take some traffic from a site to a network that stands: Dijkstra's
//! algorithm over connections and purchases, at their prices plus a penalty for overload.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use meshbeam_catalogue::{OfferId, TOLERANCE};
use meshbeam_network::SiteId;

use crate::network::{Network, Sector, added_overload};
use crate::random::Random;
use crate::tables::{AtStart, OfferFacts, Purchase};
use crate::tracked::Memo;

/// Traffic to be carried. Pairs are away from the root and towards it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Need {
    pub(crate) mbps: [f64; 2],
    pub(crate) peak_mbps: [f64; 2],
    /// The one situation that it is for. The forest's traffic is for all.
    pub(crate) situation: Option<usize>,
}

/// How one step of the search sees prices. Varying it from step to step varies what is built.
#[derive(Clone, Copy, Default)]
pub(crate) struct Pricing {
    /// What an overload of a whole cell costs, in its usual prices.
    pub(crate) overload: f64,
    /// What airtime that is still free costs, likewise.
    pub(crate) airtime: f64,
    /// The share of a hub's or a site's price that its first user is charged.
    pub(crate) shared_cost: f64,
    /// How much a client is charged of its even share of a hub that stands. It favours full sectors.
    pub(crate) hub_share: f64,
    /// The share of a backup's price that is added to a connection that needs one.
    pub(crate) backup: f64,
    /// What a connection costs for not being the start's.
    pub(crate) change: f64,
    /// Each cost is raised by a random share up to this.
    pub(crate) noise: f64,
    /// Traffic is taken to be this many times its rate.
    pub(crate) headroom: f64,
    /// A site whose price is waived, with that of new hubs of one product.
    pub(crate) promoted: Option<(SiteId, usize)>,
    /// A site at which no new hub of one product may open, and one for which nothing may be bought.
    pub(crate) closed_hub: Option<(SiteId, usize)>,
    pub(crate) closed_site: Option<SiteId>,
    pub(crate) barred_offer: Option<OfferId>,
}

/// What a site is to a path.
#[derive(Clone, Copy, Default)]
pub(crate) enum Role {
    #[default]
    Barred,
    Relay,
    /// The path may end here. The rest of the way costs this much, in so many hops.
    End {
        cost: f64,
        hops: usize,
    },
}

#[derive(Clone, Copy)]
pub(crate) enum Step {
    Use { connection: usize },
    Buy { offer: OfferId, sector: Option<usize> },
}

#[derive(Clone, Copy, Default)]
struct Label {
    cost: f64,
    hops: usize,
    /// The site before, and the step from it.
    from: Option<(SiteId, Step)>,
    /// The devices that this step puts here, if it buys anything for the site.
    bought: Option<u32>,
}

#[derive(Clone)]
pub(crate) struct PathFinder {
    labels: Memo<Label>,
    queue: BinaryHeap<Reverse<(u64, SiteId)>>,
    /// The last path found, from its end back to its start: each step, and the site that it leaves.
    pub(crate) steps: Vec<(SiteId, Step)>,
}

impl Pricing {
    /// What more traffic on a connection costs. `child` is its end further from the root.
    pub(crate) fn of_using(
        &self,
        network: &Network<'_>,
        id: usize,
        child: SiteId,
        need: &Need,
    ) -> f64 {
        let offer = network.offer_of(id);
        let mbps = offer.by_arc(child, need.mbps);
        self.of_strain(network, offer, need, |situation| network.strain(id, situation, mbps))
    }

    fn of_strain(
        &self,
        network: &Network<'_>,
        offer: &OfferFacts,
        need: &Need,
        strain: impl Fn(usize) -> (f64, f64),
    ) -> f64 {
        let situations =
            need.situation.map_or(0..network.tables.situations.len(), |one| one..one + 1);
        let (share, overload) =
            situations.map(strain).fold((0f64, 0f64), |a, b| (a.0.max(b.0), a.1.max(b.1)));
        offer.usual_price
            * (self.airtime * share + self.overload * network.overload_weight(offer) * overload)
    }
}

impl Need {
    /// Whether an offer is up for this traffic, and carries its peaks.
    #[inline]
    pub(crate) fn suits(&self, network: &Network<'_>, offer: OfferId, child: SiteId) -> bool {
        let per_mbps = network.tables.share_per_mbps(offer)[self.situation.unwrap_or(0)];
        let peaks = network.tables.offers[offer].by_arc(child, self.peak_mbps);
        per_mbps[0] > 0.0
            && (peaks[0] * per_mbps[0]).max(peaks[1] * per_mbps[1]) <= 1.0 + TOLERANCE / 2.0
    }

    /// The share of an offer that it takes.
    fn share(&self, network: &Network<'_>, offer: OfferId, child: SiteId, situation: usize) -> f64 {
        let (facts, per_mbps) =
            (&network.tables.offers[offer], network.tables.share_per_mbps(offer)[situation]);
        let mbps = facts.by_arc(child, self.mbps);
        let [first, second] = [0, 1].map(|arc| mbps[arc] * per_mbps[arc]);
        if facts.band.is_some() { first + second } else { first.max(second) }
    }

    /// The price of the cheapest purchase at a site that would stand in for this offer, or else of
    /// the dearest.
    fn backup_price(&self, network: &Network<'_>, offer: OfferId, site: SiteId) -> f64 {
        let tables = network.tables;
        let down = (0..tables.situations.len()).filter(|&one| !tables.is_up(offer, one));
        let stands_in = |backup: &&Purchase| {
            down.clone().all(|one| {
                tables.is_up(backup.offer, one)
                    && self.share(network, backup.offer, site, one) <= 1.0
            })
        };
        let purchases = &tables.purchases[site];
        purchases.iter().find(stands_in).or(purchases.last()).map_or(0.0, |backup| backup.price)
    }
}

impl PathFinder {
    pub(crate) fn new(sites: usize) -> Self {
        Self { labels: Memo::new(sites), queue: BinaryHeap::new(), steps: Vec::new() }
    }

    /// Forgets the last search's starts.
    pub(crate) fn clear(&mut self) {
        self.labels.clear();
        self.queue.clear();
    }

    /// A path may start here, at this cost, with this many hops behind it.
    pub(crate) fn add_start(&mut self, site: SiteId, cost: f64, hops: usize) {
        self.labels.set(site, Label { cost, hops, ..Label::default() });
        self.queue.push(Reverse((cost.to_bits(), site)));
    }

    /// Finds the cheapest path that costs less than `limit`, and gives its end.
    pub(crate) fn find(
        &mut self,
        network: &Network<'_>,
        need: &Need,
        pricing: &Pricing,
        limit: f64,
        random: &mut Random,
        mut role: impl FnMut(SiteId) -> Role,
    ) -> Option<SiteId> {
        let (tables, mut best, mut best_cost) = (network.tables, None, limit);
        // Costs are never negative, so they order as their bits do.
        while let Some(Reverse((bits, site))) =
            self.queue.pop().filter(|entry| entry.0.0 < best_cost.to_bits())
        {
            let Some(here) = self.labels.get(site).filter(|label| label.cost.to_bits() == bits)
            else {
                continue;
            };
            let standing = network.connections_at[site].iter().map(|&connection| {
                let offer = network.connections[connection].offer;
                (
                    Purchase { offer, to: tables.offers[offer].other_end(site), price: 0.0 },
                    Some(connection),
                )
            });
            for (Purchase { offer, to, price }, connection) in
                standing.chain(tables.purchases[site].iter().map(|&purchase| (purchase, None)))
            {
                if here.cost + price >= best_cost {
                    break;
                }
                let (rest_cost, rest_hops, ceiling) = match role(to) {
                    Role::Barred => continue,
                    Role::Relay => (
                        0.0,
                        None,
                        self.labels.get(to).map_or(best_cost, |it| it.cost.min(best_cost)),
                    ),
                    Role::End { cost, hops } => (cost, Some(hops), best_cost),
                };
                let least_cost = here.cost + rest_cost;
                if least_cost + price >= ceiling
                    || here.hops + 1 + rest_hops.unwrap_or(1) > tables.max_hops
                    || pricing.barred_offer == Some(offer)
                    || !need.suits(network, offer, site)
                {
                    continue;
                }
                let priced = match connection {
                    Some(id) => Some((
                        pricing.of_using(network, id, site, need),
                        Step::Use { connection: id },
                        None,
                    )),
                    None => cheapest_purchase(
                        network,
                        offer,
                        (site, here.bought),
                        need,
                        pricing,
                        ceiling - least_cost,
                    ),
                };
                let Some((mut cost, step, bought)) = priced else { continue };
                if tables.offers[offer].is_fragile
                    && need.situation.is_none()
                    && pricing.backup > 0.0
                {
                    cost += pricing.backup * need.backup_price(network, offer, site);
                }
                let cost = least_cost + cost * (1.0 + pricing.noise * random.share());
                if cost >= ceiling {
                    continue;
                }
                if rest_hops.is_some() {
                    (best, best_cost) = (Some((to, site, step)), cost);
                } else {
                    self.labels.set(
                        to,
                        Label { cost, hops: here.hops + 1, from: Some((site, step)), bought },
                    );
                    self.queue.push(Reverse((cost.to_bits(), to)));
                }
            }
        }
        let (end, site, step) = best?;
        self.steps.clear();
        self.steps.extend(std::iter::successors(Some((site, step)), |last| {
            self.labels.get(last.0)?.from
        }));
        Some(end)
    }
}

/// The cost of an offer from a site, with a new cell or in the best sector, and the devices that it
/// puts on the far site. `bought_here` is what the path has put on this site already.
fn cheapest_purchase(
    network: &Network<'_>,
    id: OfferId,
    (site, bought_here): (SiteId, Option<u32>),
    need: &Need,
    pricing: &Pricing,
    ceiling: f64,
) -> Option<(f64, Step, Option<u32>)> {
    let offer = &network.tables.offers[id];
    if network.is_built[offer.slot] {
        return None;
    }
    // What it costs to put these devices on an end.
    let on_end = |end: usize, devices: u32| {
        let (at, before) = (offer.ends[end], bought_here.filter(|_| offer.ends[end] == site));
        let is_paid = before.is_some()
            || network.sites[at].purchases > 0
            || pricing.promoted.is_some_and(|it| it.0 == at);
        let is_allowed =
            network.has_room(at, devices + before.unwrap_or(0)) && pricing.closed_site != Some(at);
        is_allowed.then(|| {
            if is_paid { 0.0 } else { pricing.shared_cost * network.tables.sites[at].price }
        })
    };
    let with_fill = |fill: &dyn Fn(usize) -> f64| {
        pricing.of_strain(network, offer, need, |situation| {
            let share = need.share(network, id, site, situation);
            (
                if offer.band.is_some() { share } else { 0.0 },
                if share > 0.0 { added_overload(fill(situation), share) } else { 0.0 },
            )
        })
    };
    let change = if offer.at_start == AtStart::Absent { 2.0 * pricing.change } else { 0.0 };
    let (price, far_end) =
        (offer.price + change + on_end(1, offer.devices[1])?, 1 - offer.end_at(site));
    let mut best = None;
    let mut ceiling = ceiling;
    if offer.hub.is_some() {
        for cell in network.sectors_for(offer) {
            let is_promoted = pricing.promoted == Some((offer.ends[0], offer.product));
            let hub_share = if is_promoted {
                0.0
            } else {
                pricing.hub_share * offer.hub.map_or(0.0, |hub| hub.price)
                    / (network.members[cell].len() + 1) as f64
            };
            let cost = price + hub_share + with_fill(&|situation| network.fill(cell, situation));
            if cost < ceiling {
                (best, ceiling) = (
                    Some((
                        cost,
                        Step::Buy { offer: id, sector: Some(cell) },
                        (far_end == 1).then_some(1),
                    )),
                    cost,
                );
            }
        }
    }
    let (devices, hub_price) = match offer.hub {
        None => (offer.devices[0], 0.0),
        Some(_) if pricing.closed_hub == Some((offer.ends[0], offer.product)) => return best,
        Some(_) if pricing.promoted == Some((offer.ends[0], offer.product)) => (1, 0.0),
        Some(hub) => (1, pricing.shared_cost * hub.price),
    };
    let Some(price) =
        on_end(0, devices).map(|cost| price + hub_price + cost).filter(|&cost| cost < ceiling)
    else {
        return best;
    };
    let cost = price + with_fill(&|situation| network.airtime_on_sites(offer, situation).min(1.0));
    let bought = Some([devices, offer.devices[1]][far_end]);
    (cost < ceiling).then_some((cost, Step::Buy { offer: id, sector: None }, bought)).or(best)
}

/// Takes a step, and gives its connection. It fails if an earlier step took its place in a sector.
pub(crate) fn take(
    network: &mut Network<'_>,
    step: Step,
    weight: u32,
    random: &mut Random,
) -> Option<usize> {
    let (id, sector) = match step {
        Step::Use { connection } => return Some(connection),
        Step::Buy { offer, sector } => (offer, sector),
    };
    let offer = &network.tables.offers[id];
    let cell = match sector {
        Some(cell) => {
            offer.hub.filter(|hub| network.members[cell].len() < hub.max_clients)?;
            if !network.covers(cell, offer) {
                let [least_deg, most_deg] = network.azimuths_deg(cell, offer.bearing_deg[0])?;
                network.aim(cell, (least_deg + most_deg) / 2.0);
            }
            cell
        }
        None => {
            let azimuth_deg = offer.hub.map(|_| offer.bearing_deg[0].unwrap_or(0.0));
            let channel = match offer.at_start {
                AtStart::Built { channel, .. } if random.chance(0.5) => channel,
                _ => None,
            };
            let emptied = network
                .emptied_cell(id)
                .filter(|&cell| offer.hub.is_none() || network.covers(cell, offer));
            emptied.unwrap_or_else(|| network.open_cell(id, channel, azimuth_deg.map(Sector::new)))
        }
    };
    Some(network.connect(id, cell, weight))
}
