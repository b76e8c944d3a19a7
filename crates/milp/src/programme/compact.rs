//! The compact programme. It fixes the traffic at one throughput, and minimises the congestion:
//! how full the fullest row is there. Every load is then linear in the route variables.
//!
//! With a target, the congestion is at most 1, and a row can be tied to a switch with no big M.

use std::collections::BTreeMap;

use meshbeam_network::{ArcId, Hop, Instance, LinkId, Medium, Optical, SiteId};
use meshbeam_solver::{Model, Variable};

use super::layout::{Layout, supply};
use super::{Goal, Parts, Step};
use crate::decisions::Switches;
use crate::names::Names;
use crate::rows::{Rounding, Rows, channels_at, is_split};

type Terms = Vec<(Variable, f64)>;

pub(super) fn build(
    layout: &Layout<'_>,
    goal: Goal,
    cuts: &Rows,
    channels_are_alike: bool,
) -> Parts {
    let mut compact = Compact::with_variables(layout, goal);
    compact.route_every_demand();
    compact.light_what_is_used();
    compact.tune_what_is_used();
    compact.share_airtime();
    compact.share_airtime_at_sites();
    compact.share_airtime_in(cuts);
    if !is_split(layout.instance) {
        compact.fit_each_hop();
        if matches!(goal, Goal::Reach(_)) {
            compact.round_airtime(cuts);
        }
    }
    if channels_are_alike {
        compact.number_the_channels();
    }
    let Compact { mut model, congestion, steps, switches, .. } = compact;
    model.minimise([(congestion, 1.0)]);
    Parts { model, objective: congestion, steps, switches }
}

struct Compact<'a> {
    layout: &'a Layout<'a>,
    instance: &'a Instance,
    names: Names<'a>,
    model: Model,
    /// The scale F at which shares are counted.
    scale: f64,
    congestion: Variable,
    most_congestion: f64,
    steps: Vec<Vec<Step>>,
    /// For each hop, the steps over it, with the share that each would take.
    users: BTreeMap<Hop, Vec<(Step, f64)>>,
    /// For each radio hop, the share of the channel that it takes.
    airtime: BTreeMap<Hop, Variable>,
    sites: BTreeMap<SiteId, Vec<ArcId>>,
    switches: Switches,
}

impl<'a> Compact<'a> {
    fn with_variables(layout: &'a Layout<'a>, goal: Goal) -> Self {
        let (instance, mut model) = (layout.instance, Model::new());
        let (names, scale) = (Names(instance), goal.unit_mbps() / instance.total_mbps());
        let (mut steps, mut users) = (Vec::new(), BTreeMap::<_, Vec<_>>::new());
        let mut worst_case = 0.0;
        for (index, (commodity, hops)) in
            instance.commodities().iter().zip(&layout.hops).enumerate()
        {
            let demand = names.demand(index);
            let mut largest_share = 0.0_f64;
            let step = |&hop: &Hop| {
                let name = names.hop(hop);
                let taken = model.binary(format_args!("takes({demand},{name})"));
                let part = is_split(instance)
                    .then(|| model.continuous(format_args!("part({demand},{name})"), 0.0, 1.0));
                let step = Step { hop, taken, flow: part.unwrap_or(taken) };
                let share = scale * commodity.mbps / instance.capacity_mbps(hop.arc, hop.medium);
                largest_share = largest_share.max(share);
                users.entry(hop).or_default().push((step, share));
                step
            };
            steps.push(hops.iter().map(step).collect());
            worst_case += largest_share * commodity.max_hops as f64;
        }
        let most_congestion = if matches!(goal, Goal::Reach(_)) { 1.0 } else { worst_case };
        let congestion = model.continuous("congestion", 0.0, most_congestion);
        let mut airtime = BTreeMap::new();
        for (&hop, users) in users.iter().filter(|(hop, _)| hop.medium != Medium::Fso) {
            let name = names.hop(hop);
            let total = model.continuous(format_args!("airtime({name})"), 0.0, most_congestion);
            model.equal(format_args!("sum({name})"), load(users).chain([(total, -1.0)]), 0.0);
            airtime.insert(hop, total);
        }
        let (sites, switches) = (layout.radio_sites(), Switches::default());
        Self {
            layout,
            instance,
            names,
            model,
            scale,
            congestion,
            most_congestion,
            steps,
            users,
            airtime,
            sites,
            switches,
        }
    }

