//! A coordinate system, and its conversions.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use crate::conversion::{DatumShift, LatLon, Projection, is_same_projection};
use crate::definition::Definition;
use crate::error::{CrsError, Stated, quoted};
use crate::units::Axes;
use crate::{arcinfo, epsg, wkt};

const WGS84: &str = "+proj=longlat +a=6378137 +rf=298.257223563";

/// A coordinate system that can be converted to and from WGS 84. It is cheap to clone, and displays
/// as its EPSG code or its name.
#[derive(Debug, Clone)]
pub struct Crs {
    name: String,
    definition: Arc<Definition>,
    axes: Axes,
    height_unit_m: Option<f64>,
    /// A geographic system has none.
    projection: Option<Arc<Projection>>,
    /// A datum that coincides with WGS 84 has none.
    shift: Option<DatumShift>,
}

impl Crs {
    /// Longitude and latitude in WGS 84, which is EPSG:4326.
    pub fn wgs84() -> Self {
        Self {
            name: "EPSG:4326".to_owned(),
            definition: Arc::new(Definition::parse(WGS84)),
            axes: Axes::Degrees,
            height_unit_m: None,
            projection: None,
            shift: None,
        }
    }

    /// The system with this EPSG code.
    pub fn from_epsg(code: u32) -> Result<Self, CrsError> {
        Self::new(
            format!("EPSG:{code}"),
            epsg::definition(code).ok_or_else(|| CrsError::unknown_code(code))?,
        )
    }

    /// Reads a `.prj` file: WKT of version 1 or 2, ESRI's WKT, or ArcInfo's lines of keys and values.
    pub fn from_wkt(text: &str) -> Result<Self, CrsError> {
        let text = text.trim_start_matches('\u{feff}');
        let (system, height_unit_m) = match arcinfo::is_arcinfo(text) {
            true => arcinfo::read(text),
            false => wkt::read(text),
        };
        match system.and_then(|(name, definition)| Self::new(name, definition)) {
            Ok(crs) => Ok(Self { height_unit_m, ..crs }),
            Err(error) => Err(error.with_height_unit(height_unit_m)),
        }
    }

    pub(crate) fn new(name: String, mut definition: Definition) -> Result<Self, CrsError> {
        let axes = definition.axes();
        let height_unit_m = definition.remove("vto_meter").and_then(|unit| unit.parse().ok());
        if definition.is_unshifted() {
            definition.remove("towgs84");
        }
        let refuse = |cause: &str| {
            let error = CrsError::new(format!("{name} {cause}")).with_height_unit(height_unit_m);
            error.with_axes(axes).of(Stated::Read(definition.clone()))
        };
        if let Some(cause) = fault(&definition) {
            return Err(refuse(cause));
        }
        if axes == Axes::Degrees && definition.is_unshifted() {
            return Ok(Self { name, height_unit_m, ..Self::wgs84() });
        }
        let projection = Projection::new(&definition).map(Arc::new);
        if projection.is_none() && axes != Axes::Degrees {
            return Err(refuse("has a projection that meshbeam can't convert"));
        }
        let shift = DatumShift::new(&definition);
        if shift.is_none() && !definition.is_unshifted() {
            return Err(refuse("has an impossible datum"));
        }
        Ok(Self { name, definition: Arc::new(definition), axes, height_unit_m, projection, shift })
    }

    /// Whether this is the system that a file stated and that could not be used, as when the file
    /// gives the same projection and ellipsoid, but names no datum. There is no answer if too little
    /// of the statement was understood.
    pub fn is_meant_by(&self, unusable: &CrsError) -> Option<bool> {
        match &unusable.stated {
            Stated::Nothing => None,
            Stated::UnknownCode(_) => Some(false),
            Stated::Unread => {
                let is_other = |axes| (axes == Axes::Degrees) != (self.axes == Axes::Degrees);
                unusable.axes().is_some_and(is_other).then_some(false)
            }
            Stated::Read(stated) if matches!(stated.get("shifts"), Some("none" | "disputed")) => {
                Some(false)
            }
            Stated::Read(stated) => Some(
                stated.has_ellipsoid_of(&self.definition)
                    && is_same_projection(&self.definition, stated) == Some(true),
            ),
        }
    }

    /// What the coordinates measure.
    pub fn axes(&self) -> Axes {
        self.axes
    }

    /// The metres in a unit of height, for a compound system that states one.
    pub fn height_unit_m(&self) -> Option<f64> {
        self.height_unit_m
    }

