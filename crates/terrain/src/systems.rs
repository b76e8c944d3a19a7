//! Which coordinate system each file is in: its own, or `terrain.crs`.

use std::path::Path;

use meshbeam_crs::{Crs, CrsError};

use crate::error::{Error, Result};
use crate::frame::Frame;
use crate::sources::Sources;

/// The coordinate system that a file states, if any.
pub(crate) type StatedCrs = std::result::Result<Option<Crs>, CrsError>;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Layer {
    Surface,
    Footprints,
}

pub(crate) struct Systems<'a> {
    sources: &'a Sources,
    /// The layers with a file that states no system, and so needs `terrain.crs`.
    reliant: Vec<Layer>,
    /// For each layer, a file in which `terrain.crs` stands in for a system that was not understood.
    doubts: Vec<(Layer, Error)>,
    /// What `x_m` and `y_m` are in: the first raster's system that is a usable one, or else any.
    plane: StatedCrs,
}

impl<'a> Systems<'a> {
    pub(crate) fn new(sources: &'a Sources) -> Self {
        Self { sources, reliant: Vec::new(), doubts: Vec::new(), plane: Ok(None) }
    }

    /// A file's system. `terrain.crs` counts if the file states none, and never against what it does
    /// state. On a plane the system need not be usable, but must not be known to differ from the
    /// rasters'. `reproject` is the remedy that GDAL offers.
    pub(crate) fn resolve(
        &mut self,
        (path, layer): (&Path, Layer),
        stated: &StatedCrs,
        reproject: impl Fn() -> String,
    ) -> Result<Option<Crs>> {
        let refuse = |error: &CrsError, sequel: &str| {
            let cause = format!("its coordinate system (CRS) can't be used: {error}{sequel}");
            let remedy = match error.is_beyond_proj() {
                true if self.sources.crs.is_some() => "ask its publisher for it in WGS 84".into(),
                true => "set terrain.crs if its publisher gives another EPSG code for it, or ask \
                         for it in WGS 84"
                    .into(),
                false => reproject(),
            };
            Error::new(path, cause, remedy)
        };
        let given = self.sources.crs.as_ref();
        let own = match (stated, given) {
            (Ok(None), Some(given)) => {
                self.reliant.push(layer);
                Ok(Some(given.clone()))
            }
            (Err(error), Some(given)) => match given.is_meant_by(error) {
                Some(true) => Ok(Some(given.clone())),
                Some(false) => stated.clone(),
                None => {
                    if self.doubts.iter().all(|doubt| doubt.0 != layer) {
                        self.doubts.push((layer, refuse(error, "")));
                    }
                    Ok(Some(given.clone()))
                }
            },
            _ => stated.clone(),
        };
        if self.sources.frame == Frame::Earth {
            let sequel = if given.is_some() { ", and terrain.crs is another system" } else { "" };
            return own.map_err(|error| refuse(&error, sequel));
        }
        let unusable = match (&own, &self.plane) {
            (Err(error), Ok(Some(crs))) | (Ok(Some(crs)), Err(error)) => {
                (crs.is_meant_by(error) == Some(false)).then_some(error)
            }
            (Err(error), Err(other)) => error.differs_from(other).then_some(error),
            _ => None,
        };
        if let Some(error) = unusable {
            let cause = format!(
                "it is in another coordinate system than an earlier raster, and one of the two \
                 can't be used: {error}"
            );
            return Err(Error::new(path, cause, "export both in the system of x_m and y_m"));
        }
        if layer == Layer::Surface && !matches!(self.plane, Ok(Some(_))) && own != Ok(None) {
            self.plane = own.clone();
        }
        Ok(own.ok().flatten())
    }

    /// The system into which footprints are moved if sites are on a plane.
    pub(crate) fn plane(&self) -> Option<&Crs> {
        self.plane.as_ref().ok()?.as_ref().or(self.sources.crs.as_ref())
    }

    /// Warnings of where `terrain.crs` stood in. If the other layer needs that key, it was most likely
    /// not meant for this one, which is then refused.
    pub(crate) fn finish(self) -> Result<Vec<Error>> {
        let warn = |(layer, doubt): (Layer, Error)| {
            if self.reliant.iter().any(|&other| other != layer) {
                return Err(doubt);
            }
            let cause = format!("{}, so terrain.crs stands in for it", doubt.cause());
            Ok(Error::new(doubt.path(), cause, "check that the file is in that system"))
        };
        self.doubts.into_iter().map(warn).collect()
    }
}
