//! Every EPSG system is within 10 m of PROJ, or is refused. `../cases.py` writes PROJ's answers.

use std::collections::BTreeMap;
use std::str::FromStr;

use meshbeam_crs::{Axes, Crs, GeoKeys, LatLon};

#[derive(Debug, Default)]
struct Tally {
    read: usize,
    refused: usize,
    /// Points that a system which was read gave no answer for.
    unplaced: usize,
    worst_m: f64,
}

fn numbers<T: FromStr>(text: &str) -> Vec<T> {
    text.split_whitespace().map(|word| word.parse().ok().unwrap()).collect()
}

fn read(code: &str, kind: &str, text: &str) -> Option<Crs> {
    if !kind.starts_with("keys") {
        return if kind == "at" { code } else { text }.parse().ok();
    }
    let parts: Vec<_> = text.splitn(3, ';').collect();
    GeoKeys::new(&numbers(parts[0]), &numbers(parts[1]), parts[2]).crs().ok()?
}

/// The greater error of the two directions.
fn error_m(crs: &Crs, [lon, lat, x, y]: [f64; 4]) -> Option<f64> {
    let apart_m = |a: [f64; 2], b: [f64; 2]| {
        let east = (a[0] - b[0] + 180.0).rem_euclid(360.0) - 180.0;
        111_700.0 * (east * lat.to_radians().cos()).hypot(a[1] - b[1])
    };
    let point = crs.from_wgs84(LatLon { lat, lon })?;
    let there_m = match crs.axes() {
        Axes::Degrees => apart_m(point, [x, y]),
        Axes::Length { unit_m } => (point[0] - x).hypot(point[1] - y) * unit_m,
    };
    let back_m = crs.to_wgs84([x, y]).map(|place| apart_m([place.lon, place.lat], [lon, lat]));
    Some(there_m.max(back_m.unwrap_or(0.0)))
}

fn check(cases: &str) -> BTreeMap<&str, Tally> {
    let (mut tallies, mut faults) = (BTreeMap::<_, Tally>::new(), Vec::new());
    let mut points = Vec::new();
    for line in cases.lines() {
        let [code, kind, text] = line.splitn(3, '|').collect::<Vec<_>>()[..] else { panic!() };
        if kind == "at" || kind == "points" {
            points = numbers::<f64>(text).as_chunks().0.to_vec();
        }
        if kind == "points" {
            continue;
        }
        let tally = tallies.entry(kind).or_default();
        let Some(crs) = read(code, kind, text) else {
            tally.refused += 1;
            continue;
        };
        let errors_m: Vec<_> = points.iter().filter_map(|&point| error_m(&crs, point)).collect();
        let worst_m = errors_m.iter().copied().fold(0.0, f64::max);
        tally.read += 1;
        tally.unplaced += points.len() - errors_m.len();
        tally.worst_m = tally.worst_m.max(worst_m);
        if worst_m > 10.0 {
            faults.push(format!("{code}|{kind}|{worst_m:.0} m"));
        }
    }
    tallies.iter().for_each(|(kind, tally)| println!("{kind}: {tally:?}"));
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    tallies
}

#[test]
fn in_the_middle_of_its_area() {
    let tally = &check(include_str!("centres.txt"))["at"];
    assert!(tally.read > 6300 && tally.unplaced < 100, "{tally:?}");
}

#[test]
#[ignore = "needs the output of `cases.py all`, in the file that PROJ_CASES names"]
fn across_its_area_and_however_it_is_written() {
    check(&std::fs::read_to_string(std::env::var("PROJ_CASES").unwrap()).unwrap());
}
