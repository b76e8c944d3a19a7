//! A mixed-integer programme for the least cost. It has one forest of routes for each situation, but
//! no metrics, hop limits or conflicts between sites, and it pools each site's channels and each
//! hub's sectors. So its optimum is a bound, and its solution may break the rules.

use std::collections::BTreeMap;

use meshbeam_catalogue::{Commodities, Commodity, Connection, Design, OfferId, Sector, Situation};
use meshbeam_network::{End, SiteId};
use meshbeam_solver::{Model, Solution, Variable};

use super::market::Market;
use crate::options::PlanError;

const MOST_VARIABLES: usize = 2_000_000;
/// Where some relays may be left out, each site's traffic gets a flow of its own. That is far
/// tighter, but slow beyond this many variables.
const MOST_SEPARATE_FLOWS: usize = 3000;

type Terms = Vec<(Variable, f64)>;

pub(crate) struct Programme<'a> {
    market: &'a Market<'a>,
    pub(crate) model: Model,
    /// For each of the market's offers: whether it is built.
    built: BTreeMap<OfferId, Variable>,
    /// Whether the routes to the gateways use it in the scenario's own weather.
    in_forest: Vec<(OfferId, Variable)>,
    /// For each hub, how many sectors are bought for each wedge.
    sectors: Vec<Vec<Variable>>,
    cost: Terms,
}

/// One way across an offer, as the uplink of `child`.
struct Uplink {
    offer: OfferId,
    child: SiteId,
    parent: SiteId,
    is_used: Variable,
    /// Its traffic down and up.
    mbps: [Terms; 2],
}

impl<'a> Programme<'a> {
    pub(crate) fn new(market: &'a Market<'a>, scale: f64) -> Result<Self, PlanError> {
        let (instance, commodities) = (market.instance, market.commodities(scale));
        let situations: Vec<_> =
            instance.situations().iter().filter(|one| one.keep > 0.0).collect();
        let pairs: usize = commodities.by_root[1..].iter().map(|root| root.1.len()).sum();
        if market.offers.len() * situations.len() * (6 + 2 * pairs) > MOST_VARIABLES {
            return Err(PlanError::TooLarge(MOST_VARIABLES));
        }
        let mut model = Model::new();
        let built = market.offers.iter().map(|&id| {
            let least = f64::from(instance.offers()[id].is_in_place());
            (id, model.integer(format_args!("built_{id}"), least, 1.0))
        });
        let built = built.collect();
        let (in_forest, sectors, cost) = Default::default();
        let mut programme = Self { market, model, built, in_forest, sectors, cost };
        programme.add_equipment();
        // For each offer, what uses it in any situation.
        let mut uses = BTreeMap::<OfferId, Terms>::new();
        for (index, situation) in situations.iter().enumerate() {
            // For each offer, the shares of its two arcs.
            let mut shares = BTreeMap::<OfferId, [Terms; 2]>::new();
            let uplinks = programme.add_forest(&commodities, situation, index, situations.len());
            for Uplink { offer, child, is_used, mbps, .. } in uplinks {
                programme.in_forest.extend((index == 0).then_some((offer, is_used)));
                uses.entry(offer).or_default().push((is_used, -1.0));
                programme.add_shares(
                    shares.entry(offer).or_default(),
                    offer,
                    child,
                    situation,
                    &mbps,
                );
            }
            for (root, commodity) in commodities.by_root[1..]
                .iter()
                .flat_map(|(root, all)| all.iter().map(move |one| (root, one)))
            {
                if situation.can_reach(commodity.demands[0]) {
                    programme.add_path(*root, commodity, situation, index, &mut shares);
                }
            }
            programme.add_capacities(shares, index);
        }
        // Nothing is bought without a use, which spares the solver many ties.
        for (&id, &built) in programme
            .built
            .iter()
            .filter(|it| pairs == 0 && !instance.offers()[*it.0].is_in_place())
        {
            let terms = uses.remove(&id).unwrap_or_default().into_iter().chain([(built, 1.0)]);
            programme.model.at_most(format_args!("has_use_{id}"), terms, 0.0);
        }
        programme.model.minimise(programme.cost.clone());
        Ok(programme)
    }

    pub(crate) fn limit_cost(&mut self, most: f64) {
        self.model.at_most("cost", self.cost.clone(), most);
    }

