//! What all copies share: the channel of each radio, and the optical links.

use meshbeam_network::LinkId;

use crate::mesh::{Hop, Mesh};

/// Counts the uses of each, and leaves it to the moves to stay within the limits.
pub(crate) struct Equipment<'a> {
    mesh: &'a Mesh<'a>,
    /// For each site, its channels as a bit set, and their number.
    channels: Vec<(u128, u32)>,
    /// For each site and channel, the hops in use and the reservations.
    channel_uses: Vec<u32>,
    /// For each candidate link, the optical hops in use and the holds.
    link_uses: Vec<u32>,
    /// The links that are held as one placement.
    placement: Vec<LinkId>,
    pub(crate) radios_in_use: usize,
    /// How many sites have more channels than radios.
    pub(crate) overtuned_sites: usize,
    /// How many candidate links have a use.
    pub(crate) bought: usize,
    /// How many may. A run may differ from the mesh's budget for a while.
    pub(crate) budget: usize,
    /// What each bought link beyond the mesh's budget costs.
    pub(crate) link_price: f64,
    /// A link that no move may put optical traffic on.
    pub(crate) barred_link: Option<LinkId>,
}

impl<'a> Equipment<'a> {
    pub(crate) fn new(mesh: &'a Mesh<'a>) -> Self {
        let mut equipment = Self {
            mesh,
            channels: vec![(0, 0); mesh.sites.len()],
            channel_uses: vec![0; mesh.sites.len() * mesh.channels as usize],
            link_uses: vec![0; mesh.links],
            placement: Vec::new(),
            radios_in_use: 0,
            overtuned_sites: 0,
            bought: 0,
            budget: mesh.budget,
            link_price: 0.0,
            barred_link: None,
        };
        for (site, limits) in mesh.sites.iter().enumerate() {
            channels_in(limits.reserved).for_each(|channel| equipment.tune(site, channel, true));
        }
        mesh.reserved_links.iter().for_each(|&link| equipment.hold(link, true));
        equipment
    }

    /// The channels that a site's radios are on.
    #[inline]
    pub(crate) fn channels(&self, site: u32) -> u128 {
        self.channels[site as usize].0
    }

    /// The channels that a site could use without giving one up.
    #[inline]
    pub(crate) fn open_channels(&self, site: u32) -> u128 {
        let ((channels, count), limits) =
            (self.channels[site as usize], &self.mesh.sites[site as usize]);
        if count < limits.radios { limits.allowed } else { channels }
    }

    #[inline]
    pub(crate) fn has_too_many_channels(&self, site: u32) -> bool {
        self.channels[site as usize].1 > self.mesh.sites[site as usize].radios
    }

    /// Whether using an arc optically would take a further unit of the budget.
    #[inline]
    pub(crate) fn is_unbought(&self, arc: u32) -> bool {
        self.mesh.arc(arc).is_candidate && self.link_uses[self.mesh.link(arc)] == 0
    }

    #[inline]
    pub(crate) fn spare_links(&self) -> usize {
        self.budget.saturating_sub(self.bought)
    }

    #[inline]
    pub(crate) fn link_cost(&self) -> f64 {
        self.link_price * self.bought.saturating_sub(self.mesh.budget) as f64
    }

    /// Whether a hop could come into use within the radios and the budget.
    pub(crate) fn has_room_for(&self, hop: Hop) -> bool {
        if hop.medium == self.mesh.fso() {
            return self.spare_links() > 0 || !self.is_unbought(hop.arc);
        }
        self.mesh
            .arc(hop.arc)
            .sites
            .iter()
            .all(|&site| self.open_channels(site) >> hop.medium & 1 == 1)
    }

    /// Notes that a hop has come into use, or gone out of it.
    #[inline]
    pub(crate) fn set_used(&mut self, hop: Hop, is_used: bool) {
        let arc = self.mesh.arc(hop.arc);
        if hop.medium != self.mesh.fso() {
            arc.sites.into_iter().for_each(|site| self.tune(site as usize, hop.medium, is_used));
        } else if arc.is_candidate {
            self.hold(self.mesh.link(hop.arc), is_used);
        }
    }

    /// Takes or gives back a hold on a candidate link, which counts as bought while it has any.
    pub(crate) fn hold(&mut self, link: LinkId, take: bool) {
        let uses = &mut self.link_uses[link];
        *uses = if take { *uses + 1 } else { *uses - 1 };
        if *uses == u32::from(take) {
            self.bought = if take { self.bought + 1 } else { self.bought - 1 };
        }
    }

    /// Holds each of these links, whatever the budget.
    pub(crate) fn hold_placement(&mut self, links: &[LinkId]) {
        links.iter().for_each(|&link| self.hold(link, true));
        self.placement.extend(links);
    }

    pub(crate) fn release_placement(&mut self) {
        while let Some(link) = self.placement.pop() {
            self.hold(link, false);
        }
    }

    pub(crate) fn placement(&self) -> &[LinkId] {
        &self.placement
    }

    #[inline]
    pub(crate) fn holds_placement(&self) -> bool {
        !self.placement.is_empty()
    }

    #[inline]
    fn tune(&mut self, site: usize, channel: u32, take: bool) {
        let change = if take { 1 } else { -1 };
        let uses = &mut self.channel_uses[site * self.mesh.channels as usize + channel as usize];
        *uses = uses.wrapping_add_signed(change);
        if *uses == u32::from(take) {
            let (channels, count) = self.channels[site];
            self.channels[site] = (channels ^ 1 << channel, count.wrapping_add_signed(change));
            self.radios_in_use = self.radios_in_use.wrapping_add_signed(change as isize);
            if count + u32::from(take) == self.mesh.sites[site].radios + 1 {
                self.overtuned_sites = self.overtuned_sites.wrapping_add_signed(change as isize);
            }
        }
    }
}

/// The members of a bit set, in rising order.
#[inline]
pub(crate) fn channels_in(mut set: u128) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let channel = (set != 0).then(|| set.trailing_zeros());
        set &= set.wrapping_sub(1);
        channel
    })
}
