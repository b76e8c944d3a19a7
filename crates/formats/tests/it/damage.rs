//! Damaged files: every reader gives a result or a message, and never panics or hangs.

use meshbeam_formats::{InputError, WeatherOptions, read_plan, read_weather};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::{Folder, scenario_with, sites, utf16, xlsx, xlsx_parts, zipped};
use crate::{
    exports, maps, networks, plans, scenarios, settings, tables, weather, weather_sources,
};

/// Pieces that mean something to some reader.
const PIECES: &[&str] = &[
    "\"",
    ",",
    ";",
    "\n",
    "\t",
    " ",
    "[",
    "]",
    "{",
    "}",
    "<",
    ">",
    "&",
    "-",
    ".",
    ":",
    "/",
    "=",
    "#",
    "\\",
    "\0",
    "é",
    "😀",
    "\u{feff}",
    "°",
    "S",
    "d",
    "m",
    "0",
    "9",
    "ZZZZZZZZ",
    "1e308",
    "1e-320",
    "nan",
    "null",
    "4294967295",
    "99999999999999",
    "99999999999999999999",
];

#[derive(Debug, Clone)]
enum Damage {
    Overwrite(u8),
    Insert(&'static str),
    Delete(usize),
    Repeat(usize),
    Truncate,
}

fn damage() -> impl Strategy<Value = Vec<(Index, Damage)>> {
    let one = prop_oneof![
        2 => any::<u8>().prop_map(Damage::Overwrite),
        8 => select(PIECES).prop_map(Damage::Insert),
        3 => (1..12_usize).prop_map(Damage::Delete),
        2 => (1..80_usize).prop_map(Damage::Repeat),
        1 => Just(Damage::Truncate),
    ];
    prop::collection::vec((any::<Index>(), one), 1..4)
}

fn spoil(sample: &[u8], damage: &[(Index, Damage)]) -> Vec<u8> {
    let mut bytes = sample.to_vec();
    for (index, damage) in damage {
        let rest = bytes.split_off(index.index(bytes.len() + 1));
        let (added, dropped): (&[u8], _) = match damage {
            Damage::Overwrite(byte) => (std::slice::from_ref(byte), 1),
            Damage::Insert(piece) => (piece.as_bytes(), 0),
            Damage::Delete(length) => (&[], *length),
            Damage::Repeat(length) => (&rest[..rest.len().min(*length)], 0),
            Damage::Truncate => (&[], rest.len()),
        };
        bytes.extend(added.iter().chain(rest.iter().skip(dropped)));
    }
    bytes
}

/// `PROPTEST_CASES` raises the number of cases.
fn survives(samples: &[Vec<u8>], read: impl Fn(Vec<u8>) -> Result<(), InputError>) {
    for sample in samples {
        read(sample.clone()).unwrap();
        let is_raised = std::env::var_os("PROPTEST_CASES").is_some();
        let cases = if is_raised { Config::default().cases } else { 64 };
        let config = Config {
            cases,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        let outcome = TestRunner::new(config).run(&damage(), |damage| {
            for fault in read(spoil(sample, &damage)).err().iter().flat_map(InputError::faults) {
                prop_assert!(
                    [&fault.place, &fault.cause, &fault.remedy].iter().all(|part| !part.is_empty())
                );
                prop_assert!(!fault.to_string().contains(char::is_control), "{fault:?}");
            }
            Ok(())
        });
        outcome.unwrap();
    }
}

fn instance_of_sites(bytes: Vec<u8>) -> Result<(), InputError> {
    sites(bytes)?.instance().map(drop)
}

#[test]
fn scenarios() {
    survives(
        &[scenarios::TOML.into(), scenarios::JSON.into(), settings::every_key().into()],
        |bytes| scenario_with(bytes, &[])?.instance().map(drop),
    );
}

#[test]
fn tables_of_sites() {
    let angles = "name;lat;lon;type\na;50°22'30\"N;3d45m0sW;POP\nb;50,38;W 3 46;DN";
    let planar = "id,x_m,y_m,gateway,radios\na,\"1,000.5\",0,x,2\nb,1e3,7.5,,";
    let book = xlsx(&[("Sites", tables::SITES)]);
    survives(&[angles.into(), planar.into(), utf16(tables::SITES), book], instance_of_sites);
}

#[test]
fn tables_of_links_and_demands() {
    for key in ["links", "demands"] {
        survives(&["from,to,mbps,rf_mbps,fso\nCafé,Mill,2,40.5,no\n".into()], |bytes| {
            let files = [("s", tables::SITES.as_bytes()), ("t", &bytes)];
            scenario_with(format!("sites = 's'\n{key} = 't'"), &files)?.instance().map(drop)
        });
    }
}

/// Damage to the archive rarely gets past its checksums, so each part is damaged before packing.
#[test]
fn parts_of_a_workbook() {
    let parts =
        xlsx_parts(&[("Sites", &tables::SITES.replace("no", "no,@45000.5,=1\n^,^,^,^,note"))]);
    for (damaged, (_, text)) in parts.iter().enumerate() {
        survives(&[text.clone().into()], |bytes| {
            let mut parts: Vec<_> =
                parts.iter().map(|(name, text)| (name, text.as_bytes())).collect();
            parts[damaged].1 = &bytes;
            instance_of_sites(zipped(&parts))
        });
    }
}

#[test]
fn maps() {
    let kmz = zipped(&[("doc.kml", maps::KML)]);
    survives(&[maps::KML.into(), maps::geojson().into(), kmz], instance_of_sites);
}

#[test]
fn graphs_geometry_columns_and_lists_of_links() {
    use networks::{LINK_LIST, MESHVIEWER, NETJSON, UTM, WKT};
    let heights = "id,x_m,y_m,gateway,height,alt_ft,fixed_channels\na,0,0,x,9',12,1 2\nb,9,9";
    let split = crate::columns::SPLIT.replace("_sec\n", "_sec,gateway\n").replace("6.0", "6,x");
    survives(
        &[NETJSON, MESHVIEWER, WKT, LINK_LIST, UTM, heights, &split].map(Vec::from),
        instance_of_sites,
    );
}

#[test]
fn links_within_a_kmz() {
    survives(&[maps::network_links(&["a/../b%20c.kml"]).into()], |bytes| {
        instance_of_sites(zipped(&[("doc.kml", bytes), ("b c.kml", maps::KML.into())]))
    });
}

#[test]
fn plans() {
    let own = meshbeam_formats::plan_json(&exports::example(3.0).1);
    survives(&[plans::BARE.into(), own.into()], |bytes| {
        read_plan(&Folder::new().write("p", bytes)).map(drop)
    });
}

#[test]
fn weather() {
    use weather_sources::{CANADA, DWD, ISD, OPEN_METEO, OPEN_METEO_JSON, QCLCD, isd_fixed_width};
    let (fixed_width, totals) = (isd_fixed_width(), ISD.replace("\"01,", "\"03,"));
    let texts = [weather::PLAIN, weather::ASOS, weather::LCD, QCLCD, ISD, &fixed_width, &totals];
    let texts = texts
        .into_iter()
        .chain([CANADA, DWD, OPEN_METEO, OPEN_METEO_JSON, crate::rain::GHCNH])
        .map(Vec::from);
    survives(
        &texts
            .chain([zipped(&[("produkt.txt", DWD)]), crate::support::gzipped(DWD)])
            .collect::<Vec<_>>(),
        |bytes| {
            let record =
                read_weather(&Folder::new().write("w", bytes), &WeatherOptions::default())?;
            for seen in &record.observations {
                let values = [seen.hours, seen.visibility_km, seen.rain_mm_per_h];
                assert!(
                    seen.hours > 0.0
                        && values.iter().all(|value| value.is_finite() && *value >= 0.0)
                );
            }
            Ok(())
        },
    );
}
