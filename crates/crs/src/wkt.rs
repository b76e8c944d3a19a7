//! The meaning of well-known text: versions 1 and 2, and ESRI's dialect in `.prj` files.

use crate::conversion::is_same_projection;
use crate::definition::Definition;
use crate::error::{CrsError, Stated, quoted};
use crate::projection::{Parameters, projection};
use crate::units::{Axes, US_FOOT_M, metres_per, plain};
use crate::wkt_tree::Node;
use crate::{datum, epsg};

const PROJECTED: [&str; 3] = ["PROJCS", "PROJCRS", "PROJECTEDCRS"];
const GEOGRAPHIC: [&str; 6] =
    ["GEOGCS", "GEOGCRS", "GEODCRS", "GEOGRAPHICCRS", "BASEGEOGCRS", "BASEGEODCRS"];
const KROVAK_EAST_NORTH: u32 = 5514;
const UNITS: [&str; 3] = ["UNIT", "LENGTHUNIT", "ANGLEUNIT"];

/// A system's name for messages and its definition, and the metres in its unit of height.
pub(crate) fn read(text: &str) -> (Result<(String, Definition), CrsError>, Option<f64>) {
    let Some(root) = Node::parse(text).filter(|root| !root.children.is_empty()) else {
        return (
            Err(CrsError::new("the coordinate system is not valid WKT").of(Stated::Nothing)),
            None,
        );
    };
    let vertical = root.find(&["VERT_CS", "VERTCS", "VERTCRS", "VERTICALCRS"]);
    (horizontal(&root), vertical.map(length_unit_m))
}

fn horizontal(root: &Node) -> Result<(String, Definition), CrsError> {
    let Some(system) = root.find(&[&PROJECTED[..], &GEOGRAPHIC[..]].concat()) else {
        return Err(match root.find(&UNITS).and_then(|unit| unit.number(1)) {
            Some(unit_m) => CrsError::local().with_axes(Axes::Length { unit_m }),
            None => CrsError::local(),
        });
    };
    if root.find(&["DERIVINGCONVERSION", "FITTED_CS"]).is_some() {
        return Err(CrsError::new("the coordinate system is derived from another one"));
    }
    let shift = stated_shift(root)?;
    // A file that was edited may keep a code that no longer fits it. PROJ follows what is spelt out.
    let fits = |known: &Definition, spelt: &Definition| {
        known.has_ellipsoid_of(spelt) && is_same_projection(known, spelt) != Some(false)
    };
    let (name, definition) = match (registered(system), spelt_out(system)) {
        (Some((_, known)), Ok(spelt)) if !fits(&known, &spelt) => (quoted(system.name()), spelt),
        (Some((code, known)), _) if datum::contradicts(&known, &shift) => {
            return Err(CrsError::new(format!(
                "the coordinate system's TOWGS84 is over 10 m from the datum shift of EPSG:{code}"
            ))
            .with_axes(known.axes()));
        }
        (Some((code, known)), _) => (format!("EPSG:{code}"), known),
        (None, spelt) => (quoted(system.name()), datum::with_shifts_of_its_area(spelt?)),
    };
    Ok((name, datum::with_stated_shift(definition, &shift)))
}

fn registered(system: &Node) -> Option<(u32, Definition)> {
    let code = code_of(system)?;
    Some((code, epsg::definition(code)?))
}

fn code_of(node: &Node) -> Option<u32> {
    let id = node.child(&["AUTHORITY", "ID"]).filter(|id| plain(id.name()) == "epsg")?;
    id.values.get(1)?.parse().ok()
}

fn spelt_out(system: &Node) -> Result<Definition, CrsError> {
    if PROJECTED.contains(&system.keyword.as_str()) {
        let unit_m = length_unit_m(system);
        return projected(system, unit_m).map_err(|error| error.with_axes(Axes::Length { unit_m }));
    }
    if degrees_per_unit(system) != 1.0 {
        return Err(CrsError::new("the coordinate system's angles are not in degrees"));
    }
    Ok(Definition::parse("+proj=longlat").on_datum_of(&datum(system)?))
}

