//! The keys in which a GeoTIFF states its coordinate system and its unit of height.

use std::collections::BTreeMap;

use crate::conversion::is_same_projection;
use crate::crs::Crs;
use crate::definition::Definition;
use crate::error::CrsError;
use crate::projection::{Parameters, projection};
use crate::units::{Axes, metres_per_code};
use crate::{datum, epsg};

const MODEL_TYPE: u16 = 1024;
const RASTER_TYPE: u16 = 1025;
const GEOGRAPHIC_CRS: u16 = 2048;
const DATUM: u16 = 2050;
const PRIME_MERIDIAN: u16 = 2051;
const ANGULAR_UNITS: u16 = 2054;
const ELLIPSOID: u16 = 2056;
const SEMI_MAJOR_AXIS: u16 = 2057;
const SEMI_MINOR_AXIS: u16 = 2058;
const INVERSE_FLATTENING: u16 = 2059;
const PRIME_MERIDIAN_LONGITUDE: u16 = 2061;
const TO_WGS84: u16 = 2062;
const PROJECTED_CRS: u16 = 3072;
const PROJECTION: u16 = 3074;
const METHOD: u16 = 3075;
const LINEAR_UNITS: u16 = 3076;
const LINEAR_UNIT_SIZE: u16 = 3077;
const VERTICAL_CRS: u16 = 4096;
const VERTICAL_DATUM: u16 = 4098;
const VERTICAL_UNITS: u16 = 4099;
const USER_DEFINED: u32 = 32767;
const GREENWICH: u32 = 8901;
const OWN_SYSTEM: &str = "the file's own coordinate system";

/// A GeoTIFF's key directory.
#[derive(Debug, Clone, Default)]
pub struct GeoKeys {
    numbers: BTreeMap<u16, Vec<f64>>,
    /// Parts such as `Datum = D_Israel`, each ended by `|`.
    citations: String,
    /// Of the standard: 0 or 1.
    minor_revision: u16,
}

impl GeoKeys {
    /// Reads the values of the tags 34735 (the directory), 34736 (doubles) and 34737 (text).
    pub fn new(directory: &[u16], doubles: &[f64], text: &str) -> Self {
        let mut numbers = BTreeMap::new();
        for &[key, location, count, value] in directory.as_chunks().0.iter().skip(1) {
            let (first, count) = (usize::from(value), usize::from(count));
            let values = match location {
                0 => Some(vec![f64::from(value)]),
                34736 if count <= 7 => doubles.get(first..first + count).map(<[f64]>::to_vec),
                _ => None,
            };
            numbers.extend(values.map(|values| (key, values)));
        }
        let minor_revision = directory.get(2).copied().unwrap_or(0);
        Self { numbers, citations: text.to_owned(), minor_revision }
    }

    /// Whether the Z terms of the pixel scale and the tie point apply to the values. Many writers fill
    /// them carelessly, so GDAL heeds them only in GeoTIFF 1.1 with a vertical system.
    pub fn scales_heights(&self) -> bool {
        let is_vertical = match self.code(VERTICAL_CRS) {
            Some(code) => epsg::definition(code).is_none(),
            None => [VERTICAL_CRS, VERTICAL_DATUM, VERTICAL_UNITS].iter().any(|&key| self.has(key)),
        };
        self.minor_revision >= 1 && is_vertical
    }

    /// Whether the georeferencing gives the centres of cells, and not their corners.
    pub fn cells_are_points(&self) -> bool {
        self.code(RASTER_TYPE) == Some(2)
    }

    /// The metres in a unit of height, where the keys state one.
    pub fn height_unit_m(&self) -> Result<Option<f64>, CrsError> {
        match self.code(VERTICAL_UNITS) {
            Some(code) => metres_per_code(code).map(Some).ok_or_else(|| {
                CrsError::new(format!("heights are in an unknown unit, with the EPSG code {code}"))
            }),
            None => {
                Ok(self.code(VERTICAL_CRS).map(|code| epsg::height_unit_m(code).unwrap_or(1.0)))
            }
        }
    }

