//! Takes each connection or site down in turn, and lets the metrics reroute.

use std::convert::Infallible;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use meshbeam_catalogue::{Built, Carried, Design, Instance, InvalidPlan, check_equipment};
use meshbeam_network::wording::counted;
use meshbeam_network::{Control, End, Progress};
use meshbeam_report::catalogue::marked_map_svg;
use meshbeam_report::studies::stated_weather_name;
use meshbeam_report::{Marks, Svg};

use super::left_out::warnings_on;
use crate::outages::{Outage, Outages, Part, Settings, Subject, worst_first};
use crate::workers::for_each_index;

/// Fails each connection, or each site that has one, in the scenario's own weather. Every figure
/// is exact. Failures that the deadline or an interrupt leaves untried have no row.
///
/// # Errors
/// If the design cannot be built on this instance. One that only breaks a rule on routes or money
/// is judged all the same, with a warning.
pub fn outages(
    instance: &Instance,
    design: &Design,
    settings: &Settings,
    control: &Control,
) -> Result<Outages, InvalidPlan> {
    let built = check_equipment(instance, design)?;
    let intact = built.carry_in(&instance.situations()[0]);
    let failures = failures(&built, &intact, settings);
    let found: Vec<_> = failures.iter().map(|_| OnceLock::new()).collect();
    let done = AtomicUsize::new(0);
    let Ok(()) = for_each_index(failures.len(), control.threads(), |turn| {
        if turn == 0 || !control.should_stop() {
            found[turn].get_or_init(|| failures[turn].judge(&built, &intact));
            let done = (done.fetch_add(1, Relaxed) + 1) as f64 / failures.len() as f64;
            control.report(Progress::new("failing each in turn").with_done(done));
        }
        Ok::<_, Infallible>(())
    });
    let mut rows: Vec<_> = found.into_iter().filter_map(OnceLock::into_inner).collect();
    rows.sort_by(worst_first);

    let mut warnings = warnings_on(&built);
    let demands = intact.routes.iter().flatten().count();
    let served = (0..intact.routes.len()).filter(|&demand| built.serves(demand)).count();
    if served > demands {
        let count = served - demands;
        warnings.push(format!("demands with no path even with nothing down are left out: {count}"));
    }
    if let ties @ 1.. = rows.iter().filter(|row| row.has_tie).count() {
        warnings.push(format!(
            "after {}, some demand has two shortest paths, so the routers may carry another scale \
             than the one given",
            counted(ties, "failure")
        ));
    }
    if rows.len() < failures.len() {
        let cause = if control.is_interrupted() { "was interrupted" } else { "ran out of time" };
        let (untried, all) = (failures.len() - rows.len(), failures.len());
        warnings.push(format!("the run {cause}, so {untried} of {all} failures were not tried"));
    }
    let subject = Arc::new(Priced { instance: instance.clone(), design: design.clone(), demands });
    Ok(Outages { rows, intact_scale: intact.scale, warnings, of_sites: settings.sites, subject })
}

struct Failure {
    part: Part,
    connections: Vec<usize>,
}

/// The busiest first, since a short run may not reach them all.
fn failures(built: &Built<'_>, intact: &Carried, settings: &Settings) -> Vec<Failure> {
    let (instance, connections) = (built.instance(), &built.design().connections);
    let mut failures: Vec<_> = if settings.sites {
        let mut at_site = vec![Vec::new(); instance.sites().len()];
        for (index, connection) in connections.iter().enumerate() {
            let offer = &instance.offers()[connection.offer];
            [offer.a, offer.b].into_iter().for_each(|site| at_site[site].push(index));
        }
        let in_use = at_site.into_iter().enumerate().filter(|site| !site.1.is_empty());
        in_use.map(|(site, connections)| Failure { part: Part::Site(site), connections }).collect()
    } else {
        let alone = |index| Failure { part: Part::Link(index), connections: vec![index] };
        (0..connections.len()).map(alone).collect()
    };
    let load_mbps = |failure: &Failure| -> f64 {
        failure.connections.iter().flat_map(|&index| intact.load_mbps[index]).sum()
    };
    failures.sort_by(|a, b| load_mbps(b).total_cmp(&load_mbps(a)));
    failures
}

impl Failure {
    fn judge(&self, built: &Built<'_>, intact: &Carried) -> Outage {
        let instance = built.instance();
        let mut capacity_mbps = intact.capacity_mbps.clone();
        self.connections.iter().for_each(|&index| capacity_mbps[index] = [0.0; 2]);
        let left = built.carry(capacity_mbps);
        let is_lost = |&id: &usize| intact.routes[id].is_some() && left.routes[id].is_none();
        let lost = (0..left.routes.len()).filter(is_lost).map(|id| instance.traffic()[id]);
        let lost: Vec<_> = lost.collect();
        let name = |site: usize| instance.sites()[site].id.clone();
        let (down, connection, product, own_end) = match self.part {
            Part::Site(site) => (vec![name(site)], None, None, Some(End::Site(site))),
            Part::Link(index) => {
                let offer = &instance.offers()[built.design().connections[index].offer];
                let product = offer.product.map(|id| instance.products()[id].name.clone());
                (vec![name(offer.a), name(offer.b)], Some(index), product, None)
            }
        };
        Outage {
            down,
            connection,
            product,
            cut_off: lost.len(),
            cut_off_mbps: lost.iter().fold(0.0, |sum, traffic| sum + traffic.mbps),
            scale: (left.scale > 0.0).then_some(left.scale),
            reason: (left.scale == 0.0).then(|| "no demand is left".to_owned()),
            has_tie: left.routes.iter().flatten().any(|route| route.is_tied),
            is_single_point_of_failure: (lost.iter())
                .any(|traffic| own_end.is_none_or(|end| traffic.from != end && traffic.to != end)),
            part: self.part,
        }
    }
}

#[derive(Debug)]
struct Priced {
    instance: Instance,
    design: Design,
    demands: usize,
}

impl Subject for Priced {
    fn link_noun(&self) -> &'static str {
        "connection"
    }

    fn weather(&self) -> String {
        stated_weather_name(&self.instance.scenario().weather)
    }

    fn demands(&self) -> usize {
        self.demands
    }

    fn what_stays(&self) -> String {
        "The equipment and the metrics stay as planned, and the routers take the shortest paths \
         that are left."
            .to_owned()
    }

    fn map(&self, marks: &Marks) -> Svg {
        marked_map_svg(&Built::new(&self.instance, &self.design), marks)
    }
}
