//! The two steps between a system and WGS 84: its projection, and the shift of its datum.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use proj4rs::Proj;
use proj4rs::adaptors::transform_vertex_2d;

use crate::definition::Definition;
use crate::epsg;
use crate::units::Axes;

const WORLD: [f64; 4] = [-180.0, -90.0, 180.0, 90.0];
const METRES_PER_DEGREE: f64 = 111_200.0;

static WGS84: LazyLock<Option<Proj>> =
    LazyLock::new(|| Proj::from_proj_string("+proj=longlat +datum=WGS84").ok());
/// Each of many thousand tiles may be on the same datum, so its shifts are built once.
static REGISTERED: LazyLock<HashMap<u32, DatumShift>> = LazyLock::new(|| {
    let mut lists = HashMap::<_, Vec<_>>::new();
    for (code, area, helmert) in epsg::shifts() {
        let region = epsg::definition(code).and_then(|datum| Region::new(&datum, area, helmert));
        lists.entry(code).or_default().extend(region);
    }
    lists.into_iter().map(|(code, regions)| (code, DatumShift(regions.into()))).collect()
});

/// A place in WGS 84.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct LatLon {
    /// Degrees north.
    pub lat: f64,
    /// Degrees east.
    pub lon: f64,
}

impl LatLon {
    pub(crate) fn is_valid(&self) -> bool {
        self.lat.abs() <= 90.0 && self.lon.abs() <= 360.0
    }

    fn from_radians((lon, lat): (f64, f64)) -> Option<Self> {
        Some(Self { lat: lat.to_degrees(), lon: lon.to_degrees() }).filter(Self::is_valid)
    }

    fn radians(self) -> (f64, f64) {
        (self.lon.to_radians(), self.lat.to_radians())
    }

    /// Good for places that are close together.
    fn distance_m(self, other: Self) -> f64 {
        let east = (self.lon - other.lon + 180.0).rem_euclid(360.0) - 180.0;
        METRES_PER_DEGREE * (east * self.lat.to_radians().cos()).hypot(self.lat - other.lat)
    }
}

/// Between a system's coordinates, and longitude and latitude on its own datum.
#[derive(Debug)]
pub(crate) struct Projection {
    own: Proj,
    geographic: Proj,
    unit_m: f64,
}

impl Projection {
    /// There is none for a geographic system, or for a method that proj4rs lacks.
    pub(crate) fn new(definition: &Definition) -> Option<Self> {
        let Axes::Length { unit_m } = definition.axes() else { return None };
        let build = |of: Definition| Proj::from_proj_string(&of.without_shift().to_string()).ok();
        let (own, geographic) = (build(definition.clone())?, build(definition.geographic())?);
        (own.has_inverse() && own.has_forward()).then_some(Self { own, geographic, unit_m })
    }

    pub(crate) fn forward(&self, place: LatLon) -> Option<[f64; 2]> {
        let (x, y) = transform_vertex_2d(&self.geographic, &self.own, place.radians()).ok()?;
        (x.is_finite() && y.is_finite()).then_some([x, y])
    }

    pub(crate) fn inverse(&self, [x, y]: [f64; 2]) -> Option<LatLon> {
        let radians = transform_vertex_2d(&self.own, &self.geographic, (x, y)).ok()?;
        let place = LatLon::from_radians(radians)?;
        // Far outside its zone, a projection's series gives a plausible and wrong place.
        let [back_x, back_y] = self.forward(place)?;
        ((back_x - x).hypot(back_y - y) * self.unit_m <= 1.0).then_some(place)
    }
}

/// Whether two systems lay out the same map, whatever their datums, if that can be worked out.
pub(crate) fn is_same_projection(a: &Definition, b: &Definition) -> Option<bool> {
    if a.axes() == Axes::Degrees || b.axes() == Axes::Degrees {
        return Some(a.axes() == b.axes());
    }
    let (first, second) = (Projection::new(a)?, Projection::new(b)?);
    let near_origin = [("x_0", 9e4), ("y_0", 7e4)]
        .map(|(key, offset_m)| (a.number(key).unwrap_or(0.0) + offset_m) / first.unit_m);
    let place = first.inverse(near_origin)?;
    Some(second.inverse(near_origin).is_some_and(|other| place.distance_m(other) < 1.0))
}

/// A Helmert shift, and where it holds.
#[derive(Debug)]
struct Region {
    /// West, south, east and north.
    area: [f64; 4],
    datum: Proj,
}

impl Region {
    fn new(system: &Definition, area: [f64; 4], helmert: &str) -> Option<Self> {
        let mut datum = system.geographic().without_shift();
        datum.set("towgs84", helmert);
        Some(Self { area, datum: Proj::from_proj_string(&datum.to_string()).ok()? })
    }

    /// A box that crosses longitude 180 has its east below its west.
    fn width(&self) -> f64 {
        let [west, _, east, _] = self.area;
        if east < west { east - west + 360.0 } else { east - west }
    }

    fn holds(&self, LatLon { lat, lon }: LatLon) -> bool {
        let [west, south, _, north] = self.area;
        (south..=north).contains(&lat) && (lon - west).rem_euclid(360.0) <= self.width()
    }

    fn forward(&self, place: LatLon) -> Option<LatLon> {
        let radians = transform_vertex_2d(&self.datum, WGS84.as_ref()?, place.radians());
        LatLon::from_radians(radians.ok()?)
    }

    fn inverse(&self, place: LatLon) -> Option<LatLon> {
        let radians = transform_vertex_2d(WGS84.as_ref()?, &self.datum, place.radians());
        LatLon::from_radians(radians.ok()?)
    }
}

/// From a datum to WGS 84. An old datum has a shift for each country or region, and they may differ
/// by tens of metres. As in PROJ, the first whose box holds a place counts.
#[derive(Debug, Clone)]
pub(crate) struct DatumShift(Arc<[Region]>);

impl DatumShift {
    pub(crate) fn new(definition: &Definition) -> Option<Self> {
        match definition.get("towgs84") {
            Some(helmert) => Some(Self([Region::new(definition, WORLD, helmert)?].into())),
            None => REGISTERED.get(&definition.get("shifts")?.parse().ok()?).cloned(),
        }
    }

    pub(crate) fn forward(&self, own: LatLon) -> Option<LatLon> {
        // The boxes are in WGS 84, which makes this the reverse of `inverse` at their edges too.
        self.0.iter().find_map(|region| region.forward(own).filter(|&place| region.holds(place)))
    }

    pub(crate) fn inverse(&self, place: LatLon) -> Option<LatLon> {
        self.0.iter().find(|region| region.holds(place))?.inverse(place)
    }

    /// How far another shift is from each of these, at three places across its box.
    pub(crate) fn gaps_m(&self, other: &Self) -> Vec<f64> {
        let gap_m = |region: &Region, part: f64| {
            let [west, south, _, north] = region.area;
            let place =
                LatLon { lat: south + part * (north - south), lon: west + part * region.width() };
            Some(region.inverse(place)?.distance_m(other.inverse(place)?))
        };
        let local = self.0.iter().filter(|region| region.area != WORLD);
        local.flat_map(|region| [0.1, 0.5, 0.9].map(|part| gap_m(region, part))).flatten().collect()
    }
}
