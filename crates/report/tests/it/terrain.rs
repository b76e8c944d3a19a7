//! Relief, profiles and the wording of lines of sight, over made-up surfaces.

use base64::Engine;
use meshbeam_network::sight::{Antenna, LineOfSight, Sightline, Visibility};
use meshbeam_network::{
    Control, Instance, Link, Outcome, Plan, Position, Problem, Scenario, Site, connect_all,
};
use meshbeam_report::{findings, map_svg, plan_page, profile_svg};
use roxmltree::{Document, Node};
use serde_json::Value;

use crate::plan::embedded_json;
use crate::{HOSTILE, optical, plan_of, radio, routed};

/// Ground at 100 m with a ridge 40 m high along x = 500, and no data beyond x = 1,800. Antennas
/// stand at 140.5 m, so radio crosses the ridge and light does not.
pub(crate) struct Ridge;

fn ridge_m(x_m: f64) -> f32 {
    if x_m > 1800.0 { f32::NAN } else { (140.0 - 0.2 * (x_m - 500.0).abs()).max(100.0) as f32 }
}

impl LineOfSight for Ridge {
    fn sightline(&self, a: &Site, b: &Site, _: f64) -> Result<Sightline, Problem> {
        let [a_m, b_m] = [a, b].map(|site| site.x_m.unwrap());
        if (a_m < 500.0) == (b_m < 500.0) {
            let verdict = if a_m.min(b_m) < 0.0 { Visibility::Unknown } else { Visibility::Clear };
            return Ok(Sightline::new(verdict, verdict));
        }
        let mut line = Sightline::new(Visibility::Clear, Visibility::Blocked);
        (line.clearance_m, line.extra_mast_m) = (Some(0.5), Some(0.51));
        line.obstacle_at_m = Some((a_m - 500.0).abs());
        Ok(line)
    }

    fn antenna(&self, _: &Site) -> Option<Antenna> {
        Some(Antenna::new(140.5, 40.5))
    }

    fn surface_between_m(&self, a: &Site, b: &Site, bins: usize) -> Option<Vec<f32>> {
        let (a_m, b_m) = (a.x_m?, b.x_m?);
        Some(
            (0..bins)
                .map(|bin| ridge_m(a_m + (b_m - a_m) * (bin as f64 + 0.5) / bins as f64))
                .collect(),
        )
    }

    fn surface_m(&self, points: &[Position], _: f64) -> Option<Vec<f32>> {
        let height_m = |point: &Position| match *point {
            Position::Planar { x_m, .. } => ridge_m(x_m),
            Position::Geographic { .. } => f32::NAN,
        };
        Some(points.iter().map(height_m).collect())
    }
}

/// One radio link of 2 km across the ridge.
pub(crate) fn ridge_network() -> (Instance, Plan) {
    let mut scenario = Scenario::new(vec![
        Site::planar("west", 0.0, 0.0).as_gateway(),
        Site::planar("east", 2000.0, 0.0),
    ]);
    scenario.fso.budget = 1;
    let instance = Instance::builder(&scenario).line_of_sight(Ridge).build().unwrap();
    let plan =
        plan_of(&instance, &Outcome::new(routed(&instance, &[vec![(0, 1, radio(1))]]), None));
    (instance, plan)
}

fn numbers(text: &str) -> Vec<f64> {
    let spaced = text.replace('-', " -");
    spaced
        .split(|c: char| c.is_alphabetic() || " ()".contains(c))
        .filter_map(|word| word.parse().ok())
        .collect()
}

#[test]
fn a_profile_is_drawn_to_scale() {
    let (instance, _) = ridge_network();
    let (profile, sightline) =
        (instance.profile(0, 1, 402).unwrap(), instance.sightline(0).unwrap());
    let svg = profile_svg(["west", HOSTILE], &profile, &sightline).to_string();
    let picture = Document::parse(&svg).unwrap();
    let find = |name: &str| {
        let is_it =
            |node: &Node<'_, '_>| node.has_tag_name(name) || node.attribute("class") == Some(name);
        picture.descendants().find(is_it).unwrap()
    };
    let value = |name, attribute| numbers(find(name).attribute(attribute).unwrap());
    let [left, beam_y, right, _] = value("beam", "d")[..] else { panic!("{svg}") };

    assert!((value("circle", "cx")[0] - (left + (right - left) / 4.0)).abs() < 0.1);
    // The marker lies 0.5 m below the beam, and at 5.8 GHz the zone's radius is 5.08 m.
    let px_per_m = (value("circle", "cy")[0] - beam_y) / 0.5;
    assert!((value("ellipse", "ry")[0] / px_per_m - 5.08).abs() < 0.05);

    // The path starts at its first height, and goes on in steps of one bin.
    let (path, matrix) = (
        value("surface", "d"),
        numbers(find("surface").parent().unwrap().attribute("transform").unwrap()),
    );
    let crest = path[2] + path[5..].chunks(2).take(100).map(|step| step[1]).sum::<f64>();
    let bulge_m = 500.0 * 1500.0 / (2.0 * 4.0 / 3.0 * 6_371_000.0);
    assert!(((matrix[5] + matrix[3] * crest - beam_y) / px_per_m - (0.5 - bulge_m)).abs() < 0.06);
    assert_eq!(value("missing", "d")[0], 362.0, "no data from nine tenths of the way");
    assert!(svg.contains("Radio is clear, and light is blocked. Light needs 0.6 m more mast"));
}

