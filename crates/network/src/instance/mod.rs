//! A scenario that has been validated once, and can no longer change.

mod beams;
mod builder;
mod capacities;
mod commodities;
mod conditions;
mod conflicts;
mod derive;
mod derive_hubs;
mod derive_visible;
mod extend;
mod find_conflicts;
mod frozen;
mod geometry;
mod ground_plan;
mod link_budget;
mod masts;
mod placement;
mod radio_model;
mod sight;
mod sightlines;
mod survey;
mod topology;
mod unserved;
mod variant;

use std::fmt;
use std::sync::Arc as Shared;

use petgraph::Direction;

pub use builder::InstanceBuilder;
pub use commodities::Commodity;
pub(crate) use commodities::fill_hops;
pub use conditions::ConditionCopy;
pub use conflicts::{Block, Conflicts};
pub use extend::{ConflictRule, Propagation, Span};
use frozen::Frozen;
pub use ground_plan::GroundPlan;
pub use link_budget::LinkBudget;
pub(crate) use masts::next_decimetre;
#[doc(hidden)]
pub use survey::Survey;
pub use topology::{Arc, ArcId, End, LinkId, SiteId, Topology, arcs_of, link_of, reverse_of};
pub(crate) use variant::ChannelSet;
use variant::{State, Variant};

use crate::plan::Unserved;
use crate::sight::{LineOfSight, Sightline};
use crate::{Atmosphere, Demand, Medium, Problem, Scenario};

/// The problem that every method solves: a valid scenario with its capacities, conflicts and hop
/// limits. Clones and variants share their data.
///
/// Methods that take an id expect one of this instance, as a slice expects an index in bounds.
#[derive(Clone)]
pub struct Instance {
    frozen: Shared<Frozen>,
    variant: Shared<Variant>,
    state: Shared<State>,
    placement: Option<Placement>,
    conditions: Shared<[ConditionCopy]>,
}

/// What a method may do with a link's [`Medium::Fso`]. To *light* a link is to give it an optical
/// link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Optical {
    /// Nothing: it is ruled out, blocked, down, or beyond the budget or fixed placement.
    Unusable,
    /// Light it, for one unit of [`Instance::budget`].
    Candidate,
    /// Use it freely: it is installed, part of the fixed placement, or wired.
    Lit,
}

/// Optical links that have been chosen already.
#[derive(Clone)]
struct Placement {
    /// For each link, whether it is one of them.
    kept: Shared<[bool]>,
    /// How many more may be bought.
    spare: usize,
}

impl Instance {
    /// The scenario as it was given.
    pub fn scenario(&self) -> &Scenario {
        &self.frozen.scenario
    }

    /// What is valid in the scenario, but may not be what its author meant.
    pub fn warnings(&self) -> &[Problem] {
        &self.frozen.warnings
    }

    /// The sites, links and arcs, with the radio capacities that they have here.
    pub fn topology(&self) -> &Topology {
        &self.state.topology
    }

    /// Which arcs cannot use one channel at the same time. They are found once, in clear air, so
    /// they may include arcs whose radios do not work here.
    pub fn conflicts(&self) -> &Conflicts {
        &self.frozen.layout.conflicts
    }

    /// The weather.
    pub fn atmosphere(&self) -> Atmosphere {
        self.variant.air
    }

    /// All demands, listed or default.
    pub fn demands(&self) -> &[Demand] {
        &self.frozen.demands
    }

    /// The demands that some path reaches in this weather, in order. A plan routes just these.
    pub fn commodities(&self) -> &[Commodity] {
        &self.state.commodities
    }

    /// The other demands.
    pub fn unserved(&self) -> &[Unserved] {
        &self.state.unserved
    }

    /// The sum of the commodities' weights, which turns a scale into a throughput.
    pub fn total_mbps(&self) -> f64 {
        self.commodities().iter().map(|commodity| commodity.mbps).sum()
    }

    /// The commodities' hop counts h, summed over the network and its conditions. The memory that
    /// a plan takes grows with it.
    pub fn route_hops(&self) -> usize {
        let own: usize = self.commodities().iter().map(|commodity| commodity.least_hops).sum();
        own + self.conditions.iter().map(|copy| copy.instance.route_hops()).sum::<usize>()
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.scenario().rf.channels as usize
    }

