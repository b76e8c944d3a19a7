//! Heights from rasters and building footprints, and lines of sight over them. It knows nothing of
//! networks. Rasters may be larger than memory: only the tiles that lines cross are read, through
//! capped caches. Everything can be called from many threads at once.
//!
//! ```
//! use meshbeam_terrain::{Frame, Rules, Sources, Terrain, Verdict};
//!
//! // A ridge, 20 m high, across three rows of 100 m cells.
//! let folder = tempfile::tempdir()?;
//! let path = folder.path().join("ridge.asc");
//! let header = "ncols 5\nnrows 3\nxllcenter 0\nyllcenter 0\ncellsize 100\n";
//! std::fs::write(&path, header.to_owned() + &"0 0 20 0 0\n".repeat(3))?;
//!
//! let mut sources = Sources::new(Frame::Plane);
//! sources.surface.push(path);
//! let terrain = Terrain::open(&sources)?;
//! let rules = Rules::default();
//! let west = terrain.antenna([0.0, 100.0], None, 15.0, &rules)?;
//! let east = terrain.antenna([400.0, 100.0], None, 15.0, &rules)?;
//! let line = terrain.judge(&west, &east, &rules)?;
//! assert_eq!(line.radio, Verdict::Blocked);
//! assert_eq!(line.obstacle.unwrap().distance_m.round(), 200.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod clearance;
mod error;
mod footprints;
mod frame;
pub mod limits;
mod profile;
mod raster;
mod rules;
mod sources;
mod surface;
mod systems;
mod terrain;
#[cfg(feature = "testing")]
pub mod testing;
mod text;
mod walk;

pub use clearance::{Line, Obstacle, Verdict};
pub use error::Error;
pub use footprints::{BuildingCounts, HeightProperty, height_properties};
pub use frame::{Frame, Point};
pub use rules::Rules;
pub use sources::{Buildings, Sources};
pub use terrain::{Antenna, Terrain};
