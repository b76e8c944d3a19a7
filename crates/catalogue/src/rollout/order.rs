//! What to buy, and what stands already.

use std::collections::BTreeMap;

use meshbeam_network::ProductKind;

use crate::built::Built;
use crate::instance::{Instance, ProductId};

/// A design's equipment, counted by product.
#[derive(Clone, Debug)]
pub struct Order {
    /// In the order of the products, and then the sites. Their amounts add up to the cost.
    pub bought: Vec<Item>,
    /// What stands already. It has no prices.
    pub owned: Vec<Item>,
}

/// One line of an order.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    /// A site has none.
    pub product: Option<ProductId>,
    /// What is counted.
    pub part: Part,
    /// How many, or how many metres.
    pub quantity: f64,
    /// The price of one.
    pub unit_price: f64,
}

/// What a price is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Part {
    /// Two dishes, or two optical heads.
    Pair,
    /// A sector's antenna.
    Hub,
    /// A dish that a sector serves.
    Client,
    /// A cable's fixed price.
    Run,
    /// A cable's length.
    Metre,
    /// A site's own price.
    Site,
}

impl Order {
    /// The order for a design.
    pub fn of(built: &Built<'_>) -> Self {
        let (instance, design) = (built.instance(), built.design());
        // The bought and the owned. Sites sort last, and those of one price share a line.
        let mut lists = [BTreeMap::new(), BTreeMap::new()];
        let mut add = |is_owned: bool, product: Option<ProductId>, part, quantity, price: f64| {
            let unit_price = if is_owned { 0.0 } else { price };
            let key = (product.is_none(), product, part, unit_price.to_bits());
            let item = Item { product, part, quantity: 0.0, unit_price };
            lists[usize::from(is_owned)].entry(key).or_insert(item).quantity += quantity;
        };
        for (sector, owned) in design.sectors.iter().zip(design.owned_sectors(instance)) {
            let price = instance.products()[sector.product].price;
            add(owned.is_some(), Some(sector.product), Part::Hub, 1.0, price);
        }
        for offer in design.connections.iter().map(|one| &instance.offers()[one.offer]) {
            let Some(product) = offer.product.map(|id| &instance.products()[id]) else { continue };
            let (part, price) = match product.kind {
                ProductKind::Sector => (Part::Client, offer.price),
                ProductKind::Cable => (Part::Run, product.price),
                _ => (Part::Pair, offer.price),
            };
            add(offer.is_in_place(), offer.product, part, 1.0, price);
            if part == Part::Run && !offer.is_in_place() {
                let price = product.price_per_m.unwrap_or(0.0);
                add(false, offer.product, Part::Metre, offer.distance_m, price);
            }
        }
        for (site, is_paid) in instance.sites().iter().zip(design.paid_sites(instance)) {
            if let Some(price) = site.price.filter(|&price| is_paid && price > 0.0) {
                add(false, None, Part::Site, 1.0, price);
            }
        }
        let [bought, owned] = lists.map(|list| list.into_values().collect());
        Self { bought, owned }
    }
}

impl Item {
    /// What the line costs.
    pub fn amount(&self) -> f64 {
        self.quantity * self.unit_price
    }

    /// Its product's name, or `Sites`.
    pub fn name<'a>(&self, instance: &'a Instance) -> &'a str {
        self.product.map_or("Sites", |product| &instance.products()[product].name)
    }
}

impl Part {
    /// The unit that it is counted in.
    pub fn name(self) -> &'static str {
        match self {
            Self::Pair => "pair",
            Self::Hub => "hub",
            Self::Client => "client",
            Self::Run => "run",
            Self::Metre => "metre",
            Self::Site => "site",
        }
    }
}
