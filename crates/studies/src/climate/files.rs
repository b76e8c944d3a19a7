//! A run's figures as files, and what its page says.

use meshbeam_formats::{OutputFile, csv_text, plan_json};
use meshbeam_network::wording::{counted, format_number};
use meshbeam_report::studies::{Exceedance, exceedance_chart};
use meshbeam_report::{Cell, Page, Svg, Table};

use super::figures::Levels;
use super::results::{Choice, Climate, Performance, State, Uptime};

/// `left_out` is the hours of gaps, and of missing values.
pub(crate) fn record_summary(
    hours: f64,
    station: &Option<String>,
    units: &str,
    left_out: [f64; 2],
) -> String {
    let (name, [gaps, missing]) = (record_name(hours, station), left_out.map(format_number));
    format!(
        "{name}, read as {units}. Left out: {gaps} h of gaps and {missing} h of missing values."
    )
}

fn record_name(hours: f64, station: &Option<String>) -> String {
    let station = station.as_ref().map(|station| format!(" at {station}"));
    format!("{} h of weather{}", format_number(hours), station.unwrap_or_default())
}

impl Climate {
    /// `climate.html`, `climate.svg`, `climate.csv`, `climate.json` and `climate-plan.json`, ready
    /// for [`write_files`](meshbeam_formats::write_files).
    pub fn files(&self) -> Vec<OutputFile> {
        let json = serde_json::to_string_pretty(self).unwrap_or_default().replace('<', "\\u003c");
        let chart = self.chart();
        let mut files = vec![
            OutputFile::new("climate.html", self.page(chart.clone()).to_html()),
            OutputFile::new("climate.svg", chart.as_str()),
            OutputFile::new("climate.csv", self.csv()),
            OutputFile::new("climate.json", json + "\n"),
        ];
        files.extend(
            self.plan.as_ref().map(|plan| OutputFile::new("climate-plan.json", plan_json(plan))),
        );
        files
    }

    /// The placement and those that it is compared with, each with a name for people.
    pub fn compared(&self) -> Vec<(&'static str, &Performance)> {
        let own = if self.choice == Choice::Given { "Given placement" } else { "Chosen placement" };
        let mut all = vec![(own, &self.chosen), ("Clear-air placement", &self.clear_air)];
        all.extend(
            self.installed_only.as_ref().map(|installed| ("Installed links alone", installed)),
        );
        all.push(("Radio alone", &self.radio_only));
        all
    }

    /// A sentence on the record: its length, its units, and what was left out.
    pub fn record_summary(&self) -> String {
        record_summary(self.hours, &self.station, &self.units, [self.gap_hours, self.missing_hours])
    }

    /// The weather that the availabilities are for, as in `8,706 h of weather at JFK`.
    pub fn record_name(&self) -> String {
        record_name(self.hours, &self.station)
    }

