//! Scratch folders, and builders of the binary formats.

use std::fmt::{Debug, Display};
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};

use meshbeam_formats::{InputError, ScenarioFile, read_scenario};
use zip::write::SimpleFileOptions;

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self) -> &Path {
        self.0.path()
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path().join(name);
        std::fs::write(&path, contents).unwrap();
        path
    }
}

/// Reads `scenario` from a folder that holds `files`.
pub(crate) fn scenario_with(
    scenario: impl AsRef<[u8]>,
    files: &[(&str, &[u8])],
) -> Result<ScenarioFile, InputError> {
    let folder = Folder::new();
    for (name, contents) in files {
        folder.write(name, contents);
    }
    read_scenario(&folder.write("scenario.toml", scenario), &[])
}

/// Reads a file of sites. Its name has no extension, so its contents must tell its kind.
pub(crate) fn sites(contents: impl AsRef<[u8]>) -> Result<ScenarioFile, InputError> {
    scenario_with("sites = 'sites'", &[("sites", contents.as_ref())])
}

pub(crate) fn names_of(file: &ScenarioFile) -> Vec<&str> {
    file.scenario().sites.iter().map(|site| site.id.as_str()).collect()
}

/// Each as "a-b".
pub(crate) fn links_of(file: &ScenarioFile) -> Vec<String> {
    file.scenario().links.iter().flatten().map(|link| format!("{}-{}", link.a, link.b)).collect()
}

/// Asserts that `result` failed with a message that holds each of `words`.
#[track_caller]
pub(crate) fn assert_refused<T: Debug>(result: Result<T, impl Display>, words: &[&str]) {
    match result {
        Ok(value) => panic!("expected a refusal with {words:?}, but got {value:?}"),
        Err(error) => assert_says(&error.to_string(), words),
    }
}

#[track_caller]
pub(crate) fn assert_says(message: &str, words: &[&str]) {
    for word in words {
        assert!(message.contains(word), "{word:?} is not in:\n{message}");
    }
}

pub(crate) fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

pub(crate) fn gzipped(contents: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(contents.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zipped(entries: &[(impl AsRef<str>, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in entries {
        zip.start_file(name.as_ref(), SimpleFileOptions::default()).unwrap();
        zip.write_all(contents.as_ref()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// A workbook of named sheets, each given as lines of comma-separated cells.
/// A cell such as `@45000.5` is a date, `=1` a formula with no saved value, and `^` is merged with
/// the cell above.
pub(crate) fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    zipped(&xlsx_parts(sheets))
}

pub(crate) fn xlsx_parts(sheets: &[(&str, &str)]) -> Vec<(String, String)> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let relation = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="rId{id}" Type="{KIND}/{kind}" Target="{target}"/>"#)
    };
    let (mut parts, mut list, mut relations) = (Vec::new(), String::new(), String::new());
    let mut strings = Vec::new();
    for (id, (name, lines)) in (1..).zip(sheets) {
        let target = format!("worksheets/sheet{id}.xml");
        list += &format!(r#"<sheet name="{name}" sheetId="{id}" r:id="rId{id}"/>"#);
        relations += &relation(id, "worksheet", &target);
        parts.push((format!("xl/{target}"), sheet(lines, &mut strings)));
    }
    let root = relation(1, "officeDocument", "xl/workbook.xml");
    let styles =
        r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>"#;
    let shared = [
        ("_rels/.rels", format!("<Relationships>{root}</Relationships>")),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{KIND}"><sheets>{list}</sheets></workbook>"#),
        ),
        ("xl/_rels/workbook.xml.rels", format!("<Relationships>{relations}</Relationships>")),
        ("xl/styles.xml", styles.into()),
        ("xl/sharedStrings.xml", format!("<sst>{}</sst>", strings.concat())),
    ];
    parts.extend(shared.map(|(name, text)| (name.to_owned(), text)));
    parts
}

fn sheet(lines: &str, strings: &mut Vec<String>) -> String {
    let mut xml = String::from("<worksheet><sheetData>");
    let mut merged = String::new();
    for (row, line) in (1..).zip(lines.lines()) {
        xml += &format!(r#"<row r="{row}">"#);
        for (column, text) in ('A'..='Z').zip(line.split(',')) {
            let (kind, value) = match text.strip_prefix('@') {
                Some(serial) => (r#"s="1""#, format!("<v>{serial}</v>")),
                None if text == "^" => {
                    merged += &format!(r#"<mergeCell ref="{column}{}:{column}{row}"/>"#, row - 1);
                    continue;
                }
                None if text.starts_with('=') => ("", format!("<f>{}</f><v></v>", &text[1..])),
                None if text.parse::<f64>().is_ok() => ("", format!("<v>{text}</v>")),
                None if column == 'A' => {
                    strings.push(format!("<si><t>{text}</t></si>"));
                    (r#"t="s""#, format!("<v>{}</v>", strings.len() - 1))
                }
                None => (r#"t="inlineStr""#, format!("<is><t>{text}</t></is>")),
            };
            xml += &format!(r#"<c r="{column}{row}" {kind}>{value}</c>"#);
        }
        xml += "</row>";
    }
    format!("{xml}</sheetData><mergeCells>{merged}</mergeCells></worksheet>")
}