/// The Helmert parameters that the text states, if any, in the position vector convention.
fn stated_shift(root: &Node) -> Result<Vec<f64>, CrsError> {
    let unusable = || CrsError::new("the coordinate system's shift to WGS 84 can't be read");
    if let Some(node) = root.find(&["TOWGS84"]) {
        let values: Option<Vec<_>> = (0..node.values.len()).map(|at| node.number(at)).collect();
        return values.filter(|values| matches!(values.len(), 3 | 7)).ok_or_else(unusable);
    }
    let Some(node) = root.find(&["ABRIDGEDTRANSFORMATION"]) else { return Ok(Vec::new()) };
    let parameters = node.children.iter().filter(|child| child.keyword == "PARAMETER");
    let values: Vec<_> = parameters.filter_map(|parameter| parameter.number(1)).collect();
    let method = plain(node.child(&["METHOD"]).ok_or_else(unusable)?.name());
    let sign = if method.starts_with("coordinateframe") { -1.0 } else { 1.0 };
    match values[..] {
        // A grid, for which the registered shift stands in.
        [] => Ok(values),
        [_, _, _] if method.starts_with("geocentrictranslation") => Ok(values),
        [x, y, z, rx, ry, rz, scale] if (scale - 1.0).abs() < 1e-3 => {
            Ok(vec![x, y, z, sign * rx, sign * ry, sign * rz, (scale - 1.0) * 1e6])
        }
        _ => Err(unusable()),
    }
}

/// Version 1 gives the system a unit, and version 2 may give one to each axis.
fn unit_of(system: &Node) -> Option<&Node> {
    system.child(&UNITS).or_else(|| system.child(&["AXIS"])?.child(&UNITS))
}

fn length_unit_m(system: &Node) -> f64 {
    let unit = unit_of(system).and_then(|unit| unit.number(1).or(metres_per(unit.name())));
    unit.map_or(1.0, |unit_m| if (unit_m - US_FOOT_M).abs() < 1e-9 { US_FOOT_M } else { unit_m })
}

fn degrees_per_unit(system: &Node) -> f64 {
    let degrees = unit_of(system).and_then(|unit| unit.number(1)).map_or(1.0, f64::to_degrees);
    if (degrees - 1.0).abs() < 1e-8 { 1.0 } else { degrees }
}

fn datum(system: &Node) -> Result<Definition, CrsError> {
    let spheroid = system.find(&["SPHEROID", "ELLIPSOID"]);
    let shape = spheroid.and_then(|node| {
        Some(datum::ellipsoid(node.number(1)? * length_unit_m(node), node.number(2)?))
    });
    let fits = |known: &Definition| shape.as_ref().is_none_or(|own| own.has_ellipsoid_of(known));
    if let Some((_, known)) = registered(system).filter(|known| fits(&known.1)) {
        return Ok(known);
    }
    let frame = system.child(&["DATUM", "ENSEMBLE", "GEODETICDATUM", "TRF"]);
    let code = frame.and_then(code_of).map(|code| format!("EPSG:{code}"));
    let names = [code.as_deref(), frame.map(Node::name), Some(system.name())];
    let mut definition = datum::named(&names.into_iter().flatten().collect::<Vec<_>>(), shape)?;
    match system.child(&["PRIMEM"]) {
        // Writers disagree on whether Paris is given in degrees or in grads.
        Some(meridian) if plain(meridian.name()) == "paris" => definition.set("pm", "paris"),
        Some(meridian) => match meridian.number(1).filter(|&degrees| degrees != 0.0) {
            Some(degrees) => definition.set("pm", degrees),
            None => drop(definition.remove("pm")),
        },
        None => {}
    }
    Ok(definition)
}

