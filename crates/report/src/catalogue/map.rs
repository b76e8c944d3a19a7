//! A built network on the map.

use meshbeam_catalogue::rollout::{Standing, hub_of, products_used};
use meshbeam_catalogue::{Built, Carried};
use meshbeam_network::ProductKind;
use meshbeam_network::plan::Bearer;

use super::growth::Limit;
use crate::map::{Drawing, Line, Lines, Map, Marks, State, Wedge, colour, picture, product_colour};
use crate::svg::Svg;

/// A still map of a network in the scenario's own weather, with some of it in red. A mark's link
/// is an index into the design's connections.
pub fn marked_map_svg(built: &Built<'_>, marks: &Marks) -> Svg {
    let instance = built.instance();
    let offers = built.design().connections.iter().map(|one| &instance.offers()[one.offer]);
    let links: Vec<_> = offers.map(|offer| [offer.a, offer.b]).collect();
    let mut standings = vec![Standing::Unused; instance.sites().len()];
    links.as_flattened().iter().for_each(|&site| standings[site] = Standing::Served);
    let mut map = map(built, &built.carry_in(&instance.situations()[0]), &standings, [], None);
    map.links = links;
    picture(instance.line_of_sight(), &map, Some(marks))
}

/// Its lines are in the order of the design's connections.
pub(super) fn map<'a>(
    built: &Built<'_>,
    carried: &Carried,
    standings: &[Standing],
    bottlenecks: impl IntoIterator<Item = &'a Limit>,
    like: Option<&Map>,
) -> Map {
    let (instance, design, products) = (built.instance(), built.design(), products_used(built));
    let rank = |product| products.partition_point(|&other| other < product);
    let lines = design.connections.iter().enumerate().map(|(index, connection)| {
        let offer = &instance.offers()[connection.offer];
        let kind = match instance.kind_of(connection.offer) {
            Some(ProductKind::Optical) => Bearer::Optical,
            Some(ProductKind::Cable) | None => Bearer::Wired,
            Some(_) => Bearer::Radio(design.channel_of(connection).map(|number| number as usize)),
        };
        let state = match (carried.capacity_mbps[index], carried.load_mbps[index]) {
            ([0.0, _], _) => State::Down,
            (_, [0.0, 0.0]) => State::Standby,
            _ => State::Working,
        };
        let product = offer.product.map(rank);
        let colour = product.map_or(colour(kind), product_colour);
        let line = Line::new(index, [offer.a, offer.b], kind, state, colour);
        Line {
            product,
            in_sector: connection.sector.is_some(),
            load_mbps: carried.load_mbps[index],
            ..line
        }
    });
    let mut lines: Vec<_> = lines.collect();
    for limit in bottlenecks {
        limit.sharing.iter().for_each(|&connection| lines[connection].in_bottleneck = true);
        lines[limit.hop.connection].leads_bottleneck = true;
    }
    let is_unserved = |site: &usize| standings[*site] == Standing::Unserved;
    let drawing = Drawing {
        sites: instance.sites(),
        links: Vec::new(),
        lines: Some(Lines::new(lines)),
        unserved: (0..instance.sites().len()).filter(is_unserved).collect(),
        has_terrain: instance.line_of_sight().is_some(),
    };
    let mut map = Map::lay_out(drawing, like);
    for (site, &standing) in map.sites.iter_mut().zip(standings) {
        site.idle = site.unserved || (standing == Standing::Unused && !site.gateway);
        site.short = standing == Standing::Short;
    }
    map.products = products.iter().map(|&id| instance.products()[id].name.clone()).collect();
    map.wedges.extend(design.sectors.iter().enumerate().map(|(index, sector)| Wedge {
        site: sector.site,
        product: rank(sector.product),
        azimuth_deg: sector.azimuth_deg,
        width_deg: instance.products()[sector.product].sector_deg.unwrap_or_default(),
        reach_m: hub_of(built, index).distance_m.unwrap_or_default(),
    }));
    map
}
