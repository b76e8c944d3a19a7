//! Refutes a target with prices, and no solver: a Lagrangian relaxation of the pooled problem.
//!
//! Every pooled row has a price, and all the rows together are worth 1. A demand pays for the
//! airtime that it takes, and a toll for each optical link that it needs lit. Then the tolls of as
//! many links as the budget allows are refunded. A plan pays at most 1, so if even the cheapest
//! routes cost more, there is none. That holds for any prices; better ones only refute more.

use std::rc::Rc;

use meshbeam_network::{ArcId, Control, Instance, LinkId, Medium, Optical};

use super::bundles::Bundle;
use super::crowds::crowded_sets;
use super::price::Price;
use super::walks::{Labels, Walks};
use crate::rows::{Rounding, Rows, arcs_at, channels_at, is_split};

/// A share as it is, and under each rounding.
const FORMS: usize = 1 + Rounding::COUNT;
type Forms = [f64; FORMS];

/// The room for unrolled hop limits: about 150 MB.
const MOST_MOVES: usize = 12_000_000;
/// At first, what a link's tolls would come to if every demand paid one.
const FIRST_TOLL: f64 = 0.05;
/// Keeps fading averages clear of denormal numbers, which are slow.
const TRACE: f64 = 1e-30;
const NEW_ROW_PRICE: f64 = 0.002;
const MOST_CROWDED_ROWS: usize = 150;
/// A crowded row that is worth less than this is dropped.
const IDLE_WORTH: f64 = 2e-4;

pub(super) struct Market<'a> {
    instance: &'a Instance,
    buyers: Vec<Buyer<'a>>,
    /// First those of the sites, then the crowded sets.
    rows: Vec<Row>,
    site_rows: usize,
    /// For each arc, the price of its whole optical capacity.
    optical: Vec<Price>,
    /// For each arc, whether any bundle may use its radio.
    usable: Vec<bool>,
    /// For each arc, its airtime over the last few dozen rounds.
    usual_airtime: Vec<f64>,
    /// For each link, whether it is lit, if the branch has decided that.
    chosen: Vec<Option<bool>>,
    /// For each link, how often it was refunded over the last few dozen rounds.
    usually_lit: Vec<f64>,
    rounds: usize,
}

/// The prices and crowded sets of a moment, to go back to.
pub(super) struct Snapshot {
    prices: Vec<f32>,
    sets: Vec<Rc<[ArcId]>>,
}

impl Snapshot {
    pub(super) fn len(&self) -> usize {
        self.prices.len()
    }
}

struct Buyer<'a> {
    bundle: &'a Bundle,
    walks: Walks,
    /// For each of the bundle's arcs.
    offers: Vec<Offer>,
    tolls: Vec<Toll>,
}

#[derive(Clone, Copy)]
struct Offer {
    radio: Option<[f32; FORMS]>,
    optical: Option<f64>,
    toll: Option<u32>,
}

struct Toll {
    link: LinkId,
    price: Price,
    paid: bool,
}

struct Row {
    arcs: Rc<[ArcId]>,
    channels: f64,
    /// What the whole row is worth, in each form.
    prices: [Price; FORMS],
}

/// What the cheapest routes of one round take and pay.
struct Usage {
    airtime: Vec<Forms>,
    optical: Vec<f64>,
    refunded: Vec<bool>,
    cost: f64,
}