fn projected(system: &Node, unit_m: f64) -> Result<Definition, CrsError> {
    let incomplete = || CrsError::new("the coordinate system lacks its projection or its datum");
    let base = system.child(&GEOGRAPHIC).ok_or_else(incomplete)?;
    let conversion = system.child(&["CONVERSION"]).unwrap_or(system);
    let mut method = conversion.child(&["PROJECTION", "METHOD"]).ok_or_else(incomplete)?.name();
    // Version 1 has no name for Web Mercator's method, and passes it off as the ellipsoidal one.
    let name = plain(system.name());
    let extension = system.child(&["EXTENSION"]).and_then(|node| node.values.get(1));
    let is_web = |proj4: &String| {
        ["+proj=merc ", "+a=6378137 +b=6378137 ", "@null"].iter().all(|word| proj4.contains(word))
    };
    if extension.is_some_and(is_web)
        || ["pseudomercator", "webmercator", "googlemaps"].iter().any(|web| name.contains(web))
    {
        method = "Mercator_Auxiliary_Sphere";
    } else if extension.is_some_and(|proj4| proj4.contains("+proj")) {
        return Err(CrsError::new("the coordinate system is given as a PROJ string"));
    }
    if is_krovak_east_north(method, conversion)
        && let Some(mut krovak) = epsg::definition(KROVAK_EAST_NORTH)
    {
        krovak.set_unit(unit_m);
        return Ok(krovak.on_datum_of(&datum(base)?));
    }
    let mut given = Parameters::default();
    for parameter in conversion.children.iter().filter(|child| child.keyword == "PARAMETER") {
        read_parameter(parameter, degrees_per_unit(base), unit_m, &mut given)?;
    }
    // At a pole, every way is south or north.
    let is_polar = given.latitude.or(given.parallels[0]).is_some_and(|lat| lat.abs() == 90.0)
        || plain(method).contains("polar");
    let axes = system.children.iter().filter(|child| child.keyword == "AXIS");
    let mut directions = axes.filter_map(|axis| axis.values.get(1)).map(|way| plain(way));
    if directions.any(|way| way == "west" || way == "south" && !is_polar) {
        return Err(CrsError::new(
            "the coordinate system's axes run west or south, and it has no EPSG code",
        ));
    }
    let mut definition = projection(method, &given)?;
    definition = definition.clone().on_datum_of(&match definition.get("proj") {
        Some("webmerc") => datum::named(&["WGS 84"], None)?,
        _ => datum(base)?,
    });
    definition.set_unit(unit_m);
    Ok(definition)
}

/// ESRI writes the Czech and Slovak grid as the classic one, turned and mirrored.
fn is_krovak_east_north(method: &str, conversion: &Node) -> bool {
    let has = |name: &str, value: f64| {
        let mut named = conversion.children.iter().filter(|child| plain(child.name()) == name);
        named.any(|child| child.number(1).is_some_and(|given| (given - value).abs() < 1e-6))
    };
    let origin = [("falseeasting", 0.0), ("falsenorthing", 0.0), ("longitudeofcenter", 24.833333)];
    let turn = [("xscale", -1.0), ("yscale", 1.0), ("xyplanerotation", 90.0)];
    plain(method) == "krovak"
        && origin.into_iter().chain(turn).all(|(name, value)| has(name, value))
}

fn read_parameter(
    parameter: &Node,
    degrees_per_unit: f64,
    unit_m: f64,
    given: &mut Parameters,
) -> Result<(), CrsError> {
    let unusable = || {
        let name = quoted(parameter.name());
        CrsError::new(format!("the projection's parameter {name} is not one that meshbeam reads"))
    };
    let value = parameter.number(1).ok_or_else(unusable)?;
    let has_unit = unit_of(parameter).is_some();
    let angle = value * if has_unit { self::degrees_per_unit(parameter) } else { degrees_per_unit };
    let length_m = value * if has_unit { length_unit_m(parameter) } else { unit_m };
    match plain(parameter.name()).as_str() {
        "falseeasting" | "eastingatfalseorigin" | "eastingatprojectioncentre" => {
            given.false_easting_m = length_m;
        }
        "falsenorthing" | "northingatfalseorigin" | "northingatprojectioncentre" => {
            given.false_northing_m = length_m;
        }
        "standardparallel1" | "latitudeof1ststandardparallel" | "latitudeofstandardparallel" => {
            given.parallels[0] = Some(angle);
        }
        "standardparallel2" | "latitudeof2ndstandardparallel" => given.parallels[1] = Some(angle),
        "rectifiedgridangle" | "anglefromrectifiedtoskewgrid" => given.grid_angle = Some(angle),
        "centralmeridian" => given.longitude = Some(angle),
        "auxiliaryspheretype" if value == 0.0 => {}
        name if name.starts_with("latitudeof") => given.latitude = Some(angle),
        name if name.starts_with("longitudeof") => given.longitude = Some(angle),
        name if name.starts_with("scalefactor") => {
            let unit = parameter.child(&["SCALEUNIT"]).and_then(|unit| unit.number(1));
            given.scale = Some(value * unit.unwrap_or(1.0));
        }
        name if name.starts_with("azimuth") => given.azimuth = Some(angle),
        _ => return Err(unusable()),
    }
    Ok(())
}
