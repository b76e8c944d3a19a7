//! A run's figures as files, and what its page says.

use meshbeam_formats::catalogue::plan_json;
use meshbeam_formats::{OutputFile, csv_text};
use meshbeam_network::wording::{fixed, money};
use meshbeam_report::studies::{Exceedance, exceedance_chart};
use meshbeam_report::{Cell, Page, Svg, Table};

use super::results::{Candidate, Climate, RecordedWeather};

impl Climate {
    /// `climate.html`, `climate.svg`, `climate.csv`, `climate-sites.csv`, `climate.json` and, unless
    /// a design was kept, `climate-plan.json`, ready for
    /// [`write_files`](meshbeam_formats::write_files).
    pub fn files(&self) -> Vec<OutputFile> {
        let json = serde_json::to_string_pretty(self).unwrap_or_default().replace('<', "\\u003c");
        let weathers = self.scales.iter().map(|(one, scale)| {
            [one.rain_mm_per_h, one.visibility_km, one.hours, *scale].map(Into::into).to_vec()
        });
        let weathers = csv_text(&["rain_mm_per_h", "visibility_km", "hours", "scale"], weathers);
        let sites = self.sites.iter().map(|one| {
            vec![one.site.as_str().into(), one.hours_short.into(), one.hours_cut_off.into()]
        });
        let sites = csv_text(&["site", "hours_short", "hours_cut_off"], sites);
        let chart = self.chart();
        let always = [
            OutputFile::new("climate.svg", chart.as_str()),
            OutputFile::new("climate.html", self.page(chart).to_html()),
            OutputFile::new("climate.csv", weathers),
            OutputFile::new("climate-sites.csv", sites),
            OutputFile::new("climate.json", json + "\n"),
        ];
        let plan = self.plan.iter().map(|one| OutputFile::new("climate-plan.json", plan_json(one)));
        always.into_iter().chain(plan).collect()
    }

    /// The answer, in a few sentences: whether the objective is met, at what cost, and on what record.
    pub fn findings(&self) -> Vec<String> {
        let (cost, objective) = (self.money(self.cost), self.objective);
        let meeting = self.candidates.iter().find(|one| one.meets_objective);
        let verdict = match (self.plan.is_some(), self.meets_objective, meeting) {
            (false, true, _) => format!("The plan meets the objective of {objective}%."),
            (false, false, _) => format!("The plan misses the objective of {objective}%."),
            (true, true, _) => format!("The cheapest plan found for {objective}% costs {cost}."),
            (true, false, Some(dearer)) => format!(
                "No plan was found that meets {objective}% within the budget. One for {} does. \
                 The nearest within the budget costs {cost}.",
                self.money(dearer.cost)
            ),
            (true, false, None) => {
                format!("No plan was found that meets {objective}%. The nearest costs {cost}.")
            }
        };
        let [missed, allowed] =
            [self.hours_missed, self.hours_allowed].map(|hours| fixed(hours, 1));
        let share = percent(self.share_met);
        let hours = format!(
            "It carries all demands together for {share} of the time. It misses {missed} h, and \
             {allowed} h are allowed."
        );
        vec![verdict, hours, self.record_summary.clone()]
    }

    fn money(&self, amount: f64) -> String {
        money(amount, self.currency.as_deref())
    }

    fn chart(&self) -> Svg {
        let step = |(weather, scale): &(RecordedWeather, f64)| {
            (scale * self.demand_mbps, weather.hours / self.hours)
        };
        let mut mbps_and_shares: Vec<_> = self.scales.iter().map(step).collect();
        mbps_and_shares.sort_by(|a, b| b.0.total_cmp(&a.0));
        mbps_and_shares.dedup_by(|next, kept| {
            kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
            next.0 == kept.0
        });
        exceedance_chart(&[Exceedance { name: String::new(), mbps_and_shares }], self.demand_mbps)
    }

    fn page(&self, chart: Svg) -> Page {
        let verb = if self.meets_objective { "meets" } else { "misses" };
        let page = Page::new(format!("The plan {verb} the objective of {}%", self.objective))
            .headline([
                (self.money(self.cost), "cost"),
                (percent(self.share_met), "of the time with all demands met"),
                (format!("{} h", fixed(self.hours_missed, 1)), "missed"),
            ])
            .text(self.findings()[..2].join(" "))
            .text(&self.record_summary)
            .figure(chart, "The throughput that holds for each share of the time, with all demands grown or shrunk together. It counts as 0 while any is cut off.");
        let mut page =
            self.warnings.iter().fold(page, |page, one| page.warning(format!("Note: {one}.")));
        if self.candidates.len() > 1 {
            page = page
                .heading("The plans that were tried")
                .text("Each was planned for the scenario and for the weathers named here, by their rain and visibility. It was then judged in every hour.")
                .table(self.candidates_table());
        }
        let sites = Table::new(["Site", "Hours short", "Hours cut off"]);
        let sites = self.sites.iter().fold(sites, |table, one| {
            table.row([one.site.as_str().into(), hours(one.hours_short), hours(one.hours_cut_off)])
        });
        page = page
            .heading("What each site goes without")
            .text("A site is short while its demands have paths, but one gets less than it asks for. Where not all fit, the smallest are served first.")
            .table(sites);
        let mut down: Vec<_> = self.connections.iter().filter(|one| one.hours_down > 0.0).collect();
        down.sort_by(|a, b| b.hours_down.total_cmp(&a.hours_down));
        if down.is_empty() {
            return page.text("No connection is ever down.");
        }
        let table = Table::new(["Connection", "Product", "Hours down"]);
        page.heading("Connections that go down").table(down.iter().fold(table, |table, one| {
            let product = one.product.as_deref().unwrap_or_default();
            table.row([
                format!("{} – {}", one.a, one.b).into(),
                product.into(),
                hours(one.hours_down),
            ])
        }))
    }

    fn candidates_table(&self) -> Table {
        let table = Table::new(["Cost", "Hours missed", "Result", "Planned for"]);
        self.candidates.iter().fold(table, |table, one| {
            table.row([
                Cell::sorted_as(self.money(one.cost), one.cost),
                hours(one.hours_missed),
                one.result().into(),
                one.weathers().into(),
            ])
        })
    }
}

impl Candidate {
    /// The weathers that it was planned for, in words.
    pub fn weathers(&self) -> String {
        let names: Vec<_> = self.planned_for.iter().map(RecordedWeather::name).collect();
        if names.is_empty() { "the scenario alone".to_owned() } else { names.join(", ") }
    }

    /// What became of it, in a word or two.
    pub fn result(&self) -> &'static str {
        match (self.chosen, self.over_budget, self.meets_objective) {
            (true, _, true) => "chosen",
            (true, _, false) => "nearest",
            (_, true, _) => "over budget",
            (_, _, true) => "meets it",
            (_, _, false) => "misses it",
        }
    }
}

fn hours(hours: f64) -> Cell {
    Cell::number(hours, 1)
}

/// Rounded down, so that a plan that misses its objective never seems to reach it.
fn percent(share: f64) -> String {
    format!("{}%", fixed((share * 1e5 + 1e-6).floor() / 1e3, 3))
}
