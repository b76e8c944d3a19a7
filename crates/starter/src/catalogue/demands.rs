//! The traffic of a network whose planner states none.

use meshbeam_formats::{Cell, csv_text};
use meshbeam_network::wording::counted;
use meshbeam_network::{ANY_GATEWAY, Scenario, Site};

use crate::toml::quoted;

pub(super) const FILE_NAME: &str = "demands.csv";
/// What a home adds to the busy hour, and the speed that it is sold.
const MBPS: f64 = 5.0;
const PEAK_MBPS: f64 = 50.0;

/// The sites that each get a demand from any gateway.
pub(super) struct Customers {
    names: Vec<String>,
    /// How many other sites are only offered as relays.
    masts: usize,
}

impl Customers {
    /// A site that has a price and may relay is a place for a mast, unless all sites are like that.
    pub(super) fn of(scenario: &Scenario, gateway: Option<&str>) -> Self {
        let is_mast = |site: &&Site| site.price > Some(0.0) && site.relay != Some(false);
        let others =
            scenario.sites.iter().filter(|site| !site.gateway && Some(&*site.id) != gateway);
        let (mut masts, mut homes): (Vec<_>, Vec<_>) = others.partition(is_mast);
        if homes.is_empty() {
            homes = std::mem::take(&mut masts);
        }
        Self { names: homes.iter().map(|site| site.id.clone()).collect(), masts: masts.len() }
    }

    pub(super) fn table(&self) -> String {
        let row = |name: &String| -> Vec<Cell> {
            vec![ANY_GATEWAY.into(), name.as_str().into(), MBPS.into(), PEAK_MBPS.into()]
        };
        csv_text(&["from", "to", "mbps", "peak_mbps"], self.names.iter().map(row))
    }

    /// The same demands as the scenario's own key, for as long as the table is not on disk.
    pub(super) fn key(&self) -> String {
        let row = |name: &String| {
            format!(
                "{{ from = '*', to = {}, mbps = {MBPS}, peak_mbps = {PEAK_MBPS} }},",
                quoted(name)
            )
        };
        format!("demands = [{}]\n", self.names.iter().map(row).collect::<String>())
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = vec![format!(
            "Each site adds {MBPS} Mbit/s to the busy hour, and can peak at {PEAK_MBPS} ({FILE_NAME})."
        )];
        if self.masts > 0 {
            let masts = counted(self.masts, "such site");
            notes.push(format!(
                "A site with a price that may relay is optional, and asks for nothing: {masts} ({FILE_NAME})."
            ));
        }
        notes
    }
}
