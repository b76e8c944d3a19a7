//! Records from a community's graph. Its nodes are typed in by many people, and whoever plans with
//! it cannot mend them, so an entry that would be refused is left out instead.

use std::collections::{HashMap, HashSet};

use meshbeam_network::{Place, Scenario, Site};

use super::listed::{Context, Listed};
use super::records::Records;
use super::vocabulary::{Field, LINKS, SITES};
use super::{from_map, links, plausible, repeats, sites};
use crate::error::{Fault, Location, Log};
use crate::geo::Map;
use crate::graph::Graph;
use crate::table::heading;
use crate::wording::{counted, examples, quoted};

/// Causes, by the place of the entry that has them.
type Causes = HashMap<String, String>;

pub(super) fn sites(
    graph: &Graph,
    file: &Location,
    context: &mut Context,
    log: &mut Log,
) -> Result<Records, Fault> {
    let mut map = graph.sites(file, log)?;
    let (mut trial_log, mut trial) = (Log::default(), Context::new(context.snap_m, None));
    let records = from_map::read(&map, file, &SITES, &mut trial, &mut trial_log)?;
    let mut listed = sites::read(Some(records), &HashSet::new(), &mut trial, &mut trial_log);
    let mut scenario = Scenario::new(std::mem::take(&mut listed.items));
    // Whether those are right depends on the scenario's own settings.
    scenario.sites.iter_mut().for_each(|site| site.fixed_channels = None);
    let index = |place: &Place| if let Place::Site(index) = place { Some(*index) } else { None };
    let causes = causes(trial_log, &scenario, &listed, index);
    // A fault in most nodes, or in where they all lie, is the file's.
    if causes.len() * 2 <= map.features.len() && !is_swapped_throughout(&causes) {
        leave_out(&mut map, &causes, "node", file, log);
    }
    forget_bad_heights(&mut map, trial.terrain_log, file, &mut context.terrain_log);
    let records = from_map::read(&map, file, &SITES, context, log)?;
    Ok(Records { holds_links: graph.has_links(), unread: graph.unread_of_nodes(), ..records })
}

/// Those between the sites that have these names.
pub(super) fn links(
    graph: &Graph,
    names: &HashSet<String>,
    file: &Location,
    context: &mut Context,
    log: &mut Log,
) -> Result<Records, Fault> {
    let mut map = graph.links(names, file, log);
    let (mut trial_log, mut trial) = (Log::default(), Context::new(context.snap_m, None));
    let records = from_map::read(&map, file, &LINKS, &mut trial, &mut trial_log)?;
    let drawn = links::read(Some(records), true, &mut trial, &mut trial_log);
    let mut listed = repeats::prefer_wired(drawn.links, &mut trial_log);
    let mut scenario =
        Scenario::new(names.iter().map(|name| Site::geographic(name, 0.0, 0.0)).collect());
    scenario.links = Some(std::mem::take(&mut listed.items));
    let index = |place: &Place| if let Place::Link(index) = place { Some(*index) } else { None };
    let causes = causes(trial_log, &scenario, &listed, index);
    if causes.len() * 2 <= map.features.len() {
        leave_out(&mut map, &causes, "link", file, log);
    }
    let records = from_map::read(&map, file, &LINKS, context, log)?;
    Ok(Records { unread: graph.unread_of_links(), ..records })
}

/// What reading found wrong, and then what validation does.
fn causes<T>(
    log: Log,
    scenario: &Scenario,
    listed: &Listed<T>,
    index: fn(&Place) -> Option<usize>,
) -> Causes {
    let problems = scenario.validate().err().into_iter().flat_map(|invalid| invalid.problems);
    let invalid = problems.filter_map(|problem| {
        Some((listed.origins.get(index(&problem.place)?)?.at.to_string(), problem.cause))
    });
    invalid.chain(log.faults.into_iter().map(|fault| (fault.place, fault.cause))).collect()
}

fn is_swapped_throughout(causes: &Causes) -> bool {
    causes.values().any(|cause| cause.contains(plausible::IN_ANTARCTICA))
}

fn leave_out(map: &mut Map, causes: &Causes, noun: &str, file: &Location, log: &mut Log) {
    let mut faulty = Vec::new();
    map.features.retain(|feature| {
        let Some(cause) = causes.get(&feature.at.to_string()) else { return true };
        let name = feature.properties.iter().find(|(key, _)| key == "name");
        let name = name.map_or(String::new(), |(_, name)| format!(" {}", quoted(name)));
        faulty.push(format!("{}{name} ({cause})", feature.at.spot()));
        false
    });
    if !faulty.is_empty() {
        let count = counted(faulty.len(), &format!("faulty {noun}"));
        log.warn(file, format_args!("left out {count}: {}", examples(faulty.into_iter())));
    }
}

fn forget_bad_heights(map: &mut Map, trial: Log, file: &Location, log: &mut Log) {
    let causes: Causes = trial.faults.into_iter().map(|fault| (fault.place, fault.cause)).collect();
    let is_height = |key: &str| {
        matches!(SITES.lookup(&heading::key(key)), Some((Field::Mast | Field::Altitude, _)))
    };
    let mut faulty = Vec::new();
    for feature in &mut map.features {
        if let Some(cause) = causes.get(&feature.at.to_string()) {
            feature.properties.retain(|(key, _)| !is_height(key));
            faulty.push(format!("{} ({cause})", feature.at.spot()));
        }
    }
    if !faulty.is_empty() {
        let (count, spots) = (counted(faulty.len(), "node"), examples(faulty.into_iter()));
        log.warn(file, format_args!("passed over the heights of {count}: {spots}"));
    }
}
