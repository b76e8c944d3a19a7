//! Footprints in GeoJSON: a collection, or one feature to a line. Features are read one at a time.
//!
//! The `geojson` crate's streaming reader starts at a file's first `[`, even that of a `bbox`. It also
//! drops the `crs`, and has no limit on a feature's size.

use std::cell::Cell;
use std::fmt;
use std::io::{self, BufReader, Read};
use std::path::Path;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

use super::feature::{Feature, Ring, Sink, too_large};
use crate::error::{Error, Result};
use crate::systems::StatedCrs;
use crate::{limits, text};

pub(super) fn read(path: &Path, sink: Sink) -> Result<StatedCrs> {
    let bytes_read = Cell::new(0);
    let metered = Metered { source: text::decoded(text::open(path)?.0), bytes_read: &bytes_read };
    let mut source = BufReader::new(metered);
    let mut json = serde_json::Deserializer::from_reader(&mut source);
    let mut reader = Reader {
        path,
        sink,
        bytes_read: &bytes_read,
        count: 0,
        crs: Ok(None),
        last_crs: None,
        failure: None,
    };
    loop {
        if let Err(error) = (&mut reader).deserialize(&mut json) {
            return Err(reader.failure.unwrap_or_else(|| {
                match bytes_read.get() > limits::FEATURE_BYTES {
                    true => too_large(path, reader.count + 1),
                    false => Error::damaged(path, format!("it is not valid GeoJSON: {error}")),
                }
            }));
        }
        if json.end().is_ok() {
            return Ok(reader.crs);
        }
    }
}

/// Fails once too much has been read since the count was last reset.
struct Metered<'a, R> {
    source: R,
    bytes_read: &'a Cell<usize>,
}

impl<R: Read> Read for Metered<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.bytes_read.set(self.bytes_read.get() + count);
        match self.bytes_read.get() > limits::FEATURE_BYTES {
            true => Err(io::ErrorKind::FileTooLarge.into()),
            false => Ok(count),
        }
    }
}

struct Reader<'a> {
    path: &'a Path,
    sink: Sink<'a>,
    bytes_read: &'a Cell<usize>,
    count: usize,
    crs: StatedCrs,
    /// The name that `crs` was read from.
    last_crs: Option<Value>,
    /// Serde can carry only a message, so the real error waits here.
    failure: Option<Error>,
}

impl Reader<'_> {
    /// GeoJSON from before RFC 7946 may name a coordinate system, give its code, or link to it.
    fn note_crs<E: de::Error>(&mut self, crs: Option<&Value>) -> std::result::Result<(), E> {
        let name = crs.and_then(|crs| {
            let inner = ["name", "code", "href"].iter().find_map(|key| crs["properties"].get(key));
            inner.or(crs.is_string().then_some(crs))
        });
        let is_new = |name: &&Value| !name.is_null() && Some(*name) != self.last_crs.as_ref();
        let Some(name) = name.filter(is_new).filter(|name| *name != "") else { return Ok(()) };
        let stated = name.as_str().map_or_else(|| name.to_string().parse(), str::parse).map(Some);
        if self.last_crs.is_some() && stated != self.crs {
            let cause = "its features are in different coordinate systems";
            self.failure = Some(Error::new(self.path, cause, "export them all in one"));
            return Err(E::custom(""));
        }
        (self.crs, self.last_crs) = (stated, Some(name.clone()));
        Ok(())
    }

    fn take<E: de::Error>(&mut self, mut object: Map<String, Value>) -> std::result::Result<(), E> {
        self.bytes_read.set(0);
        self.count += 1;
        let mut feature = Feature::default();
        if let Some(Value::Object(properties)) = object.remove("properties") {
            feature.properties.extend(properties.into_iter().filter_map(
                |(name, value)| match value {
                    Value::String(text) => Some((name, text)),
                    Value::Number(number) => Some((name, number.to_string())),
                    _ => None,
                },
            ));
        }
        let geometry = object.get("geometry").unwrap_or(&Value::Null);
        // PostGIS names the system in each geometry.
        self.note_crs(object.get("crs"))?;
        self.note_crs(geometry.get("crs"))?;
        let taken = match add_rings(geometry, &mut feature.rings) {
            Some(()) => (self.sink)(feature),
            None => Err(Error::damaged(
                self.path,
                format!("feature {} has a polygon that is not lists of numbers", self.count),
            )),
        };
        self.failure = taken.err();
        self.failure.as_ref().map_or(Ok(()), |_| Err(E::custom("")))
    }
}

/// Points and lines have no area, and add nothing.
fn add_rings(geometry: &Value, rings: &mut Vec<Ring>) -> Option<()> {
    let polygons = match geometry["type"].as_str() {
        Some("Polygon") => std::slice::from_ref(&geometry["coordinates"]),
        Some("MultiPolygon") => geometry["coordinates"].as_array()?,
        Some("GeometryCollection") => {
            return geometry["geometries"]
                .as_array()?
                .iter()
                .try_for_each(|part| add_rings(part, rings));
        }
        Some("Point" | "MultiPoint" | "LineString" | "MultiLineString") => &[],
        _ => return geometry.is_null().then_some(()),
    };
    for polygon in polygons {
        for (index, ring) in polygon.as_array()?.iter().enumerate() {
            let corners =
                ring.as_array()?.iter().map(|at| Some([at[0].as_f64()?, at[1].as_f64()?]));
            rings.push(Ring { corners: corners.collect::<Option<_>>()?, is_hole: index > 0 });
        }
    }
    Some(())
}

impl<'de> DeserializeSeed<'de> for &mut Reader<'_> {
    type Value = ();

    fn deserialize<D: de::Deserializer<'de>>(self, json: D) -> std::result::Result<(), D::Error> {
        json.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Reader<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("a feature, or a collection or list of features")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut features: A) -> std::result::Result<(), A::Error> {
        while let Some(feature) = features.next_element()? {
            self.take(feature)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut members: A) -> std::result::Result<(), A::Error> {
        let mut object = Map::new();
        while let Some(key) = members.next_key::<String>()? {
            if key == "features" {
                members.next_value_seed(&mut *self)?;
            } else {
                object.insert(key, members.next_value()?);
            }
        }
        self.note_crs(object.get("crs"))?;
        if object.contains_key("geometry") { self.take(object) } else { Ok(()) }
    }
}
