//! The state of a network: its weather, what is down, and what has been decided already.

use std::sync::Arc as Shared;

use super::commodities::{Commodity, fill_hops};
use super::frozen::Frozen;
use super::topology::{Arc, ArcId, End, LinkId, Topology, link_of};
use super::unserved::reason;
use crate::plan::Unserved;
use crate::{Atmosphere, Hop, Scenario};

/// A set of channels: bit `c` stands for channel `c`, counted from 0.
pub(crate) type ChannelSet = u128;

/// How one variant of an instance differs from another.
#[derive(Clone)]
pub(super) struct Variant {
    pub(super) air: Atmosphere,
    pub(super) optics_down: bool,
    /// In rising order. They include every link of the sites that are down.
    pub(super) links_down: Vec<LinkId>,
    pub(super) sites_down: Vec<usize>,
    /// For each site, its fixed channels. Empty if no site has any.
    pub(super) fixed_channels: Shared<[Option<ChannelSet>]>,
    /// For each link, whether a kept plan has an optical link there. No other can serve a demand.
    pub(super) kept_optics: Option<Shared<[bool]>>,
    /// For each link, whether it has antennas, if no more may be mounted.
    pub(super) aimed: Option<Shared<[bool]>>,
    /// Radio hops that a plan must equip, whether or not its routes use them.
    pub(super) standby_hops: Shared<[Hop]>,
}

/// What works in a variant, and which demands that serves.
#[derive(Clone)]
pub(super) struct State {
    pub(super) topology: Shared<Topology>,
    /// For each arc, its capacity on light or on its cable.
    pub(super) fso_mbps: Vec<f64>,
    pub(super) commodities: Vec<Commodity>,
    pub(super) unserved: Vec<Unserved>,
}

impl Variant {
    pub(super) fn of(scenario: &Scenario) -> Self {
        let as_set =
            |channels: &Vec<u32>| channels.iter().fold(0, |set, channel| set | 1 << (channel - 1));
        let fixed = scenario.sites.iter().map(|site| site.fixed_channels.as_ref().map(as_set));
        let has_any = scenario.sites.iter().any(|site| site.fixed_channels.is_some());
        Self {
            air: scenario.weather.atmosphere(scenario.fso.optics.wavelength_nm),
            optics_down: false,
            links_down: Vec::new(),
            sites_down: Vec::new(),
            fixed_channels: fixed.filter(|_| has_any).collect(),
            kept_optics: None,
            aimed: None,
            standby_hops: [].into(),
        }
    }

    pub(super) fn is_down(&self, link: LinkId) -> bool {
        self.links_down.binary_search(&link).is_ok()
    }

    /// The channels that a site may use. All bits are set if it is free.
    pub(super) fn allowed_channels(&self, site: usize) -> ChannelSet {
        self.fixed_channels.get(site).copied().flatten().unwrap_or(ChannelSet::MAX)
    }

    /// Whether the arc has a radio at all. Conflicts are known only for those that work in clear air.
    pub(super) fn has_radio(&self, frozen: &Frozen, id: ArcId) -> bool {
        let arc = &frozen.layout.topology.arcs[id];
        arc.rf_mbps > 0.0
            && !self.is_down(arc.link)
            && self.aimed.as_ref().is_none_or(|aimed| aimed[arc.link])
            && self.allowed_channels(arc.from) & self.allowed_channels(arc.to) != 0
    }

    pub(super) fn fso_mbps(&self, frozen: &Frozen, link: LinkId, air: Atmosphere) -> [f64; 2] {
        let is_wired = frozen.layout.topology.links()[link].wired_mbps.is_some();
        if self.is_down(link) || (self.optics_down && !is_wired) {
            return [0.0; 2];
        }
        frozen.capacities().fso_mbps(link, air)
    }