    fn add_equipment(&mut self) {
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

    /// The routes to the gateways in one situation.
    fn add_forest(
        &mut self,
        commodities: &Commodities,
        situation: &Situation,
        index: usize,
        situations: usize,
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
        let relay_lines = lines.keys().filter(|line| instance.relays(line.0)).count();
        let has_optional_relay =
            in_forest.keys().any(|&site| instance.relays(site) && own(site).is_none());
        if has_optional_relay && due.len() * relay_lines * situations <= MOST_SEPARATE_FLOWS {
            let mut sums = BTreeMap::<_, [Terms; 2]>::new();
            for commodity in &due {
                let (site, mut balances) = (commodity.site, BTreeMap::<SiteId, Terms>::new());
                for (&(child, parent), line) in lines
                    .iter()
                    .filter(|it| it.0.1 != site && (it.0.0 == site || instance.relays(it.0.0)))
                {
                    let able: Vec<_> = line
                        .iter()
                        .copied()
                        .filter(|it| market.share(it.offer, child, situation, commodity).is_some())
                        .collect();
                    let mut passing = used(&able, 1.0);
                    if child != site {
                        let name = format!("{index}_{site}_{child}_{parent}");
                        let passes = model.continuous(format_args!("passes_{name}"), 0.0, 1.0);
                        model.at_most(
                            format_args!("may_pass_{name}"),
                            [used(&able, -1.0), vec![(passes, 1.0)]].concat(),
                            0.0,
                        );
                        passing = vec![(passes, 1.0)];
                        balances.entry(child).or_default().push((passes, 1.0));
                        (0..ways).for_each(|way| {
                            sums.entry((child, parent)).or_default()[way]
                                .push((passes, commodity.mbps[way]))
                        });
                    }
                    balances
                        .entry(parent)
                        .or_default()
                        .extend(passing.into_iter().map(|it| (it.0, -1.0)));
                }
                for (at, terms) in balances.into_iter().filter(|it| !is_gateway(it.0)) {
                    model.equal(format_args!("passes_on_{index}_{site}_{at}"), terms, 0.0);
                }
            }
            for (((child, parent), sums), way) in
                sums.iter().flat_map(|it| (0..ways).map(move |way| (it, way)))
            {
                let relayed = lines[&(*child, *parent)]
                    .iter()
                    .filter_map(|it| it.mbps[way].get(1))
                    .map(|it| (it.0, -1.0));
                model.at_most(
                    format_args!("relays_{index}_{child}_{parent}_{way}"),
                    sums[way].iter().copied().chain(relayed),
                    0.0,
                );
            }
        }
        uplinks
    }

    /// The route between two named sites, as a flow that may split.
    fn add_path(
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

    fn add_shares(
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

    fn add_capacities(&mut self, shares: BTreeMap<OfferId, [Terms; 2]>, index: usize) {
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

    /// A solution as a design for the search to mend. It has no channels, and its sectors may be too full.
    pub(crate) fn design(&self, solution: &Solution) -> Design {
        let (instance, mut design) = (self.market.instance, Design::default());
        let mut sector_of = BTreeMap::new();
        for (hub, counts) in self.market.hubs.iter().zip(&self.sectors) {
            for (wedge, &count) in hub.wedges.iter().zip(counts) {
                let (first, count) = (design.sectors.len(), solution[count].round() as usize);
                design
                    .sectors
                    .extend(vec![Sector::new(hub.site, hub.product, 0.0, u32::MAX); count]);
                for (turn, id) in wedge
                    .iter()
                    .map(|&client| hub.clients[client])
                    .filter(|id| count > 0 && solution[self.built[id]] > 0.5)
                    .enumerate()
                {
                    sector_of.entry(id).or_insert(first + turn % count);
                }
            }
        }
        let in_forest: Vec<_> =
            self.in_forest.iter().filter(|it| solution[it.1] > 0.5).map(|it| it.0).collect();
        for (&id, _) in self.built.iter().filter(|it| solution[*it.1] > 0.5) {
            let mut connection = Connection::new(
                id,
                if in_forest.contains(&id) { 10 } else { 1000 + id as u32 % 97 },
            );
            connection.sector =
                sector_of.get(&id).copied().filter(|_| !instance.offers()[id].is_in_place());
            design.connections.push(connection);
        }
        design
    }
}
