//! Fails each part in turn, and routes what is left from the routes that still work.

use std::cmp::Reverse;
use std::collections::{BTreeSet, HashMap};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use meshbeam_network::{
    Condition, Control, Hop, Instance, Outcome, Plan, Progress, Routing, arcs_of, check, link_of,
};
use meshbeam_planner::steps::{Solved, describe, solve};
use meshbeam_planner::{Options, PlanError, TimeReserve};
use meshbeam_report::{Marks, Svg, marked_map_svg, weather_name};

use super::cuts::{Cut, cuts};
use super::results::{Outage, Outages, OutagesError, Part, Settings, Subject, worst_first};
use crate::workers::for_each_index;

/// The effort, in ordinary plans, of routing with nothing down, and of all failures together.
const INTACT_EFFORT: f64 = 0.1;
const WHOLE_EFFORT: f64 = 2.0;
/// A failure that forces traffic onto other paths gets this many times the effort of one that only
/// takes demands away.
const REROUTING_WEIGHT: f64 = 10.0;
/// The least time for a unit of weight, in checks of a plan. Routes found in less would make a
/// failure look far worse than it is, so a short run rather leaves the last rows out.
const LEAST_TIME_PER_WEIGHT: f64 = 0.3;

/// Keeps a plan's optical links and channels, and fails each link that its routes use, or each
/// site, in the instance's own weather. The scenario's conditions play no part. Under `beams`, only
/// the links that the plan gives antennas can carry radio traffic.
///
/// What is cut off is exact. Each scale is that of the best routes found, so a longer run may raise
/// it. Rows that the deadline or an interrupt leaves unrouted have no scale. Without a deadline,
/// the result is the same on any number of threads.
pub fn outages(
    instance: &Instance,
    plan: &Plan,
    settings: &Settings,
    options: &Options,
    control: &Control,
) -> Result<Outages, OutagesError> {
    let kept = instance.without_conditions().as_built(plan)?;
    let mut options = options.clone();
    options.skip_relaxation = true;
    let study = Study { kept: &kept, options: &options, control };
    let given = plan.outcome_on(&kept);
    let parts = parts(&kept, plan, settings);
    let first_share = control.clone().without_observer().with_time_share(0.05);
    let solved = study.route(&kept, given, INTACT_EFFORT, &first_share)?;
    let intact = describe(&kept, &options, &solved, control)?;

    let cuts = cuts(&kept);
    let mut rows: Vec<_> =
        parts.into_iter().map(|part| row(&kept, part, cuts.get(&part).copied())).collect();
    let scales = study.scales(&rows, &solved.outcome.routing)?;
    let mut unrouted = 0;
    for (row, scale) in rows.iter_mut().zip(scales) {
        unrouted += usize::from(scale.is_none());
        match scale.unwrap_or_else(|| Err("the run stopped before routing this".to_owned())) {
            Ok(scale) => row.scale = Some(scale),
            Err(reason) => row.reason = Some(reason),
        }
    }
    rows.sort_by(worst_first);

    let mut warnings = Vec::new();
    if check(instance, plan).is_err() && !is_valid_when_kept(instance, plan) {
        let misfit = "the plan is not valid for this scenario, as verify can show; its optical \
                      links and channels are judged all the same";
        warnings.push(misfit.to_owned());
    }
    if let Some(first) = kept.unserved().first() {
        warnings.push(format!(
            "demands that have no path even with nothing down are left out: {}, such as {} → {}",
            kept.unserved().len(),
            first.from,
            first.to
        ));
    }
    if unrouted > 0 {
        let cause = if control.is_interrupted() { "was interrupted" } else { "ran out of time" };
        warnings
            .push(format!("the run {cause}, so {unrouted} of {} rows have no scale", rows.len()));
    }
    let (of_sites, intact_scale) = (settings.sites, intact.scale);
    Ok(Outages { rows, intact_scale, warnings, of_sites, subject: Arc::new(Kept { kept, intact }) })
}

/// The network with the plan's links and channels, and its plan with nothing down.
#[derive(Debug)]
struct Kept {
    kept: Instance,
    intact: Plan,
}

impl Subject for Kept {
    fn link_noun(&self) -> &'static str {
        "link"
    }

    fn weather(&self) -> String {
        weather_name(&self.kept)
    }

    fn demands(&self) -> usize {
        self.kept.commodities().len()
    }

    fn what_stays(&self) -> String {
        let mut text =
            "The optical links and channels stay as planned, and routes are chosen again."
                .to_owned();
        if self.kept.has_beams() {
            text += " A radio link counts only if the plan's equipment list gives it antennas.";
        }
        text
    }

    fn map(&self, marks: &Marks) -> Svg {
        marked_map_svg(&self.kept, Some(&self.intact), marks)
    }
}

fn is_valid_when_kept(instance: &Instance, plan: &Plan) -> bool {
    instance.keeping(plan).is_ok_and(|kept| check(&kept, plan).is_ok())
}

fn parts(instance: &Instance, plan: &Plan, settings: &Settings) -> BTreeSet<Part> {
    let topology = instance.topology();
    if settings.sites {
        return (0..topology.sites().len()).map(Part::Site).collect();
    }
    let hops = plan.routes.iter().flat_map(|route| &route.paths).flat_map(|path| &path.hops);
    let arcs = hops.filter_map(|hop| topology.arc_named(&hop.from, &hop.to));
    arcs.map(|arc| Part::Link(link_of(arc))).collect()
}

