//! Programme (30) of Zhao et al., IEEE Access 8 (2020), which with no optical link to light is
//! their programme (29).
//!
//! Each constraint is one function, and its rows carry its number. (16) is not linear: gradual
//! placement stands in for it, and joint placement leaves D to the solver. (17) and (19) hold by
//! construction, since D and x exist once for each link. Each condition repeats f, λ, Y and c with
//! their constraints, and shares D, x and y.

use std::collections::BTreeMap;

use meshbeam_network::{Hop, Instance, LinkId, Medium, Optical, arcs_of, link_of};
use meshbeam_solver::{Model, Variable};

use super::layout::Layout;
use super::parts::{Goal, HopVariables, Parts, RouteVariables, taken};
use super::routes::route_every_demand;
use crate::decisions::Switches;
use crate::flow::supply;
use crate::names::Names;

pub(super) fn build(instance: &Instance, layouts: &[Layout], goal: Goal) -> Parts {
    let mut model = Model::new();
    // F times the sum of the weights, so that its size does not depend on their unit.
    let throughput = model.continuous("throughput", goal.floor_mbps(), f64::INFINITY);
    let shared = SharedVariables::new(layouts, &mut model);
    let add = |layout: &Layout| {
        if !layout.copy.carries_traffic() {
            return shared.keep_connected(layout, &mut model);
        }
        let mut flows = Flows::new(layout, &shared, &mut model);
        flows.conserve_flow();
        flows.one_medium_on_an_arc();
        flows.share_airtime();
        flows.need_the_channel();
        flows.limit_radio_traffic();
        flows.limit_optical_traffic();
        flows.limit_hops();
        flows.serve_fairly(throughput);
        flows.flow_only_where_routed();
        if !layout.copy.is_split() {
            flows.take_one_path();
        }
        flows.routes
    };
    let routes = layouts.iter().map(add).collect();
    // (18), as "at most": a link that does not help is not bought.
    shared.switches.keep_to_the_budget(instance, &mut model, "budget_18");
    shared.switches.limit_radios(instance, &mut model, "radios_20");
    shared.tune_both_ends(&layouts[0], &mut model);
    shared.tune_only_for_a_link(&layouts[0], &mut model);
    model.maximise([(throughput, 1.0)]);
    Parts { model, objective: throughput, routes, switches: shared.switches }
}

/// The variables that all copies of the network share.
struct SharedVariables {
    /// x, for each link and channel.
    assigned: BTreeMap<(LinkId, usize), Variable>,
    /// D and y.
    switches: Switches,
}

impl SharedVariables {
    fn new(layouts: &[Layout], model: &mut Model) -> Self {
        let (mut assigned, mut switches) = (BTreeMap::new(), Switches::default());
        for layout in layouts {
            let (instance, names) = (&layout.copy.instance, Names(&layout.copy));
            for hop in layout.hops.iter().flatten() {
                let arc = &instance.topology().arcs()[hop.arc];
                let link = names.link(arc.link);
                match hop.medium {
                    Medium::Rf(channel) => {
                        let number = names.channel(channel);
                        let new = || model.binary(format_args!("x({link},{number})"));
                        assigned.entry((arc.link, channel)).or_insert_with(new);
                        for site in [arc.from, arc.to] {
                            let new =
                                || model.binary(format_args!("y({},{number})", names.site(site)));
                            switches.tuned.entry((site, channel)).or_insert_with(new);
                        }
                    }
                    Medium::Fso if instance.optical(arc.link) == Optical::Candidate => {
                        let new = || model.binary(format_args!("D({link})"));
                        switches.optical.entry(arc.link).or_insert_with(new);
                    }
                    Medium::Fso => {}
                }
            }
        }
        Self { assigned, switches }
    }

    /// The x or D that a hop needs, if any.
    fn needed_by(&self, hop: Hop) -> Option<Variable> {
        match hop.medium {
            Medium::Rf(channel) => self.assigned.get(&(link_of(hop.arc), channel)).copied(),
            Medium::Fso => self.switches.optical.get(&link_of(hop.arc)).copied(),
        }
    }

    /// (21)
    fn tune_both_ends(&self, layout: &Layout, model: &mut Model) {
        for (&(link, channel), &x) in &self.assigned {
            for arc in arcs_of(link) {
                let site = layout.copy.instance.topology().arcs()[arc].from;
                let name = Names(&layout.copy).hop(Hop { arc, medium: Medium::Rf(channel) });
                let terms = [(x, 1.0), (self.switches.tuned[&(site, channel)], -1.0)];
                model.at_most(format_args!("tuned_21({name})"), terms, 0.0);
            }
        }
    }

