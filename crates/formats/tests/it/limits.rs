//! The stated limits.

use std::fs::File;

use meshbeam_formats::{read_plan, read_scenario};
use meshbeam_network::limits;

use crate::support::{Folder, assert_refused, gzipped, scenario_with, sites, xlsx_parts, zipped};
use crate::tables::SITES;

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::new();
    let path = folder.path().join("scenario.toml");
    File::create(&path).unwrap().set_len((64 << 20) + 1).unwrap();
    assert_refused(read_scenario(&path, &[]), &["limit of 64 MiB"]);
    assert_refused(read_scenario(folder.path(), &[]), &["folder"]);
}

#[test]
fn deep_nesting_is_refused_in_every_format() {
    let deep = |open: &str, close: &str| open.repeat(20_000) + &close.repeat(20_000);
    let json = format!("{{\"a\":{}}}", deep("[", "]"));
    for text in
        [json.clone(), format!("a = {}", deep("[", "]")), format!("{}a = 1", "a.".repeat(20_000))]
    {
        assert_refused(scenario_with(text, &[]), &["64 levels"]);
    }
    assert_refused(sites(&json), &["64 levels"]);
    assert_refused(sites(deep("<Folder>", "</Folder>")), &["64 levels"]);
    assert_refused(read_plan(&Folder::new().write("plan.json", json)), &["64 levels"]);
}

#[test]
fn an_archive_that_unpacks_too_large_is_refused() {
    let mut kmz = zipped(&[("doc.kml", "<kml/>")]);
    let directory = kmz.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    kmz[directory + 24..][..4].copy_from_slice(&(200_u32 << 20).to_le_bytes());
    assert_refused(sites(kmz), &["unpacks", "128 MiB"]);
}

#[test]
fn a_gzip_file_that_unpacks_too_large_is_refused() {
    assert_refused(sites(gzipped(vec![b' '; 1 << 20]).repeat(65)), &["unpacks", "64 MiB"]);
}

#[test]
fn xml_entities_are_not_expanded() {
    assert_refused(
        sites("<!DOCTYPE kml [<!ENTITY a 'aaaa'>]><kml>&a;</kml>"),
        &["\"&a;\" is unknown"],
    );
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_nothing() {
    let mut parts = xlsx_parts(&[("Sites", SITES)]);
    let corner = r#"<row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData>"#;
    parts[0].1 = parts[0].1.replace("</sheetData>", corner);
    assert_eq!(sites(zipped(&parts)).unwrap().scenario().sites.len(), 2);
}

#[test]
fn too_many_sites_are_one_fault() {
    let error = sites(format!("id,x_m,y_m\n{}", "a,0,0\n".repeat(limits::SITES + 1))).unwrap_err();
    assert_eq!(error.faults().len(), 1);
    assert_refused(Err::<(), _>(error), &["limit of 50000 sites"]);
}

#[test]
fn endless_names_and_repeated_columns_are_refused() {
    assert_refused(sites(SITES.replace("Mill", &"m".repeat(1001))), &["row 3", "1000 bytes"]);
    assert_refused(sites(SITES.replace("gateway", &"gateway,".repeat(30))), &["32 columns"]);
}

#[test]
fn the_refusal_of_a_late_header_names_the_limit() {
    let late = |rows| format!("{}{SITES}", "a note\n".repeat(rows));
    sites(late(199)).unwrap();
    for bytes in [late(200).into(), zipped(&xlsx_parts(&[("Sites", &late(200))]))] {
        assert_refused(sites(bytes), &["limit of 199 rows above a header"]);
    }
}

#[test]
fn merged_cells_count_towards_the_limit_on_a_workbook() {
    let mut parts = xlsx_parts(&[("Sites", &format!("{SITES}{}", "x".repeat(30_000)))]);
    let rows: String =
        (5..5000).map(|row| format!(r#"<row r="{row}"><c><v>1</v></c></row>"#)).collect();
    let end = format!(r#"{rows}</sheetData><mergeCells><mergeCell ref="A4:A5000"/>"#);
    parts[0].1 = parts[0].1.replace("</sheetData><mergeCells>", &end);
    assert_refused(sites(zipped(&parts)), &["limit of 128 MiB"]);
}

#[test]
fn deep_well_known_text_is_refused() {
    let nested = |depth: usize| {
        let (open, close) = ("GEOMETRYCOLLECTION(".repeat(depth), ")".repeat(depth));
        sites(format!("WKT,name\n{open}POINT(9 47){close},a"))
    };
    nested(64).unwrap();
    assert_refused(nested(65), &["row 2", "64 levels"]);
}