    /// The number of radios at a site.
    pub fn radios(&self, site: SiteId) -> usize {
        self.topology().sites()[site].radios.unwrap_or(self.scenario().rf.radios) as usize
    }

    /// Whether a site may use a channel, counted from 0.
    pub fn allows_channel(&self, site: SiteId, channel: usize) -> bool {
        channel < self.channels() && self.variant.allowed_channels(site) >> channel & 1 == 1
    }

    /// Whether any site's channels are fixed. If not, the channels are interchangeable.
    pub fn has_fixed_channels(&self) -> bool {
        !self.variant.fixed_channels.is_empty()
    }

    /// How many [`Optical::Candidate`] links may be bought. 0 when the placement is fixed.
    pub fn budget(&self) -> usize {
        self.placement.as_ref().map_or(self.scenario().fso.budget as usize, |chosen| chosen.spare)
    }

    /// What a method may do with a link's optical medium.
    pub fn optical(&self, link: LinkId) -> Optical {
        if arcs_of(link).iter().all(|&arc| self.state.fso_mbps[arc] == 0.0) {
            Optical::Unusable
        } else if self.is_built(link) || self.is_wired(link) {
            Optical::Lit
        } else if self.budget() > 0 {
            Optical::Candidate
        } else {
            Optical::Unusable
        }
    }

    /// Whether a link has an optical link that is installed or part of the fixed placement, up or
    /// not.
    pub fn is_built(&self, link: LinkId) -> bool {
        self.topology().links()[link].installed
            || self.placement.as_ref().is_some_and(|chosen| chosen.kept[link])
    }

    /// Whether a link is a cable or fibre. Hops on it have [`Medium::Fso`], which behaves alike.
    pub fn is_wired(&self, link: LinkId) -> bool {
        self.topology().links()[link].wired_mbps.is_some()
    }

    /// Whether a condition has taken a link away, with all its media.
    pub fn is_down(&self, link: LinkId) -> bool {
        self.variant.is_down(link)
    }

    /// Whether a condition has taken every optical link away.
    pub fn optics_are_down(&self) -> bool {
        self.variant.optics_down
    }

    /// What an arc can carry on a medium. 0 on a channel that an end may not use, and on an
    /// [`Optical::Unusable`] link's optical medium.
    pub fn capacity_mbps(&self, arc: ArcId, medium: Medium) -> f64 {
        match medium {
            Medium::Fso if self.optical(link_of(arc)) == Optical::Unusable => 0.0,
            _ => self.physical_mbps(arc, medium),
        }
    }

    /// What a link's two arcs could carry on [`Medium::Fso`] in other weather, whatever the
    /// placement.
    pub fn fso_mbps_in(&self, link: LinkId, air: Atmosphere) -> [f64; 2] {
        self.variant.fso_mbps(&self.frozen, link, air)
    }

    /// What a link's two arcs could carry by radio in other weather.
    pub fn rf_mbps_in(&self, link: LinkId, air: Atmosphere) -> [f64; 2] {
        arcs_of(link).map(|arc| self.radio_in(arc, air).map_or(0.0, |arc| arc.rf_mbps))
    }

    /// The share of time that a link's two radio arcs are up in other weather. It is 0 for an arc
    /// with no capacity, and 1 for one whose stated capacity the built-in physics cannot explain.
    pub fn rf_availability_in(&self, link: LinkId, air: Atmosphere) -> [f64; 2] {
        arcs_of(link).map(|arc| match self.radio_in(arc, air) {
            Some(arc) if arc.rf_availability > 0.0 => arc.rf_availability,
            Some(_) => 1.0,
            None => 0.0,
        })
    }

    /// Whether the weather may change a radio's capacity: with `rf.atmosphere`, or with a custom
    /// [`Propagation`].
    pub fn radios_fade(&self) -> bool {
        self.frozen.layout.radio.fades_in_rain() || self.has_custom_propagation()
    }

    /// Whether a custom [`Propagation`] sets the capacities.
    pub fn has_custom_propagation(&self) -> bool {
        self.frozen.models.propagation.is_some()
    }

