//! From a file of footprints to outlines with heights, in the terrain's frame.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;

use meshbeam_crs::{Axes, Crs};

use super::feature::{Feature, Sink, length_m};
use super::{geojson, shapefile};
use crate::error::{Error, Result};
use crate::frame::{Extent, Frame, Point};
use crate::sources::Buildings;
use crate::systems::{Layer, StatedCrs, Systems};
use crate::{advice, limits, text};

const TO_DEGREES: &str = "-t_srs EPSG:4326";

/// How many buildings a file holds, and where their heights came from.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct BuildingCounts {
    /// Those with a height.
    pub with_height: usize,
    /// Those with only a number of storeys.
    pub with_storeys: usize,
    /// Those with neither.
    pub unknown: usize,
    /// Features that are not polygons, and were left out.
    pub without_outline: usize,
}

/// A property of footprints that could be their height.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct HeightProperty {
    /// Its name.
    pub name: String,
    /// The share of footprints for which it is a positive number.
    pub share: f64,
    /// The median of those numbers.
    pub median: f64,
}

pub(super) struct Outline {
    /// Its part of [`Outlines::rings`].
    pub(super) rings: Range<usize>,
    pub(super) centroid: Point,
    pub(super) height_m: f32,
}

#[derive(Default)]
pub(super) struct Outlines {
    pub(super) corners: Vec<Point>,
    /// Each ring's part of `corners`.
    pub(super) rings: Vec<Range<usize>>,
    pub(super) buildings: Vec<Outline>,
    pub(super) counts: BuildingCounts,
}

/// The properties that hold numbers of a building's size, in order of name.
pub fn height_properties(path: &Path) -> Result<Vec<HeightProperty>> {
    // These bound the memory, and are ample for a median.
    const MOST_NAMES: usize = 500;
    const MOST_FEATURES: usize = 20_000;
    let (mut values, mut count) = (BTreeMap::<String, Vec<f64>>::new(), 0);
    let _ = read_features(path, &mut |feature| {
        if count < MOST_FEATURES {
            count += 1;
            for (name, text) in feature.properties {
                let has_room = values.len() < MOST_NAMES || values.contains_key(&name);
                if let Some(value) = length_m(&text, 1.0).filter(|_| has_room) {
                    values.entry(name).or_default().push(value);
                }
            }
        }
        Ok(())
    })?;
    let describe = |(name, mut values): (String, Vec<f64>)| {
        values.sort_by(f64::total_cmp);
        HeightProperty {
            name,
            share: values.len() as f64 / count as f64,
            median: values[values.len() / 2],
        }
    };
    Ok(values.into_iter().map(describe).collect())
}

fn read_features(path: &Path, sink: Sink) -> Result<StatedCrs> {
    let head = text::head(path)?;
    if head.starts_with(b"PK") {
        shapefile::read_zipped(path, sink)
    } else if head.starts_with(&shapefile::MARK) {
        shapefile::read_plain(path, sink)
    } else if text::short_text(&head[..]).unwrap_or_default().trim_start().starts_with(['{', '[']) {
        geojson::read(path, sink)
    } else {
        let command = advice::ogr2ogr(path, TO_DEGREES);
        let remedy = format!("convert it with {command}, adding a layer's name if it has several");
        Err(Error::new(path, "this is not GeoJSON or a shapefile", remedy))
    }
}

