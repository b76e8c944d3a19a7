//! Which demands some purchase could reach, and why not the others.

use std::collections::{BinaryHeap, VecDeque};

use meshbeam_network::wording::format_number;
use meshbeam_network::{End, ProductKind, SiteId};

use super::{Instance, Situation};
use crate::TOLERANCE;

/// For each site: its neighbours, with the most that any offer carries to each and back.
struct Lines<'a> {
    instance: &'a Instance,
    from: Vec<Vec<(SiteId, [f64; 2])>>,
}

impl Instance {
    /// How many more devices each site takes, beside what is owned.
    pub fn spare_devices(&self) -> Vec<u32> {
        let mut spare: Vec<_> =
            self.sites().iter().map(|site| site.max_devices.unwrap_or(u32::MAX)).collect();
        for (spare, owned) in spare.iter_mut().zip(self.owned_devices()) {
            *spare = spare.saturating_sub(owned);
        }
        spare
    }

    pub(crate) fn owned_devices(&self) -> Vec<u32> {
        let mut devices = vec![0; self.sites().len()];
        self.owned_sectors().iter().for_each(|sector| devices[sector.site] += 1);
        for (id, offer) in self.offers().iter().enumerate().filter(|offer| offer.1.owned.is_some())
        {
            devices[offer.a] += self.devices_of(id)[0];
            devices[offer.b] += self.devices_of(id)[1];
        }
        devices
    }

    /// For each offer, whether it is in place or its sites have room for it.
    pub fn offers_with_room(&self) -> Vec<bool> {
        let (spare, mut has_hub) = (self.spare_devices(), vec![false; self.sites().len()]);
        self.owned_sectors().iter().for_each(|sector| has_hub[sector.site] = true);
        let fits = |(id, offer): (usize, &super::Offer)| match self.kind_of(id) {
            _ if offer.is_in_place() => true,
            Some(ProductKind::Cable) => true,
            Some(ProductKind::Sector) if has_hub[offer.a] => spare[offer.b] > 0,
            _ => spare[offer.a] > 0 && spare[offer.b] > 0,
        };
        self.offers().iter().enumerate().map(fits).collect()
    }

    /// Why no purchase can reach each of these demands in a situation, with a remedy if one is known.
    pub fn why_unreachable(&self, situation: &Situation, demands: &[usize]) -> Vec<String> {
        let found = Lines::new(self, situation).search(demands);
        let mut has_link = vec![false; self.sites().len()];
        self.offers().iter().for_each(|offer| [has_link[offer.a], has_link[offer.b]] = [true; 2]);
        let reason = |(&demand, (widest_mbps, hops)): (&usize, (f64, u32))| {
            let traffic = self.traffic()[demand];
            let most_hops = self.scenario().routing.max_hops.unwrap_or(u32::MAX);
            if widest_mbps == 0.0 {
                self.why_cut_off([traffic.from, traffic.to], &has_link)
            } else if hops > most_hops {
                format!("its shortest path has {hops} hops, and routing.max_hops is {most_hops}")
            } else {
                let [peak, widest] = [traffic.peak_mbps, widest_mbps].map(format_number);
                format!("its peak is {peak} Mbit/s, and no path carries more than {widest}")
            }
        };
        demands.iter().zip(found).map(reason).collect()
    }

    fn why_cut_off(&self, ends: [End; 2], has_link: &[bool]) -> String {
        let sites = ends.into_iter().filter_map(|end| match end {
            End::Site(site) => Some(site),
            End::AnyGateway => None,
        });
        let cause = match sites.clone().find(|&site| !has_link[site]).map(|s| &self.sites()[s].id) {
            Some(id) if self.scenario().links.is_some() => format!("site {id} has no links"),
            Some(id) if self.line_of_sight().is_some() => {
                format!("{id} has no line of sight to any site in range")
            }
            Some(id) => format!("no site lies within any product's range of {id}"),
            None => "no chain of working connections, through sites that may relay and have room, \
                     joins its ends"
                .to_owned(),
        };
        match sites.into_iter().find_map(|site| self.mast_for(site)) {
            Some(mast) => {
                format!(
                    "{cause}; a mast of {} m at {} would reach {}",
                    mast.mast_m, mast.site, mast.to
                )
            }
            None => cause,
        }
    }
}

