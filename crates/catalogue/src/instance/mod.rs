//! A scenario with products, validated once and frozen.

mod build;
mod offers;
mod owned;
mod reach;
mod situation;
mod visibility;

use std::fmt;
use std::sync::Arc;

use meshbeam_network::plan::MastAdvice;
use meshbeam_network::settings::Weather;
use meshbeam_network::sight::LineOfSight;
use meshbeam_network::{
    Band, Demand, End, GroundPlan, Problem, Product, ProductKind, Scenario, Site, SiteId, Span,
    Survey,
};
use meshbeam_physics::SAME_SPOT_M;

pub use build::InstanceBuilder;
pub use situation::Situation;
use visibility::Visibility;

use crate::product::{Path, ProductModel, Signal, lowest_ghz};

/// An index into [`Instance::offers`].
pub type OfferId = usize;
/// An index into [`Instance::products`].
pub type ProductId = usize;

/// A scenario with products: everything that could be built, and what it would carry. Clones are
/// cheap.
#[derive(Clone)]
pub struct Instance(Arc<Frozen>);

struct Frozen {
    scenario: Scenario,
    ground: GroundPlan,
    models: Vec<ProductModel>,
    line_of_sight: Option<Arc<dyn LineOfSight>>,
    visibility: Visibility,
    /// Sorted by [`Offer::key`].
    offers: Vec<Offer>,
    owned_sectors: Vec<OwnedSector>,
    traffic: Vec<Traffic>,
    situations: Vec<Situation>,
    warnings: Vec<Problem>,
}

/// A product on a line or a cable route, or a wire. It may be down in every weather.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offer {
    /// One end. On a sector, this is the hub.
    pub a: SiteId,
    /// The other end.
    pub b: SiteId,
    /// The product, or `None` for a link with `wired_mbps`.
    pub product: Option<ProductId>,
    /// What it costs, without a sector's hub. 0 if it is in place.
    pub price: f64,
    /// The length of the line, or of the cable.
    pub distance_m: f64,
    /// Its row in the scenario's `owned`.
    pub owned: Option<usize>,
    diffraction_db: f64,
    /// A wire's capacity, or an owned connection's measured one.
    stated_mbps: Option<f64>,
    owned_sector: Option<usize>,
}

/// A hub that stands already.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OwnedSector {
    /// Where it stands.
    pub site: SiteId,
    /// Its product.
    pub product: ProductId,
    /// The channel that it must keep.
    pub channel: Option<u32>,
    /// The azimuth that it must keep.
    pub azimuth_deg: Option<f64>,
    /// Its clients.
    pub offers: Vec<OfferId>,
    /// Whether no azimuth that it may take has all of them within the sector's angle.
    pub is_too_wide: bool,
}

/// A demand, in indices.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Traffic {
    /// The source.
    pub from: End,
    /// The target.
    pub to: End,
    /// What it adds to the busy hour.
    pub mbps: f64,
    /// What each hop must be able to carry.
    pub peak_mbps: f64,
}

impl Offer {
    /// Whether it is owned, or a wire.
    pub fn is_in_place(&self) -> bool {
        self.owned.is_some() || self.product.is_none()
    }

    /// Its two sites in rising order, and its product. A plan has no two connections with the same.
    pub fn key(&self) -> (SiteId, SiteId, Option<ProductId>) {
        (self.a.min(self.b), self.a.max(self.b), self.product)
    }

    pub(crate) fn path(&self) -> Path {
        Path { distance_m: self.distance_m, diffraction_db: self.diffraction_db }
    }
}

impl Traffic {
    /// The end whose shortest-path tree holds the route, the site at the other end, and whether
    /// the traffic flows away from that root. Metrics are the same both ways, so either end would do.
    pub fn rooted(&self) -> (End, SiteId, bool) {
        match (self.from, self.to) {
            (End::Site(from), End::Site(to)) if to < from => (self.to, from, false),
            (root, End::Site(to)) => (root, to, true),
            (End::Site(from), root) => (root, from, false),
            // Validation refuses a demand from `*` to `*`.
            (root, End::AnyGateway) => (root, 0, true),
        }
    }
}

impl Instance {
    /// The scenario as it was stated.
    pub fn scenario(&self) -> &Scenario {
        &self.0.scenario
    }

    /// The sites, with `gateways` applied.
    pub fn sites(&self) -> &[Site] {
        &self.0.ground.sites
    }

    /// The site of this name.
    pub fn site_named(&self, id: &str) -> Option<SiteId> {
        self.0.ground.site_named(id)
    }

    /// Whether a site may carry the traffic of others.
    pub fn relays(&self, site: SiteId) -> bool {
        self.sites()[site].relay != Some(false)
    }

    /// The products.
    pub fn products(&self) -> &[Product] {
        &self.0.scenario.products
    }

    /// The band whose channels a product shares.
    pub fn band_of(&self, product: ProductId) -> Option<&Band> {
        self.band_index(product).map(|band| &self.0.scenario.bands[band])
    }

    /// Where that band stands in the scenario's list.
    pub fn band_index(&self, product: ProductId) -> Option<usize> {
        self.0.models[product].band
    }

    /// Every offer, in the order of [`Offer::key`].
    pub fn offers(&self) -> &[Offer] {
        &self.0.offers
    }

