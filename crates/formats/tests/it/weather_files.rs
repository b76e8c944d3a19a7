//! Records that are packed, or spread over several files. All the values are invented.

use meshbeam_formats::{
    InputError, Units, WeatherOptions, WeatherRecord, read_weather, read_weather_files,
};

use crate::rain::{GHCNH, every_hour, layouts, rain_mm};
use crate::support::{Folder, assert_refused, assert_says, gzipped, zipped};
use crate::weather::{PLAIN, assert_observed, read, read_with};
use crate::weather_sources::{CANADA, DWD, ISD, OPEN_METEO, OPEN_METEO_JSON, isd_fixed_width};

const DWD_RAIN: &str = "STATIONS_ID;MESS_DATUM;QN_8;  R1;RS_IND;WRTR;eor
      99001;2031031323;    3;   9.0;   1;-999;eor
      99001;2031031400;    3;   0.0;   0;-999;eor
      99001;2031031401;    3;   2.5;   1;-999;eor
      99001;2031031403;    3;  -999;   0;-999;eor
";

fn read_all(
    files: &[impl AsRef<[u8]>],
    station: Option<&str>,
) -> Result<WeatherRecord, InputError> {
    let (folder, mut options) = (Folder::new(), WeatherOptions::default());
    options.station = station.map(str::to_owned);
    let paths: Vec<_> = files
        .iter()
        .zip('a'..)
        .map(|(bytes, name)| folder.write(&format!("{name}.csv"), bytes))
        .collect();
    read_weather_files(&paths, &options)
}

/// Two files, each with the header, that part before this row.
fn halves(text: &str, row: usize) -> [String; 2] {
    let lines: Vec<_> = text.lines().collect();
    [lines[..row].join("\n"), format!("{}\n{}", lines[0], lines[row..].join("\n"))]
}

#[test]
fn gzip_is_unpacked() {
    for text in [PLAIN, GHCNH, &isd_fixed_width()] {
        let (start, end) = text.split_at(100);
        let joined = [gzipped(start), gzipped(end)].concat();
        assert_eq!(read(joined).unwrap().observations, read(text).unwrap().observations);
    }
    assert_refused(read(&gzipped(PLAIN)[..40]), &["damaged", "download it again"]);
    let tar = [&[0; 257], b"ustar".as_slice(), &[0; 250]].concat();
    assert_refused(read(gzipped(tar)), &["tar archive", "unpack it"]);
    assert_refused(read("PAR1\0PAR1"), &["Parquet", "PSV"]);
}

#[test]
fn a_record_reads_the_same_wherever_it_is_cut() {
    let running = layouts(&every_hour(&[15, 35, 55], &[0, 0, 0, 102, 203, 305]));
    for text in running.iter().map(String::as_str).chain([CANADA, DWD, GHCNH, PLAIN]) {
        let whole = read(text).unwrap();
        for row in 2..text.lines().count() {
            let [early, late] = halves(text, row);
            let record = read_all(&[late, early], None).unwrap();
            assert_eq!(record.observations, whole.observations, "{row}\n{text}");
        }
    }
}

#[test]
fn a_folder_or_an_archive_may_hold_the_files() {
    let [early, late] = halves(CANADA, 3);
    let folder = Folder::new();
    assert_refused(read_weather(folder.path(), &WeatherOptions::default()), &["holds no files"]);
    folder.write("README.txt", "Downloaded in March");
    assert_refused(
        read_weather(folder.path(), &WeatherOptions::default()),
        &["README.txt", "no row names"],
    );
    folder.write("01.csv", &early);
    folder.write("02.csv.gz", gzipped(&late));
    folder.write(".DS_Store", "\0");
    let record = read_weather(folder.path(), &WeatherOptions::default()).unwrap();
    assert_eq!(record.observations, read(CANADA).unwrap().observations);
    assert_says(&record.warnings[0], &["skipped 1 file", "README.txt"]);
    let archive = read(zipped(&[("01.csv", &early), ("02.csv", &late)])).unwrap();
    assert_eq!(archive.observations, record.observations);

    folder.write("03.csv", late.replace("0.2", "fog"));
    assert_refused(read_weather(folder.path(), &WeatherOptions::default()), &["03.csv, row 2"]);
}

