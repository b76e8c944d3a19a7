//! The Kempe chain move: swap two channels on a connected set of hops.
//!
//! In graph colouring, a Kempe chain is a connected component of the vertices of two colours, and
//! swapping the colours within it keeps the colouring proper (Belavadi and Cameron, "Kempe changes
//! in H-free graphs", arXiv:2512.00695). Here the swap keeps every site within its radios: the
//! chain spreads through each site that has no radio for the other channel, in every copy.

use crate::load_state::LoadState;
use crate::mesh::Hop;
use crate::random::Random;

/// A longer chain, for each copy, costs too much to try and is unlikely to pay.
const LONGEST_CHAIN: usize = 24;

/// The last chain tried. It is kept between moves, so that they allocate nothing.
#[derive(Default)]
pub(crate) struct KempeChain {
    channels: [u32; 2],
    hops: Vec<Hop>,
    traffic: Vec<(f64, i32)>,
    closed_sites: Vec<u32>,
}

impl KempeChain {
    /// Swaps a radio hop's channel with a random other, if the cost rises by less than `threshold`.
    /// The caller then brings its routes into line, with [`arcs`](Self::arcs) and
    /// [`new_medium`](Self::new_medium).
    pub(crate) fn try_swap(
        &mut self,
        loads: &mut LoadState<'_>,
        random: &mut Random,
        hop: Hop,
        threshold: f64,
    ) -> bool {
        let mesh = loads.mesh;
        let other =
            (hop.medium + 1 + random.below(mesh.channels as usize - 1) as u32) % mesh.channels;
        if other == hop.medium {
            return false;
        }
        self.channels = [hop.medium, other];
        self.hops.clear();
        self.hops.push(hop);
        // Taking along a hop that is in the way makes the move an exchange.
        if random.chance(0.7) {
            self.hops.extend(loads.any_member(Hop { medium: other, ..hop }, random));
        }
        let whole_sites = if random.chance(0.1) { 0.5 } else { 0.0 };
        self.spread(loads, random, whole_sites) && self.swap(loads, threshold)
    }

    /// The arcs of the chain, each once.
    pub(crate) fn arcs(&self) -> impl Iterator<Item = u32> {
        let is_first =
            |index: usize| self.hops[..index].iter().all(|hop| hop.arc != self.hops[index].arc);
        (0..self.hops.len()).filter(move |&index| is_first(index)).map(|index| self.hops[index].arc)
    }

    pub(crate) fn new_medium(&self, hop: Hop) -> u32 {
        if self.hops.contains(&hop) { self.other(hop.medium) } else { hop.medium }
    }

    fn other(&self, channel: u32) -> u32 {
        self.channels[0] + self.channels[1] - channel
    }

    /// A site that has a radio to spare joins the chain too with the probability `whole_sites`.
    fn spread(&mut self, loads: &mut LoadState<'_>, random: &mut Random, whole_sites: f64) -> bool {
        let mesh = loads.mesh;
        self.closed_sites.clear();
        let mut next = 0;
        while let Some(&hop) = self.hops.get(next) {
            next += 1;
            let other = self.other(hop.medium);
            if mesh.allowed_channels(hop.arc) >> other & 1 == 0 {
                return false;
            }
            for site in mesh.arc(hop.arc).sites {
                let has_room = loads.equipment.open_channels(site) >> other & 1 == 1;
                if (has_room && !random.chance(whole_sites)) || self.closed_sites.contains(&site) {
                    continue;
                }
                self.closed_sites.push(site);
                for arc in mesh.arcs_at(site) {
                    loads.work += 2;
                    for hop in self.channels.map(|medium| Hop { arc, medium }) {
                        if loads.is_used(hop) && !self.hops.contains(&hop) {
                            self.hops.push(hop);
                        }
                    }
                }
                if self.hops.len() > LONGEST_CHAIN * mesh.copies.len().min(3) {
                    return false;
                }
            }
        }
        true
    }

    fn swap(&mut self, loads: &mut LoadState<'_>, threshold: f64) -> bool {
        let (mesh, ceiling) = (loads.mesh, loads.cost() + threshold);
        self.traffic.clear();
        self.traffic.extend(self.hops.iter().map(|&hop| loads.clear(hop)));
        for (&hop, &(mbps, flows)) in self.hops.iter().zip(&self.traffic) {
            loads.shift(Hop { medium: self.other(hop.medium), ..hop }, mbps, flows);
            let lacks_radio = |&site: &u32| loads.equipment.has_too_many_channels(site);
            if loads.cost() >= ceiling || mesh.arc(hop.arc).sites.iter().any(lacks_radio) {
                loads.rollback();
                return false;
            }
        }
        loads.commit();
        true
    }
}
