//! Sectors, drawn as wedges.

use maud::{Markup, html};
use meshbeam_network::SiteId;

use super::frame::rounded;
use super::symbols::product_colour;

/// A wedge reaches its farthest client, within these map units on a small network. Longer ones
/// would cover each other and the terrain.
const RADIUS: [f64; 2] = [24.0, 80.0];

pub(crate) struct Wedge {
    pub(crate) site: SiteId,
    /// An index into the map's products.
    pub(crate) product: usize,
    pub(crate) azimuth_deg: f64,
    pub(crate) width_deg: f64,
    pub(crate) reach_m: f64,
}

impl Wedge {
    pub(super) fn markup(&self, apex: [f64; 2], metres_per_unit: f64, size: f64) -> Markup {
        let radius =
            (self.reach_m / metres_per_unit).clamp(RADIUS[0] * size, RADIUS[1] * size.sqrt());
        let colour = product_colour(self.product);
        html! {
            g.wedge fill=(colour) fill-opacity="0.16" stroke=(colour) stroke-opacity="0.45" {
                path d=(wedge_path(apex, radius, self.azimuth_deg, self.width_deg)) {}
            }
        }
    }
}

/// With north up. It has two arcs, since one cannot draw a whole circle.
pub(crate) fn wedge_path(
    [x, y]: [f64; 2],
    radius: f64,
    azimuth_deg: f64,
    width_deg: f64,
) -> String {
    let [first, middle, last] = [-0.5, 0.0, 0.5].map(|share: f64| {
        let (east, north) = (azimuth_deg + share * width_deg).to_radians().sin_cos();
        format!("{} {}", rounded(x + radius * east), rounded(y - radius * north))
    });
    let arc = format!("A{0} {0} 0 0 1", rounded(radius));
    format!("M{x} {y} {first}{arc} {middle}{arc} {last}z")
}
