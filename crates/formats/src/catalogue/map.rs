//! The map of a plan with products: sites, connections, and sectors as wedges.

use geographiclib_rs::{DirectGeodesic, Geodesic};
use meshbeam_catalogue::rollout::{Device, Role, Standing, ends_of, products_used};
use meshbeam_network::SiteId;

use super::facts::{Facts, Row};
use crate::geo::LatLon;
use crate::output::map::{Line, Map, Mark, Style};
use crate::output::text::rounded;

const ARC_STEP_DEG: f64 = 5.0;
/// A sector with no client, or with only near ones, is drawn this far.
const LEAST_WEDGE_M: f64 = 50.0;

/// `None` for sites on a plane.
pub(super) fn map(facts: &Facts<'_>) -> Option<Map> {
    let built = &facts.verdict.built;
    let (instance, products) = (built.instance(), products_used(built));
    let rank = |product| products.partition_point(|&other| other < product);
    let sites = (0..instance.sites().len()).map(|site| site_mark(facts, site));
    let sites: Vec<_> = sites.collect::<Option<_>>()?;
    let links = (0..built.design().connections.len()).map(|connection| {
        let [a, b] = ends_of(built, connection);
        let heights_m = a.height_m.zip(b.height_m).map(|(a, b)| [a, b].map(|m| rounded(m, 1)));
        Mark {
            name: format!("{} – {}", sites[a.site].name, sites[b.site].name),
            shape: Line { ends: [a.site, b.site].map(|site| sites[site].shape), heights_m },
            style: a.product.map_or(Style::Wired, |product| Style::Product(rank(product))),
            properties: stated(facts.connection(connection)),
        }
    });
    let hubs = facts.devices.iter().flatten().filter(|device| device.role == Role::Hub);
    let sectors = hubs.filter_map(|hub| {
        let (site, product) = (&sites[hub.site], &instance.products()[hub.product?]);
        let mut properties = stated(facts.device(hub));
        properties.push(("sector_deg", product.sector_deg.into()));
        Some(Mark {
            name: format!("{} at {}", product.name, site.name),
            shape: wedge(site.shape, hub, product.sector_deg?)?,
            style: Style::Sector(rank(hub.product?)),
            properties,
        })
    });
    let names = products.iter().map(|&product| instance.products()[product].name.clone());
    Some(Map {
        links: links.collect(),
        sectors: sectors.collect(),
        products: names.collect(),
        sites,
    })
}

fn site_mark(facts: &Facts<'_>, site: SiteId) -> Option<Mark<LatLon>> {
    let mut mark = Mark::of_site(&facts.verdict.built.instance().sites()[site])?;
    mark.properties = stated(facts.site(site));
    mark.properties.retain(|(key, _)| !["lat", "lon"].contains(key));
    mark.style = match (mark.style, facts.service.standings[site]) {
        (Style::Site, Standing::Unused) => Style::UnusedSite,
        (Style::Site, Standing::Unserved) => Style::UnservedSite,
        (style, _) => style,
    };
    Some(mark)
}

fn stated(mut row: Row) -> Row {
    row.retain(|(_, value)| !value.is_null() && value != "");
    row
}

/// The sector's angle, as far as its farthest client. It stops at the date line.
fn wedge(apex: LatLon, hub: &Device, sector_deg: f64) -> Option<Vec<LatLon>> {
    let (earth, steps) = (Geodesic::wgs84(), (sector_deg / ARC_STEP_DEG).ceil().max(1.0));
    let (first_deg, radius_m) =
        (hub.azimuth_deg? + sector_deg / 2.0, hub.distance_m.unwrap_or(0.0).max(LEAST_WEDGE_M));
    let arc = (0..=steps as usize).map(|step| {
        let bearing_deg = first_deg - sector_deg * step as f64 / steps;
        let (lat, lon): (f64, f64) = earth.direct(apex.lat, apex.lon, bearing_deg, radius_m);
        let lon = if (lon - apex.lon).abs() > 180.0 { 180_f64.copysign(apex.lon) } else { lon };
        LatLon { lat: rounded(lat, 7), lon: rounded(lon, 7) }
    });
    let mut ring: Vec<_> = arc.collect();
    if sector_deg < 360.0 {
        ring.insert(0, apex);
    }
    ring.push(ring[0]);
    Some(ring)
}
