//! Footprints in a shapefile, plain or zipped: polygons in `.shp`, and properties in a dBASE table.
//! Both are read a record at a time, and no count in them is trusted.
//!
//! The `shapefile` crate needs to seek, which a zipped file can't, and reserves whatever memory a
//! record's counts claim.

use std::io::{self, BufReader, Read};
use std::path::Path;

use meshbeam_crs::Crs;

use super::feature::{Feature, Ring, Sink, too_large};
use crate::error::{Error, Result};
use crate::systems::StatedCrs;
use crate::{limits, text};

pub(super) const MARK: [u8; 4] = 9994u32.to_be_bytes();
/// Polygons that are plain, or also have heights or measures.
const POLYGONS: [usize; 3] = [5, 15, 25];

pub(super) fn read_plain(path: &Path, sink: Sink) -> Result<StatedCrs> {
    let table = text::sibling(path, "dbf").ok_or_else(|| no_table(path))?;
    read(path, text::open(path)?.0, text::open(&table)?.0, sink)?;
    Ok(text::sibling_text(path, "prj")?.map(|wkt| Crs::from_wkt(&wkt)).transpose())
}

pub(super) fn read_zipped(path: &Path, sink: Sink) -> Result<StatedCrs> {
    let entries = text::zip_entries(path)?;
    let mut layers: Vec<_> =
        entries.iter().filter_map(|entry| entry.1.strip_suffix(".shp")).collect();
    let count = layers.len();
    // OpenStreetMap's extracts hold a layer for each kind of thing.
    layers.retain(|name| count == 1 || name.contains("building"));
    let [layer] = layers[..] else {
        let cause = format!("the zip archive holds {count} shapefiles, where one is needed");
        return Err(Error::new(
            path,
            cause,
            "unpack it, and name the .shp or GeoJSON file of the buildings",
        ));
    };
    let index_of = |extension| {
        let name = format!("{layer}.{extension}");
        entries.iter().find(|entry| entry.1 == name).map(|entry| entry.0)
    };
    let (Some(shapes), Some(table)) = (index_of("shp"), index_of("dbf")) else {
        return Err(no_table(path));
    };
    let damaged = |error| Error::damaged(path, error);
    let (mut archive, mut again) = (text::open_zip(path)?, text::open_zip(path)?);
    read(
        path,
        archive.by_index(shapes).map_err(damaged)?,
        again.by_index(table).map_err(damaged)?,
        sink,
    )?;
    let Some(system) = index_of("prj") else { return Ok(Ok(None)) };
    let wkt = text::short_text(archive.by_index(system).map_err(damaged)?);
    Ok(Crs::from_wkt(&wkt.map_err(|error| Error::io(path, &error))?).map(Some))
}

fn no_table(path: &Path) -> Error {
    let cause = "the shapefile lacks its .dbf part, which holds the heights";
    Error::new(path, cause, "keep its .shp, .dbf and .prj parts together")
}

fn read(path: &Path, shapes: impl Read, table: impl Read, sink: Sink) -> Result<()> {
    let failed = |error: io::Error| Error::io(path, &error);
    let mut shapes = BufReader::new(shapes);
    let header = bytes(&mut shapes, 100).map_err(failed)?;
    if !header.starts_with(&MARK) {
        return Err(Error::damaged(path, "its .shp part has no header"));
    }
    if !POLYGONS.contains(&little_endian(&header[32..36])) {
        let cause = "the shapefile holds points, lines or 3-D patches, and not polygons";
        return Err(Error::new(path, cause, "use the layer of building footprints"));
    }
    let mut table = Table::open(BufReader::new(table)).map_err(failed)?;
    // Lengths are counted in 16-bit words.
    let mut remaining = (2 * big_endian(&header[24..28])).saturating_sub(header.len());
    let mut count = 0;
    while remaining > 0 {
        count += 1;
        let length = 2 * big_endian(&bytes(&mut shapes, 8).map_err(failed)?[4..]);
        if length > limits::FEATURE_BYTES {
            return Err(too_large(path, count));
        }
        remaining = remaining.saturating_sub(8 + length);
        let rings = rings(&bytes(&mut shapes, length).map_err(failed)?);
        let rings =
            rings.ok_or_else(|| Error::damaged(path, format!("shape {count} is not a polygon")))?;
        if let Some(properties) = table.next_row().map_err(failed)? {
            sink(Feature { rings, properties })?;
        }
    }
    if count != table.rows {
        return Err(Error::damaged(path, format!("it has {count} shapes and {} rows", table.rows)));
    }
    // Reading past the end makes a zip archive compare its checksums.
    for rest in [&mut shapes as &mut dyn Read, &mut table.source] {
        io::copy(&mut rest.take(1 << 16), &mut io::sink()).map_err(failed)?;
    }
    Ok(())
}

