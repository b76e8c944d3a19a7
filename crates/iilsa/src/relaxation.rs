//! Programme (30) with Y relaxed, and x fixed on all but some links: lines 3 and 7.
//!
//! It is the paper's programme in fewer variables. Y is the part of a demand that takes a way, so
//! λ = F × weight × Y, and the objective is the congestion z = 1/F. Flows are kept by demand and
//! arc, and airtime by arc and channel. A free x is the link's airtime on the channel, which is
//! the least that (23) and (24) allow.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Instant;

use meshbeam_network::{ArcId, Control, Instance, LinkId, SiteId};
use meshbeam_solver::{self as solver, Model, Outcome, SolveError, Solver, Variable};

use crate::assignment::Assignment;
use crate::corridor::{Corridor, SOURCE, TARGET, Way};
use crate::{Ending, MOST_VARIABLES, airtime};

/// The weight of mean airtime beside z. It keeps idle detours out of the solution.
const THRIFT: f64 = 1e-2;

/// What all programmes for one set of optical links have in common.
pub(crate) struct Relaxation<'a> {
    instance: &'a Instance,
    pub(crate) corridors: Vec<Corridor>,
    /// The links in some corridor, in rising order.
    pub(crate) links: Vec<LinkId>,
    /// Under `all-links`, the arcs whose rows imply all the others.
    maximal_rows: Option<Vec<ArcId>>,
}

/// A solution with fractions in it.
pub(crate) struct Relaxed {
    /// F.
    pub(crate) scale: f64,
    /// For each demand, the ways open to it and their Y.
    pub(crate) y: Vec<(Corridor, Vec<f64>)>,
    /// The relaxed x of each link and channel that could be used.
    pub(crate) x: BTreeMap<(LinkId, usize), f64>,
}

type Terms = Vec<(Variable, f64)>;

impl<'a> Relaxation<'a> {
    pub(crate) fn new(instance: &'a Instance, control: &Control) -> Result<Self, Ending> {
        let (mut corridors, mut arcs, mut flows) = (Vec::new(), BTreeSet::new(), 0);
        for commodity in instance.commodities() {
            let corridor = Corridor::new(instance, commodity);
            arcs.extend(corridor.ways.iter().map(|way| way.arc));
            flows += corridor.ways.len();
            corridors.push(corridor);
            if flows + arcs.len() * instance.channels() > MOST_VARIABLES {
                return Err(Ending::TooLarge);
            } else if control.should_stop() {
                return Err(Ending::Stopped);
            }
        }
        let mut links: Vec<_> = arcs.iter().map(|arc| arc / 2).collect();
        links.dedup();
        let maximal_rows =
            airtime::binds_all_links(instance).then(|| instance.conflicts().maximal());
        Ok(Self { instance, corridors, links, maximal_rows })
    }

    /// Solves with `x` fixed except on the `free` links. Some single paths within `x` must carry
    /// `known_scale`. Gives `None` if it is stopped.
    pub(crate) fn solve(
        &self,
        (x, free): (&Assignment<'_>, &[LinkId]),
        known_scale: f64,
        solver: &Solver,
        control: &Control,
    ) -> Result<Option<Relaxed>, SolveError> {
        let mut fixed = x.clone();
        free.iter().for_each(|&link| fixed.clear(link));
        let mut open: Vec<_> =
            (0..self.instance.topology().links().len()).map(|link| fixed.of(link)).collect();
        free.iter().for_each(|&link| open[link] = fixed.fitting(link));

        let mut programme = Programme::new(known_scale);
        let is_open = |way: &Way| way.is_optical || !open[way.arc / 2].is_empty();
        let corridors: Vec<_> =
            self.corridors.iter().map(|all| fast_enough(all, is_open, known_scale)).collect();
        let y: Vec<_> = corridors.iter().map(|corridor| programme.route(corridor)).collect();
        programme.load_arcs(|arc| open[arc / 2].iter());
        programme.limit_radios(self.instance, &fixed);
        for channel in 0..self.instance.channels() {
            if control.should_stop() {
                return Ok(None);
            }
            programme.limit_airtime(self, x, channel);
        }

        let Programme { mut model, z, airtime, .. } = programme;
        let thrift = THRIFT / self.instance.channels() as f64;
        model.minimise(airtime.values().map(|&share| (share, thrift)).chain([(z, 1.0)]));
        let interrupt = || control.is_interrupted();
        let mut settings = solver::Settings::default();
        settings.deadline = control.time_left().and_then(|left| Instant::now().checked_add(left));
        settings.interrupt = Some(&interrupt);
        let solution = match solver.solve(model, &settings)? {
            Outcome::Optimal { solution, .. } => solution,
            Outcome::Stopped { .. } => return Ok(None),
            Outcome::Infeasible | Outcome::Unbounded => {
                let cause = "it found no optimum of a linear programme that has one".to_owned();
                return Err(SolveError::Failed { solver: solver.name().to_owned(), cause });
            }
        };

        let congestion = solution[z].max(1e-12);
        let mut relaxed_x = BTreeMap::new();
        for (&(channel, arc), &share) in &airtime {
            *relaxed_x.entry((arc / 2, channel)).or_default() += solution[share] / congestion;
        }
        let values = y.iter().map(|ways| ways.iter().map(|&y| solution[y]).collect());
        let y = corridors.into_iter().zip(values).collect();
        Ok(Some(Relaxed { scale: known_scale / congestion, y, x: relaxed_x }))
    }
}

/// A way that the demand alone fills at the known scale is in no better plan, though a fraction of
/// it may be in the relaxed one. So it stays open only to a demand that has no other.
fn fast_enough(all: &Corridor, is_open: impl Fn(&Way) -> bool, known_scale: f64) -> Corridor {
    let within = |most: f64| all.narrowed(|way| is_open(way) && way.share * known_scale < most);
    Some(within(1.0 - 1e-6))
        .filter(|fast| !fast.ways.is_empty())
        .unwrap_or_else(|| within(1.0 + 1e-6))
}

/// One programme as it is built. Loads are those at a known scale, so that z is near 1.
struct Programme {
    model: Model,
    known_scale: f64,
    z: Variable,
    /// The demands' shares of each arc's capacity, by arc and by whether it is the optical one.
    loads: BTreeMap<(ArcId, bool), Terms>,
    /// Each arc's share of each channel, by channel and arc.
    airtime: BTreeMap<(usize, ArcId), Variable>,
}

impl Programme {
    fn new(known_scale: f64) -> Self {
        let mut model = Model::new();
        let z = model.continuous("z", 0.0, f64::INFINITY);
        Self { model, known_scale, z, loads: BTreeMap::new(), airtime: BTreeMap::new() }
    }

