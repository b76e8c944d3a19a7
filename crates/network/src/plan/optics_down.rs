//! Which demands a plan's radios and wires alone keep connected.

use std::collections::BTreeSet;

use petgraph::unionfind::UnionFind;

use super::details::OpticsDown;
use crate::instance::{ChannelSet, fill_hops};
use crate::{ArcId, End, Instance, LinkId, Medium, arcs_of};

/// `tuned` has each site's channels. Where antennas are aimed, `aimed` has the links that get them.
pub(super) fn cut_off_without_optics(
    instance: &Instance,
    tuned: &[ChannelSet],
    aimed: Option<&BTreeSet<LinkId>>,
) -> OpticsDown {
    let topology = instance.topology();
    let works = |id: ArcId| {
        let arc = &topology.arcs()[id];
        let has_antennas = aimed.is_none_or(|links| links.contains(&arc.link));
        (arc.rf_mbps > 0.0 && has_antennas && tuned[arc.from] & tuned[arc.to] != 0)
            || (instance.is_wired(arc.link) && instance.physical_mbps(id, Medium::Fso) > 0.0)
    };
    let mut components = UnionFind::new(topology.sites().len());
    let mut has_one_way_links = false;
    for arcs in (0..topology.links().len()).map(arcs_of) {
        let [forth, back] = arcs.map(works);
        has_one_way_links |= forth != back;
        if forth && back {
            components.union(topology.arcs()[arcs[0]].from, topology.arcs()[arcs[0]].to);
        }
    }
    let labels = components.into_labeling();
    let mut has_gateway = vec![false; labels.len()];
    topology.sites_of(&End::AnyGateway).iter().for_each(|&site| has_gateway[labels[site]] = true);
    let is_joined = |ends: &[End; 2]| match *ends {
        [End::Site(a), End::Site(b)] => labels[a] == labels[b],
        [End::Site(site), _] | [_, End::Site(site)] => has_gateway[labels[site]],
        _ => true,
    };
    let ends: Vec<_> = instance.commodities().iter().map(|one| [one.from, one.to]).collect();
    let mut hops: Vec<_> = ends.iter().map(|ends| is_joined(ends).then_some(0)).collect();
    // Components miss a path over a link that works one way only, as a custom model may have it.
    if has_one_way_links {
        fill_hops(topology, &ends, &mut hops, works);
    }
    let cut_off = instance.commodities().iter().zip(hops).filter(|(_, hops)| hops.is_none());
    let (cut_off, cut_off_mbps) =
        cut_off.fold((0, 0.0), |(count, mbps), (one, _)| (count + 1, mbps + one.mbps));
    OpticsDown { cut_off, cut_off_mbps }
}
