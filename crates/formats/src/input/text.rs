//! Decodes text however it was saved.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_8859_4, ISO_8859_13, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1257,
};

use crate::error::{Fault, Location, Log};
use crate::wording::quoted;

const SAVE_AS_UTF8: &str = "save the file as UTF-8";
const FEW_LETTERS: usize = 20;

/// The text of a file, with no byte-order mark and with `\n` for every line end.
pub(crate) fn decode(bytes: Vec<u8>, at: &Location, log: &mut Log) -> Result<String, Fault> {
    refuse_binary_formats(&bytes, at)?;
    let marked = Encoding::for_bom(&bytes).or_else(|| Some((unmarked_utf16(&bytes)?, 0)));
    let text = match marked {
        Some((encoding, mark)) => decode_as(encoding, &bytes[mark..], at)?,
        // Valid UTF-8 outranks a declaration, which editors leave as it was when they convert.
        None => String::from_utf8(bytes).or_else(|error| match declared(error.as_bytes()) {
            Some(encoding) => decode_as(encoding, error.as_bytes(), at),
            None => guess(error.as_bytes(), at, log),
        })?,
    };
    let text =
        if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    if text.trim().is_empty() {
        return Err(at.fault("the file is empty", "save or export it again"));
    }
    if text.trim_start().starts_with("```") {
        return Err(at.fault(
            "the file starts with a Markdown code fence",
            "delete the first and last lines, which hold ```",
        ));
    }
    Ok(text)
}

/// Trims spaces, and the invisible marks that pasting and fixed-width exports leave.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{200b}' | '\u{feff}')
    })
}

fn refuse_binary_formats(bytes: &[u8], at: &Location) -> Result<(), Fault> {
    let (kind, remedy) = match bytes {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            ("an old (.xls) or password-protected workbook", "save it as plain .xlsx or CSV")
        }
        [0x1F, 0x8B, ..] => ("packed with gzip", "unpack it first"),
        [b'P', b'K', 3, 4, ..] => ("a zip archive or a workbook", "name a text file here"),
        [b'%', b'P', b'D', b'F', ..] => ("a PDF", "export the data as CSV"),
        [0, 0, 0x27, 0x0A, ..] => ("a shapefile", "export it as GeoJSON in WGS 84"),
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => ("UTF-32 text", SAVE_AS_UTF8),
        _ if bytes.starts_with(b"PAR1") && bytes.ends_with(b"PAR1") => {
            ("in the Parquet format", "download it as CSV or PSV")
        }
        _ if bytes.get(257..262) == Some(b"ustar") && bytes.contains(&0) => {
            ("a tar archive", "unpack it, and name the files that are needed")
        }
        _ if bytes.starts_with(b"SQLite format") => {
            ("a GeoPackage or a database", "export it as GeoJSON or CSV")
        }
        _ => return Ok(()),
    };
    Err(at.fault(format!("the file is {kind}"), remedy))
}

/// In UTF-16, every other byte of Latin text is zero.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = &bytes[..bytes.len().min(512)];
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find_map(|(parity, encoding)| (zeros(parity) * 4 > start.len()).then_some(encoding))
}

/// The encoding that an XML declaration names.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let (declaration, _) = start.strip_prefix("<?xml")?.split_once("?>")?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    Encoding::for_label(label.as_bytes()).map(Encoding::output_encoding)
}

fn decode_as(encoding: &'static Encoding, bytes: &[u8], at: &Location) -> Result<String, Fault> {
    let (text, damaged) = encoding.decode_without_bom_handling(bytes);
    if !damaged {
        return Ok(text.into_owned());
    }
    let line = text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER));
    Err(at.line(line.unwrap_or(0) + 1).fault(
        format!("the file's encoding is {}, but a character here is not", encoding.name()),
        format!("type it again, and {SAVE_AS_UTF8}"),
    ))
}

/// Nothing in a file names its code page, so the guess is shown to the user.
fn guess(bytes: &[u8], at: &Location, log: &mut Log) -> Result<String, Fault> {
    let (mut sound, mut broken) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
        broken += usize::from(!chunk.invalid().is_empty());
    }
    if sound > 2 * broken {
        return decode_as(UTF_8, bytes, at);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let telling = bytes.split_inclusive(|&byte| byte == b'\n').filter(|line| !line.is_ascii());
    for line in telling.take(2000) {
        detector.feed(&line[..line.len().min(1 << 16)], false);
    }
    let mut encoding = detector.guess(None, Utf8Detection::Deny);
    // On a few letters, such as the ø of Tromsø, the detector often prefers a far rarer code page.
    if broken < FEW_LETTERS && [WINDOWS_1257, ISO_8859_4, ISO_8859_13].contains(&encoding) {
        encoding = WINDOWS_1252;
    }
    let text = decode_as(encoding, bytes, at)?;
    let example = text.split([',', ';', '\t', '\n', '\r', '"']).find(|piece| !piece.is_ascii());
    log.warn(
        at,
        format_args!(
            "the encoding is not UTF-8 and was taken to be {}; if {} looks wrong, {SAVE_AS_UTF8}",
            encoding.name(),
            quoted(example.unwrap_or_default().trim()),
        ),
    );
    Ok(text)
}
