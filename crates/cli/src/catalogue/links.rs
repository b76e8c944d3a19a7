//! `meshbeam links`.

use anyhow::Result;
use meshbeam::catalogue::{Instance, OfferId};
use meshbeam::formats::{ScenarioFile, csv_text};
use meshbeam::network::ProductKind;
use meshbeam::network::wording::{counted, money};
use serde::Serialize;

use super::load;
use crate::links::{Args, LIST_HEADINGS, link_cells};
use crate::save::{refuse_existing, save};
use crate::terminal;

/// Each takes two lines, so that the table fits 100 columns.
const HEADINGS: [[&str; 2]; 9] = [
    ["", "a"],
    ["", "b"],
    ["", "product"],
    ["length", "m"],
    ["", "price"],
    ["signal", "dBm"],
    ["margin", "dB"],
    ["a → b", "Mbit/s"],
    ["b → a", "Mbit/s"],
];
/// The table has a column for so many conditions. JSON has them all.
const CONDITIONS_SHOWN: usize = 3;

/// A product on a line. Pairs are from `a` to `b` and back.
#[derive(Serialize)]
struct Row<'a> {
    a: &'a str,
    b: &'a str,
    product: Option<&'a str>,
    kind: Option<ProductKind>,
    distance_m: f64,
    price: f64,
    hub_price: Option<f64>,
    owned: bool,
    capacity_mbps: [f64; 2],
    signal_dbm: Option<[f64; 2]>,
    margin_db: Option<[f64; 2]>,
    conditions: Vec<InCondition<'a>>,
}

#[derive(Serialize)]
struct InCondition<'a> {
    name: &'a str,
    capacity_mbps: [f64; 2],
}

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    args.out.as_deref().map_or(Ok(()), refuse_existing)?;
    let instance = load::instance(file)?;
    let offers = instance.offers();
    if offers.is_empty() {
        terminal::warn("no product fits any line; list some links or cable routes");
    }
    if let Some(out) = &args.out {
        return save(out, list(&instance), file.inputs());
    }
    // A sector is offered from either end, with the same figures.
    let shown = (0..offers.len()).filter(|&id| id == 0 || offers[id - 1].key() != offers[id].key());
    let rows: Vec<_> = shown.map(|offer| Row::new(&instance, offer)).collect();
    if args.json { terminal::print_json(&rows) } else { terminal::print(table(&instance, &rows)) }
}

impl<'a> Row<'a> {
    fn new(instance: &'a Instance, id: OfferId) -> Self {
        let offer = &instance.offers()[id];
        let product = offer.product.map(|product| &instance.products()[product]);
        let new_sector =
            product.filter(|one| one.kind == ProductKind::Sector && !offer.is_in_place());
        let signals = instance.signals(id, &instance.scenario().weather);
        let conditions = instance.situations().iter().filter_map(|one| {
            Some(InCondition { name: one.name.as_deref()?, capacity_mbps: one.capacity_mbps(id) })
        });
        Self {
            a: &instance.sites()[offer.a].id,
            b: &instance.sites()[offer.b].id,
            product: product.map(|product| &*product.name),
            kind: product.map(|product| product.kind),
            distance_m: offer.distance_m,
            price: offer.price,
            hub_price: new_sector.map(|product| product.price),
            owned: offer.is_in_place(),
            capacity_mbps: instance.situations()[0].capacity_mbps(id),
            signal_dbm: signals
                .and_then(|[there, back]| Some([there.received_dbm?, back.received_dbm?])),
            margin_db: signals.map(|both| both.map(|signal| signal.margin_db)),
            conditions: conditions.collect(),
        }
    }

    fn cells(&self) -> Vec<String> {
        let rate = |mbps: f64| if mbps > 0.0 { format!("{mbps:.1}") } else { "down".to_owned() };
        let weaker = |both: Option<[f64; 2]>| {
            both.map_or("-".to_owned(), |[there, back]| format!("{:.1}", there.min(back)))
        };
        let price = match self.hub_price {
            _ if self.owned => "owned".to_owned(),
            Some(hub) => format!("{} + hub {}", money(self.price, None), money(hub, None)),
            None => money(self.price, None),
        };
        let mut cells =
            [self.a, self.b, self.product.unwrap_or("wire")].map(terminal::name).to_vec();
        cells.extend([format!("{:.0}", self.distance_m), price]);
        cells.extend([self.signal_dbm, self.margin_db].map(weaker));
        cells.extend(self.capacity_mbps.map(rate));
        let conditions = self.conditions.iter().take(CONDITIONS_SHOWN);
        cells.extend(conditions.map(|one| rate(one.capacity_mbps[0].min(one.capacity_mbps[1]))));
        cells
    }
}

fn table(instance: &Instance, rows: &[Row<'_>]) -> String {
    let conditions = &instance.scenario().conditions;
    let mut lines = [0, 1].map(|line| HEADINGS.map(|both| both[line].to_owned()).to_vec()).to_vec();
    for condition in conditions.iter().take(CONDITIONS_SHOWN) {
        lines[0].push(terminal::name(&condition.name));
        lines[1].push("Mbit/s".to_owned());
    }
    lines.extend(rows.iter().map(Row::cells));
    let mut text = terminal::table(&lines, 3).join("\n");
    text += "\n\nSignal, margin and conditions are for the weaker direction.\n\
             A dish turns down to its target signal, but margins and rates are at full power.\n";
    if rows.iter().any(|row| row.hub_price.is_some()) {
        text +=
            "A sector's hub may stand at either end, and its clients share it. Here it is at a.\n";
    }
    if let Some(currency) = &instance.scenario().currency {
        text += &format!("Prices are in {}.\n", terminal::name(currency));
    }
    if conditions.len() > CONDITIONS_SHOWN {
        text += &format!(
            "--json has {} too.\n",
            counted(conditions.len() - CONDITIONS_SHOWN, "further condition")
        );
    }
    text
}

/// A row for each link, so that it reads back as `links`. The reader passes over the products'
/// columns, whose names start with words that no column of its own has.
fn list(instance: &Instance) -> String {
    let (ground, products) = (instance.ground(), instance.products());
    let extra = products.iter().flat_map(|product| {
        [format!("Mbit/s with {}", product.name), format!("price of {}", product.name)]
    });
    let extra: Vec<_> = extra.collect();
    let rows = ground.links.iter().map(|&([a, b], ref link)| {
        let mut row = link_cells(link, ground.distance_m(a, b));
        for product in 0..products.len() {
            let offer = instance.offer_between(a, b, Some(product));
            let offer = offer.or_else(|| instance.offer_between(b, a, Some(product)));
            let both_mbps = offer.map(|offer| instance.situations()[0].capacity_mbps(offer));
            row.push(both_mbps.map(|[there, back]| (10.0 * there.min(back)).round() / 10.0).into());
            row.push(
                offer.map(|offer| (100.0 * instance.offers()[offer].price).round() / 100.0).into(),
            );
        }
        row
    });
    let headings: Vec<_> =
        LIST_HEADINGS.into_iter().chain(extra.iter().map(String::as_str)).collect();
    csv_text(&headings, rows)
}
