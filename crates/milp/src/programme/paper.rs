//! Programme (30) of Zhao et al., which with no optical link to light is programme (29).
//!
//! Each constraint is one function, and its rows carry its number. (16) is not linear: gradual
//! placement stands in for it, and joint placement leaves D to the solver. (17) and (19) hold by
//! construction, since D and x exist once for each link.

use std::collections::BTreeMap;

use meshbeam_network::{Hop, Instance, LinkId, Medium, Optical};
use meshbeam_solver::{Model, Variable};

use super::layout::{Layout, supply};
use super::{Goal, Parts, Step};
use crate::decisions::Switches;
use crate::names::Names;
use crate::rows::is_split;

pub(super) fn build(layout: &Layout<'_>, goal: Goal) -> Parts {
    let mut paper = Paper::with_variables(layout, goal);
    paper.conserve_flow();
    paper.one_medium_on_an_arc();
    paper.share_airtime();
    paper.keep_to_the_budget();
    paper.limit_radios();
    paper.tune_both_ends();
    paper.tune_only_for_a_link();
    paper.need_the_channel();
    paper.limit_radio_traffic();
    paper.limit_optical_traffic();
    paper.limit_hops();
    paper.serve_fairly();
    paper.flow_only_where_routed();
    if !is_split(layout.instance) {
        paper.take_one_path();
    }
    let Paper { mut model, throughput, steps, switches, .. } = paper;
    model.maximise([(throughput, 1.0)]);
    Parts { model, objective: throughput, steps, switches }
}

struct Paper<'a> {
    layout: &'a Layout<'a>,
    instance: &'a Instance,
    names: Names<'a>,
    model: Model,
    /// F times the sum of the weights, so that its size does not depend on their unit.
    throughput: Variable,
    /// f, for each commodity.
    carried: Vec<Variable>,
    /// λ and Y.
    steps: Vec<Vec<Step>>,
    /// Every λ of each hop.
    traffic: BTreeMap<Hop, Vec<Variable>>,
    /// c, for each radio hop.
    allotted: BTreeMap<Hop, Variable>,
    /// x, for each link and channel.
    assigned: BTreeMap<(LinkId, usize), Variable>,
    /// D and y.
    switches: Switches,
}

impl<'a> Paper<'a> {
    fn with_variables(layout: &'a Layout<'a>, goal: Goal) -> Self {
        let (instance, mut model) = (layout.instance, Model::new());
        let names = Names(instance);
        let throughput = model.continuous("throughput", goal.floor_mbps(), f64::INFINITY);
        let (mut carried, mut steps) = (Vec::new(), Vec::new());
        let mut traffic = BTreeMap::<_, Vec<_>>::new();
        for (index, hops) in layout.hops.iter().enumerate() {
            let demand = names.demand(index);
            carried.push(model.continuous(format_args!("f({demand})"), 0.0, f64::INFINITY));
            let step = |&hop: &Hop| {
                let name = names.hop(hop);
                let flow =
                    model.continuous(format_args!("lambda({demand},{name})"), 0.0, f64::INFINITY);
                traffic.entry(hop).or_default().push(flow);
                Step { hop, flow, taken: model.binary(format_args!("Y({demand},{name})")) }
            };
            steps.push(hops.iter().map(step).collect());
        }

        let (mut allotted, mut assigned, mut switches) =
            (BTreeMap::new(), BTreeMap::new(), Switches::default());
        for &hop in traffic.keys() {
            let arc = &instance.topology().arcs()[hop.arc];
            let link = names.link(arc.link);
            match hop.medium {
                Medium::Rf(channel) => {
                    let number = names.channel(channel);
                    allotted.insert(
                        hop,
                        model.continuous(format_args!("c({})", names.hop(hop)), 0.0, f64::INFINITY),
                    );
                    assigned
                        .entry((arc.link, channel))
                        .or_insert_with(|| model.binary(format_args!("x({link},{number})")));
                    for site in [arc.from, arc.to] {
                        let new = || model.binary(format_args!("y({},{number})", names.site(site)));
                        switches.tuned.entry((site, channel)).or_insert_with(new);
                    }
                }
                Medium::Fso if instance.optical(arc.link) == Optical::Candidate => {
                    switches
                        .optical
                        .entry(arc.link)
                        .or_insert_with(|| model.binary(format_args!("D({link})")));
                }
                Medium::Fso => {}
            }
        }
        Self {
            layout,
            instance,
            names,
            model,
            throughput,
            carried,
            steps,
            traffic,
            allotted,
            assigned,
            switches,
        }
    }

