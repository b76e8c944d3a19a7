//! A first valid routing, or the reason that there is none.

use std::collections::BTreeMap;

use super::{Control, NoPlan};
use crate::{ArcId, Commodity, End, Hop, Instance, LinkId, Medium, Optical, Routing, SiteId};

/// Arc visits after which the hunt for a placement stops backtracking.
const MOST_WORK: usize = 200_000_000;

/// Routes every commodity on the first channel, lighting only links that have no radio and that a
/// route needs. The result is valid but slow. The order of routes is that of the commodities.
///
/// Choosing those links is a Steiner forest problem. The search is complete on small networks; on
/// large ones it gives up after a fixed amount of work, and the error says so.
pub fn connect(instance: &Instance, control: &Control) -> Result<Routing, NoPlan> {
    if instance.commodities().is_empty() {
        return Err(nothing_served(instance));
    }
    let links = instance.topology().links().len();
    let mut hunt = Hunt {
        instance,
        optical: (0..links).map(|link| instance.optical(link)).collect(),
        work: 0,
    };
    // Each entry is a link that was lit, or, once that has failed, ruled out.
    let mut decisions: Vec<LinkId> = Vec::new();
    let mut first_stuck = None;
    loop {
        let lit = decisions.iter().filter(|&&link| hunt.optical[link] == Optical::Lit).count();
        let stuck = match hunt.step(instance.budget() - lit) {
            Step::Done(routing) => return Ok(routing),
            Step::Light(links) => {
                links.iter().for_each(|&link| hunt.optical[link] = Optical::Lit);
                decisions.extend(links);
                continue;
            }
            Step::Stuck(commodity) => *first_stuck.get_or_insert(commodity),
        };
        while let Some(link) = decisions.pop_if(|link| hunt.optical[*link] == Optical::Unusable) {
            hunt.optical[link] = Optical::Candidate;
        }
        match decisions.last() {
            Some(&link) if hunt.work < MOST_WORK && !control.should_stop() => {
                hunt.optical[link] = Optical::Unusable;
            }
            last => {
                let demand = &instance.demands()[stuck.demand];
                return Err(NoPlan::BudgetTooSmall {
                    demand: format!("{} → {}", demand.from, demand.to),
                    proved: last.is_none(),
                    placement_is_fixed: instance.placement_is_fixed(),
                });
            }
        }
    }
}

fn nothing_served(instance: &Instance) -> NoPlan {
    let remedy = match instance.scenario().links {
        None => {
            "raise rf.tx_power_dbm or rf.antenna_gain_dbi, lower rf.path_loss_exponent, or list the links"
        }
        Some(_) => "add links, give them rf_mbps, or raise rf.tx_power_dbm or rf.antenna_gain_dbi",
    };
    let reason = instance.unserved().first().map(|first| first.reason.clone()).unwrap_or_default();
    NoPlan::NothingServed { reason, remedy: remedy.into() }
}

enum Step {
    Done(Routing),
    Light(Vec<LinkId>),
    Stuck(Commodity),
}

struct Hunt<'a> {
    instance: &'a Instance,
    optical: Vec<Optical>,
    work: usize,
}

/// A way from the root to a site that no other beats in both hops and links to light.
#[derive(Clone, Copy)]
struct Label {
    hops: usize,
    unlit: usize,
    /// The last arc, and the label at its far end.
    via: Option<(ArcId, SiteId, usize)>,
}

impl Hunt<'_> {
    /// Finds each commodity's path with the fewest links to light, and asks for the worst one's.
    fn step(&mut self, budget: usize) -> Step {
        let commodities = self.instance.commodities();
        let mut groups: BTreeMap<(End, bool), Vec<usize>> = BTreeMap::new();
        for (index, commodity) in commodities.iter().enumerate() {
            let inward = commodity.to == End::AnyGateway;
            groups
                .entry((if inward { commodity.to } else { commodity.from }, inward))
                .or_default()
                .push(index);
        }
        let mut paths = vec![Vec::new(); commodities.len()];
        let mut worst = (0, 0);
        for ((root, inward), members) in groups {
            let depth = members.iter().map(|&index| commodities[index].max_hops).max().unwrap_or(0);
            let labels = self.labels(root, inward, depth, budget);
            for index in members {
                let commodity = commodities[index];
                let far_end = if inward { commodity.from } else { commodity.to };
                let ways = self
                    .instance
                    .topology()
                    .sites_of(&far_end)
                    .iter()
                    .flat_map(|&site| &labels[site]);
                let Some(&(mut label)) =
                    ways.filter(|way| way.hops <= commodity.max_hops).min_by_key(|way| way.unlit)
                else {
                    return Step::Stuck(commodity);
                };
                worst = worst.max((label.unlit, index));
                while let Some((arc, site, position)) = label.via {
                    let has_radio = self.instance.topology().arcs()[arc].rf_mbps > 0.0;
                    paths[index].push(Hop {
                        arc,
                        medium: if has_radio { Medium::Rf(0) } else { Medium::Fso },
                    });
                    label = labels[site][position];
                }
                if !inward {
                    paths[index].reverse();
                }
            }
        }
        if worst.0 == 0 {
            return Step::Done(Routing::single_paths(paths));
        }
        let optical =
            paths[worst.1].iter().filter(|hop| hop.medium == Medium::Fso).map(|hop| hop.arc / 2);
        Step::Light(optical.filter(|&link| self.optical[link] == Optical::Candidate).collect())
    }

    fn labels(&mut self, root: End, inward: bool, depth: usize, budget: usize) -> Vec<Vec<Label>> {
        let topology = self.instance.topology();
        let mut labels = vec![Vec::new(); topology.sites().len()];
        let mut queue = std::collections::VecDeque::new();
        for &site in topology.sites_of(&root) {
            labels[site].push(Label { hops: 0, unlit: 0, via: None });
            queue.push_back((site, 0));
        }
        self.work += labels.len();
        while let Some((site, position)) = queue.pop_front() {
            let label: Label = labels[site][position];
            for outward in topology.arcs_from(site).filter(|_| label.hops < depth) {
                self.work += 1;
                let (arc, next) = (outward ^ usize::from(inward), topology.arcs()[outward].to);
                let Some(unlit) = self.links_to_light(arc).map(|count| count + label.unlit) else {
                    continue;
                };
                if unlit <= budget && labels[next].last().is_none_or(|best| unlit < best.unlit) {
                    queue.push_back((next, labels[next].len()));
                    labels[next].push(Label {
                        hops: label.hops + 1,
                        unlit,
                        via: Some((arc, site, position)),
                    });
                }
            }
        }
        labels
    }

    fn links_to_light(&self, arc: ArcId) -> Option<usize> {
        match self.optical[arc / 2] {
            _ if self.instance.topology().arcs()[arc].rf_mbps > 0.0 => Some(0),
            _ if self.instance.capacity_mbps(arc, Medium::Fso) == 0.0 => None,
            Optical::Lit => Some(0),
            Optical::Candidate => Some(1),
            Optical::Unusable => None,
        }
    }
}
