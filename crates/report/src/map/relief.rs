//! Shaded relief: the surface under a map, as one embedded image.
//!
//! Each pixel's tint follows its height. Its brightness is Lambertian hill shading, the cosine
//! between the surface's normal and a light in the north-west. Smooth ground also gets contour
//! lines; among buildings they would only be noise.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use maud::{Markup, html};
use meshbeam_network::sight::LineOfSight;

use super::frame::{Frame, quantile};
use super::legend::LegendEntry;
use crate::number::{format_number, round_step};
use crate::svg::px;

const TINTS: usize = 12;
const SHADES: usize = 16;
/// The palette's entry for a pixel with no height. Those of the tints and shades follow it.
const MISSING: u8 = 0;
/// Pale, so that the network stands out: from the lowest ground to the highest.
const RAMP: [[f64; 3]; 3] = [[232.0, 242.0, 234.0], [245.0, 240.0, 220.0], [222.0, 200.0, 176.0]];
/// The brightness of a slope that faces away from the light, and of one that faces it.
const BRIGHTNESS: [f64; 2] = [0.72, 1.04];
/// Heights are exaggerated until nine slopes in ten are at most this steep, so that low hills show.
const USUAL_SLOPE: f64 = 0.45;
const MOST_EXAGGERATION: f64 = 8.0;
const MOST_CONTOURS: f64 = 25.0;
/// By how many shades a contour line is darker than the ground beside it.
const CONTOUR_SHADES: usize = 5;
/// A step of this share of the contour interval, or more, between neighbouring pixels is a wall.
const WALL: f64 = 0.5;
/// Ground is smooth if less than this share of its pixels are walls.
const MOST_WALLS: f64 = 0.01;
/// Slopes of smooth ground are measured this many pixels each way, which hides the raster's cells.
const SMOOTHING_PX: usize = 3;

pub(crate) struct Relief {
    /// How far the image reaches beyond the frame, across and down, in map units.
    margins: [f64; 2],
    size: [f64; 2],
    png: Vec<u8>,
    /// The heights of the first and the last tint.
    range_m: [f64; 2],
    contour_interval_m: Option<f64>,
}

/// Heights, row by row from the north-west. NaN is missing.
struct Heights {
    metres: Vec<f32>,
    columns: usize,
    spacing_m: f64,
}

impl Relief {
    /// About this many pixels of the surface, if it is known, over the frame and its margins.
    pub(crate) fn new(
        source: Option<&dyn LineOfSight>,
        frame: &Frame,
        margins: [f64; 2],
        pixels: f64,
    ) -> Option<Self> {
        let source = source?;
        let wanted = [frame.width + 2.0 * margins[0], frame.height + 2.0 * margins[1]];
        let spacing = (wanted[0] * wanted[1] / pixels).sqrt();
        let [columns, rows] = wanted.map(|units| (units / spacing).ceil() as usize);
        let first = margins.map(|margin| spacing / 2.0 - margin);
        let spacing_m = spacing * frame.metres_per_unit;
        let metres = source.surface_m(&frame.grid(first, spacing, [columns, rows]), spacing_m)?;
        let heights = Heights { metres, columns, spacing_m };
        let range_m = heights.range_m().filter(|_| heights.metres.len() == columns * rows)?;
        let contour_interval_m = heights.contour_interval_m(range_m);
        Some(Self {
            margins,
            size: [columns, rows].map(|count| count as f64 * spacing),
            png: encode(&heights.shaded(range_m, contour_interval_m), [columns, rows]).ok()?,
            range_m,
            contour_interval_m,
        })
    }

    /// The image, in map units.
    pub(crate) fn layer(&self) -> Markup {
        let ([x, y], [width, height]) = (self.margins.map(|margin| px(-margin)), self.size.map(px));
        html! {
            image.relief x=(x) y=(y) width=(width) height=(height) preserveAspectRatio="none"
                href={ "data:image/png;base64," (BASE64.encode(&self.png)) } {}
        }
    }

    pub(crate) fn legend_entry(&self) -> LegendEntry {
        let sample = html! {
            @for step in 0..4 {
                @let [red, green, blue] = colour(f64::from(step) / 3.0, 0.94);
                rect x=(8 * step) y="3" width="8" height="12" fill={ "rgb(" (red) "," (green) "," (blue) ")" } {}
            }
        };
        let [low, high] = self.range_m.map(|metres| format_number(metres.round()));
        let contours = self
            .contour_interval_m
            .map(|metres| format!(", contours every {} m", format_number(metres)));
        LegendEntry::new(
            sample,
            format!("Surface, {low} to {high} m{}", contours.unwrap_or_default()),
        )
    }
}

impl Heights {
    /// Enough of the pixels to estimate a quantile from.
    fn sampled(&self) -> impl Iterator<Item = usize> {
        let stride = (self.metres.len() / 20_000) | 1;
        (0..self.metres.len()).step_by(stride).filter(|&at| self.metres[at].is_finite())
    }