    fn page(&self, chart: Svg) -> Page {
        let kept = &self.chosen.kept_channels;
        let levels = kept.exceeded_mbps;
        let rate = |mbps| format!("{} Mbit/s", format_number(mbps));
        let figures = [
            (kept.mean_mbps, "on average"),
            (levels.two_nines, "for 99% of the time"),
            (levels.three_nines, "for 99.9% of the time"),
            (levels.four_nines, "for 99.99% of the time"),
        ];
        let means = match self.chosen.fso_links.len() {
            0 => "with no optical link".to_owned(),
            _ if self.links_add_nothing() => "to which new optical links add nothing".to_owned(),
            links => format!("with {}", counted(links, "optical link")),
        };
        let fair = kept.fair_mbps.map(|mbps| (rate(mbps), "at the fair rates, on average"));
        let title = format!("{} {}, {means}", rate(self.kept_mbps(&self.chosen)), self.when());
        let page = Page::new(title)
            .headline(figures.iter().map(|&(mbps, when)| (rate(mbps), when)).chain(fair));
        let page = (self.findings().into_iter())
            .fold(page, Page::warning)
            .text("These figures hold with one set of channels. Only the routes change with the weather.")
            .text(self.record_summary())
            .figure(chart, "The throughput that holds for at least each share of the time. The axis stretches the rare bad hours.");
        let mut page = (self.warnings.iter())
            .fold(page, |page, warning| page.warning(format!("Note: {warning}.")))
            .heading("Placements compared")
            .text("Retuned figures assume new channels for every weather. No operator can do that, so they are only a ceiling.")
            .table(self.comparison());
        let record = self.record_name();
        if !self.optical_links.is_empty() {
            page =
                page.heading(format!("Optical links, in {record}")).table(self.optical_uptimes());
        }
        if !self.radio_links.is_empty() {
            page = page
                .heading(format!("Radio links, in {record}"))
                .text("A radio link counts as up while it holds its lowest rate, so the hours down include brief fades in any weather. Those that are down the most come first.")
                .table(self.radio_uptimes());
        }
        let radios = match self.radios_fade {
            true => "Rain is taken as steady within each hour, and even along each link.",
            false => {
                "Radio links do not fade with rain here. Above 10 GHz, set rf.atmosphere = true."
            }
        };
        page.heading("Weather states")
            .text("Each row is a set of hours with checked routes of its own, on the kept channels. The weather is the worst among them.")
            .table(self.states())
            .heading("What is left out")
            .list([
                radios,
                "An airport's weather is not the rooftop's, and every link sees the same weather at once.",
                "Routes are taken to change with the weather at once, and at no cost.",
                "Snow on a lens, a swaying mast and failed equipment are not modelled.",
            ])
    }

    fn chart(&self) -> Svg {
        let curve = |name: &str, states: &[State]| Exceedance {
            name: name.to_owned(),
            mbps_and_shares: (states.iter())
                .map(|state| (state.throughput_mbps, state.hours / self.hours))
                .collect(),
        };
        // A curve for the same links would lie hidden under the first.
        let is_twin = |one: &Performance| {
            !std::ptr::eq(one, &self.chosen) && one.fso_links == self.chosen.fso_links
        };
        let compared = self.compared().into_iter().filter(|(_, one)| !is_twin(one));
        let mut curves: Vec<_> =
            compared.map(|(name, one)| curve(name, &one.kept_channels.states)).collect();
        curves.push(curve("Ceiling with retuning", &self.chosen.states));
        exceedance_chart(&curves, self.demand_mbps)
    }

    fn comparison(&self) -> Table {
        let rates = ["Mean (Mbit/s)", "99% (Mbit/s)", "99.9% (Mbit/s)", "99.99% (Mbit/s)"];
        let fair = self.chosen.fair_mbps.map(|_| "Fair rates (Mbit/s)");
        let headings = ["Placement", "Channels"].into_iter().chain(rates).chain(fair);
        let mut table = Table::new(headings.chain(["Optical links"]));
        for (name, performance) in self.compared() {
            let row = |channels: &str, mean_mbps, levels: Levels, fair_mbps: Option<f64>| {
                let rates = [mean_mbps, levels.two_nines, levels.three_nines, levels.four_nines];
                let rates = rates.into_iter().chain(fair_mbps).map(|mbps| Cell::number(mbps, 1));
                let links = Cell::number(performance.fso_links.len() as f64, 0);
                [name.into(), channels.into()].into_iter().chain(rates).chain([links])
            };
            let Performance { kept_channels: kept, mean_mbps, exceeded_mbps, fair_mbps, .. } =
                performance;
            table = table
                .row(row("kept", kept.mean_mbps, kept.exceeded_mbps, kept.fair_mbps))
                .row(row("retuned", *mean_mbps, *exceeded_mbps, *fair_mbps));
        }
        table
    }

