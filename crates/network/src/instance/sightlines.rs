//! The verdicts on an instance's links, and the warnings that follow from them.

use super::derive_visible::near_together;
use super::topology::{Topology, arcs_of};
use crate::sight::{DEFAULT_FREQUENCY_GHZ, LineOfSight, Sightline, Visibility};
use crate::wording::{counted, first_of, fixed};
use crate::{Link, Place, Problem, Scenario};

pub(super) fn frequency_ghz(scenario: &Scenario) -> f64 {
    scenario.rf.radio.frequency_ghz.unwrap_or(DEFAULT_FREQUENCY_GHZ)
}

pub(super) fn require_source(
    scenario: &Scenario,
    source: Option<&dyn LineOfSight>,
) -> Result<(), Problem> {
    if scenario.terrain.is_some() && source.is_none() {
        return Err(Problem::new(
            Place::Setting("terrain"),
            "the scenario has terrain, but nothing was given to read it",
            "call ScenarioFile::instance, or give InstanceBuilder::line_of_sight a source",
        ));
    }
    Ok(())
}

/// One for each link, but none for a wired one.
pub(super) fn judge_links(
    source: &dyn LineOfSight,
    scenario: &Scenario,
    topology: &Topology,
) -> Result<Vec<Option<Sightline>>, Problem> {
    let (sites, mut lines) = (topology.sites(), vec![None; topology.links().len()]);
    for id in near_together(&topology.geometry).flat_map(|site| topology.arcs_from(site)) {
        let arc = topology.arcs()[id];
        if id == arcs_of(arc.link)[0] && topology.links()[arc.link].wired_mbps.is_none() {
            let line =
                source.sightline(&sites[arc.from], &sites[arc.to], frequency_ghz(scenario))?;
            lines[arc.link] = Some(line);
        }
    }
    Ok(lines)
}

/// Each link's line, unless it has none or someone has seen it: a surveyed or installed link ignores
/// the surface.
fn unseen<'a>(
    lines: &'a [Option<Sightline>],
    links: &'a [Link],
) -> impl Iterator<Item = (&'a Link, Option<Sightline>)> {
    links
        .iter()
        .zip(lines)
        .map(|(link, line)| (link, line.filter(|_| !link.surveyed && !link.installed)))
}

pub(super) fn diffraction_db(lines: &[Option<Sightline>], links: &[Link]) -> Vec<f64> {
    // A custom source may give anything, and `max` turns NaN into no loss.
    unseen(lines, links)
        .map(|(_, line)| line.map_or(0.0, |line| line.diffraction_db.max(0.0)))
        .collect()
}

pub(super) fn warnings(
    scenario: &Scenario,
    lines: &[Option<Sightline>],
    links: &[Link],
) -> Vec<Problem> {
    let mut warnings = verdict_warnings(lines, links);
    if scenario.terrain.is_some() && scenario.rf.radio.frequency_ghz.is_none() {
        warnings.push(Problem::new(
            Place::Setting("rf.frequency_ghz"),
            format!("it is not set, so diffraction over the terrain is worked out at {DEFAULT_FREQUENCY_GHZ} GHz"),
            "set it, or rf.preset, if your radios use another band",
        ));
    }
    warnings
}

pub(super) fn verdict_warnings(lines: &[Option<Sightline>], links: &[Link]) -> Vec<Problem> {
    let with_radio = |verdict| {
        let found =
            unseen(lines, links).filter(|(_, line)| line.is_some_and(|line| line.radio == verdict));
        found.map(|(link, _)| link).collect::<Vec<_>>()
    };
    let share = |some: &[&Link], noun| {
        let names = first_of(some.iter().map(|link| format!("{}–{}", link.a, link.b)), 3);
        format!("{} of {} ({names})", fixed(some.len() as f64, 0), counted(links.len(), noun))
    };
    let mut warnings = Vec::new();
    let blocked = with_radio(Visibility::Blocked);
    if !blocked.is_empty() {
        warnings.push(Problem::new(
            Place::Setting("links"),
            format!(
                "the line looks blocked on {}, which keep their radio but get no optical link",
                share(&blocked, "listed link")
            ),
            "`meshbeam sight` shows what is in the way, and surveyed = true overrules it",
        ));
    }
    let unknown = with_radio(Visibility::Unknown);
    if !unknown.is_empty() {
        warnings.push(Problem::in_terrain(
            format!(
                "heights are missing under {}, whose line of sight is only assumed",
                share(&unknown, "link")
            ),
            "add a raster that covers them, or survey them",
        ));
    }
    warnings
}
