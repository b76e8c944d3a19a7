use serde_json::json;

use crate::harness::Folder;

#[track_caller]
fn assert_fits_a_screen(text: &str) {
    let widest = text.lines().map(|line| line.chars().count()).max();
    assert!(text.lines().count() <= 24 && widest <= Some(100), "{text}");
}

#[test]
fn the_summary_fits_a_screen_however_much_there_is_to_say() {
    let id = |index: usize| format!("{index} {}", "Roof of the old corn exchange ".repeat(9));
    let sites = (0..90).map(|i| json!({ "id": id(i), "x_m": 10 * i, "y_m": 0, "gateway": i == 0 }));
    let optical =
        (1..40).map(|i| json!({ "a": id(0), "b": id(i), "rf_mbps": 0, "installed": true }));
    let radio = (40..60).map(|i| json!({ "a": id(0), "b": id(i), "rf_mbps": (i - 39) * (i - 39) }));
    let (sites, links): (Vec<_>, Vec<_>) = (sites.collect(), optical.chain(radio).collect());
    let folder = Folder::new();
    folder.write("busy.json", json!({ "format": 1, "sites": sites, "links": links }));
    let output = folder.run("plan busy.json --effort 0.01 --set routing.mode=split").ends_with(0);
    let output = output.prints("more optical links").prints("more unserved").prints("holds the");
    assert!(output.stdout.lines().next().unwrap().ends_with("Unserved: 30 demands."));
    assert_fits_a_screen(&output.stdout);
}

#[test]
fn the_summary_lists_ten_optical_links_in_full() {
    let output = Folder::new().run("plan field100.toml --set fso.budget=10 --effort 0.02");
    let text = output.ends_with(0).prints("Line of sight is only assumed").stdout;
    let count = text.split("Optical links: ").nth(1).and_then(|rest| rest.split(' ').next());
    assert_eq!(count, Some(text.matches("margin").count().to_string().as_str()), "{text}");
    assert_fits_a_screen(&text);
}
