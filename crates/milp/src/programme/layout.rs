//! Which variables and airtime rows a programme has, counted before any memory is spent on it.

use std::collections::{BTreeMap, BTreeSet};

use meshbeam_network::{ArcId, Commodity, Control, End, Hop, Instance, Medium, SiteId};
use meshbeam_solver::Variable;

use super::{Goal, Step};
use crate::rows::{self, every_arc_has_a_row, is_split};
use crate::{Error, Formulation};

/// The largest programme that is built.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    variables: usize,
    airtime_terms: usize,
}

pub(super) struct Layout<'a> {
    pub(super) instance: &'a Instance,
    /// For each commodity, the hops on some path within its hop limit, in the order of the arcs.
    pub(super) hops: Vec<Vec<Hop>>,
    /// The arcs whose radio some commodity may use.
    pub(super) radio_arcs: BTreeSet<ArcId>,
    pub(super) rows: Vec<AirtimeRow>,
}

/// The airtime row of one arc, on any channel.
pub(super) struct AirtimeRow {
    pub(super) arc: ArcId,
    /// The arcs in it that may carry traffic.
    pub(super) members: Vec<ArcId>,
    /// By how many channels' worth the members can overfill it while the arc is idle. 0 if the
    /// row always holds.
    pub(super) excess: f64,
}

/// The steps of one commodity that meet a site.
#[derive(Default)]
pub(super) struct Junction {
    pub(super) leaving: Vec<Step>,
    pub(super) entering: Vec<Step>,
}

impl Limits {
    /// SCIP takes about 1 GB at this size, and would not finish anything larger.
    pub(crate) const SOLVE: Self = Self { variables: 150_000, airtime_terms: 2_000_000 };
    /// Small enough to solve many times over.
    pub(crate) const SMALL: Self = Self { variables: 10_000, airtime_terms: 200_000 };
    /// About 2 GB of file.
    pub(super) const EXPORT: Self = Self { variables: 3_000_000, airtime_terms: 20_000_000 };
}

impl<'a> Layout<'a> {
    /// Gives `None` if told to stop meanwhile.
    pub(super) fn new(
        instance: &'a Instance,
        formulation: Formulation,
        goal: Goal,
        limits: Limits,
        control: &Control,
    ) -> Result<Option<Self>, Error> {
        let too_large = |what, limit| Err(Error::TooLarge { formulation, what, limit });
        let compact = formulation == Formulation::Compact;
        let whole_hops = compact && !is_split(instance);
        let least_scale = if whole_hops { goal.floor_mbps() / instance.total_mbps() } else { 0.0 };
        let (mut hops, mut variables) = (Vec::new(), 0);
        for commodity in instance.commodities() {
            if control.should_stop() {
                return Ok(None);
            }
            let own = usable_hops(instance, commodity, least_scale * commodity.mbps);
            variables += own.len() * if whole_hops { 1 } else { 2 };
            if variables > limits.variables {
                return too_large("route variables", limits.variables);
            }
            hops.push(own);
        }

        let radio = hops.iter().flatten().filter(|hop| hop.medium == Medium::Rf(0));
        let radio_arcs: BTreeSet<_> = radio.map(|hop| hop.arc).collect();
        let always = every_arc_has_a_row(instance);
        let owners = match (always, compact) {
            (true, true) => instance.conflicts().maximal(),
            (true, false) => (0..instance.topology().arcs().len()).collect(),
            (false, _) => radio_arcs.iter().copied().collect(),
        };
        let (mut rows, mut terms) = (Vec::new(), 0);
        for arc in owners {
            if control.should_stop() {
                return Ok(None);
            }
            let members: Vec<_> =
                instance.conflicts().of(arc).filter(|arc| radio_arcs.contains(arc)).collect();
            terms += members.len() * instance.channels();
            if terms > limits.airtime_terms {
                return too_large("airtime terms", limits.airtime_terms);
            }
            if !members.is_empty() {
                let groups =
                    if always { 1 } else { rows::cliques(instance, members.iter().copied()).len() };
                rows.push(AirtimeRow { arc, members, excess: (groups - 1) as f64 });
            }
        }
        Ok(Some(Self { instance, hops, radio_arcs, rows }))
    }

    /// The sites that may use a radio, each with its arcs that may.
    pub(super) fn radio_sites(&self) -> BTreeMap<SiteId, Vec<ArcId>> {
        let mut sites = BTreeMap::<_, Vec<_>>::new();
        for &id in &self.radio_arcs {
            let arc = &self.instance.topology().arcs()[id];
            [arc.from, arc.to].into_iter().for_each(|site| sites.entry(site).or_default().push(id));
        }
        sites
    }

    /// A commodity's steps, by where they meet. All the sites of an end count as one junction,
    /// which is listed even if no step reaches it.
    pub(super) fn junctions(
        &self,
        commodity: &Commodity,
        steps: &[Step],
    ) -> BTreeMap<End, Junction> {
        let topology = self.instance.topology();
        let ends = [commodity.from, commodity.to];
        let place = |site| {
            let end =
                ends.into_iter().find(|end| topology.sites_of(end).binary_search(&site).is_ok());
            end.unwrap_or(End::Site(site))
        };
        let mut junctions: BTreeMap<_, _> = ends.map(|end| (end, Junction::default())).into();
        for &step in steps {
            let arc = &topology.arcs()[step.hop.arc];
            junctions.entry(place(arc.from)).or_default().leaving.push(step);
            junctions.entry(place(arc.to)).or_default().entering.push(step);
        }
        junctions
    }
}

impl Junction {
    /// What leaves, less what enters.
    pub(super) fn net_flow(&self) -> impl Iterator<Item = (Variable, f64)> {
        let leaving = self.leaving.iter().map(|step| (step.flow, 1.0));
        leaving.chain(self.entering.iter().map(|step| (step.flow, -1.0)))
    }
}

/// 1 at a commodity's source, -1 at its target, and 0 between.
pub(super) fn supply(commodity: &Commodity, place: End) -> f64 {
    f64::from(place == commodity.from) - f64::from(place == commodity.to)
}

fn usable_hops(instance: &Instance, commodity: &Commodity, least_mbps: f64) -> Vec<Hop> {
    let media = || (0..instance.channels()).map(Medium::Rf).chain([Medium::Fso]);
    let all = instance
        .corridor(commodity)
        .into_iter()
        .flat_map(|arc| media().map(move |medium| Hop { arc, medium }));
    all.filter(|hop| {
        let capacity = instance.capacity_mbps(hop.arc, hop.medium);
        capacity > 0.0 && capacity >= least_mbps
    })
    .collect()
}
