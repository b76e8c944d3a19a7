//! A bound with no solver: Wong's dual ascent for the Steiner arborescence (Mathematical
//! Programming 28, 1984).
//!
//! Each commodity must cross every cut between its site and its root, on something that can carry
//! it. A commodity pays towards the prices of all that cross its present cut, until one is paid for
//! and the cut moves on. No price is paid more than once, so no plan costs less than the payments.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use meshbeam_catalogue::{Commodities, Commodity, OfferId, Situation};
use meshbeam_network::{Control, End, SiteId};

use super::market::{Market, share};

/// Parts of a hub's price that are charged to its clients instead, by airtime and by head.
const HUB_SPLITS: [[f64; 2]; 4] = [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0], [0.0, 1.0]];
/// How many arcs one ascent may look at, for each that the graph has.
const VISITS_PER_ARC: usize = 300;
/// Only so many situations are tried, those with the highest `keep` first.
const MOST_SITUATIONS: usize = 3;

/// Each site has two nodes, with its price between them, and so has each wedge of a hub.
#[derive(Default)]
struct Graph {
    arcs_from: Vec<Vec<Arc>>,
    /// For each price: its own part, the hub's price that it may be charged a part of, and the
    /// client's share of that hub's airtime and of its clients. A wedge has a share of -1.
    prices: Vec<[f64; 4]>,
}

#[derive(Clone, Copy)]
struct Arc {
    to: u32,
    price: u32,
    /// The site whose own traffic alone may take it, or alone may not.
    user: User,
    per_mbps: [f32; 2],
    is_half_duplex: bool,
}

#[derive(Clone, Copy)]
enum User {
    Any,
    Only(u32),
    AllBut(u32),
}

/// A least cost of carrying every reachable demand at this scale. It is infinite if that cannot be
/// done. A run that is stopped gives a weaker bound.
pub(crate) fn least_cost(market: &Market<'_>, scale: f64, control: &Control) -> f64 {
    let (commodities, mut best) = (market.commodities(scale), 0f64);
    let mut situations: Vec<_> =
        market.instance.situations().iter().filter(|one| one.keep > 0.0).collect();
    situations.sort_by(|a, b| b.keep.total_cmp(&a.keep));
    for situation in situations.into_iter().take(MOST_SITUATIONS) {
        // The routes to the gateways form a forest, so they cross each connection one way only.
        for (roots, is_directed) in [(1, true), (usize::MAX, false)] {
            if control.should_stop() || (!is_directed && !commodities.has_pairs()) {
                continue;
            }
            let graph = Graph::new(market, &commodities, situation, is_directed);
            let all = commodities
                .by_root
                .iter()
                .take(roots)
                .flat_map(|(root, all)| all.iter().map(move |one| (*root, one)));
            let due: Vec<_> = all.filter(|one| situation.can_reach(one.1.demands[0])).collect();
            for split in HUB_SPLITS.iter().take(if market.hubs.is_empty() || !is_directed {
                1
            } else {
                usize::MAX
            }) {
                best = best.max(graph.ascend(market, situation, &due, *split, control));
            }
        }
    }
    if best.is_finite() { market.rounded_up(best) } else { best }
}

const FREE: u32 = 0;

/// What is bought arrives at this node of a site, and then pays the site's price.
fn entry(site: SiteId) -> usize {
    2 * site
}

fn exit(site: SiteId) -> usize {
    2 * site + 1
}

impl Graph {
    fn new(
        market: &Market<'_>,
        commodities: &Commodities,
        situation: &Situation,
        is_directed: bool,
    ) -> Self {
        let instance = market.instance;
        let mut graph = Self {
            arcs_from: vec![Vec::new(); 2 * instance.sites().len()],
            prices: vec![[0.0; 4]],
        };
        let plain = |to: usize, price, user| Arc {
            to: to as u32,
            price,
            user,
            per_mbps: [0.0; 2],
            is_half_duplex: false,
        };
        for (site, facts) in instance.sites().iter().enumerate() {
            let price = graph.add_price([facts.price.unwrap_or(0.0), 0.0, 0.0, 0.0]);
            graph.arcs_from[entry(site)].push(plain(exit(site), price, User::Any));
        }
        let own_only =
            |site: SiteId| if instance.relays(site) { User::Any } else { User::Only(site as u32) };
        // The two arcs of an offer, from `a` and from `b`, each to the other's exit if it is in place.
        let arcs = |graph: &mut Self, id: OfferId, hub: [f64; 2]| {
            let offer = &instance.offers()[id];
            let shared = graph.add_price([offer.price, 0.0, 0.0, 0.0]);
            [(offer.a, offer.b), (offer.b, offer.a)].map(|(child, parent)| {
                let own = commodities.at(child).filter(|one| situation.can_reach(one.demands[0]));
                let airtime =
                    own.and_then(|one| market.share(id, child, situation, one)).unwrap_or(0.0);
                let price = if is_directed {
                    graph.add_price([offer.price, hub[0], airtime, hub[1]])
                } else {
                    shared
                };
                let per_mbps = market
                    .share_per_mbps(id, child, situation)
                    .map(|share| (share as f32).next_down());
                let to = if offer.is_in_place() { exit(parent) } else { entry(parent) };
                Arc {
                    per_mbps,
                    is_half_duplex: market.is_half_duplex(id),
                    ..plain(to, price, own_only(child))
                }
            })
        };
        let is_up = |id: OfferId| situation.capacity_mbps(id)[0] > 0.0;
        for &id in
            market.offers.iter().filter(|&&id| is_up(id) && instance.devices_of(id) != [0, 1])
        {
            let (offer, [there, back]) = (&instance.offers()[id], arcs(&mut graph, id, [0.0; 2]));
            graph.arcs_from[exit(offer.a)].push(there);
            graph.arcs_from[exit(offer.b)].push(back);
        }
        for hub in &market.hubs {
            let (product, site) = (&instance.products()[hub.product], hub.site as u32);
            let by_head = product.max_clients.map_or(0.0, |most| 1.0 / f64::from(most));
            let price = if hub.owned > 0 { 0.0 } else { product.price };
            let clients = hub
                .clients
                .iter()
                .map(|&id| is_up(id).then(|| arcs(&mut graph, id, [price, by_head])));
            let clients: Vec<_> = clients.collect();
            // Traffic that leaves a hub's site through a sector may have come by the same one, so
            // only the site's own pays for it.
            let leaving = clients.iter().flatten().filter(|_| instance.relays(hub.site));
            graph.arcs_from[exit(hub.site)]
                .extend(leaving.map(|arcs| Arc { user: User::AllBut(site), ..arcs[0] }));
            for wedge in &hub.wedges {
                let (inlet, outlet) = (graph.arcs_from.len(), graph.arcs_from.len() + 1);
                let price = graph.add_price([price, price, -1.0, -1.0]);
                let arrival = if hub.owned > 0 { exit(hub.site) } else { entry(hub.site) };
                graph.arcs_from.extend([
                    vec![plain(outlet, price, User::Any)],
                    vec![plain(arrival, FREE, User::Any)],
                ]);
                graph.arcs_from[exit(hub.site)].push(plain(inlet, FREE, User::Only(site)));
                for (id, [there, back]) in
                    wedge.iter().filter_map(|&client| Some((hub.clients[client], clients[client]?)))
                {
                    graph.arcs_from[outlet].push(Arc { user: User::Only(site), ..there });
                    graph.arcs_from[exit(instance.offers()[id].b)]
                        .push(Arc { to: inlet as u32, ..back });
                }
            }
        }
        graph
    }

