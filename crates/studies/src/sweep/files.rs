//! A sweep as files, and what its page says.

use meshbeam_formats::{OutputFile, csv_text, plan_json};
use meshbeam_network::plan::{BoundScope, Status};
use meshbeam_report::{Cell, Page, Svg, Table};

use super::grid::Grid;
use super::layout::{
    Charts, common_demand_mbps, page_of, plan_file, status_name, value_cells, value_fields,
};
use super::results::{Row, Sweep};
use super::vary::Vary;

impl Sweep {
    /// `sweep.html`, `sweep.csv`, `sweep.svg`, and each row's plan, ready for
    /// [`write_files`](meshbeam_formats::write_files).
    pub fn files(&self) -> Vec<OutputFile> {
        let Some(grid) = Grid::new(&self.vary).ok().filter(|grid| grid.rows == self.rows.len())
        else {
            return Vec::new();
        };
        let charts = self.throughput_charts(&grid);
        let mut files = vec![OutputFile::new("sweep.csv", self.csv(&grid))];
        files.extend(charts.first().map(|chart| OutputFile::new("sweep.svg", chart.as_str())));
        files.push(OutputFile::new("sweep.html", self.page(&grid, charts).to_html()));
        for (index, row) in self.rows.iter().enumerate() {
            files.extend(
                row.plan.as_ref().map(|plan| OutputFile::new(plan_file(index), plan_json(plan))),
            );
        }
        files
    }

    fn csv(&self, grid: &Grid<'_>) -> String {
        let figures =
            ["throughput_mbps", "gain_mbps", "scale", "bound_mbps", "status", "new_links"];
        let rest =
            ["fewest_links_in_full", "fso_links", "plan", "reason", "bound_scope", "fair_mbps"];
        let header: Vec<_> = self.vary.iter().map(Vary::key).chain(figures).chain(rest).collect();
        let lines = self.rows.iter().enumerate().map(|(index, row)| {
            let values = value_fields(grid, index);
            let figures =
                [row.throughput_mbps, row.gain_mbps, row.scale, row.bound_mbps].map(Into::into);
            let rest = [
                row.status.map(status_name).into(),
                row.new_links.into(),
                row.fewest_links_in_full.into(),
                links(row).into(),
                row.plan.as_ref().map(|_| plan_file(index)).into(),
                row.reason.clone().into(),
                if row.bound_scope == BoundScope::Fixed { "fixed" } else { "scenario" }.into(),
                row.fair_mbps.into(),
            ];
            values.chain(figures).chain(rest).collect()
        });
        csv_text(&header, lines)
    }

    fn throughput_charts(&self, grid: &Grid<'_>) -> Vec<Svg> {
        let point = |row: &Row| (row.throughput_mbps, row.status == Some(Status::Feasible));
        let plans = self.rows.iter().filter_map(|row| row.plan.as_ref());
        let demand_mbps = common_demand_mbps(plans.map(|plan| plan.throughput_mbps / plan.scale));
        self.charts(grid).draw("Throughput (Mbit/s)", demand_mbps, |row| point(&self.rows[row]))
    }

    fn charts<'a>(&self, grid: &'a Grid<'a>) -> Charts<'a> {
        let unproved =
            if self.is_fixed() { "not proved best for these links" } else { "not proved optimal" };
        Charts::new(grid, unproved)
    }

    fn page(&self, grid: &Grid<'_>, charts: Vec<Svg>) -> Page {
        let weather = self.weather.as_ref().map(|name| format!(", in {name}")).unwrap_or_default();
        let title = format!("Throughput by {}{weather}", grid.key_names());
        let caption = "Each point above 0 is a checked plan. The table says why any is at 0.";
        let mut figures: Vec<_> = charts.into_iter().map(|chart| (chart, caption)).collect();
        if self.has_fair_rates() {
            let caption = "What all demands get together, each at its max-min fair rate.";
            let charts = self
                .charts(grid)
                .draw("Fair rates (Mbit/s)", None, |row| (self.rows[row].fair_mbps, false));
            figures.extend(charts.into_iter().map(|chart| (chart, caption)));
        }
        let bound = match self.is_fixed() {
            true => {
                "The bound and the status hold only for what was kept: other optical links or channels may carry more."
            }
            false => "The bound is a proved limit on any plan.",
        };
        page_of(title, figures, &self.findings, &self.warnings)
            .heading("Every row")
            .text(format!("The scale is the multiple of each demand that a plan carries. {bound} The plan of row N is in sweep-plan-N.json."))
            .table(self.table(grid))
    }

    fn table(&self, grid: &Grid<'_>) -> Table {
        let (has_gain, has_fair) = (grid.budget_key().is_some(), self.has_fair_rates());
        let headings = (self.vary.iter().map(Vary::key))
            .chain(["Throughput (Mbit/s)"])
            .chain(has_gain.then_some("Gain (Mbit/s)"))
            .chain(has_fair.then_some("Fair rates (Mbit/s)"))
            .chain(["Scale", "Bound (Mbit/s)", "Status", "Optical links", "Row"]);
        let mbps = |figure: Option<f64>| figure.map_or("".into(), |mbps| Cell::number(mbps, 1));
        self.rows.iter().enumerate().fold(Table::new(headings), |table, (index, row)| {
            let values = value_cells(grid, index);
            let figures = ([mbps(row.throughput_mbps)].into_iter())
                .chain(has_gain.then(|| mbps(row.gain_mbps)))
                .chain(has_fair.then(|| mbps(row.fair_mbps)));
            let status = match (row.status, row.bound_scope) {
                (Some(Status::Optimal), BoundScope::Fixed) => Some("best for what was kept"),
                _ => row.status.map(status_name),
            };
            let rest = [
                row.scale.map_or("".into(), Cell::from),
                mbps(row.bound_mbps),
                row.reason.as_deref().or(status).unwrap_or_default().into(),
                links(row).into(),
                Cell::number((index + 1) as f64, 0),
            ];
            table.row(values.chain(figures).chain(rest))
        })
    }

    fn has_fair_rates(&self) -> bool {
        self.rows.iter().any(|row| row.fair_mbps.is_some())
    }
}

fn links(row: &Row) -> String {
    row.fso_links.iter().map(|[a, b]| format!("{a} - {b}")).collect::<Vec<_>>().join(", ")
}
