//! Chooses the settings under which a bare network plans.

use std::collections::VecDeque;

use meshbeam::network::settings::ConflictModel;
use meshbeam::network::{ANY_GATEWAY, SiteId, Topology};
use meshbeam::{Demand, Instance, Scenario};

use super::SPACING_M;

/// Enough to route round any one site, without burying the planner in links.
const NEIGHBOURS: u32 = 8;
/// Up to this many links, deriving them all costs nothing.
const FEW_LINKS: usize = 300;
/// A link this many times the median length leads to a stray site, if it is also long in itself.
const STRAY_RATIO: f64 = 10.0;
const STRAY_DERIVED_M: f64 = 20_000.0;
const STRAY_LISTED_M: f64 = 100_000.0;
/// The greatest that a scenario allows, which reaches round the Earth.
const MOST_POWER_DBM: f64 = 200.0;
/// How many of the most central sites, and of the best linked, are tried as the gateway.
const GATEWAY_CANDIDATES: usize = 20;

pub(super) struct Assumptions {
    pub(super) gateway: Option<String>,
    pub(super) boost: Option<Boost>,
    pub(super) neighbours: Option<u32>,
    pub(super) model: ConflictModel,
    pub(super) budget: usize,
    pub(super) derives_links: bool,
    pub(super) stretch: f64,
}

/// More power than the default radio has.
pub(super) struct Boost {
    pub(super) tx_power_dbm: f64,
    pub(super) default_range_m: f64,
    pub(super) needed_m: f64,
}

/// A scenario with faults gets plain assumptions, and validation then names the faults.
pub(super) fn assume(bare: &Scenario) -> Assumptions {
    let derives_links = bare.links.is_none();
    let mut probe = probe_of(bare);
    let boost = boost(&probe);
    if let Some(boost) = &boost {
        probe.rf.radio.tx_power_dbm = boost.tx_power_dbm;
    }
    // Twice the neighbours show whether there are too many, without deriving them all.
    probe.rf.neighbours = Some(2 * NEIGHBOURS);
    let instance = Instance::new(&probe).ok();
    let most_links = FEW_LINKS.max(NEIGHBOURS as usize * bare.sites.len() * 7 / 8);
    let is_dense =
        instance.as_ref().is_none_or(|probe| probe.topology().links().len() > most_links);
    let gateway = match &instance {
        _ if !needs_gateway(bare) => None,
        Some(instance) => central_site(instance.topology(), bare),
        None => Some(0),
    };
    Assumptions {
        gateway: gateway.and_then(|site| bare.sites.get(site)).map(|site| site.id.clone()),
        boost,
        neighbours: (derives_links && is_dense).then_some(NEIGHBOURS),
        model: ConflictModel::default(),
        budget: (bare.sites.len() / 4).clamp(1, 10),
        derives_links,
        stretch: bare.routing.stretch,
    }
}

/// The same sites and links, valid without a gateway and quick to build.
fn probe_of(bare: &Scenario) -> Scenario {
    let mut probe = bare.clone();
    if let [first, second, ..] = bare.sites.as_slice() {
        probe.demands = Some(vec![Demand::new(&first.id, &second.id, 1.0)]);
    }
    probe.interference.model = ConflictModel::Hops;
    probe.interference.hops = Some(0);
    probe
}

/// Makes the longest link that is needed as reliable as one of the default grid.
fn boost(probe: &Scenario) -> Option<Boost> {
    let radio = &probe.rf.radio;
    // With one neighbour each and no limit on range, the derived links are the shortest tree.
    let mut tree = probe.clone();
    (tree.rf.neighbours, tree.rf.radio.tx_power_dbm) = (Some(1), MOST_POWER_DBM);
    let instance = Instance::new(&tree).ok()?;
    let topology = instance.topology();
    let computed =
        topology.arcs().iter().filter(|arc| topology.links()[arc.link].rf_mbps.is_none());
    let mut lengths_m: Vec<_> = computed.map(|arc| arc.distance_m).collect();
    lengths_m.sort_by(f64::total_cmp);
    let long_m = if probe.links.is_some() { STRAY_LISTED_M } else { STRAY_DERIVED_M };
    let stray_m = long_m.max(STRAY_RATIO * lengths_m.get(lengths_m.len() / 2)?);
    let needed_m = lengths_m.into_iter().rfind(|&length_m| length_m <= stray_m)?;
    let default_range_m = radio.range_m().filter(|&range_m| range_m < needed_m)?;
    let extra_db = 10.0 * radio.path_loss_exponent * (needed_m / SPACING_M).log10();
    let tx_power_dbm = (radio.tx_power_dbm + extra_db).ceil().min(MOST_POWER_DBM);
    Some(Boost { tx_power_dbm, default_range_m, needed_m })
}

fn needs_gateway(bare: &Scenario) -> bool {
    !bare.sites.iter().any(|site| site.gateway)
        && bare
            .demands
            .as_ref()
            .is_none_or(|demands| demands.iter().any(|d| served_site(d).is_some()))
}

/// The site at the far end of a demand to or from any gateway.
fn served_site(demand: &Demand) -> Option<&str> {
    match [demand.from.as_str(), demand.to.as_str()] {
        [ANY_GATEWAY, site] | [site, ANY_GATEWAY] => Some(site),
        _ => None,
    }
}

/// In the largest connected part, the site with the fewest hops to the rest, and then the least
/// distance.
fn central_site(topology: &Topology, bare: &Scenario) -> Option<SiteId> {
    let count = topology.sites().len();
    let mut seen = vec![false; count];
    let parts = (0..count).map(|site| walk(topology, site, &mut seen));
    let part: Vec<_> = parts.max_by_key(Vec::len)?.into_iter().map(|(site, _)| site).collect();

    let mut eligible = vec![true; count];
    for name in bare.demands.iter().flatten().filter_map(served_site) {
        topology.site_named(name).into_iter().for_each(|site| eligible[site] = false);
    }
    let sample: Vec<_> = part.iter().step_by(part.len().div_ceil(64)).collect();
    let spread_m =
        |site| sample.iter().map(|&&other| topology.distance_m(site, other)).sum::<f64>();
    let mut sites: Vec<_> = part.iter().copied().filter(|&site| eligible[site]).collect();
    sites.sort_by_cached_key(|&site| (spread_m(site) as u64, site));
    let mut candidates: Vec<_> = sites.iter().copied().take(GATEWAY_CANDIDATES).collect();
    sites.sort_by_cached_key(|&site| std::cmp::Reverse(topology.arcs_from(site).count()));
    candidates.extend(sites.into_iter().take(GATEWAY_CANDIDATES));
    let hops = |site| {
        walk(topology, site, &mut vec![false; count]).iter().map(|step| step.1).sum::<usize>()
    };
    // Derived links stand in for lines of sight that nobody has checked, so only distance counts.
    candidates.into_iter().min_by_key(|&site| if bare.links.is_some() { hops(site) } else { 0 })
}

/// The unseen sites that radio reaches from `start`, each with its hops.
fn walk(topology: &Topology, start: SiteId, seen: &mut [bool]) -> Vec<(SiteId, usize)> {
    let mut reached = Vec::new();
    let mut queue = VecDeque::from([(start, 0)]);
    while let Some((site, hops)) = queue.pop_front() {
        if !std::mem::replace(&mut seen[site], true) {
            reached.push((site, hops));
            let arcs = topology.arcs_from(site).map(|arc| topology.arcs()[arc]);
            queue.extend(arcs.filter(|arc| arc.rf_mbps > 0.0).map(|arc| (arc.to, hops + 1)));
        }
    }
    reached
}
