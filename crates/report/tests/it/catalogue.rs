//! The pages for a plan with products.

use meshbeam_catalogue::plan::{Bounds, NamedDesign};
use meshbeam_catalogue::{Instance, Plan};
use meshbeam_network::plan::Origin;
use meshbeam_report::catalogue::{plan_page, site_sheets};
use serde_json::{Value, json};

use crate::HOSTILE;
use crate::terrain::Ridge;

/// With one rate and a strong signal, each radio carries almost exactly that rate.
fn scenario(sites: Value, links: Value) -> Value {
    let rf = |mbps| {
        json!({
            "frequency_ghz": 5.5, "tx_power_dbm": 23, "antenna_gain_dbi": 29, "beamwidth_deg": 6,
            "noise_dbm": -92, "path_loss_exponent": 2, "reference_distance_m": 1, "nakagami_m": 10,
            "rates": [{ "snr_db": 10, "mbps": mbps }],
        })
    };
    json!({
        "sites": sites, "links": links, "currency": "<i>",
        "bands": [{ "name": "5 GHz", "channels": [38, 46] }],
        "products": [
            { "name": "sector", "kind": "sector", "band": "5 GHz", "price": 300, "client_price": 100,
              "sector_deg": 90, "sector_gain_dbi": 19, "rf": rf(200) },
            { "name": "dish", "kind": "radio", "band": "5 GHz", "price": 260, "rf": rf(100) },
            { "name": "licensed", "kind": "radio", "price": 8000, "rf": rf(700) },
            { "name": HOSTILE, "kind": "cable", "price": 500, "price_per_m": 2, "capacity_mbps": 1000 },
        ],
    })
}

fn planned(instance: Instance, design: Value) -> (Instance, Plan) {
    let design = serde_json::from_value::<NamedDesign>(design).unwrap().resolve(&instance).unwrap();
    let plan = Plan::new(&instance, &design, Bounds::default(), Origin::new("test", 0)).unwrap();
    (instance, plan)
}

/// A dish feeds a hill, whose sector faces east to a farm and a mill. The barn hangs on the exchange
/// by cable, a knoll is left unused, and nothing reaches the island.
pub(crate) fn village(change: impl Fn(&mut Value)) -> (Instance, Plan) {
    let site = |id: &str, x_m: i32, y_m: i32| json!({ "id": id, "x_m": x_m, "y_m": y_m });
    let mut sites = json!([
        site("exchange", 0, 0),
        site("hill", 1000, 0),
        site(HOSTILE, 1700, 400),
        site("mill", 1700, -400),
        site("barn", 0, 600),
        site("knoll", 900, 700),
        site("island", 200, -700),
    ]);
    (sites[0]["gateway"], sites[1]["price"], sites[5]["price"]) =
        (json!(true), json!(2000), json!(900));
    let links = ["exchange", HOSTILE, "mill", "knoll"].map(|b| json!({ "a": "hill", "b": b }));
    let mut scenario = scenario(sites, json!(links));
    let demands = [(HOSTILE, 10), ("mill", 30), ("barn", 5), ("island", 1)];
    scenario["demands"] =
        json!(demands.map(|(to, mbps)| json!({ "from": "*", "to": to, "mbps": mbps })));
    scenario["cable_routes"] = json!([{ "a": "exchange", "b": "barn", "length_m": 750 }]);
    scenario["conditions"] =
        json!([{ "name": "digger", "links_down": [["exchange", "barn"]], "keep": 0 }]);
    change(&mut scenario);
    let scenario = serde_json::from_value(scenario).unwrap();
    let design = json!({
        "sectors": [{ "site": "hill", "product": "sector", "azimuth_deg": 90, "channel": 46 }],
        "connections": [
            { "product": "dish", "a": "exchange", "b": "hill", "channel": 38, "metric": 10 },
            { "product": "sector", "a": "hill", "b": HOSTILE, "sector": 0, "metric": 10 },
            { "product": "sector", "a": "hill", "b": "mill", "sector": 0, "metric": 10 },
            { "product": HOSTILE, "a": "exchange", "b": "barn", "metric": 10 },
        ],
    });
    planned(Instance::builder(&scenario).line_of_sight(Ridge).build().unwrap(), design)
}

/// Streets of 20 sites. The first of each is a gateway, whose sector serves the others.
pub(crate) fn city(count: usize) -> (Instance, Plan) {
    let name = |site: usize| format!("roof{site}");
    let sites = (0..count).map(|site| {
        json!({ "id": name(site), "x_m": site % 20 * 150, "y_m": site / 20 * 100, "gateway": site % 20 == 0 })
    });
    let clients = || (0..count).filter(|site| site % 20 > 0);
    let links = clients().map(|site| json!({ "a": name(site / 20 * 20), "b": name(site) }));
    let scenario = serde_json::from_value(scenario(sites.collect(), links.collect())).unwrap();
    let sectors = (0..count).step_by(20).map(
        |site| json!({ "site": name(site), "product": "sector", "azimuth_deg": 90, "channel": 38 }),
    );
    let connections = clients().map(|site| {
        json!({ "product": "sector", "a": name(site / 20 * 20), "b": name(site), "sector": site / 20, "metric": 1 })
    });
    let design = json!({ "sectors": sectors.collect::<Value>(), "connections": connections.collect::<Value>() });
    planned(Instance::new(&scenario).unwrap(), design)
}