    fn optical_uptimes(&self) -> Table {
        let note = |link: &Uptime| {
            let shared = self.clear_air.fso_links.iter().any(|[a, b]| *a == link.a && *b == link.b);
            match (link.installed, shared) {
                (true, _) => "installed",
                (_, true) => "",
                _ => "not in the clear-air placement",
            }
        };
        let has_notes = self.optical_links.iter().any(|link| !note(link).is_empty());
        let blank = Table::new(UPTIME_HEADINGS.into_iter().chain(has_notes.then_some("Note")));
        self.optical_links.iter().fold(blank, |table, link| {
            table.row(uptime_cells(link).into_iter().chain(has_notes.then(|| note(link).into())))
        })
    }

    fn radio_uptimes(&self) -> Table {
        let mut links: Vec<_> = self.radio_links.iter().collect();
        links.sort_by(|a, b| a.availability.total_cmp(&b.availability));
        links.into_iter().map(uptime_cells).fold(Table::new(UPTIME_HEADINGS), Table::row)
    }

    fn states(&self) -> Table {
        let headings =
            ["Throughput (Mbit/s)", "Hours", "Held for (% of time)", "Attenuation (dB/km)"];
        let rain = self.radios_fade.then_some("Rain (mm/h)");
        let states = &self.chosen.kept_channels.states;
        let has_notes = states.iter().any(|state| state.reason.is_some());
        let blank = Table::new(headings.into_iter().chain(rain).chain(has_notes.then_some("Note")));
        self.with_shares_held(states).fold(blank, |table, (state, held)| {
            let figures = [
                Cell::number(state.throughput_mbps, 1),
                Cell::number(state.hours, 1),
                Cell::number(100.0 * held, 3),
                Cell::number(state.attenuation_db_per_km, 2),
            ];
            let rain = self.radios_fade.then(|| Cell::number(state.rain_mm_per_h, 1));
            let note = has_notes.then(|| state.reason.clone().unwrap_or_default().into());
            table.row(figures.into_iter().chain(rain).chain(note))
        })
    }

    /// The rows with retuning bear the placement's name, and those with kept channels add to it.
    fn csv(&self) -> String {
        let header = [
            "placement",
            "throughput_mbps",
            "hours",
            "share_of_time_held",
            "attenuation_db_per_km",
            "cn2",
            "reason",
            "rain_mm_per_h",
            "fair_mbps",
        ];
        let compared = self.compared();
        let retuned = compared.iter().map(|(name, one)| ((*name).to_owned(), &one.states));
        let kept = (compared.iter())
            .map(|(name, one)| (format!("{name} with kept channels"), &one.kept_channels.states));
        let mut rows = Vec::new();
        for (name, states) in retuned.chain(kept) {
            rows.extend(self.with_shares_held(states).map(|(state, held)| {
                vec![
                    name.as_str().into(),
                    state.throughput_mbps.into(),
                    state.hours.into(),
                    held.into(),
                    state.attenuation_db_per_km.into(),
                    state.cn2.into(),
                    state.reason.clone().into(),
                    state.rain_mm_per_h.into(),
                    state.fair_mbps.into(),
                ]
            }));
        }
        csv_text(&header, rows)
    }

    /// Each state, with the share of the time in which at least its throughput holds.
    fn with_shares_held<'s>(&self, states: &'s [State]) -> impl Iterator<Item = (&'s State, f64)> {
        let all_hours = self.hours;
        states.iter().scan(0.0, move |held_hours, state| {
            *held_hours += state.hours;
            Some((state, (*held_hours / all_hours).min(1.0)))
        })
    }
}

const UPTIME_HEADINGS: [&str; 4] =
    ["Link", "Length (m)", "Availability (%)", "Down (hours a year)"];

fn uptime_cells(link: &Uptime) -> [Cell; 4] {
    [
        format!("{} – {}", link.a, link.b).into(),
        Cell::number(link.distance_m, 0),
        Cell::number(100.0 * link.availability, 3),
        Cell::number(link.hours_down_per_year, 1),
    ]
}