    /// The offer of this product, or the wire, between two sites. On a sector, `a` is the hub.
    pub fn offer_between(
        &self,
        a: SiteId,
        b: SiteId,
        product: Option<ProductId>,
    ) -> Option<OfferId> {
        let (offers, key) = (self.offers(), (a.min(b), a.max(b), product));
        let first = offers.partition_point(|offer| offer.key() < key);
        let mut same = (first..offers.len()).take_while(|&id| offers[id].key() == key);
        same.find(|&id| offers[id].a == a || self.kind_of(id) != Some(ProductKind::Sector))
    }

    /// The kind of an offer's product. A wire has none.
    pub fn kind_of(&self, offer: OfferId) -> Option<ProductKind> {
        self.offers()[offer].product.map(|product| self.products()[product].kind)
    }

    /// The devices that an offer puts on its `a` and its `b`, without a sector's hub.
    pub fn devices_of(&self, offer: OfferId) -> [u32; 2] {
        match self.kind_of(offer) {
            Some(ProductKind::Radio | ProductKind::Optical) => [1, 1],
            Some(ProductKind::Sector) => [0, 1],
            _ => [0, 0],
        }
    }

    /// The hubs that stand already.
    pub fn owned_sectors(&self) -> &[OwnedSector] {
        &self.0.owned_sectors
    }

    /// Which of them an owned client belongs to.
    pub fn owned_sector_of(&self, offer: OfferId) -> Option<usize> {
        self.offers()[offer].owned_sector
    }

    /// A demand as it was stated, or one of the default ones.
    pub fn demand(&self, index: usize) -> &Demand {
        &self.0.ground.demands[index].1
    }

    /// The demands, in order.
    pub fn traffic(&self) -> &[Traffic] {
        &self.0.traffic
    }

    /// The scenario's own weather, and then each condition.
    pub fn situations(&self) -> &[Situation] {
        &self.0.situations
    }

    /// What is valid, but must not pass in silence.
    pub fn warnings(&self) -> &[Problem] {
        &self.0.warnings
    }

    /// What an offer carries from `a` to `b` and back in any weather, or zeros if it is down.
    pub fn capacity_mbps(&self, offer: OfferId, weather: &Weather) -> [f64; 2] {
        self.0.capacity_mbps(&self.offers()[offer], weather)
    }

    /// The signals of a radio or optical offer, from `a` to `b` and back.
    pub fn signals(&self, offer: OfferId, weather: &Weather) -> Option<[Signal; 2]> {
        let offer = &self.offers()[offer];
        self.model(offer.product?).signals(offer.path(), weather)
    }

    /// The bearing from one site to another, clockwise from north, unless they are within 1 m.
    pub fn bearing_deg(&self, from: SiteId, to: SiteId) -> Option<f64> {
        bearing_deg(&self.0.ground, from, to)
    }

    /// The source of verdicts on lines of sight, and of antennas' heights.
    pub fn line_of_sight(&self) -> Option<&dyn LineOfSight> {
        self.0.line_of_sight.as_deref()
    }

    /// Whether interference passes between two sites unblocked.
    #[inline]
    pub fn sees(&self, a: SiteId, b: SiteId) -> bool {
        self.0.visibility.sees(a, b, self.sites(), self.line_of_sight())
    }

    /// The lowest mast that would connect a site that the terrain cuts off.
    pub fn mast_for(&self, site: SiteId) -> Option<MastAdvice> {
        self.0.ground.mast_for(site)
    }

    /// The links, and the sites' geometry. It is not part of the stable API.
    #[doc(hidden)]
    pub fn ground(&self) -> &GroundPlan {
        &self.0.ground
    }

    /// The sites on their terrain, at the lowest of the products' frequencies. It is not part of
    /// the stable API.
    #[doc(hidden)]
    pub fn survey(&self) -> Option<Survey<'_>> {
        Some(self.ground().survey(
            self.scenario(),
            self.line_of_sight()?,
            lowest_ghz(&self.0.models),
        ))
    }

    pub(crate) fn chord_m(&self, a: SiteId, b: SiteId) -> f64 {
        self.0.ground.chord_m(a, b)
    }

    pub(crate) fn model(&self, product: ProductId) -> &ProductModel {
        &self.0.models[product]
    }

    /// An offer as a message names it.
    pub(crate) fn offer_name(&self, id: OfferId) -> String {
        let (offer, sites) = (&self.offers()[id], self.sites());
        let product = offer.product.map_or("wire", |product| &self.products()[product].name);
        format!("{product} {}–{}", sites[offer.a].id, sites[offer.b].id)
    }
}

impl Frozen {
    fn capacity_mbps(&self, offer: &Offer, weather: &Weather) -> [f64; 2] {
        let Some(product) = offer.product else { return [offer.stated_mbps.unwrap_or(0.0); 2] };
        let sites = &self.ground.sites;
        let span = Span::new(&sites[offer.a], &sites[offer.b], offer.distance_m);
        self.models[product].capacity_mbps(span, offer.path(), weather, offer.stated_mbps)
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sites, offers) = (self.sites().len(), self.offers().len());
        f.debug_struct("Instance").field("sites", &sites).field("offers", &offers).finish()
    }
}

fn bearing_deg(ground: &GroundPlan, from: SiteId, to: SiteId) -> Option<f64> {
    let [east_m, north_m] = ground.offset_m(from, to);
    let bearing_deg = east_m.atan2(north_m).to_degrees();
    let is_apart = east_m * east_m + north_m * north_m > SAME_SPOT_M * SAME_SPOT_M;
    is_apart.then_some(if bearing_deg < 0.0 { bearing_deg + 360.0 } else { bearing_deg })
}
