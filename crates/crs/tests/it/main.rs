//! Conversions against GDAL's `gdaltransform`, and every way to state a system against its code.
#![allow(clippy::unwrap_used, clippy::panic)]

mod every_code;

use meshbeam_crs::{Axes, Crs, GeoKeys, LatLon, US_FOOT_M};

/// A code, a point, and the longitude and latitude that GDAL gives it.
const GDAL: [(u32, [f64; 2], [f64; 2]); 10] = [
    (27700, [530_000.0, 180_000.0], [-0.128353940, 51.503990828]),
    (2263, [990_000.0, 200_000.0], [-73.979258038, 40.715628630]),
    (28992, [121_000.0, 487_000.0], [4.887970765, 52.369826210]),
    (2056, [2_600_100.0, 1_200_200.0], [7.439946045, 46.952881809]),
    (3857, [-8_230_000.0, 4_970_000.0], [-73.931347883, 40.712312607]),
    (25832, [691_000.0, 5_335_000.0], [11.567501229, 48.139558350]),
    (27572, [600_500.0, 2_428_000.0], [2.343314892, 48.850346441]),
    (31467, [3_510_000.0, 5_400_000.0], [9.134927140, 48.737455806]),
    (3035, [4_000_000.0, 3_000_000.0], [5.517796212, 50.024118759]),
    (3413, [-200_000.0, -2_000_000.0], [-50.710593137, 71.598775712]),
];

/// Lines of `code|WKT`, written by `gdalsrsinfo` and holding no code of their own.
const WKT: &str = include_str!("wkt.txt");

fn assert_matches_gdal(crs: &Crs, code: u32) {
    let &(_, point, [lon, lat]) = GDAL.iter().find(|case| case.0 == code).unwrap();
    let place = crs.to_wgs84(point).unwrap();
    let error_m = 111e3 * (place.lat - lat).hypot((place.lon - lon) * lat.to_radians().cos());
    // For these two, GDAL has a grid of shifts.
    let allowed_m = if matches!(code, 27572 | 31467) { 3.0 } else { 0.1 };
    assert!(error_m < allowed_m, "{crs} is {error_m} m from EPSG:{code}");
}

#[test]
fn codes_match_gdal() {
    for (code, ..) in GDAL {
        assert_matches_gdal(&Crs::from_epsg(code).unwrap(), code);
    }
}

#[test]
fn wkt_without_a_code_keeps_its_datum_shift() {
    for (code, wkt) in WKT.lines().map(|line| line.split_once('|').unwrap()) {
        match code {
            "26718" => assert!(Crs::from_wkt(wkt).unwrap_err().to_string().contains("datum")),
            _ => assert_matches_gdal(&Crs::from_wkt(wkt).unwrap(), code.parse().unwrap()),
        }
    }
}

#[test]
fn spellings_of_a_code() {
    let expected = Crs::from_epsg(25832).unwrap();
    for text in [
        " epsg:25832 ",
        "25832",
        "EPSG 25832",
        "urn:ogc:def:crs:EPSG::25832",
        "http://www.opengis.net/def/crs/EPSG/0/25832",
        "urn:ogc:def:crs,crs:EPSG::25832,crs:EPSG::7837",
        "EPSG:5555",
        "http://spatialreference.org/ref/epsg/25832/proj4/",
    ] {
        assert_eq!(text.parse::<Crs>().unwrap(), expected, "{text}");
    }
    assert_eq!("urn:ogc:def:crs:OGC:1.3:CRS84".parse::<Crs>().unwrap(), Crs::wgs84());
    assert_eq!("EPSG:4269".parse::<Crs>().unwrap(), Crs::wgs84());
    assert_eq!("EPSG:2263+6360".parse::<Crs>().unwrap().height_unit_m(), Some(US_FOOT_M));
}