/// The words of a page from one mark to the next, with a bar in place of each run of tags.
fn words(html: &str, from: &str, to: &str) -> String {
    let part = html.split_once(from).unwrap().1.split_once(to).unwrap().0;
    let texts = part.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    texts.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn assert_has(text: &str, wanted: &str) {
    assert!(text.contains(wanted), "{wanted:?} is not in {text}");
}

#[test]
fn the_report_leads_with_the_cost_and_what_each_site_gets() {
    let (instance, plan) = village(|_| {});
    let html = plan_page(&instance, &plan).to_html();
    // 260 for the dish, 300 + 2 × 100 for the sector, 500 + 2 × 750 of cable, and 2,000 for the hill.
    assert_eq!(
        words(&html, "<h1>", "</h1>"),
        "For 4,760 &lt;i&gt;, 3 of 4 sites get what they ask for"
    );
    let sites = words(&html, "<section class=\"sites\">", "</section>");
    assert_has(&sites, "Devices|island|unserved|0.0|1.0|");
    // The farm and the mill split the dish's 100 Mbit/s as 10 to 30.
    assert_has(&sites, "|mill|served|75.0|30.0|100.0|2|hill|sector|1|");
    assert!(sites.ends_with("|hill|relay|2|knoll|unused"), "{sites}");
    assert_has(&html, "“digger” cuts off 1 demand");
    let order = words(&html, "<section class=\"order\">", "</section>");
    assert_has(&order, "|Sites|2,000 &lt;i&gt; (42%)|sector|500 &lt;i&gt; (11%)|dish|260");
    assert_has(&order, ", metre|750|2|1,500|");
    assert_has(&html, "class=\"relief\"");
}

#[test]
fn the_first_limit_is_the_scale_and_a_sector_counts_once() {
    let (instance, plan) = village(|_| {});
    assert!((plan.scale - 2.5).abs() < 1e-6);
    let html = plan_page(&instance, &plan).to_html();
    let growth = words(&html, "<section class=\"growth\">", "</section>");
    assert_has(&growth, "|hill – exchange|2.5 ×|dish|channel 38|2|licensed: 700 Mbit/s for 8,000");
    assert_has(&growth, "|hill – mill|5 ×|sector|a sector of 2 clients, on channel 46|2|");
    assert_eq!(growth.matches(" ×|").count(), 3, "{growth}");
}

#[test]
fn a_step_up_must_hold_in_every_weather() {
    let (instance, plan) = village(|scenario| {
        let rf = &mut scenario["products"][2]["rf"];
        (rf["frequency_ghz"], rf["atmosphere"]) = (json!(80), json!(true));
        scenario["conditions"] =
            json!([{ "name": "cloudburst", "weather": { "rain_mm_per_h": 150 }, "keep": 1 }]);
    });
    let licensed = instance.offer_between(0, 1, Some(2)).unwrap();
    assert!(instance.situations()[0].capacity_mbps(licensed)[0] > 600.0);
    assert!(!plan_page(&instance, &plan).to_html().contains("licensed: "));
}

#[test]
fn a_shortfall_is_shared_under_a_budget_and_named_without_one() {
    let page = |budget: Value| {
        let (instance, plan) = village(|scenario| {
            (scenario["demands"][1]["mbps"], scenario["budget"]) = (json!(140), budget.clone());
        });
        plan_page(&instance, &plan).to_html()
    };
    let named = page(Value::Null);
    assert_has(&named, "2 of 4 sites get what they ask for");
    assert_has(
        &words(&named, "<section class=\"sites\">", "</section>"),
        "|mill|short|90.0|140.0|",
    );
    assert_has(&page(json!(5000)), "each connected site gets at least 66.6% of what it asks for");
}

#[test]
fn changes_from_an_earlier_plan_are_listed() {
    let (instance, mut plan) = village(|_| {});
    let mut earlier = plan.design.clone();
    earlier.connections[0].channel = Some(46);
    earlier.connections[2].b = "knoll".into();
    plan.changes = Some(plan.design.changes_since(&earlier));
    assert_has(
        &words(&plan_page(&instance, &plan).to_html(), "<section class=\"changes\">", "</section>"),
        "|hill – mill|add|sector|46|hill – knoll|remove|sector|46|hill – exchange|retune|dish|46|38",
    );
}

#[test]
fn each_site_in_use_has_a_sheet() {
    let (instance, plan) = village(|_| {});
    let html = site_sheets(&instance, &plan).to_html();
    assert_eq!(html.matches("<section class=\"sheet\"").count(), 5);
    let hill = words(&html, "id=\"site-1\">", "</section>");
    assert_has(&hill, "|1|sector hub|sector|Channel|46|Azimuth|90.0°|Tilt|0.00°|Mast|40.5 m|");
    assert_has(&hill, "|mill| at 119.7°");
    assert_has(&hill, "|2|dish to |exchange|dish|Channel|38|Azimuth|270.0°|");
}

#[test]
fn names_stay_text_and_a_foreign_plan_is_refused() {
    let (instance, plan) = village(|_| {});
    for page in [plan_page, site_sheets] {
        let html = page(&instance, &plan).to_html();
        assert!(!html.contains("<img") && !html.contains("<i>") && !html.contains("<!--"));
        assert_has(
            &page(&city(20).0, &plan).to_html(),
            "the scenario has no site &quot;hill&quot;",
        );
    }
}
