//! The report in a real browser: `cargo test -p meshbeam-report --test it -- --ignored`.

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use meshbeam_network::generate;
use meshbeam_report::{catalogue, plan_page};
use serde_json::{Value, json};

use crate::catalogue::{city, village};
use crate::chromium::Browser;
use crate::terrain::ridge_network;
use crate::{HOSTILE, any_plan, fallback_network, relay_network};

const NO_COMPLAINTS: [String; 0] = [];

fn text(browser: &mut Browser, selector: &str) -> String {
    let text = browser.evaluate(&format!("document.querySelector({selector:?}).textContent"));
    text.as_str().unwrap().to_owned()
}

/// Where a site is drawn in the window.
fn site_pixel(browser: &mut Browser, site: usize) -> [f64; 2] {
    let pixel = browser.evaluate(&format!(
        "(({{ x, y }}) => new DOMPoint(x, y).matrixTransform(document.querySelector('.world').getScreenCTM()).toJSON())\
         (JSON.parse(document.getElementById('scene').textContent).sites[{site}])"
    ));
    ["x", "y"].map(|axis| pixel[axis].as_f64().unwrap())
}

fn trunk_length_px(browser: &mut Browser) -> f64 {
    site_pixel(browser, 1)[0] - site_pixel(browser, 0)[0]
}

fn click_on(browser: &mut Browser, selector: &str) {
    let centre = browser.evaluate(&format!(
        "(node => (node.scrollIntoView({{ block: 'center' }}), node.getClientRects()[0].toJSON()))(document.querySelector({selector:?}))"
    ));
    browser.click(["left", "top"].map(|edge| centre[edge].as_f64().unwrap() + 4.0));
}

fn press(browser: &mut Browser, key: &str) {
    browser.call("Input.dispatchKeyEvent", json!({ "type": "keyDown", "key": key }));
}

#[test]
#[ignore = "needs Chromium"]
fn a_reader_explores_a_plan() {
    let (instance, plan) = relay_network();
    let browser = &mut Browser::start();
    browser.open(&plan_page(&instance, &plan).to_html(), 1280, 1000);

    let [relay, leaf] = [1, 2].map(|site| site_pixel(browser, site));
    browser.click(relay);
    assert_eq!(text(browser, "#details h3"), "Site relay");
    assert!(text(browser, "#details dl").contains("On channels2, 3"));
    browser.click(leaf);
    assert_eq!(text(browser, "#details h3"), format!("Site {HOSTILE}"));
    browser.click([relay[0], (relay[1] + leaf[1]) / 2.0]);
    assert!(text(browser, "#details dl").contains("Channel2"));

    browser.drag([300.0, 500.0], [340.0, 480.0]);
    assert!((site_pixel(browser, 1)[0] - relay[0] - 40.0).abs() < 0.5);
    assert!(text(browser, "#details h3").starts_with("Radio link"), "a drag is not a click");
    let fitted_px = trunk_length_px(browser);
    press(browser, "+");
    assert!(trunk_length_px(browser) > 1.5 * fitted_px);
    press(browser, "0");
    assert!((trunk_length_px(browser) - fitted_px).abs() < 0.5);
    let wheel = json!({ "type": "mouseWheel", "x": 400, "y": 500, "deltaX": 0, "deltaY": 200 });
    browser.call("Input.dispatchMouseEvent", wheel);
    assert!(trunk_length_px(browser) < 0.9 * fitted_px);

    click_on(browser, ".demands tr:nth-child(3) a");
    let route = text(browser, "#details ul");
    assert!(route.contains("opticalhub → relay") && route.contains("ch 3relay → =1+1"), "{route}");
    click_on(browser, ".sites th:last-child button");
    assert_eq!(text(browser, ".sites td"), "island");
    assert_eq!(browser.complaints(), NO_COMPLAINTS);
}

