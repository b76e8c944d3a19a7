//! The bill of materials: what to mount at each site, and where to aim it.

use meshbeam_network::plan::Bearer;
use meshbeam_network::{ArcId, Instance, link_of};

use super::csv::{Cell, csv_text};
use super::text::{bearing_deg, rounded, spaced};
use super::usage::Usage;

const COLUMNS: [&str; 8] =
    ["site", "item", "quantity", "channel", "bearing_deg", "faces", "distance_m", "status"];
const KINDS: [&str; 3] = ["radio", "antenna", "optical head"];

struct Item {
    kind: &'static str,
    channels: String,
    /// The arc that it aims along.
    arc: Option<ArcId>,
    status: Option<&'static str>,
}

/// A row for each radio, antenna and optical head, site by site, and then each kind's total.
pub(super) fn table(instance: &Instance, usage: &Usage) -> String {
    let topology = instance.topology();
    let (mut rows, mut kinds) = (Vec::<Vec<Cell>>::new(), Vec::new());
    for (id, site) in topology.sites().iter().enumerate() {
        let radios = usage.channels[id].iter().map(|(channel, &is_idle)| Item {
            kind: KINDS[0],
            channels: channel.to_string(),
            arc: None,
            status: is_idle.then_some("standby"),
        });
        let antennas = topology.arcs_from(id).filter_map(|arc| antenna(usage, arc));
        let heads = topology.arcs_from(id).filter_map(|arc| optical_head(instance, usage, arc));
        for Item { kind, channels, arc, status } in radios.chain(antennas).chain(heads) {
            kinds.push(kind);
            rows.push(vec![
                site.id.as_str().into(),
                kind.into(),
                1_usize.into(),
                channels.into(),
                arc.and_then(|arc| bearing_deg(instance, arc)).into(),
                arc.map(|arc| topology.arc_names(arc)[1]).into(),
                arc.map(|arc| rounded(topology.arcs()[arc].distance_m, 1)).into(),
                status.into(),
            ]);
        }
    }
    for kind in KINDS {
        let total = kinds.iter().filter(|&&other| other == kind).count();
        let mut row = vec!["Total".into(), kind.into(), total.into()];
        row.resize(COLUMNS.len(), Cell::default());
        rows.push(row);
    }
    csv_text(&COLUMNS, rows)
}

fn antenna(usage: &Usage, arc: ArcId) -> Option<Item> {
    let channels = || usage.link_channels(link_of(arc));
    channels().next().map(|_| Item {
        kind: KINDS[1],
        channels: spaced(channels().map(|(channel, _)| channel)),
        arc: Some(arc),
        status: channels().all(|(_, is_standby)| is_standby).then_some("standby"),
    })
}

fn optical_head(instance: &Instance, usage: &Usage, arc: ArcId) -> Option<Item> {
    usage.links[link_of(arc)].contains_key(&Bearer::Optical).then(|| Item {
        kind: KINDS[2],
        channels: String::new(),
        arc: Some(arc),
        status: instance.topology().links()[link_of(arc)].installed.then_some("installed"),
    })
}
