//! Puts each product on each line and cable route that takes it.

use meshbeam_network::sight::{LineOfSight, Sightline, Visibility};
use meshbeam_network::{GroundPlan, Link, Place, Problem, ProductKind, Scenario, SiteId, limits};

use super::Offer;
use crate::product::{ProductModel, lowest_ghz};

pub(super) struct Market<'a> {
    pub(super) scenario: &'a Scenario,
    pub(super) ground: &'a GroundPlan,
    pub(super) models: &'a [ProductModel],
    pub(super) source: Option<&'a dyn LineOfSight>,
}

impl Offer {
    pub(super) fn free([a, b]: [SiteId; 2], product: Option<usize>, distance_m: f64) -> Self {
        let (owned, stated_mbps, owned_sector) = (None, None, None);
        let (price, diffraction_db) = (0.0, 0.0);
        Self { a, b, product, price, distance_m, owned, diffraction_db, stated_mbps, owned_sector }
    }
}

impl Market<'_> {
    /// The offers, in no order, and each link's line at the lowest frequency.
    pub(super) fn offers(&self) -> Result<(Vec<Offer>, Vec<Option<Sightline>>), Problem> {
        let Self { scenario, ground, .. } = *self;
        let mut offers = Vec::with_capacity(self.count()?);
        let lowest_ghz = lowest_ghz(self.models);
        let mut from_site = vec![Vec::new(); ground.sites.len()];
        ground.links.iter().enumerate().for_each(|(id, link)| from_site[link.0[0]].push(id));
        let mut lines = vec![None; ground.links.len()];
        for &id in ground.near_together().flat_map(|site| &from_site[site]) {
            let (ends, link) = &ground.links[id];
            if link.wired_mbps.is_none() {
                lines[id] = self.line(*ends, lowest_ghz)?;
            }
            self.add_on_link(*ends, link, lines[id].filter(|_| !link.surveyed), &mut offers)?;
        }
        for route in &scenario.cable_routes {
            let Some((a, b)) = ground.site_named(&route.a).zip(ground.site_named(&route.b)) else {
                continue;
            };
            let length_m = route.length_m.unwrap_or_else(|| ground.distance_m(a, b));
            for (id, product) in scenario.products.iter().enumerate() {
                if product.kind == ProductKind::Cable {
                    let price = product.price + product.price_per_m.unwrap_or(0.0) * length_m;
                    offers.push(Offer {
                        price,
                        ..Offer::free([a.min(b), a.max(b)], Some(id), length_m)
                    });
                }
            }
        }
        Ok((offers, lines))
    }

    /// The most offers that there can be.
    fn count(&self) -> Result<usize, Problem> {
        let Scenario { products, cable_routes, .. } = self.scenario;
        let of = |kind| products.iter().filter(|product| product.kind == kind).count();
        let (radios, lights) =
            (of(ProductKind::Radio) + 2 * of(ProductKind::Sector), of(ProductKind::Optical));
        let on_link = |link: &Link| match link.wired_mbps {
            Some(_) => 1,
            None => {
                radios * usize::from(link.rf_mbps != Some(0.0)) + lights * usize::from(link.fso)
            }
        };
        let on_links: usize = self.ground.links.iter().map(|link| on_link(&link.1)).sum();
        let count = on_links + cable_routes.len() * of(ProductKind::Cable);
        if count > limits::OFFERS {
            return Err(Problem::new(
                Place::Setting("products"),
                format!(
                    "the products on the links and cable routes make {count} offers, and the limit is {}",
                    limits::OFFERS
                ),
                "list fewer products or links, or set rf.neighbours = 8 to thin derived links",
            ));
        }
        Ok(count)
    }

    fn line(&self, ends: [SiteId; 2], frequency_ghz: f64) -> Result<Option<Sightline>, Problem> {
        let [a, b] = ends.map(|site| &self.ground.sites[site]);
        self.source.map(|source| source.sightline(a, b, frequency_ghz)).transpose()
    }

    fn add_on_link(
        &self,
        [a, b]: [SiteId; 2],
        link: &Link,
        line: Option<Sightline>,
        offers: &mut Vec<Offer>,
    ) -> Result<(), Problem> {
        let distance_m = self.ground.distance_m(a, b);
        if link.wired_mbps.is_some() {
            offers.push(Offer {
                stated_mbps: link.wired_mbps,
                ..Offer::free([a, b], None, distance_m)
            });
            return Ok(());
        }
        let passes_light = link.fso && line.is_none_or(|line| line.optical != Visibility::Blocked);
        // A line that is free of diffraction at one frequency is so at every higher one.
        let is_grazed = line.is_some_and(|line| line.diffraction_db > 0.0);
        let mut last_judged = (f64::NAN, 0.0);
        for (id, product) in self.scenario.products.iter().enumerate() {
            let mut offer =
                Offer { price: product.price, ..Offer::free([a, b], Some(id), distance_m) };
            match self.models[id].radio() {
                None if product.kind == ProductKind::Optical && passes_light => offers.push(offer),
                Some(radio) if link.rf_mbps != Some(0.0) => {
                    if is_grazed && last_judged.0 != radio.frequency_ghz {
                        let line = self.line([a, b], radio.frequency_ghz)?;
                        let loss_db = line.map_or(0.0, |line| line.diffraction_db.max(0.0));
                        last_judged = (radio.frequency_ghz, loss_db);
                    }
                    offer.diffraction_db = last_judged.1;
                    if let Some(price) = product.client_price {
                        offer.price = price;
                        offers.push(Offer { a: b, b: a, ..offer.clone() });
                    }
                    offers.push(offer);
                }
                _ => {}
            }
        }
        Ok(())
    }
}