#[test]
#[ignore = "needs Chromium"]
fn a_city_works_on_a_phone() {
    let (instance, plan) = any_plan(&generate::city(800, 1));
    let browser = &mut Browser::start();
    browser.open(&plan_page(&instance, &plan).to_html(), 375, 900);
    assert_eq!(browser.evaluate("document.documentElement.scrollWidth <= innerWidth"), true);

    let before_px = trunk_length_px(browser);
    let [x, y] = site_pixel(browser, 0);
    let fingers = |apart: f64| json!([{ "x": x, "y": y - apart }, { "x": x, "y": y + apart }]);
    let pinch = [
        ("touchStart", fingers(15.0)),
        ("touchMove", fingers(45.0)),
        ("touchEnd", Value::Array(vec![])),
    ];
    for (kind, points) in pinch {
        browser.call("Input.dispatchTouchEvent", json!({ "type": kind, "touchPoints": points }));
    }
    assert!((trunk_length_px(browser) / before_px - 3.0).abs() < 0.05);

    click_on(browser, "#find");
    browser.call("Input.insertText", json!({ "text": "777" }));
    press(browser, "Enter");
    assert_eq!(text(browser, "#details h3"), "Site 777");
    click_on(browser, ".sites input");
    browser.call("Input.insertText", json!({ "text": "gateway" }));
    assert_eq!(text(browser, ".sites .count"), "4 of 800 rows");
    assert_eq!(browser.complaints(), NO_COMPLAINTS);
}

#[test]
#[ignore = "needs Chromium"]
fn a_reader_switches_between_conditions() {
    let (instance, plan) = fallback_network();
    let browser = &mut Browser::start();
    browser.open(&plan_page(&instance, &plan).to_html(), 1280, 1200);
    let visible = |browser: &mut Browser| browser.evaluate("document.body.innerText").to_string();

    click_on(browser, ".legend a[href='#all-standby']");
    click_on(browser, "#details li a");
    assert_eq!(text(browser, "#details h3"), "Radio link relay – hub (standby)");
    click_on(browser, ".wired td a");
    assert!(text(browser, "#details dl").contains("Capacity (Mbit/s)400.0"));
    click_on(browser, ".sites tr:nth-child(2) a");
    assert!(text(browser, "#details dl").contains("On channels2On standby1"));
    assert!(!visible(browser).contains("Optical link, down"));

    click_on(browser, ".cases button:nth-child(2)");
    assert!(
        text(browser, "#details dl").contains("On channels1, 2Radios"),
        "the site stays selected"
    );
    assert!(text(browser, "#details ul").contains("ch 1hub → relay"));
    assert!(
        visible(browser).contains("Optical link, down")
            && text(browser, ".labels").contains("down")
    );

    click_on(browser, "a[href='#case-2']");
    assert!(text(browser, ".cases [aria-pressed='true']").starts_with("mill lost1 cut off"));
    click_on(browser, "#details > button");
    assert_eq!(text(browser, "#details ul"), "any gateway → mill");
    assert_eq!(browser.complaints(), NO_COMPLAINTS);
}

#[test]
#[ignore = "needs Chromium"]
fn a_wide_table_shows_that_it_scrolls() {
    let (instance, plan) = relay_network();
    let browser = &mut Browser::start();
    for (width, scrolls) in [(375, true), (1280, false)] {
        browser.open(&plan_page(&instance, &plan).to_html(), width, 900);
        assert_eq!(
            browser.evaluate("document.querySelector('.radio .scroll-hint').checkVisibility()"),
            scrolls
        );
        assert_eq!(
            browser.evaluate("document.querySelector('.radio .more-right') !== null"),
            scrolls
        );
    }
}

#[test]
#[ignore = "needs Chromium"]
fn selecting_a_link_draws_its_profile() {
    let (instance, plan) = ridge_network();
    let browser = &mut Browser::start();
    browser.open(&plan_page(&instance, &plan).to_html(), 375, 900);
    click_on(browser, ".radio td a");
    assert_eq!(
        browser.evaluate("document.querySelector('#details .surface').getBBox().width > 100"),
        true
    );
    let is_in_view =
        "document.querySelector('#details svg').getBoundingClientRect().bottom < innerHeight";
    assert_eq!(browser.evaluate(is_in_view), true);
    assert_eq!(text(browser, "#details .obstacle text"), "0.5 m clear");
    assert_eq!(
        browser.evaluate("document.querySelector('.relief').decode().then(() => true)"),
        true
    );
    assert_eq!(browser.complaints(), NO_COMPLAINTS);
}

