//! A surface with its buildings, and antennas on it.

use std::fmt;

use crate::error::{Error, Result};
use crate::footprints::{BuildingCounts, Footprints};
use crate::frame::{Cartesian, Frame, Point};
use crate::rules::Rules;
use crate::sources::Sources;
use crate::surface::Surface;
use crate::systems::Systems;
use crate::walk::{Map, Stretch, Visitor, segments};

/// Rasters and footprints, opened and ready for questions.
pub struct Terrain {
    frame: Frame,
    surface: Surface,
    footprints: Option<Footprints>,
    warnings: Vec<Error>,
}

/// One end of a line. It belongs to the terrain that placed it.
#[derive(Debug, Clone)]
pub struct Antenna {
    cartesian: Cartesian,
    /// Where it is in the coordinates of each grid, and of the footprints.
    on_grids: Vec<Option<[f64; 2]>>,
    among_footprints: Option<[f64; 2]>,
    surface_m: Option<f64>,
    highest_near_m: Option<f64>,
    height_m: Option<f64>,
}

impl Antenna {
    /// Its height above sea level, unless neither the terrain nor its altitude gives one.
    pub fn height_m(&self) -> Option<f64> {
        self.height_m
    }

    /// The ground or roof at its stated position.
    pub fn surface_m(&self) -> Option<f64> {
        self.surface_m
    }

    /// The highest ground or roof within the site's radius.
    pub fn highest_near_m(&self) -> Option<f64> {
        self.highest_near_m
    }
}

impl Terrain {
    /// Reads the footprints, and the headers of the rasters. Damage to a raster's cells is found when
    /// they are first needed.
    pub fn open(sources: &Sources) -> Result<Self> {
        let (mut systems, mut warnings) = (Systems::new(sources), Vec::new());
        let surface = Surface::open(sources, &mut systems, &mut warnings)?;
        let footprints = (sources.buildings.as_ref())
            .map(|buildings| Footprints::open(buildings, sources.frame, &mut systems))
            .transpose()?;
        warnings.extend(systems.finish()?);
        Ok(Self { frame: sources.frame, surface, footprints, warnings })
    }

    /// What was doubtful about the files.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }

    /// How many buildings there are, and where their heights came from.
    pub fn building_counts(&self) -> Option<&BuildingCounts> {
        self.footprints.as_ref().map(Footprints::counts)
    }

    /// The least and the greatest coordinates of the first grid of rasters.
    pub fn surface_corners(&self) -> Option<[Point; 2]> {
        self.surface.corners()
    }

    /// Whether the rectangle around these points comes within a kilometre of the footprints' own.
    pub fn has_buildings_near(&self, points: &[Point]) -> bool {
        self.footprints.as_ref().is_some_and(|footprints| footprints.lie_near(points, 1000.0))
    }

    /// The height of the ground or roof at a point, unless it is missing.
    pub fn height_m(&self, point: Point) -> Result<Option<f64>> {
        Ok(higher(self.surface.height_m(point)?, self.highest_roof_m(point, 0.0)?))
    }

    /// Heights for a picture, with NaN where they are missing. Points `spacing_m` apart are read from
    /// a raster's overviews. There is no answer if that would still take many seconds.
    pub fn relief(&self, points: &[Point], spacing_m: f64) -> Result<Option<Vec<f32>>> {
        let Some(mut heights_m) = self.surface.relief(points, spacing_m)? else { return Ok(None) };
        if let Some(footprints) = &self.footprints {
            for (height_m, &point) in heights_m.iter_mut().zip(points) {
                *height_m += footprints.tallest_at_m(point);
            }
        }
        Ok(Some(heights_m))
    }

    /// Stands an antenna `mast_m` above the highest of `altitude_m`, the surface at `point`, and any
    /// cell centre or part of a roof within the site's radius.
    pub fn antenna(
        &self,
        point: Point,
        altitude_m: Option<f64>,
        mast_m: f64,
        rules: &Rules,
    ) -> Result<Antenna> {
        let surface_m = self.height_m(point)?;
        let centre_m = self.surface.highest_centre_m(point, rules.site_radius_m)?;
        let roof_m = self.highest_roof_m(point, rules.site_radius_m)?;
        let highest_near_m = higher(surface_m, higher(centre_m, roof_m));
        Ok(Antenna {
            cartesian: self.frame.cartesian(point),
            on_grids: self.surface.grids().iter().map(|grid| grid.locate(point)).collect(),
            among_footprints: self.footprints.as_ref().and_then(|map| map.locate(point)),
            surface_m,
            highest_near_m,
            height_m: higher(altitude_m, highest_near_m).map(|base_m| base_m + mast_m),
        })
    }

    /// The length of the line between two antennas, along the ground.
    pub fn distance_m(&self, a: &Antenna, b: &Antenna) -> f64 {
        self.frame.distance_m(a.cartesian, b.cartesian)
    }

    pub(crate) fn between(&self, a: &Antenna, b: &Antenna, fraction: f64) -> Point {
        self.frame.between(a.cartesian, b.cartesian, fraction)
    }

    /// Shows the visitor the ground and the roofs under these stretches of a line. Returns whether
    /// any data was missing.
    pub(crate) fn walk(
        &self,
        [a, b]: [&Antenna; 2],
        stretches: &[Stretch],
        visitor: &mut impl Visitor,
    ) -> Result<bool> {
        let length_m = self.distance_m(a, b);
        let ends = |from, to| Some([(a.cartesian, from?), (b.cartesian, to?)]);
        let mut has_gaps = false;
        // Roofs come first, as they are the likelier obstacle.
        if let Some(footprints) = &self.footprints
            && let Some(ends) = ends(a.among_footprints, b.among_footprints)
        {
            let line = segments(self.frame, footprints, ends, length_m);
            for &stretch in stretches {
                has_gaps |= footprints.walk(&line, stretch, &self.surface, visitor)?;
            }
        }
        let line_on = |index: usize| {
            let ends = ends(*a.on_grids.get(index)?, *b.on_grids.get(index)?)?;
            Some(segments(self.frame, &self.surface.grids()[index], ends, length_m))
        };
        Ok(self.surface.walk(line_on, stretches, visitor)? || has_gaps)
    }

    fn highest_roof_m(&self, point: Point, radius_m: f64) -> Result<Option<f64>> {
        let Some(footprints) = &self.footprints else { return Ok(None) };
        footprints.highest_roof_m(point, radius_m, &self.surface)
    }
}

fn higher(one: Option<f64>, other: Option<f64>) -> Option<f64> {
    one.into_iter().chain(other).reduce(f64::max)
}

impl fmt::Debug for Terrain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Terrain").field("frame", &self.frame).finish_non_exhaustive()
    }
}
