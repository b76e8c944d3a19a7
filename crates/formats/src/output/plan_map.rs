//! The map of a plan for the paper's problem.

use std::collections::BTreeSet;

use meshbeam_network::plan::Bearer;
use meshbeam_network::{Instance, LinkId, SiteId, arcs_of};

use super::map::{Line, Map, Mark, Style, unless_empty};
use super::text::{rounded, rounded_mbps, spaced};
use super::usage::Usage;
use crate::geo::LatLon;

/// `None` for sites on a plane.
pub(super) fn map(instance: &Instance, usage: &Usage) -> Option<Map> {
    let topology = instance.topology();
    let sites = (0..topology.sites().len()).map(|site| site_mark(instance, usage, site));
    let sites: Vec<_> = sites.collect::<Option<_>>()?;
    let links = (0..topology.links().len()).map(|link| link_mark(instance, usage, &sites, link));
    Some(Map { links: links.collect(), sites, ..Map::default() })
}

fn site_mark(instance: &Instance, usage: &Usage, id: SiteId) -> Option<Mark<LatLon>> {
    let site = &instance.topology().sites()[id];
    let mut mark = Mark::of_site(site)?;
    let properties = &mut mark.properties;
    properties.extend(site.radios.map(|radios| ("radios", radios.into())));
    properties.extend(site.fixed_channels.clone().map(|fixed| ("fixed_channels", fixed.into())));
    properties.push(("channels", spaced(usage.channels[id].keys().copied()).into()));
    properties.extend(unless_empty("standby_channels", spaced(usage.standby_channels(id))));
    Some(mark)
}

fn link_mark(instance: &Instance, usage: &Usage, sites: &[Mark<LatLon>], id: LinkId) -> Mark<Line> {
    let (link, uses) = (&instance.topology().links()[id], &usage.links[id]);
    let arc = &instance.topology().arcs()[arcs_of(id)[0]];
    let mut active = uses.iter().filter(|(_, used)| !used.is_standby).map(|(bearer, _)| *bearer);
    let (style, medium) = match (active.next(), active.next()) {
        (None, _) if uses.is_empty() => (Style::Unused, "unused"),
        (None, _) => (Style::Standby, "standby"),
        (Some(Bearer::Optical), Some(_)) => (Style::Optical, "fso+rf"),
        (Some(Bearer::Optical), None) => (Style::Optical, "fso"),
        (Some(Bearer::Wired), _) => (Style::Wired, "wired"),
        (Some(radio), _) => (Style::Radio(radio.channel().unwrap_or(0) as i64), "rf"),
    };
    let mut properties = vec![("a", link.a.as_str().into()), ("b", link.b.as_str().into())];
    properties.extend(link.rf_mbps.map(|mbps| ("rf_mbps", mbps.into())));
    properties.extend(link.wired_mbps.map(|mbps| ("wired_mbps", mbps.into())));
    properties.extend((!link.fso && link.wired_mbps.is_none()).then(|| ("fso", false.into())));
    properties.extend(link.installed.then(|| ("installed", true.into())));
    properties.extend(link.surveyed.then(|| ("surveyed", true.into())));
    let load_mbps = uses.values().flat_map(|used| used.loads_mbps).sum::<f64>() + 0.0;
    properties.extend([
        ("medium", medium.into()),
        ("channels", spaced(usage.link_channels(id).map(|(channel, _)| channel)).into()),
        ("distance_m", rounded(arc.distance_m, 1).into()),
        ("load_mbps", rounded_mbps(load_mbps).into()),
    ]);
    let standby = usage.link_channels(id).filter_map(|(channel, idle)| idle.then_some(channel));
    properties.extend(unless_empty("standby_channels", spaced(standby)));
    let conditions: BTreeSet<_> =
        uses.values().flat_map(|used| &used.conditions).copied().collect();
    properties.extend(unless_empty("conditions", Vec::from_iter(conditions).join("; ")));
    let antennas = instance.antenna(arc.from).zip(instance.antenna(arc.to));
    let antennas = antennas.filter(|_| link.wired_mbps.is_none());
    let shape = Line {
        ends: [arc.from, arc.to].map(|site| sites[site].shape),
        heights_m: antennas.map(|(a, b)| [a, b].map(|antenna| rounded(antenna.height_m, 1))),
    };
    Mark { name: format!("{} – {}", link.a, link.b), shape, style, properties }
}