    /// The coordinate system, where the keys state one.
    pub fn crs(&self) -> Result<Option<Crs>, CrsError> {
        let is_projected = self.code(MODEL_TYPE) == Some(1)
            || [PROJECTED_CRS, PROJECTION, METHOD].iter().any(|&key| self.has(key));
        let code = self.code(if is_projected { PROJECTED_CRS } else { GEOGRAPHIC_CRS });
        let is_geographic = !is_projected
            && (self.code(MODEL_TYPE) == Some(2) || code.is_some() && self.unit_m().is_none());
        // ESRI's software puts a whole WKT in a citation, and may give only its datum a code.
        let crs =
            match (code.filter(|_| is_projected || is_geographic), self.cited("ESRI PE String")) {
                (Some(code), None) => self.registered(code),
                (Some(code), Some(_))
                    if self.code(MODEL_TYPE).is_some() && epsg::definition(code).is_some() =>
                {
                    self.registered(code)
                }
                (_, Some(wkt)) => Crs::from_wkt(wkt),
                (None, None) if is_projected => {
                    self.projected().and_then(|system| Crs::new(OWN_SYSTEM.to_owned(), system))
                }
                (None, None) if is_geographic => self.datum().and_then(|datum| {
                    let definition = Definition::parse("+proj=longlat").on_datum_of(&datum);
                    Crs::new(OWN_SYSTEM.to_owned(), definition)
                }),
                (None, None) if self.unit_m().is_none() => return Ok(None),
                (None, None) => Err(CrsError::local()),
            };
        crs.map(Some).map_err(|error| match (error.axes(), self.unit_m()) {
            (None, Some(unit_m)) => error.with_axes(Axes::Length { unit_m }),
            (None, None) if !is_projected => error.with_axes(Axes::Degrees),
            _ => error,
        })
    }

    fn has(&self, key: u16) -> bool {
        self.numbers.contains_key(&key)
    }

    fn cited(&self, label: &str) -> Option<&str> {
        self.citations.split_once(&format!("{label} = "))?.1.split('|').next()
    }

    fn number(&self, keys: &[u16]) -> Option<f64> {
        keys.iter().find_map(|key| self.numbers.get(key)?.first().copied())
    }

    fn code(&self, key: u16) -> Option<u32> {
        self.number(&[key]).map(|code| code as u32).filter(|&c| c != 0 && c != USER_DEFINED)
    }

    fn unit_m(&self) -> Option<f64> {
        self.code(LINEAR_UNITS).and_then(metres_per_code).or(self.number(&[LINEAR_UNIT_SIZE]))
    }

    fn registered(&self, code: u32) -> Result<Crs, CrsError> {
        let mut definition = epsg::definition(code).ok_or_else(|| CrsError::unknown_code(code))?;
        if let Axes::Length { unit_m } = definition.axes() {
            // LiDAR is often delivered in feet under the code of a system in metres.
            if let Some(stated_m) = self.unit_m().filter(|stated| (stated - unit_m).abs() > 1e-9) {
                definition.set_unit(stated_m);
            }
            // As in GDAL, other keys overrule the code.
            if let Ok(spelt) = self.projected()
                && is_same_projection(&definition, &spelt) == Some(false)
            {
                return Crs::new(OWN_SYSTEM.to_owned(), spelt);
            }
            if let Some(datum) = self.code(GEOGRAPHIC_CRS).and_then(epsg::definition)
                && !(datum.is_unshifted() && definition.is_unshifted())
                && self.code(GEOGRAPHIC_CRS) != epsg::base(code)
            {
                return Crs::new(OWN_SYSTEM.to_owned(), definition.on_datum_of(&datum));
            }
        }
        Crs::new(format!("EPSG:{code}"), definition)
    }

    fn stated_shift(&self) -> &[f64] {
        self.numbers.get(&TO_WGS84).map_or(&[], Vec::as_slice)
    }

