//! Positions that are valid numbers, but probably not what was meant.

use std::collections::HashMap;

use meshbeam_network::Site;
use rstar::PointDistance;

use super::listed::Listed;
use crate::error::{Location, Log};
use crate::geo::LatLon;
use crate::wording::{counted, examples, first_of, quoted};

/// An outlier lies this many times as far from the middle as the typical site, and at least so far.
const OUTLIER_RATIO: f64 = 10.0;
const OUTLIER_M: f64 = 20_000.0;
/// Nearer than this, a site whose latitude is like its longitude may fit both ways by chance.
const SWAPPED_M: f64 = 500_000.0;
/// Sites at 0, 0 have no position if every other is further away than this. On a plane, where the
/// origin is often a site, it takes the distances of a national grid.
const NULL_ISLAND_M: f64 = 100_000.0;
const NULL_ORIGIN_M: f64 = 1_000_000.0;
pub(super) const IN_ANTARCTICA: &str = "put the sites in Antarctica";
const SWAPPED: &str = "so latitude and longitude look swapped";

/// `lettered` latitudes say N or S, and so cannot be longitudes.
pub(super) fn check(sites: &mut Listed<Site>, file: &Location, lettered: bool, log: &mut Log) {
    let mut placed = Vec::new();
    for (index, (site, origin)) in sites.items.iter().zip(&mut sites.origins).enumerate() {
        match (lat_lon(site), site.x_m.zip(site.y_m)) {
            (Some(spot), _) if spot.is_on_earth() => placed.push((index, spot.in_space())),
            (Some(spot @ LatLon { lat, lon }), _) => {
                origin.damaged = true;
                log.faults.push(if swapped(spot).is_on_earth() {
                    origin
                        .at
                        .fault(format!("the latitude {lat} is beyond 90, {SWAPPED}"), "swap them")
                } else {
                    origin.at.fault(
                        format!("latitude {lat} and longitude {lon} are out of range"),
                        "give WGS 84 degrees within ±90 and ±180, or metres as x_m and y_m, or name \
                         the coordinate system with crs",
                    )
                });
            }
            (None, Some((x_m, y_m))) => placed.push((index, [x_m, y_m, 0.0])),
            (None, None) => {}
        }
    }
    refuse_null_island(sites, &mut placed, file, log);
    if placed.is_empty() {
        return;
    }
    warn_of_shared_spots(sites, &placed, file, log);
    check_outliers(sites, &placed, file, log);
    if !lettered {
        check_hemisphere(sites, &placed, log);
    }
}

pub(super) fn lat_lon(site: &Site) -> Option<LatLon> {
    Some(LatLon { lat: site.lat?, lon: site.lon? })
}

/// Between two sites with the same kind of coordinates.
pub(super) fn distance_m(a: &Site, b: &Site) -> Option<f64> {
    match lat_lon(a).zip(lat_lon(b)) {
        Some((a, b)) => Some(a.in_space().distance_2(&b.in_space()).sqrt()),
        None => Some((a.x_m? - b.x_m?).hypot(a.y_m? - b.y_m?)),
    }
}

/// Databases and GPS receivers write 0, 0 for a position that they lack.
fn refuse_null_island(
    sites: &mut Listed<Site>,
    placed: &mut Vec<(usize, [f64; 3])>,
    file: &Location,
    log: &mut Log,
) {
    let is_zero = |index: usize| {
        let site = &sites.items[index];
        site.lat.or(site.y_m) == Some(0.0) && site.lon.or(site.x_m) == Some(0.0)
    };
    let (zeros, others): (Vec<_>, Vec<_>) = placed.iter().partition(|(index, _)| is_zero(*index));
    let Some(&(first, origin)) = zeros.first() else { return };
    let on_earth = sites.items[first].lat.is_some();
    let far_m = if on_earth { NULL_ISLAND_M } else { NULL_ORIGIN_M };
    let is_far = |(_, spot): &(usize, [f64; 3])| spot.distance_2(&origin) > far_m * far_m;
    if !others.iter().all(is_far) || (others.is_empty() && !on_earth) {
        return;
    }
    let names = zeros.iter().map(|&(index, _)| {
        format!("{} ({})", quoted(&sites.items[index].id), sites.origins[index].at.spot())
    });
    let (count, verb) =
        (counted(zeros.len(), "site"), if zeros.len() == 1 { "has" } else { "have" });
    log.faults.push(file.fault(
        format!("{count} at 0, 0 {verb} no position: {}", first_of(names, 10)),
        "fill in the positions, or delete those sites",
    ));
    *placed = others;
}