impl<'a> Market<'a> {
    /// Gives `None` if told to stop meanwhile.
    pub(super) fn new(
        instance: &'a Instance,
        bundles: &'a [Bundle],
        control: &Control,
    ) -> Option<Self> {
        let arcs = instance.topology().arcs().len();
        let (mut buyers, mut usable, mut room) = (Vec::new(), vec![false; arcs], MOST_MOVES);
        let members: f64 = bundles.iter().map(|bundle| bundle.count).sum();
        for bundle in bundles {
            if control.should_stop() {
                return None;
            }
            let walks = Walks::of(instance, bundle, room);
            room = room.saturating_sub(walks.len());
            let mut tolls = Vec::<Toll>::new();
            let offer = |&arc: &ArcId| {
                usable[arc] |= instance.capacity_mbps(arc, Medium::Rf(0)) > 0.0;
                let (link, price) = (arc / 2, Price::new(FIRST_TOLL / members));
                let toll = (instance.optical(link) == Optical::Candidate).then(|| {
                    if tolls.last().is_none_or(|last| last.link != link) {
                        tolls.push(Toll { link, price, paid: false });
                    }
                    tolls.len() as u32 - 1
                });
                Offer { radio: None, optical: None, toll }
            };
            let offers = bundle.arcs.iter().map(offer).collect();
            buyers.push(Buyer { bundle, walks, offers, tolls });
        }
        let mut rows: Vec<_> = (0..instance.topology().sites().len())
            .map(|site| {
                Row::new(
                    arcs_at(instance, site).filter(|&arc| usable[arc]).collect(),
                    channels_at(instance, site),
                    1.0,
                )
            })
            .collect();
        rows.retain(|row| !row.arcs.is_empty());
        let (site_rows, optical) = (rows.len(), vec![Price::new(0.1); arcs]);
        let mut market = Self {
            instance,
            buyers,
            rows,
            site_rows,
            optical,
            usable,
            usual_airtime: vec![0.0; arcs],
            chosen: vec![None; arcs / 2],
            usually_lit: vec![0.0; arcs / 2],
            rounds: 0,
        };
        market.normalise();
        Some(market)
    }

    /// The work of one round, in moves.
    pub(super) fn size(&self) -> usize {
        let moves = self.buyers.iter().map(|buyer| buyer.walks.len() + 4 * buyer.offers.len());
        moves.sum::<usize>() + 4 * self.optical.len()
    }

    /// Sets the throughput that the next rounds try to refute.
    pub(super) fn aim_at(&mut self, target_mbps: f64) {
        let (instance, split) = (self.instance, is_split(self.instance));
        let scale = target_mbps / instance.total_mbps();
        let share = |bundle: &Bundle, arc, medium| {
            bundle.share(instance.capacity_mbps(arc, medium), scale, split)
        };
        let uses = self
            .buyers
            .iter()
            .flat_map(|buyer| buyer.bundle.arcs.iter().map(|&arc| (buyer.bundle, arc)));
        let roundings = Rounding::suited_to(
            uses.filter_map(|(bundle, arc)| share(bundle, arc, Medium::Rf(0))).collect(),
        );
        // Rounded down, so that the narrower type never overcharges.
        let narrow = |share: f64| (share as f32).next_down().max(0.0);
        let forms = |share: f64| {
            std::array::from_fn(|form| match form.checked_sub(1).map(|index| roundings[index]) {
                Some(rounding) if !split => narrow(rounding.parts_of(share) / rounding.parts()),
                _ => narrow(share),
            })
        };
        for buyer in &mut self.buyers {
            for (offer, &arc) in buyer.offers.iter_mut().zip(&buyer.bundle.arcs) {
                offer.radio = share(buyer.bundle, arc, Medium::Rf(0)).map(forms);
                offer.optical = share(buyer.bundle, arc, Medium::Fso);
            }
        }
    }

    /// Gives what the cheapest routes cost at today's prices: above 1, the target is refuted.
    /// Then moves each price by up to `step` of itself.
    pub(super) fn round(&mut self, step: f64) -> f64 {
        let usage = self.buy();
        if usage.cost.is_finite() {
            self.adjust(&usage, step);
            self.rounds += 1;
            if self.rounds % 25 == 5 {
                self.add_crowded_rows();
            }
            self.normalise();
        }
        usage.cost
    }

    /// The crowded sets, dearest first.
    pub(super) fn crowded_rows(&self, most: usize) -> Rows {
        let mut rows: Vec<_> = self.rows[self.site_rows..].iter().collect();
        rows.sort_by(|a, b| b.worth().total_cmp(&a.worth()));
        Rows { sets: rows.into_iter().take(most).map(|row| row.arcs.to_vec()).collect() }
    }

    /// The undecided link that the cheapest routes most waver over.
    pub(super) fn doubtful_link(&self) -> Option<LinkId> {
        let doubt = |link: LinkId| self.usually_lit[link].min(1.0 - self.usually_lit[link]);
        let open = (0..self.chosen.len())
            .filter(|&link| self.chosen[link].is_none() && doubt(link) > 0.05);
        open.max_by(|&a, &b| doubt(a).total_cmp(&doubt(b)))
    }