#[test]
fn rain_may_come_in_a_file_of_its_own() {
    let product = |name, text| zipped(&[("Metadaten_Parameter.txt", "x"), (name, text)]);
    let files = [product("produkt_rr_stunde.txt", DWD_RAIN), product("produkt_vv_stunde.txt", DWD)];
    let record = read_all(&files, None).unwrap();
    assert_observed(&record, &[[1.0, 21.0, 0.0], [1.0, 0.2, 2.5], [1.0, 18.0, 0.0]]);
    assert_eq!((record.missing_hours, record.gap_hours), (1.0, 0.0));
    assert_says(&record.warnings.join("\n"), &["1 h have a visibility but no rain"]);
    assert_refused(read_all(&[DWD_RAIN, DWD_RAIN], None), &["produkt_vv_stunde"]);

    let warnings = |rain: String| read_all(&[DWD, &rain], None).unwrap().warnings.join("\n");
    assert_says(
        &warnings(DWD_RAIN.replace("99001", "99002")),
        &["rain is that of station \"99002\""],
    );
    assert_says(&warnings(DWD_RAIN.replace("2031", "2030")), &["b.csv: the file is not used"]);
}

#[test]
fn a_gauge_with_its_own_pace_cuts_the_reports_and_overrules_their_rain() {
    let gauge = "time,rain_mm\n2024-03-15 00:30,1\n2024-03-15 00:45,1\n2024-03-15 01:00,3";
    let record = read_all(&[PLAIN, gauge], None).unwrap();
    let pieces = [
        [0.5, 20.0, 0.0],
        [0.5, 20.0, 4.0],
        [0.25, 0.5, 12.0],
        [0.75, 0.5, 1.5],
        [1.0, 12.125, 0.0],
    ];
    assert_observed(&record, &pieces);
}

#[test]
fn files_of_several_stations_are_never_mixed() {
    let other = DWD.replace("99001", "99002").replace("21000", "7000");
    assert_refused(read_all(&[DWD, &other], None), &["2 stations", "--station"]);
    assert_eq!(read_all(&[DWD, &other], Some("99002")).unwrap().observations[0].visibility_km, 7.0);
    // One station has a number in ISD, and a name in its successor.
    let record = read_all(&[&ISD.replace("99999900001", "72999999901"), GHCNH], None).unwrap();
    assert_eq!(record.hours(), 6.0);
    assert!((rain_mm(&record) - 7.1).abs() < 1e-9);
}

#[test]
fn files_that_disagree_are_named() {
    let record = read_all(&[PLAIN, &PLAIN.replace(",20,", ",19,")], None).unwrap();
    assert_says(&record.warnings[0], &["1 report", "a.csv, row 2 (see", "b.csv, row 2)"]);
}

#[test]
fn the_advice_on_open_meteo_downloads_works() {
    let expected = read(OPEN_METEO).unwrap().observations;
    let pandas = "date,precipitation,visibility\n2031-03-14 00:00:00+00:00,0.0,24140.0\n\
                  2031-03-14 01:00:00+00:00,1.2,200.0\n2031-03-14 02:00:00+00:00,0.0,24140.0";
    assert_refused(read(pandas), &["\"visibility\"", "--units metric"]);
    let with = |units| read_with(pandas, |options| options.units = Some(units)).unwrap();
    assert_eq!(with(Units::Metric).observations, expected);
    assert_eq!(with(Units::Imperial).units, "visibility in feet, rain in inches");

    let places = format!("[{},{OPEN_METEO_JSON}]", OPEN_METEO_JSON.replace("200.0", "9.0"));
    assert_refused(read(&places), &["2 stations", "--station"]);
    let second = read_with(&places, |options| options.station = Some("1".into())).unwrap();
    assert_eq!(second.observations, expected);

    let models = "time,visibility_icon (m),precipitation_icon (mm),visibility_gfs (m),precipitation_gfs (mm)\n\
                  2031-03-14T00:00,100,5,200,6";
    let json = r#"{"hourly_units":{"visibility_icon":"m","visibility_gfs":"m"},
        "hourly":{"time":["2031-03-14T00:00"],"visibility_icon":[100],"visibility_gfs":[200]}}"#;
    for text in [models, json] {
        assert_refused(read(text), &["several weather models", "delete one model's name"]);
        assert_eq!(read(text.replace("_gfs", "")).unwrap().observations[0].visibility_km, 0.2);
    }
}