    /// Where `[easting, northing]` or `[longitude, latitude]` lies. There is no answer for
    /// coordinates that the system can't have.
    pub fn to_wgs84(&self, [x, y]: [f64; 2]) -> Option<LatLon> {
        if !x.is_finite() || !y.is_finite() {
            return None;
        }
        let own = match &self.projection {
            Some(projection) => projection.inverse([x, y])?,
            None => Some(LatLon { lat: y, lon: x }).filter(LatLon::is_valid)?,
        };
        self.shift.as_ref().map_or(Some(own), |shift| shift.forward(own))
    }

    /// The `[easting, northing]` or `[longitude, latitude]` of a place, if it has one.
    pub fn from_wgs84(&self, place: LatLon) -> Option<[f64; 2]> {
        if !place.lat.is_finite() || !place.lon.is_finite() {
            return None;
        }
        let own = self.shift.as_ref().map_or(Some(place), |shift| shift.inverse(place))?;
        self.projection.as_ref().map_or(Some([own.lon, own.lat]), |map| map.forward(own))
    }
}

impl CrsError {
    /// Whether two systems that can't be used are known to differ.
    pub fn differs_from(&self, other: &Self) -> bool {
        match (&self.stated, &other.stated) {
            (Stated::Read(a), Stated::Read(b)) => {
                !a.has_ellipsoid_of(b) || is_same_projection(a, b) == Some(false)
            }
            (Stated::UnknownCode(a), Stated::UnknownCode(b)) => a != b,
            _ => false,
        }
    }
}

/// Why a system can't be converted faithfully, whatever its projection.
fn fault(system: &Definition) -> Option<&'static str> {
    Some(if system.get("proj") == Some("geocent") {
        "is geocentric, and not a map's coordinate system"
    } else if system.axes() == Axes::Degrees && system.get("pm").is_some() {
        "does not count its longitudes from Greenwich"
    } else if system.get("angles").is_some() {
        "does not give its angles in degrees"
    } else if system.number("k").or(system.number("k_0")).is_some_and(|scale| scale < 0.5) {
        "has an impossible scale factor"
    } else if system.get("needs_grid").is_some() {
        "is on a datum that needs a grid of shifts, which meshbeam does not have"
    } else if system.get("shifts") == Some("disputed") {
        "is on a datum whose published shifts to WGS 84 disagree there by 10 m or more"
    } else if !system.has_datum_shift() {
        "is on a datum whose shift to WGS 84 meshbeam does not know, so positions could be \
         hundreds of metres off"
    } else {
        return None;
    })
}

/// Two systems are equal when they have the same parameters, whatever their names.
impl PartialEq for Crs {
    fn eq(&self, other: &Self) -> bool {
        self.definition == other.definition
    }
}

impl fmt::Display for Crs {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}

/// Reads `EPSG:27700`, `27700`, `EPSG:2263+6360`, an OGC URN or URL, `CRS84`, or WKT.
impl FromStr for Crs {
    type Err = CrsError;

    fn from_str(text: &str) -> Result<Self, CrsError> {
        if text.contains('[') {
            return Self::from_wkt(text);
        }
        let lower = text.trim().to_ascii_lowercase();
        if lower.trim_end_matches('h').ends_with("crs84")
            || matches!(lower.as_str(), "wgs84" | "wgs 84")
        {
            return Ok(Self::wgs84());
        }
        let unreadable = || {
            CrsError::new(format!(
                "{} is not a coordinate system such as \"EPSG:27700\"",
                quoted(text)
            ))
        };
        let code = |text: &str| {
            // A link may end in a format, as in `spatialreference.org/ref/epsg/4326/proj4/`.
            let text = text.trim_end_matches('/');
            let formats = ["/proj4", "/ogcwkt", "/esriwkt"];
            let text = formats.iter().find_map(|end| text.strip_suffix(end)).unwrap_or(text);
            let digits = text.rsplit([':', '/', ' ']).next().unwrap_or(text);
            let digits = digits.trim_start_matches("epsg");
            let is_epsg = text.contains("epsg") || digits == text;
            digits.parse::<u32>().ok().filter(|_| is_epsg).ok_or_else(unreadable)
        };
        let compound = lower.strip_prefix("urn:ogc:def:crs,").and_then(|urn| urn.split_once(','));
        let Some((horizontal, vertical)) = compound.or(lower.split_once('+')) else {
            return Self::from_epsg(code(&lower)?);
        };
        let height_unit_m = Some(epsg::height_unit_m(code(vertical)?).unwrap_or(1.0));
        Ok(Self { height_unit_m, ..Self::from_epsg(code(horizontal)?)? })
    }
}