#[test]
#[ignore = "needs Chromium"]
fn a_board_explores_a_plan_with_products() {
    let (instance, plan) = village(|_| {});
    let browser = &mut Browser::start();
    browser.open(&catalogue::plan_page(&instance, &plan).to_html(), 1280, 1200);

    let farm = site_pixel(browser, 2);
    browser.click(farm);
    assert_eq!(text(browser, "#details h3"), format!("Site {HOSTILE}"));
    assert!(text(browser, "#details dl").contains("Fed fromhillBysector"));
    let wedge_holds = |browser: &mut Browser, dx: i32| {
        browser.evaluate(&format!(
            "(({{ x, y }}) => document.querySelector('.wedge path').isPointInFill({{ x: x + {dx}, y }}))\
             (JSON.parse(document.getElementById('scene').textContent).sites[1])"
        ))
    };
    assert_eq!([wedge_holds(browser, 10), wedge_holds(browser, -10)], [true, false]);

    click_on(browser, ".legend a[href='#product-0']");
    assert_eq!(text(browser, "#details h4"), "Links: 2");
    click_on(browser, ".growth td a");
    assert_eq!(text(browser, "#details h3"), "dish hill – exchange");
    assert!(text(browser, "#details dl").contains("Price260"));
    assert_eq!(text(browser, "#details .obstacle text"), "0.5 m clear");

    click_on(browser, ".cases button:nth-child(2)");
    click_on(browser, ".labels .badge");
    assert!(text(browser, "#details h3").ends_with("(down)"));
    assert_eq!(browser.complaints(), NO_COMPLAINTS);
}

/// Prints the page on A4, and counts the sheets of paper.
fn printed_pages(browser: &mut Browser) -> usize {
    let pdf = browser.call("Page.printToPDF", json!({ "paperWidth": 8.27, "paperHeight": 11.69 }));
    let pdf = BASE64.decode(pdf["data"].as_str().unwrap()).unwrap();
    String::from_utf8_lossy(&pdf).matches("/Type /Page\n").count()
}

#[test]
#[ignore = "needs Chromium"]
fn pages_with_products_fit_a_phone_and_paper() {
    let browser = &mut Browser::start();
    for (instance, plan) in [village(|_| {}), city(800)] {
        for page in [catalogue::plan_page, catalogue::site_sheets] {
            let html = page(&instance, &plan).to_html();
            // The second is the width of A4 between its margins.
            for (media, width) in [("screen", 375), ("print", 688)] {
                browser.call("Emulation.setEmulatedMedia", json!({ "media": media }));
                browser.open(&html, width, 900);
                let fits = browser.evaluate("document.documentElement.scrollWidth <= innerWidth");
                assert_eq!(fits, true, "{media}");
                assert_eq!(browser.complaints(), NO_COMPLAINTS);
            }
        }
    }
}

#[test]
#[ignore = "needs Chromium"]
fn paper_gets_every_row_and_a_page_for_each_site() {
    let (instance, plan) = city(60);
    let browser = &mut Browser::start();
    browser.open(&catalogue::plan_page(&instance, &plan).to_html(), 1280, 900);
    let note = "window.printed = document.querySelector('.sites .count').textContent";
    browser.evaluate(&format!("addEventListener('beforeprint', () => {note})"));
    printed_pages(browser);
    assert_eq!(browser.evaluate("printed"), "60 of 60 rows");
    assert_eq!(text(browser, ".sites .count"), "12 of 60 rows");

    let (instance, plan) = village(|_| {});
    browser.open(&catalogue::site_sheets(&instance, &plan).to_html(), 1280, 900);
    assert_eq!(printed_pages(browser), 1 + 5);
    browser.evaluate("window.print = () => {}");
    click_on(browser, "#site-1 button");
    assert_eq!(printed_pages(browser), 1);
    assert_eq!(printed_pages(browser), 1 + 5);
}

#[test]
#[ignore = "needs Chromium"]
fn errors_and_requests_are_noticed() {
    let browser = &mut Browser::start();
    browser.open("<img src='missing.png'><script>undefinedFunction()</script>", 400, 400);
    let complaints = browser.complaints().concat();
    assert!(complaints.contains("exceptionThrown") && complaints.contains("requestWillBeSent"));
}
