//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the steps of ruin and recreate.
//! Overload is allowed at a price, which rises while there is too much of it and otherwise falls.
//! Where that is not enough, the sites at fault gain weight, as in the breakout method.

use std::cmp::Reverse;
use std::time::Instant;

use meshbeam_catalogue::{Commodities, Design};
use meshbeam_network::Control;

use crate::forest::Freedom;
use crate::path::Pricing;
use crate::run::Found;
use crate::solution::Solution;
use crate::tables::Tables;
use crate::tracked::Changes;

/// Steps between looks at the clock, and between changes to the temperature and the prices.
const BATCH: usize = 16;
/// The first temperature over the mean price of a unit of money spent, and the last over the
/// harmonic mean of the prices.
const HOT: f64 = 1.0;
const COLD: f64 = 0.08;
/// What differing from the familiar design costs a connection, over that harmonic mean.
const CHANGE_PRICE: f64 = 0.1;
/// The price of contention at the start, and the power with which it falls to nothing.
const CONFLICT_PRICE: f64 = 1.1;
const FADE: f64 = 1.5;
/// The first design pays this many times the price of a backup, so that it seldom needs one.
const FIRST_BACKUP: f64 = 30.0;
const FIRST_OVERLOAD_PRICE: f64 = 10.0;
/// Any lower, and a trunk that is far too thin would stay until it is dear to mend.
const LEAST_OVERLOAD_PRICE: f64 = 1.2;
/// Any higher, and no step could pass an overload on. Only the sites that stay overloaded pay more:
/// their weights rise by the first share in a batch, and all weights decay by the second.
const MOST_OVERLOAD_PRICE: f64 = 30.0;
const WEIGHT_RISE: f64 = 0.035;
const WEIGHT_DECAY: f64 = 0.01;
/// How far the price moves in a batch, and the share of the time that it should keep the overload
/// within what is allowed.
const PRICE_STEP: f64 = 0.02;
const TIME_WITHIN: f64 = 0.62;
/// The overload that is allowed at the start, in cells for each connection. None is from this point on.
const ALLOWED_EXCESS: f64 = 0.008;
const STRICT_FROM: f64 = 0.78;
/// The share of the batches after which the detours are found afresh, though no best is at stake.
const SETTLING: f64 = 0.1;

#[derive(Clone)]
pub(crate) struct Annealing<'a> {
    pub(crate) solution: Solution<'a>,
    /// The best that was not overloaded.
    best: Option<Found>,
    overload_price: f64,
    /// At the start of the schedule, and at its end.
    temperatures: [f64; 2],
}

impl<'a> Annealing<'a> {
    /// Builds the start, and whatever it lacks.
    pub(crate) fn new(
        tables: &'a Tables<'a>,
        commodities: &'a Commodities,
        start: &Design,
        seed: u64,
    ) -> Self {
        let mut solution = Solution::new(tables, commodities, seed);
        solution.load(start);
        solution.loose.sort_by_key(|&root| Reverse(tables.sites[root].remoteness));
        let (overload, shared_cost) = (FIRST_OVERLOAD_PRICE, 0.3);
        solution.pricing = Pricing {
            overload,
            shared_cost,
            airtime: 0.5,
            backup: FIRST_BACKUP,
            noise: 0.05,
            headroom: 1.0,
            ..Pricing::default()
        };
        solution.recreate(
            Freedom { roots: 1, merges: false, expected_mbps: [0.0; 2], limit: f64::MAX },
            f64::MAX,
        );
        solution.settle();
        solution.finish(Changes::Keep);
        let mut annealing =
            Self { solution, best: None, overload_price: overload, temperatures: [0.0; 2] };
        annealing.note_if_best();
        annealing.set_temperatures();
        annealing
    }

    /// It starts hot enough to give up the things that most of the money goes on, and ends too cold
    /// to waste an ordinary one.
    fn set_temperatures(&mut self) {
        let network = &self.solution.network;
        let tables = network.tables;
        let connections = network.live_connections().flat_map(|id| {
            let (offer, is_first) =
                (network.offer_of(id), network.members[network.connections[id].cell][0] == id);
            [
                offer.price,
                offer.hub.filter(|_| is_first && !offer.is_in_place).map_or(0.0, |hub| hub.price),
            ]
        });
        let sites = (0..tables.sites.len())
            .filter(|&site| network.sites[site].purchases > 0)
            .map(|site| tables.sites[site].price);
        let prices: Vec<_> = connections.chain(sites).filter(|&price| price > 0.0).collect();
        let total = prices.iter().sum::<f64>();
        let [weighted, typical] = match prices.len() {
            0 => [tables.offers.iter().map(|offer| offer.usual_price).fold(f64::MAX, f64::min); 2],
            count => [
                prices.iter().map(|price| price * price).sum::<f64>() / total,
                count as f64 / prices.iter().map(|price| 1.0 / price).sum::<f64>(),
            ],
        };
        self.temperatures = [HOT * weighted, COLD * typical];
        self.solution.pricing.change =
            if tables.has_familiar { CHANGE_PRICE * typical } else { 0.0 };
    }

