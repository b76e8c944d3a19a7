//! `meshbeam sweep`.

use anyhow::Result;
use console::measure_text_width;
use meshbeam::catalogue::sweep::{Settings, Sweep, sweep};
use meshbeam::formats::ScenarioFile;
use meshbeam::network::wording::{format_number, money};

use super::load;
use crate::summary::{COLUMNS, wrapped};
use crate::sweep::{Args, NEWS, require_a_plan, value_text};
use crate::{progress, terminal};

pub(crate) fn run(args: Args, file: &ScenarioFile) -> Result<()> {
    let control = args.run.control();
    args.fixed.refuse_with_products()?;
    let options = args.method.catalogue_options()?;
    let mut settings = Settings::default();
    settings.vary = args.vary()?;
    settings.keep = args.kept.keep.as_deref().map(load::named_design).transpose()?;
    let destination = args.destination(file)?;

    let control = args.reserve(file, &settings.vary).deduct_from(&control);
    let found = progress::with_bar(&control, |control| sweep(file, &settings, &options, control))?;
    found.warnings.iter().for_each(terminal::warn);
    let print = || match args.json {
        true => terminal::print_json(&found.rows),
        false => terminal::print(summary(&found)),
    };
    destination.deliver(|| found.files(), print, NEWS)?;
    require_a_plan(found.rows.iter().any(|row| row.plan.is_some()))
}

fn summary(sweep: &Sweep) -> String {
    let keys = || sweep.vary.iter().map(|vary| vary.key());
    let has_unserved = sweep.rows.iter().any(|row| row.unserved > Some(0));
    let has_fair = sweep.rows.iter().any(|row| row.fair_mbps.is_some());
    let headings =
        keys().chain(["cost", "scale", "Mbit/s"]).chain(has_fair.then_some("fair Mbit/s"));
    let headings = headings.chain(has_unserved.then_some("unserved"));
    let mut table = vec![headings.map(str::to_owned).collect::<Vec<_>>()];
    let mut remarks = vec!["purchases".to_owned()];
    for row in &sweep.rows {
        let figures = [row.scale, row.throughput_mbps].into_iter();
        let figures = figures.chain(has_fair.then_some(row.fair_mbps));
        let figures = figures.chain(has_unserved.then_some(row.unserved.map(|count| count as f64)));
        let figures = figures.map(|figure| figure.map(format_number));
        let cells = [row.cost.map(|cost| money(cost, None))].into_iter().chain(figures);
        let cells = cells.map(|cell| cell.unwrap_or_else(|| "-".to_owned()));
        table.push(keys().map(|key| value_text(&row.values[key])).chain(cells).collect());
        remarks.push(row.reason.clone().unwrap_or_else(|| row.purchases()));
    }
    let lines = terminal::table(&table, sweep.vary.len()).into_iter().zip(remarks);
    let mut lines: Vec<_> = lines.flat_map(|(line, remark)| with_remark(&line, &remark)).collect();
    lines.extend((!sweep.findings.is_empty()).then(String::new));
    lines.extend(sweep.findings.iter().flat_map(|one| wrapped(&terminal::one_line(one))));
    lines.iter().map(|line| line.trim_end().to_owned() + "\n").collect()
}

/// A long remark breaks after its commas, and stays in its column.
fn with_remark(figures: &str, remark: &str) -> Vec<String> {
    let indent = measure_text_width(figures) + 2;
    let mut lines = vec![format!("{}  ", terminal::one_line(figures))];
    for part in terminal::one_line(remark).split_inclusive(", ") {
        let used = lines.last().map_or(0, |line| measure_text_width(line));
        if used > indent && used + measure_text_width(part.trim_end()) > COLUMNS {
            lines.push(" ".repeat(indent));
        }
        lines.last_mut().into_iter().for_each(|line| *line += part);
    }
    lines
}