type Placed = [(usize, [f64; 3])];

fn warn_of_shared_spots(sites: &Listed<Site>, placed: &Placed, file: &Location, log: &mut Log) {
    let mut first_at = HashMap::new();
    let pairs: Vec<_> = (placed.iter())
        .map(|&(index, spot)| (*first_at.entry(spot.map(f64::to_bits)).or_insert(index), index))
        .filter(|(first, index)| first != index)
        .collect();
    if !pairs.is_empty() {
        let name = |index: usize| quoted(&sites.items[index].id);
        log.warn(
            file,
            format_args!(
                "kept {} on the same spot as another: {}",
                counted(pairs.len(), "site"),
                examples(pairs.iter().map(|&(a, b)| format!("{} with {}", name(b), name(a)))),
            ),
        );
    }
}

fn check_outliers(sites: &Listed<Site>, placed: &Placed, file: &Location, log: &mut Log) {
    let middle = [0, 1, 2].map(|axis| median(placed.iter().map(|(_, spot)| spot[axis])));
    let away_m = |spot: &[f64; 3]| spot.distance_2(&middle).sqrt();
    let far_m =
        (OUTLIER_RATIO * median(placed.iter().map(|(_, spot)| away_m(spot)))).max(OUTLIER_M);
    let mut outliers = Vec::new();
    for (index, spot) in placed.iter().filter(|(_, spot)| away_m(spot) > far_m) {
        let (site, at) = (&sites.items[*index], &sites.origins[*index].at);
        let fits_swapped =
            lat_lon(site).is_some_and(|spot| away_m(&swapped(spot).in_space()) <= far_m);
        if fits_swapped && away_m(spot) > SWAPPED_M {
            let cause = format!("{} lies far from the others, {SWAPPED}", quoted(&site.id));
            log.faults.push(at.fault(cause, "swap them, which puts it among the others"));
        } else {
            outliers.push(format!("{} ({})", quoted(&site.id), at.spot()));
        }
    }
    if !outliers.is_empty() {
        log.warn(
            file,
            format_args!(
                "kept {} more than {:.0} km from the middle of the network; check {}",
                counted(outliers.len(), "far-off site"),
                far_m / 1000.0,
                examples(outliers.into_iter()),
            ),
        );
    }
}

/// With every row swapped, New York lands in Antarctica and Delhi in the Barents Sea.
fn check_hemisphere(sites: &Listed<Site>, placed: &Placed, log: &mut Log) {
    let Some(spots) =
        placed.iter().map(|&(index, _)| lat_lon(&sites.items[index])).collect::<Option<Vec<_>>>()
    else {
        return;
    };
    let lat = median(spots.iter().map(|spot| spot.lat));
    let lon = median(spots.iter().map(|spot| spot.lon));
    let at = &sites.origins[placed[0].0].at;
    if !(-56.0..=66.0).contains(&lon) {
        return;
    }
    if lat < -60.0 {
        log.faults.push(at.fault(
            format!("latitudes near {lat:.0} {IN_ANTARCTICA}, {SWAPPED}"),
            "swap them; if they are right, use a table and write each latitude with S, as in 69.0S",
        ));
    } else if lat > 72.0 {
        log.warn(
            at,
            format_args!("latitudes near {lat:.0} put the sites in the high Arctic, {SWAPPED}"),
        );
    }
}

fn swapped(spot: LatLon) -> LatLon {
    LatLon { lat: spot.lon, lon: spot.lat }
}

/// Of at least one value.
fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.collect();
    let middle = (values.len() - 1) / 2;
    *values.select_nth_unstable_by(middle, f64::total_cmp).1
}