    fn add_price(&mut self, price: [f64; 4]) -> u32 {
        self.prices.push(price);
        self.prices.len() as u32 - 1
    }

    fn ascend(
        &self,
        market: &Market<'_>,
        situation: &Situation,
        due: &[(End, &Commodity)],
        split: [f64; 2],
        control: &Control,
    ) -> f64 {
        let sites = market.instance.sites();
        let mut unpaid: Vec<_> = self
            .prices
            .iter()
            .map(|[own, hub, airtime, head]| own + hub * (split[0] * airtime + split[1] * head))
            .collect();
        let mut visits_left = VISITS_PER_ARC * self.arcs_from.iter().map(Vec::len).sum::<usize>();
        let (mut seen_in, mut cut_in) = (vec![0; self.arcs_from.len()], vec![0; unpaid.len()]);
        let (mut bound, mut round, mut reached, mut cut) = (0.0, 0, Vec::new(), Vec::new());
        // At first, a commodity that reaches another's site leaves the paying to that one.
        for defers in [true, false] {
            let mut is_paying = vec![false; sites.len()];
            due.iter()
                .for_each(|(root, one)| is_paying[one.site] |= defers && *root == End::AnyGateway);
            let mut queue: BinaryHeap<_> =
                (0..due.len()).map(|index| Reverse((0, index))).collect();
            while let Some(Reverse((_, index))) = queue.pop() {
                round += 1;
                if visits_left == 0 || (round % 64 == 0 && control.should_stop()) {
                    return bound;
                }
                let (root, commodity) = due[index];
                let site = commodity.site;
                let ends_at = |node: usize| {
                    let at = node / 2;
                    let is_root = |at: usize| {
                        root == End::Site(at) || root == End::AnyGateway && sites[at].gateway
                    };
                    node % 2 == 1
                        && at < sites.len()
                        && at != site
                        && (is_root(at)
                            || root == End::AnyGateway
                                && is_paying[at]
                                && market.instance.relays(at))
                };
                let start = if market.has_offer_in_place[site] { exit(site) } else { entry(site) };
                reached.clear();
                reached.push(start);
                seen_in[start] = round;
                cut.clear();
                let mut is_through = false;
                while let Some(node) = reached.pop().filter(|_| !is_through) {
                    visits_left = visits_left.saturating_sub(self.arcs_from[node].len());
                    for arc in &self.arcs_from[node] {
                        let may_use = match arc.user {
                            User::Any => true,
                            User::Only(user) => user as usize == site,
                            User::AllBut(user) => user as usize != site,
                        };
                        let (to, per_mbps) = (arc.to as usize, arc.per_mbps.map(f64::from));
                        if !may_use
                            || seen_in[to] == round
                            || share(per_mbps, arc.is_half_duplex, situation, commodity).is_none()
                        {
                            continue;
                        } else if unpaid[arc.price as usize] > 0.0 {
                            cut.push((to, arc.price as usize));
                        } else {
                            seen_in[to] = round;
                            is_through |= ends_at(to);
                            reached.push(to);
                        }
                    }
                }
                if is_through {
                    is_paying[site] &= root != End::AnyGateway;
                    continue;
                }
                cut.retain(|&(to, price)| {
                    seen_in[to] != round && std::mem::replace(&mut cut_in[price], round) != round
                });
                // Small cuts go first, since they use up the fewest prices.
                if queue.peek().is_none_or(|next| cut.len() <= next.0.0 + next.0.0 / 4) {
                    let payment =
                        cut.iter().map(|&(_, price)| unpaid[price]).fold(f64::INFINITY, f64::min);
                    if payment.is_infinite() {
                        return payment;
                    }
                    cut.iter().for_each(|&(_, price)| unpaid[price] -= payment);
                    bound += payment;
                }
                queue.push(Reverse((cut.len(), index)));
            }
        }
        bound
    }
}
