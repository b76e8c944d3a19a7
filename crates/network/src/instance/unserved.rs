//! Why no chain of links joins a demand's ends, and which other sites are left out.

use std::collections::HashSet;

use super::frozen::Frozen;
use super::topology::{End, SiteId, Topology};
use crate::wording::first_of;
use crate::{Demand, Place, Problem};

/// Warns of the sites that a list of links leaves out. One with a demand of its own is named by
/// that demand's [`reason`] instead.
pub(super) fn unlinked_sites(topology: &Topology, demands: &[Demand]) -> Option<Problem> {
    let ends: HashSet<_> = demands.iter().flat_map(|demand| [&demand.from, &demand.to]).collect();
    let sites = topology.sites().iter().enumerate();
    let unlinked: Vec<_> = sites
        .filter(|(id, site)| topology.arcs_from(*id).next().is_none() && !ends.contains(&site.id))
        .collect();
    let place = Place::Site(unlinked.first()?.0);
    let names = first_of(unlinked.iter().map(|(_, site)| site.id.clone()), 3);
    let remedy = "only listed links are used, so add some, or remove what is not needed";
    Some(Problem::new(place, format!("no listed link reaches {names}"), remedy))
}

pub(super) fn reason(frozen: &Frozen, ends: [End; 2]) -> String {
    let topology = &frozen.layout.topology;
    let sites = ends.into_iter().filter_map(|end| match end {
        End::Site(site) => Some(site),
        End::AnyGateway => None,
    });
    let id = |site: SiteId| &topology.sites()[site].id;
    let isolated = sites.clone().find(|&site| topology.arcs_from(site).next().is_none());
    let range_m = frozen.scenario.rf.range_m().unwrap_or(0.0);
    if frozen.scenario.links.is_some() {
        return isolated.map_or("no chain of links joins its ends".into(), |site| {
            format!("site {} has no links", id(site))
        });
    }
    let has_terrain = frozen.models.line_of_sight.is_some();
    let cause = match isolated {
        Some(site) if has_terrain && topology.sites_within(site, range_m).nth(1).is_some() => {
            format!("{} has no line of sight to any site in range", id(site))
        }
        Some(site) => {
            format!("no site lies within the radio's range of {} ({range_m:.0} m)", id(site))
        }
        None if has_terrain => {
            format!("no line of sight within the radio's range ({range_m:.0} m) joins its ends")
        }
        None => format!("a gap wider than the radio's range ({range_m:.0} m) parts its ends"),
    };
    let masts = &frozen.layout.masts;
    match isolated.into_iter().chain(sites).find_map(|site| masts.index_for(site)) {
        Some(index) => {
            let mast = &masts.all()[index];
            format!(
                "{cause}; a mast of {} m at {} would reach {}",
                mast.mast_m,
                id(mast.site),
                id(mast.to)
            )
        }
        None => cause,
    }
}