    pub(crate) fn best(&self) -> Option<&Found> {
        self.best.as_ref()
    }

    /// The best design or, if all were overloaded, the last.
    pub(crate) fn result(&mut self) -> Found {
        self.best.clone().unwrap_or_else(|| self.present())
    }

    /// Lower is better. It compares chains at one point of the schedule.
    pub(crate) fn standing(&mut self) -> f64 {
        self.solution.value(FIRST_OVERLOAD_PRICE)
    }

    fn present(&mut self) -> Found {
        let (design, network) = (self.solution.design(), &self.solution.network);
        let (is_overloaded, changes) =
            (!network.overloaded_cells().is_empty(), network.totals.changes);
        Found {
            cost: design.cost(network.tables.instance),
            design,
            is_overloaded,
            effort: 0.0,
            changes,
            fullest: network.fullest(),
        }
    }

    fn note_if_best(&mut self) {
        let (totals, unserved) = (self.solution.network.totals, self.solution.unserved().count());
        let is_better = |best: &Found| {
            // The running total is a little off after many steps.
            let is_same_cost = (totals.cost - best.cost).abs() <= 1e-9 * best.cost.max(1.0);
            let rank = |fullest| {
                (
                    false,
                    unserved,
                    if is_same_cost { best.cost } else { totals.cost },
                    totals.changes,
                    fullest,
                )
            };
            rank(0.0) < best.rank() && rank(self.solution.network.fullest()) < best.rank()
        };
        if totals.is_settled
            && self.solution.network.overloaded_cells().is_empty()
            && self.best.as_ref().is_none_or(is_better)
        {
            self.best = Some(self.present());
        }
    }

    /// Runs through a span of the schedule, which runs from 0 to 1, in this much work or by the deadline.
    pub(crate) fn advance(
        &mut self,
        [from, to]: [f64; 2],
        work: f64,
        enough_cost: f64,
        control: &Control,
    ) {
        let (began, time, first) =
            (Instant::now(), control.time_left(), self.solution.network.work);
        loop {
            let by_time = time.map_or(0.0, |time| began.elapsed().div_duration_f64(time));
            let part = ((self.solution.network.work - first) as f64 / work).max(by_time);
            if part >= 1.0
                || work < 1.0
                || control.should_stop()
                || self.best.as_ref().is_some_and(|best| best.is_enough(enough_cost))
            {
                return;
            }
            self.run_batch(from + (to - from) * part);
        }
    }

    fn run_batch(&mut self, cooled: f64) {
        let [hot, cold] = self.temperatures;
        let temperature = hot * (cold / hot).powf(cooled);
        self.solution.conflict_price = CONFLICT_PRICE * (1.0 - cooled).powf(FADE);
        let mut value = self.solution.value(self.overload_price);
        for _ in 0..BATCH {
            self.solution.network.work += 1;
            let most_value = value - temperature * (1.0 - self.solution.random.share()).ln();
            if self.solution.step(self.overload_price, most_value) {
                self.solution.finish(Changes::Keep);
                value = self.solution.value(self.overload_price);
                self.note_if_best();
            } else {
                self.solution.finish(Changes::Undo);
            }
        }
        let network = &self.solution.network;
        let may_be_best = network.overloaded_cells().is_empty()
            && self.best.as_ref().is_none_or(|best| network.totals.cost < best.cost);
        if !network.totals.is_settled && (may_be_best || self.solution.random.chance(SETTLING)) {
            self.solution.settle();
            self.solution.finish(Changes::Keep);
            self.note_if_best();
        }
        self.reprice_overload(cooled);
    }

    fn reprice_overload(&mut self, cooled: f64) {
        // A large network is seldom free of overload everywhere at once, and need not be until late.
        let network = &mut self.solution.network;
        let allowed = ALLOWED_EXCESS * (1.0 - cooled / STRICT_FROM).max(0.0);
        let is_over = network.totals.excess > allowed * network.totals.connections as f64;
        let is_stuck = is_over && self.overload_price >= MOST_OVERLOAD_PRICE;
        network.reweigh_sites(if is_stuck { 1.0 + WEIGHT_RISE } else { 1.0 }, 1.0 - WEIGHT_DECAY);
        let factor = match is_over {
            true if self.best.is_none() => 1.0 + PRICE_STEP,
            true => 1.0 + PRICE_STEP * TIME_WITHIN,
            false => 1.0 - PRICE_STEP * (1.0 - TIME_WITHIN),
        };
        self.overload_price =
            (factor * self.overload_price).clamp(LEAST_OVERLOAD_PRICE, MOST_OVERLOAD_PRICE);
    }
}