fn row(instance: &Instance, part: Part, cut: Option<Cut>) -> Outage {
    let (topology, cut) = (instance.topology(), cut.unwrap_or_default());
    Outage {
        down: match part {
            Part::Link(link) => topology.arc_names(arcs_of(link)[0]).map(str::to_owned).into(),
            Part::Site(site) => vec![topology.sites()[site].id.clone()],
        },
        connection: None,
        product: None,
        has_tie: false,
        cut_off: cut.demands,
        cut_off_mbps: cut.mbps,
        scale: None,
        reason: None,
        is_single_point_of_failure: cut.hits_others,
        part,
    }
}

/// The scale after a failure, or why there is none.
type Scale = Result<f64, String>;

struct Study<'a> {
    kept: &'a Instance,
    options: &'a Options,
    control: &'a Control,
}

impl Study<'_> {
    /// For each row, its scale if there was time. Failures that displace the most go first.
    fn scales(
        &self,
        rows: &[Outage],
        intact: &Routing,
    ) -> Result<Vec<Option<Scale>>, OutagesError> {
        let users = users_of_parts(self.kept, intact);
        let displaced = |row: &Outage| {
            users.get(&row.part).copied().unwrap_or(0_usize).saturating_sub(row.cut_off)
        };
        let mut order: Vec<usize> = (0..rows.len()).collect();
        order.sort_by_key(|&at| Reverse((displaced(&rows[at]), rows[at].cut_off)));
        let weight = |&at: &usize| if displaced(&rows[at]) > 0 { REROUTING_WEIGHT } else { 1.0 };
        let weights: Vec<f64> = order.iter().map(weight).collect();
        let mut weights_left = weights.clone();
        for turn in (1..order.len()).rev() {
            weights_left[turn - 1] += weights_left[turn];
        }

        let scales: Vec<OnceLock<Scale>> = rows.iter().map(|_| OnceLock::new()).collect();
        let (workers, done) = (self.control.threads(), AtomicUsize::new(0));
        let reserve = TimeReserve::new(self.kept).checking(1);
        for_each_index(order.len(), workers, |turn| {
            if self.control.should_stop() {
                return Ok(());
            }
            let share = (workers as f64 * weights[turn] / weights_left[turn]).min(1.0);
            let control = self.control.clone().without_observer().with_threads(1);
            let own_time = control.time_left().map_or(Duration::MAX, |left| left.mul_f64(share));
            let least_time = reserve.duration().mul_f64(LEAST_TIME_PER_WEIGHT * weights[turn]);
            let control = reserve.deduct_from(&control.with_time_limit(own_time.max(least_time)));
            let effort = (WHOLE_EFFORT * weights[turn] / weights_left[0]).min(1.0);
            let scale = self.scale(&rows[order[turn]], intact, effort, &control)?;
            scales[order[turn]].get_or_init(|| scale);
            let done = (done.fetch_add(1, Relaxed) + 1) as f64 / order.len() as f64;
            self.control.report(Progress::new("failing each in turn").with_done(done));
            Ok::<_, OutagesError>(())
        })?;
        Ok(scales.into_iter().map(OnceLock::into_inner).collect())
    }

    fn scale(
        &self,
        row: &Outage,
        intact: &Routing,
        effort: f64,
        control: &Control,
    ) -> Result<Scale, OutagesError> {
        if row.cut_off == self.kept.commodities().len() {
            return Ok(Err("no demand is left".to_owned()));
        }
        let mut failure = Condition::new("outage");
        match &row.down[..] {
            [a, b] => failure.links_down = vec![[a.clone(), b.clone()]],
            site => failure.sites_down = site.to_vec(),
        }
        let rest = self.kept.under(&failure)?;
        let before = self.kept.commodities();
        let routes = rest.commodities().iter().map(|commodity| {
            let at = before.binary_search_by_key(&commodity.demand, |one| one.demand);
            let mut paths = at.map(|at| intact.routes[at].clone()).unwrap_or_default();
            let works = |hop: &Hop| rest.capacity_mbps(hop.arc, hop.medium) > 0.0;
            if !paths.iter().flat_map(|path| &path.hops).all(works) {
                paths.clear();
            }
            paths
        });
        let start = Outcome::new(Routing { routes: routes.collect() }, None);
        match self.route(&rest, start, effort, control) {
            Ok(Solved { outcome, .. }) => {
                outcome.validate(&rest).map_err(PlanError::Invalid)?;
                Ok(Ok(outcome.scale(&rest)))
            }
            Err(PlanError::NoPlan(reason)) => Ok(Err(reason.to_string())),
            Err(PlanError::Exact(reason)) => Ok(Err(reason.to_string())),
            Err(error) => Err(error.into()),
        }
    }

    fn route(
        &self,
        instance: &Instance,
        start: Outcome,
        effort: f64,
        control: &Control,
    ) -> Result<Solved, PlanError> {
        let mut options = self.options.clone();
        options.set_start(start);
        let multiple = options.effort.or(self.control.time_left().is_none().then_some(1.0));
        options.effort = multiple.map(|multiple| multiple * effort);
        solve(instance, &options, control)
    }
}

/// How many routes cross each link and site.
fn users_of_parts(instance: &Instance, routing: &Routing) -> HashMap<Part, usize> {
    let mut users = HashMap::new();
    for paths in &routing.routes {
        let hops = paths.iter().flat_map(|path| &path.hops);
        let arcs = hops.map(|hop| &instance.topology().arcs()[hop.arc]);
        let parts: BTreeSet<_> = arcs
            .flat_map(|arc| [Part::Link(arc.link), Part::Site(arc.from), Part::Site(arc.to)])
            .collect();
        parts.into_iter().for_each(|part| *users.entry(part).or_insert(0) += 1);
    }
    users
}
