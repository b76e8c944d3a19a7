//! Markdown tables, printed row by row, so that a long run shows its progress.

pub(crate) fn start(title: &str, method: &str, headings: &[&str]) {
    println!("\n## {title}\n\n{method}\n\n| {} |", headings.join(" | "));
    println!("| --- |{}", " ---: |".repeat(headings.len() - 1));
}

pub(crate) fn row(cells: &[String]) {
    println!("| {} |", cells.join(" | "));
}

pub(crate) fn mbps(value: Option<f64>) -> String {
    value.map_or("–".into(), |mbps| format!("{mbps:.2}"))
}

pub(crate) fn share(part: f64, whole: Option<f64>) -> String {
    whole.map_or("–".into(), |whole| format!("{:.1}%", 100.0 * part / whole))
}
