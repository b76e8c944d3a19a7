//! A study of outages as files, and what its page says.

use meshbeam_formats::{OutputFile, csv_text};
use meshbeam_network::wording::{counted, format_number};
use meshbeam_report::{Cell, Marks, Page, Svg, Table};

use super::results::{Outage, Outages, Part};

/// Only this many of the worst single points of failure get a badge on the map.
const MOST_BADGES: usize = 20;
/// With more single points than this, those that cut off the fewest demands would hide the others.
const MOST_MARKS: usize = 60;

impl Outages {
    /// `outages.html`, `outages.svg`, `outages.csv` and `outages.json`, ready for
    /// [`write_files`](meshbeam_formats::write_files).
    pub fn files(&self) -> Vec<OutputFile> {
        let json = serde_json::to_string_pretty(&self.rows).unwrap_or_default();
        let map = self.map();
        vec![
            OutputFile::new("outages.html", self.page(map.clone()).to_html()),
            OutputFile::new("outages.svg", map.as_str()),
            OutputFile::new("outages.csv", self.csv()),
            OutputFile::new("outages.json", json.replace('<', "\\u003c") + "\n"),
        ]
    }

    /// How many of the links or sites are single points of failure, and in what weather.
    pub fn headline(&self) -> String {
        let tried = match self.of_sites {
            true => counted(self.rows.len(), "site"),
            false => format!("{} in use", counted(self.rows.len(), self.subject.link_noun())),
        };
        let weather = self.subject.weather();
        match self.single_points().count() {
            0 => format!("No single point of failure among {tried}, in {weather}"),
            count => {
                let points = if count == 1 { "point" } else { "points" };
                let count = format_number(count as f64);
                format!("{count} single {points} of failure among {tried}, in {weather}")
            }
        }
    }

    /// Of the failures that cut nothing off, the one that leaves the least scale.
    pub fn worst_survived(&self) -> Option<&Outage> {
        self.rows.iter().find(|row| row.cut_off == 0 && row.scale.is_some())
    }

    fn single_points(&self) -> impl Iterator<Item = &Outage> {
        self.rows.iter().filter(|row| row.is_single_point_of_failure)
    }

    /// The fewest demands that a failure must cut off to be marked on the map.
    fn least_marked(&self) -> usize {
        let is_crowded = self.single_points().count() > MOST_MARKS;
        let fewest = self.single_points().map(|row| row.cut_off).min().unwrap_or(0);
        let some_cut_more = self.single_points().any(|row| row.cut_off > fewest);
        if is_crowded && some_cut_more { fewest + 1 } else { 1 }
    }

    fn map(&self) -> Svg {
        let least = self.least_marked();
        let marked = self.single_points().filter(|row| row.cut_off >= least);
        let blank = Marks::new("Single point of failure");
        let marks = marked.enumerate().fold(blank, |marks, (rank, row)| {
            let badge = if rank < MOST_BADGES { row.cut_off.to_string() } else { String::new() };
            match row.part {
                Part::Link(link) => marks.link(link, badge),
                Part::Site(site) => marks.site(site, badge),
            }
        });
        self.subject.map(&marks)
    }

    fn page(&self, map: Svg) -> Page {
        let most_cut_off = self.rows.iter().map(|row| row.cut_off).max().unwrap_or(0);
        let demands = self.subject.demands();
        let [most_cut_off, demands] = [most_cut_off, demands].map(|n| format_number(n as f64));
        let mut figures = vec![
            (format!("{most_cut_off} of {demands}"), "demands cut off at worst"),
            (format_number(self.intact_scale), "scale with nothing down"),
        ];
        let survived = self.worst_survived().and_then(|row| row.scale);
        figures
            .extend(survived.map(|scale| (format_number(scale), "least scale with none cut off")));
        let (part, meaning) = match self.of_sites {
            true => ("site", "cuts off demands other than its own"),
            false => (self.subject.link_noun(), "cuts off some demand"),
        };
        let unmarked = match self.least_marked() {
            1 => String::new(),
            least => format!(
                " Those that cut off only {} are left unmarked, and are in the table.",
                counted(least - 1, "demand")
            ),
        };
        let page = Page::new(self.headline()).headline(figures).figure(
            map,
            format!("Each marked {part} {meaning} when it fails. On the worst, a badge gives the number of demands cut off.{unmarked}"),
        );
        let mut page = (self.warnings.iter())
            .fold(page, |page, warning| page.warning(format!("Note: {warning}.")))
            .text(self.subject.what_stays())
            .text("The scale is the multiple of each remaining demand that is carried, so it can rise when others are cut off. The worst failures come first.");
        let (cutting, survived): (Vec<_>, Vec<_>) =
            self.rows.iter().partition(|row| row.cut_off > 0);
        if !cutting.is_empty() {
            page = page.heading("Failures that cut demands off").table(table(&cutting, true));
        }
        if !survived.is_empty() {
            page =
                page.heading("Failures that every demand survives").table(table(&survived, false));
        }
        page
    }

    fn csv(&self) -> String {
        let ends: &[&str] = if self.of_sites { &["site"] } else { &["a", "b"] };
        let has_connections = self.rows.iter().any(|row| row.connection.is_some());
        let which: &[&str] = if has_connections { &["connection", "product"] } else { &[] };
        let header = [ends, which, &["cut_off", "cut_off_mbps", "scale", "reason"]].concat();
        let lines = self.rows.iter().map(|row| {
            let down = row.down.iter().map(|name| name.as_str().into());
            let which = row.connection.map(|index| [index.into(), row.product.clone().into()]);
            let down = down.chain(which.into_iter().flatten());
            let (cut_off, reason) = (row.cut_off.into(), row.reason.clone().into());
            down.chain([cut_off, row.cut_off_mbps.into(), row.scale.into(), reason]).collect()
        });
        csv_text(&header, lines)
    }
}

fn table(rows: &[&Outage], has_cuts: bool) -> Table {
    let has_notes = rows.iter().any(|row| row.reason.is_some());
    let figures: &[&str] = if has_cuts {
        &["Demands cut off", "Cut off (Mbit/s)", "Scale of the rest"]
    } else {
        &["Scale"]
    };
    let has_products = rows.iter().any(|row| row.product.is_some());
    let headings = ["Down"].into_iter().chain(has_products.then_some("Product"));
    let headings = headings.chain(figures.iter().copied()).chain(has_notes.then_some("Note"));
    rows.iter().fold(Table::new(headings), |table, row| {
        let mut cells: Vec<Cell> = vec![row.down.join(" – ").into()];
        cells.extend(has_products.then(|| row.product.as_deref().unwrap_or("wire").into()));
        if has_cuts {
            cells.extend([Cell::number(row.cut_off as f64, 0), row.cut_off_mbps.into()]);
        }
        cells.push(row.scale.map_or("".into(), Cell::from));
        cells.extend(has_notes.then(|| row.reason.clone().unwrap_or_default().into()));
        table.row(cells)
    })
}
