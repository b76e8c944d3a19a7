//! A mixed-integer programme for the least cost. It has one forest of routes for each situation, but
//! no metrics, hop limits or conflicts between sites, and it pools each site's channels and each
//! hub's sectors. So its optimum is a bound, and its solution may break the rules.

mod equipment;
mod routes;

use std::collections::BTreeMap;

use meshbeam_catalogue::{Connection, Design, OfferId, Sector, Situation};
use meshbeam_network::SiteId;
use meshbeam_solver::{Model, Solution, Variable};

use super::market::Market;
use crate::options::PlanError;
use routes::Uplink;

const MOST_VARIABLES: usize = 2_000_000;

type Terms = Vec<(Variable, f64)>;

pub(crate) struct Programme<'a> {
    market: &'a Market<'a>,
    pub(crate) model: Model,
    /// For each of the market's offers: whether it is built.
    built: BTreeMap<OfferId, Variable>,
    /// Whether the routes to the gateways use it in the first situation.
    in_forest: Vec<(OfferId, Variable)>,
    /// For each hub, how many sectors are bought for each wedge.
    sectors: Vec<Vec<Variable>>,
    /// Whether a site is paid for, where it cannot join a forest otherwise.
    paid_to_join: BTreeMap<SiteId, Variable>,
    cost: Terms,
}

impl<'a> Programme<'a> {
    pub(crate) fn new(market: &'a Market<'a>, scale: f64) -> Result<Self, PlanError> {
        let (instance, commodities) = (market.instance, market.commodities(scale));
        let situations = hardest_situations(market);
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
        let (in_forest, sectors, paid_to_join, cost) = Default::default();
        let mut programme = Self { market, model, built, in_forest, sectors, paid_to_join, cost };
        programme.add_equipment(commodities.has_pairs());
        // For each offer, what uses it in any situation.
        let mut uses = BTreeMap::<OfferId, Terms>::new();
        for (index, situation) in situations.iter().enumerate() {
            // For each offer, the shares of its two arcs.
            let mut shares = BTreeMap::<OfferId, [Terms; 2]>::new();
            let uplinks = programme.add_forest(&commodities, situation, index);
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

/// The situations that bind, less each whose traffic would fit on the routes of another.
fn hardest_situations<'a>(market: &Market<'a>) -> Vec<&'a Situation> {
    let instance = market.instance;
    let is_as_hard = |hard: &Situation, easy: &Situation| {
        let takes_as_much = |&id: &OfferId| {
            let (hard_mbps, easy_mbps) = (hard.capacity_mbps(id), easy.capacity_mbps(id));
            (0..2).all(|arc| hard_mbps[arc] * easy.keep <= easy_mbps[arc] * hard.keep)
        };
        market.offers.iter().all(takes_as_much)
            && (0..instance.traffic().len()).all(|id| hard.can_reach(id) || !easy.can_reach(id))
    };
    let mut kept: Vec<&Situation> = Vec::new();
    for situation in instance.situations().iter().filter(|one| one.keep > 0.0) {
        if !kept.iter().any(|other| is_as_hard(other, situation)) {
            kept.retain(|other| !is_as_hard(situation, other));
            kept.push(situation);
        }
    }
    kept
}
