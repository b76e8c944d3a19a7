//! The charts, cells and page that the sweeps of both problems share.

use meshbeam_network::plan::Status;
use meshbeam_network::wording::counted;
use meshbeam_report::studies::{SweepAxis, SweepLine, sweep_charts};
use meshbeam_report::{Cell, Page, Svg};

use super::grid::Grid;

const MOST_CHARTS: usize = 24;
/// More findings than this are folded away.
const MOST_FINDINGS_SHOWN: usize = 4;

/// Draws figures against the grid's axis key, with a line for each combination of the others.
pub(crate) struct Charts<'a> {
    grid: &'a Grid<'a>,
    axis: SweepAxis,
    unproved: &'a str,
}

impl<'a> Charts<'a> {
    /// `unproved` says in the legend what a point without a proof is.
    pub(crate) fn new(grid: &'a Grid<'a>, unproved: &'a str) -> Self {
        let vary = &grid.keys[grid.axis_key()];
        let values = vary.choices.iter().map(|choice| (choice.text.clone(), choice.value.as_f64()));
        Self {
            grid,
            axis: SweepAxis { key: vary.key().to_owned(), values: values.collect() },
            unproved,
        }
    }

    /// Gives a budget of money its unit.
    pub(crate) fn in_currency(mut self, currency: Option<&str>) -> Self {
        if let Some(currency) = currency.filter(|_| self.axis.key == "budget") {
            self.axis.key += &format!(" ({currency})");
        }
        self
    }

    /// `point` gives a row's figure, and whether it lacks a proof.
    pub(crate) fn draw(
        &self,
        y_label: &str,
        demand_mbps: Option<f64>,
        point: impl Fn(usize) -> (Option<f64>, bool),
    ) -> Vec<Svg> {
        let (grid, key) = (self.grid, self.grid.axis_key());
        let line = |mut rows: Vec<usize>| {
            rows.sort_by_key(|&row| grid.position(row, key));
            let points = rows.iter().map(|&row| point(row)).collect();
            SweepLine { name: grid.label(rows[0], Some(key)), points }
        };
        let lines: Vec<_> = grid.lines(key).into_iter().map(line).collect();
        sweep_charts(&self.axis, &lines, y_label, self.unproved, demand_mbps)
    }
}

/// The sum of the served demands' weights, if it is the same in every plan.
pub(crate) fn common_demand_mbps(mut sums: impl Iterator<Item = f64>) -> Option<f64> {
    sums.next().filter(|first| sums.all(|sum| (sum - first).abs() <= 1e-9 * first))
}

/// The page down to its table. Each figure is a chart and its caption.
pub(crate) fn page_of(
    title: String,
    figures: Vec<(Svg, &str)>,
    findings: &[String],
    warnings: &[String],
) -> Page {
    let (mut page, left_out) = (Page::new(title), figures.len().saturating_sub(MOST_CHARTS));
    for (chart, caption) in figures.into_iter().take(MOST_CHARTS) {
        page = page.figure(chart, caption);
    }
    if left_out > 0 {
        let charts = counted(left_out, "more chart");
        page = page.text(format!("Left out: {charts}. The table has every row."));
    }
    page = match findings.len() {
        0..=MOST_FINDINGS_SHOWN => findings.iter().fold(page, Page::text),
        count => page.folded(format!("What each of {count} series of budgets shows"), findings),
    };
    warnings.iter().fold(page, |page, warning| page.warning(format!("Note: {warning}.")))
}

/// A row's values, for the page.
pub(crate) fn value_cells<'a>(grid: &'a Grid<'a>, row: usize) -> impl Iterator<Item = Cell> {
    let choices = grid.choices(row);
    choices.map(|choice| Cell::sorted_as(&choice.text, choice.value.as_f64().unwrap_or(f64::NAN)))
}

/// A row's values, for the CSV file.
pub(crate) fn value_fields<'a>(
    grid: &'a Grid<'a>,
    row: usize,
) -> impl Iterator<Item = meshbeam_formats::Cell> {
    let choices = grid.choices(row);
    choices
        .map(|choice| choice.value.as_f64().map_or_else(|| choice.text.as_str().into(), Into::into))
}

pub(crate) fn plan_file(row: usize) -> String {
    format!("sweep-plan-{}.json", row + 1)
}

pub(crate) fn status_name(status: Status) -> &'static str {
    if status == Status::Optimal { "optimal" } else { "feasible" }
}
