//! Reads the points and lines of KML.
//!
//! The document is streamed, because parsers that build a tree recurse and have no depth limit.

use std::fmt::Display;

use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::{Feature, LatLon};
use crate::error::{Fault, Location, Log};
use crate::input::{Lines, too_deep};
use crate::limits;
use crate::table::cell;
use crate::wording::quoted;

pub(crate) fn read(text: &str, file: &Location, log: &mut Log) -> Result<Vec<Feature>, Fault> {
    let lines = Lines::of(text);
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let mut document = Document::default();
    loop {
        let offset = reader.buffer_position() as usize;
        let at = || file.line(lines.at(offset));
        match reader.read_event().map_err(|error| malformed(&at(), error))? {
            Event::Start(tag) => document.open(&tag, at())?,
            Event::End(_) => {
                log.keep(document.close());
            }
            Event::Text(text) => document.text.push_str(&text),
            Event::CData(text) => document.text.push_str(&text),
            Event::GeneralRef(name) => {
                let entity = format!("&{};", &*name);
                match unescape(&entity) {
                    Ok(text) => document.text.push_str(&text),
                    Err(_) if &*name == "nbsp" => document.text.push(' '),
                    Err(_) => {
                        return Err(malformed(&at(), format!("{} is unknown", quoted(&entity))));
                    }
                }
            }
            Event::Eof if document.path.is_empty() => break,
            Event::Eof => return Err(malformed(&at(), "it ends too soon")),
            _ => {}
        }
    }
    if document.links_elsewhere {
        log.warn(
            file,
            "a NetworkLink is not followed; save its contents into this file to use them",
        );
    }
    Ok(document.features)
}

#[derive(Default)]
struct Document {
    /// The names of the open elements.
    path: Vec<String>,
    /// The text since the last tag.
    text: String,
    /// The `name` attribute of the last `Data` or `SimpleData`.
    property: String,
    placemark: Option<Feature>,
    features: Vec<Feature>,
    links_elsewhere: bool,
}

impl Document {
    fn open(&mut self, tag: &BytesStart, at: Location) -> Result<(), Fault> {
        let name = tag.name().0.rsplit(':').next().unwrap_or_default();
        match name {
            _ if self.path.len() == limits::NESTING => return Err(too_deep(&at)),
            "Placemark" => self.placemark = Some(Feature::new(at)),
            "kml" | "Document" | "Folder" => {}
            _ if self.path.is_empty() => {
                let cause = format!("this is not KML, as it starts with the tag {}", quoted(name));
                return Err(at.fault(cause, "save it as KML, GeoJSON, CSV or xlsx"));
            }
            "NetworkLink" => self.links_elsewhere = true,
            "Data" | "SimpleData" => {
                self.property.clear();
                if let Some(name) = tag.try_get_attribute("name").map_err(|e| malformed(&at, e))? {
                    let name = name.normalized_value(XmlVersion::default());
                    self.property += &name.map_err(|error| malformed(&at, error))?;
                }
            }
            _ => {}
        }
        self.path.push(name.to_owned());
        self.text.clear();
        Ok(())
    }

    fn close(&mut self) -> Result<(), Fault> {
        let name = self.path.pop().unwrap_or_default();
        let text = std::mem::take(&mut self.text);
        let text = cell::trim(&text);
        let Some(placemark) = &mut self.placemark else { return Ok(()) };
        match (self.path.last().map_or("", String::as_str), name.as_str()) {
            (_, "Placemark") => self.features.extend(self.placemark.take()),
            ("Placemark", "name") => {
                placemark.properties.push(("placemark name".into(), text.into()))
            }
            ("Data", "value") | (_, "SimpleData") => {
                placemark.properties.push((std::mem::take(&mut self.property), text.into()));
            }
            ("Point", "coordinates") => placemark.points.extend(positions(text, &placemark.at)?),
            ("LineString", "coordinates") => placemark.lines.push(positions(text, &placemark.at)?),
            _ => {}
        }
        Ok(())
    }
}

fn positions(text: &str, at: &Location) -> Result<Vec<LatLon>, Fault> {
    // Spaces part one position from the next, but people also type them after the commas.
    let tight = text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let position = |tuple: &str| {
        let number = |part: &str| part.parse().ok().filter(|value: &f64| value.is_finite());
        match tuple.split(',').map(number).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[lon, lat] | &[lon, lat, _]) => Ok(LatLon { lat, lon }),
            _ => Err(at.fault(
                format!("{} is not a position", quoted(tuple)),
                "write it as longitude,latitude with decimal points",
            )),
        }
    };
    tight.split_whitespace().map(position).collect()
}

fn malformed(at: &Location, why: impl Display) -> Fault {
    at.fault(format!("this is not valid XML: {why}"), "save the file again, or correct it there")
}