    fn route_every_demand(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let (demand, steps) = (self.names.demand(index), &self.steps[index]);
            for (place, junction) in self.layout.junctions(commodity, steps) {
                let site = self.instance.topology().end_name(place);
                self.model.equal(
                    format_args!("flow({demand},{site})"),
                    junction.net_flow(),
                    supply(commodity, place),
                );
                if !is_split(self.instance) && place != commodity.from && junction.leaving.len() > 1
                {
                    self.model.at_most(
                        format_args!("once({demand},{site})"),
                        taken(&junction.leaving),
                        1.0,
                    );
                }
            }
            self.model.at_most(
                format_args!("hops({demand})"),
                taken(steps),
                commodity.max_hops as f64,
            );
            if is_split(self.instance) {
                for media in steps.chunk_by(|a, b| a.hop.arc == b.hop.arc) {
                    let arc = self.names.arc(media[0].hop.arc);
                    self.model.at_most(
                        format_args!("one_medium({demand},{arc})"),
                        taken(media),
                        1.0,
                    );
                }
                for step in steps {
                    let hop = self.names.hop(step.hop);
                    self.model.at_most(
                        format_args!("routed({demand},{hop})"),
                        [(step.flow, 1.0), (step.taken, -1.0)],
                        0.0,
                    );
                }
            }
        }
    }

    fn light_what_is_used(&mut self) {
        for (index, steps) in self.steps.iter().enumerate() {
            // No route needs to cross a link both ways, so the two share one row.
            let mut crossings = BTreeMap::<LinkId, Terms>::new();
            for step in steps.iter().filter(|step| step.hop.medium == Medium::Fso) {
                crossings.entry(step.hop.arc / 2).or_default().push((step.taken, 1.0));
            }
            crossings.retain(|&link, _| self.instance.optical(link) == Optical::Candidate);
            for (link, terms) in crossings {
                let (demand, name) = (self.names.demand(index), self.names.link(link));
                let lit = *self
                    .switches
                    .optical
                    .entry(link)
                    .or_insert_with(|| self.model.binary(format_args!("lit({name})")));
                self.model.at_most(
                    format_args!("light({demand},{name})"),
                    terms.into_iter().chain([(lit, -1.0)]),
                    0.0,
                );
            }
        }
        if !self.switches.optical.is_empty() {
            let lit = self.switches.optical.values().map(|&lit| (lit, 1.0));
            self.model.at_most("budget", lit, self.instance.budget() as f64);
        }
        for (hop, users) in self.users.iter().filter(|(hop, _)| hop.medium == Medium::Fso) {
            let terms = load(users).chain([(self.congestion, -1.0)]);
            self.model.at_most(format_args!("optical({})", self.names.arc(hop.arc)), terms, 0.0);
        }
    }

    fn tune_what_is_used(&mut self) {
        for &site in self.sites.keys() {
            let name = self.names.site(site);
            let mut radios = Vec::new();
            for channel in 0..self.instance.channels() {
                let tuned = self
                    .model
                    .binary(format_args!("tuned({name},{})", self.names.channel(channel)));
                self.switches.tuned.insert((site, channel), tuned);
                radios.push((tuned, 1.0));
            }
            self.model.at_most(
                format_args!("radios({name})"),
                radios,
                self.instance.radios(site) as f64,
            );
        }
        for (index, steps) in self.steps.iter().enumerate() {
            // A demand enters a site at most once in all, and leaves it at most once.
            let mut visits = BTreeMap::<_, Terms>::new();
            for step in steps {
                let Medium::Rf(channel) = step.hop.medium else { continue };
                let arc = &self.instance.topology().arcs()[step.hop.arc];
                // The parts of a split demand may be small, so there each arc needs its own row.
                let apart = is_split(self.instance).then_some(step.hop.arc);
                for (site, role) in [(arc.from, "send"), (arc.to, "receive")] {
                    visits.entry((site, channel, role, apart)).or_default().push((step.taken, 1.0));
                }
            }
            for ((site, channel, role, _), mut terms) in visits {
                terms.push((self.switches.tuned[&(site, channel)], -1.0));
                let (demand, site, channel) =
                    (self.names.demand(index), self.names.site(site), self.names.channel(channel));
                self.model.at_most(format_args!("{role}({demand},{site},{channel})"), terms, 0.0);
            }
        }
    }

    fn share_airtime(&mut self) {
        for row in &self.layout.rows {
            for channel in 0..self.instance.channels() {
                let own = Hop { arc: row.arc, medium: Medium::Rf(channel) };
                let (name, lift) = (self.names.hop(own), row.excess * self.most_congestion);
                let mut terms = self.airtime_of(&row.members, channel);
                terms.push((self.congestion, -1.0));
                if lift > 0.0 {
                    terms.push((self.is_active(own), lift));
                }
                self.model.at_most(format_args!("row({name})"), terms, lift);
            }
        }
    }

    /// A variable that is 1 if any demand takes the hop.
    fn is_active(&mut self, hop: Hop) -> Variable {
        if let [(only, _)] = self.users[&hop][..] {
            return only.taken;
        }
        let name = self.names.hop(hop);
        let active = self.model.binary(format_args!("active({name})"));
        for (step, _) in &self.users[&hop] {
            self.model.at_most(
                format_args!("activity({name})"),
                [(step.taken, 1.0), (active, -1.0)],
                0.0,
            );
        }
        active
    }

    /// Cuts: a site has one channel's airtime for each radio, and none on a channel it lacks.
    fn share_airtime_at_sites(&mut self) {
        for (&site, arcs) in &self.sites {
            let name = self.names.site(site);
            let mut all = vec![(self.congestion, -(channels_at(self.instance, site) as f64))];
            for channel in 0..self.instance.channels() {
                let (terms, number) = (self.airtime_of(arcs, channel), self.names.channel(channel));
                let up_to = |limit| terms.iter().copied().chain([limit]);
                let tuned = (self.switches.tuned[&(site, channel)], -self.most_congestion);
                self.model.at_most(
                    format_args!("site({name},{number})"),
                    up_to((self.congestion, -1.0)),
                    0.0,
                );
                self.model.at_most(format_args!("site_tuned({name},{number})"), up_to(tuned), 0.0);
                all.extend(terms);
            }
            self.model.at_most(format_args!("site_total({name})"), all, 0.0);
        }
    }

    /// Cuts: sets of arcs that share one channel's airtime whichever of them are in use.
    fn share_airtime_in(&mut self, cuts: &Rows) {
        for (index, arcs) in cuts.sets.iter().enumerate() {
            for channel in 0..self.instance.channels() {
                let terms =
                    self.airtime_of(arcs, channel).into_iter().chain([(self.congestion, -1.0)]);
                self.model.at_most(
                    format_args!("clique({index},{})", self.names.channel(channel)),
                    terms,
                    0.0,
                );
            }
        }
    }

    /// Cuts: a whole demand must fit the one hop by which it leaves a site.
    fn fit_each_hop(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            for (place, junction) in self.layout.junctions(commodity, &self.steps[index]) {
                let share = |step: &Step| {
                    (
                        step.taken,
                        self.scale * commodity.mbps
                            / self.instance.capacity_mbps(step.hop.arc, step.hop.medium),
                    )
                };
                if !junction.leaving.is_empty() {
                    let (demand, site) =
                        (self.names.demand(index), self.instance.topology().end_name(place));
                    let terms = junction.leaving.iter().map(share).chain([(self.congestion, -1.0)]);
                    self.model.at_most(format_args!("fit({demand},{site})"), terms, 0.0);
                }
            }
        }
    }

    /// Cuts: whole hops waste the end of a channel. See [`Rounding`].
    fn round_airtime(&mut self, cuts: &Rows) {
        let first_channel = self.users.iter().filter(|(hop, _)| hop.medium == Medium::Rf(0));
        let shares = first_channel.flat_map(|(_, users)| users).map(|user| user.1).collect();
        for rounding in Rounding::distinct(shares) {
            let parts = rounding.parts();
            let terms = |arcs: &[ArcId], channel| -> Terms {
                let hops = arcs
                    .iter()
                    .filter_map(|&arc| self.users.get(&Hop { arc, medium: Medium::Rf(channel) }));
                hops.flatten()
                    .map(|(step, share)| (step.taken, rounding.parts_of(*share)))
                    .collect()
            };
            for channel in 0..self.instance.channels() {
                let number = self.names.channel(channel);
                for (&site, arcs) in &self.sites {
                    let terms = terms(arcs, channel)
                        .into_iter()
                        .chain([(self.switches.tuned[&(site, channel)], -parts)]);
                    self.model.at_most(
                        format_args!("rounded_site({},{number},{parts})", self.names.site(site)),
                        terms,
                        0.0,
                    );
                }
                for (index, arcs) in cuts.sets.iter().take(ROUNDED_CUTS).enumerate() {
                    self.model.at_most(
                        format_args!("rounded({index},{number},{parts})"),
                        terms(arcs, channel),
                        parts,
                    );
                }
            }
        }
    }

    /// Channels are interchangeable, so the busiest site may as well use the first ones.
    fn number_the_channels(&mut self) {
        let limited = self
            .sites
            .iter()
            .filter(|(site, _)| self.instance.radios(**site) < self.instance.channels());
        if let Some((&site, _)) = limited.max_by_key(|(_, arcs)| arcs.len()) {
            for channel in self.instance.radios(site)..self.instance.channels() {
                self.model.set_bounds(self.switches.tuned[&(site, channel)], 0.0, 0.0);
            }
        }
    }

    fn airtime_of(&self, arcs: &[ArcId], channel: usize) -> Terms {
        let hops = arcs
            .iter()
            .filter_map(|&arc| self.airtime.get(&Hop { arc, medium: Medium::Rf(channel) }));
        hops.map(|&airtime| (airtime, 1.0)).collect()
    }
}

/// A rounded row has a term for each demand and arc, so only the leading cuts get them.
const ROUNDED_CUTS: usize = 3;

fn taken(steps: &[Step]) -> impl Iterator<Item = (Variable, f64)> {
    steps.iter().map(|step| (step.taken, 1.0))
}

fn load(users: &[(Step, f64)]) -> impl Iterator<Item = (Variable, f64)> {
    users.iter().map(|(step, share)| (step.flow, *share))
}