impl Outlines {
    /// If sites are on a plane, footprints are moved into the rasters' system.
    pub(super) fn read(buildings: &Buildings, frame: Frame, systems: &mut Systems) -> Result<Self> {
        let path = &buildings.path;
        let mut outlines = Self::default();
        let mut stated = read_features(path, &mut |feature| outlines.add(feature, buildings))?;
        if outlines.buildings.is_empty() {
            return Err(Error::new(
                path,
                "it holds no polygons",
                "use the layer of building footprints",
            ));
        }
        if stated == Ok(None) && outlines.look_like_degrees(frame) {
            stated = Ok(Some(Crs::wgs84()));
        }
        let reproject = || format!("reproject it with {}", advice::ogr2ogr(path, TO_DEGREES));
        let own = systems.resolve((path, Layer::Footprints), &stated, reproject)?;
        if let (None, Err(error)) = (&own, &stated)
            && error.axes() != Some(Axes::METRES)
        {
            let cause = format!("its coordinate system (CRS) can't be used: {error}");
            return Err(Error::new(path, cause, "export it in the system of x_m and y_m"));
        }
        let (own, target) = match (frame, own, systems.plane()) {
            (Frame::Earth, Some(own), _) => (own, Crs::wgs84()),
            (Frame::Earth, None, _) => {
                let cause = "it states no coordinate system (CRS), and is not in degrees";
                return Err(Error::new(path, cause, "set terrain.crs, such as \"EPSG:27700\""));
            }
            (Frame::Plane, Some(own), Some(target)) if own != *target => (own, target.clone()),
            (Frame::Plane, Some(own), _) if own.axes() != Axes::METRES => {
                let cause = "the sites have x_m and y_m, but these footprints are not in metres";
                return Err(Error::new(
                    path,
                    cause,
                    "give the sites as lat and lon, or set terrain.crs",
                ));
            }
            (Frame::Plane, ..) => return Ok(outlines),
        };
        let centroids = outlines.buildings.iter_mut().map(|building| &mut building.centroid);
        for point in outlines.corners.iter_mut().chain(centroids) {
            *point = own.to_wgs84(*point).and_then(|place| target.from_wgs84(place)).ok_or_else(
                || {
                    let cause = format!(
                        "a footprint lies at {}, {}, which is no place in {own}",
                        point[0], point[1]
                    );
                    Error::new(path, cause, "check the file's coordinate system")
                },
            )?;
        }
        Ok(outlines)
    }

    fn add(&mut self, mut feature: Feature, buildings: &Buildings) -> Result<()> {
        feature.rings.retain(|ring| ring.corners.len() >= 3);
        let Some(centroid) = feature.centroid() else {
            self.counts.without_outline += 1;
            return Ok(());
        };
        let stated_m = feature.height_m(&buildings.height_property, buildings.unit_m);
        let (height_m, count) = match (stated_m, feature.storeys()) {
            (Some(height_m), _) => (height_m, &mut self.counts.with_height),
            (None, Some(storeys)) => (storeys * buildings.storey_m, &mut self.counts.with_storeys),
            (None, None) => (buildings.unknown_m, &mut self.counts.unknown),
        };
        *count += 1;
        let first_ring = self.rings.len();
        for ring in feature.rings {
            let start = self.corners.len();
            check_corners(&buildings.path, start + ring.corners.len())?;
            if !ring.corners.as_flattened().iter().all(|value| value.abs() < 1e10) {
                return Err(Error::damaged(
                    &buildings.path,
                    "a footprint has impossible coordinates",
                ));
            }
            self.corners.extend(ring.into_oriented_corners());
            self.rings.push(start..self.corners.len());
        }
        self.buildings.push(Outline {
            rings: first_ring..self.rings.len(),
            centroid,
            height_m: height_m as f32,
        });
        Ok(())
    }

    /// On a plane, small coordinates may well be metres, but then buildings are not tiny.
    fn look_like_degrees(&self, frame: Frame) -> bool {
        let is_tiny = |ring: &&Range<usize>| {
            let Extent { low, high } = Extent::of(self.corners[(*ring).clone()].iter().copied());
            high[0] - low[0] < 0.05 && high[1] - low[1] < 0.05
        };
        self.corners.iter().all(|[lon, lat]| lon.abs() <= 360.0 && lat.abs() <= 90.0)
            && (frame == Frame::Earth
                || 2 * self.rings.iter().filter(is_tiny).count() > self.rings.len())
    }
}

fn check_corners(path: &Path, count: usize) -> Result<()> {
    if count <= limits::FOOTPRINT_CORNERS {
        return Ok(());
    }
    let cause =
        format!("the footprints have more than the limit of {} corners", limits::FOOTPRINT_CORNERS);
    Err(Error::new(path, cause, advice::crop_footprints(path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refuses_one_corner_past_the_limit() {
        let triangle = || Feature {
            rings: vec![super::super::feature::Ring {
                corners: vec![[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]],
                is_hole: false,
            }],
            properties: Vec::new(),
        };
        // Zeroed memory costs nothing until it is touched.
        let mut corners = vec![[0.0; 2]; limits::FOOTPRINT_CORNERS];
        corners.truncate(limits::FOOTPRINT_CORNERS - 3);
        let mut outlines = Outlines { corners, ..Outlines::default() };
        let buildings = Buildings::new("roofs.geojson");
        outlines.add(triangle(), &buildings).unwrap();
        outlines.corners.truncate(limits::FOOTPRINT_CORNERS - 2);
        assert!(outlines.add(triangle(), &buildings).unwrap_err().cause().contains("corners"));
    }
}