#[test]
fn a_profile_of_no_length_or_no_data_is_still_a_picture() {
    let (instance, _) = ridge_network();
    let sightline = Sightline::new(Visibility::Unknown, Visibility::Unknown);
    let mut missing = instance.profile(0, 1, 10).unwrap();
    missing.surface_m.fill(f32::NAN);
    for profile in
        [missing, instance.profile(0, 0, 10).unwrap(), instance.profile(0, 1, 0).unwrap()]
    {
        let svg = profile_svg(["a", "b"], &profile, &sightline).to_string();
        assert!(
            Document::parse(&svg).is_ok() && !svg.contains("NaN") && !svg.contains("inf"),
            "{svg}"
        );
    }
}

/// Flat ground, with a hole in the data around one position.
struct Hole([f64; 2]);

impl LineOfSight for Hole {
    fn sightline(&self, _: &Site, _: &Site, _: f64) -> Result<Sightline, Problem> {
        Ok(Sightline::new(Visibility::Clear, Visibility::Clear))
    }

    fn surface_m(&self, points: &[Position], _: f64) -> Option<Vec<f32>> {
        let is_near = |point: &Position| matches!(*point, Position::Geographic { lat, lon } if (lat - self.0[0]).hypot(lon - self.0[1]) < 0.002);
        Some(points.iter().map(|point| if is_near(point) { f32::NAN } else { 10.0 }).collect())
    }
}

#[test]
fn the_relief_lies_under_the_right_sites_across_the_date_line() {
    let scenario = Scenario::new(vec![
        Site::geographic("a", 65.0, 179.99).as_gateway(),
        Site::geographic("east", 65.01, -179.97),
        Site::geographic("north", 65.02, 179.98),
    ]);
    let instance =
        Instance::builder(&scenario).line_of_sight(Hole([65.01, -179.97])).build().unwrap();
    let plan = plan_of(&instance, &connect_all(&instance, &Control::default()).unwrap());
    let html = plan_page(&instance, &plan).to_html();
    let tag =
        &html[html.find("<image").unwrap()..html.find("</image>").unwrap() + "</image>".len()];
    let image = Document::parse(tag).unwrap();
    let attribute = |name| image.root_element().attribute(name).unwrap();
    let bytes = base64::prelude::BASE64_STANDARD
        .decode(attribute("href").split_once(',').unwrap().1)
        .unwrap();
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let columns = reader.next_frame(&mut pixels).unwrap().width as usize;

    let hole: Vec<_> = (0..pixels.len())
        .filter(|&at| pixels[at] == 0)
        .map(|at| [at % columns, at / columns])
        .collect();
    let units_per_pixel = numbers(attribute("width"))[0] / columns as f64;
    let scene: Value = serde_json::from_str(embedded_json(&html)).unwrap();
    for (axis, name) in ["x", "y"].into_iter().enumerate() {
        let middle =
            hole.iter().map(|pixel| pixel[axis] as f64 + 0.5).sum::<f64>() / hole.len() as f64;
        let drawn = numbers(attribute(name))[0] + middle * units_per_pixel;
        assert!((drawn - scene["sites"][1][name].as_f64().unwrap()).abs() < 0.2, "{name}: {drawn}");
    }
}

#[test]
fn a_line_of_sight_is_called_what_it_is() {
    let said = |x_m, surveyed, has_terrain| {
        let mut scenario = Scenario::new(vec![
            Site::planar("a", 0.0, 0.0).as_gateway(),
            Site::planar("b", x_m, 0.0),
        ]);
        let mut link = Link::new("a", "b");
        link.surveyed = surveyed;
        (scenario.links, scenario.fso.budget) = (surveyed.then(|| vec![link]), 1);
        let builder = Instance::builder(&scenario);
        let instance =
            if has_terrain { builder.line_of_sight(Ridge) } else { builder }.build().unwrap();
        let plan =
            plan_of(&instance, &Outcome::new(routed(&instance, &[vec![(0, 1, optical())]]), None));
        findings::line_of_sight(&instance, &plan).unwrap().to_string()
    };
    assert!(said(300.0, false, false).contains("only assumed"));
    assert!(said(300.0, false, true).contains("clear in the terrain data, but not surveyed"));
    assert!(said(-300.0, false, true).contains("only assumed"), "missing data is not clear");
    assert_eq!(said(1000.0, true, true), "Line of sight is surveyed.");
}

#[test]
fn the_advice_names_the_mast_that_would_open_an_optical_link() {
    let (instance, plan) = ridge_network();
    let advice = findings::advice(&instance, &plan);
    assert!(
        advice.iter().any(|one| one
            .to_string()
            .contains("west – east, at a bottleneck. With 0.6 m more mast"))
    );
    assert!(
        findings::no_optical_links(&instance, &plan)
            .unwrap()
            .to_string()
            .contains("terrain blocks light")
    );
}

#[test]
fn hills_get_contour_lines_and_flat_ground_none() {
    let (instance, plan) = ridge_network();
    assert!(map_svg(&instance, Some(&plan)).as_str().contains("contours every 2 m"));
    let flat = Instance::builder(&Scenario::new(vec![
        Site::geographic("a", 65.0, 20.0).as_gateway(),
        Site::geographic("b", 65.01, 20.0),
    ]))
    .line_of_sight(Hole([0.0; 2]))
    .build();
    assert!(map_svg(&flat.unwrap(), None).as_str().contains("Surface, 10 to 10 m<"));
}