    /// All but the extremes, which would leave the rest in one tint.
    fn range_m(&self) -> Option<[f64; 2]> {
        self.sampled().next()?;
        let metres = || self.sampled().map(|at| f64::from(self.metres[at]));
        Some([0.005, 0.995].map(|share| quantile(metres(), share)))
    }

    /// The heights `reach` pixels to the west, east, north and south, or the pixel's own where
    /// there is none.
    fn around_m(&self, at: usize, reach: usize) -> [f64; 4] {
        let column = at % self.columns;
        let neighbours = [
            (column >= reach).then(|| at - reach),
            (column + reach < self.columns).then_some(at + reach),
            at.checked_sub(reach * self.columns),
            Some(at + reach * self.columns),
        ];
        neighbours.map(|other| {
            let known = other.and_then(|other| self.metres.get(other)).filter(|m| m.is_finite());
            f64::from(*known.unwrap_or(&self.metres[at]))
        })
    }

    /// The rise per metre to the east and to the south, by central differences.
    fn gradient(&self, at: usize, reach: usize) -> [f64; 2] {
        let [west, east, north, south] = self.around_m(at, reach);
        [east - west, south - north].map(|rise_m| rise_m / (2.0 * reach as f64 * self.spacing_m))
    }

    /// Nothing, unless the ground is smooth and not flat.
    fn contour_interval_m(&self, [low_m, high_m]: [f64; 2]) -> Option<f64> {
        let interval_m = round_step(((high_m - low_m) / MOST_CONTOURS).max(1.0));
        let is_wall = |&at: &usize| {
            (self.around_m(at, 1)[1] - f64::from(self.metres[at])).abs() >= WALL * interval_m
        };
        let walls = self.sampled().filter(is_wall).count() as f64 / self.sampled().count() as f64;
        (walls < MOST_WALLS && high_m - low_m > interval_m).then_some(interval_m)
    }

    fn is_on_contour(&self, at: usize, interval_m: f64) -> bool {
        let [_, east, _, south] = self.around_m(at, 1);
        let [own, east, south] =
            [f64::from(self.metres[at]), east, south].map(|m| (m / interval_m).floor());
        own != east || own != south
    }

    /// Each pixel's entry in the palette.
    fn shaded(&self, [low_m, high_m]: [f64; 2], contour_interval_m: Option<f64>) -> Vec<u8> {
        let reach = if contour_interval_m.is_some() { SMOOTHING_PX } else { 1 };
        let slopes = self
            .sampled()
            .map(|at| self.gradient(at, reach))
            .map(|[east, south]| east.hypot(south));
        let exaggeration = (USUAL_SLOPE / quantile(slopes, 0.9)).clamp(0.5, MOST_EXAGGERATION);
        let level = |share: f64, levels: usize| ((share * levels as f64) as usize).min(levels - 1);
        let entry = |at: usize| {
            let [east, south] = self.gradient(at, reach).map(|slope| slope * exaggeration);
            // The light stands 45° high, so its direction is (−½, −½, √½).
            let cosine =
                (0.5 * (east + south) + 0.5f64.sqrt()) / (1.0 + east * east + south * south).sqrt();
            let is_contour =
                contour_interval_m.is_some_and(|metres| self.is_on_contour(at, metres));
            let shade =
                level(cosine, SHADES).saturating_sub(CONTOUR_SHADES * usize::from(is_contour));
            let height = (f64::from(self.metres[at]) - low_m) / (high_m - low_m).max(1.0);
            (1 + level(height, TINTS) * SHADES + shade) as u8
        };
        (0..self.metres.len())
            .map(|at| if self.metres[at].is_finite() { entry(at) } else { MISSING })
            .collect()
    }
}

/// The colour at a height from 0 to 1.
fn colour(height: f64, brightness: f64) -> [u8; 3] {
    let (from, share) = if height < 0.5 { (0, 2.0 * height) } else { (1, 2.0 * height - 1.0) };
    [0, 1, 2].map(|part| {
        (brightness * (RAMP[from][part] + share * (RAMP[from + 1][part] - RAMP[from][part]))) as u8
    })
}

fn encode(pixels: &[u8], [columns, rows]: [usize; 2]) -> Result<Vec<u8>, png::EncodingError> {
    let colours = (0..TINTS * SHADES).flat_map(|entry| {
        let shade = (entry % SHADES) as f64 / (SHADES - 1) as f64;
        let brightness = BRIGHTNESS[0] + shade * (BRIGHTNESS[1] - BRIGHTNESS[0]);
        colour((entry / SHADES) as f64 / (TINTS - 1) as f64, brightness)
    });
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, columns as u32, rows as u32);
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette([255; 3].into_iter().chain(colours).collect::<Vec<u8>>());
    // Only the first entry is transparent.
    encoder.set_trns(vec![0]);
    encoder.set_deflate_compression(png::DeflateCompression::Level(3));
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixels)?;
    writer.finish()?;
    Ok(bytes)
}
