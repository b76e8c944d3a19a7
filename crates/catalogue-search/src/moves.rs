//! One step of ruin and recreate (Schrimpf et al., 2000): take a part of the network down, and
//! build it again at the least cost.

use meshbeam_network::SiteId;

use crate::detours::MOST_WEIGHT;
use crate::forest::Freedom;
use crate::path::{Pricing, Step, take};
use crate::solution::Solution;
use crate::tables::Purchase;
use crate::tune::p;

impl Solution<'_> {
    /// Changes the solution at random. It gives up, with `false`, once the cost passes `most_value`.
    pub(crate) fn step(&mut self, overload_price: f64, most_value: f64) -> bool {
        let before = self.network.totals;
        let Some(site) = self.focus() else { return false };
        let mut freedom = self.draw_style(overload_price);
        let (mut promoted, roll) = (None, self.random.share());
        if self.has_detours() && self.random.chance(p(10, 0.3)) {
            self.change_detours(site);
        } else if roll < p(11, 0.08) && !self.network.tables.channels.is_empty() {
            self.adjust_radio(site);
        } else if roll < p(12, 0.3) {
            self.close_uplink_of(site);
        } else if roll < p(13, 0.8) {
            promoted = self.promote_neighbour_of(site, freedom);
        } else {
            self.loosen_around(site, p(14, 12.0));
        }
        self.order_loose();
        let moved = if self.random.chance(p(68, 0.3)) { self.loose.clone() } else { Vec::new() };
        let most_cost = if !moved.is_empty() { f64::MAX } else { most_value }
            - 0.8 * self.conflict_price * self.network.totals.contention;
        let mut is_whole = self.recreate(freedom, most_cost);
        promoted.iter().for_each(|&site| self.forest.prune(&mut self.network, site));
        freedom.merges = false;
        if is_whole && !moved.is_empty() {
            moved.into_iter().for_each(|site| self.loosen_those_nearer_to(site));
            is_whole =
                self.recreate(Freedom { roots: freedom.roots.max(8), ..freedom }, most_value);
        }
        self.pricing.promoted = None;
        // An ejection chain: what is now too full sheds something, which may overload another.
        for _ in 0..=p(15, 3.0) as usize {
            if !is_whole {
                return false;
            }
            self.settle();
            // Conflicts that are yet to go may excuse the overload that there was.
            if self.value(overload_price)
                - p(51, 1.0) * overload_price * before.overload.min(self.network.totals.overload)
                - self.conflict_price * p(52, 0.2) * self.network.totals.contention
                    / self.network.totals.connections.max(1) as f64
                    * 10.0
                <= most_value
            {
                self.network.go_on_air();
                if self.value(overload_price) <= most_value {
                    return true;
                }
            }
            let totals = self.network.totals;
            if totals.overload <= before.overload
                || totals.cost + overload_price * before.overload * p(41, 0.0) > most_value
            {
                return false;
            }
            self.relieve();
            is_whole = self.recreate(freedom, most_value);
        }
        false
    }

    pub(crate) fn draw_style(&mut self, overload_price: f64) -> Freedom {
        let random = &mut self.random;
        let mut sometimes =
            |probability: f64| if random.chance(probability) { random.share() } else { 0.0 };
        self.pricing = Pricing {
            overload: overload_price * (1.0 - sometimes(p(16, 0.3))).powi(2),
            airtime: self.conflict_price / 8.0 + sometimes(p(17, 0.7)) * p(18, 3.0),
            shared_cost: 1.0 - sometimes(p(19, 0.4)),
            hub_share: sometimes(p(39, 0.7)) * p(40, 0.6),
            backup: 1.0 - sometimes(0.7),
            noise: p(20, 0.02) + sometimes(p(21, 0.4)) * p(22, 0.3),
            headroom: 1.0 + sometimes(p(23, 0.1)) * 2.0,
            change: self.pricing.change,
            ..Pricing::default()
        };
        Freedom {
            roots: random.log_uniform(p(24, 100.0)) as usize,
            merges: random.chance(p(25, 0.15)),
            expected_mbps: [0.0; 2],
            limit: self.network.tables.unserved_price,
        }
    }

    /// A site to work around, which is often one with a fault.
    fn focus(&mut self) -> Option<SiteId> {
        let stranded = self.random.clone().pick(self.stranded());
        if self.random.next() % 4 == 0 && stranded.is_some() {
            return stranded;
        }
        let overloaded = self
            .random
            .pick(self.network.overloaded_cells())
            .filter(|_| self.random.chance(p(26, 0.25)));
        let id = match overloaded {
            Some(cell) => self.random.pick(&self.network.members[cell]),
            None => {
                let count = self.network.totals.connections;
                let first = self.random.below(count);
                (first..count).chain(0..first).find(|&id| self.network.connections[id].is_live)
            }
        };
        let Some(id) = id else { return Some(self.random.below(self.network.tables.sites.len())) };
        self.forest
            .child_on(&self.network, id)
            .or_else(|| self.random.pick(&self.network.offer_of(id).ends))
    }

    /// Takes a connection out of use, or gives it another metric if it is in place and spare.
    fn release(&mut self, id: usize) {
        if !self.network.connections[id].is_live {
            return;
        }
        match self.forest.child_on(&self.network, id) {
            Some(child) => self.loosen(child),
            None if self.network.offer_of(id).is_in_place => self.reweigh(id),
            None => self.network.disconnect(id),
        }
    }

    fn reweigh(&mut self, id: usize) {
        self.network.connections[id].weight = self.random.log_uniform(MOST_WEIGHT) as u32;
    }

    /// Loosens a site, and up to so many that are near it on the ground or in the forest.
    fn loosen_around(&mut self, first: SiteId, most: f64) {
        let (tables, mut sites) = (self.network.tables, vec![first]);
        let in_forest = self.random.share();
        for _ in 1..self.random.log_uniform(most + 1.0) as usize {
            let Some(from) = self.random.pick(&sites) else { break };
            let next = if self.random.chance(in_forest) {
                // From the parent's connections, this is a sibling.
                let centre = self.forest.nodes[from]
                    .uplink
                    .filter(|_| self.random.chance(0.5))
                    .map_or(from, |up| up.0);
                let id = self.random.pick(&self.network.connections_at[centre]);
                id.map(|id| self.network.offer_of(id).other_end(centre))
            } else {
                self.random.pick_early(&tables.neighbours[from])
            };
            sites.extend(next.filter(|next| !sites.contains(next)));
        }
        for site in sites {
            if self.has_detours() && self.random.chance(0.5) {
                let spare = self.network.connections_at[site].iter().copied();
                let spare: Vec<_> =
                    spare.filter(|&id| self.forest.child_on(&self.network, id).is_none()).collect();
                spare.into_iter().for_each(|id| self.release(id));
            }
            // A relay that many hang under is seldom worth moving for a neighbour's sake.
            if site == first
                || self.random.chance(p(27, 1.5) / (1 + self.forest.nodes[site].children) as f64)
            {
                self.loosen(site);
            }
        }
    }

    /// Loosens the neighbours of a site that has moved, if it would serve them for less than they pay.
    fn loosen_those_nearer_to(&mut self, site: SiteId) {
        let tables = self.network.tables;
        for &Purchase { to, price, offer } in tables.purchases[site]
            .iter()
            .take(p(69, 5.0) as usize)
            .filter(|_| tables.sites[site].relays)
        {
            let offer = &tables.offers[offer];
            let is_dearer = |(parent, id): (SiteId, usize)| {
                parent != site && self.network.offer_of(id).price > price
            };
            if offer.hub.is_none() && self.forest.nodes[to].uplink.is_some_and(is_dearer) {
                self.loosen(to);
            }
        }
    }

    /// Closes the sector that serves a site, or all that its parent serves.
    fn close_uplink_of(&mut self, site: SiteId) {
        let Some((parent, id)) = self.forest.nodes[site].uplink else {
            return self.loosen_around(site, p(14, 12.0));
        };
        let (cell, offer) = (self.network.connections[id].cell, self.network.offer_of(id));
        let is_one_sector = offer.hub.is_some() && self.random.chance(p(28, 0.85));
        let size = if is_one_sector {
            self.network.members[cell].len()
        } else {
            self.network.connections_at[parent].len()
        };
        if !self.random.chance((p(53, 3.0) / size as f64).powf(p(54, 1.5))) {
            return self.loosen(site);
        }
        let mut closing = if is_one_sector {
            self.network.members[cell].clone()
        } else {
            self.network.connections_at[parent].clone()
        };
        while closing.len() > 60 {
            closing.swap_remove(self.random.below(closing.len()));
        }
        if self.random.chance(0.7) {
            let is_needed = self.commodities.at(parent).is_some()
                || self.network.tables.sites[parent].is_gateway;
            self.pricing.closed = match is_one_sector {
                true => Some((offer.ends[0], offer.product)),
                false => (!is_needed).then_some((parent, usize::MAX)),
            };
            self.pricing.barred_offer = Some(self.network.connections[id].offer);
        }
        if self.random.chance(p(29, 0.5)) {
            self.loosen_around(site, p(14, 12.0));
        }
        closing.into_iter().for_each(|id| self.release(id));
    }

    /// Makes a hub of a site that this one could be joined to, and loosens others that it could serve.
    fn promote_neighbour_of(&mut self, site: SiteId, mut freedom: Freedom) -> Option<SiteId> {
        let tables = self.network.tables;
        let hub = self
            .random
            .pick_early(&tables.neighbours[site])
            .filter(|&hub| tables.sites[hub].relays)?;
        let from_hub = |one: &&Purchase| {
            one.to == hub
                && tables.offers[one.offer]
                    .hub
                    .is_none_or(|_| tables.offers[one.offer].ends[0] == hub)
        };
        let offers: Vec<_> = tables.purchases[site]
            .iter()
            .filter(from_hub)
            .map(|one| &tables.offers[one.offer])
            .collect();
        let sectors: Vec<_> = offers.iter().copied().filter(|offer| offer.hub.is_some()).collect();
        let model = self.random.pick_early(if sectors.is_empty() { &offers } else { &sectors })?;
        let half_deg = model.hub.map_or(360.0, |hub| hub.sector_deg / 2.0);
        let azimuth_deg =
            model.bearing_deg[0].map(|deg| deg + half_deg * (2.0 * self.random.share() - 1.0));
        let above: Vec<_> = self.forest.way_up(hub).collect();
        let (slack, mut clients) = (
            if model.hub.is_some() {
                1.0 + self.random.share() * p(30, 1.3)
            } else {
                1.0 - self.random.share() * 0.3
            },
            Vec::new(),
        );
        for &Purchase { offer, to, price } in &tables.purchases[hub] {
            let offer = &tables.offers[offer];
            let fits = offer.product == model.product
                && offer.hub.is_none_or(|_| offer.ends[0] == hub)
                && meshbeam_catalogue::off_axis_deg(azimuth_deg, offer.bearing_deg[0]) <= half_deg;
            let pays = |(_, id): (SiteId, usize)| {
                let (now, size) = (
                    self.network.offer_of(id),
                    self.network.members[self.network.connections[id].cell].len(),
                );
                price * slack <= now.price + now.hub.map_or(0.0, |hub| hub.price / size as f64)
            };
            if fits
                && to != site
                && self.forest.nodes[to].uplink.is_some_and(pays)
                && !above.contains(&to)
            {
                clients.push(to);
            }
        }
        let most = self.random.log_uniform(p(31, 60.0)) as usize;
        while clients.len() > most {
            clients.swap_remove(self.random.below(clients.len()));
        }
        if self.random.chance(p(32, 0.1)) {
            self.close_uplink_of(site);
        }
        clients.into_iter().chain([site]).for_each(|client| self.loosen(client));
        self.pricing.promoted = Some((hub, model.product));
        if self.random.chance(p(33, 0.3)) {
            self.loosen(hub);
        }
        if self.forest.nodes[hub].uplink.is_none() && !tables.sites[hub].is_gateway {
            let part = self.random.share().sqrt();
            for &root in self.loose.iter().filter(|&&root| root != hub) {
                freedom.expected_mbps = [0, 1].map(|way| {
                    freedom.expected_mbps[way] + part * self.forest.nodes[root].mbps[way]
                });
            }
            self.loosen(hub);
            self.attach(hub, Freedom { merges: false, roots: 1, ..freedom });
        }
        Some(hub)
    }

    /// Turns or retunes one of the site's radios, or one that it conflicts with.
    fn adjust_radio(&mut self, site: SiteId) {
        if let Some(id) = self.random.pick(&self.network.connections_at[site]) {
            self.adjust_cell_of(id);
        }
    }

    fn adjust_cell_of(&mut self, mut id: usize) {
        self.network.go_on_air();
        let other = self.random.below(2 * self.network.in_conflict_with(id).len());
        id = self.network.in_conflict_with(id).nth(other).unwrap_or(id);
        let (cell, offer) = (self.network.connections[id].cell, self.network.offer_of(id));
        let Some(band) = offer.band else { return };
        if let Some([least_deg, most_deg]) =
            self.network.azimuths_deg(cell, None).filter(|_| self.random.chance(0.4))
        {
            let part = (2.0 * self.random.share() - 0.5).clamp(1e-6, 1.0 - 1e-6);
            self.network.aim(cell, least_deg + part * (most_deg - least_deg));
        } else if !self.network.cells[cell].is_channel_fixed {
            let channels = &self.network.tables.channels[band];
            let (from, to) = (
                self.network.cells[cell].channel,
                if self.random.chance(p(42, 0.9)) {
                    self.network.quietest_channel(cell)
                } else {
                    channels.start + self.random.below(channels.len())
                },
            );
            if from == Some(to) {
                return;
            }
            // A cell on the same site may have that channel, and then the two trade.
            let site = offer.ends[self.random.below(2)];
            let mut beside =
                self.network.devices_at[site].iter().map(|&device| self.network.cell_of(device));
            let other = beside.find(|&other| {
                self.network.cells[other].channel == Some(to)
                    && !self.network.cells[other].is_channel_fixed
            });
            self.network.retune(cell, to);
            other.zip(from).into_iter().for_each(|(other, from)| self.network.retune(other, from));
        }
        self.network.go_on_air();
    }

    /// Drops, reweighs or adds a connection that the routes outside the forest may use.
    fn change_detours(&mut self, mut site: SiteId) {
        let tables = self.network.tables;
        let id = self.random.pick(&self.network.connections_at[site]);
        match (self.random.below(4), id) {
            (0, Some(id)) => {
                self.pricing.barred_offer =
                    self.random.chance(0.5).then_some(self.network.connections[id].offer);
                self.release(id);
            }
            (1, Some(id)) => self.reweigh(id),
            _ => loop {
                let Some(Purchase { offer: id, to, .. }) =
                    self.random.pick_early(&tables.purchases[site])
                else {
                    return;
                };
                let offer = &tables.offers[id];
                let sector = self.network.sectors_for(offer).next();
                let devices = [
                    offer.devices[0] + u32::from(offer.hub.is_some() && sector.is_none()),
                    offer.devices[1],
                ];
                if self.network.is_built[offer.slot]
                    || !(0..2).all(|end| self.network.has_room(offer.ends[end], devices[end]))
                {
                    return;
                }
                let weight = self.random.log_uniform(MOST_WEIGHT.sqrt()) as u32;
                take(&mut self.network, Step::Buy { offer: id, sector }, weight, &mut self.random);
                if let Some(old) = self
                    .random
                    .pick(&self.network.connections_at[site])
                    .filter(|_| self.random.chance(0.3))
                {
                    self.release(old);
                }
                if self.random.chance(0.7) {
                    return;
                }
                site = to;
            },
        }
    }

    /// Takes something off a cell that is too full.
    fn relieve(&mut self) {
        let Some(cell) = self.random.pick_early_rev(self.network.overloaded_cells()) else {
            return;
        };
        let Some(id) = self.random.pick(&self.network.members[cell]) else { return };
        if self.network.in_conflict_with(id).len() > 0 && self.random.chance(0.5) {
            return self.adjust_cell_of(id);
        }
        if self.forest.child_on(&self.network, id).is_none() {
            return self.release(id);
        }
        let tries = self.random.log_uniform(p(70, 8.0)) as usize;
        let candidates: Vec<_> = (0..tries).filter_map(|_| self.site_served_by(cell)).collect();
        let Some(site) = candidates
            .into_iter()
            .min_by(|&a, &b| self.regret(a, cell).total_cmp(&self.regret(b, cell)))
        else {
            return;
        };
        self.pricing.barred_offer =
            self.forest.nodes[site].uplink.map(|(_, id)| self.network.connections[id].offer);
        self.loosen(site);
    }

    /// A site whose traffic passes through a cell.
    fn site_served_by(&mut self, cell: usize) -> Option<SiteId> {
        let mut site =
            self.forest.child_on(&self.network, self.random.pick(&self.network.members[cell])?)?;
        let descent = self.random.share() * p(34, 1.5);
        while self.random.chance(descent) {
            let index = self.random.below(self.forest.nodes[site].children);
            let Some(child) = self.forest.children(&self.network, site).nth(index) else { break };
            site = child;
        }
        Some(site)
    }

    /// How much more a site would pay for the cheapest line that leads past a cell.
    fn regret(&self, site: SiteId, cell: usize) -> f64 {
        let cell_above =
            |site: SiteId| Some(self.network.connections[self.forest.nodes[site].uplink?.1].cell);
        let Some((parent, id)) = self.forest.nodes[site].uplink else { return f64::MAX };
        let leads_past = |one: &&Purchase| {
            one.to != parent
                && self.forest.way_up(one.to).all(|above| cell_above(above) != Some(cell))
        };
        let other =
            self.network.tables.purchases[site].iter().take(p(71, 16.0) as usize).find(leads_past);
        other.map_or(f64::MAX, |other| other.price - self.network.offer_of(id).price)
    }

    /// The loose subtrees join the last first: at random, the heaviest first, or the nearest first.
    fn order_loose(&mut self) {
        for index in 1..self.loose.len() {
            self.loose.swap(index, self.random.below(index + 1));
        }
        let (nodes, tables, roll) = (&self.forest.nodes, self.network.tables, self.random.share());
        if roll < p(35, 0.35) {
            self.loose.sort_by_key(|&root| (nodes[root].mbps[0] + nodes[root].mbps[1]).to_bits());
        } else if roll < p(36, 0.55) {
            self.loose.sort_by_key(|&root| std::cmp::Reverse(tables.sites[root].remoteness));
        } else if roll < p(37, 0.7) {
            self.loose.sort_by_key(|&root| std::cmp::Reverse(tables.neighbours[root].len()));
        }
    }
}