/// The figures of [`Situation::widest_mbps`].
pub(super) fn widest_paths_mbps(instance: &Instance, situation: &Situation) -> Vec<f64> {
    let most_hops = instance.scenario().routing.max_hops.unwrap_or(u32::MAX);
    let demands: Vec<_> = (0..instance.traffic().len()).collect();
    let found = Lines::new(instance, situation).search(&demands);
    let widths = instance.traffic().iter().zip(found).map(|(traffic, (widest_mbps, hops))| {
        let peak_mbps = if situation.name.is_none() { traffic.peak_mbps } else { 0.0 };
        let fits = hops <= most_hops && widest_mbps >= peak_mbps * (1.0 - TOLERANCE);
        if fits { widest_mbps } else { 0.0 }
    });
    widths.collect()
}

impl<'a> Lines<'a> {
    fn new(instance: &'a Instance, situation: &Situation) -> Self {
        let mut from = vec![Vec::<(SiteId, [f64; 2])>::new(); instance.sites().len()];
        let offers = instance.offers().iter().zip(instance.offers_with_room()).enumerate();
        for (id, (offer, has_room)) in offers {
            let [there, back] = situation.capacity_mbps(id);
            if there == 0.0 || !has_room {
                continue;
            }
            for (a, b, mbps) in
                [(offer.a, offer.b, [there, back]), (offer.b, offer.a, [back, there])]
            {
                match from[a].last_mut().filter(|last| last.0 == b) {
                    Some(last) => last.1 = [0, 1].map(|way| last.1[way].max(mbps[way])),
                    None => from[a].push((b, mbps)),
                }
            }
        }
        Self { instance, from }
    }

    /// Each demand's widest path and its fewest hops.
    fn search(&self, demands: &[usize]) -> Vec<(f64, u32)> {
        let rooted = |index: usize| self.instance.traffic()[demands[index]].rooted();
        let tree = |index: usize| (rooted(index).0, rooted(index).2);
        let mut order: Vec<_> = (0..demands.len()).collect();
        order.sort_by_key(|&index| tree(index));
        let mut found = vec![(0.0, 0); demands.len()];
        for group in order.chunk_by(|&a, &b| tree(a) == tree(b)) {
            let (root, is_outward) = tree(group[0]);
            let sites = self.instance.sites();
            let roots: Vec<_> = match root {
                End::Site(site) => vec![site],
                End::AnyGateway => (0..sites.len()).filter(|&site| sites[site].gateway).collect(),
            };
            let (widths, hops) = (self.widest(&roots, usize::from(!is_outward)), self.hops(&roots));
            for &index in group {
                found[index] = (widths[rooted(index).1], hops[rooted(index).1]);
            }
        }
        found
    }

    fn widest(&self, roots: &[SiteId], way: usize) -> Vec<f64> {
        let mut widths = vec![0.0; self.from.len()];
        roots.iter().for_each(|&root| widths[root] = f64::INFINITY);
        // Positive floats order as their bits do.
        let mut queue: BinaryHeap<_> =
            roots.iter().map(|&root| (widths[root].to_bits(), root)).collect();
        while let Some((bits, site)) = queue.pop() {
            let width = widths[site];
            if bits != width.to_bits() || !(width.is_infinite() || self.instance.relays(site)) {
                continue;
            }
            for &(next, mbps) in &self.from[site] {
                if width.min(mbps[way]) > widths[next] {
                    widths[next] = width.min(mbps[way]);
                    queue.push((widths[next].to_bits(), next));
                }
            }
        }
        widths
    }

    fn hops(&self, roots: &[SiteId]) -> Vec<u32> {
        let mut hops = vec![u32::MAX; self.from.len()];
        roots.iter().for_each(|&root| hops[root] = 0);
        let mut queue = VecDeque::from(roots.to_vec());
        while let Some(site) = queue.pop_front() {
            for &(next, _) in &self.from[site] {
                if hops[next] == u32::MAX {
                    hops[next] = hops[site] + 1;
                    queue.extend(self.instance.relays(next).then_some(next));
                }
            }
        }
        hops
    }
}