fn rings(record: &[u8]) -> Option<Vec<Ring>> {
    match little_endian(record.get(..4)?) {
        0 => return Some(Vec::new()),
        kind if !POLYGONS.contains(&kind) => return None,
        _ => {}
    }
    let (parts, count) = (little_endian(record.get(36..40)?), little_endian(record.get(40..44)?));
    let (starts, rest) = record[44..].split_at_checked(4 * parts)?;
    let numbers = rest.get(..16 * count)?.as_chunks::<8>().0;
    let points = numbers.as_chunks::<2>().0;
    let starts: Vec<_> = starts.chunks_exact(4).map(little_endian).chain([count]).collect();
    let ring = |range: &[usize]| {
        let corners =
            points.get(range[0]..range[1])?.iter().map(|point| point.map(f64::from_le_bytes));
        let ring = Ring { corners: corners.collect(), is_hole: false };
        // Outer rings run clockwise, though a lone ring is outer whichever way it runs.
        Some(Ring { is_hole: parts > 1 && ring.area_and_centroid().0 > 0.0, ..ring })
    };
    starts.windows(2).map(ring).collect()
}

struct Table<R> {
    source: R,
    rows: usize,
    row_bytes: usize,
    /// Each field's name and width.
    fields: Vec<(String, usize)>,
}

impl<R: Read> Table<R> {
    fn open(mut source: R) -> io::Result<Self> {
        let header = bytes(&mut source, 32)?;
        let descriptors = bytes(&mut source, little_endian(&header[8..10]).saturating_sub(32))?;
        let fields = descriptors.chunks_exact(32).take_while(|field| field[0] != b'\r');
        let fields: Vec<_> =
            fields.map(|field| (cell_text(&field[..11]), usize::from(field[16]))).collect();
        let row_bytes = little_endian(&header[10..12]);
        if row_bytes <= fields.iter().map(|field| field.1).sum() {
            return Err(io::Error::other("its .dbf part has more fields than fit in a row"));
        }
        Ok(Self { source, rows: little_endian(&header[4..8]), row_bytes, fields })
    }

    /// A deleted row has no properties.
    fn next_row(&mut self) -> io::Result<Option<Vec<(String, String)>>> {
        let row = bytes(&mut self.source, self.row_bytes)?;
        let mut start = 1;
        let cells = self.fields.iter().map(|(name, width)| {
            start += width;
            (name.clone(), cell_text(&row[start - width..start]))
        });
        Ok((row[0] != b'*').then(|| cells.collect()))
    }
}

fn cell_text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes.split(|&byte| byte == 0).next().unwrap_or_default())
        .trim()
        .to_owned()
}

fn bytes(source: &mut impl Read, count: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(count.min(1 << 16));
    match source.take(count as u64).read_to_end(&mut bytes)? == count {
        true => Ok(bytes),
        false => Err(io::Error::other("it ends early")),
    }
}

fn big_endian(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |value, &byte| value << 8 | usize::from(byte))
}

fn little_endian(bytes: &[u8]) -> usize {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | usize::from(byte))
}
