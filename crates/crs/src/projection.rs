//! Projections that a file spells out, by method and parameters, in place of an EPSG code.

use crate::definition::Definition;
use crate::error::{CrsError, quoted};
use crate::units::plain;

/// Angles are in degrees, and offsets in metres.
#[derive(Debug, Default)]
pub(crate) struct Parameters {
    pub(crate) latitude: Option<f64>,
    pub(crate) longitude: Option<f64>,
    pub(crate) parallels: [Option<f64>; 2],
    pub(crate) scale: Option<f64>,
    pub(crate) azimuth: Option<f64>,
    pub(crate) grid_angle: Option<f64>,
    pub(crate) false_easting_m: f64,
    pub(crate) false_northing_m: f64,
}

/// The projection with this OGC, ESRI or EPSG name, without a datum.
pub(crate) fn projection(method: &str, given: &Parameters) -> Result<Definition, CrsError> {
    let Parameters { mut latitude, longitude, parallels: [first, second], scale, .. } = *given;
    let mut definition = Definition::default();
    let mut set = |key: &str, value: Option<f64>| value.map(|value| definition.set(key, value));
    let mut flag = None;
    let name = plain(method);
    let proj = match name.as_str() {
        "transversemercator" | "gausskruger" => "tmerc",
        "lambertconformalconic"
        | "lambertconformalconic1sp"
        | "lambertconformalconic2sp"
        | "lambertconicconformal1sp"
        | "lambertconicconformal2sp" => {
            set("lat_1", first.or(latitude));
            set("lat_2", second);
            "lcc"
        }
        "albers" | "albersconicequalarea" | "albersequalarea" => {
            set("lat_1", first);
            set("lat_2", second);
            "aea"
        }
        "lambertazimuthalequalarea" => "laea",
        "obliquestereographic" | "doublestereographic" => "sterea",
        "stereographic" => "stere",
        "polarstereographic"
        | "polarstereographicvarianta"
        | "polarstereographicvariantb"
        | "stereographicnorthpole"
        | "stereographicsouthpole" => {
            let true_scale = first.or(latitude).unwrap_or(90.0);
            set("lat_ts", Some(true_scale));
            latitude = Some(90f64.copysign(true_scale));
            "stere"
        }
        "mercator" | "mercator1sp" | "mercator2sp" | "mercatorvarianta" | "mercatorvariantb" => {
            set("lat_ts", first);
            "merc"
        }
        "mercatorauxiliarysphere" | "popularvisualisationpseudomercator" => "webmerc",
        "cassini" | "cassinisoldner" => "cass",
        "polyconic" | "americanpolyconic" => "poly",
        "hotineobliquemercatorazimuthcenter" | "hotineobliquemercatorvariantb"
            if given.azimuth == Some(90.0) =>
        {
            "somerc"
        }
        "hotineobliquemercatorazimuthcenter"
        | "hotineobliquemercatorvariantb"
        | "hotineobliquemercator"
        | "hotineobliquemercatorvarianta"
        | "hotineobliquemercatorazimuthnaturalorigin" => {
            set("lonc", longitude);
            set("alpha", given.azimuth);
            set("gamma", given.grid_angle.or(given.azimuth));
            flag = (!name.ends_with("center") && !name.ends_with("variantb")).then_some("no_uoff");
            "omerc"
        }
        _ => {
            return Err(CrsError::new(format!(
                "the projection {} is not one that meshbeam reads without an EPSG code",
                quoted(method)
            )));
        }
    };
    set("lat_0", latitude);
    set("lon_0", longitude.filter(|_| proj != "omerc"));
    set("k_0", scale);
    set("x_0", Some(given.false_easting_m));
    set("y_0", Some(given.false_northing_m));
    definition.set("proj", proj);
    if let Some(flag) = flag {
        definition.set(flag, "");
    }
    Ok(definition)
}
