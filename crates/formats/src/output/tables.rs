//! The tables that an installer works from.

use geographiclib_rs::{Geodesic, InverseGeodesic};
use meshbeam_network::plan::MediumKind;
use meshbeam_network::{Instance, Plan, Position};

use super::csv::{Cell, csv_text};
use super::usage::{Carrier, Usage};
use super::{rounded, rounded_mbps};

/// A row for each site, with a column for each radio.
pub(super) fn sites(instance: &Instance, usage: &Usage) -> String {
    let sites = instance.topology().sites();
    let on_earth = sites.iter().any(|site| site.lat.is_some());
    let most = usage.channels.iter().map(|channels| channels.len()).max().unwrap_or(0);
    let radios: Vec<_> = (1..=most).map(|radio| format!("radio_{radio}_channel")).collect();
    let [first, second] = if on_earth { ["lat", "lon"] } else { ["x_m", "y_m"] };
    let mut header = vec!["id", first, second, "gateway", "radios", "optical_heads"];
    header.extend(radios.iter().map(String::as_str));
    let rows = sites.iter().enumerate().map(|(id, site)| {
        let links = instance.topology().arcs_from(id).map(|arc| &usage.loads_mbps[arc / 2]);
        let mut row: Vec<Cell> = vec![
            site.id.as_str().into(),
            site.lat.or(site.x_m).into(),
            site.lon.or(site.y_m).into(),
            site.gateway.into(),
            instance.radios(id).into(),
            links.filter(|loads| loads.contains_key(&Carrier::Optical)).count().into(),
        ];
        row.extend(usage.channels[id].iter().map(|&channel| Cell::from(channel as f64)));
        row.resize(header.len(), Cell::default());
        row
    });
    csv_text(&header, rows)
}

/// A row for each optical link, and then one for each channel of each radio link in use.
pub(super) fn links(instance: &Instance, usage: &Usage) -> String {
    let header = [
        "a",
        "b",
        "medium",
        "channel",
        "distance_m",
        "bearing_at_a_deg",
        "bearing_at_b_deg",
        "load_a_to_b_mbps",
        "load_b_to_a_mbps",
        "capacity_mbps",
        "fso_margin_db",
        "installed",
        "line_of_sight",
    ];
    let topology = instance.topology();
    let sight = if instance.scenario().links.is_some() { "listed" } else { "assumed" };
    let mut used: Vec<_> = (usage.loads_mbps.iter().enumerate())
        .flat_map(|(link, loads)| {
            loads.iter().map(move |(&carrier, &loads)| (link, carrier, loads))
        })
        .collect();
    used.sort_by_key(|&(_, carrier, _)| carrier != Carrier::Optical);
    let rows = used.into_iter().map(|(link, carrier, [out_mbps, back_mbps])| {
        let optical = carrier == Carrier::Optical;
        let arc = topology.arcs()[2 * link];
        let [a, b] = [arc.from, arc.to].map(|site| topology.position(site));
        let busier = instance.link_budget(2 * link + usize::from(back_mbps > out_mbps));
        let bearing = |from, to| (arc.distance_m > 0.0).then(|| bearing_deg(from, to));
        vec![
            topology.links()[link].a.as_str().into(),
            topology.links()[link].b.as_str().into(),
            carrier.medium().into(),
            carrier.channel().map(|channel| channel as f64).into(),
            rounded(arc.distance_m, 1).into(),
            bearing(a, b).into(),
            bearing(b, a).into(),
            rounded_mbps(out_mbps).into(),
            rounded_mbps(back_mbps).into(),
            rounded_mbps(if optical { busier.fso_mbps } else { busier.rf_mbps }).into(),
            optical.then(|| rounded(busier.fso_margin_db, 1)).into(),
            optical.then_some(topology.links()[link].installed).into(),
            sight.into(),
        ]
    });
    csv_text(&header, rows)
}

/// A row for each hop, and then one for each unserved demand.
pub(super) fn routes(plan: &Plan) -> String {
    let header = [
        "route", "from", "to", "path", "mbps", "hop", "hop_from", "hop_to", "medium", "channel",
        "unserved",
    ];
    let mut rows = Vec::new();
    for (route_number, route) in (1_usize..).zip(&plan.routes) {
        for (path_number, path) in (1_usize..).zip(&route.paths) {
            for (hop_number, hop) in (1_usize..).zip(&path.hops) {
                rows.push(vec![
                    route_number.into(),
                    route.from.as_str().into(),
                    route.to.as_str().into(),
                    path_number.into(),
                    rounded_mbps(path.mbps).into(),
                    hop_number.into(),
                    hop.from.as_str().into(),
                    hop.to.as_str().into(),
                    if hop.medium == MediumKind::Fso { "fso" } else { "rf" }.into(),
                    hop.channel.map(|channel| channel as f64).into(),
                    Cell::default(),
                ]);
            }
        }
    }
    for demand in &plan.unserved {
        let mut row = vec![Cell::default(), demand.from.as_str().into(), demand.to.as_str().into()];
        row.resize(header.len() - 1, Cell::default());
        row.push(demand.reason.as_str().into());
        rows.push(row);
    }
    csv_text(&header, rows)
}

/// Clockwise from true north, or from the y axis on a plane.
fn bearing_deg(from: Position, to: Position) -> f64 {
    let degrees = match (from, to) {
        (Position::Planar { x_m, y_m }, Position::Planar { x_m: to_x_m, y_m: to_y_m }) => {
            (to_x_m - x_m).atan2(to_y_m - y_m).to_degrees()
        }
        (Position::Geographic { lat, lon }, Position::Geographic { lat: to_lat, lon: to_lon }) => {
            let (start, _end, _arc) = Geodesic::wgs84().inverse(lat, lon, to_lat, to_lon);
            start
        }
        _ => f64::NAN,
    };
    rounded(degrees.rem_euclid(360.0), 1) % 360.0
}