    pub(super) fn snapshot(&self) -> Snapshot {
        let tolls = self.buyers.iter().flat_map(|buyer| &buyer.tolls).map(|toll| &toll.price);
        let rows = self.rows.iter().flat_map(|row| &row.prices);
        Snapshot {
            prices: self
                .optical
                .iter()
                .chain(tolls)
                .chain(rows)
                .map(|price| price.value as f32)
                .collect(),
            sets: self.rows[self.site_rows..].iter().map(|row| Rc::clone(&row.arcs)).collect(),
        }
    }

    /// Goes back to earlier prices, for only the placements that agree with these choices.
    pub(super) fn resume(&mut self, snapshot: &Snapshot, choices: &[(LinkId, bool)]) {
        let (channels, prices) = (self.instance.channels() as f64, [Price::new(0.0); FORMS]);
        self.rows.truncate(self.site_rows);
        self.rows.extend(snapshot.sets.iter().map(|arcs| Row {
            arcs: Rc::clone(arcs),
            channels,
            prices,
        }));
        let is_spent = choices.iter().filter(|choice| choice.1).count() >= self.instance.budget();
        self.chosen.fill(is_spent.then_some(false));
        choices.iter().for_each(|&(link, is_lit)| self.chosen[link] = Some(is_lit));
        let tolls =
            self.buyers.iter_mut().flat_map(|buyer| &mut buyer.tolls).map(|toll| &mut toll.price);
        let rows = self.rows.iter_mut().flat_map(|row| &mut row.prices);
        let values = snapshot.prices.iter().map(|&value| f64::from(value));
        self.optical
            .iter_mut()
            .chain(tolls)
            .chain(rows)
            .zip(values)
            .for_each(|(price, value)| *price = Price::new(value));
        self.normalise();
    }

    fn buy(&mut self) -> Usage {
        let arcs = self.optical.len();
        let mut radio_prices = vec![[0.0; FORMS]; arcs];
        for row in &self.rows {
            let prices = row.prices.map(|price| price.value / row.channels);
            row.arcs.iter().for_each(|&arc| add(&mut radio_prices[arc], prices, 1.0));
        }
        let mut usage = Usage {
            airtime: vec![[0.0; FORMS]; arcs],
            optical: vec![0.0; arcs],
            refunded: vec![false; arcs / 2],
            cost: 0.0,
        };
        let mut takings: Vec<_> = (0..arcs / 2).map(|link| (0.0, link)).collect();
        let (mut costs, mut by_light, mut labels) = (Vec::new(), Vec::new(), Labels::default());
        for Buyer { bundle, walks, offers, tolls } in &mut self.buyers {
            costs.clear();
            by_light.clear();
            for (offer, &arc) in offers.iter().zip(&bundle.arcs) {
                let radio = offer.radio.map_or(f64::INFINITY, |shares| {
                    shares
                        .iter()
                        .zip(radio_prices[arc])
                        .map(|(&share, price)| f64::from(share) * price)
                        .sum()
                });
                let toll = offer.toll.map_or(0.0, |toll| match self.chosen[arc / 2] {
                    None => tolls[toll as usize].price.value,
                    Some(true) => 0.0,
                    Some(false) => f64::INFINITY,
                });
                let light = offer
                    .optical
                    .map_or(f64::INFINITY, |share| share * self.optical[arc].value + toll);
                costs.push(radio.min(light));
                by_light.push(light < radio);
            }
            for toll in tolls.iter_mut() {
                toll.paid = false;
                takings[toll.link].0 += bundle.count * toll.price.value;
            }
            let cost = walks.cheapest(&costs, &mut labels, |index| match offers[index] {
                Offer { optical: Some(share), toll, .. } if by_light[index] => {
                    usage.optical[bundle.arcs[index]] += bundle.count * share;
                    toll.into_iter().for_each(|toll| tolls[toll as usize].paid = true);
                }
                Offer { radio, .. } => {
                    add(
                        &mut usage.airtime[bundle.arcs[index]],
                        radio.unwrap_or_default().map(f64::from),
                        bundle.count,
                    );
                }
            });
            usage.cost += bundle.count * cost;
        }
        takings.retain(|&(taken, link)| taken > 0.0 && self.chosen[link].is_none());
        let lit = self.chosen.iter().filter(|&&choice| choice == Some(true)).count();
        let budget = self.instance.budget().saturating_sub(lit).min(takings.len());
        if budget < takings.len() {
            takings.select_nth_unstable_by(budget, |a, b| b.0.total_cmp(&a.0));
        }
        for &(taken, link) in &takings[..budget] {
            usage.cost -= taken;
            usage.refunded[link] = true;
        }
        usage
    }

