//! Variants in which the optical links, or the channels too, have been chosen already.

use std::sync::Arc as Shared;

use super::topology::{LinkId, link_of};
use super::variant::{ChannelSet, State, Variant};
use super::{Instance, Placement};
use crate::scenario::Problems;
use crate::settings::ConflictModel;
use crate::{Hop, InvalidScenario, Place, Plan, Problem};

impl Instance {
    /// The same network with these optical links, the installed ones, and no others.
    pub fn with_fso_links(&self, links: &[LinkId]) -> Result<Self, InvalidScenario> {
        Ok(self.with_placement(Placement { spare: 0, ..self.placement_of(links)? }))
    }

    /// The same network with these optical links built, and the rest of the budget still to spend.
    pub fn keeping_fso_links(&self, links: &[LinkId]) -> Result<Self, InvalidScenario> {
        Ok(self.with_placement(self.placement_of(links)?))
    }

    /// As [`with_fso_links`](Self::with_fso_links), for links named as in a plan's `fso_links`.
    pub fn with_named_fso_links(&self, links: &[[String; 2]]) -> Result<Self, InvalidScenario> {
        let ids = links.iter().map(|[a, b]| {
            self.topology().arc_named(a, b).map(link_of).ok_or_else(|| {
                let cause = format!("the scenario has no link {a}–{b}");
                Problem::new(Place::Placement, cause, "use a plan that was made for this network")
            })
        });
        self.with_fso_links(&ids.collect::<Result<Vec<_>, _>>()?)
    }

    /// The same network with a plan's optical links and channels, so that only routes are left to
    /// choose. Sites are matched by name, and those that the plan lacks keep their freedom.
    ///
    /// A demand that those links and channels do not reach is unserved. Under `beams`, routes may
    /// call for further antennas, and those that the plan had stay on standby.
    pub fn keeping(&self, plan: &Plan) -> Result<Self, InvalidScenario> {
        let placed = self.with_named_fso_links(&plan.fso_links)?;
        let links = 0..self.topology().links().len();
        let kept_optics: Shared<[_]> = links.map(|link| placed.is_built(link)).collect();
        let fixed_channels = self.channels_kept_from(plan)?;
        let kept = placed.with_each_copy(|copy, _| {
            copy.with_variant(Variant {
                fixed_channels: fixed_channels.clone(),
                kept_optics: Some(kept_optics.clone()),
                ..(*copy.variant).clone()
            })
        });
        Ok(if self.has_beams() { kept.with_standby_hops(plan.radio_hops_on(self)) } else { kept })
    }

    /// As [`keeping`](Self::keeping), with nothing added to the plan's equipment. So under `beams`,
    /// only the links that it gives antennas have radios.
    #[doc(hidden)]
    pub fn as_built(&self, plan: &Plan) -> Result<Self, InvalidScenario> {
        let kept = self.keeping(plan)?;
        if !self.has_beams() {
            return Ok(kept);
        }
        let mut aimed = vec![false; self.topology().links().len()];
        kept.standby_hops().iter().for_each(|hop| aimed[link_of(hop.arc)] = true);
        let aimed = Some(aimed.into());
        Ok(kept.with_each_copy(|copy, _| {
            copy.with_variant(Variant { aimed: aimed.clone(), ..(*copy.variant).clone() })
        }))
    }

    /// The same network, whose plans also equip these radio hops: with their channels and, under
    /// `beams`, their antennas. Methods know nothing of them, so the routes must leave them room.
    #[doc(hidden)]
    #[must_use]
    pub fn with_standby_hops(&self, hops: impl IntoIterator<Item = Hop>) -> Self {
        let standby_hops = self.standby_hops().iter().copied().chain(hops).collect();
        let variant = Variant { standby_hops, ..(*self.variant).clone() };
        Self { variant: variant.into(), ..self.clone() }
    }

    /// Whether each radio link needs antennas of its own, aimed along it.
    #[doc(hidden)]
    pub fn has_beams(&self) -> bool {
        self.scenario().interference.model == ConflictModel::Beams
    }

    pub(crate) fn standby_hops(&self) -> &[Hop] {
        &self.variant.standby_hops
    }

    /// The same commodities and hop limits, with each site held to these channels, counted from 0.
    /// So routes that are valid on the result are valid here too. Conditions are dropped, and any
    /// later change of weather works the hop limits out again.
    #[doc(hidden)]
    #[must_use]
    pub fn tuned_to(&self, channels: &[Vec<usize>]) -> Self {
        let sites = (0..self.topology().sites().len()).map(|site| {
            let allowed =
                channels.get(site).into_iter().flatten().filter(|&&c| self.allows_channel(site, c));
            Some(allowed.fold(0, |set, channel| set | 1 << channel))
        });
        let variant = Variant { fixed_channels: sites.collect(), ..(*self.variant).clone() };
        let topology = variant.without_lost_radios(&self.frozen, self.topology().arcs.clone());
        let state = State { topology, ..(*self.state).clone() };
        Self { variant: variant.into(), state: state.into(), ..self.without_conditions() }
    }

    fn with_placement(&self, placement: Placement) -> Self {
        self.with_each_copy(|copy, _| Self { placement: Some(placement.clone()), ..copy.clone() })
    }

    fn placement_of(&self, links: &[LinkId]) -> Result<Placement, Problem> {
        let refuse =
            |cause: String, remedy: &str| Err(Problem::new(Place::Placement, cause, remedy));
        let all = self.topology().links();
        let mut kept = vec![false; all.len()];
        for &id in links {
            let Some(link) = all.get(id) else {
                return refuse(format!("there is no link {id}"), "use this instance's ids");
            };
            let name = || format!("link {}–{}", link.a, link.b);
            if self.light_is_blocked(id) {
                let remedy =
                    "set surveyed = true if you have seen that it is clear, or leave it out";
                return refuse(format!("the terrain blocks light on {}", name()), remedy);
            } else if link.fso {
                kept[id] = !link.installed;
            } else if !self.is_wired(id) {
                let remedy = "allow an optical link there, or leave it out";
                return refuse(format!("{} has fso = false", name()), remedy);
            }
        }
        let bought = kept.iter().filter(|&&kept| kept).count();
        let budget = self.scenario().fso.budget as usize;
        if bought > budget {
            let cause =
                format!("{bought} optical links are to be kept, but the budget is {budget}");
            return refuse(cause, &format!("raise fso.budget to {bought}"));
        }
        Ok(Placement { kept: kept.into(), spare: budget - bought })
    }

    fn channels_kept_from(
        &self,
        plan: &Plan,
    ) -> Result<Shared<[Option<ChannelSet>]>, InvalidScenario> {
        Problems(plan.channel_faults(self)).or(())?;
        let tuned = plan.channels_by_site();
        let sites = self.topology().sites().iter().enumerate().map(|(site, stated)| {
            let Some(channels) = tuned.get(stated.id.as_str()) else {
                return self.fixed_channels(site);
            };
            Some(channels.iter().fold(0, |set, channel| set | 1 << (channel - 1)))
        });
        Ok(sites.collect())
    }
}
