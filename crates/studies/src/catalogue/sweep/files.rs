//! A sweep as files, and what its page says.

use meshbeam_formats::catalogue::plan_json;
use meshbeam_formats::{OutputFile, csv_text};
use meshbeam_network::plan::Status;
use meshbeam_network::wording::money;
use meshbeam_report::{Cell, Page, Svg, Table};

use super::results::{Row, Sweep};
use crate::sweep::layout::{
    Charts, common_demand_mbps, page_of, plan_file, status_name, value_cells, value_fields,
};
use crate::sweep::{Grid, Vary};

impl Sweep {
    /// `sweep.html`, `sweep.csv`, `sweep.svg`, and each row's plan, ready for
    /// [`write_files`](meshbeam_formats::write_files).
    pub fn files(&self) -> Vec<OutputFile> {
        let grid = Grid::new(&self.vary).ok().filter(|grid| grid.rows == self.rows.len());
        let Some(grid) = grid else { return Vec::new() };
        let figures = self.figures(&grid);
        let chart = figures.first().map(|(chart, _)| OutputFile::new("sweep.svg", chart.as_str()));
        let always = [
            OutputFile::new("sweep.csv", self.csv(&grid)),
            OutputFile::new("sweep.html", self.page(&grid, figures).to_html()),
        ];
        let plans = self.rows.iter().enumerate().filter_map(|(index, row)| {
            Some(OutputFile::new(plan_file(index), plan_json(row.plan.as_ref()?)))
        });
        always.into_iter().chain(chart).chain(plans).collect()
    }

    fn csv(&self, grid: &Grid<'_>) -> String {
        let figures = ["cost", "scale", "throughput_mbps", "gain_mbps", "fair_mbps"];
        let rest =
            ["bound_mbps", "cost_bound", "unserved", "status", "purchases", "plan", "reason"];
        let header: Vec<_> = self.vary.iter().map(Vary::key).chain(figures).chain(rest).collect();
        let lines = self.rows.iter().enumerate().map(|(index, row)| {
            let figures = [row.cost, row.scale, row.throughput_mbps, row.gain_mbps, row.fair_mbps];
            let figures = figures.into_iter().chain([row.bound_mbps, row.cost_bound]);
            let rest = [
                row.unserved.into(),
                row.status.map(status_name).into(),
                row.purchases().into(),
                row.plan.as_ref().map(|_| plan_file(index)).into(),
                row.reason.clone().into(),
            ];
            value_fields(grid, index).chain(figures.map(Into::into)).chain(rest).collect()
        });
        csv_text(&header, lines)
    }

    /// What the plans aim for comes first.
    fn figures(&self, grid: &Grid<'_>) -> Vec<(Svg, &'static str)> {
        let plans = self.rows.iter().filter_map(|row| row.plan.as_ref());
        let demands_mbps = plans.map(|plan| plan.throughput_mbps / plan.scale);
        let charts = Charts::new(grid, "not proved optimal").in_currency(self.currency.as_deref());
        let is_unproved = |row: usize| self.rows[row].status == Some(Status::Feasible);
        let cost_label =
            self.currency.as_ref().map_or("Cost".into(), |unit| format!("Cost ({unit})"));
        let costs = charts.draw(&cost_label, None, |row| {
            (self.rows[row].cost, is_unproved(row) && !self.has_budget)
        });
        let mut figures = Vec::new();
        let mut add = |charts: Vec<Svg>, caption| {
            figures.extend(charts.into_iter().map(|chart| (chart, caption)));
        };
        if self.has_budget {
            let point = |row: usize| (self.rows[row].throughput_mbps, is_unproved(row));
            add(
                charts.draw("Throughput (Mbit/s)", common_demand_mbps(demands_mbps), point),
                "What each plan carries, with all demands grown together.",
            );
        }
        if self.rows.iter().any(|row| row.fair_mbps.is_some()) {
            add(
                charts.draw("Fair rates (Mbit/s)", None, |row| (self.rows[row].fair_mbps, false)),
                "What all demands get together, each at its max-min fair rate.",
            );
        }
        add(costs, "What each plan costs.");
        figures
    }

    fn page(&self, grid: &Grid<'_>, figures: Vec<(Svg, &str)>) -> Page {
        let subject = if self.has_budget { "Throughput" } else { "Cost" };
        let title = format!("{subject} by {}", grid.key_names());
        let page = page_of(title, figures, &self.findings, &self.warnings)
            .heading("Every row")
            .text("The scale is the multiple of each demand that a plan carries. The plan of row N is in sweep-plan-N.json.")
            .table(self.table(grid))
            .heading("What each step buys")
            .text("Each row is a whole plan, and its purchases are how it differs from the step before.");
        self.rows.iter().enumerate().fold(page, |page, (index, row)| {
            let (step, purchases) = (grid.label(index, None), row.purchases());
            match &row.reason {
                Some(reason) => page.text(format!("{step}: {reason}")),
                None if purchases.is_empty() => page.text(format!("{step}: nothing more")),
                None => page.folded(format!("{step}: {purchases}"), row.purchases_in_full()),
            }
        })
    }

    fn table(&self, grid: &Grid<'_>) -> Table {
        let has_unserved = self.rows.iter().any(|row| row.unserved > Some(0));
        let headings = (self.vary.iter().map(Vary::key))
            .chain(["Cost", "Scale", "Throughput (Mbit/s)"])
            .chain(has_unserved.then_some("Unserved"))
            .chain(["Status", "Row"]);
        let cells = |index: usize, row: &Row| {
            let cost = |cost| Cell::sorted_as(money(cost, self.currency.as_deref()), cost);
            let figures = [
                row.cost.map(cost),
                row.scale.map(|scale| Cell::number(scale, 3)),
                row.throughput_mbps.map(|mbps| Cell::number(mbps, 1)),
            ];
            let unserved = row.unserved.map(|count| Cell::number(count as f64, 0));
            let figures = figures.into_iter().chain(has_unserved.then_some(unserved));
            let rest = [
                row.status.map_or("no plan", status_name).into(),
                Cell::number((index + 1) as f64, 0),
            ];
            let figures = figures.map(|cell| cell.unwrap_or_else(|| "".into()));
            value_cells(grid, index).chain(figures).chain(rest)
        };
        let rows = self.rows.iter().enumerate();
        rows.fold(Table::new(headings), |table, (index, row)| table.row(cells(index, row)))
    }
}
