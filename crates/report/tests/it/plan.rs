use meshbeam_network::{Atmosphere, Condition, Instance, Outcome, Scenario, Site, generate};
use meshbeam_report::{Marks, map_svg, marked_map_svg, plan_page};
use serde_json::Value;

use crate::{HOSTILE, any_plan, fallback_network, optical, plan_of, radio, relay_network, routed};

pub(crate) fn embedded_json(html: &str) -> &str {
    let after = html.split_once(r#"type="application/json">"#).unwrap().1;
    after.split_once("</script>").unwrap().0
}

#[test]
fn the_report_leads_with_the_answer() {
    let (instance, plan) = relay_network();
    let html = plan_page(&instance, &plan).to_html();
    let before_map = html.split_once(r#"id="map""#).unwrap().0;
    // The 2 km radio link carries 85.2 Mbit/s, and sets the scale of three demands.
    for fact in [
        "<h1>255.6 Mbit/s in clear air, with 1 optical link</h1>",
        "3 of 4",
        "Channel 3",
        "island has no links",
    ] {
        assert!(before_map.contains(fact), "{fact}");
    }
}

#[test]
fn names_stay_text() {
    let (instance, plan) = relay_network();
    let html = plan_page(&instance, &plan).to_html();
    assert!(!html.contains("<img") && !html.contains("<!--"));
    assert!(!embedded_json(&html).contains('<'));
    let scene: Value = serde_json::from_str(embedded_json(&html)).unwrap();
    assert_eq!(scene["sites"][2]["name"], HOSTILE);

    for plan in [None, Some(&plan)] {
        let svg = map_svg(&instance, plan);
        let picture = roxmltree::Document::parse(svg.as_str()).unwrap();
        assert!(
            picture
                .descendants()
                .any(|node| node.text().is_some_and(|text| text.starts_with("</script>")))
        );
    }
}

#[test]
fn the_map_is_to_scale_with_north_up_across_the_date_line() {
    let (instance, plan) = any_plan(&Scenario::new(vec![
        Site::geographic("a", 65.0, 179.99).as_gateway(),
        Site::geographic("east", 65.0, -179.98),
        Site::geographic("north", 65.02, 179.99),
    ]));
    let scene: Value =
        serde_json::from_str(embedded_json(&plan_page(&instance, &plan).to_html())).unwrap();
    let metres = |site: usize, axis| {
        scene["sites"][site][axis].as_f64().unwrap() * scene["metresPerUnit"].as_f64().unwrap()
    };
    assert!((metres(1, "x") - metres(0, "x") - instance.topology().distance_m(0, 1)).abs() < 0.5);
    assert!((metres(0, "y") - metres(2, "y") - instance.topology().distance_m(0, 2)).abs() < 0.5);
}

#[test]
fn sites_on_one_spot_and_plans_without_details_are_drawn() {
    let sites = vec![Site::planar("a", 5.0, 5.0).as_gateway(), Site::planar("b", 5.0, 5.0)];
    let (instance, mut plan) = any_plan(&Scenario::new(sites));
    plan.details = None;
    assert!(plan_page(&instance, &plan).to_html().contains("any gateway → b"));
    let other = Instance::new(&generate::grid(2, 100.0)).unwrap();
    for svg in [map_svg(&instance, Some(&plan)), map_svg(&other, Some(&plan))] {
        assert!(!svg.as_str().contains("NaN") && !svg.as_str().contains("inf"), "{svg}");
    }
}

#[test]
fn the_report_grows_in_step_with_the_network() {
    let bytes = |sites| {
        let (instance, plan) = any_plan(&generate::city(sites, 1));
        plan_page(&instance, &plan).to_html().len()
    };
    assert!(bytes(3000) < 11 * bytes(300));
}

#[test]
fn an_optical_link_that_is_down_is_called_down() {
    let (clear, plan) = relay_network();
    let fog = clear.with_named_fso_links(&plan.fso_links).unwrap().with_atmosphere(Atmosphere::FOG);
    let trunk = (0, 1, radio(1));
    let paths = [vec![trunk], vec![trunk, (1, 2, radio(2))], vec![trunk, (1, 3, radio(3))]];
    let plan = plan_of(&fog, &Outcome::new(routed(&fog, &paths), None));
    let html = plan_page(&fog, &plan).to_html();
    for fact in [
        "in fog, by radio alone: the optical link is down</h1>",
        "Availability in fog",
        ">down</td>",
    ] {
        assert!(html.contains(fact), "{fact}");
    }
    let picture = map_svg(&fog, Some(&plan)).to_string();
    assert!(picture.contains("Optical link, down") && !picture.contains("Optical link<"));
}

#[test]
fn a_radio_link_along_another_pair_s_optical_link_bends_clear_of_it() {
    let mut scenario = Scenario::new(vec![
        Site::planar("hub", 0.0, 0.0).as_gateway(),
        Site::planar("between", 1200.0, 10.0),
        Site::planar("far", 2400.0, 0.0),
        Site::planar("aside", 0.0, 1200.0),
    ]);
    scenario.fso.budget = 1;
    let instance = Instance::new(&scenario).unwrap();
    let paths = [vec![(0, 1, radio(1))], vec![(0, 2, optical())], vec![(0, 3, radio(2))]];
    let plan = plan_of(&instance, &Outcome::new(routed(&instance, &paths), None));
    let scene: Value =
        serde_json::from_str(embedded_json(&plan_page(&instance, &plan).to_html())).unwrap();
    let lines = scene["cases"][0]["lines"].as_array().unwrap();
    let bend = |channel: u64| {
        lines.iter().find(|line| line["channel"] == channel).unwrap()["bend"].as_f64().unwrap()
    };
    // The link is 240 units long, and the optical link at most 21 wide.
    assert!(240.0 * bend(1).abs() > 20.0);
    assert_eq!(bend(2), 0.0);
}

#[test]
fn wires_standby_channels_and_signal_levels_are_shown() {
    let (instance, plan) = fallback_network();
    let html = plan_page(&instance, &plan).to_html();
    let signal_dbm =
        instance.link_budget(instance.topology().arc_between(1, 3).unwrap()).rf_signal_dbm;
    let signal = format!(">−{:.1}</td>", -signal_dbm);
    for fact in [
        "with 1 optical link</h1>",
        "<h2>Wired links</h2>",
        "Wired link</a>",
        "Standby link</a>",
        &signal,
    ] {
        assert!(html.contains(fact), "{fact}");
    }
}

#[test]
fn marks_take_the_place_of_the_plan_s_badges() {
    let (instance, plan) = relay_network();
    let marks = Marks::new("<Weak>").link(0, "31").site(3, "47").link(99, "none").site(99, "none");
    let svg = marked_map_svg(&instance, Some(&plan), &marks).to_string();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let has = |text| picture.descendants().any(|node| node.text() == Some(text));
    assert!(has("<Weak>") && has("31") && has("47") && !has("none") && !has("Bottleneck"));
}

#[test]
fn a_page_draws_only_so_many_conditions_and_words_them_all() {
    let mut scenario = generate::city(1500, 1);
    scenario.conditions = (0..5).map(|index| Condition::new(format!("case {index}"))).collect();
    let (instance, plan) = any_plan(&scenario);
    let html = plan_page(&instance, &plan).to_html();
    assert!(html.contains("only the first 4 conditions") && html.contains("“case 4”"));
    assert!(
        html.contains("#case-4") && !html.contains("#case-5") && !html.contains(r#"data-case="5""#)
    );
}