#[test]
fn refuses_what_it_cannot_convert() {
    for (text, cause) in [
        ("EPSG:26718", "datum"),
        ("EPSG:4004", "datum"),
        ("EPSG:4807", "Greenwich"),
        ("EPSG:4978", "geocentric"),
        ("EPSG:27200", "projection"),
        ("EPSG:1", "not a coordinate system that meshbeam knows"),
        ("ESRI:25832", "such as"),
        ("LOCAL_CS[\"site\",UNIT[\"metre\",1]]", "local"),
        (&"A[".repeat(100_000), "not valid WKT"),
    ] {
        let error = text.parse::<Crs>().unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(Crs::from_epsg(26718).unwrap_err().axes(), Some(Axes::METRES));
    let utm = Crs::from_epsg(32632).unwrap();
    assert_eq!(utm.to_wgs84([9e7, 5e6]), None);
    assert_eq!(utm.from_wgs84(LatLon { lat: f64::NAN, lon: 0.0 }), None);
}

#[test]
fn geotiff_keys_by_code_and_spelt_out() {
    let by_code = GeoKeys::new(&[1, 1, 1, 2, 3072, 0, 1, 2263, 4096, 0, 1, 6360], &[], "");
    assert_matches_gdal(&by_code.crs().unwrap().unwrap(), 2263);
    assert_eq!(by_code.height_unit_m(), Ok(Some(US_FOOT_M)));

    let mut directory = vec![1, 1, 0, 9, 2048, 0, 1, 4277, 3072, 0, 1, 32767, 3075, 0, 1, 1];
    for (index, key) in (0..).zip([3080, 3081, 3082, 3083, 3092]) {
        directory.extend([key, 34736, 1, index]);
    }
    let spelt_out = GeoKeys::new(&directory, &[-2.0, 49.0, 4e5, -1e5, 0.9996012717], "");
    assert_matches_gdal(&spelt_out.crs().unwrap().unwrap(), 27700);
    assert_eq!(spelt_out.height_unit_m(), Ok(None));

    assert_eq!(GeoKeys::default().crs(), Ok(None));
    assert!(GeoKeys::new(&[1, 1, 0, 1, 4099, 0, 1, 9014], &[], "").height_unit_m().is_err());
}

#[test]
fn arcinfo_prj_files() {
    let utm = "PROJECTION utm\r\nZONE 33\r\nDATUM WGS84\r\nZUNITS 100\r\nYshift 10000000\r\n";
    let albers = "Projection ALBERS\nDatum NAD83\nZunits NO\nUnits METERS\nParameters\n\
                  29 30 0.0 /* 1st standard parallel\n45 30 0\n-96 0 0\n23 0 0\n0.0\n0.0\n";
    for (text, code, unit_m) in [(utm, 32733, Some(0.01)), (albers, 5070, None)] {
        let crs = Crs::from_wkt(text).unwrap();
        assert_same_place(&crs, code, [4e5, 2e6]);
        assert_eq!(crs.height_unit_m(), unit_m);
    }
    assert_eq!(Crs::from_wkt("Projection GEOGRAPHIC\nDatum WGS84\nUnits DD"), Ok(Crs::wgs84()));
    for text in [utm.replace("WGS84", "NAD27"), utm.replace("10000000", "-4000000")] {
        assert!(Crs::from_wkt(&text).is_err(), "{text}");
    }
}

#[track_caller]
fn assert_same_place(crs: &Crs, code: u32, point: [f64; 2]) {
    let place = Crs::from_epsg(code).unwrap().to_wgs84(point).unwrap();
    let [x, y] = crs.from_wgs84(place).unwrap();
    assert!((x - point[0]).hypot(y - point[1]) < 0.1, "{x}, {y}");
}

#[test]
fn what_wkt_spells_out_is_weighed_against_its_code() {
    let wkt = |shift: &str, easting_m: f64| {
        format!(
            r#"PROJCS["x",GEOGCS["x",DATUM["Pulkovo_1942_58",SPHEROID["x",6378245,298.3]{shift}]],
            PROJECTION["Oblique_Stereographic"],PARAMETER["latitude_of_origin",46],
            PARAMETER["central_meridian",25],PARAMETER["scale_factor",0.99975],
            PARAMETER["false_easting",{easting_m}],PARAMETER["false_northing",500000],
            UNIT["metre",1],AUTHORITY["EPSG","3844"]]"#
        )
    };
    let registered = Crs::from_epsg(3844).unwrap();
    assert_eq!(Crs::from_wkt(&wkt("", 5e5)).unwrap(), registered);
    let moved = Crs::from_wkt(&wkt("", 6e5)).unwrap().to_wgs84([6e5, 5e5]);
    assert_eq!(moved, registered.to_wgs84([5e5, 5e5]));
    let shifted = |shift| Crs::from_wkt(&wkt(&format!(",TOWGS84[{shift}]"), 5e5));
    let right = shifted("2.329,-147.042,-92.08,-0.309,0.325,0.497,5.69").unwrap();
    assert_same_place(&right, 3844, [5e5, 5e5]);
    let error = shifted("102.329,-247.042,-92.08").unwrap_err();
    assert!(error.to_string().contains("TOWGS84"), "{error}");
}

#[test]
fn wkt_2_states_its_shift_apart() {
    let wkt = r#"BOUNDCRS[SOURCECRS[GEOGCRS["x",DATUM["x",ELLIPSOID["x",6378137,298.257222101]]]],
        TARGETCRS[GEOGCRS["WGS 84"]],ABRIDGEDTRANSFORMATION["x",METHOD["Geocentric translations"],
        PARAMETER["X",-199.87],PARAMETER["Y",74.79],PARAMETER["Z",246.62]]]"#;
    let place = Crs::from_wkt(wkt).unwrap().to_wgs84([23.7, 38.0]);
    assert_eq!(place, Crs::from_epsg(4121).unwrap().to_wgs84([23.7, 38.0]));
}

#[test]
fn damaged_wkt_never_panics() {
    for wkt in WKT.lines().map(|line| line.split_once('|').unwrap().1) {
        for at in (0..wkt.len()).step_by(41) {
            assert!(Crs::from_wkt(&wkt[..at]).is_err());
            if let Ok(crs) = Crs::from_wkt(&format!("{}9{}", &wkt[..at], &wkt[at + 1..])) {
                assert!(crs.to_wgs84([5e5, 2e5]).is_none_or(|place| place.lat.abs() <= 90.0));
            }
        }
    }
}
