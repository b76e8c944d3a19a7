//! The largest scenario that is accepted, and the largest that is planned.

/// Sites in a scenario.
pub const SITES: usize = 50_000;
/// Links in a scenario, listed or derived.
pub const LINKS: usize = 250_000;
/// Demands in a scenario.
pub const DEMANDS: usize = 200_000;
/// Radio channels, and radios at one site.
pub const CHANNELS: u32 = 128;
/// Memory for the conflicts between arcs.
pub const CONFLICT_BYTES: usize = 1 << 30;
/// Arcs × sites × `nakagami_m`², when every site is a fading interferer.
pub const FADING_TERMS: usize = 200_000_000;
/// Rows in `rf.rates`.
pub const RATES: usize = 64;
/// Conditions in a scenario.
pub const CONDITIONS: usize = 100;
/// Links × conditions, since each condition has its own copy of the network.
pub const CONDITION_LINKS: usize = 1_000_000;
/// (Conditions + 1) × links × (channels + 1), since a method keeps a load for each.
pub const CONDITION_MEDIA: usize = 32_500_000;
/// The hop counts h of all served demands, summed over the plan and its conditions. A scenario
/// with more can be opened and its plans checked, but it is not planned.
pub const ROUTE_HOPS: usize = 4_000_000;
/// Products in a scenario.
pub const PRODUCTS: usize = 200;
/// Bands in a scenario.
pub const BANDS: usize = 50;
/// Cable routes in a scenario.
pub const CABLE_ROUTES: usize = 250_000;
/// Owned connections in a scenario.
pub const OWNED: usize = 100_000;
/// Offers: each product on each link or cable route that it suits, and a sector from either end.
pub const OFFERS: usize = 5_000_000;
/// Offers × different weathers, since each offer has a capacity in each.
pub const OFFER_WEATHERS: usize = 50_000_000;
