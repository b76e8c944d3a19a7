//! What GDAL notes about a raster in XML: in a TIFF's tag, or in an `.aux.xml` file beside any raster.

use std::io::Read;
use std::path::Path;

use meshbeam_crs::{Crs, metres_per};
use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, escape};

use super::header::Raster;
use crate::advice::convert;
use crate::error::{Error, Result};
use crate::limits;
use crate::text::{self, number, quoted};

/// All but `alpha_band` and the position are of the first band.
#[derive(Default)]
pub(super) struct Notes {
    nodata: Vec<f32>,
    scale: Option<f64>,
    offset: Option<f64>,
    unit: Option<String>,
    crs: Option<String>,
    pub(super) transform: Option<[f64; 6]>,
    /// Counted from 0.
    pub(super) alpha_band: Option<u64>,
}

impl Notes {
    pub(super) fn beside(raster: &Path) -> Result<Self> {
        let Some(path) = text::companion(raster, "aux.xml") else {
            return check_erdas_file(raster).map(|()| Self::default());
        };
        let (file, bytes) = text::open(&path)?;
        if bytes > limits::SIDE_FILE_BYTES as u64 {
            let cause = format!("it is over the limit of {} MiB", limits::SIDE_FILE_BYTES >> 20);
            return Err(Error::new(&path, cause, "remove its histograms and tables"));
        }
        let mut xml = String::new();
        text::decoded(file).read_to_string(&mut xml).map_err(|error| Error::io(&path, &error))?;
        Self::parse(&path, &xml)
    }

    pub(super) fn parse(path: &Path, xml: &str) -> Result<Self> {
        let damaged = |detail: &dyn ToString| Error::damaged(path, detail.to_string());
        let (mut notes, mut reader) = (Self::default(), Reader::from_str(xml));
        reader.config_mut().allow_dangling_amp = true;
        let (mut open, mut text) = (Vec::new(), String::new());
        loop {
            match reader.read_event().map_err(|error| damaged(&error))? {
                Event::Start(tag) => {
                    open.push(tag);
                    text.clear();
                }
                Event::Text(part) => text.push_str(&part),
                Event::CData(part) => text.push_str(&part),
                Event::GeneralRef(name) => {
                    text.push_str(&escape::unescape(&format!("&{};", &*name)).unwrap_or_default());
                }
                Event::End(_) => {
                    notes.take(path, &open, std::mem::take(&mut text).trim())?;
                    open.pop();
                }
                Event::Eof if open.is_empty() => return Ok(notes),
                Event::Eof => return Err(damaged(&"its XML ends early")),
                _ => {}
            }
        }
    }

    /// Takes the text of the last of these nested elements.
    fn take(&mut self, path: &Path, open: &[BytesStart], text: &str) -> Result<()> {
        let ([.., tag], false) = (open, text.is_empty() || open.len() > 4) else { return Ok(()) };
        let names: Vec<_> = open.iter().map(|tag| tag.name().0.to_ascii_lowercase()).collect();
        let index = |tag, name| attribute(tag, name).and_then(|text| text.parse::<u64>().ok());
        let key = attribute(tag, "key").or(attribute(tag, "name"));
        let (role, band) = match names.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [.., "mdi" | "item"] if key.as_deref() == Some("nodata_values") => {
                let first = text.split_whitespace().next().unwrap_or_default();
                self.nodata.push(number(path, first)? as f32);
                return Ok(());
            }
            [.., "item"] => (attribute(tag, "role").unwrap_or_default(), index(tag, "sample")),
            [_, "pamrasterband", name] => {
                (name.to_owned(), index(&open[1], "band").map(|band| band.wrapping_sub(1)))
            }
            [_, name @ ("srs" | "geotransform")] => (name.to_owned(), None),
            _ => return Ok(()),
        };
        match (role.as_str(), band.unwrap_or(0)) {
            ("nodatavalue", 0) => self.nodata.push(number(path, text)? as f32),
            ("scale", 0) => self.scale = Some(number(path, text)?),
            ("offset", 0) => self.offset = Some(number(path, text)?),
            ("unittype", 0) => self.unit = Some(text.to_owned()),
            ("colorinterp", band) if text.eq_ignore_ascii_case("alpha") => {
                self.alpha_band = Some(band);
            }
            ("srs", _) => self.crs = Some(text.to_owned()),
            ("geotransform", _) => {
                let terms = text.split(',').map(|term| number(path, term));
                let terms = terms.collect::<Result<Vec<_>>>()?.try_into();
                let short = |_| Error::damaged(path, "its GeoTransform is not six numbers");
                self.transform = Some(terms.map_err(short)?);
            }
            _ => {}
        }
        Ok(())
    }

    /// As in GDAL, a system or a unit in the notes overrules the raster's own. Its versions differ on
    /// which of two scales counts.
    pub(super) fn apply(self, raster: &mut Raster) -> Result<()> {
        raster.nodata.extend(self.nodata);
        let own = (raster.scale, raster.offset);
        let noted = (self.scale.unwrap_or(1.0), self.offset.unwrap_or(0.0));
        if noted != (1.0, 0.0) {
            if own != (1.0, 0.0) && (own.0 - noted.0).abs() + (own.1 - noted.1).abs() > 1e-9 {
                let cause = "it and its .aux.xml file give the heights different scales or offsets";
                return Err(Error::new(&raster.path, cause, "remove the one that is wrong"));
            }
            (raster.scale, raster.offset) = noted;
        }
        if !raster.scale.is_normal() || !raster.offset.is_finite() {
            return Err(Error::damaged(&raster.path, "the scale of its heights is impossible"));
        }
        if let Some(text) = self.crs {
            raster.crs = text.parse::<Crs>().map(Some);
            if let Ok(Some(crs)) = &raster.crs
                && let Some(unit_m) = crs.height_unit_m()
            {
                raster.stated_unit_m = Ok(Some(unit_m));
            }
        }
        if let Some(unit) = self.unit {
            raster.stated_unit_m = (metres_per(&unit).map(Some))
                .ok_or_else(|| format!("heights are in an unknown unit, {}", quoted(&unit)));
        }
        Ok(())
    }
}

/// In lower case.
fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.value.to_ascii_lowercase())
}

/// Older ArcGIS keeps its notes in a binary file. Most hold only statistics.
fn check_erdas_file(raster: &Path) -> Result<()> {
    const NODATA_ENTRY: &[u8] = b"Eimg_NonInitializedValue\0";
    let Some(path) = text::sibling(raster, "aux").or(text::companion(raster, "aux")) else {
        return Ok(());
    };
    let (mut file, mut bytes) =
        (text::open(&path)?.0.take(limits::SIDE_FILE_BYTES as u64), Vec::new());
    file.read_to_end(&mut bytes).map_err(|error| Error::io(&path, &error))?;
    match bytes.windows(NODATA_ENTRY.len()).any(|part| part == NODATA_ENTRY) {
        true => {
            let cause = "its .aux file marks missing data, and meshbeam does not read that";
            Err(Error::new(raster, cause, convert(raster, "")))
        }
        false => Ok(()),
    }
}
