//! The rows for the routes.

use std::collections::BTreeMap;

use meshbeam_catalogue::{Commodities, Commodity, OfferId, Situation};
use meshbeam_network::{End, SiteId};
use meshbeam_solver::Variable;

use super::{Programme, Terms};

/// One way across an offer, as the uplink of `child`.
pub(super) struct Uplink {
    pub(super) offer: OfferId,
    pub(super) child: SiteId,
    parent: SiteId,
    pub(super) is_used: Variable,
    /// Its traffic down and up.
    pub(super) mbps: [Terms; 2],
}

impl Programme<'_> {
    /// The routes to the gateways in one situation.
    pub(super) fn add_forest(
        &mut self,
        commodities: &Commodities,
        situation: &Situation,
        index: usize,
    ) -> Vec<Uplink> {
        let (market, instance, model) = (self.market, self.market.instance, &mut self.model);
        let own =
            |site: SiteId| commodities.at(site).filter(|one| situation.can_reach(one.demands[0]));
        let due: Vec<_> = (0..instance.sites().len()).filter_map(own).collect();
        let total = [0, 1].map(|way| due.iter().map(|one| one.mbps[way]).sum::<f64>());
        // Where all traffic has one ratio of up to down, one flow stands for both.
        let is_uniform = due.iter().all(|one| {
            (one.mbps[1] * total[0] - one.mbps[0] * total[1]).abs() <= 1e-9 * one.mbps[0] * total[1]
        });
        let ways = if is_uniform && total[0] > 0.0 { 1 } else { 2 };
        let is_gateway = |site: SiteId| instance.sites()[site].gateway;
        let mut uplinks = Vec::new();
        for (&id, &built) in self
            .built
            .iter()
            .filter(|it| !due.is_empty() && situation.capacity_mbps(*it.0)[0] > 0.0)
        {
            let (offer, mut both) = (&instance.offers()[id], vec![(built, -1.0)]);
            for (child, parent) in [(offer.a, offer.b), (offer.b, offer.a)] {
                let carries_own = own(child).map_or(instance.relays(child), |one| {
                    market.share(id, child, situation, one).is_some()
                });
                if is_gateway(child)
                    || !carries_own
                    || !(instance.relays(parent) || is_gateway(parent))
                {
                    continue;
                }
                let name = format!("{index}_{id}_{child}");
                let (is_used, own_mbps) = (
                    model.binary(format_args!("uplink_{name}")),
                    own(child).map_or([0.0; 2], |one| one.mbps),
                );
                let mut mbps = own_mbps.map(|mbps| vec![(is_used, mbps)]);
                let per_mbps = market.share_per_mbps(id, child, situation);
                for way in (0..ways).filter(|_| instance.relays(child)) {
                    let ratio = if ways == 1 { total[1] / total[0] } else { 0.0 };
                    let other = ratio * per_mbps[1];
                    let most = 1.0
                        / if market.is_half_duplex(id) {
                            per_mbps[way] + other
                        } else {
                            per_mbps[way].max(other)
                        };
                    let relayed =
                        model.continuous(format_args!("relayed_{name}_{way}"), 0.0, f64::INFINITY);
                    let room = (most.min(total[way]) - own_mbps[way]).max(0.0);
                    model.at_most(
                        format_args!("carries_{name}_{way}"),
                        [(relayed, 1.0), (is_used, -room)],
                        0.0,
                    );
                    mbps[way].push((relayed, 1.0));
                    mbps[1].extend((ratio > 0.0).then_some((relayed, ratio)));
                }
                both.push((is_used, 1.0));
                uplinks.push(Uplink { offer: id, child, parent, is_used, mbps });
            }
            model.at_most(format_args!("uses_{index}_{id}"), both, 0.0);
        }
        let mut lines = BTreeMap::<_, Vec<&Uplink>>::new();
        let (mut leaving, mut arriving) =
            (vec![Vec::new(); instance.sites().len()], vec![Vec::new(); instance.sites().len()]);
        for uplink in &uplinks {
            lines.entry((uplink.child, uplink.parent)).or_default().push(uplink);
            leaving[uplink.child].push(uplink);
            arriving[uplink.parent].push(uplink);
        }
        let used = |uplinks: &[&Uplink], sign: f64| {
            uplinks.iter().map(|it| (it.is_used, sign)).collect::<Terms>()
        };
        let flow = |uplinks: &[&Uplink], way: usize, sign: f64| {
            uplinks
                .iter()
                .flat_map(|it| &it.mbps[way])
                .map(|&(it, mbps)| (it, sign * mbps))
                .collect::<Terms>()
        };
        let mut in_forest = BTreeMap::new();
        for site in (0..leaving.len()).filter(|&site| !is_gateway(site) && !due.is_empty()) {
            let is_in = model.integer(
                format_args!("in_forest_{index}_{site}"),
                f64::from(own(site).is_some()),
                1.0,
            );
            in_forest.insert(site, is_in);
            if let Some(&paid) = self.paid_to_join.get(&site) {
                model.at_most(
                    format_args!("joins_{index}_{site}"),
                    [(is_in, 1.0), (paid, -1.0)],
                    0.0,
                );
            }
            model.equal(
                format_args!("one_uplink_{index}_{site}"),
                [used(&leaving[site], 1.0), vec![(is_in, -1.0)]].concat(),
                0.0,
            );
            for way in (0..ways).filter(|_| instance.relays(site)) {
                let terms =
                    [flow(&leaving[site], way, 1.0), flow(&arriving[site], way, -1.0)].concat();
                model.equal(
                    format_args!("balance_{index}_{site}_{way}"),
                    terms,
                    own(site).map_or(0.0, |one| one.mbps[way]),
                );
            }
        }
        for (&(child, parent), line) in lines.iter().filter(|it| !is_gateway(it.0.1)) {
            let back = lines.get(&(parent, child)).map_or(Vec::new(), |back| used(back, 1.0));
            let terms = [used(line, 1.0), back, vec![(in_forest[&parent], -1.0)]].concat();
            model.at_most(format_args!("parent_{index}_{child}_{parent}"), terms, 0.0);
        }
        uplinks
    }

    /// The route between two named sites, as a flow that may split.
    pub(super) fn add_path(
        &mut self,
        root: End,
        commodity: &Commodity,
        situation: &Situation,
        index: usize,
        shares: &mut BTreeMap<OfferId, [Terms; 2]>,
    ) {
        let (market, End::Site(root)) = (self.market, root) else { return };
        let (name, mut balances) = (
            format!("{index}_{root}_{}", commodity.site),
            BTreeMap::from([(commodity.site, Terms::new())]),
        );
        for &id in &market.offers {
            let (offer, mut both) = (&market.instance.offers()[id], vec![(self.built[&id], -1.0)]);
            for (child, parent) in [(offer.a, offer.b), (offer.b, offer.a)] {
                let may_pass = child != root
                    && parent != commodity.site
                    && (parent == root || market.instance.relays(parent));
                if may_pass && market.share(id, child, situation, commodity).is_some() {
                    let passes = self.model.binary(format_args!("path_{name}_{id}_{child}"));
                    both.push((passes, 1.0));
                    balances.entry(child).or_default().push((passes, 1.0));
                    balances.entry(parent).or_default().push((passes, -1.0));
                    self.add_shares(
                        shares.entry(id).or_default(),
                        id,
                        child,
                        situation,
                        &commodity.mbps.map(|mbps| vec![(passes, mbps)]),
                    );
                }
            }
            self.model.at_most(format_args!("path_uses_{name}_{id}"), both, 0.0);
        }
        for (at, terms) in balances.into_iter().filter(|it| it.0 != root) {
            self.model.equal(
                format_args!("path_balance_{name}_{at}"),
                terms,
                f64::from(at == commodity.site),
            );
        }
    }
}