    /// The source of verdicts on lines of sight, if there is one.
    pub fn line_of_sight(&self) -> Option<&dyn LineOfSight> {
        self.frozen.models.line_of_sight.as_deref()
    }

    /// The verdicts on a link, unless it is wired or there is no source of them.
    pub fn sightline(&self, link: LinkId) -> Option<Sightline> {
        self.frozen.layout.sightlines.get(link).copied().flatten()
    }

    /// Whether the terrain rules out an optical link. It never does where the link is surveyed or
    /// installed.
    pub fn light_is_blocked(&self, link: LinkId) -> bool {
        self.frozen.capacities().light_is_blocked(link)
    }

    /// The arcs, in rising order, that lie on some walk of the commodity within its hop limit.
    pub fn corridor(&self, commodity: &Commodity) -> Vec<ArcId> {
        let topology = self.topology();
        let is_end = |end: End, site| topology.sites_of(&end).binary_search(&site).is_ok();
        // A path that re-enters its source, or leaves its target, holds a better one.
        let is_open = |id: ArcId| {
            let arc = &topology.arcs[id];
            (arc.rf_mbps > 0.0 || self.capacity_mbps(id, Medium::Fso) > 0.0)
                && !is_end(commodity.from, arc.to)
                && !is_end(commodity.to, arc.from)
        };
        let before = topology.hop_counts(commodity.from, Direction::Outgoing, is_open);
        let after = topology.hop_counts(commodity.to, Direction::Incoming, is_open);
        let fits = |arc: &Arc| {
            before[arc.from].zip(after[arc.to]).is_some_and(|(a, b)| a + b < commodity.max_hops)
        };
        (0..topology.arcs.len()).filter(|&id| fits(&topology.arcs[id]) && is_open(id)).collect()
    }

    /// Whether the optical links were given, by [`with_fso_links`](Self::with_fso_links).
    pub fn placement_is_fixed(&self) -> bool {
        self.placement.as_ref().is_some_and(|chosen| chosen.spare == 0)
    }

    /// Whether some choice was made beforehand that the scenario leaves open.
    pub(crate) fn is_narrowed(&self) -> bool {
        let budget = self.scenario().fso.budget as usize;
        self.placement.as_ref().is_some_and(|chosen| chosen.spare == 0 || chosen.spare < budget)
    }

    /// A site's channels, if they are fixed.
    pub(crate) fn fixed_channels(&self, site: SiteId) -> Option<ChannelSet> {
        self.variant.fixed_channels.get(site).copied().flatten()
    }

    /// What an arc can carry on a medium, whatever the budget and placement.
    pub(crate) fn physical_mbps(&self, id: ArcId, medium: Medium) -> f64 {
        let arc = &self.topology().arcs[id];
        match medium {
            Medium::Rf(channel)
                if self.has_fixed_channels()
                    && !(self.allows_channel(arc.from, channel)
                        && self.allows_channel(arc.to, channel)) =>
            {
                0.0
            }
            Medium::Rf(_) => arc.rf_mbps,
            Medium::Fso => self.state.fso_mbps[id],
        }
    }

    /// The arc in other weather, if its radio works there.
    fn radio_in(&self, id: ArcId, air: Atmosphere) -> Option<Arc> {
        let in_weather = || match self.radios_fade() {
            true => self.frozen.capacities().arc_in(id, air),
            false => self.topology().arcs[id],
        };
        self.variant.has_radio(&self.frozen, id).then(in_weather).filter(|arc| arc.rf_mbps > 0.0)
    }

    fn in_variant(frozen: Shared<Frozen>, variant: Variant) -> Self {
        let (state, variant) = (Shared::new(variant.state(&frozen)), Shared::new(variant));
        Self { frozen, variant, state, placement: None, conditions: [].into() }
    }

    /// It keeps the placement, and has no conditions.
    fn with_variant(&self, variant: Variant) -> Self {
        Self { placement: self.placement.clone(), ..Self::in_variant(self.frozen.clone(), variant) }
    }
}

impl fmt::Debug for Instance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Instance")
            .field("scenario", self.scenario())
            .field("air", &self.atmosphere())
            .finish_non_exhaustive()
    }
}
