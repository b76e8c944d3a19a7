//! The pooled relaxation: whole paths and whole optical links, but no channels. A row's airtime is
//! summed over all of them.

use std::collections::BTreeMap;

use meshbeam_network::{ArcId, End, Instance, LinkId, Medium, Optical};
use meshbeam_solver::{Model, Solution, Variable};

use super::bundles::Bundle;
use crate::ExtraConstraint;
use crate::decisions::Switches;
use crate::rows::{Rounding, Rows, arcs_at, channels_at, is_split};

type Terms = Vec<(Variable, f64)>;

/// Beyond this many arcs over all bundles, a solver adds nothing to what prices prove.
pub(super) const MOST_ARCS: usize = 10_000;

/// For each arc, the variable that holds its airtime.
pub(super) struct Airtimes(Vec<Option<Variable>>);

/// Minimises the congestion at the target, which must be at most 1.
pub(super) fn build(
    instance: &Instance,
    bundles: &[Bundle],
    crowded: &Rows,
    constraints: &[ExtraConstraint],
    target_mbps: f64,
) -> (Model, Airtimes) {
    let mut model = Model::new();
    let congestion = model.continuous("congestion", 0.0, 1.0);
    let arcs = instance.topology().arcs().len();
    let mut pooled = Pooled {
        instance,
        model,
        congestion,
        radio: vec![Vec::new(); arcs],
        optical: vec![Vec::new(); arcs],
        switches: Switches::default(),
    };
    bundles.iter().for_each(|bundle| pooled.route(bundle, target_mbps / instance.total_mbps()));
    pooled.limit_optical_links();
    let airtimes = pooled.limit_airtime(crowded, None);
    if !is_split(instance) {
        let shares = pooled.radio.iter().flatten().map(|term| term.1).collect();
        for rounding in Rounding::distinct(shares) {
            pooled.limit_airtime(crowded, Some(rounding));
        }
    }
    let Pooled { mut model, switches, .. } = pooled;
    switches.constrain(instance, &mut model, constraints, true);
    model.minimise([(congestion, 1.0)]);
    (model, airtimes)
}

impl Airtimes {
    pub(super) fn usable(&self) -> Vec<bool> {
        self.0.iter().map(Option::is_some).collect()
    }

    pub(super) fn at(&self, solution: &Solution) -> Vec<f64> {
        self.0.iter().map(|airtime| airtime.map_or(0.0, |variable| solution[variable])).collect()
    }
}

struct Pooled<'a> {
    instance: &'a Instance,
    model: Model,
    congestion: Variable,
    /// For each arc, how many of each bundle cross it, and the share that each takes.
    radio: Vec<Terms>,
    optical: Vec<Terms>,
    switches: Switches,
}

impl Pooled<'_> {
    fn route(&mut self, bundle: &Bundle, scale: f64) {
        let (instance, split) = (self.instance, is_split(self.instance));
        let mut balances = BTreeMap::<End, Terms>::from([(bundle.to, Vec::new())]);
        let mut crossings = BTreeMap::<LinkId, Terms>::new();
        let mut hops = Vec::new();
        for (&id, medium) in
            bundle.arcs.iter().flat_map(|arc| [(arc, Medium::Rf(0)), (arc, Medium::Fso)])
        {
            let Some(share) = bundle.share(instance.capacity_mbps(id, medium), scale, split) else {
                continue;
            };
            let members = if split {
                // Each has one medium on the arc, so it gets no more than that carries.
                self.model.continuous("", 0.0, bundle.count / share.max(1.0))
            } else {
                self.model.integer("", 0.0, bundle.count)
            };
            let arc = &instance.topology().arcs()[id];
            for (site, sign) in [(arc.from, -1.0), (arc.to, 1.0)] {
                balances.entry(bundle.place(instance, site)).or_default().push((members, sign));
            }
            hops.push((members, 1.0));
            if medium != Medium::Fso {
                self.radio[id].push((members, share));
                continue;
            }
            self.optical[id].push((members, share));
            if instance.optical(arc.link) == Optical::Candidate {
                crossings.entry(arc.link).or_default().push((members, 1.0));
            }
        }
        for (place, terms) in balances.into_iter().filter(|(place, _)| *place != bundle.from) {
            self.model.equal("", terms, if place == bundle.to { bundle.count } else { 0.0 });
        }
        self.model.at_most("", hops, bundle.count * bundle.max_hops as f64);
        for (link, mut terms) in crossings {
            let lit = *self.switches.optical.entry(link).or_insert_with(|| self.model.binary(""));
            terms.push((lit, -bundle.count));
            self.model.at_most("", terms, 0.0);
        }
    }

    fn limit_optical_links(&mut self) {
        let lit = self.switches.optical.values().map(|&lit| (lit, 1.0));
        self.model.at_most("", lit, self.instance.budget() as f64);
        for terms in self.optical.iter().filter(|terms| !terms.is_empty()) {
            self.model.at_most("", terms.iter().copied().chain([(self.congestion, -1.0)]), 0.0);
        }
    }

    fn limit_airtime(&mut self, crowded: &Rows, rounding: Option<Rounding>) -> Airtimes {
        let instance = self.instance;
        let total = |terms: &Terms| {
            (!terms.is_empty()).then(|| {
                let total = self.model.continuous("", 0.0, f64::INFINITY);
                let counted = terms.iter().map(|&(members, share)| {
                    (members, rounding.map_or(share, |r| r.parts_of(share)))
                });
                self.model.equal("", counted.chain([(total, -1.0)]), 0.0);
                total
            })
        };
        let totals: Vec<_> = self.radio.iter().map(total).collect();
        let sites = (0..instance.topology().sites().len())
            .map(|site| (arcs_at(instance, site).collect(), channels_at(instance, site)));
        for (arcs, channels) in
            sites.chain(crowded.sets.iter().map(|arcs| (arcs.clone(), instance.channels())))
        {
            let (arcs, channels): (Vec<ArcId>, f64) = (arcs, channels as f64);
            let terms = arcs.into_iter().filter_map(|arc| totals[arc]).map(|total| (total, 1.0));
            match rounding {
                Some(rounding) => self.model.at_most("", terms, channels * rounding.parts()),
                None => self.model.at_most("", terms.chain([(self.congestion, -channels)]), 0.0),
            }
        }
        Airtimes(totals)
    }
}