    /// (22)
    fn tune_only_for_a_link(&self, layout: &Layout, model: &mut Model) {
        let names = Names(&layout.copy);
        for (&(site, channel), &y) in &self.switches.tuned {
            let arcs = layout.copy.instance.topology().arcs_from(site);
            let links = arcs.filter_map(|arc| self.assigned.get(&(link_of(arc), channel)));
            let (site, channel) = (names.site(site), names.channel(channel));
            let terms = links.map(|&x| (x, -1.0)).chain([(y, 1.0)]);
            model.at_most(format_args!("needed_22({site},{channel})"), terms, 0.0);
        }
    }

    /// A condition with `keep = 0` has no traffic to conserve, so its Y alone form the paths.
    fn keep_connected(&self, layout: &Layout, model: &mut Model) -> RouteVariables {
        let (names, routes) = (Names(&layout.copy), route_every_demand(layout, model));
        for (index, hops) in routes.iter().enumerate() {
            for each in hops {
                if let Some(needed) = self.needed_by(each.hop) {
                    let (demand, hop) = (names.demand(index), names.hop(each.hop));
                    let terms = [(each.taken, 1.0), (needed, -1.0)];
                    model.at_most(format_args!("equipped({demand},{hop})"), terms, 0.0);
                }
            }
        }
        routes
    }
}

/// Adds the traffic of one copy.
struct Flows<'a> {
    layout: &'a Layout,
    instance: &'a Instance,
    names: Names<'a>,
    shared: &'a SharedVariables,
    model: &'a mut Model,
    /// f, for each commodity.
    carried: Vec<Variable>,
    /// λ and Y.
    routes: RouteVariables,
    /// Every λ of each hop.
    traffic: BTreeMap<Hop, Vec<Variable>>,
    /// c, for each radio hop.
    allotted: BTreeMap<Hop, Variable>,
}

impl<'a> Flows<'a> {
    fn new(layout: &'a Layout, shared: &'a SharedVariables, model: &'a mut Model) -> Self {
        let (instance, names) = (&layout.copy.instance, Names(&layout.copy));
        let (mut carried, mut routes) = (Vec::new(), Vec::new());
        let mut traffic = BTreeMap::<_, Vec<_>>::new();
        for (index, hops) in layout.hops.iter().enumerate() {
            let demand = names.demand(index);
            carried.push(model.continuous(format_args!("f({demand})"), 0.0, f64::INFINITY));
            let variables = |&hop: &Hop| {
                let name = names.hop(hop);
                let flow =
                    model.continuous(format_args!("lambda({demand},{name})"), 0.0, f64::INFINITY);
                traffic.entry(hop).or_default().push(flow);
                HopVariables { hop, flow, taken: model.binary(format_args!("Y({demand},{name})")) }
            };
            routes.push(hops.iter().map(variables).collect());
        }
        let allot = |&hop: &Hop| {
            let (copy, name) = (names.condition(), names.hop(hop));
            (hop, model.continuous(format_args!("c({copy}{name})"), 0.0, f64::INFINITY))
        };
        let allotted = traffic.keys().filter(|hop| hop.medium != Medium::Fso).map(allot).collect();
        Self { layout, instance, names, shared, model, carried, routes, traffic, allotted }
    }

