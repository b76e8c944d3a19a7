//! The GDAL commands that errors advise. Each runs as it is printed, from where meshbeam was run,
//! and leaves missing heights missing.

use std::path::Path;

/// Without these, `gdalwarp` fills what is missing with 0, and may shift or rescale the heights.
pub(crate) const WARP: &str = "gdalwarp -ot Float32 -dstnodata nan -novshift -of COG";

pub(crate) fn translate(path: &Path, flags: &str) -> String {
    let (input, output) = (input(path), unused_name("heights", "tif"));
    format!("`gdal_translate {flags}-of COG -co COMPRESS=DEFLATE {input} {output}`")
}

/// The remedy for a raster that GDAL can read and this crate can't.
pub(crate) fn convert(path: &Path, flags: &str) -> String {
    format!("convert it with {}", translate(path, flags))
}

pub(crate) fn warp(path: &Path, flags: &str) -> String {
    format!("`{WARP} {flags}{} {}`", input(path), unused_name("heights", "tif"))
}

pub(crate) fn ogr2ogr(path: &Path, flags: &str) -> String {
    format!("`ogr2ogr {flags} {} {}`", unused_name("roofs", "geojson"), input(path))
}

pub(crate) fn crop_footprints(path: &Path) -> String {
    let command = ogr2ogr(path, "-spat WEST SOUTH EAST NORTH");
    format!("crop them to the network with {command}, in the file's own coordinates")
}

/// GDAL would paint into an existing raster, and refuses to replace other files.
pub(crate) fn unused_name(stem: &str, extension: &str) -> String {
    let first = format!("{stem}.{extension}");
    let numbered = (2..100).map(|number| format!("{stem}-{number}.{extension}"));
    [first.clone()]
        .into_iter()
        .chain(numbered)
        .find(|name| !Path::new(name).exists())
        .unwrap_or(first)
}

/// GDAL opens a packed file only under a prefix.
fn input(path: &Path) -> String {
    let prefix = match path.extension().map(|end| end.to_ascii_lowercase()) {
        Some(end) if end == "gz" => "/vsigzip/",
        Some(end) if end == "zip" => "/vsizip/",
        _ if path.to_string_lossy().starts_with('-') => "./",
        _ => "",
    };
    shell_word(&format!("{prefix}{}", path.display()))
}

/// Double quotes suit every shell, but some characters keep their meaning inside them.
pub(crate) fn shell_word(text: &str) -> String {
    match text.contains(['$', '`', '"', '!']) || !cfg!(windows) && text.contains('\\') {
        true => format!("'{}'", text.replace('\'', r"'\''")),
        false => format!("\"{text}\""),
    }
}
