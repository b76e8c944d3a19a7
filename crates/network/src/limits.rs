//! The largest scenario that [`Instance::new`](crate::Instance::new) accepts.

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