    pub(super) fn state(&self, frozen: &Frozen) -> State {
        let topology = self.topology(frozen);
        let links = 0..topology.links().len();
        let fso_mbps: Vec<_> =
            links.flat_map(|link| self.fso_mbps(frozen, link, self.air)).collect();
        let hops = self.least_hops(frozen, &topology, &fso_mbps);
        let mut over_any_link = hops.clone();
        fill_hops(&topology, &frozen.demand_ends, &mut over_any_link, |_| true);

        let (mut commodities, mut unserved) = (Vec::new(), Vec::new());
        for (index, (demand, &ends)) in frozen.demands.iter().zip(&frozen.demand_ends).enumerate() {
            let stretch = frozen.scenario.routing.stretch;
            match hops[index] {
                Some(hops) => {
                    commodities.push(Commodity::new(index, ends, demand.mbps, hops, stretch))
                }
                None => unserved.push(Unserved {
                    from: demand.from.clone(),
                    to: demand.to.clone(),
                    mbps: demand.mbps,
                    reason: match over_any_link[index] {
                        Some(_) => self.why_no_path_works(&topology, ends),
                        None => reason(frozen, ends),
                    },
                }),
            }
        }
        State { topology, fso_mbps, commodities, unserved }
    }

    fn topology(&self, frozen: &Frozen) -> Shared<Topology> {
        let clear = &frozen.layout.topology;
        let radios_differ = match frozen.models.propagation {
            Some(_) => self.air != Atmosphere::CLEAR,
            None => frozen.layout.radio.fades_in_rain() && self.air.rain_mm_per_h > 0.0,
        };
        let has_every_radio =
            self.links_down.is_empty() && self.fixed_channels.is_empty() && self.aimed.is_none();
        if !radios_differ && has_every_radio {
            return clear.clone();
        }
        let arcs =
            if radios_differ { frozen.capacities().arcs_in(self.air) } else { clear.arcs.clone() };
        self.without_lost_radios(frozen, arcs)
    }

    /// The topology of these arcs, less the radios that are down or lack a channel or antennas.
    pub(super) fn without_lost_radios(
        &self,
        frozen: &Frozen,
        mut arcs: Vec<Arc>,
    ) -> Shared<Topology> {
        for (_, arc) in arcs.iter_mut().enumerate().filter(|&(id, _)| !self.has_radio(frozen, id)) {
            arc.rf_mbps = 0.0;
        }
        Shared::new(frozen.layout.topology.with_arcs(arcs))
    }

    /// Each demand's h: its least hops over radios and wires or, failing that, over all that works.
    /// It must not depend on the stretch, or more stretch could tighten a limit.
    fn least_hops(
        &self,
        frozen: &Frozen,
        topology: &Topology,
        fso_mbps: &[f64],
    ) -> Vec<Option<usize>> {
        let ends = &frozen.demand_ends;
        let works_if = |arc: ArcId, has_optics: bool| {
            let is_wired = topology.links()[link_of(arc)].wired_mbps.is_some();
            topology.arcs[arc].rf_mbps > 0.0 || (fso_mbps[arc] > 0.0 && (has_optics || is_wired))
        };
        let mut hops = vec![None; ends.len()];
        fill_hops(topology, ends, &mut hops, |arc| works_if(arc, false));
        // A kept plan buys nothing, so a path that exists must not be ruled out by a shorter one
        // that does not.
        let is_built = |arc| self.kept_optics.as_ref().is_none_or(|kept| kept[link_of(arc)]);
        fill_hops(topology, ends, &mut hops, |arc| works_if(arc, is_built(arc)));
        hops
    }

    fn why_no_path_works(&self, topology: &Topology, ends: [End; 2]) -> String {
        let is_gone = |end: &_| {
            topology.sites_of(end).iter().all(|site| self.sites_down.binary_search(site).is_ok())
        };
        if let Some(end) = ends.iter().find(|end| is_gone(end)) {
            return match topology.sites_of(end) {
                [site] => format!("site {} is down", topology.sites()[*site].id),
                _ => "every gateway is down".into(),
            };
        }
        let mut causes = Vec::new();
        causes.extend((!self.links_down.is_empty()).then_some("that is down"));
        causes.extend((!self.fixed_channels.is_empty()).then_some("whose ends share no channel"));
        causes.extend(self.aimed.is_some().then_some("with no antennas"));
        causes.push(if self.optics_down {
            "with no radio that works"
        } else {
            "with no radio and no optical link that works in this weather"
        });
        format!("every path crosses a link {}", causes.join(", or one "))
    }
}
