//! The rows for what is bought, and for what it can carry.

use std::collections::BTreeMap;

use meshbeam_catalogue::{OfferId, Situation};
use meshbeam_network::SiteId;
use meshbeam_solver::Variable;

use super::{Programme, Terms};

impl Programme<'_> {
    pub(super) fn add_equipment(&mut self, has_pairs: bool) {
        let (instance, model) = (self.market.instance, &mut self.model);
        // For each site, the purchases that each count once, and its devices.
        let mut purchases = vec![BTreeMap::<SiteId, Terms>::new(); instance.sites().len()];
        let mut devices = vec![Terms::new(); instance.sites().len()];
        let mut last: Option<(_, Variable)> = None;
        for (&id, &built) in self.built.iter().filter(|it| !instance.offers()[*it.0].is_in_place())
        {
            let (offer, count) = (&instance.offers()[id], instance.devices_of(id));
            self.cost.push((built, offer.price));
            for (site, count) in
                [offer.a, offer.b].into_iter().zip(count).skip(usize::from(count == [0, 1]))
            {
                purchases[site].entry(id).or_default().push((built, 1.0));
                devices[site].extend((count > 0).then_some((built, 1.0)));
            }
            if let Some((_, twin)) =
                last.replace((offer.key(), built)).filter(|last| last.0 == offer.key())
            {
                model.at_most(format_args!("one_hub_{id}"), [(built, 1.0), (twin, 1.0)], 1.0);
            }
        }
        // How many of a product are bought is a better thing to branch on than where.
        for product in 0..instance.products().len() {
            let bought =
                self.built.iter().filter(|it| instance.offers()[*it.0].product == Some(product));
            let mut terms: Terms = bought.map(|it| (*it.1, 1.0)).collect();
            terms.push((
                model.integer(format_args!("count_{product}"), 0.0, terms.len() as f64),
                -1.0,
            ));
            model.equal(format_args!("counts_{product}"), terms, 0.0);
        }
        for hub in &self.market.hubs {
            let (product, name) =
                (&instance.products()[hub.product], format!("{}_{}", hub.site, hub.product));
            let most = hub.clients.len() as f64;
            let each = hub.wedges.iter().enumerate().map(|(k, wedge)| {
                model.integer(format_args!("sectors_{name}_{k}"), 0.0, wedge.len() as f64)
            });
            let wedges: Vec<_> = each.collect();
            let total = model.integer(format_args!("sectors_{name}"), 0.0, most);
            model.equal(
                format_args!("wedges_{name}"),
                wedges.iter().map(|&it| (it, 1.0)).chain([(total, -1.0)]),
                0.0,
            );
            self.cost.push((total, product.price));
            devices[hub.site].push((total, 1.0));
            let new =
                hub.clients.iter().enumerate().filter(|it| !instance.offers()[*it.1].is_in_place());
            for (client, &id) in new.clone().filter(|_| hub.owned == 0) {
                let covering =
                    hub.wedges.iter().zip(&wedges).filter(|it| it.0.binary_search(&client).is_ok());
                model.at_most(
                    format_args!("covered_{id}"),
                    covering.map(|it| (*it.1, -1.0)).chain([(self.built[&id], 1.0)]),
                    0.0,
                );
                purchases[hub.site].entry(id).or_default().push((self.built[&id], 1.0));
            }
            if let Some(most) = product.max_clients.map(f64::from) {
                let clients = new.map(|it| (self.built[it.1], 1.0));
                model.at_most(
                    format_args!("clients_{name}"),
                    clients.chain([(total, -most)]),
                    most * hub.owned as f64,
                );
            }
            self.sectors.push(wedges);
        }
        for (site, (spare, devices)) in
            instance.spare_devices().into_iter().zip(devices).enumerate()
        {
            let (facts, spare) = (&instance.sites()[site], f64::from(spare));
            let paid = facts
                .price
                .filter(|&price| price > 0.0)
                .map(|price| (model.binary(format_args!("paid_{site}")), price));
            self.cost.extend(paid);
            if !facts.gateway && !self.market.has_offer_in_place[site] {
                self.paid_to_join.extend(paid.map(|(paid, _)| (site, paid)));
                // With no other routes, the forests' rows imply those for each purchase.
                purchases[site].retain(|_, _| has_pairs);
            }
            for ((id, terms), (paid, _)) in
                std::mem::take(&mut purchases[site]).into_iter().zip(paid.into_iter().cycle())
            {
                model.at_most(
                    format_args!("pays_{site}_{id}"),
                    terms.into_iter().chain([(paid, -1.0)]),
                    0.0,
                );
            }
            if facts.max_devices.is_some() && !devices.is_empty() {
                let terms = devices.into_iter().chain(paid.map(|(paid, _)| (paid, -spare)));
                model.at_most(
                    format_args!("devices_{site}"),
                    terms,
                    if paid.is_some() { 0.0 } else { spare },
                );
            }
        }
    }

    pub(super) fn add_shares(
        &self,
        shares: &mut [Terms; 2],
        id: OfferId,
        child: SiteId,
        situation: &Situation,
        mbps: &[Terms; 2],
    ) {
        let (per_mbps, up_arc) = (
            self.market.share_per_mbps(id, child, situation),
            usize::from(self.market.instance.offers()[id].a != child),
        );
        for (way, arc) in [(0, 1 - up_arc), (1, up_arc)] {
            shares[arc]
                .extend(mbps[way].iter().map(|&(variable, mbps)| (variable, mbps * per_mbps[way])));
        }
    }

    pub(super) fn add_capacities(&mut self, shares: BTreeMap<OfferId, [Terms; 2]>, index: usize) {
        let (market, instance, model) = (self.market, self.market.instance, &mut self.model);
        // For each site and band that reuses no channel: the airtime, where a sector's clients count once.
        let mut spectrum = BTreeMap::<_, Terms>::new();
        for (&id, arcs) in &shares {
            let (offer, built) = (&instance.offers()[id], (self.built[&id], -1.0));
            let rows = if market.is_half_duplex(id) { vec![arcs.concat()] } else { arcs.to_vec() };
            for (arc, terms) in rows.into_iter().enumerate() {
                model.at_most(
                    format_args!("capacity_{index}_{id}_{arc}"),
                    terms.into_iter().chain([built]),
                    0.0,
                );
            }
            let band = offer.product.and_then(|product| instance.band_index(product));
            for (site, band) in [offer.a, offer.b].into_iter().zip(band.into_iter().cycle()) {
                spectrum.entry((site, band)).or_default().extend(arcs.concat());
            }
        }
        for ((site, band), terms) in spectrum {
            let facts = &instance.scenario().bands[band];
            if facts.reuse_deg.is_none_or(|deg| deg > 181.0) {
                model.at_most(
                    format_args!("channels_{index}_{site}_{band}"),
                    terms,
                    facts.channels.len() as f64,
                );
            }
        }
        for (hub, sectors) in market.hubs.iter().zip(&self.sectors) {
            let everyone: Vec<_> = (0..hub.clients.len()).collect();
            let groups =
                [&everyone].into_iter().chain(hub.wedges.iter().filter(|_| hub.wedges.len() > 1));
            for (k, group) in groups.enumerate() {
                let airtime = group
                    .iter()
                    .filter_map(|&client| shares.get(&hub.clients[client]))
                    .flat_map(|arcs| arcs.concat());
                let touching = hub
                    .wedges
                    .iter()
                    .zip(sectors)
                    .filter(|it| it.0.iter().any(|client| group.binary_search(client).is_ok()));
                let name = format_args!("airtime_{index}_{}_{}_{k}", hub.site, hub.product);
                model.at_most(
                    name,
                    airtime.chain(touching.map(|it| (*it.1, -1.0))),
                    hub.owned as f64,
                );
            }
        }
    }
}