    fn datum(&self) -> Result<Definition, CrsError> {
        if self.code(ANGULAR_UNITS).is_some_and(|unit| unit != 9102 && unit != 9122) {
            return Err(CrsError::new("the coordinate system's angles are not in degrees"));
        }
        match self.code(GEOGRAPHIC_CRS).and_then(epsg::definition) {
            Some(known) if known.has_datum_shift() => return Ok(known),
            Some(known) => return Ok(datum::with_stated_shift(known, self.stated_shift())),
            None => {}
        }
        let code = self.code(DATUM).map(|code| format!("EPSG:{code}"));
        let names = [code.as_deref(), self.cited("Datum"), self.cited("GCS Name")];
        let names: Vec<_> = names.into_iter().flatten().collect();
        let mut definition = datum::named(&names, self.ellipsoid())?;
        match (self.number(&[PRIME_MERIDIAN_LONGITUDE]), self.code(PRIME_MERIDIAN)) {
            (Some(0.0), _) | (None, Some(GREENWICH)) => drop(definition.remove("pm")),
            (Some(degrees), _) => definition.set("pm", degrees),
            (None, Some(_)) if definition.get("pm").is_none() => {
                return Err(CrsError::new("the coordinate system's prime meridian is not known"));
            }
            (None, _) => {}
        }
        Ok(datum::with_stated_shift(definition, self.stated_shift()))
    }

    fn ellipsoid(&self) -> Option<Definition> {
        let Some(major) = self.number(&[SEMI_MAJOR_AXIS]) else {
            let is_modern = matches!(self.code(ELLIPSOID), Some(7019 | 7030));
            return is_modern.then(|| datum::ellipsoid(6_378_137.0, 298.257_222_101));
        };
        let minor = self.number(&[SEMI_MINOR_AXIS]).filter(|&minor| minor != major);
        let from_axes = minor.map(|minor| major / (major - minor));
        Some(datum::ellipsoid(
            major,
            self.number(&[INVERSE_FLATTENING]).or(from_axes).unwrap_or(0.0),
        ))
    }

    fn projected(&self) -> Result<Definition, CrsError> {
        let unit_m = match (self.unit_m(), self.code(LINEAR_UNITS)) {
            (None, Some(code)) => {
                let cause =
                    format!("coordinates are in an unknown unit, with the EPSG code {code}");
                return Err(CrsError::new(cause));
            }
            (unit_m, _) => unit_m.unwrap_or(1.0),
        };
        let utm = match self.code(PROJECTION) {
            Some(code @ 16001..=16060) => epsg::definition(code - 16000 + 32600),
            Some(code @ 16101..=16160) => epsg::definition(code - 16100 + 32700),
            _ => None,
        };
        let spelt = || projection(self.method()?, &self.parameters(unit_m));
        let mut definition = utm.map_or_else(spelt, Ok)?.on_datum_of(&self.datum()?);
        definition.set_unit(unit_m);
        Ok(datum::with_shifts_of_its_area(definition))
    }

    fn method(&self) -> Result<&'static str, CrsError> {
        Ok(match self.code(METHOD) {
            Some(1) => "Transverse_Mercator",
            Some(3) => "Hotine_Oblique_Mercator",
            Some(7) => "Mercator",
            Some(8 | 9) => "Lambert_Conformal_Conic",
            Some(10) => "Lambert_Azimuthal_Equal_Area",
            Some(11) => "Albers",
            Some(14) => "Stereographic",
            Some(15) => "Polar_Stereographic",
            Some(16) => "Oblique_Stereographic",
            Some(18) => "Cassini",
            Some(22) => "Polyconic",
            Some(9815) => "Hotine_Oblique_Mercator_Azimuth_Center",
            _ => {
                let cause = "the projection is not one that meshbeam reads without an EPSG code";
                return Err(CrsError::new(cause));
            }
        })
    }

    /// Each parameter has a key for the natural origin, the false origin and the centre.
    fn parameters(&self, unit_m: f64) -> Parameters {
        Parameters {
            latitude: self.number(&[3081, 3085, 3089]),
            longitude: self.number(&[3095, 3080, 3084, 3088]),
            parallels: [self.number(&[3078]), self.number(&[3079])],
            scale: self.number(&[3092, 3093]),
            azimuth: self.number(&[3094]),
            grid_angle: self.number(&[3096]),
            false_easting_m: self.number(&[3082, 3086, 3090]).unwrap_or(0.0) * unit_m,
            false_northing_m: self.number(&[3083, 3087, 3091]).unwrap_or(0.0) * unit_m,
        }
    }
}