    /// Adds one demand's Y, with (12), (14) and (27).
    fn route(&mut self, corridor: &Corridor) -> Vec<Variable> {
        let y: Vec<_> =
            corridor.ways.iter().map(|_| self.model.continuous("Y", 0.0, 1.0)).collect();
        let mut nodes: BTreeMap<usize, (Terms, Terms)> = BTreeMap::new();
        for (way, &y) in corridor.ways.iter().zip(&y) {
            let load = (y, way.share * self.known_scale);
            self.loads.entry((way.arc, way.is_optical)).or_default().push(load);
            nodes.entry(way.to).or_default().0.push((y, -1.0));
            let (balance, leaving) = nodes.entry(way.from).or_default();
            balance.push((y, 1.0));
            leaving.push(load);
        }
        nodes.remove(&TARGET);
        for (node, (balance, leaving)) in nodes {
            self.model.equal("flow", balance, f64::from(node == SOURCE));
            // A path leaves a site by one arc and one medium, however many radios it has.
            self.within("one medium", leaving, 1.0);
        }
        self.model.at_most("hops", y.iter().map(|&y| (y, 1.0)), corridor.max_hops as f64);
        y
    }

    /// Holds each optical arc to (25), and shares each radio arc's load among its channels (24).
    fn load_arcs<C: Iterator<Item = usize>>(&mut self, channels: impl Fn(ArcId) -> C) {
        for ((arc, is_optical), mut load) in std::mem::take(&mut self.loads) {
            if is_optical {
                self.within("optical", load, 1.0);
                continue;
            }
            for channel in channels(arc) {
                let share = self.model.continuous("airtime", 0.0, f64::INFINITY);
                self.airtime.insert((channel, arc), share);
                load.push((share, -1.0));
            }
            self.model.equal("radio", load, 0.0);
        }
    }

    /// (20) and (21): a site's airtime on channels to which it is not yet tuned needs spare radios.
    fn limit_radios(&mut self, instance: &Instance, fixed: &Assignment<'_>) {
        let mut at_site: BTreeMap<SiteId, Vec<_>> = BTreeMap::new();
        for (&(channel, arc), &share) in &self.airtime {
            let arc = &instance.topology().arcs()[arc];
            for site in [arc.from, arc.to] {
                at_site.entry(site).or_default().push((channel, share));
            }
        }
        for (site, shares) in at_site {
            let tuned = fixed.at(site);
            let untuned = shares.iter().filter(|(channel, _)| !tuned.contains(*channel));
            let spare = instance.radios(site) - tuned.len();
            self.within("radios", untuned.map(|&(_, share)| (share, 1.0)).collect(), spare as f64);
        }
    }

    /// (15) on one channel. Under `used-links` a row binds only while its arc is in use, which no
    /// linear programme can say. The arcs that count as in use are those of the links in `x`.
    fn limit_airtime(&mut self, relaxation: &Relaxation<'_>, x: &Assignment<'_>, channel: usize) {
        let on_channel = self.airtime.range((channel, 0)..(channel + 1, 0));
        let (open, shares): (Vec<_>, Vec<_>) =
            on_channel.map(|(&(_, arc), &share)| (arc, share)).unzip();
        let in_use: Vec<_> = open.iter().copied().filter(|arc| !x.of(arc / 2).is_empty()).collect();
        let centres = relaxation.maximal_rows.as_ref().unwrap_or(&in_use);
        for row in airtime::rows(relaxation.instance, centres, &open) {
            self.within("airtime", row.ones().map(|index| (shares[index], 1.0)).collect(), 1.0);
        }
    }

    /// Requires `load` ≤ `capacity` × z.
    fn within(&mut self, name: &str, load: Terms, capacity: f64) {
        if !load.is_empty() {
            self.model.at_most(name, load.into_iter().chain([(self.z, -capacity)]), 0.0);
        }
    }
}