    /// (11), and (12) with optical links.
    fn conserve_flow(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            for (place, junction) in self.layout.junctions(commodity, &self.steps[index]) {
                let (demand, site) =
                    (self.names.demand(index), self.instance.topology().end_name(place));
                let terms =
                    junction.net_flow().chain([(self.carried[index], -supply(commodity, place))]);
                self.model.equal(format_args!("flow_12({demand},{site})"), terms, 0.0);
            }
        }
    }

    /// (13), and (14) with optical links.
    fn one_medium_on_an_arc(&mut self) {
        for (index, steps) in self.steps.iter().enumerate() {
            for media in steps.chunk_by(|a, b| a.hop.arc == b.hop.arc) {
                let (demand, arc) = (self.names.demand(index), self.names.arc(media[0].hop.arc));
                self.model.at_most(
                    format_args!("one_medium_14({demand},{arc})"),
                    taken(media),
                    1.0,
                );
            }
        }
    }

    /// (15). Under `used-links`, a further variable lifts the row while its arc is idle.
    fn share_airtime(&mut self) {
        for row in &self.layout.rows {
            for medium in (0..self.instance.channels()).map(Medium::Rf) {
                let share = |arc| {
                    (
                        self.allotted[&Hop { arc, medium }],
                        self.instance.capacity_mbps(arc, medium).recip(),
                    )
                };
                let name = self.names.hop(Hop { arc: row.arc, medium });
                let mut terms: Vec<_> = row.members.iter().copied().map(share).collect();
                if row.excess > 0.0 {
                    let active = self.model.binary(format_args!("active({name})"));
                    self.model.at_most(
                        format_args!("activity({name})"),
                        [share(row.arc), (active, -1.0)],
                        0.0,
                    );
                    terms.push((active, row.excess));
                }
                self.model.at_most(format_args!("airtime_15({name})"), terms, 1.0 + row.excess);
            }
        }
    }

    /// (18), as "at most": a link that does not help is not bought.
    fn keep_to_the_budget(&mut self) {
        if !self.switches.optical.is_empty() {
            let lit = self.switches.optical.values().map(|&lit| (lit, 1.0));
            self.model.at_most("budget_18", lit, self.instance.budget() as f64);
        }
    }

    /// (20)
    fn limit_radios(&mut self) {
        for site in self.layout.radio_sites().into_keys() {
            let tuned = self.switches.tuned.range((site, 0)..(site + 1, 0)).map(|(_, &y)| (y, 1.0));
            let radios = self.instance.radios(site) as f64;
            self.model.at_most(format_args!("radios_20({})", self.names.site(site)), tuned, radios);
        }
    }

    /// (21)
    fn tune_both_ends(&mut self) {
        for (&(link, channel), &x) in &self.assigned {
            for arc in [2 * link, 2 * link + 1] {
                let y = self.switches.tuned[&(self.instance.topology().arcs()[arc].from, channel)];
                let name = self.names.hop(Hop { arc, medium: Medium::Rf(channel) });
                self.model.at_most(format_args!("tuned_21({name})"), [(x, 1.0), (y, -1.0)], 0.0);
            }
        }
    }

    /// (22)
    fn tune_only_for_a_link(&mut self) {
        for (&(site, channel), &y) in &self.switches.tuned {
            let links = self
                .instance
                .topology()
                .arcs_from(site)
                .filter_map(|arc| self.assigned.get(&(arc / 2, channel)));
            let (site, channel) = (self.names.site(site), self.names.channel(channel));
            let terms = links.map(|&x| (x, -1.0)).chain([(y, 1.0)]);
            self.model.at_most(format_args!("needed_22({site},{channel})"), terms, 0.0);
        }
    }

    /// (23)
    fn need_the_channel(&mut self) {
        for (&hop, &c) in &self.allotted {
            if let Medium::Rf(channel) = hop.medium {
                let x = self.assigned[&(hop.arc / 2, channel)];
                let terms = [(c, 1.0), (x, -self.instance.capacity_mbps(hop.arc, hop.medium))];
                self.model.at_most(format_args!("rate_23({})", self.names.hop(hop)), terms, 0.0);
            }
        }
    }

    /// (24)
    fn limit_radio_traffic(&mut self) {
        for (&hop, &c) in &self.allotted {
            let terms = self.traffic[&hop].iter().map(|&flow| (flow, 1.0)).chain([(c, -1.0)]);
            self.model.at_most(format_args!("radio_24({})", self.names.hop(hop)), terms, 0.0);
        }
    }

    /// (25)
    fn limit_optical_traffic(&mut self) {
        for (&hop, flows) in self.traffic.iter().filter(|(hop, _)| hop.medium == Medium::Fso) {
            let capacity = self.instance.capacity_mbps(hop.arc, hop.medium);
            let lit = self.switches.optical.get(&(hop.arc / 2));
            let terms =
                flows.iter().map(|&flow| (flow, 1.0)).chain(lit.map(|&lit| (lit, -capacity)));
            let limit = if lit.is_some() { 0.0 } else { capacity };
            self.model.at_most(
                format_args!("optical_25({})", self.names.arc(hop.arc)),
                terms,
                limit,
            );
        }
    }

    /// (26), and (27) with optical links.
    fn limit_hops(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let demand = self.names.demand(index);
            self.model.at_most(
                format_args!("hops_27({demand})"),
                taken(&self.steps[index]),
                commodity.max_hops as f64,
            );
        }
    }

    /// (28)
    fn serve_fairly(&mut self) {
        let total_mbps = self.instance.total_mbps();
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let terms =
                [(self.throughput, commodity.mbps / total_mbps), (self.carried[index], -1.0)];
            self.model.at_most(format_args!("fair_28({})", self.names.demand(index)), terms, 0.0);
        }
    }

    /// The paper defines Y as "λ is positive" but prints no row for it, so (13) and (26) would
    /// bind nothing.
    fn flow_only_where_routed(&mut self) {
        for (index, steps) in self.steps.iter().enumerate() {
            for step in steps {
                let (demand, hop) = (self.names.demand(index), self.names.hop(step.hop));
                let capacity = self.instance.capacity_mbps(step.hop.arc, step.hop.medium);
                self.model.at_most(
                    format_args!("routed({demand},{hop})"),
                    [(step.flow, 1.0), (step.taken, -capacity)],
                    0.0,
                );
            }
        }
    }

    /// As printed, the programme lets a demand split. Algorithm 1 does not.
    fn take_one_path(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let junctions = self.layout.junctions(commodity, &self.steps[index]);
            for (&place, junction) in
                junctions.iter().filter(|(_, junction)| junction.leaving.len() > 1)
            {
                let (demand, site) =
                    (self.names.demand(index), self.instance.topology().end_name(place));
                self.model.at_most(
                    format_args!("one_path({demand},{site})"),
                    taken(&junction.leaving),
                    1.0,
                );
            }
        }
    }
}

fn taken(steps: &[Step]) -> impl Iterator<Item = (Variable, f64)> {
    steps.iter().map(|step| (step.taken, 1.0))
}
