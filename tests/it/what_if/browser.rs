//! The studies' pages in a real browser.

#[allow(dead_code, reason = "the report's own tests use the rest")]
#[path = "../../../crates/report/tests/it/chromium.rs"]
mod chromium;

use chromium::Browser;

use crate::harness::{Folder, root};

#[test]
#[ignore = "needs Chromium"]
fn each_page_fits_a_phone_and_a_desk_and_draws_its_chart() {
    let folder = Folder::with_priced_plans();
    std::fs::copy(root().join("fixtures/valley/weather.csv"), folder.path("weather.csv")).unwrap();
    let browser = &mut Browser::start();
    for (name, arguments, words) in [
        ("outages", "hamlet.json", "hill"),
        ("sweep", "--vary budget=8000..16000:4000 --effort 0.05", "5 GHz"),
        ("climate", "--history weather.csv --effort 0.05", "99.9"),
    ] {
        folder.run(&format!("{name} hamlet.toml {arguments} --out {name}")).ends_with(0);
        for width in [375, 1280] {
            browser.open(&folder.read(&format!("{name}/{name}.html")), width, 900);
            let fits = browser.evaluate("document.documentElement.scrollWidth <= innerWidth");
            assert_eq!(fits, true, "{name} at {width}");
            let drawn = "[...document.querySelectorAll('svg')].some(svg => svg.clientWidth > 250)";
            assert_eq!(browser.evaluate(drawn), true, "{name} at {width}");
            assert!(browser.evaluate("document.body.innerText").to_string().contains(words));
            assert_eq!(browser.complaints(), [""; 0], "{name} at {width}");
        }
    }
}