    fn adjust(&mut self, usage: &Usage, step: f64) {
        let fills: Vec<Forms> = (self.rows.iter())
            .map(|row| {
                let mut fill = [0.0; FORMS];
                row.arcs
                    .iter()
                    .for_each(|&arc| add(&mut fill, usage.airtime[arc], row.channels.recip()));
                fill
            })
            .collect();
        // The prices add up to 1, so a row gains by being fuller than the cost, and no more.
        let level = usage.cost.max(0.5);
        for (row, fill) in self.rows.iter_mut().zip(fills) {
            row.prices
                .iter_mut()
                .zip(fill)
                .for_each(|(price, fill)| price.follow(fill - level, step));
        }
        self.optical
            .iter_mut()
            .zip(&usage.optical)
            .for_each(|(price, fill)| price.follow(fill - level, step));
        let tolls = self.buyers.iter_mut().flat_map(|buyer| &mut buyer.tolls);
        for toll in tolls.filter(|toll| self.chosen[toll.link].is_none()) {
            toll.price.follow(f64::from(toll.paid) - f64::from(usage.refunded[toll.link]), step);
        }
        for (usual, &now) in self.usually_lit.iter_mut().zip(&usage.refunded) {
            *usual += 0.03 * (f64::from(now) + TRACE - *usual);
        }
        for (usual, now) in self.usual_airtime.iter_mut().zip(&usage.airtime) {
            *usual += 0.04 * (now[0] + TRACE - *usual);
        }
    }

    fn add_crowded_rows(&mut self) {
        let mut crowded = self.rows.split_off(self.site_rows);
        crowded.retain(|row| row.worth() > IDLE_WORTH);
        self.rows.append(&mut crowded);
        let fill = |row: &Row| {
            row.arcs.iter().map(|&arc| self.usual_airtime[arc]).sum::<f64>() / row.channels
        };
        let usual: f64 = self.rows.iter().map(|row| row.worth() * fill(row)).sum();
        let channels = self.instance.channels();
        let least = 0.9 * usual * channels as f64;
        for arcs in crowded_sets(self.instance, &self.usable, &self.usual_airtime, least, 4) {
            let holds = |row: &Row| arcs.iter().all(|arc| row.arcs.binary_search(arc).is_ok());
            if self.rows.len() < self.site_rows + MOST_CROWDED_ROWS && !self.rows.iter().any(holds)
            {
                self.rows.push(Row::new(arcs, channels, NEW_ROW_PRICE));
            }
        }
    }

    fn normalise(&mut self) {
        let total = self.rows.iter().map(Row::worth).sum::<f64>()
            + self.optical.iter().map(|price| price.value).sum::<f64>();
        let rows = self.rows.iter_mut().flat_map(|row| &mut row.prices);
        let tolls =
            self.buyers.iter_mut().flat_map(|buyer| &mut buyer.tolls).map(|toll| &mut toll.price);
        rows.chain(&mut self.optical).chain(tolls).for_each(|price| price.value /= total);
    }
}

impl Row {
    fn new(mut arcs: Vec<ArcId>, channels: usize, worth: f64) -> Self {
        arcs.sort_unstable();
        Self { arcs: arcs.into(), channels: channels as f64, prices: [Price::new(worth); FORMS] }
    }

    fn worth(&self) -> f64 {
        self.prices.iter().map(|price| price.value).sum()
    }
}

fn add(sum: &mut Forms, terms: Forms, factor: f64) {
    sum.iter_mut().zip(terms).for_each(|(sum, term)| *sum += factor * term);
}
