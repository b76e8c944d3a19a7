use meshbeam_report::{Axis, Cell, Chart, Page, Point, Series, Table};

use crate::HOSTILE;

/// The `d` of each series' line, first series first.
fn lines(chart: &Chart) -> Vec<String> {
    let svg = chart.to_svg();
    let document = roxmltree::Document::parse(svg.as_str()).unwrap();
    let groups = document.descendants().filter(|node| node.attribute("class") == Some("series"));
    let line =
        |group: roxmltree::Node| group.first_child().unwrap().attribute("d").unwrap().to_owned();
    groups.rev().map(line).collect()
}

fn heights(line: &str) -> Vec<f64> {
    line[1..].split('L').map(|pair| pair.split_once(' ').unwrap().1.parse().unwrap()).collect()
}

#[test]
fn a_log_axis_spaces_equal_ratios_equally() {
    let series = Series::new("", [(1.0, 1.0), (2.0, 10.0), (3.0, 100.0)]);
    let ratio = |y: Axis| {
        let at = heights(&lines(&Chart::new(Axis::linear("x"), y).series(series.clone()))[0]);
        (at[1] - at[2]) / (at[0] - at[1])
    };
    assert!((ratio(Axis::log("y")) - 1.0).abs() < 0.01);
    assert!((ratio(Axis::linear("y")) - 10.0).abs() < 0.01);
}

#[test]
fn lines_break_at_missing_points_and_steps_hold_their_value() {
    let points = [(1.0, 1.0), (2.0, 2.0), (3.0, f64::NAN), (4.0, 0.0), (5.0, 3.0)];
    let chart = Chart::new(Axis::linear("x"), Axis::log("y"))
        .series(Series::new("sloped", points))
        .series(Series::new("stepped", points).steps());
    let commands =
        |line: &String| line.chars().filter(char::is_ascii_uppercase).collect::<String>();
    assert_eq!(lines(&chart).iter().map(commands).collect::<Vec<_>>(), ["MLM", "MHVM"]);
}

#[test]
fn odd_data_still_gives_a_valid_picture() {
    let odd =
        [0.0, -5.0, 1e-310, 1e-290, 1e299, f64::MAX, f64::INFINITY, f64::NAN, 7.0, 7.0 + 1e-14];
    for (a, b) in odd.iter().flat_map(|a| odd.map(|b| (*a, b))) {
        let series =
            Series::new(HOSTILE, [Point::new(a, b).range(a, b), Point::new(b, a).hollow(true)]);
        let chart = Chart::new(Axis::linear(HOSTILE), Axis::log(HOSTILE)).hollow_means("\u{1}");
        let svg = chart.series(series).to_svg().to_string();
        roxmltree::Document::parse(&svg).unwrap();
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a} {b}: {svg}");
    }
}

#[test]
fn text_on_a_page_stays_text() {
    let chart = Chart::new(Axis::linear(HOSTILE), Axis::linear("y")).title(HOSTILE);
    let html = Page::new(HOSTILE)
        .headline([(HOSTILE, HOSTILE)])
        .heading(HOSTILE)
        .text(HOSTILE)
        .warning(HOSTILE)
        .list([HOSTILE])
        .figure(chart.to_svg(), HOSTILE)
        .table(Table::new([HOSTILE]).row([HOSTILE]).row([Cell::sorted_as(HOSTILE, 1.0)]))
        .to_html();
    assert!(!html.contains("<img"));
    assert_eq!(html.matches("</script>").count(), 1);
    assert!(html.contains("A &amp; B"));
}
