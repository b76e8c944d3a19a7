//! Coordinate reference systems, read from EPSG codes, WKT or GeoTIFF keys, and converted to and
//! from WGS 84. A system is within 10 m of where PROJ puts it, or it is refused.
//!
//! ```
//! use meshbeam_crs::Crs;
//!
//! let utm: Crs = "EPSG:32632".parse()?;
//! let place = utm.to_wgs84([500_000.0, 0.0]).unwrap();
//! assert!(place.lat.abs() < 1e-9 && (place.lon - 9.0).abs() < 1e-9);
//! # Ok::<(), meshbeam_crs::CrsError>(())
//! ```
//!
//! Coordinates are always `[easting, northing]` or `[longitude, latitude]`, as GIS files hold them,
//! whatever order the EPSG registry gives the axes.

mod arcinfo;
mod conversion;
mod crs;
mod datum;
mod definition;
mod epsg;
mod error;
mod geokeys;
mod projection;
mod units;
mod wkt;
mod wkt_tree;

pub use conversion::LatLon;
pub use crs::Crs;
pub use error::CrsError;
pub use geokeys::GeoKeys;
pub use units::{Axes, FOOT_M, US_FOOT_M, metres_per};