    /// (11), and (12) with optical links.
    fn conserve_flow(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            for (node, junction) in self.layout.junctions(commodity, &self.routes[index]) {
                let (demand, site) =
                    (self.names.demand(index), self.instance.topology().end_name(node));
                let supply = supply([commodity.from, commodity.to], node);
                let terms = junction.net_flow().chain([(self.carried[index], -supply)]);
                self.model.equal(format_args!("flow_12({demand},{site})"), terms, 0.0);
            }
        }
    }

    /// (13), and (14) with optical links.
    fn one_medium_on_an_arc(&mut self) {
        for (index, hops) in self.routes.iter().enumerate() {
            for media in hops.chunk_by(|a, b| a.hop.arc == b.hop.arc) {
                let (demand, arc) = (self.names.demand(index), self.names.arc(media[0].hop.arc));
                self.model.at_most(
                    format_args!("one_medium_14({demand},{arc})"),
                    taken(media),
                    1.0,
                );
            }
        }
    }

    /// (15). Under `used-links`, a further variable lifts the constraint while its arc is idle.
    fn share_airtime(&mut self) {
        let copy = self.names.condition();
        for row in &self.layout.rows {
            let big_m = row.big_m(self.instance);
            for medium in (0..self.instance.channels()).map(Medium::Rf) {
                let share = |arc| {
                    let c = self.allotted.get(&Hop { arc, medium })?;
                    Some((*c, self.instance.capacity_mbps(arc, medium).recip()))
                };
                let name = self.names.hop(Hop { arc: row.arc, medium });
                let mut terms: Vec<_> = row.members.iter().copied().filter_map(share).collect();
                if big_m > 0.0 {
                    let Some(own) = share(row.arc) else { continue };
                    let active = self.model.binary(format_args!("active({copy}{name})"));
                    let activity = [own, (active, -1.0)];
                    self.model.at_most(format_args!("activity({copy}{name})"), activity, 0.0);
                    terms.push((active, big_m));
                }
                self.model.at_most(format_args!("airtime_15({copy}{name})"), terms, 1.0 + big_m);
            }
        }
    }

    /// (23)
    fn need_the_channel(&mut self) {
        for (&hop, &c) in &self.allotted {
            let capacity = self.instance.capacity_mbps(hop.arc, hop.medium);
            let terms = self.shared.needed_by(hop).map(|x| (x, -capacity)).into_iter();
            let (copy, name) = (self.names.condition(), self.names.hop(hop));
            self.model.at_most(format_args!("rate_23({copy}{name})"), terms.chain([(c, 1.0)]), 0.0);
        }
    }

    /// (24)
    fn limit_radio_traffic(&mut self) {
        for (&hop, &c) in &self.allotted {
            let terms = self.traffic[&hop].iter().map(|&flow| (flow, 1.0)).chain([(c, -1.0)]);
            let (copy, name) = (self.names.condition(), self.names.hop(hop));
            self.model.at_most(format_args!("radio_24({copy}{name})"), terms, 0.0);
        }
    }

    /// (25)
    fn limit_optical_traffic(&mut self) {
        for (&hop, flows) in self.traffic.iter().filter(|(hop, _)| hop.medium == Medium::Fso) {
            let capacity = self.instance.capacity_mbps(hop.arc, hop.medium);
            let lit = self.shared.needed_by(hop);
            let terms =
                flows.iter().map(|&flow| (flow, 1.0)).chain(lit.map(|lit| (lit, -capacity)));
            let limit = if lit.is_some() { 0.0 } else { capacity };
            let (copy, name) = (self.names.condition(), self.names.arc(hop.arc));
            self.model.at_most(format_args!("optical_25({copy}{name})"), terms, limit);
        }
    }

    /// (26), and (27) with optical links.
    fn limit_hops(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let (demand, most) = (self.names.demand(index), commodity.max_hops as f64);
            self.model.at_most(format_args!("hops_27({demand})"), taken(&self.routes[index]), most);
        }
    }

    /// (28)
    fn serve_fairly(&mut self, throughput: Variable) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let part = self.layout.copy.scale_at(1.0) * commodity.mbps;
            let terms = [(throughput, part), (self.carried[index], -1.0)];
            self.model.at_most(format_args!("fair_28({})", self.names.demand(index)), terms, 0.0);
        }
    }

    /// The paper defines Y as "λ is positive" but prints no constraint for it, so (13) and (26)
    /// would bind nothing.
    fn flow_only_where_routed(&mut self) {
        for (index, hops) in self.routes.iter().enumerate() {
            for each in hops {
                let (demand, hop) = (self.names.demand(index), self.names.hop(each.hop));
                let capacity = self.instance.capacity_mbps(each.hop.arc, each.hop.medium);
                let terms = [(each.flow, 1.0), (each.taken, -capacity)];
                self.model.at_most(format_args!("routed({demand},{hop})"), terms, 0.0);
            }
        }
    }

    /// As printed, the programme lets a demand split. Algorithm 1 does not.
    fn take_one_path(&mut self) {
        for (index, commodity) in self.instance.commodities().iter().enumerate() {
            let junctions = self.layout.junctions(commodity, &self.routes[index]);
            for (&node, junction) in junctions.iter().filter(|each| each.1.leaving.len() > 1) {
                let (demand, site) =
                    (self.names.demand(index), self.instance.topology().end_name(node));
                let name = format_args!("one_path({demand},{site})");
                self.model.at_most(name, taken(&junction.leaving), 1.0);
            }
        }
    }
}
